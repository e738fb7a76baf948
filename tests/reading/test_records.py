"""One row a subject, and one row a cell."""

import numpy as np
import pandas as pd
import pytest

from measures.errors import TableError
from measures.reading import read, read_table, read_tables
from tests.reading.expect import COUNTS, LEVELS, lines, noted, pairs, reads_as, refused

RECORDS = lines([("before", "after"), *pairs()])
CELLS = [(a, b, COUNTS[i][j]) for i, a in enumerate(LEVELS) for j, b in enumerate(LEVELS)]
CODED = pairs([1, 2, 3])
CODED_CELLS = [(LEVELS.index(a) + 1, LEVELS.index(b) + 1, n) for a, b, n in CELLS]


def wide(names, extra, data=None):
    return lines([names.split(), *([*x, *extra(i)] for i, x in enumerate(data or pairs()))])


@pytest.mark.parametrize(
    "text",
    [
        lines(pairs()),
        lines(pairs(), " "),
        "Pain study\n\n" + RECORDS,
        "Pain study, spring wave\n\n" + RECORDS,
        "Exported:,2024-05-01\n" + RECORDS,
        RECORDS + "\nSource: clinic files\n",
        RECORDS + "Total,72\n",
        RECORDS + "before,after\n",
        RECORDS.replace("\n", ",,\n"),
        RECORDS.replace("\n", "\n\n"),
        RECORDS.replace("before,after", "2019,2020"),
        RECORDS.replace("before,after", "pain,pain"),
        RECORDS.replace("before,after", "A,B"),
        RECORDS.replace("before,after", "1,2"),
        RECORDS.replace("before,after", "Pain before  Pain after").replace(",", "  "),
        lines([("before", "after"), *((i, *x) for i, x in enumerate(pairs()))]),
        wide("before after age sex", lambda i: (20 + i % 41, "FM"[i % 2])),
        wide("before after comment", lambda i: ['"a, b\nc"' if i == 3 else ""]),
        wide("before after weight", lambda i: [60 + i % 30]),
        wide("before after n", lambda i: [i + 1]),
    ],
    ids=range(20),
)
def test_subjects(text):
    assert reads_as(text).ordered
    assert read(text).layout == "records"


@pytest.mark.parametrize(
    "text",
    [
        lines(CODED),
        lines(CODED, " "),
        lines([("x", "y"), *CODED]),
        lines([(2019, 2020), *CODED]),
        lines([("", 0, 1), *((i, *x) for i, x in enumerate(CODED))]),
        lines([("who", "x", "y"), *((f"S{i}", *x) for i, x in enumerate(CODED))]),
        lines([(i + 1, *x) for i, x in enumerate(CODED)]),
        lines([("x", "y"), *((float(a), b) for a, b in CODED), ("", 2)]),
    ],
    ids=range(8),
)
def test_coded_subjects(text):
    reads_as(text, "123")


@pytest.mark.parametrize(
    "text",
    [
        lines(CELLS),
        lines([("a", "b", "people"), *CELLS]),
        lines([("n", "a", "b"), *((n, a, b) for a, b, n in CELLS)]),
        lines([("a", "b", "n", "percent"), *((*x, round(x[2] / 0.72, 1)) for x in CELLS)]),
        lines([("a", "b", "Freq"), *CELLS, ("Total", "", 72)]),
        lines([("a", "b", "weight"), *CELLS]),
        lines([("a", "b", "n"), *CELLS, ("Low", "NA", 5)]),
        lines([("a", "b", "n"), ("Low", "Low", 12), ("Low", "Low", 8), *CELLS[1:]]),
        lines([("a", "b", "n"), *CELLS, ("Sum", "Low", 25), ("Low", "Sum", 30)]),
    ],
    ids=range(9),
)
def test_cells(text):
    reads_as(text)
    assert read(text).layout == "frequencies"


@pytest.mark.parametrize("header", [[], [("x", "y", "count")], [("x", "y", "z")]])
def test_coded_cells(header):
    reads_as(lines(header + CODED_CELLS), "123")
    square = [(0, 0, 20), (0, 1, 7), (1, 0, 4), (1, 1, 15)]
    reads_as(lines(header + square), "01", [[20, 7], [4, 15]])


def test_a_few_subjects_are_not_a_table_of_counts():
    reads_as("before,after\n1,2\n2,2", "12", [[0, 1], [0, 1]])
    reads_as("id,x,y\n1,1,2\n2,2,2\n3,2,1", "12", [[0, 1], [1, 1]])
    reads_as("a,b\nLow,High\nLow,High", ["Low", "High"], [[0, 2], [0, 0]])


