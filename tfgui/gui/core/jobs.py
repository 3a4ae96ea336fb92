"""The job runner, which owns every QThread. All reading and computing goes through it."""

import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from PySide6.QtCore import QObject, Qt, QThread, Signal

from tfgui.errors import EXPECTED, Cancelled
from tfgui.threads import STACK_BYTES

Result = TypeVar("Result")

# What a new request does to the one running in its lane. "newest" cancels it and drops its result. "live"
# first gives it a moment to finish and be shown, so that dragging a control yields frames. "queue" waits.
Policy = Literal["newest", "live", "queue"]

# The lanes whose jobs write the user's files, and so are not stopped without a question.
WRITING = ("save", "export", "volumes", "apply filter", "masks")

_NICENESS = 5  # the window and its display come first when every core is busy
_GRACE = 0.15  # s
_FIRST_PREVIEW, _NEXT_PREVIEW = 0.12, 0.2
_LULL = 0.025  # s without a newer request after which a drag counts as paused


@dataclass(eq=False)
class Task:
    """One job. Its work calls it as the progress callback, which raises `Cancelled` when told to stop."""

    lane: str
    label: str
    work: Callable[["Task"], Any]
    done: Callable[[Any], object] | None
    failed: Callable[[Exception], object] | None
    partial: Callable[[Any], object] | None
    post: Callable[[Callable[[], object]], None]
    fraction: float = 0.0
    started: float = 0.0
    previewed: float = 0.0
    grace: float = _GRACE
    interrupts: bool = False  # it came while another was running, as in a drag
    outdated: threading.Event = field(default_factory=threading.Event)
    dropped: bool = False
    cancel: threading.Event = field(default_factory=threading.Event)

    @property
    def age(self) -> float:
        return time.monotonic() - self.started

    def __call__(self, fraction: float) -> None:
        self.fraction = fraction
        if self.cancel.is_set() or (self.outdated.is_set() and self.age >= self.grace):
            raise Cancelled

    def preview(self, make: Callable[[], Any], now: bool = False) -> None:
        """Offer an unfinished result. It is only made when the user has been kept waiting, or if `now`."""
        due = self.previewed + _NEXT_PREVIEW if self.previewed else _FIRST_PREVIEW
        if (partial := self.partial) and (now or self.age > due):
            result, is_first = make(), not self.previewed
            self.previewed, self.grace = self.age, 0.0  # the drag has had its frame
            self.post(lambda: self.dropped or partial(result))
            if is_first and self.interrupts:  # work that is begun now would hold up the next frame
                self.outdated.wait(_LULL)


class _Worker(QThread):
    def __init__(self, task: Task, parent: QObject) -> None:
        super().__init__(parent)
        self.setStackSize(STACK_BYTES)
        self.task = task
        self.result: Any = None
        self.error: Exception | None = None

    def run(self) -> None:
        if sys.platform == "linux":  # where Qt's priorities do nothing, and `nice` is for each thread
            os.nice(_NICENESS)
        try:
            self.result = self.task.work(self.task)
        except Exception as error:
            self.error = error


class Jobs(QObject):
    """The runner of background work. Each lane runs one job at a time; callbacks come on the GUI thread."""

    changed = Signal()
    refused = Signal(object, str)  # an expected error that its job had no `failed` for, and the lane
    started = Signal(str)  # the lane
    crashed = Signal(object)  # any other exception
    _posted = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._workers: dict[str, _Worker] = {}
        self._waiting: dict[str, deque[Task]] = {}
        self._closed = False
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    @property
    def running(self) -> list[Task]:
        return [worker.task for worker in self._workers.values()]

    def busy(self, lane: str) -> bool:
        return lane in self._workers

    def submit(
        self,
        lane: str,
        label: str,
        work: Callable[[Task], Result],
        done: Callable[[Result], object] | None = None,
        *,
        failed: Callable[[Exception], object] | None = None,
        partial: Callable[[Result], object] | None = None,
        policy: Policy = "newest",
    ) -> None:
        """Run `work`. `failed` gets its error, or `Cancelled` from the user. No `label`, no progress bar."""
        if self._closed:
            return
        waiting = self._waiting.setdefault(lane, deque())
        task = Task(lane, label, work, done, failed, partial, self._posted.emit)
        if policy == "newest":
            self.drop(lane)
        elif policy == "live":
            waiting.clear()
            task.interrupts = self.busy(lane)
            self.outdate(lane)
        waiting.append(task)
        self._start_next(lane)

    def outdate(self, lane: str) -> None:
        """Let the lane's job show its next frame, and then stop, since a newer one will follow."""
        if worker := self._workers.get(lane):
            worker.task.outdated.set()

    def drop(self, lane: str) -> None:
        """Stop what is in the lane, and call none of its callbacks."""
        self._waiting.get(lane, deque()).clear()
        if worker := self._workers.get(lane):
            worker.task.dropped = True
            worker.task.cancel.set()

    def shut_down(self) -> None:
        """Cancel everything and wait for it, so that each job clears up its temporary files."""
        self._closed = True
        for lane in self._waiting:
            self.drop(lane)
        for worker in self._workers.values():
            worker.wait()

    def _call(self, callback: Callable[[], object]) -> None:
        callback()

    def _start_next(self, lane: str) -> None:
        if lane not in self._workers and self._waiting[lane]:
            worker = self._workers[lane] = _Worker(self._waiting[lane].popleft(), self)
            worker.task.started = time.monotonic()
            worker.finished.connect(self._finish, Qt.ConnectionType.QueuedConnection)
            worker.start(QThread.Priority.LowPriority)
            self.started.emit(lane)
            self.changed.emit()

    def _finish(self) -> None:
        worker = self.sender()
        if not isinstance(worker, _Worker):
            return
        worker.wait()
        task, result, error = worker.task, worker.result, worker.error
        del worker.task, worker.result, worker.error  # they would keep a closed survey's file open
        del self._workers[task.lane]
        worker.deleteLater()
        self._start_next(task.lane)
        try:
            if not task.dropped:
                self._report(task, result, error)
        finally:
            self.changed.emit()

    def _report(self, task: Task, result: Any, error: Exception | None) -> None:
        if error is None:
            if task.done:
                task.done(result)
            return
        if not isinstance(error, (Cancelled, *EXPECTED)):
            self.crashed.emit(error)
        elif task.failed is None and not isinstance(error, Cancelled):
            self.refused.emit(error, task.lane)
        if task.failed and not task.outdated.is_set():
            task.failed(error)
