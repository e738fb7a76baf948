"""Print-outs that only make sense to someone who knows the program. One function a program."""

import re
from itertools import pairwise, takewhile

from measures.reading.formats.sheets import SKIPPED, TextSheet, several_tables

LONGEST_PRINTOUT = 500_000  # characters; a longer text is data, and is not searched
# The rules as they look without SAS's own font.
_SAS_FONT = str.maketrans("ƒˆ‚", "-+|")
_SAS_RULE = re.compile(r"\s*-+\+(?:-+\+)+\s*")
_CROSSTABLE_RULE = re.compile(r"\s*-+\|(?:-+\|)+\s*")
_WEKA_ROW = re.compile(r"\s*([\d.\s]+)\|\s*([a-z]+) = (.+)")


def printed_table(text: str) -> TextSheet | None:
    """Return the table in a known program's print-out, or None if the text is not one."""
    if len(text) > LONGEST_PRINTOUT:
        return None
    lines = text.split("\n")
    return next(filter(None, (read(lines) for read in (_proc_freq, _cross_table, _weka))), None)


def _proc_freq(lines: list[str]) -> TextSheet | None:
    """Read SAS's PROC FREQ: ruled cells of up to four figures, and labels that wrap."""
    lines = [line.translate(_SAS_FONT) for line in lines]
    rules = [i for i, line in enumerate(lines) if _SAS_RULE.fullmatch(line)]
    if len(rules) < 3:
        return None
    top = list(takewhile(lambda line: "|" in line, reversed(lines[: rules[0]])))[::-1]
    figures = [figure for line in top if (figure := line.split("|")[0].strip())]
    if figures[:1] != ["Frequency"]:
        return None
    if sum(line.split("|")[0].strip() == "Frequency" and "|" in line for line in lines) > 1:
        raise several_tables()
    header = _unwrapped(top)[1:]
    spelling = {label.replace(" ", ""): label for label in header}
    rows = []
    for start, end in pairwise(rules):
        if band := lines[start + 1 : end]:
            label = _unwrapped(band)[0]
            rows.append([spelling.get(label.replace(" ", ""), label), *band[0].split("|")[1:]])
    under_the_table = lines[rules[-1] + 1].split() if rules[-1] + 1 < len(lines) else []
    if under_the_table[:1] == ["Total"]:
        rows.append(under_the_table)
    text = "\n".join(lines)
    names = re.search(r"Table (?:\d+ )?of (\S+) by (\S+)", text)
    notes = [SKIPPED] if len(figures) > 1 else []
    if missing := re.search(r"Frequency Missing = (\d+)", text):
        notes.append(f"SAS left out {missing[1]} with missing values.")
    return TextSheet.of([[f"{names[1]} \\ {names[2]}" if names else "", *header], *rows], notes)


def _unwrapped(lines: list[str]) -> list[str]:
    """A label that is too long for its cell goes on below, even in the middle of a word."""
    cells = [line.split("|") for line in lines]
    columns = [[row[j] for row in cells if j < len(row)] for j in range(len(cells[-1]))]
    columns[0] = [piece.lstrip().removesuffix(" ") for piece in columns[0]]
    return ["".join(pieces).strip() for pieces in columns]


def _cross_table(lines: list[str]) -> TextSheet | None:
    """Read CrossTable of R's gmodels: a key, then ruled cells with the count on top."""
    rules = [
        i
        for i, line in enumerate(lines)
        if _CROSSTABLE_RULE.fullmatch(line) and 0 < i < len(lines) - 1
    ]
    if len(rules) < 3:
        return None
    if sum("Total Observations in Table" in line for line in lines) > 1:
        raise several_tables()
    above = [lines[rules[0] - 2]] if rules[0] > 1 and "|" in lines[rules[0] - 2] else []
    tops = [lines[i + 1] for i in rules if "|" in lines[i + 1]]
    rows = [line.rstrip("| ").split("|") for line in (*above, lines[rules[0] - 1], *tops)]
    has_other_figures = rules[1] > rules[0] + 2
    return TextSheet.of(rows, [SKIPPED] if has_other_figures else [])


def _weka(lines: list[str]) -> TextSheet | None:
    """Read Weka's confusion matrix: letters along the top, and labels on the right."""
    tops = [i for i, line in enumerate(lines) if "<-- classified as" in line]
    if len(tops) > 1:
        raise several_tables()
    if not tops:
        return None
    rows = [row for line in lines[tops[0] + 1 :] if (row := _WEKA_ROW.fullmatch(line))]
    labels = {row[2]: row[3] for row in rows}
    header = [labels.get(letter, letter) for letter in lines[tops[0]].split("<--")[0].split()]
    body = ([row[3], *row[1].split()] for row in rows)
    return TextSheet.of([["Actual \\ Predicted", *header], *body])
