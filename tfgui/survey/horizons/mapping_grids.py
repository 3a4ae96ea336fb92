"""The grids of seismic and reservoir packages: ZMAP+, IRAP classic ASCII and CPS-3."""

import math
import re
from collections.abc import Iterator

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.limits import GRIDS
from tfgui.progress import Progress
from tfgui.survey.horizons.gridded_surface import (
    FileGrid,
    arranged,
    bad_header,
    blank,
    describe,
    header_numbers,
    maybe_numbers,
    node_count,
    read_values,
)
from tfgui.survey.horizons.horizon import Assumptions
from tfgui.survey.horizons.remarks import Remarks
from tfgui.text.text_file import Text

ZMAP = re.compile(r"\s*@(.{0,300}?),\s*GRID\s*(?:,|$)", re.I)
IRAP = re.compile(r"\s*-996(?:\s+[-+\d.,eE]+){3}(?:\s|$)")
CPS3 = re.compile(r"\s*FSASCI\b")


def read_zmap(text: Text, notes: Assumptions, progress: Progress) -> list[tuple[FileGrid, Assumptions]]:
    """Read every grid of a ZMAP+ file."""
    return [_zmap(text, start, stop, notes.fork(), progress) for start, stop in _starts(text, ZMAP)]


def _zmap(
    text: Text, start: int, stop: float, notes: Assumptions, progress: Progress
) -> tuple[FileGrid, Assumptions]:
    remarks, name = Remarks(), ""
    header: list[list[str]] = []
    for number, line in _header_lines(text, start, remarks):
        if number == start:
            title = ZMAP.match(line)
            name = re.sub(r"\s+HEADER$", "", title[1].strip()) if title else ""
        elif line.startswith("@"):
            break
        elif len(header) < 20:
            header.append([cell.strip() for cell in line.removesuffix(",").split(",")])
    cells = [cell for line in header for cell in line]
    if len(header) > 1:
        cells = [*header[0], "", "", ""][:5] + [cell for line in header[1:] for cell in line]
    if len(cells) < 11:
        raise bad_header(notes, "ZMAP+")
    rows, columns, *limits = header_numbers(cells[5:11], notes, "ZMAP+")
    null_text = cells[1] or cells[2]
    width = int(cells[0]) if re.fullmatch("[0-9]{1,2}", cells[0]) else 0
    count = node_count(text, rows, columns)
    values = read_values(text, number + 1, stop, count, progress, width, cells[2])
    if null := maybe_numbers(null_text):
        blank(values, null[0])
    implied = re.fullmatch("[1-9]", cells[3]) and not any("." in line for line in text.head[number:])
    if implied and start < len(text.head) and np.all(np.nan_to_num(values) % 1 == 0):
        values /= 10 ** int(cells[3])
        notes.say(f"Values have no decimal point, so their last {cells[3]} digits are decimals.", doubt=True)
    grid = FileGrid.between(arranged(values, int(rows), int(columns), notes.options.grid_order), limits)
    remarks.name = remarks.name if remarks.name is not None else name or None
    grid.remarks = remarks
    describe(grid, "ZMAP+", notes)
    return grid, notes


def read_irap(text: Text, notes: Assumptions, progress: Progress) -> list[tuple[FileGrid, Assumptions]]:
    """Read an IRAP classic ASCII grid."""
    start = next((number for number, line in enumerate(text.head, 1) if IRAP.match(line)), 1)
    words = " ".join(text.head[start - 1 : start + 40]).split()[:19]
    if len(words) < 19:
        raise bad_header(notes, "IRAP")
    _, rows, dx, dy, west, _, south, _, columns, angle, *pivot = header_numbers(words[:12], notes, "IRAP")
    values = read_values(text, start, math.inf, node_count(text, rows, columns), progress, skip=19)
    values[values >= 9999900] = np.nan
    x, y = FileGrid(values, (pivot[0], pivot[1]), (1, 1), angle).to_xy(
        np.array(west - pivot[0]), np.array(south - pivot[1])
    )
    grid = FileGrid(values.reshape(int(rows), int(columns)).T, (float(x), float(y)), (dx, dy), angle)
    describe(grid, "IRAP", notes)
    return [(grid, notes)]


