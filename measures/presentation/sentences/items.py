"""What a questionnaire's page says: one sentence, and the few things to know beside it."""

import math
from collections.abc import Iterator, Sequence

from measures.presentation.blocks import Text
from measures.presentation.finding import Finding, Kind
from measures.presentation.results.questionnaire import Form, form_of, item_of
from measures.presentation.sentences.scores import means_and_change, unit_of
from measures.presentation.sentences.verdict import among_questions
from measures.presentation.verdicts.items import ItemGaps, ItemMoves, disagreements, little_room
from measures.presentation.wording import listed, lower_first, quoted
from measures.presentation.wording.amounts import between, in_every, told_apart, two_shares
from measures.presentation.wording.items import ItemWords, is_turned, named, some_named
from measures.presentation.wording.vocabulary import Words, share
from measures.studies.items import is_sum
from measures.table import Table


def _answer(text: str, findings: Sequence[Finding]) -> Text:
    return Text(text, "answer", findings=tuple(findings))


def size_of(finding: Finding, in_people: bool = True, unit: str = "") -> tuple[str, str]:
    """Give its size without a sign, and its interval on that side of 0. A score has a ``unit``."""
    values = [abs(finding.value)]
    if finding.has_interval:
        values += finding.limits_of_size
    if unit:
        value, *ends = told_apart(values, 1)
    elif in_people:
        (value, *ends), unit = in_every(values)
    else:
        value, *ends = told_apart(values, 1)
        unit = "of a category" if abs(finding.value) < 0.95 else "categories"  # 0.95 prints as 1.0
    interval = f" {between(*ends)}" if ends else ""
    return f"{value} {unit}", interval


def _widest(findings: Sequence[Finding]) -> Finding:
    return max(findings, key=lambda finding: abs(finding.value))


def _clearest(findings: Sequence[Finding]) -> Finding:
    """Pick the one that lies furthest from 0 for its interval, as sizes in two units cannot be."""

    def clearance(finding: Finding) -> float:
        width = finding.high - finding.low
        return abs(finding.value) / width if width > 0 else 0.0

    return max(findings, key=clearance)


def _share_right_moved(table: Table) -> str:
    """Word a keyed question, as in “the share right rose from 30% to 67%: 27 learnt it and …”."""
    words = Words(table)
    unlearnt, _, learnt = words.moves
    before, after = two_shares(table.proportions[1].sum(), table.proportions[:, 1].sum())
    return (
        f"the share who gave the right answer, {named(item_of(table).key)}, "
        f"{'fell' if learnt < unlearnt else 'rose'} from {before} to {after}: "
        f"{words.amount(learnt)} learnt it and {words.amount(unlearnt)} unlearnt it"
    )


def _what_happened(table: Table, change: Finding, words: ItemWords) -> str:
    """Word one question's change as a clause, in the terms of its form."""
    match form_of(table):
        case Form.KEYED:
            return _share_right_moved(table)
        case Form.SCORE:
            return lower_first(means_and_change(table, change))
        case _:
            size, interval = size_of(change)
            return f"a net {size} {words.moved(change.sign < 0)}{interval}"


def _ways(rows: Sequence[ItemMoves], words: ItemWords) -> dict[bool, str]:
    """Give the verbs for moving up (False) and down (True) that suit all these questions."""
    forms = {row.form for row in rows}
    if forms == {Form.KEYED}:
        return {False: "improved", True: "worsened"}
    if forms == {Form.SCORE}:
        return {False: "rose", True: "fell"}
    if Form.SCORE in forms:  # whose up is that of its numbers, whatever the user's words
        return {False: "moved up", True: "moved down"}
    return {down: words.moved(down) for down in (False, True)}


