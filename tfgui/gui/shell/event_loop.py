"""The life of the window: start-up, the event loop and leaving."""

import gc
import signal
import sys
import weakref
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from tfgui.atomic import replacing
from tfgui.errors import InputError
from tfgui.folders import resource
from tfgui.gui.core.app import App
from tfgui.gui.core.open_queue import LANE, nothing
from tfgui.gui.features.surveys.survey_commands import open_demo
from tfgui.gui.plots.plot_updater import PlotUpdater
from tfgui.gui.shell.file_opening import open_files
from tfgui.gui.shell.main_window import MainWindow
from tfgui.gui.shell.safe_start import LAST_START_DIED, StartMark, without_layout
from tfgui.interpret.cache import give_back
from tfgui.project.preferences import Preferences, load_preferences, save_changes
from tfgui.project.store import SUFFIX
from tfgui.survey import SegyOptions
from tfgui.warming import warm_up

_PATIENCE = 60  # tenths of a second for which the first pictures keep the compiler waiting


def keep_responsive(app: App) -> None:
    """Let the GUI thread win the GIL quickly, and collect garbage only there.

    A collection on a worker thread would destroy Qt objects that belong to the GUI thread.
    """
    sys.setswitchinterval(0.0005)
    gc.disable()
    gc.freeze()
    cache = weakref.ref(app.cache)

    def collect() -> None:
        nonlocal cache
        if cache() is not app.cache:  # a survey was closed
            cache = weakref.ref(app.cache)
            app.jobs.submit("give back", "", lambda _: give_back())
        young = gc.get_count()[0]
        if young > 100_000:  # a library was imported or a kernel compiled: too many to walk without a stall
            gc.freeze()
        elif young > 1000:
            gc.collect(1)
        elif gc.get_count()[2] > 20 and not app.jobs.running:
            gc.collect()

    timer = QTimer(app, interval=500)
    timer.timeout.connect(collect)
    timer.start()


class FileOpener(QObject):
    """Opens the files that macOS sends as events, not as arguments, and often before the start."""

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._app = app
        self._early: list[Path] | None = []

    def take_early(self) -> list[Path]:
        """Return the files that have come so far. Later ones are opened as they come."""
        early, self._early = self._early or [], None
        return early

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return False
        if self._early is None:
            open_files(self._app, [Path(event.file())])
        else:
            self._early.append(Path(event.file()))
        return True


def remember_preferences(app: App) -> Callable[[], None]:
    """Save the preferences as they change. Return a function that saves the last changes at the end."""
    saved = app.state.preferences

    def save() -> None:
        nonlocal saved
        if (now := app.state.preferences) is not saved:
            save_changes(saved, now)
            saved = now

    app.state.watch(
        lambda s: s.preferences, lambda _: app.jobs.submit("preferences", "", lambda _: save(), policy="live")
    )
    return save


def warm_up_soon(window: MainWindow) -> None:
    """Load or compile the kernels that the first pictures did not need, once those are drawn."""
    timer, ticks = QTimer(window, interval=100), count(1)

    def begin() -> None:
        tick = next(ticks)
        if tick >= _PATIENCE or (tick > 2 and is_idle(window)):
            timer.stop()
            window.app.jobs.submit("warm-up", "Preparing the transforms", warm_up)

    timer.timeout.connect(begin)
    timer.start()


def start(window: MainWindow, files: list[Path], options: SegyOptions) -> None:
    """Open the files, if any, after offering what a crash left."""
    app = window.app
    named = partial(open_files, app, options=None if options == SegyOptions() else options)
    first = partial(named, files) if files else nothing
    data = [
        path for path in files if path.suffix.lower() != SUFFIX
    ]  # a project would replace the recovered one
    window.recovery.offer(files, first, partial(named, data)) if app.interactive else first()


def run(qt: QApplication, files: list[Path], options: SegyOptions) -> int:
    qt.setApplicationName("tfgui")
    qt.setDesktopFileName("tfgui")
    qt.setWindowIcon(QIcon(str(resource("icon.png"))))
    preferences, problem = load_preferences()
    mark = StartMark()
    died = mark.begin()
    window = MainWindow(without_layout(preferences) if died else preferences)
    app = window.app
    app.stored_layouts = not died
    sys.excepthook = lambda kind, error, trace: window.crashes.report(error)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    opener = FileOpener(app)
    if sys.platform == "darwin":
        qt.installEventFilter(opener)
    keep_responsive(app)
    save_preferences = remember_preferences(app)
    window.show()
    if problem:
        app.complain(problem)
    if died:
        app.complain(LAST_START_DIED, lambda _: True)  # until it is dismissed, whatever opens meanwhile
    qt.processEvents()  # paint before jobs compete for the GIL
    warm_up_soon(window)
    start(window, [*files, *opener.take_early()], options)
    mark.end_when(app, lambda: not any(task.lane == LANE for task in app.jobs.running))
    status = qt.exec()
    mark.end()
    with suppress(InputError, OSError):  # the window has gone, and only its layout is at stake
        save_preferences()
    return status


def is_idle(window: MainWindow) -> bool:
    """Whether every view shows what the state asks for."""
    return not window.app.jobs.running and not any(
        updater.pending for updater in window.findChildren(PlotUpdater)
    )


def settle(window: MainWindow) -> None:
    loop = QEventLoop()
    quiet = 0
    while quiet < 3:  # one result may start the next job an event later
        QTimer.singleShot(10, loop.quit)
        loop.exec()
        quiet = quiet + 1 if is_idle(window) else 0


def photograph(files: list[Path], options: SegyOptions, output: Path) -> int:
    """Save a picture of the window on these files, or the demo. A problem with a file is raised instead."""
    window = MainWindow(Preferences(), interactive=False)
    problems: list[BaseException] = []
    window.app.told.connect(lambda message, problem: problems.extend([InputError(message)] * problem))
    window.app.jobs.crashed.connect(problems.append)
    keep_responsive(window.app)
    window.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    window.show()
    try:
        start(window, files, options) if files else open_demo(window.app)
        settle(window)
        if problems:
            raise problems[0]
        with replacing(output, files) as temporary:
            if not window.grab().save(str(temporary), "PNG"):
                raise InputError(f"Cannot write {output}. Check that its disk has space.")
    finally:
        window.close()
    return 0
