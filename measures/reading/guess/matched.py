"""One file or sheet an occasion: which column names the subjects, and which holds the answer."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice, product

import numpy as np

from measures.errors import TableError
from measures.reading.count.ids import id_key, subject_ids
from measures.reading.formats.columns import MOST_IDS_TIDIED, Codes, Column, Form, NamedColumns
from measures.reading.formats.surveys import preview_columns
from measures.reading.guess.profiles import kinds_of
from measures.reading.guess.ranking import ENOUGH, RELATED, Guess
from measures.reading.keywords import options_of
from measures.reading.labels import words
from measures.reading.labels.names import are_linked
from measures.reading.labels.spelling import quoted
from measures.reading.plan import ID_JOINER, Names, Plan
from measures.reading.questions import Choice, Evidence, Question, from_data, from_names, points_of
from measures.reading.relations import (
    association,
    is_measured,
    may_be_ids,
    may_share_a_scale,
    rise_together,
)

_MOST_SEARCHED = 200  # columns of each form
_MOST_RIVALS = 60  # pairs of columns whose names differ
_DENSE = 0.2  # numbers that fill this share of their range come back by chance
_BARELY = 1.5  # standard errors by which answers are related, in half of the rows
_ENOUGH_TO_TELL = 10  # subjects: among fewer, it may be that nobody changed


@dataclass(frozen=True)
class Matching:
    """A choice of id: its columns in each of the ``forms``, with the evidence for it.

    ``ends`` are the positions of the first and last forms that are compared. An id is ``weak`` if
    its values could come back by chance.
    """

    forms: Sequence[Form]
    ends: tuple[int, int]
    names: Sequence[Names]
    evidence: Sequence[Evidence]
    weak: bool = False

    @property
    def option(self) -> object:
        """Give the option ``subject`` that chooses it."""
        return options_of(Plan(subject=tuple(self.names)))["subject"]

    def __str__(self) -> str:
        return quoted(dict.fromkeys(map(ID_JOINER.join, self.names)))

    @cached_property
    def partners(self) -> Codes:
        """Give each of the first form's first rows its subject's row in the last form, or −1."""
        own, other = (self.forms[k].records.load(self.names[k]).values() for k in self.ends)
        first = [column.take(slice(MOST_IDS_TIDIED)) for column in own]
        numbers, size = subject_ids([first, list(other)]).numbers, len(first[0].codes)
        rows = np.full(numbers.max() + 2, -1)
        rows[numbers[size:]] = np.arange(len(numbers) - size)
        rows[-1] = -1  # for those with no id
        return rows[numbers[:size]]

    def paired(self, first: str, last: str) -> tuple[Column, Column]:
        """Return a column of the first form and one of the last, with a row for each subject."""
        rows, (one, other) = np.flatnonzero(self.partners >= 0), self.ends
        before = self.forms[one].records.load([first])[first]
        after = self.forms[other].records.load([last])[last]
        return before.take(rows), after.take(self.partners[rows])

    def association(self, first: str, last: str) -> float:
        return association(*self.paired(first, last))

    def support(self, pairs: Sequence[Names]) -> float:
        """Say how closely the best of these pairs of columns is related, in the worse half of rows.

        Responses that are only numbered can match by luck up to the first that was deleted.
        """
        paired = [self.paired(*pair) for pair in pairs]
        middle = int((self.partners >= 0).sum()) // 2
        halves = (
            [slice(middle), slice(middle, None)] if middle >= _ENOUGH_TO_TELL else [slice(None)]
        )
        return min(max(association(a.take(x), b.take(x)) for a, b in paired) for x in halves)

    def contradicts(self, other: "Matching") -> bool:
        """Tell whether the two give more than a tenth of the rows different partners."""
        both = (self.partners >= 0) & (other.partners >= 0)
        return bool((self.partners != other.partners)[both].sum() > both.sum() / 10)


def matching_of(forms: Sequence[Form], plan: Plan) -> Matching:
    """Return the id that the user chose, or the likeliest, once it is held against the answers."""
    ends = plan.compared[0], plan.compared[-1]
    if plan.subject:
        return Matching(forms, ends, plan.subject, [Evidence(4, "you chose the id")])
    likely = sorted(_likely_ids(forms, ends), key=lambda x: -points_of(x.evidence))
    likely.sort(key=lambda x: (points_of(x.evidence) < ENOUGH, x.weak))
    if not likely:
        raise _lacking("the column that names a subject in each, such as an id or an email")
    best, *others = likely
    rivals = [x for x in others if x.weak == best.weak and x.contradicts(best)]
    choices = list(_likely_answers(best, plan)) if best.weak else []
    pairs = [_at_ends(names, best) for names, _ in choices][:_MOST_RIVALS]
    support = best.support(pairs) if pairs else math.inf
    for rival in rivals:
        is_better = pairs and rival.support(pairs) > max(support, RELATED)
        if is_better or points_of(rival.evidence) >= ENOUGH:
            raise Question(
                f"{best} and {rival} could each name the subjects, but they pair the rows "
                "differently.",
                (Choice(f"Match the rows by {x}", {"subject": x.option}) for x in (best, rival)),
            )
    # Some true pairs are unrelated, so this only makes a question.
    unrelated = f"matched by {best}, answers are hardly related, as if it only numbered responses"
    return replace(best, evidence=[*best.evidence, *from_data((support < _BARELY, -4, unrelated))])


def _at_ends(names: Names, matching: Matching) -> Names:
    return tuple(names[k] for k in matching.ends)


def _lacking(what: str) -> TableError:
    return TableError(f"To match the files, choose {what}.")


def _searched(form: Form) -> NamedColumns:
    first, further = form.records.names[:_MOST_SEARCHED], form.records.names[_MOST_SEARCHED:]
    return form.records.load([*first, *filter(words.is_id_name, further)])


def _likely_ids(forms: Sequence[Form], ends: tuple[int, int]) -> Iterator[Matching]:
    """Yield the columns whose values tell the rows apart, and come back in every other form."""
    searched = list(map(_searched, forms))
    own, *others = (
        {name: keys for name, column in columns.items() if (keys := _id_keys(column))}
        for columns in searched
    )
    for name, keys in own.items() if all(others) else ():
        names = (name, *(_most_alike(name, keys, other) for other in others))
        theirs = [other[x] for other, x in zip(others, names[1:], strict=True)]
        if not (shared := min(len(keys & x) / min(len(keys), len(x)) for x in theirs)):
            continue
        what, columns = quoted([name]), [each[x] for each, x in zip(searched, names, strict=True)]
        named, by_chance = all(map(words.may_name_subjects, names)), _could_recur(keys, columns[0])
        running = all(column.counts_up for column in columns)
        evidence = from_data(
            (shared >= 0.3, 3 if shared >= 0.6 else 2, f"the values of {what} come back"),
            (shared < 0.3, -1, f"few values of {what} come back"),
            (running, -4, f"{what} may only number the rows of each file"),
        ) + from_names((by_chance and not named, -3, f"{what} may not name the subjects"))
        yield Matching(forms, ends, [(x,) for x in names], evidence, weak=by_chance)


def _could_recur(keys: frozenset[str], column: Column) -> bool:
    """Tell whether other people could have these values: amounts, or numbers close together."""
    if all(x.isdecimal() and len(x) < 16 for x in keys):
        numbers = list(map(int, keys))
        if max(numbers) < 1000 or len(keys) >= _DENSE * (max(numbers) - min(numbers)):
            return True
    elif column.numeric or is_measured(column):
        return True
    return len(keys) < 0.9 * min(column.filled.sum(), MOST_IDS_TIDIED)


def _most_alike(name: str, keys: frozenset[str], columns: dict[str, frozenset[str]]) -> str:
    """Return the column that has most of these ids; in a tie, the one of the same name."""
    return max(columns, key=lambda other: (len(keys & columns[other]), other == name))


def _id_keys(column: Column) -> frozenset[str]:
    """Return the ids in a column's first rows: none if it repeats, or holds dates or prose."""
    rows = range(min(len(column.codes), MOST_IDS_TIDIED))
    if column.numbers is None and len(column.texts) < max(3, len(column.codes) / 20):
        return frozenset()
    keys = [text for row in rows if (text := id_key(column.text(row)))]
    distinct = frozenset(keys)
    if len(distinct) < max(3, 0.6 * len(keys)) or any(map(words.is_date, keys[:5])):
        return frozenset()
    return distinct if np.median([text.count(" ") for text in keys]) < 4 else frozenset()


