"""Files open one after another, since a horizon needs its survey and either may ask a question."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from tfgui.errors import EXPECTED
from tfgui.gui.core.actions import Action, no_survey
from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import ask_files
from tfgui.project.file_changes import describe_change
from tfgui.project.item import GridItem
from tfgui.project.sources import survey_for

Then = Callable[[], object]

LANE = "open"


def nothing() -> None:
    """Do nothing: the step that follows the last file."""


def one_by_one(opener: Callable[..., object]) -> Callable[[App, list[Path], Then], None]:
    """Turn `opener(app, path, then=...)` into a function that opens several files in turn."""

    def open_all(app: App, paths: list[Path], then: Then) -> None:
        for path in reversed(paths):
            then = partial(opener, app, path, then=then)
        then()

    return open_all


def report_and(app: App, then: Then) -> Callable[[Exception], None]:
    """Make a `failed` callback that reports the problem and goes on to the next file, unless cancelled."""

    def failed(error: Exception) -> None:
        if isinstance(error, EXPECTED):
            app.complain(error)
            then()

    return failed


def add(app: App, item: GridItem) -> None:
    app.state.without_undo(lambda project: project.but(**project.holding(item)))


def reread(app: App, item: GridItem, then: Then = nothing) -> None:
    """Read an item's files again, after they, its import choices or its survey have changed."""

    def done(read: GridItem) -> None:
        def updated(old: GridItem) -> GridItem:
            if old.id != read.id or not old.files:  # picked on since, so no longer the file's
                return old
            return old.but(**{name: getattr(read, name) for name in read.from_files})

        app.state.without_undo(lambda project: project.mapped(updated))
        # Only an item that has not been read since the project was opened has a fingerprint.
        if item.unread and (change := describe_change(item, read, app.state.domain)):
            app.complain(change)
        then()

    if survey := survey_for(app.state.project, app.state.opened, item):
        work = partial(item.loaded, survey)
        app.jobs.submit(
            LANE, f"Reading {item.name}", work, done, failed=report_and(app, then), policy="queue"
        )
    else:
        then()


def import_action(text: str, hint: str, opens: Callable[[App, list[Path], Then], object]) -> Action:
    """Make a menu entry that asks for files and opens them onto the current survey."""

    def choose(app: App) -> None:
        title = text.removesuffix("…")
        ask_files(app.window, title, "All files (*)", app.folder(), lambda paths: opens(app, paths, nothing))

    return Action(text, choose, hint, disabled_reason=no_survey)
