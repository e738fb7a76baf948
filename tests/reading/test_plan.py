"""The reader's design: a stated plan is only counted, and names never overrule the data."""

import sys
from pathlib import Path

import pytest

import measures.reading
from measures.reading import read
from measures.reading.count import rows
from measures.reading.formats.sources import open_files
from measures.reading.keywords import options_of, parse
from measures.reading.read import Attempt
from tests.reading.expect import CLEAN, lines, pairs
from tests.reading.studies import NAMINGS, outcome, study

READER = Path(measures.reading.__file__).parent
WIDE = lines([("id", "pre", "post", "w"), *((k, *x, 1.5) for k, x in enumerate(pairs()))])
LONG = lines([("id", "t", "q"), *((k, t, x[t]) for k, x in enumerate(pairs()) for t in (0, 1))])
FORMS = [
    lines([("id", "a", "b"), *((f"P{k}", x[t], x[1 - t]) for k, x in enumerate(pairs()))])
    for t in (0, 1)
]
STATED = {
    "counts": (CLEAN, {"layout": "counts"}),
    "wide": (WIDE, {"layout": "records", "rows": "pre", "columns": "post"}),
    "weighted": (WIDE, {"layout": "records", "rows": "pre", "columns": "post", "weight": "w"}),
    "cells": (WIDE, {"layout": "frequencies", "rows": "pre", "columns": "post", "weight": "w"}),
    "long": (LONG, {"subject": "id", "occasion": "t", "answer": "q"}),
    "matched": (FORMS, {"subject": "id", "answer": "a"}),
    "items": (FORMS, {"subject": "id", "items": {"A": "a", "B": "b"}}),
}


def files_entered(source, options):
    entered = set()
    sys.setprofile(lambda frame, *_: entered.add(Path(frame.f_code.co_filename)))
    try:
        assert read(source, **options).tables
    finally:
        sys.setprofile(None)
    return {path.relative_to(READER) for path in entered if path.is_relative_to(READER)}


@pytest.mark.parametrize("name", STATED)
def test_a_stated_reading_enters_no_guess_and_few_files(name):
    source, options = STATED[name]
    as_bytes = [text.encode() for text in source] if isinstance(source, list) else source.encode()
    entered = files_entered(as_bytes, options)
    assert not [path for path in entered if path.parts[0] == "guess"]
    assert len(entered) <= 30, sorted(map(str, entered))


def test_a_questionnaire_matches_its_ids_once(monkeypatch):
    calls, matching = [], rows.subject_ids
    monkeypatch.setattr(rows, "subject_ids", lambda *given: calls.append(1) or matching(*given))
    assert len(read(FORMS, **STATED["items"][1]).tables) == 2
    assert len(calls) == 1


def test_each_decision_knows_where_it_came_from():
    plan = Attempt(open_files(LONG, None), parse({"answer": "q"})).plan
    origins = {name: plan.origins[name] for name in ("answer", "subject", "rows")}
    assert origins == {"answer": "stated", "subject": "guessed", "rows": "declared"}
    assert [item.columns for item in plan.items] == [("q",)]


@pytest.mark.parametrize("layout", ["records", "frequencies", "occasions", "matched"])
def test_a_guessed_plan_can_be_stated(layout):
    for seed in range(12):
        files = open_files(study(layout, seed).text, None)
        guessed = Attempt(files, parse({}))
        if guessed.reading.tables:
            stated = Attempt(files, parse(options_of(guessed.plan)))
            assert not stated.plan.is_guessed
            assert (stated.reading.tables[0].counts == guessed.reading.tables[0].counts).all()


@pytest.mark.slow
@pytest.mark.parametrize("naming", NAMINGS)
@pytest.mark.parametrize("layout", ["records", "frequencies", "occasions", "matched"])
def test_whatever_the_columns_are_called_it_is_that_table_or_a_question(layout, naming):
    # Side by side, only a name can say which answer came first.
    either_way = layout in ("records", "frequencies")
    files = (study(layout, seed, naming) for seed in range(2000, 2040))
    outcomes = [outcome(read(known.text), known, either_way) for known in files]
    assert set(outcomes) == {"right", "asked"}
