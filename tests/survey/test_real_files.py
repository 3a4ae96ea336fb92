import json

import numpy as np
import pytest
import segyio

from tfgui.survey import open_survey

# Kind, first and last line, first and last trace number, as the files' publishers describe them.
FIELD_FILES = {
    "volumes/f3-140x180": ("3d", 350, 489, 400, 579),
    "volumes/nuwara-3d": ("3d", 1971, 2121, 2775, 2955),
    "volumes/f3-11x11": ("3d", 200, 210, 400, 410),
    "volumes/f3-23x18": ("3d", 111, 133, 875, 892),
    "lines/f3-il362": ("2d", 362, 362, 300, 1250),
    "lines/penobscot-xl1155": ("2d", 1155, 1155, 1000, 1600),
    "lines/npra-31-81": ("2d", 1, 1, 101, 634),
    "lines/volve-arbitrary-twt": ("2d", 1, 1, 1, 225),
    "lines/bend-l1": ("2d", 1, 1, 3, 473),
    "gathers/land-groundroll-288": ("gathers", 1, 1, 1, 288),
    "gathers/land-split-280": ("gathers", 3360, 3360, 1, 280),
    "gathers/oz16": ("gathers", 10016, 10016, 1, 48),
    "gathers/near-surface-48-lsb": ("gathers", 1, 1, 1, 48),
    "gathers/viking-marine-4shots": ("gathers", 3, 6, 1, 120),
}


@pytest.mark.parametrize("name", FIELD_FILES)
def test_field_data_opens_without_questions_and_agrees_with_segyio(data, name):
    survey = open_survey(data / f"{name}.sgy")
    assert (survey.kind, *survey.ilines[[0, -1]], *survey.xlines[[0, -1]]) == FIELD_FILES[name]
    assert not survey.doubtful
    with segyio.open(survey.path, ignore_geometry=True, endian="little" if "lsb" in name else "big") as peer:
        np.testing.assert_array_equal(survey.traces(), peer.trace.raw[:])
        np.testing.assert_allclose(survey.times * 1000, peer.samples)


def test_every_public_format_example_has_its_published_values(data):
    expected = json.loads((data / "segy-formats" / "expected.json").read_text())
    assert set(expected) == {path.name for path in (data / "segy-formats").glob("*.sgy")}
    for name, values in expected.items():
        survey = open_survey(data / "segy-formats" / name)
        traces = survey.traces()
        found = {
            "traces": len(traces),
            "samples": traces.shape[1],
            "dt_ms": survey.dt * 1000,
            "t0_ms": survey.t0 * 1000,
            "abs_sum": np.abs(traces).sum(dtype=np.float64),
        }
        assert found == pytest.approx(values, rel=1e-6), name
        prestack = name.startswith(("small-ps", "1x", "Mx", "shot-"))
        assert survey.kind == ("gathers" if prestack else "2d" if len(traces) <= 3 else "3d"), name


def test_a_petrel_export_gets_its_rotated_grid_from_the_source_coordinates(data):
    geometry = open_survey(data / "volumes" / "nuwara-3d.sgy").geometry
    assert geometry.spacing == pytest.approx((12.5, 12.5), rel=0.01)
    assert np.degrees(np.arctan2(*np.abs(geometry.per_inline))) == pytest.approx(45, abs=3)


def test_a_shot_without_offsets_gets_them_from_its_coordinates(data):
    survey = open_survey(data / "gathers" / "near-surface-48-lsb.sgy")
    np.testing.assert_allclose(survey.offsets(survey.grid[0]), np.arange(48) - 23)
