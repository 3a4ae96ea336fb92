"""Opening well files: any number, of any kinds, for one well or many."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from tfgui.errors import Refusal
from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import ask_files
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.open_queue import LANE, Then, nothing, one_by_one, report_and
from tfgui.gui.features.wells.column_dialog import ask_columns
from tfgui.gui.features.wells.seismic_datum import DATUM, ask_datum
from tfgui.gui.features.wells.well_navigation import go_to_well
from tfgui.gui.features.wells.well_question import ask_about
from tfgui.gui.features.wells.well_settings import ask_settings
from tfgui.project.model import find
from tfgui.project.well_import import Imported, import_wells, reference_of
from tfgui.project.well_item import WellEntry
from tfgui.project.well_layouts import recall_layout
from tfgui.survey import Survey, looks_like_survey
from tfgui.wells import FileOptions, Question, well_file_kind
from tfgui.wells.files.table_preview import likeness
from tfgui.wells.on_survey import require_course

_READING = "Reading wells"
_CROWD = 5  # wells that one drop draws on a 2D line
_CROWD_ON_MAP = 300
_SUFFIXES = (".las", ".dev", ".track", ".rmswell")
_NAMED = re.compile(r"check.?shot|deviation|well.?(path|head|tops)|markers", re.I)


def is_well_file(path: Path) -> bool:
    """By name too, so that a damaged one is told what is wrong with it as a well's."""
    if path.suffix.lower() in _SUFFIXES:
        return True
    if looks_like_survey(path):
        return False
    if well_file_kind(path) or _NAMED.search(path.stem):
        return True
    # A horizon may have the same columns as a well's path, but is longer.
    return recall_layout(path) is not None and path.stat().st_size < 100_000


def why_unseen(entry: WellEntry, survey: Survey) -> str:
    """Why the well is not drawn, or nothing."""
    if entry.well is None:
        return f"The files of {entry.name} have not been read."
    try:
        require_course(entry.well, survey)
    except Refusal as error:
        return str(error)
    if entry.well.time_depth is None and not survey.domain.is_depth:
        return f"{entry.name} has no times yet. Add its checkshots, or logs with a sonic."
    return ""


def open_wells(
    app: App, paths: list[Path], then: Then = nothing, answers: Mapping[Path, FileOptions] | None = None
) -> None:
    state, survey, survey_id = app.state, app.state.survey, app.state.view.survey
    if survey is None or survey_id is None:
        app.complain("Open a survey first, and then its wells.")
    if survey is None or survey_id is None or not paths:
        then()
        return
    if any(task.lane == LANE and task.label == _READING for task in app.jobs.running):
        # These files may belong to the wells that are still being read.
        again = partial(open_wells, app, paths, then, answers)
        app.jobs.submit(LANE, "Opening", lambda _: None, lambda _: again(), policy="queue")
        return
    present = state.project.here(state.project.wells)
    chosen = {source.path: source.options for entry in present for source in entry.sources} | dict(
        answers or {}
    )

    reference = reference_of(state.project)
    recalled: list[Path] = []

    def work(task: Task) -> tuple[Imported, list[str]] | tuple[Question, bool]:
        for path in paths:
            if path not in chosen and (options := recall_layout(path)):
                chosen[path] = options
                recalled.append(path)
        try:
            found = import_wells(paths, survey_id, present, chosen, task, reference)
        except Question as question:
            return question, likeness(question.path) is not None
        found.unread = [path for path in found.unread[:3] if likeness(path)]
        return _thinned_out(found, survey, present), [why_unseen(entry, survey) for entry in found.wells]

    def done(result: tuple[Any, Any]) -> None:
        if isinstance(result[0], Question):
            ask(*result)
            return
        if find(state.project.surveys, survey_id):
            _keep(app, result[0], result[1], recalled)
        then()

    def ask(question: Question, of_table: bool) -> None:
        options = chosen.get(question.path, FileOptions())

        def again(options: FileOptions) -> None:
            open_wells(app, paths, then, chosen | {question.path: options})

        def skipped() -> None:
            rest = [path for path in paths if path != question.path]
            open_wells(app, rest if question.path in paths else [], then, chosen)

        preview = partial(ask_columns, app, question.path, options, again, skipped) if of_table else None
        if not app.interactive:
            app.complain(question.question)
            skipped()
        elif preview and all("columns" in answer.options for answer in question.answers):
            preview()
        else:
            ask_about(app.window, question, lambda a: again(options.but(**a.options)), skipped, preview)

    app.jobs.submit(LANE, _READING, work, done, failed=report_and(app, then), policy="queue")


