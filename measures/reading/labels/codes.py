"""Codes that stand apart from a scale, such as 9 beside 1 to 5, and so may mean “no answer”."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from measures.reading.labels.ordering import natural_ranks
from measures.reading.labels.spelling import key, loose_key
from measures.reading.labels.words import says_no_answer
from measures.result import Floats
from measures.table.values import number_in, on_long_scale

# 66 to 99 and their longer forms, as the ESS, the GSS, NHANES and SPSS's users write them.
_LARGE = re.compile(r"([5-9])\1+|9+[4-9]")
_SINGLE_DIGITS = (7, 8, 9)
_LONGEST_SCALE = 20  # beside a scale that ends here or sooner, 99 cannot be a step
_LEADING_CODE = re.compile(r"[(\[]?(-?\d{1,4})(?:[.):=\]] ?| - )[^\W\d]")
# REDCap's missing-data codes, which are HL7's null flavours. The second set has other meanings too.
_REDCAP = {"UNK", "NASK", "ASKU", "NAVU", "MSK", "NINF", "PINF"}
_REDCAP_OR_NOT = {"NI", "INV", "NAV", "NP", "OTH", "QS", "QI", "TRC", "UNC", "DER"}
_STATA = re.compile(r"\.[a-z]")
_NINES = np.array([float("9" * k + end) for k in range(2, 9) for end in ("", ".9", ".99")])
_AMONG_SCORES = np.array(
    [
        *_NINES,
        *(int(digit * k) for digit in "5678" for k in range(2, 8)),
        *(int("9" * k + digit) for digit in "5678" for k in range(1, 7)),
    ]
)
_BELOW_SCORES = np.array([*range(-9, 0), *-_AMONG_SCORES])
_APART = 0.25  # of the other values' range
_MOST_NEGATIVE_CODES = 4
_HEAP, _TIMES_ITS_NEIGHBOURS, _NEIGHBOURS = 5, 4, 10


class Apart(NamedTuple):
    """Labels that can hardly be answers, and those that only the file's owner can judge."""

    sure: list[str]
    doubtful: list[str]


def codes_apart(labels: Sequence[str], codes: Mapping[str, float] | None = None) -> Apart:
    """The labels that may be codes for no answer, by the table of values in docs/reading.md.

    ``codes`` gives the number behind each label, where a file has value labels.
    """
    lettered = _lettered(labels)
    rest = [label for label in labels if label not in lettered.sure + lettered.doubtful]
    numbers = {x: number for x in rest if (number := _code(x, codes or {})) is not None}
    apart = _numbers_apart(sorted(set(numbers.values())), len(rest) - len(numbers))
    sure, doubtful = list(lettered.sure), [*lettered.doubtful, *_averages(rest)]
    for label, number in sorted(numbers.items(), key=lambda item: item[1]):
        if number not in apart or "other" in loose_key(label):
            continue
        bare = key(label) == str(number)
        certain = apart[number] if bare else says_no_answer(label)
        (sure if certain else doubtful).append(label)
    return Apart(sure, doubtful)


def apart_from_scores(counts: Mapping[str, float]) -> list[str]:
    """List the likely codes, and a few words such as “absent”, among the labels of a score."""
    numbers = {number: x for x in counts if (number := number_in(x)) is not None}
    if not on_long_scale(list(numbers.values())):
        return []
    values = sorted(numbers)
    times = np.array([counts[numbers[value]] for value in values])
    codes = [numbers[value] for value in codes_among_scores(np.array(values), times)]
    texts = [label for label in counts if number_in(label) is None]
    # “30+” after 0 to 29 is a step of the scale.
    are_steps = len(texts) > len(values) / 2 or (texts and natural_ranks(list(counts)))
    return codes if are_steps else codes + texts


