"""Items that are read from files. Undo does not close them."""

from functools import partial

from tfgui.gui.app import App
from tfgui.gui.opening.chain import LANE, Then, nothing, report_and
from tfgui.project.item import GridItem
from tfgui.project.sources import survey_for


def add(app: App, item: GridItem) -> None:
    app.state.amend(lambda project: project.but(**project.holding(item)))


def reread(app: App, item: GridItem, then: Then = nothing) -> None:
    """After its file, its import choices or its survey have changed."""

    def done(read: GridItem) -> None:
        def updated(old: GridItem) -> GridItem:
            if old.id != read.id or not old.files:  # picked on since, so no longer the file's
                return old
            return old.but(**{name: getattr(read, name) for name in read.from_files})

        app.state.amend(lambda project: project.mapped(updated))
        then()

    if survey := survey_for(app.state.project, app.state.opened, item):
        work = partial(item.loaded, survey)
        app.jobs.submit(
            LANE, f"Reading {item.name}", work, done, failed=report_and(app, then), policy="queue"
        )
    else:
        then()
