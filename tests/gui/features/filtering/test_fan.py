"""Fan masks, the offset axis and the f-k pictures of a gather."""

import numpy as np
import pytest

from tests.gui.features.filtering.bench import BEFORE, DT, INPUT, OFFSETS, REMOVED, RESULT, decibels
from tfgui.filters.recipes import GroundRoll
from tfgui.gui.core.figure_spec import Axis
from tfgui.gui.plots.plot import DataBox, Ticks

FK_OF_INPUT, FK_OF_RESULT = 3, 4


def test_a_fan_is_found_on_the_gather_and_dragged_on_it(processor, shots_file, shots):
    processor.open(shots_file, "Masks")
    processor.push(processor.panel.masks.fan)
    (fan,), shot = processor.masks, shots[0]
    found = GroundRoll().completed(shot.gather, DT, OFFSETS).as_fan()
    assert (fan.vmin, fan.vmax, fan.freqs) == (found.vmin, found.vmax, found.freqs)
    assert decibels(shot.reflections, processor.shown(RESULT)) > decibels(shot.reflections, shot.gather) + 12
    distance = abs(OFFSETS[44])
    late = 1000 * (fan.times[1] + distance / fan.vmin)
    processor.drag("filter", (45, late), (45, 1000 * (fan.times[1] + distance / 500)))
    assert processor.masks[0].vmin == pytest.approx(500, rel=0.03)
    processor.type(processor.panel.masks.boxes["vmax"], 100)
    assert "cannot be faster" in processor.problems.pop()
    processor.command("Undo")
    assert processor.masks == (fan,)


def test_a_shape_drawn_on_one_trace_widens_with_offset(processor, shots_file):
    processor.open(shots_file, "Masks")
    processor.click("filter", 33, 200, plot=INPUT)
    processor.draw("box", (3, 600), (22, 1400))
    processor.choose(processor.panel.masks.boxes["follow"], "Fan")
    assert "too near the shot" in processor.problems.pop()
    processor.click("filter", 55, 200, plot=INPUT)
    processor.choose(processor.panel.masks.boxes["follow"], "Fan")
    processor.drag("filter", (22, 1400), (22, 1600), plot=BEFORE)
    (fan,), distance = processor.masks, abs(OFFSETS[54])
    assert fan.on_trace(distance).times == pytest.approx((0.6, 1.6), abs=0.015)
    assert (fan.vmax, fan.vmin) == pytest.approx((distance / 0.6, distance / 1.4), rel=0.03)
    removed = np.abs(processor.shown(REMOVED)[38])  # at 130 m the fan ends before 0.7 s
    assert removed[200:].max() < 0.05 * removed.max()


def test_gathers_have_an_offset_axis_and_f_k_pictures(processor, shots_file):
    processor.open(shots_file, "f-k fan")
    processor.choose(processor.view.gain["kind"], "None")
    processor.choose(processor.view.shows, "Line and f-k")
    axis = processor.picture("filter", INPUT).x
    assert (axis.label, axis.readings) == ("Offset (m)", tuple(OFFSETS))
    before, after = (processor.picture("filter", index) for index in (FK_OF_INPUT, FK_OF_RESULT))
    slow = [(sign * k, 10) for sign in (-1, 1) for k in np.arange(12, 22)]  # 450 to 830 m/s
    assert max(before.read(*at)[0] for at in slow) > max(after.read(*at)[0] for at in slow) + 10
    processor.drag("filter", (-10, 15), (-10, 25), plot=FK_OF_INPUT)
    assert processor.recipe.velocity == pytest.approx(2500, rel=0.04)


def ticks_of(readings):
    ticks = Ticks("bottom", box := DataBox())
    ticks.axis = Axis.over("", "", np.arange(len(readings)), readings=tuple(readings))
    ((_, places),) = ticks.tickValues(ticks.axis.low, ticks.axis.high, 500)
    box.deleteLater()
    return np.array(places), np.array(ticks.tickStrings(places, 1, 1), float)


@pytest.mark.parametrize("step", [30, -30])
def test_offsets_are_marked_at_round_numbers_where_they_lie(qapp, step):
    places, labels = ticks_of(step * (np.arange(100) - 40.3))
    assert len(places) > 3 and not (labels % 100).any()
    assert labels == pytest.approx(step * (places - 40.3))


def test_offsets_that_turn_back_are_marked_at_traces(qapp):
    readings = np.tile(25.0 * np.arange(50), 3)
    places, labels = ticks_of(readings)
    assert len(places) > 3 and labels.tolist() == readings[places.round().astype(int)].tolist()
