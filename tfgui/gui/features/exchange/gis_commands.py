"""The commands for a GIS: the coordinate system, GeoTIFFs and shapefiles."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtGui import QImage, QPainter

from tfgui.gis.gis_features import exported_items, feature_sets
from tfgui.gis.map_writer import write_map
from tfgui.gis.shapefile_export import shapefile_names, stale_shapefiles, write_shapefiles
from tfgui.gis.shapefile_import import read_shapefile
from tfgui.gui.core.actions import Action, no_survey, no_volume
from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import ask, file_stem
from tfgui.gui.core.figure_spec import PlotSpec
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.open_queue import LANE, Then, report_and
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.core.state import State
from tfgui.gui.features.exchange.system_dialog import ask_system
from tfgui.gui.plots.colouring import title_of
from tfgui.gui.plots.map_plot import map_picture, map_result
from tfgui.interpret.colour_scales import Pixels
from tfgui.interpret.surfaces import Surface
from tfgui.notes import gathered
from tfgui.project.model import Shape
from tfgui.project.store import data_files
from tfgui.project.view_surfaces import attribute_of


def no_coordinates(state: State) -> str:
    placed = state.survey and state.survey.geometry
    return no_volume(state) or ("" if placed else "This survey has no coordinates")


def _write(app: App, path: Path, work: Callable[[Task], list[Path]]) -> None:
    def noted(task: Task) -> str:
        with gathered() as notes:
            written = work(task)
        return " ".join([f"Wrote {', '.join(file.name for file in written)}.", *notes.sentences()])

    def done(message: str) -> None:
        app.tell(message)
        if app.state.project.epsg is None:
            app.offered.emit(SYSTEM.text, partial(ask_system, app))

    app.jobs.submit("export", f"Writing {path.name}", noted, done, policy="queue")


def _colours(picture: PlotSpec) -> Pixels:
    """As on screen, with edges and relief, and clear in the holes."""
    first, *veils = (layer for layer in picture.layers if not layer.hatch)
    image = first.image.copy()
    with QPainter(image) as painter:
        for veil in veils:
            painter.drawImage(image.rect(), veil.image)
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return np.array(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)


def export_geotiff(app: App) -> None:
    context = app.context()
    attribute = attribute_of(context.project)

    def write(path: Path, surface: Surface, task: Task) -> list[Path]:
        result, pixels = map_result(context, attribute, surface, task), None
        if attribute.scale.palette == "blend":
            pixels = _colours(map_picture(context, attribute, surface, result.shown, progress=task))
        inputs = list(data_files(context.project))
        return write_map(path, result, inputs=inputs, epsg=context.project.epsg, colours=pixels)

    def choose(surface: Surface) -> None:
        name = f"{surface.title} {title_of(context, attribute.over(surface))}"
        app.ask_export(
            "Export GeoTIFF",
            {".tif": "GeoTIFF"},
            file_stem(name),
            lambda path: _write(app, path, partial(write, path, surface)),
        )

    app.jobs.submit("surface", "", context.surface, choose)


def export_shapefiles(app: App) -> None:
    context = app.context()

    def prepare(path: Path, task: Task) -> tuple[Path, list[Path]]:
        with gathered():  # told when they are written
            sets = feature_sets(context.project, context.survey, context.cache, task, context.opened)
        names = shapefile_names(path, sets)
        taken = [file for file in names if file != path and file.exists()]
        return path, taken + stale_shapefiles(path, sets, data_files(context.project))

    def start(path: Path) -> None:
        app.jobs.submit(
            "export",
            f"Measuring for {path.name}",
            partial(prepare, path),
            lambda made: _confirm(app, context, *made),
            policy="queue",
        )

    app.ask_export("Export shapefiles", {".shp": "Shapefile"}, file_stem(context.name), start)


def _confirm(app: App, context: RenderContext, path: Path, taken: list[Path]) -> None:
    """The file dialog has asked about `path` alone."""
    project, survey = context.project, context.survey

    def work(task: Task) -> list[Path]:
        return write_shapefiles(
            path,
            feature_sets(project, survey, context.cache, task, context.opened),
            survey,
            project.epsg,
            data_files(project),
        )

    write = partial(_write, app, path, work)
    if taken:
        names = ", ".join(file.name for file in taken)
        ask(app.window, "Replace these shapefiles?", names, {"Replace": write, "Cancel": None}, warning=True)
    else:
        write()


def import_shapefile(app: App, path: Path, then: Then) -> None:
    state = app.state
    survey, survey_id, epsg = state.survey, state.view.survey, state.project.epsg
    if survey is None or survey_id is None:
        app.complain(f"{path.name} is a shapefile. Open its survey first.")
        then()
        return

    def read(task: Task) -> tuple[list[Shape], list[str]]:
        with gathered() as notes:
            return read_shapefile(path, survey, survey_id, epsg, task), notes.sentences()

    def done(found: tuple[list[Shape], list[str]]) -> None:
        state.with_undo(f"Import {path.name}", picks=(*state.project.picks, *found[0]))
        if found[1]:
            app.tell(" ".join(found[1]))
        then()

    app.jobs.submit(LANE, f"Reading {path.name}", read, done, failed=report_and(app, then), policy="queue")


NORTH_UP = Action(
    "North up",
    lambda app: app.state.without_undo(north_up=not app.state.view.north_up),
    "Turn maps so that their axes are X and Y",
    "U",
    "compass-outline",
    no_coordinates,
    checked=lambda state: state.view.north_up,
)
SYSTEM = Action(
    "Coordinate system…",
    ask_system,
    "For GIS files, and wells in longitude and latitude",
    disabled_reason=no_survey,
)
ACTIONS = (
    Action(
        "Export GeoTIFF…",
        export_geotiff,
        "The map's values, or a blend's colours, for a GIS",
        disabled_reason=no_coordinates,
    ),
    Action(
        "Export shapefiles…",
        export_shapefiles,
        "The outlines, picks and wells that are shown, for a GIS",
        disabled_reason=lambda s: (
            no_survey(s) or ("" if exported_items(s.project) else "No body, pick or well is shown")
        ),
    ),
    SYSTEM,
)
