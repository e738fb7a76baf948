"""The order of the categories, and whether it is known or only a guess."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from measures.errors import TableError
from measures.reading.labels.scales import scale_ranks
from measures.reading.labels.spelling import key, loose_key, quoted
from measures.reading.labels.words import says_no_answer
from measures.table import Table

_CONFIRM = "so the table is nominal until you confirm an order."
_OFF_SCALE = re.compile(r"others?|no opinion|not sure|unsure")
_MISSING_CODE = re.compile(r"-[789]|-?(?:9{1,3}[789]|8{2,4}|7{2,4})")

Place = tuple[float, ...]
"""Where a label lies: its number, then whatever settles a tie. Places sort as tuples do."""

_NUMBER = re.compile(
    r"(?P<sign>(?<![\w%)])(?<![\w%)] )-)?"
    r"(?P<digits>[1-9]\d{0,2}(?:[,. ]\d{3})+(?!\d)|\d+(?:[.,]\d+)?|\.\d+)(?P<kilo>k\b)?"
)
_BELOW = re.compile(r"<|≤|\b(?:under|below|less|fewer|younger|up to|unter)\b|^bis\b|未満|以下")
_ABOVE = re.compile(r">|≥|\+|\b(?:over|above|more|older|greater|plus|über|ab)\b|以上")
_JOINERS = re.compile(r"\b(?:to|and|or|than|bis|from|at least)\b")
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]
_NUMERAL = re.compile(rf"\b({'|'.join(_ROMAN)})([abc]?)$")
_CODE = re.compile(r"^[(\[]?(\d{1,3})(?:[.):=_\] -]+[^\W\d]|$)|\((\d{1,2})\)$")
_UNITS = re.compile(r"\b(?:hour|day|week|month|year)s?\b")


class Order(NamedTuple):
    labels: list[str]
    guessed: bool
    note: str | None = None


def natural_ranks(labels: Sequence[str]) -> dict[str, float] | None:
    """Each label's rank by its number or on a well-known scale, or None if they have no order."""
    if len(labels) < 2 or any(len(label) > 200 for label in labels):
        return None
    return number_ranks(labels) or scale_ranks(labels)


def in_natural_order(labels: Sequence[str]) -> list[str] | None:
    """The labels from low to high, if ``natural_ranks`` knows their order."""
    ranks = natural_ranks(labels)
    return sorted(labels, key=ranks.__getitem__) if ranks else None


def decide_order(labels: list[str], sequences: Sequence[Sequence[str]], evidence: str) -> Order:
    """The order of the categories, by the table of cases in docs/reading.md.

    ``sequences`` are the orders that the file shows. ``evidence`` says where they come from: its
    "layout", its "codes", or codes that it marks as "nominal".
    """
    aside = _off_scale(labels)
    if aside and len(labels) - len(aside) >= 2:
        rest = [[label for label in side if label not in aside] for side in (labels, *sequences)]
        full = [list(side) for side in sequences if len(side) == len(labels)]
        order = decide_order(rest[0], rest[1:], evidence).labels
        kept = full and [label for label in full[0] if label not in aside] == order
        note = (
            f"{quoted(aside)} may mean missing, or lie outside the scale, {_CONFIRM} "
            "Drop it if it is not a real category."
        )
        return Order(full[0] if kept else order + aside, True, note)
    shown = _merged(sequences, labels)
    source = "the table's layout" if evidence == "layout" else "the file's codes"
    if ranks := natural_ranks(labels):
        return _against_scale(ranks, shown, sequences, source)
    if shown is None:
        first = list(
            dict.fromkeys([x for side in sequences for x in side] + sorted(labels, key=key))
        )
        return Order(first, True, f"The data do not settle the order of the categories, {_CONFIRM}")
    if evidence == "nominal":
        return Order(shown, True, f"The file marks both variables as nominal, {_CONFIRM}")
    if _is_alphabetical(shown):
        return Order(shown, True, f"The categories are in alphabetical order, {_CONFIRM}")
    return Order(shown, False, f"The order of the categories comes from {source}.")


def with_order(table: Table, ordered: bool) -> Table:
    """Mark a table ordered or nominal, and drop the note that asked for that decision."""
    return table.replace(ordered=ordered, notes=[n for n in table.notes if _CONFIRM not in n])


def given_order(labels: list[str], order: Sequence[str]) -> list[str]:
    """The user's order in the data's spelling. It may add categories that nobody was in."""
    spelling = {key(label): label for label in labels}
    listed = [x if x in labels else spelling.get(key(x), x) for x in order]
    if absent := [label for label in labels if label not in listed]:
        raise TableError(f"The order leaves out {quoted(absent)}. List every category once.")
    if len(set(listed)) < len(listed):
        raise TableError("The order names a category twice. List every category once.")
    return listed


def _against_scale(
    ranks: dict[str, float],
    shown: list[str] | None,
    sequences: Sequence[Sequence[str]],
    source: str,
) -> Order:
    """The order of labels that have ranks of their own. ``shown`` is the file's order, if any."""
    rising = sorted(ranks, key=ranks.__getitem__)
    if shown in (rising, rising[::-1]):
        return Order(shown or rising, False)
    if shown is None or _is_alphabetical(shown):
        falling = any(list(side) == rising[::-1] for side in sequences[:1])
        order = rising[::-1] if falling else rising
        basis = "their numbers" if number_ranks(rising) else "a well-known scale"
        return Order(order, False, f"The categories were ordered by {basis}: {quoted(order)}.")
    note = f"The order of {source} is not the usual one for these labels, {_CONFIRM}"
    return Order(shown, True, note)


