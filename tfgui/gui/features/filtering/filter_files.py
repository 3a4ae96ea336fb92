"""The Filter view's files: masks as JSON, and filtered data as SEG-Y."""

from functools import partial
from itertools import count
from pathlib import Path

from tfgui.atomic import refuse_overwriting
from tfgui.errors import EXPECTED, Cancelled, Refusal
from tfgui.filters.masks import Masking, load_masks, save_masks
from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import ask_files, file_stem
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.open_queue import Then, one_by_one
from tfgui.gui.features.filtering.filter_preview import batch_arguments
from tfgui.gui.features.filtering.filter_state import choose_filter, edit_masks, recipe
from tfgui.gui.features.surveys.survey_commands import offer_survey, open_segy
from tfgui.interpret.lines import nearest
from tfgui.notes import gathered
from tfgui.project.store import data_files
from tfgui.survey import SegyOptions

_MASKS, _APPLY = "masks", "apply filter"


def save(app: App) -> None:
    project = app.state.project
    masking = project.filtering.masking_in(project.view)

    def write(path: Path, _: Task) -> str:
        refuse_overwriting(path, data_files(project))
        save_masks(path, masking)
        return f"Wrote {path.name}."

    def start(path: Path) -> None:
        app.jobs.submit(_MASKS, f"Writing {path.name}", partial(write, path), app.tell, policy="queue")

    app.ask_export("Save masks", {".json": "tfgui masks"}, "masks", start)


def load(app: App) -> None:
    kinds = "tfgui masks (*.json);;All files (*)"
    ask_files(app.window, "Load masks", kinds, app.folder(), lambda paths: open_masks(app, paths[0]))


def open_dropped_masks(app: App, path: Path, then: Then) -> None:
    open_masks(app, path)
    then()


def open_masks(app: App, path: Path) -> None:
    """Load a mask file in place of the project's masks, and set the transform in which they were drawn."""
    state = app.state

    def done(masking: Masking) -> None:
        defaults = state.view.but(method=masking.method, window=masking.window).analysis.window
        state.without_undo(method=masking.method, window=state.view.window | defaults)
        choose_filter(state, "masking")
        edit_masks(state, "Load masks", masking.masks)
        app.tell(f"Loaded {path.name}. {masking.describe()}.")

    app.jobs.submit(_MASKS, f"Reading {path.name}", lambda _: load_masks(path), done, policy="queue")


def apply(app: App, whole: bool, with_removed: bool) -> None:
    """Filter the file, or the line in view, to a new SEG-Y, and add that to the project."""
    context, chosen = app.context().but(direction="inline"), recipe(app.state)
    survey, history = context.survey, app.state.history
    whole = whole or len(survey.ilines) == 1
    what = context.name if whole else f"{context.name} {context.line.title}"

    def write(path: Path, task: Task) -> tuple[list[Path], list[str]]:
        from tfgui import batch

        removed = path.with_stem(f"{path.stem}_removed") if with_removed else None
        for file in filter(None, (path, removed)):
            refuse_overwriting(file, data_files(app.state.project))
        # The dialog asked only about the result, whose removed part goes with it.
        if removed and removed.exists() and not path.exists():
            raise Refusal(f"{removed.name} exists already. Choose another name.")
        lines = None if whole else [nearest(survey.ilines, context.view.inline)]
        with gathered() as notes:
            paths = batch.filter_survey(
                survey, chosen, path, removed=removed, lines=lines, progress=task, **batch_arguments(context)
            )
        return paths, notes.sentences()

    def done(result: tuple[list[Path], list[str]]) -> None:
        paths, notes = result
        wrote = f"Wrote {' and '.join(path.name for path in paths)} to {paths[0].parent}."

        def offer() -> None:
            entry = next((each for each in app.state.project.surveys if each.path == paths[0]), None)
            if entry:
                offer_survey(app, entry, " ".join([wrote, *notes]), problem=bool(notes))

        if app.state.history is history:
            one_by_one(partial(open_segy, options=SegyOptions(), show=False))(app, paths, offer)
        else:  # the user has gone on to another project
            app.tell(" ".join([wrote, *notes]))

    def failed(error: Exception) -> None:
        if isinstance(error, Cancelled):
            app.tell("The filter was cancelled. Nothing was written.")
        elif isinstance(error, EXPECTED):
            app.jobs.refused.emit(error, _APPLY)

    def start(path: Path) -> None:
        app.jobs.submit(
            _APPLY, f"Filtering {what}", partial(write, path), done, failed=failed, policy="queue"
        )

    suggested = _free_name(app, f"{file_stem(what).replace(' ', '_')}_filtered")
    app.ask_export(f"Filter {what} to a new file", {".sgy": "SEG-Y"}, suggested, start)


def _free_name(app: App, stem: str) -> str:
    """Return a name that no file of the project has. Earlier results are inputs by now, and must stay."""
    taken = {path.name for path in data_files(app.state.project)}
    return next(name for n in count(1) if (name := f"{stem}{f'_{n}' * (n > 1)}.sgy") not in taken)
