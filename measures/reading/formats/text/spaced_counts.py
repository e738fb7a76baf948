"""A table of counts in spaced text, split by finding its row labels again in a line above them."""

import re
from itertools import takewhile
from typing import NamedTuple

from measures.reading.formats.sheets import SKIPPED, Row, TextSheet, several_tables
from measures.reading.labels.numerals import WORD, is_value, words_of
from measures.reading.labels.spelling import key

Phrase = tuple[str, ...]

_LONGEST_LABEL = 15  # words
_MOST_HEADERS = 40  # lines that are tried as the header
_TOTALS = {("grand", "total"), ("total", "result"), ("row", "total"), ("column", "total")}
_SPSS_COUNT = re.compile(r"(?<=\s)Count(?=\s+\d)")
_SPSS_OTHER = re.compile(r"\s*(?:% (?:within|of) |Expected Count|(?:\w+\.? )?Residual)")


def wide_cells(line: str) -> Row:
    """The cells between runs of two or more spaces."""
    return [cell.strip('"') for cell in re.split(r"\s{2,}", line.strip())]


def stub_length(words: Row) -> int:
    """The number of words before the numbers that end a line."""
    return next((i for i in range(len(words), 0, -1) if not is_value(words[i - 1])), 0)


class _Line(NamedTuple):
    """``stub`` is the number of words before the numbers that end the line."""

    text: str
    words: Row
    keys: Phrase
    stub: int

    @classmethod
    def of(cls, text: str) -> "_Line":
        words = words_of(text)
        return cls(text, words, tuple(map(key, words)), stub_length(words))

    def cut(self, length: int) -> Row:
        """The line as cells, with its first ``length`` words as one."""
        return [" ".join(self.words[:length]), *self.words[length:]]


class _HeaderLine(NamedTuple):
    """The line number ``top`` as a header, with all the runs of its words as ``phrases``.

    ``labels`` gives, by line, the range of words that the header repeats. ``width`` is the number
    of counts in a full row.
    """

    top: int
    phrases: set[Phrase]
    labels: dict[int, range]
    width: int


def split_counts(texts: list[str]) -> TextSheet | None:
    """The table in these lines, or None if no line heads rows that repeat its labels."""
    given = len(texts)
    if sum(bool(_SPSS_COUNT.search(text)) for text in texts) > 1:
        texts = [_SPSS_COUNT.sub("     ", text) for text in texts if not _SPSS_OTHER.match(text)]
    lines = [_Line.of(text) for text in texts]
    tops = [i for i, x in enumerate(lines) if x.stub and not all(map(is_value, x.words[-2:]))]
    headers = [header for top in tops[:_MOST_HEADERS] if (header := _header_at(lines, top))]
    if not headers:
        return None
    # A title may name the categories too; the header is the line nearest the counts.
    header = [x for x in headers if x.top < min(headers[0].labels)][-1]
    if any(x.top > header.top and x.top not in header.labels for x in headers):
        raise several_tables()
    return TextSheet.of(_rows(lines, header), [SKIPPED] if len(texts) < given else [])


def _header_at(lines: list[_Line], top: int) -> _HeaderLine | None:
    keys = lines[top].keys[:1000]
    phrases = {keys[i : i + n + 1] for i in range(len(keys)) for n in range(_LONGEST_LABEL)}
    labels = _row_labels(lines, top, phrases)
    distinct = {lines[i].keys[label.start : label.stop] for i, label in labels.items()}
    width = max((len(lines[i].words) - label.stop for i, label in labels.items()), default=0)
    for i, label in labels.items():  # “None 1” under the header “None 1 2” is a label and a count
        stop = len(lines[i].words) - width
        if max(lines[i].stub, 1) <= stop < label.stop:
            labels[i] = range(label.start, stop)
    numbers_only = all(len(label) == 1 and is_value(label[0]) for label in distinct)
    if len(distinct) < 2 or width < 2 or (numbers_only and len(distinct) < width - 1):
        return None
    return None if _is_data(lines, top, labels) else _HeaderLine(top, phrases, labels, width)


