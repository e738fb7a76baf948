import math

import pytest

from measures.presentation import wording
from measures.presentation.wording import amounts


@pytest.mark.parametrize(
    ("style", "value", "text"),
    [
        (wording.number, 0.12468, "0.125"),
        (wording.number, -0.00356, "−0.0036"),
        (wording.number, 0.0000968, "0.000097"),
        (wording.number, 2e-19, "2.0e−19"),
        (wording.number, math.nan, "–"),
        (wording.number, math.inf, "∞"),
        (wording.count, 1e9, "1,000,000,000"),
        (wording.count, 0.017, "0.017"),
        (wording.statistic, -0.001, "0.00"),
        (wording.percent, 0.00002, "0.002%"),
        (wording.p_clause, 0.0004, "p < .001"),
        (wording.p_clause, 0.0499, "p = .0499"),
        (wording.p_clause, 0.25, "p = .250"),
        (wording.listed, "abcdefgh", "a, b, c, d, e and 3 others"),
    ],
)
def test_styles(style, value, text):
    assert style(value) == text


@pytest.mark.parametrize(
    ("values", "texts", "base"),
    [
        ([0.144, 0.115, 0.173], "14 12 17", "100"),
        ([0.014, 0.006, 0.022], "1.4 0.6 2.2", "100"),
        ([0.14, 0.0003, 0.28], "14 0.03 28", "100"),  # a limit above 0 never prints as 0
        ([0.14, -0.004, 0.998], "14 −0.4 99.8", "100"),
        ([0.00004, 0.00003, 0.00006], "4 3 6", "100,000"),
    ],
)
def test_amounts_that_differ_never_print_alike(values, texts, base):
    assert amounts.in_every(values) == (texts.split(), f"in every {base}")


def test_rounding_does_not_make_the_difference_between_two_shares():
    assert amounts.two_shares(0.414, 0.416) == ("41.4%", "41.6%")
    assert amounts.two_shares(0.54, 0.38) == ("54%", "38%")
