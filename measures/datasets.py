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
from measures.table.summing import Subjects, designs_of

_FOLDER = APP_ROOT / "datasets"


@console_repr
@dataclass(frozen=True)
class Dataset:
    """One entry of the catalogue."""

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
    """The names that ``load_dataset`` takes: real data first, grouped by study."""
    return list(_catalogue())


def describe_dataset(name: str) -> Dataset:
    """A data set's title, source, provenance and story."""
    if not isinstance(name, str) or name not in _catalogue():
        raise TableError(f"There is no data set “{name}”. Choose from: {', '.join(_catalogue())}.")
    return _catalogue()[name]


def load_dataset(name: str) -> Table:
    return _load(describe_dataset(name))


def study_of(name: str) -> list[str]:
    """The data sets of the same study that have the same categories, itself included."""
    study, labels = describe_dataset(name).study, load_dataset(name).labels
    same = (entry.name for entry in _catalogue().values() if entry.study == study)
    return [other for other in same if load_dataset(other).labels == labels]


@cache
def _load(entry: Dataset) -> Table:
    with (_FOLDER / f"{entry.patterns or entry.name}.csv").open(
        encoding="utf-8", newline=""
    ) as file:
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
