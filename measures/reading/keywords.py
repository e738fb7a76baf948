"""The reader's keyword options, each declared once with its check, to and from a ``Plan``."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields, replace
from numbers import Integral, Real
from typing import (
    Annotated,
    Any,
    Literal,
    NoReturn,
    TypeAlias,
    TypedDict,
    TypeVar,
    get_type_hints,
)

import numpy as np
import pandas as pd

from measures.errors import TableError
from measures.reading.limits import MAX_WAVES
from measures.reading.plan import LAYOUTS, Item, Layout, Names, Origin, Plan, Scale
from measures.table.bands import Bands, BandsLike
from measures.table.checks import checked_n

Reader = TypeVar("Reader", bound=Callable[..., Any])
Check: TypeAlias = Callable[[str, Any], Any]
"""From an option's name and value to the value as a plan holds it."""
DecimalMark: TypeAlias = Literal[".", ","]

SCALE_OPTIONS = tuple(field.name for field in fields(Scale))
"""Those that say what the answers mean. Each scale of a questionnaire may have its own."""
_PLACEHOLDER = "**options\n    See ``ReadOptions``."
_MOST_HEADINGS = 9


def _refuse(name: str, wanted: str) -> NoReturn:
    raise TableError(f"The option “{name}” must be {wanted}.")


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _as_list(value: Any) -> list[Any]:
    return list(value) if _is_list(value) else [value]


def _is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _text(name: str, value: object) -> str:
    if not isinstance(value, str):
        _refuse(name, "text")
    return str(value)


def _text_that(holds: Callable[[str], bool], wanted: str) -> Check:
    def check(name: str, value: object) -> str:
        text = _text(name, value)
        if not holds(text):
            _refuse(name, wanted)
        return text

    return check


def _one_of(choices: Iterable[str], wanted: str) -> Check:
    return _text_that(lambda text: text in choices, wanted)


def _column(name: str, value: object) -> str:
    return str(value) if _is_whole(value) else _text(name, value)


def _one_or_more(check: Check) -> Check:
    def check_each(name: str, value: object) -> tuple[Any, ...]:
        if not (values := _as_list(value)):
            _refuse(name, "a name, or a list of at least one")
        return tuple(check(name, each) for each in values)

    return check_each


def _sheet(name: str, value: Any) -> str | int:
    return int(value) if _is_whole(value) else _text(name, value)


def _subject(name: str, value: object) -> tuple[Names, ...]:
    given = _as_list(value)
    lists = given if any(map(_is_list, given)) else [given]
    ids = tuple(_one_or_more(_column)(name, names) for names in lists)
    if len(set(map(len, ids))) > 1:
        _refuse(name, "the same number of columns in each file")
    return ids


def _weight(name: str, value: object) -> str | bool:
    return False if value is False or value is np.False_ else _column(name, value)


def _flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        _refuse(name, "True or False")
    return bool(value)


def _number(name: str, value: object) -> float:
    if not isinstance(value, Real) or isinstance(value, bool):
        _refuse(name, "a number")
    return float(value)


def _header(name: str, value: Any) -> int:
    if not isinstance(value, Integral | np.bool_) or not 0 <= int(value) <= _MOST_HEADINGS:
        _refuse(name, "True, False or the number of rows of names")
    rows = int(value)
    return rows if rows > 1 else bool(rows)


def _labels(name: str, value: Any) -> Names:
    if not isinstance(value, Iterable) or isinstance(value, str | bytes):
        _refuse(name, "a list of labels")
    return tuple(str(label) for label in value)


def _waves(name: str, value: object) -> Names:
    waves = _labels(name, value)
    if len(set(waves)) < len(waves) or not 2 <= len(waves) <= MAX_WAVES:
        _refuse(name, f"2 to {MAX_WAVES} different names")
    return waves


def _label(value: Any) -> str:
    """Write a value as text. None and NaN stand for a blank cell."""
    return "" if pd.isna(value) is True else str(value)


