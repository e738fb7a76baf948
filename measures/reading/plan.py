"""The plan of a reading: everything that turns files into tables, and where each decision is from.

``keywords.py`` parses the public options into a plan, ``bind`` ties it to the files' own names, and
``guess/`` fills in what is still open. A plan that ``is_complete`` can be counted as it stands.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, TypeAlias

from measures.errors import TableError
from measures.reading.formats.columns import Form, Records, no_column
from measures.reading.formats.parts import Format
from measures.reading.labels.spelling import quoted
from measures.reading.questions import error_in, which_two
from measures.table.bands import Bands

Layout: TypeAlias = Literal["counts", "records", "frequencies", "occasions"]
Shape: TypeAlias = Literal["counts", "wide", "long", "matched"]
Origin: TypeAlias = Literal["stated", "declared", "guessed"]
"""A decision is stated by the user, declared by the file, or guessed by the reader."""
Names: TypeAlias = tuple[str, ...]

LAYOUTS = {
    "counts": "A table of counts",
    "records": "One row a subject",
    "frequencies": "One row a cell, with a count",
    "occasions": "One row a subject and occasion",
}
_SHAPES: dict[str | None, Shape] = {
    "counts": "counts",
    "records": "wide",
    "frequencies": "wide",
    "occasions": "long",
}
# The options that name a column. In a long file, the first two name occasions.
ROLES = (
    *("rows", "columns", "weight", "group", "subject", "occasion", "answer"),
    *("strata", "cluster", "item"),
)
ID_JOINER = " + "
"""Between the parts of an id that lies in several columns, and between those columns' names."""


class Item(NamedTuple):
    """One question, and where its answers are.

    ``columns`` has one name for each occasion or file. In a long file it has the item's one column
    or, if a column says which item a row is about, its value there. ``remark`` is a clause on why
    the item is not ``used``, or on what to check if it is.
    """

    name: str
    columns: Names = ()
    text: str = ""
    remark: str = ""
    used: bool = True


@dataclass(frozen=True)
class Scale:
    """What the answers mean. Each field is the option of that name."""

    missing: Names | None = None
    same: Mapping[str, str] = field(default_factory=dict)
    keep: Names = ()
    order: Names | None = None
    ordered: bool | None = None


