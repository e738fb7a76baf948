"""Where does the start matter most? Each table's strength of association, by UNIDIFF."""

import math
from collections.abc import Sequence

import numpy as np

from measures.presentation.blocks import Aside, Blocks, Sheet, Text, notes, sheet
from measures.presentation.charts import BLUE, Chart, plots
from measures.presentation.finding import Finding
from measures.presentation.results.study import comparable
from measures.presentation.results.view import View, joint
from measures.presentation.sections.compare import common
from measures.presentation.sentences.effects import ratio_texts
from measures.presentation.sentences.headlines import how_sure
from measures.presentation.sentences.snippets import snippet
from measures.presentation.verdicts.association import (
    associated,
    clearly_strongest,
    pattern_gap,
    strength_gap,
)
from measures.presentation.wording import (
    Style,
    count,
    level_text,
    number,
    p_clause,
    p_value,
    percent,
    quoted,
    statistic,
)
from measures.presentation.wording.amounts import between
from measures.presentation.wording.vocabulary import Words
from measures.studies.association import SPARSE, Association, AssociationFit
from measures.table import Table

MODELS = "association-models"
"""The id of their sheet, which the brief report keeps."""


@joint
def association(view: View) -> Blocks:
    """Give the answer, its picture and the three models. What cannot be fitted says why."""
    tables, _, why = comparable(view.tables)
    found, words = associated(tuple(tables), view.level), Words(tables[0])
    gap, pattern = strength_gap(found), pattern_gap(found)
    yield _answer(found, gap, words)
    own = [x for x in found.notes if not any(x in table.notes for table in tables)]
    missing = [x for x in own if x != SPARSE] if found.strength["low"].isna().any() else []
    yield from (Text(note, "caution") for note in missing)
    if found.strength["value"][1:].notna().any():
        yield common.for_brief(_picture(found, view.level))
    if pattern.clear:
        yield Text(
            "The tables also differ in pattern, so one number each does not fully describe them: "
            f"it puts {percent(pattern.value)} of the {words.subjects} in the wrong cell.",
            findings=(pattern,),
        )
    yield Text(
        "A strength is how closely the two variables are tied, whatever their totals. The papers’ "
        "measures ask how the two differ.",
        "note",
    )
    yield from notes(why)
    yield from common.study_notes(tables)
    yield common.for_a_paper([Text(_for_a_paper(found))])
    rest = notes(note for note in own if note not in missing)
    yield Aside("The three models, in numbers", (_models(found), _strengths(found, tables), *rest))
    call = f"print(found := measures.compare_association(tables, {view.level}, robust=True))"
    yield snippet(tables, then=[call, "print(found.strength)"], study=view.tables)


def _answer(found: Association, gap: Finding | None, words: Words) -> Text:
    if gap is None:
        return Text("These tables’ strengths cannot be compared.", "answer", id="association")
    (start, end), (a, b) = words.variables, map(quoted, gap.names)
    value, low, high = ratio_texts(*np.exp([gap.value, gap.low, gap.high]).tolist())
    strengths = found.strength["value"]
    several = len(strengths) > 2
    weakest = ", the weakest" if several and gap.pair[1] == strengths.min() else ""
    opening, where = "" if gap.clear else "Not clearly anywhere. ", f"in {a}"
    if strongest := clearly_strongest(found):
        opening = f"In {quoted(strongest)}. "
        where = "there" if strongest == gap.names[0] else where
    text = (
        f"{opening}The tie between {start} and {end} is {value} times as strong {where} as in "
        f"{b}{weakest} {between(low, high)}. {how_sure(gap)}"
    )
    return Text(text, "answer", findings=(gap,), id="association")


def _picture(found: Association, level: float) -> Chart:
    names, *figures = zip(*found.strengths, strict=True)
    values, low, high = np.array(figures)
    low[0] = high[0] = np.nan
    return plots.forest(
        "How strongly the two variables are tied",
        names,
        [plots.Series("Strength", BLUE, values, low, high)],
        x_title=f"Strength, where {names[0]} is 1",
        reference=1.0,
        caption=f"With {level_text(level)} intervals. 0 would be no tie at all.",
    )


def _fit_text(fit: AssociationFit) -> str:
    return (
        f"G²({fit.df}) = {statistic(fit.g2)}, {p_clause(fit.p_value)}, BIC = {statistic(fit.bic)}, "
        f"Δ = {percent(fit.dissimilarity)}"
    )


def _for_a_paper(found: Association) -> str:
    named = (
        ("independence", found.independence),
        ("constant fluidity", found.constant),
        ("UNIDIFF", found.unidiff),
    )
    fits = (f"for {name}, {_fit_text(fit)}" for name, fit in named if not math.isnan(fit.g2))
    (first, *_), *others = found.strengths
    level = level_text(found.level)
    strengths = [
        f"{number(value)} in {quoted(name)}, {level} CI [{number(low)}, {number(high)}]"
        for name, value, low, high in others
        if not math.isnan(low)
    ]
    text = f"The fits were: {'; '.join(fits)}."
    if strengths:
        text += (
            f" With {quoted(first)} as 1, the strength of association was {'; '.join(strengths)}."
        )
    return text


def _models(found: Association) -> Sheet:
    columns: dict[str, Style | None] = {"Model": None, "G²": statistic, "df": count, "p": p_value}
    columns |= {"BIC": statistic, "Dissimilarity": percent}
    names = ("Independence", "Constant fluidity", "UNIDIFF")
    fits = (found.independence, found.constant, found.unidiff)
    return sheet(
        "Models of association",
        columns,
        (
            (name, x.g2, x.df, x.p_value, x.bic, x.dissimilarity)
            for name, x in zip(names, fits, strict=True)
        ),
        "Constant fluidity gives every table the same odds ratios; UNIDIFF scales their logarithms "
        "by one strength a table. A lower BIC is better. The dissimilarity index is the share of "
        "subjects whom a model puts in the wrong cell.",
        id=MODELS,
    )


def _strengths(found: Association, tables: Sequence[Table]) -> Sheet:
    level = level_text(found.level)
    columns: dict[str, Style | None] = {"Table": None, "Strength": number}
    columns |= {f"Lower ({level})": number, f"Upper ({level})": number}
    caption = (
        f"As multiples of {quoted(tables[0].name)}. The answer’s own interval allows for every "
        "pair of tables (Bonferroni)."
    )
    return sheet("Strengths of association", columns, found.strengths, caption)
