"""The layouts of fault sticks: Petrel (Charisma), OpenWorks, RMS, and lists of points with a stick number."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tfgui import limits
from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.progress import Progress, silent
from tfgui.text.dialects import is_comment
from tfgui.text.number_cells import is_number, parse_number
from tfgui.text.separators import find_separator, split
from tfgui.text.text_file import Text, quoted

NO_LINE = 2**31 - 1  # what Petrel writes for a point that has no line numbers
RMS_BREAK = 999.0
LAYOUTS = {"charisma": "Petrel (Charisma)", "openworks": "OpenWorks", "rms": "RMS", "table": "a table"}

_CHARISMA = re.compile(
    r"\W*(?:IN|X|CROSS)LINE\s*-?\s+(?!.*XLINE\W*\d)(\S+(?:\s+\S+){4})\s+(\S.*?)\s+(\d+)\W*", re.I
)
_OPENWORKS = re.compile(r"\s*(?:-?\d+[.,]\d+\s+){2}-?\d+[.,]\d+[\d ]*\s([123])\s*[^\d\s.,].*")
_HEADINGS = {  # a column takes the first role that fits it
    "stick": r"stick",
    "x": r"^(utm|cdp)?x(?!l)|^east",
    "y": r"^(utm|cdp)?y|^north",
    "z": r"^(z|time|twt|depth|tvd)",
    "name": r"fault|name",
}
_STEEP = 0.2  # ms or m down for each metre along; horizons are flatter

Line = tuple[int, str]
Point = tuple[str, object, list[float]]  # its fault, what tells its stick from the next, and its numbers


@dataclass
class StickFile:
    """The sticks of each fault, as (points, 5) arrays of X, Y, Z, inline and crossline (NaN if absent)."""

    layout: str
    faults: dict[str, list[Floats]] = field(default_factory=dict)
    domain: str | None = None  # "time" or "depth", if the file says
    z_unit: str | None = None
    xy_unit: str | None = None


def is_stick_file(path: Path | str) -> bool:
    """Whether a file holds fault sticks, judged by its first 64 kB. It never raises."""
    try:
        return stick_layout(Text(Path(path))) is not None
    except InputError:
        return False


def stick_layout(text: Text) -> str | None:
    """Name the layout of a file that clearly holds sticks, and so no horizon; None for any other."""
    if _headings(text):
        return "table"
    lines = _content(enumerate(text.head[:300], 1))
    if (layout := _layout(lines)) in ("charisma", "openworks"):
        return layout
    if layout == "table" and re.search(r"(?<![a-z])sticks?(?![a-z])", " ".join(text.head[:30]), re.I):
        return layout
    if layout == "rms" or (layout and any("SEG I.D." in line for line in text.head[:100])):
        try:
            found = _collected(StickFile(layout), _points(text.path.name, lines[:-1] or lines, layout))
        except InputError:
            return None
        return layout if look_like_sticks([s for each in found.faults.values() for s in each]) else None
    return None


def look_like_sticks(sticks: list[Floats]) -> bool:
    """Whether most lines run steeply one way, unlike contours, polygons and the lines of a horizon."""

    def steep(stick: Floats) -> bool:
        steps = np.diff(stick[:, :3], axis=0) * [1, 1, 1000 if abs(stick[:, 2]).max() < 20 else 1]  # s or km
        drop = abs(steps[:, 2].sum())
        return bool(drop > 0.8 * np.abs(steps[:, 2]).sum() and drop > _STEEP * np.hypot(*steps.T[:2]).sum())

    with np.errstate(all="ignore"):
        return 2 * sum(map(steep, sticks)) > len(sticks)


def parse_sticks(text: Text, progress: Progress = silent) -> StickFile:
    """Read the points of a file as they stand, and group them into sticks and faults."""
    name = text.path.name
    lines = []
    for line in text.lines(progress):
        lines.append(line)
        if len(lines) > limits.STICK_POINTS:
            raise InputError(
                f"{name} is over the limit of {limits.STICK_POINTS:,} points. Export fewer faults."
            )
    if (headings := _headings(text)) and (table := _headed_table(name, lines, headings)).faults:
        return table
    lines = _content(lines)
    if (layout := _layout(lines[:300])) is None:
        raise InputError(
            f"{name} holds no fault sticks. Export them as Charisma fault sticks from Petrel, as faults from "
            "OpenWorks, or as lines from RMS."
        )
    found = _collected(StickFile(layout), _points(name, lines, layout))
    if not found.faults:
        raise InputError(f"{name} holds no points. Export the sticks again.")
    if layout == "openworks":
        words = lines[0][1][60:].lower().split()
        found.domain = next((word for word in words[::-1] if word in ("time", "depth")), None)
        units = [{"meters": "m", "metres": "m", "feet": "ft"}.get(word, word) for word in words[-2:]]
        if len(units) == 2 and units[0] in ("m", "ft") and units[1] in ("m", "ft", "ms", "s"):
            found.xy_unit, found.z_unit = units
    return found


class _Headings(NamedTuple):
    line: int
    separator: str
    cells: list[str]
    columns: dict[str, int]  # by their role in `_HEADINGS`


def _headings(text: Text) -> _Headings | None:
    """Find a row of headings that names the columns of X, Y, Z and the stick, in any order."""
    for (number, line), separator in product(enumerate(text.head[:30], 1), ";|\t, "):
        if "stick" not in line.lower():
            continue
        cells = [cell.lower() for cell in split(line.lstrip("#! "), separator)]
        columns: dict[str, int] = {}
        for index, cell in enumerate(cells):
            roles = (role for role, form in _HEADINGS.items() if re.search(form, re.sub("[ _-]", "", cell)))
            columns.setdefault(next(roles, ""), index)
        below = next((each for each in text.head[number:] if re.search(r"\d", each)), "")
        if columns.keys() >= {"x", "y", "z", "stick"} and len(split(below, separator)) == len(cells):
            return _Headings(number, separator, cells, columns)
    return None


def _headed_table(file: str, lines: list[Line], headings: _Headings) -> StickFile:
    """Read a table by its headings. That of Z may say whether it is a time or a depth, and its unit."""
    about_z, points = headings.cells[headings.columns["z"]], list[Point]()
    for number, line in lines:
        if number <= headings.line or is_comment(line):
            continue
        cells = [*split(line, headings.separator), *[""] * len(headings.cells)]
        row = {role: cells[index] for role, index in headings.columns.items()}
        if re.search(r"\d", line):
            place = _numbers(file, (number, line), [row[axis] for axis in "xyz"], 3)
            points.append((row.get("name", ""), row["stick"], [*place, math.nan, math.nan]))
        elif not points:  # a row of units
            about_z += f" {row['z'].lower()}"
    words = re.findall("[a-z]+", about_z)
    domain = {"ti": "time", "tw": "time", "de": "depth", "tv": "depth"}.get(words[0][:2])
    unit = next((word for word in words if word in ("ms", "s", "m", "ft")), None)
    return _collected(StickFile("table", domain=domain, z_unit=unit), points)


def _numbers(file: str, line: Line, cells: list[str], count: int) -> list[float]:
    """Read the first `count` cells of a line as numbers, or refuse the line."""
    values = [parse_number(cell, "," if re.search(r",\d*$", cell) else ".") for cell in cells[:count]]
    if len(values) < count or not all(value is not None and abs(value) < 1e12 for value in values):
        raise InputError(
            f"Line {line[0]} of {file}, {quoted(line[1])}, is not a point of a stick. Correct it."
        )
    return [float(value or 0) for value in values]


def _content(lines: Iterable[Line]) -> list[Line]:
    """Keep the lines that may be points: no comments, and nothing above the first point."""
    kept = [(n, line.rstrip()[:1000]) for n, line in lines if line.strip(' \t,;"\0') and not is_comment(line)]
    start = next((i for i, (_, line) in enumerate(kept) if _is_point(line)), len(kept))
    return [line for line in kept[start:] if line[1].strip().upper() not in ("EOD", "EOF", "END")]


def _is_point(line: str) -> bool:
    return len(re.findall(r"(?<![\w.])\d[\d.]*", line)) >= 3 and not re.search(
        r",\s*,.*\d|\d:\d|\d[-/]\d+[-/]\d", line[:80]
    )


def _layout(lines: list[Line]) -> str | None:
    texts = [line for _, line in lines]
    if not texts:
        return None
    if 2 * sum(bool(_charisma(line)) for line in texts) > len(texts):
        return "charisma"
    marks = "".join(found[1] for line in texts if (found := _OPENWORKS.fullmatch(line)))
    if _mark_column(texts) or (2 * len(marks) > len(texts) and re.match(r"12*3", marks)):
        return "openworks"
    separator = find_separator(texts)
    rows = [[cell for cell in split(line, separator) if is_number(cell)] for line in texts]
    if any(
        len(row) >= 3 and all(parse_number(c.replace(",", ".")) == RMS_BREAK for c in row[:3]) for row in rows
    ):
        return "rms"
    return "table" if len(rows[0]) > 3 and re.fullmatch(r"\d+([.,]0*)?", rows[0][3]) else None


def _charisma(line: str) -> re.Match[str] | None:
    """Match a Charisma row, also one that a spreadsheet has saved with separators."""
    separator = next((each for each in ";\t," if line.count(each) >= 7), None)
    return _CHARISMA.fullmatch(" ".join(split(line, separator)) if separator else line)


def _mark_column(texts: list[str]) -> int | None:
    """Find the column in which OpenWorks marks a stick's first, middle and last points with 1, 2 and 3."""
    if not all(re.fullmatch(r"(\s*-?\d+[.,]\d+){3}", line[:36]) for line in texts[:5]):
        return None
    for column in range(36, min(*map(len, texts), 60) - 1):
        if re.fullmatch(r"(12*3)+(12*)?", "".join(line[column] for line in texts)):
            return column if re.search("[A-Za-z]", texts[0][column:]) else None
    return None


