"""Generated files that are read, asked about or misread: python -m benchmarks.refusals"""

from collections import Counter
from importlib import import_module

from benchmarks.timing import report
from measures.reading import read

studies = import_module("tests.reading.studies")
released = import_module("tests.reading.released")

# The seeds below these shaped the reader's evidence.
SEEDS = range(10_000, 11_000)
RENAMED_SEEDS = range(20_000, 20_500)
OUTCOMES = ("right", "asked", "wrong")


def told(outcomes: Counter[str]) -> str:
    return ", ".join(f"{outcomes[outcome]} {outcome}" for outcome in OUTCOMES)


def under_their_own_names() -> None:
    for layout in studies.WRITERS:
        by_kind: dict[bool, Counter[str]] = {True: Counter(), False: Counter()}
        for known in (studies.study(layout, seed) for seed in SEEDS):
            by_kind[known.one_pair][studies.outcome(read(known.text), known)] += 1
        print(f"{layout}, one pair: {told(by_kind[True])}")
        print(f"{layout}, with other questions: {told(by_kind[False])}")


def under_other_names() -> None:
    everything: Counter[str] = Counter()
    for naming in studies.NAMINGS:
        outcomes: Counter[str] = Counter()
        for layout in ("records", "frequencies", "occasions", "matched"):
            # Side by side, only a name can say which answer came first.
            either_way = layout in ("records", "frequencies")
            for known in (studies.study(layout, seed, naming) for seed in RENAMED_SEEDS):
                outcomes[studies.outcome(read(known.text), known, either_way)] += 1
        print(f"{naming} names: {told(outcomes)}")
        everything += outcomes
    share = 100 * everything["wrong"] / everything.total()
    report("Silently wrong under other names", share, 0.2, "%", told(everything))


def against_the_release() -> None:
    changes: Counter[tuple[str, str]] = Counter()
    for layout in studies.WRITERS:
        for seed, was in enumerate(released.recorded()[layout]):
            now = released.of_generated(layout, seed)
            before, after = (x if x in OUTCOMES else "right" for x in (was, now))
            changes[before, "differs" if before == after == "right" and was != now else after] += 1
    for (before, after), files in sorted(changes.items()):
        print(f"Released {before}, now {after}: {files}")


if __name__ == "__main__":
    under_their_own_names()
    under_other_names()
    against_the_release()
