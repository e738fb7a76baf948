"""A questionnaire: how its items lie in the files, and which columns make each one."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from measures.errors import TableError
from measures.reading.count.rows import load_rows, value_counts
from measures.reading.formats.columns import Form, NamedColumns, Records
from measures.reading.formats.surveys import preview_columns
from measures.reading.guess import pairing
from measures.reading.guess.long import row_keys
from measures.reading.guess.profiles import FileProfile, kinds_of
from measures.reading.guess.ranking import RELATED
from measures.reading.labels import words
from measures.reading.labels.names import are_occasions, short_names
from measures.reading.labels.spelling import key, loose_key, quoted
from measures.reading.plan import Item, Plan
from measures.reading.questions import which_two
from measures.reading.relations import numbers_in, share_categories

_ITEM_COLUMN = re.compile(
    r"(?:item|question|statement|param|parameter|test|variable|measure)(?: id| name| code| text)?"
    r"|paramcd|\w\wtest(?:cd)?"
)
_MOST_RIVALS = 12  # columns that are left over, each tried as every item's partner
_ROWS_FOR_SUMS = 300


def with_shape(forms: Sequence[Form], plan: Plan) -> Plan:
    """Decide how the items lie in one file: by what the user has said, and then by the names."""
    if len(forms) > 1 or plan.item:
        return plan
    records = forms[0].records
    one_answer = plan.answer or any(map(records.find, plan.sides))
    may_be_wide = plan.allows("records") and not one_answer
    in_pairs = any(len(set(item.columns)) > 1 for item in plan.items)
    # One pair of names can be chance, even in a file with a row for each occasion.
    if may_be_wide and (in_pairs or len(families(records, plan)) > 1):
        return plan.decided("guessed", layout="records")
    if column := _item_column(records):
        return plan.decided("guessed", item=column)
    if one_answer:
        raise TableError(
            "With one column of answers, another must say which item each row is about. Choose "
            f"it from {quoted(records.names, 12)}."
        )
    if plan.allows("occasions"):
        keys = row_keys(FileProfile.of(forms[0], replace(plan, layout="occasions", items=())))
        if best := next((x for x in keys if x.is_convincing), None):
            key_columns = {"subject": ((best.subject,),), "occasion": best.occasion}
            return plan.decided("guessed", layout="occasions", **key_columns)
    if not plan.allows("records"):
        raise TableError(
            "One row a subject and occasion needs a column for each. Choose the subject and the "
            f"occasion from {quoted(records.names, 12)}."
        )
    return plan.decided("guessed", layout="records")


def _item_column(records: Records) -> str | None:
    """Find one that is named so, and whose values recur. A “test” may be the occasion instead."""
    names = [name for name in records.names if _ITEM_COLUMN.fullmatch(loose_key(name))]
    for name, column in records.load(names).items():
        recurring = column.numbers is None and 1 < len(column.keys) <= len(column.codes) / 4
        if recurring and not are_occasions(sorted(column.keys)):
            return name
    return None


def answer_columns(records: Records, plan: Plan) -> NamedColumns:
    """Return the columns that may hold an item's answers."""
    taken = {*map(records.find, plan.columns_in_use), *preview_columns(records)}
    names = [x for x in records.names if x not in taken and x not in records.high_cardinality]
    names = [x for x in names if not (words.is_background_name(x) or words.is_id_name(x))]
    columns = records.load(names)
    return {name: columns[name] for name, kind in kinds_of(columns).items() if kind == "category"}


def families(records: Records, plan: Plan) -> list[pairing.Family]:
    """Find the sets of columns that differ only in the plan's marks for occasions, or in any."""
    marks = plan.sides if len(plan.sides) == 2 else ()
    return pairing.find_families(records, list(answer_columns(records, plan)), marks)


def marks_in(records: Records, plan: Plan) -> tuple[str, ...]:
    """List the marks for occasions that a wide file's names have, from early to late."""
    return tuple(pairing.occasions_of(families(records, replace(plan, rows=None, columns=None))))


