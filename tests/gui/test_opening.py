import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetricsF
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QTextBrowser

from tests.surveys import tone_cube
from tfgui.gui.shell.crash_reporter import log_path
from tfgui.gui.shell.event_loop import start
from tfgui.project.preferences import Preferences
from tfgui.survey import SegyOptions, write_segy


def test_the_start_page_reopens_a_recent_file_and_returns_with_a_new_project(new_window, tmp_path):
    gone, cube = tmp_path / "gone.tfproj", tone_cube(tmp_path / "tones.sgy")
    user = new_window(Preferences(recent=(gone, cube)))
    start(user.window, [], SegyOptions())
    user.wait()
    page = user.window.start_page
    assert not user.state.project.surveys and page.isAncestorOf(user.window.childAt(page.geometry().center()))
    for row in (0, 1):
        assert page.isVisible()
        user.click_pixel(page.recent.viewport(), page.recent.visualItemRect(page.recent.item(row)).center())
    assert "gone.tfproj does not exist" in user.problems[0]
    assert user.state.survey.path == cube and not page.isVisible()
    user.command("New project")
    assert page.isVisible()


def test_the_demo_shows_its_channel_in_rgb_with_a_hint(user):
    start(user.window, [], SegyOptions())
    user.wait()
    user.push(user.window.start_page.demo)
    assert user.spec("map").title == "Channel level  ·  RGB blend"
    assert "Drag the red, green and blue markers" in user.window.notice.text.text()
    assert not user.state.history.unsaved


def test_files_open_in_any_order_from_the_dialog_or_by_drop(user, demo, tmp_path):
    user.drop(demo[1], demo[0])
    assert user.dock("map").surface.currentText() == user.state.horizons[0].name
    user.press("Ctrl+O")
    user.name_file(tone_cube(tmp_path / "Ålesund 地震.sgy"))
    assert user.row("Ålesund 地震").parent().text(0) == "Volumes"
    assert [path.name for path in user.state.preferences.recent] == ["Ålesund 地震.sgy", "demo.sgy"]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("notes.sgy", "Not seismic at all. " * 400, "SEG-Y"),
        ("far.txt", "900 900 500\n900 901 500\n901 900 500\n", "outside"),
        ("broken.tfproj", '{"version": 1, "picks": 3}', "damaged"),
    ],
)
def test_a_bad_file_is_explained_and_the_survey_stays(tones, tmp_path, name, content, cause):
    (tmp_path / name).write_text(content)
    tones.drop(tmp_path / name)
    assert tones.window.notice.isVisible()
    assert name.split(".")[0] in tones.problems[0] and cause in tones.problems[0]
    assert tones.spec("section").footnote == "tones"


def test_a_file_without_an_interval_asks_once_and_the_choice_is_remembered(user, new_window, tmp_path):
    path = tmp_path / "line.sgy"
    write_segy(path, np.ones((1, 100), np.float32), 0.004)
    content = bytearray(path.read_bytes())
    content[3216:3220] = bytes(4)
    content[3716:3718] = bytes(2)
    path.write_bytes(content)
    user.drop(path)
    assert user.state.survey is None
    user.dialog().options = SegyOptions(dt=0.002)
    QDialog.accept(user.dialog())
    user.wait()
    later = new_window()
    later.drop(path)
    assert user.state.survey.dt == later.state.survey.dt == 0.002


def test_depth_data_is_labelled_in_its_own_units(user, tmp_path):
    user.app.raised.emit("trace")
    start(user.window, [tone_cube(tmp_path / "depth.sgy")], SegyOptions(domain="m"))
    user.wait()
    assert user.picture("section").y.label == "Depth (m)"
    assert user.picture("trace", -1).x.label == "Wavenumber (cycles/km)"
    (plot,), label = user.dock("map").canvas.plots, user.picture("map").legend.labels[-1]
    assert label.endswith("cycles/km")
    assert plot.margins().right() > QFontMetricsF(plot.font()).horizontalAdvance(label) + plot.line
    assert user.dock("transform").frequencies.channels[0].text().endswith("cycles/km")


def test_a_repair_shows_in_the_browser(user, tmp_path):
    path = tone_cube(tmp_path / "cut.sgy")
    path.write_bytes(path.read_bytes()[:-100])
    start(user.window, [path], SegyOptions(kind="3d"))
    user.wait()
    warnings = user.state.survey.warnings
    assert warnings
    assert all(warning in user.dock("survey").facts.page.toPlainText() for warning in warnings)


def test_a_line_hides_the_map_and_a_volume_brings_it_back_where_it_was(tones, tmp_path):
    tones.press("X")
    write_segy(
        tmp_path / "line.sgy", np.random.default_rng(0).normal(size=(30, 200)).astype(np.float32), 0.002
    )
    tones.drop(tmp_path / "line.sgy")
    assert not tones.dock("map").isVisible()
    tones.click_row("tones")
    assert tones.dock("map").isVisible()
    assert tones.spec("section").title.startswith("Inline 24")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not let an open file be cut")
def test_a_source_shortened_while_open_is_explained_and_picks_stay(tones, tmp_path):
    tones.press("P")
    tones.click("map", 105, 22)
    with (tmp_path / "tones.sgy").open("r+b") as file:
        file.truncate(5000)
    tones.press("X")
    assert "tones.sgy" in tones.dock("section").canvas.message
    assert len(tones.state.project.picks) == 1


def test_an_unexpected_exception_is_shown_and_logged_and_the_app_stays_up(tones, qtbot):
    tones.app.jobs.submit("bug", "", lambda _: {}["missing"])
    qtbot.waitUntil(lambda: bool(tones.crashes))
    tones.crashes.clear()
    tones.wait()
    assert "KeyError: 'missing'" in tones.dialog().findChild(QPlainTextEdit).toPlainText()
    assert "KeyError: 'missing'" in log_path().read_text()
    tones.dialog().reject()
    tones.press("X")
    assert tones.spec("section").title.startswith("Inline 24")


def test_docks_are_where_they_were_left(user, new_window):
    (dock := user.window.docks.all["transform"]).setFloating(True)  # as every drag starts
    user.window.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, dock)
    dock.setFloating(False)
    user.window.close()
    later = new_window(user.state.preferences)
    assert (
        later.window.dockWidgetArea(later.window.docks.all["transform"])
        == Qt.DockWidgetArea.BottomDockWidgetArea
    )
    later.command("Reset layout")
    assert later.window.docks.all["transform"].x() > later.window.docks.all["trace"].x()


def test_a_view_can_be_enlarged_and_put_back(tones):
    before, beside = tones.dock("map").size(), tones.dock("section").width()
    tones.click("map", 105, 22)
    tones.press("M")
    assert tones.dock("map").width() >= before.width() + beside
    tones.press("M")
    assert tones.dock("map").size() == before


def test_help_lists_every_key_and_no_key_has_two_jobs(user):
    keys = [keys.toString() for action in user.window.commands.values() for keys in action.shortcuts()]
    assert len(keys) == len(set(keys))
    user.press("Ctrl+/")
    listed = user.dialog().findChild(QTextBrowser).toPlainText().splitlines()
    assert {action.shortcut().toString() for action in user.window.commands.values()} <= {*listed, ""}


def test_the_window_does_not_wait_for_the_heavy_libraries():
    code = "import sys, tfgui.gui.shell.event_loop; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], cwd=Path(__file__).parents[2], capture_output=True, text=True
    )
    assert "tfgui.gui.shell.main_window" in loaded.stdout.split()
    assert not {"numba", "scipy", "pptx", "cmap", "dask"} & set(loaded.stdout.split())
