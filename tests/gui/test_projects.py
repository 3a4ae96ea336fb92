import subprocess
import sys
from pathlib import Path

import pytest

from tests.surveys import tone_cube
from tfgui.gui.shell.event_loop import start
from tfgui.project.store import load_project
from tfgui.survey import SegyOptions

_KILLED = """
import os, sys
from PySide6.QtWidgets import QApplication
from tests.gui.driver import Driver
from tfgui.gui.shell.main_window import MainWindow
from tfgui.project.preferences import Preferences

qt = QApplication([])
user = Driver(MainWindow(Preferences()))
user.drop(sys.argv[1])
user.press("H")
user.click("section", 103, 345)
while not user.window.recovery.path.exists():
    user.wait()
os._exit(9)
"""


@pytest.fixture
def picked(tones):
    tones.press("P")
    tones.click("map", 105, 22)
    return tones


def save(user, path):
    user.press("Ctrl+S")
    user.name_file(path)


def test_closing_asks_about_unsaved_work(picked, new_window, tmp_path):
    picked.window.close()
    picked.answer("Cancel")
    assert picked.window.isVisible()
    picked.window.close()
    picked.answer("Save")
    picked.name_file(tmp_path / "day")
    assert not picked.window.isVisible()
    later = new_window()
    later.drop(tmp_path / "day.tfproj")
    assert later.state.project.picks == picked.state.project.picks
    assert later.state.view == picked.state.view


def test_a_failed_save_keeps_the_window_and_the_work(picked, tmp_path):
    picked.state.without_undo(project_path=tmp_path / "gone" / "day.tfproj")
    picked.window.close()
    picked.answer("Save")
    assert "folder does not exist" in picked.problems[0]
    assert picked.window.isVisible() and picked.state.history.unsaved


def test_missing_data_is_asked_for_and_the_picks_are_kept(picked, new_window, tmp_path):
    save(picked, tmp_path / "day.tfproj")
    picked.command("New project")
    (tmp_path / "tones.sgy").rename(tmp_path / "moved.sgy")
    later = new_window()
    later.drop(tmp_path / "day.tfproj")
    later.answer("Locate…")
    later.name_file(tmp_path / "moved.sgy")
    assert later.picture("map").curves[0].label == "Point 1"
    assert later.state.view.rgb == (20, 30, 40)


def test_work_is_recovered_after_a_kill(user, tmp_path):
    command = [sys.executable, "-c", _KILLED, tone_cube(tmp_path / "tones.sgy")]
    assert subprocess.run(command, cwd=Path(__file__).parents[2], timeout=300).returncode == 9
    start(user.window, [], SegyOptions())
    user.wait()
    user.answer("Recover")
    assert user.state.horizons[0].seeds == ((22, 103, pytest.approx(0.35, abs=3e-4)),)
    assert user.state.history.unsaved


def test_the_work_of_a_window_that_is_still_open_is_not_offered(picked, new_window, qtbot, tmp_path):
    qtbot.waitUntil(picked.window.recovery.path.exists)
    second = new_window()
    start(second.window, [tmp_path / "tones.sgy"], SegyOptions())
    second.wait()
    assert second.state.survey and second.state.project.picks == ()
    picked.window.close()
    picked.answer("Don't save")
    assert not picked.window.recovery.path.exists()


def test_closing_a_survey_with_picks_asks_first(picked):
    picked.click_row("tones")
    picked.command("Delete selected")
    picked.answer("Cancel")
    assert picked.state.project.picks
    picked.command("Delete selected")
    picked.answer("Close")
    assert (picked.state.survey, picked.state.project.picks) == (None, ())


def test_settings_made_after_the_last_edit_are_in_the_recovery_file(picked, qtbot):
    path = picked.window.recovery.path
    qtbot.waitUntil(path.exists)
    picked.state.without_undo(epsg=23031, title="Sand study", rgb=(21.0, 31.0, 41.0))
    qtbot.waitUntil(lambda: load_project(path).epsg == 23031)
    assert (load_project(path).title, load_project(path).view.rgb) == ("Sand study", (21, 31, 41))
