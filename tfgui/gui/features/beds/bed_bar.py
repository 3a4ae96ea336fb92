"""The strip over a thickness map: what is assumed of the bed, and what to doubt."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from tfgui.gui.core.controls import Binding, button, choice, configured, label
from tfgui.gui.core.jobs import Task
from tfgui.gui.features.beds import bed_fields
from tfgui.gui.features.beds.bed_actions import CALIBRATE, WEDGE
from tfgui.gui.features.beds.wedge_colours import Ruler
from tfgui.gui.plots.plot_pane import PlotPane
from tfgui.interpret.attributes import ATTRIBUTES
from tfgui.interpret.attributes.bed_attributes import bed_under
from tfgui.project.view_surfaces import shows_thickness


class BedBar(QWidget):
    def __init__(self, pane: PlotPane) -> None:
        super().__init__()
        app, state = pane.app, pane.state
        self._app = app
        soft = Binding(
            state, lambda s: s.view.bed.soft, lambda to: bed_fields.set_bed(state, soft=to, drilled=None)
        )
        self.polarity = choice(
            soft, {None: "Soft or hard", True: "Soft bed", False: "Hard bed"}, bed_fields.POLARITY
        )
        models = {None: "One or stacked", False: "One bed", True: "Stacked sands"}
        hint = "One bed has a top and a base. Of stacked sands, the map shows the net sand"
        self.model = choice(bed_fields.to_bed(state, "stacked"), models, hint)
        self.velocity, self.unit = bed_fields.bed_velocity_box(state), bed_fields.unit_box(state)
        self.wedge = button(WEDGE.icon, WEDGE.hint, lambda: WEDGE.run(app), "Wedge")
        self.calibrate = button(CALIBRATE.icon, CALIBRATE.hint, lambda: CALIBRATE.run(app), "Calibrate")
        self.found = configured(label(role="hint"), indent=6)
        self.doubts = configured(label(role="warning"), indent=6)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 2)
        column.setSpacing(0)
        bed_fields.add_row(
            column, self.polarity, self.model, self.velocity, self.unit, self.wedge, self.calibrate
        )
        column.addWidget(self.found)
        column.addWidget(self.doubts)
        bed_fields.show_in_time(state, self.velocity, self.unit)
        state.watch(lambda s: not CALIBRATE.disabled_reason(s), self.calibrate.setVisible)
        state.watch(lambda s: s.is_volume and shows_thickness(s.project), self.setVisible)
        pane.updater.shown.connect(self._describe)
        self._say(("", ""))

    def _describe(self) -> None:
        app = self._app
        if self.isHidden() or app.state.survey is None or app.panes["map"].spec is None:
            app.jobs.drop("bed")
            self._say(("", ""))
            return
        context = app.context()

        def work(task: Task) -> tuple[str, str]:
            bed = bed_under(context.query(ATTRIBUTES["thickness"]), context.surface(task), task)
            ruler, kind = Ruler.of(context.view, context.survey.domain), "soft" if bed.soft else "hard"
            what = (
                f"Net sand of stacked {kind} beds, which tune" if bed.stacked else f"A {kind} bed that tunes"
            )
            return f"{what} at {ruler.text(bed.tuning)}. Point at the map for P90 and P10.", " ".join(
                bed.doubts
            )

        app.jobs.submit("bed", "", work, self._say, failed=lambda _: self._say(("", "")))

    def _say(self, texts: tuple[str, str]) -> None:
        for widget, text in zip((self.found, self.doubts), texts, strict=True):
            configured(widget, text=text, visible=bool(text))
