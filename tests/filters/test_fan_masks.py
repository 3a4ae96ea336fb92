"""Masks that follow the fan between two velocities, and the f-k spectrum."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.filters.baselines import snr
from tfgui import cli, open_survey, tfr
from tfgui.filters.fk_spectrum import fk_spectrum
from tfgui.filters.masks import Band, Box, Masking, Polygon, load_masks, save_masks
from tfgui.filters.receiver_layout import receiver_lines
from tfgui.filters.recipes import GroundRoll
from tfgui.survey import write_segy
from tfgui.synthetic.shots import land_shot, spread
from tfgui.synthetic.wavelets import ricker

SAMPLES = Path(__file__).parents[1] / "samples"
FAN = {"follow": "fan", "vmin": 400, "vmax": 1000}
SAVED = Masking(
    window={"cycles": 1.5},
    masks=[
        Box(times=(0, 0.25), freqs=(0, 18), **FAN),
        Band(points=[(0, 6), (0.1, 12), (0.2, 20)], width=10, **FAN),
        Polygon(points=[(0.5, 40), (0.9, 45), (0.7, 70)], follow="offset", velocity=340),
    ],
)
DT = 0.004
TIMES = DT * np.arange(500)


def test_a_shape_is_stretched_between_the_two_velocities():
    band = SAVED.masks[1].on_trace(-600)
    assert np.array(band.points) == pytest.approx(np.array([(0.6, 6), (1.15, 12), (1.7, 20)]))
    assert (band.follow, band.width, band.time_taper) == ("time", 10, 0.02)


def test_what_is_removed_is_the_inverse_sst_of_the_fan():
    offsets, traces = np.array([-500, 0, 151, 701]), np.random.default_rng(0).standard_normal((4, 500))
    box = Box(times=(0.001, 0.101), freqs=(0, 20.01), time_taper=0, freq_taper=0, **FAN)
    picture, distance = tfr(traces, DT, "sst"), np.abs(offsets)[:, None, None]
    inside = (0.001 + distance / 1000 <= TIMES) & (0.101 + distance / 400 >= TIMES)
    expected = picture.inverse(~(inside & (picture.freqs < 20.01)[:, None]))
    assert Masking(masks=[box]).apply(traces, DT, offsets=offsets) == pytest.approx(expected, abs=2e-3)


def test_a_fan_removes_ground_roll_better_than_a_mask_that_only_slides():
    shot = land_shot(spread(50, 28), dt=DT, duration=4, train="modes", seed=7)
    drawn = Box(times=(0.5, 1.3), freqs=(0, 22))  # round the train at 450 m
    fan, sliding = (
        snr(shot.reflections, Masking(masks=[mask]).apply(shot.gather, DT, offsets=shot.offsets))
        for mask in (drawn.following("fan", offset=450), drawn.following("offset", 550, offset=450))
    )
    assert fan > max(sliding + 2, snr(shot.reflections, shot.gather) + 15)


def test_the_fan_of_an_estimated_cone_holds_the_ground_roll():
    shot = land_shot(spread(25, 40), dt=DT, train="sweep", seed=11)
    fan = GroundRoll().completed(shot.gather, DT, shot.offsets).as_fan()
    assert 200 < fan.vmin < 420 and 700 < fan.vmax < 1100
    assert snr(shot.reflections, Masking(masks=[fan]).apply(shot.gather, DT, offsets=shot.offsets)) > 8
    with pytest.raises(ValueError, match="not estimated"):
        GroundRoll().as_fan()


@settings(max_examples=60)
@given(st.floats(0, 3), st.floats(0.01, 2), st.floats(-4000, 4000), st.sampled_from(SAVED.masks))
def test_a_shape_that_is_redrawn_on_a_trace_lies_there(first, length, offset, mask):
    shape = mask.on_trace(offset).stretched(first, first + length)
    again = mask.redrawn(shape, offset)
    assert again.follow == mask.follow
    assert again.on_trace(offset).outline() == pytest.approx(shape.outline(), abs=1e-6)
    assert again.following("time", offset=offset).outline() == pytest.approx(shape.outline(), abs=1e-6)


def test_redrawing_changes_the_velocities_far_out_and_the_length_at_the_shot():
    box = SAVED.masks[0]
    far = box.redrawn(box.on_trace(1000).stretched(0.5, 2.25), 1000)
    near = box.redrawn(box.on_trace(20).stretched(0.02, 0.55), 20)
    assert (far.vmin, far.vmax, *far.times) == pytest.approx((500, 2000, 0, 0.25))
    assert (near.vmin, near.vmax, *near.times) == pytest.approx((400, 1000, 0, 0.5))


@pytest.mark.parametrize(
    ("change", "message"),
    [({"vmin": None}, "Give vmin and vmax"), ({"vmin": 2000}, "faster"), ({"follow": "time"}, "Only a fan")],
)
def test_a_fan_needs_two_velocities_in_order(change, message):
    with pytest.raises(ValueError, match=message.replace("Only", "[Oo]nly")):
        SAVED.masks[0].changed(**change)


def test_a_fan_needs_offsets():
    with pytest.raises(ValueError, match="spacing"):
        SAVED.apply(np.ones((3, 500)), DT)
    with pytest.raises(ValueError, match="farther out"):
        Box(times=(0, 1), freqs=(0, 20)).following("fan", offset=0)


def test_version_2_is_what_is_written(tmp_path):
    save_masks(tmp_path / "masks.json", SAVED)
    assert load_masks(SAMPLES / "masks-2.json") == SAVED
    written, sample = (
        json.loads(path.read_text()) for path in (tmp_path / "masks.json", SAMPLES / "masks-2.json")
    )
    assert written == sample


def test_an_export_with_older_masks_keeps_the_text_that_it_resumes_by():
    assert repr(load_masks(SAMPLES / "masks-1.json").masks[0]) == (
        "Box(action='remove', follow='offset', velocity=600.0, time_taper=0.02, freq_taper=2.0, "
        "shape='box', times=(0.0, 0.4), freqs=(4.0, 18.0))"
    )


def test_the_command_line_applies_a_fan(tmp_path):
    shot, path, out = land_shot(spread(20, 12), dt=DT), tmp_path / "shot.sgy", tmp_path / "out.sgy"
    write_segy(path, shot.gather, DT, offsets=shot.offsets, records=np.ones(12, int))
    assert cli.main(["filter", str(path), "--mask", str(SAMPLES / "masks-2.json"), "-o", str(out)]) == 0
    result = open_survey(out)
    assert np.array_equal(result.traces(), SAVED.apply(shot.gather, DT, offsets=shot.offsets))
    assert "from 400 to 1000 m/s" in result.text_header


@pytest.mark.parametrize(("velocity", "wavenumber"), [(1000, 0.02), (-1000, -0.02), (250, 0.08 - 0.1)])
def test_a_wave_lies_at_frequency_over_velocity_unless_it_is_aliased(velocity, wavenumber):
    offsets = spread(10, 40)
    gather = ricker(TIMES - 0.3 * (1 - np.sign(velocity)) - offsets[:, None] / velocity, 20)
    amplitude, freqs, wavenumbers = fk_spectrum(gather, DT, receiver_lines(offsets)[0])
    assert wavenumbers[amplitude[freqs == 20][0].argmax()] == pytest.approx(wavenumber, abs=5e-4)
