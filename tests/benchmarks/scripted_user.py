"""The scripted user of the window benchmark. Every time runs until the result is painted."""

import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from PySide6.QtCore import QEventLoop, QObject, QPointF, Qt, QTimer
from PySide6.QtTest import QTest

from tfgui.gui.shell.event_loop import is_idle, settle
from tfgui.gui.shell.file_opening import open_files
from tfgui.gui.shell.main_window import MainWindow

LEFT = Qt.MouseButton.LeftButton
now = time.perf_counter


class ScriptedUser(QObject):
    def __init__(self, qt, size):
        super().__init__()
        (self.window,) = (w for w in qt.topLevelWidgets() if isinstance(w, MainWindow) and w.isVisible())
        self.app, self.state, self.size = self.window.app, self.window.app.state, size
        self.stalls, self._beat, self._doing = {}, now(), None
        self._heart = QTimer(self, interval=5, timerType=Qt.TimerType.PreciseTimer)
        self._heart.timeout.connect(self._note_stall)
        self._heart.start()

    def _note_stall(self):
        if self._doing:
            self.stalls[self._doing] = max(self.stalls.get(self._doing, 0), now() - self._beat)
        self._beat = now()

    @contextmanager
    def doing(self, name):
        self._doing, self._beat = name, now()
        yield
        settle(self.window)
        self._doing = None

    def until(self, done):
        """Run the event loop until `done`, and then until the window is painted."""
        loop, timer = QEventLoop(), QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(lambda: done() and loop.quit())
        timer.start()
        loop.exec()
        timer.stop()
        loop.processEvents()

    def pause(self, seconds):
        loop = QEventLoop()
        timer = QTimer(timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(loop.quit)
        timer.start(round(1000 * seconds))
        loop.exec()

    def timed(self, act, done):
        start = now()
        act()
        self.until(done)
        return now() - start

    def title(self, pane):
        spec = self.app.panes[pane].canvas.spec
        return spec.title if spec else ""

    def pixel(self, canvas, x, y):
        return canvas.mapFromScene(canvas.plots[0].box.mapViewToScene(QPointF(x, y)))

    def start(self):
        with self.doing("start"):
            self.window.commands["Open demo survey"].trigger()
            self.until(lambda: self.title("map"))
        return {"stall": self.stalls.pop("start")}

    def use(self, survey, horizon):
        self.window.showNormal()
        self.window.resize(*self.size)
        self.app.laid_out.emit(None)
        self.pause(0.5)
        figures = {}
        with self.doing("open"):
            figures["section"] = self.timed(
                lambda: open_files(self.app, [survey]), lambda: "Inline 201" in self.title("section")
            )
        with self.doing("map"):
            steps = []
            self.app.panes["map"].updater.shown.connect(lambda: steps.append(now()))
            filled = lambda: horizon.stem in self.title("map") and is_idle(self.window)  # noqa: E731
            figures["map"], figures["steps"] = (
                self.timed(lambda: open_files(self.app, [horizon]), filled),
                len(steps),
            )
        with self.doing("drag"):
            figures["rate"] = self._drag_marker(steps)
        self.app.raised.emit("trace")
        settle(self.window)
        with self.doing("click"):
            figures["click"] = _typical([self._click(crossline) for crossline in range(20, 400, 19)])
        with self.doing("line"):
            self.state.without_undo(section_shows="blend")
            settle(self.window)
            figures["line"] = _typical([self._next_line() for _ in range(15)])
        return figures | {"cancel": self._cancels(), "stalls": self.stalls}

    def _drag_marker(self, frames):
        canvas = self.window.docks.all["transform"].widget().frequencies.plot
        port, point = canvas.viewport(), self.pixel(canvas, self.state.view.rgb[2], 0.5)
        QTest.mouseMove(port, point)
        self.pause(0.05)
        QTest.mousePress(port, LEFT, pos=point)
        start, x = now(), point.x()
        frames.clear()
        for move in range(250):
            point.setX(x + abs((move + 25) % 100 - 50) - 25)
            QTest.mouseMove(port, point)
            self.pause(max(0, start + (move + 1) / 100 - now()))  # a mouse reports a hundred times a second
        rate = len(frames) / (now() - start)
        QTest.mouseRelease(port, LEFT, pos=point)
        return rate

    def _click(self, crossline):
        canvas, before = self.app.panes["section"].canvas, self.title("trace")
        point = self.pixel(canvas, crossline, 2000)
        return self.timed(
            lambda: QTest.mouseClick(canvas.viewport(), LEFT, pos=point),
            lambda: self.title("trace") != before,
        )

    def _next_line(self):
        before = self.title("section")
        seconds = self.timed(
            self.window.commands["Next line"].trigger, lambda: self.title("section") != before
        )
        settle(self.window)
        return seconds

    def _cancels(self):
        from tfgui import batch
        from tfgui.filters.recipes import Denoise
        from tfgui.interpret.tracking import track_horizon

        survey, jobs, seconds = self.state.survey, self.app.jobs, {}
        seed = 201, 201, float(self.state.horizon.grid.times[200, 200])
        with tempfile.TemporaryDirectory() as folder:
            works = {
                "tracking": lambda task: track_horizon(survey, [seed], progress=task),
                "decompose": lambda task: batch.decompose(
                    survey, Path(folder), [20, 30, 40], "sst", {}, progress=task
                ),
                "filter": lambda task: batch.filter_survey(
                    survey, Denoise(), Path(folder) / "a.sgy", progress=task
                ),
            }
            for name in (*works, "map"):
                with self.doing(f"{name} and cancel"):
                    jobs.submit(name, name, works[name]) if name in works else self.state.without_undo(
                        method="dssst"
                    )
                    self.pause(1.0)
                    stop = lambda: [task.cancel.set() for task in jobs.running]  # noqa: E731
                    seconds[name] = self.timed(stop, lambda: not jobs.running)
        return seconds


def _typical(seconds):
    return median(seconds), max(seconds)
