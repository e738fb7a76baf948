"""The public functions of the reader."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from measures.errors import TableError
from measures.reading.formats.opened import OpenFile, Sources, open_files
from measures.reading.option_checks import checked_options
from measures.reading.questionnaire import attempt_items
from measures.reading.questions import MOST_CHOICES, Choice
from measures.reading.reading import Candidate, Reading
from measures.reading.route import Attempt, attempt
from measures.table import Table

_MOST_TRIED = 2 * MOST_CHOICES


def read(source: Sources, **options: Any) -> Reading:
    """Read for a preview. Bad input is reported in ``problem``, not raised.

    ``source`` is a path, a file object, bytes, a DataFrame, or pasted text (a str that holds a
    line break). Only a Path or a str without a line break is ever opened as a file. A list of
    sources, or a mapping from names to sources, holds one for each occasion. The options are
    described in docs/reading.md.
    """
    try:
        files = open_files(source, checked_options(options).filename)
    except TableError as error:
        return Reading(problem=str(error))
    return with_candidates(files, options).reading


def read_tables(source: Sources, **options: Any) -> list[Table]:
    """One table for each ``group`` and each step between ``waves``, with the same categories."""
    reading = read(source, **options)
    if reading.problem is not None:
        raise TableError(reading.problem)
    return list(reading.tables)


def read_table(source: Sources, **options: Any) -> Table:
    """The table in a file or in pasted text, with each decision made in its notes."""
    tables = read_tables(source, **options)
    if len(tables) > 1 and tables[0].item:
        raise TableError("A questionnaire makes a table for each item. Use read_tables.")
    if len(tables) > 1 and options.get("group") is None:
        raise TableError("Waves make several tables, one for each step. Use read_tables.")
    if len(tables) > 1:
        raise TableError(
            f"The column “{options['group']}” makes {len(tables)} groups. Use read_tables to get "
            "one table a group, or leave the group out to pool them."
        )
    return tables[0]


def unmatched_ids(source: Sources, **options: Any) -> pd.DataFrame:
    """The ids that some occasion lacks, in a column for each occasion that has them.

    It takes the arguments of ``read``, and lists up to a thousand an occasion. Two that are one
    subject can then be paired with ``same_subject={"mistyped": "meant"}``.
    """
    found = _attempt(open_files(source, checked_options(options).filename), options)
    listing = found.leading[0].unmatched if len(found.leading) == 1 else None
    if listing is None:
        raise TableError(
            found.reading.problem or "Each row holds a whole pair, so there are no ids to match."
        )
    return pd.DataFrame({x.occasion: pd.Series(x.ids, dtype="str") for x in listing()})


def _attempt(files: Sequence[OpenFile], options: Mapping[str, Any]) -> Attempt:
    with suppress(TableError):  # options that are at fault are reported by the plain route
        if checked_options(options).items is not None:
            return attempt_items(files, options)
    return attempt(files, options)


def with_candidates(files: Sequence[OpenFile], options: Mapping[str, Any]) -> Attempt:
    """An attempt and, if it ends in a question, what each answer would lead to."""
    first = _attempt(files, options)
    tried: list[tuple[Choice, Attempt]] = []
    for choice in first.choices[:_MOST_TRIED]:
        outcome = _attempt(files, {**options, **choice.options})
        if outcome.reading.tables or outcome.reading.question:
            tried.append((choice, outcome))
        if len(tried) == MOST_CHOICES:
            break
    if _encoding_is_immaterial(first.choices, [outcome.reading for _, outcome in tried]):
        return tried[0][1]
    candidates = tuple(_candidate(choice, outcome.reading) for choice, outcome in tried)
    return first._replace(reading=replace(first.reading, candidates=candidates))


def _candidate(choice: Choice, outcome: Reading) -> Candidate:
    against = (f"Against: {doubt}." for doubt in outcome.doubts)
    reasons = tuple(dict.fromkeys([*choice.reasons, *against]))
    return Candidate(choice.title, choice.options, reasons, outcome.tables, outcome.question)


def _encoding_is_immaterial(choices: Sequence[Choice], outcomes: Iterable[Reading]) -> bool:
    """A doubt about the encoding of a column that is not used changes nothing."""
    if len(choices) < 2 or "encoding" not in choices[0].options:
        return False
    tables = [tuple(table.replace(account=None) for table in x.tables) for x in outcomes]
    return len(tables) == len(choices[:MOST_CHOICES]) and all(tables) and len(set(tables)) == 1
