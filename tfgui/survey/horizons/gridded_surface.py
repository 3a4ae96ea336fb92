"""A gridded surface, and what the readers of all its layouts share."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.limits import GRID_NODES
from tfgui.progress import Progress
from tfgui.survey.horizons.horizon import Assumptions
from tfgui.survey.horizons.remarks import Remarks
from tfgui.text.text_file import Text, quoted

_TOUCHING = re.compile(r"(?<=[\d.])-")


@dataclass
class FileGrid:
    """A grid as its file has it. Node [i, j] lies i steps along its own X and j along Y from `origin`."""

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


def maybe_numbers(words: str) -> list[float] | None:
    try:
        return [float(word) for word in words.replace(",", ".").split()]
    except ValueError:
        return None


def header_numbers(words: list[str], notes: Assumptions, kind: str) -> list[float]:
    numbers = maybe_numbers(" ".join(words))
    if not numbers or len(numbers) != len(words) or not all(abs(number) < 1e15 for number in numbers):
        raise bad_header(notes, kind)
    return numbers


def bad_header(notes: Assumptions, kind: str) -> InputError:
    return InputError(f"The {kind} header of {notes.file} is incomplete or damaged. Export the grid again.")


def node_count(text: Text, rows: float, columns: float) -> int:
    """The number of nodes, checked before anything is allocated for them."""
    claim = f"The header of {text.path.name} claims {rows:,.10g} rows and {columns:,.10g} columns"
    if min(rows, columns) < 1 or rows % 1 or columns % 1 or rows * columns > text.size / 2:
        raise InputError(f"{claim}, which a file of {text.size:,} bytes cannot hold. Export the grid again.")
    if rows * columns > GRID_NODES:
        raise InputError(f"{claim}, and grids are limited to {GRID_NODES:,} nodes. Export a coarser grid.")
    return int(rows * columns)


def read_values(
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
    plain = line.replace(null, "nan".rjust(len(null))) if null and maybe_numbers(null) is None else line
    numbers = maybe_numbers(_TOUCHING.sub(" -", plain))
    if numbers is None and width:
        plain = plain.rstrip().rjust(-(-len(plain.rstrip()) // width) * width)
        numbers = maybe_numbers(" ".join(plain[at : at + width] for at in range(0, len(plain), width)))
    if numbers is None:
        raise InputError(
            f"Line {number} of {text.path.name}, {quoted(line)}, is not grid values. Export the grid again."
        )
    return numbers


def blank(values: Floats, null: float) -> None:
    # A null that has been through single precision differs in its last digits.
    values[np.abs(values - null) <= 1e-7 * abs(null)] = np.nan


def arranged(values: Floats, rows: int, columns: int, order: str | None) -> Floats:
    """Arrange values that start in the north-west as [west to east, south to north]."""
    from_north = values.reshape(rows, columns).T if order == "rows" else values.reshape(columns, rows)
    return from_north[:, ::-1]


def describe(grid: FileGrid, kind: str, notes: Assumptions) -> None:
    if min(map(abs, grid.steps)) < 1e-9:
        raise bad_header(notes, kind)
    columns, rows = grid.values.shape
    turned = f", rotated {grid.rotation:.4g}° anticlockwise" if grid.rotation else ""
    notes.say(
        f"{kind} grid of {columns:,} × {rows:,} nodes, "
        f"{abs(grid.steps[0]):.4g} × {abs(grid.steps[1]):.4g} apart{turned}."
    )
