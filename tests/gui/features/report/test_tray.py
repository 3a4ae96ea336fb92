import json

import numpy as np
import pytest
from pptx import Presentation
from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton

from tests.gui.features.report.reading import NAME
from tfgui.gui.features.report.capture_commands import report_builder
from tfgui.project.horizon_grid import Grid
from tfgui.project.model import Shape


@pytest.fixture
def tray(interpreter):
    """With a capture of the map, then one of the section."""
    interpreter.click("map", 2100, 1100)
    interpreter.press("C")
    interpreter.click("section", 2100, 900)
    interpreter.press("C")
    return interpreter.dock("report")


def panes(user):
    return [capture.pane for capture in user.state.project.captures]


def click_card(user, row, double=False):
    cards = user.dock("report").cards
    user.click_pixel(cards.viewport(), cards.visualItemRect(cards.item(row)).center(), double)


def test_an_empty_tray_says_what_to_do_and_is_narrow(user):
    user.app.raised.emit("report")
    tray = user.dock("report")
    assert tray.empty.isVisible() and "press C" in tray.empty.text()
    assert not tray.slides.isEnabled() and "Capture a view first" in tray.slides.toolTip()
    assert not user.window.commands["Capture"].isEnabled()
    assert all(button.toolTip() for button in tray.findChildren(QAbstractButton) if button.accessibleName())


def test_captures_get_titles_and_thumbnails_and_become_slides(interpreter, tray, tmp_path):
    user, state = interpreter, interpreter.state
    low, middle, high = (f"{each:g}" for each in state.view.rgb)
    of_map, of_section = (each.name for each in state.project.captures)
    assert of_map.endswith(f": RGB blend of {low}, {middle} and {high} Hz")
    assert of_section == f"Inline {state.view.inline}: Seismic"
    first, second = tray.thumbnails.made.values()
    assert isinstance(first, QImage) and isinstance(second, QImage) and first != second
    assert not tray.empty.isVisible() and tray.minimumSizeHint().width() <= 200

    click_card(user, 0)
    user.type(tray.title, "<b>Channel & bar")
    user.type(tray.caption, "Clean sand")
    assert len(state.project.captures) == 2  # the C that was typed captured nothing
    user.press("Ctrl+Z")
    assert (tray.title.text(), tray.caption.toPlainText()) == ("<b>Channel & bar", "")
    tray.caption.insertPlainText(NAME)
    user.type(tray.heading, "Block 7")
    user.push(tray.slides)
    user.name_file(tmp_path / "talk")
    cover, *slides = Presentation(tmp_path / "talk.pptx").slides
    assert cover.shapes.title.text == "Block 7"
    assert [shape.text for shape in slides[0].placeholders] == ["<b>Channel & bar", NAME]
    assert len(slides) == 2 and not user.problems


def test_moving_and_deleting_can_be_undone(interpreter, tray):
    user = interpreter
    assert not tray.down.isEnabled()
    user.push(tray.up)
    assert panes(user) == ["section", "map"] and tray.cards.currentRow() == 0
    tray.cards.model().moveRow(QModelIndex(), 0, QModelIndex(), 2)  # what a drop does; QTest cannot drag
    assert panes(user) == ["map", "section"]
    click_card(user, 0)
    QTest.keyClick(tray.cards, Qt.Key.Key_Delete)
    assert panes(user) == ["section"]
    user.push(tray.delete)
    assert tray.empty.isVisible()
    for expected in (["section"], ["map", "section"], ["section", "map"], ["map", "section"]):
        user.press("Ctrl+Z")
        assert panes(user) == expected
        shown = [tray.cards.item(row).text() for row in range(tray.cards.count())]
        assert shown == [each.name for each in user.state.project.captures]


def test_a_double_click_returns_to_the_exact_view(interpreter):
    user, state = interpreter, interpreter.state
    user.press("B")
    user.drag("map", (2050, 1050), (2150, 1120))
    user.press("C")
    captured, shown = state.view, user.dock("map").canvas.plots[0].box.viewRange()
    assert captured.zoom
    for key in ("F", "X", "PgDown", "2"):
        user.press(key)
    user.app.raised.emit("compare")
    click_card(user, 0, double=True)
    assert state.view == captured and state.pane == "map" and user.dock("map").isVisible()
    assert np.allclose(user.dock("map").canvas.plots[0].box.viewRange(), shown, atol=3)


def test_a_capture_outlives_later_picking_and_reopening(interpreter, tray, new_window, tmp_path):
    user, state = interpreter, interpreter.state
    (horizon,) = state.project.horizons
    user.press("Ctrl+S")
    user.name_file(path := tmp_path / "day.tfproj")
    assert all(each["horizons"][0]["grid"] is None for each in json.loads(path.read_text())["captures"])

    well = Shape(name="Well", survey=horizon.survey, shape="point", on="map", points=((1100, 2100, None),))
    moved = horizon.but(file=None, grid=Grid.of(state.survey, horizon.grid.times + 0.1))
    state.with_undo("Pick", picks=(well,), horizons=(moved,))
    user.press("Ctrl+S")
    (later := new_window()).drop(path)
    for each in (user, later):
        context = report_builder(each.app).context(each.state.project.captures[0])
        assert not context.picks
        np.testing.assert_array_equal(context.horizon.grid.times, horizon.grid.times)

    later.app.raised.emit("report")
    click_card(later, 0, double=True)
    later.push(later.window.notice.offer)
    assert report_builder(later.app).context(later.state.project.captures[0]).picks == [well]


def test_returning_to_a_capture_brings_back_its_deleted_horizon(interpreter, tray):
    user, state = interpreter, interpreter.state
    title = user.spec("map").title
    state.with_undo("Delete", horizons=(), view=state.view.but(horizon=None))
    click_card(user, 0, double=True)
    assert user.spec("map").title == title and state.history.to_undo == "Restore demo-horizon"


def test_a_view_that_cannot_be_drawn_is_not_captured(interpreter):
    interpreter.press("N")
    interpreter.state.without_undo(horizon=interpreter.state.project.horizons[-1].id)
    interpreter.state.without_undo(pane="map")
    interpreter.press("C")
    assert not interpreter.state.project.captures and "no picks" in interpreter.problems[-1]


def test_returning_to_a_filter_capture_restores_its_filter_alone(interpreter):
    user, state = interpreter, interpreter.state

    def choose(**changes):
        state.without_undo(filtering=state.project.filtering.with_setup(state.view, state.survey, **changes))

    choose(chosen="high_pass")
    user.app.raised.emit("filter")
    user.press("C")
    title = user.spec("filter").title
    choose(chosen="fk")
    elsewhere = state.view.but(survey="another")
    state.without_undo(filtering=state.project.filtering.with_setup(elsewhere, None, spacing=12.5))
    user.app.raised.emit("section")
    click_card(user, 0, double=True)
    assert user.dock("filter").isVisible() and user.spec("filter").title == title
    assert state.project.filtering.setup(elsewhere, None).spacing == 12.5
    user.press("Ctrl+Z")
    assert state.project.filtering.setup(state.view, state.survey).chosen == "fk"
