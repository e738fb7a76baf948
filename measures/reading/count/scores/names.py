"""Which items the options ``bands``, ``key`` and ``sums`` mean."""

from dataclasses import replace

from measures.errors import TableError
from measures.reading.labels.spelling import key, quoted
from measures.reading.plan import Item, Plan


def bind_scores(plan: Plan) -> Plan:
    """Spell the items in those options as the plan does. One that is not read is an error."""
    if not plan.questionnaire:
        return plan
    taken = {key(item.name) for item in plan.items}
    if clashing := [name for name in plan.sums if key(name) in taken]:
        raise TableError(f"{quoted(clashing[:1])} names an item. Give the sum a name of its own.")
    right = {_item(name, plan).name: answer for name, answer in plan.key.items()}
    if len(right) < len(plan.key):
        raise TableError("The key names an item twice. Give one right answer for each.")
    sums = {x: tuple(_item(name, plan).name for name in parts) for x, parts in plan.sums.items()}
    for name, parts in sums.items():
        if len(set(parts)) < len(parts):
            raise TableError(f"The sum {quoted([name])} has an item twice. List each once.")
    own_sums = {"": "", **{key(name): name for name in sums}}
    bands = {
        own_sums[key(name)] if key(name) in own_sums else _item(name, plan).name: cuts
        for name, cuts in plan.bands.items()
    }
    plan = replace(plan, key=right, sums=sums, bands=bands)
    _refuse_conflicts(plan)
    return plan


def require_named_items(plan: Plan) -> None:
    """Refuse to go on without an item that the user has named, and the reader has left out."""
    parts = (name for own in plan.sums.values() for name in own)
    for name in (*plan.key, *parts, *plan.bands):
        if name and name not in plan.sums:
            _item(name, plan)


def _item(name: str, plan: Plan) -> Item:
    named = [x for x in plan.items if x.name == name]
    named += [x for x in plan.items if key(x.name) == key(name)]
    named += [x for x in plan.items if key(name) in map(key, filter(None, (x.text, *x.columns)))]
    if not named:
        items = quoted((item.name for item in plan.used_items), 20)
        raise TableError(f"There is no item {quoted([name])}. The items are {items}.")
    if not named[0].used:
        raise TableError(
            f"{quoted([name])} was left out: {named[0].remark.removesuffix('.')}. To read it all "
            "the same, name the items yourself."
        )
    return named[0]


def _refuse_conflicts(plan: Plan) -> None:
    if "" in plan.bands and len(plan.sums) > 1:
        raise TableError(
            "There are several sums, and each needs bands of its own. Give them by name, as in "
            'bands={"Total": [14, 20]}.'
        )
    if turned := [name for name in plan.key if name in plan.reversed_items]:
        raise TableError(
            f"{quoted(turned[:1])} has a right answer, so it cannot be worded in reverse. Take "
            "away one or the other."
        )
    if banded := [name for name in plan.key if plan.bands_for(name)]:
        raise TableError(
            f"{quoted(banded[:1])} has both a right answer and bands. Give bands by name, to the "
            "sums or items that they are for."
        )
