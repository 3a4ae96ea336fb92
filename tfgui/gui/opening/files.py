"""Opening whatever the user drops or names, by its content."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from tfgui.errors import InputError
from tfgui.gui.app import App
from tfgui.gui.dialogs.asking import ask_files
from tfgui.gui.exchange import import_picks
from tfgui.gui.filtering.files import open_masks
from tfgui.gui.opening.chain import LANE, Then, nothing
from tfgui.gui.opening.horizons import open_horizon
from tfgui.gui.opening.projects import open_project
from tfgui.gui.opening.surveys import open_segy
from tfgui.project.picks_csv import is_picks_file
from tfgui.project.store import SUFFIX
from tfgui.survey import SegyOptions, looks_like_segy

_SEGY_SUFFIXES = (".sgy", ".segy", ".seg")
_KINDS = f"All files (*);;SEG-Y (*.sgy *.segy *.SGY *.SEGY);;Projects (*{SUFFIX})"
_PROJECT, _SEGY, _HORIZON, _PICKS, _MASKS = range(5)


def _kind(path: Path) -> int:
    if not path.is_file():
        raise InputError(
            f"{path} is a folder. Choose the files in it." if path.is_dir() else f"{path} does not exist."
        )
    if path.suffix.lower() == SUFFIX:
        return _PROJECT
    if path.suffix.lower() == ".json":
        return _MASKS
    if is_picks_file(path):
        return _PICKS
    # By name too, so that a damaged SEG-Y is told what is wrong with it as a SEG-Y.
    return _SEGY if looks_like_segy(path) or path.suffix.lower() in _SEGY_SUFFIXES else _HORIZON


def _open_masks(app: App, path: Path, then: Then) -> None:
    open_masks(app, path)
    then()


def open_files(app: App, paths: Sequence[Path], options: SegyOptions | None = None) -> None:
    """Projects first, then surveys, then horizons and picks, which go onto the last survey."""

    def chain(kinds: list[tuple[int, Path]]) -> None:
        then: Then = nothing
        for kind, path in sorted(kinds, key=lambda pair: pair[0])[::-1]:
            if kind == _PROJECT:
                then = partial(open_project, app, path, then)
            elif kind == _SEGY:
                then = partial(open_segy, app, path, options, then)
            elif kind == _PICKS:
                then = partial(import_picks, app, path, then)
            elif kind == _MASKS:
                then = partial(_open_masks, app, path, then)
            else:
                then = partial(open_horizon, app, path, None, then)
        then()

    app.jobs.submit(
        LANE, "Opening", lambda _: [(_kind(path), path.resolve()) for path in paths], chain, policy="queue"
    )


def choose_files(app: App) -> None:
    ask_files(
        app.window, "Open SEG-Y, horizon or project files", _KINDS, app.folder(), partial(open_files, app)
    )
