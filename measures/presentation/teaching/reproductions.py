"""Each paper's figures, recomputed beside the printed ones."""

from collections.abc import Callable, Iterable

import numpy as np

from measures.datasets import describe_dataset, load_dataset
from measures.definitions import MEASURES, values
from measures.inference.decomposition import triples
from measures.inference.drivers import drivers
from measures.inference.estimate import estimate
from measures.inference.region import region
from measures.models import fit
from measures.presentation.blocks import Aside, Blocks, Heading, Sheet, Text, sheet
from measures.presentation.results.view import View
from measures.presentation.sections import regions
from measures.presentation.sections.table import counts_sheet
from measures.presentation.teaching import printed
from measures.presentation.wording import count, statistic
from measures.presentation.wording.papers import PAPERS, credit
from measures.significance import run_test

_DRAWS = 100_000


def recompute(figure: printed.PrintedFigure) -> float:
    table = load_dataset(figure.table)
    if figure.without is not None:
        table = table.drop(figure.without)
    return getattr(estimate(table, figure.measure, figure.lam), figure.quantity)


def section(paper: str) -> Blocks:
    found = [(one, recompute(one)) for one in printed.figures() if one.paper == paper]
    agreeing = sum(one.agrees(computed) for one, computed in found)
    yield Text(
        f"Of {len(found)} estimates and standard errors printed in {PAPERS[paper].short}, "
        f"{'all' if agreeing == len(found) else agreeing} agree with ours to the printed digit.",
        "answer",
    )
    yield _figures_sheet(f"{PAPERS[paper].short}, printed and recomputed", found)
    yield from _MORE[paper]()
    names = dict.fromkeys(one.table for one, _ in found)
    yield Aside("The paper’s data", tuple(counts_sheet(load_dataset(name)) for name in names))


def _figures_sheet(title: str, found: Iterable[tuple[printed.PrintedFigure, float]]) -> Sheet:
    rows = [
        (
            one.place[0].upper() + one.place[1:],
            load_dataset(one.table).name
            + (
                ""
                if one.without is None
                else f", without {load_dataset(one.table).labels[one.without]}"
            ),
            MEASURES[one.measure].title,
            one.lam if MEASURES[one.measure].takes_lambda else np.nan,
            "Estimate" if one.quantity == "value" else "Standard error",
            one.printed.replace("-", "−"),
            computed,
            "Yes" if one.agrees(computed) else "No",
        )
        for one, computed in found
    ]
    columns = {
        "Where": None,
        "Table": None,
        "Measure": None,
        "λ": count,
        "Figure": None,
        "Printed": None,
    }
    return sheet(
        title,
        {**columns, "Computed": count, "Agrees": None},
        rows,
        "Standard errors by the delta method, as in the paper.",
    )


def _beside(title: str, rows: Iterable[tuple[str, str, float, float]]) -> Sheet:
    named = ((load_dataset(name).name, *rest) for name, *rest in rows)
    return sheet(title, {"Table": None, "Figure": None, "Printed": count, "Computed": count}, named)


def _saito() -> Blocks:
    yield Heading("What cannot be recomputed")
    yield Text(
        "Table 4a rests on votes in 1964 and 1966 that none of the five papers prints, so they "
        "are not shipped."
    )
    yield Text(
        "Table 4b can be recomputed, with a caveat. "
        f"{credit(describe_dataset('britain-votes-1966-1970'))}"
    )
    yield Text(
        "Table 3 is a simulation on random tables that were not published. A comparable one can "
        "be run.",
        page="sampling-lab",
    )


def _nakagawa() -> Blocks:
    names = [f"Cut {cut}, {way}" for way in ("up the scale", "down the scale") for cut in (1, 2, 3)]
    rows = [
        (name, *row)
        for name, figures in printed.NAKAGAWA_CUTS.items()
        for row in zip(
            names,
            figures,
            drivers(load_dataset(name), "cpmh")[["a", "b"]].T.values.flat,
            strict=True,
        )
    ]
    yield Aside(
        "Table 4: the share that crosses each cut",
        (_beside("Nakagawa et al. (2020), Table 4", rows),),
    )


