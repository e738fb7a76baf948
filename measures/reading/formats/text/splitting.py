"""From text to cells: which character separates them, and what is mere decoration."""

import csv
import re
from collections import Counter
from itertools import islice

from measures.errors import TableError
from measures.reading import limits
from measures.reading.formats.printouts import LONGEST_PRINTOUT, printed_table
from measures.reading.formats.sheets import NOTHING_TO_READ, Row, TextSheet, lines_of
from measures.reading.formats.text.spaced import LONGEST_LINE, split_spaced
from measures.reading.labels.numerals import ends_in_counts, is_number

_SAMPLE_LINES = 120
_BARS = str.maketrans(dict.fromkeys("│┃║┆", "|"))
# A ruled line, Markdown's line under a header, or the fence around a block of code.
_RULE = re.compile(r"(?=.*(?:[-=_─━═]{3}|:-|-:))[-=_+:|\s\u2500-\u257f]+|[-: ]*-(?:\|-+)+|```\w*")
# How a tibble, R and pandas say that they have left out rows or columns.
_CUT_SHORT = re.compile(
    r"^#.{0,12} [\d,]+ more (?:rows?|variables?)|^ ?\[ reached |^\.{2,3}(?: +\.{2,3})+ *$|"
    r"^[^,;\t\n]* {2}\.\.\. {2}",
    re.MULTILINE,
)
# Prompts and commands, a tibble's caption and types, and the footer of a pandas print-out.
_CONSOLE = re.compile(
    r">>> .*|> ?(?:[\w.]+ ?(?:\(|<-).*|[A-Za-z][\w.]*)?|\. tab.*|# (?:A tibble|Groups):.*|"
    r"(?:\s*<(?:fct|chr|int|dbl|ord|lgl)>)+|(?:Name: .*, )?dtype: \w+|\[\d+ rows x \d+ columns\]"
)
_RULED = re.compile("[|‚]|<-- ")  # one of these is in every print-out of ``printouts.py``
_R_OUTPUT = re.compile(r"(?:^(?=#>)|\A\s*(?:```\w*\s*)?)(#>|##)(?: .*)?\n\1[ \n]", re.MULTILINE)


