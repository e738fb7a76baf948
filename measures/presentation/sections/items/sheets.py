"""A questionnaire's findings as tables, with a row an item, and where everyone went."""

import math
from collections.abc import Iterable, Sequence

from measures.definitions import MEASURES
from measures.presentation.blocks import Sheet, sheet
from measures.presentation.finding import Finding, Kind
from measures.presentation.results.questionnaire import Questionnaire
from measures.presentation.results.view import View, by_chance
from measures.presentation.sections.account import TITLE
from measures.presentation.sections.items.pictures import GAP_TITLES
from measures.presentation.verdicts.items import Differed, Moved
from measures.presentation.wording import (
    Style,
    count,
    level_text,
    lower_first,
    number,
    p_value,
    percent,
    statistic,
)
from measures.studies.items import move_shares
from measures.table import Table
from measures.table.account import SUBTOTALS, Account

Column = tuple[str, Style | None, Sequence[object]]
_NAN = math.nan
_HOLM = "p (Holm)"


def _sheet(title: str, columns: Sequence[Column], caption: str) -> Sheet:
    cells = zip(*(values for _, _, values in columns), strict=True)
    return sheet(title, [(name, style) for name, style, _ in columns], cells, caption)


def _estimates(name: str, style: Style, found: Sequence[Finding | None]) -> list[Column]:
    return [
        (name, style, [x.value if x else _NAN for x in found]),
        ("Lower", style, [x.low if x else _NAN for x in found]),
        ("Upper", style, [x.high if x else _NAN for x in found]),
    ]


def _p_values(found: Sequence[Finding | None], name: str = _HOLM) -> Column:
    return name, p_value, [x.p_value if x else _NAN for x in found]


def ranked(view: View, rows: Sequence[Moved], measure: str) -> Sheet:
    tables, nets = [row.table for row in rows], [row.net for row in rows]
    down, same, up = zip(*map(move_shares, tables), strict=True)
    columns: list[Column] = [
        ("Question", None, [table.name for table in tables]),
        ("n", count, [table.n or _NAN for table in tables]),
        ("Down", percent, down),
        ("Same", percent, same),
        ("Up", percent, up),
    ]
    if any(row.agreement for row in rows):
        columns += _estimates("Kappa", statistic, [row.agreement for row in rows])
        columns.append(("Net up", percent, [net.value if net else _NAN for net in nets]))
    else:
        columns += _estimates("Net change", percent, nets)
    columns.append(_p_values(nets))
    caption = (
        f"Each {level_text(view.level)} interval stands by itself; the p-values of the net changes "
        "allow for the number of questions."
    )
    if measure:
        columns += _measure(view, tables, measure)
        caption += _measure_caption(view, measure)
    return _sheet("The questions in numbers", columns, caption)


def _measure(view: View, tables: Sequence[Table], name: str) -> list[Column]:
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
    value, low, high, by_luck = zip(*rows, strict=True)
    columns: list[Column] = [
        ("Measure", number, value),
        ("From", number, low),
        ("To", number, high),
    ]
    return columns if definition.signed else [*columns, ("By chance", number, by_luck)]


def _measure_caption(view: View, name: str, interval: bool = True) -> str:
    definition = MEASURES[name]
    text = f" The measure is {lower_first(definition.title)}"
    text += f" at λ = {count(view.lam)}" if definition.takes_lambda else ""
    if not interval:
        return f"{text}."
    chance = "" if definition.signed else " and the value that chance alone typically gives"
    return f"{text}, with its {view.method}{chance}."


def differences(view: View, rows: Sequence[Differed], whole: Questionnaire, measure: str) -> Sheet:
    columns: list[Column] = [("Question", None, [row.name for row in rows])]
    for group in whole.groups:
        tables = [row.tables.get(group) for row in rows]
        shares = (move_shares(table) if table else (_NAN,) * 3 for table in tables)
        columns.append((f"n, {group}", count, [x.n or _NAN if x else _NAN for x in tables]))
        columns.append((f"Net, {group}", percent, [up - down for down, _, up in shares]))
        if measure:
            columns.append((f"Measure, {group}", number, _values(view, tables, measure)))
    kinds = {gap.lead.kind for row in rows for gap in row.gaps}
    for group in (group for group in whole.groups if group != whole.control):
        gaps = [next((gap for gap in row.gaps if gap.group == group), None) for row in rows]
        name = "Difference" if len(whole.groups) == 2 else f"Difference, {group}"
        leads = [gap.lead if gap else None for gap in gaps]
        columns += _estimates(name, percent if Kind.NET_GAP in kinds else statistic, leads)
        columns.append(_p_values(leads))
        if Kind.NET_GAP in kinds:
            seconds = [gap.second if gap else None for gap in gaps]
            columns.append(_estimates("Started alike", statistic, seconds)[0])
            columns.append(_p_values(seconds, "Its p (Holm)"))
    caption = "".join(
        f"{GAP_TITLES[kind]}, against {whole.control}, with a {level_text(view.level)} interval. "
        for kind in kinds
    )
    if Kind.NET_GAP in kinds:
        caption += "“Started alike” is the difference, in categories, among those who did. "
    caption += "The p-values allow for the number of comparisons."
    caption += _measure_caption(view, measure, interval=False) if measure else ""
    return _sheet("The questions in numbers", columns, caption)


def _values(view: View, tables: Iterable[Table | None], name: str) -> list[float]:
    plain = View(view.tables, view.lam, view.level, "wald")
    return [
        plain.estimates(table, [name])[name].value
        if table and MEASURES[name].suits(table) and table.counts.any()
        else _NAN
        for table in tables
    ]


def account(whole: Questionnaire) -> Sheet | None:
    """Each line as one number, or as its least and its most over the items."""
    accounts = [
        {group: table.account for group, table in own.items() if table.account}
        for own in whole.items.values()
    ]
    accounts = [own for own in accounts if own]
    if not accounts:
        return None
    totals = [{x.text: x.total for x in next(iter(own.values())).entries} for own in accounts]
    columns = {"All groups" if any(whole.groups) else "Number": totals}
    for group in filter(None, whole.groups):
        each = (own[group].entries for own in accounts if group in own)
        columns[group] = [{x.text: x.own for x in entries} for entries in each]
    lines = _lines([next(iter(own.values())) for own in accounts])
    rows = (
        (shown, *(_span([item.get(text, 0) for item in each]) for each in columns.values()))
        for text, shown in lines.items()
    )
    caption = "Each question uses everyone who answered it both times, so some numbers are ranges."
    return sheet(TITLE, [(TITLE, None), *((name, None) for name in columns)], rows, caption)


def _lines(accounts: Sequence[Account]) -> dict[str, str]:
    """Every line that some item has, in their order, with the text to show."""
    order: list[str] = []
    shown = {}
    for entries in dict.fromkeys(tuple(x[:2] for x in own.entries) for own in accounts):
        place = 0
        for kind, text in entries:
            if text not in shown:
                order.insert(place, text)
                shown[text] = text if kind in SUBTOTALS else f"− {text}"
            place = order.index(text) + 1
    return {text: shown[text] for text in order}


def _span(numbers: Sequence[float]) -> str:
    low, high = min(numbers, default=0), max(numbers, default=0)
    return count(low) if low == high else f"{count(low)} to {count(high)}"
