"""A questionnaire's findings as charts."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import TypeVar

import numpy as np

from measures.inference.mean_change import mean_change
from measures.presentation.charts import BLUE, GREY, PALETTE, Chart, direction_colour
from measures.presentation.charts import items as charts
from measures.presentation.charts.items import Rows
from measures.presentation.finding import Finding, Kind
from measures.presentation.results.questionnaire import (
    Form,
    Questionnaire,
    as_asked,
    item_of,
    rising,
)
from measures.presentation.verdicts.items import ItemGaps, ItemMoves
from measures.presentation.wording import count, level_text, number, percent
from measures.presentation.wording.amounts import told_apart
from measures.presentation.wording.items import ItemWords, abridged, marked_name
from measures.presentation.wording.vocabulary import Words, share
from measures.result import Floats
from measures.studies.items import move_shares
from measures.table import Table
from measures.table.values import is_score

T = TypeVar("T")
Ranked = TypeVar("Ranked", ItemMoves, ItemGaps)
_NOUNS = {Form.KEYED: "test question", Form.RATED: "question", Form.SCORE: "score"}
_CLEAR = " Strong colour and * mark a change that is clear, allowing for the number of questions."


def gap_title(kind: Kind, in_people: bool, in_points: bool = False) -> str:
    if kind is Kind.NET_GAP:
        return "Difference in net change"
    if kind is Kind.CHANGE_GAP:
        return "Difference in mean change, in points"
    unit = "points" if in_points else "share" if in_people else "categories"
    if kind is Kind.ADJUSTED_GAP:
        return f"Difference in {unit}, among those who started alike"
    return f"Difference in the final answer, in {unit}"


def _pieces(rows: Sequence[T], most: int | None) -> Iterator[tuple[int, Sequence[T]]]:
    """The first rank and the rows of each piece: as few as will do, and all about as long."""
    pieces = math.ceil(len(rows) / most) if most else 1
    size = math.ceil(len(rows) / pieces)
    return ((start + 1, rows[start : start + size]) for start in range(0, len(rows), size))


def _signed(finding: Finding, in_people: bool, in_points: bool = False) -> str:
    """As in “+12%*”, or “−0.31” if it is in categories. The star marks a clear finding."""
    if np.isnan(finding.value):
        return "–"
    size = abs(finding.value)
    text = f"{100 * size:.0f}%" if in_people else f"{size:.2f}"
    if in_points:  # whose units may be of any size
        (text,) = told_apart([size], 1)
    if text not in ("0", "0%", "0.00"):
        text = f"+{text}" if finding.value > 0 else f"−{text}"
    return f"{text}*" if finding.clear else text


def _with_limits(finding: Finding, in_people: bool, in_points: bool = False) -> str:
    style = number if in_points else percent if in_people else "{:.2f}".format
    limits = f" ({style(finding.low)} to {style(finding.high)})" if finding.has_interval else ""
    return style(finding.value) + limits


def _size(tables: Sequence[Table]) -> str:
    total = sum(table.n or 0 for table in tables)
    return f"n = {count(total)}" if total else ""


def ranked(rows: Sequence[ItemMoves], level: float, most: int | None) -> list[Chart]:
    """Draw each form of question, in pieces of at ``most`` so many rows, which share one axis."""
    if any(row.agreement for row in rows):
        return list(_agreement_charts(rows, level, most))
    drawn: list[Chart] = []
    for form, own in by_form(rows).items():
        stars = "" if drawn else _CLEAR  # which the first picture explains for them all
        if form is Form.KEYED:
            drawn += _keyed_charts(own, stars, most)
        elif form is Form.SCORE:
            drawn += _score_charts(own, stars, most)
        else:
            drawn += _move_charts(own, level, stars, most)
    return drawn


def by_form(rows: Sequence[Ranked]) -> dict[Form, list[Ranked]]:
    """Split ranked rows, which come a form at a time."""
    return {form: list(own) for form, own in groupby(rows, lambda row: row.form)}


def _keyed_charts(rows: Sequence[ItemMoves], stars: str, most: int | None) -> Iterator[Chart]:
    occasions = ItemWords([row.table for row in rows]).titles
    caption = f"Each bar is the share who answered right.{stars}"
    for first_rank, piece in _pieces(rows, most and most * 3 // 4):  # a row has two lanes
        tables = [row.table for row in piece]
        own = Rows(
            names=[f"{x.name} (right: {abridged(item_of(x).key, 40)})" for x in tables],
            picks=[table.name for table in tables],
            figures=[_keyed_figure(row) for row in piece],
            details=[_keyed_details(row) for row in piece],
            lanes=2,
            first_rank=first_rank,
        )
        clear = [bool(row.net and row.net.stands) for row in piece]
        title = "Who got each question right"
        yield charts.shares_right(title, own, tables, clear, occasions, caption)


def _keyed_figure(row: ItemMoves) -> str:
    """Write as in “30% to 67%* · 27 learnt, 1 unlearnt”."""
    if row.net is None:
        return "no answers"
    words, shares = Words(row.table), row.table.proportions
    unlearnt, _, learnt = map(words.amount, words.moves)
    right = f"{share(shares[1].sum())} to {share(shares[:, 1].sum())}"
    return f"{right}{'*' if row.net.clear else ''} · {learnt} learnt, {unlearnt} unlearnt"


def _keyed_details(row: ItemMoves) -> str:
    gain = f"net gain {_with_limits(row.net, in_people=True)}" if row.net else ""
    return "; ".join(filter(None, (_keyed_figure(row), gain, _size([row.table]))))


def _score_charts(rows: Sequence[ItemMoves], stars: str, most: int | None) -> Iterator[Chart]:
    """Draw who rose and fell. Scores differ in their units, so the means are written beside."""
    subjects = Words(rows[0].table).subjects
    shares = {row.table: move_shares(rising(row.table)) for row in rows}
    x = charts.both_ways(f"Share of the {subjects}", charts.reach(np.array([*shares.values()])))
    below, above = (direction_colour(rising(rows[0].table), down) for down in (True, False))
    legend = [("Fell", below), ("Stayed", GREY), ("Rose", above)]
    caption = f"The figure is the change in the mean, in the score’s own units.{stars}"
    for first_rank, piece in _pieces(rows, most):
        own = Rows(
            names=[row.table.name for row in piece],
            figures=[_score_figure(row) for row in piece],
            details=[_score_details(row) for row in piece],
            first_rank=first_rank,
        )
        clear = [bool(row.mean and row.mean.stands) for row in piece]
        bars = charts.moves(own, np.array([shares[row.table] for row in piece]), clear, legend)
        yield own.chart("Who rose and fell on each score", x, bars, caption)


def _score_figure(row: ItemMoves) -> str:
    if row.mean is None:
        return "no answers"
    signed = _signed(row.mean, in_people=False, in_points=True)
    return " · ".join(filter(None, (f"mean {signed}", _size([row.table]))))


def _score_details(row: ItemMoves) -> str:
    if row.mean is None:
        return "no answers"
    fell, stayed, rose = map(percent, move_shares(rising(row.table)))
    change = _with_limits(row.mean, in_people=False, in_points=True)
    return f"change in the mean {change}; {fell} fell, {stayed} stayed, {rose} rose"


def _agreement_charts(rows: Sequence[ItemMoves], level: float, most: int | None) -> Iterator[Chart]:
    words = ItemWords([row.table for row in rows])
    limits = charts.figures_of([row.lead for row in rows])
    x = charts.both_ways("Cohen’s kappa", limits, np.ones(1), percent=False)
    caption = f"Points are kappa, and lines its {level_text(level)} intervals."
    for first_rank, piece in _pieces(rows, most):
        own = _labelled(piece, words, first_rank)
        points = charts.intervals([row.lead for row in piece], own.lane()[0], BLUE)
        yield own.chart("Agreement on each item", x, points, caption)


def _move_charts(
    rows: Sequence[ItemMoves], level: float, stars: str, most: int | None
) -> Iterator[Chart]:
    tables = [row.table for row in rows]
    words = ItemWords(tables)
    below, above = (direction_colour(tables[0], down) for down in (True, False))
    legend = [(words.legend(True), below), ("Stayed", GREY), (words.legend(False), above)]
    limits = charts.figures_of([row.net for row in rows])
    x = charts.both_ways(f"Share of the {words.subjects}", charts.reach(_shares(rows)), limits)
    caption = (
        f"The point is the net change, up minus down, with its {level_text(level)} interval."
        f"{stars} Those who stayed are shown half on each side."
    )
    for first_rank, piece in _pieces(rows, most):
        own = _labelled(piece, words, first_rank)
        clear = [bool(row.net and row.net.stands) for row in piece]
        bars = charts.moves(own, _shares(piece), clear, legend)
        points = charts.intervals([row.net for row in piece], own.lane()[0])
        yield own.chart("Who moved on each question", x, [*bars, *points], caption)


def _shares(rows: Sequence[ItemMoves]) -> Floats:
    return np.array([move_shares(row.table) for row in rows])


def _labelled(rows: Sequence[ItemMoves], words: ItemWords, first_rank: int) -> Rows:
    return Rows(
        names=[marked_name(row.table) for row in rows],
        picks=[row.table.name for row in rows],
        figures=[_figure(row) for row in rows],
        details=[_details(row, words) for row in rows],
        first_rank=first_rank,
    )


def _figure(row: ItemMoves) -> str:
    if row.agreement:
        value = "–" if np.isnan(row.agreement.value) else f"{row.agreement.value:z.2f}"
    else:
        value = _signed(row.net, in_people=True) if row.net else "no order"
    return " · ".join(filter(None, (value, _size([row.table]))))


def _details(row: ItemMoves, words: ItemWords) -> str:
    down, same, up = map(percent, move_shares(row.table))
    if row.agreement:
        return f"kappa {_with_limits(row.agreement, in_people=False)}; {same} rated alike"
    if row.net is None:
        return f"{same} stayed"
    moves = f"{down} {words.moved(True)}, {same} stayed, {up} {words.moved(False)}"
    return f"net change {_with_limits(row.net, in_people=True)}; {moves}"


def answers(tables: Sequence[Table]) -> list[Chart]:
    """A chart for each scale, with its items in the order given."""
    scales: dict[object, list[Table]] = {}
    for table in (table for table in tables if table.counts.any()):
        shown = rising(table) if is_score(table) else as_asked(table)
        scales.setdefault((shown.labels, shown.ordered, is_score(shown)), []).append(shown)
    found = []
    for own in scales.values():
        first, words = own[0], ItemWords(own)
        if is_score(first):
            found.append(_spreads(own, words))
            continue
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


def _spreads(tables: Sequence[Table], words: ItemWords) -> Chart:
    """Draw scores on one scale, which have too many values for a colour each."""
    means = (told_apart([x.before, x.after], 1) for x in map(mean_change, tables))
    details = [f"mean {before} to {after}" for before, after in means]
    figures = [
        " · ".join(filter(None, (text, _size([table]))))
        for text, table in zip(details, tables, strict=True)
    ]
    rows = Rows([table.name for table in tables], figures, details, lanes=2)
    title = f"The scores from {tables[0].labels[0]} to {tables[0].labels[-1]}"
    caption = "The line is the range, the box the middle half, and the point the mean."
    return replace(charts.spreads(title, rows, tables, words.titles, caption), id="answers")


def differences(
    rows: Sequence[ItemGaps], whole: Questionnaire, level: float, most: int | None
) -> list[Chart]:
    """Draw the gaps, each form of question on an axis of its own."""
    comparisons = sum(len(row.gaps) for row in rows)
    caption = (
        f"Lines are {level_text(level)} intervals, and * marks a difference that is clear, "
        f"allowing for the {comparisons} comparisons."
    )
    forms = by_form(rows).values()
    return [chart for own in forms for chart in _gap_charts(own, whole, caption, most)]


def _gap_charts(
    rows: Sequence[ItemGaps], whole: Questionnaire, caption: str, most: int | None
) -> list[Chart]:
    others, in_points = whole.compared_groups, rows[0].in_points
    every = [gap.lead for row in rows for gap in row.gaps]
    if not every:
        return []
    in_people = all(row.in_people(every[0]) for row in rows)
    title = gap_title(every[0].kind, in_people, in_points)
    x = charts.both_ways(title, charts.figures_of(every), percent=in_people)
    heading = f"The groups’ difference on each {_NOUNS[rows[0].form]}"
    found = []
    if most:  # a row is as tall as its name and a lane a group, where the usual one has two parts
        most = max(1, 2 * most // (len(others) + 1))
    for first_rank, piece in _pieces(rows, most):
        own = Rows(
            names=[row.marked_name for row in piece],
            picks=[row.name for row in piece],
            figures=[_gap_figure(row) for row in piece],
            details=[_gap_details(row) for row in piece],
            lanes=len(others),
            first_rank=first_rank,
        )
        layers = []
        for k, group in enumerate(others):
            gaps = (row.gap_of(group) for row in piece)
            leads = [gap.lead if gap else None for gap in gaps]
            colour = PALETTE[whole.groups.index(group) % len(PALETTE)]
            legend = f"{group} minus {whole.control}"
            layers += charts.intervals(leads, own.lane(k)[0], colour, legend)
        found.append(own.chart(heading, x, layers, caption))
    return found


def _gap_details(row: ItemGaps) -> str:
    return "; ".join(
        f"{gap.group} {_with_limits(gap.lead, row.in_people(gap.lead), row.in_points)}"
        for gap in row.gaps
    )


def _gap_figure(row: ItemGaps) -> str:
    """Among many groups, only the widest difference has room."""
    leads = [gap.lead for gap in row.gaps]
    if len(leads) > 2:
        leads = [max(leads, key=lambda x: (x.clear, np.nan_to_num(abs(x.value))))]
    values = ", ".join(_signed(lead, row.in_people(lead), row.in_points) for lead in leads)
    return " · ".join(filter(None, (values, _size(list(row.tables.values())))))
