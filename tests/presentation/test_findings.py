"""The Overview's sentences, on tables whose story is known."""

import numpy as np
import pytest

from measures import Table, fit, load_dataset
from measures.presentation.blocks import Text, flattened
from measures.presentation.results.view import View, build
from measures.presentation.sections import influence, models, overview, quasi, regions, sweep

JAPAN, LATER = load_dataset("japan-occupation-1955"), load_dataset("japan-occupation-1975")


def story(*tables, section=overview.section, options=(), interval="wald"):
    tables = tuple(t if isinstance(t, Table) else Table(t) for t in tables)
    blocks = flattened(build(section, View(tables, interval=interval), *options).blocks)
    return " ".join(block.text for block in blocks if isinstance(block, Text))


def test_japanese_sons_left_the_farms():
    text = story(JAPAN)
    assert "The distribution shifted" in text and "χ²(3, N = 1,866) = 189.90, p < .001" in text
    assert "“Son's status” tends to lie nearer “Professional" in text
    assert "a net change of 14.4 in every 100" in text  # (534 − 265) / 1866
    assert "“Farmers” falls from 53.9% to 38.0%" in text
    assert "no clear evidence of asymmetry beyond a shift" in text and "G²(3) = 0.82" in text
    assert "exact p" not in text


def test_transposing_turns_the_story_round():
    text = story(JAPAN.transpose())
    assert "“Father's status” tends to lie nearer “Farmers”" in text
    assert "“Farmers” rises from 38.0% to 53.9%" in text


def test_a_symmetric_table_is_not_said_to_prove_anything():
    text = story([[50, 20, 10], [20, 50, 30], [10, 30, 50]])
    assert "no clear evidence of a shift" in text and "does not show" in text
    assert "not rejected" in text and "tends to lie" not in text and "circulate" not in text


def test_margins_alike_but_symmetry_rejected():
    text = story([[5, 7, 3], [1, 4, 10], [9, 2, 5]])
    assert "no clear evidence of a shift" in text and "= 0.24" in text
    assert "Yet symmetry is rejected" in text and "= 12.83" in text and "circulate" in text
    assert "counts are small, so the tests use exact p-values" in text


def test_a_shift_without_a_direction():
    text = story(load_dataset("ando-3c"))
    assert "shifted" in text and "The mean did not clearly move" in text


def test_a_nominal_table_gets_no_direction():
    text = story(load_dataset("britain-votes-1966-1970"))
    assert "“Conservative” rises from 36.2% to 46.9%" in text and "tends to lie" not in text


def test_two_categories_use_mcnemars_exact_test():
    text = story([[10, 9], [1, 10]])
    assert "McNemar" in text and "exact p = .021" in text  # 2 × 11 / 1024


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (np.diag([5, 5]), "No pair disagrees"),
        (np.zeros((3, 3)), "empty"),
        (load_dataset("saito-1b"), "sample size"),
    ],
)
def test_tables_with_nothing_to_test(table, words):
    assert words in story(table) and "p <" not in story(table)


def test_several_tables_are_compared():
    assert f"smaller in “{JAPAN.name}” than in “{LATER.name}”" in story(JAPAN, LATER)
    assert f"larger in “{LATER.name}” than in “{JAPAN.name}”" in story(LATER, JAPAN)


def test_a_difference_of_regions_is_read_from_its_signs():
    forward = regions.reading(View((JAPAN, LATER)), LATER).text
    assert (
        f"smaller in “{JAPAN.name}”" in forward
        and f"towards the “Professional and managers” end in “{LATER.name}”" in forward
    )
    a, b = load_dataset("ando-3a"), load_dataset("ando-3b")
    opposite = regions.reading(View((a, b)), b).text
    assert "not differ clearly" in opposite and f"towards the “1” end in “{a.name}”" in opposite
    assert "includes 0" in regions.reading(View((a,)), a).text


def test_the_most_influential_category_is_named():
    text = story(load_dataset("turkey-spouses-2011"), section=influence.section, options=["psi"])
    assert "“Primary school” matters most" in text and "0.0087" in text


def test_bias_and_disagreement_between_the_methods_are_pointed_out():
    text = story(JAPAN, interval="calibrated")
    assert "Small-sample bias may account for most of “Quasi-symmetry (QS)” (0.0052)" in text
    assert "Wald interval is −0.0179 to 0.0283" in text  # 0.00523 ± 1.96 × 0.01178
    assert "runs past" in story(JAPAN)


def test_sparse_noise_is_not_taken_for_circulation():
    noise = Table(np.random.default_rng(0).poisson(3, (50, 50)), [f"Class {k}" for k in range(50)])
    assert fit(noise, "qs").p_value < 0.01
    assert "too small to tell" in story(noise) and "circulate" not in story(noise)


def test_a_few_one_sided_movers_are_not_a_large_shift():
    few = Table([[1000, 20, 2], [1, 1000, 20], [1, 1, 1000]], name="few")
    many = Table([[100, 300, 200], [100, 100, 300], [60, 100, 100]], name="many")
    for section in (overview.section, regions.section):
        assert "smaller in “few” than in “many”" in story(few, many, section=section)
    one_mover = Table([[5, 1, 0], [0, 5, 0], [0, 0, 5]])
    cuts = {"section": sweep.section, "options": ["mh-ordinal"]}
    assert "is unknown: there are too few" in story(one_mover, **cuts, interval="calibrated")
    assert "however few they are" in story(one_mover, **cuts)
    assert "homogeneity is 0.00" in story(one_mover.replace(ordered=False))


def test_the_quasi_symmetry_page_gives_the_overviews_verdict():
    assert "subjects circulate" in story(load_dataset("tahata-3a"), section=quasi.section)
    chance = story(JAPAN, section=quasi.section)
    assert "no clear evidence" in chance and "common to all triples" not in chance


def test_models_on_a_tiny_table_defer_to_the_exact_test():
    text = story([[10, 3], [0, 10]], section=models.section)
    assert "exact p = .250" in text and "large sample" not in text  # 2 / 2³


def test_a_near_tie_for_most_influential_is_mentioned():
    text = story(load_dataset("turkey-spouses-1991"), section=influence.section, options=["psi"])
    assert "Close behind: “Primary school”." in text


def test_an_ellipse_that_leaves_the_range_is_called_rough():
    assert "runs below size 0" in story(load_dataset("vision-women"), section=regions.section)
    assert "runs below" not in story(JAPAN, section=regions.section)
