"""What names say about occasions and questions: which belong together, and which came first."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from measures.reading.labels.spelling import loose_key, name_as_written, quoted
from measures.result import Floats

# From early to late. Numbered occasions, such as week 8, lie at 0.
_PHASES = {
    loose_key(word): phase
    for phase, words in {
        -3: "screening enrolment enrollment grandfather",
        -2: "baseline bl base initial entry admission intake start beginning first original old "
        "previous prior past earlier origin from father fathers mother mothers parent parents dad "
        "vater pere padre baba 父",
        -1: "before pre pretest preop vorher vor avant antes prima önce öncesi ön 前 事前 사전",
        0.5: "mid during midline interim",
        1: "after post posttest postop retest second new destination dest to son sons daughter "
        "daughters child offspring sohn fils hijo nachher nach après después depois dopo sonra "
        "sonrası 後 后 事後 사후 子",
        2: "followup fu fup later third",
        3: "final last end endline endpoint exit discharge now today current currently",
    }.items()
    for word in words.split()
}
# The length of each unit in days. A visit or a wave counts as one.
_DAYS = {
    word: days
    for days, words in {
        1 / 24: "h hr hrs hour hours",
        1: "d day days t time timepoint tp visit wave round session period phase occasion",
        7: "w wk wks week weeks",
        30.4: "m mo mos mth month months",
        365: "y yr yrs year years",
    }.items()
    for word in words.split()
}
_OBSERVERS = frozenset(
    re.findall(
        r"\w+",
        "rater reader judge observer marker coder reviewer examiner grader annotator doctor "
        "pathologist radiologist method test",
    )
)
_VERSIONS = {"actual", "true", "truth", "observed", "reference", "predicted", "prediction", "pred"}
_SIDES = _VERSIONS | {"left", "right", "husband", "wife"}
_RATERS = _VERSIONS | (_OBSERVERS - {"test"})
_FILLERS = {"from", "to", "the", "is", "are", "was", "were", "do", "did", "have", "had"}
_GLUED = re.compile(r"^(pre|post|before|after)(?=[a-z]{2})|(?<=[a-z]{2})(pre|post|before|after)$")
_NOT_TIME = frozenset({"q", "question", "item", "x", "v", "var", "column"}) | _OBSERVERS
_MOMENT = re.compile(
    r"^\s*(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})"
    r"(?:,?[ T]+(\d\d?):(\d\d)(?::(\d\d))?(?:\.\d+)? ?(?:([ap])\.? ?m)?)?",
    re.IGNORECASE,
)
_WORD = re.compile(r"\d+|事?[前後后]|[^\W\d_前後后]+")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_GLUED_MARK = re.compile(
    r"(?i)^(?:pre|post|before|after)(?=[a-z])|(?<=[a-z])(?:pre|post|before|after)$"
)
_EDGES = " _.-:,/"
_EMPTY_BRACKETS = re.compile(r"[(\[]\s*[)\]]")
_LAST_PART = re.compile(r"(.+) - (.+)|(.+?) ?\[([^][]+)\]")
_IDLE_WORDS = frozenset({"a", "an", "the", "at", "of", "this", "s"})
_UNIT = "t|w|time|wave|visit|round|day|week|month|rater|reader|judge"
_TIME_WORDS = re.compile(
    rf"\b(?:(?:pre|post) ?(?:test|survey)?|before|after|baseline|follow ?up|now|today|currently|"
    rf"vorher|nachher|avant|apres|antes|despues|事?[前後后]|(?:{_UNIT}) \d+|\d+ (?:{_UNIT})s?)\b"
)


class _Name(NamedTuple):
    """``stem`` is what is left without the words that mark an occasion, an observer or a side."""

    words: tuple[str, ...]
    stem: tuple[str, ...]

    @property
    def marked(self) -> bool:
        return self.stem != self.words


def _parsed(name: str, glued: bool = False) -> _Name:
    """A name's words and its stem. ``glued`` also parts “prepain” and “painpost”."""
    text = loose_key(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:300]))
    text = re.sub(r"\bfollow ?up", "followup", re.sub(r"\b(pre|post) (test|op)\b", r"\1\2", text))
    text = re.sub(r"\blast (?=year|term|month|week|time|election)", "previous ", text)
    text = re.sub(r"\bthis (?=year|term|month|week|time|election)", "current ", text)
    words = re.findall(r"\d+|事?[前後后]|[^\W\d前後后]+", text)
    if glued:
        words = [part for word in words for part in _GLUED.split(word) if part]
    if len(words) > 3:  # a sentence
        words = [word for word in words if word not in _FILLERS]
    marks = _marks_among(words)
    return _Name(tuple(words), tuple(x for i, x in enumerate(words) if i not in marks))


