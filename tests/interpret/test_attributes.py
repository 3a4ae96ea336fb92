import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tfgui import map_values, open_survey
from tfgui.interpret.analysis import DECOMPOSITIONS, Analysis
from tfgui.interpret.attributes import ON_SECTIONS, Query, Settings, find_attribute
from tfgui.interpret.attributes.reference_spectrum import reference
from tfgui.interpret.decomposition import SliceJob
from tfgui.progress import silent
from tfgui.survey import ArraySurvey, write_segy
from tfgui.synthetic import gas_models
from tfgui.synthetic.wavelets import add_noise, ricker

DT = gas_models.DT
TIMES = np.arange(500) * DT


@pytest.fixture
def survey_of(tmp_path):
    def make(traces):
        write_segy(tmp_path / "line.sgy", np.atleast_2d(traces).astype(np.float32), DT)
        return open_survey(tmp_path / "line.sgy")

    return make


def section(name, survey, method="stft", balance=False, freqs=(15.0, 35.0)):
    query = Query(survey, Settings(Analysis.of(method, {}), freqs, 25.0, 80, balance=balance))
    return find_attribute(name).along(query, np.arange(survey.n_traces), silent)[0]


@pytest.mark.parametrize("snr_db", [None, 15])
@pytest.mark.parametrize("method", ["stft", "cwt", "sst", "gsst", "dssst"])
@pytest.mark.parametrize("build", [gas_models.flat_gas, gas_models.faulted_gas])
def test_the_shadow_lights_up_under_the_gas_and_not_beside_or_above_it(survey_of, build, method, snr_db):
    model = build()
    shadow = section("shadow", survey_of(add_noise(model.traces, snr_db)), method)
    full = model.base - model.top > 0.014
    base = round(np.nanmax(model.base) / DT)
    below = slice(base + 30, base + 150)
    under = shadow[full, below].mean()
    assert under > 0.15
    assert shadow[np.isnan(model.top), below].mean() < under / 8
    assert shadow[full, : base - 50].mean() < under / 8


@pytest.mark.parametrize("method", ["stft", "cwt", "sst"])
def test_the_shadow_stays_dark_in_a_quiet_zone_of_low_frequency(survey_of, method):
    traces = np.random.default_rng(1).standard_normal((8, 1000))
    traces[:, :600] = 0.01 * np.cos(2 * np.pi * 14 * DT * np.arange(600))
    assert section("shadow", survey_of(traces), method)[:, 50:400].max() < 0.15


def test_the_loss_of_high_frequencies_with_depth_is_no_shadow(survey_of):
    times = np.arange(3000) * DT
    trace = sum(ricker(times - at, 40 - 4.5 * at) for at in np.arange(0.05, 6, 0.11))
    assert section("shadow", survey_of(trace))[0, 2000:2700].max() < 0.05


def test_a_map_of_the_shadow_agrees_with_the_section(survey_of):
    survey = survey_of(gas_models.faulted_gas().traces)
    traces = np.arange(survey.n_traces)
    picked = map_values(survey, (250 + traces[None]) * DT, "shadow", freqs=[15, 35], method="stft")[0, 0]
    assert picked.max() > 0.2
    assert picked == pytest.approx(section("shadow", survey)[traces, 250 + traces], abs=0.01)


@pytest.mark.parametrize("method", ["stft", "cwt", "sst"])
def test_peak_frequency_falls_without_terraces_as_the_wedge_thickens(survey_of, method):
    model = gas_models.wedge()
    middle = np.rint((model.top + model.base) / (2 * DT)).astype(int)
    peak = section("peak-frequency", survey_of(model.traces), method)[np.arange(len(middle)), middle]
    assert (np.diff(peak[::8]) < 0).all()
    assert peak[0] - peak[-1] > 8
    assert np.abs(np.diff(peak)).max() < 0.6  # the rows are 2.5 Hz apart


def test_a_very_thin_bed_peaks_where_the_derivative_of_the_wavelet_does(survey_of):
    peak = section("peak-frequency", survey_of(gas_models.wedge().traces))[0, 140]
    assert peak == pytest.approx(np.sqrt(1.5) * gas_models.WEDGE_WAVELET, abs=1)


@pytest.mark.parametrize("size", [3e-20, 3.0, 3e25])
def test_a_tone_between_rows_reads_its_frequency_amplitude_and_the_width_of_the_window(survey_of, size):
    survey = survey_of(size * np.cos(2 * np.pi * 31.1 * TIMES))
    expected = {
        "peak-frequency": 31.1,
        "peak-amplitude": size,
        "mean-frequency": 31.1,
        "bandwidth": 1 / (2 * np.pi * 0.03 * np.sqrt(2)),
    }
    for name, value in expected.items():
        assert section(name, survey)[0, 250] == pytest.approx(value, rel=0.005, abs=0), name


def test_balancing_lets_a_locally_strong_high_frequency_be_the_peak(survey_of):
    traces = np.tile(np.cos(2 * np.pi * 20 * TIMES), (20, 1)) + 0.2 * np.cos(2 * np.pi * 60 * TIMES)
    traces[0] += 0.4 * np.cos(2 * np.pi * 60 * TIMES)
    survey = survey_of(traces)
    assert section("peak-frequency", survey)[0, 250] == pytest.approx(20, abs=1)
    assert section("peak-frequency", survey, balance=True)[0, 250] == pytest.approx(60, abs=1)


@given(st.floats(0.3, 1))
def test_balance_levels_the_average_spectrum_but_spares_an_empty_frequency(weak):
    trace = np.cos(2 * np.pi * 20 * TIMES) + weak * np.cos(2 * np.pi * 60 * TIMES)
    job = SliceJob(ArraySurvey(trace[None], DT), (20.0, 60, 150), None, {})
    balance = reference(DECOMPOSITIONS["stft"], job).balance
    assert balance[:2] * [1, weak] == pytest.approx([1, 1], abs=0.06)
    assert balance[2] < 10.1


@pytest.mark.parametrize("name", ON_SECTIONS)
@pytest.mark.parametrize("live", [0, 1])
def test_dead_traces_are_blank(survey_of, name, live):
    values = section(name, survey_of(np.outer([0, live, live], np.cos(2 * np.pi * 30 * TIMES))))
    assert np.isnan(values[0]).all()
    assert np.isfinite(values[1]).all() == bool(live)


def test_bad_requests_are_explained(survey_of):
    with pytest.raises(ValueError, match=r"Choose from .*shadow"):
        find_attribute("sourness")
    with pytest.raises(ValueError, match="low frequency below its high one"):
        section("shadow", survey_of(np.cos(TIMES)), freqs=(35.0, 35.0))
