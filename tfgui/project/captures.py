"""Captures keep their own picks and horizons, so that later work does not change a report."""

from collections.abc import Callable
from typing import Any

from tfgui.project.horizon_grid import Grid
from tfgui.project.item import Gridded, GridItem
from tfgui.project.model import Capture, Project
from tfgui.project.view import PaneName

# Gives the grid that a captured item should have, from its own and that of the project's item.
_Choice = Callable[[Grid | None, Grid | None], Grid | None]


def capture_of(project: Project, pane: PaneName, name: str) -> Capture:
    """What `pane` shows now. Its items become its survey's, so they stay whatever happens to the others."""
    view = project.view
    here: dict[str, Any] = {field: project.here(items) for field, items in project.held.items()}
    capture = Capture(name=name, pane=pane, view=view, filtering=project.filtering, **here)
    return capture.mapped(lambda item: item.but(survey=view.survey).captured(view, pane))


def as_captured(project: Project, capture: Capture) -> Project:
    """The project as far as `capture` saw it."""
    capture = _regridded(project, capture, _own_or_shared)
    return project.but(view=capture.view, filtering=capture.filtering, captures=(), **capture.held)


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
    shared = {item.id: item.grid for item in project.drawn if isinstance(item, Gridded)}

    def regridded(item: GridItem) -> GridItem:
        return item.but(grid=choose(item.grid, shared.get(item.id))) if isinstance(item, Gridded) else item

    return capture.mapped(regridded)
