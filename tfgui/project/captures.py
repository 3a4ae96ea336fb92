"""Captures keep their own copies of the items that they show, so that later work does not change a report."""

from collections.abc import Callable
from typing import Any

from tfgui.project.horizon_grid import Grid
from tfgui.project.item import GridChoice, Gridded, GridItem
from tfgui.project.model import Capture, Project, SlideLayout, find
from tfgui.project.view import PaneName
from tfgui.project.view_surfaces import pinned, recipe_of, stack_recipe_of, without_missing

# Gives the grid that a copy of an item should have, from its own and that of the project's item.
_Rule = Callable[[Grid | None, Grid | None], Grid | None]


def capture_of(project: Project, pane: PaneName, name: str, slide: SlideLayout = "single") -> Capture:
    """Capture what `pane` shows now, with every item that its surface depends on, hidden or not."""
    view = project.view.but(surface=without_missing(project.view.surface, project))
    needed = recipe_of(project).depends_on
    if view.volume.shown:
        needed |= view.volume.depends_on
    if view.layer_lines or view.flatten_all:
        needed |= stack_recipe_of(project).depends_on

    def kept(item: GridItem) -> GridItem | None:
        # It becomes the captured survey's, so that it stays whatever happens to the others on the grid.
        item = item if item.tied_to_survey else item.but(survey=view.survey)
        shown = "section" if pane == "map" and slide == "map and section" else pane
        return item.standalone() if item.id in needed else item.captured(view, shown)

    here: dict[str, Any] = {field: project.here(items) for field, items in project.held.items()}
    capture = Capture(name=name, pane=pane, view=view, filtering=project.filtering, slide=slide, **here)
    return capture.mapped(kept)


def with_layout(project: Project, capture: Capture, slide: SlideLayout) -> Capture:
    """Give a capture another layout. A map that gains its section also gains the horizons shown now."""
    if capture.pane == "map" and slide == "map and section" and "horizons" in capture.items:
        now = capture_of(project.but(view=capture.view), "section", "").horizons
        added = (each for each in now if each.visible and not find(capture.horizons, each.id))
        capture = capture.but(horizons=(*capture.horizons, *added))
    return capture.but(slide=slide)


def as_captured(project: Project, capture: Capture) -> Project:
    """Return the project with the view and the items of `capture` in place of its own."""
    choose = _choice(project, _own_or_shared)
    items = capture.mapped(lambda item: item.with_grids(choose)).held
    return project.but(view=capture.view, filtering=capture.filtering, captures=(), **items)


def packed(project: Project) -> Project:
    """Prepare for saving: drop the copies of grids that are still those of the project's own items."""
    return _with_copies(project, lambda own, shared: None if own is shared else own)


def unpacked(project: Project) -> Project:
    """Put back the grids that `packed` dropped, and pin the surfaces of bodies from before version 3."""
    project = _with_copies(project, _own_or_shared)
    captures = tuple(
        each.but(**each.holding(*_pinned_bodies(project.but(view=each.view, bodies=each.bodies))))
        for each in project.captures
    )
    return project.but(captures=captures, **project.holding(*_pinned_bodies(project)))


def _pinned_bodies(project: Project) -> list[GridItem]:
    return [
        body.but(view=body.view.but(surface=pinned(body.view.surface, project, body.survey)))
        for body in project.bodies
        if body.view.surface.inputs is None
    ]


def _own_or_shared(own: Grid | None, shared: Grid | None) -> Grid | None:
    return own or shared


def _choice(project: Project, rule: _Rule) -> GridChoice:
    shared = {item.id: item.grid for item in project.drawn if isinstance(item, Gridded)}
    return lambda key, own: rule(own, shared.get(key))


def _with_copies(project: Project, rule: _Rule) -> Project:
    """Apply `rule` to every grid but the one that each of the project's own items has of itself."""
    choose = _choice(project, rule)
    captures = tuple(each.mapped(lambda item: item.with_grids(choose)) for each in project.captures)
    own = project.mapped(
        lambda item: item.with_grids(lambda key, grid: grid if key == item.id else choose(key, grid))
    )
    return own.but(captures=captures)
