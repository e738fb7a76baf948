"""What a questionnaire's page says of its sums: the broadest in figures, and the others by name."""

from collections.abc import Iterator, Sequence

from measures.inference.mean_change import mean_change
from measures.presentation.blocks import Text
from measures.presentation.finding import Case, Finding, Kind
from measures.presentation.sentences.items import gap_clause, size_of
from measures.presentation.sentences.scores import means_and_change
from measures.presentation.sentences.verdict import BORDERLINE
from measures.presentation.verdicts.items import ItemGaps
from measures.presentation.verdicts.sums import SumChange
from measures.presentation.wording import listed, lower_first, quoted
from measures.presentation.wording.amounts import told_apart
from measures.presentation.wording.items import named, some_named
from measures.presentation.wording.vocabulary import Words, capitalised
from measures.table import Table
from measures.table.values import is_score, may_be_score

_MOST_GROUPS = 3  # whose means fit in a sentence


def _means(table: Table) -> list[str]:
    change = mean_change(table)
    return told_apart([change.before, change.after], 1)


def _how_sure(finding: Finding) -> str:
    """Give what must follow a figure that is not clear, with a space before it."""
    if not finding.tested:
        return " There is no telling whether that is chance."
    if finding.mixed and finding.case is not Case.ONE_OF_MANY:
        return f" {capitalised(BORDERLINE)}."
    if finding.clear or finding.mixed or not finding.sign:
        return ""
    return f" That could be chance{'; below 0 is the other way' if finding.low < 0 else ''}."


def _only_alone(findings: Sequence[Finding], tests: int) -> Iterator[Text]:
    """Say why an interval that leaves out 0 is not called clear."""
    if mixed := [finding for finding in findings if finding.case is Case.ONE_OF_MANY]:
        yield Text(
            f"Taken alone, the result for {some_named(x.names[0] for x in mixed)} would be clear. "
            f"Among {tests} tests of sums, {BORDERLINE}.",
            findings=tuple(mixed),
        )


def which_changed(rows: Sequence[SumChange]) -> Iterator[Text]:
    """Tell the first sum's change, and name the others that clearly changed."""
    (table, change), *others = rows
    if change is None:
        why = "its values have no order" if table.counts.any() else "nobody is in it"
        said = f"{named(table.name)} has no change to tell: {why}."
    elif change.kind is Kind.MEAN_CHANGE:
        moved = lower_first(means_and_change(table, change))
        said = f"On {named(table.name)}, {moved}.{_how_sure(change)}"
    else:
        size, interval = size_of(change)
        moved = f"a net {size} {Words(table).moved(change.sign < 0)}{interval}"
        said = f"On {named(table.name)}, {moved}.{_how_sure(change)}"
    findings = [row.change for row in rows if row.change]
    yield Text(said, "answer", findings=tuple(findings))
    clear = [row.change for row in others if row.change and row.change.clear]
    ways = [
        f"{some_named(names)} clearly {way}"
        for sign, way in ((1, "rose"), (-1, "fell"))
        if (names := [finding.names[0] for finding in clear if finding.sign == sign])
    ]
    if ways:
        yield Text(f"{'; '.join(ways)}.", findings=tuple(clear))
    yield from _only_alone(findings, len(findings))


def by_raters(table: Table) -> Text:
    """Describe a sum of two raters' marks. Its own pages judge their agreement."""
    if not (may_be_score(table) and table.counts.any()):
        return Text(f"Open {named(table.name)} to see how far the raters agree on it.", "answer")
    (first, second), (one, other) = map(quoted, Words(table).titles), _means(table)
    said = f"On {named(table.name)}, the mean is {one} from {first} and {other} from {second}."
    return Text(said, "answer")


def which_differed(rows: Sequence[ItemGaps], control: str) -> Iterator[Text]:
    """Tell the arms' difference on the first sum or, if there is none, each group's means."""
    first, *others = rows
    findings = [gap.lead for row in rows for gap in row.gaps]
    # An arm that shares no start with the control has no difference at all.
    if gaps := [gap.lead for gap in first.gaps if gap.lead.has_interval or gap.lead.sign]:
        most = max(gaps, key=lambda gap: (gap.clear, gap.has_interval, abs(gap.value)))
        alike = "among those who started alike, " if most.kind is Kind.ADJUSTED_GAP else ""
        said = f"On {named(first.name)}, {alike}{gap_clause(first, most, control)}."
        yield Text(said + _how_sure(most), "answer", findings=tuple(findings))
    else:
        yield Text(_each_group(first), "answer", findings=tuple(findings))
    if clear := [gap.lead for row in others for gap in row.gaps if gap.lead.clear]:
        names = some_named(finding.names[0] for finding in clear)
        yield Text(f"The groups clearly ended differently on {names}.", findings=tuple(clear))
    yield from _only_alone(findings, len(findings))


def _each_group(row: ItemGaps) -> str:
    scores = {group: x for group, x in row.tables.items() if is_score(x) and x.counts.any()}
    if not 0 < len(scores) <= _MOST_GROUPS:
        return f"The groups are compared on {named(row.name)} on its own pages."
    went = (f"from {' to '.join(_means(x))} in {named(group)}" for group, x in scores.items())
    return (
        f"On {named(row.name)}, the mean went {listed(went)}. Its own pages say whether the "
        "groups differ by more than chance."
    )