def _thinned_out(found: Imported, survey: Survey, present: Sequence[WellEntry]) -> Imported:
    """Untick new wells that would bury a line or a map. Those with logs, and the nearest, stay."""
    known, ranks = {each.id for each in present}, {}
    crowd = _CROWD if survey.kind == "2d" else _CROWD_ON_MAP
    for entry in found.wells if len(found.wells) > crowd else ():
        if entry.well and entry.id not in known and not why_unseen(entry, survey):
            ranks[entry.id] = not entry.well.logs, require_course(entry.well, survey).away.min()
    rest = set(sorted(ranks, key=ranks.__getitem__)[crowd:])
    return replace(
        found, wells=[each.but(visible=False) if each.id in rest else each for each in found.wells]
    )


def _keep(app: App, found: Imported, unseen: list[str], recalled: list[Path]) -> None:
    state, wells = app.state, found.wells
    if wells:
        what = wells[0].name if len(wells) == 1 else f"{len(wells)} wells"
        known = {each.id for each in state.project.wells}
        unticked = sum(not each.visible and each.id not in known for each in wells)
        state.with_undo(f"Import {what}", *wells)
        hidden = [each for each, why in zip(wells, unseen, strict=True) if why]
        shown = [each for each, why in zip(wells, unseen, strict=True) if each.visible and not why]
        doubts = [(each, each.well.doubts[0]) for each in shown if each.well and each.well.doubts]
        state.without_undo(selected=(shown or wells)[0].id)
        if len(shown) == 1 and state.view.direction != "arbitrary":
            go_to_well(app, shown[0])
        message, check = f"Read {what}.", None
        if recalled:
            message += f" The columns of {recalled[0].name} are as you chose for a like file."
        if unticked:
            message += f" To keep the views clear, {unticked} are not ticked."
        if hidden:
            several = f"{message} {len(hidden)} cannot be shown here. " if len(wells) > 1 else ""
            message, check = several + next(filter(None, unseen)), hidden[0]
        elif doubts:
            message, check = f"{message} Check: {doubts[0][1]}", doubts[0][0]
        if not found.problems:
            app.tell(message)
            if check and check.well and not hidden and "Set the seismic datum" in check.well.doubts[0]:
                app.offered.emit(DATUM.text, partial(ask_datum, app))
            elif check:
                app.offered.emit("Well settings…", partial(ask_settings, app, check.id))
    if found.problems:
        more = len(found.problems) - 3
        app.complain(" ".join(found.problems[:3]) + f" And {more} more." * (more > 0))
        for path in found.unread[:1]:
            app.offered.emit("Say what each column is…", partial(open_table, app, path))


def open_table(app: App, path: Path, then: Then = nothing) -> None:
    """Show the preview of a table whether or not it is understood, and then import it."""

    def ask(recalled: FileOptions | None) -> None:
        ask_columns(
            app, path, recalled or FileOptions(), lambda own: open_wells(app, [path], then, {path: own}), then
        )

    app.jobs.submit(
        LANE, "Opening", lambda _: recall_layout(path), ask, failed=report_and(app, then), policy="queue"
    )


def choose_table(app: App) -> None:
    opens = one_by_one(open_table)
    ask_files(
        app.window,
        "Import a well table",
        "All files (*)",
        app.folder(),
        lambda paths: opens(app, paths, nothing),
    )


def choose_wells(app: App) -> None:
    title = "Import logs, deviation surveys, checkshots, tops and well heads"
    ask_files(app.window, title, "All files (*)", app.folder(), partial(open_wells, app))