def _renaming(name: str, value: object) -> dict[str, str]:
    if not isinstance(value, Mapping):
        _refuse(name, "a mapping from labels to labels")
    return {_label(old): str(new) for old, new in value.items()}


def _where(name: str, value: object) -> dict[str, Names]:
    if not isinstance(value, Mapping):
        _refuse(name, "a mapping from a column's name to the value, or the values, to keep")
    conditions = {str(column): tuple(map(_label, _as_list(x))) for column, x in value.items()}
    for column, wanted in conditions.items():
        if not wanted:
            _refuse(name, f"given at least one value for the column “{column}”")
    return conditions


def _items(name: str, value: Any) -> tuple[str, tuple[Item, ...]]:
    """Return the form in which the items are given, and the items."""
    if isinstance(value, str) and value == "all":
        return "all", ()
    value = list(value) if _is_list(value) else value
    if isinstance(value, Mapping):
        form = "mapped"
        items = [Item(str(item), tuple(map(str, _as_list(own)))) for item, own in value.items()]
    elif _is_list(value) and all(isinstance(item, str) for item in value):
        form, items = "listed", [Item(str(item)) for item in value]
    else:
        _refuse(
            name,
            "“all”, a list of the items’ names, or a mapping from each name to its two columns. "
            "If a column says which item a row is about, give that as “item”",
        )
    names = [item.name.strip() for item in items]
    if not all(names) or len(set(names)) < len(names):
        _refuse(name, "given a name of its own for each item")
    return form, tuple(items)


def _scales(name: str, value: object) -> dict[str, dict[str, Any]]:
    checks = {"items": _labels, **{option: _CHECKS[option] for option in SCALE_OPTIONS}}
    if not isinstance(value, Mapping) or not all(
        isinstance(own, Mapping) and own.keys() <= checks.keys() for own in value.values()
    ):
        listed = ", ".join(sorted(checks))
        _refuse(name, f"a mapping from an item’s name to the choices for its scale: {listed}")
    return {
        str(item): {option: checks[option](option, x) for option, x in own.items() if x is not None}
        for item, own in value.items()
    }


def _bands(name: str, value: Any) -> dict[str, Bands]:
    """Return the bands by the name of what they are for, or under no name."""
    each = list(value.values()) if isinstance(value, Mapping) else []
    if each and all(_is_list(own) or isinstance(own, Mapping) for own in each):
        return {str(whose): Bands.of(own) for whose, own in value.items()}
    return {"": Bands.of(value)}


def _key(name: str, value: Any) -> dict[str, str]:
    value = value.to_dict() if isinstance(value, pd.Series) else value
    if not isinstance(value, Mapping) or not all(map(pd.api.types.is_scalar, value.values())):
        _refuse(name, "a mapping from each item’s name to its one right answer")
    answers = {str(item): _label(answer).strip() for item, answer in value.items()}
    if blank := [item for item, answer in answers.items() if not answer]:
        _refuse(name, f"given a right answer for “{blank[0]}”")
    return answers


def _sums(name: str, value: object) -> dict[str, Names]:
    wanted = "a mapping from each sum’s name to “all”, or to a list of its items"
    if not isinstance(value, Mapping):
        _refuse(name, wanted)
    sums: dict[str, Names] = {}
    for title, parts in value.items():
        is_all = isinstance(parts, str) and parts == "all"
        listed = tuple(map(str, parts)) if _is_list(parts) else ()
        if not (is_all or listed):
            _refuse(name, wanted)
        sums[str(title).strip()] = listed
    if "" in sums or len(sums) < len(value):
        _refuse(name, "given a name of its own for each sum")
    return sums


def _is_delimiter(text: str) -> bool:
    return len(text) == 1 and text.isascii() and text not in '"\r\n\0' and not text.isalnum()


def _is_encoding(name: str) -> bool:
    try:
        b"    ".decode(name, "ignore")
    except (LookupError, ValueError):
        return False
    return True


