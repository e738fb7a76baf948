"""A known table written out in each layout, among the columns that real files carry."""

import csv
import io
from typing import NamedTuple

import numpy as np

SCALES = [
    ["0", "1"],
    ["1", "2"],
    ["No", "Yes"],
    ["1", "2", "3"],
    ["0", "1", "2", "3"],
    ["1", "2", "3", "4", "5"],
    [str(x) for x in range(11)],
    ["Low", "Medium", "High"],
    ["Never", "Rarely", "Sometimes", "Often", "Always"],
    ["Oak", "Ash", "Elm", "Yew", "Fir", "Box"],
]
# Names that say which came first, and names that do not.
TIMED = [
    ("before", "after"),
    ("PreScore", "PostScore"),
    ("prepain", "postpain"),
    ("Mood [Before]", "Mood [After]"),
    ("baseline", "week 8"),
    ("T1", "T2"),
    ("father", "son"),
    ("vote2019", "vote2024"),
    ("wk2", "wk12"),
]
UNTIMED = [("x", "y"), ("Rater A", "Rater B"), ("left", "right"), ("Smith", "Jones")]
CODES = [("0", "1"), ("1", "2"), ("pre", "post"), ("2019", "2024"), ("0", "12"), *TIMED[4:6]]
SUBJECTS = ["id", "ID", "subject", "Patient", "record_id", "who", "Essay", "nummer"]
OCCASIONS = ["time", "visit", "wave", "Occasion", "when", "k"]
ANSWERS = ["score", "y", "answer", "pain", "cough"]
COUNTS = ["n", "Freq", "count", "people", "flow", "value"]


MISLEADING = [
    *("id", "Patient", "email", "time", "visit", "wave", "before", "after", "pre", "post", "T1"),
    *("T2", "n", "count", "percent", "weight", "age", "sex", "group", "score", "Rater A", "year"),
]


class Study(NamedTuple):
    text: str | list
    labels: list
    counts: np.ndarray
    one_pair: bool


def study(layout, seed, naming=None):
    """``naming`` is one of ``NAMINGS``. The layout "matched" gives a text for each occasion."""
    rng = np.random.default_rng([seed, len(layout)])

    def pick(options):
        return options[rng.integers(len(options))]

    labels = pick(SCALES)
    size, n = len(labels), pick([8, 15, 30, 60, 150, 400, 1200])
    first = rng.choice(size, n, p=rng.dirichlet(np.full(size, 4)))
    moved = np.clip(first + rng.choice([-2, -1, 1, 1, 2], n), 0, size - 1)
    second = np.where(rng.random(n) < rng.uniform(0.2, 0.9), moved, first)
    counts = np.zeros((size, size), dtype=int)
    np.add.at(counts, (first, second), 1)
    answers = np.array(labels)[[first, second]]
    rows, one_pair = WRITERS[layout](rng, pick, labels, counts, answers)
    files, delimiter = rows if layout == "matched" else [rows], pick(",;\t")
    if naming:
        names = list(dict.fromkeys(name for rows in files for name in rows[0]))
        new = dict(zip(names, NAMINGS[naming](rng, names), strict=True))
        files = [[[new[name] for name in rows[0]], *rows[1:]] for rows in files]
    texts = [_written(rows, delimiter) for rows in files]
    return Study(texts if layout == "matched" else texts[0], labels, counts, one_pair)


def _written(rows, delimiter):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return buffer.getvalue()


