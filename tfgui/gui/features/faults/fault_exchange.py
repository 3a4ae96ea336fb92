"""Importing and exporting fault sticks."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from tfgui.gui.core.actions import Action, no_survey
from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import ask, ask_save, file_stem
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.open_queue import LANE, Then, report_and
from tfgui.gui.core.state import State
from tfgui.gui.features.faults.stick_picking import faults_here
from tfgui.notes import gathered
from tfgui.project.fault_item import FaultEntry, fault_entries
from tfgui.project.store import data_files
from tfgui.survey.faults import STICK_ENDINGS, Fault, read_faults, stick_files_for, write_faults


def import_faults(app: App, path: Path, then: Then) -> None:
    """Copy a file's faults into the project, as one step to undo."""
    state, project = app.state, app.state.project
    survey, survey_id = state.survey, state.view.survey
    if survey is None or survey_id is None:
        app.complain(f"{path.name} holds fault sticks. Open their survey first.")
        then()
        return

    def read(task: Task) -> tuple[list[FaultEntry], list[str]]:
        with gathered() as notes:
            faults = read_faults(path, survey, progress=task)
        return fault_entries(faults, survey_id, len(project.of_kind(FaultEntry))), notes.sentences()

    def done(result: tuple[list[FaultEntry], list[str]]) -> None:
        known = {each.sticks for each in state.project.on(survey_id, state.project.of_kind(FaultEntry))}
        new = [each for each in result[0] if each.sticks not in known]
        if new and state.project.surveys_on_grid_of(survey_id):
            state.with_undo(f"Import {path.name}", *new)
        again = len(result[0]) - len(new)
        said = (
            f"Imported {_counted(len(new))} from {path.name}."
            + f" {again} of its faults were here already." * bool(again)
        )
        app.complain(" ".join([said, *result[1]])) if result[1] else app.tell(said)
        then()

    app.jobs.submit(LANE, f"Reading {path.name}", read, done, failed=report_and(app, then), policy="queue")


def _counted(count: int) -> str:
    return f"{count} fault{'s' * (count != 1)}"


def _exported(state: State) -> list[Fault]:
    """List the accepted faults that are shown. One drawn on the map has a vertical stick at each corner."""
    assert state.survey
    faults = [each.as_sticks() for each in faults_here(state) if each.visible and each.status == "accepted"]
    ends = state.survey.times[[0, -1]]
    for line in state.project.here(state.project.picks):
        if line.fault and line.visible:
            sticks = [np.array([(*point[:2], time) for time in ends]) for point in line.points]
            faults.append(Fault(line.name, sticks))
    return faults


def export_faults(app: App, faults: Sequence[Fault] = ()) -> None:
    """Ask for a file, and write `faults` to it, or else all that are shown."""
    context, faults = app.context(), faults or _exported(app.state)

    def write(files: dict[Path, Sequence[Fault]], layout: str) -> None:
        def work(_: Task) -> str:
            for file, some in files.items():
                write_faults(file, some, context.survey, layout, data_files(context.project))
            return f"Wrote {_counted(len(faults))} to {', '.join(file.name for file in files)}."

        app.jobs.submit("export", "Writing fault sticks", work, app.tell, policy="queue")

    def chosen(path: Path) -> None:
        files = stick_files_for(path, faults)
        start = partial(write, files, STICK_ENDINGS.get(path.suffix.lower(), STICK_ENDINGS[".txt"])[1])

        def confirm(taken: list[str]) -> None:
            if taken:  # the file dialog has asked about `path` alone
                answers = {"Replace": start, "Cancel": None}
                ask(app.window, "Replace these files?", ", ".join(taken), answers, warning=True)
            else:
                start()

        def existing(_: Task) -> list[str]:
            return [file.name for file in files if file != path and file.exists()]

        app.jobs.submit("export", "", existing, confirm, policy="queue")

    name = faults[0].name if len(faults) == 1 else f"{context.name} faults"
    kinds = {suffix: label for suffix, (label, _) in STICK_ENDINGS.items()}
    ask_save(app.window, "Export faults", kinds, app.folder() / file_stem(name), chosen)


def _none_shown(state: State) -> str:
    shown = (item for item in state.project.here(state.project.drawn) if item.visible)
    return no_survey(state) or (
        "" if any(item.as_fault() for item in shown) else "No accepted fault is shown"
    )


EXPORT = Action(
    "Export faults…",
    export_faults,
    "The sticks of the faults that are shown, for Petrel, OpenWorks or RMS",
    disabled_reason=_none_shown,
)
