"""Short lessons. Each shows a table and asks for a prediction, then gives one thing to move."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from measures.definitions import MEASURES, values
from measures.inference.decomposition import triples
from measures.inference.estimate import estimate
from measures.inference.region import region
from measures.presentation.blocks import Blocks, Row, Text
from measures.presentation.charts import (
    BLUE,
    GREEN,
    ORANGE,
    Chart,
    Layer,
    marks,
    rule,
    value_axis,
)
from measures.presentation.charts.regions import outlined, whole_range
from measures.presentation.charts.yardstick import SPLIT_AXIS
from measures.presentation.sections.quasi import two_ways_round
from measures.presentation.sections.table import counts_map, margins_chart
from measures.presentation.teaching import questionnaire, trial
from measures.presentation.wording import count, number, p_clause
from measures.presentation.wording.vocabulary import Words, split_text
from measures.significance import run_test
from measures.table import Table


@dataclass(frozen=True)
class Lesson:
    title: str
    question: str
    answers: tuple[str, ...]
    right: int
    why: str
    dial: str
    stops: tuple[float, ...]
    experiment: Callable[[float], Blocks]
    tables: Callable[[float], Sequence[Table]]
    """At a stop of the dial."""
    asked: int = 0
    """The stop that the question describes."""


def _table(counts: object, labels: str = "ABC") -> Table:
    return Table(
        np.array(counts), list(labels), name="the example", row_name="Before", column_name="After"
    )


def _circling(extra: float) -> Table:
    return _table(20 + 30 * np.eye(3) + extra * np.roll(np.eye(3), 1, axis=1))


def _circle(extra: float) -> Blocks:
    table = _circling(extra)
    yield Text(
        f"The departure from symmetry is {number(estimate(table, 's').value)} "
        f"({p_clause(run_test(table, 'bowker').p_value)}). From marginal homogeneity it is "
        f"{number(estimate(table, 'mh').value)} "
        f"({p_clause(run_test(table, 'stuart-maxwell').p_value)}).",
        "answer",
    )
    yield Row((counts_map(table), margins_chart(table, BLUE)))


_SIZES = (100, 200, 300, 400, 600, 800, 1000, 1500, 2000, 3000)


def _grown(n: float) -> Table:
    return _table(np.array([[35, 17], [13, 35]]) * n // 100, "AB")


def _growth(n: float) -> Blocks:
    tables = {size: _grown(size) for size in _SIZES}
    p = {size: run_test(table, "bowker").p_value for size, table in tables.items()}
    measure = {size: estimate(table, "s").value for size, table in tables.items()}
    yield Text(
        f"With {count(n)} subjects the test gives {p_clause(p[int(n)])}, and the measure is "
        f"{number(measure[int(n)])}.",
        "answer",
    )
    x = value_axis("Number of subjects", 0, _SIZES)

    def curve(title: str, found: dict[int, float], top: float, *more: Layer) -> Chart:
        hover = [f"n = {count(size)}: {number(value)}" for size, value in found.items()]
        line = marks(_SIZES, list(found.values()), hover=hover)
        layers = (
            *more,
            Layer("line", line, BLUE),
            Layer("point", line, BLUE, small=True),
            Layer("point", marks(n, found[int(n)]), ORANGE),
        )
        return Chart(
            title,
            f"{title}: from {hover[0]} to {hover[-1]}.",
            x,
            value_axis(title, 0, top),
            layers,
            220,
        )

    yield Row(
        (
            counts_map(tables[int(n)]),
            curve("The p-value", p, max(p.values()), rule(x, 0.05)),
            curve("Departure from symmetry", measure, 2 * measure[100]),
        )
    )


_RETURNS = tuple(range(10, 51, 4))


def _returning(back: float) -> Table:
    return _table([[60, 90, 90], [10, 60, 100 - back], [10, back, 60]])


def _means(back: float) -> Blocks:
    tables = {k: _returning(k) for k in _RETURNS}
    stack = np.array([table.counts for table in tables.values()])
    curves = {
        MEASURES[name].mean.name: values(MEASURES[name], stack)[:, 0] for name in ("s", "ps", "ls")
    }
    said = ", ".join(
        f"{mean} {number(curve[_RETURNS.index(int(back))])}" for mean, curve in curves.items()
    )
    yield Text(f"With B and C at {100 - back:.0f} to {back:.0f}, the means are: {said}.", "answer")
    y = value_axis("Departure from symmetry", 0, curves["arithmetic"])
    layers = [rule(back, y)]
    for (mean, curve), colour in zip(curves.items(), (BLUE, ORANGE, GREEN), strict=True):
        line = marks(_RETURNS, curve, hover=[f"{mean}: {number(value)}" for value in curve])
        layers += [
            Layer("line", line, colour),
            Layer("point", line, colour, mean.capitalize(), small=True),
        ]
    chart = Chart(
        "The three means",
        f"The three means are now: {said}.",
        value_axis("Moves from C to B", _RETURNS),
        y,
        tuple(layers),
        200,
    )
    yield Row((counts_map(tables[int(back)]), chart))


def _turned(turned: float) -> Table:
    counts = np.full((4, 4), 10)
    counts[1, 0], counts[3, 2], counts[2, 3] = 310, 310 - 3 * turned, 10 + 3 * turned
    return _table(counts, "ABCD")


def _size_and_direction(turned: float) -> Blocks:
    table = _turned(turned)
    found = region(table, interval="calibrated")
    said = f"Size is {number(found.center[0])} and direction is {number(found.center[1])}"
    yield Text(f"{said}.", "answer")
    yield Row(
        (
            counts_map(table),
            whole_range(
                outlined("The example", found, BLUE, named=False), False, said, Words(table)
            ),
        )
    )


def _attracted(factor: float) -> Table:
    return _table(np.array([[50, 20, 10], [10, 50, 10], [10, 10, 50]]) * [1, 1, factor])


def _attraction(factor: float) -> Blocks:
    table = _attracted(factor)
    (_, ab, ac), (ba, _, bc), (ca, cb, _) = table.counts.astype(int).tolist()
    yield Text(
        f"Forward: {ab} × {bc} × {ca}. Backward: {ac} × {cb} × {ba}. Their ratio is "
        f"{count(triples(table)['ratio'][0])} and QS is {number(estimate(table, 'qs').value)}, "
        f"while the departure from symmetry is {number(estimate(table, 's').value)}.",
        "answer",
    )
    yield Row((counts_map(table), two_ways_round(table, (0, 1, 2))))


_SPLITS = tuple(range(50, 101, 5))


def _split(major: float) -> Table:
    return _table([[100, 100 - major], [major, 100]], "AB")


def _yardstick(major: float) -> Blocks:
    table = _split(major)
    values = [estimate(_split(k), "s").value for k in _SPLITS]
    here = estimate(table, "s")
    said = f"A split of {split_text(here.split)} has the measure {number(here.value)}"
    yield Text(f"{said}.", "answer")
    line = marks(np.divide(_SPLITS, 100), values, hover=list(map(number, values)))
    layers = (Layer("line", line, BLUE), Layer("point", marks(here.split, here.value), ORANGE))
    y = value_axis("Departure from symmetry", 0, 1)
    yield Row(
        (
            counts_map(table),
            Chart("The measure of each split", f"{said}.", SPLIT_AXIS, y, layers, 200),
        )
    )


LESSONS = {
    "symmetry": Lesson(
        "Symmetry or equal margins?",
        "Start from a symmetric table. Add equal numbers of people who move from A to B, from B "
        "to C and from C to A. What breaks?",
        ("Symmetry only", "Equal margins only", "Both"),
        0,
        "Each category gains as many as it loses, so the margins stay equal, while every move "
        "now outnumbers the move back. Symmetry implies equal margins; equal margins do not "
        "imply symmetry.",
        "People added to each of the three moves",
        tuple(range(0, 101, 10)),
        _circle,
        lambda stop: [_circling(stop)],
    ),
    "sample-size": Lesson(
        "p-values and measures",
        "In every 100 people, 17 move from A to B and 13 move back. Keep those shares and make "
        "the sample larger. What changes?",
        ("The measure grows", "The p-value falls", "Both"),
        1,
        "A p-value mixes the size of a departure with the size of the sample, so any departure "
        "becomes significant in the end. A measure depends on the shares alone; a larger sample "
        "only narrows its interval.",
        "Number of subjects",
        _SIZES,
        _growth,
        lambda stop: [_grown(stop)],
    ),
    "means": Lesson(
        "Three means",
        "All three pairs of cells stand 90 to 10. Bring just one of them to 50 to 50. Which "
        "means fall to 0?",
        ("None", "The geometric and the harmonic", "All three"),
        1,
        "The arithmetic mean asks whether every pair balances. The other two ask whether any "
        "pair does, and the harmonic mean starts to fall soonest.",
        "Moves from C to B, out of 100 between them",
        _RETURNS,
        _means,
        lambda stop: [_returning(stop)],
    ),
    "direction": Lesson(
        "Size and direction",
        "One large group moves from B to A, another from D to C. Turn the second round, so that "
        "it moves from C to D. What ends up near 0?",
        ("The size", "The direction", "Both"),
        1,
        "Opposite moves cancel in a direction but not in a size. A direction near 0 does not "
        "mean that nothing changed: read the two together.",
        "Percentage of the second group turned round",
        tuple(range(0, 101, 10)),
        _size_and_direction,
        lambda stop: [_turned(stop)],
    ),
    "triple": Lesson(
        "Two ways round",
        "Going round A → B → C → A is twice as likely as going round the other way. Now make C "
        "more attractive, by multiplying its whole column. What happens to that ratio?",
        ("It grows", "It shrinks", "It stays at 2"),
        2,
        "Each way round enters C exactly once, so both products grow alike. That is why "
        "quasi-symmetry sees circulation and is blind to categories that merely grow or shrink.",
        "Column C multiplied by",
        tuple(range(1, 11)),
        _attraction,
        lambda stop: [_attracted(stop)],
    ),
    "split": Lesson(
        "How large is 0.03?",
        "Of 100 people who change, 60 go one way and 40 the other. On the papers’ scale from 0 to "
        "1, about what is that?",
        ("0.03", "0.2", "0.6"),
        0,
        "The scale rises slowly at first, so a value that looks like nothing can be a clear tilt. "
        "That is why each page sets its measure beside what chance alone would give, and why the "
        "Overview gives the size of a change in people.",
        "Moves from B to A, out of 100",
        _SPLITS,
        _yardstick,
        lambda stop: [_split(stop)],
        asked=_SPLITS.index(60),
    ),
    "trial": Lesson(
        "A trial: like with like",
        "Patients with insomnia were given a drug or a placebo at random, and these are their "
        "minutes to fall asleep. Suppose that, by bad luck, the drug arm had held several times as "
        "many who slept well already, and that they fared just as these did. Which comparison "
        "would turn against the drug?",
        ("The net changes", "That of patients who started alike", "Both"),
        0,
        "Those who start in the best category cannot improve, so an arm with more of them shows "
        "less net improvement, although the drug works as before. Comparing patients who started "
        "alike is not misled, which is why it is the result to report for a randomised trial.",
        "Good sleepers in the drug arm, multiplied by",
        tuple(range(1, 9)),
        trial.unlucky_start,
        trial.arms,
    ),
    "many": Lesson(
        "Many questions",
        "A class answers 15 unrelated questions before and after a course that, in truth, changes "
        "none of them. This is the first. Each is tested at the 5% level. How likely is it that at "
        "least one looks changed?",
        ("5%", "About 25%", "Over 50%"),
        2,
        "Each test gives chance another try, so the risk grows to 1 − 0.95¹⁵, or 54%. Holm’s "
        "adjustment asks for stronger evidence the more questions there are, and so holds the risk "
        "of any false alarm at 5%. The page for a questionnaire always uses it.",
        "Questions tested",
        (1, 3, 5, 10, 15),
        questionnaire.many_tests,
        lambda stop: questionnaire.unchanged(1),
    ),
}


def experiment(lesson: str, stop: int) -> Blocks:
    return LESSONS[lesson].experiment(LESSONS[lesson].stops[stop])


def question_tables(lesson: str) -> Blocks:
    """What the question is about, with nothing that gives its answer away."""
    one = LESSONS[lesson]
    tables = one.tables(one.stops[one.asked])
    titles = [table.name for table in tables] if len(tables) > 1 else ["The table in the question"]
    maps = (replace(counts_map(x), title=title) for x, title in zip(tables, titles, strict=True))
    yield Row(tuple(maps))
