"""The demo's second horizon and its wells, which follow its first map so as not to hold that up."""

from functools import partial

from tfgui.gui.app import App
from tfgui.project.demo_project import own_study
from tfgui.project.item import GridItem
from tfgui.project.sources import Opened


def add_study(app: App, survey_id: str, opened: Opened) -> None:
    def when_drawn() -> None:
        if not app.jobs.busy("map") and any(pane.canvas.sheet for pane in app.panes.values()):
            app.jobs.changed.disconnect(when_drawn)
            if is_open():
                app.jobs.submit(
                    "demo", "Drilling the demo's wells", partial(own_study, survey_id, opened), done
                )

    def is_open() -> bool:
        return app.state.opened.get(survey_id) is opened

    def done(items: list[GridItem]) -> None:
        if is_open():
            app.state.amend(lambda project: project.but(**project.holding(*items)))

    app.jobs.changed.connect(when_drawn)
