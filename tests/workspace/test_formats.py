import base64
import contextlib
import json
import random
import re
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from measures import (
    Table,
    TableError,
    compare,
    estimate,
    list_datasets,
    mean_change,
    run_joint_test,
)
from measures.presentation.wording.pages import PAGE_HEADINGS
from measures.studies.waves import Waves
from measures.table.about import About
from measures.table.cell_notes import WEIGHTED_NOTE
from measures.table.origin import Item, Origin
from measures.workspace import (
    LinkTooLong,
    Settings,
    Workspace,
    from_json,
    from_link,
    to_json,
    to_link,
)
from tests.reference import reference
from tests.strategies import sparse_counts
from tests.studies.data import STUDIES, rows_of, steps, survey

SAMPLES = Path(__file__).parent / "samples"
FILE, LINK = ((SAMPLES / name).read_text("utf-8") for name in ("workspace-1.json", "link-1.txt"))
texts = st.text(min_size=1, max_size=12).filter(str.strip)


@st.composite
def tables(draw):
    counts = draw(sparse_counts(2, 5)) * draw(st.sampled_from([1, 10**9, 0.37, 1 / 977]))
    labels = draw(st.lists(texts, min_size=len(counts), max_size=len(counts), unique=True))
    names = {key: draw(texts) for key in ("name", "row_name", "column_name")}
    flags = {"ordered": draw(st.booleans()), "shares": draw(st.sampled_from([None, True, False]))}
    return Table(counts, labels, notes=draw(st.lists(texts, max_size=2)), **names, **flags)


@given(
    st.lists(tables(), min_size=1, max_size=3),
    st.floats(-0.9, 3),
    st.booleans(),
    st.sampled_from(list_datasets()),
)
def test_any_workspace_survives_both_round_trips(own, lam, calibrated, shipped):
    workspace = Workspace().add(own).with_settings(lam=lam, calibrated=calibrated)
    workspace = workspace.showing(workspace.current, [*workspace.compared, shipped])
    assert from_json(to_json(workspace).encode()) == workspace
    assert from_link(to_link(workspace, "https://example.org/class/sweep")) == workspace


@pytest.mark.parametrize(
    "workspace", [from_json(FILE), from_json("\ufeff" + FILE), from_link(LINK)]
)
def test_the_frozen_samples_of_version_1_open_whole(workspace):
    pain, shares = workspace.own
    assert pain.counts.tolist() == [[20, 7, 3], [4, 15, 9], [1, 2, 11]]
    assert (pain.labels, pain.n, pain.ordered) == (("> 50", "mäßig", "農業"), 72, True)
    assert (pain.name, pain.row_name, pain.column_name) == ("Pain", "Before", "After")
    assert pain.notes == ("Dropped a totals row.",)
    assert (shares.counts.tolist(), shares.n, shares.ordered) == (
        [[0.5, 0.1], [0.15, 0.25]],
        None,
        False,
    )
    assert (workspace.current, workspace.compared) == ("own-1", ("vision-women", "own-2"))
    # Every setting is spelt out, so that a changed default cannot change what an old link shows.
    assert workspace.settings == Settings(
        lam=0.5,
        level=0.9,
        calibrated=False,
        family="mh",
        measure="cpmh",
        all_measures=False,
        reverse=True,
        resampled=False,
        model="preferred",
        lab="draw",
        lab_measure="s",
        lab_n=200,
        lab_samples=200,
        lab_width=0.1,
        paper="saito-2022",
        topic="guide",
        dial=0,
    )


@pytest.mark.parametrize("name", ["workspace-2.json", "link-2.txt"])
def test_the_frozen_samples_of_version_2_open_whole(name):
    workspace = (from_link if "link" in name else from_json)((SAMPLES / name).read_text("utf-8"))
    schools, *visits, typed = workspace.own
    clusters, trial = STUDIES["surveys"]["clusters"], STUDIES["waves"]["respiratory"]
    assert (schools.n, schools.df) == (126, 39)
    assert estimate(schools, "mh").se == pytest.approx(clusters["measures"][0]["se"])
    found = run_joint_test(visits, "equal-margins", exact=False)
    assert found.statistic == pytest.approx(trial["equal_margins"]["statistic"])
    assert (typed.n, typed.effective_n) == (300, pytest.approx(200))
    assert typed.about == About("change", "patients", "improved", "worsened")
    assert (workspace.settings.question, workspace.settings.step) == ("waves", "whole")


