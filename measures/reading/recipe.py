"""A plan in words and as Python, and what of that may be stored with its tables.

What may be stored is a list of what is allowed, so a new note is safe without anyone thinking of
it. Notes put whatever they take from a file in quotation marks, and a quotation that is not on the
list is withheld. ``Reading.notes`` keeps them whole, for the import page.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from measures.reading.count.rows import conditions_text
from measures.reading.count.tally import Tally
from measures.reading.keywords import SCALE_OPTIONS, options_of
from measures.reading.labels.codes import is_stock_code
from measures.reading.labels.scales import on_a_scale
from measures.reading.labels.spelling import BLANK, counted, key, quotable, quoted
from measures.reading.labels.words import is_missing, is_total, says_no_answer
from measures.reading.plan import ID_JOINER, LAYOUTS, Plan, Scale
from measures.table import Table
from measures.table.bands import spelt

WITHHELD = "“…”"
_QUOTATION = re.compile("“([^“”]*)”")
_RUN = re.compile(f"{WITHHELD}(?:(?:, | and | or ){WITHHELD})+")
_NOT_STEPS = ("name", "filename")
_MOST_EXPLAINED = 5  # items that are left out
_ROLES = {
    "group": "one table for each",
    "weight": "weighted by",
    "strata": "strata",
    "cluster": "clusters",
}


class Steps(NamedTuple):
    """What was done at each of the import page's four steps, as a clause."""

    shape: str
    rows: str
    columns: str
    answers: str

    @property
    def sentences(self) -> tuple[str, ...]:
        told = self._asdict().items()
        return tuple(f"{title.capitalize()}: {text}." for title, text in told if text)


def steps_of(plan: Plan) -> Steps:
    rows = f"those where {conditions_text(plan.where)}" if plan.where else "all"
    swapped = ["then swapped"] if plan.swap else []
    columns = ", ".join([*_answer_columns(plan), *_subject_columns(plan), *swapped])
    return Steps(_shape(plan), rows, columns, _answers(plan))


def _shape(plan: Plan) -> str:
    if plan.shape == "matched":
        what = "sheets" if len(plan.sheet) > 1 else "files"
        return f"{len(plan.titles)} {what}, one for each occasion, with one row a subject"
    return LAYOUTS[plan.layout].lower() if plan.layout else ""


def _answer_columns(plan: Plan) -> list[str]:
    """List the clauses that say where the answers are."""
    parts = []
    if plan.questionnaire == "all":
        parts.append("every question that was asked both times")
    elif plan.questionnaire:
        parts.append(f"the questions {quoted((item.name for item in plan.used_items), 4)}")
    if plan.item:
        parts.append(f"one for each {quoted([plan.item])}")
    if plan.answer:
        parts.append(f"answers in {quoted(dict.fromkeys(plan.answer))}")
    if plan.waves:
        parts.append(f"the waves {quoted(plan.waves, 4)}")
    elif plan.rows and plan.columns:
        parts.append(f"from {quoted([plan.rows])} to {quoted([plan.columns])}")
    if plan.occasion:
        parts.append(f"occasions in {quoted([plan.occasion])}")
    return parts


def _subject_columns(plan: Plan) -> list[str]:
    """List the clauses that say whose the answers are, and how they are counted."""
    parts = []
    if plan.subject:
        parts.append(f"matched by {_ids(plan)}")
    if plan.repeated:
        parts.append(f"each subject's {plan.repeated} answer")
    for role, words in _ROLES.items():
        if name := getattr(plan, role):
            counts = role == "weight" and plan.layout == "frequencies"
            parts.append(f"{'counted by' if counts else words} {quoted([name])}")
    return parts


def _ids(plan: Plan) -> str:
    return quoted(dict.fromkeys(map(ID_JOINER.join, plan.subject)))


