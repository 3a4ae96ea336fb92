from types import SimpleNamespace

import numpy as np
import pytest

import tfgui
from tests.surveys import DT, ILINES, TIMES, XLINES, tone_cube
from tfgui.interpret import relief
from tfgui.interpret.attributes import ATTRIBUTES, ON_SECTIONS, Query
from tfgui.interpret.map_values import settings_for
from tfgui.interpret.section_slices import moved_up
from tfgui.interpret.surfaces import as_surface
from tfgui.progress import silent
from tfgui.survey import write_segy

SHAPE = len(ILINES), len(XLINES)
AMPLITUDES = np.broadcast_to(ILINES[:, None] / 10, SHAPE)
TOP = np.linspace(0.3, 0.4, AMPLITUDES.size).reshape(SHAPE)
BASE = TOP + np.linspace(0.1, 0.2, len(XLINES))


@pytest.fixture
def tones(tmp_path):
    return tfgui.open_survey(tone_cube(tmp_path / "tones.sgy"))


def cube_of(path, cube, dt=DT):
    ilines, xlines = np.mgrid[1 : cube.shape[0] + 1, 1 : cube.shape[1] + 1]
    write_segy(path, cube.reshape(-1, cube.shape[2]), dt, ilines=ilines.ravel(), xlines=xlines.ravel())
    return tfgui.open_survey(path)


@pytest.fixture
def noise(tmp_path):
    cube = np.random.default_rng(3).standard_normal((*SHAPE, len(TIMES))).astype(np.float32)
    return cube_of(tmp_path / "noise.sgy", cube), cube


def test_a_blend_has_a_channel_for_each_tone(tones):
    low, high = tfgui.map_values(tones, TOP, "blend", freqs=[20, 40], cycles=2)
    assert low[:, :8] == pytest.approx(AMPLITUDES[:, :8], rel=0.02)
    assert high[:, 8:] == pytest.approx(AMPLITUDES[:, 8:], rel=0.02)


def test_a_fraction_lies_between_top_and_base(tones):
    assert tfgui.map_values(tones, TOP, "time", base=BASE, fraction=0.25)[0] == pytest.approx(
        0.75 * TOP + 0.25 * BASE
    )
    assert tfgui.map_values(tones, TOP, "isochron", base=BASE)[0] == pytest.approx(BASE - TOP)


def test_an_interval_gives_the_rms_of_its_samples(noise):
    survey, cube = noise
    expected = np.sqrt(np.mean(cube[..., 98:109] ** 2, axis=-1))
    assert tfgui.map_values(survey, 0.4, "amplitude", above=0.008, below=0.032)[0] == pytest.approx(
        expected, rel=1e-4
    )
    assert tfgui.map_values(survey, 0.392, "amplitude", base=0.432)[0] == pytest.approx(expected, rel=1e-4)


def test_an_interval_of_a_blend_is_the_rms_of_the_slices(noise):
    survey, cube = noise
    slices = tfgui.slices(cube.reshape(-1, len(TIMES)), DT, [30], "cwt").reshape(*SHAPE, -1)
    found = tfgui.map_values(survey, 0.4, "frequency", freqs=[30], method="cwt", above=0.008, below=0.032)
    assert found[0] == pytest.approx(np.sqrt(np.mean(slices[..., 98:109] ** 2, axis=-1)), rel=0.03)


@pytest.mark.parametrize("name", [name for name in ATTRIBUTES if not name.startswith("depth")])
def test_every_attribute_is_blank_at_holes_and_nowhere_else(tmp_path, name):
    survey = tfgui.open_survey(tone_cube(tmp_path / "ragged.sgy", holes=[(12, 101)]))
    layer = SimpleNamespace(times=TOP.copy(), confidence=np.where(survey.grid >= 0, 1.0, np.nan))
    layer.times[1, 1] = layer.times[5, 6] = layer.confidence[5, 6] = np.nan
    values = tfgui.map_values(survey, layer, name, base=BASE, fraction=0.5)
    assert values.dtype == np.float32
    assert np.argwhere(np.isnan(values).any(axis=0)).tolist() == [[1, 1], [5, 6]]


@pytest.mark.parametrize("name", ON_SECTIONS)
def test_every_attribute_reads_the_same_on_a_map_and_a_section(tones, name):
    query = Query(tones, settings_for(tones, None, [20, 30, 40], "stft", {}))
    section = ATTRIBUTES[name].along(query, tones.grid[4], silent)[:, :, 125]
    on_map = ATTRIBUTES[name].on_surface(query, as_surface(tones, 0.5), silent)[:, 4]
    assert on_map == pytest.approx(section, abs=0.03 * float(np.abs(section).max()) + 1e-6)


@pytest.mark.parametrize("samples", [25, 50])
@pytest.mark.parametrize("name", ON_SECTIONS)
def test_a_cube_of_100_ms_has_every_map_with_its_default_frequencies(tmp_path, samples, name):
    times = np.arange(samples) * 0.1 / samples
    survey = cube_of(
        tmp_path / "short.sgy", np.tile(np.cos(2 * np.pi * 12 * times), (5, 6, 1)), 0.1 / samples
    )
    assert np.isfinite(tfgui.map_values(survey, 0.05, name)).all()


@pytest.mark.parametrize(
    ("surface", "arguments", "message"),
    [
        (np.zeros((3, 3)), {}, r"shape \(3, 3\), but the grid"),
        (1296, {}, "outside tones, which runs from 0 to 996 ms"),
        (TOP * 1000, {}, "lies outside tones"),
        ("top", {}, "A surface is a horizon"),
        (TOP, {"fraction": 0.5}, "Give the second as `base`"),
        (TOP, {"base": BASE, "fraction": 50}, "from 0, on the top, to 1"),
        (TOP, {"above": -0.01}, "ends above its start"),
        (TOP, {"shift": np.nan}, "must be a number"),
        (TOP, {"show": "confidence"}, "follows the layers"),
        (TOP, {"freqs": [1e-9, 20, 30]}, "too low"),
    ],
)
def test_mistakes_are_named(tones, surface, arguments, message):
    with pytest.raises(ValueError, match=message):
        tfgui.map_values(tones, surface, **arguments)


def test_contours_of_a_ramp_lie_at_round_times(tones):
    ramp = as_surface(tones, np.broadcast_to(0.4 + 0.004 * (XLINES - 100), SHAPE))
    levels = relief.contours(tones, ramp, 6)
    assert list(levels) == [410, 420, 430, 440, 450]
    (line,) = levels[430]
    assert line[:, 0] == pytest.approx(107.5, abs=0.01)


def test_the_north_west_flank_of_a_dome_is_lit(tones):
    rows, columns = np.indices(SHAPE)
    dome = 0.5 - 0.05 * np.exp(-((rows - 5.5) ** 2 + (columns - 7.5) ** 2) / 18)
    light = relief.hillshade(tones, as_surface(tones, dome))
    assert light[8, 5] > 0.3 > -0.3 > light[3, 10]  # inlines run north, and crosslines east


def test_flattening_brings_a_dipping_tone_into_phase():
    lifts = np.linspace(-7.3, 9.6, 12)
    dipping = np.cos(2 * np.pi * 20 * (TIMES[:, None] - lifts * DT))
    flat = moved_up(dipping[None], lifts)[0]
    assert flat[20:-20] == pytest.approx(np.tile(np.cos(2 * np.pi * 20 * TIMES[20:-20, None]), 12), abs=0.01)
    assert np.isnan(flat[:7, 0]).all()