_Column: TypeAlias = Annotated[str | int | None, _column]
_Flag: TypeAlias = Annotated[bool | None, _flag]
_Labels: TypeAlias = Annotated[Iterable[object] | None, _labels]
_Renaming: TypeAlias = Annotated[Mapping[Any, object] | None, _renaming]
_Text: TypeAlias = Annotated[str | None, _text]


class ReadOptions(TypedDict, total=False):
    """The options of ``read_table``. One that is left out, or None, is the reader's to choose.

    Parameters
    ----------
    layout : {"counts", "records", "frequencies", "occasions"}, optional
        What a row is: a row of a table, a subject, a cell with its count, or a subject on one
        occasion.
    sheet : str, int or list, optional
        A sheet's name, or its position from 0. A list has one for each occasion.
    where : mapping, optional
        From a column to the value, or the values, of the rows to keep. 2 matches "2".
    previews : bool, optional
        True keeps the rows that Qualtrics marks as previews, tests or spam.
    rows, columns : str, optional
        The columns of the two variables or, with a row an occasion, the two occasions.
    weight : str or False, optional
        The column of weights or counts. False ignores one that the file declares.
    group : str, optional
        The column that makes one table a group.
    subject : str or list, optional
        The column of the id. A list gives an id in several columns, or its name in each file.
    occasion : str, optional
        The column that says which occasion a row is.
    answer : str or list, optional
        The column of the answer, where a row or a file is an occasion. A list has one a file.
    repeated : {"first", "last"}, optional
        Which counts, if a subject gave different answers on one occasion: by the file's timestamp
        or, without one, by the order of the rows. By default the reader asks.
    same_subject : mapping, optional
        From a mistyped id to the one that was meant.
    waves : list of str, optional
        Columns or occasions in order of time. Each step between two makes a table.
    items : "all", list or mapping, optional
        Read a questionnaire: every question that was asked twice, those of these names, or a
        mapping from each name to its columns.
    item : str, optional
        The column that says which question a row is about.
    reversed_items : list of str, optional
        The items that are worded in reverse. Their tables are turned round.
    scales : mapping, optional
        From an item to the choices for its scale: ``missing``, ``same``, ``keep``, ``order``,
        ``ordered``, and the ``items`` that share it.
    bands : list or mapping, optional
        The number that starts each band after the first, or those by the bands' names, with None
        for the first. In a questionnaire they are for its sum, or for every item if it has none;
        or give a mapping from the name of a sum or an item to its bands.
    key : mapping, optional
        From an item to its right answer. Its categories become Wrong and Right.
    blanks : {"missing", "wrong"}, optional
        How a blank counts in an item that has a key. By default it is left out.
    sums : mapping, optional
        From a name to "all", or to the items to add up. Each sum makes a table after the items'.
    weight_kind : {"counts", "sampling"}, optional
        Whether a weight is a number of subjects or a sampling weight.
    strata, cluster : str, optional
        The columns of a survey's design.
    design_effect : float, optional
        With ``n``, for a table of weighted counts.
    encoding : str, optional
        The text's encoding, such as "utf-8" or "cp1252".
    delimiter : str, optional
        The character between cells. A space means text that is lined up with spaces.
    decimal : {".", ","}, optional
        The decimal mark.
    header : bool or int, optional
        Whether the first row holds names, or the number of rows of headings.
    order : list, optional
        The labels in order. It may list categories that nobody is in.
    ordered : bool, optional
        Whether the categories have an order.
    n : float, optional
        The sample size behind proportions or percentages, for each group.
    name, filename : str, optional
        The table's name, or a file's name to take it from.
    as_counts : bool, optional
        True reads the cells as counts although they look like percentages.
    totals : bool, optional
        False keeps a last row and column that look like totals.
    missing : list, optional
        The labels that mean no answer, in place of the usual ones. An unnamed blank always does.
    same : mapping, optional
        From a label to the one that it means, to rename or merge categories. "" names the blanks.
    keep : list, optional
        Labels that are categories although they are unused, on one side only, or like codes.
    ignore : list, optional
        The rows and columns of a table of counts to leave out.
    hidden : bool, optional
        False leaves out a sheet's hidden rows.
    swap : bool, optional
        True swaps the two variables.
    """

    layout: Annotated[Layout | None, _one_of(LAYOUTS, "one of " + ", ".join(LAYOUTS))]
    sheet: Annotated[str | int | Sequence[str | int] | None, _one_or_more(_sheet)]
    where: Annotated[Mapping[str, object] | None, _where]
    previews: _Flag
    rows: _Column
    columns: _Column
    weight: Annotated[str | int | Literal[False] | None, _weight]
    group: _Column
    subject: Annotated[str | int | Sequence[str | Sequence[str]] | None, _subject]
    occasion: _Column
    answer: Annotated[str | int | Sequence[str] | None, _one_or_more(_column)]
    repeated: Annotated[
        Literal["first", "last"] | None, _one_of(("first", "last"), "“first” or “last”")
    ]
    same_subject: _Renaming
    waves: Annotated[Iterable[object] | None, _waves]
    items: Annotated[
        Literal["all"] | Sequence[str] | Mapping[str, str | Sequence[str]] | None, _items
    ]
    item: _Column
    reversed_items: Annotated[Iterable[str] | None, _labels]
    scales: Annotated[Mapping[str, Mapping[str, Any]] | None, _scales]
    bands: Annotated[BandsLike | Mapping[str, BandsLike] | None, _bands]
    key: Annotated[Mapping[str, object] | None, _key]
    blanks: Annotated[
        Literal["missing", "wrong"] | None, _one_of(("missing", "wrong"), "“missing” or “wrong”")
    ]
    sums: Annotated[Mapping[str, Literal["all"] | Iterable[str]] | None, _sums]
    weight_kind: Annotated[
        Literal["counts", "sampling"] | None,
        _one_of(("counts", "sampling"), "“counts” or “sampling”"),
    ]
    strata: _Column
    cluster: _Column
    design_effect: Annotated[float | None, _number]
    encoding: Annotated[
        str | None, _text_that(_is_encoding, "the name of an encoding, such as utf-8 or cp1252")
    ]
    delimiter: Annotated[
        str | None, _text_that(_is_delimiter, "one character, such as a comma or a tab")
    ]
    decimal: Annotated[DecimalMark | None, _one_of((".", ","), "a point or a comma")]
    header: Annotated[bool | int | None, _header]
    order: _Labels
    ordered: _Flag
    n: Annotated[float | None, lambda _, value: checked_n(value)]
    name: _Text
    filename: _Text
    as_counts: _Flag
    totals: _Flag
    missing: _Labels
    same: _Renaming
    keep: _Labels
    ignore: _Labels
    hidden: _Flag
    swap: _Flag


