"""How did it change over time?"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise

from measures.presentation.blocks import Aside, Blocks, Code, Row, Text, sheet
from measures.presentation.charts import Chart, category_colours, flows, plots
from measures.presentation.finding import Finding
from measures.presentation.results import evidence
from measures.presentation.results.study import Study, in_points
from measures.presentation.results.view import View, joint
from measures.presentation.sections.compare import common, score_waves
from measures.presentation.sections.compare.common import MOST_DRAWN
from measures.presentation.sentences.headlines import how_sure
from measures.presentation.sentences.snippets import snippet
from measures.presentation.verdicts.waves import over_time, turn
from measures.presentation.wording import count, listed, percent, quoted
from measures.presentation.wording.apa import apa_joint
from measures.presentation.wording.vocabulary import Words
from measures.studies.alignment import aligned
from measures.studies.waves import Waves
from measures.table import Table


@joint
def waves(view: View) -> Blocks:
    """Say whether the shares or a score's mean changed, in each group with three or more waves."""
    groups = _groups(view)
    tables = [table for group in groups for table in group.tables]
    scores = in_points(tables)
    yield from (score_waves.answer_and_pictures if scores else _answer_and_pictures)(view, groups)
    if lone := [quoted(unit[0].name) for unit in Study(view.tables).units if len(unit) == 1]:
        yield Text(f"Not shown, for want of further waves: {listed(lone)}.", "note")
    yield from common.study_notes(tables)
    yield from (score_waves.details if scores else _details)(view, groups)


def _answer_and_pictures(view: View, groups: Sequence[Waves]) -> Blocks:
    tests = [evidence.joint_test(group.tables, "equal-margins") for group in groups]
    yield _answer(groups, over_time(groups, view.level))
    yield from common.drop_out_by_waves(view, groups)
    yield from _pictures(groups)
    for group, test in list(zip(groups, tests, strict=True))[:MOST_DRAWN]:
        if test.df:
            yield Text(f"{_whose(group, groups)}{apa_joint(test)}.", "note")
    yield from common.own_notes(tests, [table for group in groups for table in group.tables])


def _details(view: View, groups: Sequence[Waves]) -> Blocks:
    rows = [
        (group.group or "All subjects", evidence.joint_test(group.tables, "equal-margins"))
        for group in groups
    ]
    listing = common.tests_sheet("One test across all waves", rows, "Group")
    yield Aside("The shares and the test, in numbers", (*_shares_sheets(groups), listing))
    yield _code(view, groups)


@joint
def steps(view: View, measure: str) -> Blocks:
    """One measure at every step from wave to wave, and whether the steps differ in it."""
    groups = _groups(view)
    if thin := common.too_thin_for_measures([x for group in groups for x in group.tables]):
        yield thin
        return
    for group in groups[:MOST_DRAWN]:
        named = [x.replace(name=f"{x.row_name} to {x.column_name}") for x in group.tables]
        yield from common.attempt(
            partial(common.across, view, named, measure, "step", _whose(group, groups))
        )
    yield Text("The steps hold the same subjects, and these comparisons allow for that.", "note")
    if len(groups) > MOST_DRAWN:
        yield Text(f"These are the first {MOST_DRAWN} groups. Choose others to see theirs.", "note")


def _pictures(groups: Sequence[Waves]) -> Blocks:
    """The groups' shares, then their flows, two to a row. The brief report keeps the first row."""
    drawn = groups[:MOST_DRAWN]
    shares = [_shares_chart(group, named=len(groups) > 1) for group in drawn]
    shares[:2] = [replace(chart, id=common.PICTURE) for chart in shares[:2]]
    moves = [chart for group in drawn for chart in _flow(group, _whose(group, groups))]
    for charts in (shares, moves):
        yield from (Row(tuple(charts[k : k + 2])) for k in range(0, len(charts), 2))


def _groups(view: View) -> list[Waves]:
    units = (unit for unit in Study(view.tables).units if len(unit) > 1)
    return [Waves(tuple(aligned(unit, "Comparing waves"))) for unit in units]


