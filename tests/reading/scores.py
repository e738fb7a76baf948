"""The samples of scores, and the reference values for them."""

import json
from pathlib import Path

import pandas as pd

import measures

SCORES = Path(__file__).with_name("inputs") / "scores"
REFERENCE = json.loads((Path(__file__).parents[1] / "reference" / "scores.json").read_text("utf-8"))
KEY = REFERENCE["quiz"]["key"]


def frame(name):
    return pd.read_csv(SCORES / f"{name}.csv")


def csv(data, **style):
    return data.to_csv(index=False, **style)


def run_again(table, *files):
    """What the table's own Python call gives."""
    names = {"measures": measures, "your_file": files[0]}
    names |= {f"file_{k}": file for k, file in enumerate(files, 1)}
    exec(table.account.python, names)
    return names.get("tables") or [names["table"]]


def as_occasions(data, marks=("pre", "post")):
    """One frame an occasion, with the marks taken off the columns' names."""
    others = [x for x in data if not x.endswith(marks)]
    return [
        data[others].join(
            data.filter(regex=f"_{x}$").rename(columns=lambda y: y.rpartition("_")[0])
        )
        for x in marks
    ]


def as_long(data, marks=("pre", "post")):
    forms = zip(as_occasions(data, marks), marks, strict=True)
    return pd.concat([form.assign(time=mark) for form, mark in forms], ignore_index=True)
