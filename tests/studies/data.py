"""The studies of tests/reference/studies.json, and their literal covariance."""

import numpy as np
import pandas as pd

from measures import Table, read_table, read_tables
from tests.reference import reference

STUDIES = reference("studies")
MOBILITY = STUDIES["groups"]["mobility"]
COUNTRIES = [
    Table(counts, MOBILITY["labels"], name=name)
    for name, counts in zip(MOBILITY["groups"], MOBILITY["counts"], strict=True)
]
TRIAL = pd.DataFrame(STUDIES["waves"]["respiratory"]["data"])
VISITS = ["visit1", "visit2", "visit3", "visit4"]


def steps(**options):
    return read_tables(TRIAL, waves=VISITS, **options)


def rows_of(name):
    return pd.DataFrame(STUDIES["surveys"][name]["data"])


def survey(name, rows=None, **options):
    given = {"rows": "before", "columns": "after", **STUDIES["surveys"][name]["options"], **options}
    return read_table(rows_of(name) if rows is None else rows, **given)


def literal_se(scores, weights, strata=None, clusters=None):
    """Of Σ w·score for scores that are already centred, by the first-stage formula."""
    frame = pd.DataFrame({"z": np.asarray(scores) * np.asarray(weights)})
    frame["h"] = 0 if strata is None else np.asarray(strata)
    frame["i"] = frame.index if clusters is None else np.asarray(clusters)
    totals = frame.groupby(["h", "i"])["z"].sum().groupby("h")
    return float(np.sqrt((totals.var() * totals.size()).sum()))
