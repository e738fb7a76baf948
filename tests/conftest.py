import os
import sys

from hypothesis import HealthCheck, settings

# Before NumPy loads: idle BLAS threads would spin on the other test process's core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_sessionfinish():
    """AppTest has no server to end the workers that a page starts."""
    if workers := sys.modules.get("measures.ui.server.workers"):
        workers.POOL.close()
