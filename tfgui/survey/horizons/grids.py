"""Gridded surfaces: ZMAP+, IRAP classic ASCII and CPS-3."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.progress import Progress
from tfgui.survey.horizons.model import Assumptions
from tfgui.survey.horizons.remarks import Remarks
from tfgui.survey.horizons.text import Text, quoted

MAX_NODES = 100_000_000

ZMAP = re.compile(r"\s*@(.{0,300}?),\s*GRID\s*(?:,|$)", re.I)
IRAP = re.compile(r"\s*-996(?:\s+[-+\d.,eE]+){3}(?:\s|$)")
CPS3 = re.compile(r"\s*FSASCI\b")

_TOUCHING = re.compile(r"(?<=[\d.])-")


@dataclass
class FileGrid:
    """Node [i, j] lies i steps along the grid's own X axis and j steps along its Y axis from `origin`."""

    values: Floats
    origin: tuple[float, float]
    steps: tuple[float, float]
    rotation: float = 0.0  # degrees anticlockwise about the origin
    remarks: Remarks = field(default_factory=Remarks)

    @classmethod
    def between(cls, values: Floats, limits: list[float]) -> "FileGrid":
        """A north-up grid whose outer nodes lie on xmin, xmax, ymin, ymax."""
        west, east, south, north = limits
        columns, rows = values.shape
        dx = (east - west) / (columns - 1) if columns > 1 else 1.0
        dy = (north - south) / (rows - 1) if rows > 1 else 1.0
        return cls(values, (west, south), (dx, dy))

    def to_nodes(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        cos, sin = math.cos(math.radians(self.rotation)), math.sin(math.radians(self.rotation))
        east, north = x - self.origin[0], y - self.origin[1]
        return (east * cos + north * sin) / self.steps[0], (north * cos - east * sin) / self.steps[1]

    def to_xy(self, i: Floats, j: Floats) -> tuple[Floats, Floats]:
        cos, sin = math.cos(math.radians(self.rotation)), math.sin(math.radians(self.rotation))
        along, across = i * self.steps[0], j * self.steps[1]
        return self.origin[0] + along * cos - across * sin, self.origin[1] + along * sin + across * cos


def read_zmap(text: Text, notes: Assumptions, progress: Progress) -> list[tuple[FileGrid, Assumptions]]:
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
        raise _bad_header(notes, "ZMAP+")
    rows, columns, *limits = _header_numbers(cells[5:11], notes, "ZMAP+")
    null_text = cells[1] or cells[2]
    width = int(cells[0]) if re.fullmatch("[0-9]{1,2}", cells[0]) else 0
    count = _count(text, rows, columns)
    values = _values(text, number + 1, stop, count, progress, width, cells[2])
    if null := _maybe_numbers(null_text):
        _blank(values, null[0])
    implied = re.fullmatch("[1-9]", cells[3]) and not any("." in line for line in text.head[number:])
    if implied and start < len(text.head) and np.all(np.nan_to_num(values) % 1 == 0):
        values /= 10 ** int(cells[3])
        notes.say(f"Values have no decimal point, so their last {cells[3]} digits are decimals.", doubt=True)
    grid = FileGrid.between(_arranged(values, int(rows), int(columns), notes.options.grid_order), limits)
    remarks.name = remarks.name if remarks.name is not None else name or None
    grid.remarks = remarks
    _describe(grid, "ZMAP+", notes)
    return grid, notes


def read_irap(text: Text, notes: Assumptions, progress: Progress) -> list[tuple[FileGrid, Assumptions]]:
    start = next((number for number, line in enumerate(text.head, 1) if IRAP.match(line)), 1)
    words = " ".join(text.head[start - 1 : start + 40]).split()[:19]
    if len(words) < 19:
        raise _bad_header(notes, "IRAP")
    _, rows, dx, dy, west, _, south, _, columns, angle, *pivot = _header_numbers(words[:12], notes, "IRAP")
    values = _values(text, start, math.inf, _count(text, rows, columns), progress, skip=19)
    values[values >= 9999900] = np.nan
    x, y = FileGrid(values, (pivot[0], pivot[1]), (1, 1), angle).to_xy(
        np.array(west - pivot[0]), np.array(south - pivot[1])
    )
    grid = FileGrid(values.reshape(int(rows), int(columns)).T, (float(x), float(y)), (dx, dy), angle)
    _describe(grid, "IRAP", notes)
    return [(grid, notes)]


def read_cps3(text: Text, notes: Assumptions, progress: Progress) -> list[tuple[FileGrid, Assumptions]]:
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
    rows, columns, *limits = _header_numbers(size[:2] + extent[:4], notes, "CPS-3")
    values = _values(text, first, stop, _count(text, rows, columns), progress)
    if null := _maybe_numbers(" ".join(cards.get("FSASCI", [])[-1:])):
        _blank(values, null[0])
    values[np.abs(values) > 1e29] = np.nan
    shape = int(rows), int(columns)
    order = notes.options.grid_order
    if order is None:  # writers disagree, and the wrong order shreds a grid that is not square
        down, across = (_roughness(_arranged(values, *shape, way)) for way in ("columns", "rows"))
        order = "rows" if across < 0.7 * down else "columns"
        sure = down < 0.7 * across
    else:
        sure = True
    grid = FileGrid.between(_arranged(values, *shape, order), limits)
    grid.remarks = remarks
    _describe(grid, "CPS-3", notes)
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
    if len(starts) > 50:
        raise InputError(f"{text.path.name} holds more than 50 grids. Export fewer to a file.")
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


def _maybe_numbers(words: str) -> list[float] | None:
    try:
        return [float(word) for word in words.replace(",", ".").split()]
    except ValueError:
        return None


def _header_numbers(words: list[str], notes: Assumptions, kind: str) -> list[float]:
    numbers = _maybe_numbers(" ".join(words))
    if not numbers or len(numbers) != len(words) or not all(abs(number) < 1e15 for number in numbers):
        raise _bad_header(notes, kind)
    return numbers


def _bad_header(notes: Assumptions, kind: str) -> InputError:
    return InputError(f"The {kind} header of {notes.file} is incomplete or damaged. Export the grid again.")


def _count(text: Text, rows: float, columns: float) -> int:
    """The number of nodes, checked before anything is allocated for them."""
    claim = f"The header of {text.path.name} claims {rows:,.10g} rows and {columns:,.10g} columns"
    if min(rows, columns) < 1 or rows % 1 or columns % 1 or rows * columns > text.size / 2:
        raise InputError(f"{claim}, which a file of {text.size:,} bytes cannot hold. Export the grid again.")
    if rows * columns > MAX_NODES:
        raise InputError(f"{claim}, and grids are limited to {MAX_NODES:,} nodes. Export a coarser grid.")
    return int(rows * columns)


def _values(
    text: Text,
    start: int,
    stop: float,
    count: int,
    progress: Progress,
    width: int = 0,
    null: str = "",
    skip: int = 0,
) -> Floats:
    """The `count` numbers that follow the first `skip` on lines `start` to `stop`."""
    values, found = np.empty(count + skip), 0
    for first, block in text.blocks(progress):
        if first >= stop:
            break
        lines = block.split("\n")[max(start - first, 0) : None if stop == math.inf else int(stop) - first]
        try:
            numbers = np.array(" ".join(lines).split(), float)
        except ValueError:
            numbered = enumerate(lines, max(start, first))
            numbers = np.array([x for n, line in numbered for x in _odd_line(text, n, line, width, null)])
        room = values[found : found + len(numbers)]
        room[:] = numbers[: len(room)]
        found += len(numbers)
    if found != count + skip:
        raise InputError(
            f"{text.path.name} holds {found - skip:,} values where its header promises {count:,}, "
            "so it is cut short or damaged. Export the grid again."
        )
    return values[skip:]


def _odd_line(text: Text, number: int, line: str, width: int, null: str) -> list[float]:
    """The numbers of a line with a comment, decimal commas, a word for null or fields that touch."""
    if re.match(r"\s*(?:[!#@]|\+\s|EOD|EOF)", line):
        return []
    plain = line.replace(null, "nan".rjust(len(null))) if null and _maybe_numbers(null) is None else line
    numbers = _maybe_numbers(_TOUCHING.sub(" -", plain))
    if numbers is None and width:
        plain = plain.rstrip().rjust(-(-len(plain.rstrip()) // width) * width)
        numbers = _maybe_numbers(" ".join(plain[at : at + width] for at in range(0, len(plain), width)))
    if numbers is None:
        raise InputError(
            f"Line {number} of {text.path.name}, {quoted(line)}, is not grid values. Export the grid again."
        )
    return numbers


def _blank(values: Floats, null: float) -> None:
    # A null that has been through single precision differs in its last digits.
    values[np.abs(values - null) <= 1e-7 * abs(null)] = np.nan


def _arranged(values: Floats, rows: int, columns: int, order: str | None) -> Floats:
    """Values that start in the north-west, as [west to east, south to north]."""
    from_north = values.reshape(rows, columns).T if order == "rows" else values.reshape(columns, rows)
    return from_north[:, ::-1]


def _roughness(values: Floats) -> float:
    steps = [np.abs(np.diff(values, axis=axis)) for axis in (0, 1)]
    return sum(float(np.nansum(step)) / max(int(np.isfinite(step).sum()), 1) for step in steps)


def _describe(grid: FileGrid, kind: str, notes: Assumptions) -> None:
    if min(map(abs, grid.steps)) < 1e-9:
        raise _bad_header(notes, kind)
    columns, rows = grid.values.shape
    turned = f", rotated {grid.rotation:.4g}° anticlockwise" if grid.rotation else ""
    notes.say(
        f"{kind} grid of {columns:,} × {rows:,} nodes, "
        f"{abs(grid.steps[0]):.4g} × {abs(grid.steps[1]):.4g} apart{turned}."
    )
