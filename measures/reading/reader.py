"""The public functions, and the route: format, layouts, choice, matching, tables."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from measures.errors import TableError
from measures.reading.building import build_tables
from measures.reading.choosing import choose, choose_sheet, leaders
from measures.reading.formats.parts import Part
from measures.reading.formats.sources import Source, content_of, default_name, load
from measures.reading.layouts import Proposals, propose
from measures.reading.matching import matched
from measures.reading.options import checked_options
from measures.reading.questions import MOST_CHOICES, Choice, Question
from measures.result import Result, for_console
from measures.table import Table


class Candidate(NamedTuple):
    """One answer to a question. ``tables`` is empty if it leads to a further ``question``."""

    title: str
    options: Mapping[str, Any]
    reasons: tuple[str, ...]
    tables: tuple[Table, ...]
    question: str | None


@dataclass(frozen=True, repr=False)
class Reading(Result):
    """The tables as understood, with what was chosen and what can be chosen.

    After a ``problem`` there are no tables, and the other fields hold what was learnt before it.
    If the problem is a doubt, ``question`` states it and ``candidates`` would settle it.
    ``offers`` are changes to an accepted reading that the user may want.
    """

    tables: tuple[Table, ...] = ()
    problem: str | None = None
    layout: str | None = None
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    column_names: tuple[str, ...] = ()
    rows: str | None = None
    columns: str | None = None
    weight: str | None = None
    group: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    order_guessed: bool = False
    maybe_counts: bool = False
    notes: tuple[str, ...] = ()
    subject: str | None = None
    occasion: str | None = None
    answer: str | None = None
    occasions: tuple[str, ...] = ()
    question: str | None = None
    candidates: tuple[Candidate, ...] = ()
    offers: tuple[Choice, ...] = ()
    weight_kind: str | None = None
    """None if there are no weights, or if whole ones may be sampling weights."""

    @property
    def needs_n(self) -> bool:
        """Whether the cells are proportions or percentages whose sample size is unknown."""
        return any(table.n is None for table in self.tables)

    def to_frame(self) -> pd.DataFrame:
        rows = [(table.name, table.size, table.n, table.ordered) for table in self.tables]
        return pd.DataFrame(rows, columns=["table", "categories", "n", "ordered"])

    def __repr__(self) -> str:
        return for_console(f"Problem: {self.problem}") if self.problem else super().__repr__()


def read(source: Source, **options: Any) -> Reading:
    """Read for a preview. Bad input is reported in ``problem``, not raised.

    ``source`` is a path, a file object, bytes, a DataFrame, or pasted text (a str that holds a
    line break). Only a Path or a str without a line break is ever opened as a file. The options
    are described in docs/reading.md.
    """
    try:
        name = default_name(source, checked_options(options))
        content = content_of(source)
    except TableError as error:
        return Reading(problem=str(error))
    reading, choices = _attempt(content, name, options)
    shown = choices[:MOST_CHOICES]
    tried = [(x, _attempt(content, name, {**options, **x.options})[0]) for x in shown]
    # A doubt about the encoding of a column that is not used changes nothing.
    outcomes = {other.tables for _, other in tried}
    if len(tried) > 1 and len(outcomes) == 1 and all(outcomes) and "encoding" in shown[0].options:
        return tried[0][1]
    return replace(reading, candidates=_candidates(tried))


def read_tables(source: Source, **options: Any) -> list[Table]:
    """One table for each ``group`` and each step between ``waves``, with the same categories."""
    reading = read(source, **options)
    if reading.problem is not None:
        raise TableError(reading.problem)
    return list(reading.tables)


def read_table(source: Source, **options: Any) -> Table:
    """The table in a file or in pasted text, with each decision made in its notes."""
    tables = read_tables(source, **options)
    if len(tables) > 1 and options.get("group") is None:
        raise TableError("Waves make several tables, one for each step. Use read_tables.")
    if len(tables) > 1:
        raise TableError(
            f"The column “{options['group']}” makes {len(tables)} groups. Use read_tables to get "
            "one table a group, or leave the group out to pool them."
        )
    return tables[0]


def _attempt(
    content: bytes | str | pd.DataFrame, name: str, given: Mapping[str, Any]
) -> tuple[Reading, tuple[Choice, ...]]:
    """One pass along the route, and the choices if it ends in a question."""
    options, reading = checked_options(given), Reading()
    try:
        parts = load(content, options)
        part, proposals = choose_sheet((x, propose(x.data, options)) for x in parts)
        reading = _learnt(part, proposals)
        chosen = choose(proposals.readings, options)
        tally = chosen.tally()
        notes = [*part.notes, *(f"Check this reading: {x}." for x in chosen.doubts), *tally.notes]
        if len(part.sheets) > 1:
            notes.insert(0, f"Read the sheet “{part.sheet}”, one of {len(part.sheets)}.")
        built = build_tables(matched(replace(tally, notes=tuple(notes)), options), name, options)
    except Question as question:
        maybe_counts = any("as_counts" in choice.options for choice in question.choices)
        asked = replace(reading, problem=str(question), question=question.doubt)
        return replace(asked, maybe_counts=maybe_counts), question.choices
    except TableError as error:
        guessed = len(reading.sheets) > 1 and reading.sheet and options.sheet is None
        where = f" This is the sheet “{reading.sheet}”; you can choose another."
        return replace(reading, problem=str(error) + where * bool(guessed)), ()
    offers = (*part.offers, *tally.offers, *built.offers)
    return replace(
        reading, **{**built._asdict(), "offers": offers, "weight_kind": tally.weight_kind}
    ), ()


def _learnt(part: Part, proposals: Proposals) -> Reading:
    """What holds whichever of the leading readings is right."""
    best, *rivals = leaders(proposals.readings)
    said: dict[str, Any] = dict(best.choice.options)
    agreed = {
        k: x for k, x in said.items() if x and all(r.choice.options.get(k) == x for r in rivals)
    }
    return Reading(
        sheets=part.sheets,
        sheet=part.sheet,
        encoding=part.encoding,
        delimiter=part.delimiter,
        column_names=proposals.column_names,
        occasions=best.occasions,
        notes=part.notes,
        **{"weight": proposals.weight, "group": proposals.group, **agreed},
    )


def _candidates(tried: list[tuple[Choice, Reading]]) -> tuple[Candidate, ...]:
    """Without those that lead to a fault, unless all do."""
    alive = [(choice, x) for choice, x in tried if x.tables or x.question] or tried
    return tuple(Candidate(*choice, x.tables, x.question or x.problem) for choice, x in alive)
