"""Telling a window that its project is open in another."""

import hashlib
import os
import uuid
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile

from tfgui.folders import settings_folder
from tfgui.gui.core.app import App


def lock_of(path: Path) -> QLockFile:
    """Make the lock that a window holds on `path`. It goes stale with its process, never with age."""
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


def is_held(path: Path) -> bool:
    if (lock := lock_of(path)).tryLock(0):
        lock.unlock()
        return False
    return True


class ProjectLock:
    """Warns that another window has the project open. What protects the file is the check at each save."""

    def __init__(self, app: App) -> None:
        self._app = app
        self._lock: QLockFile | None = None
        app.state.watch(lambda s: s.project_path, self._follow)

    def _follow(self, path: Path | None) -> None:
        def warn(taken: bool) -> None:
            if path and taken:
                message = (
                    f"{path.name} is also open in another window. Neither will overwrite the other unasked."
                )
                self._app.complain(message, lambda s: s.project_path == path)

        if self._app.interactive and (path or self._lock):
            self._app.jobs.submit("claim", "", lambda _: self._take(path), warn, policy="queue")

    def _take(self, path: Path | None) -> bool:
        """Lock the project's file, and return whether another window has it too."""
        self.release()
        with suppress(OSError):
            if path:
                name = hashlib.sha256(os.fsencode(os.path.normcase(path.resolve()))).hexdigest()[:16]
                folder = settings_folder() / "open"
                folder.mkdir(parents=True, exist_ok=True)
                taken = any(map(is_held, folder.glob(f"{name}-*.lock")))
                self._lock = lock_of(folder / f"{name}-{uuid.uuid4().hex[:8]}")
                self._lock.tryLock(0)
                return taken
        return False

    def release(self) -> None:
        if self._lock:
            self._lock.unlock()
            self._lock = None
