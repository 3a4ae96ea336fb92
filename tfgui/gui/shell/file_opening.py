"""Opening whatever the user drops or names, by its content."""

from collections.abc import Sequence
from functools import partial
from itertools import filterfalse
from pathlib import Path

from tfgui.errors import InputError
from tfgui.gis.shapefile_import import main_file
from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import ask_files
from tfgui.gui.core.open_queue import LANE, Then, nothing, one_by_one
from tfgui.gui.features.projects.project_commands import open_project
from tfgui.gui.features.surveys.survey_commands import open_segy
from tfgui.gui.plots.feature import FEATURES, FileType
from tfgui.project.store import SUFFIX
from tfgui.survey import SegyOptions, looks_like_survey

_SURVEYS = (".sgy", ".segy", ".seg", ".su", ".zgy", ".vds")
_CLUES = ("name", "content", "none")
_PATTERNS = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in _SURVEYS)
_FILTERS = f"All files (*);;Seismic ({_PATTERNS});;Projects (*{SUFFIX})"


def _looks_seismic(path: Path) -> bool:
    """Recognise seismic by content or by name, so that a damaged SEG-Y is refused as a SEG-Y."""
    return looks_like_survey(path) or path.suffix.lower() in _SURVEYS


def _type_of(path: Path, survey: FileType, others: Sequence[FileType]) -> FileType:
    if not path.exists():
        raise InputError(f"{path} does not exist.")
    if not path.is_file():
        if path.is_dir() and looks_like_survey(path):
            return survey
        raise InputError(f"{path} is a folder. Choose the files in it.")
    by_name, by_content, rest = ([each for each in others if each.clue == clue] for clue in _CLUES)
    return next(each for each in (*by_name, *by_content, survey, *rest) if each.recognises(path))


def open_files(app: App, paths: Sequence[Path], options: SegyOptions | None = None) -> None:
    """Open projects first, then surveys, then items, which go onto the last survey."""
    project = FileType(one_by_one(open_project), lambda path: path.suffix.lower() == SUFFIX, "name")
    survey = FileType(one_by_one(partial(open_segy, options=options)), _looks_seismic)
    items = [each for feature in FEATURES for each in feature.files]

    def chain(sorted_out: tuple[list[tuple[FileType, Path]], list[str]]) -> None:
        found, problems = sorted_out
        if problems:
            app.complain(" ".join(problems))
        then: Then = nothing
        for file_type in reversed((project, survey, *items)):
            if files := [path for each, path in found if each is file_type]:
                then = partial(file_type.opens, app, files, then)
        then()

    def sort(_: object) -> tuple[list[tuple[FileType, Path]], list[str]]:
        parts = dict.fromkeys(filter(None, map(main_file, paths)))  # a shapefile is several files
        found, problems = [], []
        for path in (*filterfalse(main_file, paths), *parts):
            try:
                found.append((_type_of(path, survey, (project, *items)), path.resolve()))
            except InputError as error:  # the other files still open
                problems.append(str(error))
        return found, problems

    app.jobs.submit(LANE, "Opening", sort, chain, policy="queue")


def choose_files(app: App) -> None:
    ask_files(
        app.window, "Open seismic, horizon or project files", _FILTERS, app.folder(), partial(open_files, app)
    )
