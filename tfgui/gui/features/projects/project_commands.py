"""Opening, saving and leaving projects."""

from functools import partial
from pathlib import Path

from tfgui.errors import explain
from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import Answers, ask, ask_files, ask_save, file_stem
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.open_queue import LANE, Then, nothing, reread
from tfgui.gui.features.surveys.survey_commands import announce, reopen
from tfgui.gui.plots.feature import put_down
from tfgui.project.history import History, work
from tfgui.project.item import GridItem
from tfgui.project.model import Project, SurveyEntry, find
from tfgui.project.sources import Data, open_data
from tfgui.project.store import SUFFIX, load_project, save_project, stamp

SAVE_LANE = "save"


def when_safe(app: App, then: Then) -> None:
    """Go on once unsaved work is saved or given up."""
    put_down(app)
    if not app.state.history.unsaved or not app.interactive:
        then()
        return
    # Asked again after saving, in case the user worked on meanwhile.
    answers: Answers = {
        "Save": partial(save, app, partial(when_safe, app, then)),
        "Don't save": then,
        "Cancel": None,
    }
    what = (
        "picks, masks or captures" if app.state.history.unsaved_work else "changes to the settings or files"
    )
    ask(app.window, "Save your work first?", f"There are {what} that are not saved.", answers)


def new_project(app: App) -> None:
    when_safe(app, lambda: adopt(app, Data(Project()), None))


def open_project(app: App, path: Path, then: Then = nothing) -> None:
    def read(task: Task) -> tuple[str, Data]:
        return stamp(path), open_data(load_project(path), task)

    def done(given_up: object, result: tuple[str, Data]) -> None:
        if given_up != work(app.state.project):  # the user worked on while it was read
            open_project(app, path, then)
            return
        adopt(app, result[1], path, result[0], then=then)
        app.state.without_undo(preferences=app.state.preferences.with_recent(path))

    def start() -> None:
        app.jobs.submit(
            LANE, f"Opening {path.name}", read, partial(done, work(app.state.project)), policy="queue"
        )

    when_safe(app, start)


def adopt(
    app: App, data: Data, path: Path | None, stamp: str = "", *, saved: bool = True, then: Then = nothing
) -> None:
    """Replace what is open, say which files have changed, and ask for each that was not found."""
    history = History(data.project.but(origin=None, origin_stamp=""), saved=saved, stamp=stamp)
    history.file_changes += data.notes
    app.forget_results()
    app.state.without_undo(history=history, opened=data.opened, project_path=path, selected=None, draft=None)
    app.laid_out.emit(data.project.layout)
    for survey_id, change in data.changes.items():
        announce(app, survey_id, change)
    for said in data.notes:
        app.complain(said)
    for item_id, error in reversed(data.problems.items()):
        item = find(data.project.surveys, item_id) or find(data.project.drawn, item_id)
        assert item
        then = partial(_ask_where, app, item, explain(error), then)
    then()


def _ask_where(app: App, item: SurveyEntry | GridItem, problem: str, then: Then) -> None:
    if not app.interactive:
        app.complain(problem)
        then()
        return
    answers: Answers = {"Locate…": partial(locate, app, item, then), "Later": then}
    ask(app.window, f"Where is {item.name}?", f"{problem}\n\nYour picks are kept either way.", answers)


def locate(app: App, item: SurveyEntry | GridItem, then: Then = nothing) -> None:
    def found(paths: list[Path]) -> None:
        if isinstance(item, SurveyEntry):
            reopen(app, item.but(path=paths[0], example=None), then)
        else:
            reread(app, item.located(paths[0]), then)

    ask_files(app.window, f"Locate {item.name}", "All files (*)", app.folder(), found)


def save(app: App, then: Then = nothing) -> None:
    if app.state.project_path:
        _write(app, app.state.project_path, then)
    else:
        save_as(app, then)


def save_as(app: App, then: Then = nothing) -> None:
    state = app.state
    suggested = (
        state.project_path or app.folder() / f"{file_stem(state.entry.name if state.entry else '')}{SUFFIX}"
    )
    ask_save(
        app.window, "Save project", {SUFFIX: "tfgui project"}, suggested, lambda path: _write(app, path, then)
    )


def _write(app: App, path: Path, then: Then, replace: bool = False) -> None:
    state, history = app.state, app.state.history
    named = path if path.suffix.lower() == SUFFIX else path.with_name(path.name + SUFFIX)
    project = state.project.but(layout=app.layout())
    # The file dialog has asked about any other file, if that is the name that it saw.
    replace = replace or (named == path and named != state.project_path)

    def write(_: Task) -> bool:
        if not replace and stamp(named) not in ("", history.stamp):
            return False
        save_project(named, project)
        history.stamp = stamp(named)  # here, since another save may be next in the lane
        return True

    def done(written: bool) -> None:
        if not written:
            answers: Answers = {
                "Save as…": partial(save_as, app, then),
                "Overwrite": partial(_write, app, named, then, replace=True),
                "Cancel": None,
            }
            detail = "Another window or program has saved it. Overwriting it loses what was saved there."
            ask(app.window, f"{named.name} has changed", detail, answers)
            return
        history.saved, history.file_changes = project, []
        if state.history is history:
            state.without_undo(project_path=named, preferences=state.preferences.with_recent(named))
        app.tell(f"Saved {named.name}.")
        then()

    app.jobs.submit(SAVE_LANE, f"Saving {named.name}", write, done, policy="queue")
