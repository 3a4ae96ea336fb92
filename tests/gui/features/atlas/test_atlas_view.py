"""The Atlas view, used by clicks and keys."""

import gc
import weakref

import numpy as np
import pytest
from pptx import Presentation
from PySide6.QtCore import Qt

from tests.channel_cubes import bright_line, channel_cube, write_cube
from tfgui.gui.features.report.figure_renderer import FigureRenderer
from tfgui.gui.features.report.sweep import Sweep, save_sweep
from tfgui.gui.features.report.sweep_dialog import SweepDialog
from tfgui.gui.features.surveys.survey_commands import close_survey
from tfgui.project.model import Shape
from tfgui.project.store import load_project, save_project
from tfgui.project.view_atlas import AtlasSettings


@pytest.fixture(scope="module")
def river(tmp_path_factory):
    survey, planted = channel_cube(times=(0.3, 0.14))
    return write_cube(tmp_path_factory.mktemp("river") / "river.sgy", survey), planted


@pytest.fixture
def user(new_window):
    return new_window(atlas=True)


def map_times(user):
    return user.picture("map").coords.surface


def click_level(user, index, star=False):
    sheet = user.dock("atlas").levels
    sheet.verticalScrollBar().setValue(0)
    tile = sheet.parts.tile(index, sheet.verticalScrollBar().value())
    user.click_pixel(sheet.viewport(), (sheet.parts.star(tile) if star else tile).center().toPoint())


def test_a_volume_opens_on_its_best_find_and_levels_are_chosen_starred_and_shown(user, river, tmp_path):
    user.drop(river[0])
    pane = user.dock("atlas")
    atlas = pane.atlas
    assert min(np.abs(map_times(user) - each.times)[each.mask].mean() for each in river[1]) < 0.012
    assert pane.levels.current == atlas.finds[0].index and "2 finds" in pane.status.text()
    assert not user.state.history.past and not user.state.history.unsaved_work

    click_level(user, 9)
    assert np.nanmedian(map_times(user)) == pytest.approx(atlas.times[9], abs=0.003)
    assert user.state.view.rgb == tuple(atlas.freqs[9])
    user.key(Qt.Key.Key_Right)
    assert np.nanmedian(map_times(user)) == pytest.approx(atlas.times[10], abs=0.003)
    user.key(Qt.Key.Key_Space)
    click_level(user, 3, star=True)
    assert pane.levels.stars == {3, 10} and pane.levels.current == 10
    user.press("Ctrl+Z")
    assert pane.levels.stars == {10}
    user.press(".")
    assert pane.levels.current == atlas.finds[0].index

    user.push(pane.slides_button)
    user.name_file(tmp_path / "deck.pptx")
    titles = [slide.shapes.title.text for slide in Presentation(tmp_path / "deck.pptx").slides]
    assert len(titles) == 3 and titles[2] == f"Layer near {1000 * atlas.times[10]:.0f} ms"
    save_project(tmp_path / "study.tfproj", user.state.project)
    assert AtlasSettings.of(load_project(tmp_path / "study.tfproj").view).stars == (atlas.seeds[10],)
    assert not user.problems


def test_it_is_confined_by_its_dialog_and_by_a_sweep(user, river, tmp_path):
    user.drop(river[0])
    pane, corners = user.dock("atlas"), ((5, 5, None), (50, 5, None), (50, 60, None))
    polygon = Shape(name="Block", survey=user.state.view.survey, shape="polygon", on="map", points=corners)
    user.state.with_undo("Draw", polygon)
    user.push(pane.scope_button)
    dialog = user.dialog()
    user.type(dialog.top, 100)
    user.type(dialog.base, 200)
    user.choose(dialog.area, "Block")
    dialog.accept()
    user.wait()
    assert 0.1 <= pane.atlas.times.min() < pane.atlas.times.max() <= 0.2 and pane.atlas.box[1] <= 50
    assert "100 ms to 200 ms, within Block" in pane.status.text()
    user.press("Ctrl+Z")
    assert pane.atlas.times.max() > 0.35

    user.state.without_undo(pane="map")
    user.command("Save sweep…")
    dialog = user.dialog(SweepDialog)
    user.choose(dialog.field, "Shifts")
    assert "atlas's sheet" in dialog.verdict.text()
    dialog.reject()
    save_sweep(
        user.app.context(), Sweep("map", -0.02, 0.02, 1, "shift"), tmp_path / "a.svg", False, FigureRenderer()
    )
    assert "Atlas of river" in (tmp_path / "a.svg").read_text("utf-8")


def test_a_chosen_surface_stays_and_the_view_closes_and_makes_way(user, river, tmp_path):
    (tmp_path / "top.txt").write_text(
        "".join(f"{il} {xl} 240\n" for il in range(1, 57) for xl in range(1, 73))
    )
    user.drop(river[0], tmp_path / "top.txt")
    docks = user.window.docks.all
    assert user.dock("atlas").atlas.finds and np.allclose(map_times(user), 0.24)
    user.window.resize(1366, 700)
    user.wait()
    assert user.window.width() == 1366 and docks["map"].width() > 450 and docks["section"].height() > 240
    user.click_tab("Compare")
    assert docks["atlas"].isHidden()
    user.click_tab("Section")
    assert docks["atlas"].isVisible()
    user.press("A")
    assert docks["atlas"].isHidden() and not user.state.preferences.atlas_view
    user.press("A")
    assert docks["atlas"].isVisible() and user.state.preferences.atlas_view


def test_a_line_lists_its_leads_and_outlines_them(user, tmp_path):
    user.drop(bright_line(tmp_path / "line.sgy"))
    assert user.window.docks.all["atlas"].isHidden()
    user.press("A")
    table = user.dock("atlas").table
    user.click_pixel(table.viewport(), table.visualRect(table.model().index(0, 2)).center())
    assert 80 < user.state.view.crossline <= 120 and "×" in table.topLevelItem(0).text(3)
    outline = next(curve for curve in user.picture("section").curves if curve.label == "Lead 1")
    assert np.nanmin(outline.x) == pytest.approx(81, abs=8) and np.nanmin(outline.y) < 400 < np.nanmax(
        outline.y
    )


def test_colours_are_chosen_for_the_find_on_the_map(user, river):
    user.drop(river[0])
    user.state.without_undo(rgb=(100.0, 105.0, 110.0), fmax=120.0)
    user.press("R")
    assert not user.problems and user.state.view.rgb[0] < 40


def test_a_project_that_was_saved_before_the_atlas_came_stays_as_saved(user, river, tmp_path):
    user.press("A")
    user.drop(river[0])
    user.command("Save project as…")
    user.name_file(tmp_path / "early.tfproj")
    user.press("A")
    assert user.dock("atlas").atlas.finds and not user.state.history.unsaved


def test_it_joins_a_layout_that_lacks_it_and_lets_a_closed_survey_go(user, river):
    docks = user.window.docks.all
    docks["atlas"].setObjectName("unknown")
    user.app.own_layout = True
    layout = user.app.layout()
    docks["atlas"].setObjectName("atlas")
    user.app.laid_out.emit(layout)
    user.drop(river[0])
    assert user.dock("atlas").atlas.finds and not user.window.tabifiedDockWidgets(docks["atlas"])
    assert docks["atlas"].width() > 400 and docks["map"].width() > 400
    survey = weakref.ref(user.state.survey)
    close_survey(user.app, user.state.entry)
    user.wait()
    gc.collect()
    assert survey() is None
