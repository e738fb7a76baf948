"""Several tables at once: groups, waves, and how closely each table's two variables are tied."""

from measures.presentation.sections.compare.association import association
from measures.presentation.sections.compare.groups import groups, groups_measure
from measures.presentation.sections.compare.waves import steps, waves

SECTIONS = {
    "groups": (groups, groups_measure),
    "waves": (waves, steps),
    "association": (association, None),
}
"""For each question, its answer and then any section on one measure across the tables."""
BY_MEASURE = {"groups": "One measure in every group", "waves": "Do the steps differ?"}

__all__ = ["BY_MEASURE", "SECTIONS", "association", "groups", "groups_measure", "steps", "waves"]
