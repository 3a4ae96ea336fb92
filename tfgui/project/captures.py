"""Captures keep their own picks and horizons, so that later work does not change a report."""

from collections.abc import Callable

from tfgui.project.grid import Grid
from tfgui.project.model import Capture, HorizonEntry, Project, find
from tfgui.project.view import PaneName

# Gives the grid that a captured horizon should have, from its own and that of the project's horizon.
_Choice = Callable[[Grid | None, Grid | None], Grid | None]


def capture_of(project: Project, pane: PaneName, name: str) -> Capture:
    """What `pane` shows now. A filter's masks may follow a horizon that is hidden."""
    view = project.view
    horizons = tuple(
        horizon.but(file=None, seeds=())
        for horizon in project.horizons
        if horizon.survey == view.survey
        and horizon.grid
        and (horizon.id == view.horizon or pane == "filter" or (horizon.visible and pane != "map"))
    )
    picks = tuple(pick for pick in project.picks if pick.survey == view.survey and pick.visible)
    return Capture(
        name=name, pane=pane, view=view, filtering=project.filtering, picks=picks, horizons=horizons
    )


def as_captured(project: Project, capture: Capture) -> Project:
    """The project as far as `capture` saw it."""
    capture = _regridded(project, capture, _own_or_shared)
    return project.but(
        view=capture.view,
        filtering=capture.filtering,
        picks=project.picks if capture.picks is None else capture.picks,
        horizons=project.horizons if capture.horizons is None else capture.horizons,
        captures=(),
    )


def packed(project: Project) -> Project:
    """For saving: without the captured grids that are still those of the project's horizons."""
    return _all_regridded(project, lambda own, shared: None if own is shared else own)


def unpacked(project: Project) -> Project:
    """After opening: with those grids put back."""
    return _all_regridded(project, _own_or_shared)


def _own_or_shared(own: Grid | None, shared: Grid | None) -> Grid | None:
    return own or shared


def _all_regridded(project: Project, choose: _Choice) -> Project:
    return project.but(captures=tuple(_regridded(project, each, choose) for each in project.captures))


def _regridded(project: Project, capture: Capture, choose: _Choice) -> Capture:
    def regridded(horizon: HorizonEntry) -> HorizonEntry:
        shared = find(project.horizons, horizon.id)
        return horizon.but(grid=choose(horizon.grid, shared.grid if shared else None))

    return capture.but(horizons=tuple(map(regridded, capture.horizons))) if capture.horizons else capture
