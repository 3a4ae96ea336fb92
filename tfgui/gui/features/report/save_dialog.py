"""What the dialogs that save a picture share: a form, a verdict on its values, and the way on to a file."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QGridLayout, QWidget

from tfgui.errors import Refusal
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import configured, form, label, tip
from tfgui.gui.core.dialogs import file_stem
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.theme import current
from tfgui.gui.features.report.figure_renderer import FigureRenderer

Saver = Callable[[Path, FigureRenderer], None]


def ask_and_write(app: App, title: str, kinds: Mapping[str, str], kind: str, name: str, save: Saver) -> None:
    """Ask for a file of one of `kinds`, offering the suffix `kind` first, and run `save` in a job."""

    def start(path: Path) -> None:
        def work(task: Task) -> str:
            save(path, FigureRenderer.of(task))
            return f"Wrote {path.name}."

        app.jobs.submit("export", f"Writing {path.name}", work, app.tell, policy="queue")

    app.ask_export(title, {kind: kinds[kind], **kinds}, file_stem(name.replace("  ·  ", " ")), start)


def options(choices: Mapping[Any, str], hint: str, chosen: object = None) -> QComboBox:
    box = configured(QComboBox(), toolTip=tip(hint))
    for value, text in choices.items():
        box.addItem(text, value)
    box.setCurrentIndex(max(0, box.findData(chosen)))
    return box


class SavingDialog(QDialog):
    """The base of dialogs that save a picture. A subclass adds its rows and then calls `finish_form`."""

    def __init__(self, app: App, title: str, kinds: Mapping[str, str]) -> None:
        super().__init__(app.window)
        self.setWindowTitle(title)
        self.app, self.context, self._kinds = app, app.context(), kinds
        self.kind = options(kinds, "In SVG and PDF, text and lines stay sharp at any size")
        self.background = options(
            {False: "White", True: "Dark"}, "Also for copied views", app.state.preferences.dark_figures
        )
        self.verdict = label(role="hint")
        self.verdict.setMinimumSize(260, 3 * self.fontMetrics().lineSpacing())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.save = buttons.addButton("Save…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.save.setToolTip(tip("Choose where to save it"))
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setToolTip(tip("Save nothing"))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.rows = form(fields := QWidget())
        self.rows.setVerticalSpacing(6)
        self.grid = QGridLayout(self)
        self.grid.addWidget(fields, 0, 1)
        self.grid.addWidget(buttons, 1, 0, 1, 2)
        self.grid.setSizeConstraint(QGridLayout.SizeConstraint.SetFixedSize)
        self.accepted.connect(self._choose_file)

    @property
    def dark(self) -> bool:
        return bool(self.background.currentData())

    def describe(self) -> str:
        """Say what will be saved. Raises Refusal if the values make no sense."""
        raise NotImplementedError

    def saver(self) -> tuple[str, Saver]:
        """Return a name for the file, and the work that writes it."""
        raise NotImplementedError

    def finish_form(self) -> None:
        self.rows.addRow("Format", self.kind)
        self.rows.addRow("Background", self.background)
        self.rows.addRow(self.verdict)
        for box in (self.kind, self.background):
            box.currentIndexChanged.connect(self.check)
        self.check()

    def check(self, *_: object) -> None:
        try:
            self.say(self.describe(), ready=True)
        except Refusal as error:
            self.say(str(error), ready=False)

    def say(self, text: str, ready: bool) -> None:
        self.verdict.setText(text)
        self.verdict.setStyleSheet("" if ready else f"color: {current().warning}")
        self.save.setEnabled(ready)

    def _choose_file(self) -> None:
        self.app.state.without_undo(preferences=self.app.state.preferences.but(dark_figures=self.dark))
        ask_and_write(self.app, self.windowTitle(), self._kinds, self.kind.currentData(), *self.saver())
