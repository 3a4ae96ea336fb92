import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox

from tfgui.project.preferences import Preferences
from tfgui.survey import write_segy


def cube(path, inlines, crosslines):
    ilines, xlines = (grid.ravel() + 1 for grid in np.indices((inlines, crosslines)))
    traces = np.random.default_rng(0).normal(size=(len(ilines), 100)).astype(np.float32)
    write_segy(path, traces, 0.004, ilines=ilines, xlines=xlines)
    return path


def filled(user):
    """The shares of its pane's width and height that the map takes, with its axes and legend."""
    canvas = user.dock("map").canvas
    (plot,) = canvas.plots
    drawn = plot.box.geometry().marginsAdded(plot.margins())
    return drawn.width() / canvas.width(), drawn.height() / canvas.height()


@pytest.mark.parametrize(("size", "least"), [((1366, 728), 520), ((1920, 1040), 680)])
def test_a_volume_gives_the_section_the_room_of_the_trace_view_until_that_is_wanted(
    user, tmp_path, size, least
):
    user.window.resize(*size)
    user.drop(cube(tmp_path / "square.sgy", 16, 16))
    trace, section = user.window.docks.all["trace"], user.dock("section")
    assert trace.isHidden() and section.width() > least and section.height() > 0.7 * size[1]
    user.press("Q")
    assert user.spec("trace").pictures
    trace.close()
    assert not user.window.commands["Trace view"].isChecked()
    user.drop(cube(tmp_path / "line.sgy", 1, 16))
    assert trace.isVisible()


def test_a_map_of_any_shape_fills_its_pane_on_a_small_screen(new_window, tmp_path):
    user = new_window(Preferences(trace_view=True))
    user.window.resize(1366, 728)
    for name, shape in {"square": (16, 16), "wide": (8, 28), "tall": (24, 12)}.items():
        user.drop(cube(tmp_path / f"{name}.sgy", *shape))
        assert max(filled(user)) > 0.95 and min(filled(user)) > 0.75, (name, filled(user))
        assert user.window.width() == 1366
        assert all(user.dock(view).updater.active for view in ("section", "trace"))


def test_the_users_own_arrangement_stays_until_it_is_reset(user, new_window, tmp_path):
    user.drop(cube(tmp_path / "square.sgy", 16, 16))
    dock = user.window.docks.all["map"]
    width, divider = dock.width(), dock.geometry().topRight() + QPoint(3, 200)
    handle = user.window.windowHandle()
    QTest.mouseMove(handle, divider)
    QTest.mousePress(handle, Qt.MouseButton.LeftButton, pos=divider)
    QTest.mouseMove(handle, divider - QPoint(100, 0))
    user.wait()
    QTest.mouseRelease(handle, Qt.MouseButton.LeftButton, pos=divider - QPoint(100, 0))
    wide = cube(tmp_path / "wide.sgy", 8, 28)
    user.drop(wide)
    assert dock.width() == width - 100
    assert new_window(Preferences(layout=user.app.layout())).app.own_layout
    user.command("Reset layout")
    assert dock.width() > width and not new_window(Preferences(layout=user.app.layout())).app.own_layout


def test_a_name_shows_once_and_a_click_on_it_activates_its_view(tones):
    tones.press("Q")
    names, docks = tones.window.docks.titles.names, tones.window.docks.all
    assert (names["map"].text(), names["section"].text()) == ("Map", "⋮")
    assert docks["survey"].widget().y() < 10
    for name in ("trace", "map"):
        tones.push(names[name])
        assert tones.state.pane == name
    tones.click_tab("Section")
    assert tones.state.pane == "section"
    docks["section"].setFloating(True)
    tones.wait()
    assert names["section"].text() == "Section"


def test_picking_controls_show_only_while_picking(tones):
    snap = tones.window.findChild(QComboBox, "snap")
    assert not snap.isVisible()
    tones.press("H")
    assert snap.isVisible()
    tones.press("Esc")
    assert not snap.isVisible()


def test_a_small_window_puts_views_behind_tabs_and_a_larger_one_brings_them_back(tones):
    tones.press("Q")

    def seen():
        return {name for name, pane in tones.app.panes.items() if pane.updater.active}

    for size, views in (((960, 500), {"map", "section"}), ((683, 360), {"section"})):
        tones.window.resize(*size)
        tones.wait()
        assert seen() == views and tones.state.pane in views
        assert tones.window.docks.all["transform"].geometry().right() < size[0]
    tones.click_tab("Map")
    assert seen() == {"map"} and tones.state.pane == "map"
    tones.window.resize(1366, 728)
    tones.wait()
    assert seen() == {"map", "section", "trace"} and tones.dock("map").slider.width() > 100


def test_a_problem_stays_in_front_of_docks_that_are_rearranged(tones):
    tones.app.complain("The disk is full.", lambda _: True)
    tones.command("Reset layout")
    notice = tones.window.notice
    assert notice.isAncestorOf(tones.window.childAt(notice.geometry().center()))
