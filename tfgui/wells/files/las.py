"""LAS 1.2, 2.0 and 3.0. lasio parses the header's lines; the rows are checked here, by line number."""

import re
from dataclasses import dataclass, replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.text.number_cells import is_number
from tfgui.text.questions import Answer
from tfgui.text.separators import split
from tfgui.wells.files.headings import depth_kind, head_in, role_of, time_kind, unit_of
from tfgui.wells.files.well_columns import table_parts
from tfgui.wells.files.well_part import Part, RawCurve, WellSource
from tfgui.wells.files.well_tables import Line, WellTable
from tfgui.wells.well_options import METRES, Kind

_KB = ("EKB", "KB", "EREF", "ELEV", "EDF", "DF", "ERT", "APD", "APDAT")
_GROUND = ("EGL", "GL")
_XY = (("X", "Y"), ("XCOORD", "YCOORD"), ("XWELL", "YWELL"), ("EASTING", "NORTHING"), ("LONG", "LATI"))
_EXTRAS: dict[str, Kind] = {"inclinometry": "deviation", "tops": "tops"}


@dataclass(frozen=True)
class HeaderLine:
    name: str
    unit: str
    value: str
    description: str

    @property
    def number(self) -> float | None:
        found = re.fullmatch(r"([-+]?\d*[.,]?\d+)\.?\s*(m|ft?)?", self.value, re.I)
        number = float(found[1].replace(",", ".")) if found else None
        return None if number is None or number in (-999, -999.25) or number <= -9999 else number


def is_las(lines: list[str]) -> bool:
    return sum(bool(re.match(r"\s*~[VWC]", line, re.I)) for line in lines[:1000]) > 1


def _sections(lines: list[Line]) -> dict[str, list[Line]]:
    """By their first letter for those of LAS 2.0, and otherwise by name."""
    sections: dict[str, list[Line]] = {}
    current: list[Line] = []
    for number, text in lines:
        text = text.strip()
        if text.startswith("~"):
            title = re.split(r"[\s|\[]", text[1:].strip().lower())[0]
            title = {"log_definition": "c", "log_data": "a", "log_parameter": "p"}.get(title, title)
            named = title.endswith(("_definition", "_data", "_parameter"))
            current = sections.setdefault(title if named else title[:1], [])
        elif text and not text.startswith("#"):
            current.append((number, text))
    return sections


def _items(lines: list[Line], section: str = "Well") -> list[HeaderLine]:
    from lasio.reader import read_header_line

    items = []
    for _, text in lines:
        if "." in text or ":" in text:
            found = read_header_line(text[:1000], section_name=section)
            items.append(HeaderLine(*(found[key].strip() for key in ("name", "unit", "value", "descr"))))
    return items


def _rows(source: WellSource, lines: list[Line], width: int, separator: str, wrapped: bool) -> WellTable:
    table = WellTable([], [], [])
    for number, text in lines:
        cells = split(text, separator)
        if separator == " " and len(cells) != width:  # fixed columns run together at a minus sign
            cells = split(re.sub(r"(?<=\d)-(?=\d)", " -", text), separator)
        if wrapped and table.rows and len(table.rows[-1]) < width:
            table.rows[-1] += cells
        else:
            table.rows.append(cells)
            table.lines.append(number)
    for row, number in zip(table.rows, table.lines, strict=True):
        if len(row) != width:
            raise InputError(
                f"{source.name}, line {number}: there are {len(row)} values for {width} curves. "
                "The file may be cut short; correct the line or export it again."
            )
    return table


def las_parts(source: WellSource, lines: list[Line]) -> list[Part]:
    sections = _sections(lines)
    version = {item.name.upper(): item.value.upper() for item in _items(sections.get("v", []))}
    separator = {"COMMA": ",", "TAB": "\t"}.get(version.get("DLM", ""), " ")
    header: dict[str, HeaderLine] = {}
    for item in _items(sections.get("w", [])):
        if version.get("VERS", "").startswith("1") and item.name.upper() not in (
            "STRT",
            "STOP",
            "STEP",
            "NULL",
        ):
            item = replace(item, value=item.description)  # LAS 1.2 has the value after the colon
        header.setdefault(item.name.upper(), item)
    header = {item.name.upper(): item for item in _items(sections.get("p", []))} | header

    items = _items(sections.get("c", []), "Curves")
    if not items or not sections.get("a"):
        raise InputError(f"{source.name} has no {'data' if items else 'list of curves'}. Export it again.")
    table = _rows(source, sections["a"], len(items), separator, version.get("WRAP", "").startswith("Y"))
    null = header["NULL"].value.replace(",", ".") if "NULL" in header else ""
    curves = []
    for index, item in enumerate(items):
        if table.holds_numbers(index):
            values = source.numbers([cell.replace(",", ".") for cell in table.column(index)], table.lines)
            if is_number(null):
                values[values == source.numbers([null], [0])[0]] = np.nan
            curves.append(RawCurve(item.name, item.unit, values, f"{item.value} {item.description}".strip()))
    logs = _logs(source, curves, header)
    _place(logs, header)

    parts = [logs]
    for name, kind in _EXTRAS.items():
        if (items := _items(sections.get(f"{name}_definition", []), "Curves")) and sections.get(
            f"{name}_data"
        ):
            table = _rows(source, sections[f"{name}_data"], len(items), separator, False)
            table.headings = [f"{item.name} ({item.unit or item.value})" for item in items]
            extra = table_parts(replace(source, options=source.options.but(kind=kind)), table)[0]
            parts.append(
                replace(extra, source=source, well=logs.well, depth_unit=extra.depth_unit or logs.depth_unit)
            )
    return parts


