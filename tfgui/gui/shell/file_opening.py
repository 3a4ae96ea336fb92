"""Opening whatever the user drops or names, by its content."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import filterfalse
from pathlib import Path

from tfgui.errors import InputError
from tfgui.gis.shapefile_import import main_file
from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import ask_files
from tfgui.gui.core.open_queue import LANE, Then, nothing, one_by_one
from tfgui.gui.features.browser.kinds import KINDS
from tfgui.gui.features.exchange.gis_commands import import_shapefile
from tfgui.gui.features.filtering.filter_files import open_masks
from tfgui.gui.features.projects.project_commands import open_project
from tfgui.gui.features.surveys.survey_commands import open_segy
from tfgui.project.item import GridItem
from tfgui.project.model import HorizonEntry
from tfgui.project.store import SUFFIX
from tfgui.survey import SegyOptions, looks_like_survey

_SURVEYS = (".sgy", ".segy", ".seg", ".su", ".zgy", ".vds")
_PATTERNS = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in _SURVEYS)
_FILTERS = f"All files (*);;Seismic ({_PATTERNS});;Projects (*{SUFFIX})"


def _kind(path: Path) -> str | type[GridItem]:
    suffix = path.suffix.lower()
    if not path.exists():
        raise InputError(f"{path} does not exist.")
    if not path.is_file():
        if path.is_dir() and looks_like_survey(path):
            return "survey"
        raise InputError(f"{path} is a folder. Choose the files in it.")
    if suffix in (SUFFIX, ".json"):
        return "project" if suffix == SUFFIX else "masks"
    if main_file(path):
        return "shapes"
    for model, kind in KINDS.items():
        if kind.recognises(path):
            return model
    # By name too, so that a damaged SEG-Y is told what is wrong with it as a SEG-Y.
    return "survey" if looks_like_survey(path) or suffix in _SURVEYS else HorizonEntry


def _open_masks(app: App, path: Path, then: Then) -> None:
    open_masks(app, path)
    then()


def open_files(app: App, paths: Sequence[Path], options: SegyOptions | None = None) -> None:
    """Projects first, then surveys, then items, which go onto the last survey."""

    openers: dict[str | type[GridItem], Callable[[App, list[Path], Then], object] | None] = {
        "project": one_by_one(open_project),
        "survey": one_by_one(partial(open_segy, options=options)),
        **{model: kind.opens for model, kind in KINDS.items()},
        "shapes": one_by_one(import_shapefile),
        "masks": one_by_one(_open_masks),
    }

    def chain(kinds: list[tuple[str | type[GridItem], Path]]) -> None:
        then: Then = nothing
        for name, opener in reversed(openers.items()):
            if opener and (files := [path for kind, path in kinds if kind == name]):
                then = partial(opener, app, files, then)
        then()

    def sort(_: object) -> list[tuple[str | type[GridItem], Path]]:
        parts = dict.fromkeys(filter(None, map(main_file, paths)))  # a shapefile is several files
        return [(_kind(path), path.resolve()) for path in (*filterfalse(main_file, paths), *parts)]

    app.jobs.submit(LANE, "Opening", sort, chain, policy="queue")


def choose_files(app: App) -> None:
    ask_files(
        app.window, "Open seismic, horizon or project files", _FILTERS, app.folder(), partial(open_files, app)
    )