def which_moved(rows: Sequence[ItemMoves], words: ItemWords) -> Text:
    nets = [row.change for row in rows if row.change]
    if not nets:
        return _answer("None of these questions has answers with an order to move along.", ())
    standing, of_all = [net for net in nets if net.stands], f"the {len(nets)} questions"
    if not standing:
        return _answer(
            f"None of {of_all} clearly moved, allowing for their number, though that does not show "
            "that nothing changed.",
            nets,
        )
    in_points = any(net.kind is Kind.MEAN_CHANGE for net in standing)
    most = _clearest(standing) if in_points else _widest(standing)
    happened = _what_happened(next(x.table for x in rows if x.change is most), most, words)
    if len(standing) == 1:
        return _answer(f"Of {of_all}, only {named(most.names[0])} clearly moved: {happened}.", nets)
    clearly, verbs = "clearly " if all(x.tested for x in standing) else "", _ways(rows, words)
    numbers = {down: sum((net.sign < 0) == down for net in standing) for down in (False, True)}
    ways = (f"{number} {clearly}{verbs[down]}" for down, number in numbers.items() if number)
    opening = f"Of {of_all}, {listed(ways)}"
    if len(standing) == len(nets) and not all(numbers.values()):
        every = "Both" if len(nets) == 2 else f"All {len(nets)}"
        opening = f"{every} questions {clearly}{verbs[most.sign < 0]}"
    which = "the largest"
    if in_points:  # sizes in two units cannot be ranked
        which = "the clearest" if all(net.has_interval for net in standing) else "one"
    return _answer(
        f"{opening}; {which} change was on {named(most.names[0])}, where {happened}.", nets
    )


def about_moves(rows: Sequence[ItemMoves]) -> Iterator[Text]:
    yield from _only_alone([row.change for row in rows if row.change], "moved", len(rows))
    found = little_room(rows)
    for way in (1, -1):
        if crowded := [finding for finding in found if finding.sign == way]:
            yield _little_room(crowded, "up" if way > 0 else "down")
    if lacking := [row.table.name for row in rows if row.change is None]:
        have = "has" if len(lacking) == 1 else "have"
        yield Text(
            f"{some_named(lacking)} {have} no net change, for want of answers with an order. Open "
            "a question to see its shares, or to give its answers an order.",
            "caution",
        )


def _only_alone(findings: Sequence[Finding], what: str, questions: int) -> Iterator[Text]:
    """Their intervals leave out 0, so the page must say why it does not call them clear."""
    if mixed := [finding for finding in findings if finding.mixed]:
        names = [finding.names[0] for finding in mixed]
        others = any(finding.clear for finding in findings)
        yield Text(
            f"Taken alone, {some_named(names)} would {'also ' if others else ''}seem to have "
            f"{what}. {among_questions(questions)}",
            findings=tuple(mixed),
        )


def _little_room(found: Sequence[Finding], way: str) -> Text:
    end = found[0].names[1]
    why = f"{share(abs(found[0].value))} began at {quoted(end)}"
    if len(found) > 1:
        why = f"most began at the {'top' if way == 'up' else 'bottom'} of the scale"
    if len(found) > 1 and {finding.names[1] for finding in found} == {"Right"}:
        why = "most had them right the first time"
    names = some_named(finding.names[0] for finding in found)
    return Text(f"{names} had little room to move {way}: {why}.", findings=tuple(found))


def about_splits(found: Sequence[Finding]) -> Iterator[Text]:
    for way, what in ((1, "split: they moved out towards both ends"), (-1, "drew together")):
        if own := [finding for finding in found if finding.sign == way]:
            names = some_named(finding.names[0] for finding in own)
            text = f"On {names} the answers {what}, which a net change does not show."
            yield Text(text, findings=tuple(own))


def where_raters_agree(rows: Sequence[ItemMoves]) -> Text:
    kappas = [x.agreement for x in rows if x.agreement and not math.isnan(x.agreement.value)]
    if not kappas:
        return _answer("On no item did the ratings vary enough to measure agreement.", ())
    best, worst = kappas[0], kappas[-1]
    high, low = told_apart([best.value, worst.value], 2)
    if high == low:
        return _answer(f"On every item, the raters’ agreement (kappa) is {high}.", kappas)
    return _answer(
        f"Of the {len(kappas)} items, the raters agreed most on {named(best.names[0])} (kappa "
        f"{high}) and least on {named(worst.names[0])} ({low}), where 1 is perfect and 0 is "
        "chance.",
        kappas,
    )


