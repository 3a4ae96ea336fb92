"""The commands that lead to a depth map and to a volume."""

from typing import Any

from tfgui.gui.core.actions import Action, no_survey, no_volume
from tfgui.gui.core.app import App
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.interpret.attributes import ATTRIBUTES
from tfgui.project.depth_maps import named_wells, top_names
from tfgui.project.view_surfaces import is_slice, recipe_of
from tfgui.wells.drilled_bed import distances

PANEL, PANE = "depth", "volume"
_SAME_EVENT = 0.012  # s between a surface and the top that it is taken to stand for


def shows_depth(state: State) -> bool:
    return state.is_volume and ATTRIBUTES[state.view.map_shows].needs == "depth"


def set_depth(state: State, **fields: Any) -> None:
    state.without_undo(depth=state.view.depth.but(**fields))


def set_volume(state: State, **fields: Any) -> None:
    state.without_undo(volume=state.view.volume.but(**fields))


def offer_panel(app: App) -> None:
    """Bring up the Depth panel whenever the map turns to depth, since it says where the metres come from."""
    app.state.watch(shows_depth, lambda shown: app.raised.emit(PANEL) if shown else None)


def _tie_to_nearest_top(app: App) -> None:
    """Choose the well top that lies on the surface, unless the user has made a choice."""
    state, context = app.state, app.context()
    recipe = recipe_of(context.project)
    chosen = (context.view.depth.top_of(each) for each in (recipe, recipe.top()))
    if is_slice(context.project) or not top_names(context.project) or any(t is not None for t in chosen):
        return

    def work(task: Task) -> str | None:
        apart = distances(named_wells(context.project), context.survey, context.surface(task).times)
        near = (name for name in apart if abs(apart[name]) <= _SAME_EVENT)
        return min(near, key=lambda name: ("base" in name.lower(), abs(apart[name])), default=None)

    def done(top: str | None) -> None:
        if top and state.survey is context.survey and state.view.depth.top_of(recipe) is None:
            state.without_undo(depth=state.view.depth.with_top(recipe, top))
            app.tell(f"The depth map passes through {top}, the top that lies on this surface.")

    app.jobs.submit("nearest top", "", work, done, failed=lambda _: None)  # the map says what is wrong


def show_depth(app: App) -> None:
    app.state.without_undo(map_shows="depth", contours=True)
    for dock in ("map", PANEL):
        app.raised.emit(dock)
    _tie_to_nearest_top(app)


def show_volume(app: App) -> None:
    set_volume(app.state, shown=True)
    for dock in (PANE, PANEL):
        app.raised.emit(dock)
    _tie_to_nearest_top(app)


def no_area(state: State) -> str:
    placed = state.survey and state.survey.geometry
    return no_volume(state) or ("" if placed else "This survey has no coordinates")


DEPTH_MAP = Action(
    "Depth map",
    show_depth,
    "The map's surface in metres or feet, from the wells or a velocity",
    icon="arrow-collapse-down",
    disabled_reason=no_volume,
)
VOLUME = Action(
    "Closure and volume",
    show_volume,
    "The spill point, and the rock above it as P90, P50 and P10",
    icon="cube-outline",
    disabled_reason=no_area,
)
SETTINGS = Action(
    "Velocity and units",
    lambda app: app.raised.emit(PANEL),
    "Where the depths under the cursor come from, and metres or feet",
    disabled_reason=no_survey,
)
MENU = (DEPTH_MAP, VOLUME, SETTINGS)
