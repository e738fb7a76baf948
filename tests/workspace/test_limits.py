"""Each limit at its edge and just past it."""

import base64
import json
import signal
import sys
import time
import zlib
from dataclasses import replace

import numpy as np
import psutil
import pytest

from measures import Table, TableError, drivers, read_table
from measures.table.about import About
from measures.table.account import Account, Entry
from measures.table.design import Design
from measures.table.origin import Item, Origin
from measures.table.sample import Sample
from measures.table.texts import SHORTENED_NOTE
from measures.ui.parts.table_editor import edited
from measures.workspace import LinkTooLong, Workspace, from_json, from_link, to_json, to_link

SMALL = Table([[1, 2], [3, 4]], ["a", "b"], design_effect=1.5)
ACCOUNT = Account((Entry("read", "Rows read", 10, 10),))


@pytest.fixture(autouse=True)
def capped():
    """Each test may take a gigabyte more than the process has, and a minute of the processor."""
    if sys.platform != "linux":
        yield
        return
    import resource

    caps = {
        resource.RLIMIT_AS: psutil.Process().memory_info().vms + 10**9,
        resource.RLIMIT_CPU: int(time.process_time()) + 60,
    }
    former = {kind: resource.getrlimit(kind) for kind in caps}
    handler = signal.signal(signal.SIGXCPU, lambda *_: pytest.fail("It took too long."))
    for kind, cap in caps.items():
        resource.setrlimit(kind, (cap, former[kind][1]))
    yield
    for kind, limits in former.items():
        resource.setrlimit(kind, limits)
    signal.signal(signal.SIGXCPU, handler)


def stored(table=SMALL):
    return json.loads(to_json(Workspace().add([table])))


def link(record, version=2):
    text = record if isinstance(record, bytes) else json.dumps(record).encode()
    return f"?v={version}&own={base64.urlsafe_b64encode(zlib.compress(text)).decode()}&table=own-1"


TEXTS = {
    "label": (1000, lambda x: {"labels": [x, "b"]}, lambda t: t.labels[0]),
    "name": (1000, lambda x: {"name": x}, lambda t: t.name),
    "rows": (1000, lambda x: {"row_name": x}, lambda t: t.row_name),
    "columns": (1000, lambda x: {"column_name": x}, lambda t: t.column_name),
    "about": (1000, lambda x: {"about": About(up=x)}, lambda t: t.about.up),
    "group": (1000, lambda x: {"design": replace(SMALL.design, group=x)}, lambda t: t.design.group),
    "item": (1000, lambda x: {"item": Item("q", x)}, lambda t: t.item.name),
    "question": (5000, lambda x: {"item": Item("q", "a", text=x)}, lambda t: t.item.text),
    "note": (5000, lambda x: {"notes": [x]}, lambda t: t.notes[-2]),
    "step": (
        5000,
        lambda x: {"account": replace(ACCOUNT, steps=(x,))},
        lambda t: t.account.steps[0],
    ),
    "line": (
        5000,
        lambda x: {"account": Account((Entry("read", x, 1, 1),))},
        lambda t: t.account.entries[0].text,
    ),
    "python": (
        400_000,
        lambda x: {"account": replace(ACCOUNT, python=x)},
        lambda t: t.account.python,
    ),
}


@pytest.mark.parametrize("kind", TEXTS)
def test_a_text_past_its_limit_is_shortened_with_a_note(kind):
    most, change, found = TEXTS[kind]
    whole, cut = (SMALL.replace(**change("x" * length)) for length in (most, most + 1))
    assert found(whole) == "x" * most and SHORTENED_NOTE not in whole.notes
    assert len(found(cut)) == most and "…" in found(cut) and SHORTENED_NOTE in cut.notes
    assert from_link(to_link(Workspace().add([cut]))).table == cut == cut.replace()


def test_a_token_past_its_limit_still_names_its_study():
    one, other = (SMALL.replace(origin=Origin("x" * 2000 + end, "1")).origin for end in "ab")
    assert len(one.study) == 1000 and one != other


def test_of_too_many_notes_the_latest_are_kept():
    notes = [f"Note {k}." for k in range(201)]
    assert Table(SMALL.counts, notes=notes[1:]).notes == tuple(notes[1:])
    assert Table(SMALL.counts, notes=notes).notes == (SHORTENED_NOTE, *notes[1:])
    notes = ["!", *(str(k) * 5000 for k in range(10))]
    assert Table(SMALL.counts, notes=notes).notes == (SHORTENED_NOTE, *notes[1:])


def test_long_labels_stay_apart_and_answer_to_their_full_text():
    a, b, c = ("x" * 2000 + end for end in "abc")
    table = Table(np.arange(9).reshape(3, 3), [a, b, c], name=a)
    assert table.drop(a).counts.tolist() == [[4, 5], [7, 8]]
    assert Table(np.eye(2), [c, b]).labels == table.labels[:0:-1]
    assert len(table.merge([a, b]).labels[0]) == 1000
    assert len({one.name for one in Workspace().add([table] * 3).own}) == 3