@pytest.mark.parametrize("name", ["workspace-3.json", "link-3.txt"])
def test_the_frozen_samples_of_version_3_open_whole(name):
    workspace = (from_link if "link" in name else from_json)((SAMPLES / name).read_text("utf-8"))
    drug, placebo, *steps, schools, coding, maths, lone = workspace.own
    assert (drug.counts.tolist(), placebo.n) == ([[2, 3], [1, 1]], 6)
    assert (placebo.about.assigned, placebo.about.role) == ("random", "control")
    assert [(x.kind, x.total, x.own) for x in drug.account.entries] == [
        ("read", 16, 9),
        ("filtered", 2, 1),
        ("no-later", 1, 1),
        ("analysed", 13, 7),
    ]
    assert "where={'site': 'A'}" in drug.account.python
    assert "“site” is “A”" in drug.account.steps[1]
    assert [table.n for table in steps] == [4, 4]
    assert Waves(tuple(steps)).first_to_last().counts.tolist() == [[1, 3], [1, 1]]
    clusters = STUDIES["surveys"]["clusters"]
    assert estimate(schools, "mh").se == pytest.approx(clusters["measures"][0]["se"])
    question = "How sure are you that you could do this without help?"
    assert coding.item == Item("form", "Coding", "Year 1", question, reversed=False)
    assert maths.item == Item("form", "Maths", "Year 1", question, reversed=True)
    assert (coding.origin, maths.origin) == (Origin("class", "Coding"), Origin("class", "Maths"))
    # A step that was merged and saved without the next. The file packs its covariance.
    assert lone.counts.tolist() == np.outer([2, *[1] * 7], [2, *[1] * 7]).tolist()
    assert (lone.design.sample.spread == np.diag(lone.counts.ravel())).all()
    assert lone.design.sample.study and workspace.settings.lam == 0.5
    assert workspace.settings.effect == "difference" and not drug.about.score


@pytest.mark.parametrize("name", ["workspace-4.json", "link-4.txt"])
def test_the_frozen_samples_of_version_4_open_whole(name):
    workspace = (from_link if "link" in name else from_json)((SAMPLES / name).read_text("utf-8"))
    first, total, ratings, therapy, _ = workspace.own
    quiz, trial = (reference("scores")[study] for study in ("quiz", "trial"))
    assert (first.item.key, first.counts.tolist()) == ("B", quiz["counts"][0])
    assert total.item.parts == tuple(quiz["key"])
    assert total.item.alpha == pytest.approx(quiz["alpha"])
    assert mean_change(total).value == pytest.approx(quiz["total"]["value"])
    assert [x.about.score for x in (first, total, ratings, therapy)] == ["", "yes", "yes", "banded"]
    assert therapy.counts.tolist() == trial["counts"]["Therapy"]
    assert workspace.settings.effect == "win"


@pytest.mark.parametrize("alpha", [[0.5], [2, 0.5], ["high", 0.5], [[1], 0.5], "0.5", [True, 0]])
def test_a_damaged_alpha_is_refused(alpha):
    record = json.loads((SAMPLES / "workspace-4.json").read_text("utf-8"))
    record["tables"][1]["item"]["alpha"] = alpha
    with pytest.raises(TableError, match="alpha"):
        from_json(json.dumps(record))


def test_the_defaults_of_a_link_are_those_that_its_file_spells_out():
    file, link = ((SAMPLES / x).read_text("utf-8") for x in ("workspace-3.json", "link-3.txt"))
    assert from_link(link) == from_json(file)


def test_designs_survive_both_round_trips_without_names():
    rows = rows_of("clusters").assign(dnum=lambda x: "district" + x["dnum"].astype(str))
    tables = [survey("clusters", rows).merge([0, 1]), survey("strata").drop(0), *steps(group="arm")]
    workspace = Workspace().add(tables)
    assert "district" not in to_json(workspace)
    for reopened in (from_json(to_json(workspace)), from_link(to_link(workspace))):
        assert reopened == workspace
        assert compare(*reopened.own[2:4], "psi").se == compare(*tables[2:4], "psi").se


def test_a_removed_table_leaves_nothing_in_the_file():
    workspace = Workspace().add(steps()).remove("own-3").remove("own-2")
    (sample,) = json.loads(to_json(workspace))["samples"]
    assert sum(sample["totals"]) == 111


def test_another_covariance_under_the_same_token_is_another_table():
    record = json.loads(to_json(Workspace().add(steps())))
    record["samples"][0]["covariance"][12] += 1
    assert from_json(json.dumps(record)).table != Workspace().add(steps()).table


