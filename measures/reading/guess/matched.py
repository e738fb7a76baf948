"""One file or sheet an occasion: which column names the subjects, and which holds the answer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice

import numpy as np

from measures.errors import TableError
from measures.reading.count.ids import id_key, subject_ids
from measures.reading.formats.columns import MOST_IDS_TIDIED, Codes, Column, Form, NamedColumns
from measures.reading.formats.surveys import preview_columns
from measures.reading.guess.profiles import kinds_of
from measures.reading.guess.ranking import ENOUGH, RELATED, Guess
from measures.reading.labels import words
from measures.reading.labels.names import are_linked
from measures.reading.labels.spelling import quoted
from measures.reading.plan import ID_JOINER, Names, Plan
from measures.reading.questions import Choice, Evidence, Question, from_data, from_names
from measures.reading.relations import association, is_measured, may_share_a_scale

_MOST_SEARCHED = 200  # columns of each form
_MOST_RIVALS = 60  # pairs of columns whose names differ
_DENSE = 0.2  # numbers that fill this share of their range come back by chance
_ENOUGH_TO_TELL = 10  # subjects: among fewer, it may be that nobody changed


@dataclass(frozen=True)
class Matching:
    """A choice of id: its columns in each of the ``forms``, with the evidence for it.

    It is ``weak`` if its values could come back by chance.
    """

    forms: Sequence[Form]
    ends: tuple[int, int]
    """The positions of the first and the last that are compared."""
    names: Sequence[Names]
    evidence: Sequence[Evidence]
    weak: bool = False
    rivals: Sequence["Matching"] = ()
    """Less likely ids that would pair the rows differently."""

    @property
    def points(self) -> int:
        return sum(evidence.points for evidence in self.evidence)

    @property
    def is_unique(self) -> bool:
        """Tell whether it finds a partner of its own for many rows, whatever it is called."""
        return len(set(self.partners.tolist()) - {-1}) > 0.3 * len(self.partners)

    @property
    def option(self) -> object:
        """Give the option ``subject`` that chooses it."""
        if len(set(self.names)) > 1:
            return [list(names) for names in self.names]
        return self.names[0][0] if len(self.names[0]) == 1 else list(self.names[0])

    def __str__(self) -> str:
        return quoted(dict.fromkeys(map(ID_JOINER.join, self.names)))

    @cached_property
    def partners(self) -> Codes:
        """Give each row of the first form its subject's row in the last, or −1."""
        ends = [list(self.forms[k].records.load(self.names[k]).values()) for k in self.ends]
        numbers, size = subject_ids(ends).numbers, len(ends[0][0].codes)
        rows = np.full(numbers.max() + 2, -1)  # the last is for rows with no id
        rows[numbers[size:]] = np.arange(len(numbers) - size)
        rows[-1] = -1
        return rows[numbers[:size]]

    def paired(self, first: str, last: str) -> tuple[Column, Column]:
        """Return a column of the first form and one of the last, with a row for each subject."""
        rows = np.flatnonzero(self.partners >= 0)
        own, other = (
            self.forms[k].records.load([x])[x]
            for k, x in zip(self.ends, (first, last), strict=True)
        )
        return own.take(rows), other.take(self.partners[rows])

    def association(self, first: str, last: str) -> float:
        return association(*self.paired(first, last))

    def contradicts(self, other: "Matching") -> bool:
        """Tell whether the two give more than a tenth of the rows different partners."""
        both = (self.partners >= 0) & (other.partners >= 0)
        return bool((self.partners != other.partners)[both].sum() > both.sum() / 10)


def matching_of(forms: Sequence[Form], plan: Plan) -> Matching:
    """Return the id that the user chose, or the likeliest. Ask if two pair the rows differently."""
    ends = plan.compared[0], plan.compared[-1]
    if plan.subject:
        return Matching(forms, ends, plan.subject, [Evidence(4, "you chose the id")])
    ranked = sorted(_likely_ids(forms, ends), key=lambda x: (x.points < ENOUGH, x.weak, -x.points))
    if not ranked:
        raise _lacking("the column that names a subject in each, such as an id or an email")
    best, *others = ranked
    rivals = [x for x in others if x.weak == best.weak and x.is_unique and x.contradicts(best)]
    if likely := [rival for rival in rivals if rival.points >= ENOUGH]:
        raise _which_id(best, likely)
    return replace(best, rivals=rivals)