def spelt_twice(labels: Sequence[str]) -> dict[str, str]:
    """Map each further spelling of a score, such as 5.60 beside 5.6, to the shortest."""
    numbers = {x: number for x in sorted(labels, key=len) if (number := number_in(x)) is not None}
    shortest = {number: label for label, number in reversed(numbers.items())}
    if len(numbers) < len(labels) / 2 or not on_long_scale(list(shortest.values())):
        return {}
    return {label: shortest[x] for label, x in numbers.items() if label != shortest[x]}


def codes_among_scores(values: Floats, counts: Floats) -> list[float]:
    """List the usual codes that stand apart from some distinct, rising scores or measurements.

    By their ``counts``, a 99 among the others is listed too if far too many have it.
    """
    usual = np.isin(values, _AMONG_SCORES) | np.isin(values, _BELOW_SCORES)
    others = values[~usual]
    if len(others) < 2:
        return []
    high, low = _reach(values, usual, others[-1]), -_reach(-values[::-1], usual[::-1], -others[0])
    apart = (values > high) | (values < low)
    negative = values[values < 0]
    if 0 < len(negative) <= _MOST_NEGATIVE_CODES and others[0] >= 0:
        runs_up_to_zero = len(negative) > 1 and negative[0] == -len(negative) and 0 in values
        apart |= (values < 0) & (not runs_up_to_zero)
    for k in np.flatnonzero(np.isin(values, _NINES)).tolist():
        near = np.delete(counts[max(k - _NEIGHBOURS, 0) : k + _NEIGHBOURS], min(k, _NEIGHBOURS))
        apart[k] |= counts[k] >= max(_HEAP, _TIMES_ITS_NEIGHBOURS * near.max())
    return values[apart].tolist()


def _reach(values: Floats, usual: np.ndarray, top: float) -> float:
    """Extend the highest value that is no usual code over those that follow it closely."""
    step = _APART * (top - values[~usual][0])
    for value in values[values > top].tolist():
        top = value if value - top <= step else top
    return float(top)


def is_stock_code(label: str) -> bool:
    """Tell whether a label is a short number, a dash, or a program's own code for no answer."""
    if _letters(label) in _REDCAP | _REDCAP_OR_NOT or _STATA.fullmatch(label):
        return True
    return bool(re.fullmatch(r"[-+]?\d{0,4}|--", key(label)))


def _code(label: str, codes: Mapping[str, float]) -> int | None:
    """The whole number that a label is, stands for in the file, or begins with."""
    if re.fullmatch(r"-?\d{1,9}", key(label), re.ASCII):
        return int(key(label))
    if label in codes and float(codes[label]).is_integer():
        return int(codes[label])
    leading = _LEADING_CODE.match(label)
    return int(leading[1]) if leading else None


def _numbers_apart(numbers: list[int], others: int) -> dict[int, bool]:
    """Each number that stands apart, and whether it is surely a code.

    ``others`` counts the labels that have no number.
    """
    large = [x for x in numbers if _LARGE.fullmatch(str(abs(x)))]
    scale = [x for x in numbers if x not in large]
    if others >= 2 and len(scale) < 2:
        return _strays_among_words(numbers, large)
    far = _far_beyond(scale)
    scale = [x for x in scale if x not in far]
    if len(scale) < 2:
        return {}
    reach = max(map(abs, scale))
    beyond_reach = [x for x in large if abs(x) > 2 * reach]
    apart = {x: reach <= _LONGEST_SCALE or abs(x) > 10 * reach for x in beyond_reach}
    apart |= dict.fromkeys(far, False)
    scale = [x for x in numbers if x not in apart]
    apart |= _negatives_apart(scale)
    return apart | dict.fromkeys(_high_digits([x for x in scale if x not in apart]), False)


def _strays_among_words(numbers: list[int], large: list[int]) -> dict[int, bool]:
    """Where the answers are words, 99 and −9 are surely codes, and −1, 8 and 9 may be."""
    return {x: x in large or x < -1 for x in numbers if x in large or x < 0 or x in (8, 9)}


