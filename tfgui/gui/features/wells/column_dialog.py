"""The preview in which the user says what each column of a well table is, and sees the result."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from tfgui.errors import Refusal
from tfgui.gui.core import theme
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import configured, tip
from tfgui.gui.core.dialogs import present
from tfgui.gui.core.figure_spec import FigureSpec
from tfgui.gui.core.import_dialog import ImportDialog, add_rows, automatic_box, automatic_edit
from tfgui.gui.core.jobs import Task
from tfgui.gui.features.wells.column_grid import ColumnGrid
from tfgui.gui.features.wells.well_notes import NotesView
from tfgui.gui.features.wells.well_picture import well_figure
from tfgui.gui.plots.canvas import Canvas
from tfgui.project.well_import import reference_of
from tfgui.project.well_layouts import remember_layout
from tfgui.wells import FileOptions, Question, Reference, Well, build_well, group_parts, read_parts
from tfgui.wells.files.table_preview import TablePreview, preview_table
from tfgui.wells.well_options import checked

_NUMBER = r"-?\d*[.,]?\d*"
_DRAWN = 200  # wells
_ROWS = {
    "kind": ("Holds", "What the table is"),
    "sheet": ("Sheet", "The sheet of the workbook to read. Automatic reads them all"),
    "separator": ("Separator", "What stands between two cells"),
    "first_row": ("First row", "The number of the line at which the values start"),
    "depths_from": ("MD counts from", "Where measured depth and TVD are zero"),
    "time_kind": ("Times are", "One-way times are doubled"),
    "datum": ("Time zero at (m)", "The height above sea level from which this file's times count"),
    "north": ("Azimuths from", "True and magnetic north are turned to the grid's"),
    "declination": ("Declination (°)", "From true north to magnetic north, positive to the east"),
}
_CHOICES: dict[str, dict[str, str]] = {
    "kind": {
        "logs": "Logs",
        "deviation": "A deviation survey",
        "checkshots": "Checkshots",
        "tops": "Tops",
        "head": "Well heads",
    },
    "sheet": {},
    "separator": {",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Spaces", "|": "Bar"},
    "depths_from": {"kb": "The KB", "ground": "The ground", "sea": "Sea level"},
    "time_kind": {"twt": "Two-way", "owt": "One-way"},
    "north": {"grid": "Grid north", "true": "True north", "magnetic": "Magnetic north"},
}
# The role without which a field has no bearing.
_NEEDS = {
    "depths_from": "md",
    "time_kind": "time",
    "datum": "time",
    "north": "azimuth",
    "declination": "azimuth",
}


@dataclass
class _Result:
    table: TablePreview | None = None
    wells: list[Well] = field(default_factory=list)
    count: int = 0
    kind: str = ""
    figure: FigureSpec | None = None
    refusal: Refusal | None = None


def _try(path: Path, options: FileOptions, reference: Reference, task: Task) -> _Result:
    result = _Result()
    try:
        result.table = preview_table(path, options)
        parts = read_parts(path, options, task)
        groups = group_parts(parts)
        for name, own in islice(groups.items(), _DRAWN):
            task(len(result.wells) / _DRAWN)
            result.wells.append(build_well(name, own, None, reference))
        result.count, result.kind, result.figure = len(groups), parts[0].kind, well_figure(result.wells)
    except Refusal as error:
        result.refusal = error
    return result


class ColumnDialog(ImportDialog):
    """`options` are those that the preview was made with."""

    changed = Signal()

    def __init__(self, app: App, path: Path, options: FileOptions, parent: QWidget | None = None) -> None:
        super().__init__(path.name, app.jobs, self._read, parent or app.window)
        self.path, self.options, self._reference = path, options, reference_of(app.state.project)
        self._question: Question | None = None
        self.boxes = {name: automatic_box(choices, self.changed) for name, choices in _CHOICES.items()}
        self.edits = {name: automatic_edit(_NUMBER, self.changed) for name in ("datum", "declination")}
        self.edits["first_row"] = automatic_edit(r"\d{0,6}", self.changed)
        self.answers = configured(QComboBox(), placeholderText="Choose an answer…", accessibleName="Answer")
        self.remember = configured(QCheckBox("Remember for like files"), checked=True)
        self.remember.setToolTip(
            tip("Tables with the same headings are then read this way without a question.")
        )
        colours = theme.named(app.state.preferences.theme)
        self.grid, self.notes, self.canvas = ColumnGrid(), NotesView(colours), Canvas(theme=colours)

        fields = QWidget()
        controls: dict[str, QWidget] = {**self.boxes, **self.edits}
        self._form = add_rows(fields, _ROWS, controls)
        left, right, body = QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        for widget in (fields, self.remember, self.notes):
            left.addWidget(configured(widget, maximumWidth=330), widget is self.notes)
        for widget, share in ((self.answers, 0), (self.grid, 4), (self.busy, 0), (self.canvas, 5)):
            right.addWidget(widget, share)
        body.addLayout(left)
        body.addLayout(right, 1)
        self.set_body(body)
        self.answers.hide()

        self.changed.connect(self.edited)
        self.grid.chosen.connect(self._columns_chosen)
        self.answers.activated.connect(self._answered)
        for name in ("sheet", "separator"):  # the columns are then others
            self.boxes[name].activated.connect(self._forget_columns)
        self.reset_button.clicked.connect(lambda: self._start(FileOptions(name=self.options.name)))
        self._start(options)

    def _start(self, options: FileOptions) -> None:
        self.options = options
        if options.sheet and self.boxes["sheet"].findData(options.sheet) < 0:
            self.boxes["sheet"].addItem(options.sheet, options.sheet)
        for name, box in self.boxes.items():
            box.setCurrentIndex(max(box.findData(getattr(options, name)), 0))
        for name, edit in self.edits.items():
            edit.setText("" if (value := getattr(options, name)) is None else f"{value:g}")
        self.refresh()

    def _forget_columns(self) -> None:
        self.options = self.options.but(columns=None, units=None)

    def _columns_chosen(self) -> None:
        columns, units = self.grid.choices()
        # An earlier answer would overrule the boxes.
        answered = dict.fromkeys(("depth_unit", "depth_kind", "time_unit", "angle_unit", "sonic_unit"))
        self.options = self.options.but(columns=columns, units=units if any(units) else None, **answered)
        self.edited()

    def _answered(self, index: int) -> None:
        if self._question:
            self._start(self.options.but(**self._question.answers[index].options))

    def _read(self) -> None:
        given: dict[str, Any] = {name: box.currentData() for name, box in self.boxes.items()}
        given |= {name: typed_number(edit) for name, edit in self.edits.items()}
        self.options = options = checked(FileOptions, vars(self.options) | given)
        path, reference = self.path, self._reference
        self.inspect(
            lambda task: _try(path, options, reference, task),
            self._show,
            lambda why: self.say("The table cannot be read", [why], ready=False),
        )

    def _show(self, result: _Result) -> None:
        table, sheets = result.table, self.boxes["sheet"]
        self.grid.show_table(table, self.options.units or ())
        for name in table.sheets if table else ():
            if sheets.findData(name) < 0:
                sheets.addItem(name, name)
        self._form.setRowVisible(sheets, sheets.count() > 2)
        for name, role in _NEEDS.items():
            (self.boxes | self.edits)[name].setEnabled(bool(table and role in table.columns))
        self._question = result.refusal if isinstance(result.refusal, Question) else None
        self.answers.clear()
        self.answers.addItems([answer.label for answer in self._question.answers] if self._question else [])
        self.answers.setVisible(self.answers.count() > 0)
        self.notes.show_notes(None if result.refusal else result.wells[0], [self.path.name])
        if result.figure:
            self.canvas.show_spec(result.figure)
        else:
            self.canvas.show_message("The well is drawn here once its columns are known.")
        if result.refusal:
            why = self._question.question if self._question else str(result.refusal)
            self.say("Say what each column is", [why], ready=False)
        else:
            wells = f"{result.count:,} wells" if result.count > 1 else result.wells[0].name
            self.say(f"{_CHOICES['kind'][result.kind]} of {wells}", [], ready=True)


def typed_number(edit: QLineEdit) -> float | None:
    """Return the number in a field, with either decimal mark, or None if it is empty."""
    with suppress(ValueError):
        return float(edit.text().replace(",", "."))
    return None


def ask_columns(
    app: App,
    path: Path,
    options: FileOptions,
    chosen: Callable[[FileOptions], object],
    skipped: Callable[[], object] = lambda: None,
    parent: QWidget | None = None,
) -> None:
    """Show the preview, and pass on the options that the user accepts."""

    def accepted() -> None:
        options = dialog.options
        if dialog.remember.isChecked():
            app.jobs.submit("well layouts", "", lambda _: remember_layout(path, options), policy="queue")
        chosen(options)

    dialog = ColumnDialog(app, path, options, parent)
    dialog.accepted.connect(accepted)
    dialog.rejected.connect(skipped)
    present(dialog)