def read_cps3(text: Text, notes: Assumptions, progress: Progress) -> list[tuple[FileGrid, Assumptions]]:
    """Read every grid of a CPS-3 file."""
    return [_cps3(text, start, stop, notes.fork(), progress) for start, stop in _starts(text, CPS3)]


def _cps3(
    text: Text, start: int, stop: float, notes: Assumptions, progress: Progress
) -> tuple[FileGrid, Assumptions]:
    remarks = Remarks()
    cards: dict[str, list[str]] = {}
    first = start
    for first, line in _header_lines(text, start, remarks):  # noqa: B007
        if line.startswith("->"):
            remarks.name = line[2:].strip() or None
        elif line.startswith("FS"):
            cards[line[:6]] = line[6:].split()
        else:
            break
    comments = "\n".join(line for line in text.head if line.lstrip().startswith("!"))
    size = cards.get("FSNROW") or _commented(
        comments, r"(?:n|number of )?rows?", r"(?:n|number of )?col(?:umn)?s?"
    )
    extent = cards.get("FSLIMI") or _commented(comments, "x.?min", "x.?max", "y.?min", "y.?max")
    if len(size) < 2 or len(extent) < 4:
        raise InputError(f"{notes.file} lacks its FSLIMI or FSNROW line. Export it again, or as ZMAP+.")
    rows, columns, *limits = header_numbers(size[:2] + extent[:4], notes, "CPS-3")
    values = read_values(text, first, stop, node_count(text, rows, columns), progress)
    if null := maybe_numbers(" ".join(cards.get("FSASCI", [])[-1:])):
        blank(values, null[0])
    values[np.abs(values) > 1e29] = np.nan
    shape = int(rows), int(columns)
    order = notes.options.grid_order
    if order is None:  # writers disagree, and the wrong order shreds a grid that is not square
        down, across = (_roughness(arranged(values, *shape, way)) for way in ("columns", "rows"))
        order = "rows" if across < 0.7 * down else "columns"
        sure = down < 0.7 * across
    else:
        sure = True
    grid = FileGrid.between(arranged(values, *shape, order), limits)
    grid.remarks = remarks
    describe(grid, "CPS-3", notes)
    way = "column by column" if order == "columns" else "row by row"
    notes.say(f"Values run {way} from the north-west corner.", doubt=not sure, grid_order=order)
    return grid, notes


def _starts(text: Text, opening: re.Pattern[str]) -> list[tuple[int, float]]:
    """The first line of each grid of a file, and the line before which it ends."""
    starts = [
        number
        for first, block in text.blocks()
        if "@" in block or "FS" in block
        for number, line in enumerate(block.split("\n"), first)
        if opening.match(line)
    ] or [1]
    if len(starts) > GRIDS:
        raise InputError(f"{text.path.name} holds more than {GRIDS} grids. Export fewer to a file.")
    return list(zip(starts, [*starts[1:], math.inf], strict=True))


def _header_lines(text: Text, start: int, remarks: Remarks) -> Iterator[tuple[int, str]]:
    """The lines from `start` on that are not blank. Comments, and those just before, go to `remarks`."""
    for number, line in text.lines():
        line = line.strip()
        if number > start + 1000:
            break
        if line.startswith(("!", "#")):
            if number > start - 50:
                remarks.read(line[:4000])
        elif line and number >= start:
            yield number, line
    raise InputError(f"The header of {text.path.name} is not followed by values. Export the grid again.")


def _commented(comments: str, *keys: str) -> list[str]:
    found = [re.search(rf"\b{key}\s*[:=]?\s*([-+]?\d[\d.eE+]*)", comments, re.I) for key in keys]
    return [match[1] for match in found if match]


def _roughness(values: Floats) -> float:
    steps = [np.abs(np.diff(values, axis=axis)) for axis in (0, 1)]
    return sum(float(np.nansum(step)) / max(int(np.isfinite(step).sum()), 1) for step in steps)
