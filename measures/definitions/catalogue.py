"""The one table of measures. Pages, reports and property tests all read it."""

from dataclasses import dataclass

from measures.definitions.means import ARITHMETIC, GEOMETRIC, HARMONIC, Mean
from measures.definitions.pairs import CELLS, CORNERS, CUTS, MARGINS, Cumulative, Pairs
from measures.definitions.scores import Score, direction, disagreement, imbalance
from measures.definitions.triples import CONDITIONAL_TRIPLES, POOLED_TRIPLES, TRIPLES
from measures.errors import TableError
from measures.result import console_repr
from measures.table import Table


@console_repr
@dataclass(frozen=True, eq=False)
class Measure:
    """An entry of ``MEASURES``: pairs of masses, a score for each pair, and a mean of the scores.

    Attributes
    ----------
    name, title : str
        As ``estimate`` takes it, and as people read it.
    pairs : tuple of Pairs
        What should balance. With two kinds, the measure is the average of their two means.
    mean : Mean
        Arithmetic, geometric or harmonic, with weights in proportion to the pairs' masses.
    score : callable
        Of one pair: its imbalance, its direction, or its disagreement with the others.
    needs_order, takes_lambda : bool
        Whether it needs ordered categories, and whether it depends on λ.
    paper : str or None
        The paper that defines it, if one of the five does.
    ceiling : str or None
        A measure that this one can never exceed.
    mirror : str or None
        The measure that this one becomes, but for its sign, when the scale is reversed.

    Examples
    --------
    >>> from measures import MEASURES
    >>> MEASURES["lmh"].mean.name, MEASURES["psi"].range
    ('harmonic', (-1.0, 1.0))
    """

    name: str
    title: str
    pairs: tuple[Pairs, ...]
    mean: Mean = ARITHMETIC
    score: Score = imbalance
    needs_order: bool = True
    takes_lambda: bool = False
    paper: str | None = None
    ceiling: str | None = None
    mirror: str | None = None

    def __post_init__(self) -> None:
        # Calibration may work on the reversed table, and would then give another measure's limits.
        ends = {pairs.reverse for pairs in self.pairs if isinstance(pairs, Cumulative)}
        if len(ends) == 1 and self.mirror is None:
            raise ValueError(
                f"“{self.name}” accumulates from one end of the scale. Add its twin from the other "
                "end, and name each as the other’s mirror."
            )

    @property
    def short_title(self) -> str:
        """The title without its kind of mean or its form."""
        return self.title.split(",")[0]

    @property
    def signed(self) -> bool:
        """Whether it is a direction, from −1 to 1."""
        return self.score is direction

    @property
    def range(self) -> tuple[float, float]:
        """The least and the greatest value that it can take."""
        return (-1.0 if self.signed else 0.0, 1.0)

    def suits(self, table: Table) -> bool:
        """Whether ``estimate`` accepts this table."""
        return (table.ordered or not self.needs_order) and table.size >= self.pairs[0].min_size

    def check(self, table: Table) -> None:
        """Raise a TableError that explains why the measure does not suit the table."""
        if self.needs_order:
            table.require_order(f"“{self.title}”")
        if table.size < self.pairs[0].min_size:
            raise TableError(
                f"“{self.title}” compares the two ways round three categories, and this table has "
                f"only {table.size}. Use a measure of symmetry or marginal homogeneity instead."
            )


def _family(model: str, pairs: Pairs, papers: dict[str, str | None]) -> list[Measure]:
    """The arithmetic, geometric and harmonic means of the imbalances of one kind of pair.

    ``papers`` gives their names, in that order, each with the paper that defines it.
    """
    arithmetic, geometric, harmonic = papers
    ordinal = pairs in (CUTS, CORNERS)
    over = f" over {pairs.plural}" if ordinal else ""

    def member(name: str, prefix: str, mean: Mean, ceiling: str | None) -> Measure:
        return Measure(
            name,
            f"{prefix}{model}{over}, {mean.name} mean".capitalize(),
            (pairs,),
            mean,
            needs_order=ordinal,
            takes_lambda=True,
            paper=papers[name],
            ceiling=ceiling,
        )

    return [
        member(arithmetic, "", ARITHMETIC, ceiling=None),
        member(geometric, "partial ", GEOMETRIC, ceiling=arithmetic),
        member(harmonic, "local ", HARMONIC, ceiling=geometric),
    ]


