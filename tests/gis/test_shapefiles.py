"""Written files are read with pyshp and shapely alone; files to import are written with pyshp alone."""

import numpy as np
import pytest
import shapefile
import shapely
from pyproj import CRS, Transformer

from tests.survey.horizons.surveys import coordinates, volume
from tests.wells.earth import write_cube, write_well
from tfgui import ResultWarning
from tfgui.errors import InputError, Refusal
from tfgui.gis.gis_features import feature_sets
from tfgui.gis.shapefile_export import write_shapefiles
from tfgui.gis.shapefile_import import main_file, read_shapefile
from tfgui.notes import gathered
from tfgui.project.model import Project, Shape
from tfgui.project.view import View
from tfgui.project.well_import import import_wells
from tfgui.survey import open_survey

pytestmark = pytest.mark.filterwarnings("ignore::tfgui.notes.ResultWarning")

ED50 = 23031
BOX = ((212, 642, 1.5), (212, 662, 1.52), (222, 662, None), (222, 642, 1.49))
PLAN = np.transpose(coordinates(*np.array(BOX, float).T[:2]))
CLOCKWISE = [*PLAN[::-1].tolist(), PLAN[-1].tolist()]


@pytest.fixture
def survey(tmp_path_factory):
    return volume(tmp_path_factory.mktemp("survey"), samples=5)


def pick(shape, points=BOX, name="Åre 地震", on="map", **more):
    return Shape(id="", name=name, survey="s", shape=shape, on=on, points=points, **more)


def export(path, survey, *picks, epsg=ED50):
    return write_shapefiles(
        path, feature_sets(Project(picks=picks, view=View(survey="s")), survey), survey, epsg
    )


def contents(path):
    with shapefile.Reader(str(path)) as file:
        return [(shapely.geometry.shape(each.shape), each.record.as_dict()) for each in file]


def written(path, shapes, kind="poly", crs=None, encoding="utf-8"):
    with shapefile.Writer(str(path), encoding=encoding) as file:
        file.field("ID", "N")
        file.field("KIND", "C")
        file.field("BLOCK_NAME", "C")
        for number, (name, parts) in enumerate(shapes.items()):
            getattr(file, kind)(parts)
            file.record(number, "Licence", name)
    if crs:
        path.with_suffix(".prj").write_text(CRS(crs).to_wkt("WKT1_ESRI"))
    return path


def assert_is_box(read):
    corners = sorted(map(tuple, np.array(read.points, float)[:, :2].round(2)))
    assert corners == sorted(corner[:2] for corner in BOX)


@pytest.mark.parametrize("turn", [1, -1])
def test_each_kind_of_pick_has_its_file_in_the_right_place(tmp_path, survey, turn):
    picks = [pick("polygon", BOX[::turn], span=(1.45, 1.5)), pick("polyline", BOX[:2], fault=True)]
    picks += [pick("point", BOX[:1], note="é" * 300), pick("point", BOX[1:2], visible=False)]
    files = export(tmp_path / "a.b.shp", survey, *picks)
    assert [file.name for file in files] == ["a.b_points.shp", "a.b_lines.shp", "a.b_polygons.shp"]
    ((point, of_point),), ((line, of_line),), ((polygon, fields),) = map(contents, files)
    assert shapely.hausdorff_distance(polygon, shapely.Polygon(PLAN)) < 0.02 and not polygon.exterior.is_ccw
    assert point.distance(shapely.Point(PLAN[0])) < 0.02 and line.length == pytest.approx(500, abs=0.02)
    assert (fields["NAME"], fields["TOP_MS"], fields["BASE_MS"]) == ("Åre 地震", 1450, 1520)
    assert fields["AREA_M2"] == pytest.approx(500 * 250, rel=1e-4)
    assert (of_point["Z_MS"], of_point["NOTE"], of_line["FAULT"]) == (1500, "é" * 127, "yes")
    assert CRS(files[0].with_suffix(".prj").read_text()).to_epsg() == ED50


def test_a_well_has_its_head_its_path_and_its_tops(tmp_path):
    survey = open_survey(write_cube(tmp_path / "cube.sgy"))
    wells = import_wells(write_well(tmp_path), "s").wells
    sets = feature_sets(Project(wells=wells, view=View(survey="s")), survey)
    ((head, fields),), ((path, _),), tops = map(
        contents, write_shapefiles(tmp_path / "a.shp", sets, survey, None)
    )
    assert (head.x, head.y, fields["NAME"], fields["KB_M"]) == (1250, 2250, "A-1", 25)

    def east(md):
        """An arc from 0° at 300 m to 4° at 400 m, and straight on."""
        return 1250 + 100 * (1 - np.cos(lean := np.radians(4))) / lean + (md - 400) * np.sin(lean)

    np.testing.assert_allclose(path.coords[-1], (east(fields["TD_MD_M"]), 2250), atol=0.05)
    assert [(top["NAME"], top["MD_M"]) for _, top in tops] == [("Top <b>sand", 825), ("Base sand", 1025)]
    np.testing.assert_allclose([place.x for place, _ in tops], [east(825), east(1025)], atol=0.05)
    checkshots = np.loadtxt(tmp_path / "A-1-checkshots.txt", delimiter=",", skiprows=1)
    assert tops[0][1]["TWT_MS"] == pytest.approx(dict(checkshots)[825], abs=0.1)


def test_without_a_code_no_older_projection_is_left(tmp_path, survey):
    export(tmp_path / "a.shp", survey, pick("polygon"))
    export(tmp_path / "a.shp", survey, pick("polygon"), epsg=None)
    assert {file.name for file in tmp_path.iterdir()} == {"a.shp", "a.shx", "a.dbf", "a.cpg"}