def _far_beyond(numbers: list[int]) -> list[int]:
    """A few high numbers, such as the ANES's 80 and 89, beside a short scale with few gaps."""
    scale = [x for x in numbers if 0 <= x <= 10]
    far = [x for x in numbers if x > 10]
    dense = len(scale) > 2 and len(scale) >= 0.7 * (scale[-1] - scale[0] + 1)
    return far if dense and 0 < len(far) <= 3 and far[0] >= 50 else []


def _averages(labels: Sequence[str]) -> list[str]:
    """A fraction or two among whole numbers: a row of means under the data, or a filled-in gap."""
    fractions = [x for x in labels if re.fullmatch(r"\d+\.\d{2,}", x)]
    whole = [x for x in labels if x.isdecimal()]
    nothing_else = len(whole) + len(fractions) == len(labels)
    return fractions if nothing_else and len(fractions) <= 2 and len(whole) > 2 else []


def _negatives_apart(numbers: list[int]) -> dict[int, bool]:
    """The negative codes. They are sure if −9 is one, and the scale has no negative step."""
    codes = _negative_codes(numbers)
    one_sided = all(x >= 0 or x in codes for x in numbers)
    return dict.fromkeys(codes, one_sided and -9 in codes)


def _negative_codes(numbers: list[int]) -> list[int]:
    """The negative numbers, unless they belong to a scale that runs both ways, as −3 to 3."""
    negative, rest = [x for x in numbers if x < 0], [x for x in numbers if x >= 0]
    if not negative or len(rest) < 2 or negative[0] < -9:
        return []
    if 0 not in rest:
        return [] if _mirrors(negative, rest) else negative
    return _codes_below_zero(negative, rest[-1])


def _mirrors(negative: list[int], positive: list[int]) -> bool:
    """Whether they are the two halves of a scale with no middle, such as −2, −1, 1, 2."""
    if len(negative) < 2 or any(-x in _SINGLE_DIGITS for x in negative):
        return False
    return {-x for x in negative} <= set(positive) and positive[-1] <= 1 - negative[0]


def _codes_below_zero(negative: list[int], top: int) -> list[int]:
    """The negative codes beside a scale that has 0 and ends at ``top``."""
    far = [x for x in negative if -x in _SINGLE_DIGITS]
    near = [x for x in negative if x not in far]
    if far and set(near) <= {-1, -2} and (not near or top >= 3):
        return negative
    if far and near[0] >= -5 and far[0] < -top - 1:  # −9 beside −3 to 3
        return far
    return negative if negative == [-1] and top >= 4 else []


def _high_digits(numbers: list[int]) -> list[int]:
    """7, 8 and 9 beyond a gap that is wider than any in the scale."""
    if not numbers or numbers[-1] > _SINGLE_DIGITS[-1]:
        return []
    steps = [b - a for a, b in pairwise(numbers)]
    for k in range(2, len(numbers)):
        scale, high, gap = numbers[:k], numbers[k:], steps[k - 1]
        if high[0] not in _SINGLE_DIGITS or gap <= max(steps[: k - 1]) or scale[0] > 3:
            continue
        # One unused step is common on a longer scale: 1 to 5 and 7 is a scale to 7.
        if gap > 2 or 9 in high:
            return high
    return []


def _letters(label: str) -> str:
    return label.rpartition("(")[2].removesuffix(")")  # a labelled export has “Unknown (UNK)”


def _lettered(labels: Sequence[str]) -> Apart:
    """REDCap's and Stata's codes in letters, such as “UNK” and “.a”."""
    likely = [x for x in labels if _letters(x) in _REDCAP or _STATA.fullmatch(x)]
    possible = [x for x in labels if _letters(x) in _REDCAP_OR_NOT]
    rest = [x for x in labels if x not in likely + possible]
    if len(rest) < 2:
        return Apart([], [])
    if natural_ranks(rest):
        return Apart(likely + possible, [])
    if all(x.isupper() for x in rest):  # among other abbreviations, they may be categories
        return Apart([], likely)
    return Apart(likely, possible if likely else [])
