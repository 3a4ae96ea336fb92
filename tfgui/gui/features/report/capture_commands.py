"""What the user does with captures. Every change is a step to undo."""

from collections.abc import Sequence
from functools import partial

from tfgui.gui.core.app import App
from tfgui.gui.core.state import State
from tfgui.gui.features.report.report_builder import ReportBuilder
from tfgui.gui.features.report.report_writer import REPORTS, write_report
from tfgui.gui.features.report.save_dialog import ask_and_write
from tfgui.gui.plots.feature import figure_of, put_down
from tfgui.project.captures import as_captured, capture_of
from tfgui.project.model import Capture, drop, find, put
from tfgui.project.opening_view import within
from tfgui.project.view_surfaces import recipe_of, without_missing
from tfgui.survey import Survey


def no_captures(state: State) -> str:
    return "" if state.project.captures else "Capture a view first, with C"


def report_builder(app: App) -> ReportBuilder:
    return ReportBuilder(app.state.project, dict(app.state.opened), app.cache)


def capture(app: App) -> None:
    """The sheet is made first: it gives the title, and a view that cannot be drawn says why."""
    state, context, pane = app.state, app.context(), app.state.pane

    def add(title: str) -> None:
        if state.opened.get(context.view.survey or ""):
            state.with_undo(
                "Capture", captures=put(state.project.captures, capture_of(context.project, pane, title))
            )
            app.raised.emit("report")

    app.jobs.submit(
        "capture",
        "Capturing",
        lambda task: figure_of(pane, context, task).title,
        add,
        policy="queue",
    )


def go_back(app: App, capture: Capture) -> None:
    state, view = app.state, capture.view
    if (opened := state.opened.get(view.survey or "")) is None:
        app.complain(f"The survey of “{capture.name}” is not open.")
        return
    put_down(app)
    seen = as_captured(state.project, capture)
    needed = (item for item in seen.drawn if item.id in {*recipe_of(seen).depends_on, view.well})
    if deleted := [item for item in needed if not item.unread and not find(state.project.drawn, item.id)]:
        state.with_undo(f"Restore {deleted[0].name}", *deleted)
    view = view.but(surface=without_missing(view.surface, state.project))
    if capture.pane == "filter":
        _restore_filter(state, capture, opened.survey)
    state.go_to_view(within(view, opened.survey))
    app.raised.emit(capture.pane)
    state.without_undo(pane=capture.pane)
    now = capture_of(state.project, capture.pane, capture.name).but(id=capture.id)
    if "picks" in capture.items and now.drawn != seen.drawn:
        app.tell("Picks or horizons have changed since this capture, which still shows them as they were.")
        app.offered.emit(
            "Update the capture",
            lambda: change(state, capture.id, "Update capture", **now.held),
        )


def _restore_filter(state: State, capture: Capture, survey: Survey) -> None:
    """Other surveys keep their settings, and the masks stay unless the capture shows its own."""
    now, setup = state.project.filtering, capture.filtering.setup(capture.view, survey)
    masking = capture.filtering.masking if setup.chosen == "masking" else now.masking
    if (setup, masking) != (now.setup(capture.view, survey), now.masking):
        restored = now.with_setup(capture.view, survey, **dict(setup)).but(masking=masking)
        state.with_undo("Restore filter", filtering=restored)


def change(state: State, capture_id: str, label: str, **fields: object) -> None:
    """Typing in one field is one step."""
    if capture := find(state.project.captures, capture_id):
        captures = put(state.project.captures, capture.but(**fields))
        state.with_undo(label, merge=(label, capture_id), captures=captures)


def reorder(state: State, ids: Sequence[str]) -> None:
    captures = tuple(sorted(state.project.captures, key=lambda capture: ids.index(capture.id)))
    if captures != state.project.captures:
        state.with_undo("Move capture", captures=captures)


def delete(state: State, capture_id: str) -> None:
    state.with_undo("Delete capture", captures=drop(state.project.captures, capture_id))


def export_report(app: App, kind: str = ".pptx") -> None:
    state = app.state
    name = state.project_path.stem if state.project_path else state.entry.name if state.entry else "report"
    ask_and_write(app, "Export report", REPORTS, kind, name, partial(write_report, report_builder(app)))
