"""A questionnaire's findings as charts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from measures.presentation.charts import BLUE, GREY, PALETTE, Chart, direction_colour
from measures.presentation.charts import items as charts
from measures.presentation.charts.items import Rows
from measures.presentation.finding import Finding, Kind
from measures.presentation.results.questionnaire import Questionnaire, as_asked, item_of
from measures.presentation.verdicts.items import Differed, Moved
from measures.presentation.wording import count, level_text, percent
from measures.presentation.wording.items import ItemWords
from measures.studies.items import move_shares
from measures.table import Table

T = TypeVar("T")
GAP_TITLES = {
    Kind.NET_GAP: "Difference in net change",
    Kind.ADJUSTED_GAP: "Difference in categories, among those who started alike",
    Kind.FINAL_GAP: "Difference in the final answer, in categories",
}


def _pieces(rows: Sequence[T], most: int | None) -> Iterator[tuple[int, slice]]:
    """The first rank and the rows of each piece, all about as long."""
    pieces = -(-len(rows) // (most or len(rows)))
    size = -(-len(rows) // pieces)
    return ((start + 1, slice(start, start + size)) for start in range(0, len(rows), size))


def _signed(finding: Finding, in_people: bool) -> str:
    if np.isnan(finding.value):
        return "–"
    text = f"{100 * finding.value:+z.0f}%" if in_people else f"{finding.value:+z.2f}"
    text = text.replace("-", "−") if text.strip("+0.%") else text.removeprefix("+")
    return text + ("*" if finding.clear else "")


def _with_limits(finding: Finding, in_people: bool) -> str:
    style = percent if in_people else "{:.2f}".format
    limits = f" ({style(finding.low)} to {style(finding.high)})" if finding.has_interval else ""
    return style(finding.value) + limits


def _size(tables: Sequence[Table]) -> str:
    total = sum(table.n or 0 for table in tables)
    return f"n = {count(total)}" if total else ""


def ranked(rows: Sequence[Moved], level: float, most: int | None) -> list[Chart]:
    tables = [row.table for row in rows]
    by_raters, words = any(row.agreement for row in rows), ItemWords(tables)
    shares = np.array([move_shares(table) for table in tables])
    below, above = (direction_colour(tables[0], down) for down in (True, False))
    legend = [(words.legend(True), below), ("Stayed", GREY), (words.legend(False), above)]
    found = []
    for first_rank, part in _pieces(rows, most):
        own = Rows(
            [row.table.name for row in rows[part]],
            [_figure(row) for row in rows[part]],
            [_details(row, words) for row in rows[part]],
            first_rank=first_rank,
        )
        leads = [row.lead for row in rows[part]]
        points = charts.intervals(leads, own.lane()[0], *([BLUE] if by_raters else []))
        limits = charts.figures_of([row.lead for row in rows])
        if by_raters:
            x = charts.both_ways("Cohen’s kappa", limits, np.ones(1), percent=False)
            caption = f"Points are kappa, and lines its {level_text(level)} intervals."
            found.append(own.chart("Agreement on each item", x, points, caption))
            continue
        clear = [bool(row.net and row.net.stands) for row in rows[part]]
        bars = charts.moves(own, shares[part], clear, legend)
        x = charts.both_ways(f"Share of the {words.subjects}", charts.reach(shares), limits)
        caption = (
            f"The point is the net change, up minus down, with its {level_text(level)} interval. "
            "Strong colour and * mark a change that is clear, allowing for the number of "
            "questions. Those who stayed are shown half on each side."
        )
        found.append(own.chart("Who moved on each question", x, [*bars, *points], caption))
    return found


def _figure(row: Moved) -> str:
    if row.agreement:
        value = "–" if np.isnan(row.agreement.value) else f"{row.agreement.value:z.2f}"
    else:
        value = _signed(row.net, in_people=True) if row.net else "no order"
    return " · ".join(filter(None, (value, _size([row.table]))))


def _details(row: Moved, words: ItemWords) -> str:
    down, same, up = map(percent, move_shares(row.table))
    if row.agreement:
        return f"kappa {_with_limits(row.agreement, False)}; {same} rated alike"
    if row.net is None:
        return f"{same} stayed"
    moves = f"{down} {words.moved(True)}, {same} stayed, {up} {words.moved(False)}"
    return f"net change {_with_limits(row.net, True)}; {moves}"


def answers(tables: Sequence[Table]) -> list[Chart]:
    """A chart for each scale, with its items in the order given."""
    scales: dict[object, list[Table]] = {}
    for table in (as_asked(table) for table in tables if table.counts.any()):
        scales.setdefault((table.labels, table.ordered), []).append(table)
    found = []
    for own in scales.values():
        first, words = own[0], ItemWords(own)
        figures = [("reversed · " if item_of(x).reversed else "") + _size([x]) for x in own]
        rows = Rows([x.name for x in own], figures, list(map(charts.answer_details, own)), lanes=2)
        title = "Each question’s answers, both times"
        if len(scales) > 1:
            title = f"The answers from {first.labels[0]} to {first.labels[-1]}"
        caption = "Only those who answered both times are counted."
        if first.ordered:
            caption += " The line is the middle of the scale."
        chart = charts.answers(title, rows, own, words.titles, caption)
        found.append(replace(chart, id="answers"))
    return found


def differences(
    rows: Sequence[Differed], whole: Questionnaire, level: float, most: int | None
) -> list[Chart]:
    others = [group for group in whole.groups if group != whole.control]
    every = [gap.lead for row in rows for gap in row.gaps]
    if not every:
        return []
    in_people = every[0].kind is Kind.NET_GAP
    x = charts.both_ways(GAP_TITLES[every[0].kind], charts.figures_of(every), percent=in_people)
    caption = (
        f"Lines are {level_text(level)} intervals, and * marks a difference that is clear, "
        f"allowing for the {len(every)} comparisons."
    )
    found = []
    for first_rank, part in _pieces(rows, most and max(1, 2 * most // (len(others) + 1))):
        own = Rows(
            [row.name for row in rows[part]],
            [_gap_figure(row, in_people) for row in rows[part]],
            [
                "; ".join(f"{x.group} {_with_limits(x.lead, in_people)}" for x in row.gaps)
                for row in rows[part]
            ],
            len(others),
            first_rank,
        )
        layers = []
        for k, group in enumerate(others):
            leads = [
                next((x.lead for x in row.gaps if x.group == group), None) for row in rows[part]
            ]
            colour = PALETTE[whole.groups.index(group) % len(PALETTE)]
            legend = f"{group} minus {whole.control}"
            layers += charts.intervals(leads, own.lane(k)[0], colour, legend)
        found.append(own.chart("The groups’ difference on each question", x, layers, caption))
    return found


def _gap_figure(row: Differed, in_people: bool) -> str:
    """Among many groups, only the widest difference has room."""
    leads = [gap.lead for gap in row.gaps]
    if len(leads) > 2:
        leads = [max(leads, key=lambda x: (x.clear, np.nan_to_num(abs(x.value))))]
    values = ", ".join(_signed(lead, in_people) for lead in leads)
    return " · ".join(filter(None, (values, _size(list(row.tables.values())))))