def _whose(group: Waves, groups: Sequence[Waves]) -> str:
    return f"{group.group or group.tables[0].name}: " if len(groups) > 1 else ""


def _code(view: View, groups: Sequence[Waves]) -> Code:
    ends = [0, *accumulate(len(group.tables) for group in groups)]
    lines = [
        f"print(measures.run_joint_test(tables[{start}:{end}], 'equal-margins'))"
        for start, end in pairwise(ends)
    ]
    return snippet([x for group in groups for x in group.tables], then=lines, study=view.tables)


def _answer(groups: Sequence[Waves], findings: tuple[Finding, ...]) -> Text:
    """Say whether the shares changed and, of the group in which they did most, how."""
    by_raters = Words(groups[0].tables[0]).kind == "raters"
    waves = f"{len(groups[0].names)} {'raters' if by_raters else 'waves'}"
    changed = [one for one in findings if one.clear]
    widest = max(changed or findings, key=lambda one: one.value)
    if not widest.sign:
        return Text(f"The shares are the same for all {waves}.", "answer", findings=findings)
    own = next(each for each, x in zip(groups, findings, strict=True) if x is widest)
    whose = f", in {quoted(widest.names[0])}" if len(changed or findings) > 1 else ""
    if not changed:
        where = " in any group" if len(groups) > 1 else ""
        lead = f"The shares do not differ clearly across the {waves}{where}."
    else:
        where = f" in {listed((quoted(x.names[0]) for x in changed), 3)}" if groups[1:] else ""
        lead = f"The shares differ across the {waves}{where}."
    if changed and not by_raters and (turned := turn(own)):
        text = f"{lead} {how_sure(widest)} {_there_and_back(own, turned, whose)}"
        return Text(text, "answer", findings=(*findings, turned))
    text = f"{lead} {_varies_most(own, widest, whose)} {how_sure(widest)}"
    return Text(text, "answer", findings=findings)


def _there_and_back(group: Waves, turned: Finding, whose: str) -> str:
    words, down = Words(group.tables[0]), turned.sign < 0
    there = words.named_way(down) or f"moved {words.towards(down)}"
    back = words.named_way(not down) or "moved back"
    return f"On average{whose}, they {there} until {quoted(turned.names[0])}, and then {back}."


def _varies_most(group: Waves, widest: Finding, whose: str) -> str:
    _, category, first, second = map(quoted, widest.names)
    one, other = Words(group.tables[0]).two_amounts(*widest.pair)
    return f"{category} varies most{whose}: {one} for {first}, {other} for {second}."


def _shares_chart(group: Waves, named: bool) -> Chart:
    table = group.tables[0]
    colours = category_colours(table)
    series = list(map(plots.Series, table.labels, colours, group.shares.T))
    title = f"{group.group}: shares by wave" if named else "Shares by wave"
    return plots.bars(
        f"{title} (N = {count(table.n or 0)})",
        group.names,
        series,
        x_title="Share of the subjects",
        stacked=True,
        percent=True,
    )


def _earlier_wave_in_rows(table: Table) -> Table:
    if table.design and table.design.waves[0] < table.design.waves[1]:
        return table
    return table.transpose()


def _flow(group: Waves, whose: str) -> Iterator[Chart]:
    """The flow diagram, if the steps follow on from one another."""
    steps = list(map(_earlier_wave_in_rows, group.tables))
    in_a_row = len(group.sides) == len(steps) + 1 and Words(steps[0]).kind != "raters"
    if in_a_row and steps[0].size <= flows.MOST_CATEGORIES:
        title = f"{whose}who moved where" if whose else "Who moved where"
        yield flows.flow_chart(steps, title, f"Flow diagram over {listed(group.names)}.")


def _shares_sheets(groups: Sequence[Waves]) -> Blocks:
    for group in groups:
        columns = [("Wave", None), *((label, percent) for label in group.tables[0].labels)]
        rows = ((name, *shares) for name, shares in zip(group.names, group.shares, strict=True))
        yield sheet(f"{_whose(group, groups)}Shares by wave", columns, rows)
