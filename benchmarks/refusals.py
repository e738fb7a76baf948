"""How often generated files are read rightly, refused or misread: python -m benchmarks.refusals"""

from collections import Counter
from importlib import import_module

from measures.reading import LAYOUTS, read

# The seeds below these shaped the reader's signs.
SEEDS = range(10_000, 11_000)

if __name__ == "__main__":
    studies = import_module("tests.reading.studies")
    for layout in LAYOUTS:
        seen: Counter[tuple[str, bool]] = Counter()
        for known in (studies.study(layout, seed) for seed in SEEDS):
            tables = read(known.text).tables
            outcome = (
                "refused"
                if not tables
                else ("wrong", "right")[int(studies.is_right(tables[0], known))]
            )
            seen[outcome, known.one_pair] += 1
        for one_pair, kind in ((True, "one pair"), (False, "with other questions")):
            counts = [f"{seen[x, one_pair]} {x}" for x in ("right", "refused", "wrong")]
            print(f"{layout}, {kind}: {', '.join(counts)}")
