"""The Compare page's answer follows how the groups were formed."""

from dataclasses import replace

import pandas as pd
import pytest
import statsmodels.formula.api as smf

from measures import Table, adjusted_difference, load_dataset, read_tables
from measures.datasets import study_of
from measures.presentation.blocks import Aside, Code, Text, findings_in, flattened
from measures.presentation.charts import Chart
from measures.presentation.finding import Case, Kind
from measures.presentation.results.view import View, build
from measures.presentation.sections import compare
from measures.reports.brief import brief
from measures.studies.net_difference import net_difference
from measures.table.account import Account, Entry
from tests.presentation.test_findings import story
from tests.presentation.test_nine_tables import CHANGES, answer, groups, table
from tests.reports.examples import prose, report_on
from tests.studies.data import TRIAL, VISITS

DRUG, PLACEBO = map(load_dataset, study_of("insomnia-active"))


def blocks_of(*tables, span="whole"):
    return build(compare.groups, View(tables, interval="wald", span=span)).blocks


def told(one, **about):
    return one.replace(about=replace(one.about, **about))


def test_a_trial_leads_with_the_adjusted_difference_and_its_picture():
    first, picture, *_ = blocks_of(DRUG, PLACEBO)
    (gap,), expected = first.findings, CHANGES["adjusted_difference"]["insomnia"]
    assert (gap.value, gap.low, gap.high) == pytest.approx(
        [expected[x] for x in ("value", "low", "high")]
    )
    assert "0.4 of a category nearer “Under 20 min”" in first.text
    assert "(between 0.2 and 0.7)" in first.text
    assert "active, Under 20 min: 33.6%" in str(picture.layers)  # 40 of 119
    charts = (x for x in flattened(blocks_of(DRUG, PLACEBO)) if isinstance(x, Chart))
    by_start = next(chart for chart in charts if "started alike" in chart.title)
    assert len(by_start.y.categories) == 4 * 3
    assert "active, from Over 60 min to Under 20 min: 19.1%" in str(by_start.layers)  # 9 of 47
    assert blocks_of(PLACEBO, DRUG)[0] == first


def test_each_of_several_arms_is_set_against_the_control_at_a_stricter_level():
    half = DRUG.replace(counts=DRUG.counts + PLACEBO.counts, name="Half dose")
    gaps = findings_in(blocks_of(PLACEBO, half, DRUG))
    gaps = {one.names: one for one in gaps if one.kind is Kind.ADJUSTED_GAP}
    assert set(gaps) == {(DRUG.name, PLACEBO.name), ("Half dose", PLACEBO.name)}
    wide, gap = adjusted_difference(DRUG, PLACEBO, 0.975), gaps[DRUG.name, PLACEBO.name]
    assert (gap.low, gap.p_value) == pytest.approx((wide.low, 2 * wide.p_value))
    chosen = blocks_of(told(PLACEBO, role=""), told(half, role="control"), DRUG)[0]
    assert chosen.findings[0].names[1] == "Half dose"


def test_a_trial_without_a_baseline_is_compared_where_it_ended():
    tables = [load_dataset(name) for name in study_of("respiratory-active-1-2")]
    text, found = answer(*tables, section=compare.groups)
    rows = TRIAL.assign(active=(TRIAL["arm"] == "Active") * 1)
    fit = smf.ols("visit4 ~ active", rows).fit(cov_type="HC1", use_t=True)
    (gap,) = found.values()
    assert gap.kind is Kind.FINAL_GAP and "no baseline" in text
    assert (gap.low, gap.high) == pytest.approx(tuple(fit.conf_int().loc["active"]))
    assert "not before and after" in story(tables[0])


def test_only_the_first_wave_is_a_baseline():
    steps = [told(x, assigned="random") for x in read_tables(TRIAL, waves=VISITS, group="arm")]
    kinds = [blocks_of(*steps, span=x)[0].findings[0].kind for x in ("whole", "step-1", "step-2")]
    assert kinds == [Kind.ADJUSTED_GAP, Kind.ADJUSTED_GAP, Kind.FINAL_GAP]
    later = [step for step in steps if step.row_name != "visit1"]
    assert blocks_of(*later)[0].findings[0].kind is Kind.FINAL_GAP


def test_a_trial_needs_every_table_to_say_so():
    assert Kind.NET_GAP in answer(DRUG, told(PLACEBO, assigned=""), section=compare.groups)[1]


def test_a_nominal_trial_has_no_direction():
    a, b = (x.replace(ordered=False) for x in (DRUG, PLACEBO))
    text, found = answer(a, b, section=compare.groups)
    assert list(found) == [Kind.ENDS_GAP] and found[Kind.ENDS_GAP].clear and "nearer" not in text