NAMINGS = {
    "meaningless": lambda rng, names: [
        "".join(rng.choice(list("bdfgklmnrsz"), 4)) + "aeiou"[k % 5] * (1 + k // 5)
        for k in range(len(names))
    ],
    "shuffled": lambda rng, names: rng.permutation(names),
    "misleading": lambda rng, names: rng.choice(MISLEADING, len(names), replace=False),
}


def _ids(rng, pick, n):
    numbers = pick([np.arange(n) + 1, np.arange(n) + 1001, rng.choice(10**6, n, replace=False)])
    return np.array(
        [pick_form.format(x) for pick_form in [pick(["{}", "{}", "P{:03}"])] for x in numbers]
    )


def _distractors(rng, pick, n, labels):
    """By name: the values, and whether they are another question."""
    days = np.datetime64("2025-01-06") + rng.integers(pick([3, 40, 400]), size=n)
    every = {
        "age": (rng.integers(18, 80, n), False),
        "sex": (rng.choice(pick([["F", "M"], [1, 2], [0, 1]]), n), False),
        pick(["weight", "weight_kg"]): (rng.normal(72, 9, n).round(pick([0, 1])), False),
        "seen": (days, False),
        "comment": (np.full(n, ""), False),
        "form": (np.full(n, pick(["1", "A"])), False),
        "town": (rng.choice(["Leeds", "York", "Hull"], n), False),
        "q7": (rng.choice(labels, n), True),
        "q8": (rng.choice(pick(SCALES), n), True),
    }
    return {name: x for name, x in every.items() if rng.random() < 0.3}


def _rows(rng, columns):
    names = list(columns)
    return [names, *zip(*(columns[name] for name in names), strict=True)]


def _mixed(rng, main, extra):
    """The other columns anywhere among the main ones, which keep their order."""
    names = list(main)
    for name in extra:
        names.insert(rng.integers(len(names) + 1), name)
    return {name: {**main, **extra}[name] for name in names}


def _records(rng, pick, labels, counts, answers):
    n, names = answers.shape[1], pick(TIMED + UNTIMED)
    main = dict(zip(names, answers, strict=True))
    if names in TIMED and rng.random() < 0.5:
        main = dict(reversed(main.items()))
    if rng.random() < 0.7:
        main = {pick(SUBJECTS): _ids(rng, pick, n), **main}
    extra = _distractors(rng, pick, n, labels)
    columns = _mixed(rng, main, {name: x for name, (x, _) in extra.items()})
    return _rows(rng, columns), not any(question for _, question in extra.values())


def _occasions(rng, pick, labels, counts, answers):
    n = answers.shape[1]
    lost = pick([0, 0, n // 5])  # subjects who came once
    who = np.r_[np.arange(n), np.arange(n), n + np.arange(lost)]
    when = np.r_[np.zeros(n, int), np.ones(n, int), rng.integers(2, size=lost)]
    main = {
        pick(SUBJECTS): _ids(rng, pick, n + lost)[who],
        pick(OCCASIONS): np.array(pick(CODES))[when],
        pick(ANSWERS): np.r_[answers.ravel(), rng.choice(labels, lost)],
    }
    extra = _distractors(rng, pick, len(who), labels)
    fixed = ("age", "sex", "town")
    values = {name: x[who] if name in fixed else x for name, (x, _) in extra.items()}
    order = pick([np.arange(len(who)), np.argsort(who, stable=True), rng.permutation(len(who))])
    columns = {name: x[order] for name, x in _mixed(rng, main, values).items()}
    return _rows(rng, columns), not any(question for _, question in extra.values())


def _matched(rng, pick, labels, counts, answers):
    """Each form has some subjects of its own, and may number its responses."""
    n, lost = answers.shape[1], pick([0, 1, answers.shape[1] // 5])
    subject, answer, numbered = pick([*SUBJECTS, "Email"]), pick(ANSWERS), rng.random() < 0.4
    ids = _ids(rng, pick, n + 2 * lost)
    extra = _distractors(rng, pick, 2 * (n + 2 * lost), labels)
    forms = []
    for k in (0, 1):
        order = pick([np.arange(n + lost), rng.permutation(n + lost)])
        who = np.r_[np.arange(n), n + k * lost + np.arange(lost)][order]
        main = {subject: ids[who], answer: np.r_[answers[k], rng.choice(labels, lost)][order]}
        if numbered:
            main = {"Response": np.delete(np.arange(len(who) + k) + 1, [n // 2] * k), **main}
        shift = {name: k * len(ids) * (name not in ("age", "sex", "town")) for name in extra}
        own = {name: x[who + shift[name]] for name, (x, _) in extra.items()}
        forms.append(_rows(rng, _mixed(rng, main, own)))
    return forms, not any(question for _, question in extra.values())


def _frequencies(rng, pick, labels, counts, answers):
    i, j = np.nonzero(counts + pick([0, 1]))
    order = pick([np.arange(len(i)), np.argsort(j, stable=True), rng.permutation(len(i))])
    i, j, names = i[order], j[order], pick(TIMED + UNTIMED)
    main = {
        names[0]: np.array(labels)[i],
        names[1]: np.array(labels)[j],
        pick(COUNTS): counts[i, j],
    }
    extra = {
        "percent": (100 * counts[i, j] / counts.sum()).round(1),
        "comment": np.full(len(i), ""),
        "year": np.full(len(i), 2024),
    }
    extra = {name: x for name, x in extra.items() if rng.random() < 0.25}
    return _rows(rng, _mixed(rng, main, extra)), True


def _counts(rng, pick, labels, counts, answers):
    body = [[label, *row] for label, row in zip(labels, counts, strict=True)]
    top, totals = [pick(["", "before"]), *labels], counts.sum(1)
    if rng.random() < 0.5:
        top += ["Total"]
        body = [[*row, total] for row, total in zip(body, totals, strict=True)]
        body += [["Total", *counts.sum(0), counts.sum()]]
    if rng.random() < 0.4:
        name, unit = pick([("class.error", 0), ("Recall", 1), ("% correct", 100), ("Treffer", 1)])
        hits = np.diag(counts) / np.maximum(totals, 1)
        top += [name]
        for row, hit in zip(body, hits, strict=False):
            row.append(f"{hit * unit if unit else 1 - hit:.{1 if unit == 100 else 4}f}")
    return [*pick([[], [["Table 2. Two ratings"], []]]), top, *body], True


WRITERS = {
    "counts": _counts,
    "records": _records,
    "frequencies": _frequencies,
    "occasions": _occasions,
    "matched": _matched,
}


def is_right(table, known, either_way=False):
    """Categories that nobody used may be left out. Without names, a side may be either one."""
    if not set(table.labels) <= set(known.labels):
        return False
    places = [known.labels.index(label) for label in table.labels]
    counts = known.counts[np.ix_(places, places)]
    same = (counts == table.counts).all() or (either_way and (table.counts == counts.T).all())
    return bool(same and table.counts.sum() == known.counts.sum())


def outcome(reading, known, either_way=False):
    if not reading.tables:
        return "asked"
    is_known = len(reading.tables) == 1 and is_right(reading.tables[0], known, either_way)
    return "right" if is_known else "wrong"
