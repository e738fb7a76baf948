"""A trial's sentence for a paper is copied alone, so it must say how its interval was made."""

import re

import pytest

from measures import adjusted_difference, load_dataset
from measures.presentation.blocks import Text, flattened
from measures.presentation.results.view import View, build
from measures.presentation.sections import compare


@pytest.mark.parametrize(
    ("doses", "each_level", "ending"),
    [(1, 0.95, "p < .001."), (2, 0.975, "p < .001 (both Bonferroni-adjusted for 2 comparisons).")],
)
def test_the_sentence_names_the_adjustment_that_its_interval_has(doses, each_level, ending):
    drug, placebo = load_dataset("insomnia-active"), load_dataset("insomnia-placebo")
    arms = [drug, drug.replace(name="Low dose", counts=drug.counts + 2)][:doses]
    blocks = build(compare.groups, View((*arms, placebo), interval="wald")).blocks
    texts = (block.text for block in flattened(blocks) if isinstance(block, Text))
    sentence = next(text for text in texts if text.startswith("The adjusted difference"))

    limits = re.search(r"95% CI \[(.+), (.+)\]", sentence.replace("−", "-")).groups()
    expected = adjusted_difference(drug, placebo, each_level)
    assert list(map(float, limits)) == pytest.approx([expected.low, expected.high], abs=5e-4)
    assert sentence.endswith(ending)
