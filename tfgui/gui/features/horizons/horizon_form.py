"""The controls of the horizon import dialog. Each is automatic until the user sets it."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from tfgui.errors import Refusal
from tfgui.gui.core.import_dialog import add_rows, automatic, automatic_box, automatic_edit
from tfgui.survey import Survey
from tfgui.survey.horizons import HorizonOptions

_CHOICES: dict[str, Mapping[Any, str]] = {
    "name": {},
    "layout": {
        "table": "Columns",
        "iesx": "IESX",
        "zmap": "ZMAP+",
        "irap": "IRAP",
        "cps3": "CPS-3",
        "surfer": "Surfer",
        "esri": "Esri ASCII",
        "grass": "GRASS",
        "gxf": "GXF",
    },
    "encoding": {
        "utf-8": "UTF-8",
        "utf-16": "UTF-16",
        "cp1252": "Western",
        "cp1250": "Central European",
        "cp1251": "Cyrillic",
        "cp1256": "Arabic",
        "gbk": "Chinese",
        "cp932": "Japanese",
        "cp949": "Korean",
    },
    "separator": {"space": "Spaces", "tab": "Tabs", ",": "Commas", ";": "Semicolons", "|": "Bars"},
    "decimal": {".": "Point", ",": "Comma"},
    "skip_bad_rows": {False: "Stop", True: "Skip"},
    "grid_order": {"columns": "By columns", "rows": "By rows"},
    "positions": {"lines": "Line numbers", "xy": "X and Y"},
    "down": {"positive": "Positive", "negative": "Negative"},
    "duplicates": {"first": "First", "last": "Last", "mean": "Mean"},
    "interpolate": {True: "Interpolate", False: "Leave empty"},
}
_UNITS = {False: {"ms": "Milliseconds", "s": "Seconds"}, True: {"m": "Metres", "ft": "Feet"}}
_PATTERNS = {
    "position_columns": r"[1-9][0-9]?(, ?| )?([1-9][0-9]?)?",
    "z_column": r"[1-9][0-9]?",
    "nulls": r"[nN]([oO]([nN][eE]?)?)?|[-+0-9.,eE; ]{0,60}",
    "max_gap": r"[0-9]{0,4}([.,][0-9]?)?",
}
_ROWS = {
    "name": ("Horizon", "Open every horizon of the file, or only one."),
    "layout": ("Layout", "Columns covers plain text, CSV, OpendTect, Charisma and OpenWorks."),
    "encoding": ("Text encoding", "Change this if a name shows the wrong letters."),
    "separator": ("Separator", "What stands between the columns."),
    "decimal": ("Decimal mark", "Whether 1,502 is a little over 1.5 (comma) or over 1500 (point)."),
    "skip_bad_rows": ("At a damaged row", "Stop and name it, or leave such rows out and count them."),
    "grid_order": ("Values run", "Programs disagree. The wrong order gives stripes or a mirrored map."),
    "positions": ("Positions", "Whether picks are placed by line and trace numbers or by coordinates."),
    "position_columns": (
        "Position columns",
        "Inline then crossline, or X then Y, such as 1, 2. Only columns of numbers count.",
    ),
    "z_column": ("Z column", "The time or depth. Only columns of numbers count, from 1."),
    "z_unit": ("Z unit", "The unit of the file's Z values."),
    "down": ("Z downwards is", "Petrel often writes times and depths as negative numbers."),
    "nulls": ("Null values", "Z values that mean no pick, such as -999.25 0. Type none to keep them all."),
    "duplicates": ("Repeated positions", "Which Z to use where the file gives a trace more than one."),
    "interpolate": ("Between picks", "Whether a coarser horizon is filled in. Holes stay either way."),
    "max_gap": ("Widest gap (traces)", "Scattered points further apart than this have a hole between them."),
}
_ONLY_FOR = {
    **{name: {"table"} for name in ("separator", "decimal", "position_columns", "z_column")},
    **{name: {"table", "iesx"} for name in ("skip_bad_rows", "duplicates", "max_gap")},
    "grid_order": {"zmap", "cps3"},
}


class HorizonForm(QWidget):
    edited = Signal()

    def __init__(self, survey: Survey, options: HorizonOptions) -> None:
        super().__init__()
        choices = _CHOICES | {"z_unit": _UNITS[survey.domain.is_depth]}
        if survey.kind == "2d":
            choices["positions"] = {**choices["positions"], "trace": f"{survey.trace_label} alone"}
        self.boxes = {name: automatic_box(each, self.edited) for name, each in choices.items()}
        self.edits = {name: automatic_edit(each, self.edited) for name, each in _PATTERNS.items()}
        self.controls: dict[str, QWidget] = {**self.boxes, **self.edits}
        self._layout = add_rows(self, _ROWS, self.controls)
        self.set_options(options)
        self.show_detected(HorizonOptions(), [])

    def set_options(self, options: HorizonOptions) -> None:
        for name, box in self.boxes.items():
            value = getattr(options, name)
            _include(box, [] if value is None else [value])
            box.setCurrentIndex(0 if value is None else box.findData(value))
        for name, edit in self.edits.items():
            edit.setText(_shown(name, getattr(options, name)))

    def options(self) -> HorizonOptions:
        """Read the import options from the controls. Raises ValueError if a field cannot be read."""
        values = {name: box.currentData() for name, box in self.boxes.items()}
        texts = {name: edit.text().strip() for name, edit in self.edits.items()}
        if text := texts["position_columns"]:
            values["position_columns"] = tuple(map(int, text.replace(",", " ").split()))
        if text := texts["z_column"]:
            values["z_column"] = int(text)
        if text := texts["nulls"]:
            values["nulls"] = () if text[0] in "nN" else _nulls(text)
        if text := texts["max_gap"]:
            values["max_gap"] = float("0" + text.replace(",", "."))
            if not values["max_gap"]:
                raise Refusal("Enter a widest gap above 0 traces, or nothing.")
        return HorizonOptions(**values)

    def show_detected(self, used: HorizonOptions, names: list[str]) -> None:
        """Put what was found beside "Automatic", and hide what the layout has no use for."""
        horizons = self.boxes["name"]
        _include(horizons, names if len(names) > 1 else [])
        layout = used.layout or self.boxes["layout"].currentData()
        for name, control in self.controls.items():
            value = getattr(used, name)
            if isinstance(control, QLineEdit):
                chosen, found = bool(control.text()), _shown(name, value)
                if not chosen:
                    control.setPlaceholderText(automatic(found))
            elif isinstance(control, QComboBox) and not (chosen := control.currentIndex() > 0):
                found = "" if value is None else control.itemText(control.findData(value))
                control.setItemText(0, automatic(found))
            useful = layout in _ONLY_FOR.get(name, {layout}) or (layout is None and name != "grid_order")
            self._layout.setRowVisible(control, useful or chosen)
        horizons.setItemText(0, "All")
        self._layout.setRowVisible(horizons, horizons.count() > 1)


def _include(box: QComboBox, values: Iterable[Any]) -> None:
    for value in values:
        if box.findData(value) < 0:
            box.addItem(str(value), value)


def _shown(name: str, value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, tuple):
        return (" " if name == "nulls" else ", ").join(f"{each:.10g}" for each in value) or "none"
    return f"{value:g}"


def _nulls(text: str) -> tuple[float, ...]:
    try:
        nulls = tuple(float(word.rstrip(",").replace(",", ".")) for word in text.replace(";", " ").split())
    except ValueError:
        nulls = (math.nan,)
    if not all(map(math.isfinite, nulls)):
        raise Refusal("Enter null values as numbers with spaces between, such as -999.25 0, or none.")
    return nulls