def test_our_own_files_read_back(tmp_path, survey):
    flat = tuple((inline, crossline, None) for inline, crossline, _ in BOX[::-1])
    picks = [
        pick("point", flat[:1]),
        pick("polyline", flat, fault=True, colour="#123456"),
        pick("polygon", flat, note="Wide"),
    ]
    files = export(tmp_path / "a.shp", survey, *picks)
    assert [each.but(id="") for file in files for each in read_shapefile(file, survey, "s", ED50)] == picks
    assert {main_file(file) for file in tmp_path.iterdir()} == set(files)


@pytest.mark.parametrize("crs", [4326, 32632])
def test_a_polygon_in_another_system_is_converted(tmp_path, survey, crs):
    ring = np.transpose(Transformer.from_crs(ED50, crs, always_xy=True).transform(*np.transpose(CLOCKWISE)))
    path = written(tmp_path / "a.shp", {"F3": [ring.tolist()]}, crs=crs)
    with gathered() as notes:
        (read,) = read_shapefile(path, survey, "s", ED50)
    assert_is_box(read)
    assert "converted from WGS 84" in notes.sentences()[0]
    with pytest.raises(
        Refusal, match="in degrees" if crs == 4326 else "lies outside the survey: it covers X"
    ):
        read_shapefile(path, survey, "s")


def test_what_is_left_out_is_said(tmp_path, survey):
    middle = PLAN.mean(axis=0)
    hole, far = (middle + 0.2 * (CLOCKWISE - middle))[::-1], np.add(CLOCKWISE, 9000)
    shapes = {
        "Süd": [CLOCKWISE, hole.tolist()],
        "Far": [far.tolist()],
        "Around": [(middle + 90 * (CLOCKWISE - middle)).tolist()],
    }
    with gathered() as notes:
        first, around = read_shapefile(written(tmp_path / "a.shp", shapes, encoding="cp1252"), survey, "s")
    assert_is_box(first)
    assert (first.name, around.name) == ("Süd", "Around")
    assert all(words in " ".join(notes.sentences()) for words in ("no known coordinate", "1 shape", "1 hole"))


def test_heights_and_a_missing_table_make_no_difference(tmp_path, survey):
    path = written(tmp_path / "bank.shp", {"A": [[[*corner, 5] for corner in CLOCKWISE]]}, "polyz")
    path.with_suffix(".dbf").unlink()
    path.with_suffix(".shx").unlink()
    (read,) = read_shapefile(path, survey, "s")
    assert_is_box(read)
    assert read.name == "bank 1"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("suffix", [".shp", ".dbf"])
def test_a_damaged_file_gives_picks_or_a_message(tmp_path, survey, suffix):
    path = written(tmp_path / "a.shp", {"A": [CLOCKWISE], "B": [CLOCKWISE]})
    whole, random = path.with_suffix(suffix).read_bytes(), np.random.default_rng(0)
    path.with_suffix(suffix).write_bytes(whole[:-60])
    with pytest.raises(InputError, match="damaged"):
        read_shapefile(path, survey, "s")
    refused = 0
    for _ in range(150):
        content = np.frombuffer(whole, np.uint8).copy()
        content[random.integers(len(content), size=3)] = random.integers(256, size=3)
        path.with_suffix(suffix).write_bytes(content.tobytes())
        try:
            assert len(read_shapefile(path, survey, "s")) <= 2
        except InputError:
            refused += 1
    assert 0 < refused < 150


@pytest.mark.parametrize(
    ("name", "encoding", "driver", "page"),
    [
        ("Русло", "cp866", 0x26, None),
        ("Русло", "cp1251", 0xC9, None),
        ("Złoże", "cp1250", 0xC8, None),
        ("Snøhvit", "cp850", 0x02, None),
        ("河道", "gbk", 0x4D, None),
        ("Snøhvit", "cp1252", 0x57, None),
        ("Русло", "utf-8", 0x57, None),
        ("Русло", "utf-8", 0xC9, "UTF-8"),
        ("Złoże", "iso8859-2", 0, "88592"),
    ],
)
def test_names_are_read_by_the_code_page_of_the_dbf(tmp_path, survey, name, encoding, driver, page):
    with shapefile.Writer(tmp_path / "a", encoding=encoding) as writer:
        writer.field("NAME", "C", 30)
        writer.point(*map(float, survey.geometry.to_xy(survey.ilines[1], survey.xlines[1])))
        writer.record(name)
    content = (tmp_path / "a.dbf").read_bytes()
    (tmp_path / "a.dbf").write_bytes(content[:29] + bytes([driver]) + content[30:])
    (tmp_path / "a.cpg").unlink(missing_ok=True)
    if page:
        (tmp_path / "a.cpg").write_text(page)
    with pytest.warns(ResultWarning, match="no known coordinate system"):
        assert read_shapefile(tmp_path / "a.shp", survey, "s")[0].name == name


def test_a_second_export_leaves_no_stale_file_and_spares_the_users_own(survey, tmp_path):
    area, line, point = pick("polygon"), pick("polyline"), pick("point", BOX[:1])
    written(tmp_path / "a_wells.shp", {"Mine": [CLOCKWISE]})

    def files():
        return {path.stem for path in tmp_path.iterdir()} - {"a_wells"}

    export(tmp_path / "a.shp", survey, area, line, point)
    export(tmp_path / "a.shp", survey, area, line)
    assert files() == {"a_polygons", "a_lines"}
    export(tmp_path / "a.shp", survey, point)
    assert files() == {"a"}
    export(tmp_path / "a.shp", survey, area, point)
    assert files() == {"a_polygons", "a_points"} and len(contents(tmp_path / "a_wells.shp")) == 1
