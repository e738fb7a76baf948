"""Measures of departure from symmetry and marginal homogeneity in square tables.

Start with ``load_dataset`` or ``read_table``, then ``net_change``, ``estimate``, ``run_test`` or
``fit``. Every name has an example in its docstring, and docs/library.md lists them by task.
"""

from measures.datasets import Dataset, describe_dataset, list_datasets, load_dataset
from measures.definitions import MEASURES, Measure
from measures.errors import TableError
from measures.inference.change import Change, net_change
from measures.inference.decomposition import Decomposition, decompose
from measures.inference.difference import Difference, compare
from measures.inference.drivers import drivers
from measures.inference.estimate import Estimate, estimate, sweep
from measures.inference.influence import leave_one_out
from measures.inference.mean_change import MeanChange, mean_change
from measures.inference.region import Region, region, region_difference
from measures.inference.simulation import (
    RegionSimulation,
    SampleSize,
    Simulation,
    sample_size,
    simulate,
    simulate_regions,
)
from measures.models import MODELS, ConvergenceError, Fit, Model, ModelComparison, fit, fit_all
from measures.reading import read_table, read_tables
from measures.reports import write_report
from measures.result import Result
from measures.significance import (
    TESTS,
    Agreement,
    BowkerResult,
    Kappa,
    McNemarResult,
    SignedRankResult,
    SignificanceTest,
    TestResult,
    TrendResult,
    agreement,
    kappa,
    run_test,
    share_changes,
)
from measures.studies import (
    Comparison,
    JointFit,
    adjusted_difference,
    compare_all,
    fit_joint,
    run_joint_test,
)
from measures.studies.arms import Effect, common_odds_ratio, win_probability
from measures.studies.association import Association, compare_association
from measures.studies.items import item_changes
from measures.table import Table

__version__ = "0.1.0"

__all__ = [
    "MEASURES",
    "MODELS",
    "TESTS",
    "Agreement",
    "Association",
    "BowkerResult",
    "Change",
    "Comparison",
    "ConvergenceError",
    "Dataset",
    "Decomposition",
    "Difference",
    "Effect",
    "Estimate",
    "Fit",
    "JointFit",
    "Kappa",
    "McNemarResult",
    "MeanChange",
    "Measure",
    "Model",
    "ModelComparison",
    "Region",
    "RegionSimulation",
    "Result",
    "SampleSize",
    "SignedRankResult",
    "SignificanceTest",
    "Simulation",
    "Table",
    "TableError",
    "TestResult",
    "TrendResult",
    "__version__",
    "adjusted_difference",
    "agreement",
    "common_odds_ratio",
    "compare",
    "compare_all",
    "compare_association",
    "decompose",
    "describe_dataset",
    "drivers",
    "estimate",
    "fit",
    "fit_all",
    "fit_joint",
    "item_changes",
    "kappa",
    "leave_one_out",
    "list_datasets",
    "load_dataset",
    "mean_change",
    "net_change",
    "read_table",
    "read_tables",
    "region",
    "region_difference",
    "run_joint_test",
    "run_test",
    "sample_size",
    "share_changes",
    "simulate",
    "simulate_regions",
    "sweep",
    "win_probability",
    "write_report",
]