def _answers(plan: Plan) -> str:
    parts = _scale(plan.scale)
    for name, choices in plan.scales.items():
        if own := _scale(Scale(**{x: choices[x] for x in SCALE_OPTIONS if x in choices})):
            parts.append(f"on the scale of {quoted([name])}, {'; '.join(own)}")
    if plan.reversed_items:
        parts.append(f"{quoted(plan.reversed_items)} turned round, as worded in reverse")
    return "; ".join([*parts, *scoring_steps(plan)])


def scoring_steps(plan: Plan) -> list[str]:
    """List the clauses that say how answers were marked, added up and cut into bands."""
    parts = []
    if plan.key:
        blanks = "counted as wrong" if plan.blanks == "wrong" else "left out"
        parts.append(f"{quoted(plan.key, 4)} marked by a key, with blanks {blanks}")
    for name, items in plan.sums.items():
        parts.append(f"{quoted(items, 4) or 'all questions'} added up as {quoted([name])}")
    for name, bands in plan.bands.items():
        whose = quoted([name] if name else plan.sums)
        parts.append(f"{whose} cut into bands at {', '.join(map(spelt, bands.cuts))}".strip())
    return parts


def _scale(scale: Scale) -> list[str]:
    parts = [f"{quoted([old or BLANK])} read as {quoted([new])}" for old, new in scale.same.items()]
    if scale.missing:
        parts.append(f"{quoted(scale.missing)} counted as no answer")
    if scale.order:
        parts.append(f"in the order {quoted(scale.order, 12)}")
    if scale.ordered is False:
        parts.append("with no order")
    return parts


def source_notes(plan: Plan, names: Sequence[str]) -> list[str]:
    """Say where the answers come from. ``names`` are all the columns of the files."""
    answers = quoted(dict.fromkeys(plan.answer))
    if plan.shape == "matched":
        source = "" if plan.questionnaire else f" The answers come from {answers}."
        return [f"{quoted(plan.sides or plan.titles)} were matched by {_ids(plan)}.{source}"]
    if plan.occasion:
        source = "" if plan.questionnaire else f", and answers from {answers}"
        when = quoted([plan.occasion])
        return [f"Rows were paired by {_ids(plan)}. Occasions come from {when}{source}."]
    if plan.questionnaire or not (plan.rows and plan.columns):
        return []
    rows, notes = quoted([plan.rows]), []
    if names.index(plan.rows) > names.index(plan.columns) and "stated" not in (
        plan.origins["rows"],
        plan.origins["columns"],
    ):
        notes.append(f"{rows} was taken for the rows, as the earlier occasion.")
    if unused := len(set(names) - set(plan.columns_in_use)):
        notes.append(
            f"Rows come from the column {rows} and columns from {quoted([plan.columns])}. "
            f"{counted(unused, 'other column')} not used."
        )
    return notes


def left_out_notes(plan: Plan, left_over: Sequence[str] = ()) -> list[str]:
    """Say which items the reader found and did not read, and which columns are part of none."""
    unused = [item for item in plan.items if not item.used]
    notes = [
        f"{quoted([item.name])} was left out: {item.remark.removesuffix('.')}."
        for item in unused[:_MOST_EXPLAINED]
    ]
    if more := [item.name for item in unused[_MOST_EXPLAINED:]]:
        notes.append(f"So {'was' if len(more) == 1 else 'were'} {quoted(more)}.")
    if left_over:
        notes.append(f"{counted(len(left_over), 'column')} left over: {quoted(left_over)}.")
    return notes