def _merged(sequences: Sequence[Sequence[str]], labels: list[str]) -> list[str] | None:
    """The sequence that holds every label, if the others do not contradict it."""
    longest = max([[], *map(list, sequences)], key=len)
    agree = all([x for x in longest if x in side] == list(side) for side in sequences)
    return longest if agree and len(longest) == len(labels) else None


def _is_alphabetical(labels: list[str]) -> bool:
    """By any of the ways in which programs sort."""
    ways = (str, key, loose_key, lambda label: re.sub(r"\W", "", loose_key(label)))
    return any(labels == sorted(labels, key=way) for way in ways)


def _off_scale(labels: list[str]) -> list[str]:
    """Don't know, and codes such as 99 that stand far from the others."""
    aside = [x for x in labels if says_no_answer(x) or _OFF_SCALE.fullmatch(loose_key(x))]
    codes = [label for label in labels if _MISSING_CODE.fullmatch(label)]
    small = all(re.fullmatch(r"[012]?\d", x) for x in labels if x not in codes + aside)
    return aside + codes if small else aside


def number_ranks(labels: Sequence[str]) -> dict[str, float] | None:
    """Rank labels by their numbers, if all have one in one unit: 2, 9; <18, 65+; Stage II."""
    texts = [key(label) for label in labels]
    places = _plain(texts) or _coded(texts) or _measured(texts)
    if places is None or len(set(places)) < len(places):
        return None
    ordered = sorted(places)
    return {label: ordered.index(place) for label, place in zip(labels, places, strict=True)}


def unused_steps(labels: Sequence[str]) -> list[str]:
    """The labels that would close the gaps in a scale such as 1, 2, 4 or Grade 1, Grade 3."""
    parts = [re.fullmatch(r"(\D*?)((?<!\w)-?(?:0|[1-9]\d{0,3}))(\D*)", label) for label in labels]
    forms = {(part[1], part[3]) if part else None for part in parts}
    # All must have the same words before and after their number.
    if len(labels) < 3 or len(forms) > 1 or not (form := forms.pop()):
        return []
    used = sorted(int(part[2]) for part in parts if part)
    short = used[-1] - used[0] <= 10  # a longer scale may go in fives or tens
    step = 1 if short else math.gcd(*(x - used[0] for x in used))
    gaps = [x for x in range(used[0], used[-1], step) if x not in used]
    steps = [f"{form[0]}{x}{form[1]}" for x in gaps if short or len(gaps) < len(used)]
    return steps if number_ranks([*labels, *steps]) else []


def _plain(texts: list[str]) -> list[Place] | None:
    """For bare numbers. There are none if a point may group thousands, as in 1.500."""
    if all(re.fullmatch(r"[-+]?\d*\.?\d+", text) for text in texts):
        grouped = any(re.fullmatch(r"[1-9]\d*\.\d00", text) for text in texts)
        return None if grouped else [(float(text),) for text in texts]
    return None


def _coded(texts: list[str]) -> list[Place] | None:
    """For labels with a code, such as “1 = poor” or “good (3)”, if the codes lie close together."""
    codes = [_CODE.search(text) for text in texts]
    if not all(codes) or any(_UNITS.search(x) or len(_NUMBER.findall(x)) > 1 for x in texts):
        return None
    numbers = [float(code[1] or code[2]) for code in codes if code]
    return [(x,) for x in numbers] if max(numbers) - min(numbers) <= len(numbers) + 1 else None


def _measured(texts: list[str]) -> list[Place] | None:
    """For amounts and ranges in one unit, such as “under 5 km”, “5–9 km” and “Stage IIa”."""
    places: list[Place] = []
    units = set()
    for text in map(_in_digits, texts):
        numbers = list(_NUMBER.finditer(text))
        if text in ("none", "never"):
            places.append((0, -2))  # before anything else at 0
        elif not numbers:
            return None
        else:  # at one number: <5, then 5, then 5–9, then 5+; and IIa before IIb
            substage = re.findall(r"(?<=\d)[abc]$", text)
            side = 0.5 if len(numbers) > 1 else _open_side(text)
            places.append((_value(numbers[0]), side, *map(ord, substage)))
            units.add(_unit(text))
    return places if len(units) == 1 else None


def _open_side(text: str) -> int:
    """1 for “over 5”, −1 for “under 5”, and 0 for a label that says neither, or both."""
    if _ABOVE.search(text):
        return 0 if _BELOW.search(text) else 1
    return -1 if _BELOW.search(text) else 0


def _in_digits(text: str) -> str:
    """With a Roman numeral at the end, or the “inf” of an interval, written in digits."""
    if re.fullmatch(r"[(\[].*,.*[)\]]", text):  # an interval, as R and pandas write it
        return text.replace(",", ";").replace("-inf", "-" + "9" * 15).replace("inf", "")
    return _NUMERAL.sub(lambda x: f"{_ROMAN.index(x[1]) + 1}{x[2]}", text)


def _unit(text: str) -> frozenset[str]:
    """The words that are left without the numbers and the words that make a range."""
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th|[abc]$)\b", "", text)
    for pattern in (_NUMBER, _BELOW, _ABOVE, _JOINERS):
        text = pattern.sub(" ", text)
    return frozenset(word.removesuffix("s") for word in re.findall(r"[^\W\d]+", text))


def _value(match: re.Match[str]) -> float:
    digits = match["digits"]
    grouped = re.fullmatch(r"[1-9]\d{0,2}(?:[,. ]\d{3})+", digits)
    number = float(re.sub("[,. ]", "", digits) if grouped else digits.replace(",", "."))
    return number * (-1 if match["sign"] else 1) * (1000 if match["kilo"] else 1)
