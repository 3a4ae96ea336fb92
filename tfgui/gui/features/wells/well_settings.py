"""How a well's files were read, and the fields that change it."""

from functools import partial
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from tfgui.errors import Refusal
from tfgui.gui.core import theme
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import button, configured, label, row
from tfgui.gui.core.dialogs import present
from tfgui.gui.core.import_dialog import ImportDialog, add_rows, automatic, automatic_box, automatic_edit
from tfgui.gui.core.jobs import Task
from tfgui.gui.features.wells.column_dialog import ask_columns, typed_number
from tfgui.gui.features.wells.well_navigation import go_to_well
from tfgui.gui.features.wells.well_notes import NotesView
from tfgui.gui.features.wells.well_question import ask_about, file_preview
from tfgui.project.model import find
from tfgui.project.well_item import WellEntry
from tfgui.wells import Answer, FileOptions, Question, WellOptions
from tfgui.wells.files.well_file_reader import first_lines
from tfgui.wells.on_survey import require_course
from tfgui.wells.well_options import WORDS, checked

_NO_TABLES = (".las", ".rmswell")
_NUMBER = r"-?\d*[.,]?\d*"
_WELL_ROWS = {
    "x": ("Head X, Y", "Where the well starts, in the survey's coordinates"),
    "inline": (
        "or inline, crossline",
        "The head's line numbers; on a 2D line, its trace number comes second",
    ),
    "longitude": ("or longitude, latitude", "Degrees east and north, converted with the coordinate system"),
    "kb": ("KB (m)", "The height above sea level from which depths are measured"),
    "xy_unit": ("X and Y in", "The unit of the head's coordinates, if it is not the survey's"),
    "start": (
        "Sonic start (ms)",
        "Two-way time at the top of the sonic. Times are then summed from the sonic",
    ),
    "shift": ("Shift (ms)", "Added to all of the well's times, as after a tie"),
    "sonic": ("Sonic", "The curve that gives velocities"),
    "density": ("Density", "The curve that gives densities"),
    "log": ("On sections", "The log that is drawn beside the well"),
}
_NUMBERS = ("x", "y", "inline", "crossline", "longitude", "latitude", "kb", "start", "shift")
_PAIRS = {"x": "y", "inline": "crossline", "longitude": "latitude"}  # each on one row
_FILE_ROWS = {
    "depth_unit": ("Depths in", "The unit of this file's depths"),
    "depth_kind": ("Depths are", "What its depths count, if it has one column of them"),
    "time_unit": ("Times in", "The unit of its times"),
    "time_kind": ("Times are", "One-way times are doubled"),
    "sonic_unit": ("Sonic in", "The unit of its sonic"),
    "north": ("Azimuths from", "True and magnetic north are turned to the grid's"),
    "columns": ("Columns", "Say what each column of a table is, with its unit and datum"),
}
_CHOICES = {
    "depth_unit": ("m", "ft"),
    "depth_kind": ("md", "tvd", "tvdss", "tvdsd"),
    "time_unit": ("ms", "s"),
    "time_kind": ("twt", "owt"),
    "sonic_unit": ("us/ft", "us/m", "m/s", "ft/s", "km/s"),
    "north": ("grid", "true", "magnetic"),
}
_Read = tuple[
    WellEntry | Refusal, str, list[str]
]  # with why it is off the survey, and each file's first lines


