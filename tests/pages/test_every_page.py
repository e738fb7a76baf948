import re

import numpy as np
import pytest

from measures import MEASURES, MODELS, Table, list_datasets, read_tables
from measures.presentation.sections.sweep import FAMILIES
from measures.presentation.teaching.lessons import LESSONS
from measures.presentation.wording.pages import PAGE_HEADINGS
from measures.presentation.wording.papers import PAPERS
from measures.workspace import Workspace
from tests.apps import go, screen, visit
from tests.studies.data import TRIAL, VISITS, survey

EDGES = {
    "two-by-two": Table([[12, 9], [2, 7]]),
    "diagonal-only": Table(np.diag([5, 6, 7, 8])),
    "all-zero": Table(np.zeros((4, 4))),
    "empty-category": Table([[20, 7, 0, 3], [4, 15, 0, 9], [0, 0, 0, 0], [1, 2, 0, 11]]),
    "one-subject": Table(np.eye(4, k=3)),
    "one-cell": Table(np.diag([0, 0, 9])),
    "symmetric": Table(np.full((4, 4), 6)),
    "weighted-nominal": Table([[20.5, 7.1, 3], [4, 15.2, 9], [1.7, 2, 11]], ordered=False),
    "huge": Table(10**9 + np.arange(16).reshape(4, 4)),
}
TRIAL_DESIGN = {"waves": VISITS, "group": "arm", "weight": "w", "cluster": "c"}


def check(app):
    text = screen(app)
    assert not re.search(r"(?<![a-z])(nan|inf|infinity)(?![a-z])", text, re.IGNORECASE)
    assert not app.error
    assert len(app.title) == 1 and (app.markdown or app.warning)


def tour(workspace, skipping=()):
    app = visit("table", workspace)
    for address in (x for x in PAGE_HEADINGS if x not in skipping):
        check(go(app, address))
        assert app.title[0].value == PAGE_HEADINGS[address].question


@pytest.mark.parametrize("name", list_datasets())
def test_every_page_for_every_shipped_table(name):
    """The other tours visit the pages that compute nothing from one table."""
    tour(
        Workspace(current=name),
        skipping=("import", "papers", "learn", "compare", "save", "questions", "poll"),
    )


@pytest.mark.parametrize("name", EDGES)
def test_every_page_for_awkward_tables(name):
    tour(Workspace().add([EDGES[name]]).with_settings(all_measures=True, resampled=True))


@pytest.mark.parametrize("calibrated", [True, False])
def test_every_page_when_comparing_tables_of_every_kind(calibrated):
    others = ["own-1", "own-2", "own-3", "britain-votes-1966-1970", "saito-1f"]
    workspace = Workspace().add(list(EDGES.values())).showing("neurologists-winnipeg", others)
    tour(
        workspace.with_settings(
            calibrated=calibrated, all_measures=True, resampled=True, reverse=True
        )
    )


@pytest.mark.parametrize(
    "tables",
    [
        lambda: [survey("clusters")],
        lambda: read_tables(
            TRIAL.assign(w=1.5 + TRIAL.index % 3, c=TRIAL.index % 23), **TRIAL_DESIGN
        ),
        lambda: [EDGES["two-by-two"].replace(n=50, design_effect=2), EDGES["two-by-two"]],
        lambda: [EDGES["one-cell"].replace(n=9, design_effect=2), EDGES["one-cell"]],
    ],
    ids=range(4),
)
def test_every_page_for_surveys(tables):
    tour(Workspace().add(tables()).with_settings(all_measures=True, resampled=True))


@pytest.mark.parametrize(
    ("address", "setting", "choices"),
    [
        ("sweep", "family", FAMILIES),
        ("leave-one-out", "measure", MEASURES),
        ("models", "model", MODELS),
        ("papers", "paper", PAPERS),
        ("learn", "topic", [*LESSONS, "glossary"]),
        ("sampling-lab", "lab", ["draw", "sizes", "width", "saito"]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_choice(address, setting, choices):
    app = visit(address)
    for choice in [*choices, "from-a-later-version"]:
        workspace = Workspace(current="neurologists-winnipeg")
        app.session_state["workspace"] = workspace.with_settings(
            **{setting: choice}, lam=-0.35, dial=2
        )
        check(app.run())
