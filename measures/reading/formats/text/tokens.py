"""The words of a line of spaced text."""

import re

from measures.reading.formats.sheets import Row
from measures.reading.labels.numerals import is_value

# A quoted label, 20 (66.7%) and 12.5 % each count as one word.
WORD = re.compile(
    r'"[^"]*"(?!\S)|`[^`]*`(?!\S)|[\d.,]+%?\s{1,3}[(\[]\s*[\d.,]+\s?%?[)\]]|[\d.,]+\s%(?!\S)|\S+'
)


def words_of(line: str) -> Row:
    return [x[1:-1] if len(x) > 1 and x[0] == x[-1] in '"`' else x for x in WORD.findall(line)]


def wide_cells(line: str) -> Row:
    """The cells between runs of two or more spaces."""
    return [cell.strip('"') for cell in re.split(r"\s{2,}", line.strip())]


def stub_length(words: Row) -> int:
    """The number of words before the numbers that end a line."""
    return next((i for i in range(len(words), 0, -1) if not is_value(words[i - 1])), 0)


def label_and_numbers(line: str) -> Row:
    words = words_of(line)
    stub = stub_length(words)
    return [" ".join(words[:stub]), *words[stub:]] if stub else words


def ends_in_counts(line: str) -> bool:
    words = words_of(line[-200:])[-2:]
    return len(words) == 2 and all(is_value(word) and word[-1] != "," for word in words)
