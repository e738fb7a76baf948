"""A questionnaire's findings as tables, with a row an item."""

import math
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from measures.definitions import MEASURES
from measures.inference.mean_change import mean_change
from measures.presentation.blocks import Sheet
from measures.presentation.finding import Kind
from measures.presentation.results.questionnaire import (
    Form,
    Questionnaire,
    item_of,
    rising,
)
from measures.presentation.results.view import View, by_chance
from measures.presentation.sections.items import statistics
from measures.presentation.sections.items.columns import (
    Column,
    both_times,
    estimates,
    p_values,
    sheet_of,
    style_of_points,
)
from measures.presentation.sections.items.pictures import by_form, gap_title
from measures.presentation.verdicts.items import GroupGap, ItemGaps, ItemMoves
from measures.presentation.wording import (
    Style,
    count,
    level_text,
    lower_first,
    number,
    percent,
    statistic,
)
from measures.presentation.wording.items import marked_name
from measures.result import Floats
from measures.studies.items import move_shares
from measures.table import Table

_NAN = math.nan
_TITLE = "The questions in numbers"
_TITLES_IF_MIXED = {Form.KEYED: "The test in numbers", Form.SCORE: "The scores in numbers"}


def ranked(
    view: View, rows: Sequence[ItemMoves], measure: str, extras: Collection[str]
) -> list[Sheet]:
    """Make a table for each form of question. ``extras`` are among ``statistics.CHOICES``."""
    forms = by_form(rows)
    made: list[Sheet] = []
    shared = (
        f"Each {level_text(view.level)} interval stands by itself; the p-values of the "
        f"{'' if Form.SCORE in forms else 'net '}changes allow for the number of questions."
    )
    for form, own in forms.items():
        tables = [row.table for row in own]
        added = set(extras) - {"means"} if form is Form.SCORE else extras  # it has them already
        columns: list[Column] = [
            ("Question", None, list(map(marked_name, tables))),
            ("n", count, [table.n or _NAN for table in tables]),
            *_COLUMNS[form](own),
            p_values([row.change for row in own]),
            *statistics.columns(tables, added),
        ]
        caption = f"{'' if made else shared} {statistics.caption(tables, added)}".strip()
        if measure:
            columns += _measure_columns(view, tables, measure)
            caption += _measure_caption(view, measure)
        made.append(sheet_of(_title(form, forms), columns, caption.strip()))
    return made


def _rated_columns(rows: Sequence[ItemMoves]) -> list[Column]:
    nets = [row.net for row in rows]
    down, same, up = zip(*(move_shares(row.table) for row in rows), strict=True)
    columns: list[Column] = [("Down", percent, down), ("Same", percent, same), ("Up", percent, up)]
    if not any(row.agreement for row in rows):
        return columns + estimates("Net change", percent, nets)
    columns += estimates("Kappa", statistic, [row.agreement for row in rows])
    return [*columns, ("Net up", percent, [net.value if net else _NAN for net in nets])]


def _keyed_columns(rows: Sequence[ItemMoves]) -> list[Column]:
    """Count those who learnt and unlearnt, or give their shares if the cells are not people."""
    tables = [row.table for row in rows]
    in_people = all(table.whole for table in tables if table.counts.any())
    cells = [table.counts if in_people else _shares(table) for table in tables]
    style = count if in_people else percent
    return [
        ("Right answer", None, [item_of(table).key for table in tables]),
        *both_times("Right", percent, tables, list(map(_shares_right, tables))),
        ("Learnt", style, [own[0, 1] for own in cells]),
        ("Unlearnt", style, [own[1, 0] for own in cells]),
        *estimates("Net change", percent, [row.net for row in rows]),
    ]


def _shares(table: Table) -> Floats:
    return table.proportions if table.counts.any() else np.full(table.counts.shape, _NAN)


def _shares_right(table: Table | None) -> tuple[float, float]:
    if table is None:
        return _NAN, _NAN
    return float(_shares(table)[1].sum()), float(_shares(table)[:, 1].sum())


def _score_columns(rows: Sequence[ItemMoves]) -> list[Column]:
    tables = [row.table for row in rows]
    fell, same, rose = zip(*(move_shares(rising(table)) for table in tables), strict=True)
    means = [row.mean.pair if row.mean else (_NAN, _NAN) for row in rows]
    return [
        ("Fell", percent, fell),
        ("Same", percent, same),
        ("Rose", percent, rose),
        *both_times("Mean", style_of_points(tables), tables, means),
        *estimates("Change", style_of_points(tables), [row.mean for row in rows]),
    ]


_COLUMNS = {Form.KEYED: _keyed_columns, Form.RATED: _rated_columns, Form.SCORE: _score_columns}


def _measure_columns(view: View, tables: Sequence[Table], name: str) -> list[Column]:
    definition, lam = MEASURES[name], view.for_measures(name).lam
    rows = []
    for table in tables:
        if not (definition.suits(table) and table.counts.any()):
            rows.append((_NAN,) * 4)
            continue
        shown = view.estimates(table, [name])[name]
        chance = shown.typical
        if math.isnan(chance) and table.n and not definition.signed:
            chance = by_chance(table, name, lam)
        rows.append((shown.value, shown.low, shown.high, chance))
    value, low, high, chances = zip(*rows, strict=True)
    columns: list[Column] = [
        ("Measure", number, value),
        ("From", number, low),
        ("To", number, high),
    ]
    return columns if definition.signed else [*columns, ("By chance", number, chances)]


