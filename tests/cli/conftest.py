import pytest

from tests.batch.surveys import volume
from tfgui.cli import main


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The current folder. It holds `cube.sgy`, and `top.txt` with a pick on all but its first trace."""
    folder = tmp_path / "Ålesund 地震"
    folder.mkdir()
    monkeypatch.chdir(folder)
    survey = volume(folder / "cube.sgy")
    picks = [f"{il} {xl} {400 + 4 * (xl - 100)}\n" for il in survey.ilines for xl in survey.xlines]
    (folder / "top.txt").write_text("".join(picks[1:]))
    return folder


@pytest.fixture
def tfgui(folder, capsys):
    """Run a command line that must succeed, and return what it printed."""

    def run(line, *more):
        status, printed = main([*line.split(), *map(str, more)]), capsys.readouterr()
        assert status == 0, printed.err
        return printed

    return run
