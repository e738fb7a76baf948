"""One row a subject, with the two answers side by side."""

from collections.abc import Iterator
from functools import partial

from measures.reading.labels.ordering import natural_ranks
from measures.reading.labels.scales import scale_ranks
from measures.reading.labels.spelling import key, quoted
from measures.reading.labels.words import is_id_name, is_total
from measures.reading.layouts.counting import tally_rows
from measures.reading.layouts.frequencies import lists_cells, runs_through
from measures.reading.layouts.outline import Outline
from measures.reading.layouts.pairs import Pair, find_pairs
from measures.reading.proposals import Proposal, Sign, found

_MOST_MARGINS = 15


def propose(outline: Outline) -> list[Proposal]:
    if not outline.options.allows("records"):
        return []
    return [
        Proposal(
            "records",
            f"One row a subject: {pair}",
            [*pair.signs, *_signs(pair, outline)],
            partial(tally_rows, outline, pair, outline.weight, by_cell=False),
            pair.roles,
        )
        for pair in find_pairs(outline)
        if outline.options.layout or not lists_cells(pair, outline)
    ]


def _signs(pair: Pair, outline: Outline) -> Iterator[Sign]:
    """The signs that the rows are not subjects."""
    keys = [x for x in outline.keys if x.points > 0]
    for best in keys[:1]:
        subject, occasion = quoted([best.subject]), quoted([best.occasion])
        text = f"each {subject} has several rows, one a {occasion}, so the rows are not independent"
        yield Sign(-min(best.points, 4), text)
        for name in {best.subject, best.occasion} & {pair.rows, pair.columns}:
            yield Sign(-4, f"{quoted([name])} is an id or an occasion, not an answer")
    for name in filter(is_id_name, outline.ids if not outline.keys else ()):
        sizes = outline.judged[name].sizes if name in outline.judged else None
        if sizes is not None and sizes[sizes > 1].sum() > sizes.sum() / 2:
            yield Sign(-3, f"each {quoted([name])} has several rows, which are not independent")
            break
    yield from found(
        (
            not outline.weight and runs_through(pair, outline),
            -7,
            "the rows run once through the cells",
        ),
        (_are_margins(pair, outline), -8, "the two columns look like totals for each category"),
    )


def _are_margins(pair: Pair, outline: Outline) -> bool:
    """A column of categories, and beside it how many were in each before and after."""
    a, b = outline.judged[pair.rows], outline.judged[pair.columns]
    name, labels = next(iter(outline.judged.items()))
    if len(a.codes) > _MOST_MARGINS or name in pair.roles.values() or is_id_name(name):
        return False
    rows = [i for i in range(len(a.codes)) if not is_total(labels.text(i))]
    texts, first, second = ([x.text(i) for i in rows] for x in (labels, a, b))
    if len(set(map(key, texts))) < len(texts) or not all(map(str.isdecimal, first + second)):
        return False
    varied = len({*first, *second}) > 0.6 * len(rows)
    balanced = sum(map(int, first)) == sum(map(int, second))
    numbered = outline.records.named and name != "Column 1" and natural_ranks(texts)
    crowded = len({*first, *second}) > len(rows)
    return bool(scale_ranks(texts) or (balanced and varied) or (numbered and crowded))
