"""Dragging the map's slider in the real window, on 401 × 401 traces. Needs a screen, or `xvfb-run`."""

import os
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.benchmarks.scripted_user import LEFT, ScriptedUser, now
from tests.benchmarks.surveys import DATA, SIDE, field_survey
from tests.benchmarks.timing import machine, table
from tfgui.gui.shell import for_cli
from tfgui.gui.shell.event_loop import keep_responsive, settle
from tfgui.gui.shell.file_opening import open_files
from tfgui.gui.shell.main_window import MainWindow
from tfgui.project.preferences import Preferences
from tfgui.warming import warm_up

SIZE, SECONDS, STOPS = (1366, 768), 3, 7


class Scrubber(ScriptedUser):
    """Counts a frame when the map is painted with a picture of another level."""

    def __init__(self, qt):
        super().__init__(qt, SIZE)
        self.pane, self.painted, self.frames = self.app.panes["map"], None, 0
        self.pane.canvas.viewport().installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint and (spec := self.pane.canvas.spec):
            self.frames += self.painted is None or spec.title != self.painted.title
            self.painted = spec
        return False

    def is_full(self):
        """Whether every trace of the level that is asked for has been painted."""
        picture = self.painted.pictures[0]
        return picture.values.channels.shape[1] == SIDE and picture.title.startswith(self.wanted)

    def drag(self):
        slider = self.pane.slider
        width, y = slider.width() - 16, slider.height() // 2
        slider.setValue(slider.maximum() // 8)
        settle(self.window)
        x = 8 + width // 8
        QTest.mousePress(slider, LEFT, pos=QPoint(x, y))
        start, used, self.frames = now(), time.process_time(), 0
        while (passed := now() - start) < SECONDS:  # to and fro; a mouse reports a hundred times a second
            QTest.mouseMove(slider, QPoint(x + round(0.6 * width * (1 - abs(2 * passed % 2 - 1))), y))
            self.pause(0.01 - (now() - start) % 0.01)
        rate, cost = self.frames / (now() - start), (time.process_time() - used) / self.frames
        waits = []
        for stop in range(STOPS):  # at levels that the drag has not seen, with the button still down
            used = time.process_time()
            QTest.mouseMove(slider, QPoint(x + round(width * (0.64 + 0.03 * stop)), y))
            start = now()
            self.pause(0.03)  # until the slider has passed it on
            self.wanted = self.app.context().surface().title
            self.until(self.is_full)
            waits.append((now() - start, time.process_time() - used))
        QTest.mouseRelease(slider, LEFT)
        settle(self.window)
        wait, work = np.median(waits, axis=0)
        return [f"{rate:.0f}", f"{1000 * cost:.0f} ms", f"{wait:.2f} s", f"{work:.2f} s"]


def measure(qt, scratch):
    volume, top = field_survey()
    picks = np.loadtxt(top)
    picks[:, 2] += 60 + 0.1 * picks[:, 0]
    np.savetxt(scratch / "base.txt", picks, "%d %d %.2f")
    window = MainWindow(Preferences(atlas_view=False), interactive=False)
    keep_responsive(window.app)
    window.resize(*SIZE)
    window.show()
    warm_up()
    user, state = Scrubber(qt), window.app.state
    for path in (volume, top, scratch / "base.txt"):
        open_files(window.app, [path])
        settle(window)
    upper, lower = (horizon.id for horizon in state.horizons)
    views = {
        "Shift": {"horizon": upper},
        "Shift through the layers": {"horizon": None, "follow": True, "shift": 0.0},
        "Time": {"horizon": None, "follow": False},
        "Fraction between two horizons": {"horizon": upper, "base": lower, "fraction": 0.5, "shift": 0.0},
    }
    for name, view in views.items():
        state.without_undo(map_shows="blend", **view)
        settle(window)
        yield [name, *user.drag()]
    window.close_anyway()


def cleaning():
    """Seconds from ticking Clean on Parihaka to its whole blend, and then to one at other frequencies."""
    window = MainWindow(Preferences(atlas_view=False), interactive=False)
    window.resize(*SIZE)
    window.show()
    user, state = ScriptedUser(QApplication.instance(), SIZE), window.app.state
    open_files(window.app, [DATA / "volumes/parihaka-260x270.sgy"])
    settle(window)
    state.without_undo(through=((2238, 4812, 1.296),))
    settle(window)
    canvas = window.app.panes["map"].canvas

    def is_shown():
        picture = canvas.spec.pictures[0]
        red = float(picture.legend.labels[0].split()[0])
        return "cleaned" in canvas.spec.footnote and abs(red - state.view.rgb[0]) < 0.1

    waits = []
    for view in ({"clean": True}, {"rgb": (28.0, 44.0, 58.0)}):
        waits.append(user.timed(partial(state.without_undo, **view), is_shown))
        settle(window)
    window.close_anyway()
    return (
        f"On Parihaka, real data of 260 × 270 traces, the whole cleaned blend follows {waits[0]:.1f} s after "
        f"**Clean** is ticked, and a change of frequency then takes {1000 * waits[1]:.0f} ms."
    )


def main():
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["TFGUI_HOME"] = scratch
        rows = list(measure(for_cli.application(True), Path(scratch)))
        cleaned = cleaning() if DATA.is_dir() else ""
    header = ["Dragging", "Frames a second", "Processor time a frame", "Full map after", "Its processor time"]
    print(table(header, rows))
    print(
        f"\nAn `sst` blend of {SIDE} × {SIDE} generated traces, in a window of {SIZE[0]} × {SIZE[1]}, with "
        f"the section following. {cleaned} Measured on {machine()}."
    )


if __name__ == "__main__":
    main()