@dataclass(frozen=True)
class Plan:
    """How to read some files. A field that is named after an option holds that option, checked."""

    # The files
    sheet: tuple[str | int, ...] = ()
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: int | None = None
    hidden: bool | None = None
    filename: str | None = None
    titles: Names = ()
    """Of the files or sheets, once they are open."""

    # The shape, and the rows that are kept
    layout: str | None = None
    where: Mapping[str, Names] = field(default_factory=dict)
    previews: bool | None = None
    totals: bool | None = None
    ignore: Names = ()
    as_counts: bool | None = None

    # The subjects and their occasions
    subject: tuple[Names, ...] = ()
    """The columns of the id: one list for all the files, or one for each."""
    same_subject: Mapping[str, str] = field(default_factory=dict)
    repeated: str | None = None
    occasion: str | None = None
    occasions: Names = ()
    """Those that the files have, among which ``rows`` and ``columns`` or ``waves`` choose."""
    rows: str | None = None
    columns: str | None = None
    waves: Names = ()
    swap: bool | None = None

    # The questions and their scales
    answer: Names = ()
    item: str | None = None
    items: tuple[Item, ...] = ()
    """A single question is the only item, and has no name."""
    questionnaire: Literal["all", "listed", "mapped"] | None = None
    """The form in which the option ``items`` was given."""
    reversed_items: Names = ()
    scale: Scale = field(default_factory=Scale)
    scales: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    name: str | None = None

    # Scores
    bands: Mapping[str, Bands] = field(default_factory=dict)
    """By the name of an item or a sum, or under no name if they were given alone."""
    key: Mapping[str, str] = field(default_factory=dict)
    blanks: str | None = None
    sums: Mapping[str, Names] = field(default_factory=dict)
    """A sum that lists no items is of them all."""

    # The design
    group: str | None = None
    weight: str | Literal[False] | None = None
    weight_kind: str | None = None
    strata: str | None = None
    cluster: str | None = None
    design_effect: float | None = None
    n: float | None = None

    origins: Mapping[str, Origin] = field(default_factory=dict)
    """By the name of each option that is decided."""
    doubts: Names = ()
    """Clauses on what speaks against the guesses."""

    @property
    def shape(self) -> Shape | None:
        """Tell how the answers lie, if that is settled."""
        if len(self.titles) > 1:
            return "matched"
        if self.layout is None and (self.occasion or self.answer):
            return "long"
        return _SHAPES.get(self.layout)

    @property
    def is_complete(self) -> bool:
        """Tell whether it can be counted with nothing more to guess."""
        if self.questionnaire and not (self.items and all(x.columns for x in self.items)):
            return False
        has_columns = bool(self.questionnaire and not self.item)
        if self.shape == "wide":
            counted = self.layout == "records" or bool(self.weight)
            has_ids = bool(self.subject or not self.repeated)
            return counted and has_ids and (has_columns or len(self.sides) > 1)
        if self.shape == "counts":
            return True
        has_occasions = self.shape == "matched" or bool(self.occasion)
        return bool(self.shape and self.subject and has_occasions and (has_columns or self.answer))

    @property
    def is_guessed(self) -> bool:
        """Tell whether the reader chose the layout or any column."""
        return any(self.origins.get(name) == "guessed" for name in ("layout", *ROLES))

    @property
    def sides(self) -> Names:
        """Give the columns or occasions that are compared, as far as they are chosen."""
        return self.waves or tuple(name for name in (self.rows, self.columns) if name)

    @property
    def id_columns(self) -> Names:
        """Give the columns that name the subject, in the first file."""
        return self.subject[0] if self.subject else ()

    @property
    def sampling(self) -> list[str]:
        """List the columns that say where a subject belongs."""
        return [name for name in (self.group, self.strata, self.cluster) if name]

    @property
    def design_columns(self) -> list[str]:
        """List those and the weight, each once."""
        return [*dict.fromkeys(name for name in (self.weight, *self.sampling) if name)]

    @property
    def roles(self) -> dict[str, str]:
        """Give each of ``ROLES`` that is chosen, with its column in the first file."""
        chosen = {role: getattr(self, role) for role in ROLES}
        chosen |= {"subject": ID_JOINER.join(self.id_columns), "answer": "".join(self.answer[:1])}
        return {role: name for role, name in chosen.items() if name}

    @property
    def columns_in_use(self) -> list[str]:
        """List the names that have a role in any file. Some may be occasions, and not columns."""
        ids = (name for names in self.subject for name in names)
        return [*self.roles.values(), *self.waves, *self.answer, *ids, *self.where]

    @property
    def used_items(self) -> list[Item]:
        return [item for item in self.items if item.used]

    @property
    def compared(self) -> list[int]:
        """List the positions of the files that are compared, from first to last."""
        return [self.titles.index(title) for title in self.sides or self.titles]

    def answer_columns(self, item: Item) -> Names:
        """Give the columns that hold an item's answers."""
        if not self.item:
            return item.columns
        return self.sides if self.shape == "wide" else self.answer

    def bands_for(self, name: str) -> Bands | None:
        """Give an item's or a sum's bands. Unnamed ones are for the sum, or else for every item."""
        takes_unnamed = name in self.sums or not self.sums
        return self.bands.get(name) or (self.bands.get("") if takes_unnamed else None)

    def allows(self, layout: str) -> bool:
        """Tell whether the data may be in this layout, given what is decided."""
        if self.layout:
            return self.layout == layout
        if self.occasion or self.answer:
            return layout == "occasions"
        if self.subject or self.repeated:
            return layout in ("occasions", "records")
        if self.roles or self.waves or self.where or self.questionnaire:
            return layout != "counts"
        return True

    def format(self, sheet: str | int | None) -> Format:
        """Return what is needed to open one file or sheet."""
        counts = self.layout == "counts" if self.layout or not self.allows("counts") else None
        how = (self.encoding, self.delimiter, self.decimal, self.header, self.hidden)
        return Format(sheet, *how, counts)

    def decided(self, origin: Origin, **decisions: Any) -> "Plan":
        """Return the plan with those of these decisions that it has not made yet."""
        new = {name: value for name, value in decisions.items() if name not in self.origins}
        return replace(self, **new, origins={**self.origins, **dict.fromkeys(new, origin)})

    def leaving_out(self, reasons: Mapping[str, str]) -> "Plan":
        """Return the plan without using some items. ``reasons`` are by the items' names."""
        items = tuple(
            x._replace(used=False, remark=reasons[x.name]) if x.used and x.name in reasons else x
            for x in self.items
        )
        return replace(self, items=items)


