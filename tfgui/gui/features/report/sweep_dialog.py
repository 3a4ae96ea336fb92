"""Choosing the frequencies or levels of a sweep."""

import numpy as np
from PySide6.QtWidgets import QDoubleSpinBox

from tfgui.gui.core.app import App
from tfgui.gui.core.controls import configured, tip
from tfgui.gui.features.report.figure_files import KINDS
from tfgui.gui.features.report.save_dialog import Saver, SavingDialog, options
from tfgui.gui.features.report.sweep import Sweep, atlas_interval, save_sweep
from tfgui.gui.plots.legends import round_below
from tfgui.project.view_surfaces import level_field

_KINDS = {suffix: f"Panels, as {kind.name}" for suffix, kind in KINDS.items()} | {".gif": "Animated GIF"}


_LEVELS = {"time": "Slices", "shift": "Shifts", "fraction": "Slices from top to base"}


class SweepDialog(SavingDialog):
    def __init__(self, app: App) -> None:
        super().__init__(app, "Save sweep", _KINDS)
        state = app.state
        subjects = ({"map": "Map"} if state.is_volume else {}) | {"section": "Section"}
        self.subject = options(subjects, "The view to show at each step, as it is zoomed now", state.pane)
        self.rows.addRow("View", self.subject)
        level = level_field(state.project)
        self.field = options({"frequency": "Frequencies", level: _LEVELS[level]}, "What changes", "frequency")
        self.rows.addRow("Through", self.field)
        self.first = self._box("From", "The first")
        self.last = self._box("To", "The last")
        self.step = self._box("Step", "From one to the next")
        self.subject.currentIndexChanged.connect(self._follow_subject)
        self.field.currentIndexChanged.connect(self._suggest)
        self._follow_subject()
        self._suggest()
        for box in (self.first, self.last, self.step):
            box.valueChanged.connect(self.check)
        self.field.currentIndexChanged.connect(self.check)
        self.finish_form()

    def _box(self, name: str, hint: str) -> QDoubleSpinBox:
        box = configured(QDoubleSpinBox(), toolTip=tip(hint))
        self.rows.addRow(name, box)
        return box

    def _follow_subject(self) -> None:
        """Only a map has levels."""
        self.rows.setRowVisible(self.field, is_map := self.subject.currentData() == "map")
        if not is_map:
            self.field.setCurrentIndex(0)

    @property
    def _scale(self) -> float:
        return {"frequency": 1, "fraction": 100}.get(
            self.field.currentData(), self.context.survey.domain.z_scale
        )

    def _suggest(self) -> None:
        view, survey, field = self.context.view, self.context.survey, self.field.currentData()
        if field == "frequency":
            step = max(0.1, round_below(max(view.rgb) / 7))
            first = max(1, min(view.rgb) // step - 1) * step
            last = max(first + 5 * step, -(-max(view.rgb) // step) * step)
            low, high, unit = 0.1, 0.5 / survey.dt, survey.domain.f_unit
        elif field == "fraction":
            first, last, step, low, high, unit = 0, 1, 0.2, 0, 1, "%"
        else:
            step, length, unit = 2 * survey.dt, float(np.ptp(survey.times)), survey.domain.z_unit
            first, last = view.setting(field) - 2 * step, view.setting(field) + 3 * step
            low, high = survey.times[[0, -1]] if field == "time" else (-length, length)
        for box, value in ((self.first, first), (self.last, last), (self.step, step)):
            configured(box, decimals=2 if field in ("time", "shift") else 1, suffix=f" {unit}")
            box.setRange(
                *(
                    (0.1, (high - low) * self._scale)
                    if box is self.step
                    else (low * self._scale, high * self._scale)
                )
            )
            box.setValue(value * self._scale)

    def _sweep(self) -> Sweep:
        first, last, step = (box.value() / self._scale for box in (self.first, self.last, self.step))
        return Sweep(self.subject.currentData(), first, last, step, self.field.currentData())

    def describe(self) -> str:
        animated, sweep = self.kind.currentData() == ".gif", self._sweep()
        between = None if animated else atlas_interval(self.context, sweep)
        self.rows.setRowVisible(self.step, between is None)
        if between:
            top, base = (self.context.z_text(round(each, 3)) for each in between)
            return f"The atlas's sheet of every level from {top} to {base}."
        values = sweep.values(animated)
        span = f"from {values[0] * self._scale:g} to {sweep.text(self.context, values[-1])}"
        return f"{len(values)} {'frames' if animated else 'panels'} {span}, on one colour scale."

    def saver(self) -> tuple[str, Saver]:
        context, sweep, dark = self.context, self._sweep(), self.dark
        return f"{context.name} sweep", lambda path, renderer: save_sweep(
            context, sweep, path, dark, renderer
        )
