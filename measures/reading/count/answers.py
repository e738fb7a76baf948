"""The values that were given as answers: which mean no answer, and which are categories."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.reading.formats.columns import Codes, Column
from measures.reading.labels.codes import Apart, apart_from_scores, codes_apart, spelt_twice
from measures.reading.labels.ordering import natural_ranks
from measures.reading.labels.spelling import counted, key, matcher, quoted, shown
from measures.reading.labels.words import MISSING, says_no_answer
from measures.reading.limits import MAX_GROUPS, check_categories
from measures.reading.plan import Scale
from measures.reading.questions import Assumption, Choice, Question
from measures.reading.relations import may_be_ids
from measures.result import Floats
from measures.table import MAX_CATEGORIES
from measures.table.values import numbers_in

_ROWS_FOR_SPELLING = 100_000  # enough to tell which spelling is commonest
_FEW = 4  # answers


@dataclass(frozen=True)
class Answers:
    """Each value with its count at each of the ``waves``, before anything is made of it."""

    waves: tuple[str, ...]
    counts: Mapping[str, tuple[float, ...]]
    blanks: tuple[float, ...] = ()
    codes: Mapping[str, float] = field(default_factory=dict)
    """The number behind each value label that the file has, whether or not anybody gave it."""
    half_missing: tuple[str, ...] = ()
    """The values that the file declares missing at one wave, and not at another."""
    aliases: Mapping[str, str] = field(default_factory=dict)
    """From the key of a label as the file spells it, such as “Red_2018”, to its value here."""

    @classmethod
    def of(cls, waves: Mapping[str, Column], copies: Floats | None = None) -> "Answers":
        """List the values of these columns. ``copies`` says how many subjects each row is."""
        for name, column in waves.items():
            if column.numerous:
                raise not_categories(name)
        spelling, _ = spellings(list(waves.values()))
        counts = {label: [0.0] * len(waves) for label in spelling.values()}
        for k, column in enumerate(waves.values()):
            times = np.bincount(column.codes, copies, len(column.texts)).tolist()
            for text, count in zip(column.texts, times, strict=True):
                counts[spelling[text]][k] += count
        blanks = tuple(counts.pop("", ()))
        codes = {
            spelling[text]: rank
            for column in waves.values()
            for text, rank in zip(column.texts, column.ranks or (), strict=False)
            if spelling[text]
        }
        return cls(tuple(waves), {x: tuple(own) for x, own in counts.items()}, blanks, codes)

    @classmethod
    def added(cls, each: Sequence["Answers"]) -> "Answers":
        """Add up the answers to the items of a scale, with one spelling for each."""
        spelling: dict[str, str] = {}
        counts: dict[str, Floats] = defaultdict(lambda: np.zeros(2))
        codes: dict[str, float] = {}
        for answers in each:
            for text, own in (*answers.counts.items(), ("", answers.blanks or (0, 0))):
                counts[spelling.setdefault(key(text), text)] += own
            codes = {spelling.get(key(x), x): code for x, code in answers.codes.items()} | codes
        totals = {label: tuple(own.tolist()) for label, own in counts.items()}
        blanks = totals.pop("")
        half_missing = tuple({spelling[key(x)]: None for own in each for x in own.half_missing})
        return cls(("First", "Second"), totals, blanks if any(blanks) else (), codes, half_missing)


class NoAnswer(NamedTuple):
    """The ``keys`` that mean no answer, and the ``labels``, other than a blank, that have one.

    ``question`` is about values that may be answers, and must be settled before they are counted.
    """

    keys: frozenset[str]
    labels: Sequence[str]
    notes: Sequence[str] = ()
    assumptions: Sequence[Assumption] = ()
    question: Question | None = None


def no_answer(answers: Answers, scale: Scale) -> NoAnswer:
    """Decide which values mean no answer: those that the user lists, or else the usual ones."""
    keys = missing_keys(answers.counts, scale)
    others = [label for label in answers.counts if key(label) not in keys]
    sure, doubtful = unsettled_codes(others, answers.codes, scale)
    rest = {x: sum(answers.counts[x]) for x in others if x not in sure + doubtful}
    strays = [x for x in apart_from_scores(rest) if key(x) not in wanted_keys(scale)]
    doubtful += strays
    notes, assumptions = [], []
    if scale.missing is None and sure:
        keys |= set(map(key, sure))
        keep = Choice(f"Keep {quoted(sure)} as answers", {"keep": [*scale.keep, *sure]})
        assumptions.append(
            Assumption(f"Does {quoted(sure, joiner='or')} mean no answer?", "Yes", keep)
        )
    elif scale.missing is not None and (apart := sure + doubtful):
        notes.append(f"Kept as a category, though it stands apart from the scale: {quoted(apart)}.")
    marks = sorted(label for label in answers.counts if key(label) in keys)
    if marks:
        notes.append(f"Read as missing, not as a category: {quoted(marks)}.")
    if worded := [x for x in others if says_no_answer(x) and x not in marks]:
        drop = Choice(f"Count {quoted(worded)} as no answer", {"missing": marks + worded})
        asked = f"Is {quoted(worded, joiner='or')} an answer?"
        assumptions.append(Assumption(asked, "Yes, keep it", drop))
    blanks, given = sum(answers.blanks[:1]), sum(own[0] for own in answers.counts.values())
    if blanks > max(_FEW, given / 2) and "" not in scale.same:  # as a laboratory's flags are
        name = Choice("They are an answer, such as “normal”", {"same": {**scale.same, "": "Blank"}})
        assumptions.append(Assumption("Many cells are blank. Is that no answer?", "Yes", name))
    question = None if scale.missing is not None else _question(answers, doubtful, marks, scale)
    return NoAnswer(frozenset(keys), marks, notes, assumptions, question)


def missing_keys(labels: Iterable[str], scale: Scale) -> set[str]:
    """Return the keys that the user lists, or the usual ones. A dash is an answer beside a plus."""
    if scale.missing is not None:
        return {"", *map(key, scale.missing)}
    dashes = () if {"+", "++"} & set(labels) else ("-", "--")
    return {*MISSING, *dashes} - wanted_keys(scale) | {""}


def wanted_keys(scale: Scale) -> set[str]:
    """Return the keys of the values that the user has made categories: kept, ordered or renamed."""
    renamed = (old for old, new in scale.same.items() if key(new) not in MISSING)
    return set(map(key, (*scale.keep, *(scale.order or ()), *renamed)))


def unsettled_codes(labels: Sequence[str], codes: Mapping[str, float], scale: Scale) -> Apart:
    """List the likely codes for no answer, but for those that the user has made categories."""
    wanted = wanted_keys(scale)
    return Apart(*([x for x in own if key(x) not in wanted] for own in codes_apart(labels, codes)))


def _question(
    answers: Answers, doubtful: list[str], marks: list[str], scale: Scale
) -> Question | None:
    """Ask about values that were kept and may be codes, or were dropped and may be answers."""
    if doubtful:
        return codes_question(doubtful, marks, scale)
    wanted = wanted_keys(scale)
    if half := [x for x in answers.half_missing if x not in marks and key(x) not in wanted]:
        doubt = f"The file calls {quoted(half)} missing in one variable, but not in the other."
        return codes_question(half, marks, scale, doubt)
    renamed = {key(old) for old in scale.same}
    twins = spelt_twice([x for x in answers.counts if key(x) not in renamed])
    if twins := {old: new for old, new in twins.items() if key(old) not in wanted}:
        old, new = next(iter(twins.items()))
        return Question(
            f"{quoted([old, new])} are one number as scores, but could be two codes.",
            [
                Choice("They are scores", {"same": {**scale.same, **twins}}),
                Choice("They are codes: keep them apart", {"keep": [*scale.keep, *twins]}),
            ],
        )
    # A program writes NULL or nan. “Null” and “Nan” are spelt as a person spells a category.
    words = [x for x in marks if x.istitle() and x.isalpha() and not says_no_answer(x)]
    if filled := [x for x in words if sum(answers.counts[x]) > _FEW]:
        doubt = f"{quoted(filled)} may be an answer, or may mean that an answer is missing."
        return codes_question(filled, [x for x in marks if x not in filled], scale, doubt)
    return None


def codes_question(
    codes: Sequence[str], marks: Sequence[str], scale: Scale, doubt: str = ""
) -> Question:
    """Ask whether ``codes`` mean no answer, as the ``marks`` do in any case."""
    stand, they = ("stands", "it") if len(codes) == 1 else ("stand", "they")
    doubt = doubt or (
        f"{quoted(codes)} {stand} apart from the other answers, and may mean that an answer is "
        "missing."
    )
    return Question(
        f"{doubt} Counted as part of the scale, {they} would change the result.",
        [
            Choice(f"Count {quoted(codes)} as no answer", {"missing": [*marks, *codes]}),
            Choice(f"Keep {quoted(codes)} as answers", {"keep": [*scale.keep, *codes]}),
        ],
    )


class Categories(NamedTuple):
    """``answers`` are positions in ``labels``, by wave; ``sequences`` are the codes' orders.

    ``given`` says, by wave, who has an answer, and ``complete`` who has them all.
    """

    labels: list[str]
    answers: list[Codes]
    given: list[np.ndarray]
    complete: np.ndarray
    sides: list[list[str]]
    sequences: list[list[str]]
    notes: list[str]


def categories_of(waves: dict[str, Column], missing: frozenset[str], by_cell: bool) -> Categories:
    """Number the waves' answers. A value is a category only if somebody who is counted gave it."""
    for name, column in waves.items():
        refuse_measurements(name, column, by_cell)
    given = [column.answered(missing) for column in waves.values()]
    complete, both_ends = np.logical_and.reduce(given), given[0] & given[-1]
    if not complete.any():
        raise TableError(
            f"No row has a value in {'both' if len(waves) == 2 else 'all of'} {quoted(waves)}. "
            "Choose the columns that hold each subject's answers."
        )
    counted_in = [both_ends, *[complete] * (len(waves) - 2), both_ends]
    used = [
        column if rows.all() else column.take(rows)
        for column, rows in zip(waves.values(), counted_in, strict=True)
    ]
    spelling, joined = spellings(used)
    sides = [list(dict.fromkeys(spelling[text] for text in column.texts)) for column in used]
    labels = list(dict.fromkeys(label for side in sides for label in side))
    if len(waves) > 2:
        _refuse_a_wave_apart(list(waves), sides, labels)
    sides = [sides[0], list(dict.fromkeys(label for side in sides[1:] for label in side))]
    if len(labels) > MAX_CATEGORIES and numbers_in(labels) is not None:
        raise TableError(
            f"{quoted(waves)} hold {len(labels)} different values between them, and the limit for "
            f"a table is {MAX_CATEGORIES}. Give cut points to put them into bands."
        )
    check_categories(len(labels))
    answers = [recoded(column, spelling, labels) for column in waves.values()]
    sequences = [by_code(column, spelling) for column in used if column.ranks is not None]
    sequences = _joined(sequences, used, spelling)
    notes = [*joined, *_merged_codes(used), *_unpaired_only(waves.values(), labels, missing)]
    return Categories(labels, answers, given, complete, sides, sequences, notes)