@dataclass(frozen=True)
class Storable:
    """The ``keys`` of the texts that may be stored, and the filters whose values may not."""

    plan: Plan
    keys: frozenset[str]
    private_filters: tuple[str, ...]

    @classmethod
    def of(
        cls, plan: Plan, headings: Iterable[str], tallies: Sequence[Tally], tables: Iterable[Table]
    ) -> "Storable":
        """List the files' headings, what was analysed, and the values that many subjects share."""
        private = tuple(dict.fromkeys(name for tally in tallies for name in tally.private_filters))
        texts = [*headings, *plan.columns_in_use, *map(ID_JOINER.join, plan.subject)]
        if not plan.item:  # items are then named after columns, whether or not they were read
            texts += [item.name for item in plan.items]
        texts += [x for name, wanted in plan.where.items() if name not in private for x in wanted]
        texts += plan.key.values()  # each is stored with its item
        for tally in tallies:
            texts += [*tally.common_answers, *tally.headings, *(tally.groups or ())]
        for table in tables:
            texts += [*table.labels, table.row_name, table.column_name]
            texts += [table.item.name] if table.item else []
        keys = frozenset(key(form) for text in texts for form in (text, quotable(text)))
        return cls(plan, keys, private)

    def allows(self, text: str) -> bool:
        """Tell whether it is on the list, or a stock word or code that says nothing of anyone."""
        if key(text) in self.keys or is_stock_code(text):
            return True
        is_stock = is_missing(text) or says_no_answer(text) or is_total(text)
        return is_stock or on_a_scale(text)

    def allows_all(self, value: Any) -> bool:
        """Tell whether every text in an option's value may be stored, however it is nested."""
        if isinstance(value, Mapping):
            return self.allows_all(list(value.items()))
        if isinstance(value, list | tuple):
            return all(map(self.allows_all, value))
        return not isinstance(value, str) or self.allows(value)

    def text(self, sentence: str) -> str:
        """Return a sentence without the quotations that may not be stored."""
        if self.private_filters:
            withheld = conditions_text(self.plan.where, self.private_filters)
            sentence = sentence.replace(conditions_text(self.plan.where), withheld)
        kept = _QUOTATION.sub(lambda x: x[0] if self.allows(x[1]) else WITHHELD, sentence)
        return _RUN.sub(WITHHELD, kept)

    def tables(self, tables: Sequence[Table], files: int) -> tuple[Table, ...]:
        """Return the tables as they may be stored, with the steps and the call that repeat them."""
        steps = tuple(map(self.text, steps_of(self.plan).sentences))
        python = self._python_call(files, len(tables) > 1 or bool(self.plan.questionnaire))
        stored = []
        for table in tables:
            if table.account:  # otherwise it came counted, and the file held no subject's row
                entries = tuple(x._replace(text=self.text(x.text)) for x in table.account.entries)
                account = replace(table.account, entries=entries, steps=steps, python=python)
                table = table.replace(notes=list(map(self.text, table.notes)), account=account)
            stored.append(table)
        return tuple(stored)

    def _python_call(self, files: int, several_tables: bool) -> str:
        """Write the call that repeats a reading, with stand-ins for files and what is private."""
        numbered = ", ".join(f"file_{k + 1}" for k in range(files))
        arguments = ["your_file" if files == 1 else f"[{numbered}]"]
        for name, value in options_of(self.plan).items():
            declared_weight = name == "weight" and self.plan.origins[name] == "declared"
            if name not in _NOT_STEPS and not declared_weight:
                arguments.append(f"{name}={self._as_python(name, value)}")
        call = "tables = measures.read_tables" if several_tables else "table = measures.read_table"
        return "\n".join([f"{call}(", *(f"    {argument}," for argument in arguments), ")"])

    def _as_python(self, name: str, value: Any) -> str:
        if name == "same_subject":
            return "ids_that_you_paired"
        if name == "where":
            conditions = (
                f"{column!r}: {'your_values' if column in self.private_filters else repr(wanted)}"
                for column, wanted in value.items()
            )
            return f"{{{', '.join(conditions)}}}"
        if name == "scales":
            answers = [list(choices.values()) for choices in value.values()]
        else:
            answers = value if name in (*SCALE_OPTIONS, "ignore") else []
        return repr(value) if self.allows_all(answers) else f"your_{name}"
