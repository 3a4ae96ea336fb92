import numpy as np
import pytest
import segyio

from tests.survey.segy_files import CUBE, IL, ILINES, TRACES, XL, true_xy
from tfgui.survey import open_survey, write_segy


def test_segyio_reads_a_written_volume(tmp_path):
    path, (x, y) = tmp_path / "cube.sgy", true_xy(IL, XL)
    write_segy(path, iter(CUBE), 0.002, t0=1.5, ilines=IL, xlines=XL, x=x, y=y, text="First\nSecond 地")
    with segyio.open(path) as peer:
        np.testing.assert_array_equal(segyio.tools.cube(peer), CUBE)
        np.testing.assert_array_equal(peer.ilines, ILINES)
        np.testing.assert_allclose(peer.samples[:2], [1500, 1502])
        np.testing.assert_allclose(peer.attributes(segyio.TraceField.CDP_Y)[:] / 100, y, atol=0.006, rtol=0)
        assert peer.text[0][80:92] == b"C 2 Second ?"
    assert open_survey(path).warnings == []


@pytest.mark.parametrize(
    ("headers", "kind", "shape"),
    [
        ({}, "2d", (1, 48)),
        ({"offsets": 25 * np.arange(48)}, "gathers", (1, 48)),
        ({"offsets": XL, "records": IL}, "gathers", (6, 8)),
    ],
)
def test_lines_and_gathers_open_as_what_they_are(sgy, headers, kind, shape):
    write_segy(sgy, TRACES, 0.004, t0=-0.0125, **headers)
    survey = open_survey(sgy)
    assert (survey.kind, survey.grid.shape, survey.t0, survey.doubtful) == (kind, shape, -0.0125, False)


@pytest.mark.parametrize(
    "wrong", [{"dt": 0.1}, {"dt": 1 / 300}, {"t0": 1e6}, {"ilines": IL[1:]}, {"xlines": [*XL, 1]}]
)
def test_what_segy_cannot_hold_is_refused_and_leaves_no_file(sgy, wrong):
    with pytest.raises(ValueError, match=r"SEG-Y|Give"):
        write_segy(sgy, TRACES, **{"dt": 0.004, **wrong})
    assert list(sgy.parent.iterdir()) == []
