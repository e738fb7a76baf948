"""Sampling weights, strata and clusters."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import measures
from measures import Table, TableError, estimate, read_table, read_tables, run_test
from measures.reading import read
from tests.reading.expect import noted, refused
from tests.studies.data import COUNTRIES, STUDIES, literal_se, rows_of, survey

SURVEYS = STUDIES["surveys"]
PAIR = {"rows": "before", "columns": "after"}


def inferences(table):
    """A number from every kind of inference."""
    found = [estimate(table, name, interval=way) for name in ("mh", "ps", "psi", "qs")
             for way in ("wald", "calibrated")]  # fmt: skip
    numbers = [x for one in found for x in (one.se, one.low, one.high)]
    numbers += [run_test(table, x).p_value for x in ("bowker", "bhapkar", "marginal-trend")]
    fits = measures.fit_all(table)
    numbers += [*fits.to_frame()[["g2", "x2", "p_value", "aic"]].to_numpy().flat]
    numbers += [*fits.conditional["p_value"], *fits.fits["cs"].ratios[0][1:4]]
    numbers += [*measures.share_changes(table)[["se", "low", "p_value"]].to_numpy().flat]
    numbers += [measures.kappa(table, "linear").low]
    for way in ("wald", "calibrated"):
        numbers += [*measures.region(table, interval=way).extent.flat]
        numbers += [*measures.leave_one_out(table, "psi", interval=way)["change_low"]]
    return numbers


@pytest.mark.parametrize(("name", "expected"), SURVEYS.items())
def test_against_r(name, expected):
    table = survey(name)
    assert (table.n, table.df) == (expected["subjects"], expected["design_df"])
    for one in expected["measures"]:
        found = estimate(table, one["measure"], one["lam"])
        assert (found.value, found.se) == pytest.approx((one["value"], one["se"]), rel=1e-6)
    found = measures.kappa(table)
    assert (found.value, found.se) == pytest.approx(tuple(expected["kappa"].values()), rel=1e-6)
    changes = measures.share_changes(table)
    assert changes["change"].tolist() == pytest.approx(expected["share_change"]["value"])
    assert changes["se"].tolist() == pytest.approx(expected["share_change"]["se"], rel=1e-8)


@pytest.mark.parametrize("name", SURVEYS)
def test_the_scale_of_the_weights_changes_no_inference(name):
    rows = rows_of(name)
    scaled = survey(name, rows.assign(pw=rows["pw"] / 4321.5))
    assert inferences(scaled) == pytest.approx(
        inferences(survey(name)), rel=1e-5, abs=1e-9, nan_ok=True
    )


def test_a_design_effect_is_a_smaller_sample():
    counts = COUNTRIES[2].counts
    typed = Table(counts * 1000, n=2 * counts.sum(), design_effect=2)
    assert (typed.n, typed.effective_n) == pytest.approx((2 * counts.sum(), counts.sum()))
    assert inferences(typed) == pytest.approx(inferences(Table(counts)), rel=1e-5, nan_ok=True)


def test_the_effective_size_is_kishs():
    weights = rows_of("weights")["pw"]
    assert survey("weights").effective_n == pytest.approx(weights.sum() ** 2 / (weights**2).sum())


def test_subjects_counted_twice_in_their_own_cluster_are_worth_one():
    rows = rows_of("weights")[["before", "after"]]
    twice = read_table(pd.concat([rows, rows]).reset_index(names="who"), cluster="who", **PAIR)
    once = run_test(read_table(rows), "stuart-maxwell")
    found = run_test(twice, "stuart-maxwell")
    assert (twice.n, twice.effective_n) == pytest.approx((400, 199))
    assert found.statistic == pytest.approx(once.statistic * 199 / 200)
    assert found.p_value == pytest.approx(stats.f.sf(found.statistic / 3, 3, 3 * 199))


@pytest.mark.parametrize("name", SURVEYS)
def test_reshaping_carries_the_design(name):
    table, rows = survey(name), rows_of(name)
    merged = survey(name, rows.replace({"before": {2: 1}, "after": {2: 1}}))
    swapped = survey(name, swap=True)
    for reshaped, reread in (
        (table.merge([0, 1]), merged),
        (table.transpose(), swapped),
        (table.reverse(), survey(name, order=list("4321"))),
        (table.resize(5).drop(4).rename({0: "x"}), table),
    ):
        assert estimate(reshaped, "psi-forward").se == pytest.approx(
            estimate(reread, "psi-forward").se
        )
        assert reshaped.n == table.n


def test_a_dropped_category_leaves_a_domain_of_the_design():
    rows = rows_of("clusters")
    kept = (rows["before"] < 4) & (rows["after"] < 4)
    gain = (rows["after"] == 1) * 1.0 - (rows["before"] == 1)
    weights = rows["pw"] * kept / (rows["pw"] * kept).sum()
    expected = literal_se(gain - gain @ weights, weights, clusters=rows["dnum"])
    table = survey("clusters").drop("4")
    assert table.n == kept.sum()
    assert measures.share_changes(table)["se"][0] == pytest.approx(expected)


def test_groups_are_domains_of_one_design():
    rows = rows_of("clusters").assign(half=lambda x: x.index % 2, stratum=lambda x: x["dnum"] % 3)
    rows["nested"] = rows.groupby("stratum")["dnum"].rank(method="dense")
    a, b = read_tables(rows, weight="pw", cluster="nested", strata="stratum", group="half", **PAIR)
    scores = np.zeros(len(rows))
    for table, sign in ((a, 1), (b, -1)):
        for k in rows.index[rows["half"] == int(table.name)]:
            more = table.counts.copy()
            more[rows["before"][k] - 1, rows["after"][k] - 1] += 1e-3
            slope = (estimate(more, "psi").value - estimate(table, "psi").value) / 1e-3
            scores[k] = sign * slope
    expected = literal_se(scores, rows["pw"], rows["stratum"], rows["dnum"])
    assert measures.compare(a, b, "psi").se == pytest.approx(expected, rel=1e-4)


def test_a_changed_count_keeps_only_the_overall_effect():
    table = survey("clusters")
    edited = table.replace(counts=table.counts + np.eye(4))
    assert (edited.n, edited.effective_n) == pytest.approx((126, table.effective_n))
    assert noted(edited, "only the number of subjects")
    with pytest.raises(TableError, match="survey"):
        table.plus(0.5)


def test_what_cannot_allow_for_the_design_says_so():
    with pytest.raises(TableError, match="unavailable"):
        run_test(survey("weights"), "symmetry-exact")
    run = measures.simulate(survey("weights"), "mh", 50, samples=5, intervals="wald")
    assert "unavailable" in run.notes[-1]


def test_whole_weights_stay_counts_with_a_caution():
    rows = rows_of("weights").round()
    table = read_table(rows, weight="pw")
    assert (table.n, table.survey) == (rows["pw"].sum(), False)
    assert noted(table, "sampling weights") and read(rows, weight="pw").weight_kind is None
    assert read_table(rows, weight="pw", weight_kind="sampling").n == 200
    assert not noted(read_table(rows, weight="pw", weight_kind="counts"), "sampling weights")


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        ({"h": [None, *"a" * 125]}, {"strata": "h"}, ["Row 1", "no stratum"]),
        ({"pw": [-1.5, *[1.5] * 125]}, {}, ["negative", "row 1"]),
        ({"dnum": [1, 2] * 63}, {"cluster": "dnum"}, ["too few clusters (2)"]),
        ({"g": ["x", *"y" * 125]}, {"cluster": "dnum", "group": "g"}, ["“x”", "too few clusters"]),
        ({}, {"n": 50}, ["Leave out n"]),
    ],
    ids=range(5),
)
def test_faults_are_named(change, options, words):
    refused(rows_of("clusters").assign(**change), *words, weight="pw", **PAIR, **options)


def test_a_missing_weight_is_reported():
    rows = rows_of("weights")
    rows.loc[0, "pw"] = np.nan
    table = survey("weights", rows)
    assert table.n == 199 and noted(table, "want of a weight")


def test_many_categories_take_weights_but_no_full_design():
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.integers(40, size=(20_000, 3)), columns=["before", "after", "c"])
    rows["w"] = rng.uniform(1, 2, len(rows))
    refused(rows, "too many categories", weight="w", cluster="c", **PAIR)
    table = read_table(rows, weight="w", **PAIR)
    simple = run_test(Table(table.proportions, n=table.effective_n), "bowker")
    assert run_test(table, "bowker").statistic == pytest.approx(simple.statistic, rel=0.02)
