"""The commands that follow the layers, keep one as a horizon, and show them all on a section."""

from functools import partial

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.core import navigation
from tfgui.gui.core.actions import Action, no_survey
from tfgui.gui.core.app import App
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.gui.plots.feature import put_down
from tfgui.interpret.surfaces import z_text
from tfgui.project.horizon_grid import Grid
from tfgui.project.layer_surfaces import layer_of, seeds_on
from tfgui.project.model import HorizonEntry, next_colour, next_name
from tfgui.project.surface_recipe import KeptLayer
from tfgui.project.view_surfaces import follows_layers, recipe_of


def keep(app: App) -> None:
    """Make a horizon of the layer at the map's shift, named by its time at the first click."""
    state, context = app.state, app.context()
    survey, survey_id, recipe = context.survey, context.view.survey, recipe_of(context.project)
    shift = 0.0 if recipe.base else recipe.shift
    time = (seeds_on(survey, recipe.through) or recipe.through)[0][2] + shift

    def work(task: Task) -> Floats:
        return np.where(survey.grid >= 0, layer_of(recipe, survey, context.cache, shift, task).times, np.nan)

    def done(times: Floats) -> None:
        project, view, selected = state.project, state.view, state.selected
        if not project.surveys_on_grid_of(survey_id):
            return
        name = f"Layer {z_text(survey.domain, round(time, 3))}"
        if any(each.name == name for each in project.horizons):
            name = next_name(project.horizons, f"{name}, copy")
        horizon = HorizonEntry(
            name=name,
            survey=survey_id or "",
            colour=next_colour(project),
            grid=Grid.of(survey, times),
            snap="none",
            kept_from=KeptLayer(through=recipe.through, shift=shift),
        )
        if follows_layers(project) and (view.survey, view.surface.through) == (survey_id, recipe.through):
            view = view.but(horizon=horizon.id, shift=round(view.surface.shift - shift, 9))
            selected = horizon.id
        state.with_undo(f"Keep {name}", horizon, view=view, selected=selected)
        app.tell(f"Kept as the horizon {name}. Follow layers goes back to your clicks.")

    app.jobs.submit("tracking", "Keeping the layer", work, done, policy="queue")


def _toggle_following(app: App) -> None:
    state = app.state
    put_down(app)
    state.without_undo(tool="pan")
    navigation.choose_surface(state, None if follows_layers(state.project) else navigation.FOLLOW)


def _toggle(app: App, field: str) -> None:
    app.state.without_undo(**{field: not app.state.view.setting(field)})
    app.raised.emit("section")


def no_layers(state: State) -> str:
    return no_survey(state) or "Gathers have no layers" * (getattr(state.survey, "kind", "") == "gathers")


def not_following(state: State) -> str:
    return no_survey(state) or "Choose Follow layers first" * (not follows_layers(state.project))


def offers_stack(state: State) -> bool:
    return state.tool == "pan" and not no_layers(state)


FOLLOW = Action(
    "Follow layers",
    _toggle_following,
    "Click anywhere on a section, and the map follows the layering through that point",
    "Y",
    "waves",
    no_layers,
    checked=lambda state: follows_layers(state.project),
)
KEEP = Action(
    "Keep as horizon", keep, "The layer, at the map's shift", "K", "layers-plus", not_following, worded=True
)
GREY = Action(
    "Grey if unsure",
    lambda app: app.state.without_undo(dim=not app.state.view.dim),
    "Grey the map where it may be on another layer",
    "Shift+U",
    "blur",
    not_following,
    checked=lambda state: state.view.dim,
)
ON_SECTIONS = (
    Action(
        "All layers",
        partial(_toggle, field="layer_lines"),
        "Draw a line along every layer of the section, in grey where it is unsure",
        "Shift+L",
        "reorder-horizontal",
        no_layers,
        checked=lambda state: state.view.layer_lines,
        worded=True,
    ),
    Action(
        "Flatten all",
        partial(_toggle, field="flatten_all"),
        "Lay every layer of the section flat. What is not flat then is wrongly followed",
        "Shift+F",
        "format-align-justify",
        no_layers,
        checked=lambda state: state.view.flatten_all,
        worded=True,
    ),
)
