"""Where the released reader was right, this one gives the same table or, seldom, a question."""

import pytest

from tests.reading.released import of_generated, of_samples, recorded
from tests.reading.studies import WRITERS

RECORDED = recorded()


def test_every_sample_is_read_as_it_was():
    assert of_samples() == RECORDED["samples"]


@pytest.mark.slow
@pytest.mark.parametrize("layout", WRITERS)
def test_generated_files_are_read_as_they_were(layout):
    """The benchmark ``refusals`` goes through all the seeds."""
    was = dict(enumerate(RECORDED[layout][:200]))
    now = {seed: of_generated(layout, seed) for seed in was if was[seed] not in ("asked", "wrong")}
    changed = [digest for seed, digest in now.items() if digest != was[seed]]
    assert set(changed) <= {"asked"}
    assert len(changed) <= 0.05 * len(was)
