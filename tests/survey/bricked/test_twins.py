"""Public ZGY and VDS files against the SEG-Y files from which they were made."""

import numpy as np
import pytest
import segyio

from tfgui import InputError
from tfgui.cli import main
from tfgui.survey import looks_like_survey, open_survey

# Each file's twin, and the most by which the samples may differ, as a share of their RMS.
TWINS = {
    "channel-zfp.zgy": ("channel", 0.03),
    "channel-zip.vds": ("channel", 0),
    "channel-wavelet.vds": ("channel", 1e-4),
    "small-8bit.zgy": ("small-8bit", 1e-6),
    "small-16bit.zgy": ("small-16bit", 1e-6),
    "small-32bit-rotated.zgy": ("small-32bit-rotated", 1e-6),
    "small.vds": ("small", 1e-5),
}


@pytest.fixture
def bricked(data):
    pytest.importorskip("zfpy")
    pytest.importorskip("openvds")
    return data / "bricked"


@pytest.mark.parametrize("name", TWINS)
def test_each_has_its_twins_geometry_and_samples(bricked, name):
    survey, twin = open_survey(bricked / name), open_survey(bricked / f"{TWINS[name][0]}.sgy")
    for fact in ("kind", "domain", "dt", "t0", "n_samples", "n_traces", "ilines", "xlines", "grid"):
        assert np.array_equal(getattr(survey, fact), getattr(twin, fact)), fact
    assert np.linalg.norm(survey.traces() - twin.traces()) <= TWINS[name][1] * np.linalg.norm(twin.traces())
    assert not survey.doubtful
    if twin.geometry is None:
        assert survey.geometry is None
    else:
        scale = 100 if "rotated" in name else 1  # that twin has lost its scalar
        np.testing.assert_allclose(
            scale * np.array(survey.xy(survey.grid)), twin.xy(twin.grid), 0, 0.006 * scale
        )


@pytest.mark.parametrize("share", [0.1, 0.3, 0.6, 0.99])
def test_a_vds_cut_anywhere_is_refused(bricked, tmp_path, share):
    content = (bricked / "channel-zip.vds").read_bytes()
    (tmp_path / "cut").write_bytes(content[: int(share * len(content))])
    with pytest.raises(InputError, match=r"VDS file.*cut short"):
        open_survey(tmp_path / "cut")


def test_axes_in_an_unusual_order(bricked):
    survey = open_survey(bricked / "custom-axis-order.vds")
    assert (survey.ilines.tolist(), survey.xlines.tolist(), survey.t0) == ([1, 3, 5], [10, 11], 0.004)
    assert survey.read(survey.grid).ravel().tolist() == list(range(100, 124))
    assert survey.geometry.to_xy(1, 10) == (2, 0)


@pytest.mark.parametrize("name", ["channel-zfp.zgy", "channel-zip.vds"])
def test_a_result_is_segy_with_full_headers(bricked, name, tmp_path):
    for source in (name, "channel.sgy"):
        assert not main(["decompose", str(bricked / source), "--freqs", "30", "-o", str(tmp_path / source)])
    ours, twins = (next((tmp_path / source).glob("*.sgy")) for source in (name, "channel.sgy"))
    with segyio.open(ours) as file, segyio.open(twins) as twin:
        for axis in ("ilines", "xlines", "samples"):
            assert np.array_equal(getattr(file, axis), getattr(twin, axis))
        assert np.corrcoef(file.trace.raw[:].ravel(), twin.trace.raw[:].ravel())[0, 1] > 0.99
    assert open_survey(ours).same_grid(open_survey(twins))
    assert open_survey(ours).warnings == []


@pytest.mark.parametrize(
    ("name", "said"),
    [("channel.mdio", "MDIO"), ("channel-4bit.sgz", "SGZ"), ("small-irregular.sgz", "SGZ")],
)
def test_formats_that_are_not_read_are_named(data, name, said):
    assert looks_like_survey(data / "bricked" / name)
    with pytest.raises(InputError, match=rf"{said}.*does not read.*to SEG-Y"):
        open_survey(data / "bricked" / name)
