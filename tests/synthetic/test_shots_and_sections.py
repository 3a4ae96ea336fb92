import numpy as np
import pytest

from tfgui.synthetic.noisy_sections import Fault, folded_section, with_noise
from tfgui.synthetic.shots import land_shot, spread


@pytest.mark.parametrize("train", ["dispersive", "modes", "sweep"])
def test_ground_roll_has_its_strength_frequency_and_speed(train):
    shot = land_shot(spread(5), train=train, strength=6)
    assert np.linalg.norm(shot.ground_roll) / np.linalg.norm(shot.reflections) == pytest.approx(6, rel=1e-3)
    energy, times = shot.ground_roll[-1] ** 2, shot.dt * np.arange(1000)
    assert 400 < shot.offsets[-1] / (np.average(times, weights=energy) - 0.05) < 800
    spectrum = np.abs(np.fft.rfft(shot.ground_roll[-1])) ** 2
    assert np.average(np.fft.rfftfreq(1000, shot.dt), weights=spectrum) == pytest.approx(11, abs=1.5)


def test_a_fault_shifts_the_beds_by_its_throw():
    section = folded_section(fold=0, dip=0, variation=0, faults=[Fault(0.5, 0.02)])
    assert section[60, 10:] == pytest.approx(section[59, :-10], abs=1e-5)


def test_noise_has_its_level_and_band():
    section = folded_section()
    noise = with_noise(section, 0.002, 5, (5, 80)) - section
    assert 20 * np.log10(np.linalg.norm(section) / np.linalg.norm(noise)) == pytest.approx(5, abs=1e-3)
    spectrum = np.abs(np.fft.rfft(noise))
    assert spectrum[:, 81:].max() < 1e-4 * spectrum.max()
