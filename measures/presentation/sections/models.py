"""The ten models: how well each fits, how they nest, and where one of them misses."""

from collections.abc import Sequence

import numpy as np

from measures.errors import TableError
from measures.models import MODELS, Fit, ModelComparison
from measures.presentation import sentences
from measures.presentation.blocks import Aside, Blocks, Heading, Row, Text, notes, sheet
from measures.presentation.charts import GREY, RED, Chart, Layer, canvas, marks, plots
from measures.presentation.finding import Case, Finding
from measures.presentation.results import evidence
from measures.presentation.results.view import View
from measures.presentation.sentences.snippets import snippet
from measures.presentation.verdicts.models import lowest_aic, preferred, standing
from measures.presentation.verdicts.rules import rejects
from measures.presentation.wording import (
    count,
    level_text,
    listed,
    lower_first,
    number,
    p_clause,
    p_value,
    quoted,
    statistic,
)
from measures.presentation.wording.vocabulary import Words
from measures.significance import small_counts
from measures.table import Table

_POSITIONS = {
    **{"s": (2, 0), "independence": (4, 0)},
    **{"mh": (0, 1), "cs": (1, 1), "ldps": (2, 1), "qi": (4, 1)},
    **{"dps": (1.75, 2), "qs": (3.3, 2)},
    **{"eqs": (0.7, 3), "gqs": (4, 3)},
}
_FIT_COLUMNS = {"G²": statistic, "X²": statistic, "df": count, "p": p_value}


def model_title(name: str) -> str:
    return f"{MODELS[name].title} ({MODELS[name].abbreviation})"


def section(view: View) -> Blocks:
    table = view.table
    sentences.require_counts(table)
    found = evidence.all_fits(table, view.level)
    best = preferred(table, view.level)
    yield Text(_answer(best), "answer", findings=(best,) if best else ())
    if best:
        yield Text(_in_full(view, found, best))
    yield sheet(
        "The models compared",
        {"Model": None, **_FIT_COLUMNS, "AIC": statistic, "BIC": statistic},
        ((model_title(f.model), f.g2, f.x2, f.df, f.p_value, f.aic, f.bic) for f in found.results),
        "A small p rejects a model; a large one does not prove it. Lower AIC or BIC is better, "
        "and 0 is the model that fits every cell.",
    )
    said: dict[str, list[str]] = {}
    for one in found.results:
        for note in one.notes:
            said.setdefault(note, []).append(MODELS[one.model].abbreviation)
    yield from notes(
        f"{', '.join(who)}: {note}" for note, who in said.items() if note not in table.notes
    )
    yield from notes(found.notes)
    yield _nesting(view, found)
    meanings = [(model_title(name), model.meaning) for name, model in MODELS.items()]
    if found.skipped:
        reasons = [(model_title(name), why) for name, why in found.skipped.items()]
        title = "Models that were not fitted, and why"
        yield Aside(title, (sheet(title, {"Model": None, "Why": None}, reasons),))
    yield Aside(
        "What each model says",
        (sheet("The models in words", {"Model": None, "It says": None}, meanings),),
    )
    tests = sheet(
        "Conditional tests",
        {"Simpler model": None, "Assuming": None, "G²": statistic, "df": count, "p": p_value},
        (
            (model_title(a), model_title(b), *rest)
            for a, b, *rest in found.conditional.itertuples(index=False)
        ),
        "Each test means something only if the model that it assumes does hold.",
    )
    yield Aside("The conditional tests in numbers", (tests,))
    yield snippet([table], f"print(measures.fit_all(table, level={view.level}))")


def on_offer(view: View) -> dict[str, str]:
    """The titles of the models that could be fitted, the preferred one first."""
    try:
        found = evidence.all_fits(view.table, view.level)
    except TableError:
        return {}
    best = preferred(view.table, view.level)
    names = (*(best.names if best else ()), *(one.model for one in found.results))
    return {name: model_title(name) for name in names}


