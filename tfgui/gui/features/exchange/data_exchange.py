"""Horizons, map values, picks and frequency volumes as files for other programs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from tfgui.errors import Refusal
from tfgui.gis.map_writer import map_files, write_map
from tfgui.gui.core.actions import Action, no_survey, no_volume
from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import ask, ask_folder, file_stem
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.open_queue import LANE, report_and
from tfgui.gui.core.state import State
from tfgui.gui.plots.colouring import title_of
from tfgui.gui.plots.map_plot import map_result
from tfgui.interpret.attributes import ATTRIBUTES, EXPORTED
from tfgui.interpret.map_result import MapResult
from tfgui.interpret.surfaces import Surface
from tfgui.project.model import HorizonEntry, Shape, find
from tfgui.project.shapes_csv import read_picks, write_picks
from tfgui.project.store import data_files
from tfgui.project.view_surfaces import attribute_of

_LANE = "export"
_GRIDS = {".txt": "Inline, crossline, X, Y and value", ".zmap": "ZMAP+ grid"}


def _export_grids(app: App, name: str, compute: Callable[[Task], MapResult]) -> None:
    context = app.context()

    def write(path: Path, task: Task) -> str:
        result = compute(task)
        for file in map_files(path, result):
            if file != path and file.exists():  # the dialog only asked about `path`
                raise Refusal(f"{file.name} exists already. Choose another name.")
        files = write_map(path, result, inputs=list(data_files(context.project)), progress=task)
        return f"Wrote {', '.join(file.name for file in files)}."

    def start(path: Path) -> None:
        app.jobs.submit(_LANE, f"Writing {path.name}", partial(write, path), app.tell, policy="queue")

    kinds = _GRIDS if app.state.is_volume else {".txt": _GRIDS[".txt"]}
    app.ask_export(f"Export {name}", kinds, file_stem(name), start)


def _horizon(state: State) -> HorizonEntry | None:
    horizon = find(state.horizons, state.selected) or state.horizon
    return horizon if horizon and horizon.grid and state.survey else None


def export_horizon(app: App) -> None:
    horizon, survey = _horizon(app.state), app.context().survey
    assert horizon and horizon.grid
    name, grid = horizon.name, horizon.grid

    def times(_: Task) -> MapResult:
        surface = Surface(name, horizon.id, grid.on(survey).astype(float), survey.domain)
        return replace(MapResult.of_surface(survey, surface), title="")

    _export_grids(app, name, times)


def export_map(app: App) -> None:
    context = app.context()
    attribute = attribute_of(context.project)

    def choose(surface: Surface) -> None:
        name = f"{surface.title} {title_of(context, attribute.over(surface))}"
        _export_grids(app, name, partial(map_result, context, attribute, surface))

    app.jobs.submit("surface", "", context.surface, choose)


def _picks(state: State) -> list[Shape]:
    return list(state.project.here(state.project.picks)) if state.survey else []


def export_picks(app: App) -> None:
    context, picks = app.context(), _picks(app.state)

    def start(path: Path) -> None:
        app.jobs.submit(
            _LANE,
            f"Writing {path.name}",
            lambda _: write_picks(path, picks, context.survey, data_files(context.project)),
            lambda _: app.tell(f"Wrote {path.name}."),
            policy="queue",
        )

    app.ask_export("Export picks", {".csv": "CSV"}, f"{file_stem(context.name)} picks", start)


def import_picks(app: App, path: Path, then: Callable[[], object]) -> None:
    state = app.state
    survey, survey_id = state.survey, state.view.survey
    if survey is None or survey_id is None:
        app.complain(f"{path.name} holds picks. Open their survey first.")
        then()
        return

    def done(picks: list[Shape]) -> None:
        state.with_undo("Import picks", picks=(*state.project.picks, *picks))
        then()

    app.jobs.submit(
        LANE,
        f"Reading {path.name}",
        lambda _: read_picks(path, survey, survey_id),
        done,
        failed=report_and(app, then),
        policy="queue",
    )


def export_volumes(app: App) -> None:
    """Export what the section shows for every trace; the blend's frequencies if it shows seismic."""
    context = app.context()
    view, shows = context.view, context.view.section_shows
    indicators = (shows,) if shows in EXPORTED else ()
    freqs = (view.frequency,) if shows == "frequency" else view.rgb

    def write(folder: Path, task: Task) -> list[Path]:
        from tfgui import batch

        return batch.decompose(
            context.survey,
            folder,
            freqs,
            view.method,
            view.analysis.window,
            band=view.band,
            attributes=indicators,
            balance=view.balance,
            fmax=view.fmax,
            denoise=view.cleaning,
            progress=task,
        )

    def start(folder: Path) -> None:
        def done(paths: list[Path]) -> None:
            app.tell(f"Wrote {', '.join(path.name for path in paths)} to {folder}.")

        app.jobs.submit(
            "volumes", f"Decomposing {context.name}", partial(write, folder), done, policy="queue"
        )

    def choose() -> None:
        ask_folder(app.window, "Folder for the SEG-Y files", app.folder(), start)

    what = ", ".join(
        [*map(context.hertz, freqs), *(title_of(context, ATTRIBUTES[name]).lower() for name in indicators)]
    )
    detail = f"One SEG-Y file each for {what}, with {context.parameters()}."
    if view.cleaning:
        detail += f" Clean is on, so the data is cleaned first, at strength {view.cleaning:g}."
    detail += " Earlier exports of the same name are replaced."
    ask(app.window, f"Decompose all of {context.name}?", detail, {"Choose folder…": choose, "Cancel": None})


HORIZON = Action(
    "Export horizon…",
    export_horizon,
    "As text or a ZMAP+ grid",
    disabled_reason=lambda state: "" if _horizon(state) else "Select a horizon in the browser",
)
PICKS = Action(
    "Export picks…",
    export_picks,
    "Points, polylines, polygons and readings as CSV",
    disabled_reason=lambda state: "" if _picks(state) else "This survey has no picks",
)
ACTIONS = (
    HORIZON,
    Action(
        "Export map values…",
        export_map,
        "What the map shows, as text or ZMAP+ grids",
        disabled_reason=no_volume,
    ),
    PICKS,
    Action(
        "Export frequency volumes…", export_volumes, "One SEG-Y file a frequency", disabled_reason=no_survey
    ),
)
