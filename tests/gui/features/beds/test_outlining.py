import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QSlider

from tests.interpret.beds.channels import BIN
from tfgui.gui.features.beds.bed_bar import BedBar
from tfgui.project.captures import as_captured, capture_of
from tfgui.project.sources import open_data
from tfgui.project.store import load_project, save_project


def axis(sand, column):
    """As the map's x and y."""
    return 300 + column, 100 + sand.thickness[:, column].argmax()


def mask(user, index=0):
    return user.state.project.bodies[index].mask(user.state.survey)


def test_a_click_outlines_the_channel_and_undo_takes_it_back(geologist, sand):
    user, truth = geologist, sand.thickness > 0
    user.press("O")
    user.click("map", *axis(sand, 10))
    found = mask(user)
    assert (found & truth).sum() / (found | truth).sum() > 0.8
    assert "Body 1" in [curve.label for curve in user.picture("map").curves]
    assert f"{found.sum() * BIN**2 / 1e6:.3f} km²" in user.dock("survey").facts.page.toPlainText()

    slider = user.window.findChild(QSlider, "tolerance")
    for _ in range(2):
        user.push(slider)
    assert user.state.project.bodies[0].tolerance < 0.2
    assert mask(user).sum() < found.sum()
    user.press("Ctrl+Z")
    assert (mask(user) == found).all()
    user.press("Ctrl+Z")
    assert not user.state.project.bodies


def test_shift_click_excludes_and_a_polygon_confines(geologist, sand):
    user = geologist
    user.press("O")
    user.click("map", *axis(sand, 10))
    x, y = axis(sand, 44)
    assert mask(user)[y - 100, 44]
    widget, point = user._pixel("map", x, y, 0)
    user.hover("map", x, y)
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier, point)
    user.wait()
    assert not mask(user)[y - 100, 44]

    user.press("G")
    for corner in ((304.5, 100), (304.5, 139), (320.5, 139), (320.5, 100)):
        user.click("map", *corner)
    user.press("Return")
    user.press("O")
    user.choose(user.window.findChild(QComboBox, "within"), "Polygon 1")
    assert np.flatnonzero(mask(user).any(axis=0)).tolist() == list(range(5, 21))
    assert len(user.state.project.bodies) == 1


def test_an_outline_is_dragged_in_one_step_and_its_base_shows_on_the_section_and_in_3d(geologist, sand):
    user, (x, y) = geologist, axis(sand, 25)
    user.press("O")
    user.click("map", x, y)
    before, way = mask(user), 1 if y < 120 else -1
    edge = np.flatnonzero(before[:, 25])[::way][-1]
    user.drag("map", (x, 100 + edge + 0.4 * way), (x, 100 + edge + 3 * way), (x, 100 + edge + 5 * way))
    assert mask(user)[edge + 4 * way, 25] and (mask(user) >= before).all()
    user.press("Ctrl+Z")
    assert (mask(user) == before).all()

    base = (sand.top + sand.thickness)[y - 100, 25]
    user.state.without_undo(inline=y, map_shows="thickness")
    user.wait()
    (fitted,) = (curve for curve in user.picture("section").curves if curve.label == "Fitted base")
    assert fitted.y[25] == pytest.approx(1000 * base, abs=2)
    user.choose(user.window.findChild(BedBar).model, "Stacked")
    assert "net sand" in user.picture("map").title
    user.press("Ctrl+Z")
    user.press("D")
    model = user.picture("3d").coords.model
    places = (
        model.space.place(p)
        for mesh in model.meshes[-9:]
        for p in mesh.points.reshape(-1, 3)
        if np.isfinite(p).all()
    )
    assert any(np.allclose(place, (y, x, base), rtol=0, atol=0.002) for place in places)


def test_quick_clicks_make_one_body_and_another_level_starts_another(geologist, sand):
    user = geologist
    user.press("O")
    for column in (8, 40):
        widget, point = user._pixel("map", *axis(sand, column), 0)
        user._move(widget, point)
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=point)
    user.wait()
    (body,) = user.state.project.bodies
    assert len(body.seeds) == 2
    user.state.without_undo(shift=0.06)
    user.wait()
    assert not user.picture("map").curves
    user.click("map", *axis(sand, 25))
    assert user.state.project.bodies[0] is body
    assert len(user.state.project.bodies) == 2
    user.click_row("Body 1", double=True)
    assert user.state.view.surface.shift == 0


def test_a_body_is_saved_and_a_capture_keeps_it_as_it_was(geologist, sand, tmp_path):
    user = geologist
    user.press("O")
    user.click("map", *axis(sand, 10))
    first = mask(user)
    user.state.with_undo("Capture", captures=(capture_of(user.state.project, "map", "Channel"),))
    for _ in range(2):
        user.push(user.window.findChild(QSlider, "tolerance"))
    save_project(tmp_path / "study.tfproj", user.state.project)
    again = open_data(load_project(tmp_path / "study.tfproj")).project
    assert (again.bodies[0].mask(sand.survey) == mask(user)).all()
    assert (as_captured(again, again.captures[0]).bodies[0].mask(sand.survey) == first).all()
    assert first.sum() > mask(user).sum()


def test_colours_for_a_body_go_back_to_its_map_and_leave_its_outline_alone(geologist, sand):
    user = geologist
    user.press("O")
    user.click("map", *axis(sand, 10))
    outline = mask(user)
    user.state.without_undo(shift=0.04, rgb=(70.0, 80.0, 90.0))
    user.command("Colours for the target")
    assert user.state.view.surface.shift == 0 and user.state.view.rgb[0] < 45
    assert (mask(user) == outline).all()
