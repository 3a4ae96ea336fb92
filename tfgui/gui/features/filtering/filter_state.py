"""Reading and changing the Filter view's settings in the state."""

from collections.abc import Sequence
from typing import Any

from tfgui.filters.filter_recipe import BaseRecipe
from tfgui.filters.masks import Mask
from tfgui.filters.recipes import FK, Denoise, GroundRoll, HighPass, Masking
from tfgui.gui.core.state import State
from tfgui.project.filter_settings import FilterName, Setup

# In menu order.
FILTERS: dict[FilterName, type[BaseRecipe]] = {
    "denoise": Denoise,
    "ground_roll": GroundRoll,
    "masking": Masking,
    "high_pass": HighPass,
    "fk": FK,
}


def setup(state: State) -> Setup:
    return state.project.filtering.setup(state.view, state.survey)


def recipe(state: State) -> BaseRecipe:
    return state.project.filtering.recipe(state.view, state.survey)


def masks(state: State) -> tuple[Mask, ...]:
    return state.project.filtering.masking.masks


def change_setup(state: State, **changes: Any) -> None:
    """Change fields of the setup that undo must leave alone, such as the gain."""
    view, survey = state.view, state.survey
    state.without_undo(
        lambda project: project.but(filtering=project.filtering.with_setup(view, survey, **changes))
    )


def choose_filter(state: State, name: FilterName) -> None:
    """Switch filters. Only the denoiser opens on the map: the others are set on the trace's pictures."""
    shows = setup(state).shows
    if shows in ("all", "map") and name != setup(state).chosen:
        shows = "map" if name == "denoise" and state.is_volume else "all"
    change_setup(state, chosen=name, shows=shows)


def change_filter(state: State, name: FilterName, merge: object = None, **changes: Any) -> None:
    """Change a filter's settings, as a step to undo. ValueError if they do not go together."""
    old = getattr(setup(state), name)
    if (new := old.changed(**changes)) != old:
        filtering = state.project.filtering.with_setup(state.view, state.survey, **{name: new})
        state.with_undo(f"Change {old.label.lower()} filter", merge=merge, filtering=filtering)


def edit_masks(state: State, label: str, edited: Sequence[Mask], merge: object = None) -> None:
    filtering = state.project.filtering
    if tuple(edited) != masks(state):
        masking = filtering.masking.model_copy(update={"masks": tuple(edited)})
        state.with_undo(label, merge=merge, filtering=filtering.but(masking=masking))
