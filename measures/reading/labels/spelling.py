"""When two spellings are one category, and how labels appear in messages."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

BLANK = "(blank)"
"""How an empty cell is shown."""
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u202a\u202c\u2060\ufeff\xad"))
_FOLDED = str.maketrans(
    {"ı": "i", "\u0307": "", "’": "'", "‘": "'", **dict.fromkeys("‐‑‒–—−", "-")}
)
# 2.0 or 2.00, but not 2.000, which may be two thousand; and the 1.234e0 of ``cell_text``.
_PADDED_NUMBER = re.compile(r"(-?\d+)(?:[.,]0{1,2}|[.,]0{4,})|(-?\d+\.\d{3})e0")
# R writes 100000 as 1e+05.
_EXPONENT = re.compile(r"-?\d(?:\.\d+)?[eE]\+0\d")


def clean(text: str) -> str:
    """The text without stray spaces and invisible characters."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def shown(text: str) -> str:
    """A cell as a label: a column with a gap in it is often saved as 1.0, 2.0, 3.0."""
    text = clean(text)
    number = _PADDED_NUMBER.fullmatch(text)
    if number or text == "-0":
        text = (number[1] or number[2]) if number else text
        return "0" if text == "-0" else text  # as rounding leaves it
    return f"{float(text):.15g}" if _EXPONENT.fullmatch(text) else text


def key(text: str) -> str:
    """What is left of a label when case, spacing and typography are set aside."""
    text = shown(text)
    if text.isascii():
        return text.lower()
    return unicodedata.normalize("NFKC", text).casefold().translate(_FOLDED)


def loose_key(text: str) -> str:
    """The key without accents or word separators, for looking words up."""
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", key(text)))
    return " ".join(re.sub(r"(?<=\w)[-/](?=\w)|[_.,:]", " ", letters).split())


def matcher(
    labels: Iterable[str], side_by_side: Iterable[Sequence[str]] = ()
) -> Callable[[str], str]:
    """``key``, made stricter for those labels where it would join real categories.

    Those are genotypes (AA, Aa, aa), Turkish words that differ in a dot (kır, kir), and labels
    that stand ``side_by_side`` in one margin of a table.
    """
    spellings = defaultdict(set)
    for label in labels:
        spellings[key(label)].add(shown(label))
    stricter: dict[str, Callable[[str], str]] = {}
    for name, forms in spellings.items():
        if len(forms) > 1 and "i" in name and _differ_in_a_dot(forms):
            stricter[name] = lambda x: shown(x).replace("I", "ı").replace("İ", "i").lower()
        elif len(forms) > 2 and len(name) == 2 and name[0] == name[1]:
            stricter[name] = shown
    for side in side_by_side:
        for name, forms in spellings.items():
            if len(forms.intersection(side)) > 1 and len(name) <= 3:
                stricter[name] = shown
    for name in spellings:
        if name.endswith(".") and name[:-1] in spellings:  # looser for once: “Yes.” is “Yes”
            stricter[name] = lambda x: key(x)[:-1]
    return lambda label: stricter.get(key(label), key)(label)


def _differ_in_a_dot(forms: set[str]) -> bool:
    return any({"ı", "i"} <= set(letters) for letters in zip(*forms, strict=False))


def quoted(labels: Iterable[str], most: int = 6, joiner: str = "and") -> str:
    """Labels for a message: “a”, “b” and “c”."""
    texts = [f"“{quotable(label)}”" for label in labels]
    if len(texts) > most:
        texts = [*texts[: most - 1], f"{len(texts) - most + 1:,} more"]
    return f" {joiner} ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def quotable(label: str) -> str:
    """Shorten a label, and make its own quotation marks single so that none ends ours."""
    return shortened(label).replace("“", "‘").replace("”", "’")


def shortened(text: str, most: int = 60) -> str:
    """Without its middle: the questions of one block begin alike, and differ at the end."""
    if len(text) <= most:
        return text
    return f"{text[: most // 2].rstrip()}…{text[-(most // 2) :].lstrip()}"


def counted(number: float, noun: str) -> str:
    """A number and its noun with the verb: 1 pair was, 2 pairs were."""
    return f"{number:,.10g} {noun}{' was' if number == 1 else 's were'}"


def name_as_written(name: str) -> str:
    """Return a column's name without the ending that tells two columns of one name apart."""
    return re.sub(r" \(column \d+\)$", "", name)
