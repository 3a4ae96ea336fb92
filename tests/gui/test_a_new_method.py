"""A method that is added from outside: it learns a wavelet from the survey, and needs neighbouring traces."""

from dataclasses import dataclass

import numpy as np
import pytest

import tfgui
from tfgui.batch import decompose, decomposition
from tfgui.cli import main
from tfgui.interpret.analysis import DECOMPOSITIONS, register
from tfgui.interpret.decomposition import Decomposition, neighbour_numbers
from tfgui.interpret.wavelet import survey_wavelet
from tfgui.survey import write_segy
from tfgui.synthetic.wavelets import ricker
from tfgui.transforms import Field

DT, TIME, FREQS, BRIGHT = 0.004, 0.4, [20, 30, 40], (4, 5)
LESSONS = []


@dataclass(frozen=True)
class Reflectivity(Decomposition):
    """The mean of nine traces, divided by the wavelet's spectrum: a lone reflector is white."""

    def learn(self, survey, surface, window, progress):
        LESSONS.append(surface)
        return survey_wavelet(survey)

    def along(self, job, numbers, progress):
        around = job.survey.read(neighbour_numbers(job.survey, numbers, self.neighbours), np.nan)
        stack = np.nanmean(around, axis=(1, 2))
        amplitude = tfgui.slices(stack, job.survey.dt, job.freqs, "stft", sigma=job.window["length"])
        return amplitude / np.interp(job.freqs, job.learnt.freqs, job.learnt.amplitude).astype("f4")[:, None]


@pytest.fixture(autouse=True)
def toy():
    length = Field("length", "Length", "Of the window.", 0.06, 0.01, 0.2, 0.01, "time")
    register(Reflectivity("toy", "Toy", "Takes the wavelet out.", (length,), neighbours=1))
    LESSONS.clear()
    yield
    del DECOMPOSITIONS["toy"]


@pytest.fixture
def cube(tmp_path):
    """One flat reflector, ten times as strong on one trace."""
    strength = np.ones((9, 11))
    strength[BRIGHT] = 10
    ilines, xlines = np.indices(strength.shape).reshape(2, -1)
    traces = strength.reshape(-1, 1) * ricker(np.arange(200) * DT - TIME, 30)
    write_segy(tmp_path / "cube.sgy", traces.astype("f4"), DT, ilines=ilines + 1, xlines=xlines + 1)
    return tmp_path / "cube.sgy"


def check(values):
    """`values` is (freqs, ilines, xlines), or (freqs, xlines) along the bright trace's inline."""
    expected = np.ones((9, 11))
    expected[3:6, 4:7] = 2  # the mean of eight ones and a ten
    expected = expected if values.ndim == 3 else expected[BRIGHT[0]]
    assert values / values[1].min() == pytest.approx(np.stack([expected] * 3), rel=0.08)


def test_it_maps_from_a_script(cube):
    survey = tfgui.open_survey(cube)
    check(tfgui.map_values(survey, TIME, freqs=FREQS, method="toy"))
    assert len(LESSONS) == 1
    with pytest.raises(AssertionError):  # what a method gives that neither learns nor looks aside
        check(tfgui.map_values(survey, TIME, freqs=FREQS, method="stft"))


@pytest.mark.parametrize("show", ["shadow", "peak-amplitude"])
def test_indicators_intervals_and_balancing_come_with_it(cube, show):
    values = tfgui.map_values(tfgui.open_survey(cube), TIME, show, method="toy", below=0.008, balance=True)
    assert np.isfinite(values).all()


def test_the_command_line_has_its_flag_and_gives_maps_and_sections(cube, tmp_path):
    common = ["map", str(cube), "--method", "toy", "--length", "70", "--freqs", "20,30,40"]
    assert main([*common, "--time", "400", "-o", str(tmp_path / "map.npz")]) == 0
    check(np.load(tmp_path / "map.npz")["values"])
    assert main([*common, "--inline", "5", "-o", str(tmp_path / "section.npz")]) == 0
    check(np.load(tmp_path / "section.npz")["values"][..., 100])


def test_an_export_learns_once_and_shows_no_seams(cube, tmp_path, monkeypatch):
    monkeypatch.setattr(decomposition, "BLOCK_SAMPLES", 500)
    volumes = [tfgui.open_survey(each) for each in decompose(tfgui.open_survey(cube), tmp_path, FREQS, "toy")]
    check(np.stack([each.read(each.grid)[..., 100] for each in volumes]))
    assert LESSONS == [None]


def test_the_window_offers_it_and_draws_it(new_window, cube):
    user = new_window()
    user.drop(cube)
    user.press("Q")
    user.state.without_undo(follow=False, time=TIME, rgb=tuple(FREQS), inline=5, section_shows="blend")
    panel = user.dock("transform").method
    user.choose(panel.chooser, "More")
    panel.chooser.hidePopup()
    user.choose(panel.chooser, "Toy")
    assert panel.fields["length"].isVisible()
    check(user.picture("map").values.channels)
    check(user.picture("section").values.channels[:, 100])
    assert "TOY" in user.spec("map").footnote
    assert "CWT" in user.spec("trace").footnote  # it has no picture of one trace, and says what stands in
    lessons = len(LESSONS)
    user.state.without_undo(rgb=(25.0, 30.0, 35.0))
    user.wait()
    assert len(LESSONS) == lessons
