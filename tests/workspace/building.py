"""Tables of every kind that a workspace can hold, drawn at random."""

import numpy as np
import pandas as pd

from measures import Table, read_tables
from measures.table.about import About
from measures.table.account import Account, Entry
from measures.table.design_estimation import Subjects, designs_of
from measures.table.origin import Item, Origin

DESIGNS = {
    "simple": {},
    "weights": {"weight": "weight"},
    "strata": {"weight": "weight", "strata": "stratum"},
    "clusters": {"weight": "weight", "strata": "stratum", "cluster": "school"},
}


def people(rng, waves=3, size=4, n=150, missing=0.0):
    """Answers from 1 to ``size`` at each wave, an arm, and a survey's columns."""
    school = rng.integers(0, 24, n)
    answers = rng.integers(0, size, n)
    rows = {"arm": np.array(["drug", "placebo"])[rng.integers(0, 2, n)]}
    rows |= {"school": school, "stratum": school % 2, "weight": rng.lognormal(0, 0.5, n)}
    for wave in range(waves):
        rows[f"wave{wave + 1}"] = np.where(rng.random(n) < missing, np.nan, answers + 1)
        answers = np.clip(answers + rng.integers(-2, 3, n) + (school % 3 == 0), 0, size - 1)
    return pd.DataFrame(rows)


def study(rows, design="simple", **options):
    waves = [name for name in rows if name.startswith("wave")]
    return read_tables(rows, waves=waves, **DESIGNS[design], **options)


def survey(rng, groups, size, n, clusters=60):
    """One table a group, with weights and with clusters that run across the groups."""
    subjects = Subjects(
        list(rng.integers(0, size, (2, n))),
        rng.integers(0, len(groups), n),
        weights=rng.lognormal(0, 0.5, n),
        clusters=rng.integers(0, clusters, n) if clusters else None,
    )
    designs = designs_of(subjects, size, groups)
    return [Table(x.counts(size), name=x.group or "Survey", design=x) for x in designs]


def questionnaire(rng, items, size=5, design="simple"):
    """In three groups. As from one reading, all repeat the same labels, notes and steps."""
    groups, tables = ["North", "South", "West"], []
    labels = [f"{k + 1}: an answer that is spelt out at some length" for k in range(size)]
    questions = [f"Question {k}: " + "how far do you agree that… " * 12 for k in range(items)]
    entries = (Entry("read", "Rows read", 900, 300), Entry("analysed", "Analysed", 900, 300))
    python = f"tables = measures.read_tables(your_file, items={questions!r})"
    for k, question in enumerate(questions):
        if design == "simple":
            made = [Table(counts) for counts in rng.poisson(12, (3, size, size))]
        else:
            made = survey(rng, groups, size, 900, clusters=30 if design == "clusters" else 0)
        tables += [
            table.replace(
                labels=labels,
                name=f"Item {k}: {group}",
                row_name=f"{question} (before)",
                column_name=f"{question} (after)",
                notes=["The items were found by their names. " * 5],
                about=About("change", "students"),
                account=Account(entries, ("Rows: all.", "Columns: by item. " * 20), python, group),
                origin=Origin("a-study", f"Item {k}"),
                item=Item("a-form", f"Item {k}", group, question, reversed=k % 7 == 0),
            )
            for table, group in zip(made, groups, strict=True)
        ]
    return tables
