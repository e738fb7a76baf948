"""What files, links and the address give away."""

import json
import re
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from measures import TableError, compare, estimate, net_change, run_joint_test
from measures.presentation.sentences.snippets import snippet
from measures.table.about import About
from measures.table.covariance import variance
from measures.workspace import Workspace, from_json, from_link, tables_alone, to_json, to_link
from measures.workspace.sharing import Join, joins
from tests.apps import screen, visit
from tests.workspace.building import DESIGNS, people, questionnaire, study, survey


def twin_panels(design):
    """Those alike at wave 2, and in their weight and cluster, have traded answers at wave 3."""
    rows = people(np.random.default_rng(0), n=200)
    rows["weight"] = 0.5 + rows["school"] % 2
    alike = rows.groupby(["wave2", "school"])["wave3"]
    other = rows.assign(wave3=alike.transform(lambda answers: np.roll(answers, 1)))
    assert not pd.crosstab(rows.wave1, rows.wave3).equals(pd.crosstab(other.wave1, other.wave3))
    return [Workspace().add(study(one, design)) for one in (rows, other)]


def without_tokens(workspace):
    return re.sub(r'"[0-9a-f]{16}"', "", to_json(workspace))


def shared_alone(tables):
    return from_json(to_json(tables_alone(Workspace().add(tables)))).own


@pytest.mark.parametrize("design", DESIGNS)
def test_panels_with_the_same_steps_give_the_same_link_to_the_tables_alone(design):
    panels = twin_panels(design)
    assert without_tokens(panels[0]) != without_tokens(panels[1])
    one, other, again = (from_link(to_link(tables_alone(x))) for x in (*panels, panels[0]))
    assert without_tokens(one) == without_tokens(other)
    assert one.table.origin.study != again.table.origin.study
    assert panels[0].table.design.sample.token not in to_json(one)
    assert not joins(one.own)


def test_panels_with_the_same_steps_give_the_same_address():
    one, other = (dict(visit("table", panel).query_params) for panel in twin_panels("simple"))
    assert one == other and "own" not in one


def test_the_tables_alone_are_what_is_offered_and_the_rest_comes_with_a_warning():
    panel = twin_panels("simple")[0]
    app = visit("save", panel)
    assert "each subject’s answers from wave to wave" in app.main.warning[0].value
    assert "Save the tables alone" in screen(app)

    def shared():
        app.session_state["share"] = True
        return from_link(app.run().sidebar.code[0].value)

    assert shared().table.design is None and not app.sidebar.warning
    app.sidebar.radio[0].set_value(False)
    assert shared() == panel and "from wave to wave" in app.sidebar.warning[0].value


def test_a_reports_python_holds_nothing_that_joins_tables():
    steps = twin_panels("simple")[0].own
    assert "covariance" not in snippet(steps).source and "workspace.json" in snippet(steps).source


def test_what_joins_tables_is_told_from_what_does_not():
    rng = np.random.default_rng(0)
    waves, pairs = people(rng), people(rng, waves=2)
    assert joins(study(waves)) == {Join.SEQUENCES}
    assert joins(study(waves, "weights")) == {Join.SEQUENCES, Join.WEIGHTS}
    assert joins(study(pairs, "clusters", group="arm")) == {Join.CLUSTERS}
    assert joins(questionnaire(rng, 2, 3, "weights")) == {Join.WEIGHTS}
    for tables in (
        study(waves)[:1],
        study(pairs, "clusters"),
        study(pairs, "weights", group="arm"),
        questionnaire(rng, 2),
    ):
        assert not joins(tables)


@pytest.mark.parametrize("design", DESIGNS)
def test_tables_alone_know_which_of_them_are_independent(design):
    tables = study(people(np.random.default_rng(0)), design, group="arm")
    alone = shared_alone(tables)
    for i, j in combinations(range(4), 2):
        if tables[i].design.sample is tables[j].design.sample:
            with pytest.raises(TableError, match="same people"):
                compare(alone[i], alone[j], "psi")
        elif design == "simple":
            assert compare(alone[i], alone[j], "psi").se == pytest.approx(
                compare(tables[i], tables[j], "psi").se
            )
        else:
            assert compare(alone[i], alone[j], "psi").se > compare(tables[i], tables[j], "psi").se
    with pytest.raises(TableError, match="same people"):
        run_joint_test(alone[:2], "equal-change")