def _which_id(best: Matching, rivals: Sequence[Matching]) -> Question:
    return Question(
        f"{best} and {rivals[0]} could each name the subjects, but they pair the rows differently.",
        (Choice(f"Match the rows by {x}", {"subject": x.option}) for x in (best, *rivals)),
    )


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
        evidence = from_data(
            (shared >= 0.3, 3 if shared >= 0.6 else 2, f"the values of {what} come back"),
            (shared < 0.3, -1, f"few values of {what} come back"),
            (
                all(x.counts_up for x in columns),
                -4,
                f"{what} may only number the rows of each file",
            ),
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
    possible = [] if plan.answer else list(_possible_answers(matching, plan))
    choices = (
        [(plan.answer, [])] if plan.answer else list(_likely_answers(matching.forms, possible))
    )
    if not choices:
        raise _lacking("the column that holds the answer in each")

    def at_ends(names: Names) -> Names:
        return names if plan.questionnaire else tuple(names[k] for k in matching.ends)

    return [
        Guess(
            f"Answers to {quoted(dict.fromkeys(names))}, matched by {matching}",
            {
                "layout": "occasions",
                "subject": matching.option,
                "answer": names[0] if len(set(names)) == 1 else list(names),
            },
            [*matching.evidence, *evidence],
            partial(_association_of_answers, matching, at_ends(names)),
            partial(_caveat, matching, at_ends(names), [at_ends(other) for other, _ in choices]),
        )
        for names, evidence in choices
    ]


def _association_of_answers(matching: Matching, names: Names) -> float:
    """Say how closely the answers are related. What never changes, such as sex, does not count."""
    first, last = matching.paired(names[0], names[-1])
    return 0.0 if _share_unchanged(first, last) == 1 else association(first, last)


def _share_unchanged(first: Column, last: Column) -> float:
    pairs = [(first.text(k), last.text(k)) for k in range(min(len(first.codes), 500))]
    same = [a == b for a, b in pairs if a and b]
    return sum(same) / max(len(same), 1)


def _caveat(matching: Matching, names: Names, choices: Sequence[Names]) -> str:
    """Hold a pairing against the answers. Some true pairs are unrelated, so it only asks."""
    first, last = matching.paired(names[0], names[-1])
    if first.numerous or last.numerous:
        return ""
    related = association(first, last)
    if better := [
        x for x in matching.rivals if x.association(names[0], names[-1]) > max(related, RELATED)
    ]:
        raise _which_id(matching, better)
    if matching.weak and related < RELATED and not _is_steady(matching):
        return (
            f"matched by {matching}, a subject’s answers are hardly related, so it may only number "
            "the responses and pair strangers"
        )
    renamed = [x for x in choices if x[0] != x[-1] and set(x).isdisjoint(names)]
    if renamed and len(first.codes) >= _ENOUGH_TO_TELL and _share_unchanged(first, last) >= 0.9:
        return f"hardly anybody’s {quoted(names[:1])} changed, so it may only describe the subjects"
    for pair in renamed:
        if matching.association(pair[0], pair[-1]) > 2 * RELATED:
            return f"{quoted(pair)} seem to be one question too, under two names"
    return ""


def _is_steady(matching: Matching) -> bool:
    """Tell whether any other column bears the pairing out, as a subject's age or school would."""
    first, last = (_searched(matching.forms[k]) for k in matching.ends)
    ids = {name for names in matching.names for name in names}
    shared = (
        x
        for x in first
        if x in last and x not in ids and not (first[x].numerous or last[x].numerous)
    )
    return any(matching.association(x, x) > 2 * RELATED for x in islice(shared, _MOST_RIVALS))


def _possible_answers(matching: Matching, plan: Plan) -> Iterator[NamedColumns]:
    """Yield each form's columns of categories that have no other role."""
    searched = list(map(_searched, matching.forms))
    every = [column for columns in searched for column in columns.values()]
    for form, ids, columns in zip(matching.forms, matching.names, searched, strict=True):
        taken = {*ids, *plan.columns_in_use, *preview_columns(form.records)}
        yield {
            name: columns[name]
            for name, kind in kinds_of(columns, every).items()
            if kind == "category" and name not in taken
        }


def _likely_answers(
    forms: Sequence[Form], possible: Sequence[NamedColumns]
) -> Iterator[tuple[Names, list[Evidence]]]:
    """Yield the questions that every form has under one name, then two forms' other pairings."""
    (own, *others), by_name = possible, set()
    for name, column in own.items():
        names = [name]
        for form, columns in zip(forms[1:], others, strict=True):
            same = form.records.find(name)
            alike = [same] if same in columns else [x for x in columns if are_linked(name, x)]
            names += [x for x in alike[:1] if x and column.keys & columns[x].keys]
        values = {x for each, y in zip(possible, names, strict=False) for x in each[y].keys}
        if len(names) == len(forms) and len(values) > 1:
            by_name.add(tuple(names))
            apart = words.is_background_name(name)
            yield tuple(names), from_names((apart, -6, f"{quoted([name])} is not an answer"))
    pairs = ((a, b) for a in own for b in others[0] if len(others) == 1 and (a, b) not in by_name)
    varied = (pair for pair in pairs if len(own[pair[0]].keys) > 1)
    alike_pairs = (pair for pair in varied if may_share_a_scale(own[pair[0]], others[0][pair[1]]))
    for pair in islice(alike_pairs, _MOST_RIVALS):
        yield pair, [Evidence(-4, f"the names {quoted(pair)} differ", is_from_names=True)]
