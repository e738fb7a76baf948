"""Made-up files in the shapes that people bring, with the results in each expected.json."""

import io
import json
import re
from pathlib import Path

import pytest

from measures.errors import TableError
from measures.reading import read, read_table
from tests.reading.expect import noted

INPUTS = Path(__file__).with_name("inputs")
EXPECTED = {
    listing.with_name(name): expected
    for listing in sorted(INPUTS.rglob("expected.json"))
    if listing.parent.name != "guesses"  # see test_guesses.py
    for name, expected in json.loads(listing.read_text(encoding="utf-8")).items()
}
# Where the right table or a question would both do, these ask, and the first answer is that table.
ASKED = {"sample-size-column.csv", "no-answer-codes.csv"}


@pytest.mark.parametrize("path", EXPECTED, ids=lambda path: path.name)
@pytest.mark.parametrize("handed", [str, lambda path: io.BytesIO(path.read_bytes())])
def test_sample(path, handed):
    expected = EXPECTED[path]
    options = expected.get("options", {})
    files = [handed(path.with_name(name)) for name in expected.get("files", [])]
    source = files or handed(path)
    if "error_names" in expected and ("counts" not in expected or path.name in ASKED):
        with pytest.raises(TableError) as error:
            read_table(source, **options)
        assert all(word in str(error.value) for word in expected["error_names"])
        if "counts" not in expected:
            return
        options = read(source, **options).candidates[0].options
    table = read_table(source, **options)
    if "counts" in expected:
        assert table.counts.tolist() == expected["counts"]
        assert list(table.labels) == expected["labels"]
        assert table.ordered or path.parent != INPUTS
    else:
        assert all(noted(table, f"“{label}”") for label in expected["note_names"])
    stated = re.findall(r"\d+", " ".join(table.notes))
    assert set(expected.get("notes_hold", [])) <= set(stated)


@pytest.mark.parametrize("handed", [Path, Path.read_bytes])
def test_other_ways_to_hand_a_file_in(handed):
    assert read_table(handed(INPUTS / "clean.csv")).n == 72
