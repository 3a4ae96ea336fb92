import numpy as np
import pytest

from tests.batch.surveys import DT, TIMES, header_byte, patch, samples, section, trace_headers, volume
from tfgui import map_values, open_survey, slices
from tfgui.batch import decompose, decomposition
from tfgui.batch.blocks import BlockWork
from tfgui.interpret.attributes import EXPORTED, ON_SECTIONS
from tfgui.interpret.coherence import coherence_at
from tfgui.interpret.denoised_survey import DenoisedSurvey
from tfgui.transforms import METHODS

MIDDLE = slice(80, 120)


def tone(frequency, amplitude=1.0):
    return amplitude * np.cos(2 * np.pi * frequency * TIMES)


@pytest.mark.parametrize("method", METHODS)
def test_blocks_give_the_slices_of_the_whole(survey, out, method):
    written = decompose(survey, out, [20, 32.5], method, band=8)
    assert [path.name for path in written] == [f"{survey.name}_{method}_{f}Hz.sgy" for f in ("20", "32.5")]
    assert sorted(out.iterdir()) == written
    whole = slices(samples(survey.path), DT, [20, 32.5], method, band=8)
    np.testing.assert_allclose(
        np.stack([samples(path) for path in written], 1), whole, atol=2e-3 * whole.max()
    )


def test_each_file_holds_the_amplitude_of_its_own_tone(tmp_path, out):
    gains = np.linspace(1, 2, 120)[:, None]
    survey = volume(tmp_path / "tones.sgy", traces=gains * (tone(15, 3) + tone(60, 5)))
    low, high = decompose(survey, out, [15, 60], "stft", {"sigma": 0.05})
    np.testing.assert_allclose(samples(low)[:, MIDDLE] / gains, 3, rtol=0.02)
    np.testing.assert_allclose(samples(high)[:, MIDDLE] / gains, 5, rtol=0.02)


def test_balancing_levels_the_spectrum_with_one_weight_for_all_blocks(tmp_path, out):
    gains = np.linspace(1, 2, 120)[:, None]
    survey = volume(tmp_path / "tones.sgy", traces=gains * (tone(15, 2) + tone(60, 5)))
    for path in decompose(survey, out, [15, 60], "stft", {"sigma": 0.05}, balance=True):
        np.testing.assert_allclose(samples(path)[:, MIDDLE] / gains, 5, rtol=0.06)


def test_indicators_read_the_frequency_and_amplitude_of_tones(tmp_path, out):
    freqs = np.linspace(20, 50, 120)[:, None]
    survey = volume(tmp_path / "tones.sgy", traces=tone(freqs, 3))
    written = decompose(survey, out, [], "stft", {"sigma": 0.05}, attributes=list(EXPORTED), fmax=80)
    found = {path.stem.removeprefix("tones_stft_"): samples(path)[:, MIDDLE] for path in written}
    assert found.keys() == EXPORTED.keys()
    assert np.abs(found["peak-frequency"] - freqs).max() < 0.5
    assert np.abs(found["mean-frequency"] - freqs).max() < 0.5
    np.testing.assert_allclose(found["peak-amplitude"], 3, rtol=0.03)
    assert found["shadow"][:20].mean() > 0.3 > 0.01 > found["shadow"][-20:].mean()


def test_the_trace_headers_are_kept_and_the_text_says_what_was_done(survey, out):
    (path,) = decompose(survey, out, [25], "fsst", {"sigma": 0.02}, band=6)
    assert np.array_equal(trace_headers(path), trace_headers(survey.path))
    text = path.read_bytes()[:3200].decode("cp037")
    for words in ("at 25 Hz", "Method: fsst", "sigma 20 ms", "band 6 Hz", "Ålesund", "Shot in 1999"):
        assert words in text