_CHECKS: dict[str, Check] = {
    name: kind.__metadata__[0] for name, kind in ReadOptions.__annotations__.items()
}
NAMES = tuple(_CHECKS)


def parse(options: Mapping[str, Any], plan: Plan | None = None, origin: Origin = "stated") -> Plan:
    """Make a plan of keyword options, or add them to one. A guess overrules no earlier decision."""
    plan = plan or Plan()
    values: dict[str, Any] = {}
    for name, value in options.items():
        if name not in NAMES:
            raise TableError(f"There is no option “{name}”. The options are {', '.join(NAMES)}.")
        if value is not None and (origin == "stated" or name not in plan.origins):
            values[name] = _CHECKS[name](name, value)
    values = _with_two_waves_as_sides(values)
    origins = {**plan.origins, **dict.fromkeys(values, origin)}
    scale = replace(plan.scale, **{x: values.pop(x) for x in SCALE_OPTIONS if x in values})
    if "items" in values:
        values["questionnaire"], values["items"] = values["items"]
    plan = replace(plan, **values, scale=scale, origins=origins)
    if plan.item and not plan.questionnaire:
        plan = replace(plan, questionnaire="all")
    if not plan.questionnaire and (plan.reversed_items or plan.scales):
        raise TableError('Reversed items and scales belong to a questionnaire. Give items="all".')
    if not plan.questionnaire and (plan.key or plan.sums or any(plan.bands)):
        raise TableError(
            'A key, sums and bands for named items belong to a questionnaire. Give items="all".'
        )
    if plan.blanks == "wrong" and not plan.key:
        raise TableError("Blanks can count as wrong only in a test. Give its key.")
    return plan


