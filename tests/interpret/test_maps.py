import numpy as np
import pytest

import tfgui
from tests.surveys import DT, ILINES, XLINES, tone_cube
from tfgui.errors import Cancelled
from tfgui.interpret import lines, surface_sampling
from tfgui.interpret.analysis import Analysis, map_slices, section_slices
from tfgui.interpret.map_spectra import MapSpectra
from tfgui.interpret.section_slices import read_line
from tfgui.interpret.surfaces import time_slice
from tfgui.transforms import METHODS

SST = Analysis.of("sst", {"cycles": 2})
AMPLITUDES = np.repeat(ILINES[:, None] / 10, len(XLINES), axis=1)


@pytest.fixture
def survey(tmp_path):
    return tfgui.open_survey(tone_cube(tmp_path / "tones.sgy"))


def dipping(survey):
    return np.linspace(0.4, 0.6, survey.grid.size).reshape(survey.grid.shape)


@pytest.mark.parametrize("method", METHODS)
def test_a_map_reads_each_tones_amplitude(survey, method):
    low, high = map_slices(survey, dipping(survey), [20, 40], Analysis.of(method, {}))
    assert low[:, :8] == pytest.approx(AMPLITUDES[:, :8], rel=0.02)
    assert high[:, 8:] == pytest.approx(AMPLITUDES[:, 8:], rel=0.02)


def test_amplitude_is_taken_between_samples(survey):
    surface = dipping(survey)
    expected = AMPLITUDES * np.cos(2 * np.pi * np.where(XLINES < 108, 20, 40) * surface)
    assert surface_sampling.amplitude_map(survey, surface) == pytest.approx(expected, abs=0.01)


def test_holes_dead_traces_and_missing_picks_are_blank_and_do_not_spread(tmp_path):
    survey = tfgui.open_survey(tone_cube(tmp_path / "ragged.sgy", holes=[(12, 101)], dead=[(14, 102)]))
    surface = dipping(survey)
    surface[3, 3], surface[4, 4] = np.nan, 5.0
    blank = [[1, 1], [2, 2], [3, 3], [4, 4]]
    assert np.argwhere(np.isnan(map_slices(survey, surface, [20], SST)[0])).tolist() == blank
    assert np.argwhere(np.isnan(surface_sampling.amplitude_map(survey, surface))).tolist() == blank
    section = section_slices(read_line(survey, lines.inline(survey, 14)), DT, [20], SST)
    assert np.flatnonzero(np.isnan(section).any(axis=(1, 2))).tolist() == [2]


def test_a_kept_spectrum_answers_without_the_file(survey, monkeypatch):
    spectra = MapSpectra(survey, dipping(survey), SST)
    spectra.fill()
    monkeypatch.setattr(survey, "windows", None)
    assert spectra.amplitude([40])[0, :, 8:] == pytest.approx(AMPLITUDES[:, 8:], rel=0.02)
    assert spectra.amplitude([40])[0, :, :8].max() < 0.02


def test_a_cancelled_map_shows_what_it_has_and_resumes(demo):
    survey = tfgui.open_survey(demo[0])
    surface = time_slice(survey, 1.0).times

    def cancel(fraction):
        raise Cancelled

    spectra = MapSpectra(survey, surface, SST)
    with pytest.raises(Cancelled):
        spectra.fill(cancel)
    assert 0 < np.isfinite(spectra.amplitude([30])).mean() < 1
    fractions = []
    spectra.fill(fractions.append)
    assert fractions[0] > fractions[1] - fractions[0]
    whole = tfgui.slices(survey.read(survey.grid[-1]), survey.dt, [30], "sst", cycles=2)[:, 0, 150]
    assert spectra.amplitude([30])[0, -1] == pytest.approx(whole, abs=0.02 * float(whole.max()))


def test_spectra_over_the_budget_go_to_a_file_and_read_the_same(survey):
    spectra = MapSpectra(survey, dipping(survey), SST, memory=1000)
    spectra.fill()
    assert spectra.nbytes < MapSpectra(survey, dipping(survey), SST).nbytes / 5
    assert spectra.amplitude([20])[0, :, :8] == pytest.approx(AMPLITUDES[:, :8], rel=0.02)


def test_a_slice_outside_the_survey_names_its_range(survey):
    with pytest.raises(ValueError, match=r"2000 ms is outside .* 0 to 996 ms"):
        time_slice(survey, 2.0)
