"""Which measure answers which question, and what the words mean."""

from measures.definitions import MEASURES
from measures.presentation.blocks import Aside, Blocks, Formula, Heading, Text
from measures.presentation.sections.sweep import FAMILIES
from measures.presentation.wording import quoted

# A question, its measure for ordered and for nominal categories, and its page.
_QUESTIONS = (
    ("Did the distribution change, and by how much?", "mh", "mh", "sweep"),
    ("How one-sided are the moves along the scale?", "mh-ordinal", None, "sweep"),
    ("Which way did it move?", "psi-forward", None, "regions"),
    ("Which way did those who changed category move?", "upsilon", None, "leave-one-out"),
    ("Did at least one category, or cut, hold steady?", "cpmh", "pmh", "sweep"),
    ("Is each move as common as the move back?", "s-ordinal", "s", "sweep"),
    ("Is there asymmetry beyond categories growing and shrinking?", "qs", "qs", "quasi-symmetry"),
)

_GLOSSARY = (
    (
        "Square table",
        "Subjects classified twice by the same categories. Row i, column j holds the share who "
        "are in i on the row variable X and in j on the column variable Y.",
        r"p_{ij} = P(X = i,\ Y = j)",
    ),
    (
        "Ordered and nominal",
        "Ordered categories run along a scale, like low to high. "
        "Nominal ones, like parties, have no order.",
        "",
    ),
    ("Symmetry", "Every move is as common as the move back.", r"p_{ij} = p_{ji}"),
    (
        "Marginal homogeneity",
        "Each category has the same share on both variables. The row and column totals are the "
        "margins.",
        r"p_{i\cdot} = p_{\cdot i}",
    ),
    (
        "Cut",
        "A line between two neighbouring categories. The margins are equal exactly when every "
        "cut is crossed equally often each way.",
        r"P(X \le i < Y) = P(Y \le i < X)",
    ),
    (
        "Corner",
        "All moves from the categories up to i into those from j on, set against all moves "
        "the other way.",
        r"P(X \le i,\ Y \ge j) = P(X \ge j,\ Y \le i)",
    ),
    (
        "Quasi-symmetry",
        "Symmetry, apart from some categories attracting more than others: going round any three "
        "categories is equally likely each way.",
        r"p_{ij}\,p_{jk}\,p_{ki} = p_{kj}\,p_{ji}\,p_{ik}",
    ),
    (
        "Imbalance",
        "How unevenly a pair splits into shares u and v: 0 for half and half, 1 for all on one "
        "side. λ tunes how much mild imbalances count; at λ = 0 it is",
        r"1 + u \log_2 u + v \log_2 v",
    ),
    (
        "Net change",
        "Those who moved one way along the scale minus those who moved the other way, out of "
        "everyone. It counts people, not steps, so it can point against the change in the mean.",
        r"\big(\textstyle\sum_{i<j} n_{ij} - \sum_{i>j} n_{ij}\big) / n",
    ),
    (
        "Adjusted difference",
        "How far apart two groups ended, in categories, among subjects who started alike. In a "
        "randomised trial it is the effect to report.",
        "",
    ),
    (
        "Regression to the mean",
        "Subjects who start near one end of a scale tend to move inward with no treatment at all, "
        "because some of them were there by chance.",
        "",
    ),
    (
        "Lord’s paradox",
        "Groups that start apart can differ in their net changes and not among those who started "
        "alike, or the other way round. Without random assignment, neither is right by rule.",
        "",
    ),
    (
        "Equivalent split",
        "The split u : 1 − u that would give a measure its value if every pair split alike. It "
        "is no count of people and says nothing of direction. It is Offdiagonal’s own, and an "
        "optional axis of the λ sweep.",
        "",
    ),
    (
        "Partial and local",
        "Models that ask for some pair to balance, not all. Their measures are the geometric and "
        "the harmonic mean of the imbalances s, with weights w.",
        r"\prod s^{w}, \qquad 1 / \sum (w / s)",
    ),
    (
        "Direction",
        "Which of two masses a and b is the larger, from −1 to 1. A positive direction of shift "
        "means that Y lies nearer the first category than X does.",
        r"\frac{4}{\pi}\left(\arctan\frac{b}{a} - \frac{\pi}{4}\right)",
    ),
    (
        "The vector Λ",
        "The size and the direction of a shift, as one point.",
        r"\Lambda = (\Omega,\ \Psi_1)",
    ),
    (
        "Standard error",
        "How much an estimate would vary from sample to sample. The delta method gets it from "
        "the measure’s slope g at each cell.",
        r"\sqrt{\big(\textstyle\sum p g^2 - (\sum p g)^2\big) / n}",
    ),
    (
        "Wald interval",
        "The papers’ interval. It is sound for large, well-filled tables, and can be far off on "
        "others.",
        r"\text{estimate} \pm z \times \text{standard error}",
    ),
    (
        "Calibrated interval",
        "An interval found by simulating tables like yours. The method is this project’s own, "
        "and is supported by simulation rather than proof.",
        "",
    ),
    (
        "Coverage",
        "The share of samples whose interval catches the true value. A 95% interval should have "
        "95%.",
        "",
    ),
    (
        "p-value",
        "If the model held, how often a sample would miss it by this much. A large p-value does "
        "not show that the model holds. Holm’s adjustment allows for testing several categories "
        "at once.",
        "",
    ),
    (
        "G² and df",
        "How far the observed counts n lie from those that a model expects, m. If the model "
        "holds, G² is about as large as its degrees of freedom, df.",
        r"G^2 = 2 \sum n \log (n / m)",
    ),
    (
        "AIC and BIC",
        "Scores that weigh a model’s misfit against its simplicity. Lower is better.",
        r"G^2 - 2\,\mathrm{df}, \qquad G^2 - \mathrm{df} \log n",
    ),
    (
        "Odds ratio",
        "The moves one way for each move the other way. Those who stay do not count.",
        r"\textstyle\sum_{i>j} n_{ij} \big/ \sum_{i<j} n_{ij}",
    ),
    (
        "Effective size",
        "The number of subjects in a simple random sample that would be as precise as a survey. "
        "Unequal weights and clusters make it smaller than N, by the design effect.",
        "",
    ),
    (
        "Cohen’s kappa",
        "Agreement beyond chance, from the observed and the chance-expected share on the diagonal.",
        r"\kappa = (p_o - p_e) / (1 - p_e)",
    ),
)


def which_measure(ordered: bool) -> Blocks:
    yield Text(
        "If in doubt, start with the Overview: it gives the size of a change in people, and picks "
        "the measures that suit your table.",
        page="overview",
    )
    for question, if_ordered, if_nominal, page in _QUESTIONS:
        if name := (if_ordered if ordered else if_nominal):
            yield Heading(question)
            family = (key for key, members in FAMILIES.items() if MEASURES[name] in members)
            settings = (("measure", name), *(("family", key) for key in family))
            yield Text(f"Use {quoted(MEASURES[name].title)}.", page=page, settings=settings)
    yield Heading("Which category is responsible?")
    yield Text("Remove each in turn from whichever measure you chose.", page="leave-one-out")
    if not ordered:
        yield Text("Direction needs an order, so it does not apply to nominal categories.", "note")


def glossary() -> Blocks:
    for term, meaning, latex in _GLOSSARY:
        yield Aside(term, (Text(meaning), Formula(latex)) if latex else (Text(meaning),))
