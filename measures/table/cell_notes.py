"""The notes that say what kind of numbers a table's cells are."""

from measures.result import Floats
from measures.table import checks
from measures.table.design import FEW_DF, Design

SHARES_NOTE = (
    "The cells are proportions or percentages. Estimates need nothing more, but standard errors, "
    "intervals and tests need the sample size n."
)
WEIGHTED_NOTE = (
    "Some counts are not whole numbers. Errors and tests treat their total as a simple random "
    "sample of that size; with survey weights the real uncertainty is usually larger. If "
    "these are weighted counts, give the number of subjects and a design effect."
)
SURVEY_NOTE = (
    "Standard errors, intervals and tests allow for the sampling design, and N is the number of "
    "subjects, whatever the cells add up to."
)
FEW_CLUSTERS_NOTE = (
    "There are few clusters, or few subjects, to judge the design's effect by. Intervals and tests "
    "allow for that, but with under about 20 they are only rough."
)
CELL_NOTES = (SHARES_NOTE, WEIGHTED_NOTE, SURVEY_NOTE, FEW_CLUSTERS_NOTE)
"""These follow from the cells; every other note is history, and is handed on to derived tables."""


def cell_notes(cells: Floats, shares: bool, design: Design | None) -> tuple[str, ...]:
    if design and design.df:
        return (SURVEY_NOTE, FEW_CLUSTERS_NOTE) if design.df < FEW_DF else (SURVEY_NOTE,)
    if shares:
        return (SHARES_NOTE,)
    return () if checks.is_whole(cells) else (WEIGHTED_NOTE,)
