"""ZMAP+ point files: a table of fields between two lines that start with @, then a row for each point."""

import math
import re
from dataclasses import dataclass

from tfgui.errors import InputError
from tfgui.progress import Progress
from tfgui.survey.horizons.horizon import Assumptions
from tfgui.survey.horizons.point_lists import BadRows, Rows, Table
from tfgui.survey.horizons.remarks import Remarks
from tfgui.survey.segy_options import counted
from tfgui.text.number_cells import parse_number
from tfgui.text.text_file import Text

ZMAP_POINTS = re.compile(
    r"\s*@(.{0,300}?),\s*(DATA|POINTS?|XYZ|CNTR|CONTOUR|FALT|FAULT|VERT\w*)\s*(?:,|$)", re.I
)

_OUTLINES = ("FALT", "FAUL", "VERT")
_XYZ = "123"  # the types of those fields
_LINE_NUMBER = "35"  # the type of the field that joins points into lines
_UNNAMED = re.compile(r"(free\s*)?points?|data|", re.I)


@dataclass(frozen=True)
class _Field:
    """A column of numbers, as a line of the header describes it."""

    name: str
    kind: str
    place: int  # among all the fields, from 0
    characters: slice | None
    decimals: int  # of a number that is written without a point
    nulls: tuple[str, str]  # as a number, and as text

    def value(self, cell: str) -> float | None:
        """Read a cell of this field: NaN for its null, and None for text."""
        number = parse_number(cell)
        if cell in self.nulls or (number is not None and number == parse_number(self.nulls[0])):
            return math.nan
        return number / 10**self.decimals if number and cell.lstrip("+-").isdigit() else number


def _field(line: str, place: int) -> _Field:
    """Parse "name, number, type, count, first and last character, decimals, null, null as text"."""
    cells = [cell.strip() for cell in line.split(",")] + [""] * 10
    first, last, decimals = (int(cell) if re.fullmatch("[0-9]{1,4}", cell) else 0 for cell in cells[4:7])
    characters = slice(first - 1, last) if 0 < first <= last else None
    return _Field(cells[0], cells[2], place, characters, min(decimals, 20), (cells[7], cells[8]))


def read_zmap_points(text: Text, notes: Assumptions, progress: Progress) -> Table:
    remarks, rows, bad = Remarks(), Rows(notes.file), BadRows(notes)
    fields: list[_Field] = []
    wanted: list[_Field] = []
    name, in_header = "", False
    for number, line in text.lines(progress):
        if line.lstrip().startswith(("!", "#")):
            remarks.read(line.strip()[:4000])
        elif title := ZMAP_POINTS.match(line[:1000]):
            if title[2].upper().startswith(_OUTLINES):
                raise InputError(f"{notes.file} holds ZMAP+ faults or polygons. Choose a grid or points.")
            name = re.sub(r"\s*HEADER$", "", title[1].strip())
            name, fields, in_header = "" if _UNNAMED.fullmatch(name) else name, [], True
        elif in_header and line.lstrip().startswith("@"):
            if wanted and len(_xyz(fields, notes)) != len(wanted):
                raise InputError(
                    f"The sets of points in {notes.file} differ in their fields. Export each alone."
                )
            wanted, in_header = _xyz(fields, notes), False
        elif in_header and line.strip():
            fields.append(_field(line[:1000], len(fields)))
        elif wanted and line.strip(" \t,@"):
            if values := _row(line, wanted, len(fields)):
                rows.add(remarks.name or name, values)
            else:
                bad.add(number, line)
    table = rows.table(["X", "Y", *(each.name for each in wanted[2:])], remarks)
    notes.say(f"ZMAP+ points, in {counted(rows.count, 'row')}.")
    xy = table.values[:, :2]
    if any(each.kind == _LINE_NUMBER for each in fields) and len(xy) and (xy[3:] == xy[0]).all(axis=1).any():
        notes.doubt("Its first line closes on itself, so these may be fault polygons and not a horizon.")
    bad.report()
    return table


def _xyz(fields: list[_Field], notes: Assumptions) -> list[_Field]:
    """Choose by their types the fields of X and Y, and every field of Z."""
    x, y, z = ([each for each in fields if each.kind == kind] for kind in _XYZ)
    if not (x and y and z):
        raise InputError(f"{notes.file} holds ZMAP+ points without fields for X, Y and Z. Export all three.")
    return [x[0], y[0], *z]


def _row(line: str, wanted: list[_Field], n_fields: int) -> list[float] | None:
    """Read a row by its spaces or, where fields touch or are blank, by the header's character positions."""
    words = line.split()
    if len(words) == n_fields:
        cells = [words[each.place] for each in wanted]
    elif all(each.characters for each in wanted):
        cells = [line[each.characters or slice(0)].strip() for each in wanted]
    else:
        return None
    values = [
        value for each, cell in zip(wanted, cells, strict=True) if (value := each.value(cell)) is not None
    ]
    return values if len(values) == len(wanted) and cells[0] and cells[1] else None
