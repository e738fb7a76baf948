"""Several tables at once: groups, and waves of the same subjects."""

from measures.studies.adjusted import adjusted_difference
from measures.studies.catalogue import JOINT_TESTS, run_joint_test
from measures.studies.comparison import Comparison, compare_all
from measures.studies.models import JOINT_MODELS, JointFit, fit_joint

__all__ = [
    "JOINT_MODELS",
    "JOINT_TESTS",
    "Comparison",
    "JointFit",
    "adjusted_difference",
    "compare_all",
    "fit_joint",
    "run_joint_test",
]
