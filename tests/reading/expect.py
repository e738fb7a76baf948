"""The table that most reading tests print in one way or another, and the assertions."""

from measures.reading import read, read_table

COUNTS = [[20, 7, 3], [4, 15, 9], [1, 2, 11]]
LEVELS = ["Low", "Medium", "High"]
CLEAN = ",Low,Medium,High\nLow,20,7,3\nMedium,4,15,9\nHigh,1,2,11\n"


def pairs(labels=LEVELS, counts=COUNTS):
    """One pair of labels a subject, in an order that says nothing."""
    cells = [
        (a, b)
        for a, row in zip(labels, counts, strict=True)
        for b, count in zip(labels, row, strict=True)
        for _ in range(count)
    ]
    return [cells[i] for i in sorted(range(len(cells)), key=lambda i: (i * 37 + 11) % 101)]


def lines(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def crosstab(labels, counts=COUNTS, delimiter=","):
    rows = [[label, *row] for label, row in zip(labels, counts, strict=True)]
    return lines([["", *labels], *rows], delimiter)


def reads_as(source, labels=LEVELS, counts=COUNTS, **options):
    table = read_table(source, **options)
    assert (list(table.labels), table.counts.tolist()) == (list(labels), counts)
    return table


def refused(source, *words, **options):
    reading = read(source, **options)
    assert reading.problem, reading.tables
    assert not reading.tables
    assert all(word in reading.problem for word in words), reading.problem
    return reading


def noted(table, words):
    return any(words in note for note in table.notes)


def answers(source, **options):
    """The tables offered with a question, each checked against the options said to pick it."""
    reading = refused(source, **options)
    tables = [candidate.tables for candidate in reading.candidates]
    assert tables == [read(source, **options | x.options).tables for x in reading.candidates]
    return [found[0] for found in tables if found]


def account(table):
    return {entry.text: entry.own for entry in table.account.entries}