def find_items(forms: Sequence[Form], plan: Plan) -> list[Item]:
    """List the items that the files suggest, each under a name of its own."""
    records = forms[0].records
    if plan.item:
        column = load_rows(forms, replace(plan, items=(), subject=())).column(plan.item).as_texts()
        values = {key(x): x for x in value_counts(column) if not words.is_missing(x)}
        keys = (key(column.texts[code]) for code in dict.fromkeys(column.codes.tolist()))
        items = [Item(values[x], (values[x],)) for x in dict.fromkeys(keys) if x in values]
    elif plan.shape == "matched":
        titles, files = zip(*(forms[k] for k in plan.compared), strict=True)
        items = pairing.across_files(files, [list(answer_columns(x, plan)) for x in files], titles)
    elif plan.shape == "long":
        texts = {name: records.question(name) for name in answer_columns(records, plan)}
        items = [Item(text or name, (name,), text) for name, text in texts.items()]
    else:
        marks = plan.sides if len(plan.sides) == 2 else plan.occasions
        if len(marks) > 2:
            raise which_two("The columns’ names mark", marks)
        if not (in_pairs := families(records, plan)) and plan.sides:
            raise pairing.no_such_marks(plan.sides)
        items = pairing.in_one_file(records, in_pairs, marks)
    names = short_names([item.name for item in items])
    times = Counter(names)
    return [
        item._replace(name=name if times[name] == 1 else f"{name} ({item.columns[0]})")
        for item, name in zip(items, names, strict=True)
    ]


def with_items(plan: Plan, suggested: Sequence[Item]) -> Plan:
    """Return the plan with the suggested items. A doubtful one is used only if it is named."""
    if plan.questionnaire == "all":
        return replace(plan, items=tuple(x._replace(used=not x.remark) for x in suggested))
    named = [item if item.columns else _find(item.name, suggested) for item in plan.items]
    return replace(plan, items=tuple(named))


def _find(name: str, suggested: Sequence[Item]) -> Item:
    for item in suggested:
        if key(name) in map(key, (item.name, item.text, *item.columns)):
            return item._replace(name=name)
    known = quoted((item.name for item in suggested), 20) or "none"
    raise TableError(f"There is no item {quoted([name])}. The items are {known}.")


def doubts_from_data(
    forms: Sequence[Form], plan: Plan, measure: Callable[[str, str], float] | None
) -> dict[str, str]:
    """Say of each suggested item why it may be no question, or not one with that partner.

    ``measure`` says how closely a column of first answers and one of second answers are related.
    """
    first, last = (forms[k].records for k in (plan.compared if len(forms) > 1 else (0, 0)))
    before, after = answer_columns(first, plan), answer_columns(last, plan)
    items = [item for item in plan.used_items if item.columns[0] in before]
    computed = set(_computed({item.columns[0]: before[item.columns[0]] for item in items}))
    paired = {name for item in plan.items for name in item.columns[len(forms) > 1 :]}
    spare = [name for name in after if name not in paired][:_MOST_RIVALS]
    doubts = {}
    for item in items:
        own, partner = item.columns[0], item.columns[-1]
        rivals = [name for name in spare if share_categories(before[own], after[name])]
        if own in computed:
            doubts[item.name] = "it is worked out from other columns"
        elif measure and rivals and not item.text and (related := measure(own, partner)) < RELATED:
            best = max(rivals, key=partial(measure, own))
            if measure(own, best) > max(related, 0) + 2 * RELATED:
                doubts[item.name] = f"its first answers go with {quoted([best])} instead"
    return doubts


def _computed(columns: NamedColumns) -> Iterator[str]:
    """Yield the columns that are a sum or a mean of some with fewer values, by least squares."""
    numbers = {
        x: numbers_in(own.take(slice(_ROWS_FOR_SUMS))) for x, own in columns.items() if own.numeric
    }
    for name, values in numbers.items():
        sizes = {other: len(columns[other].keys) for other in numbers}
        parts = [numbers[other] for other in numbers if sizes[other] < sizes[name] - 1]
        if len(parts) < 2:
            continue
        rows = np.column_stack([values, np.ones(len(values)), *parts])
        rows = rows[np.isfinite(rows).all(axis=1)]
        if len(rows) > rows.shape[1] + 3:
            fitted = rows[:, 1:] @ np.linalg.lstsq(rows[:, 1:], rows[:, 0])[0]
            if np.abs(fitted - rows[:, 0]).max() < 0.1:  # a mean may be rounded to one decimal
                yield name
