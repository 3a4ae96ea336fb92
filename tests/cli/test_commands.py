import json

import numpy as np
import pytest

from tests.batch.surveys import DT, T0, TIMES, samples, section, shot
from tfgui import open_survey, slices
from tfgui.filters.masks import Box, save_masks
from tfgui.filters.recipes import FK, Denoise, GroundRoll, HighPass, Masking
from tfgui.survey import write_segy

RGB = [20, 30, 40]


def cube_slices(method="sst", **settings):
    """(3, inlines, crosslines, samples) of the test cube."""
    return slices(section(120), DT, RGB, method, **settings).swapaxes(0, 1).reshape(3, 6, 20, -1)


def assert_close(found, expected):
    np.testing.assert_allclose(found, expected, atol=0.01 * np.nanmax(expected))


def test_info_gives_the_documented_keys(tfgui):
    info = json.loads(tfgui("info cube.sgy --horizon top.txt --json").out)
    expected = {"kind": "3d", "traces": 120, "samples": 200, "dt_ms": 4, "t0_ms": 200, "warnings": []}
    assert info.items() >= (expected | {"inlines": [10, 20, 2], "crosslines": [100, 119, 1]}).items()
    assert info["horizon"].items() >= {"picks": 119, "min_ms": 400, "max_ms": 476}.items()
    assert info["horizon"]["mean_ms"] == pytest.approx((438 * 120 - 400) / 119)


def test_info_shows_what_was_assumed_and_flags_overrule_it(tfgui, folder):
    assert "Z is in milliseconds" in tfgui("info cube.sgy --horizon top.txt").out
    assert "set to 2 ms; the file says 4 ms" in tfgui("info cube.sgy --dt 2").out
    flags = "--horizon-nulls 400,476 --horizon-interpolate no --horizon-position-columns 1,2"
    horizon = json.loads(tfgui(f"info cube.sgy --horizon top.txt --json {flags}").out)["horizon"]
    assert (horizon["picks"], horizon["min_ms"], horizon["max_ms"]) == (108, 404, 472)


def test_in_depth_the_interval_is_in_the_files_own_unit(tfgui):
    write_segy("deep.sgy", section(5), DT, text="Vertical axis: depth in ft")
    info = json.loads(tfgui("info deep.sgy --dt 10 --json").out)
    assert (info["dt_ms"], info["z_unit"]) == (10, "ft")


def test_info_names_the_lines_of_a_real_crossline(tfgui, data):
    info = json.loads(tfgui("info --json", data / "lines" / "penobscot-xl1155.sgy").out)
    assert (info["kind"], info["inlines"], info["crosslines"]) == ("2d", [1000, 1600, 1], [1155, 1155, 1])


@pytest.mark.parametrize(
    ("flags", "settings"),
    [
        ("", {}),
        ("--cycles 0.7 --band 12", {"cycles": 0.7, "band": 12}),
        ("--method stft --sigma 20", {"method": "stft", "sigma": 0.02}),
        ("--method tpst --kpm 0.5,0.8,20", {"method": "tpst", "k": 0.5, "p": 0.8, "m": 20}),
        ("--method mst --kpm 0.5,1,20", {"method": "mst", "k": 0.5, "m": 20}),
    ],
)
def test_window_flags_reach_the_transform_in_its_units(tfgui, flags, settings):
    expected = cube_slices(**settings)
    tfgui(f"blend cube.sgy --time 600 --freqs 20,30,40 {flags} -o a.npz")
    assert_close(np.load("a.npz")["amplitude"], expected[..., 100])
    written = tfgui(f"decompose cube.sgy --freqs 20,30,40 {flags} -o new").out.splitlines()
    assert_close(np.array([samples(path) for path in written]), expected.reshape(3, 120, -1))


def test_a_horizon_map_is_read_at_the_shifted_picks_and_is_nan_where_empty(tfgui):
    printed = tfgui("blend cube.sgy --horizon top.txt --shift -8 --freqs 20,30,40 -o a.npz")
    expected = cube_slices()[:, :, np.arange(20), 48 + np.arange(20)]
    expected[:, 0, 0] = np.nan
    assert_close(np.load("a.npz")["amplitude"], expected)
    assert "Z is in milliseconds" in printed.err


def test_sections_of_a_volume_and_a_line_blend(tfgui):
    expected = cube_slices()
    write_segy("line.sgy", section(120), DT)
    sections = {
        "cube.sgy --inline 14": expected[:, 2],
        "cube.sgy --crossline 105": expected[:, :, 5],
        "line.sgy": expected.reshape(3, 120, -1),
    }
    for where, amplitude in sections.items():
        tfgui(f"blend {where} --freqs 20,30,40 -o a.npz")
        assert_close(np.load("a.npz")["amplitude"], amplitude)


def test_default_frequencies_straddle_the_datas_peak_and_are_told(tfgui):
    printed = tfgui("blend cube.sgy --time 600 -o a.npz")
    red, green, blue = np.load("a.npz")["freqs"]
    assert red < 30 < blue and red < green < blue
    assert f"{red:g}, {green:g}, {blue:g} Hz" in printed.err


def test_decompose_writes_the_indicators_asked_for(tfgui, folder):
    tfgui("decompose cube.sgy --freqs 20,45 --attributes shadow,bandwidth --balance -o new/deep")
    names = {path.name for path in (folder / "new" / "deep").iterdir()}
    assert names == {f"cube_sst_{ending}.sgy" for ending in ("20Hz", "45Hz", "shadow", "bandwidth")}
    assert "balanced" in open_survey("new/deep/cube_sst_20Hz.sgy").text_header


@pytest.mark.parametrize(
    ("flags", "recipe"),
    [
        ("--denoise --strength 0.5", Denoise(strength=0.5)),
        ("--denoise --method fx --fx-time 100 --fx-length 3", Denoise(method="fx", fx_time=0.1, fx_length=3)),
        ("--ground-roll --vmin 400 --vmax 900 --fmax 20", GroundRoll(vmin=400, vmax=900, fmax=20)),
        ("--high-pass --corner 22", HighPass(corner=22)),
        ("--f-k --velocity 900", FK(velocity=900)),
    ],
)
def test_filter_flags_make_the_recipe(tfgui, flags, recipe):
    offsets = 10.0 * np.arange(1, 41)
    write_segy("shot.sgy", shot(offsets), DT, offsets=offsets)
    tfgui(f"filter shot.sgy {flags} -o a.sgy --removed b.sgy")
    np.testing.assert_allclose(samples("a.sgy"), recipe.apply(shot(offsets), DT, offsets=offsets), atol=1e-4)
    np.testing.assert_allclose(samples("a.sgy") + samples("b.sgy"), shot(offsets), atol=1e-5)


def test_a_mask_file_follows_the_horizon_on_the_chosen_inline(tfgui):
    box = Box(times=(-0.03, 0.03), freqs=(5, 100), action="remove", follow="horizon")
    save_masks("m.json", Masking(masks=(box,)))
    tfgui("filter cube.sgy --mask m.json --horizon top.txt --cycles 1.5 --lines 12 -o a.sgy")
    recipe = Masking(masks=(box,), window={"cycles": 1.5})
    expected = recipe.apply(section(120)[20:40], DT, t0=T0, horizon=TIMES[50:70])
    np.testing.assert_allclose(samples("a.sgy"), expected, atol=1e-4)
