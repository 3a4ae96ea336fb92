"""The first rows of a table, under boxes that say what each column is and which unit it is in."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem

from tfgui.gui.core.controls import configured
from tfgui.wells.files.column_units import UNITS_OF
from tfgui.wells.files.table_preview import TablePreview

ROLE_NAMES = {
    "skip": "Not used",
    "well": "Well name",
    "uwi": "UWI or API",
    "top": "Name of a top",
    "md": "Measured depth",
    "tvd": "TVD below KB",
    "tvdss": "TVD below sea level",
    "tvdsd": "TVD below seismic datum",
    "elevation": "Elevation, positive up",
    "depth": "Depth of unknown kind",
    "pick": "One top's or well's MD",
    "time": "Time",
    "inclination": "Inclination",
    "dip": "Dip from horizontal",
    "azimuth": "Azimuth",
    "x": "X",
    "y": "Y",
    "east": "Offset east",
    "north": "Offset north",
    "longitude": "Longitude",
    "latitude": "Latitude",
    "kb": "KB elevation",
    "ground": "Ground elevation",
    "water": "Water depth",
    "sonic": "Sonic or velocity",
    "density": "Density",
    "log": "Other log",
}
_UNITS = UNITS_OF | {"sonic": ("us/ft", "us/m", "m/s", "ft/s", "km/s"), "density": ("g/cm3", "kg/m3")}
_REPEATED = ("skip", "log", "pick")
_MOST_COLUMNS = 200


class ColumnGrid(QTableWidget):
    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        configured(self, editTriggers=QTableWidget.EditTrigger.NoEditTriggers, tabKeyNavigation=False)
        configured(self, selectionMode=QTableWidget.SelectionMode.NoSelection, accessibleName="The table")
        self.horizontalHeader().setDefaultSectionSize(
            self.fontMetrics().horizontalAdvance("Measured depth") + 44
        )
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().lineSpacing() + 6)
        self.roles: list[QComboBox] = []
        self.units: list[QComboBox] = []
        self._shown: TablePreview | None = None

    def choices(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Return the options `columns` and `units` as the boxes stand."""
        return tuple(box.currentData() for box in self.roles), tuple(box.currentData() for box in self.units)

    def show_table(self, table: TablePreview | None, units: tuple[str, ...] = ()) -> None:
        """Show a table with its roles, and the `units` that the user has given. Boxes in use stay."""
        was, self._shown = self._shown, table
        if table is None or was is None or (was.headings, was.rows) != (table.headings, table.rows):
            self._build(table)
        for index, box in enumerate(self.roles):
            assert table
            box.setCurrentIndex(box.findData(table.columns[index]))
            self._offer_units(index, "".join(units[index : index + 1]))

    def _build(self, table: TablePreview | None) -> None:
        self.setRowCount(0)
        self.setColumnCount(min(len(table.headings), _MOST_COLUMNS) if table else 0)
        self.roles, self.units = [], []
        if table is None:
            return
        self.setRowCount(len(table.rows) + 2)
        self.setVerticalHeaderLabels(["Is", "In", *map(str, table.lines)])
        headings = [heading[:40] or f"Column {index + 1}" for index, heading in enumerate(table.headings)]
        self.setHorizontalHeaderLabels(headings)
        for index in range(self.columnCount()):
            role = configured(QComboBox(), accessibleName=f"What {headings[index]} is", maxVisibleItems=30)
            for key, text in ROLE_NAMES.items():
                role.addItem(text, key)
            role.view().setMinimumWidth(role.view().sizeHintForColumn(0) + 30)
            unit = configured(QComboBox(), accessibleName=f"The unit of {headings[index]}")
            role.activated.connect(partial(self._role_chosen, index))
            unit.activated.connect(self.chosen)
            for at, box in enumerate((role, unit)):
                self.setCellWidget(at, index, box)
                self.setRowHeight(at, box.sizeHint().height())
            self.roles.append(role)
            self.units.append(unit)
            for at, row in enumerate(table.rows):
                self.setItem(at + 2, index, QTableWidgetItem(row[index][:60]))

    def _offer_units(self, index: int, given: str = "") -> None:
        assert self._shown
        box, offered = self.units[index], _UNITS.get(self.roles[index].currentData(), ())
        stated = self._shown.units[index] if self.roles[index].currentData() != "skip" else ""
        box.clear()
        box.addItem(f"As stated ({stated})" if stated else "Automatic" if offered else "", "")
        for unit in offered:
            box.addItem(unit, unit)
        box.setCurrentIndex(max(box.findData(given), 0))
        box.setEnabled(bool(offered))

    def _role_chosen(self, index: int, _: int) -> None:
        """Take the role from any other column that has it."""
        role = self.roles[index].currentData()
        for other, box in enumerate(self.roles):
            if other != index and box.currentData() == role and role not in _REPEATED:
                box.setCurrentIndex(0)
                self._offer_units(other)
        self._offer_units(index)
        self.chosen.emit()
