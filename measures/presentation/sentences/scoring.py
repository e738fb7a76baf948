"""The reader's notes on a key or a sum that belong beside the findings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from measures.presentation.blocks import Aside, Text, folded
from measures.presentation.results.questionnaire import Questionnaire, item_of
from measures.presentation.wording.items import some_named
from measures.table import Table

# A stored note is only its text, so these are known by how the reader begins them.
_AGAINST_A_SUM, _AGAINST_THE_KEY = "Check this sum:", "Check the key:"
_ON_BLANKS = ("A blank was", "Those who answered none of the test")
_ON_THE_KEY = "The right answer is"
_MOST_IN_VIEW = 2


def is_told(note: str) -> bool:
    """Tell whether the findings repeat this note, so that a report need not."""
    return note.startswith((_AGAINST_A_SUM, _AGAINST_THE_KEY, _ON_THE_KEY, *_ON_BLANKS))


def doubts_about(table: Table) -> list[str]:
    """List the notes that speak against one sum, or one question's key."""
    return [note for note in table.notes if note.startswith((_AGAINST_A_SUM, _AGAINST_THE_KEY))]


def about_keys(tables: Sequence[Table]) -> Iterator[Text]:
    """Say how blanks were counted, and which right answers nobody gave."""
    notes = dict.fromkeys(note for table in tables if item_of(table).key for note in table.notes)
    if doubts := _after(_AGAINST_THE_KEY, list(notes)):
        yield Text(f"{_AGAINST_THE_KEY} {'; '.join(x.rstrip('.') for x in doubts)}.", "caution")
    if blanks := [note for note in notes if note.startswith(_ON_BLANKS)]:
        yield Text(" ".join(blanks), "note")


def against_sums(whole: Questionnaire) -> Iterator[Text | Aside]:
    """Caution against the sums, each doubt once. Past the first few, they are folded away."""
    doubted: dict[str, dict[str, None]] = {}  # for each doubt, the names of its sums in order
    for name, by_group in whole.sums.items():
        notes = [note for table in by_group.values() for note in table.notes]
        for doubt in _after(_AGAINST_A_SUM, notes):
            doubted.setdefault(doubt, {})[name] = None
    texts = [Text(f"Check {some_named(own)}: {doubt}", "caution") for doubt, own in doubted.items()]
    if texts:
        texts[0] = replace(texts[0], text=f"{texts[0].text} To change a sum, read the file again.")
    yield from texts[:_MOST_IN_VIEW]
    if rest := texts[_MOST_IN_VIEW:]:
        yield from folded(f"{len(rest)} more to check in the sums", rest)


def _after(opening: str, notes: Sequence[str]) -> list[str]:
    return [note.removeprefix(opening).strip() for note in notes if note.startswith(opening)]