def _marks_among(words: Sequence[str]) -> set[int]:
    """The positions of “pre”, “left” and “2019”, and of both words of “rater B” and “week 8”."""
    marks = {i for i, x in enumerate(words) if x in _PHASES or x in _SIDES or _is_year(x)}
    for i, word in enumerate(words):
        if i and words[i - 1] in _OBSERVERS and (word.isdecimal() or len(word) == 1):
            marks |= {i - 1, i}
        elif word.isdecimal():
            units = {j for j in (i - 1, i + 1) if 0 <= j < len(words) and words[j] in _DAYS}
            if units or i - 1 in marks:
                marks |= {i, *units}
    return marks


def _is_year(word: str) -> bool:
    return bool(re.fullmatch(r"(?:19|20)\d\d", word))


def stems(name: str) -> frozenset[tuple[str, ...]]:
    """What is measured, without the occasion or observer. Names that share one belong together."""
    return frozenset(_parsed(name, glued).stem for glued in (False, True))


def are_linked(first: str, second: str) -> bool:
    """Whether two names are those of one thing on two occasions, or by two observers."""
    return bool(stems(first) & stems(second))


def may_be_in_a_mark(word: str) -> bool:
    """Whether a word could be part of a mark for an occasion, such as “week” in “week 8”."""
    known = word in _PHASES or word in _SIDES or word in _DAYS or word in _OBSERVERS
    return known or word in ("follow", "up", "op") or word.isdecimal() or len(word) == 1


def is_by_an_observer(name: str) -> bool:
    """Whether the name is a rater's or a method's. A “test” is as often an occasion."""
    return not _RATERS.isdisjoint(_parsed(name).words)


def are_occasions(labels: Sequence[str]) -> bool:
    """Whether these are values such as pre and post, or Rater A and Rater B."""
    return all(_parsed(label).marked for label in labels)


def in_time_order(names: Sequence[str]) -> list[str] | None:
    """The names from early to late, if they say which that is."""
    for glued in (False, True):
        parsed = [_parsed(name, glued) for name in names]
        if glued and len({name.stem for name in parsed}) > 1:
            break
        common = set.intersection(*(set(name.words) for name in parsed))
        alike = len({tuple(x for x in name.stem if not x.isdecimal()) for name in parsed}) == 1
        moments = [_moment(name, common, alike) for name in parsed]
        known = [x for x in moments if x is not None]
        # Nothing says whether “post” comes before or after “6 months”.
        has_post = any(phase == _PHASES["post"] for phase, *_ in known)
        mixed = has_post and any(phase == 0 and any(times) for phase, *times in known)
        if len(set(known)) == len(names) and not mixed:
            return [name for _, name in sorted(zip(known, names, strict=True))]
    return None


