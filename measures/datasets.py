"""The tables that ship with the product: CSV files and one catalogue."""

import csv
import tomllib
from dataclasses import dataclass
from functools import cache

import numpy as np

from measures.errors import TableError
from measures.locate import APP_ROOT
from measures.result import console_repr
from measures.table import Table
from measures.table.about import About
from measures.table.design import Design
from measures.table.design_estimation import Subjects, designs_of

_FOLDER = APP_ROOT / "datasets"


@console_repr
@dataclass(frozen=True)
class Dataset:
    """What the catalogue says of one shipped table.

    Attributes
    ----------
    name, title : str
        As ``load_dataset`` takes it, and as people read it.
    study : str
        The heading under which it is listed, with the tables that belong beside it.
    source, provenance : str
        Where it was published, and how these counts were obtained.
    story : str
        What it shows, in a sentence or two.
    ordered, artificial : bool
        Whether the categories have an order, and whether the counts are made up.
    rows, columns : str or None
        The names of the two variables.
    kind, subjects, down, up, assigned, role : str
        The fields of the table's ``about``.
    patterns, group : str or None
        For a step between two waves: the file of the subjects' answers, and the group in it.

    Examples
    --------
    >>> from measures import describe_dataset
    >>> entry = describe_dataset("vision-women")
    >>> entry.rows, entry.columns
    ('Right eye', 'Left eye')
    """

    name: str
    title: str
    study: str
    source: str
    provenance: str
    story: str
    ordered: bool = True
    artificial: bool = False
    rows: str | None = None
    columns: str | None = None
    kind: str = ""
    subjects: str = ""
    down: str = ""
    up: str = ""
    patterns: str | None = None
    group: str | None = None
    assigned: str = ""
    role: str = ""


@cache
def _catalogue() -> dict[str, Dataset]:
    entries = tomllib.loads((_FOLDER / "catalogue.toml").read_text(encoding="utf-8"))
    return {name: Dataset(name, **entry) for name, entry in entries.items()}


def list_datasets() -> list[str]:
    """The names of the shipped tables.

    Returns
    -------
    list of str
        As ``load_dataset`` takes them: real data first, grouped by study.

    Examples
    --------
    >>> from measures import list_datasets
    >>> [name for name in list_datasets() if name.startswith("insomnia")]
    ['insomnia-active', 'insomnia-placebo']
    """
    return list(_catalogue())


def describe_dataset(name: str) -> Dataset:
    """A shipped table's title, source, provenance and story.

    Parameters
    ----------
    name : str
        One of ``list_datasets()``.

    Returns
    -------
    Dataset

    Examples
    --------
    >>> from measures import describe_dataset
    >>> describe_dataset("vision-women").source
    'Stuart (1955), as in the R package vcd (VisualAcuity)'
    """
    if not isinstance(name, str) or name not in _catalogue():
        raise TableError(f"There is no data set “{name}”. Choose from: {', '.join(_catalogue())}.")
    return _catalogue()[name]


def load_dataset(name: str) -> Table:
    """One of the shipped tables.

    Parameters
    ----------
    name : str
        One of ``list_datasets()``.

    Returns
    -------
    Table
        With its labels and title. ``describe_dataset`` gives its source.

    Examples
    --------
    >>> from measures import load_dataset
    >>> table = load_dataset("vision-women")
    >>> table.size, table.n
    (4, 7477)
    """
    return _load(describe_dataset(name))


def study_of(name: str) -> list[str]:
    """The data sets of the same study that have the same categories, itself included."""
    study, labels = describe_dataset(name).study, load_dataset(name).labels
    same = (entry.name for entry in _catalogue().values() if entry.study == study)
    return [other for other in same if load_dataset(other).labels == labels]


@cache
def _load(entry: Dataset) -> Table:
    path = _FOLDER / f"{entry.patterns or entry.name}.csv"
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    design = None
    if entry.patterns:
        labels, design = _step(header, [row for row in rows if row[0] == entry.group], entry)
        counts = design.counts(len(labels))
    else:
        labels, counts = header[1:], np.array([row[1:] for row in rows], dtype=float)
    return Table(
        counts,
        labels,
        ordered=entry.ordered,
        name=entry.title,
        row_name=entry.rows,
        column_name=entry.columns,
        design=design,
        about=About(entry.kind, entry.subjects, entry.down, entry.up, entry.assigned, entry.role),
    )


def _step(header: list[str], rows: list[list[str]], entry: Dataset) -> tuple[list[str], Design]:
    """A row holds a group, an answer for each wave, and a count, in the order of the scale."""
    labels = list(dict.fromkeys(row[1] for row in rows))
    answers = np.array([[labels.index(answer) for answer in row[1:-1]] for row in rows]).T
    copies = np.array([row[-1] for row in rows], dtype=float)
    subjects = Subjects(list(answers), np.zeros(len(rows), dtype=int), copies)
    steps = designs_of(subjects, len(labels), [entry.group or ""])
    return labels, steps[header.index(entry.rows or "") - 1]
