"""The effects that a trial's journal prints. One may lead the page, and the others are folded."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from measures.presentation.blocks import Aside, Block, Blocks, Sheet, Text, notes, sheet
from measures.presentation.charts import BLUE, plots
from measures.presentation.finding import Evidence, Finding
from measures.presentation.results.study import Allocation, allocation_of, control_of
from measures.presentation.results.view import View
from measures.presentation.sections.compare.common import MOST_TOLD, for_a_paper
from measures.presentation.sections.compare.shift_table import shift_table
from measures.presentation.sentences import effects as sentences
from measures.presentation.sentences.headlines import how_sure
from measures.presentation.verdicts.effects import ODDS, WIN, Arm, arms, counts_down
from measures.presentation.verdicts.groups import compared
from measures.presentation.wording import Style, level_text, number, p_value, quoted
from measures.presentation.wording.vocabulary import Words, capitalised
from measures.studies.arms import odds_ratios_by_cut
from measures.table import Table


@dataclass(frozen=True)
class Trial:
    """The arms of a trial for which ``have_effects`` holds, under one view."""

    view: View
    tables: tuple[Table, ...]

    @cached_property
    def arms(self) -> tuple[Arm, ...]:
        return arms(self.tables, self.view.level)

    @property
    def words(self) -> Words:
        return Words(control_of(self.tables))

    @property
    def adjusted(self) -> bool:
        return allocation_of(self.tables) is Allocation.RANDOM

    @property
    def wanted(self) -> str:
        """Give the effect that the user chose. A questionnaire's verdict is on the difference."""
        return (
            self.view.effect if self.view.effect in (ODDS, WIN) and not self.view.among.gap else ""
        )

    @property
    def lead(self) -> str:
        """Give the chosen effect if every arm has an interval for it, and else nothing."""
        if not self.wanted or any(math.isnan(arm.estimate(self.wanted).low) for arm in self.arms):
            return ""
        return self.wanted

    def finding(self, arm: Arm) -> Finding:
        return arm.finding(self.lead, counts_down(self.words.table))


def _clearest_first(trial: Trial) -> list[Arm]:
    def urgency(arm: Arm) -> tuple[bool, float]:
        return trial.finding(arm).clear, round(abs(trial.finding(arm).value), 12)

    return sorted(trial.arms, key=urgency, reverse=True)


def _told(trial: Trial, arm: Arm) -> str:
    said = sentences.in_plain_words(trial.words, arm, trial.lead, trial.adjusted)
    return f"{said} {how_sure(trial.finding(arm))}"


def answer(trial: Trial, when: str) -> Text:
    """Answer by the effect that leads."""
    arm = _clearest_first(trial)[0]
    findings, text = [trial.finding(arm)], _told(trial, arm)
    ends = compared(trial.tables, trial.view.level).ends
    if ends.clear and not findings[0].clear:  # as when a treatment helps some and harms others
        text = f"They differ, though not clearly in one direction. {text}"
        findings.append(ends)
    elif trial.adjusted and not findings[0].clear:
        text = f"Not clearly. {text}"
    if not trial.adjusted:
        text = f"With no baseline, the groups are compared where they ended. {text}"
    elif when:
        text = f"{when}: {text}"
    return Text(text, "answer", findings=tuple(findings), id="groups")


def cautions(trial: Trial) -> Blocks:
    """Say what is wrong with the effect that the user chose, or why it cannot lead."""
    if not trial.wanted:
        return
    instead = "" if trial.lead else " The difference in categories is given instead."
    yield from (Text(note + instead, "caution") for note in _own_notes(trial, [trial.wanted]))


def _own_notes(trial: Trial, effects: Sequence[str]) -> list[str]:
    told = {note for table in trial.tables for note in table.notes}
    own = (
        f"{arm.names[0]}: {note}" if len(trial.arms) > 1 else note
        for arm in trial.arms
        for effect in effects
        for note in arm.estimate(effect).notes
        if note not in told
    )
    return list(dict.fromkeys(own))


def other_arms(trial: Trial) -> Blocks:
    """Tell the leading effect of the arms that the answer has not, and draw them all."""
    for arm in _clearest_first(trial)[1:MOST_TOLD]:
        yield Text(_told(trial, arm), findings=(trial.finding(arm),))
    if len(trial.arms) == 1:
        return
    own, control = [arm.estimate(trial.lead) for arm in trial.arms], trial.words.table.name
    yield plots.forest(
        f"Each group against {control}",
        [arm.names[0] for arm in trial.arms],
        [
            plots.Series(
                f"Against {control}", BLUE, *np.array([(x.value, x.low, x.high) for x in own]).T
            )
        ],
        x_title=capitalised(sentences.title_of(trial.lead, trial.words, trial.adjusted)),
        reference=1.0 if trial.lead == ODDS else 0.5,
    )