def _points(file: str, lines: list[Line], layout: str) -> Iterator[Point]:
    def numbers(cells: list[str], count: int) -> list[float]:
        return _numbers(file, (number, line), cells, count)

    texts = [line for _, line in lines]
    column = _mark_column(texts[:300]) if layout == "openworks" else None
    separator, stick = find_separator(texts), 0
    for number, line in lines:  # noqa: B007
        if layout == "charisma":
            found = _charisma(line)
            inline, crossline, *place = numbers(found[1].split() if found else [], 5)
            assert found
            yield found[2].strip('"'), int(found[3]), [*place, inline, crossline]
        elif layout == "openworks":
            at = column or (found.start(1) if (found := _OPENWORKS.fullmatch(line)) else 0)
            cells = [line[i : i + 12].strip() for i in (0, 12, 24)] if column else line.split()
            place = numbers(cells if at and line[at : at + 1] in ("1", "2", "3") else [], 3)
            stick += line[at] == "1"
            yield re.split(r"\s{2,}", line[at + 1 :].strip()[:51])[0], stick, [*place, math.nan, math.nan]
            stick += line[at] == "3"
        else:
            cells = split(line, separator)
            name = " ".join(cell for cell in cells if cell and not is_number(cell))
            values = numbers([cell for cell in cells if is_number(cell)], 3 if layout == "rms" else 4)
            if values == [RMS_BREAK] * 3:
                stick += 1
            else:
                yield name, (stick, *values[3:]), [*values[:3], math.nan, math.nan]


def _collected(found: StickFile, points: Iterable[Point]) -> StickFile:
    for (name, _), own in groupby(points, lambda point: point[:2]):
        found.faults.setdefault(name, []).append(np.array([point[2] for point in own]))
    return found
