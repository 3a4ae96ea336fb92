import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.ndimage import convolve1d

from tfgui import map_values, open_survey, thickness
from tfgui.cli import main
from tfgui.interpret.attributes import ATTRIBUTES, ON_SECTIONS, Query
from tfgui.interpret.live_data import has_data, live_traces
from tfgui.interpret.map_values import settings_for
from tfgui.progress import silent
from tfgui.survey import ArraySurvey, write_segy
from tfgui.synthetic.wavelets import ricker

DT, SHAPE = 0.004, (8, 12, 200)
WAVELET = ricker(np.arange(-15, 16) * DT, 30)
SEABED = np.broadcast_to(np.where(np.arange(SHAPE[1]) < 6, 80, 30), SHAPE[:2])  # deep on the left
SAMPLES, FREQS = np.arange(SHAPE[2]), [20, 30, 40]


def layers(seed=0, seabed=None):
    """Flat layers of RMS 1, with 10 % of noise; under a seabed if one is given."""
    random = np.random.default_rng(seed)
    reflectivity = random.standard_normal(SHAPE[2]) + 0.1 * random.standard_normal(SHAPE)
    if seabed is not None:
        reflectivity = np.where(
            seabed[..., None] < SAMPLES, reflectivity, 3.0 * (seabed[..., None] == SAMPLES)
        )
    cube = convolve1d(reflectivity, WAVELET)
    return cube / cube[..., 100:].std()


def marine(noise, seed=0, coloured=False):
    if not noise:
        return layers(seed) * (SEABED[..., None] <= SAMPLES)
    hiss = np.random.default_rng(seed + 1).standard_normal(SHAPE)
    hiss = convolve1d(hiss, WAVELET) if coloured else hiss
    return layers(seed, SEABED) + noise * hiss / hiss.std()


def live(cube):
    survey = ArraySurvey(cube, DT)
    return live_traces(survey, survey.grid.ravel()).reshape(cube.shape)


@pytest.mark.filterwarnings("ignore::tfgui.ResultWarning")
@pytest.mark.parametrize("noise", [0, 0.02])
@pytest.mark.parametrize(
    "show", [name for name in ATTRIBUTES if not name.startswith(("confidence", "depth"))]
)
def test_every_map_is_blank_in_a_mute_or_water_and_only_there(show, noise):
    survey = ArraySurvey(marine(noise), DT)
    between = {"base": 0.26, "fraction": 0.0} if show == "isochron" else {}
    values = map_values(survey, 0.24, show, freqs=FREQS, method="cwt", **between)
    assert np.isnan(values[:, :, :6]).all()
    assert np.isfinite(values[:, :, 6:]).mean() > (0 if show.startswith("thickness") else 0.999)
    assert np.isnan(map_values(survey, 0.04, show, freqs=FREQS, method="cwt", **between)).all()


@pytest.mark.parametrize("name", [name for name in ON_SECTIONS if name != "amplitude"])
def test_every_section_is_blank_in_the_water(name):
    survey = ArraySurvey(marine(0.02), DT)
    query = Query(survey, settings_for(survey, None, FREQS, "cwt", {}))
    values = ATTRIBUTES[name].along(query, survey.grid[3], silent)
    assert np.isnan(values[:, :6, :68]).all()
    assert np.isfinite(values[:, :6, 80:]).all()
    assert np.isfinite(values[:, 6:, 30:]).all()


@settings(max_examples=25)
@given(st.integers(0, 1000), st.sampled_from([1e-6, 1e-3, 0.01, 0.05, 0.1]), st.booleans(), st.booleans())
def test_water_ends_at_the_seabed_whatever_its_noise(seed, noise, coloured, muted):
    found = live(marine(noise, seed, coloured) * (10 * muted <= SAMPLES))
    assert found[SEABED[..., None] <= SAMPLES].all()
    assert found[:, :6, :64].mean() < 0.01


@settings(max_examples=25)
@given(st.integers(0, 1000), st.sampled_from([0, 60, 140]), st.sampled_from([0.003, 0.02, 0.1]))
def test_a_quiet_layer_is_live_even_at_the_top(seed, start, gain):
    cube = layers(seed)
    cube[..., start : start + 60] *= gain
    assert live(cube).all()