def _merged_codes(columns: Sequence[Column]) -> list[str]:
    """Note each label that one column has for several of its codes."""
    notes = {}
    for column in columns:
        codes = defaultdict(set)
        for text, rank in zip(column.texts, column.ranks or (), strict=False):
            codes[shown(text)].add(rank)
        for label, own in codes.items():
            if len(own) > 1:
                listed = " and ".join(f"{code:g}" for code in sorted(own))
                notes[label] = (
                    f"The codes {listed} share the label {quoted([label])}, and were merged."
                )
    return list(notes.values())


def _unpaired_only(
    columns: Iterable[Column], labels: Sequence[str], missing: frozenset[str]
) -> list[str]:
    """Note the answers that were given only by subjects who are left out."""
    known = {*map(key, labels), *missing}
    lost = {key(x): shown(x) for column in columns for x in column.texts if key(x) not in known}
    return [f"No complete pair has {quoted(lost.values())}, which was left out."] if lost else []


def _refuse_a_wave_apart(names: list[str], sides: list[list[str]], labels: list[str]) -> None:
    """Refuse a wave that shares no category, unless on a known scale, where all may move on."""
    for name, side in zip(names, sides, strict=True):
        others = {label for other in sides if other is not side for label in other}
        if others.isdisjoint(side) and not natural_ranks(labels):
            raise TableError(
                f"{quoted([name])} shares no category with the other waves. Choose columns that "
                "are on one scale, and spell the labels alike in all."
            )


