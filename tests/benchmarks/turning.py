"""Turning the 3D view: 401 × 401 traces in the window, and 2000 × 2000. Needs a screen, or `xvfb-run`."""

import os
import tempfile
import time

import numpy as np
from PySide6.QtCore import QEvent, QPoint
from PySide6.QtTest import QTest

from tests.benchmarks.scripted_user import LEFT, ScriptedUser, now
from tests.benchmarks.surveys import SIDE, field_survey
from tests.benchmarks.timing import machine, table
from tfgui.gui.shell import for_cli
from tfgui.gui.shell.event_loop import keep_responsive, settle
from tfgui.gui.shell.file_opening import open_files
from tfgui.gui.shell.main_window import MainWindow
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.project.horizon_grid import Grid
from tfgui.project.model import HorizonEntry
from tfgui.project.preferences import Preferences
from tfgui.project.sources import Opened
from tfgui.survey import ArraySurvey
from tfgui.warming import warm_up

SIZE, SECONDS, LARGE = (1366, 768), 3, 2000


class Turner(ScriptedUser):
    """Counts a frame when the view is painted from another viewpoint."""

    def __init__(self, qt):
        super().__init__(qt, SIZE)
        self.app.raised.emit("3d")
        self.canvas, self.painted, self.frames = self.app.panes["3d"].canvas, None, 0
        self.canvas.viewport().installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint and (spec := self.canvas.spec):
            self.frames += spec.footnote != self.painted
            self.painted = spec.footnote
        return False

    def turn(self):
        settle(self.window)
        view = self.canvas.viewport()
        middle = view.rect().center()
        QTest.mousePress(view, LEFT, pos=middle)
        start, used, self.frames = now(), time.process_time(), 0
        while (passed := now() - start) < SECONDS:  # a mouse reports a hundred times a second
            QTest.mouseMove(view, middle + QPoint(10 + round(100 * passed), 0))
            self.pause(0.01 - (now() - start) % 0.01)
        rate, cost = self.frames / (now() - start), (time.process_time() - used) / self.frames
        draft = self.canvas.spec.pictures[0].layers[0].image.width()
        wait = self.timed(
            lambda: QTest.mouseRelease(view, LEFT, pos=middle + QPoint(320, 0)),
            lambda: self.canvas.spec.pictures[0].layers[0].image.width() > 1.2 * draft,
        )
        return [f"{rate:.0f}", f"{1000 * cost:.0f} ms", f"{wait:.2f} s"]


def go_large(state):
    """Put a survey of few samples, with a hilly horizon, in the place of the one that is open."""
    hills = np.sin(np.arange(LARGE) / 150)[:, None] * np.cos(np.arange(LARGE) / 230)
    survey = ArraySurvey(np.random.default_rng(0).random((LARGE, LARGE, 24), np.float32) - 0.5, 0.004)
    grid = Grid.of(survey, 0.046 + 0.02 * hills)
    horizon = HorizonEntry(name="Hills", survey=state.view.survey, grid=grid)
    opened = {state.view.survey: Opened(survey, survey_spectrum(survey))}
    state.without_undo(
        opened=opened, horizons=(horizon,), horizon=horizon.id, map_shows="amplitude", inline=1, crossline=1
    )


def main():
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["TFGUI_HOME"] = scratch
        qt = for_cli.application(True)
        window = MainWindow(Preferences(), interactive=False)
        keep_responsive(window.app)
        window.resize(*SIZE)
        window.show()
        warm_up()
        for path in field_survey():
            open_files(window.app, [path])
            settle(window)
        user = Turner(qt)
        rows = [[f"{SIDE} × {SIDE}, a blend", *user.turn()]]
        built = user.timed(
            lambda: go_large(user.state), lambda: "Hills" in getattr(user.canvas.spec, "title", "")
        )
        rows.append([f"{LARGE} × {LARGE}, amplitude", *user.turn()])
        window.close_anyway()
    print(table(["Surface", "Frames a second", "Processor time a frame", "Sharp again after"], rows))
    print(
        f"\nGenerated data in a window of {SIZE[0]} × {SIZE[1]}, with no graphics card. The larger surface "
        f"first appears after {built:.1f} s. Measured on {machine()}."
    )


if __name__ == "__main__":
    main()
