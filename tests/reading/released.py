"""What the reader of 68efdae gave for each sample and generated file, to hold later ones to.

released.json has a digest of each reading that was right, "asked" for each that gave no table, and
"wrong". To record another release, put its ``measures`` first on the path and run this module.
"""

import hashlib
import json
from pathlib import Path

from measures.reading import read
from tests.reading.studies import WRITERS, outcome, study

RECORD = Path(__file__).with_name("released.json")
INPUTS = Path(__file__).with_name("inputs")
SEEDS = range(1000)


def digest(reading):
    """Of all that a table means: its names, categories, order, counts and where everyone went."""
    if not reading.tables:
        return "asked"
    parts = [
        (x.name, x.row_name, x.column_name, x.labels, x.ordered, x.counts.round(6).tolist())
        + ((x.account.entries,) if x.account else ())
        for x in reading.tables
    ]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:6]


def of_generated(layout, seed):
    known = study(layout, seed)
    reading = read(known.text)
    return "wrong" if outcome(reading, known) == "wrong" else digest(reading)


def of_samples():
    """Each sample with the options that its listing gives. Those in guesses/ were all misread."""
    readings = {}
    for listing in sorted(INPUTS.rglob("expected.json")):
        entries = json.loads(listing.read_text("utf-8")) if listing.parent.name != "guesses" else {}
        for name, entry in entries.items():
            source = [listing.with_name(x) for x in entry.get("files", ())]
            readings[name] = read(source or listing.with_name(name), **entry.get("options", {}))
    return {name: digest(reading) for name, reading in readings.items()}


def recorded():
    record = json.loads(RECORD.read_text("utf-8"))
    return {name: x.split() if isinstance(x, str) else x for name, x in record.items()}


if __name__ == "__main__":
    generated = {x: " ".join(of_generated(x, seed) for seed in SEEDS) for x in WRITERS}
    RECORD.write_text(json.dumps({"samples": of_samples(), **generated}, indent=1) + "\n", "utf-8")
