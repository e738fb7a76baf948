from importlib.metadata import version

import pytest

from measures import Table
from measures.ui import command
from measures.ui.server import start_file
from measures.workspace import Workspace, to_json
from tests.apps import visit


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["--help"], 0, "usage: offdiagonal [FILE]"),
        (["--version"], 0, f"offdiagonal {version('offdiagonal')}"),
        (["--server.port", "8600", "absent.csv"], 2, "absent.csv” could not be opened"),
        (["my", "data.csv"], 2, "Name one file"),
        (["."], 2, "is a folder"),
        (["damaged.json"], 2, "damaged or cut short"),
        (["--sever.port=1"], 2, "offdiagonal: error: No such option"),
    ],
)
def test_the_command_explains_itself(arguments, status, words, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "damaged.json").write_text("{")
    monkeypatch.setattr("sys.argv", ["offdiagonal", *arguments])
    with pytest.raises(SystemExit) as ended:
        command.main()
    assert ended.value.code == status and words in "".join(capsys.readouterr())


def test_a_workspace_is_known_by_its_content(tmp_path):
    workspace = Workspace().add([Table([[1, 2], [3, 4]])])
    (tmp_path / "saved.txt").write_text(to_json(workspace), "utf-8")
    secret = start_file.offer(tmp_path / "saved.txt").removeprefix("?open=")
    assert visit("table", open=secret).session_state["workspace"] == workspace
    assert not visit("table", other="visitor").session_state["workspace"].own
