"""Limits on the length of a table's texts.

Charts and sheets repeat a label for every cell, so one long text can cost a server gigabytes. Every
table passes through here, however it was made. Text past a limit is shortened and never refused,
because the counts beside it are still good.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

from measures.table.about import About
from measures.table.account import Account
from measures.table.design import Design
from measures.table.origin import Item, Origin

MAX_NAME = 1_000
"""Characters in a label, in the name of a table, variable, group or item, and in ``About``."""
MAX_SENTENCE = 5_000
"""In a note, a step, a line of an account, and an item's question."""
MAX_PYTHON = 400_000
"""In the call that reads a file again, which may name every column of a questionnaire."""
MAX_LINES, MAX_TOGETHER = 200, 50_000
"""The number of a table's notes, or of an account's steps or lines, and their characters in all."""
SHORTENED_NOTE = (
    f"Some text was too long, and was shortened: a label or a name holds {MAX_NAME:,} characters, "
    f"and a note {MAX_SENTENCE:,}. No count was changed."
)


def within_limit(text: str, most: int = MAX_NAME) -> str:
    """A text that is cut ends in a digest of the whole, as in “Very lo… (3fa85c01)”.

    So labels that differ only in what was cut stay apart, and agree from one table to the next.
    """
    try:
        text.encode()
    except UnicodeEncodeError:  # Python allows half a character, which no file or page can hold
        text = text.encode(errors="backslashreplace").decode()
    if len(text) <= most:
        return text
    ending = f"… ({hashlib.sha256(text.encode()).hexdigest()[:8]})"
    return text[: most - len(ending)] + ending


class Shortener:
    """Brings each text of one table within its limit, and remembers whether any was past it."""

    def __init__(self) -> None:
        self.has_cut = False

    def text(self, given: object, most: int = MAX_NAME) -> str:
        text = str(given)
        self.has_cut |= len(text) > most
        return within_limit(text, most)

    def lines(self, given: Sequence[object]) -> tuple[str, ...]:
        """Of too many, the latest are kept: they say what was last done to the table."""
        kept: list[str] = []
        room = MAX_TOGETHER
        for line in reversed(given[-MAX_LINES:]):
            text = self.text(line, MAX_SENTENCE)
            room -= len(text)
            if room < 0:
                break
            kept.append(text)
        self.has_cut |= len(kept) < len(given)
        return tuple(reversed(kept))

    def notes(self, given: Sequence[object]) -> tuple[str, ...]:
        """Call it last: it adds the note that says so, if anything has been shortened."""
        others = self.lines([note for note in dict.fromkeys(given) if note != SHORTENED_NOTE])
        if self.has_cut or SHORTENED_NOTE in given:
            return (SHORTENED_NOTE, *others)
        return others

    def about(self, about: About) -> About:
        words = {name: self.text(getattr(about, name)) for name in ("subjects", "down", "up")}
        return replace(about, **words) if any(words.values()) else about

    def design(self, design: Design) -> Design:
        group, ends = self.text(design.group), design.ends and self.design(design.ends)
        if group == design.group and ends is design.ends:
            return design  # the same object, which keeps what it has worked out
        return replace(design, group=group, ends=ends)

    def account(self, account: Account) -> Account:
        texts = self.lines([entry.text for entry in account.entries])
        latest = account.entries[len(account.entries) - len(texts) :]
        return Account(
            tuple(entry._replace(text=text) for entry, text in zip(latest, texts, strict=True)),
            self.lines(account.steps),
            self.text(account.python, MAX_PYTHON),
            self.text(account.group),
        )

    def origin(self, origin: Origin) -> Origin:
        # Nobody reads these, and shortening keeps them apart, so it needs no note.
        return Origin(within_limit(str(origin.study)), within_limit(str(origin.part)))

    def item(self, item: Item) -> Item:
        return replace(
            item,
            questionnaire=within_limit(str(item.questionnaire)),
            name=self.text(item.name),
            group=self.text(item.group),
            text=self.text(item.text, MAX_SENTENCE),
            reversed=bool(item.reversed),
            key=self.text(item.key),
            parts=tuple(map(self.text, item.parts)),
        )
