"""The works that a report may cite: the five papers, and the sources of other methods and data."""

from measures.presentation.wording.papers import PAPERS

_JASA = "Journal of the American Statistical Association"
_ORDERED = "square contingency tables with ordered categories"

REFERENCES = {paper.short: paper.reference for paper in PAPERS.values()} | {
    "Agresti (1983)": "Agresti, A. (1983). A simple diagonals-parameter symmetry and "
    "quasi-symmetry model. Statistics and Probability Letters, 1, 313–316.",
    "Agresti (2013)": "Agresti, A. (2013). Categorical data analysis (3rd ed.). Wiley.",
    "Bhapkar (1966)": "Bhapkar, V. P. (1966). A note on the equivalence of two test criteria for "
    f"hypotheses in categorical data. {_JASA}, 61, 228–235.",
    "Bishop et al. (1975)": "Bishop, Y. M. M., Fienberg, S. E., & Holland, P. W. (1975). Discrete "
    "multivariate analysis: Theory and practice. MIT Press.",
    "Bowker (1948)": "Bowker, A. H. (1948). A test for symmetry in contingency tables. "
    f"{_JASA}, 43, 572–574.",
    "McCullagh (1978)": "McCullagh, P. (1978). A class of parametric models for the analysis of "
    f"{_ORDERED}. Biometrika, 65, 413–418.",
    "McCullagh (1980)": "McCullagh, P. (1980). Regression models for ordinal data. Journal of the "
    "Royal Statistical Society, Series B, 42, 109–142.",
    "Stuart (1955)": "Stuart, A. (1955). A test for homogeneity of the marginal distributions in "
    "a two-way classification. Biometrika, 42, 412–416.",
    "Tango (1998)": "Tango, T. (1998). Equivalence test and confidence interval for the difference "
    "in proportions for the paired-sample design. Statistics in Medicine, 17, 891–908.",
    "Tominaga (1979)": "Tominaga, K. (1979). Nippon no kaisou kouzou [Japanese hierarchical "
    "structure]. University of Tokyo Press.",
    "Tomizawa et al. (1998)": "Tomizawa, S., Seo, T., & Yamamoto, H. (1998). Power-divergence-type "
    "measure of departure from symmetry for square contingency tables that have nominal "
    "categories. Journal of Applied Statistics, 25, 387–398.",
    "Tomizawa and Makii (2001)": "Tomizawa, S., & Makii, T. (2001). Generalized measures of "
    "departure from marginal homogeneity for contingency tables with nominal categories. Journal "
    "of Statistical Research, 35, 1–24.",
    "Tomizawa et al. (2003)": "Tomizawa, S., Miyamoto, N., & Ashihara, N. (2003). Measure of "
    "departure from marginal homogeneity for square contingency tables having ordered categories. "
    "Behaviormetrika, 30(2), 173–193.",
    "Upton (1977)": "Upton, G. J. G. (1977). A memory model for voting transitions in British "
    "elections. Journal of the Royal Statistical Society, Series A, 140, 86–94.",
    "Xie (1992)": "Xie, Y. (1992). The log-multiplicative layer effect model for comparing "
    "mobility tables. American Sociological Review, 57, 380–395.",
}


def cited(text: str) -> list[str]:
    """The entries for the works that the text names, as “Name (year)” or “(Name, year)”."""
    found = []
    for short, entry in REFERENCES.items():
        opening = short.removesuffix(")")
        if opening in text or opening.replace(" (", ", ") in text:
            found.append(entry)
    return sorted(found, key=str.casefold)
