"""Choosing the frequencies of a sweep."""

from PySide6.QtWidgets import QDoubleSpinBox

from tfgui.gui.app import App
from tfgui.gui.controls import configured, tip
from tfgui.gui.drawing.legends import round_below
from tfgui.gui.export.dialog import SavingDialog, options
from tfgui.gui.export.files import KINDS
from tfgui.gui.export.sweep import Sweep, save_sweep
from tfgui.gui.export.writing import Saver

_KINDS = {suffix: f"Panels, as {kind.name}" for suffix, kind in KINDS.items()} | {".gif": "Animated GIF"}


class SweepDialog(SavingDialog):
    def __init__(self, app: App) -> None:
        super().__init__(app, "Save frequency sweep", _KINDS)
        state = app.state
        subjects = ({"map": "Map"} if state.is_volume else {}) | {"section": "Section"}
        self.subject = options(
            subjects, "The view to show at each frequency, as it is zoomed now", state.pane
        )
        self.rows.addRow("View", self.subject)
        low, high = min(state.view.rgb), max(state.view.rgb)
        step = max(0.1, round_below(high / 7))
        first = max(1, low // step - 1) * step
        self.first = self._frequency("From", first, "The lowest frequency")
        self.last = self._frequency(
            "To", max(first + 5 * step, -(-high // step) * step), "The highest frequency"
        )
        self.step = self._frequency("Step", step, "From one frequency to the next")
        self.finish_form()

    def _frequency(self, name: str, value: float, hint: str) -> QDoubleSpinBox:
        survey = self.scene.survey
        box = configured(QDoubleSpinBox(), decimals=1, suffix=f" {survey.domain.f_unit}", toolTip=tip(hint))
        box.setRange(0.1, 0.5 / survey.dt)
        box.setValue(value)
        box.valueChanged.connect(self.check)
        self.rows.addRow(name, box)
        return box

    def _sweep(self) -> Sweep:
        return Sweep(self.subject.currentData(), self.first.value(), self.last.value(), self.step.value())

    def describe(self) -> str:
        animated = self.kind.currentData() == ".gif"
        freqs = self._sweep().freqs(animated)
        span = f"from {freqs[0]:g} to {self.scene.hertz(freqs[-1])}"
        return f"{len(freqs)} {'frames' if animated else 'panels'} {span}, on one colour scale."

    def saver(self) -> tuple[str, Saver]:
        scene, sweep, dark = self.scene, self._sweep(), self.dark
        return f"{scene.name} sweep", lambda path, studio: save_sweep(scene, sweep, path, dark, studio)
