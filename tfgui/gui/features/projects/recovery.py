"""A copy of unsaved work, kept up to date so that a crash or a kill loses nothing."""

import time
import uuid
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from tfgui.errors import InputError
from tfgui.folders import settings_folder
from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import Answers, ask
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.open_queue import LANE, Then
from tfgui.gui.features.projects.project_commands import adopt
from tfgui.gui.features.projects.project_lock import is_held, lock_of
from tfgui.project.history import settings, work
from tfgui.project.model import Project
from tfgui.project.sources import Data, open_data
from tfgui.project.store import SUFFIX, load_project, save_project

_LANE = "recovery"
_DELAY = 500  # ms after an edit


class Recovery(QObject):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._app = app
        self._folder = settings_folder() / "recovery"
        self.path = self._folder / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock = lock_of(self.path)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY)
        self._timer.timeout.connect(self._update)
        self._at_rest = QTimer(self, singleShot=True, interval=_DELAY)  # a drag of a setting is saved once
        self._at_rest.timeout.connect(self._update)
        app.state.watch(
            lambda s: s.history.unsaved_work and (work(s.project), s.history.stamp), self._schedule
        )
        app.state.watch(lambda s: s.history.unsaved and settings(s.project), self._schedule_at_rest)

    def _schedule(self, _: object) -> None:
        if self._app.interactive and not self._timer.isActive():
            self._timer.start()

    def _schedule_at_rest(self, _: object) -> None:
        if self._app.interactive:
            self._at_rest.start()

    def _update(self) -> None:
        state = self._app.state
        copy = state.project.but(origin=state.project_path, origin_stamp=state.history.stamp)
        project = copy if state.history.unsaved else None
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
        """Delete the copy at an orderly close, when the user has saved or declined to."""
        self._timer.stop()
        self._at_rest.stop()
        if self._lock.isLocked():
            self.path.unlink(missing_ok=True)
            self._lock.unlock()

    def offer(self, named: Sequence[Path], otherwise: Then, after: Then) -> None:
        """Offer what a killed window left, first that of a `named` project.

        `after` follows a recovery, and `otherwise` anything else.
        """

        def found(orphan: tuple[Path, str] | None) -> None:
            if orphan is None:
                otherwise()
                return
            path, what = orphan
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
                f"tfgui stopped before your work on {what} was saved.",
                answers,
            )

        self._app.jobs.submit(
            LANE, "", lambda _: self._orphan(named), found, failed=lambda _: otherwise(), policy="queue"
        )

    def _orphan(self, named: Sequence[Path]) -> tuple[Path, str] | None:
        """Find the newest copy that a dead window left. Return its file, and words that describe it."""
        orphans, wanted = [], [path.resolve() for path in named]
        for path in self._folder.glob(f"*{SUFFIX}"):
            if not is_held(path):
                try:
                    project = load_project(path)
                except InputError:
                    project = Project()  # what is wrong with it is told if the user wants it
                surveys = ", ".join(entry.name for entry in project.surveys) or "a project"
                name = project.origin.name if project.origin else surveys
                orphans.append((project.origin in wanted, path.stat().st_mtime, path, name))
        if not orphans:
            return None
        _, moment, path, name = max(orphans)
        return path, f"{name}, last changed on {time.strftime('%d %B %Y at %H:%M', time.localtime(moment))},"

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
            origin, stamp = data.project.origin, data.project.origin_stamp
            adopt(self._app, data, origin, stamp, saved=False, then=after)

        self._app.jobs.submit(LANE, "Recovering", take_over, done, failed=failed, policy="queue")
