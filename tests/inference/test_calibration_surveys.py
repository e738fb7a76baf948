"""Calibrated intervals under clusters, strata and weights."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.coverage import clustered, surveys
from measures import (
    MEASURES,
    TableError,
    compare,
    estimate,
    leave_one_out,
    read_table,
    read_tables,
    region,
    region_difference,
)
from measures.inference.calibration import calibrate
from measures.inference.calibration.draws import forget
from measures.inference.calibration.standard_draws import standard_draws

STEPPED = clustered.moving_together()


def of_clusters(tables):
    """The survey of one cluster for each of these tables of counts."""
    places = np.repeat(np.arange(np.size(tables)), np.ravel(tables))
    cluster, before, after = np.unravel_index(places, np.shape(tables))
    rows = pd.DataFrame({"cluster": cluster, "before": before, "after": after})
    return read_table(rows, rows="before", columns="after", cluster="cluster")


def limits(table, name):
    found = estimate(table, name, interval="calibrated")
    return np.array([found.low, found.high])


def imbalance(share):
    return 1 - stats.entropy([share, 1 - share], base=2)


def test_clusters_that_move_together_are_covered():
    # Steps of +2, +1, −1 and −2 come as 30 : 30 : 20 : 20. A double step crosses a cut from two
    # categories, where the scale has two on that side.
    crossings = np.array([(60, 60), *[(90, 60)] * 4, (90, 40)])
    sizes = crossings.sum(1)
    truth = np.average([imbalance(share) for share in crossings[:, 0] / sizes], weights=sizes)
    rng = np.random.default_rng(0)
    tables = [surveys.sample([STEPPED], 3000, rng)[0] for _ in range(250)]
    low, high = np.transpose([limits(table, "mh-ordinal") for table in tables])
    assert np.mean((low <= truth) & (truth <= high)) >= 0.93


@pytest.mark.parametrize("name", ["mh-ordinal", "s", "s-ordinal", "cpmh"])
@pytest.mark.parametrize("up", [33, 45])
def test_clusters_that_move_as_one_are_worth_one_subject_each(name, up):
    # Every pair splits as the 60 clusters do, so the answer is that of one binomial.
    table = of_clusters([5 * np.eye(7, k=1 if k < up else -1, dtype=int) for k in range(60)])
    shares = stats.binomtest(up, 60).proportion_ci(method="wilson")
    found = estimate(table, name, interval="calibrated")
    assert found.low == pytest.approx(imbalance(max(shares.low, 0.5)), abs=0.02)
    assert found.high == pytest.approx(imbalance(shares.high), rel=0.2)


@pytest.mark.parametrize("name", ["s", "mh-ordinal"])
def test_clusters_that_differ_in_how_many_move_do_not_widen_the_interval(name):
    # Clusters differ in whether they move at all, but each mover picks a direction alone.
    rng = np.random.default_rng(1)
    ups = rng.binomial(20, 0.8, 60)
    moving = [[[0, up], [20 - up, 0]] for up in ups]
    table = of_clusters([*moving, *[[[10, 0], [0, 10]]] * 60])
    margin = stats.t.ppf(0.975, 119) * stats.sem(ups / 20)
    expected = imbalance(ups.mean() / 20 + margin) - imbalance(ups.mean() / 20 - margin)
    assert np.ptp(limits(table, name)) == pytest.approx(expected, rel=0.2)


def arms(steps, gain):
    """Two groups in the same clusters. In each, 20 + step of the first group's 40 subjects move up
    and the rest down; ``gain`` more of the second group's move up.
    """
    rows = [
        (cluster, arm, *((0, 1) if k < 20 + step + more else (1, 0)))
        for cluster, step in enumerate(steps)
        for arm, more in (("a", 0), ("b", gain))
        for k in range(40)
    ]
    frame = pd.DataFrame(rows, columns=["cluster", "arm", "before", "after"])
    return read_tables(frame, rows="before", columns="after", group="arm", cluster="cluster")


def test_a_difference_allows_for_both_groups_leaning_the_other_way():
    # Both lean down, but the clusters leave room for 50 : 50 in the first and so for 55 : 45 in the
    # second, which would make the second the more one-sided.
    steps = np.repeat([-16, 10], 15)
    assert stats.ttest_1samp(steps, 0).pvalue > 0.2
    a, b = arms(steps, 2)
    assert compare(b, a, "s", interval="calibrated").high >= imbalance(0.55)


def test_the_region_of_a_difference_gains_from_shared_clusters():
    a, b = arms(np.repeat([-12, 12], 15), 4)
    alone = np.ptp(region(a, interval="calibrated").extent[1])
    assert np.ptp(region_difference(b, a, interval="calibrated").extent[1]) < alone / 2


def test_draws_vary_as_the_clusters_do():
    rng = np.random.default_rng(2)
    types = surveys.stepping(np.ones((4, 4)), [2, 1, -1], 0.6)[rng.integers(3, size=80)]
    tables = rng.multinomial(50, types.reshape(80, 16)).reshape(80, 4, 4)
    steps = np.arange(4) - np.arange(4)[:, None]
    draws = standard_draws(of_clusters(tables), MEASURES["psi"], 0).draws
    for score in (steps, np.abs(steps)):  # neither spread depends on the arrangement
        expected = stats.sem((tables * score).sum((1, 2)) / 50)
        for stack in (draws.resamples(), draws.samples(draws.counts, False, 1)):
            means = (stack * score).sum((1, 2)) / stack.sum((1, 2))
            assert means.std() == pytest.approx(expected, rel=0.1)


def test_limits_do_not_depend_on_how_a_survey_is_arranged():
    (table,) = surveys.sample([STEPPED], 600, np.random.default_rng(3))
    for name in ("mh-ordinal", "s", "cps"):
        for other in (table.transpose(), table.reverse()):
            assert limits(other, name) == pytest.approx(limits(table, name))
    assert limits(table.transpose(), "psi") == pytest.approx(-limits(table, "psi")[::-1])
    assert limits(table.reverse(), "omega") == pytest.approx(limits(table, "omega-reverse"))
    shuffled = table.replace(ordered=False).reorder([3, 0, 6, 1, 5, 2, 4])
    assert limits(shuffled, "mh") == pytest.approx(limits(table, "mh"))


def test_surveys_with_the_same_counts_do_not_share_draws():
    up, down = np.eye(3, k=1, dtype=int), np.eye(3, k=-1, dtype=int)
    crossed = np.array([[0, 1, 0], [0, 0, 0], [0, 1, 0]])
    together, apart = of_clusters([up, down] * 16), of_clusters([up, down, crossed, crossed.T] * 8)
    forget()
    alone = limits(apart, "s")
    forget()
    assert limits(together, "s")[1] != alone[1]
    assert (limits(apart, "s") == alone).all()


@pytest.mark.parametrize(
    "tables",
    [
        [[[5, 2, 0], [1, 5, 2], [1, 1, 5]]] * 4,
        [[[5, 1, 0], [0, 5, 0], [0, 0, 5]], *[5 * np.eye(3, dtype=int)] * 2],
        [[[0, 3, 0], [0, 0, 0], [0, 0, 1]], *[[[0, 3, 0], [0, 0, 0], [0, 0, 0]]] * 3],
    ],
    ids=["identical clusters", "one mover", "one cell"],
)
def test_a_design_with_no_variation_still_gives_an_interval(tables):
    table = of_clusters(tables)
    for found in calibrate(table, ["mh", "s", "cpmh", "psi"], [-0.9, 0]).values():
        assert (found.high > found.low).all()
    assert np.ptp(region(table, interval="calibrated").extent, axis=1).all()
    assert len(leave_one_out(table, "s", interval="calibrated")) == 3


def test_splits_that_never_vary_still_bound_the_measure():
    # Within every cluster each move is matched by its opposite.
    moves = np.random.default_rng(4).poisson(3, (7, 5, 5))
    table = of_clusters(moves + moves.swapaxes(1, 2))
    low, high = limits(table, "s")
    assert low == 0 < high < 0.2


def test_a_saved_covariance_that_no_sample_could_give_is_refused():
    table = of_clusters(np.random.default_rng(5).poisson(3, (9, 3, 3)))
    sample = table.design.sample
    cells = np.eye(9)
    extra = 5 * sample.spread.max() * np.outer(cells[0] - cells[1], cells[4] - cells[5])
    spread = sample.spread + extra + extra.T
    damaged = table.replace(design=replace(table.design, sample=replace(sample, spread=spread)))
    with pytest.raises(TableError, match="design is damaged"):
        limits(damaged, "mh")