def test_groups_with_no_start_in_common_or_no_variation():
    text, found = groups("30 20; 0 0", "0 0; 20 30")
    assert found[Kind.ADJUSTED_GAP].case is Case.TOO_FEW and "with none alike" in text
    text, found = groups("0 12; 0 9", "11 0; 10 0", assigned="random")
    assert found[Kind.ADJUSTED_GAP].clear and "100 more in every 100" in text


def test_a_rough_interval_needs_the_test_for_small_counts():
    # By Fisher's exact test, 0 of 10 against 10 of 40 has p = .18.
    text, found = groups("10 0; 0 0", "30 10; 0 0", assigned="random")
    gap = found[Kind.ADJUSTED_GAP]
    assert gap.excludes_zero and gap.mixed and "the evidence is borderline" in text


def test_the_difference_of_net_changes_combines_their_limits():
    one_way, airways = (CHANGES["net_change"][name] for name in ("one_way", "airways"))
    value, low, _ = net_difference(Table(one_way["counts"]), Table(airways["counts"]))
    reach = abs(complex(one_way["value"] - one_way["low"], airways["high"] - airways["value"]))
    assert (value, value - low) == pytest.approx((0.25 + 6 / 21, reach))


def test_groups_that_share_their_clusters_lean_differ_more_surely():
    rows = pd.DataFrame({"site": list(range(20)) * 40, "arm": [0] * 400 + [1] * 400, "before": 2})
    rows["after"] = (1 + 2 * (rows["site"] % 2)).where(rows.index // 20 % 2 == 0, 2)
    rows.loc[rows.index % 37 == 0, ["before", "after"]] = [1, 3]
    a, b = read_tables(rows, rows="before", columns="after", group="arm", cluster="site")
    apart = [x.replace(n=x.n, design_effect=x.n / x.effective_n) for x in (a, b)]
    assert net_difference(a, b)[2] < 0.1 < net_difference(*apart)[2]


def with_losses(*lost):
    tables, kept = (DRUG, PLACEBO), DRUG.n + PLACEBO.n
    return [
        one.replace(
            account=Account(
                (
                    Entry("read", "Rows", kept + sum(lost), one.n + own),
                    Entry("no-later", "No later answer", sum(lost), own),
                    Entry("analysed", "Analysed", kept, one.n),
                ),
                group=one.name,
            )
        )
        for one, own in zip(tables, lost, strict=True)
    ]


def test_drop_out_is_shown_by_group_and_uneven_drop_out_is_a_caution():
    even, uneven = (blocks_of(*with_losses(*lost)) for lost in ((6, 5), (31, 5)))
    (quiet,), (loud,) = (
        [x for x in blocks if isinstance(x, Text) and x.id == "drop-out"]
        for blocks in (even, uneven)
    )
    assert quiet.role == "plain" and "6 of 125 (5%)" in quiet.text
    assert loud.role == "caution" and loud.findings[0].pair == pytest.approx((5 / 125, 31 / 150))
    (account,) = (x for x in uneven if isinstance(x, Aside) and x.title == "Where everyone went")
    assert account.blocks[0].rows[1][1:] == (36, 31, 5)
    tables = with_losses(31, 5)
    assert loud.text in prose(report_on(*tables), "Findings")
    assert loud.text in prose(brief(View(tuple(tables), interval="wald")))


def test_a_measure_without_a_sign_says_what_it_ignores():
    down, up = table("30 5 0; 25 30 5; 0 25 30", "A"), table("30 25 0; 5 30 25; 0 5 30", "B")
    text = story(down, up, section=compare.groups_measure, options=["mh"])
    assert "do not differ clearly in how far they are from balance" in text
    assert "ignores direction" in text


@pytest.mark.parametrize(
    ("name", "printed"),
    [("insomnia-active", "-0.4297"), ("respiratory-active-1-2", "0.2602")],  # 69 / 54 − 58 / 57
)
def test_the_python_gives_the_answers_figure(name, printed, capsys):
    blocks = flattened(blocks_of(*map(load_dataset, study_of(name))))
    (code,) = (block for block in blocks if isinstance(block, Code))
    exec(code.source, {})
    assert printed in capsys.readouterr().out


@pytest.mark.parametrize("design", [{}, {"weight": "w", "cluster": "site"}])
def test_a_file_with_gaps_gives_the_drop_out_between_its_first_and_last_waves(design):
    rows = TRIAL.assign(w=1.5 + TRIAL.index % 3, site=TRIAL.index % 23)
    active = rows.index[rows["arm"] == "Active"]
    rows["visit4"] = rows["visit4"].mask(rows.index.isin(active[::4]))  # 14 of 54
    rows["visit2"] = rows["visit2"].mask(rows.index.isin(active[1::4]))  # who come back
    steps = read_tables(rows, waves=VISITS, group="arm", **design)
    first, lost, *_ = blocks_of(*(told(step, assigned="random") for step in steps))
    assert first.findings[0].kind is Kind.ADJUSTED_GAP and first.findings[0].has_interval
    assert lost.role == "caution" and "14 of 54 (26%) in “Active”" in lost.text
