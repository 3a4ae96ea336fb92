"""Taking the views to a well, or through several."""

import numpy as np

from tfgui.gui.core import navigation
from tfgui.gui.core.actions import Action, no_volume
from tfgui.gui.core.app import App
from tfgui.gui.core.coords import Place
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.project.well_item import WellEntry
from tfgui.wells.on_survey import line_numbers, reach, require_course
from tfgui.wells.section_route import route


def wells_here(state: State) -> tuple[WellEntry, ...]:
    """Those on the current survey's grid whose files have been read."""
    project = state.project
    return tuple(each for each in project.here(project.wells) if each.well) if project.wells else ()


def go_to_well(app: App, entry: WellEntry) -> None:
    """To the trace at which it passes the middle of the record."""
    state, survey, well = app.state, app.state.survey, entry.well
    if survey is None or well is None:
        return

    def work(_: Task) -> Place:
        found = require_course(well, survey)
        late = np.nan_to_num(np.abs(found.times - survey.times.mean()))
        at = np.where(found.away <= reach(survey), late, np.inf).argmin()
        return Place(*map(float, line_numbers(survey, found.rows[at], found.columns[at])))

    def done(place: Place) -> None:
        if state.survey is survey:
            state.without_undo(
                direction="inline" if state.view.direction == "arbitrary" else state.view.direction
            )
            navigation.go_to(state, place)

    app.jobs.submit("wells", "", work, done)


def section_through(app: App) -> None:
    state, survey = app.state, app.state.survey
    wells = [each.well for each in wells_here(state) if each.visible and each.well]
    assert survey

    def done(path: tuple[tuple[float, float], ...]) -> None:
        if state.survey is survey:
            zoom = {name: span for name, span in state.view.zoom.items() if name != "section.arbitrary"}
            state.without_undo(direction="arbitrary", path=path, zoom=zoom)
            navigation.go_to(state, Place(*path[1]))
            app.raised.emit("section")

    app.jobs.submit("wells", "", lambda _: route(wells, survey), done)


def _no_wells(state: State) -> str:
    ticked = any(each.visible for each in wells_here(state))
    return no_volume(state) or ("" if ticked else "Import wells, and tick those to pass through")


SECTION = Action(
    "Section through wells",
    section_through,
    "Those that are ticked in the browser, along their holes",
    icon="vector-polyline",
    disabled_reason=_no_wells,
)
