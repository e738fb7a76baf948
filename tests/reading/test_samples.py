"""Made-up files in the shapes that people bring, with the results in each expected.json."""

import io
import json
from pathlib import Path

import pytest

from measures.errors import TableError
from measures.reading import read_table
from tests.reading.expect import noted

INPUTS = Path(__file__).with_name("inputs")
EXPECTED = {
    listing.with_name(name): expected
    for listing in sorted(INPUTS.rglob("expected.json"))
    for name, expected in json.loads(listing.read_text(encoding="utf-8")).items()
}


@pytest.mark.parametrize("path", EXPECTED, ids=lambda path: path.name)
@pytest.mark.parametrize("handed", [str, lambda path: io.BytesIO(path.read_bytes())])
def test_sample(path, handed):
    expected = EXPECTED[path]
    options = expected.get("options", {})
    if "counts" in expected:
        table = read_table(handed(path), **options)
        assert table.counts.tolist() == expected["counts"]
        assert list(table.labels) == expected["labels"]
        assert table.ordered or path.parent != INPUTS
    elif "note_names" in expected:
        table = read_table(handed(path), **options)
        assert all(noted(table, f"“{label}”") for label in expected["note_names"])
    else:
        with pytest.raises(TableError) as error:
            read_table(handed(path), **options)
        assert all(word in str(error.value) for word in expected["error_names"])


@pytest.mark.parametrize("handed", [Path, Path.read_bytes])
def test_other_ways_to_hand_a_file_in(handed):
    assert read_table(handed(INPUTS / "clean.csv")).n == 72
