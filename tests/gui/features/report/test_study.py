"""What a report and a sweep say about a small study, whose every number is known."""

from dataclasses import replace

import numpy as np
import pytest
import shapefile
import shapely
from PIL import Image, ImageSequence
from pptx import Presentation

from tests.gui.features.report.reading import NAME, pdf_pages, rendered, squeezed, table_of, text_of, where
from tests.surveys import ILINES, XLINES, tone_cube
from tfgui.gis import body_fields
from tfgui.gis.gis_features import feature_sets
from tfgui.gis.shapefile_export import write_shapefiles
from tfgui.gui.core.figure_spec import HATCH
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.report.figure_files import Size, save_figure
from tfgui.gui.features.report.figure_renderer import FigureRenderer, Format
from tfgui.gui.features.report.report_builder import ReportBuilder
from tfgui.gui.features.report.report_writer import write_report
from tfgui.gui.features.report.sweep import Sweep, save_sweep
from tfgui.interpret.beds.body_measures import RockVolume
from tfgui.interpret.cache import Cache
from tfgui.project.bodies import Rock
from tfgui.project.body_item import BodyEntry
from tfgui.project.captures import capture_of
from tfgui.project.horizon_grid import Grid
from tfgui.project.model import HorizonEntry, Project, SurveyEntry
from tfgui.project.sources import open_entry
from tfgui.project.view import View

pytestmark = [
    pytest.mark.usefixtures("qapp"),
    pytest.mark.filterwarnings("ignore::tfgui.notes.ResultWarning"),
]

SHAPE = len(ILINES), len(XLINES)


@pytest.fixture
def report_builder(tmp_path):
    """Crosslines run north. The top has a hole, and the body is 5 by 6 bins of 40 Hz, less one."""
    entry = SurveyEntry(id="s", name="Tones", path=tone_cube(tmp_path / "tones.sgy", turned=90))
    opened = open_entry(entry)
    survey, top, mask = opened.survey, np.full(SHAPE, 0.4), np.zeros(SHAPE, bool)
    top[6:, :7], mask[1:6, 9:15], mask[3, 11] = np.nan, True, False
    horizons = tuple(
        HorizonEntry(id=key, name=name, survey="s", grid=Grid.of(survey, times))
        for key, name, times in (("top", "Top Åre", top), ("base", "Base Tilje", np.full(SHAPE, 0.6)))
    )
    view = View(survey="s", horizon="top", inline=14, crossline=110, cursor=0.5, window={"cycles": 2.0})
    body = BodyEntry(name=NAME, survey="s", view=view, level="Top Åre").covering(survey, mask, top)
    project = Project(surveys=(entry,), horizons=horizons, bodies=(body,), view=view, epsg=23031)
    return ReportBuilder(
        project.but(captures=(capture_of(project, "section", "A line"),)), {"s": opened}, Cache()
    )


def context_of(report_builder, **view):
    return RenderContext(report_builder.project, report_builder.opened["s"].survey, report_builder.cache).but(
        **view
    )


def test_a_report_names_its_study_and_measures_its_bodies(report_builder, tmp_path):
    write_report(report_builder, tmp_path / "a.pptx", FigureRenderer())
    cover, _, last = Presentation(tmp_path / "a.pptx").slides
    title, about = (shape.text for shape in cover.placeholders)
    assert title == "Tones" and "Horizons: Top Åre, Base Tilje" in about and "ED50 / UTM zone 31N" in about
    headings, row = ([cell.text for cell in each.cells] for each in table_of(last).rows)
    found = dict(zip(headings, row, strict=True))
    assert float(found.pop("Peak frequency").removesuffix(" Hz")) == pytest.approx(40, abs=1.5)
    assert found == {
        "": "",
        "Body": NAME,
        "Outlined on": "Top Åre\nin Tones",
        "Lies at": "400 ms",
        "Area": "0.036 km²",
    }

    write_report(report_builder, tmp_path / "a.pdf", FigureRenderer())
    _, section, table = pdf_pages(tmp_path / "a.pdf")
    for words in ("Top Åre", "Base Tilje", NAME, "From south on the left to north"):
        assert squeezed(words) in section
    assert squeezed(NAME) in table and "0.036km²" in table


def test_many_bodies_take_more_slides_and_keep_their_doubts(report_builder, tmp_path, monkeypatch):
    rock = Rock(RockVolume(29 * 1250 * 20, 5e5, 9e5, 0), 2500, ("It is thin.",))
    monkeypatch.setattr(body_fields, "rock_in", lambda *_: rock)
    (captured,) = report_builder.project.bodies
    more = tuple(captured.but(id=str(n), name=f"Bar {n}", visible=n > 0) for n in range(10))
    write_report(
        replace(report_builder, project=report_builder.project.but(bodies=more)),
        tmp_path / "a.pptx",
        FigureRenderer(),
    )
    _, _, *slides = Presentation(tmp_path / "a.pptx").slides
    rows = [[cell.text for cell in row.cells] for s in slides for row in [*table_of(s).rows][1:]]
    assert [row[1] for row in rows] == [*(f"Bar {n}" for n in range(1, 10)), NAME]
    assert rows[0][-3:] == ["20.0 m", "2,500 m/s", "725,000 m³\n(P90 500,000, P10 900,000)"]
    assert len(slides) == 2 and "Bar 9: It is thin." in text_of(slides[1], "Warnings")


