"""One row a subject and occasion."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from measures.errors import TableError
from measures.reading.formats.columns import Codes, Column
from measures.reading.formats.redcap import without_arm
from measures.reading.labels.ordering import natural_ranks
from measures.reading.labels.spelling import key, quoted
from measures.reading.labels.timing import in_time_order
from measures.reading.labels.words import MISSING, is_amount_name, is_background_name, is_date
from measures.reading.layouts.categories import by_code, recoded, spellings
from measures.reading.layouts.outline import Outline, no_column
from measures.reading.layouts.pairs import is_measured
from measures.reading.layouts.structure import Key, determines
from measures.reading.layouts.subjects import Occasions, tally_subjects
from measures.reading.limits import MAX_WAVES
from measures.reading.proposals import Proposal, Sign, Tally, found
from measures.reading.questions import Choice, Question

_MOST_ANSWERS = 100


def propose(outline: Outline) -> list[Proposal]:
    options = outline.options
    if not options.allows("occasions"):
        return []
    given = [name for name in (options.rows, options.columns, *options.waves) if name]
    asked = not options.allows("records")
    if not asked and given and all(name in outline.records.names for name in given):
        return []
    proposals = [
        _proposal(outline, by, answer)
        for by in outline.keys[:3]
        for answer in ([options.answer] if options.answer else _answers(outline, by))
    ]
    if not proposals and asked:
        raise TableError(
            "One row a subject and occasion needs three columns: who it is, on which occasion, and "
            f"their answer. Choose them from {quoted(outline.records.names, 12)}."
        )
    if not proposals and given:
        raise no_column(next(x for x in given if x not in outline.columns), outline.records.names)
    return proposals


def _answers(outline: Outline, by: Key) -> list[str]:
    names = [x for x in outline.variables if x not in by[:2] and len(outline.judged[x].keys) > 1]
    return names[:_MOST_ANSWERS]


def _proposal(outline: Outline, by: Key, answer: str) -> Proposal:
    occasions = _occasions(outline.columns[by.occasion], outline.columns[answer])
    roles = {"subject": by.subject, "occasion": by.occasion, "answer": answer}
    options, titles = outline.options, occasions.labels
    chosen = [_spelt(name, titles) if name else None for name in (options.rows, options.columns)]
    if options.waves:
        chosen = [_spelt(name, titles) for name in options.waves]
    elif len(titles) == 2:
        rest = (title for title in titles if title not in chosen)
        chosen = [title or next(rest) for title in chosen]
    who, when, what = (quoted([name]) for name in roles.values())
    return Proposal(
        "occasions",
        f"One row a {who} and {when}, with the answer in {what}",
        [*by.signs, *([] if options.answer else _signs(outline, by, answer))],
        partial(_tally, outline, roles, occasions, chosen),
        roles
        | {
            role: x
            for role, x in zip(("rows", "columns"), chosen, strict=False)
            if x and not chosen[2:]
        },
        tuple(titles),
    )


def _signs(outline: Outline, by: Key, answer: str) -> Iterator[Sign]:
    who, when, column = (outline.judged[name] for name in (by.subject, by.occasion, answer))
    what, fixed = quoted([answer]), determines(who, column)
    partner = next((x for x in outline.variables[:300] if outline.linked(x, answer)), None)
    apart = is_background_name(answer) or is_amount_name(answer)
    # Among few subjects, it may be that nobody changed.
    others = (outline.judged[x].keys for x in outline.variables if x != answer)
    still = fixed and (who.sizes > 1).sum() < 25
    still = still and bool(
        natural_ranks(sorted(column.keys)) or any(map(column.keys.__and__, others))
    )
    timing = any(x.occasion == answer and x.points >= by.points for x in outline.keys)
    yield from found(
        (not fixed, 2, f"{what} differs between a subject's rows"),
        (still, 1, f"{what} is on a scale"),
        (timing, -4, f"{what} may be the occasion"),
        (apart, -6, f"{what} is not an answer"),
        (is_measured(column), -4, f"{what} looks like a measurement or a date"),
        (determines(when, column), -8, f"{what} follows from the occasion"),
        (
            partner,
            -4 if fixed or (partner and determines(who, outline.judged[partner])) else -8,
            f"{what} has its other half in {quoted([partner or ''])}",
        ),
    )


def _occasions(when: Column, answer: Column) -> Occasions:
    """Those on which somebody answered, from early to late."""
    known = when.where(lambda text: key(text) not in MISSING)
    used = when.take(known & answer.where(lambda text: key(text) not in MISSING))
    spelling, _ = spellings([used])
    labels = list(dict.fromkeys(spelling[used.texts[i]] for i in pd.unique(used.codes)))
    dated = any(map(is_date, labels))
    order = in_time_order(labels) if len(labels) > 1 and not dated else None
    if order is None and used.ranks is not None:
        order = by_code(used, spelling)
    if order is None and (ranks := _dates(labels) if dated else natural_ranks(labels)):
        order = sorted(labels, key=ranks.__getitem__)
    if order is None and len({label[:-1] for label in labels}) == 1:  # Rater A, Rater B
        order = sorted(labels)
    positions: Codes = recoded(when, spelling, order or labels)
    return Occasions(order or labels, positions, guessed=order is None)


def _dates(labels: list[str]) -> dict[str, float] | None:
    """Their ranks, if day first and month first do not disagree on them."""
    forms = ("ISO8601", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y")
    dates = (pd.to_datetime(labels, format=form, errors="coerce", utc=True) for form in forms)
    orders = {tuple(np.argsort(x).tolist()) for x in dates if x.notna().all()}
    return {labels[i]: rank for rank, i in enumerate(orders.pop())} if len(orders) == 1 else None


def _spelt(name: str, labels: list[str]) -> str:
    return next((x for x in labels if key(x) in (key(name), key(without_arm(name)))), name)


def _tally(
    outline: Outline, roles: dict[str, str], occasions: Occasions, chosen: list[str | None]
) -> Tally:
    labels, (first, second, *_) = occasions.labels, chosen
    column = quoted([roles["occasion"]])
    if len(labels) < 2:
        raise TableError(
            f"{quoted([roles['answer']])} has answers on fewer than two occasions of {column}. "
            "Choose other columns."
        )
    for name in (x for x in chosen if x and x not in labels):
        raise TableError(
            f"There is no column or occasion {quoted([name])}. The occasions in {column} are "
            f"{quoted(labels, 20)}."
        )
    if first and len(set(chosen)) < len(chosen):
        raise TableError("One occasion is chosen twice. Choose two different occasions.")
    if first and second:
        return tally_subjects(outline, roles, occasions, list(filter(None, chosen)))
    pairs = [
        (labels[0], labels[-1]),
        *((a, b) for i, a in enumerate(labels) for b in labels[i + 1 :]),
    ]
    if first or second:
        pairs = [(first or x, second or x) for x in labels if x not in chosen]
    known = {"layout": "occasions", **roles}
    choices = [
        Choice(
            f"Rows are {quoted([a])}, columns are {quoted([b])}", known | {"rows": a, "columns": b}
        )
        for a, b in dict.fromkeys(pairs)
    ]
    if not (first or second) and len(labels) <= MAX_WAVES:
        choices.insert(0, Choice(f"All {len(labels)} as waves", {**known, "waves": labels}))
    raise Question(f"{column} has {len(labels)} occasions: {quoted(labels, 8)}.", choices)
