"""python -m benchmarks.findings {pages,intervals,patterns} [--samples N] [--seed N]

The seed draws the truths as well as the samples.
"""

import argparse

import numpy as np

from benchmarks.findings import intervals, pages, patterns

_PARTS = {
    "pages": (pages.run, 400, "at most 10%"),
    "intervals": (intervals.run, 2000, "at least 92%"),
    "patterns": (patterns.run, 200, "at least 80%"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=_PARTS)
    parser.add_argument("--samples", type=int)
    parser.add_argument("--seed", type=int, default=2026)
    options = parser.parse_args()
    run, samples, target = _PARTS[options.part]
    rates: dict[str, list[float]] = {}
    for name, setting, rate in run(options.samples or samples, np.random.default_rng(options.seed)):
        print(f"{name:<24} {rate:7.1%}  {setting}", flush=True)
        rates.setdefault(name, []).append(rate)
    print(f"\nThe target is {target} in every setting.")
    for name, own in rates.items():
        print(f"{name:<24} {min(own):.1%} to {max(own):.1%}, mean {np.mean(own):.1%}")


if __name__ == "__main__":
    main()
