"""The commands that lead to thickness, the wedge and calibration."""

from tfgui.gui.core.actions import Action, no_survey, no_volume
from tfgui.gui.core.app import App
from tfgui.gui.core.state import State
from tfgui.project.view_surfaces import is_slice, shows_thickness


def _no_top(state: State) -> str:
    return no_volume(state) or "Put the map on the bed's top: a horizon or a layer" * is_slice(state.project)


def no_tops(state: State) -> str:
    entries = state.project.here(state.project.wells)
    topped = any(each.well and len(each.well.tops) > 1 for each in entries)
    return "" if topped else "Import wells with the bed's top and base first"


def no_calibration(state: State) -> str:
    return no_volume(state) or "A survey in depth needs no velocity" * state.domain.is_depth or no_tops(state)


def _show_thickness(app: App) -> None:
    view = app.state.view
    shows = view.map_shows if shows_thickness(app.state.project) else "thickness"
    fraction = 0.0 if view.surface.fraction is None else view.surface.fraction
    app.state.without_undo(map_shows=shows, above=0.0, below=0.0, fraction=fraction)
    app.raised.emit("map")


def _calibrate(app: App) -> None:
    _show_thickness(app)
    app.raised.emit("calibration")


THICKNESS = Action(
    "Thickness map",
    _show_thickness,
    "How thick the bed is whose top the map lies on",
    icon="arrow-expand-vertical",
    disabled_reason=_no_top,
)
WEDGE = Action(
    "Wedge",
    lambda app: app.raised.emit("wedge"),
    "The tuning curve, and the colour that each thickness takes in the blend",
    icon="angle-acute",
    disabled_reason=no_survey,
)
CALIBRATE = Action(
    "Calibrate thickness",
    _calibrate,
    "Set the thickness map against what wells drilled",
    icon="chart-scatter-plot",
    disabled_reason=lambda state: _no_top(state) or no_calibration(state),
)
MENU = (THICKNESS, WEDGE, CALIBRATE)
