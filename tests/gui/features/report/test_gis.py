"""North-up maps and the files for a GIS, through the window, on a survey turned by 30°."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from tests.surveys import tone_cube
from tfgui.gui.features.report.figure_files import raster
from tfgui.gui.features.report.figure_renderer import FigureRenderer, Format
from tfgui.project.store import load_project


@pytest.fixture
def turned(user, tmp_path):
    user.drop(tone_cube(tmp_path / "tones.sgy", turned=30, holes=[(14, 104)]))
    user.state.without_undo(rgb=(20.0, 30.0, 40.0), window={"cycles": 2.0}, fmax=60.0, follow=False)
    user.wait()
    return user


def xy(user, inline, crossline):
    """From the trace's own header."""
    survey = user.state.survey
    x, y = survey.xy([survey.grid[list(survey.ilines).index(inline), list(survey.xlines).index(crossline)]])
    return float(x[0]), float(y[0])


def set_system(user, text):
    user.command("Coordinate system…")
    user.dialog().field.setText(text)
    user.dialog().accept()
    user.wait()


def test_a_coordinate_system_is_found_by_its_name_or_its_area(tones):
    tones.command("Coordinate system…")
    dialog = tones.dialog()
    for words, code in (("new zealand transverse mercator 2000", "2193"), ("ed50 utm 31", "23031")):
        tones.type(dialog.field, words)
        assert dialog.matches.topLevelItem(0).text(0) == code
    tones.type(dialog.field, "ed50 netherlands utm")
    (row,) = dialog.matches.findItems("23031", Qt.MatchFlag.MatchExactly)
    tones.click_pixel(dialog.matches.viewport(), dialog.matches.visualItemRect(row).center())
    dialog.accept()
    tones.wait()
    assert tones.state.project.epsg == 23031


PLACES = [(12, 102), (16, 102), (18, 107)]


def test_a_north_up_map_has_each_colour_and_value_at_its_x_and_y(turned):
    turned.state.without_undo(inline=10, crossline=100)
    turned.wait()
    before = [(turned.colour("map", xl, il), turned.picture("map").read(xl, il)) for il, xl in PLACES]
    turned.press("U")
    picture = turned.picture("map")
    assert (picture.x.label, picture.y.label, picture.x.reverse, picture.y.reverse) == (
        "X (m)",
        "Y (m)",
        0,
        0,
    )
    figure = FigureRenderer().view(turned.app.context(), "map", Format())
    image, data = (
        raster(figure, round(figure.size.width())),
        figure.panels[0].data.translated(figure.canvas.topLeft()),
    )
    for place, (colour, values) in zip(PLACES, before, strict=True):
        x, y = xy(turned, *place)
        np.testing.assert_allclose(turned.colour("map", x, y), colour, atol=10)
        np.testing.assert_array_equal(picture.read(x, y), values)
        left = data.left() + data.width() * (x - picture.x.low) / (picture.x.high - picture.x.low)
        top = data.bottom() - data.height() * (y - picture.y.low) / (picture.y.high - picture.y.low)
        np.testing.assert_allclose(image.pixelColor(int(left), int(top)).getRgb()[:3], colour, atol=10)
    assert len({colour for colour, _ in before}) > 1


def test_clicks_picks_and_the_line_land_right_when_north_is_up(turned):
    turned.press("U")
    turned.click("map", *xy(turned, 16, 106))
    assert (turned.state.view.inline, turned.state.view.crossline) == (16, 106)
    picture = turned.picture("map")
    turned.click("map", picture.x.low + 5, picture.y.low + 5)  # a corner, which the survey does not reach
    assert turned.state.view.inline == 16
    turned.drag("map", xy(turned, 16, 103), xy(turned, 12, 105))
    assert (turned.state.view.inline, turned.state.view.crossline) == (12, 106)
    turned.press("P")
    turned.click("map", *xy(turned, 18, 102))
    np.testing.assert_allclose(turned.state.project.picks[0].points[0][:2], (18, 102), atol=0.1)
    (dot,) = turned.picture("map").curves
    np.testing.assert_allclose((dot.x[0], dot.y[0]), xy(turned, 18, 102), atol=3)


def test_a_geotiff_has_the_colours_on_screen_and_the_projects_system(turned, tmp_path):
    rasterio = pytest.importorskip("rasterio")
    set_system(turned, "4326")
    assert "not a map projection" in turned.problems.pop()
    set_system(turned, "epsg:23031")
    turned.state.without_undo(mix="cmy", inline=10, crossline=100)
    turned.command("Export GeoTIFF…")
    turned.name_file(tmp_path / "blend")
    with rasterio.open(tmp_path / "blend.tif") as file:
        assert file.crs.to_epsg() == 23031 and np.count_nonzero(file.read(4) == 0) == 1
        for inline, crossline in PLACES:
            (found,) = file.sample([xy(turned, inline, crossline)])
            np.testing.assert_allclose(found, (*turned.colour("map", crossline, inline), 255), atol=10)
    turned.command("Save project")
    turned.name_file(tmp_path / "a.tfproj")
    assert load_project(tmp_path / "a.tfproj").epsg == 23031
    set_system(turned, "")
    assert turned.state.project.epsg is None and turned.state.history.unsaved


def test_picks_leave_as_shapefiles_and_come_back_by_a_drop(turned, tmp_path):
    turned.press("G")
    for inline, crossline in PLACES:
        turned.click("map", crossline, inline, double=inline == 18)
    turned.press("P")
    turned.click("map", 103, 12)
    (tmp_path / "out").mkdir()
    for _ in range(2):
        turned.command("Export shapefiles…")
        turned.name_file(tmp_path / "out" / "a")
    turned.answer("Replace")
    turned.drop(*(tmp_path / "out").glob("a_polygons.*"))
    drawn, _, read = turned.state.project.picks
    assert (read.name, read.shape, turned.problems) == (drawn.name, "polygon", [])
    assert sorted(point[:2] for point in read.points) == sorted(point[:2] for point in drawn.points)
    turned.command("Undo")
    assert len(turned.state.project.picks) == 2
