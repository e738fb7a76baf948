"""A whole questionnaire, in each of the shapes that its files come in."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import measures
from measures import TableError, read_table, read_tables
from measures.reading import read
from measures.reading.labels.names import alike_pairs

STUDIES = Path(__file__).parent / "inputs" / "studies"
REFERENCE = json.loads((Path(__file__).parents[1] / "reference" / "changes.json").read_text())
AGREE = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]
OFTEN = ["Never", "Sometimes", "Often", "Always"]
N = 60


def drawn(labels, seed, n=N):
    return np.random.default_rng(seed).choice(np.array(labels, dtype=object), n)


def frame(**scales):
    return pd.DataFrame({name: drawn(x, k) for k, (name, x) in enumerate(scales.items())})


def crossed(first, second, labels, weights=None):
    """By pandas."""
    pair = [pd.Series(list(x)).astype(str) for x in (first, second)]
    amounts = pd.Series(np.ones(len(first)) if weights is None else list(weights))
    found = pd.crosstab(*pair, amounts, aggfunc="sum")
    return found.reindex(index=labels, columns=labels).fillna(0).to_numpy()


def names(tables):
    return [table.name for table in tables]


def qualtrics(questions, data):
    codes = list(questions)
    head = [codes, [questions[x] for x in codes], [f'{{"ImportId":"{x}"}}' for x in codes]]
    return pd.DataFrame([*head, *data[codes].to_numpy()]).to_csv(index=False, header=False)


def test_the_reference_questionnaire():
    expected = REFERENCE["items"]["questionnaire"]
    tables = read_tables(STUDIES / "questionnaire.csv", items="all")
    assert names(tables) == list(expected["items"])
    for table, own in zip(tables, expected["items"].values(), strict=True):
        assert list(table.labels) == expected["labels"] and table.ordered
        assert table.counts.tolist() == own["counts"]
        assert table.account.number("analysed") == table.n
    assert any("“hopes_pre” and “venue_post”" in note for note in tables[0].notes)


@pytest.mark.parametrize(
    ("first", "second", "left"),
    [
        ("{}_pre", "{}_post", "{}"),
        ("T1 {}", "T2 {}", "{}"),
        ("{}.before", "{}.after", "{}"),
        ("Pre{}", "Post{}", "{}"),
        ("pre_{}", "{}_post", "{}"),
        ("{} (baseline)", "{} (follow-up)", "{}"),
        ("{}", "{}_post", "{}"),
        ("{}_2019", "{}_2021", "{}"),
        ("{}_T1", "{}_T2", "{}"),
        ("rater1_{}", "rater2_{}", "{}"),
        ("know_w1_{}", "know_w2_{}", "know_{}"),
    ],
)
@pytest.mark.parametrize("items", [["Q3_1", "Q3_2", "Q10"], ["Trust", "First aid", "Last resort"]])
def test_names_that_differ_only_by_occasion_are_paired(first, second, left, items):
    later = {second.format(x): drawn(AGREE, k) for k, x in enumerate(items)}
    earlier = {first.format(x): drawn(AGREE, 9 + k) for k, x in enumerate(items)}
    tables = read_tables(pd.DataFrame({"id": range(N), **later, **earlier}), items="all")
    assert names(tables) == [left.format(x) for x in items]
    for table, item in zip(tables, items, strict=True):
        expected = crossed(earlier[first.format(item)], later[second.format(item)], AGREE)
        assert (table.counts == expected).all()
    assert (tables[0].about.kind == "raters") == first.startswith("rater")


def test_numbered_items_after_the_occasion():
    data = frame(pre1=AGREE, pre2=AGREE, post1=AGREE, post2=AGREE)
    tables = read_tables(data, items="all")
    assert (tables[1].counts == crossed(data.pre2, data.post2, AGREE)).all()


def test_three_occasions_are_asked_about():
    data = frame(**{f"{x}_t{k}": AGREE for x in "ab" for k in (1, 2, 3)})
    asked = read(data, items="all")
    assert "3 occasions" in asked.question
    assert asked.candidates[0].options == {"rows": "t1", "columns": "t3"}
    (_, b) = read_tables(data, items="all", rows="t2", columns="t3")
    assert (b.counts == crossed(data.b_t2, data.b_t3, AGREE)).all()


def test_a_mapping_or_a_list_names_the_items():
    data = frame(q4_pre=AGREE, q7_post=AGREE, q5_pre=AGREE, q5_post=AGREE)
    (table,) = read_tables(data, items={"Coding": ("q4_pre", "q7_post")})
    assert table.name == "Coding"
    assert (table.counts == crossed(data.q4_pre, data.q7_post, AGREE)).all()
    assert names(read_tables(data, items=["q5"])) == ["q5"]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"items": {"A": ("a_pre", "nothing")}}, "no column “nothing”"),
        ({"items": {"A": ("a_pre",) * 2}}, "one column|two different"),
        ({"items": ["c"]}, "no item “c”.*“a” and “b”"),
        ({"items": {}}, "No item is chosen"),
        ({"items": "a_pre"}, "“all”, a list"),
        ({"items": "all", "reversed_items": ["c"]}, "no item “c”"),
        ({"items": "all", "scales": {"a": {"colour": 1}}}, "choices for its scale"),
        ({"items": "all", "same": {"Agre": "Agree"}}, "no label “Agre”"),
        ({"items": "all", "rows": "x", "columns": "y"}, "differ only in “x” and “y”"),
        ({"items": "all", "waves": ["a_pre", "a_post", "b_pre"]}, "two occasions"),
        ({"reversed_items": ["a"]}, "belong to a questionnaire"),
    ],
)
def test_faults_in_the_options(options, said):
    with pytest.raises(TableError, match=said):
        read_tables(frame(a_pre=AGREE, a_post=AGREE, b_pre=AGREE, b_post=AGREE), **options)


def test_one_table_is_not_a_questionnaire():
    with pytest.raises(TableError, match="a table for each item"):
        read_table(STUDIES / "questionnaire.csv", items="all")
    with pytest.raises(TableError, match="No question was found"):
        read_tables(frame(a=AGREE, b=AGREE, c=AGREE), items="all")


def test_two_forms_share_their_columns():
    forms = [STUDIES / "form-before.csv", STUDIES / "form-after.csv"]
    tables = read_tables(forms, items="all")
    assert names(tables) == ["I can plan a project", "I enjoy group work"]
    for table in tables:
        alone = read_table(forms, subject="Your code", answer=table.name)
        assert (table.counts == alone.counts).all()
        assert table.account.entries == alone.account.entries


def test_a_renumbered_block_is_paired_by_its_text():
    data = frame(Q9_1=OFTEN, Q9_2=OFTEN, Q10_1=AGREE, Q10_2=AGREE).assign(id=range(100, 100 + N))
    later = frame(Q9_1=AGREE, Q9_2=AGREE, Q10_1=AGREE, Q10_2=AGREE).assign(id=data.id)
    skills = ["Rate your skill - Algebra", "Rate your skill - Proofs"]
    habits = ["How often do you - read", "How often do you - write"]
    venue = ["Was this good - The room", "Was this good - The food"]
    before = qualtrics(dict(zip(data, [*habits, *skills, "Your id"], strict=True)), data)
    after = qualtrics(dict(zip(later, [*skills, *venue, "Your id"], strict=True)), later)
    tables = read_tables([before, after], items="all", subject="id")
    assert names(tables) == ["Algebra", "Proofs"] and tables[0].item.text == skills[0]
    assert (tables[1].counts == crossed(data.Q10_2, later.Q9_2, AGREE)).all()


def test_long_questions_are_paired_whatever_their_marks_length():
    texts = [f"{'How sure are you, all things considered, ' * 9}of {x}" for x in ("maps", "sums")]
    data = frame(**{f"{text} _{mark}": AGREE for text in texts for mark in ("pre", "post")})
    assert len(read_tables(data, items="all")) == 2


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("I can plan a project", "I cannot plan a project"),
        ("I trust my mother", "I trust my father"),
        ("I like new things", "I like old things"),
    ],
)
def test_equal_codes_with_other_texts_are_questioned(first, second):
    data = frame(Q1=AGREE, Q2=AGREE).assign(id=range(100, 100 + N))
    texts = {"Q1": first, "Q2": "I like to work alone", "id": "Your id"}
    forms = [qualtrics(x, data) for x in (texts, texts | {"Q1": second})]
    (table,) = read_tables(forms, items="all", subject="id")
    assert table.name == "I like to work alone"
    assert any("left out: its two texts differ" in note for note in table.notes)
    (table,) = read_tables(forms, items={"Plan": "Q1"}, subject="id")
    assert any("Check this reading: its two texts differ" in note for note in table.notes)


@pytest.mark.parametrize(("first", "second"), [(AGREE, OFTEN), (range(1, 6), range(1, 11))])
def test_equal_names_with_other_answers_are_questioned(first, second):
    data = frame(a_pre=list(first), a_post=list(second), b_pre=AGREE, b_post=AGREE)
    (table,) = read_tables(data, items="all")
    assert table.name == "b" and any("its answers differ" in note for note in table.notes)


def test_words_against_numbers_are_not_joined_unasked():
    data = frame(a_pre=[1, 2, 3, 4, 5], a_post=AGREE)
    pair = {"a": ("a_pre", "a_post")}
    assert "do not have the same categories" in read(data, items=pair).question
    (table,) = read_tables(data, items=pair, same=dict(enumerate(AGREE, 1)))
    assert (table.counts == crossed([AGREE[k - 1] for k in data.a_pre], data.a_post, AGREE)).all()


def test_a_block_that_changed_its_size_is_questioned():
    before = frame(Q1=AGREE, Q9_1=AGREE, Q10_1=AGREE, Q10_2=AGREE).assign(id=range(100, 100 + N))
    after = frame(Q1=AGREE, Q9_1=AGREE, Q9_2=AGREE, Q10_1=AGREE).assign(id=before.id)
    assert names(read_tables([before, after], items="all", subject="id")) == ["Q1"]


@pytest.mark.parametrize(
    ("example", "others"),
    [
        (("Q10_1", "Q9_1"), [("Q10_2", "Q9_2")]),
        (("happy_1a", "happy_2"), [("trust_1a", "trust_2")]),
        (("pre_Q10_1_x", "post_Q9_1_y"), [("pre_Q10_2_x", "post_Q9_2_y")]),
    ],
)
def test_one_pair_stands_for_its_block(example, others):
    columns = [*(name for pair in (example, *others) for name in pair), "Q11_1", "age"]
    assert alike_pairs(*example, columns, columns) == [example, *others]


def test_long_files():
    rows = pd.read_csv(STUDIES / "laboratory.csv")
    week = rows[rows.AVISIT == "Week 8"]
    options = {"rows": "BNRIND", "columns": "ANRIND", "where": {"AVISIT": "Week 8"}}
    by_visit = {"answer": "ANRIND", "rows": "Baseline", "columns": "Week 8"}
    for chosen in ({"item": "PARAMCD", **options}, {"items": "all", **options}):
        tables = read_tables(STUDIES / "laboratory.csv", group="TRTA", **chosen)
        assert len(tables) == 6
        for table in tables:
            own = week[(table.item.name == week.PARAMCD) & (table.item.group == week.TRTA)]
            assert (table.counts == crossed(own.BNRIND, own.ANRIND, table.labels)).all()
    side = rows.pivot(index=["USUBJID", "PARAMCD"], columns="AVISIT", values="ANRIND")
    for table in read_tables(STUDIES / "laboratory.csv", items="all", **by_visit):
        own = side.xs(table.name, level="PARAMCD")
        assert (table.counts == crossed(own.Baseline, own["Week 8"], table.labels)).all()
    every_visit = read(STUDIES / "laboratory.csv", item="PARAMCD", rows="BNRIND", columns="ANRIND")
    assert "not independent" in every_visit.doubts[0]


def test_a_row_an_occasion_with_a_column_an_item():
    ids = [f"S{k}" for k in range(N)]
    town = drawn(["Leeds", "York"], 5)
    before = frame(a=AGREE, b=AGREE).assign(id=ids, time="pre", town=town)
    after = frame(b=AGREE, a=AGREE).assign(id=ids, time="post", town=town)
    tables = read_tables(pd.concat([after, before]).sample(frac=1, random_state=0), items="all")
    assert sorted(names(tables)) == ["a", "b"]
    assert (tables[0].counts == crossed(before.b, after.b, AGREE)).all()


def test_a_fault_in_one_item_names_its_row_in_the_whole_file():
    rows = [(f"S{k}", x, t, AGREE[k % 5]) for k in range(9) for x in "ab" for t in ("pre", "post")]
    data = pd.DataFrame([*rows, ("S1", "b", "post", "Agree")], columns=["id", "item", "time", "y"])
    with pytest.raises(TableError, match=r"In “b”.*“S1”.*row 9.*row 38"):
        read_tables(data.to_csv(index=False), items="all")


def test_each_scale_has_its_own_categories():
    data = pd.DataFrame(
        {
            f"{name}_{occasion}": drawn(labels, k + 20 * j)
            for k, (name, labels) in enumerate(
                {
                    "a": AGREE,
                    "top": AGREE[3:],
                    "often": OFTEN,
                    "n1": [1, 2, 3, 4, 5],
                    "n2": [1, 2, 3, 4, 5],
                    "floor": [1, 1, 1, 1, 2],
                    "ten": list(range(11)),
                    "yes": ["Yes", "No"],
                    "tick": [0, 1],
                }.items()
            )
            for j, occasion in enumerate(("pre", "post"))
        }
    )
    found = {table.name: table.labels for table in read_tables(data, items="all")}
    five = tuple("12345")
    assert found == {
        **dict.fromkeys(("a", "top"), tuple(AGREE)),
        "often": tuple(OFTEN),
        **dict.fromkeys(("n1", "n2", "floor"), five),
        "ten": tuple(map(str, range(11))),
        "yes": ("No", "Yes"),
        "tick": ("0", "1"),
    }
    apart = read_tables(data, items="all", scales={"floor": {"items": []}})
    assert next(x for x in apart if x.name == "floor").labels == ("1", "2")


def test_a_code_is_settled_once_for_its_scale_and_for_no_other():
    coded, ten = [1, 2, 3, 4, 5, 9], list(range(11))
    data = frame(a_pre=coded, a_post=coded, b_pre=coded, b_post=coded, c_pre=ten, c_post=ten)
    asked = read(data, items="all")
    assert "“9” stands apart" in asked.question
    assert asked.candidates[0].options == {"scales": {"a": {"missing": ["9"]}}}
    a, b, c = asked.candidates[0].tables
    assert a.labels == b.labels == tuple("12345") and c.n == N
    assert b.n == ((data.b_pre != 9) & (data.b_post != 9)).sum()


def test_an_order_is_for_the_scale_that_it_lists():
    own = ["Shaky", "Getting there", "Solid"]
    data = frame(a_pre=own, a_post=own, b_pre=own[1:], b_post=own[1:], c_pre=AGREE, c_post=AGREE)
    assert [x.ordered for x in read_tables(data, items="all")] == [False, False, True]
    tables = read_tables(data, items="all", order=own)
    assert [list(x.labels) for x in tables] == [own, own, AGREE]
    assert all(table.ordered for table in tables)


def test_value_labels_give_the_order_and_the_names(tmp_path):
    data = frame(a_pre=[1, 2], a_post=[1, 2], b_pre=[2, 3], b_post=[1, 2, 3]).astype(float)
    labels = {1: "Shaky", 2: "Getting there", 3: "Solid"}
    texts = ["Algebra (before)", "Algebra (after)", "Proofs", "Proofs"]
    path = tmp_path / "course.sav"
    pyreadstat.write_sav(
        data, path, column_labels=texts, variable_value_labels=dict.fromkeys(data, labels)
    )
    tables = read_tables(path, items="all")
    assert names(tables) == ["Algebra", "Proofs"]
    assert [x.labels for x in tables] == [tuple(labels.values())] * 2


def test_an_item_worded_in_reverse_is_turned_round():
    data = frame(a_pre=AGREE, a_post=AGREE, b_pre=AGREE, b_post=AGREE)
    a, b = read_tables(data, items="all", reversed_items=["b"])
    assert b.item.reversed and not a.item.reversed
    assert (b.counts == crossed(data.b_pre, data.b_post, AGREE[::-1])).all()


def test_a_design_works_as_for_one_table():
    rng = np.random.default_rng(3)
    data = frame(a_pre=AGREE, a_post=[*AGREE, None], b_pre=AGREE, b_post=AGREE)
    data = data.assign(w=rng.uniform(0.5, 3, N), psu=np.arange(N) % 12, arm=drawn(["x", "y"], 8))
    design = {"weight": "w", "cluster": "psu", "group": "arm"}
    tables = read_tables(data, items="all", **design)
    alone = read_tables(data, rows="a_pre", columns="a_post", order=AGREE, **design)
    assert names(tables) == ["a: x", "a: y", "b: x", "b: y"]
    own = data[data.arm == "y"]
    assert tables[1].counts == pytest.approx(crossed(own.a_pre, own.a_post, AGREE, own.w))
    together, apart = (measures.adjusted_difference(*x[:2]) for x in (tables, alone))
    assert (together.se, together.df) == pytest.approx((apart.se, apart.df))
    # No covariance joins the cells of two items.
    assert tables[0].design.sample.token != tables[2].design.sample.token
    assert len(tables[0].design.sample.ids) <= 2 * 25


def test_the_stored_python_reads_the_same_tables():
    your_file = frame(a_pre=[1, 2, 3, 9], a_post=[1, 2, 3], b_pre=AGREE, b_post=AGREE)
    options = {"items": {"A": ("a_pre", "a_post"), "B": np.array(["b_pre", "b_post"])}}
    options |= {"reversed_items": ["B"], "scales": {"A": {"missing": [np.int64(9)]}}}
    tables = read_tables(your_file, **options)
    run = {"measures": measures, "your_file": your_file}
    exec(tables[0].account.python, run)
    assert run["tables"] == tables


@pytest.mark.parametrize(
    ("items", "groups", "said"), [(401, 1, "401 items"), (134, 3, "at most 133 items")]
)
def test_past_the_limit(items, groups, said):
    columns = {f"q{k}_{x}": AGREE * 3 for k in range(items) for x in ("pre", "post")}
    data = pd.DataFrame(columns).assign(arm=np.arange(15) % groups)
    with pytest.raises(TableError, match=said):
        read_tables(data, items="all", group="arm" if groups > 1 else None)