def _measure_caption(view: View, name: str, interval: bool = True) -> str:
    definition = MEASURES[name]
    text = f" The measure is {lower_first(definition.title)}"
    text += f" at λ = {count(view.lam)}" if definition.takes_lambda else ""
    if not interval:
        return f"{text}."
    chance = "" if definition.signed else " and the value that chance alone typically gives"
    return f"{text}, with its {view.method}{chance}."


def differences(
    view: View, rows: Sequence[ItemGaps], whole: Questionnaire, measure: str
) -> list[Sheet]:
    """Make a table of the gaps for each form of question."""
    forms = by_form(rows)
    return [_gaps(view, _title(form, forms), own, whole, measure) for form, own in forms.items()]


def _title(form: Form, forms: Collection[Form]) -> str:
    return _TITLES_IF_MIXED.get(form, _TITLE) if len(forms) > 1 else _TITLE


def _gaps(
    view: View, title: str, rows: Sequence[ItemGaps], whole: Questionnaire, measure: str
) -> Sheet:
    """List each group's own figures, and then each one's difference from the control."""
    tables, in_points = [x for row in rows for x in row.tables.values()], rows[0].in_points
    kinds = {gap.lead.kind for row in rows for gap in row.gaps}
    two_ways = bool(kinds & {Kind.NET_GAP, Kind.CHANGE_GAP})
    yes_or_no = all(table.size == 2 for table in tables)
    columns: list[Column] = [("Question", None, [row.marked_name for row in rows])]
    if rows[0].form is Form.KEYED:
        keys = [item_of(next(iter(row.tables.values()))).key for row in rows]
        columns.append(("Right answer", None, keys))
    for group in whole.groups:
        own = [row.tables.get(group) for row in rows]
        columns += _own_columns(view, group, own, measure, rows[0].form)
    style = percent if yes_or_no else style_of_points(tables)
    for group in whole.compared_groups:
        name = "Difference" if len(whole.groups) == 2 else f"Difference, {group}"
        gaps = [row.gap_of(group) for row in rows]
        columns += _gap_columns(name, gaps, two_ways, style)
    caption = "".join(
        f"{gap_title(kind, yes_or_no, in_points)}, against {whole.control}, with a "
        f"{level_text(view.level)} interval. "
        for kind in kinds
    )
    if two_ways:
        unit = "points" if in_points else "share" if yes_or_no else "categories"
        caption += f"“Started alike” is the difference, in {unit}, among those who did. "
    if not yes_or_no and any(table.size == 2 for table in tables):
        caption += "For a question with two answers, 0.10 is 10 in every 100. "
    caption += "The p-values allow for the number of comparisons."
    if measure:
        caption += _measure_caption(view, measure, interval=False)
    return sheet_of(title, columns, caption)


def _own_columns(
    view: View, group: str, tables: Sequence[Table | None], measure: str, form: Form
) -> list[Column]:
    """``tables`` has None for an item that the group did not answer."""
    columns: list[Column] = [
        (f"n, {group}", count, [table.n if table and table.n else _NAN for table in tables])
    ]
    answered = [table for table in tables if table]
    if form is Form.KEYED and answered:
        right = both_times("Right", percent, answered, list(map(_shares_right, tables)))
        columns += [(f"{name}, {group}", style, cells) for name, style, cells in right]
    elif form is Form.SCORE:
        changes = [mean_change(x).value if x and x.counts.any() else _NAN for x in tables]
        columns.append((f"Change, {group}", style_of_points(answered), changes))
    else:
        shares = (move_shares(table) if table else (_NAN, _NAN, _NAN) for table in tables)
        columns.append((f"Net, {group}", percent, [up - down for down, _, up in shares]))
    if measure:
        columns.append((f"Measure, {group}", number, _values(view, tables, measure)))
    return columns


def _gap_columns(
    name: str, gaps: Sequence[GroupGap | None], two_ways: bool, style: Style
) -> list[Column]:
    """Groups that are compared by their changes get the second comparison too."""
    leads = [gap.lead if gap else None for gap in gaps]
    by_net_change = any(lead and lead.kind is Kind.NET_GAP for lead in leads)
    columns = [*estimates(name, percent if by_net_change else style, leads), p_values(leads)]
    if two_ways:
        seconds = [gap.second if gap else None for gap in gaps]
        value, _, _ = estimates("Started alike", style, seconds)
        columns += [value, p_values(seconds, "Its p (Holm)")]
    return columns


def _values(view: View, tables: Iterable[Table | None], name: str) -> list[float]:
    """No interval is shown, so none is calibrated."""
    wald = View(view.tables, view.lam, view.level, "wald")
    return [
        wald.estimates(table, [name])[name].value
        if table and MEASURES[name].suits(table) and table.counts.any()
        else _NAN
        for table in tables
    ]
