import pytest

from tests.polls.classroom import Classroom


@pytest.fixture
def room(tmp_path):
    return Classroom(tmp_path / "polls" / "polls.sqlite")