def _answer(best: Finding | None) -> str:
    if best is None:
        return "This table has too few filled cells to test any model."
    model = MODELS[best.names[0]]
    said = f"{lower_first(model.title)}: {lower_first(model.meaning)}"
    if best.case is Case.NONE_FITS:
        text = "None of the simple patterns fits this table."
        return text if model.name in ("s", "mh") else f"{text} The nearest is {said}"
    if best.clear:
        return f"The pattern that fits best for its simplicity is {said} Others may fit too."
    if best.mixed:
        return f"The tests disagree on whether the table departs from {said}"
    return f"Nothing clearly departs from {said} That does not prove it."


def _in_full(view: View, found: ModelComparison, best: Finding) -> str:
    fit, both = found.fits[best.names[0]], listed(sentences.variables(view.table))
    said, sparse = f"{model_title(fit.model)}, {evidence.apa_fit(fit)}", small_counts(view.table)
    if best.case is Case.NONE_FITS:
        text = (
            f"For {both}, every model that can be tested is rejected, by its own test or by those "
            f"on the Overview. The lowest AIC is that of {lower_first(said)}."
        )
        if not sparse:
            text += " In a large sample even slight misfit is rejected."
    elif best.clear or fit.model != "s":
        text = f"Of the models that no test rejects for {both}, AIC prefers {lower_first(said)}."
    else:
        text = f"There is no clear evidence of asymmetry between {both}. {said}."
        if best.mixed:
            text += " That counts against it, but the tests on the Overview do not confirm it."
        lowest = lowest_aic(standing(view.table, view.level))
        if lowest and lowest.model != "s":
            text += (
                f" AIC alone would pick {lower_first(model_title(lowest.model))}, but among this "
                "many models one often leads by chance."
            )
    if sparse:
        text += (
            " These p-values are rough, as counts are small; trust the exact tests where they "
            "differ."
        )
    return text


def _nesting(view: View, found: ModelComparison) -> Chart:
    alpha, layers = 1 - view.level, []
    for smaller, larger, g2, df, p in found.conditional.itertuples(index=False):
        (x, y), (x2, y2) = _POSITIONS[smaller], _POSITIONS[larger]
        said = (
            f"{model_title(smaller)}, assuming {model_title(larger)}: G²({df}) = {statistic(g2)}, "
            f"p {p_value(p)}"
        )
        line = marks(x, -y, x2=x2, y2=-y2, hover=said)
        rejected = rejects(p, view.level)
        layers.append(
            Layer("segment", line, RED if rejected else GREY, dashed=rejected, small=True)
        )
    edges = [
        (_POSITIONS[row.smaller], _POSITIONS[row.larger], row.p_value)
        for row in found.conditional.itertuples()
    ]
    if edges:
        # A line that spans two rows has its label clear of the row between.
        x, y = np.array(
            [
                np.add(
                    a, np.subtract(b, a) * (0.5 if b[1] - a[1] == 1 else 0.3 if a[1] == 0 else 0.7)
                )
                for a, b, _ in edges
            ]
        ).T
        layers += [
            Layer("box", marks(x - 0.2, -y - 0.08, x2=x + 0.2, y2=-y + 0.08), "#F1F2F4"),
            Layer(
                "text", marks(x, -y, text=[p_value(p) for *_, p in edges]), "#14181F", small=True
            ),
        ]
    fits = found.results
    x, y = np.array([_POSITIONS[one.model] for one in fits], dtype=float).T
    hover = [f"{model_title(one.model)}: {evidence.apa_fit(one)}" for one in fits]
    fill = [
        "#F8D3B5" if rejects(one.p_value, view.level) else "#CFE3F4" if one.df else "#D9DBDF"
        for one in fits
    ]
    text = [
        f"{MODELS[f.model].abbreviation}\n{p_clause(f.p_value) if f.df else 'no test'}"
        for f in fits
    ]
    layers += [
        Layer("box", marks(x - 0.42, -y - 0.22, x2=x + 0.42, y2=-y + 0.22, fill=fill, hover=hover)),
        Layer("text", marks(x, -y, text=text, hover=hover), "#14181F"),
    ]
    return Chart(
        "How the models nest",
        f"Diagram of nested models. {listed(hover, 10)}.",
        canvas(-0.5, 4.5),
        canvas(-3.3, 0.3),
        tuple(layers),
        360,
        "Each model is a special case of those joined to it from below. Orange boxes are rejected "
        f"at the {level_text(alpha)} level. A line carries the p-value of the upper model assuming "
        "the lower one, and is dashed where that rejects it.",
    )


