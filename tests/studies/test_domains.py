"""Who stays in a survey's design, and strata with one cluster."""

import numpy as np
import pandas as pd
import pytest

from measures import net_change, read_table
from measures.reading import read
from tests.reading.expect import noted
from tests.reference import reference
from tests.studies.data import literal_se, rows_of

PAIR = {"rows": "before", "columns": "after"}
DESIGNS = [
    {"weight": "pw"},
    {"weight": "pw", "strata": "h"},
    {"weight": "pw", "cluster": "dnum"},
    {"weight": "pw", "strata": "h", "cluster": "dnum"},
]


@pytest.mark.parametrize("case", reference("changes")["lonely"].values())
def test_strata_with_one_cluster_against_r(case):
    table = read_table(pd.DataFrame(case["data"]), **PAIR, **case["options"])
    found = net_change(table)
    assert {"value": found.value, "se": found.se, "df": found.df} == pytest.approx(
        case["net_change"]
    )
    assert noted(table, "2 strata have only one cluster")


def sample():
    """The domain misses whole clusters, and the whole of stratum 3."""
    rows = rows_of("clusters").assign(h=lambda x: x["dnum"] % 4)
    return rows.assign(inside=(rows["dnum"] % 3 > 0) & (rows["h"] < 3) & (rows.index % 5 > 0))


def expected_se(rows, design):
    step = np.sign(rows["after"] - rows["before"])
    weights = rows["pw"] * rows["inside"] / (rows["pw"] * rows["inside"]).sum()
    units = (rows.get(design.get(role)) for role in ("strata", "cluster"))
    return literal_se(step - step @ weights, weights, *units)


@pytest.mark.parametrize("design", DESIGNS, ids=str)
@pytest.mark.parametrize("why", ["filter", "no answer", "no weight", "long", "two files"])
def test_those_left_out_stay_in_the_design(design, why):
    rows = sample()
    kept = {"where": {"inside": True}}
    if why == "filter":
        table = read_table(rows, **kept, **PAIR, **design)
    elif why == "no answer":
        table = read_table(rows.assign(after=rows["after"].where(rows["inside"])), **PAIR, **design)
    elif why == "no weight":
        table = read_table(rows.assign(pw=rows["pw"] * rows["inside"]), **PAIR, **design)
    elif why == "long":
        long = rows.reset_index().melt(["index", "pw", "h", "dnum", "inside"], PAIR.values())
        roles = {"subject": "index", "occasion": "variable", "answer": "value"}
        table = read_table(long, **kept, **roles, **design)
    else:
        files = [rows.reset_index(), rows.loc[rows["inside"], ["after"]].reset_index()]
        table = read_table(files, subject="index", **PAIR, **design)
    assert table.n == rows["inside"].sum()
    assert net_change(table).se == pytest.approx(expected_se(rows, design))


@pytest.mark.parametrize(
    "names",
    [
        ("WTMEC2YR", "SDMVSTRA", "SDMVPSU"),
        ("wtssall", "vstrat", "vpsu"),
        ("wtpannr12", "vstrat_2", "vpsu_2"),
        ("_LLCPWT", "_STSTR", "_PSU"),
        ("final_weight", "stratum", "cluster_id"),
    ],
)
def test_a_likely_design_is_offered(names):
    rows = sample().rename(columns=dict(zip(("pw", "h", "dnum"), names, strict=True)))
    reading = read(rows.assign(birth_weight=rows.index, strategy="x"), **PAIR)
    (offer,) = reading.offers
    assert offer.options == dict(zip(("weight", "strata", "cluster"), names, strict=True))
    assert noted(reading.tables[0], f"If “{names[0]}” is a sampling weight")
