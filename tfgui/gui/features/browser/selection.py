"""What can be done with the survey or item that is selected in the browser."""

from collections.abc import Callable

from tfgui.gui.core.actions import Action
from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import ask_colour
from tfgui.gui.core.state import State
from tfgui.gui.features.projects.project_commands import locate
from tfgui.gui.features.surveys.survey_commands import ask_import, close_survey
from tfgui.gui.plots.feature import item_kinds
from tfgui.project.item import GridItem
from tfgui.project.model import SurveyEntry, find, put

Listed = SurveyEntry | GridItem


def selected(state: State) -> Listed | None:
    project = state.project
    return find(project.surveys, state.selected) or find(project.here(project.drawn), state.selected)


def update(state: State, label: str, item_id: str, merge: object = None, **fields: object) -> None:
    """Change the item as it is now: it may have changed, or gone, while a dialog or an editor was open."""
    if entry := find(state.project.surveys, item_id):
        state.without_undo(lambda project: project.but(surveys=put(project.surveys, entry.but(**fields))))
    elif item := find(state.project.drawn, item_id):
        state.with_undo(label, item.but(**fields), merge=merge)


def delete(app: App) -> None:
    state, item = app.state, selected(app.state)
    if isinstance(item, SurveyEntry):
        close_survey(app, item)
    elif item:
        state.with_undo(
            f"Delete {item.name}", **state.project.mapped(lambda each: None if each is item else each).held
        )


def delete_in_view(app: App) -> None:
    """Delete the selected item if it is drawn in the view, and say so."""
    item = selected(app.state)
    if isinstance(item, GridItem) and item.visible and app.state.pane != "filter":
        delete(app)
        app.tell(f"Deleted {item.name}. Undo brings it back.")


def show(app: App) -> None:
    if isinstance(item := selected(app.state), GridItem):
        item_kinds()[type(item)].show(app, item)


def actions_for(state: State, rename: Callable[[], object]) -> list[Action]:
    """Return the context menu of what is selected."""
    item = selected(state)
    if item is None:
        return []
    renaming = Action("Rename", lambda _: rename(), icon="rename-box")
    locating = Action("Locate file…", lambda app: locate(app, item), "If it has moved")
    if isinstance(item, SurveyEntry):
        hint = "Byte positions, format, interval, depth"
        settings = Action("Import settings…", lambda app: ask_import(app, item), hint)
        return [
            *([settings, locating, renaming] if item.path else []),
            Action("Close", delete, "The file is not touched", icon="close"),
        ]

    def recolour(app: App) -> None:
        ask_colour(app.window, item.colour, lambda colour: update(state, "Colour", item.id, colour=colour))

    return [
        *item_kinds()[type(item)].actions(item),
        *([locating] if item.files else []),
        renaming,
        Action("Colour…", recolour, icon="palette-outline"),
        Action("Delete", delete, "Undo brings it back", icon="delete-outline"),
    ]