def _with_two_waves_as_sides(values: dict[str, Any]) -> dict[str, Any]:
    waves, sides = values.get("waves", ()), (values.get("rows"), values.get("columns"))
    if waves and any(sides) and sides != waves:
        raise TableError("Give either the waves, or the rows and the columns, but not both.")
    if len(waves) == 2:
        return {**values, "rows": waves[0], "columns": waves[1], "waves": ()}
    return values


def options_of(plan: Plan) -> dict[str, Any]:
    """Return the keyword options that state a plan, in Python's own types."""
    held = {name: getattr(plan.scale if name in SCALE_OPTIONS else plan, name) for name in NAMES}
    if plan.questionnaire == "mapped":
        held["items"] = {item.name: _one_or_all(item.columns) for item in plan.used_items}
    elif plan.questionnaire == "listed":
        held["items"] = [item.name for item in plan.used_items]
    else:
        held["items"] = plan.questionnaire
    ids = _one_or_all(plan.subject)
    held["subject"] = _one_or_all(ids) if len(set(plan.subject)) == 1 else ids
    held["answer"] = _one_or_all(plan.answer)
    held["sheet"] = plan.sheet[0] if len(plan.sheet) == 1 else plan.sheet
    held["where"] = {column: _one_or_all(wanted) for column, wanted in plan.where.items()}
    bands = {whose: own.as_option for whose, own in plan.bands.items()}
    held["bands"] = bands[""] if list(bands) == [""] else bands
    held["sums"] = {title: parts or "all" for title, parts in plan.sums.items()}
    # An empty list of missing labels, or of items, is a decision too.
    return {
        name: plain(value)
        for name, value in held.items()
        if value is not None and (value not in ((), {}) or name in ("missing", "items"))
    }


def _one_or_all(values: tuple[Any, ...]) -> Any:
    return values[0] if len(set(values)) == 1 else values


def plain(value: Any) -> Any:
    """Return a value with a list for each tuple in it, however it is nested."""
    if isinstance(value, Mapping):
        return {name: plain(inner) for name, inner in value.items()}
    return [plain(inner) for inner in value] if isinstance(value, list | tuple) else value


def showing_options(reader: Reader) -> Reader:
    """Spell out ``**options`` in the signature and the docstring that ``help`` shows.

    Editors and mypy read ``Unpack[ReadOptions]``, but ``help`` and notebooks do not. The function
    itself still takes any keyword, so that an unknown one gets a TableError that lists the rest.
    """
    signature = inspect.signature(reader)
    keywords = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind)
        for name, kind in get_type_hints(ReadOptions).items()
    ]
    # Written out, the type of a source fills five lines. The docstring says it in one.
    source = inspect.Parameter("source", inspect.Parameter.POSITIONAL_OR_KEYWORD)
    reader.__signature__ = signature.replace(parameters=[source, *keywords])  # type: ignore[attr-defined]
    if reader.__doc__ and ReadOptions.__doc__:  # python -OO strips them
        _, entries = inspect.cleandoc(ReadOptions.__doc__).split("----------\n")
        reader.__doc__ = inspect.cleandoc(reader.__doc__).replace(_PLACEHOLDER, entries)
    return reader
