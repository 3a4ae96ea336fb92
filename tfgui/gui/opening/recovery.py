"""A copy of unsaved work, kept up to date so that a crash or a kill loses nothing."""

import uuid
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from tfgui.errors import InputError
from tfgui.folders import settings_folder
from tfgui.gui.app import App
from tfgui.gui.dialogs.asking import Answers, ask
from tfgui.gui.jobs import Task
from tfgui.gui.opening.chain import LANE, Then
from tfgui.gui.opening.projects import adopt
from tfgui.project.history import work
from tfgui.project.model import Project
from tfgui.project.sources import Data, open_data
from tfgui.project.store import SUFFIX, load_project, save_project

_LANE = "recovery"
_DELAY = 500  # ms after an edit


def _lock(path: Path) -> QLockFile:
    """Held while a window lives. It is stale once its process is gone, however old it is."""
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


class Recovery(QObject):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._app = app
        self._folder = settings_folder() / "recovery"
        self.path = self._folder / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock = _lock(self.path)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY)
        self._timer.timeout.connect(self._update)
        app.state.watch(lambda s: s.history.unsaved and work(s.project), self._schedule)

    def _schedule(self, _: object) -> None:
        if self._app.interactive and not self._timer.isActive():
            self._timer.start()

    def _update(self) -> None:
        state = self._app.state
        project = state.project.but(origin=state.path) if state.history.unsaved else None
        self._app.jobs.submit(_LANE, "", lambda _: self._write(project), policy="live")

    def _write(self, project: Project | None) -> None:
        if project is None:
            self.path.unlink(missing_ok=True)
            return
        self._folder.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        save_project(self.path, project)

    def finish(self) -> None:
        """On an orderly close, when the user has saved or declined to, and no job is left."""
        self._timer.stop()
        if self._lock.isLocked():
            self.path.unlink(missing_ok=True)
            self._lock.unlock()

    def offer(self, otherwise: Then, after: Then) -> None:
        """Offer what a killed window left. `after` follows a recovery, and `otherwise` anything else."""

        def found(path: Path | None) -> None:
            if path is None:
                otherwise()
                return
            answers: Answers = {
                "Recover": partial(self._recover, path, otherwise, after),
                "Discard": lambda: self._app.jobs.submit(
                    LANE, "", lambda _: path.unlink(), lambda _: otherwise()
                ),
                "Later": otherwise,
            }
            ask(
                self._app.window,
                "Recover unsaved work?",
                "tfgui stopped before your last work was saved.",
                answers,
            )

        self._app.jobs.submit(
            LANE, "", lambda _: self._orphan(), found, failed=lambda _: otherwise(), policy="queue"
        )

    def _orphan(self) -> Path | None:
        for path in sorted(self._folder.glob(f"*{SUFFIX}"), key=lambda path: -path.stat().st_mtime):
            if (lock := _lock(path)).tryLock(0):
                lock.unlock()
                return path
        return None

    def _recover(self, path: Path, otherwise: Then, after: Then) -> None:
        def take_over(task: Task) -> Data:
            try:
                project = load_project(path)
            except InputError:
                path.rename(path.with_suffix(".damaged"))  # kept, but not offered at every start
                raise
            data = open_data(project, task)
            self._write(project)
            path.unlink()
            return data

        def failed(error: Exception) -> None:
            self._app.complain(str(error) or "The recovery was cancelled. It will be offered again.")
            otherwise()

        def done(data: Data) -> None:
            adopt(self._app, data, data.project.origin, saved=False, then=after)

        self._app.jobs.submit(LANE, "Recovering", take_over, done, failed=failed, policy="queue")
