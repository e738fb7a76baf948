"""Where everyone went between a questionnaire's file and its tables, for all items at once."""

from collections.abc import Iterable, Mapping, Sequence

from measures.presentation.blocks import Sheet, sheet
from measures.presentation.results.questionnaire import Questionnaire
from measures.presentation.sections.account import TITLE
from measures.presentation.wording import (
    count,
)
from measures.table import Table
from measures.table.account import SUBTOTALS, Account


def account_sheet_of_items(whole: Questionnaire) -> Sheet | None:
    """Give each line as one number, or as its least and its most over the questions."""
    caption = "Each question uses everyone who answered it both times, so some numbers are ranges."
    return _account_sheet(whole, whole.questions.values(), TITLE, caption)


def account_sheets(whole: Questionnaire) -> list[Sheet]:
    """Account for the questions, and apart from them for the sums, which leave out more."""
    caption = "A range runs over the sums." if len(whole.sums) > 1 else ""
    of_sums = _account_sheet(whole, whole.sums.values(), "Who is in the sums", caption)
    return [one for one in (account_sheet_of_items(whole), of_sums) if one]


def _account_sheet(
    whole: Questionnaire, items: Iterable[Mapping[str, Table]], title: str, caption: str
) -> Sheet | None:
    by_item = [
        {group: table.account for group, table in own.items() if table.account} for own in items
    ]
    # Any one group's account also has the totals over all the groups.
    overall = [next(iter(own.values())) for own in by_item if own]
    if not overall:
        return None
    totals = [{entry.text: entry.total for entry in account.entries} for account in overall]
    columns = {"All groups" if any(whole.groups) else "Number": totals}
    for group in filter(None, whole.groups):
        accounts = (own[group] for own in by_item if group in own)
        columns[group] = [{entry.text: entry.own for entry in x.entries} for x in accounts]
    rows = (
        (shown, *(_range_over(items, text) for items in columns.values()))
        for text, shown in _lines(overall).items()
    )
    return sheet(title, [(title, None), *((name, None) for name in columns)], rows, caption)


def _lines(accounts: Sequence[Account]) -> dict[str, str]:
    """Every line that some item has, with the text to show.

    A line that only some items have goes after the one that it follows in their accounts.
    """
    order: list[str] = []
    shown = {}
    for account in accounts:
        place = 0
        for entry in account.entries:
            if entry.text not in shown:
                order.insert(place, entry.text)
                shown[entry.text] = entry.text if entry.kind in SUBTOTALS else f"− {entry.text}"
            place = order.index(entry.text) + 1
    return {text: shown[text] for text in order}


def _range_over(items: Sequence[Mapping[str, float]], line: str) -> str:
    numbers = [item.get(line, 0) for item in items]
    low, high = min(numbers, default=0), max(numbers, default=0)
    return count(low) if low == high else f"{count(low)} to {count(high)}"