def test_zero_crossings_and_the_zeros_of_8_bit_data_are_live():
    assert live(np.tile([0.0, 1, 0, -1], (3, 4, 50))).all()
    cube = 30 * layers()
    cube[..., 60:140] *= 0.01
    assert (cube.round()[..., 60:140] == 0).mean() > 0.8
    assert live(cube.round()).all()


def test_mutes_at_the_bottom_and_inside_are_blank_to_the_sample():
    kept = np.ones(SHAPE, bool)
    kept[:4, :, 170:] = kept[:, :5, 90:120] = False
    assert (live(layers() * kept) == kept).all()


@pytest.mark.parametrize("noise", [0, 0.05])
def test_maps_and_sections_are_blank_at_the_same_samples(noise):
    cube = marine(noise)
    cube[0, 0], cube[1, 1, 150], cube[2, :, 120:140] = 0, np.nan, 0
    survey, expected = ArraySurvey(cube, DT), live(cube)
    for sample in SAMPLES:
        assert (has_data(survey, np.full(SHAPE[:2], (sample + 0.3) * DT)) == expected[..., sample]).all()
    assert not has_data(survey, np.full(SHAPE[:2], 0.8)).any()


def test_an_interval_counts_only_its_part_below_the_mute():
    survey = ArraySurvey(np.ones(SHAPE) * (SEABED[..., None] <= SAMPLES), DT)
    values = map_values(survey, 0.04, "amplitude", below=0.16)[0]
    assert np.isnan(values[:, :6]).all()
    assert values[:, 6:] == pytest.approx(1)


@pytest.mark.filterwarnings("ignore::tfgui.ResultWarning")
@pytest.mark.parametrize("noise", [0, 0.02])
def test_thickness_has_no_range_in_a_mute_and_is_unsure_at_the_end_of_the_record(noise):
    survey = ArraySurvey(marine(noise), DT)
    bed = thickness(survey, 0.28)
    assert np.isnan([bed.times[:, :6], bed.low[:, :6], bed.high[:, :6]]).all()
    assert np.isnan(thickness(survey, 0.04).high).all()
    assert thickness(survey, 0.792).poor.all()


def test_the_command_line_leaves_the_mute_out(tmp_path):
    ilines, xlines = np.indices(SHAPE[:2]).reshape(2, -1) + 1
    write_segy(
        tmp_path / "a.sgy", marine(0).reshape(-1, SHAPE[2]).astype("f4"), DT, ilines=ilines, xlines=xlines
    )
    assert not main(["map", str(tmp_path / "a.sgy"), "--time", "300", "-o", str(tmp_path / "a.npz")])
    assert (np.isnan(np.load(tmp_path / "a.npz")["values"]) == (SEABED > 75)).all()


def test_the_shadow_of_f3_is_blank_above_the_seabed(data):
    survey = open_survey(data / "lines" / "f3-il362.sgy")
    assert np.isnan(map_values(survey, 0.024, "shadow", method="cwt")).all()
    assert np.isfinite(map_values(survey, 0.6, "shadow", method="cwt")).all()


def test_the_unmuted_water_of_volve_is_blank(data):
    survey = open_survey(data / "lines" / "volve-arbitrary-twt.sgy")
    found = live_traces(survey, survey.grid[0])
    assert found[:, :12].mean() < 0.1
    assert found[35:90, 38].all()  # the first strong reflection, between two gaps in it
    assert found[:, 80:800].all()


@pytest.mark.parametrize("name", ["volumes/nuwara-3d", "lines/bend-l1", "lines/npra-31-81"])
def test_real_land_and_8_bit_data_lose_nothing_but_their_mutes(data, name):
    survey = open_survey(data / f"{name}.sgy")
    traces, found = survey.read(survey.grid[0]), live_traces(survey, survey.grid[0])
    assert found[traces != 0].all()
    assert found[:, survey.n_samples // 4 : -10].all()
