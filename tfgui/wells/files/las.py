"""LAS 1.2, 2.0 and 3.0. lasio parses the header's lines; the rows are checked here, by line number."""

import re
from dataclasses import replace

import numpy as np

from tfgui.errors import InputError
from tfgui.text.number_cells import parse_number
from tfgui.text.questions import Answer
from tfgui.text.separators import split
from tfgui.wells.files.column_units import fill
from tfgui.wells.files.headings import is_qualifier, role_of, zero_of
from tfgui.wells.files.las_header import Header, HeaderLine, by_name, header_lines, read_header, text_of
from tfgui.wells.files.log_roles import curve_roles
from tfgui.wells.files.table_parts import table_parts
from tfgui.wells.files.unit_words import LENGTHS, unit_of
from tfgui.wells.files.well_part import Part, RawCurve, WellSource
from tfgui.wells.files.well_tables import Line, WellTable
from tfgui.wells.well_options import Kind

_SETS: dict[str, Kind] = {"log": "logs", "inclinometry": "deviation", "tops": "tops"}
_OLD_TITLES = {"c": "log_definition", "a": "log_data", "p": "log_parameter"}
_UNITS = [Answer("Metres", {"depth_unit": "m"}), Answer("Feet", {"depth_unit": "ft"})]


def is_las(lines: list[str]) -> bool:
    return sum(bool(re.match(r"\s*~\s*[VWC]", line, re.I)) for line in lines[:1000]) > 1


def _title(text: str) -> str:
    """Return a section's name as LAS 3.0 has it, such as 'log_data[2]', or else its first letter."""
    found = re.match(r"\s*([^\s|\[]*)\s*(\[\d+\])?", text.lower())
    assert found
    named = found[1].endswith(("_definition", "_data", "_parameter"))
    if named and found[1].startswith(("curve_", "ascii_")):
        named = False
    return (found[1] if named else _OLD_TITLES.get(found[1][:1], found[1][:1])) + (found[2] or "")


def _sections(source: WellSource, lines: list[Line]) -> tuple[dict[str, list[Line]], dict[str, str]]:
    """Return the lines of each section by its title, and the definition that a section of data names."""
    sections: dict[str, list[Line]] = {}
    definitions: dict[str, str] = {}
    current: list[Line] = []
    for number, text in lines:
        text = text.strip()
        if text.startswith("~"):
            title = _title(text[1:])
            if title in ("v", "log_definition") and sections.get("log_data") and title in sections:
                raise InputError(
                    f"{source.name}, line {number}: a second LAS file starts here. Save each on its own."
                )
            current = sections.setdefault(title, [])
            if "|" in text:
                definitions[title] = _title(text.partition("|")[2])
        elif text and not text.startswith("#"):
            current.append((number, text))
    return sections, definitions


def _separator(lines: list[Line], width: int, stated: str) -> str:
    """Return the stated separator, unless only another gives each curve a value."""
    if len(split(lines[0][1], stated)) == width or (stated == " " and width == 1):
        return stated
    return next((each for each in ",;\t " if len(split(lines[0][1].rstrip(each), each)) == width), stated)


def _rows(source: WellSource, lines: list[Line], width: int, separator: str, wrapped: bool) -> WellTable:
    separator = _separator(lines, width, separator)
    if separator == " " and ", " in lines[0][1]:
        separator = ","
    table = WellTable([], [], [], separator=separator)
    for number, text in lines:
        cells = split(text, separator)
        if separator == " " and len(cells) != width:  # fixed columns run together at a minus sign
            cells = split(re.sub(r"(?<=\d)-(?=\d)", " -", text), separator)
        elif len(cells) == width + 1 and not cells[-1]:
            cells.pop()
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
    """Return a part for each set of logs, and for the inclinometry and the tops of LAS 3.0."""
    sections, definitions = _sections(source, lines)
    version = {item.name.upper(): item.value.upper() for item in header_lines(sections.get("v", []))}
    separator = {"COMMA": ",", "TAB": "\t"}.get(version.get("DLM", ""), " ")
    well = header_lines(sections.get("w", []))
    if version.get("VERS", "").startswith("1"):  # LAS 1.2 has a text's value after the colon
        well = [each if _is_numeric(each) else replace(each, value=each.description) for each in well]

    parts = []
    for title, rows in sections.items():
        name, _, number = title.partition("_data")
        if "_data" not in title or not rows:
            continue
        named = (definitions.get(title, ""), f"{name}_definition{number}", f"{name}_definition")
        items = header_lines(next((sections[each] for each in named if each in sections), []), "Curves")
        kind = _SETS.get(name) or ("logs" if _are_logs(name, items) else None)
        if kind is None:
            source.say(f"its section {title} is not used.")
            continue
        if not items:
            raise InputError(f"{source.name} has no list of curves for its {kind}. Export it again.")
        own = sections.get(f"{name}_parameter{number}") or sections.get(f"{name}_parameter", [])
        header = by_name([*well, *header_lines(own)])
        wrapped = name == "log" and version.get("WRAP", "").startswith("Y")
        table = _rows(source, rows, len(items), separator, wrapped)
        _blank_nulls(table, text_of(header, "NULL"))
        if kind == "logs":
            parts.append(_logs(source, table, items, header, alone=title == "log_data"))
        else:
            parts.append(_extra(source, table, items, header, kind))
    if not parts:
        lacks = "data" if "log_definition" in sections else "list of curves"
        raise InputError(f"{source.name} has no {lacks}. Export it again.")
    parts.sort(key=lambda part: part.kind != "logs")
    for part in parts:
        part.depth_unit = part.depth_unit or parts[0].depth_unit
    return parts