def bind(plan: Plan, forms: Sequence[Form]) -> Plan:
    """Spell a plan's columns as the files do, and add what the files declare.

    Once it is complete, each of its items has its columns. A name that is not there is an error.
    """
    plan = replace(plan, titles=tuple(form.title for form in forms))
    if weight := next((form.records.weight for form in forms if form.records.weight), None):
        plan = plan.decided("declared", weight=weight)
        if (plan.weight, plan.origins["weight"]) == (weight, "guessed"):
            plan = replace(plan, origins={**plan.origins, "weight": "declared"})
    plan = _bind_several(plan, forms) if len(forms) > 1 else _bind_one(plan, forms[0].records)
    _refuse_two_roles(plan)
    if not plan.is_complete:
        return plan
    if plan.questionnaire:
        items = (_bind_item(x, plan, forms) if x.used else x for x in plan.items)
        return replace(plan, items=tuple(items))
    if plan.shape == "matched":
        return replace(plan, items=(Item("", tuple(plan.answer[k] for k in plan.compared)),))
    return replace(plan, items=(Item("", plan.sides if plan.shape == "wide" else plan.answer),))


def left_over(plan: Plan, forms: Sequence[Form]) -> list[str]:
    """List the columns that are part of no item and have no role. One file's own say which."""
    if plan.item or not plan.items:
        return [] if plan.item else [*dict.fromkeys(x for _, own in forms for x in own.names)]
    unused = []
    for k, place in enumerate(plan.compared if len(forms) > 1 else [0]):
        title, records = forms[place]
        own = (item.columns[k::2] if len(forms) > 1 else item.columns for item in plan.items)
        taken = {*map(records.find, plan.columns_in_use), *(x for names in own for x in names)}
        unused += [(name, title) for name in records.names if name not in taken]
    times = Counter(name for name, _ in unused)
    everywhere = min(len(forms), 2)
    return [*dict.fromkeys(x if times[x] == everywhere else f"{x} ({own})" for x, own in unused)]


def _bind_one(plan: Plan, records: Records) -> Plan:
    if len(plan.answer) > 1 or len(plan.subject) > 1:
        raise TableError(
            "A name for each file was given, but there is only one. Give a list of files or "
            "sheets, or choose the two columns as rows and columns."
        )
    # The sides may also be occasions or, in a questionnaire, the marks in its columns' names.
    marks = plan.questionnaire and not plan.item
    must_exist = not (plan.allows("occasions") or marks)

    def side(name: str) -> str:
        return records.require(name) if must_exist else records.find(name) or name

    spelt: dict[str, Any] = {
        role: side(name) if role in ("rows", "columns") else records.require(name)
        for role, name in plan.roles.items()
        if role not in ("subject", "answer")
    }
    return replace(
        plan.decided("declared", layout="occasions") if plan.shape == "long" else plan,
        waves=tuple(map(side, plan.waves)),
        subject=tuple(tuple(map(records.require, names)) for names in plan.subject),
        answer=tuple(map(records.require, plan.answer)),
        **spelt,
    )


