import pytest

from measures import Table, TableError, load_dataset
from measures.workspace import Workspace

MINE = Table([[1, 2], [3, 4]], name="Mine")


def test_editing_a_shipped_table_makes_a_copy_once():
    start = Workspace(current="vision-women", compared=("britain-mobility",))
    edited = start.edit(start.table.transpose())
    assert edited.table.name == "Women's eyesight (copy)" and edited.compared == start.compared
    assert load_dataset("vision-women").counts[0, 1] == 266 and edited.table.counts[0, 1] == 234
    assert len(edited.edit(edited.table.reverse()).own) == 1


def test_added_tables_get_distinct_names_and_come_into_view():
    workspace = Workspace().add([MINE, MINE, MINE.replace(name="Two neurologists")])
    assert [t.name for t in workspace.in_view] == ["Mine", "Mine (2)", "Two neurologists (2)"]


def test_removing_a_table_keeps_the_others_in_view():
    workspace = Workspace().add([MINE, MINE, MINE]).remove("own-1")
    assert [table.name for table in workspace.in_view] == ["Mine (2)", "Mine (3)"]
    assert Workspace().add([MINE]).remove("own-1") == Workspace()


def test_choosing_a_compared_table_swaps_the_two():
    swapped = Workspace().add([MINE, MINE]).showing("own-2")
    assert (swapped.current, swapped.compared) == ("own-2", ("own-1",))


def test_the_number_of_tables_is_bounded():
    with pytest.raises(TableError, match="at most 400"):
        Workspace().add([MINE] * 401)
