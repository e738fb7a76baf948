"""The command line of the benchmarks that measure a rate in each of many settings."""

import argparse
from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

import numpy as np

Part: TypeAlias = tuple[Callable[..., Iterable[tuple[str, str, float]]], int, str]
"""What gives each rate's name, setting and value; its usual number of samples; and its target."""


def run_part(parts: Mapping[str, Part], description: str | None) -> None:
    """Run the part that the command line names, and print each rate and their ranges."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--samples", type=int)
    parser.add_argument("--seed", type=int, default=2026)
    options = parser.parse_args()
    run, samples, target = parts[options.part]
    rates: dict[str, list[float]] = {}
    for name, setting, rate in run(options.samples or samples, np.random.default_rng(options.seed)):
        print(f"{name:<24} {rate:7.1%}  {setting}", flush=True)
        rates.setdefault(name, []).append(rate)
    print(f"\nThe target is {target} in every setting.")
    for name, own in rates.items():
        print(f"{name:<24} {min(own):.1%} to {max(own):.1%}, mean {np.mean(own):.1%}")
