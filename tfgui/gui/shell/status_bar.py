"""The status bar: where the cursor is, and the progress of long work."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from tfgui.gui.core.app import App
from tfgui.gui.core.controls import button, configured, label
from tfgui.gui.core.jobs import Task
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.feature import FEATURES, panes, tools
from tfgui.survey import Survey

_NOTICEABLE = 0.3  # s


def readout(survey: Survey, gesture: Gesture, added: Iterable[str] = ()) -> str:
    place, domain, picture = gesture.place, survey.domain, gesture.picture
    parts = []
    if place.inline is not None and place.crossline is not None:
        if survey.kind != "2d":
            parts.append(f"{survey.line_label} {place.inline:.0f}")
        parts.append(f"{survey.trace_label} {place.crossline:.0f}")
        if survey.geometry:
            x, y = survey.geometry.to_xy(np.array(place.inline), np.array(place.crossline))
            parts.append(f"X {x:.0f}  Y {y:.0f}")
    if place.time is not None:
        parts.append(f"{place.time * domain.z_scale:.1f} {domain.z_unit}")
    parts += filter(None, added)
    if place.frequency is not None:
        parts.append(f"{place.frequency:.1f} {domain.f_unit}")
    if picture.values and (values := picture.read(gesture.x, gesture.y)) is not None:
        parts.append(f"{picture.values.label}: {', '.join(f'{value:.4g}' for value in values)}")
    return "     ".join(parts)


def click_hint(app: App, gesture: Gesture | None) -> str:
    """Say what a click will do in the view under the mouse, or else in the one that was last used."""
    name = app.state.pane
    for each, pane in app.panes.items() if gesture else ():
        if gesture and pane.spec and any(picture is gesture.picture for picture in pane.spec.pictures):
            name = each
    special = (feature.click_hint(app, name, gesture) for feature in FEATURES)
    return panes()[name].hint or next(filter(None, special), "") or tools()[app.state.tool].hint


class StatusBar(QStatusBar):
    def __init__(self, app: App) -> None:
        super().__init__()
        configured(self, sizeGripEnabled=False)
        self._app = app
        self._task: Task | None = None
        self.where = label()
        self.where.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.where.setIndent(6)
        self.doing = label()
        self.progress = configured(QProgressBar(), maximumWidth=150, maximumHeight=10, textVisible=False)
        self.cancel = button("close-circle-outline", "Stop this work", self._cancel, "Cancel")
        self.addWidget(self.where, 1)
        self._busy = (self.doing, self.progress, self.cancel)
        for widget in self._busy:
            self.addPermanentWidget(widget)
            widget.hide()
        self.setFixedHeight(self.cancel.sizeHint().height() + 6)
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._poll)
        app.jobs.changed.connect(self._wake)
        app.hovered.connect(self._hover)
        app.state.watch(
            lambda s: (s.tool, s.pane, s.survey, click_hint(app, None)), lambda _: self._hover(None)
        )

    def _hover(self, gesture: Gesture | None) -> None:
        state = self._app.state
        if state.survey is None:
            self.where.clear()
        else:
            added = [read(self._app, gesture) for each in FEATURES for read in each.readouts if gesture]
            parts = readout(state.survey, gesture, added) if gesture else "", click_hint(self._app, gesture)
            self.where.setText("     ·     ".join(filter(None, parts)))

    def _wake(self) -> None:
        if self._task:
            self._poll()
        if not self._timer.isActive():
            self._timer.start()

    def _poll(self) -> None:
        """Show the newest of the long jobs that is getting somewhere: the user is waiting for that one."""
        running = self._app.jobs.running
        long = [task for task in running if task.label and task.age > _NOTICEABLE and not task.dropped]
        self._task = task = min(long, key=lambda task: (not task.fraction, task.age), default=None)
        for widget in self._busy:
            widget.setVisible(task is not None)
        if task:
            measured = 0.02 < task.fraction < 1 and task.age > 1
            left = f", {_duration(task.age * (1 / task.fraction - 1))} left" if measured else ""
            self.doing.setText(task.label + left + (f" (and {len(long) - 1} more)" if len(long) > 1 else ""))
            self.progress.setRange(0, 1000 if task.fraction else 0)
            self.progress.setValue(round(1000 * task.fraction))
        if not running:
            self._timer.stop()

    def _cancel(self) -> None:
        if self._task:
            self._task.cancel.set()


def _duration(seconds: float) -> str:
    return f"{seconds + 0.5:.0f} s" if seconds < 90 else f"{seconds / 60:.0f} min"
