import os
import sys
import tempfile

from hypothesis import HealthCheck, is_hypothesis_test, settings

# Before NumPy loads: idle BLAS threads would spin on the other test process's core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# No server that a test starts may come near the polls of whoever runs the tests.
_POLLS = tempfile.TemporaryDirectory(prefix="offdiagonal-polls-", ignore_cleanup_errors=True)
os.environ["OFFDIAGONAL_POLL_FOLDER"] = _POLLS.name

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# The tour of every page counts among these, because it calibrates on every shipped table.
_SIMULATING = {
    *("test_calibration", "test_calibration_coverage", "test_calibration_surveys"),
    *("test_simulation", "test_levels", "test_one_story", "test_every_page"),
}


def pytest_collection_modifyitems(items):
    """What ``-m "not slow"`` leaves out: the browser, and whatever draws many random cases."""
    for item in items:
        in_a_browser = item.path.parent.name == "browser"
        if in_a_browser or is_hypothesis_test(item.obj) or item.path.stem in _SIMULATING:
            item.add_marker("slow")


def pytest_collection_finish():
    # Imported here, because it loads NumPy, which must first find the setting above.
    from measures.jobs.collector import collect_less

    collect_less()


def pytest_sessionfinish():
    """AppTest has no server to end the workers that a page starts."""
    if workers := sys.modules.get("measures.ui.server.workers"):
        workers.POOL.close()
