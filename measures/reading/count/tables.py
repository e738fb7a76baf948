"""From the items' tallies to Tables, with all the items of a scale on its categories."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product, takewhile
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.reading.count.answers import Answers, NoAnswer, no_answer
from measures.reading.count.shares import PROPORTIONS_BELOW, are_shares, evident_counts
from measures.reading.count.tally import Tally
from measures.reading.labels.grouping import Margins, group_by_scale, margins_of
from measures.reading.labels.names import is_by_an_observer
from measures.reading.labels.ordering import (
    Order,
    decide_order,
    given_order,
    number_ranks,
    unused_steps,
)
from measures.reading.labels.spelling import key, quoted
from measures.reading.labels.words import is_date, says_no_answer
from measures.reading.limits import check_categories
from measures.reading.plan import Item, Plan, Scale
from measures.reading.questions import Assumption, Choice
from measures.result import Floats
from measures.table import Table, origin
from measures.table.about import About
from measures.table.account import Account
from measures.table.checks import is_whole
from measures.table.sample import token_of
from measures.table.values import on_long_scale


class SharedScale(NamedTuple):
    """Items with their answers added up, what is ``chosen`` for them, and what is ``missing``."""

    items: Sequence[Item]
    answers: Answers
    chosen: Scale
    missing: NoAnswer
    key: str = ""
    """The item under whose name the option ``scales`` holds the choices."""
    labels: Sequence[str] = ()
    """The categories in order, if they are not the answers but bands, marks or sums."""
    about: About = About()


class CategoryOrder(NamedTuple):
    """The categories in their final order, which may include some that nobody is in."""

    labels: list[str]
    guessed: bool
    notes: list[str]
    assumptions: list[Assumption]


def margins_under(answers: Answers, scale: Scale) -> Margins:
    """Return how often each answer was given at each of two occasions, as this scale reads it."""
    missing = no_answer(answers, replace(scale, same={}, keep=(), order=None)).labels
    counts = {label: own for label, own in answers.counts.items() if label not in missing}
    return margins_of(counts, answers.codes, scale.same)


def shared_scales(plan: Plan, answers: Mapping[str, Answers]) -> list[SharedScale]:
    """Put the items on scales: those that the user gives, then those that the answers show."""
    items = {item.name: item for item in plan.used_items}
    groups = [
        [name for name in items if name in (first, *choices["items"])]
        for first, choices in plan.scales.items()
        if "items" in choices
    ]
    if len({name for group in groups for name in group}) < sum(map(len, groups)):
        raise TableError("An item is put on two scales. List each item under one scale only.")
    free = [item for item in items.values() if not any(item.name in group for group in groups)]
    # A column's name shows the block that it is in, but must not hold the mark for an occasion.
    names = [x.columns[0] if " " in x.columns[0] or len(x.columns) < 2 else x.name for x in free]
    margins = [margins_under(answers[item.name], plan.scale) for item in free]
    groups += [[free[k].name for k in places] for places in group_by_scale(margins, names)]
    groups = sorted(filter(None, groups), key=lambda group: list(items).index(group[0]))
    return [_shared_scale([items[name] for name in group], answers, plan) for group in groups]


def _shared_scale(items: Sequence[Item], each: Mapping[str, Answers], plan: Plan) -> SharedScale:
    answers, scale = Answers.added([each[item.name] for item in items]), plan.scale
    # An order for all the scales is meant for those whose answers it lists.
    used = margins_under(answers, scale).both.keys()
    if scale.order and len(used & set(map(key, scale.order))) <= len(used) / 2:
        scale = replace(scale, order=None)
    name = next((x for x in plan.scales if any(x == item.name for item in items)), items[0].name)
    own = {option: x for option, x in plan.scales.get(name, {}).items() if option != "items"}
    scale = replace(scale, **own)
    return SharedScale(items, answers, scale, no_answer(answers, scale), name)


def refuse_unknown_labels(scales: Sequence[SharedScale]) -> None:
    """Refuse to rename a label that no scale has."""
    labels = dict.fromkeys(label for scale in scales for label in scale.answers.counts)
    known = {"", *map(key, labels), *(alias for x in scales for alias in x.answers.aliases)}
    for old in (old for scale in scales for old in scale.chosen.same):
        if key(old) not in known:
            raise TableError(f"There is no label {quoted([old])} among {quoted(labels, 20)}.")


def swapped(tally: Tally) -> Tally:
    return replace(
        tally,
        counts=tally.counts.swapaxes(1, 2),
        sides=tally.sides[::-1],
        names=[(column, row) for row, column in tally.names],
        designs=[design.transposed() for design in tally.designs],
        notes=(*tally.notes, "The two variables were then swapped."),
    )


def renamed(tally: Tally, scale: SharedScale) -> Tally:
    """Rename or merge categories, as the option ``same`` says."""
    spelling = {**scale.answers.aliases, **{key(label): label for label in tally.labels}}
    spelling |= {label: label for label in tally.labels}
    names = {}
    for old, new in scale.chosen.same.items():
        if (label := spelling.get(old) or spelling.get(key(old))) in tally.labels:
            names[label] = new if new in tally.labels else scale.answers.aliases.get(key(new), new)
    notes = [
        f"{quoted([old])} was read as {quoted([new])}." for old, new in names.items() if old != new
    ]
    if scale.answers.blanks and (name := scale.chosen.same.get("")):
        notes.append(f"Blanks were read as {quoted([name])}.")

    def new_names(labels: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(names.get(label, label) for label in labels))

    labels = new_names(tally.labels)
    # A row for each new category, with 1 under each old one that goes into it.
    member = np.array([[names.get(x, x) == label for x in tally.labels] for label in labels], float)
    return replace(
        tally,
        counts=member @ tally.counts @ member.T if names else tally.counts,
        labels=labels,
        designs=[design.moved(member.argmax(0)) for design in tally.designs],
        sides=[new_names(side) for side in tally.sides],
        sequences=[new_names(side) for side in tally.sequences],
        notes=(*tally.notes, *notes),
    )


def category_order(scale: SharedScale, tallies: Sequence[Tally]) -> CategoryOrder:
    """Order every answer that any of the items was given, and keep or note any unused step."""
    if scale.labels:
        return CategoryOrder(list(scale.labels), False, [], [])
    chosen, spelling = scale.chosen, {key(label): label for label in scale.answers.counts}
    new_names = {key(old): new for old, new in chosen.same.items()}
    codes = {new_names.get(key(x), x): code for x, code in scale.answers.codes.items()}
    labels, sequences, source = tallies[0].labels, tallies[0].sequences, tallies[0].order_source
    if scale.key:  # a questionnaire's, whose items each have only some of the categories
        labels = [*dict.fromkeys(spelling.get(key(x), x) for own in tallies for x in own.labels)]
        sequences = [sorted(labels, key=codes.__getitem__)] if codes.keys() >= set(labels) else []
        source = "nominal" if all(x.order_source == "nominal" for x in tallies) else "codes"
    check_categories(len(labels))
    if len(chosen.order or labels) < 2:
        raise TableError(
            f"There is only one category, {quoted(labels) or 'or none'}, and a table needs at "
            "least 2. Check the data, or choose other columns."
        )
    labels, guessed, note = _order(labels, sequences, source, chosen)
    order = CategoryOrder(labels, guessed, [note] if note else [], [])
    if guessed or chosen.order:
        return order
    return _with_unused_steps(order, _ranks_with_steps(labels, codes, scale.missing), chosen)


def _order(
    labels: list[str], sequences: Sequence[Sequence[str]], source: str, chosen: Scale
) -> Order:
    if chosen.order is not None:
        listed = given_order(labels, chosen.order)
        check_categories(len(listed))
        added = [label for label in listed if label not in labels]
        note = f"Nobody is in {quoted(added)}, which the given order lists." if added else None
        return Order(listed, False, note)
    if dates := list(filter(is_date, labels)):
        raise TableError(
            f"The label {quoted(dates[:1])} is a date. Spreadsheets turn labels such as 1-2 into "
            "dates: format the cells as text and type the labels again, as “1 to 2” for instance."
        )
    order = decide_order(labels, sequences, source)
    return order if chosen.ordered is None else order._replace(note=None)


def _ranks_with_steps(
    labels: list[str], codes: Mapping[str, float], missing: NoAnswer
) -> Mapping[str, float]:
    """Rank the labels with the steps between them that nobody is at: by numbers, or by codes."""
    if steps := unused_steps(labels):
        return number_ranks([*labels, *steps]) or {}
    used = [codes.get(label, np.nan) for label in labels]
    if not ((np.diff(used) > 0).all() or (np.diff(used) < 0).all()):
        return {}
    return {
        label: code
        for label, code in codes.items()
        if label in labels or (min(used) < code < max(used) and code not in used)
        if key(label) not in missing.keys and not says_no_answer(label)
    }


def _with_unused_steps(
    order: CategoryOrder, ranks: Mapping[str, float], chosen: Scale
) -> CategoryOrder:
    labels = order.labels
    if not (steps := [label for label in ranks if label not in labels]):
        return order
    if set(steps) <= set(chosen.keep):
        falling = ranks[labels[0]] > ranks[labels[-1]]
        note = f"Nobody is at {quoted(steps)}, which was kept as a category."
        labels = sorted(ranks, key=ranks.__getitem__, reverse=falling)
        return order._replace(labels=labels, notes=[*order.notes, note])
    if on_long_scale(labels):  # a score is told in points, whichever values occur
        return order
    note = f"Nobody is at {quoted(steps)}, so the scale was read without that step."
    assumption = Assumption(
        f"Nobody is at {quoted(steps)}. Is that a step of the scale?",
        "No, leave it out",
        Choice(f"Keep {quoted(steps)} as empty", {"keep": [*chosen.keep, *steps]}),
    )
    return order._replace(notes=[*order.notes, note], assumptions=[assumption])


def build_tables(
    tally: Tally, order: CategoryOrder, scale: SharedScale, plan: Plan, name: str
) -> list[Table]:
    """Make a Table for each group and step. ``name`` is for one that has nothing else to go by."""
    if tally.designs and (plan.n or plan.design_effect):
        raise TableError(
            "The rows give the sample size and the design. Leave out n and the design effect."
        )
    labels, notes = order.labels, [*tally.notes, *scale.missing.notes, *order.notes]
    position = {key(label): k for k, label in enumerate(labels)}
    places = np.array([labels.index(x) if x in labels else position[key(x)] for x in tally.labels])
    tables = []
    parts = zip(product(tally.groups or [""], tally.names), tally.counts, strict=True)
    for k, ((group, (row_name, column_name)), tallied) in enumerate(parts):
        cells = np.zeros((len(labels), len(labels)))
        cells[np.ix_(places, places)] = tallied
        if not cells.any():
            where = f" in the group {quoted([group])}" if group else ""
            raise TableError(f"Every count{where} is 0 or blank. Fill in the counts.")
        cells, shares, remarks = _with_shares(cells, tally, plan)
        step = f"{row_name} to {column_name}" if len(tally.names) > 1 else ""
        account = tally.accounts[k // len(tally.names)] if tally.accounts else None
        table = Table(
            cells,
            labels,
            ordered=not order.guessed if scale.chosen.ordered is None else scale.chosen.ordered,
            name=": ".join(filter(None, (plan.name, group, step))) or name,
            row_name=row_name,
            column_name=column_name,
            design=tally.designs[k].moved(places) if tally.designs else None,
            design_effect=plan.design_effect,
            n=plan.n,
            shares=shares,
            notes=[*notes, *tally.group_notes.get(group, ()), *remarks],
            account=account,
            about=scale.about,
        )
        if account and not _adds_up(account, table):
            table = table.replace(account=_of_rows_alone(account))
        tables.append(table)
    return tables


def item_tables(
    item: Item,
    tally: Tally,
    order: CategoryOrder,
    scale: SharedScale,
    plan: Plan,
    tokens: tuple[str, str],
) -> list[Table]:
    """Make an item's Table for each group. ``tokens`` stand for the files and for this reading."""
    study, questionnaire = tokens
    if item.remark:
        tally = replace(tally, notes=(f"Check this reading: {item.remark}.", *tally.notes))
    name = ": ".join(filter(None, (plan.name, item.name)))
    tables = build_tables(tally, order, scale, replace(plan, name=name), name)
    turned = item.name in plan.reversed_items
    text = "" if key(item.text) == key(item.name) else item.text
    by_raters = all(map(is_by_an_observer, (tables[0].row_name, tables[0].column_name)))
    return [
        (table.reverse() if turned else table).replace(
            about=About("raters", score=table.about.score) if by_raters else scale.about,
            # The same columns are the same part of a study, under whatever name they are read.
            origin=origin.Origin(study, token_of(item.columns)),
            item=origin.Item(
                questionnaire, item.name, group, text, turned, plan.key.get(item.name, "")
            ),
        )
        for table, group in zip(tables, tally.groups or [""], strict=True)
    ]


