import numpy as np
import pytest

from tfgui.interpret.colour_scales import blend, blend_levels, clip_level, colour

RAMP = np.linspace(0, 1, 1001, dtype=np.float32)[1:]


def test_each_frequency_lights_its_own_channel():
    amplitude = np.eye(3, dtype=np.float32)[:, None]
    assert blend(amplitude, [1, 1, 2])[0].tolist() == [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 127, 255]]


def test_cmy_takes_ink_from_white():
    amplitude = np.array([1, 0, 0], np.float32)[:, None, None]
    assert blend(amplitude, [1, 1, 1], subtractive=True)[0, 0].tolist() == [0, 255, 255, 255]


def test_gamma_below_one_brightens():
    assert blend(np.full((3, 1, 1), 0.25, np.float32), [1, 1, 1], gamma=0.5)[0, 0, 0] == 127


def test_levels_are_each_channels_own_or_shared():
    amplitude = np.stack([RAMP, 2 * RAMP, 4 * RAMP])
    assert blend_levels(amplitude) == pytest.approx([0.99, 1.98, 3.96], rel=1e-3)
    assert blend_levels(amplitude, shared=True) == pytest.approx([3.96] * 3, rel=1e-3)


def test_blanks_mutes_and_a_spike_do_not_move_the_scale():
    spoiled = np.r_[-RAMP, np.zeros(50_000), np.full(9_000, np.nan), 1e30]
    assert clip_level(spoiled, 99) == pytest.approx(0.99, rel=0.01)


def test_a_blank_is_transparent():
    table = np.repeat(np.arange(256, dtype=np.uint8)[:, None], 4, axis=1)
    assert colour(np.array([[np.nan, 0, 9]], np.float32), table, -1, 1)[0, :, 3].tolist() == [0, 127, 255]