def split(text: str, delimiter: str | None) -> tuple[TextSheet, str]:
    """The cells, and the separator that they had."""
    text = _tidied(text)
    may_be_printed = delimiter in (None, " ", "|") and _RULED.search(text, 0, LONGEST_PRINTOUT)
    if may_be_printed and (printed := printed_table(text)):
        return printed, " "
    if declared := re.match(r'"?sep=([,;|\t])"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        text, delimiter = text[declared.end() :], delimiter or declared[1]
    starts = (line.rstrip("\n")[:LONGEST_LINE] for line in islice(lines_of(text), 5000))
    sample = list(islice((x for x in starts if x.strip() and not _is_decoration(x)), _SAMPLE_LINES))
    if not sample:
        raise TableError(NOTHING_TO_READ)
    delimiter = delimiter or _delimiter(sample)
    if delimiter not in " |":
        return TextSheet(text, delimiter), delimiter
    limits.check_shape(text.count("\n"), 1, limits.SPARE_ROWS)
    if _CUT_SHORT.search(text[:20_000] + "\n" + text[-2000:]):
        raise TableError(
            "This print-out leaves out some rows or columns. Print the data in full, or save "
            "them as CSV."
        )
    lines = ("" if _is_decoration(line) else line.rstrip() for line in lines_of(text))
    if delimiter == "|":
        return TextSheet.of(map(_between_bars, lines)), delimiter
    return split_spaced(map(_without_bars, lines)), delimiter


def _tidied(text: str) -> str:
    """With plain line breaks and bars, and without the code or brackets around a print-out."""
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text or (not text.isascii() and re.search("[\ud800-\udfff]", text)):
        raise TableError(
            "The text holds characters that do not belong in a table, so it is damaged or in "
            "another encoding. Save it again as CSV UTF-8."
        )
    if not text.isascii() and re.search("[│┃║┆]", text[:5000]):
        text = text.translate(_BARS)
    if output := _R_OUTPUT.search(text[:5000]):  # R Markdown and reprex; the rest is code
        text = "".join(x[2:] for x in lines_of(text) if x.startswith(output[1]))
    if re.match(r"\s*(?:(?:np\.)?array\()?\[\s*\[\s*\d", text[:200]):  # Python's nested lists
        text = re.sub(r"(?:np\.)?array|[][()]", " ", re.sub(r"\],?\s*(?=\[)", "\n", text))
    if fenced := re.fullmatch(r"\s*```\w*\n(.*\n)```\s*", text, re.DOTALL):
        text = fenced[1]
    return _without_blank_end(text)


def _without_blank_end(text: str) -> str:
    """Blank lines at the end would make a small table look like a long file."""
    last = text[-1000:].rstrip("\n\t ,;")  # stripping a whole file would copy it
    used = max(len(text) - 1000, 0) + len(last) if last else len(text.rstrip("\n\t ,;"))
    end = text.find("\n", used)
    return text if end < 0 else text[: end + 1]


def _is_decoration(line: str) -> bool:
    line = line.strip()
    return len(line) < 5000 and bool(_RULE.fullmatch(line) or _CONSOLE.fullmatch(line))


def _delimiter(lines: list[str]) -> str:
    """The separator that gives most lines one width. Commas come last: numbers hold them too."""
    votes = {delimiter: _agreeing(lines, delimiter) for delimiter in "\t;|,"}
    spaced = sum(ends_in_counts(line) for line in lines)
    crowded = sum(ends_in_counts(x) and not is_number(x) for x in map(_last_cell, lines))
    if crowded > votes["\t"] / 2:  # a tab follows the label, but spaces lie between the counts
        votes["\t"] = 0
    if votes[","] <= spaced:
        votes[","] = 0
    if votes["|"] and any(re.search(r"\| *[\d.,]+ +[\d.,]+ {2}|\| *\d+ {2,}\d", x) for x in lines):
        return " "  # Stata rules off only the margins
    # One that splits every line alike, the heading too, beats one that is only in some cells.
    if even := [x for x in "\t;|," if votes[x] and _splits_evenly(lines, x)]:
        lacking = (x for x in ";|" if x not in lines[0] and even[0] in lines[0])
        votes |= dict.fromkeys(lacking, 0)
    # The first will do that splits two lines, nearly as many as the best, and a fair part of all.
    enough = max(2 if len(lines) > 1 else 1, 0.7 * max(votes.values()), 0.15 * len(lines))
    return next((delimiter for delimiter, count in votes.items() if count >= enough), " ")


def _splits_evenly(lines: list[str], delimiter: str) -> bool:
    """Tell whether nearly every row has as many cells as the first."""
    widths = [len(row) for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True)]
    return min(widths[:2]) > 1 and widths.count(widths[0]) >= 0.9 * len(widths)


def _last_cell(line: str) -> str:
    return line.rpartition("\t")[2]


def _agreeing(lines: list[str], delimiter: str) -> int:
    """How many lines have the commonest number of cells, or, for tabs, any tab at all."""
    if delimiter == "\t":
        return sum("\t" in line.strip() for line in lines)
    if delimiter == ",":  # R's [1,] and (0,10] are not two cells
        lines = [re.sub(r"(?<!\S)[(\[][-\d.]*, ?[-\d.Inf]*[)\]](?!\S)", "", x) for x in lines]
    rows = (next(csv.reader([x], delimiter=delimiter, skipinitialspace=True), []) for x in lines)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    # One line may be a cell short: a header with no name over the row labels.
    return max((widths[width] + min(widths[width - 1], 1) for width in widths), default=0)


def _between_bars(line: str) -> Row:
    line = line.strip()
    if line.startswith("|") and line.endswith("|"):
        line = line[1:-1]
    return [_without_markup(cell.strip()) for cell in re.split(r"(?<!\\)\|", line)]


def _without_markup(cell: str) -> str:
    if wrapped := re.fullmatch(r'(\*\*|__|\*|`|")(.*[^*].*)\1', cell[:500]):
        cell = wrapped[2]
    return re.sub(r"\\([|*_<>$\\])", r"\1", cell)


def _without_bars(line: str) -> str:
    """With spaces for bars and tabs. A thin space within a number becomes an apostrophe."""
    line = line.replace("|", " ").expandtabs()
    if line.isascii():
        return line
    return re.sub(r"(?<=\d)[\u202f\u2009](?=\d{3}\b)", "'", line)