def groups_of(
    name: str, column: Column, complete: np.ndarray
) -> tuple[list[str], Codes, list[str]]:
    """Return the groups in their natural order, each row's position among them, and notes."""
    if len(column.keys) > MAX_GROUPS or column.numerous:
        raise too_many_groups(name)
    known = column.answered()
    used = column.take(complete & known)
    if not used.texts:
        raise TableError(f"The column {quoted([name])} is empty. Choose another group column.")
    spelling, notes = spellings([used])
    if lacking := int((complete & ~known).sum()):
        notes.append(f"{counted(lacking, 'row')} left out for want of a group.")
    groups = sorted(set(spelling.values()), key=key)
    if used.ranks is not None:
        groups = by_code(used, spelling)
    elif ranks := natural_ranks(groups):
        groups.sort(key=ranks.__getitem__)
    return groups, recoded(column, spelling, groups), notes


def too_many_groups(name: str) -> TableError:
    return TableError(
        f"The column {quoted([name])} has more than {MAX_GROUPS} different values, the limit for "
        "groups. Choose a column with a few values, such as year or trial arm."
    )


def refuse_measurements(name: str, column: Column, by_cell: bool) -> None:
    """Refuse a column with too many values, or with nearly all different that are no scores."""
    size, rows = len(column.keys), len(column.codes)
    sparse = rows >= 10 and size > 0.8 * rows and not by_cell
    if column.numerous:
        raise not_categories(name)
    if sparse and (not column.numeric or may_be_ids(name, column)):
        raise not_categories(name, f"{size} different values in {rows} rows")


