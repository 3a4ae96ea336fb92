import numpy as np
import pytest
import segyio

from tfgui.errors import Cancelled
from tfgui.synthetic import demo as settings
from tfgui.synthetic.earth import CREST, GAS_CONTACT, Earth


@pytest.fixture(scope="module")
def cube(demo):
    return segyio.tools.cube(demo[0])


@pytest.fixture(scope="module")
def picks(demo, cube):
    """The horizon, in samples."""
    times = np.loadtxt(demo[1])[:, 2].reshape(cube.shape[:2]) / 1000
    return (times - settings.T0) / settings.DT


def windows(cube, picks, reach):
    return np.take_along_axis(cube, np.rint(picks).astype(int)[..., None] + np.arange(-reach, reach + 1), 2)


def mean_frequency(traces):
    power = np.abs(np.fft.rfft(traces * np.hanning(traces.shape[-1]), 128)) ** 2
    return (power @ np.fft.rfftfreq(128, settings.DT)).sum() / power.sum()


def test_the_demo_is_the_same_every_time(demo, tmp_path):
    again = settings.write_demo(tmp_path / "new folder")
    assert [path.read_bytes() for path in again] == [path.read_bytes() for path in demo]


def test_the_horizon_lies_on_a_trough_between_samples(cube, picks):
    near = windows(cube, picks, 3)
    lowest = near[..., 1:-1].argmin(axis=2)[..., None] + 1
    above, trough, below = (np.take_along_axis(near, lowest + step, 2)[..., 0] for step in (-1, 0, 1))
    error = np.rint(picks) + lowest[..., 0] - 3 + (above - below) / (2 * (above - 2 * trough + below)) - picks
    assert np.mean((np.abs(error) < 1) & (trough < 0)) > 0.99
    assert np.median(np.abs(error)) < 0.12  # reflectors rounded to samples would give 0.25


def test_the_seeds_are_on_the_horizon(picks):
    for inline, crossline, time in settings.SEEDS:
        pick = picks[inline - settings.ILINES[0], crossline - settings.XLINES[0]]
        assert (time - settings.T0) / settings.DT == pytest.approx(pick, abs=0.25)


def test_thick_sand_tunes_lower_than_thin_sand_and_both_outshine_the_flood_plain(cube, picks):
    earth, near = Earth(), windows(cube, picks, 12)
    thick, thin = (near[(np.abs(earth.sand - h) < 0.002) & (earth.cleanness > 0.5)] for h in (0.022, 0.012))
    assert mean_frequency(thick) < mean_frequency(thin) - 5
    assert min(thick.std(), thin.std()) > 1.5 * near[earth.sand == 0].std()


def test_there_is_a_low_frequency_shadow_under_the_gas_and_not_beside_it(cube):
    line = cube[settings.GAS_INLINE - settings.ILINES[0]]
    top = round((GAS_CONTACT + 0.02 - settings.T0) / settings.DT)
    under, beside = line[CREST[1] - 5 : CREST[1] + 15, top : top + 40], line[60:80, top + 10 : top + 50]
    assert mean_frequency(under) < 0.8 * mean_frequency(beside)


def test_a_cancelled_demo_leaves_nothing(tmp_path):
    def cancel_late(fraction):
        if fraction > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        settings.write_demo(tmp_path, cancel_late)
    assert not list(tmp_path.iterdir())
