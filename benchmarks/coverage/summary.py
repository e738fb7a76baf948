"""The benchmark's figures as tables, and beside their targets."""

import pandas as pd
from scipy.stats import binom

from benchmarks.coverage.trial import KEYS
from benchmarks.timing import report

_FEWEST = 30  # samples with an estimate, below which a setting is not judged
_SURE = 0.01  # one-sided p-value, below which Monte Carlo error does not excuse a shortfall
_SAME = ("same truth", "regions of one truth")


def _show(title: str, frame: pd.DataFrame) -> None:
    print(f"{title}:\n\n{frame.to_string(float_format='{:.3f}'.format, na_rep='–')}\n")


def coverage(frame: pd.DataFrame) -> None:
    _show("Every setting", frame.set_index(["case", *KEYS]))
    frame = frame[frame["samples"] >= _FEWEST].copy()
    frame["target"] = frame["level"] - frame["kind"].isin(_SAME).map({True: 0.02, False: 0.03})
    hits = (frame["covers"] * frame["samples"]).round()
    frame["under"] = frame["covers"] < frame["target"]
    frame["short"] = binom.cdf(hits, frame["samples"], frame["target"]) < _SURE
    # Against Wald's where Wald covers: elsewhere a narrow interval is no merit.
    sound = frame["wald_covers"] >= frame["target"]
    frame["width"] = (frame["width"] / frame["wald_width"]).where(sound)
    overall = frame.groupby(["level", "kind"], sort=False).agg(
        settings=("covers", "size"),
        mean=("covers", "mean"),
        lowest=("covers", "min"),
        under=("under", "sum"),
        short=("short", "sum"),
        wald_mean=("wald_covers", "mean"),
        wald_lowest=("wald_covers", "min"),
        width=("width", "median"),
    )
    legend = "“short” is under the target beyond Monte Carlo error; “width” is over a sound Wald's"
    _show(f"Coverage ({legend})", overall.sort_index())
    usual = frame[frame["level"] == 0.95]
    listed = frame[frame["short"] | (frame["under"] & (frame["level"] == 0.95))]
    _show("Under the target", listed.set_index(["case", *KEYS])[["covers", "samples", "short"]])
    report("Settings at 0.95 short beyond Monte Carlo error", usual["short"].sum(), 0, "")
    regions = usual[usual["kind"].isin(["region", "region of a difference"])]["covers"].mean()
    report(
        "Regions' mean coverage, away from 0.96", abs(regions - 0.96), 0.02, "", f"{regions:.3f}"
    )
    _power(usual)


def _power(frame: pd.DataFrame) -> None:
    """Wald is sound where its single interval and both its differences cover at least 0.93."""
    keys = ["case", "measure", "lam"]
    wald = frame[frame["kind"].isin(["interval", "same truth", "difference"])]
    sound = wald.groupby(keys)["wald_covers"].min() >= 0.93
    found = frame[frame["kind"] == "difference"].set_index(keys)
    found = found[sound.reindex(found.index) & (found["wald_finds"] >= 0.2)]
    if found.empty:
        return
    found = found[["finds", "wald_finds"]].assign(kept=found["finds"] / found["wald_finds"])
    _show("Power where Wald is sound and has at least 0.2", found)
    lost = 100 * (1 - found["finds"].sum() / found["wald_finds"].sum())
    report("Wald's power lost, over those settings", lost, 15, "%")
    report("Wald's power lost, in the worst of them", 100 * (1 - found["kept"].min()), 15, "%")
