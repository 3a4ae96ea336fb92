"""Units of ZGY and VDS files: followed where they are stated, and never guessed silently."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.survey.bricked.bricked_files import write_vds, write_zgy
from tests.survey.horizons.surveys import CROSSLINE, INLINE, X, Y, Z, assert_reads, rows
from tfgui import open_survey, read_horizon
from tfgui.survey import write_segy
from tfgui.survey.segy.text_header import encode_text

SMALL = np.random.default_rng(0).normal(size=(5, 6, 20)).astype(np.float32)


@pytest.mark.parametrize(
    ("name", "dimension", "factor", "step", "domain", "dt", "warning"),
    [
        ("", "time", 0, 4, "time", 0.004, "cannot be in seconds"),
        ("ms", "time", 0, 4, "time", 0.004, "factor of 1"),
        ("", "time", 1, 0.004, "time", 0.004, None),
        ("Millisekunden", "time", 0.001, 2, "time", 0.002, None),
        ("s", "time", 0.001, 2, "time", 0.002, "factor of 0.001"),
        ("ms", "time", 1, 0.002, "time", 0.002, "factor of 1"),
        ("m", "length", 0.3048, 10, "ft", 0.003048, "factor of 0.3048"),
        ("ftUS", "length", 1200 / 3937, 10, "ft", 0.003048, None),
        ("fathom", "length", 1.8288, 2, "time", 0.002, "no known vertical unit.*1.8288 m"),
    ],
)
def test_the_factor_of_a_zgy_outranks_the_name(tmp_path, name, dimension, factor, step, domain, dt, warning):
    unit = {"zunitname": name, "zunitdim": dimension, "zunitfactor": factor}
    survey = open_survey(write_zgy(tmp_path / "a.zgy", SMALL, zinc=step, zstart=10 * step, **unit))
    assert (survey.domain.name, survey.dt, survey.t0) == (domain, pytest.approx(dt), pytest.approx(10 * dt))
    assert re.search(warning, " ".join(survey.warnings)) if warning else not survey.warnings


def test_us_survey_feet_are_feet(tmp_path):
    survey = open_survey(write_vds(tmp_path / "a.vds", SMALL, unit="ussft", xy_unit="ussft"))
    assert (survey.xy_unit, survey.domain.name, survey.frame.bin) == ("ft", "ft", (80, 80))
    assert not survey.warnings


@pytest.mark.parametrize("units", [{"unit": "chain", "xy_unit": "m"}, {"xy_unit": "chain"}])
def test_an_unknown_unit_is_doubted_by_its_name(tmp_path, units):
    (doubt,) = open_survey(write_vds(tmp_path / "a.vds", SMALL, **units)).doubts
    assert "“chain”" in doubt


def test_an_axis_called_depth_is_doubted_as_time(tmp_path):
    path = write_vds(tmp_path / "a.vds", SMALL, names=("Inline", "Crossline", "Depth"))
    assert "axis is called Depth" in open_survey(path).doubts[0]
    assert not open_survey(path, domain="m").doubts


def imported(folder, text="", dt=0.004, feet=False):
    """A SEG-Y file, and what OpenVDS's own importer makes of it."""
    if not (importer := shutil.which("SEGYImport", path=Path(sys.executable).parent)):
        pytest.skip("this test needs openvds")
    segy, vds = folder / "a.sgy", folder / "a.vds"
    places = {"ilines": INLINE.ravel(), "xlines": CROSSLINE.ravel(), "x": X.ravel(), "y": Y.ravel()}
    write_segy(segy, np.ones((INLINE.size, 60), np.float32), dt, t0=1.4, **places)
    content = segy.read_bytes()
    segy.write_bytes(encode_text(text) + content[3200:3254] + bytes([0, 1 + feet]) + content[3256:])
    subprocess.run([importer, "--vdsfile", vds, segy], check=True, capture_output=True)
    return open_survey(segy), open_survey(vds)


@pytest.mark.parametrize(
    ("text", "dt", "doubts"),
    [
        ("Final PSDM stack", 0.005, 1),
        ("", 0.01, 1),
        ("PSTM", 0.004, 0),
        ("Vertical axis: depth in m", 0.005, 0),
    ],
)
def test_a_vds_gets_the_same_question_as_its_segy(tmp_path, text, dt, doubts):
    segy, vds = imported(tmp_path, text, dt)
    assert (vds.doubts, vds.domain, vds.dt) == (segy.doubts, segy.domain, pytest.approx(segy.dt))
    assert len(vds.doubts) == doubts


def test_a_horizon_in_feet_loads_on_a_vds_that_was_turned_into_metres(tmp_path):
    _, vds = imported(tmp_path, feet=True)
    assert vds.xy_unit == "m" and "SEG-Y in feet" in vds.warnings[0]
    (tmp_path / "top.txt").write_text(rows("{:.2f} {:.2f} {:.3f}", X, Y, Z))
    horizon = read_horizon(tmp_path / "top.txt", vds)
    assert_reads(horizon, Z)
    assert "only as feet" in horizon.doubts[0]
