"""Measures of departure from symmetry and marginal homogeneity in square tables."""

from measures.datasets import describe_dataset, list_datasets, load_dataset
from measures.definitions import MEASURES
from measures.errors import TableError
from measures.inference.change import net_change
from measures.inference.decomposition import decompose
from measures.inference.difference import compare
from measures.inference.drivers import drivers
from measures.inference.estimate import estimate, sweep
from measures.inference.influence import leave_one_out
from measures.inference.region import region, region_difference
from measures.inference.simulation import sample_size, simulate, simulate_regions
from measures.models import MODELS, fit, fit_all
from measures.reading import read_table, read_tables
from measures.reports import write_report
from measures.significance import TESTS, agreement, kappa, run_test, share_changes
from measures.studies import adjusted_difference, compare_all, fit_joint, run_joint_test
from measures.studies.items import item_changes
from measures.table import Table

__all__ = [
    "MEASURES",
    "MODELS",
    "TESTS",
    "Table",
    "TableError",
    "adjusted_difference",
    "agreement",
    "compare",
    "compare_all",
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
    "write_report",
]
