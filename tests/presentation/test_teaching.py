import pytest

from measures.presentation.blocks import Sheet, flattened
from measures.presentation.charts import Chart
from measures.presentation.teaching import printed
from measures.presentation.teaching import reproductions as papers
from measures.presentation.teaching.lessons import LESSONS, experiment, question_tables
from tests.reference import reference


def test_printed_figures_and_their_verdicts_match_the_reference():
    for figure, expected in zip(printed.figures(), reference("published"), strict=True):
        computed = papers.recompute(figure)
        assert float(figure.printed) == float(expected["printed"])
        assert computed == pytest.approx(expected["computed"])
        assert figure.agrees(computed) == expected["agrees"], figure


@pytest.mark.parametrize(
    ("paper", "tolerance"),
    [("nakagawa-2020", 1e-12), ("ando-vector", 5e-4), ("tahata-qs-partition", 5e-3)],
)
def test_the_other_printed_figures_agree(paper, tolerance):
    sheets = [b for b in flattened(papers.section(paper)) if isinstance(b, Sheet)]
    (beside,) = (s for s in sheets if s.columns == ("Table", "Figure", "Printed", "Computed"))
    assert [row[3] for row in beside.rows] == pytest.approx(
        [row[2] for row in beside.rows], abs=tolerance
    )


def test_the_evidence_against_altuns_errors_and_fits():
    _, errors, fits, *_ = (
        b for b in flattened(papers.section("altun-2018")) if isinstance(b, Sheet)
    )
    assert [row[3] for row in errors.rows] == pytest.approx([0.00235, 0.00132, 0.00155], rel=0.01)
    assert [row[2] for row in fits.rows] == pytest.approx([3026.74, 5764.78, 2796.43], abs=0.005)


@pytest.mark.parametrize(
    ("lesson", "words"),
    [
        ("symmetry", "marginal homogeneity it is 0 "),
        ("sample-size", "p < .001, and the measure is 0.0129"),  # 1 − entropy of 17 : 13
        ("means", "geometric 0, harmonic 0."),
        ("direction", "direction is −0.0"),
        ("triple", "ratio is 2 and QS is 0.0817"),  # 1 − entropy of 2 : 1
        ("trial", "20 in every 100 on the drug, and 40 on placebo"),  # (86 − 45) / 203, 48 / 120
    ],
)
def test_each_lesson_ends_as_it_says(lesson, words):
    answers = [next(experiment(lesson, k)).text for k in range(len(LESSONS[lesson].stops))]
    assert words in answers[-1] and answers[0] != answers[-1]


def written_cells(blocks):
    maps = (x for x in flattened(blocks) if isinstance(x, Chart) and x.x.categories)
    return [[int(row["text"].replace(",", "")) for row in x.layers[1].rows] for x in maps]


@pytest.mark.parametrize("lesson", LESSONS)
def test_every_lesson_shows_its_table_before_the_prediction_and_after(lesson):
    before = written_cells(question_tables(lesson))
    assert before and before == written_cells(experiment(lesson, LESSONS[lesson].asked))


@pytest.mark.parametrize(
    ("lesson", "cells"), [("sample-size", [35, 17, 13, 35]), ("split", [100, 40, 60, 100])]
)
def test_that_table_is_the_one_in_the_question(lesson, cells):
    assert written_cells(question_tables(lesson)) == [cells]
