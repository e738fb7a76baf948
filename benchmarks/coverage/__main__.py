"""Print every setting's figures, then the summary of docs/validation.md beside the targets.

    python -m benchmarks.coverage [new | known] [--surveys] [--seed N] [--samples N]
                                  [--keep FOLDER] [--only TEXT] [--measures NAME ...]

``new`` draws its truths from the seed, and ``known`` takes those that shaped the method. With
``--keep`` each finished truth is saved, and a later run reads it back. ``--only`` picks the truths
whose name holds the text, and ``--measures`` gives every truth those in place of its own (use a new
folder with it). ``--surveys`` takes truths with clusters, strata and weights.
"""

import argparse
import re
import sys
from pathlib import Path

import pandas as pd

from benchmarks.coverage import clustered, summary, trial, truths

SEED = 7919


def kept(case: truths.Case, samples: int, folder: Path | None) -> pd.DataFrame:
    file = folder / (re.sub(r"\W+", "-", f"{case.label} {samples}") + ".csv") if folder else None
    if file and file.exists():
        return pd.read_csv(file)
    print(f"Drawing from {case.label}", file=sys.stderr, flush=True)
    frame = trial.run(case, samples)
    if file:
        file.parent.mkdir(parents=True, exist_ok=True)
        frame.to_csv(file, index=False)
    return frame


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("design", nargs="?", choices=("new", "known"), default="new")
    parser.add_argument("--surveys", action="store_true")
    parser.add_argument("--seed", type=int, default=SEED)
    parser.add_argument("--samples", type=int, default=120)
    parser.add_argument("--keep", type=Path)
    parser.add_argument("--only", default="")
    parser.add_argument("--measures", nargs="+")
    options = parser.parse_args()
    source = clustered if options.surveys else truths
    cases = source.known() if options.design == "known" else source.generated(options.seed)
    cases = [
        case._replace(measures=tuple(options.measures or case.measures))
        for case in cases
        if options.only in case.label
    ]
    if not cases:
        parser.error(f"no truth has “{options.only}” in its name")
    folder = options.keep and options.keep / f"{options.design}-{options.seed}"
    frames = [kept(case, options.samples, folder) for case in cases]
    summary.coverage(pd.concat(frames, ignore_index=True))


if __name__ == "__main__":
    main()
