"""The dialog in which the user confirms or corrects how a SEG-Y file is read."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QColor, QFontDatabase
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPlainTextEdit,
    QProgressBar,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from tfgui.errors import Cancelled, explain
from tfgui.gui import theme
from tfgui.gui.controls import label, tip
from tfgui.gui.dialogs.segy_form import BYTES, SegyForm, bytes_in_use
from tfgui.gui.dialogs.segy_preview import Inspection, inspect
from tfgui.gui.jobs import Jobs
from tfgui.gui.plot.canvas import Canvas
from tfgui.survey import SegyOptions
from tfgui.survey.listing import ListedField, Listing

_TYPING_PAUSE = 250  # ms
_SIZE = QSize(1180, 660)
_IN_THE_FORM = ("Kind", "Line bytes", "X, Y bytes", "Format")
_Button = QDialogButtonBox.StandardButton


class HeaderTable(QTableWidget):
    """A row for each trace header field that holds anything. Those in use come first."""

    def __init__(self) -> None:
        super().__init__()
        self.setToolTip(
            tip("Fields that are zero throughout are left out. Ranges come from a sample of traces.")
        )
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.horizontalHeader().setHighlightSections(False)

    def show_fields(self, fields: tuple[ListedField, ...], uses: dict[int, str]) -> None:
        traces = len(fields[0].first) if fields else 0
        titles = ["Byte", "Standard use", "Read as", "Range", *(f"Trace {n + 1}" for n in range(traces))]
        self.setColumnCount(len(titles))
        self.setHorizontalHeaderLabels(titles)
        self.setRowCount(len(fields))
        bold, accent = self.font(), QColor(theme.current().accent)
        bold.setBold(True)
        for row, field in enumerate(sorted(fields, key=lambda field: field.byte not in uses)):
            span = f"{field.lowest} to {field.highest}" if field.lowest < field.highest else field.lowest
            for column, value in enumerate(
                (field.byte, field.name, uses.get(field.byte, ""), span, *field.first)
            ):
                item = QTableWidgetItem(str(value))
                side = Qt.AlignmentFlag.AlignLeft if column in (1, 2) else Qt.AlignmentFlag.AlignRight
                item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
                if field.byte in uses and column < 3:
                    item.setFont(bold)
                    item.setForeground(accent)
                self.setItem(row, column, item)
        self.resizeColumnsToContents()
        for column in range(len(titles)):
            self.setColumnWidth(column, self.columnWidth(column) + 10)


class SegyImportDialog(QDialog):
    """Show it with `open()`. After `accepted`, the file is known to open with `options`."""

    def __init__(self, path: Path, options: SegyOptions, jobs: Jobs, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {path.name}")
        self.path, self.options = path, options
        self._jobs, self._lane = jobs, f"SEG-Y import {id(self)}"
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE)
        self._ready = False

        self.heading, self.reason = label(role="heading"), label(role="warning")
        self.form, self.facts = SegyForm(options), label(role="hint")
        self.outline, self.section = Canvas(), Canvas()
        self.outline.setToolTip(tip("Where the traces lie. Wrong line numbers or coordinates scramble it."))
        self.section.setToolTip(tip("Traces from the middle of the file, read as chosen on the left."))
        self.headers = HeaderTable()
        self.text = QPlainTextEdit(readOnly=True, placeholderText="The text header is blank.")
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setToolTip(tip("What the file's maker wrote about it, often with the byte positions."))
        self.warnings = QPlainTextEdit(readOnly=True, placeholderText="Nothing was guessed or repaired.")
        self.warnings.setToolTip(tip("Every guess and repair. They stay listed in the survey browser."))
        self.tabs = QTabWidget()
        for page, title in (
            (self.headers, "Trace headers"),
            (self.text, "Text header"),
            (self.warnings, "Warnings"),
        ):
            self.tabs.addTab(page, title)
        self.busy = QProgressBar(maximum=0, textVisible=False)
        self.busy.setMaximumHeight(6)
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel | _Button.Reset)
        self.open_button, self.reset_button = (
            self.buttons.button(_Button.Ok),
            self.buttons.button(_Button.Reset),
        )
        self.open_button.setText("Open")
        self.open_button.setToolTip(tip("Open the file as shown. Your choices are remembered for it."))
        self.reset_button.setText("All automatic")
        self.reset_button.setToolTip(tip("Forget the choices, and detect everything from the file."))
        self.buttons.button(_Button.Cancel).setToolTip(tip("Close this without changing anything."))
        self._lay_out()

        self.form.edited.connect(self._edited)
        self._pause.timeout.connect(self._reread)
        self.reset_button.clicked.connect(self._reset)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self._stop)
        self.destroyed.connect(lambda _=None, lane=self._lane: jobs.drop(lane))
        self.heading.setText("Reading the headers…")
        self._inspect(options)

    def _lay_out(self) -> None:
        policy = self.busy.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.busy.setSizePolicy(policy)
        # Room for two lines, so that the controls do not jump under the mouse as the message changes.
        self.reason.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.reason.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.heading.setIndent(0)
        self.facts.setAlignment(Qt.AlignmentFlag.AlignTop)
        left, pictures, right, body = QVBoxLayout(), QHBoxLayout(), QVBoxLayout(), QHBoxLayout()
        left.addWidget(self.form)
        left.addWidget(self.busy)
        left.addWidget(self.facts, 1)
        pictures.addWidget(self.outline, 2)
        pictures.addWidget(self.section, 3)
        right.addLayout(pictures, 5)
        right.addWidget(self.tabs, 4)
        body.setSpacing(12)
        body.addLayout(left)
        body.addLayout(right, 1)
        whole = QVBoxLayout(self)
        whole.addWidget(self.heading)
        whole.addWidget(self.reason)
        whole.addLayout(body, 1)
        whole.addWidget(self.buttons)
        self.resize(_SIZE)

    def accept(self) -> None:
        if self._ready:
            super().accept()

    def _set_ready(self, ready: bool, busy: bool = False) -> None:
        self._ready = ready
        self.open_button.setEnabled(ready)
        self.busy.setVisible(busy)

    def _stop(self) -> None:
        self._pause.stop()
        self._jobs.drop(self._lane)

    def _edited(self) -> None:
        self._stop()
        self._set_ready(False, busy=True)
        self._pause.start()

    def _reset(self) -> None:
        self.form.set_options(SegyOptions())
        self._edited()

    def _reread(self) -> None:
        try:
            options = self.form.options()
        except ValueError as error:
            self._set_ready(False)
            self._say("This choice cannot be used", [str(error)])
        else:
            self._inspect(options)

    def _inspect(self, options: SegyOptions) -> None:
        self._set_ready(False, busy=True)
        path = self.path
        self._jobs.submit(
            self._lane,
            "Reading headers",
            lambda task: inspect(path, options, task),
            lambda found: self._show(options, found),
            failed=lambda error: self._show(options, Inspection(Listing(""), _why(error))),
        )

    def _say(self, heading: str, reasons: list[str]) -> None:
        self.heading.setText(heading)
        self.reason.setText("\n".join(reasons))

    def _show(self, options: SegyOptions, found: Inspection) -> None:
        survey = None if found.problem else found.survey
        first = self.headers.columnCount() == 0
        if survey is None:
            self._say(
                "Your help is needed to open this file" if found.wanted else "This file cannot be opened",
                [found.problem],
            )
        else:
            self.options = options
            self._say(
                "Please check how this file is read" if survey.doubtful else "Ready to open", survey.doubts
            )
        self._set_ready(survey is not None)
        self.form.show_detected(found.survey, found.wanted)
        if first and found.wanted:
            self.form.controls[found.wanted[0]].setFocus()

        facts = survey.facts() if survey else []
        self.facts.setText("\n".join(f"{name}: {text}" for name, text in facts if name not in _IN_THE_FORM))
        warnings = survey.warnings if survey else [found.problem]
        self.warnings.setPlainText("\n".join(f"•  {text}" for text in warnings))
        self.tabs.setTabText(self.tabs.indexOf(self.warnings), f"Warnings ({len(warnings)})")
        if self.text.toPlainText() != found.listing.text:
            self.text.setPlainText(found.listing.text)
        uses = bytes_in_use(found.survey) if found.survey else {}
        self.headers.show_fields(found.listing.fields, {byte: BYTES[name] for name, byte in uses.items()})
        for canvas, sheet in ((self.outline, found.outline), (self.section, found.section)):
            canvas.show_message(sheet) if isinstance(sheet, str) else canvas.show_sheet(sheet)


def _why(error: Exception) -> str:
    return (
        "Reading was cancelled. Change a choice to try again."
        if isinstance(error, Cancelled)
        else explain(error)
    )