def guesses(matching: Matching, plan: Plan) -> list[Guess]:
    """List each choice of a column in every form that may hold the answer."""
    if not (choices := dict(_likely_answers(matching, plan))):
        raise _lacking("the column that holds the answer in each")
    known = {"layout": "occasions", "subject": matching.option}
    return [
        Guess(
            f"Answers to {quoted(dict.fromkeys(names))}, matched by {matching}",
            {**known, **options_of(Plan(answer=names))},
            [*matching.evidence, *evidence],
            partial(_association_of_answers, matching, names),
            partial(_doubt, matching, plan, names, list(choices)),
        )
        for names, evidence in choices.items()
    ]


def _association_of_answers(matching: Matching, names: Names) -> float:
    """Say how closely the answers are related. What never changes, such as sex, does not count."""
    first, last = matching.paired(*_at_ends(names, matching))
    return 0.0 if _share_unchanged(first, last) == 1 else association(first, last)


def _share_unchanged(first: Column, last: Column) -> float:
    pairs = [(first.text(k), last.text(k)) for k in range(min(len(first.codes), 500))]
    same = [a == b for a, b in pairs if a and b]
    return sum(same) / max(len(same), 1)


def _doubt(matching: Matching, plan: Plan, names: Names, choices: Sequence[Names]) -> str:
    """Doubt a guessed score whose two occasions are unrelated: it may be the wrong column."""
    first, last = matching.paired(*_at_ends(names, matching))
    guessed_score = first.holds_scores and not (plan.answer or plan.bands)
    if guessed_score and not rise_together(first, last):
        return f"the numbers in {quoted(dict.fromkeys(names))} are not clearly related across files"
    return _another_question(matching, names, choices)


