"""CrossTable of R's gmodels package: a key, then ruled cells with the count on top."""

import re

from measures.reading.formats.sheets import SKIPPED, TextSheet, several_tables

_RULE = re.compile(r"\s*-+\|(?:-+\|)+\s*")


def table(lines: list[str]) -> TextSheet | None:
    rules = [i for i, line in enumerate(lines) if _RULE.fullmatch(line) and 0 < i < len(lines) - 1]
    if len(rules) < 3:
        return None
    if sum("Total Observations in Table" in line for line in lines) > 1:
        raise several_tables()
    above = [lines[rules[0] - 2]] if rules[0] > 1 and "|" in lines[rules[0] - 2] else []
    tops = [lines[i + 1] for i in rules if "|" in lines[i + 1]]
    rows = [line.rstrip("| ").split("|") for line in (*above, lines[rules[0] - 1], *tops)]
    has_other_figures = rules[1] > rules[0] + 2
    return TextSheet.of(rows, [SKIPPED] if has_other_figures else [])
