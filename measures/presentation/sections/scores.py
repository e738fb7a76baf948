"""The figures that a reviewer expects of paired scores, for the folded statistics."""

from measures.inference.mean_change import mean_change
from measures.presentation.blocks import Blocks, notes, sheet
from measures.presentation.results import evidence
from measures.presentation.sentences.scores import unit_of
from measures.presentation.wording import Style, count, level_text, number, p_value, statistic
from measures.presentation.wording.vocabulary import Words
from measures.table import Table
from measures.table.values import is_score


def section(table: Table, level: float) -> Blocks:
    """Give the means, standard deviations and medians, the paired t and the signed-rank test."""
    found, (first, second) = mean_change(table, level), Words(table).titles
    yield sheet(
        f"The two variables, in {unit_of(table)}",
        {"Variable": None, "Mean": number, "Standard deviation": number, "Median": count},
        [
            (first, found.before, found.sd_before, found.median_before),
            (second, found.after, found.sd_after, found.median_after),
        ],
    )
    if table.n is None:
        return
    columns: dict[str, Style | None] = {"Mean change": number, "Standard error": number}
    columns |= {f"Lower ({level_text(level)})": number, f"Upper ({level_text(level)})": number}
    columns |= {"t": statistic, "df": count, "p": p_value, "Method": None}
    test = (found.t, found.df, found.p_value, found.method)
    aside = "" if is_score(table) else "The headline’s verdict does not rest on this."
    yield sheet(
        f"{second} minus {first}",
        columns,
        [(found.value, found.se, found.low, found.high, *test)],
        aside,
    )
    said = list(found.notes)
    if ranked := evidence.signed_rank(table):
        said += ranked.notes
        columns = {"V": count, "z": statistic, "p": p_value, "Rank-biserial r": number}
        yield sheet(
            ranked.title,
            columns | {"Method": None},
            [(ranked.statistic, ranked.z, ranked.p_value, ranked.rank_biserial, ranked.method)],
            "V adds the ranks of the rises, among those who changed. r runs from −1, where all of "
            "them fell, to 1.",
        )
    yield from notes(note for note in said if note not in table.notes)
