"""The layer stack in the window, against the true times of generated layers."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QAbstractButton

from tests.faulted_cubes import COLUMNS, ROWS, write_ambiguous
from tests.gui.test_layers import ROW, click, on_map, open_layers, share
from tfgui.gui.core.figure_spec import Curve
from tfgui.gui.features.browser import selection
from tfgui.gui.plots import shading
from tfgui.interpret import layers
from tfgui.interpret.cache import Cache
from tfgui.progress import silent
from tfgui.project.horizon_grid import Grid
from tfgui.project.layer_surfaces import layer_of
from tfgui.project.model import HorizonEntry
from tfgui.project.surface_recipe import SurfaceRecipe
from tfgui.survey import ArraySurvey
from tfgui.synthetic.folded_layers import folded_layers


@pytest.fixture
def earth(user, tmp_path):
    """With a fault of 40 ms, and a click at 200 ms on its upthrown side."""
    earth = open_layers(user, tmp_path, throw=0.04)
    click(user, 8, 0.2)
    return earth


def stack_lines(user, grey=False) -> list[Curve]:
    lines = [each for each in user.picture("section").curves if each.plain]
    return lines[:1] if grey else lines[1:]


def test_shift_goes_to_the_true_layer_and_the_section_is_flattened_on_it(user, earth):
    clicked = on_map(user)
    user.type(user.dock("map").level, 160)
    truth = earth.surface(ROW, 8, clicked[ROW, 8] + 0.16)
    assert share(on_map(user), truth, 0.004) > 0.95 and share(clicked + 0.16, truth, 0.004) < 0.5
    user.push(user.dock("section").flatten)
    flat = user.picture("section").coords.y(truth[ROW])
    assert share(flat, np.median(flat), 4) > 0.9


def test_the_draft_of_a_drag_is_the_true_layer_too():
    earth = folded_layers((110, 150, 90), snr_db=20, throw=0, fold=0.02)
    survey, drafts = ArraySurvey(earth.cube, earth.dt), []
    recipe = SurfaceRecipe(follow=True, through=((int(survey.ilines[5]), int(survey.xlines[5]), 0.1),))
    cache = Cache()
    clicked = layer_of(recipe, survey, cache)
    layer_of(recipe, survey, cache, 0.13, preview=drafts.append)
    truth = earth.surface(5, 5, 0.23)
    assert share(drafts[0].times, truth, 0.004) > 0.95 and share(clicked.times + 0.13, truth, 0.004) < 0.5


def test_lines_on_a_section_are_layers_and_all_of_them_can_be_laid_flat(user, earth):
    user.press("Shift+L")
    lines = np.concatenate([each.y.reshape(-1, 61)[:, :60] for each in stack_lines(user)]) / 1000
    lines = [line for line in lines if 0.1 < line[8] < 0.45]
    assert len(lines) > 6
    assert np.mean([share(line, earth.surface(ROW, 8, line[8])[ROW]) for line in lines]) > 0.85
    user.press("Shift+F")
    picture = user.picture("section")
    for time in (0.15, 0.3, 0.42):
        flat = picture.coords.y(truth := earth.surface(ROW, 8, time)[ROW])
        assert share(flat, np.median(flat), 5) > 0.9
    left, right = (picture.values.channels[0, 35:110, column] for column in (8, 52))
    assert np.corrcoef(left, right)[0, 1] > 0.85 > abs(np.corrcoef(*earth.cube[ROW, [8, 52], 35:110])[0, 1])
    click(user, 52, flat[52] / 1000)
    assert user.state.view.through[-1][2] == pytest.approx(truth[52], abs=0.003)


def test_a_click_does_not_wait_for_the_whole_stack(user, earth, monkeypatch, qtbot):
    may_finish, solve = threading.Event(), layers.layer_stack

    def held(*args, progress, **options):
        while not may_finish.wait(0.01):
            progress(0)
        return solve(*args, progress=progress, **options)

    monkeypatch.setattr(layers, "layer_stack", held)
    user.app.forget_results()
    user.state.without_undo(layer_lines=True, through=((1 + ROW, 9, 0.4),))
    truth = earth.surface(ROW, 8, 0.4)
    try:
        qtbot.waitUntil(lambda: bool(share(on_map(user), truth) > 0.95), timeout=30_000)
        qtbot.waitUntil(
            lambda: bool(share(user.picture("section").curves[0].y / 1000, truth[ROW]) > 0.9), timeout=30_000
        )
        assert not stack_lines(user)
    finally:
        may_finish.set()
    user.wait()
    assert stack_lines(user)


def test_a_plain_click_beyond_a_fault_corrects_the_layer_as_the_status_bar_says(user, earth):
    said, beyond = user.window.status.where.text, on_map(user)[ROW, 52] + 0.08
    user.hover("section", 13, 1000 * (on_map(user)[ROW, 12] + 0.08))
    assert "Click follows the layer here" in said()
    user.hover("map", 13, 10)
    assert "Click goes to that trace" in said()
    user.hover("section", 53, 1000 * beyond)
    assert "Click corrects the layer" in said()
    click(user, 52, beyond)
    assert on_map(user)[ROW, [8, 52]] == pytest.approx([0.2, beyond], abs=0.003)
    user.press("S")
    user.hover("section", 40, 300)
    assert "Click down a fault" in said()


@pytest.mark.parametrize("throw", [-0.048, 0.048])
def test_a_doubtful_match_is_grey_until_one_click_settles_it(user, tmp_path, throw):
    earth = write_ambiguous(tmp_path / "a.sgy")
    user.drop(tmp_path / "a.sgy")
    click(user, 8, 0.25)
    truth = earth.surface(ROW, 8, 0.25) + throw * (COLUMNS >= 30)
    button = user.window.findChild(QAbstractButton, "doubts")
    assert "grey" in user.spec("map").footnote
    user.press("Shift+U")
    assert "grey" not in user.spec("map").footnote
    user.press("Shift+L")
    assert np.isfinite(stack_lines(user, grey=True)[0].y).sum() > 60
    assert button.isVisible()
    user.push(button)
    recorded, *candidates = user.spec("match").pictures
    assert len(candidates) > 1 and len(recorded.coords.choices) == len(candidates)
    offered = [next(iter(each.coords.choices.items())) for each in candidates]
    index = int(np.argmin([abs(seed[2] - truth[seed[0] - 1, seed[1] - 1]) for seed, _ in offered]))
    user.click("match", *offered[index][1], plot=1 + index)
    assert share(on_map(user), truth, 0.012) > 0.85
    assert len(user.state.view.through) == 2 and not button.isVisible()


def test_a_block_in_doubt_is_greyed_and_a_channel_is_not(user, earth):
    confidence = np.where((abs(COLUMNS - 12 - ROWS / 3) < 4) | (COLUMNS > 40), 0.1, 0.9)
    surface = replace(user.app.context().surface(), confidence=confidence)
    (veil,) = shading.veils(user.app.context(), surface, surface.times, silent)
    opacity = [veil.image.pixelColor(column, ROW).alphaF() for column in (2, 17, 30, 50)]
    assert opacity == pytest.approx([0, 0, 0, 0.85], abs=0.01)


def test_a_horizon_that_guides_the_layers_carries_the_others_over_a_fault(user, tmp_path):
    earth = open_layers(user, tmp_path, throw=0.24, seed=1)
    click(user, 8, 0.25)
    grid = Grid.of(user.state.survey, earth.surface(ROW, 8, 0.2))
    top = HorizonEntry(name="Top", survey=user.state.view.survey, grid=grid)
    user.state.with_undo("Add", top, selected=top.id)
    user.wait()
    truth = earth.surface(ROW, 8, 0.25)
    assert share(on_map(user), truth) < 0.8
    (guide,) = (each for each in selection.actions_for(user.state, print) if each.text == "Guide the layers")
    guide.run(user.app)
    user.wait()
    assert share(on_map(user), truth) > 0.9
