"""Opening, saving and leaving projects."""

from functools import partial
from pathlib import Path

from tfgui.errors import explain
from tfgui.gui.app import App
from tfgui.gui.dialogs.asking import Answers, ask, ask_files, ask_save, file_stem
from tfgui.gui.opening.chain import LANE, Then, nothing
from tfgui.gui.opening.horizons import reread_horizon
from tfgui.gui.opening.surveys import reopen
from tfgui.project.history import History
from tfgui.project.model import HorizonEntry, Project, SurveyEntry, find
from tfgui.project.sources import Data, open_data
from tfgui.project.store import SUFFIX, load_project, save_project

SAVE_LANE = "save"


def when_safe(app: App, then: Then) -> None:
    """Go on once unsaved work is saved or given up."""
    if not app.state.history.unsaved or not app.interactive:
        then()
        return
    answers: Answers = {"Save": partial(save, app, then), "Don't save": then, "Cancel": None}
    ask(
        app.window, "Save your work first?", "There are picks, masks or captures that are not saved.", answers
    )


def new_project(app: App) -> None:
    when_safe(app, lambda: adopt(app, Data(Project()), None))


def open_project(app: App, path: Path, then: Then = nothing) -> None:
    def done(data: Data) -> None:
        adopt(app, data, path, then=then)
        app.state.set(preferences=app.state.preferences.with_recent(path))

    def start() -> None:
        app.jobs.submit(
            LANE,
            f"Opening {path.name}",
            lambda task: open_data(load_project(path), task),
            done,
            policy="queue",
        )

    when_safe(app, start)


def adopt(app: App, data: Data, path: Path | None, *, saved: bool = True, then: Then = nothing) -> None:
    """Replace what is open, and ask for each file that was not found."""
    history = History(data.project.but(origin=None), saved=saved)
    app.state.set(history=history, opened=data.opened, path=path, selected=None, draft=None)
    app.cache.clear()
    app.laid_out.emit(data.project.layout)
    for item_id, error in reversed(data.problems.items()):
        item = find((*data.project.surveys, *data.project.horizons), item_id)
        assert isinstance(item, SurveyEntry | HorizonEntry)
        then = partial(_ask_where, app, item, explain(error), then)
    then()


def _ask_where(app: App, item: SurveyEntry | HorizonEntry, problem: str, then: Then) -> None:
    if not app.interactive:
        app.complain(problem)
        then()
        return
    answers: Answers = {"Locate…": partial(locate, app, item, then), "Later": then}
    ask(app.window, f"Where is {item.name}?", f"{problem}\n\nYour picks are kept either way.", answers)


def locate(app: App, item: SurveyEntry | HorizonEntry, then: Then = nothing) -> None:
    def found(paths: list[Path]) -> None:
        if isinstance(item, SurveyEntry):
            reopen(app, item.but(path=paths[0], example=None), then)
        elif item.file:
            reread_horizon(app, item.but(file=item.file.but(path=paths[0])), then)

    ask_files(app.window, f"Locate {item.name}", "All files (*)", app.folder(), found)


def save(app: App, then: Then = nothing) -> None:
    if app.state.path:
        _write(app, app.state.path, then)
    else:
        save_as(app, then)


def save_as(app: App, then: Then = nothing) -> None:
    state = app.state
    suggested = state.path or app.folder() / f"{file_stem(state.entry.name if state.entry else '')}{SUFFIX}"
    ask_save(
        app.window, "Save project", {SUFFIX: "tfgui project"}, suggested, lambda path: _write(app, path, then)
    )


def _write(app: App, path: Path, then: Then) -> None:
    state, history = app.state, app.state.history
    path = path if path.suffix.lower() == SUFFIX else path.with_name(path.name + SUFFIX)
    project = state.project.but(layout=app.layout())

    def done(_: None) -> None:
        history.saved = project
        if state.history is history:
            state.set(path=path, preferences=state.preferences.with_recent(path))
        app.tell(f"Saved {path.name}.")
        then()

    app.jobs.submit(
        SAVE_LANE, f"Saving {path.name}", lambda _: save_project(path, project), done, policy="queue"
    )
