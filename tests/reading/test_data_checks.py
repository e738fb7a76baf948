"""Questions that the reader puts to the data, on other files than those that prompted them."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from measures.reading import read, read_table, read_tables
from tests.reading.expect import COUNTS, LEVELS, crosstab, lines, noted, pairs, reads_as, refused


def panel(n=80, seed=1):
    rng = np.random.default_rng(seed)
    first = rng.integers(1, 6, n)
    return first, np.clip(first + rng.choice([-1, 0, 0, 1], n), 1, 5), rng.integers(1, 6, n)


def form(**columns):
    return pd.DataFrame(columns).to_csv(index=False)


@pytest.mark.parametrize("deleted", [0, 20, 39])
def test_numbered_responses_are_not_taken_for_people_when_one_is_deleted(deleted):
    first, second, _ = panel()
    after = form(ID=np.arange(1, 80), Frage=np.delete(second, deleted)).replace("\n79,", "\n81,")
    refused([form(ID=np.arange(1, 81), Frage=first), after], "“ID”", "hardly related")


def test_numbers_that_do_name_people_are_followed():
    first, second, _ = panel()
    kept = np.arange(80) % 9 > 0
    after = form(ID=np.arange(1, 81)[kept], Frage=second[kept])
    assert read_table([form(ID=np.arange(1, 81), Frage=first), after]).n == kept.sum()


def test_two_ids_that_pair_the_rows_differently_are_a_question():
    first, second, _ = panel()
    names, seats = [f"n{k}" for k in range(80)], [f"pc{k}" for k in range(80)]
    files = [form(a=seats, b=names, q=first), form(a=seats[::-1], b=names, q=second)]
    candidates = refused(files, "“a” and “b”", "differently").candidates
    assert [x.options for x in candidates] == [{"subject": "a"}, {"subject": "b"}]


def test_a_better_partner_outweighs_a_name():
    first, second, noise = panel()
    reading = refused(form(pre=first, post=noise, other=second), "“other”")
    assert {"rows": "pre", "columns": "other"}.items() <= reading.candidates[-1].options.items()


def test_unrelated_answers_with_no_rival_are_read():
    first, _, noise = panel()
    assert read_table(form(pre=first, post=noise)).n == 80


def test_a_sum_of_items_is_no_item():
    a, b, c = panel()
    d, e, f = panel(seed=2)
    items = {"x_t1": a, "x_t2": b, "y_t1": d, "y_t2": e, "z_t1": c, "z_t2": f}
    tables = read_tables(form(**items, s_t1=a + d + c, s_t2=b + e + f), items="all")
    assert [table.name for table in tables] == ["x", "y", "z"]


@pytest.mark.parametrize(
    ("short", "long"),
    [(["L", "M", "H"], ["Lav", "Middels", "Høy"]), (["3", "2", "1"], LEVELS)],
    ids=["initials", "ranks that run the other way"],
)
def test_labels_are_paired_by_what_they_are(short, long):
    rows = ((short[long.index(a)], b) for a, b in pairs(long))
    merge = refused(lines([("before", "after"), *rows]), "same categories").candidates[0]
    assert merge.options == {"same": dict(zip(short, long, strict=True))}


def test_a_word_that_may_mean_missing_is_asked_about():
    text = lines([("a", "b"), *pairs(["Null", "Some", "Much"])])
    _, kept = refused(text, "“Null” may be an answer").candidates
    assert kept.tables[0].n == 72
    assert read_table(text.replace("Null", "NULL")).n == 37


def test_totals_that_miss_by_rounding_can_be_left_out():
    rows = ([x, *row, sum(row) + 1] for x, row in zip(LEVELS, COUNTS, strict=True))
    text = lines([["", *LEVELS, "Total"], *rows])
    reads_as(text, **refused(text, "rounding").candidates[0].options)


def test_a_blank_can_be_named_but_an_absent_row_stays_missing():
    text = "id,visit,flag\na,1,\na,2,H\nb,1,H\nb,2,\nc,1,\nc,2,\nd,1,H\n"
    roles = {"subject": "id", "occasion": "visit", "answer": "flag"}
    table = reads_as(text, ["Normal", "H"], [[1, 1], [1, 0]], same={"": "Normal"}, **roles)
    assert noted(table, "Blanks were read as “Normal”") and table.account.drop_out.lost == 1


@pytest.mark.parametrize(
    "times",
    [
        ("2026-03-02 09:00", "2026-03-01 17:00"),
        ("3/1/26 1:05:00 PM", "3/1/26 11:30:00 AM"),
        ("13.03.2026 08:00", "28.02.2026 09:00"),
        ("2026/03/01 12:10:00 pm GMT+1", "2026/03/01 12:10:00 am GMT+1"),
    ],
)
def test_the_last_answer_follows_the_timestamp(times):
    late, early = times
    text = f"Sent,id,pre,post\n{late},a,No,Yes\n{early},a,No,No\n{early},b,Yes,Yes\n"
    options = {"subject": "id", "rows": "pre", "columns": "post", "repeated": "last"}
    assert noted(reads_as(text, ["No", "Yes"], [[0, 1], [0, 1]], **options), "“Sent”")
    untimed = "".join(line.partition(",")[2] for line in text.splitlines(keepends=True))
    assert noted(reads_as(untimed, ["No", "Yes"], [[1, 0], [0, 1]], **options), "lowest row")


def test_merged_codes_and_an_unused_labelled_step_are_said(tmp_path):
    labels = {1: "Dry", 2: "Damp", 3: "Wet", 4: "Wet", 5: "Soaked"}
    frame = pd.DataFrame([*pairs([1, 3, 5]), (4, 4)], columns=["pre", "post"])
    each = dict.fromkeys(frame, labels)
    levels = dict.fromkeys(frame, "ordinal")
    pyreadstat.write_sav(
        frame, tmp_path / "x.sav", variable_value_labels=each, variable_measure=levels
    )
    reading = read(tmp_path / "x.sav")
    assert noted(reading.tables[0], "The codes 3 and 4 share the label “Wet”")
    assert noted(reading, "Nobody is at “Damp”")
    kept = read_table(tmp_path / "x.sav", **reading.assumptions[0].change.options)
    assert kept.labels == ("Dry", "Damp", "Wet", "Soaked")


@pytest.mark.parametrize(
    "scale",
    [
        "Not at all confident|Slightly confident|Somewhat confident|Very confident",
        "Not familiar at all|Slightly familiar|Moderately familiar|Extremely familiar",
        "Negative|Trace|1+|2+|3+",
        "Stimme überhaupt nicht zu|Stimme eher nicht zu|Teils/teils|Stimme eher zu|Stimme voll zu",
        "Pas du tout d’accord|Plutôt pas d’accord|Plutôt d’accord|Tout à fait d’accord",
        "Totalmente in disaccordo|In disaccordo|D'accordo|Totalmente d'accordo",
        "Discordo totalmente|Discordo|Concordo|Concordo totalmente",
        "Helemaal oneens|Oneens|Neutraal|Eens|Helemaal eens",
        "Zdecydowanie się nie zgadzam|Nie mam zdania|Raczej się zgadzam",
    ],
)
def test_common_scales_are_put_in_order(scale):
    labels = scale.split("|")
    table = read_table(crosstab(sorted(labels), np.eye(len(labels), dtype=int) + 2))
    assert table.ordered and list(table.labels) in (labels, labels[::-1])