@pytest.mark.parametrize("design", ["simple", "weights", "clusters"])
def test_items_alone_keep_their_questionnaire_under_new_tokens(design):
    alone = shared_alone(questionnaire(np.random.default_rng(0), 2, 3, design))
    assert not {"a-study", "a-form"} & {alone[0].origin.study, alone[0].item.questionnaire}
    assert len({(table.origin.study, table.item.questionnaire) for table in alone}) == 1
    refused = set()
    for i, j in combinations(range(6), 2):
        try:
            compare(alone[i], alone[j], "psi")
        except TableError:
            refused.add((i, j))
    pairs = set(combinations(range(6), 2))
    assert refused == {(i, j) for i, j in pairs if design == "clusters" or i // 3 != j // 3}


def test_a_later_step_alone_is_not_taken_for_a_baseline():
    steps = study(people(np.random.default_rng(0)))
    alone = shared_alone([step.replace(about=About(assigned="random")) for step in steps])
    assert [table.about.assigned for table in alone] == ["random", "random-earlier"]


def test_the_groups_of_a_survey_keep_their_own_errors_alone():
    tables = study(people(np.random.default_rng(0), waves=2), "clusters", group="arm")
    for table, alone in zip(tables, shared_alone(tables), strict=True):
        assert net_change(alone).low == pytest.approx(net_change(table).low)
        assert estimate(alone, "mh").se == pytest.approx(estimate(table, "mh").se)


@pytest.mark.parametrize("design", ["weights", "strata", "clusters"])
def test_a_surveys_steps_alone_keep_one_design_effect_that_is_never_too_small(design):
    rng = np.random.default_rng(0)
    steps = study(people(rng), design)
    for step, alone in zip(steps, shared_alone(steps), strict=True):
        assert (alone.n, alone.df) == (step.n, step.df) and (alone.counts == step.counts).all()
        gradients = np.r_[rng.normal(size=(500, 4, 4)), np.eye(16).reshape(-1, 4, 4)]
        assert (variance(alone, gradients) >= variance(step, gradients)).all()
        sample = alone.design.sample
        for by_cell in (sample.spread, sample.subjects):
            assert np.ptp(by_cell / sample.totals) < 1e-12
        assert any("on the wide side" in note for note in alone.notes)


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("way", ["merge", "drop"])
def test_a_merged_or_dropped_category_leaves_nothing_to_find(design, way):
    rows = people(np.random.default_rng(0), missing=0.03)
    waves = ["wave1", "wave2", "wave3"]
    other = rows.copy()
    if way == "merge":  # some who said 1 say 2 instead
        other.loc[::2, waves] = rows.loc[::2, waves].replace(1, 2)
    else:  # those who said 1 between say something else at the end
        hidden = (rows[waves[:2]] == 1).all(axis=1) & rows["wave3"].notna()
        other.loc[hidden, "wave3"] = 4
    stored = []
    for one in (rows, other):
        steps = [x.merge([0, 1]) if way == "merge" else x.drop(0) for x in study(one, design)]
        stored.append(from_json(to_json(Workspace().add(steps))).own)
    for a, b in zip(*stored, strict=True):
        assert len(a.design.ids) == np.count_nonzero(a.counts)
        for x, y in ((a.design, b.design), (a.design.ends, b.design.ends)):
            if x:
                assert x.sample.ids.tolist() == y.sample.ids.tolist()
                assert x.sample.spread == pytest.approx(y.sample.spread, abs=1e-8)
                assert design != "simple" or x.sample.token == y.sample.token


def test_a_merged_survey_is_worth_as_much_as_one_that_was_read_merged():
    rows = people(np.random.default_rng(0), waves=2)
    (merged,) = study(rows.replace({"wave1": {1: 2}, "wave2": {1: 2}}), "clusters")
    (table,) = study(rows, "clusters")
    assert table.merge([0, 1]).effective_n == pytest.approx(merged.effective_n)


def test_a_token_cannot_confirm_a_guess_at_what_was_left_out():
    for tables in (twin_panels("simple")[0].own, survey(np.random.default_rng(0), "ab", 3, 200)):
        assert tables[0].design.sample.token not in to_json(Workspace().add(tables[:1]))


def test_a_first_step_by_itself_holds_nothing_of_the_last_wave():
    first, _ = study(people(np.random.default_rng(0), missing=0.1))
    (record,) = json.loads(to_json(Workspace().add([first])))["tables"]
    assert first.design.ends and "ends" not in record["design"]
