"""One row a subject, with the two answers side by side."""

from collections.abc import Iterator
from functools import partial

from measures.reading.labels.spelling import quoted
from measures.reading.layouts.examined_data import Outline
from measures.reading.layouts.frequencies import lists_cells, runs_through
from measures.reading.layouts.pairs import Pair, find_pairs
from measures.reading.layouts.side_by_side import answers_of, tally_rows
from measures.reading.proposals import Proposal, Sign


def propose(outline: Outline) -> list[Proposal]:
    if not outline.options.allows("records") or _is_long(outline):
        return []
    return [
        Proposal(
            "records",
            f"One row a subject: {pair}",
            [*pair.signs, *_signs(pair, outline)],
            partial(tally_rows, outline, pair, outline.weight, by_cell=False),
            pair.roles,
            answers=partial(answers_of, outline, pair),
        )
        for pair in find_pairs(outline)
        if outline.options.layout or not lists_cells(pair, outline)
    ]


def _is_long(outline: Outline) -> bool:
    """Whether the subject that the user named has a row for each of some occasions."""
    options = outline.options
    if not options.subject or options.layout or {*options.waves, options.rows} & {*outline.columns}:
        return False
    return any(key.points > 2 for key in outline.keys)


def _signs(pair: Pair, outline: Outline) -> Iterator[Sign]:
    """The signs that the rows are not subjects."""
    if outline.options.subject or outline.options.repeated:  # their rows will be brought together
        return
    if not outline.options.cluster:  # the rows of a cluster need not be independent
        yield from _signs_of_dependence(pair, outline)
    if not outline.weight and runs_through(pair, outline):
        yield Sign(-7, "the rows run once through the cells")


def _signs_of_dependence(pair: Pair, outline: Outline) -> Iterator[Sign]:
    if not outline.keys:
        if name := _recurring_id(outline):
            yield Sign(-3, f"each {quoted([name])} has several rows, which are not independent")
    elif (best := outline.keys[0]).points > 0:
        subject, occasion = quoted([best.subject]), quoted([best.occasion])
        text = f"each {subject} has several rows, one a {occasion}, so the rows are not independent"
        yield Sign(-min(best.points, 4), text)
        for name in {best.subject, best.occasion} & {pair.rows, pair.columns}:
            yield Sign(-4, f"{quoted([name])} is an id or an occasion, not an answer")


def _recurring_id(outline: Outline) -> str | None:
    """A column that is named like an id, though most rows share their value with another."""
    for name in outline.named_ids:
        if name in outline.judged:
            sizes = outline.judged[name].sizes
            if sizes[sizes > 1].sum() > sizes.sum() / 2:
                return name
    return None