class WellDialog(ImportDialog):
    changed = Signal()

    def __init__(self, app: App, entry: WellEntry) -> None:
        super().__init__(entry.name, app.jobs, self._read, app.window)
        self.setWindowTitle(f"Settings of {entry.name}")
        self.entry, self._app, self._previews = entry, app, [""] * len(entry.sources)
        self.numbers = {name: automatic_edit(_NUMBER, self.changed) for name in _NUMBERS}
        self.xy_unit = automatic_box({unit: WORDS[unit] for unit in ("m", "ft")}, self.changed)
        logs = {name: name for name in (entry.well.logs if entry.well else ())}
        self.curves = {name: automatic_box(logs, self.changed) for name in ("sonic", "density")}
        self.curves["log"] = automatic_box({"": "No log"} | logs, self.changed)
        self.units = {
            name: automatic_box({each: WORDS.get(each, each) for each in choices}, self.changed)
            for name, choices in _CHOICES.items()
        }
        self.columns = configured(QPushButton("Say what each is…"), autoDefault=False)
        self.columns.clicked.connect(self._ask_columns)
        self.file = configured(QComboBox(), accessibleName="File", minimumContentsLength=20)
        self.file.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.file.addItems([path.name for path in entry.files])
        self.remove = button("close", "Take this file out of the well", self._remove_file)
        self.notes, self.preview = NotesView(theme.named(app.state.preferences.theme)), file_preview()
        self.open_button.setText("Apply")

        well, file, left, right = QWidget(), QWidget(), QVBoxLayout(), QVBoxLayout()
        controls: dict[str, QWidget] = {**self.numbers, **self.curves, "xy_unit": self.xy_unit}
        for name, second in _PAIRS.items():
            configured(controls[second], accessibleName=second.capitalize(), minimumWidth=150)
            configured(controls[name], minimumWidth=150)
        add_rows(well, _WELL_ROWS, controls, {name: controls[second] for name, second in _PAIRS.items()})
        for before, after in pairwise(_NUMBERS):
            self.setTabOrder(controls[before], controls[after])
        add_rows(file, _FILE_ROWS, {**self.units, "columns": self.columns})
        for widget in (well, label("File", "heading"), row(self.file, self.remove), file):
            left.addWidget(widget)
        left.addStretch()
        for widget in (self.busy, self.notes, self.preview):
            right.addWidget(widget)
        body = QHBoxLayout()
        body.addLayout(left)
        body.addLayout(right, 1)
        self.set_body(body)

        self.changed.connect(self._take_file_fields)
        self.changed.connect(self.edited)
        self.file.currentIndexChanged.connect(self._show_file)
        self.reset_button.clicked.connect(self._reset)
        self._show_options()
        self.refresh()

    def _show_options(self) -> None:
        given = self.entry.options
        self.xy_unit.setCurrentIndex(max(self.xy_unit.findData(given.xy_unit), 0))
        times = [None if time is None else time * 1000 for time in (given.start, given.shift or None)]
        values = (
            *(given.head or [None] * 2),
            *(given.lines or [None] * 2),
            *(given.lonlat or [None] * 2),
            given.kb,
            *times,
        )
        for edit, value in zip(self.numbers.values(), values, strict=True):
            edit.setText("" if value is None else f"{value:.10g}")
        for box, name in zip(self.curves.values(), (given.sonic, given.density, self.entry.log), strict=True):
            box.setCurrentIndex(0 if name is None else max(box.findData(name), 0))
        self._show_file()

    def _show_file(self) -> None:
        options = self.entry.sources[self.file.currentIndex()].options
        for name, box in self.units.items():
            box.setCurrentIndex(max(box.findData(getattr(options, name)), 0))
        self.columns.setEnabled(self.entry.files[self.file.currentIndex()].suffix.lower() not in _NO_TABLES)
        self.preview.setPlainText(self._previews[self.file.currentIndex()])
        self.remove.setEnabled(len(self.entry.sources) > 1)

    def _set_file(self, index: int, **fields: Any) -> None:
        sources = list(self.entry.sources)
        options = checked(FileOptions, vars(sources[index].options) | fields)
        sources[index] = sources[index].but(options=options)
        self.entry = self.entry.but(sources=sources)

    def _take_file_fields(self) -> None:
        self._set_file(
            self.file.currentIndex(), **{name: box.currentData() for name, box in self.units.items()}
        )

    def _ask_columns(self) -> None:
        index = self.file.currentIndex()

        def chosen(options: FileOptions) -> None:
            self._set_file(index, **vars(options))
            self._show_file()
            self.refresh()

        source = self.entry.sources[index]
        ask_columns(self._app, source.path, source.options, chosen, parent=self)

    def _remove_file(self) -> None:
        index = self.file.currentIndex()
        self.entry = self.entry.but(sources=[s for i, s in enumerate(self.entry.sources) if i != index])
        del self._previews[index]
        self.file.removeItem(index)
        self._show_file()
        self.refresh()

    def _reset(self) -> None:
        sources = [each.but(options=FileOptions(name=each.options.name)) for each in self.entry.sources]
        self.entry = self.entry.but(sources=sources, options=WellOptions(), log=None)
        self._show_options()
        self.refresh()

    def _read(self) -> None:
        x, y, inline, crossline, east, north, kb, start, shift = map(typed_number, self.numbers.values())
        sonic, density, log = (box.currentData() for box in self.curves.values())
        if (
            (x is None) != (y is None)
            or (inline is None) != (crossline is None)
            or (east is None) != (north is None)
        ):
            raise Refusal("Give both X and Y, both line numbers, or both longitude and latitude.")
        given = {
            "head": None if x is None else (x, y),
            "lines": None if inline is None else (inline, crossline),
            "lonlat": None if east is None else (east, north),
        }
        given |= {"kb": kb, "start": start and start / 1000, "shift": (shift or 0) / 1000}  # type: ignore[dict-item]
        options = checked(
            WellOptions, given | {"xy_unit": self.xy_unit.currentData(), "sonic": sonic, "density": density}
        )
        entry, survey = self.entry.but(options=options, log=log), self._app.state.survey

        def work(task: Task) -> _Read:
            previews = [first_lines(source.path, source.options) for source in entry.sources]
            try:
                read = entry.read(task)
            except Refusal as error:
                return error, "", previews
            try:
                if survey and read.well:
                    require_course(read.well, survey)
            except Refusal as error:
                return read, str(error), previews
            return read, "", previews

        self.inspect(work, self._show, lambda why: self.say("The well cannot be read", [why], ready=False))

    def _show(self, result: _Read) -> None:
        read, off, self._previews = result
        self.preview.setPlainText(self._previews[self.file.currentIndex()])
        if isinstance(read, Refusal):
            self.notes.clear()
            self.say("The well cannot be read like this", [getattr(read, "question", str(read))], ready=False)
            if isinstance(read, Question):
                ask_about(self, read, partial(self._answer, read), lambda: None)
            return
        self.entry, well = read, read.well
        assert well
        self.notes.show_notes(well, [path.name for path in read.files])
        top = (
            well.time_at(well.velocity.span[0]) - read.options.shift
            if well.velocity and well.time_depth
            else None
        )
        found = dict(zip("xy", well.head or (), strict=False)) | {"kb": well.kb, "start": top and top * 1000}
        for name, edit in self.numbers.items():
            value = found.get(name)
            edit.setPlaceholderText("" if value is None else automatic(f"{value:.1f}"))
        for box, log in zip(self.curves.values(), (well.velocity, well.density, read.shown_log), strict=True):
            box.setItemText(0, automatic(log.name if log and not box.currentIndex() else ""))
        self.say(
            f"{read.name}: {well.bottom:,.0f} m, {len(well.logs)} logs, {len(well.tops)} tops", [off], True
        )

    def _answer(self, question: Question, answer: Answer) -> None:
        self._set_file(self.entry.files.index(question.path), **answer.options)
        self._show_file()
        self.refresh()


def ask_settings(app: App, well_id: str) -> None:
    def apply() -> None:
        if now := find(app.state.project.wells, well_id):
            fields = {name: getattr(dialog.entry, name) for name in (*WellEntry.from_files, "log")}
            app.state.with_undo(f"Settings of {now.name}", now.but(**fields))
            was, well = now.well, dialog.entry.well
            if was and well and (was.head, was.lines) != (well.head, well.lines) and not dialog.reason.text():
                go_to_well(app, dialog.entry)
            app.tell(dialog.reason.text() or f"{now.name} is read with its new settings.")

    if (entry := find(app.state.project.wells, well_id)) and entry.sources:
        dialog = WellDialog(app, entry)
        dialog.accepted.connect(apply)
        present(dialog)
