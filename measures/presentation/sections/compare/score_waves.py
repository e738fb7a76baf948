"""How did a score's mean change over the waves?"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from measures.inference.mean_change import ROUGH, mean_change
from measures.presentation.blocks import Aside, Blocks, Code, Row, Sheet, Text, sheet
from measures.presentation.finding import Finding
from measures.presentation.results.view import View
from measures.presentation.sections.compare import common, score_pictures
from measures.presentation.sentences.score_groups import (
    figures,
    in_apa_style,
    mean_and_sd,
    rose_or_fell,
    size_in_points,
    sureness,
)
from measures.presentation.sentences.snippets import snippet
from measures.presentation.verdicts.rules import bonferroni_level
from measures.presentation.verdicts.waves import MeansOverTime, means_over_time
from measures.presentation.wording import Style, count, level_text, listed, number, p_value, quoted
from measures.studies.means import wave_means
from measures.studies.waves import Waves


def answer_and_pictures(view: View, groups: Sequence[Waves]) -> Blocks:
    """Say whether the mean changed, and draw the first groups that have the same waves."""
    result = means_over_time(tuple(groups), view.level)
    yield _answer(groups, result)
    yield from common.drop_out_by_waves(view, groups)
    steps = (table for group in groups for table in group.tables)
    if any(ROUGH in mean_change(table).notes for table in steps):
        yield Text(ROUGH, "caution")
    drawn = [group for group in groups if group.names == groups[0].names][: common.MOST_DRAWN]
    means = score_pictures.means_by_wave(drawn, view.level)
    yield Row((common.for_brief(means), score_pictures.scores_by_wave(drawn)))
    text = (
        f"A range in brackets is a {level_text(view.level)} interval, widened for there being "
        f"{result.comparisons:,} comparisons between waves (Bonferroni)."
    )
    if len(drawn) < len(groups):
        text += f" The pictures show {len(drawn)} of the {len(groups)} groups."
    yield Text(text, "note")


def details(view: View, groups: Sequence[Waves]) -> Blocks:
    """Give the sentences for a paper, the figures and the Python."""
    result = means_over_time(tuple(groups), view.level)
    yield from common.how_scored(groups[0].tables[0])
    yield common.for_a_paper(_for_a_paper(view, groups, result))
    sheets = (_means_sheet(view, groups), _changes_sheet(view, result))
    yield Aside("The means and their changes, in numbers", sheets)
    yield _code(view, groups, result)


def _answer(groups: Sequence[Waves], result: MeansOverTime) -> Text:
    """Say whether the mean changed and, of the group in which it did most, how."""
    findings, several = result.leading, len(groups) > 1
    widest = max(findings, key=lambda one: (one.clear, one.mixed, one.has_interval, abs(one.value)))
    waves = f"the {len(groups[0].names)} waves"
    if not any(change.sign for change in result.changes):
        return Text(f"The mean is the same at all {waves}.", "answer", findings=findings)
    lead, sure = "", sureness(widest)
    if widest.mixed:
        sure = f"As one of {result.comparisons:,} comparisons, the evidence is borderline."
    elif not widest.clear and widest.has_interval:
        lead = f"The mean does not differ clearly across {waves}{' in any group' * several}."
    elif widest.clear and several:
        changed = listed((quoted(one.names[0]) for one in findings if one.clear), 3)
        lead = f"The mean clearly differs across {waves} in {changed}."
    whose = f"In {quoted(widest.names[0])}, the" if several else "The"
    told = [lead, f"{whose} mean {_from_and_to(widest)}.", sure]
    if widest.clear and (back := result.way_back(widest)):
        told.append(f"{_other_leg(widest, back)}.")
        findings = (*findings, back)
    return Text(" ".join(filter(None, told)), "answer", findings=findings)


def _from_and_to(change: Finding) -> str:
    before, after = figures(change.pair, change.size_and_limits)
    _, first, second = map(quoted, change.names)
    if not change.sign:
        return f"was {before} at both {first} and {second}"
    size, interval = size_in_points(change)
    way = rose_or_fell(change.value)
    return f"{way} from {before} at {first} to {after} at {second}, by {size}{interval}"


def _other_leg(told: Finding, back: Finding) -> str:
    """Word a clear change the other way, which comes just after the one ``told`` or before it."""
    before, after = figures(back.pair, told.size_and_limits)
    _, first, second = map(quoted, back.names)
    if back.names[1] == told.names[2]:
        return f"It then {rose_or_fell(back.value)} to {after} at {second}"
    return f"Before that it {rose_or_fell(back.value)}, from {before} at {first}"


def _whose(group: Waves) -> str:
    return group.group or "All subjects"


def _for_a_paper(view: View, groups: Sequence[Waves], result: MeansOverTime) -> Iterator[Text]:
    for group, change in list(zip(groups, result.leading, strict=True))[: common.MOST_DRAWN]:
        means = [
            f"{mean_and_sd(mean.value, mean.sd)} at {quoted(name)}"
            for name, mean in zip(group.names, wave_means(group), strict=True)
        ]
        whose = f"In {quoted(group.group)}" if group.group else "Among those seen at every wave"
        n = count(group.tables[0].n or 0)
        text = f"{whose} (n = {n}), the mean was {listed(means, len(means))}."
        if change.has_interval:
            _, first, second = map(quoted, change.names)
            text += (
                f" The change from {first} to {second} was {in_apa_style(change, view.level)} "
                f"(both Bonferroni-adjusted for {result.comparisons:,} comparisons)."
            )
        yield Text(text, findings=(change,))


def _limits(view: View) -> dict[str, Style | None]:
    level = level_text(view.level)
    return {f"Lower ({level})": number, f"Upper ({level})": number}


def _means_sheet(view: View, groups: Sequence[Waves]) -> Sheet:
    rows = (
        (_whose(group), name, group.tables[0].n, mean.value, mean.sd, mean.median)
        for group in groups
        for name, mean in zip(group.names, wave_means(group, view.level), strict=True)
    )
    columns: dict[str, Style | None] = {"Group": None, "Wave": None, "N": count}
    return sheet("Scores by wave", columns | common.SUMMARIES, rows)


def _changes_sheet(view: View, result: MeansOverTime) -> Sheet:
    columns: dict[str, Style | None] = {"Group": None, "From": None, "To": None}
    columns |= {"Mean change": number, **_limits(view), "p": p_value}
    rows = ((*x.names, x.value, x.low, x.high, x.p_value) for x in result.changes)
    caption = (
        "Limits and p-values allow for the number of comparisons (Bonferroni). A step’s own "
        "Overview takes it alone, and so has a narrower interval."
    )
    return sheet("Changes between waves", columns, rows, caption)


def _code(view: View, groups: Sequence[Waves], result: MeansOverTime) -> Code:
    level = f"{bonferroni_level(view.level, result.comparisons):.10g}"
    lines = ["from measures.studies.means import wave_changes"]
    lines.append("from measures.studies.waves import Waves")
    for start, end in pairwise([0, *accumulate(len(group.tables) for group in groups)]):
        changes = f"wave_changes(Waves(tuple(tables[{start}:{end}])), level={level})"
        lines += [f"for waves, change in {changes}.items():", "    print(waves, change)"]
    return snippet([x for group in groups for x in group.tables], then=lines, study=view.tables)
