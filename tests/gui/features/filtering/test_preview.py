import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.gui.features.filtering.bench import AFTER, DT, REMOVED, RESULT
from tfgui import open_survey
from tfgui.filters.filter_recipe import BaseRecipe
from tfgui.filters.recipes import FK, GroundRoll
from tfgui.gui.features.filtering import mask_handles
from tfgui.gui.features.filtering.cone_dragging import velocity_through
from tfgui.gui.features.filtering.filter_overlays import Speed, edges
from tfgui.gui.features.filtering.mask_handles import distances


def test_a_line_too_long_to_show_whole_is_previewed_as_it_is_written(
    processor, noisy_file, tmp_path, monkeypatch
):
    monkeypatch.setattr("tfgui.interpret.lines.MAX_SAMPLES", 20 * 250)
    processor.open(noisy_file)
    assert "1 trace in 3" in processor.picture("filter").title
    preview = processor.shown(RESULT)
    processor.apply(tmp_path / "out.sgy")
    assert np.array_equal(open_survey(tmp_path / "out.sgy").traces()[::3], preview)


def test_the_chosen_trace_is_shown_before_the_line_is_done(masker, monkeypatch, qtbot):
    masker.draw("box", (6, 400), (26, 1600))
    removed, apply = masker.pixels(REMOVED), BaseRecipe.apply

    def endless_on_lines(self, traces, *arguments, **named):
        while traces.ndim == 2:
            named["progress"](0.5)
            time.sleep(0.01)
        return apply(self, traces, *arguments, **named)

    monkeypatch.setattr(BaseRecipe, "apply", endless_on_lines)
    masker.view.editor.change(freqs=(35, 70))
    qtbot.waitUntil(lambda: "filtering" in masker.picture("filter", RESULT).title)
    assert masker.pixels(REMOVED) == removed and masker.picture("filter", REMOVED).layers[0].opacity < 1
    after = masker.picture("filter", AFTER)
    low, high = (max(after.read(f, 1000)[0] for f in np.linspace(at - 3, at + 3, 30)) for at in (15, 50))
    assert high < 0.05 * low


@given(st.sampled_from(["vmin", "vmax", "velocity"]), st.floats(0.8, 1.2), st.floats(300, 3000))
def test_a_point_on_an_edge_gives_back_its_velocity(name, ratio, offset):
    shown = FK() if name == "velocity" else GroundRoll(vmin=400, vmax=1200, apex=0.3)
    velocity = ratio * getattr(shown, name)
    arrival = edges(shown.changed(**{name: velocity}), np.array([offset]))[name][0]
    speed = Speed(name, getattr(shown, name))
    assert velocity_through(shown, speed, offset, arrival) == pytest.approx(velocity, rel=0.007)


@given(st.lists(st.tuples(st.floats(0, 10), st.floats(0, 10)), min_size=2, max_size=40))
def test_a_simplified_stroke_passes_near_every_point(points):
    fewer = mask_handles.simplified(np.array(points), np.array([0.5, 0.5]))
    assert all(distances(fewer[:-1], fewer[1:], np.array(point)).min() <= 0.5 + 1e-6 for point in points)


def test_snapping_ignores_a_stronger_ridge_out_of_reach_and_bridges_a_gap():
    times, freqs = DT * np.arange(300), np.arange(1.0, 81)
    amplitude = np.zeros((300, 80))
    amplitude[:, 29], amplitude[:, 39], amplitude[140:160, 29] = 1, 10, 0
    line = mask_handles.centre_line(np.array([(1.1, 32.0), (0.1, 33.0)]), times)
    assert mask_handles.snapped(line, amplitude, times, freqs, 5)[:, 1] == pytest.approx(30, abs=1)