_SAITO, _NAKAGAWA, _ALTUN = "saito-2022", "nakagawa-2020", "altun-2018"
_ANDO, _TAHATA = "ando-vector", "tahata-qs-partition"
_FORWARD, _REVERSE = Cumulative(reverse=False), Cumulative(reverse=True)
_MOVERS_FORWARD = Cumulative(reverse=False, diagonal=False)
_MOVERS_REVERSE = Cumulative(reverse=True, diagonal=False)


def _shift(name: str, title: str, *pairs: Pairs, mirror: str | None = None) -> Measure:
    title = f"Direction of shift{title}"
    return Measure(name, title, pairs, score=direction, paper=_ALTUN, mirror=mirror)


# The names are plain strings and no Literal, which would be a second list to keep in step.
MEASURES: dict[str, Measure] = {
    measure.name: measure
    for measure in (
        *_family("marginal homogeneity", MARGINS, {"mh": _SAITO, "pmh": _SAITO, "lmh": _SAITO}),
        *_family(
            "marginal homogeneity", CUTS, {"mh-ordinal": _SAITO, "cpmh": _NAKAGAWA, "clmh": _SAITO}
        ),
        *_family("symmetry", CELLS, {"s": None, "ps": None, "ls": None}),
        *_family("symmetry", CORNERS, {"s-ordinal": None, "cps": None, "cls": None}),
        Measure(
            "omega", "Size of shift, forward (Ω)", (_FORWARD,), paper=_ANDO, mirror="omega-reverse"
        ),
        Measure(
            "omega-reverse", "Size of shift, reverse (Ω)", (_REVERSE,), paper=_ANDO, mirror="omega"
        ),
        _shift("psi", ", two-way average (Altun’s Ψ)", _FORWARD, _REVERSE),
        _shift("psi-forward", ", forward (Altun’s Ψ₁)", _FORWARD, mirror="psi-reverse"),
        _shift("psi-reverse", ", reverse (Altun’s Ψ₂)", _REVERSE, mirror="psi-forward"),
        _shift("upsilon", " among movers, two-way average (Υ)", _MOVERS_FORWARD, _MOVERS_REVERSE),
        _shift(
            "upsilon-forward",
            " among movers, forward (Υ₁)",
            _MOVERS_FORWARD,
            mirror="upsilon-reverse",
        ),
        _shift(
            "upsilon-reverse",
            " among movers, reverse (Υ₂)",
            _MOVERS_REVERSE,
            mirror="upsilon-forward",
        ),
        Measure("qs", "Quasi-symmetry (QS)", (TRIPLES,), needs_order=False, paper=_TAHATA),
        Measure(
            "gqs", "Global quasi-symmetry (GQS)", (POOLED_TRIPLES,), paper=_TAHATA, ceiling="qs"
        ),
        Measure(
            "eqs",
            "Extended quasi-symmetry (EQS)",
            (TRIPLES,),
            score=disagreement,
            paper=_TAHATA,
            ceiling="qs",
        ),
        Measure(
            "qs-power",
            "Quasi-symmetry, power-divergence form",
            (CONDITIONAL_TRIPLES,),
            needs_order=False,
            takes_lambda=True,
            paper=_TAHATA,
        ),
    )
}


def get_measure(name: str) -> Measure:
    if not isinstance(name, str) or name not in MEASURES:
        raise TableError(f"There is no measure “{name}”. Choose from: {', '.join(MEASURES)}.")
    return MEASURES[name]
