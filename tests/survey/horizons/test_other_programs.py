"""Files as other programs write and read them. GDAL and xtgeo are those programs where they are installed."""

import numpy as np
import pytest

from tests.survey.horizons.surveys import (
    CROSSLINE,
    INLINE,
    X,
    Y,
    Z,
    assert_reads,
    iesx,
    mesh,
    plane,
    rows,
    volume,
)
from tfgui.errors import InputError
from tfgui.survey import open_survey
from tfgui.survey.horizons import read_horizon, read_map, write_zmap

EAST, NORTH = np.arange(450700.0, 451750, 50), np.arange(6209950.0, 6210900, 40)
GRID = plane(*mesh(EAST, NORTH))  # [east, north]
HOLE = 8, 11
NEAR_HOLE = (np.abs(X - EAST[HOLE[0]]) < 50) & (np.abs(Y - NORTH[HOLE[1]]) < 40)


def block(values, null="", per_line=7):
    words = [[null if np.isnan(value) else f"{value:.4f}" for value in row] for row in values]
    return "".join(
        " ".join(row[at : at + per_line]) + "\n" for row in words for at in range(0, len(row), per_line)
    )


def grids():
    z = GRID.copy()
    z[HOLE] = np.nan
    size, from_north = "ncols 21\nnrows 24\n", z.T[::-1]
    return {
        "surfer": "DSAA\n21 24\n450700 451700\n6209950 6210870\n1400 1600\n" + block(z.T, "1.70141e+038"),
        "esri": f"{size}xllcorner 450675\nyllcorner 6209930\ndx 50\ndy 40\nNODATA_value -3.402823466e+38\n"
        + block(from_north, "-3.4028235e+38"),
        "esri-centre": f"{size.upper()}XLLCENTER 450700\nYLLCENTER 6209950\nDX 50\nDY 40\nNODATA_VALUE nan\n"
        + block(from_north, "nan"),
        "grass": "north: 6210890\nsouth: 6209930\neast: 451725\nwest: 450675\nrows: 24\ncols: 21\n"
        + block(from_north, "*"),
        "gxf": gxf(21, 24, 50, 40, "#DUMMY\n-1e32\n#TRANSFORM\n0.5, 1000\n")
        + block(2 * (z.T - 1000), "-1e32"),
    }


def gxf(points, lines, along, across, more="", origin=(EAST[0], NORTH[0])):
    return (
        f'#TITLE\n"Top"\n#POINTS\n{points}\n#ROWS\n{lines}\n#PTSEPARATION\n{along}\n#RWSEPARATION\n{across}\n'
        f"#XORIGIN\n{origin[0]}\n#YORIGIN\n{origin[1]}\n{more}#GRID\n"
    )


def assert_plane_with_its_hole(horizon):
    holes = np.isnan(horizon.times)
    assert 0.7 * NEAR_HOLE.sum() < holes.sum() and not (holes & ~NEAR_HOLE).any()
    np.testing.assert_allclose(horizon.times[~holes] * 1000, Z[~holes], atol=0.06)


@pytest.mark.parametrize("layout", grids())
def test_a_text_grid_is_read_with_its_holes(read, layout):
    horizon = read(grids()[layout])
    assert_plane_with_its_hole(horizon)
    assert horizon.used.layout == layout.partition("-")[0] and not horizon.doubtful


@pytest.mark.parametrize("layout", grids())
def test_a_text_grid_that_is_cut_short_is_refused(read, layout):
    with pytest.raises(InputError, match="cut short"):
        read(grids()[layout][:-200])
    with pytest.raises(InputError, match="cannot hold"):
        read(grids()[layout].replace("24", "2400000", 1))


@pytest.mark.parametrize("driver", ["AAIGrid", "GSAG"])
def test_a_grid_that_gdal_wrote(tmp_path, survey, driver):
    rasterio = pytest.importorskip("rasterio")
    z = GRID.copy()
    z[HOLE] = -9999
    shape = {"width": 21, "height": 24, "count": 1, "dtype": "float32", "nodata": -9999}
    place = rasterio.Affine(50, 0, EAST[0] - 25, 0, -40, NORTH[-1] + 20)
    with rasterio.open(tmp_path / "top.grd", "w", driver, transform=place, **shape) as file:
        file.write(z.T[::-1], 1)
    assert_plane_with_its_hole(read_horizon(tmp_path / "top.grd", survey))


@pytest.mark.parametrize("layout", ["gxf", "irap_ascii", "zmap_ascii"])
def test_a_grid_that_xtgeo_wrote(tmp_path, survey, layout):
    xtgeo = pytest.importorskip("xtgeo")
    angle = 0 if layout == "zmap_ascii" else 12
    surface = xtgeo.RegularSurface(50, 60, 40, 30, xori=450600, yori=6209600, rotation=angle, values=0)
    surface.values = plane(*surface.get_xy_values())
    surface.to_file(tmp_path / "top.txt", fformat=layout)
    assert_reads(read_horizon(tmp_path / "top.txt", survey), Z)


