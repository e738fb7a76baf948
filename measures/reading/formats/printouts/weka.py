"""Weka's confusion matrix, whose columns are letters and whose labels stand on the right."""

import re

from measures.reading.formats.sheets import TextSheet, several_tables

_ROW = re.compile(r"\s*([\d.\s]+)\|\s*([a-z]+) = (.+)")


def table(lines: list[str]) -> TextSheet | None:
    tops = [i for i, line in enumerate(lines) if "<-- classified as" in line]
    if len(tops) > 1:
        raise several_tables()
    if not tops:
        return None
    rows = [row for line in lines[tops[0] + 1 :] if (row := _ROW.fullmatch(line))]
    labels = {row[2]: row[3] for row in rows}
    header = [labels.get(letter, letter) for letter in lines[tops[0]].split("<--")[0].split()]
    body = ([row[3], *row[1].split()] for row in rows)
    return TextSheet.of([["Actual \\ Predicted", *header], *body])
