"""GDAL, through rasterio, is the reader. The expected places come from the formula that made each survey."""

from functools import partial

import numpy as np
import pytest

from tests.survey.horizons.surveys import ILINES, XLINES, coordinates, mesh, plane, volume
from tfgui.errors import Refusal
from tfgui.gis.coordinate_systems import epsg_code, misfit
from tfgui.gis.geotiff import write_geotiff
from tfgui.notes import ResultWarning
from tfgui.survey import open_survey

ED50 = 23031


@pytest.fixture
def gdal():
    return pytest.importorskip("rasterio").open


def sampled(dataset, x, y):
    return np.array(list(dataset.sample(zip(x.ravel(), y.ravel(), strict=True)))).reshape(*x.shape, -1)


@pytest.mark.parametrize("angle", [0, 30, 45, 90, 118, 180, 251])
@pytest.mark.parametrize("bins", [(25.0, 12.5), (-25.0, 12.5)], ids=["right-handed", "left-handed"])
def test_gdal_reads_each_value_all_over_its_own_bin(tmp_path, gdal, angle, bins):
    to_xy, ilines = partial(coordinates, angle=angle, bins=bins), np.delete(ILINES[::2], [3, 4])
    survey = volume(tmp_path, ilines, XLINES, to_xy, samples=5)
    inline, crossline = mesh(survey.ilines, survey.xlines)
    values = inline * 1000.0 + crossline
    values[1, 2] = np.nan
    write_geotiff(tmp_path / "map.tif", survey, values, "Top <A&B> Åre", unit="ms", epsg=ED50)
    with gdal(tmp_path / "map.tif") as file:
        for down, along in [(0, 0), (0.9, 0.45), (-0.9, 0.45), (0.9, -0.45), (-0.9, -0.45)]:
            found = sampled(file, *to_xy(inline + down, crossline + along))
            np.testing.assert_array_equal(found[..., 0], values)
        assert file.read(masked=True).count() == values.size - 1
        assert (file.crs.to_epsg(), file.units, file.descriptions) == (ED50, ("ms",), ("Top <A&B> Åre",))
        assert file.transform.a > 0 > file.transform.e
        assert (file.transform.b == 0) == (angle % 90 == 0)


def test_a_real_survey_is_where_its_trace_headers_say(tmp_path, data, gdal):
    import segyio

    path = data / "volumes" / "f3-23x18.sgy"
    survey = open_survey(path)
    with segyio.open(path, ignore_geometry=True) as file:
        inline, crossline, x, y, scalar = (file.attributes(byte)[:] for byte in (189, 193, 181, 185, 71))
    write_geotiff(tmp_path / "f3.tif", survey, np.add.outer(survey.ilines * 1e3, survey.xlines), epsg=ED50)
    with gdal(tmp_path / "f3.tif") as file:
        np.testing.assert_array_equal(sampled(file, x / -scalar, y / -scalar)[:, 0], inline * 1e3 + crossline)


def test_colours_are_rgba_and_several_channels_are_bands(tmp_path, gdal):
    survey, (x, y) = volume(tmp_path, samples=5), coordinates(*mesh(ILINES, XLINES))
    pixels = np.random.default_rng(0).integers(0, 256, (*x.shape, 4), np.uint8)
    write_geotiff(tmp_path / "blend.tif", survey, pixels, epsg=ED50)
    with gdal(tmp_path / "blend.tif") as file:
        assert [band.name for band in file.colorinterp] == ["red", "green", "blue", "alpha"]
        np.testing.assert_array_equal(sampled(file, x, y), pixels)
    bands = np.stack([plane(x, y) * n for n in (1, 2, 3, 4)])
    write_geotiff(tmp_path / "bands.tif", survey, bands, list("abcd"), epsg=ED50)
    with gdal(tmp_path / "bands.tif") as file:
        np.testing.assert_allclose(sampled(file, x, y), np.moveaxis(bands, 0, -1), rtol=1e-6)
        assert file.descriptions == tuple("abcd")


def test_without_a_code_the_file_names_no_system(tmp_path, gdal):
    survey = volume(tmp_path, samples=5)
    with pytest.warns(ResultWarning, match="names none"):
        write_geotiff(tmp_path / "map.tif", survey, np.ones(survey.grid.shape))
    with gdal(tmp_path / "map.tif") as file:
        assert file.crs is None
        assert sampled(file, *coordinates(*mesh(ILINES, XLINES))).min() == 1


def test_a_survey_without_coordinates_is_not_put_anywhere(tmp_path):
    survey = volume(tmp_path, to_xy=None, samples=5)
    with pytest.raises(Refusal, match="no usable coordinates"):
        write_geotiff(tmp_path / "map.tif", survey, np.ones(survey.grid.shape), epsg=ED50)
    assert not (tmp_path / "map.tif").exists()


@pytest.mark.parametrize(
    ("text", "code"), [("EPSG:23031", ED50), (" epsg 2193", 2193), ("7405", 7405), ("", None)]
)
def test_codes_are_read_as_people_type_them(text, code):
    assert epsg_code(text) == code


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("UTM 31", "not an EPSG code"),
        ("EPSG:99999", "no coordinate system"),
        ("4326", "not a map projection"),
    ],
)
def test_other_codes_are_refused(text, cause):
    with pytest.raises(Refusal, match=cause):
        epsg_code(text)


@pytest.mark.parametrize(
    ("code", "doubt"), [(ED50, ""), (2277, "US survey foot"), (27700, "outside the area")]
)
def test_a_system_that_cannot_be_the_surveys_is_doubted(tmp_path, code, doubt):
    found = misfit(code, volume(tmp_path, samples=5))
    assert doubt in found and bool(found) == bool(doubt)