def not_categories(name: str, amount: str | None = None) -> TableError:
    if amount:
        return TableError(
            f"The column {quoted([name])} has {amount}. It looks like an id. Choose a column of "
            "categories or scores."
        )
    return TableError(
        f"The column {quoted([name])} has more than {MAX_CATEGORIES} different values, the limit "
        "for categories. It looks like an id or a continuous measurement. Choose another column, "
        "or give cut points to put a measurement into bands."
    )


def spellings(columns: list[Column]) -> tuple[dict[str, str], list[str]]:
    """Give each text the commonest spelling of its category, with a note on those joined."""
    identity = matcher(text for column in columns for text in column.texts)
    forms: dict[str, Counter[str]] = defaultdict(Counter)
    for column in columns:
        times = np.bincount(column.codes[:_ROWS_FOR_SPELLING], minlength=len(column.texts)).tolist()
        for text, count in zip(column.texts, times, strict=True):
            forms[identity(text)][shown(text)] += count
    best = {name: max(sorted(seen), key=seen.__getitem__) for name, seen in forms.items()}
    varied = sorted(best[name] for name, seen in forms.items() if len(seen) > 1)
    note = f"Spellings that differ only in case or form were joined: {quoted(varied)}."
    spelling = {text: best[identity(text)] for column in columns for text in column.texts}
    return spelling, [note] if varied else []


def recoded(column: Column, spelling: dict[str, str], labels: list[str]) -> Codes:
    """Return each row's position in ``labels``, or −1."""
    position = {label: i for i, label in enumerate(labels)}
    codes = [position.get(spelling.get(text, ""), -1) for text in column.texts]
    return np.array(codes, dtype=np.int16).take(column.codes)


def by_code(column: Column, spelling: dict[str, str]) -> list[str]:
    """List the column's labels in the order of the file's own codes."""
    ranked = sorted(zip(column.ranks or (), column.texts, strict=True))
    return list(dict.fromkeys(spelling[text] for _, text in ranked))


def _joined(
    sequences: list[list[str]], columns: list[Column], spelling: dict[str, str]
) -> list[list[str]]:
    """Make one order for both variables, where they use one set of codes."""
    pairs = {
        (rank, spelling[text])
        for column in columns
        if column.ranks is not None
        for rank, text in zip(column.ranks, column.texts, strict=True)
    }
    if pairs and len(pairs) == len(dict(pairs)) == len({label for _, label in pairs}):
        return [[label for _, label in sorted(pairs)]]
    return sequences
