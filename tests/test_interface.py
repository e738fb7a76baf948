"""The public interface explains itself, and its examples are right."""

import dataclasses
import doctest
import inspect
import re
from pathlib import Path
from typing import get_args

import pytest

import measures
from measures import reading
from measures.inference import calibration, simulation
from measures.models.catalogue import ModelName
from measures.presentation.wording.papers import PAPERS
from measures.reading import keywords, plan
from measures.significance import COEFFICIENTS, small_counts
from measures.significance import catalogue as tests_catalogue
from measures.significance.agreement import POWERS, CoefficientName, Weights
from measures.studies import JOINT_MODELS, JOINT_TESTS
from measures.studies.catalogue import JointTestName
from measures.studies.models import JointModelName

ROOT = Path(__file__).parent.parent
NAMED_IN_THE_MANUAL = [
    calibration.Calibration,
    calibration.calibrate,
    calibration.calibration_seconds,
    reading.read,
    reading.unmatched_ids,
    simulation.saito_study,
    simulation.simulation_seconds,
    small_counts,
]
EXPORTED = [getattr(measures, name) for name in measures.__all__]
TABLE_METHODS = [
    method
    for name, method in vars(measures.Table).items()
    if inspect.isfunction(method) and not name.startswith("_")
]
READERS = [measures.read_table, measures.read_tables, reading.read, reading.unmatched_ids]
each_public_name = pytest.mark.parametrize(
    "public",
    [*filter(callable, EXPORTED), *NAMED_IN_THE_MANUAL, *TABLE_METHODS],
    ids=lambda one: one.__name__,
)


def sections(public):
    """The text under each heading of a NumPy-style docstring."""
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(public.__doc__), flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def entries(section):
    """The names that head the entries of a section, as in “low, high : float”."""
    heads = re.findall(r"^\**(\S.*?) : ", section, re.M)
    return {name for line in heads for name in line.split(", ")}


@each_public_name
def test_the_docstring_covers_what_goes_in_and_what_comes_out(public):
    found = sections(public)
    if not inspect.isclass(public):
        signature = inspect.signature(public)
        assert entries(found.get("Parameters", "")) == set(signature.parameters) - {"self"}
        assert signature.return_annotation is None or found["Returns"].strip()
    elif dataclasses.is_dataclass(public):
        own_fields = set(inspect.get_annotations(public))
        assert own_fields <= entries(found["Attributes"]) | entries(found.get("Parameters", ""))
    assert ">>> " in found["Examples"]


@each_public_name
def test_the_example_runs_by_itself(public):
    name = public.__name__
    example = doctest.DocTestParser().get_doctest(public.__doc__, {}, name, None, None)
    report = []
    outcome = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert outcome.attempted and not outcome.failed, "".join(report)


@pytest.mark.parametrize(
    ("choices", "table"),
    [
        (ModelName, measures.MODELS),
        (tests_catalogue.TestName, measures.TESTS),
        (JointModelName, JOINT_MODELS),
        (JointTestName, JOINT_TESTS),
        (CoefficientName, COEFFICIENTS),
        (Weights, POWERS),
        (plan.Layout, reading.LAYOUTS),
        (keywords.DecimalMark, reading.DECIMALS),
    ],
)
def test_an_editor_is_offered_every_choice(choices, table):
    assert get_args(choices) == tuple(table)


@pytest.mark.parametrize("reader", READERS)
def test_help_names_every_option_of_the_reader(reader):
    assert tuple(inspect.signature(reader).parameters) == ("source", *keywords.NAMES)


def test_every_declared_option_has_its_place_once_checked():
    fields = {field.name for kind in (plan.Plan, plan.Scale) for field in dataclasses.fields(kind)}
    assert fields >= set(keywords.NAMES)


def test_an_unknown_option_is_a_table_error_that_lists_the_others():
    with pytest.raises(measures.TableError, match=r"no option “row”. The options are layout, "):
        measures.read_table("1,2\n3,4", row="before")


def test_the_citation_names_this_version_and_the_five_papers():
    citation = " ".join((ROOT / "CITATION.cff").read_text("utf-8").split())
    assert f" version: {measures.__version__} " in citation
    titles = re.findall(r"type: article title: (?:>- )?(.*?) authors:", citation)
    assert len(titles) == len(PAPERS)
    for paper in PAPERS.values():
        assert any(f" {title}." in paper.reference for title in titles), paper.short


def test_the_paragraphs_that_the_code_cites_exist():
    cited = set()
    for module in (ROOT / "measures").rglob("*.py"):
        text = " ".join(module.read_text("utf-8").split())
        cited.update(re.findall(r'(docs/\w+\.md), "(.+?)"', text))
    assert cited
    for page, heading in cited:
        assert f"# {heading}" in (ROOT / page).read_text("utf-8"), (page, heading)
