"""Saving the active view as a figure, with a preview."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QSpinBox

from tfgui.errors import EXPECTED, explain
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import configured, label, tip
from tfgui.gui.core.jobs import Task
from tfgui.gui.features.report.figure_files import DPI, KINDS, Size, reduced, save_figure
from tfgui.gui.features.report.figure_renderer import FigureRenderer
from tfgui.gui.features.report.save_dialog import Saver, SavingDialog
from tfgui.project.store import data_files

_PREVIEW = QSize(560, 400)
_LANE = "figure preview"


def _pixels(value: int, hint: str) -> QSpinBox:
    """Make a box for a size. It takes more than is allowed, so that the dialog can state the limit."""
    return configured(
        QSpinBox(), maximum=999_999, singleStep=200, suffix=" px", value=value, toolTip=tip(hint)
    )


class FigureDialog(SavingDialog):
    def __init__(self, app: App) -> None:
        super().__init__(app, "Save figure", {suffix: kind.name for suffix, kind in KINDS.items()})
        self._pane = app.state.pane
        width, height = app.state.preferences.figure_size
        self.across = _pixels(width, "Text and lines grow with the figure")
        self.down = _pixels(height, "At 0, the height follows the picture")
        self.down.setSpecialValueText("Fit the picture")
        self.preview = configured(
            label("Drawing…", "hint"), fixedSize=_PREVIEW, alignment=Qt.AlignmentFlag.AlignCenter
        )
        self.grid.addWidget(self.preview, 0, 0)
        self.grid.setHorizontalSpacing(14)
        for name, box in (("Width", self.across), ("Height", self.down)):
            self.rows.addRow(name, box)
            box.valueChanged.connect(self.check)
        self.finished.connect(lambda: app.jobs.drop(_LANE))
        self.finish_form()

    def _size(self) -> Size:
        return Size(self.across.value(), self.down.value())

    def describe(self) -> str:
        self.app.jobs.drop(_LANE)
        context, pane, size, ratio = self.context, self._pane, self._size(), self.devicePixelRatioF()
        format = size.format(self.dark)

        def draw(task: Task) -> tuple[QImage, Size]:
            figure = FigureRenderer.of(task).view(context, pane, format)
            return reduced(figure, _PREVIEW, ratio), size.of(figure)

        self.app.jobs.submit(_LANE, "Drawing the figure", draw, self._drawn, failed=self._failed)
        return _measures(size)

    def _drawn(self, drawn: tuple[QImage, Size]) -> None:
        self.preview.setPixmap(QPixmap.fromImage(drawn[0]))
        self.say(_measures(drawn[1]), ready=True)

    def _failed(self, error: Exception) -> None:
        self.preview.setText("There is no picture.")
        self.say(explain(error) if isinstance(error, EXPECTED) else "It was not drawn.", ready=False)

    def saver(self) -> tuple[str, Saver]:
        context, pane, size, dark = self.context, self._pane, self._size(), self.dark
        self.app.state.without_undo(
            preferences=self.app.state.preferences.but(figure_size=(size.width, size.height))
        )

        def save(path: Path, renderer: FigureRenderer) -> None:
            figure = renderer.part(0, 0.5).view(context, pane, size.format(dark))
            save_figure(figure, size, path, data_files(context.project), renderer.part(0.5, 1).progress)

        spec = self.app.panes[pane].spec
        return spec.title if spec else pane, save


def _measures(size: Size) -> str:
    sides = [side for side in (size.width, size.height) if side]
    printed = " × ".join(f"{2.54 * side / DPI:.1f}" for side in sides)
    return f"{' × '.join(map(str, sides))} pixels, or {printed} cm on paper."