def _moment(name: _Name, common: set[str], alike: bool) -> tuple[float, ...] | None:
    """When a name lies: its phase, then its times in days. None if it says both before and after.

    The words that all the names have in ``common`` tell nothing. A bare number counts as a time
    only if the names are otherwise ``alike``.
    """
    words = name.words
    phases = [_PHASES[word] for word in words if word in _PHASES and word not in common]
    if phases and min(phases) < 0 < max(phases):
        return None
    times = []
    for i, word in enumerate(words):
        if word.isdecimal() and len(word) < 10:
            around = [*words[max(i - 1, 0) : i], *words[i + 1 : i + 2]]
            units = [_DAYS[x] for x in around if x in _DAYS]
            if units or _is_year(word) or (alike and _NOT_TIME.isdisjoint(around)):
                times.append(int(word) * max(units, default=1))
    return (max(phases, key=abs, default=0), *times)


def moments(texts: Sequence[str]) -> Floats | None:
    """Turn dates, with any time of day, into numbers that sort as they do. A blank gives NaN.

    Return None if some text is no date, or if day first and month first would order them apart.
    """
    fields = pd.Series(texts, dtype=object).str.extract(_MOMENT)
    dated = fields[0].notna().to_numpy()
    if not dated.any() or any(text.strip() for text, x in zip(texts, dated, strict=True) if not x):
        return None
    a, b, c, hour, minute, second = fields.iloc[:, :6].astype(float).fillna(0).to_numpy().T
    half = fields[6].fillna("").str.lower().to_numpy()
    hour = np.where(half == "", hour, hour % 12 + 12 * (half == "p"))
    ways = [(a, b, c)] if a.max() > 31 else [(c, b, a), (c, a, b)]
    times = [
        np.where(dated, (((year * 13 + month) * 32 + day) * 24 + hour) * 3600, np.nan)
        + (minute * 60 + second)
        for year, month, day in ways
        if month.max() <= 12
    ]
    orders = {np.argsort(x, kind="stable").tobytes() for x in times}
    return times[0] if len(orders) == 1 else None


class Word(NamedTuple):
    """``key`` is for comparing, and ``start`` and ``stop`` are its place in the name."""

    key: str
    start: int
    stop: int


def words_in_name(name: str, glued: bool = False) -> list[Word]:
    """A name's words. ``glued`` also parts “pretrust”, at the risk of parting “present”."""
    words = []
    for match in _WORD.finditer(name):
        cuts = {0, len(match[0]), *(x.start() for x in _CAMEL.finditer(match[0]))}
        if glued:
            cuts |= {place for x in _GLUED_MARK.finditer(match[0]) for place in x.span()}
        ends = sorted(match.start() + cut for cut in cuts)
        words += [Word(_key(name[a:b]), a, b) for a, b in pairwise(ends)]
    return words


def _key(word: str) -> str:
    return word.lower() if word.isascii() else loose_key(word)


def keys_of(name: str) -> tuple[str, ...]:
    return tuple(word.key for word in words_in_name(name))


def without(name: str, start: int, stop: int) -> str:
    """What is left of a name without one stretch: “T1 Q3_1” without “T1” is “Q3_1”."""
    before, after = name[:start], name[stop:]
    if before.strip(_EDGES) and after[:1] in _EDGES:
        before = before.rstrip(_EDGES)
    return " ".join(_EMPTY_BRACKETS.sub("", before + after).split()).strip(_EDGES)


def gist(text: str, marks: Collection[str] = ()) -> tuple[str, ...]:
    """A question's words without those for its occasion. Two that share it are one question.

    Only plain words of time count as such, and the ``marks`` that are known to be: “mother” and
    “father” can mark two occasions, but they can as well make two questions.
    """
    words = " ".join(keys_of(name_as_written(text)))
    idle = {*_IDLE_WORDS, *(word for mark in marks for word in keys_of(mark))}
    return tuple(word for word in _TIME_WORDS.sub(" ", words).split() if word not in idle)


def short_names(texts: Sequence[str]) -> list[str]:
    """Each text without an introduction that it shares, as in “How sure are you of - Algebra”."""
    texts = [name_as_written(text) for text in texts]
    parts = [_introduction_and_rest(text) for text in texts]
    introductions = Counter(introduction for introduction, _ in parts)
    rests = Counter(rest for _, rest in parts)
    return [
        rest if introductions[introduction] > 1 and rests[rest] == 1 else text
        for text, (introduction, rest) in zip(texts, parts, strict=True)
    ]


