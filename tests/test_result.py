import io

import pytest

import measures as m
from measures.reading import read
from measures.result import for_console


@pytest.fixture(scope="module")
def results():
    table = m.Table([[9, 0, 0], [6, 8, 0], [3, 7, 6]], ["低", "≥ 5", "Ü"], name="λ")
    return [
        table,
        read("“a”\n"),
        m.estimate(table, "psi"),
        m.region(table),
        m.decompose(table),
        m.run_test(table, "bowker"),
        m.fit_all(table),
        m.sweep(table, "psi", [0, 1]),
        m.leave_one_out(m.load_dataset("vision-women"), "psi"),
        m.describe_dataset("saito-1b"),
        m.MEASURES,
        m.MODELS,
        m.TESTS,
    ]


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437"])
def test_results_print_on_a_console_without_greek(results, encoding, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr("sys.stdout", console)
    for result in results:
        print(result, [result], flush=True)
    assert b"lambda (ordered" in console.buffer.getvalue()


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("utf-8", "Λ ≥ χ² é 低"),
        ("cp1252", r"Lambda >= chi² é \u4f4e"),
        ("ascii", r"Lambda >= chi^2 e \u4f4e"),
    ],
)
def test_only_what_the_console_lacks_is_spelt_out(encoding, expected, monkeypatch):
    monkeypatch.setattr("sys.stdout", io.TextIOWrapper(io.BytesIO(), encoding))
    assert for_console("Λ ≥ χ² é 低") == expected
