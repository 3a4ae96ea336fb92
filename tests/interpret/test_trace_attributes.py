import numpy as np
import pytest
from scipy.ndimage import label
from scipy.signal import hilbert

import tfgui
from tests.filters.cubes import DT, layered_cube
from tfgui.interpret.attributes import ATTRIBUTES, Query
from tfgui.interpret.attributes.trace_attributes import SHADOW_FROM
from tfgui.interpret.map_values import settings_for
from tfgui.progress import silent
from tfgui.survey import ArraySurvey
from tfgui.synthetic import gas_models
from tfgui.synthetic.wavelets import add_noise, ricker

NAMES = "envelope", "sweetness", "relative-impedance", "shadow-zones"
TIMES = np.arange(400) * DT


def section(name, survey, freqs=None, row=0):
    query = Query(survey, settings_for(survey, None, freqs, "sst", {}))
    return ATTRIBUTES[name].along(query, survey.grid[row], silent)[0]


def test_the_envelope_is_that_of_scipy():
    traces = layered_cube((1, 6, 400))[0] * np.hanning(400).astype(np.float32)
    wanted = np.abs(hilbert(traces, 1600))[:, :400]
    assert np.nanmax(np.abs(section("envelope", ArraySurvey(traces, DT)) - wanted)) < 0.02 * wanted.max()


@pytest.mark.parametrize("size", [3e-20, 3.0, 3e25])
def test_tones_read_their_amplitude_over_the_root_of_their_frequency(size):
    freqs = np.array([16.0, 25, 49])
    survey = ArraySurvey(size * np.cos(2 * np.pi * freqs[:, None] * TIMES), DT)
    np.testing.assert_allclose(section("envelope", survey)[:, 200], size, rtol=0.01)
    np.testing.assert_allclose(section("sweetness", survey)[:, 200], size / np.sqrt(freqs), rtol=0.01)


def test_relative_impedance_is_the_beds_themselves_in_the_band_of_the_wavelet():
    beds = np.random.default_rng(3).standard_normal(80).repeat(5)
    # Each step lies between two samples.
    trace = sum(
        step * ricker(TIMES - at - DT / 2, 30) for at, step in zip(TIMES, np.diff(beds), strict=False)
    )
    wanted = np.convolve(beds, ricker(np.arange(-40, 41) * DT, 30), "same")
    found = section("relative-impedance", ArraySurvey(trace[None], DT))[0]
    assert np.corrcoef(found[40:-40], wanted[40:-40])[0, 1] > 0.99


@pytest.mark.parametrize("name", NAMES)
def test_a_map_is_a_cut_through_the_sections(name):
    survey = ArraySurvey(layered_cube((12, 14, 200), throw=0.02), DT)
    whole = section(name, survey, [20, 30, 45], row=5)
    found = tfgui.map_values(survey, 100 * DT, name, freqs=[20, 30, 45])[0, 5]
    np.testing.assert_allclose(found, whole[:, 100], atol=0.01 * np.abs(whole[:, 100]).max())
    mean = tfgui.map_values(survey, 100 * DT, name, freqs=[20, 30, 45], below=8 * DT)[0, 5]
    np.testing.assert_allclose(mean, whole[:, 100:109].mean(axis=1), atol=0.02 * np.abs(found).max())


@pytest.mark.parametrize("build", [gas_models.flat_gas, gas_models.faulted_gas])
def test_shadow_zones_lie_under_the_gas_and_not_beside_or_above_it(build):
    model = build()
    zones = section("shadow-zones", ArraySurvey(add_noise(model.traces, 15), gas_models.DT), [15, 35])
    base, full = round(np.nanmax(model.base) / gas_models.DT), model.base - model.top > 0.014
    assert np.mean(zones[full, base + 75 : base + 175] > SHADOW_FROM) > 0.8
    assert np.mean(zones[np.isnan(model.top), base + 75 : base + 175] > SHADOW_FROM) < 0.1
    assert np.mean(zones[full, : base - 100] > SHADOW_FROM) < 0.02


def test_on_a_real_line_the_shadow_is_a_few_zones_and_one_lies_under_the_bright_spot(data):
    survey = tfgui.open_survey(data / "lines" / "f3-il228.sgy")
    lit = section("shadow-zones", survey) > SHADOW_FROM
    assert label(lit)[1] < 60
    under = lit[(survey.xlines > 1000) & (survey.xlines < 1080), 150:210]
    assert under.mean() > 0.5 > 5 * lit.mean()
