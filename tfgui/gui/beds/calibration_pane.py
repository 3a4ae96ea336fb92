"""The calibration view's controls."""

from tfgui.gui.app import App
from tfgui.gui.beds import fields
from tfgui.gui.beds.calibration_sheet import CalibrationFrame
from tfgui.gui.controls import button, configured, label
from tfgui.gui.panes.pane import SURFACE_FIELDS, Pane
from tfgui.gui.state import State
from tfgui.project.bed_settings import VELOCITIES


class CalibrationPane(Pane):
    name = "calibration"
    title = "Calibration"

    def __init__(self, app: App) -> None:
        super().__init__(app)
        state, column = self.state, self.column
        self._velocity: float | None = None  # that the wells give
        self.top, self.base = (fields.top_box(fields.to_bed(state, end), end) for end in ("top", "base"))
        for control in (self.top, self.base):
            self.bar.addWidget(control)
        self.bar.addStretch()
        self.verdict = configured(label(role="heading"), wordWrap=True, indent=6)
        self.notes = configured(label(role="hint"), indent=6)
        hint = "Give the thickness map, and the bodies on it, this velocity"
        self.use = button("check", hint, self._use, "Use this velocity")
        column.insertWidget(0, self.verdict)
        column.insertWidget(1, self.notes)
        fields.add_row(column, self.use)
        self.feed.shown.connect(self._shown)

    def ignores(self, state: State) -> set[str]:
        return {name for name, _ in state.view} - {*SURFACE_FIELDS, "bed", "clean", "strength"}

    def _shown(self) -> None:
        frame = self.canvas.sheet and self.canvas.sheet.pictures[0].frame
        frame = frame if isinstance(frame, CalibrationFrame) else None
        self._velocity = velocity = round(frame.found.velocity, -1) if frame else None
        self.verdict.setText(f"{frame.verdict}." if frame else "")
        self.notes.setText(" ".join(frame.notes) if frame else "")
        usable = velocity is not None and VELOCITIES[0] <= velocity <= VELOCITIES[1]
        self.use.setEnabled(usable and velocity != self.state.view.bed.velocity)

    def _use(self) -> None:
        fields.set_bed(self.state, velocity=self._velocity, metres=True, drilled=None)