def test_long_text_is_shortened_on_every_way_in():
    long = "x" * 50_000
    record = stored(Table(SMALL.counts)) | {"version": 2}
    record["tables"][0] |= {"labels": ["x" * 1_900_000, "b"]}
    assert len(link(record)) < 4000
    for table in (
        from_json(json.dumps(record)).table,
        from_link(link(record)).table,
        from_link(link(record["tables"], version=1)).table,
        read_table(f",{long},b\n{long},1,2\nb,3,4\n"),
        edited(SMALL, SMALL, {0: {"category": long}})[0],
    ):
        assert table.counts.tolist() == [[1, 2], [3, 4]]
        assert len(table.labels[0]) == 1000 and SHORTENED_NOTE in table.notes


def test_the_longest_labels_do_not_multiply_in_the_largest_tables_triples():
    table = Table(np.ones((100, 100)), ["x" * 998 + str(k) for k in range(100)])
    names = drivers(table, "qs")["pair"]
    assert names.is_unique and names.str.len().max() < 200


def test_the_tables_and_their_cells():
    assert len(Workspace().add([SMALL] * 400).own) == 400
    full = Workspace().add([Table(np.zeros((100, 100)))] * 60)
    with pytest.raises(TableError, match="at most 600,000 cells"):
        full.add([SMALL])
    record = stored()
    with pytest.raises(TableError, match="at most 400 tables"):
        from_json(json.dumps(record | {"tables": record["tables"] * 401}))
    large = record["tables"][0] | {"counts": [[]] * 100}
    with pytest.raises(TableError, match="at most 600,000 cells"):
        from_link(link(record | {"tables": [large] * 60 + record["tables"]}))


def linked(cells, token):
    ids, ones = np.arange(cells), np.ones(cells)
    sample = Sample(token, ids, ones, ones, np.eye(cells), 30.0)
    design = Design(sample, ids, *np.divmod(ids, 36), 30.0)
    return Table(design.counts(36), design=design)


def test_the_designs():
    # A table of 36 categories and a design of c cells have 1296 + 6c + c(c + 1) / 2 numbers.
    largest = Workspace().add([linked(1250, str(k)) for k in range(10)])  # 7,906,710
    full = largest.add([linked(422, "last")])  # and 93,081
    with pytest.raises(TableError, match="at most 8,000,000 numbers"):
        largest.add([linked(423, "last")])  # or 93,510
    record = json.loads(to_json(full))
    assert len(from_json(json.dumps(record)).own) == 11
    with pytest.raises(LinkTooLong):
        to_link(full)
    # Packed zeros are short, so a small file can ask for 10 GB.
    with pytest.raises(TableError, match="at most 8,000,000 numbers"):
        from_json(json.dumps(record | {"samples": record["samples"][:1] * 800}))
    with pytest.raises(TableError, match="“covariance” entry"):
        from_json(to_json(Workspace().add([linked(1251, "past")])))


def test_the_characters():
    def wordy(k):
        notes = [f"{k:03}{line}".ljust(4999, "x") for line in range(10)]
        return Table(
            [[1, 2], [3, 4]], name=f"{k:03}", row_name="row", column_name="co", notes=notes
        )

    full = Workspace().add([wordy(k) for k in range(160)])  # of 50,000 characters each
    assert from_json(to_json(full)).own == full.own
    with pytest.raises(TableError, match="at most 8,000,000 characters"):
        full.edit(full.table.replace(column_name="col"))


def test_the_size_of_a_file():
    text = to_json(Workspace()).encode().ljust(150_000_000)
    assert from_json(text) == Workspace()
    with pytest.raises(TableError, match="larger than 150 MB"):
        from_json(text + b" ")


@pytest.mark.parametrize(("part", "times"), [("[],", 500_000), ('"",', 10**6), ("0,", 9_000_001)])
def test_a_file_of_too_many_parts_is_refused_before_it_is_parsed(part, times):
    with pytest.raises(TableError, match="more than a workspace can"):
        from_json(f"[{part * times}0]")


def test_what_a_link_unpacks_to():
    text = json.dumps(stored()).encode()
    assert from_link(link(text.ljust(2_000_000), 3)).table == SMALL
    with pytest.raises(TableError, match="damaged"):
        from_link(link(text.ljust(2_000_001), 3))


def test_nothing_small_stands_for_something_large():
    record = stored(linked(100, "packed"))
    (table,), (sample,) = record["tables"], record["samples"]
    with pytest.raises(TableError, match="“covariance” entry"):
        from_link(link(record, 3))
    endless = base64.b64encode(zlib.compress(bytes(10**7))).decode()
    changes = {
        "covariance": {"samples": [sample | {"covariance": endless}]},
        "notes": {"texts": ["x" * 10**6], "tables": [table | {"notes": [0] * 10**5}]},
        "counts": {"tables": [table | {"counts": [["x" * 10**6] + [0] * 99] + [[0] * 100] * 99}]},
    }
    for key, change in changes.items():
        with pytest.raises(TableError, match=f"“{key}” entry"):
            from_json(json.dumps(record | change))
