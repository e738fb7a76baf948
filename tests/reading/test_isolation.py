"""The reader's child process: its limits, and which faults are blamed on the file."""

import os

import psutil
import pyreadstat
import pytest

from measures.reading import read
from measures.reading.formats import isolation
from measures.reading.formats.parts import Format
from measures.reading.formats.sources import OpenFile
from tests.reading.expect import LEVELS, pairs, reads_as, refused
from tests.reading.test_formats import GRID, saved, workbook

HOARD = "import time\ndef __getattr__(name):\n    held = b'x' * 200_000_000\n    time.sleep(60)\n"


@pytest.fixture
def libraries(tmp_path, monkeypatch):
    """Gives the child this source in place of the libraries that read files."""

    def stand_in(source):
        for name in ("python_calamine", "pyreadstat"):
            (tmp_path / f"{name}.py").write_text(source)
        monkeypatch.setenv("PYTHONPATH", str(tmp_path))

    return stand_in


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("raise ImportError('DLL load failed')", "Your file is not at fault"),
        ("import os; os.abort()", "Your file is not at fault"),
        (
            "def __getattr__(name):\n    import a_library_that_is_absent",
            "Your file is not at fault",
        ),
        ("def __getattr__(name):\n    raise TypeError", "a fault in Offdiagonal"),
        ("def __getattr__(name):\n    raise MemoryError", "CSV"),
    ],
)
def test_only_a_damaged_file_is_called_damaged(source, words, libraries, tmp_path):
    files = [workbook(S=GRID), saved(tmp_path, pyreadstat.write_sav, pairs([1, 2, 3]))]
    libraries(source)
    for file in files:
        assert "damaged" not in refused(file, words).problem


@pytest.mark.parametrize("write", [pyreadstat.write_sav, pyreadstat.write_dta])
def test_a_large_file_is_read_a_few_columns_at_a_time(write, tmp_path, monkeypatch):
    monkeypatch.setattr("measures.reading.formats.statistics_files._CELLS_AT_ONCE", 1)
    named = {name: dict(enumerate(LEVELS, 1)) for name in ("before", "after")}
    reads_as(saved(tmp_path, write, pairs([1, 2, 3]), variable_value_labels=named))
    reads_as(saved(tmp_path, write, pairs()))


def test_memory_is_capped_without_the_systems_help(libraries):
    libraries(HOARD)
    token = isolation.RUNNER.set(lambda *given: isolation.run_here(*given, megabytes=150))
    try:
        refused(workbook(S=GRID), "too large")
    finally:
        isolation.RUNNER.reset(token)


def test_a_child_that_passes_its_time_is_ended(libraries, monkeypatch):
    libraries("import time; time.sleep(60)")
    monkeypatch.setattr(isolation, "_SECONDS", 0)
    before = set(psutil.Process(os.getpid()).children())
    refused(workbook(S=GRID), "takes too long")
    assert set(psutil.Process(os.getpid()).children()) <= before


def test_a_workbook_that_was_interrupted_still_has_all_its_sheets():
    file, calls = OpenFile(workbook(A=GRID, B=GRID)), []

    def stopped_at_the_second(*given):
        calls.append(given)
        if len(calls) == 2:
            raise KeyboardInterrupt
        return isolation.run_here(*given)

    token = isolation.RUNNER.set(stopped_at_the_second)
    try:
        with pytest.raises(KeyboardInterrupt):
            list(file.parts(Format()))
        assert [part.sheet for part in file.parts(Format())] == ["A", "B"]
    finally:
        isolation.RUNNER.reset(token)
    assert read(file, sheet="B").tables