def interval_note(trial: Trial) -> Text:
    nothing = "1" if trial.lead == ODDS else "50%"
    text = (
        f"A range in brackets is a {level_text(trial.view.level)} interval; {nothing} is no effect."
    )
    if len(trial.arms) > 1:
        text += f" Each is widened for there being {len(trial.arms)} comparisons (Bonferroni)."
    return Text(text, "note")


def folded(trial: Trial, differences: Sequence[Text]) -> Blocks:
    """Give every effect for a paper and in numbers, and the shift table.

    ``differences`` are the sentences for a paper on the difference in categories.
    """
    setting = (trial.adjusted, trial.view.level, len(trial.arms))
    said = [
        Text(
            sentences.for_a_paper(trial.words, arm, effect, *setting),
            findings=(_as_stated(trial, arm, effect),),
        )
        for effect in sorted((ODDS, WIN), key=lambda effect: effect != trial.lead)
        for arm in trial.arms[:MOST_TOLD]
        if not math.isnan(arm.estimate(effect).low)
    ]
    if texts := [*said, *differences] if trial.lead else [*differences, *said]:
        yield for_a_paper(texts)
    others = [effect for effect in (ODDS, WIN) if effect != trial.wanted]
    blocks: list[Block] = [_in_numbers(trial), *notes(_own_notes(trial, others))]
    if trial.words.table.size > 2:
        blocks.append(_by_cut(trial))
    title = "The shift table, the odds ratio and the win probability"
    yield Aside(title, (shift_table(trial.tables), *blocks))


def _as_stated(trial: Trial, arm: Arm, effect: str) -> Finding:
    """Give an effect's finding. One that does not lead is a figure, and no second verdict."""
    finding = arm.finding(effect, counts_down(trial.words.table))
    return finding if effect == trial.lead else replace(finding, evidence=Evidence.DESCRIBED)


def _in_numbers(trial: Trial) -> Sheet:
    level, words = level_text(trial.view.level), trial.words
    columns: dict[str, Style | None] = {"Group": None, "Effect": None, "Estimate": number}
    columns |= {f"Lower ({level})": number, f"Upper ({level})": number, "p": p_value}
    rows = []
    for arm, effect in product(trial.arms, (ODDS, WIN)):
        own, title = arm.estimate(effect), sentences.title_of(effect, words, trial.adjusted)
        rows.append((arm.names[0], capitalised(title), own.value, own.low, own.high, own.p_value))
    caption = f"Of ending {sentences.ending(words)}. The win probability ignores the start."
    if len(trial.arms) > 1:
        caption += f" Limits and p allow for {len(trial.arms)} comparisons (Bonferroni)."
    return sheet(f"Effects against {words.table.name}", columns, rows, caption)


def _by_cut(trial: Trial) -> Sheet:
    control, down = trial.words.table, counts_down(trial.words.table)
    others = [table for table in trial.tables if table is not control]
    pairs = ((control, x) if down else (x, control) for x in others)
    ratios = [odds_ratios_by_cut(a, b, adjusted=trial.adjusted) for a, b in pairs]
    labels = [quoted(label) for label in control.labels]
    sides = (labels[:cut] if down else labels[cut:] for cut in range(1, control.size))
    reached = (" to ".join(dict.fromkeys((side[0], side[-1]))) for side in sides)
    return sheet(
        "The odds ratio at each cut",
        [("Ending in", None), *((table.name, number) for table in others)],
        zip(reached, *ratios, strict=True),
        "A common odds ratio takes these to be equal, but for chance."
        + " Each is Mantel and Haenszel’s, within the starts." * trial.adjusted,
    )


def code_lines(trial: Trial, listed: str, level: str) -> list[str]:
    """Give the lines for the body of a loop in which ``table`` is each of the ``listed`` arms."""
    control = f"{listed}[{trial.tables.index(trial.words.table)}]"
    pair = f"{control}, table" if counts_down(trial.words.table) else f"table, {control}"
    return [
        f"    print(measures.common_odds_ratio({pair}, {level}, adjusted={trial.adjusted}))",
        f"    print(measures.win_probability({pair}, {level}))",
    ]
