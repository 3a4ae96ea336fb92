"""Confining the atlas to an interval or a polygon."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QDialogButtonBox, QDoubleSpinBox, QVBoxLayout

from tfgui.gui.core.app import App
from tfgui.gui.core.controls import configured, form, label, row
from tfgui.project.view import AtlasScope


class ScopeDialog(QDialog):
    def __init__(self, app: App) -> None:
        super().__init__(app.window)
        self.setWindowTitle("Confine the atlas")
        self._state = state = app.state
        survey, scope = state.survey, state.view.atlas
        assert survey
        self._scale, ends = survey.domain.z_scale, survey.times[[0, -1]]
        self.interval = configured(QCheckBox("From"), checked=scope.between is not None)
        self.top, self.base = (
            configured(QDoubleSpinBox(), decimals=0, suffix=f" {survey.domain.z_unit}") for _ in range(2)
        )
        for box, value, name in zip(
            (self.top, self.base), scope.between or ends, ("Top", "Base"), strict=True
        ):
            box.setRange(*ends * self._scale)
            configured(box, value=value * self._scale, singleStep=10, accessibleName=name)
            box.valueChanged.connect(lambda: self.interval.setChecked(True))
            box.valueChanged.connect(self._check)
        self._areas: dict[tuple[tuple[tuple[float, float], ...], str], str] = {((), ""): "The whole survey"}
        if scope.polygon:
            self._areas[scope.polygon, scope.polygon_name] = (
                f"{scope.polygon_name or 'The polygon'}, as it was"
            )
        for pick in state.project.here(state.project.picks):
            if pick.shape == "polygon" and pick.on == "map":
                self._areas[tuple(point[:2] for point in pick.points), pick.name] = pick.name
        self.area = configured(QComboBox(), enabled=len(self._areas) > 1)
        self.area.addItems([*self._areas.values()])
        self.area.setCurrentIndex(bool(scope.polygon))
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.accepted.connect(self._apply)
        self.interval.toggled.connect(self._check)
        self._problem, column, rows = label("", "warning"), QVBoxLayout(self), form()
        column.addLayout(rows)
        rows.addRow("Interval", row(self.interval, self.top, label("to"), self.base))
        if state.is_volume:
            rows.addRow("Area", self.area)
            column.addWidget(
                label(
                    "A level counts if its median lies in the interval. G draws a polygon on the map.",
                    "hint",
                )
            )
        column.addWidget(self._problem)
        column.addWidget(self.buttons)

    def _check(self) -> None:
        wrong = self.interval.isChecked() and self.top.value() >= self.base.value()
        self._problem.setText("The top must lie above the base." * wrong)
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(not wrong)

    def _apply(self) -> None:
        between = self.top.value() / self._scale, self.base.value() / self._scale
        polygon, name = [*self._areas][self.area.currentIndex()]
        scope = AtlasScope(
            between=between if self.interval.isChecked() else None, polygon=polygon, polygon_name=name
        )
        if scope != self._state.view.atlas:
            self._state.with_undo("Confine the atlas", atlas=scope)
