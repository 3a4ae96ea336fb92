"""What the user does with captures. Every change is a step to undo."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import ask_files
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.open_queue import LANE, Then, nothing, report_and
from tfgui.gui.core.state import State
from tfgui.gui.features.report.report_builder import ReportBuilder
from tfgui.gui.features.report.report_writer import REPORTS, write_report
from tfgui.gui.features.report.save_dialog import ask_and_write
from tfgui.gui.features.report.slide_words import default_title
from tfgui.gui.plots.feature import figure_of, put_down
from tfgui.project.captures import as_captured, capture_of, with_layout
from tfgui.project.model import Capture, SlideLayout, drop, find, put
from tfgui.project.opening_view import within
from tfgui.project.view_surfaces import recipe_of, without_missing
from tfgui.survey import Survey


def no_captures(state: State) -> str:
    return "" if state.project.captures else "Capture a view first, with C"


def report_builder(app: App) -> ReportBuilder:
    state = app.state
    return ReportBuilder(state.project, dict(state.opened), app.cache, tuple(state.history.file_changes))


def capture(app: App) -> None:
    """Capture the active view. It is drawn first, which gives the title or says why it cannot be."""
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
        lambda task: default_title(pane, context, figure_of(pane, context, task)),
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
    now = capture_of(state.project, capture.pane, capture.name, capture.slide).but(id=capture.id)
    if "picks" in capture.items and now.drawn != seen.drawn:
        app.tell("Picks or horizons have changed since this capture, which still shows them as they were.")
        app.offered.emit(
            "Update the capture",
            lambda: change(state, capture.id, "Update capture", **now.held),
        )


def _restore_filter(state: State, capture: Capture, survey: Survey) -> None:
    """Bring back a capture's filter on its survey alone. The masks stay unless it shows its own."""
    now, setup = state.project.filtering, capture.filtering.setup(capture.view, survey)
    masking = capture.filtering.masking if setup.chosen == "masking" else now.masking
    if (setup, masking) != (now.setup(capture.view, survey), now.masking):
        restored = now.with_setup(capture.view, survey, **dict(setup)).but(masking=masking)
        state.with_undo("Restore filter", filtering=restored)


def change(state: State, capture_id: str, label: str, **fields: object) -> None:
    """Set fields of a capture. Typing in one field is one step to undo."""
    if capture := find(state.project.captures, capture_id):
        captures = put(state.project.captures, capture.but(**fields))
        state.with_undo(label, merge=(label, capture_id), captures=captures)


def set_layout(state: State, capture: Capture, slide: SlideLayout) -> None:
    captures = put(state.project.captures, with_layout(state.project, capture, slide))
    state.with_undo("Change layout", captures=captures)


def reorder(state: State, ids: Sequence[str]) -> None:
    captures = tuple(sorted(state.project.captures, key=lambda capture: ids.index(capture.id)))
    if captures != state.project.captures:
        state.with_undo("Move capture", captures=captures)


def delete(state: State, capture_id: str) -> None:
    state.with_undo("Delete capture", captures=drop(state.project.captures, capture_id))


def export_report(app: App, kind: str = ".pptx", captures: Sequence[Capture] = ()) -> None:
    """Ask for a file, and write these captures to it, or else those in the tray."""
    state, builder = app.state, report_builder(app)
    if captures:
        builder = replace(builder, project=builder.project.but(captures=tuple(captures)))
    name = state.project_path.stem if state.project_path else state.entry.name if state.entry else "report"
    save = partial(write_report, builder, template=state.preferences.slide_template)
    ask_and_write(app, "Export report", REPORTS, kind, name, save)


def choose_template(app: App) -> None:
    template = app.state.preferences.slide_template
    near, kinds = template.parent if template else app.folder(), "PowerPoint (*.potx *.pptx);;All files (*)"
    ask_files(app.window, "Choose a slide template", kinds, near, lambda paths: use_template(app, paths[0]))


def use_template(app: App, path: Path, then: Then = nothing) -> None:
    """Check a company's .pptx or .potx, and remember it for the slides of every project."""

    def check(_: Task) -> None:
        from tfgui.gui.features.report.slide_template import open_template  # python-pptx is slow to import

        open_template(path)

    def done(_: None) -> None:
        set_template(app, path)
        app.tell(f"Slides will take their look from {path.name}.")
        then()

    app.jobs.submit(LANE, f"Checking {path.name}", check, done, failed=report_and(app, then), policy="queue")


def set_template(app: App, path: Path | None) -> None:
    app.state.without_undo(preferences=app.state.preferences.but(slide_template=path))
