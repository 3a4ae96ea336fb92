"""Following layers, and mending horizons, by clicks and keys."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.driver import LEFT
from tfgui.gui.features.browser import selection
from tfgui.survey import write_segy
from tfgui.synthetic.folded_layers import folded_layers

SHAPE = (30, 60, 150)
ROWS, COLUMNS = np.mgrid[: SHAPE[0], : SHAPE[1]]
ROW = 15  # that the section opens on. Inlines and crosslines count from 1
BOX = (abs(ROWS - 14) < 6) & (abs(COLUMNS - 29) < 10)


def open_layers(user, folder, **options):
    earth = folded_layers(SHAPE, snr_db=20, **options)
    lines = {"ilines": 1 + ROWS.ravel(), "xlines": 1 + COLUMNS.ravel()}
    write_segy(folder / "layers.sgy", earth.cube.reshape(ROWS.size, -1), earth.dt, **lines)
    user.drop(folder / "layers.sgy")
    return earth


@pytest.fixture
def earth(user, tmp_path):
    return open_layers(user, tmp_path, throw=0)


@pytest.fixture
def faulted(user, tmp_path):
    """By more than a layer crosses unaided."""
    return open_layers(user, tmp_path, throw=0.24, seed=4)


def click(user, column, time, keys=Qt.KeyboardModifier.NoModifier):
    widget, point = user._pixel("section", 1 + column, 1000 * time, 0)
    QTest.mouseMove(widget, point)
    QTest.mouseClick(widget, LEFT, keys, point)
    user.wait()


def on_map(user):
    return user.picture("map").coords.surface


def share(times, truth, within=0.006):
    return np.mean(np.abs(times - truth) <= within)


def drawn(user):
    """The times of the curves that run right across the section."""
    return [curve.y / 1000 for curve in user.picture("section").curves if len(curve.x) == SHAPE[1]]


def draw(user, key, *corners):
    user.press(key)
    for row, column in corners:
        user.click("map", 1 + column, 1 + row)
    user.press("Return")
    user.press("V")


def times_of(user):
    return user.state.horizons[0].grid.times


def test_a_volume_opens_on_its_layers_and_one_click_moves_the_map(user, earth):
    assert user.dock("map").surface.currentText() == "Follow layers"
    opened = on_map(user)
    click(user, 8, opened[ROW, 8] + 0.02)  # near the first guess, which is not the user's to correct
    truth = earth.surface(ROW, 8, opened[ROW, 8] + 0.02)
    assert len(user.state.view.surface.through) == 1 and share(on_map(user), truth) > 0.99
    np.testing.assert_allclose(drawn(user), [on_map(user)[ROW]])
    user.press("Ctrl+Z")
    np.testing.assert_array_equal(on_map(user), opened)


def test_a_click_near_the_layer_corrects_it_and_one_far_off_starts_another(user, earth):
    click(user, 8, 0.2)
    wanted = on_map(user)[ROW, 50] + 0.01
    click(user, 50, wanted)
    assert on_map(user)[ROW, [8, 50]] == pytest.approx([0.2, wanted], abs=0.002)
    click(user, 30, 0.45)
    assert share(on_map(user), earth.surface(ROW, 30, 0.45)) > 0.99
    user.push(user.window.notice.offer)
    assert len(user.state.view.surface.through) == 3
    click(user, 40, on_map(user)[ROW, 40], Qt.KeyboardModifier.ControlModifier)
    assert len(user.state.view.surface.through) == 1


def test_a_click_on_the_shifted_level_follows_the_layer_there(user, earth):
    click(user, 8, 0.2)
    for _ in range(5):
        user.press("PgDown")
    layer, level = drawn(user)
    assert level[8] - layer[8] == pytest.approx(0.02, abs=1e-4)
    click(user, 40, level[40])
    assert (
        user.state.view.surface.shift == 0 and share(on_map(user), earth.surface(ROW, 40, level[40])) > 0.99
    )


def test_a_second_click_or_a_drawn_fault_carries_the_layer_over_a_large_throw(user, faulted):
    click(user, 8, 0.25)
    truth = faulted.surface(ROW, 8, 0.25)
    assert share(on_map(user), truth) < 0.8
    click(user, 55, truth[ROW, 55], Qt.KeyboardModifier.ShiftModifier)
    assert share(on_map(user), truth) > 0.95
    user.press("Ctrl+Z")
    draw(user, "L", *((row, np.interp(row, *faulted.fault.T)) for row in (1, 28)))
    (mark,) = (each for each in selection.actions_for(user.state, print) if each.text == "Mark as fault")
    mark.run(user.app)
    user.wait()
    assert share(on_map(user), truth) > 0.95
    user.press("Ctrl+Z")
    assert share(on_map(user), truth) < 0.8


def test_confidence_is_a_map_and_dims_what_is_wrong(user, faulted):
    click(user, 8, 0.25)
    user.choose(user.dock("map").shows, "Confidence")
    sure, unsure = (user.picture("map").read(1 + column, 10)[0] for column in (8, 55))
    assert sure > 0.85 and unsure < sure - 0.2
    user.choose(user.dock("map").shows, "RGB")
    dimmed = [user.colour("map", 1 + column, 14) for column in (4, 55)]
    user.state.without_undo(dim=False)
    user.wait()
    plain = [user.colour("map", 1 + column, 14) for column in (4, 55)]
    assert dimmed[0] == plain[0] and np.ptp(dimmed[1]) < np.ptp(plain[1])


def test_a_layer_is_kept_where_the_map_is_and_saved_with_its_clicks(user, earth, tmp_path):
    click(user, 8, 0.2)
    click(user, 50, on_map(user)[ROW, 50] + 0.005)
    user.press("PgDown")
    shown, clicks = on_map(user), user.state.view.surface.through
    user.press("K")
    assert user.dock("map").surface.currentText() == f"Layer {1000 * shown[ROW, 8]:.0f} ms"
    np.testing.assert_allclose([times_of(user), on_map(user)], [shown, shown], atol=1e-6)
    user.press("Ctrl+Z")
    assert not user.state.horizons
    np.testing.assert_array_equal(on_map(user), shown)
    user.press("K")
    user.press("Ctrl+S")
    user.name_file(tmp_path / "study.tfproj")
    user.press("Ctrl+N")
    user.drop(tmp_path / "study.tfproj")
    np.testing.assert_allclose(on_map(user), shown, atol=1e-6)
    user.choose(user.dock("map").surface, "Follow")
    assert user.state.view.surface.through == clicks


def test_a_layer_is_followed_and_kept_on_a_2d_line(user, tmp_path):
    earth = folded_layers((1, *SHAPE[1:]), snr_db=20)
    write_segy(tmp_path / "line.sgy", earth.cube[0], earth.dt)
    user.drop(tmp_path / "line.sgy")
    user.press("Y")
    click(user, 8, 0.2)
    user.press("K")
    assert share(times_of(user), earth.surface(0, 8, 0.2)) > 0.95


@pytest.fixture
def peak(user, earth):
    """The true times of a strong one."""
    time = earth.dt * (40 + earth.cube[ROW, 8, 40:110].argmax())
    return earth.surface(ROW, 8, time)


def test_a_polygon_is_erased_and_then_tracked_again_or_filled(user, peak):
    user.press("H")
    click(user, 8, peak[ROW, 8])
    user.press("T")
    tracked = times_of(user)
    assert share(tracked, peak, 0.004) == 1
    draw(user, "G", (8.5, 19.5), (8.5, 38.5), (19.5, 38.5), (19.5, 19.5))
    user.press("Shift+E")
    np.testing.assert_array_equal(times_of(user), np.where(BOX, np.nan, tracked))
    user.press("Ctrl+T")
    np.testing.assert_allclose(times_of(user), tracked, atol=1e-5)
    user.press("Ctrl+Z")
    user.command("Fill holes")
    filled = times_of(user)
    assert share(filled, peak, 0.004) == 1 and (filled == tracked)[~BOX].all()
    user.command("Smooth")
    assert np.std(times_of(user) - peak) < np.std(filled - peak)
    for _ in range(3):
        user.press("Ctrl+Z")
    np.testing.assert_array_equal(times_of(user), tracked)


def test_clicks_are_joined_along_the_event_and_each_is_a_step(user, peak):
    user.press("J")
    for column in (5, 40, 55):
        click(user, column, peak[ROW, column])
    picked = (ROWS == ROW) & (COLUMNS >= 5) & (COLUMNS <= 55)
    np.testing.assert_allclose(times_of(user), np.where(picked, peak, np.nan), atol=0.004)
    user.press("Return")
    click(user, 58, peak[ROW, 58])
    assert np.isfinite(times_of(user)).sum() == 52
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    assert np.isfinite(times_of(user)).sum() == 36 and not user.problems
