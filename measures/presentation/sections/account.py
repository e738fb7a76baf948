"""Where everyone went between the file and the table."""

from collections.abc import Sequence

from measures.presentation.blocks import Aside, Blocks, Sheet, Text, sheet
from measures.presentation.wording import count, lower_first
from measures.table import Table
from measures.table.account import SUBTOTALS, Account

TITLE = "Where everyone went"


def account_sheet(accounts: Sequence[Account]) -> Sheet:
    """For tables that were read together: a column for everyone, and one for each group."""
    groups = list({account.group: account for account in accounts if account.group}.values())
    columns = [
        (TITLE, None),
        ("All groups" if groups else "Number", count),
        *((account.group, count) for account in groups),
    ]
    rows = (
        (
            entry.text if entry.kind in SUBTOTALS else f"− {entry.text}",
            entry.total,
            *(account.entries[k].own for account in groups),
        )
        for k, entry in enumerate(accounts[0].entries)
    )
    return sheet(TITLE, columns, rows)


def account_sentence(account: Account) -> str:
    """The account of one table's group, on one line."""
    told = (entry for entry in account.entries if entry.own or entry.kind in SUBTOTALS)
    lines = (f"{lower_first(entry.text)}, {count(entry.own)}" for entry in told)
    return f"{TITLE}: {'; '.join(lines)}."


def left_out_sentences(account: Account, *, own: bool = False) -> list[str]:
    """Say who was left out, of all the groups or only of its ``own``. Blank lines do not count."""
    gone = ((x.text, x.own if own else x.total) for x in account.left_out if x.kind != "not-data")
    lines = [f"{lower_first(text)}, {count(number)}" for text, number in gone if number]
    return [f"Left out of {account.source}: {'; '.join(lines)}."] if lines else []


def section(table: Table) -> Blocks:
    """The aside from file to table. A table that was typed, or read from counts, has none."""
    account = table.account
    if account is None:
        return
    steps = (Text(step, "note") for step in (*account.steps, *_changed_since(table, account)))
    yield Aside(f"From {account.source} to this table", (account_sheet([account]), *steps))


def _changed_since(table: Table, account: Account) -> list[str]:
    analysed = account.number("analysed")
    if table.n is None or not analysed or abs(table.n - analysed) < 0.5:  # less than one subject
        return []
    return [f"The table was changed after it was read, and now holds {count(table.n)}."]
