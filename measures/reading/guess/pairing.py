"""Which two columns are one question: by their names in one file, or across two files."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from measures.errors import TableError
from measures.reading.formats.columns import Records
from measures.reading.labels.names import (
    block_of,
    gist,
    in_time_order,
    is_by_an_observer,
    keys_of,
    names_an_occasion,
    texts_differ,
    without,
    words_in_name,
)
from measures.reading.labels.spelling import key, quoted
from measures.reading.plan import Item

Words = tuple[str, ...]
_LONGEST_MARK = 3  # words, as in “6 month followup”


class Marked(NamedTuple):
    """A column whose name is a ``rest`` with a ``mark`` for its occasion, both as written."""

    column: str
    mark: str
    rest: str


Family = dict[Words, Marked]
"""The columns whose names differ only in their marks, by the words of the mark."""


def find_families(
    records: Records, names: Sequence[str], marks: Sequence[str] = ()
) -> list[Family]:
    """Find the sets of columns that differ only in a mark for the occasion, in the file's order.

    ``marks`` are the user's; otherwise any word for an occasion is one.
    """
    given = set(map(keys_of, marks))
    is_mark = given.__contains__ if given else cache(names_an_occasion)
    codes = records.short_codes
    ways = [{name: name for name in names}]
    if codes:
        ways.append({name: codes.get(name, name) for name in names})
    each = (_families(written, is_mark, glued) for written in ways for glued in (False, True))
    return max(each, key=len)


def _families(
    written: Mapping[str, str], is_mark: Callable[[Words], bool], glued: bool
) -> list[Family]:
    """Try every stretch of a name that could be a mark, and use each column once.

    “Q1_T1” could be the first day, “1_T”, of “Q…1”. So the marks that recur in most families win.
    """
    candidates = _possible_families(written, is_mark, glued)
    recurring = Counter(frozenset(family) for family in candidates)

    def unlikeliness(family: Family) -> tuple[int, ...]:
        numbers_lead = any(mark and mark[0].isdecimal() for mark in family)
        return -recurring[frozenset(family)], numbers_lead, sum(map(len, family))

    families, taken = [], set[str]()
    for family in sorted((x for x in candidates if len(x) > 1), key=unlikeliness):
        columns = {marked.column for marked in family.values()}
        if len(columns) == len(family) and taken.isdisjoint(columns):
            families.append(family)
            taken |= columns
    places = {column: k for k, column in enumerate(written)}
    return sorted(families, key=lambda family: min(places[x.column] for x in family.values()))


def _possible_families(
    written: Mapping[str, str], is_mark: Callable[[Words], bool], glued: bool
) -> list[Family]:
    """Gather the columns by the words before and after each stretch that could be a mark."""
    by_rest: dict[tuple[Words, Words], Family] = defaultdict(dict)
    unmarked = {}
    for column, name in written.items():
        words = words_in_name(name, glued)
        keys = tuple(word.key for word in words)
        unmarked[keys] = Marked(column, "", name)
        for i, j in _stretches(len(keys)):
            if is_mark(keys[i:j]):
                start, stop = words[i].start, words[j - 1].stop
                marked = Marked(column, name[start:stop], without(name, start, stop))
                # A mark may lead one name and close the other, as in “pre_plan” and “plan_post”.
                at_an_end = i == 0 or j == len(keys)
                rest = ((*keys[:i], *keys[j:]), ()) if at_an_end else (keys[:i], keys[j:])
                by_rest[rest].setdefault(keys[i:j], marked)
    for (before, after), family in by_rest.items():
        # “plan_post” alone may have its other half in a plain “plan”.
        if len(family) == 1 and (bare := unmarked.get((*before, *after))):
            family[()] = bare
    return list(by_rest.values())


def _stretches(length: int) -> Iterator[tuple[int, int]]:
    """Yield the start and stop of each run of words that could be a mark, leaving at least one."""
    for size in range(1, min(_LONGEST_MARK, length - 1) + 1):
        for start in reversed(range(length - size + 1)):
            yield start, start + size


def occasions_of(families: Sequence[Family]) -> list[str]:
    """List the marks of most families and of those that overlap them, from early to late."""
    if not families:
        return []
    ((usual, _),) = Counter(map(frozenset, families)).most_common(1)
    marks = {
        words: marked.mark
        for family in families
        if not usual.isdisjoint(family)
        for words, marked in family.items()
    }
    return _in_order(list(marks.values()))


def _in_order(marks: list[str]) -> list[str]:
    """Sort marks. No mark lies between “pre” and “post”, and raters go by their numbers."""
    if all(is_by_an_observer(mark) and len(keys_of(mark)) > 1 for mark in marks):
        return sorted(marks, key=lambda mark: (len(keys_of(mark)[-1]), keys_of(mark)))
    named = {f"answer {mark}": mark for mark in marks}
    return [named[name] for name in in_time_order(list(named)) or named]


def in_one_file(records: Records, families: Sequence[Family], marks: Sequence[str]) -> list[Item]:
    """Make items of the families with these two marks and, with a doubt, with two of their own."""
    wanted, pairings = list(map(keys_of, marks)), []
    blocks = [Counter(_blocks_marked(records, mark)) for mark in marks]
    for family in families:
        doubt = ""
        if all(mark in family for mark in wanted):
            first, second = (family[mark] for mark in wanted)
        elif len(family) == 2 and not any(mark in family for mark in wanted):
            by_mark = {marked.mark: marked for marked in family.values()}
            first, second = (by_mark[mark] for mark in _in_order(list(by_mark)))
            doubt = f"its names are not marked {quoted(marks)}, as the others are"
        else:
            continue
        text, other = (records.question(x.column) for x in (first, second))
        doubt = doubt or texts_differ(text, other, (first.mark, second.mark))
        if len(blocks) == 2 and not (text and other):
            doubt = doubt or _renumbered(block_of(first.rest), blocks, marks)
        if text == first.column:  # the question is its name, and so holds the mark
            text = first.rest if first.mark and first.mark in text else text
        elif text and other:
            text = _shared_name(text, other)
        pairings.append(Item(text or first.rest, (first.column, second.column), text, doubt))
    return pairings


def _blocks_marked(records: Records, mark: str) -> Iterator[Words]:
    """Yield the block of each column whose name has this mark, whether or not it has a partner."""
    wanted = keys_of(mark)
    for name in records.names if wanted else ():
        words = words_in_name(name)
        for i, j in _stretches(len(words)):
            if tuple(word.key for word in words[i:j]) == wanted:
                yield block_of(without(name, words[i].start, words[j - 1].stop))
                break


def across_files(
    files: Sequence[Records], names: Sequence[Sequence[str]], titles: Sequence[str]
) -> list[Item]:
    """List the items that two files share. Each argument has one entry a file."""
    codes = [records.short_codes for records in files]
    partners = _partners(files, names, codes)
    blocks = [Counter(block_of(codes[k].get(x, x)) for x in files[k].names) for k in (0, 1)]
    pairings = []
    for name in (name for name in names[0] if name in partners):
        pair = (name, partners[name])
        text, other = map(Records.question, files, pair)
        doubt = texts_differ(text, other)
        if not (text and other):
            doubt = _renumbered(block_of(codes[0].get(name, name)), blocks, titles)
        pairings.append(Item(_shared_name(text or name, other or pair[1]), pair, text, doubt))
    return pairings


def _partners(
    files: Sequence[Records], names: Sequence[Sequence[str]], codes: Sequence[Mapping[str, str]]
) -> dict[str, str]:
    """Find, for columns of the first file, the same question's column in the second.

    They are paired by the question's text first, and only then by name or code, so a block that
    was renumbered between the forms still finds its own partner.
    """
    texts = [{name: files[k].question(name) for name in names[k]} for k in (0, 1)]
    short = [{name: codes[k].get(name, name) for name in names[k]} for k in (0, 1)]
    partners: dict[str, str] = {}
    for written, simplified in ((texts, key), (texts, gist), (short, key), (short, gist)):
        taken = (partners.keys(), set(partners.values()))
        first, second = (
            _unique({name: simplified(x) for name, x in written[k].items() if name not in taken[k]})
            for k in (0, 1)
        )
        partners |= {name: second[same] for same, name in first.items() if same in second}
    return partners


def _unique(identities: Mapping[str, object]) -> dict[object, str]:
    """List each column by its identity, unless that is blank or another column has it too."""
    times = Counter(identities.values())
    return {own: name for name, own in identities.items() if own and times[own] == 1}


def _shared_name(first: str, second: str) -> str:
    """Name an item with these two texts: by the first, without its mark if they differ."""
    if key(first) == key(second):
        return first
    families = _families({"first": first, "second": second}, names_an_occasion, glued=False)
    return next((marked.rest for family in families for marked in family.values()), first)


def _renumbered(block: Words, blocks: Sequence[Counter[Words]], titles: Sequence[str]) -> str:
    """Doubt a block of codes that changed its size, if another block has its old one."""
    before, after = blocks
    if not block or not after[block] or before[block] == after[block]:
        return ""
    moved = (x for x in after if x and x != block and after[x] != before[x])
    if all(after[other] != before[block] for other in moved):
        return ""
    return (
        f"the block may have been renumbered: it has {before[block]} columns at "
        f"{quoted(titles[:1])} but {after[block]} at {quoted(titles[1:])}"
    )


def no_such_marks(marks: Sequence[str]) -> TableError:
    return TableError(
        f"No two columns have names that differ only in {quoted(marks)}. With items, the rows "
        "and the columns are the marks of the two occasions, such as “pre” and “post”."
    )