def _bind_several(plan: Plan, forms: Sequence[Form]) -> Plan:
    if plan.occasion or plan.layout not in (None, "occasions", "records"):
        raise TableError(
            "Files or sheets that are matched must each have one row a subject, at one occasion. "
            "Leave out the layout and the occasion, or read one file at a time."
        )
    if plan.item:
        raise TableError(
            "Files that are matched must have a column for each item. Leave out “item”, or put "
            "the occasions’ rows into one file."
        )
    for name in (*plan.design_columns, *plan.where):
        if not any(form.records.find(name) for form in forms):
            raise no_column(name, [*dict.fromkeys(x for form in forms for x in form.records.names)])
    plan, ids = _with_occasions_as_sides(plan), plan.subject
    # A list is one id in several columns if every file has them all, and else a name for each file.
    everywhere = all(form.records.find(name) for form in forms for name in plan.id_columns)
    if len(ids) == 1 and len(ids[0]) == len(forms) and not everywhere:
        ids = tuple((name,) for name in ids[0])
    answers = _for_each_form(tuple((name,) for name in plan.answer), forms, "answer")
    return replace(
        plan.decided("declared", layout="occasions"),
        subject=_for_each_form(ids, forms, "subject"),
        answer=tuple(name for (name,) in answers),
    )


def _with_occasions_as_sides(plan: Plan) -> Plan:
    """Return the plan with sides that are files. Given sides may instead name each one's answer."""
    sides, titles = plan.sides, plan.titles
    if not sides and plan.questionnaire and len(titles) > 2:
        raise which_two("The files or sheets are", titles)
    if not sides or (len(set(sides)) > 1 and set(sides) <= set(titles)):
        return plan
    if len(sides) == len(titles) and not (plan.answer or plan.questionnaire):
        return replace(plan.decided("stated", answer=sides), rows=None, columns=None, waves=())
    raise TableError(
        f"The occasions are the files or sheets, {quoted(titles, 20)}. Name two or more of "
        "those, and give the column as the answer."
    )


def _for_each_form(given: Sequence[Names], forms: Sequence[Form], option: str) -> tuple[Names, ...]:
    """Spell some columns as each file does. ``given`` has one list for all, or one for each."""
    if len(given) not in (0, 1, len(forms)):
        raise TableError(
            f"There are {len(forms)} files or sheets, and {len(given)} names for the {option}. "
            "Give one name for all, or one for each."
        )
    spelt = []
    for form, names in zip(forms, list(given) * len(forms), strict=False):
        try:
            spelt.append(tuple(map(form.records.require, names)))
        except TableError as error:
            raise error_in(form.title, error) from None
    return tuple(spelt)


def _bind_item(item: Item, plan: Plan, forms: Sequence[Form]) -> Item:
    given, records = item.columns, forms[0].records
    if plan.item:
        fits, needed = len(given) == 1, f"one of the values of {quoted([plan.item])}"
    elif plan.shape == "matched":
        fits, needed = len(given) <= 2, "one column that both files have, or a column in each"
    elif plan.shape == "long":
        fits, needed = len(set(given)) == 1, "one column, since each occasion has a row of its own"
    elif len(given) == 2:
        fits, needed = len(set(map(records.require, given))) == 2, "two different columns"
    else:
        fits, needed = False, "two columns, the first answer and the second"
    if not fits:
        raise TableError(f"The item {quoted([item.name])} needs {needed}.")
    if plan.item:
        return item
    if plan.shape == "matched":
        each = _for_each_form([(x,) for x in given], [forms[k] for k in plan.compared], "item")
        return item._replace(columns=tuple(name for (name,) in each))
    return item._replace(columns=tuple(dict.fromkeys(map(records.require, given))))


def _refuse_two_roles(plan: Plan) -> None:
    """Refuse a column with two roles. But groups may be strata, and part of an id may be either."""
    roles = plan.roles
    names = [x for role, x in roles.items() if (role, x) != ("strata", plan.group)]
    others = [x for role, x in roles.items() if role not in ("group", "strata", "cluster")]
    in_an_id = len(plan.id_columns) > 1 and not set(others).isdisjoint(plan.id_columns)
    if len(set(names)) < len(names) or in_an_id:
        raise TableError("One column is chosen twice. Choose a different column for each purpose.")
