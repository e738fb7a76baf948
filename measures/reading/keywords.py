"""The reader's keyword options, declared once for an editor, for mypy and for ``help``."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypedDict, TypeVar

from measures.reading.options import DecimalMark, Layout, Repeated, WeightKind

Reader = TypeVar("Reader", bound=Callable[..., Any])
_PLACEHOLDER = "**options\n    See ``ReadOptions``."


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
        Which counts, if a subject gave different answers on one occasion. By default that is
        refused.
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
        The labels that mean no answer, in place of the usual ones. A blank always does.
    same : mapping, optional
        From a label to the one that it means, to rename or merge categories.
    keep : list, optional
        Labels that are categories although they are unused, on one side only, or like codes.
    ignore : list, optional
        The rows and columns of a table of counts to leave out.
    hidden : bool, optional
        False leaves out a sheet's hidden rows.
    swap : bool, optional
        True swaps the two variables.
    """

    layout: Layout | None
    sheet: str | int | Sequence[str | int] | None
    where: Mapping[str, object] | None
    previews: bool | None
    rows: str | int | None
    columns: str | int | None
    weight: str | int | Literal[False] | None
    group: str | int | None
    subject: str | int | Sequence[str | Sequence[str]] | None
    occasion: str | int | None
    answer: str | int | Sequence[str] | None
    repeated: Repeated | None
    same_subject: Mapping[Any, object] | None
    waves: Iterable[object] | None
    items: Literal["all"] | Sequence[str] | Mapping[str, str | Sequence[str]] | None
    item: str | int | None
    reversed_items: Iterable[str] | None
    scales: Mapping[str, Mapping[str, Any]] | None
    weight_kind: WeightKind | None
    strata: str | int | None
    cluster: str | int | None
    design_effect: float | None
    encoding: str | None
    delimiter: str | None
    decimal: DecimalMark | None
    header: bool | int | None
    order: Iterable[object] | None
    ordered: bool | None
    n: float | None
    name: str | None
    filename: str | None
    as_counts: bool | None
    totals: bool | None
    missing: Iterable[object] | None
    same: Mapping[Any, object] | None
    keep: Iterable[object] | None
    ignore: Iterable[object] | None
    hidden: bool | None
    swap: bool | None


def showing_options(reader: Reader) -> Reader:
    """Spell out ``**options`` in the signature and the docstring that ``help`` shows.

    Editors and mypy read ``Unpack[ReadOptions]``, but ``help`` and notebooks do not. The function
    itself still takes any keyword, so that an unknown one gets a TableError that lists the rest.
    """
    signature = inspect.signature(reader)
    keywords = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind)
        for name, kind in ReadOptions.__annotations__.items()
    ]
    # Written out, the type of a source fills five lines. The docstring says it in one.
    source = inspect.Parameter("source", inspect.Parameter.POSITIONAL_OR_KEYWORD)
    reader.__signature__ = signature.replace(parameters=[source, *keywords])  # type: ignore[attr-defined]
    if reader.__doc__ and ReadOptions.__doc__:  # python -OO strips them
        _, entries = inspect.cleandoc(ReadOptions.__doc__).split("----------\n")
        reader.__doc__ = inspect.cleandoc(reader.__doc__).replace(_PLACEHOLDER, entries)
    return reader