def _ando() -> Blocks:
    japan = View(tuple(map(load_dataset, printed.ANDO_SIGMA)), interval="wald")
    artificial = View(tuple(load_dataset(f"ando-3{part}") for part in "abc"), interval="wald")
    yield regions.zoomed_chart(japan, "Figure 1, redrawn")
    yield regions.difference_chart(japan, "Figure 2, redrawn")
    yield regions.zoomed_chart(artificial, "Figure 3, redrawn")
    entries = ("Variance of size", "Covariance", "Variance of direction")
    rows = [
        (name, *row)
        for name, figures in printed.ANDO_SIGMA.items()
        for row in zip(
            entries, figures, region(load_dataset(name)).sigma[np.triu_indices(2)], strict=True
        )
    ]
    yield _beside("The matrices Σ of section 4.1", rows)
    yield Heading("Where print and computation differ")
    merged = load_dataset("japan-occupation8-1955").merge([[0, 1], [2, 3], [4, 5, 6], [7]])
    same = int((merged.counts == japan.table.counts).sum())
    yield Text(
        "The paper describes its fourth class as unskilled workers and farmers. Merging the "
        f"eight-class table with unskilled workers in the third class instead gives {same} of its "
        f"{merged.counts.size} cells exactly, so the labels used here are those of Saito et al."
    )
    yield counts_sheet(merged.replace(name="The eight classes of 1955, merged"))


def _altun() -> Blocks:
    yield Heading("Where print and computation differ")
    yield Text(
        "The estimates of Ψ differ a little, perhaps because the paper’s worked steps round to "
        "three digits; some leave-one-out values differ by up to 0.012. The category that it "
        "singles out each year is the one that we find too."
    )
    yield Text(
        f"The printed standard errors are much too small. Drawing {_DRAWS:,} tables from each "
        "year’s proportions gives a spread that matches the delta method."
    )
    errors = []
    for one in printed.figures():
        if one.paper == "altun-2018" and one.quantity == "se":
            table, se = load_dataset(one.table), recompute(one)
            draws = np.random.default_rng(0).multinomial(
                int(table.counts.sum()), table.proportions.ravel(), _DRAWS
            )
            spread = values(MEASURES[one.measure], draws.reshape(_DRAWS, *table.counts.shape)).std()
            errors.append((table.name, float(one.printed), se, spread, se / float(one.printed)))
    columns = {"Table": None, **dict.fromkeys(("Printed", "Delta method", "Simulated"), count)}
    yield sheet("Standard errors of Altun’s Ψ", {**columns, "Delta ÷ printed": statistic}, errors)
    yield Text(
        "The G² values of Table 4 are not the maximum-likelihood ones. That of 2011 exceeds the G² "
        "of symmetry, which cannot happen, because symmetry is a special case of marginal "
        "homogeneity. The model is rejected either way. Two of the printed values lie close to "
        "Bhapkar’s statistic, a different test of the same model."
    )
    fits = [
        (
            table.name,
            g2,
            fit(table, "mh").g2,
            fit(table, "s").g2,
            run_test(table, "bhapkar").statistic,
        )
        for table, g2 in zip(
            map(load_dataset, printed.ALTUN_G2), printed.ALTUN_G2.values(), strict=True
        )
    ]
    names = ("Printed G²", "Maximum likelihood", "G² of symmetry", "Bhapkar’s statistic")
    yield sheet(
        "Table 4: marginal homogeneity", {"Table": None, **dict.fromkeys(names, statistic)}, fits
    )
    yield Text(
        "Figures 1 and 2 of the paper are sketches of the two extremes, with no numbers to "
        "recompute.",
        "note",
    )


def _tahata() -> Blocks:
    rows = [
        (name, *row)
        for name, figures in printed.TAHATA_RATIOS.items()
        for row in zip(
            triples(load_dataset(name))["triple"],
            figures,
            triples(load_dataset(name))["ratio"],
            strict=True,
        )
    ]
    yield _beside("Table 4b: forward ÷ backward round each triple", rows)


_MORE: dict[str, Callable[[], Blocks]] = {
    "saito-2022": _saito,
    "nakagawa-2020": _nakagawa,
    "ando-vector": _ando,
    "altun-2018": _altun,
    "tahata-qs-partition": _tahata,
}
