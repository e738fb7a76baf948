"""Which of two directions sounds the better, so that it can always have the same colour."""

import re

_BETTER = r"improv|better|recover|heal|cured|remi[st]|respond|succe|pass|approv|agree|won\b|win"
_WORSE = r"wors|deteriorat|relaps|declin|fail|sick|died|disapprov|disagree|lost\b"
_MORE = r"more|rose|ris|gain|increas|up|high|above|promot|advanc|grew"
_LESS = r"less|fewer|fell|fall|drop|decreas|down|low|below|demot|shrank"
# A judgement outweighs any words of amount beside it, as in “improved (less pain)”.
_SCORES = ((_BETTER, 10), (_WORSE, -10), (_MORE, 1), (_LESS, -1))


def _score(words: str) -> int:
    total = sum(score for stems, score in _SCORES if re.search(rf"\b(?:{stems})", words))
    return -total if re.search(r"\b(?:not|no|never)\b|n[’']t\b", words) else total


def sounds_better(one: str, other: str) -> bool:
    """Whether ``one`` sounds better than ``other``, as “improved” does than “worsened”.

    Words that it does not know go by the alphabet, so that a pair is always judged alike.
    """
    one, other = one.casefold(), other.casefold()
    if _score(one) != _score(other):
        return _score(one) > _score(other)
    if one and other:
        return one < other
    return bool(one)  # a way that has a name, before one that has none


def better_way(down: str, up: str) -> str:
    """Give "down" or "up" if the words call that way the better, and else nothing.

    Words of amount, such as “rose”, are no judgement: it depends on what rose.
    """
    gap = round(_score(down.casefold()) / 10) - round(_score(up.casefold()) / 10)
    if not gap:
        return ""
    return "down" if gap > 0 else "up"