def _adds_up(account: Account, table: Table) -> bool:
    """Tell whether the account ends at the table's n, as that of a list of shares does not."""
    return table.n is not None and abs(table.n - account.number("analysed")) < 1e-6 * table.n


def _of_rows_alone(account: Account) -> Account:
    """Return the account of the rows, without the part that counts subjects."""
    of_rows = takewhile(lambda entry: entry.kind not in ("subjects", "analysed"), account.entries)
    return replace(account, entries=tuple(of_rows))


def _with_shares(cells: Floats, tally: Tally, plan: Plan) -> tuple[Floats, bool, list[str]]:
    """Return the cells, and whether they are shares of a whole rather than numbers of subjects."""
    total = float(cells.sum())
    if tally.last_digit is None or plan.as_counts or tally.designs:
        return cells, total < PROPORTIONS_BELOW and not is_whole(cells), []
    shares = are_shares(cells, tally.last_digit, tally.percent)
    if plan.n is None:
        note = "The cells add up to 100. If they are percentages, give the sample size."
        return cells, shares, [note] if total == 100 and not shares else []
    whole_percents = is_whole(cells) and abs(total - 100) <= len(cells) and plan.n != total
    if not (shares or whole_percents):
        return cells, False, []
    if (counts := evident_counts(cells, tally.last_digit, plan.n)) is not None:
        return counts, False, [f"The shares were read as whole counts out of n = {plan.n:.15g}."]
    return cells, shares, []