def test_a_body_is_a_polygon_around_its_own_traces(report_builder, tmp_path):
    survey = report_builder.opened["s"].survey
    (path,) = write_shapefiles(tmp_path / "a.shp", feature_sets(report_builder.project, survey), survey, None)
    with shapefile.Reader(str(path)) as file:
        ((polygon, fields),) = [(shapely.geometry.shape(each.shape), each.record.as_dict()) for each in file]
    inside = shapely.contains_xy(polygon, *survey.xy(survey.grid))
    assert polygon.is_valid and np.array_equal(inside, report_builder.project.bodies[0].mask(survey))
    assert (fields["NAME"], fields["MAP_MIN_MS"], fields["VOLUME_M3"]) == (NAME, pytest.approx(400), None)
    assert fields["AREA_M2"] == pytest.approx(29 * 50 * 25, rel=1e-3)


def test_the_small_map_has_the_line_where_it_is_shown(report_builder, tmp_path):
    context = context_of(
        report_builder, direction="crossline", crossline=103, zoom={"section.crossline": (10, 20)}
    )
    figure = FigureRenderer().view(context, "section", Format(located=True))
    corner, location = figure.inset
    assert location.caption.startswith("From east on the left to west")
    save_figure(figure, Size(round(figure.size.width())), tmp_path / "a.png")
    left, top = int(corner.x()), int(corner.y())
    pixels = rendered(tmp_path / "a.png")[top:, left:]
    rows, columns = where(pixels, (213, 0, 0))
    # The survey is 600 m from east to west, drawn 154 wide from 8 on, and 400 m from south to north.
    assert (columns.min(), columns.max()) == pytest.approx((8 + 154 * 325 / 600, 8 + 154 * 575 / 600), abs=5)
    assert np.median(rows) == pytest.approx(8 + 154 * (400 - 87.5) / 600, abs=2)


def test_a_traces_figure_marks_the_time_of_its_spectrum(report_builder, tmp_path):
    figure = FigureRenderer().view(context_of(report_builder), "trace", Format())
    save_figure(figure, Size(2 * round(figure.size.width())), tmp_path / "a.png")
    data = figure.panels[1].data.translated(figure.canvas.topLeft())
    rows, _ = where(rendered(tmp_path / "a.png"), (0, 184, 212))
    assert len(rows) > data.width() and np.median(rows) / 2 == pytest.approx(data.center().y(), abs=3)


def hatched(pixels):
    """The share of the picture in each colour of the hatching."""
    return [(np.abs(pixels - colour).max(axis=-1) < 7).mean() for colour in HATCH]


@pytest.mark.parametrize(
    ("name", "view"),
    [
        ("a.png", {"north_up": True}),
        ("a.svg", {"mix": "cmy"}),
        ("a.pdf", {"map_shows": "amplitude", "seismic_colours": "Red, white, blue", "edges": 1.0}),
    ],
)
def test_holes_are_hatched_in_every_kind_of_figure(report_builder, tmp_path, name, view):
    save_figure(
        FigureRenderer().view(context_of(report_builder, **view), "map", Format()),
        Size(1000),
        tmp_path / name,
    )
    ground, stripes = hatched(rendered(tmp_path / name))
    assert 0.04 < ground < 0.2 and stripes > 0.005


@pytest.mark.parametrize(
    ("field", "levels", "view", "titles"),
    [
        ("time", (0.5, 0.525, 0.0125), {"horizon": None}, ["500 ms", "512.5 ms", "525 ms"]),
        ("shift", (0, 0.025, 0.0125), {}, ["+12.5 ms", "+25 ms", "hatched: no data"]),
        ("fraction", (0, 0.125, 0.0625), {"base": "base"}, ["6.25 %", "12.5 %", "Top Åre"]),
    ],
)
def test_a_sweep_steps_through_the_layers(report_builder, tmp_path, field, levels, view, titles):
    """Its steps are a quarter period of 20 Hz, from a peak: red, white and then blue."""
    context, sweep = context_of(report_builder, map_shows="amplitude", **view), Sweep("map", *levels, field)
    save_sweep(context, sweep, tmp_path / "a.gif", False, FigureRenderer())
    with Image.open(tmp_path / "a.gif") as animation:
        frames = [np.asarray(each.convert("RGB"), int) for each in ImageSequence.Iterator(animation)]
    height, width, _ = frames[0].shape
    redness = [np.subtract(*coords[int(0.7 * height), int(0.3 * width), ::2]) for coords in frames]
    assert redness[0] > 40 > abs(redness[1]) and redness[2] < -40
    assert (hatched(frames[1])[0] > 0.04) == (field != "time")
    save_sweep(context, sweep, tmp_path / "a.pdf", False, FigureRenderer())
    (page,) = pdf_pages(tmp_path / "a.pdf")
    assert all(squeezed(title) in page for title in titles)