@pytest.mark.parametrize("copies", [1, 30])
def test_short_and_long_files_follow_the_same_rules(copies):
    counts = (np.array(COUNTS) * copies).tolist()
    body = lines((f"P{i}", *x) for i, x in enumerate(sorted(pairs() * copies)))
    text = f'Title\n\nid,before,after\n{body}\nq,Low\nr,NA,High\n"s\ns", ,Low\n'
    assert noted(reads_as(text, counts=counts), "3 incomplete pairs were left out.")
    line = 4 + 72 * copies
    refused(f"Title\n\nid,before,after\n{body}x,Low,very,High\n", f"Line {line}", "more cells")
    refused(f'id,before,after\n{body}x,"Low,High\ny,Low,Low\n', "quotation")


def test_missing_codes_against_categories():
    labels = ["EU", "NA", "None"]
    text = lines([("a", "b"), *pairs(labels)])
    assert noted(reads_as(text, ["EU", "None"], [[20, 3], [1, 11]]), "“NA”")
    reads_as(text, labels, missing=[], order=labels)
    reads_as(lines([("a", "b"), *pairs(["-", "+", "++"])]), ["-", "+", "++"])
    reads_as(RECORDS + "-,Low\n.,Low\n#N/A,NaN\n")


def test_a_code_such_as_99_is_not_taken_for_the_top_of_the_scale():
    text = lines([("a", "b"), *CODED, (99, 1), (2, 99)])
    assert noted(reads_as(text, "123"), "“99”")
    assert not read_table(text, keep=["99"]).ordered
    assert reads_as(text, "123", missing=["99"]).ordered


def test_more_than_two_candidates_is_a_question():
    text = wide("t1 t2 t3", lambda i: [LEVELS[i % 3]])
    assert refused(text, "t1", "t2", "t3", "Choose").column_names == ("t1", "t2", "t3")
    reads_as(text, rows="t1", columns="t2")
    reads_as(text, counts=np.transpose(COUNTS).tolist(), rows="T2", columns="t1")


