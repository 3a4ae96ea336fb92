"""Opening horizon files."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from tfgui.errors import InputError
from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import present
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.navigation import cursor_on
from tfgui.gui.core.open_queue import LANE, Then, add, nothing, report_and
from tfgui.interpret.spectrum import Spectrum, survey_spectrum
from tfgui.project.horizon_grid import Grid
from tfgui.project.model import HorizonEntry, HorizonFile, find, next_colour
from tfgui.project.opening_view import suit
from tfgui.survey.horizons import Horizon, HorizonOptions, read_horizons


def open_horizon(app: App, path: Path, options: HorizonOptions | None = None, then: Then = nothing) -> None:
    """Read a horizon file onto the current survey, asking first if it needs a guess or cannot be read."""
    state = app.state
    survey, survey_id = state.survey, state.view.survey
    if survey is None or survey_id is None:
        app.complain(f"{path.name} is not a SEG-Y file. If it is a horizon, open its survey first.")
        then()
        return
    chosen = options or HorizonOptions()

    def work(task: Task) -> tuple[Sequence[Horizon], list[Grid], Spectrum]:
        found = read_horizons(path, survey, progress=task, **chosen.model_dump())
        return found, [Grid.of(survey, each.times) for each in found], survey_spectrum(survey, found[0].times)

    def done(result: tuple[Sequence[Horizon], list[Grid], Spectrum]) -> None:
        found, grids, spectrum = result
        if app.interactive and options is None and any(each.doubtful for each in found):
            ask_horizon_import(app, path, chosen, lambda answer: open_horizon(app, path, answer, then))
            return
        if find(state.project.surveys, survey_id) is None:
            return
        entries = []
        for each, grid in zip(found, grids, strict=True):
            named = chosen.but(name=each.name) if len(found) > 1 else chosen
            file = HorizonFile(path=path, options=named, assumed=each.assumed)
            colour = next_colour(state.project)
            entries.append(
                HorizonEntry(name=each.name, survey=survey_id, colour=colour, file=file, grid=grid)
            )
            add(app, entries[-1])
        if state.view.survey == survey_id and state.current and not state.draft:
            untouched = state.view.rgb == state.current.spectrum.suggest_rgb()
            view, first = suit(state.view, spectrum) if untouched else state.view, entries[0].id
            state.without_undo(view=view.but(horizon=first, shift=0.0, cursor=cursor_on(state, first)))
        state.without_undo(selected=entries[0].id)
        then()

    def failed(error: Exception) -> None:
        if app.interactive and isinstance(error, InputError):
            app.complain(error)
            again = partial(
                ask_horizon_import, app, path, chosen, lambda answer: open_horizon(app, path, answer)
            )
            app.offered.emit("Import settings…", again)
            then()
        else:
            report_and(app, then)(error)

    app.jobs.submit(LANE, f"Reading {path.name}", work, done, failed=failed, policy="queue")


def ask_horizon_import(
    app: App, path: Path, options: HorizonOptions, then: Callable[[HorizonOptions], object]
) -> None:
    from tfgui.gui.features.horizons.horizon_import import HorizonImportDialog

    if app.state.survey:
        dialog = HorizonImportDialog(path, app.state.survey, options, app.jobs, app.window)
        dialog.accepted.connect(lambda: then(dialog.options))
        present(dialog)