def _another_question(matching: Matching, names: Names, choices: Sequence[Names]) -> str:
    """Doubt the only column that kept its name, if others seem to have been renumbered."""
    renamed = [x for x in choices if len(set(x)) > 1 and set(x).isdisjoint(names)]
    if not renamed:
        return ""
    first, last = matching.paired(*_at_ends(names, matching))
    if len(first.codes) >= _ENOUGH_TO_TELL and _share_unchanged(first, last) >= 0.9:
        return f"hardly anybody’s {quoted(names[:1])} changed, so it may only describe the subjects"
    for pair in (_at_ends(other, matching) for other in renamed):
        if matching.association(*pair) > 2 * RELATED:
            return f"{quoted(pair)} seem to be one question too, under two names"
    return ""


def _is_unchanged(matching: Matching, names: Names) -> bool:
    return _share_unchanged(*matching.paired(*_at_ends(names, matching))) == 1


def _describes_subjects(matching: Matching, names: Names) -> bool:
    return _is_unchanged(matching, names) or words.is_background_name(names[0])


def _scores(forms: Sequence[NamedColumns]) -> Iterator[Names]:
    """Yield the scores and measurements that every form has, under one name or linked names."""
    own, *others = (
        [x for x in columns if columns[x].numeric and not may_be_ids(x, columns[x])]
        for columns in forms
    )
    for name in (x for x in own if forms[0][x].holds_scores and not words.is_background_name(x)):
        alike = [[name] if name in x else [y for y in x if are_linked(name, y)] for x in others]
        if all(alike):
            yield (name, *(names[0] for names in alike))


def _likely_answers(matching: Matching, plan: Plan) -> Iterator[tuple[Names, list[Evidence]]]:
    """Yield the questions that every form has under one name, then two forms' other pairings."""
    if plan.answer:
        yield plan.answer, []
        return
    searched = list(map(_searched, matching.forms))
    every = [column for columns in searched for column in columns.values()]
    possible, free = [], []
    for form, ids, columns in zip(matching.forms, matching.names, searched, strict=True):
        taken = {*ids, *plan.columns_in_use, *preview_columns(form.records)}
        kinds = kinds_of(columns, every)
        possible.append({x: columns[x] for x in kinds if kinds[x] == "category" and x not in taken})
        free.append({name: column for name, column in columns.items() if name not in taken})
    (own, *others), by_name = possible, set()
    for name, column in own.items():
        names, values = [name], set(column.keys)
        for form, columns in zip(matching.forms[1:], others, strict=True):
            same = form.records.find(name)
            alike = (
                [same] if same and same in columns else [x for x in columns if are_linked(name, x)]
            )
            if alike and column.keys & columns[alike[0]].keys:
                names.append(alike[0])
                values |= columns[alike[0]].keys
        if len(names) == len(possible) and len(values) > 1:
            by_name.add(tuple(names))
            apart = words.is_background_name(name)
            worded = plan.bands and not column.numeric
            # No score is the same twice for everyone, but an age is.
            fixed = column.holds_scores and _is_unchanged(matching, tuple(names))
            yield (
                tuple(names),
                [
                    *from_names((apart, -6, f"{quoted([name])} is not an answer")),
                    *from_data(
                        (worded, -8, f"{quoted([name])} holds no numbers to cut into bands"),
                        (fixed, -6, f"nobody's {quoted([name])} changed"),
                    ),
                ],
            )
    if plan.bands or all(_describes_subjects(matching, names) for names in by_name):
        scores = (names for names in _scores(free) if names not in by_name)
        yield from ((names, []) for names in scores if not _describes_subjects(matching, names))
    pairs = product(own, others[0]) if len(others) == 1 else ()
    unnamed = (x for x in pairs if x not in by_name and len(own[x[0]].keys) > 1)
    on_one_scale = (x for x in unnamed if may_share_a_scale(own[x[0]], others[0][x[1]]))
    for pair in islice(on_one_scale, _MOST_RIVALS):
        yield pair, [Evidence(-4, "", is_from_names=True)]  # to be offered, and never followed