def _row_labels(lines: list[_Line], top: int, phrases: set[Phrase]) -> dict[int, range]:
    """For each line of numbers under ``top``, the range of its words that is among the phrases."""
    below = [i for i in range(top + 1, len(lines)) if lines[i].stub < len(lines[i].words)]
    labels = {i: label for i in below if (label := _label(lines[i], 0, phrases))}
    # The variable's name stands before one label: SPSS's before the first, a typist's anywhere.
    others = {lines[i].keys[: own.stop] for i, own in labels.items()}
    for i in (i for i in below[: len(labels) + 1] if i not in labels):
        after_name = (_label(lines[i], start, phrases) for start in range(1, lines[i].stub))
        label = next(filter(None, after_name), range(0))
        beside = i == below[0] or _starts_further_left(lines[i], [lines[k] for k in labels])
        if label and beside and lines[i].keys[label.start : label.stop] not in others:
            return dict(sorted({**labels, i: label}.items()))
    return labels


def _starts_further_left(line: _Line, others: list[_Line]) -> bool:
    indents = [len(x.text) - len(x.text.lstrip()) for x in (line, *others)]
    return bool(others) and indents[0] < min(indents[1:])


def _is_data(lines: list[_Line], top: int, labels: dict[int, range]) -> bool:
    """Whether the line is one subject or cell among others, whose labels merely recur."""
    run = list(takewhile(lambda i: lines[i].words, range(min(labels), len(lines))))[:200]
    run = list(takewhile(lambda i: any(map(is_value, lines[i].words)), run))
    found = [lines[i].keys[: labels[i].stop] for i in run if i in labels]
    size = len(lines[top].words)
    amid = top > 1 and all(len(lines[i].words) == size for i in (top - 2, top - 1, top + 1))
    return amid or len(found) < len(run) / 4 or len(set(found)) < 0.7 * len(found)


def _label(line: _Line, start: int, phrases: set[Phrase]) -> range:
    """The longest run of the line's words that is a phrase. It may end in a number: “Grade 1”."""
    longest = min(line.stub + 2, len(line.keys) - 1) if line.stub else 1
    ends = range(longest, max(line.stub, 1) - 1, -1)
    return next((range(start, end) for end in ends if line.keys[start:end] in phrases), range(0))


def _rows(lines: list[_Line], header: _HeaderLine) -> list[Row]:
    above = (line.text for line in lines[: header.top])
    rows = [["", text] if text.startswith("  ") else [text] for text in above]
    rows.append(_column_labels(lines, header))
    full = [i for i, x in header.labels.items() if len(lines[i].words) - x.stop == header.width]
    ends = [match.end() for match in WORD.finditer(lines[full[0]].text)][-header.width :]
    for i, line in enumerate(lines[header.top + 1 :], header.top + 1):
        label = header.labels.get(i)
        if label:
            row = _aligned(line.cut(label.stop), line.text, ends)
            row[0] = " ".join(line.words[label.start : label.stop])
            if label.start:
                rows[header.top][0] = " ".join(line.words[: label.start])
        else:
            row = _unmatched(line, header)
        rows.append(row)
    return rows


def _unmatched(line: _Line, header: _HeaderLine) -> Row:
    """A row with a mistyped count, a row whose label has no column, or a remark."""
    length = len(line.words) - header.width
    numbers = len(line.words) - line.stub
    if length > 0 and (line.keys[:length] in header.phrases or numbers >= header.width):
        return line.cut(length)
    return line.cut(line.stub) if numbers >= 2 else [line.text]


def _column_labels(lines: list[_Line], header: _HeaderLine) -> Row:
    """The corner cell, then the header's words joined into the labels that the rows have."""
    line = lines[header.top]
    known = {lines[i].keys[label.start : label.stop] for i, label in header.labels.items()}
    known |= {x.keys[: -header.width] for x in lines[header.top + 1 :]} & header.phrases
    cells, i = [], 0
    while i < len(line.words):
        sizes = range(_LONGEST_LABEL, 1, -1)
        size = next((n for n in sizes if line.keys[i : i + n] in known | _TOTALS), 1)
        cells.append(" ".join(line.words[i : i + size]))
        i += size
    if len(cells) != header.width and len(wide_cells(line.text)) - header.width in (0, 1):
        cells = wide_cells(line.text)
    labels = set(map(" ".join, known))
    first = next((i for i, cell in enumerate(cells) if key(cell) in labels), 0)
    corner = min(first, max(0, len(cells) - header.width))
    return [" ".join(cells[:corner]), *cells[corner:]]


def _aligned(row: Row, text: str, ends: list[int]) -> Row:
    """Fill in a short row's blank cells, if its numbers end exactly under those of a full row."""
    placed = {match.end(): match[0] for match in list(WORD.finditer(text))[1 - len(row) :]}
    if len(row) > len(ends) or not set(placed) <= set(ends) or "  " not in text.strip():
        return row
    return [row[0], *(placed.get(end, "") for end in ends)]