def test_dead_traces_and_bad_samples_come_out_as_zeros_and_spread_nowhere(tmp_path, out):
    traces = section(120)
    traces[3], traces[9, 50] = 0, np.nan
    path = volume(tmp_path / "holed.sgy", traces=traces).path
    patch(path, header_byte(5, 29), b"\0\2")
    for written in decompose(open_survey(path), out, [30], "cwt", attributes=["mean-frequency"]):
        result = samples(written)
        assert np.isfinite(result).all()
        assert np.flatnonzero(~result.any(axis=1)).tolist() == [3, 5]
        assert np.flatnonzero(result[9] == 0).tolist() == [50]


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"freqs": [200]}, "Nyquist"),
        ({"freqs": []}, "at least one"),
        ({"freqs": [20, 20]}, "Two results"),
        ({"freqs": [20], "band": -1}, "band"),
        ({"freqs": [20], "method": "wigner"}, "no method"),
        ({"freqs": [20], "window": {"sigma": 0.02}}, "sigma"),
        ({"freqs": [20], "attributes": ["sourness"]}, "no attribute"),
        ({"freqs": [20], "attributes": ["isochron"]}, "belongs to a surface"),
        ({"freqs": [20], "denoise": 4}, "0 to 3"),
        ({"freqs": [20, 125], "attributes": ["coherence"]}, "Nyquist"),
    ],
)
def test_a_bad_request_writes_nothing(survey, out, asked, cause):
    with pytest.raises(ValueError, match=cause):
        decompose(survey, out, **asked)
    assert not list(out.iterdir())


@pytest.fixture
def ragged(tmp_path):
    """Shuffled, with a corner missing and one trace twice."""
    rows, columns = np.indices((18, 20)).reshape(2, -1)
    kept = np.random.default_rng(0).permutation(np.flatnonzero((rows < 16) | (columns < 16)))
    return volume(tmp_path / "ragged.sgy", (18, 20), np.r_[kept, kept[5]])


@pytest.mark.filterwarnings("ignore::tfgui.notes.ResultWarning")
@pytest.mark.parametrize("denoise", [None, 1.5])
def test_every_attribute_of_sections_is_a_volume_whose_slices_are_its_maps(ragged, out, denoise):
    asked = {"freqs": [20, 30, 45], "method": "cwt", "fmax": 80, "denoise": denoise}
    written = decompose(ragged, out, attributes=list(ON_SECTIONS), **asked)
    stem = "ragged_clean_cwt_" if denoise else "ragged_cwt_"
    found = {path.stem.removeprefix(stem): samples(path)[ragged.grid, 100] for path in written}
    assert found.keys() == {"20Hz", "30Hz", "45Hz", *ON_SECTIONS} - {"frequency", "blend"}
    found["blend"] = np.stack([found.pop(f"{freq}Hz") for freq in asked["freqs"]])
    for name in ("blend", "amplitude", "peak-amplitude"):
        wanted = map_values(ragged, TIMES[100], name, **asked)
        error = np.abs(found[name] - wanted)[:, ragged.grid >= 0]
        assert np.quantile(error, 0.98) < 0.03 * np.nanmax(wanted), name
    whole = coherence_at(
        DenoisedSurvey(ragged, denoise or 0), *ragged.places(ragged.grid.ravel()), asked["freqs"]
    )
    assert np.nanmax(np.abs(found["coherence"].ravel() - whole[:, 100])) < 1e-3  # no block shows
    assert ("strength 1.5" in written[0].read_bytes()[:3200].decode("cp037")) == bool(denoise)
    assert np.array_equal(trace_headers(written[0]), trace_headers(ragged.path))


def test_a_blend_without_frequencies_takes_the_surveys_own(survey, out):
    low, middle, high = (
        float(path.stem.split("_")[-1][:-2]) for path in decompose(survey, out, [], attributes=["blend"])
    )
    assert 10 < low < middle < high < 70  # around its wavelet's 30 Hz


def test_many_outputs_make_for_smaller_blocks(survey, out, monkeypatch):
    sizes, run = [], BlockWork.run
    monkeypatch.setattr(decomposition, "BLOCK_SAMPLES", 60 * len(TIMES))
    monkeypatch.setattr(BlockWork, "run", lambda *a: sizes.append(len(a[2].numbers)) or run(*a))
    decompose(survey, out, np.arange(10, 74), "stft")
    assert sizes == [30] * 4