@pytest.mark.parametrize("name", ["workspace-2.json", "workspace-3.json"])
def test_a_damaged_design_is_refused_or_harmless(name):
    text, rng = (SAMPLES / name).read_text("utf-8"), random.Random(0)
    numbers = list(re.finditer(r"(?<=[:,\[])[\d.]+", text))
    for found in rng.sample(numbers, min(200, len(numbers))):
        value = rng.choice(["0", "-1", "7", "1e99", "null", '"x"', "[]", "99999999999"])
        with contextlib.suppress(TableError):
            workspace = from_json(text[: found.start()] + value + text[found.end() :])
            assert all(estimate(table, "psi").value < 2 for table in workspace.own)


def test_a_link_cut_short_anywhere_is_refused():
    link = LINK.strip()
    for length in range(len(link)):
        with pytest.raises(TableError, match="could not be opened"):
            from_link(link[:length])


def test_a_changed_character_never_changes_the_counts():
    start, end = LINK.index("own=") + 4, LINK.index("&compare")
    for k in range(start, end):
        with contextlib.suppress(TableError):
            assert from_link(LINK[:k] + "x" + LINK[k + 1 :]).own == from_link(LINK).own


def test_foreign_parameters_are_ignored():
    assert from_link(LINK.strip() + "&utm_source=mail") == from_link(LINK)


def packed(data):
    return f"?v=1&own={base64.urlsafe_b64encode(zlib.compress(data)).decode()}&table=own-1"


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("?v=5&table=vision-women", "newer version"),
        ("?v=1&table=nowhere", "missing"),
        ("?v=1&lam=NaN&table=vision-women", "“lam”"),
        ("?v=1&level=true&table=vision-women", "“level”"),
        ("?v=1&own=" + "A" * 7000 + "&table=own-1", "longer than"),
        (packed(b"[" + b" " * 4_000_000 + b"]"), "damaged"),
        (packed(b"[" * 100_000), "damaged"),
    ],
    ids=range(7),
)
def test_bad_links_name_their_cause(link, words):
    with pytest.raises(TableError, match=words):
        from_link(link)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (FILE[:200], "cut short"),
        ("[1, 2]", "not saved by Offdiagonal"),
        (FILE.replace('"version":1', '"version":5'), "newer version"),
        (FILE.replace("[20,", "[-20,"), "holds -20"),
        (FILE.replace("Pain", "\\ud800"), "damaged"),
    ],
    ids=range(5),
)
def test_bad_files_name_their_cause(text, words):
    with pytest.raises(TableError, match=words):
        from_json(text)


def test_a_large_workspace_goes_in_a_file_but_not_in_a_link():
    workspace = Workspace().add([Table(np.random.default_rng(0).poisson(300, (100, 100)))])
    with pytest.raises(LinkTooLong, match="workspace file"):
        to_link(workspace)
    assert from_json(to_json(workspace)) == workspace


def mutated(value, rng):
    junk = [None, True, -1, 1e400, 10**400, "", "own-9", [], {}, [[]], [[1, "2"]], [{}], [[[1]]]]
    if rng.random() < 0.02:
        return rng.choice(junk)
    if isinstance(value, dict):
        return {key: mutated(item, rng) for key, item in value.items() if rng.random() > 0.005}
    return [mutated(item, rng) for item in value] if isinstance(value, list) else value


def test_fuzzed_input_raises_nothing_but_table_errors():
    rng, outcomes = random.Random(0), set()
    for _ in range(600):
        record, k = mutated(json.loads(FILE), rng), rng.randrange(len(LINK))
        attempts = [
            (from_json, json.dumps(record)),
            (from_json, rng.randbytes(40)),
            (from_link, packed(json.dumps(mutated(json.loads(FILE)["tables"], rng)).encode())),
            (from_link, LINK[:k] + rng.choice("&=%.?#é\0-9") + LINK[k + rng.randrange(9) :]),
        ]
        for parse, given_text in attempts:
            try:
                outcomes.add(type(parse(given_text)))
            except TableError:
                outcomes.add(TableError)
    assert outcomes == {Workspace, TableError}


def test_the_pages_keep_their_addresses():
    core = {"table", "sweep", "regions", "leave-one-out", "quasi-symmetry", "overview"}
    others = {"models", "compare", "import", "save", "questions", "learn", "sampling-lab", "papers"}
    assert core | others <= PAGE_HEADINGS.keys()


def test_fractional_counts_of_version_1_get_their_note_once():
    former = (
        "Some counts are not whole numbers. Errors and tests treat their total as a simple random "
        "sample of that size; with survey weights the real uncertainty is usually larger."
    )
    text = FILE.replace("[20,", "[20.5,").replace('row."]', f'row.","{former}"]')
    assert from_json(text).table.notes == ("Dropped a totals row.", WEIGHTED_NOTE)