def _introduction_and_rest(text: str) -> tuple[str, str]:
    match = _LAST_PART.fullmatch(text)
    if not match or match[2] == "Selected Choice":
        return "", text
    return match[1] or match[3], (match[2] or match[4]).strip()


def block_of(name: str) -> tuple[str, ...]:
    """What the columns of one block share: “Q10” of “Q10_3”. It is empty outside any block."""
    introduction, _ = _introduction_and_rest(name)
    if introduction or " " in name:
        return keys_of(introduction)
    return keys_of(name.replace(".", "_").rpartition("_")[0])


def alike_pairs(
    first: str, second: str, firsts: Sequence[str], seconds: Sequence[str]
) -> list[tuple[str, str]]:
    """All the pairs that differ as this one does: after Q10_1 and Q9_1, Q10_2 and Q9_2.

    Each stretch of words that the two names share is tried as the part that varies from pair to
    pair, and the one that gives most pairs is taken.
    """
    a, b = keys_of(first), keys_of(second)
    own, others = ({keys_of(name): name for name in side} for side in (firsts, seconds))
    best = [(first, second)]
    for i, j, length in _shared_stretches(a, b):
        before, after = a[:i], a[i + length :]
        pairs = []
        for words, name in own.items():
            middle = words[len(before) : len(words) - len(after)]
            partner = others.get((*b[:j], *middle, *b[j + length :]))
            if partner and middle and words == (*before, *middle, *after):
                pairs.append((name, partner))
        if len(pairs) > len(best):
            best = pairs
    return best


def _shared_stretches(a: Sequence[str], b: Sequence[str]) -> Iterator[tuple[int, int, int]]:
    """Their starts in the two names, and their lengths. Those near the end come first."""
    for i in reversed(range(len(a))):
        for j in reversed(range(len(b))):
            length = 0
            while i + length < len(a) and j + length < len(b) and a[i + length] == b[j + length]:
                length += 1
                yield i, j, length


def texts_differ(first: str, second: str, marks: Sequence[str] = ()) -> str:
    """Return a doubt, if two questions differ in more than their words for the occasion."""
    if not (first and second) or gist(first, marks) == gist(second, marks):
        return ""
    return f"its two texts differ: {quoted([first, second])}"


def occasion_marks(first: str, second: str) -> tuple[str, str]:
    """Return what two columns' names differ in, if that is an occasion; or else the names."""
    for glued in (False, True):
        a, b = words_in_name(first, glued), words_in_name(second, glued)
        shared = Counter(word.key for word in a) & Counter(word.key for word in b)
        own = [_stretch_outside(shared, name, words) for name, words in ((first, a), (second, b))]
        if all(x and names_an_occasion(keys_of(x)) and (x[0].isalpha() or len(x) > 2) for x in own):
            return own[0], own[1]
    return first, second


def _stretch_outside(shared: Counter[str], name: str, words: Sequence[Word]) -> str:
    """Return the part of a name that its partner lacks, with a unit such as the T of “T2”."""
    left, places = shared.copy(), []
    for k, word in enumerate(words):
        left[word.key] -= 1
        places += [k] if left[word.key] < 0 else []
    if not places:
        return ""
    first, last = places[0], places[-1]
    if first and len(words[first].key) < 3 and words[first - 1].key in {*_DAYS, *_OBSERVERS}:
        first -= 1
    return name[words[first].start : words[last].stop] if last - first + 1 < len(words) else ""


def names_an_occasion(words: Sequence[str]) -> bool:
    """Tell whether nothing is left of the words once those for an occasion are taken out."""
    return all(map(may_be_in_a_mark, words)) and () in stems(" ".join(words))
