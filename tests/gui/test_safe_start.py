"""Stored layouts that must not stop a start. `tests/packaging/test_restarts.py` starts the real app."""

import base64
from pathlib import Path

import pytest
from PySide6.QtCore import Qt

from tests.gui.driver import Driver
from tfgui.folders import settings_folder
from tfgui.gui.shell.main_window import MainWindow
from tfgui.gui.shell.safe_start import StartMark, without_layout
from tfgui.project.preferences import Preferences, load_preferences, save_preferences
from tfgui.versioned import read_versioned

MAXIMISED = read_versioned(Path(__file__).with_name("maximised-preferences.json"), Preferences, "sample")


def test_preferences_left_by_a_maximised_window_start(qtbot):
    qtbot.addWidget(window := MainWindow(MAXIMISED))
    user = Driver(window)
    user.command("Reset layout")
    assert window.windowState() & Qt.WindowState.WindowMaximized
    assert window.docks.all["section"].isVisible()


@pytest.mark.parametrize("kept", [0, 9, 200, 500])
def test_a_layout_that_is_cut_short_gives_the_default_one(new_window, kept):
    whole = base64.b64decode(MAXIMISED.layout.removeprefix("fitted:"))
    user = new_window(Preferences(layout=base64.b64encode(whole[:kept]).decode(), geometry="é?"))
    assert user.window.docks.all["section"].isVisible() and not user.app.own_layout


def test_only_a_start_that_died_is_reported_and_only_once(qapp):
    first, second, third, fourth = (StartMark() for _ in range(4))
    assert not first.begin()
    assert not second.begin()  # beside one that is still starting
    first.end()
    (settings_folder() / "starting" / "killed.mark").touch()
    assert third.begin()
    assert not fourth.begin()


def test_dropping_the_layout_keeps_every_other_preference(tmp_path):
    others = {"theme": "dark", "recent": (tmp_path / "study.tfproj",), "hinted": True}
    save_preferences(before := MAXIMISED.but(**others))
    assert without_layout(before) == load_preferences()[0] == Preferences(**others)
