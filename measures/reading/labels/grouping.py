"""Which items share a scale, judged by the answers that they were given."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from measures.reading.labels.codes import codes_apart
from measures.reading.labels.names import block_of
from measures.reading.labels.ordering import in_natural_order, natural_ranks
from measures.reading.labels.scales import LONGEST_SCALE
from measures.reading.labels.spelling import key, quoted
from measures.reading.labels.words import says_no_answer

# A scale ends at a number that this many answers give, and this share of all, with none beyond.
_HEAP, _HEAP_SHARE = 20, 0.08
_MOST_NOMINAL = 20
_FEW = 4  # answers


class Margins(NamedTuple):
    """How often an item got each answer at each occasion, by key, without “don't know” or 99."""

    first: Mapping[str, float]
    second: Mapping[str, float]

    @property
    def both(self) -> Counter[str]:
        return Counter(self.first) + Counter(self.second)


def margins_of(
    counts: Mapping[str, Sequence[float]], codes: Mapping[str, float], same: Mapping[str, str]
) -> Margins:
    """Gather each answer's ``counts`` at the two occasions, under any new name in ``same``."""
    labels = [label for label in counts if not says_no_answer(label)]
    sure, doubtful = codes_apart(labels, codes)
    same = {key(old): new for old, new in same.items()}
    sides: list[Counter[str]] = [Counter(), Counter()]
    for label in (label for label in labels if label not in sure + doubtful):
        for side, count in zip(sides, counts[label], strict=True):
            side[key(same.get(key(label), label))] += round(count)
    first, second = ({label: n for label, n in side.items() if n > 0} for side in sides)
    return Margins(first, second)


def looks_like_a_question(item: Margins) -> bool:
    """Tell whether its answers are a few categories, and not names or comments."""
    counts = item.both
    if natural_ranks(list(counts)):
        return len(counts) <= LONGEST_SCALE or len(counts) <= counts.total() / 12
    return len(counts) <= min(_MOST_NOMINAL, max(3, counts.total() / 3))


def answers_differ(item: Margins, others: Iterable[Margins]) -> str:
    """Return a doubt, if the two occasions seem to be on different scales.

    It is no sign that each has an answer which the other lacks, if those are rare, or if some
    column has them all.
    """
    first, second = item
    only_first, only_second = first.keys() - second.keys(), second.keys() - first.keys()
    if _are_numbers(item.both):
        differ = _ends_sooner(first, second) or _ends_sooner(second, first)
    elif not (only_first and only_second) or natural_ranks(list(item.both)):
        differ = False
    else:
        columns = (side.keys() for other in others for side in other)
        differ = not any(only_first <= labels and only_second <= labels for labels in columns)
        differ = differ and (_is_common(only_first, first) or _is_common(only_second, second))
    if not differ:
        return ""
    before, after = (quoted(in_natural_order(list(side)) or sorted(side), 5) for side in item)
    return f"its answers differ: {before} at first, and then {after}"


def _is_common(labels: Iterable[str], counts: Mapping[str, float]) -> bool:
    """Tell whether these labels have too many answers for another column to lack them by chance."""
    return sum(counts[label] for label in labels) > min(_FEW, sum(counts.values()) / 4)


def _ends_sooner(short: Mapping[str, float], long: Mapping[str, float]) -> bool:
    """Tell 1 to 5 from 1 to 7: many answers are at its top, and many of the other's beyond."""
    top = _top(short)
    beyond = sum(count for label, count in long.items() if int(label) > top)
    heaped = short[str(top)] >= max(8, 0.15 * sum(short.values()))
    return top >= 5 and _top(long) >= top + 2 and heaped and beyond >= 0.1 * sum(long.values())


def _are_numbers(labels: Iterable[str]) -> bool:
    return all(x.removeprefix("-").isascii() and x.removeprefix("-").isdecimal() for x in labels)


def _top(numbers: Iterable[str]) -> int:
    return max(map(int, numbers))


@dataclass
class _Group:
    """Items that are taken to share a scale, with their answers added up."""

    members: list[int] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    blocks: set[tuple[str, ...]] = field(default_factory=set)

    def absorb(self, other: "_Group") -> None:
        self.members += other.members
        self.counts += other.counts
        self.blocks |= other.blocks


def group_by_scale(margins: Sequence[Margins], columns: Sequence[str]) -> list[list[int]]:
    """List the items' positions for each scale. ``columns`` has a name for each item.

    Items whose numbers end at the same top, or that use the same words, start as one group. From
    the widest down, each group then joins a scale that it could be a part of.
    """
    groups: dict[object, _Group] = {}
    for k, (item, column) in enumerate(zip(margins, columns, strict=True)):
        counts = item.both
        top_or_words = _top(counts) if counts and _are_numbers(counts) else frozenset(counts)
        blocks = {block_of(column)} - {()}
        groups.setdefault(top_or_words, _Group()).absorb(_Group([k], counts, blocks))
    scales: list[_Group] = []
    for group in sorted(groups.values(), key=_width, reverse=True):
        homes = [scale for scale in scales if _could_be_part(group, scale)]
        if homes:
            in_its_block = [scale for scale in homes if scale.blocks & group.blocks]
            min(in_its_block or homes, key=_width).absorb(group)
        else:
            scales.append(group)
    return sorted(sorted(scale.members) for scale in scales)


def _width(group: _Group) -> int:
    """Return the top of a scale of numbers, or else its number of categories."""
    return _top(group.counts) if group.counts and _are_numbers(group.counts) else len(group.counts)


def _could_be_part(group: _Group, scale: _Group) -> bool:
    """Tell whether a group's answers could be some of those of this scale."""
    own, known = group.counts.keys(), scale.counts.keys()
    if not own or _are_numbers(own) != _are_numbers(known):
        return False
    if _are_numbers(own):
        return not _has_its_own_top(group, scale)
    if natural_ranks([*(own | known)]):  # but yes and no are not short of a “maybe”
        return len(own) != 2 or len(known) != 3 or bool(group.blocks & scale.blocks)
    return len(own & known) > len(own) / 2 and not _is_common(own - known, group.counts)


def _has_its_own_top(group: _Group, scale: _Group) -> bool:
    """Tell whether its numbers stop too abruptly for a hard item on the longer scale."""
    top, counts = _top(group.counts), group.counts
    in_one_block = bool(group.blocks & scale.blocks)
    if counts.keys() <= {"0", "1"}:  # no and yes, unless its block has a scale from 0
        return "0" not in scale.counts or not in_one_block
    heaped = counts[str(top)] >= max(_HEAP, _HEAP_SHARE * counts.total())
    if not heaped or (in_one_block and top < 5):
        return False
    many_stop_there = len(group.members) > 1 and len(group.members) >= len(scale.members) / 2
    if many_stop_there and len(counts) > 2:
        return True
    return len(counts) > 3 and _top(scale.counts) - top > 1
