"""The calibration view's controls."""

from tfgui.gui.core.app import App
from tfgui.gui.core.controls import button, configured, label
from tfgui.gui.core.state import State
from tfgui.gui.features.beds import bed_fields
from tfgui.gui.features.beds.bed_actions import no_calibration
from tfgui.gui.features.beds.calibration_plot import CalibrationCoords, calibration_figure
from tfgui.gui.plots.plot_pane import SURFACE_FIELDS, PlotPane
from tfgui.project.bed_settings import VELOCITIES


class CalibrationPane(PlotPane):
    name = "calibration"
    title = "Calibration"
    figure = staticmethod(calibration_figure)
    room = "on request"
    disabled_reason = staticmethod(no_calibration)

    def __init__(self, app: App) -> None:
        super().__init__(app)
        state, column = self.state, self.column
        self._velocity: float | None = None  # that the wells give
        self.top, self.base = (
            bed_fields.top_box(bed_fields.to_bed(state, end), end) for end in ("top", "base")
        )
        for control in (self.top, self.base):
            self.bar.addWidget(control)
        self.bar.addStretch()
        self.verdict = configured(label(role="heading"), wordWrap=True, indent=6)
        self.notes = configured(label(role="hint"), indent=6)
        hint = "Give the thickness map, and the bodies on it, this velocity"
        self.use = button("check", hint, self._use, "Use this velocity")
        column.insertWidget(0, self.verdict)
        column.insertWidget(1, self.notes)
        bed_fields.add_row(column, self.use)
        self.updater.shown.connect(self._shown)

    def ignores(self, state: State) -> set[str]:
        return {name for name, _ in state.view} - {*SURFACE_FIELDS, "bed", "clean", "strength"}

    def _shown(self) -> None:
        coords = self.canvas.spec and self.canvas.spec.pictures[0].coords
        coords = coords if isinstance(coords, CalibrationCoords) else None
        self._velocity = velocity = round(coords.found.velocity, -1) if coords else None
        self.verdict.setText(f"{coords.verdict}." if coords else "")
        self.notes.setText(" ".join(coords.notes) if coords else "")
        usable = velocity is not None and VELOCITIES[0] <= velocity <= VELOCITIES[1]
        self.use.setEnabled(usable and velocity != self.state.view.bed.velocity)

    def _use(self) -> None:
        bed_fields.set_bed(self.state, velocity=self._velocity, metres=True, drilled=None)
