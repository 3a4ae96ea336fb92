"""The way in for the command line. Qt is only imported once it is known how to say what it lacks."""

import ctypes
import gc
import os
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tfgui.errors import Refusal
from tfgui.progress import Progress

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

    from tfgui.interpret.cache import Cache
    from tfgui.project.model import Project
    from tfgui.project.sources import Opened
    from tfgui.project.view import PaneName
    from tfgui.survey import SegyOptions, Survey

_PICTURES = "libegl1 libgl1 libxkbcommon0 libdbus-1-3 libfontconfig1 libglib2.0-0 fonts-dejavu-core"
_WINDOWS = (
    "libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-image0 libxcb-render-util0 libxcb-shape0 "
    "libxcb-xkb1 libxkbcommon-x11-0"
)
_WITHOUT_SCREEN = (
    "Without a screen, 'tfgui --screenshot out.png' saves a picture of the window, and the commands demo, "
    "info, map, blend, decompose, filter and report work as usual."
)
_WITHOUT_QT = (
    "The commands demo, info, decompose and filter, and map and blend to anything but .png, work without it."
)


def _install(cause: object, packages: str) -> str:
    library = re.search(r"lib[\w.+-]*\.so[\d.]*(?=: cannot open)", str(cause))
    lacks = f"Qt needs the system library {library[0]}" if library else f"Qt cannot be loaded ({cause})"
    return f"{lacks}. On Debian or Ubuntu, run: sudo apt install {packages}"


def _why_no_window() -> str:
    from PySide6.QtCore import QLibraryInfo

    plugins = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath))
    try:
        for library in (plugins / "platforms" / "libqxcb.so", "libxcb-cursor.so.0"):
            ctypes.CDLL(str(library))
    except OSError as error:
        return f"{_install(error, _WINDOWS)}\n{_WITHOUT_SCREEN}"
    wanted = {name: os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    settings = ", ".join(f"{name}={value}" for name, value in wanted.items() if value)
    return f"No window can be opened on this screen ({settings}). {_WITHOUT_SCREEN}"


@contextmanager
def _no_abort() -> Iterator[None]:
    """Explain and exit if Qt finds no screen: it would abort, and cannot be made to return."""
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler

    def handle(kind: QtMsgType, context: Any, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            print(f"tfgui: {_why_no_window()}", file=sys.stderr, flush=True)
            os._exit(2)

    qInstallMessageHandler(handle)
    try:
        yield
    finally:
        qInstallMessageHandler(None)


def application(on_screen: bool) -> "QApplication":
    """Return the one QApplication, or refuse with advice if it cannot be had."""
    try:
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise Refusal(f"{_install(error, f'{_PICTURES} {_WINDOWS}')}\n{_WITHOUT_QT}") from error
    if isinstance(existing := QApplication.instance(), QApplication):
        return existing
    arguments = ["tfgui"]
    if sys.platform not in ("win32", "darwin"):
        if not on_screen:
            arguments += ["-platform", "offscreen"]
            os.environ.setdefault("QT_LOGGING_RULES", "default.warning=false")  # on what that platform lacks
        elif not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
            raise Refusal(f"There is no screen to open a window on. {_WITHOUT_SCREEN}")
    os.environ["PYQTGRAPH_QT_LIB"], os.environ["QT_API"] = "PySide6", "pyside6"
    with _no_abort():
        return QApplication(arguments)


def run_window(files: list[Path], options: "SegyOptions", screenshot: Path | None) -> int:
    gc.disable()  # imports make no garbage, and `event_loop` takes over its collection
    qt = application(on_screen=screenshot is None)
    from tfgui.gui.shell import event_loop

    return (
        event_loop.photograph(files, options, screenshot)
        if screenshot
        else event_loop.run(qt, files, options)
    )


def save_figure(project: "Project", survey: "Survey", cache: "Cache", pane: "PaneName", output: Path) -> None:
    application(on_screen=False)
    from tfgui.gui.shell import headless

    headless.save_view(project, survey, cache, pane, output)


def save_report(project: Path, output: Path, progress: Progress, template: Path | None = None) -> None:
    application(on_screen=False)
    from tfgui.gui.shell import headless

    headless.save_report(project, output, progress, template)


def save_deck(
    project: "Project",
    opened: Mapping[str, "Opened"],
    cache: "Cache",
    output: Path,
    progress: Progress,
    template: Path | None = None,
) -> None:
    """Write the captures of a project that is already open as a .pptx or a .pdf."""
    application(on_screen=False)
    from tfgui.gui.shell import headless

    headless.save_deck(project, opened, cache, output, progress, template)
