"""The five papers: how each is cited, and the question that it asks."""

from collections.abc import Mapping
from dataclasses import dataclass

from measures.datasets import Dataset


@dataclass(frozen=True)
class Paper:
    short: str
    reference: str
    question: str
    page: str
    """Where its main example opens, with these tables and settings."""
    tables: tuple[str, ...]
    settings: Mapping[str, object]


PAPERS = {
    "saito-2022": Paper(
        "Saito et al. (2022)",
        "Saito, K., Takakubo, N., Ishii, A., Nakagawa, T., & Tomizawa, S. (2022). Measures of "
        "departure from local marginal homogeneity for square contingency tables. Symmetry, "
        "14(6), 1075.",
        "Between two elections most parties gain or lose, yet one may hold its ground. How far is "
        "a table from having even one category, or one cut, in balance? A harmonic mean answers, "
        "because it follows the best-balanced pair closely.",
        "sweep",
        ("japan-occupation-1955", "japan-occupation-1975"),
        {"family": "mh-ordinal"},
    ),
    "nakagawa-2020": Paper(
        "Nakagawa et al. (2020)",
        "Nakagawa, T., Takei, T., Ishii, A., & Tomizawa, S. (2020). Geometric mean type measure of "
        "marginal homogeneity for square contingency tables with ordered categories. Journal of "
        "Mathematics and Statistics, 16, 170–175.",
        "Draw a line between two neighbouring classes and count who crosses it each way. Is there "
        "any such line where the traffic balances, and if not, how far off is the table? A "
        "geometric mean over the cuts is 0 as soon as one of them balances.",
        "sweep",
        ("japan-occupation8-1955", "japan-occupation8-1965"),
        {"family": "mh-ordinal"},
    ),
    "ando-vector": Paper(
        "Ando et al.",
        "Ando, S., Takeuchi, T., Iki, K., & Tomizawa, S. Two-dimensional measure vector of "
        "departure from marginal homogeneity in square contingency tables.",
        "A measure of size cannot say which way a distribution moved, and a measure of direction "
        "can cancel to 0. Can the two be read together? Plotted as one point with a confidence "
        "ellipse, they let tables be compared by eye.",
        "regions",
        ("japan-occupation-1955", "japan-occupation-1975"),
        {"reverse": False},
    ),
    "altun-2018": Paper(
        "Altun and Aktaş (2018)",
        "Altun, G., & Aktaş, S. (2018). Measures of departure from marginal homogeneity model in "
        "square contingency tables. Journal of Statisticians: Statistics and Actuarial Sciences, "
        "11(2), 93–108.",
        "Turkish husbands have had more schooling than their wives. How large was the gap in each "
        "of three decades, and which level of education made it? Removing one category at a time "
        "shows which one the gap depends on.",
        "leave-one-out",
        ("turkey-spouses-1991",),
        {"measure": "psi"},
    ),
    "tahata-qs-partition": Paper(
        "Tahata et al. (2014)",
        "Tahata, K., Kozai, K., & Tomizawa, S. (2014). Partitioning measure of quasi-symmetry "
        "for square contingency tables. Brazilian Journal of Probability and Statistics, 28(3), "
        "353–366.",
        "Some asymmetry is left even after allowing for categories that grow or shrink: subjects "
        "circulate. Is that one common current through the whole table, or do different triples "
        "of categories turn differently? The measure splits exactly into those two parts.",
        "quasi-symmetry",
        ("japan-education-1955", "japan-education-1975"),
        {},
    ),
}


def credit(entry: Dataset) -> str:
    """Where a shipped table comes from, with the papers under their authors' names."""
    text = f"Source: {entry.source}. {entry.provenance}"
    for key, paper in PAPERS.items():
        text = text.replace(f"{key} Table", f"{paper.short}, Table").replace(key, paper.short)
    return text