@pytest.mark.parametrize(
    ("sense", "stored"),
    [(-1, GRID), (-2, GRID.T[::-1]), (2, GRID[:, ::-1]), (3, GRID.T[::-1, ::-1]), (4, GRID[::-1])],
)
def test_a_gxf_may_start_in_any_corner(read, sense, stored):
    steps = (40, 50) if stored.shape == GRID.shape else (50, 40)
    assert_reads(read(gxf(*stored.shape[::-1], *steps, f"#SENSE\n{sense}\n") + block(stored)), Z)


def test_earthvision_and_petrel_points(read):
    x, y = mesh(EAST, NORTH)
    fields = "".join(f"# Field: {n} {name}\n" for n, name in enumerate(["x", "y", "z", "column", "row"], 1))
    nodes = rows("{} {} {:.4f} {} {}", x, y, GRID, *mesh(range(1, 22), range(1, 25)))
    assert_reads(read(f"# Type: scattered data\n{fields}# End:\n# Grid_size: 21 x 24\n{nodes}"), Z)
    head = "# Petrel Points with attributes\nVERSION 1\nBEGIN HEADER\nX\nY\nZ\nFLOAT,Dip\nEND HEADER\n"
    assert_reads(read(head + rows("{:.2f} {:.2f} {:.3f} 3.5", X, Y, -Z)), Z)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("21 24 450700 6209950\n" + block(GRID.T, per_line=21), "grid of an unknown layout"),
        (b"DSRB" + bytes(99), "binary Surfer grid"),
        (b"II*\0" + bytes(99), "a TIFF"),
        (gxf(21, 24, 50, 40, "#GTYPE\n3\n") + "%%%" * 504, "compressed GXF"),
    ],
    ids=["unknown", "surfer", "tiff", "gxf"],
)
def test_a_grid_that_cannot_be_read_is_called_what_it_is(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize("attributes", ["\t0.8312", "\t-1.2e-05\t1e30", "\t1\t2\t3\t4\tnan", "   -20.5"])
def test_opendtects_iesx_with_attributes(read, attributes):
    first, second, *picks, _ = iesx("Top", X, Y, Z, INLINE, CROSSLINE).splitlines()
    picks = [pick.replace(" 3.4028235E+38", "-8.3120000E-01") for pick in picks]
    body = "".join(f"{pick}\n\t{z:.14f}{attributes}\nEOD" for pick, z in zip(picks, Z.ravel(), strict=True))
    horizon = read(f"{first}\n{second}\n{body}")
    assert_reads(horizon, Z)
    assert not horizon.doubtful


@pytest.mark.parametrize("first", ["", "A\u030are", "Åre\0"])
def test_names_that_look_the_same_are_one_horizon(read, first):
    names = [first, *["Åre" if first else ""] * (Z.size - 1)]
    table = "".join(map("{},{},{},{:.3f}\n".format, names, INLINE.flat, CROSSLINE.flat, Z.flat))
    assert_reads(read("Horizon,Inline,Crossline,TWT\n" + table), Z)


def test_xtgeo_finds_the_holes_of_our_zmap(tmp_path, survey):
    xtgeo = pytest.importorskip("xtgeo")
    write_zmap(tmp_path / "top.zmap", survey, Z, "Top", unit="ms")
    surface = xtgeo.surface_from_file(tmp_path / "top.zmap", fformat="zmap_ascii")
    assert surface.values.mask[0, 0]
    assert np.abs(surface.values - plane(*surface.get_xy_values())).max() < 1


def test_a_value_that_looks_like_the_null_is_no_hole(tmp_path, survey):
    values = np.where(INLINE == 215, np.nan, -99999.0 - 100_000 * (CROSSLINE % 2))
    write_zmap(tmp_path / "map.zmap", survey, values, "Amplitude")
    np.testing.assert_array_equal(read_map(tmp_path / "map.zmap", survey), values)


@pytest.mark.parametrize("t0", [0.0, 1.0])
def test_another_surveys_lines_are_not_taken_for_something_else(read, tmp_path_factory, t0):
    """Any two of the columns, taken as X and Y, lie within this survey."""

    def local(inline, crossline):
        return 50.0 * (crossline - 10), 100.0 * (inline - 10)

    other = volume(tmp_path_factory.mktemp("other"), np.arange(10, 40), np.arange(10, 40), local, t0=t0)
    with pytest.raises(InputError, match=r"outside the survey: it covers Inline 210 to 230, Crossline 640"):
        read(rows("{} {} {:.3f}", INLINE, CROSSLINE, Z), other)


@pytest.mark.parametrize(("name", "first"), [("f3-140x180-autopick.txt", 350), ("openworks-ijxyz.dat", 1300)])
def test_other_horizons_miss_nuwara_sideways(data, name, first):
    survey = open_survey(data / "volumes" / "nuwara-3d.sgy")
    with pytest.raises(InputError, match=rf"covers Inline {first} to .* the survey Inline 1971 to 2121"):
        read_horizon(data / "horizons" / name, survey)