def _depth_curve(source: WellSource, curves: list[RawCurve]) -> RawCurve:
    if wanted := source.options.depth_curve:
        for curve in curves:
            if curve.name.lower() == wanted.lower():
                return curve
        raise InputError(f"{source.name} has no curve {wanted}; it has {', '.join(c.name for c in curves)}.")
    for curve in curves:
        if role_of(curve.name) in ("md", "depth"):
            return curve
    if curves and unit_of(curves[0].unit, "m", "ft"):
        return curves[0]
    lengths = [c for c in curves if unit_of(c.unit, "m", "ft") and _in_order(c.values)]
    if not lengths:
        raise InputError(f"{source.name} has no curve of depths. Export the logs against measured depth.")
    answers = [Answer(f"{curve.name} ({curve.unit})", {"depth_curve": curve.name}) for curve in lengths]
    raise source.ask(f"its first curve, {curves[0].name}, is not a depth. Which curve is?", answers)


def _in_order(values: Floats) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    return len(steps) > 0 and max((steps > 0).mean(), (steps < 0).mean()) > 0.9


def _logs(source: WellSource, curves: list[RawCurve], header: dict[str, HeaderLine]) -> Part:
    depth = _depth_curve(source, curves)
    kind = role_of(depth.name)
    part = Part(source, "logs", columns={kind if kind in ("tvd", "tvdss") else "md": depth.values})
    units = [
        unit_of(unit, "m", "ft") for unit in (depth.unit, header["STRT"].unit if "STRT" in header else "")
    ]
    if all(units) and units[0] != units[1] and not source.options.depth_unit:
        answers = [Answer("Metres", {"depth_unit": "m"}), Answer("Feet", {"depth_unit": "ft"})]
        raise source.ask(
            f"STRT is in {units[1]} and {depth.name} in {units[0]}. Which are its depths in?", answers
        )
    part.depth_unit = units[0] or units[1]
    for curve in curves:
        role = role_of(curve.name)
        if curve is depth or not np.isfinite(curve.values).any():
            continue
        if (
            role == "time"
            and "time" not in part.columns
            and (_in_order(curve.values) or time_kind(curve.name))
        ):
            part.columns["time"] = curve.values
            part.time_unit = unit_of(curve.unit, "ms", "s")
            part.time_kind = time_kind(curve.name) or time_kind(curve.description)
        elif role in ("tvd", "tvdss"):
            role = "tvdss" if depth_kind(curve.description) == "tvdss" else role
            own = unit_of(curve.unit, "m", "ft")
            scale = METRES[own] / METRES[part.depth_unit] if own and part.depth_unit else 1
            part.columns.setdefault(role, curve.values * scale)
        elif role in ("inclination", "azimuth", "x", "y"):
            part.columns.setdefault(role, curve.values)
    part.curves = [curve for curve in curves if curve is not depth]
    return part


def _place(part: Part, header: dict[str, HeaderLine]) -> None:
    """The well's name, head and elevations."""
    part.well = next(
        (header[key].value for key in ("WBN", "WELL", "UWI") if key in header and header[key].value), None
    )

    def height(keys: tuple[str, ...]) -> float | None:
        for item in (header[key] for key in keys if key in header):
            if item.number:  # zero is what exporters write for "unknown"
                unit = (
                    unit_of(item.unit or item.value.lstrip("+-0123456789., "), "m", "ft") or part.depth_unit
                )
                return item.number * METRES[unit or "m"]
        return None

    part.kb, part.ground, part.height_unit = height(_KB), height(_GROUND), "m"
    if part.kb is None and "DREF" in header and header["DREF"].value.upper() == "GL":
        part.kb = part.ground
    for keys in _XY:
        x, y = (header[key].number if key in header else None for key in keys)
        if x and y and (keys[0] != "LONG" or min(abs(x), abs(y)) > 360):
            part.head, part.xy_unit = (x, y), unit_of(header[keys[0]].unit, "m", "ft")
            return
    if "LOC" in header and (found := head_in(f"{header['LOC'].value}:{header['LOC'].description}")):
        part.head, part.xy_unit = found
