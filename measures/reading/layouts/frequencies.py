"""One row a cell, with a count."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import accumulate, chain, combinations
from math import prod

from measures.errors import TableError
from measures.reading.labels.spelling import loose_key, quoted
from measures.reading.labels.words import (
    SHARES,
    SURE_COUNTS,
    WEIGHTS,
    is_amount_name,
    is_background_name,
    is_count_name,
)
from measures.reading.layouts.outline import Outline
from measures.reading.layouts.pairs import Pair, find_pairs
from measures.reading.layouts.side_by_side import answers_of, tally_rows
from measures.reading.layouts.structure import MOST_CELLS, are_distinct, twins_by_chance
from measures.reading.proposals import Proposal, Sign, found

_MOST_COLUMNS = 8


def propose(outline: Outline) -> list[Proposal]:
    options = outline.options
    if not options.allows("frequencies"):
        return []
    proposals = [
        Proposal(
            "frequencies",
            f"One row a cell, counted by {quoted([name])}: {pair}",
            [*pair.signs, *signs, *_unfit(pair)],
            partial(tally_rows, outline, pair, name, by_cell=True),
            {**pair.roles, "weight": name},
            answers=partial(answers_of, outline, pair, name),
        )
        for pair in find_pairs(outline)
        for name, signs in _count_columns(pair, outline)
    ]
    if options.layout and not outline.weight and not proposals:
        raise TableError(
            "One row a cell needs three columns: the two variables and a count. Choose the count "
            "column, or another layout."
        )
    return proposals


def _unfit(pair: Pair) -> list[Sign]:
    """Evidence for a column of counts does not make up for doubts about the two variables."""
    return found((sum(sign.points for sign in pair.signs) < 1, -6, ""))


def lists_cells(pair: Pair, outline: Outline) -> bool:
    """Whether a weight that is already known counts the subjects in each cell."""
    weight = outline.weight
    if outline.options.weight_kind == "sampling" or not outline.options.allows("frequencies"):
        return False
    return bool(weight and (is_count_name(weight) or _filling(pair, outline, weight) >= 0.55))


def runs_through(pair: Pair, outline: Outline, count: str | None = None) -> bool:
    """Whether the rows go once through every cell, or through every cell off the diagonal."""
    rows = len(outline.judged[pair.rows].codes)
    return rows >= (6 if outline.named_ids else 4) and _filling(pair, outline, count) >= 1


def _filling(pair: Pair, outline: Outline, count: str | None) -> float:
    """The share of the cells that are listed, or 0 if a cell comes twice in one group."""
    a, b = outline.judged[pair.rows], outline.judged[pair.columns]
    if len(a.codes) > MOST_CELLS or not a.keys & b.keys:
        return 0
    if pair.between:  # patterns of answers are seldom all listed
        return 0.1 * are_distinct([outline.judged[x] for x in outline.variables if x != count])
    others = [x for x in outline.variables if x not in (pair.rows, pair.columns, count)]
    others += filter(None, [outline.options.group])
    others = others if count and len(others) <= _MOST_COLUMNS else []
    size = len(a.keys | b.keys)
    stayers = any(a.text(i) == b.text(i) for i in range(min(len(a.codes), 300)))
    for groups in chain.from_iterable(combinations(others, k) for k in range(3)):
        columns = [outline.judged[name] for name in groups]
        cells = size * (size - (not stayers and size > 2)) * prod(len(x.sizes) for x in columns)
        if are_distinct([a, b, *columns]) and (not groups or len(a.codes) >= 0.55 * cells):
            return len(a.codes) / cells
    return 0


def _count_columns(pair: Pair, outline: Outline) -> Iterator[tuple[str, list[Sign]]]:
    if outline.weight:
        if outline.options.layout or lists_cells(pair, outline):
            yield outline.weight, []
        return
    if outline.options.weight is False or outline.options.weight_kind == "sampling":
        return
    few = len(outline.judged) <= _MOST_COLUMNS or outline.options.layout
    for name, column in outline.judged.items():
        possible = (few or name in outline.amounts) and name not in pair.names
        if possible and name in outline.free and column.numeric:
            signs = _signs(name, pair, outline)
            if outline.options.layout or (
                any(x.points > 0 for x in signs) and sum(x.points for x in signs) >= -1
            ):
                yield name, signs


def _signs(name: str, pair: Pair, outline: Outline) -> list[Sign]:
    """Beside those of the pair, which are the same for one row a subject."""
    column, what = outline.judged[name], quoted([name])
    word = re.sub(r" \(column \d+\)$", "", name)
    sure, filling = loose_key(word) in SURE_COUNTS, _filling(pair, outline, name)
    categories = outline.judged[pair.rows].keys | outline.judged[pair.columns].keys
    last = name == outline.records.names[-1] and is_amount_name(name)
    running = name in outline.ids or (name == outline.records.names[0] and column.counts_up)
    running = running and not (last and filling)
    complete = runs_through(pair, outline, name)
    a, b = outline.judged[pair.rows], outline.judged[pair.columns]
    striking = filling and len(a.codes) > 3 and (filling >= 0.55 or twins_by_chance(a, b) >= 2)
    answers = column.keys <= categories and not complete and not (filling and is_count_name(name))
    apart = is_background_name(name) and not (loose_key(name) in WEIGHTS and filling >= 0.55)
    personal = any(loose_key(x) == "age" for x in outline.free) and filling < 0.55
    constant = len(column.keys) < 2 and not is_count_name(name)
    spare = [
        x
        for x in outline.variables
        if x not in (name, *pair[:2]) and len(outline.judged[x].keys) > 1
    ]
    derived = loose_key(name) in SHARES and any(outline.judged[x].numeric for x in spare)
    return found(
        (is_count_name(word), 1 + 2 * sure, f"{what} is named like a count"),
        (filling, 1 + bool(striking or is_count_name(name)), "no cell is listed twice"),
        (len(a.codes) > 3 and (a.counts_up or b.counts_up), -6, "a variable is a running number"),
        (running, -16, f"{what} is a running number"),
        (outline.named_ids and not complete, -3, "the rows have subjects' ids"),
        (answers, -1 if filling else -3, f"{what} holds the same categories as the two variables"),
        (personal and not complete and not sure, -2, "the rows have subjects' ages"),
        (apart, -4, f"{what} is not a count"),
        (_is_cumulative(name, spare, outline), -4, f"{what} is a running total"),
        (derived, -2, f"{what} holds shares"),
        (
            constant,
            -4 if column.keys == {"1"} or len(min(column.keys)) > 3 else -1,
            f"{what} is constant",
        ),
    )


def _is_cumulative(name: str, others: list[str], outline: Outline) -> bool:
    def start(column: str) -> list[int]:
        texts = map(outline.judged[column].text, range(min(len(outline.judged[column].codes), 9)))
        return [int(text) if text.isdecimal() and len(text) < 16 else -1 for text in texts]

    return any(list(accumulate(start(other))) == start(name) for other in others[:_MOST_COLUMNS])
