"""A NumPy scalar, as a loop over an array or a DataFrame gives, acts as the plain value does."""

import dataclasses
import inspect

import numpy as np
import pandas as pd
import pytest

import measures as m
from measures.inference.calibration import calibrate, calibration_seconds
from measures.inference.calibration.draws import forget
from measures.inference.simulation import saito_study, simulation_seconds

FIRST = m.Table([[9, 1, 0], [26, 8, 2], [13, 17, 6]], name="First")
SECOND = m.Table([[9, 6, 3], [7, 8, 5], [2, 6, 9]], name="Second")
BOTH = [FIRST, SECOND]

# Every number is exact in 16 bits, so a narrow type is the same value.
LEVEL = {"level": 0.875}
WALD = {**LEVEL, "interval": "wald", "seed": 3}
CALIBRATED = {**WALD, "interval": "calibrated"}
RUN = {"samples": 2, "seed": 3, "seconds": 100.0}
COUNTS = [[9, 1], [26, 8]]
SUBJECTS = "year,pre,post\n" + "1,1,2\n1,1,1\n2,2,2\n1,2,2\n" * 3
ITEMS = "a_pre,a_post,b_pre,b_post\n" + "1,2,2,2\n1,1,1,2\n2,2,2,1\n" * 3
CALLS = [
    (m.Table, (COUNTS, [1, 2]), {"design_effect": 2, "ordered": False, "name": "Pilot"}),
    (m.Table, (COUNTS,), {"design_effect": 1.5, "n": 88, "shares": True}),
    (FIRST.replace, (), {"design_effect": 1.5}),
    (FIRST.reorder, ([2, 0, 1],), {}),
    (FIRST.drop, (0,), {}),
    (FIRST.merge, ([0, 2], ["Ends"]), {}),
    (FIRST.resize, (4,), {}),
    (m.Table(np.eye(3), [1, 2, 3]).band, ([2, 2.5],), {}),
    (m.mean_change, (FIRST,), {"level": 0.75}),
    (m.win_probability, (FIRST, FIRST.transpose()), {"level": 0.75}),
    (m.common_odds_ratio, (FIRST, FIRST.transpose()), {"level": 0.75, "adjusted": False}),
    (m.compare_association, ([FIRST, FIRST.plus(2)],), {"level": 0.75, "robust": True}),
    (FIRST.plus, (0.5,), {}),
    (m.read_table, ("9,1\n26,8",), {"header": False, "swap": True, "totals": False}),
    (m.read_table, ("0.5,0.25\n0.125,0.125",), {"n": 80, "design_effect": 1.5, "decimal": "."}),
    (m.read_table, (SUBJECTS,), {"header": 1, "weight": False, "where": {"year": 1}}),
    (m.read_table, (SUBJECTS,), {"rows": "pre", "columns": "post", "order": [2, 1]}),
    (m.read_tables, (ITEMS,), {"items": "all", "reversed_items": ["b"], "header": True}),
    *(
        (function, arguments, {**method, **options})
        for method in (WALD, CALIBRATED)
        for function, arguments, options in [
            (m.estimate, (FIRST, "mh", 0.5), {}),
            (m.sweep, (FIRST, "mh", [0.5, 1]), {}),
            (m.compare, (FIRST, SECOND, "mh", 0.5), {}),
            (m.compare_all, (BOTH, "mh", 0.5), {}),
            (m.leave_one_out, (FIRST, "mh", 0.5), {}),
            (m.decompose, (SECOND,), {}),
            (m.region, (FIRST,), {"reverse": True}),
            (m.region_difference, (FIRST, SECOND), {"reverse": True}),
        ]
    ),
    (m.load_dataset, ("approval",), {}),
    (m.describe_dataset, ("approval",), {}),
    (m.drivers, (FIRST, "mh", 0.5), {}),
    (m.net_change, (FIRST,), LEVEL),
    (m.adjusted_difference, (FIRST, SECOND), LEVEL),
    (m.item_changes, (BOTH,), LEVEL),
    (m.share_changes, (FIRST,), LEVEL),
    (m.kappa, (FIRST, "linear"), LEVEL),
    (m.agreement, (FIRST, "gwet", "linear"), LEVEL),
    (m.fit, (FIRST, "dps"), LEVEL),
    (m.fit_all, (FIRST,), LEVEL),
    (m.run_test, (FIRST, "bowker"), {"seed": 3, "exact": True}),
    (m.run_test, (FIRST, "bhapkar"), {"exact": False}),
    (m.run_joint_test, (BOTH, "adjusted"), {"seed": 3, "exact": True}),
    (m.fit_joint, (BOTH, "cs"), {"seed": 3, "exact": False}),
    (m.simulate, (FIRST, "mh", 100, 0.5), {**RUN, **LEVEL, "intervals": "wald"}),
    (m.simulate_regions, (FIRST, 100), {**RUN, **LEVEL, "reverse": True}),
    (m.sample_size, (FIRST, "mh", 0.125, 0.5), {**WALD, "seconds": 100.0}),
    (calibrate, (FIRST, "mh", 0.5), {**LEVEL, "seed": 3}),
    (calibration_seconds, (FIRST, "mh", 100), {}),
    (simulation_seconds, (FIRST, "mh", 100, 100, 100, "wald"), {}),
    (saito_study, (), {**RUN, "truths": 2, "intervals": "wald"}),
]
WIDE = {float: np.float64, int: np.int64, bool: np.bool_, str: np.str_}
NARROW = {**WIDE, float: np.float16, int: np.int8}


def as_numpy(value, kinds):
    if isinstance(value, list):
        return [as_numpy(one, kinds) for one in value]
    if isinstance(value, dict):
        return {name: as_numpy(one, kinds) for name, one in value.items()}
    return kinds[type(value)](value) if type(value) in kinds else value


def spelt_out(result):
    """Every field of a result in full, with its type."""
    if isinstance(result, pd.DataFrame):
        return repr((result.to_dict(), result.attrs))
    if isinstance(result, np.ndarray):
        return result.dtype, result.tobytes()
    if isinstance(result, dict):
        return spelt_out(tuple(result.items()))
    if isinstance(result, tuple | list):
        return [spelt_out(part) for part in result]
    if dataclasses.is_dataclass(result):
        return [spelt_out(getattr(result, field.name)) for field in dataclasses.fields(result)]
    return repr(result)


@pytest.mark.parametrize(
    ("function", "arguments", "options"), CALLS, ids=[call[0].__name__ for call in CALLS]
)
def test_numpy_scalars_give_the_same_result(function, arguments, options):
    expected = spelt_out(function(*arguments, **options))
    for kinds in (WIDE, NARROW):
        forget()  # or the limits found for the plain values would answer
        given = {name: as_numpy(value, kinds) for name, value in options.items()}
        assert spelt_out(function(*as_numpy(list(arguments), kinds), **given)) == expected


def test_a_design_effect_may_have_single_precision():
    assert m.Table(COUNTS, design_effect=np.float32(2)).effective_n == pytest.approx(44 / 2)


def test_every_function_that_takes_a_level_or_a_seed_is_tried():
    functions = filter(inspect.isfunction, vars(m).values())
    numerical = {
        one for one in functions if {"level", "seed"} & {*inspect.signature(one).parameters}
    }
    assert numerical - {call[0] for call in CALLS} == {m.write_report}
