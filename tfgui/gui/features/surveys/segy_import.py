"""The dialog in which the user confirms or corrects how a seismic file is read."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontDatabase
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from tfgui.gui.core import theme
from tfgui.gui.core.controls import label, tip
from tfgui.gui.core.import_dialog import ImportDialog
from tfgui.gui.core.jobs import Jobs
from tfgui.gui.features.surveys.segy_form import BYTES, SegyForm, bytes_in_use
from tfgui.gui.features.surveys.segy_preview import SegyInspection, inspect
from tfgui.gui.plots.canvas import Canvas
from tfgui.survey import SegyOptions
from tfgui.survey.bricked.bricked_survey import OPTIONS
from tfgui.survey.segy.header_listing import ListedField, Listing

_IN_THE_FORM = ("Kind", "Line bytes", "X, Y bytes", "Format")


class HeaderTable(QTableWidget):
    """A table with a row for each trace header field that holds anything. Those in use come first."""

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


class SegyImportDialog(ImportDialog):
    """The dialog of a SEG-Y's import choices. Once accepted, the file is known to open with `options`."""

    def __init__(self, path: Path, options: SegyOptions, jobs: Jobs, parent: QWidget | None = None) -> None:
        super().__init__(path.name, jobs, self._read, parent)
        self.path, self.options = path, options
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
        self.open_button.setToolTip(tip("Open the file as shown. Your choices are remembered for it."))
        self._lay_out()

        self.form.edited.connect(self.edited)
        self.reset_button.clicked.connect(self._reset)
        self.heading.setText("Reading the headers…")
        self._inspect(options)

    def _lay_out(self) -> None:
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
        self.set_body(body)

    def _reset(self) -> None:
        self.form.set_options(SegyOptions())
        self.edited()

    def _read(self) -> None:
        self._inspect(self.form.options())

    def _inspect(self, options: SegyOptions) -> None:
        path = self.path
        self.inspect(
            lambda task: inspect(path, options, task),
            lambda found: self._show(options, found),
            lambda why: self._show(options, SegyInspection(Listing(""), why)),
        )

    def _show(self, options: SegyOptions, found: SegyInspection) -> None:
        survey = None if found.problem else found.survey
        first = self.headers.columnCount() == 0
        if survey is None:
            heading = (
                "Your help is needed to open this file" if found.wanted else "This file cannot be opened"
            )
            self.say(heading, [found.problem], ready=False)
        else:
            self.options = options
            heading = "Please check how this file is read" if survey.doubtful else "Ready to open"
            self.say(heading, survey.doubts, ready=True)
        if found.bricked:
            self.form.offer_only(OPTIONS)
            self.tabs.setTabVisible(self.tabs.indexOf(self.headers), False)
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
        uses = bytes_in_use(found.survey)
        self.headers.show_fields(found.listing.fields, {byte: BYTES[name] for name, byte in uses.items()})
        for canvas, spec in ((self.outline, found.outline), (self.section, found.section)):
            canvas.show_message(spec) if isinstance(spec, str) else canvas.show_spec(spec)
