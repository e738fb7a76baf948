"""When calibration gives way to Wald intervals."""

import pytest

from measures import Table
from measures.presentation.results.budget import within_budget
from measures.presentation.results.view import View

TABLES = (Table([[20, 7], [4, 15]]),)


@pytest.mark.parametrize(
    ("asked", "seconds", "given", "calibrated", "cautioned"),
    [
        ("calibrated", 0, "calibrated", False, False),
        ("calibrated", 15, "calibrated", True, False),
        ("calibrated", 40, "wald", False, True),
        ("wald", 1, "wald", False, False),
        ("wald", 40, "wald", False, False),
    ],
)
def test_only_a_calibration_over_budget_falls_back(asked, seconds, given, calibrated, cautioned):
    chosen = within_budget(View(TABLES, interval=asked), seconds, 15)
    assert chosen.view == View(TABLES, interval=given)
    assert chosen.calibrated is calibrated
    assert "about 40 seconds" in chosen.caution if cautioned else chosen.caution == ""