def _are_logs(name: str, items: list[HeaderLine]) -> bool:
    """Whether a section with a name of its writer's own holds curves against depth."""
    standard = name in ("core", "drilling", "test", "perforation", "perforations")
    return not standard and len(items) > 1 and role_of(items[0].name) in ("md", "depth")


def _is_numeric(item: HeaderLine) -> bool:
    return item.name.upper() in ("STRT", "STOP", "STEP", "NULL") or (
        item.number is not None and item.name.upper() not in ("WELL", "UWI", "API")
    )


def _blank_nulls(table: WellTable, null: str) -> None:
    """Empty the cells that hold a null value which is no number."""
    if null and parse_number(null.replace(",", ".")) is None:
        table.rows = [["" if cell == null else cell for cell in row] for row in table.rows]


def _extra(source: WellSource, table: WellTable, items: list[HeaderLine], header: Header, kind: Kind) -> Part:
    table.headings = [f"{item.name} ({item.unit})" if item.unit else item.name for item in items]
    options = source.options.but(kind=kind, columns=None, units=None)
    part = replace(table_parts(replace(source, options=options), table)[0], source=source)
    if (null := header["NULL"].number if "NULL" in header else None) is not None and abs(null) > 360:
        part.columns = {
            role: np.where(values == null, np.nan, values) for role, values in part.columns.items()
        }
    part.depth_unit = (
        part.depth_unit or ("STRT" in header and unit_of(header["STRT"].unit, "m", "ft")) or None
    )
    read_header(part, header)
    reference = text_of(header, "TOPDR") if kind == "tops" else ""
    if "md" in part.columns and (zero_of(reference) == "sea" or re.search("tvd|vertical", reference, re.I)):
        part.columns["tvdss" if zero_of(reference) == "sea" else "tvd"] = part.columns.pop("md")
    return part


def _logs(source: WellSource, table: WellTable, items: list[HeaderLine], header: Header, alone: bool) -> Part:
    null = parse_number(text_of(header, "NULL").replace(",", "."))
    curves = []
    for at, item in enumerate(items):
        if table.holds_numbers(at):
            values = source.numbers([cell.replace(",", ".") for cell in table.column(at)], table.lines)
            if null != 0 or at:
                values[values == null] = np.nan
            curves.append(RawCurve(item.name, item.unit, values, f"{item.value} {item.description}".strip()))
    index, roles = curve_roles(source, curves)
    own = unit_of(index.unit, *LENGTHS)
    start = unit_of(header["STRT"].unit, *LENGTHS) if "STRT" in header else None
    if not source.options.depth_unit:
        if own and start and own != start and alone:
            raise source.ask(
                f"STRT is in {start} and {index.name} in {own}. Which are its depths in?", _UNITS
            )
        if not own and not is_qualifier(index.unit):
            raise source.ask(
                f"the unit of {index.name}, {index.unit}, is not understood. Which is it?", _UNITS
            )
    part = Part(source, "logs", curves=[curve for curve in curves if curve is not index])
    stated = own or start or source.options.depth_unit or ""
    fill(part, {role: replace(c, unit=stated) if c is index else c for role, c in roles.items()})
    read_header(part, header)
    if alone and index is curves[0]:
        _check_range(part, index, header)
    return part


def _check_range(part: Part, index: RawCurve, header: Header) -> None:
    """Compare the depths of the rows with those that the header announces."""
    ends = [header[key].number if key in header else None for key in ("STRT", "STOP")]
    if ends[0] is None or ends[1] is None or ends[0] == ends[1]:
        return
    (top, base), first, last = sorted((ends[0], ends[1])), np.nanmin(index.values), np.nanmax(index.values)
    if max(abs(first - top), abs(last - base)) > max(0.02 * (base - top), 2):
        part.say(
            f"STRT and STOP give depths of {top:g} to {base:g}, but its rows run from {first:g} to {last:g}. "
            "It may be cut short.",
            True,
        )