def test_ids_and_measurements_are_named():
    text = wide("before after id bmi", lambda i: (i, 20 + i / 7), pairs() * 3)
    refused(text, "“id”", "an id", rows="id", columns="after")
    refused(text, "“bmi”", "continuous", rows="before", columns="bmi")
    refused(lines([("x", "y"), *((i / 7, i / 9) for i in range(40))]), "measurements")
    refused(
        lines([("x", "y"), *((i / 7, i / 9) for i in range(140))]),
        "cut points",
        rows="x",
        columns="y",
    )
    refused(text, "no column “age”", "bmi", rows="age")
    refused(text, "twice", rows="after", columns="after")
    refused(text, "50", "groups", group="id")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (lines([("sex", "smokes"), *[("F", "yes"), ("M", "no")] * 9]), ["pair"]),
        ("before\nLow\nHigh\nLow\n", ["one column"]),
        ("before,after\n", ["no data"]),
        ("Left eye Right eye  n\n" + lines(CODED_CELLS, " "), ["3 columns but 2"]),
        ("Site,Leeds\nx,y\n" + lines(pairs()), ["column names"]),
        (lines([("a", "b", "n"), *CELLS[:-1], ("High", "High", "1l")]), ["1l", "row 10"]),
        (lines([("a", "b", "n"), *CELLS[:-1], ("High", "High", -1)]), ["negative"]),
        (lines([("a", "b", "n"), *CELLS, ("Total", "", 27)]), ["72", "27"]),
        (wide("a b id count", lambda i: (i, i % 5)), ["count", "Choose"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_faults_are_named(text, words):
    refused(text, *words)


def test_weights():
    text = wide("before after w", lambda i: [1.5])
    table = reads_as(text, counts=(np.array(COUNTS) * 1.5).tolist(), weight="w")
    assert (table.n, table.survey) == (72, True)
    assert noted(reads_as(text), "choose it as the weight")
    assert noted(read_table(text + "Low,Low,NA\n", weight="w"), "1 row was left out")


def test_weights_that_add_up_to_100_are_not_percentages():
    text = "a,b,w\n" + "x,x,12.5\nx,y,12.25\ny,x,12.75\nx,x,12.5\n" * 2
    table = read_table(text, weight="w")
    assert (table.counts.sum(), table.n) == (100, 8)


def test_groups_share_their_categories():
    rows = [(*x, 10) for x in pairs()] + [("Low", "High", 9)] * 3 + [("Low", "Low", "")]
    text = lines([("before", "after", "year"), *rows])
    first, second = read_tables(text, group="year")
    assert (first.name, second.name) == ("9", "10")
    assert first.labels == second.labels == tuple(LEVELS)
    assert first.counts.tolist() == [[0, 0, 3], [0, 0, 0], [0, 0, 0]]
    assert second.counts.tolist() == COUNTS
    assert noted(first, "want of a group")
    with pytest.raises(TableError, match="read_tables"):
        read_table(text, group="year")
    assert reads_as(wide("a b arm", lambda i: ["only"]), group="arm").name == "only"


def test_groups_of_cells():
    text = lines([("arm", "a", "b", "people"), *((g, *x) for g in "AB" for x in CELLS)])
    assert [t.counts.tolist() for t in read_tables(text, group="arm")] == [COUNTS, COUNTS]
    assert noted(reads_as(text, counts=(np.array(COUNTS) * 2).tolist()), "added together")


def test_data_frames():
    labels = ["Pear", "Apple", "Fig"]
    frame = pd.DataFrame([*pairs(labels), (None, "Fig")], columns=["before", "after"])
    assert not read_table(frame).ordered
    assert reads_as(frame.astype(pd.CategoricalDtype(labels, ordered=True)), labels).ordered
    reads_as(pd.DataFrame(CODED), "123")
    reads_as(pd.DataFrame(CELLS, columns=["a", "b", "n"]))
    reads_as(pd.DataFrame(COUNTS), "123")


@pytest.mark.parametrize("header", ["id,before,after\n", ""])
def test_nothing_of_a_subject_is_kept(header):
    body = lines((f"SECRET{i}", *x) for i, x in enumerate([*pairs(), ("Low", "")]))
    reading = read(header + body)
    assert reading.tables[0].counts.tolist() == COUNTS
    assert "SECRET" not in repr(vars(reading))


def test_a_first_subject_taken_for_a_header_stays_out_of_the_notes():
    body = lines((f"SECRET{i}", *x) for i, x in enumerate([("Odd", "Rare"), *pairs()]))
    assert "SECRET" not in repr(read_table(body).notes)


@pytest.mark.parametrize(("delimiter", "mark"), [(",", "."), (";", ",")])
def test_a_long_column_of_weights(delimiter, mark):
    rows = [(*pair, 0.5 + i / 4096) for i, pair in enumerate(pairs() * 20)]
    frame = pd.DataFrame(rows, columns=["a", "b", "w"])
    sums = frame.pivot_table("w", "a", "b", "sum").loc[LEVELS, LEVELS].to_numpy().tolist()
    text = frame.to_csv(sep=delimiter, decimal=mark, index=False)
    reads_as(frame, counts=sums, weight="w")
    last = f"Low{delimiter}Low{delimiter}"
    assert noted(reads_as(text + last, counts=sums, weight="w"), "want of a weight")
    refused(text + last + "-2", "negative", weight="w")
    refused(text + last + "heavy", "“heavy”", "row 1442", weight="w")


def test_a_long_file_keeps_its_labels_as_text():
    labels, counts = ["1.1", "1.10", "1.2"], (np.array(COUNTS) * 20).tolist()
    reads_as(lines([("a", "b"), *pairs(labels) * 20]), labels, counts, order=labels)
    reads_as(lines([("a", "b"), *((a, f'"{b}"') for a, b in pairs() * 20)], ", "), counts=counts)


def test_the_earlier_occasion_gives_the_rows():
    text = lines([("pain_after", "pain_before"), *((b, a) for a, b in pairs())])
    assert reads_as(text).row_name == "pain_before"


def test_a_numeric_column_that_may_be_counts_is_a_question():
    flows = "from,to,flow\nx,y,30\ny,x,5\nz,x,9\n"
    refused(flows, "“flow” may hold counts")
    reads_as(flows, "xyz", [[0, 30, 0], [5, 0, 0], [9, 0, 0]], weight="flow")
    sizes = wide("before after size", lambda i: [i % 7 + 1])
    refused(sizes, "“size” may hold counts")
    reads_as(sizes, layout="records")


def test_an_index_is_not_a_count():
    text = "|   | a | b |\n|--:|:--|:--|\n| 0 | x | y |\n| 1 | x | x |\n| 2 | y | y |"
    reads_as(text, "xy", [[1, 1], [0, 1]])


def test_raters_named_like_their_grades():
    text = lines([("A", "B"), *pairs("ABC")])
    refused(text, "header")
    reads_as(text, "ABC", header=True)