def detail(view: View, name: str) -> Blocks:
    """One model's parameters, fitted counts and residuals."""
    table, level = view.table, level_text(view.level)
    found = evidence.fitted(table, name, view.level)
    yield Text(
        f"{model_title(name)}: {lower_first(MODELS[name].meaning)} Its fit is "
        f"{evidence.apa_fit(found)}."
    )
    if found.ratios:
        columns = {"Parameter": None, "Estimate": number, f"Lower ({level})": number}
        columns |= {f"Upper ({level})": number, "In words": None}
        caption = "Wald intervals on the log scale; likelihood limits for an estimate of 0 or ∞."
        if rejects(found.p_value, view.level):
            caption += " The model is rejected, so read these only as rough averages."
        yield sheet(f"Parameters of {MODELS[name].abbreviation}", columns, found.ratios, caption)
    numbers, residuals = _cell_maps(table, found)
    yield Row((numbers, residuals)) if table.size <= 6 else residuals
    if 6 < table.size <= plots.MOST_WRITTEN:
        yield numbers
    cells = [
        (row, column, table.counts[i, j], found.fitted[i, j], found.residuals[i, j])
        for i, row in enumerate(table.labels)
        for j, column in enumerate(table.labels)
    ]
    columns_ = [
        *((title, None) for title in Words(table).titles),
        ("Observed", count),
        ("Fitted", statistic),
        ("Pearson residual", statistic),
    ]
    title = f"Observed and fitted counts under {MODELS[name].abbreviation}"
    yield Aside("Every cell in numbers", (sheet(title, columns_, cells),))
    yield snippet(
        [table],
        f"result = measures.fit(table, {name!r}, level={view.level})",
        "print(result.parameters)",
        "print(result.fitted)",
    )


def _cell_maps(table: Table, found: Fit) -> tuple[Chart, Chart]:
    pairs = list(zip(table.counts.flat, found.fitted.flat, found.residuals.flat, strict=True))
    details = [
        f"observed {count(o)}, fitted {statistic(f)}, residual {statistic(r)}" for o, f, r in pairs
    ]
    i, j = np.unravel_index(np.abs(found.residuals).argmax(), found.residuals.shape)
    worst = f"{quoted(table.labels[i])} to {quoted(table.labels[j])}: {details[i * table.size + j]}"
    shades = np.clip(found.residuals / 4, -1, 1)
    return (
        plots.heat_map(
            "Observed (and fitted) counts",
            table,
            np.zeros_like(shades),
            [f"{count(o)}\n({f:,.1f})" for o, f, _ in pairs],
            details,
            alt=f"Observed and fitted counts. The worst fit is {worst}.",
            caption="The model’s expected count is in brackets.",
        ),
        plots.heat_map(
            "Where the model misses",
            table,
            shades,
            [statistic(r) for *_, r in pairs],
            details,
            alt=f"Heat map of residuals. The largest is {worst}.",
            caption="Pearson residuals: orange cells hold more than the model expects, blue ones "
            "fewer. Values past ±2 deserve a look.",
        ),
    )


def tests_of(view: View, tables: Sequence[Table], models: Sequence[str]) -> Blocks:
    """The fit of a few models to several tables."""
    rows, said = [], []
    for table in tables:
        for name in models:
            try:
                one = evidence.fitted(table, name, view.level)
            except TableError as error:
                said.append(f"{table.name}: {error}")
                continue
            rows.append((table.name, model_title(name), one.g2, one.x2, one.df, one.p_value))
            said += [note for note in one.notes if note not in table.notes]
    yield Heading("Could it be chance?")
    if rows:
        caption = (
            "A small p is evidence against the model. Unlike the measures, G² need not add up."
        )
        yield sheet(
            "Tests of the models",
            {"Table": None, "Model": None, **_FIT_COLUMNS},
            rows,
            caption,
            id="model-tests",
        )
    yield from notes(said)