def about_raters(rows: Sequence[ItemMoves], words: ItemWords) -> Iterator[Text]:
    for down in (False, True):
        nets = [x.net for x in rows if x.net and x.net.clear and (x.net.sign < 0) == down]
        if nets:
            names = some_named(net.names[0] for net in nets)
            first, second = map(quoted, words.titles)
            text = (
                f"{second} clearly rated {'lower' if down else 'higher'} than {first} on {names}."
            )
            yield Text(text, findings=tuple(nets))


def which_differed(rows: Sequence[ItemGaps], control: str) -> Text:
    leads = [gap.lead for row in rows for gap in row.gaps]
    compared = len([row for row in rows if row.gaps])
    if not leads:
        return _answer("The groups share no question whose answers have an order.", ())
    clear = [lead for lead in leads if lead.clear]
    what = "changed" if leads[0].kind in (Kind.NET_GAP, Kind.CHANGE_GAP) else "ended"
    alike = "Among those who started alike, the" if leads[0].kind is Kind.ADJUSTED_GAP else "The"
    if not clear:
        return _answer(
            f"{alike} groups did not clearly differ in how they {what} on any of the {compared} "
            "questions, allowing for their number.",
            leads,
        )
    in_points = any(row.in_points and gap.lead.clear for row in rows for gap in row.gaps)
    most = _clearest(clear) if in_points else _widest(clear)
    row = next(row for row in rows if any(gap.lead is most for gap in row.gaps))
    number = len({lead.names[0] for lead in clear})
    which = "one question,"
    if number > 1:
        which = f"{number} of the {compared} questions, most {'clearly ' if in_points else ''}on"
    return _answer(
        f"{alike} groups clearly {what} differently on {which} {named(most.names[0])}: "
        f"{gap_clause(row, most, control)}.",
        leads,
    )


def gap_clause(row: ItemGaps, gap: Finding, control: str) -> str:
    """Word one of the row's gaps, as in ““A” ended 0.4 of a category higher than “B””."""
    unit = unit_of(row.tables[control]) if row.in_points else ""
    size, interval = size_of(gap, row.in_people(gap), unit)
    group, way = named(gap.names[1]), "lower" if gap.sign < 0 else "higher"
    if gap.kind in (Kind.NET_GAP, Kind.CHANGE_GAP):
        change = "mean change" if row.in_points else "net change"
        return f"the {change} was {size} {way} in {group} than in {named(control)}{interval}"
    if row.in_people(gap):
        answer = named(row.tables[control].labels[0 if gap.sign < 0 else -1])
        return f"{size} more ended in {answer} in {group} than in {named(control)}{interval}"
    return f"{group} ended {size} {way} than {named(control)}{interval}"


def about_differences(rows: Sequence[ItemGaps]) -> Iterator[Text]:
    if torn := disagreements(rows):
        net = "net " if all(gap.lead.kind is Kind.NET_GAP for gap in torn) else ""
        yield Text(
            f"On {some_named(gap.lead.names[0] for gap in torn)} it matters how the groups are "
            f"compared: their {net}changes tell one story, and those who started alike another. "
            "Open the question, and see Compare.",
            "caution",
            findings=tuple(x for gap in torn for x in (gap.lead, gap.second) if x),
        )
    yield from _only_alone([gap.lead for row in rows for gap in row.gaps], "differed", len(rows))
    if lacking := [row.name for row in rows if not row.gaps]:
        yield Text(
            f"The groups cannot be compared on {some_named(lacking)}, for want of answers in the "
            "control group, or of an order that all groups share.",
            "caution",
        )


def about_scales(tables: Sequence[Table]) -> Iterator[Text]:
    """Say which way is up. Scores, and a test with nothing else in it, need no telling."""
    scaled = [table for table in tables if not is_sum(table) and form_of(table) is not Form.SCORE]
    words, said = ItemWords(scaled), []
    if words.ends and any(form_of(table) is Form.RATED for table in scaled):
        said.append(f"Up, or higher, is {words.up_is}.")
    names = [item_of(table).name for table in tables if is_turned(table)]
    if names:
        said.append(f"Turned round, as worded in reverse: {some_named(names, 6)}.")
    if said:
        yield Text(" ".join(said), "note")
