"""The list of models, and which lies within which."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from math import comb
from types import MappingProxyType
from typing import Literal

import numpy as np

from measures.errors import TableError
from measures.models import circuits, homogeneity, independence, logits
from measures.models.contrasts import Contrasts, of_circuits, of_independence, of_logits, of_margins
from measures.models.solution import Solution
from measures.result import console_repr
from measures.significance.mirror_pairs import Positions, require_subjects
from measures.table import Table, TableLike, passes

ModelName = Literal["s", "cs", "ldps", "dps", "qs", "eqs", "gqs", "mh", "qi", "independence"]


@console_repr
@dataclass(frozen=True)
class Model:
    """An entry of ``MODELS``.

    Attributes
    ----------
    name, title, meaning : str
        As ``fit`` takes it, as people read it, and what it says in a sentence.
    solve : callable
        Fits it to a table, with intervals at a level.
    full_df : callable
        Its degrees of freedom on the categories at the given positions, were no cell empty.
    needs_order : bool
        Whether it needs ordered categories.
    min_size : int
        The fewest categories that it needs.
    contrasts : callable
        Gives the directions in which a table can miss it, whose design effects correct its test.

    Examples
    --------
    >>> from measures import MODELS
    >>> MODELS["s"].meaning
    'Every move is as common as the same move back.'
    """

    name: ModelName
    title: str
    meaning: str
    solve: Callable[[Table, float], Solution] = field(repr=False)
    full_df: Callable[[Positions], int] = field(repr=False)
    needs_order: bool = False
    min_size: int = 2
    contrasts: Contrasts = field(default=of_margins, repr=False)

    @property
    def abbreviation(self) -> str:
        """As the literature writes it, such as QS."""
        return "I" if self.name == "independence" else self.name.upper()

    def check(self, table: Table) -> None:
        """Raise a TableError that explains why the model does not suit the table."""
        purpose = f"The {self.title.lower()} model"
        require_subjects(table, purpose)
        if self.needs_order:
            table.require_order(purpose)
        if self.name == "independence" and table.about.kind == "flows":
            raise TableError(
                f"{purpose} would take the empty diagonal for data, but stayers were not counted. "
                "Quasi-independence asks the same of the movers."
            )
        if table.size < self.min_size:
            raise TableError(
                f"{purpose} needs at least {self.min_size} categories, and this table has "
                f"{table.size}. Use the symmetry model."
            )

    def suits(self, table: TableLike) -> bool:
        """Whether ``fit`` accepts this table."""
        return passes(self.check, table)


def _logit_model(
    name: ModelName,
    title: str,
    meaning: str,
    build: logits.Build,
    full_df: Callable[[Positions], int],
    *,
    needs_order: bool = False,
    min_size: int = 2,
) -> Model:
    solve, contrasts = partial(logits.solve, build), partial(of_logits, build)
    return Model(name, title, meaning, solve, full_df, needs_order, min_size, contrasts)


def _distances(at: Positions) -> int:
    """How many different numbers of steps lie between these categories."""
    return len(np.unique(np.abs(at - at[:, None]))) - 1


_MODELS = (
    _logit_model(
        "s",
        "Symmetry",
        "Every move is as common as the same move back.",
        logits.symmetry,
        full_df=lambda at: comb(len(at), 2),
    ),
    _logit_model(
        "cs",
        "Conditional symmetry",
        "Every move up the scale is the same number of times as common as the move back.",
        logits.conditional,
        full_df=lambda at: comb(len(at), 2) - 1,
        needs_order=True,
    ),
    _logit_model(
        "ldps",
        "Linear diagonals-parameter symmetry",
        "The odds of a move against the move back change by a fixed factor with each step moved.",
        logits.linear_diagonals,
        full_df=lambda at: comb(len(at), 2) - 1,
        needs_order=True,
    ),
    _logit_model(
        "dps",
        "Diagonals-parameter symmetry",
        "The odds of a move against the move back depend only on how many steps it covers.",
        logits.diagonals,
        full_df=lambda at: comb(len(at), 2) - _distances(at),
        needs_order=True,
    ),
    _logit_model(
        "qs",
        "Quasi-symmetry",
        "Moves are symmetric except that some categories attract more than others.",
        logits.quasi,
        full_df=lambda at: comb(len(at) - 1, 2),
    ),
    _logit_model(
        "eqs",
        "Extended quasi-symmetry",
        "Some categories attract more than others, and all moves up the scale share one more "
        "factor.",
        logits.extended_quasi,
        full_df=lambda at: comb(len(at) - 1, 2) - 1,
        needs_order=True,
        min_size=3,
    ),
    Model(
        "gqs",
        "Global quasi-symmetry",
        "Taken together, circuits of three categories are as likely one way round as the other.",
        circuits.solve,
        full_df=lambda at: int(len(at) > 2),
        contrasts=of_circuits,
        needs_order=True,
        min_size=3,
    ),
    Model(
        "mh",
        "Marginal homogeneity",
        "Each category has the same share on both variables.",
        homogeneity.solve,
        full_df=lambda at: len(at) - 1,
    ),
    Model(
        "qi",
        "Quasi-independence",
        "Among those who change category, where they go does not depend on where they start.",
        independence.among_movers,
        full_df=lambda at: (len(at) - 1) ** 2 - len(at),
        contrasts=partial(of_independence, movers_only=True),
    ),
    Model(
        "independence",
        "Independence",
        "A subject's category on one variable says nothing about the other.",
        independence.everywhere,
        full_df=lambda at: (len(at) - 1) ** 2,
        contrasts=partial(of_independence, movers_only=False),
    ),
)
MODELS: Mapping[str, Model] = MappingProxyType({model.name: model for model in _MODELS})

# (smaller, larger). S within QS also follows through LDPS, but nominal tables have no LDPS.
NESTING = (
    ("s", "cs"),
    ("s", "ldps"),
    ("s", "qs"),
    ("s", "mh"),
    ("cs", "dps"),
    ("cs", "eqs"),
    ("ldps", "dps"),
    ("ldps", "qs"),
    ("qs", "eqs"),
    ("qs", "gqs"),
    ("independence", "qi"),
    ("qi", "qs"),
)
