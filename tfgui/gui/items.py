"""What can be done with the survey, horizon or pick that is selected in the browser."""

from collections.abc import Callable

from tfgui.gui import exchange, navigation
from tfgui.gui.actions import Action, no_volume
from tfgui.gui.app import App
from tfgui.gui.dialogs.asking import ask_colour
from tfgui.gui.opening.horizons import ask_horizon_import, reread_horizon
from tfgui.gui.opening.projects import locate
from tfgui.gui.opening.surveys import ask_import, close_survey
from tfgui.gui.picking.shapes import use_frequency
from tfgui.gui.state import State
from tfgui.project.model import HorizonEntry, Item, Pick, SurveyEntry, drop, find, put

Listed = SurveyEntry | HorizonEntry | Pick


def selected(state: State) -> Listed | None:
    project = state.project
    return (
        find(project.surveys, state.selected)
        or find(state.horizons, state.selected)
        or find((pick for pick in project.picks if pick.survey == state.view.survey), state.selected)
    )


def update(state: State, label: str, item: Item) -> None:
    if isinstance(item, SurveyEntry):
        state.amend(lambda project: project.but(surveys=put(project.surveys, item)))
    elif isinstance(item, HorizonEntry):
        state.edit(label, horizons=put(state.project.horizons, item))
    elif isinstance(item, Pick):
        state.edit(label, picks=put(state.project.picks, item))


def delete(app: App) -> None:
    state, item = app.state, selected(app.state)
    if isinstance(item, SurveyEntry):
        close_survey(app, item)
    elif item:
        project = state.project
        state.edit(
            f"Delete {item.name}",
            horizons=drop(project.horizons, item.id),
            picks=drop(project.picks, item.id),
        )


def show(app: App) -> None:
    """A horizon on the map; a pick on a section through it."""
    state, item = app.state, selected(app.state)
    if isinstance(item, HorizonEntry):
        state.change(horizon=item.id, shift=0.0)
    elif isinstance(item, Pick):
        navigation.go_to_pick(state, item)
        app.raised.emit("section")


def actions_for(state: State, rename: Callable[[], object]) -> list[Action]:
    """The context menu of what is selected."""
    item = selected(state)
    if item is None:
        return []
    if isinstance(item, SurveyEntry):
        return _survey_actions(item, rename)

    def recolour(app: App) -> None:
        ask_colour(app.window, item.colour, lambda colour: update(state, "Colour", item.but(colour=colour)))

    return [
        *(_horizon_actions(item) if isinstance(item, HorizonEntry) else _pick_actions(item)),
        Action("Rename", lambda _: rename(), icon="rename-box"),
        Action("Colour…", recolour, icon="palette-outline"),
        Action("Delete", delete, "Undo brings it back", icon="delete-outline"),
    ]


def _survey_actions(entry: SurveyEntry, rename: Callable[[], object]) -> list[Action]:
    of_files = [
        Action(
            "Import settings…", lambda app: ask_import(app, entry), "Byte positions, format, interval, depth"
        ),
        Action("Locate file…", lambda app: locate(app, entry), "If it has moved"),
        Action("Rename", lambda _: rename(), icon="rename-box"),
    ]
    return [
        *(of_files if entry.path else []),
        Action("Close", delete, "The file is not touched", icon="close"),
    ]


def _horizon_actions(horizon: HorizonEntry) -> list[Action]:
    actions = [Action("Show on map", show, obstacle=no_volume), exchange.HORIZON]
    if file := horizon.file:

        def settings(app: App) -> None:
            ask_horizon_import(
                app,
                file.path,
                file.options,
                lambda answer: reread_horizon(app, horizon.but(file=file.but(options=answer))),
            )

        actions.append(Action("Import settings…", settings, "Change what was assumed about the file"))
        actions.append(Action("Locate file…", lambda app: locate(app, horizon), "If it has moved"))
    return actions


def _pick_actions(pick: Pick) -> list[Action]:
    as_line = pick.shape == "polyline" and pick.on == "map"
    actions = [Action("Open as section" if as_line else "Go to", show), exchange.PICKS]
    if frequency := pick.frequency:
        actions.insert(1, Action("Use as slice frequency", lambda app: use_frequency(app, frequency)))
    return actions
