"""Keeps a stored layout, size or screen from stopping the app at its start."""

import uuid
from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtWidgets import QMainWindow

from tfgui.errors import InputError
from tfgui.folders import settings_folder
from tfgui.gui.core.app import App
from tfgui.gui.features.projects.project_lock import is_held, lock_of
from tfgui.project.preferences import Preferences, save_changes

LAST_START_DIED = (
    "tfgui did not finish starting last time, so the window has its default layout. "
    "Your projects and other settings are unchanged."
)
_TICK = 250  # ms
_QUIET_TICKS = 4  # with nothing left to open, after which the start has succeeded


def restore_layout(window: QMainWindow, layout: str) -> bool:
    """Arrange the docks from the base64 text of `saveState`, and return whether Qt could read it.

    For a hidden window that is to be maximised or full screen, Qt (6.8 to 6.12 at least) keeps a second copy
    of the layout, to apply at later resizes. The copy points to items that are freed as soon as a dock is
    moved, which then crashes. So Qt is not told of that state while it reads.
    """
    state = window.windowState()
    if hidden := not window.isVisible():
        window.overrideWindowState(Qt.WindowState.WindowNoState)
    restored = window.restoreState(QByteArray.fromBase64(layout.encode()))
    if hidden:
        window.overrideWindowState(state)
    return restored


def without_layout(preferences: Preferences) -> Preferences:
    """Drop the layout and the window's size from the preferences, and from their file."""
    plain = preferences.but(layout="", geometry="")
    with suppress(InputError, OSError):
        save_changes(preferences, plain)
    return plain


class StartMark:
    """A file that exists while the app starts. One that its process has left tells of a start that died."""

    def __init__(self) -> None:
        self._path = settings_folder() / "starting" / f"{uuid.uuid4().hex}.mark"
        self._lock = lock_of(self._path)  # tells a second window that this start is still under way

    def begin(self) -> bool:
        """Mark this start, and return whether an earlier one died."""
        died = False
        with suppress(OSError):  # settings that cannot be written must not stop the start
            self._path.parent.mkdir(parents=True, exist_ok=True)
            for mark in self._path.parent.glob("*.mark"):
                if not is_held(mark):
                    mark.unlink()
                    died = True
            self._lock.tryLock(0)
            self._path.touch()
        return died

    def end_when(self, app: App, opened: Callable[[], bool]) -> None:
        """Remove the mark once `opened` has held for a second, since a project brings a layout too."""
        timer, quiet = QTimer(app, interval=_TICK), 0

        def look() -> None:
            nonlocal quiet
            quiet = quiet + 1 if opened() else 0
            if quiet == _QUIET_TICKS:
                timer.stop()
                app.jobs.submit("start", "", lambda _: self.end())

        timer.timeout.connect(look)
        timer.start()

    def end(self) -> None:
        with suppress(OSError):
            self._path.unlink(missing_ok=True)
        self._lock.unlock()
