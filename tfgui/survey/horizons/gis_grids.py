"""The text grids of GIS and contouring packages: Surfer, Esri, GRASS and GXF. Each file holds one."""

import math
import re

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import InputError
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
from tfgui.text.text_file import Text

SURFER = re.compile(r"\s*DSAA(?:\s|$)")
ESRI = re.compile(r"\s*[xy]ll(?:corner|center)\s+[-+.\d]", re.I)
GRASS = re.compile(r"\s*cols\s*:\s*\d+\s*$", re.I)
GXF = re.compile(r"#(?:POINTS|ROWS|PTSEPARATION|RWSEPARATION)\s*$")

_SURFER_BLANK = 1.70141e38  # and anything above it
_CARD = re.compile(r"\s*([A-Za-z_]{2,})\s*[:=\s]\s*(\S+)\s*$")
_ENDINGS = re.compile(r"nan|-?inf|null", re.I)  # words that start the values, not another card

Grids = list[tuple[FileGrid, Assumptions]]


def read_surfer(text: Text, notes: Assumptions, progress: Progress) -> Grids:
    """Read a Surfer grid. Rows run from the south, and the limits are those of the outer nodes."""
    start = next((number for number, line in enumerate(text.head, 1) if SURFER.match(line)), 1)
    words = " ".join(text.head[start : start + 20]).split(maxsplit=8)[:8]
    if len(words) < 8:
        raise bad_header(notes, "Surfer")
    columns, rows, *limits = header_numbers(words[:6], notes, "Surfer")
    values = read_values(text, start + 1, math.inf, node_count(text, rows, columns), progress, skip=8)
    values[values >= 0.999 * _SURFER_BLANK] = np.nan
    return _one(FileGrid.between(values.reshape(int(rows), int(columns)).T, limits), "Surfer", notes)


def read_esri(text: Text, notes: Assumptions, progress: Progress) -> Grids:
    """Read an Esri grid. Rows run from the north, and a value belongs to the middle of its cell."""
    cards, start = _cards(text)

    def number(*names: str) -> float:
        return header_numbers([next((cards[name] for name in names if name in cards), "")], notes, "Esri")[0]

    steps = number("cellsize", "dx", "xdim"), number("cellsize", "dy", "ydim")
    west, south = (
        number(f"{axis}llcenter", f"{axis}llcorner") + (0 if f"{axis}llcenter" in cards else step / 2)
        for axis, step in zip("xy", steps, strict=True)
    )
    null = cards.get("nodata_value", cards.get("nodata", ""))
    values = _from_north(text, start, number("nrows"), number("ncols"), null, progress)
    return _one(FileGrid(values, (west, south), steps), "Esri", notes)


def read_grass(text: Text, notes: Assumptions, progress: Progress) -> Grids:
    """Read a GRASS grid. Rows run from the north, and the limits are the outer edges of the cells."""
    cards, start = _cards(text)
    words = [cards.get(name, "") for name in ("west", "east", "south", "north", "rows", "cols")]
    west, east, south, north, rows, columns, factor = header_numbers(
        [*words, cards.get("multiplier", "1")], notes, "GRASS"
    )
    values = factor * _from_north(text, start, rows, columns, cards.get("null", "*"), progress)
    dx, dy = (east - west) / columns, (north - south) / rows
    return _one(FileGrid(values, (west + dx / 2, south + dy / 2), (dx, dy)), "GRASS", notes)


def _cards(text: Text) -> tuple[dict[str, str], int]:
    """The lines of a name and a value at the top, and the number of the first line after them."""
    cards, after = {}, 1
    for number, line in enumerate(text.head[:100], 1):
        if (card := _CARD.match(line[:200])) and not _ENDINGS.fullmatch(card[1]):
            cards[card[1].lower()], after = card[2], number + 1
    return cards, after


def _from_north(text: Text, start: int, rows: float, columns: float, null: str, progress: Progress) -> Floats:
    values = read_values(text, start, math.inf, node_count(text, rows, columns), progress, null=null)
    if marker := maybe_numbers(null):
        blank(values, marker[0])
    return arranged(values, int(rows), int(columns), "rows")


def read_gxf(text: Text, notes: Assumptions, progress: Progress) -> Grids:
    """Read a Grid eXchange File, revision 3. Its origin is the bottom left node, whatever the order."""
    cards: dict[str, list[str]] = {}
    name = ""
    for start, line in enumerate(text.head, 1):  # noqa: B007
        if line.rstrip() == "#GRID":
            break
        if line.startswith("#"):
            name = line[1:].strip()
        elif line.strip():
            cards.setdefault(name, re.findall(r'[^\s,"]+', line))
    else:
        raise bad_header(notes, "GXF")

    def numbers(name: str, *defaults: str) -> list[float]:
        return header_numbers(cards.get(name, list(defaults))[: len(defaults)], notes, "GXF")

    points, rows, along, across, x, y, angle, sense, digits = (
        numbers(*card)[0]
        for card in (
            *(("POINTS", ""), ("ROWS", ""), ("PTSEPARATION", "1"), ("RWSEPARATION", "1")),
            *(("XORIGIN", "0"), ("YORIGIN", "0"), ("ROTATION", "0"), ("SENSE", "1"), ("GTYPE", "0")),
        )
    )
    if abs(sense) not in (1, 2, 3, 4):
        raise bad_header(notes, "GXF")
    if digits:
        raise InputError(f"{notes.file} is a compressed GXF. Export it again without compression.")
    null = cards.get("DUMMY", [""])[0]
    values = read_values(text, start + 1, math.inf, node_count(text, rows, points), progress, null=null)
    if marker := maybe_numbers(null):
        blank(values, marker[0])
    scale, offset, *_ = *numbers("TRANSFORM", "1", "0"), 0
    values = (scale * values + offset).reshape(int(rows), int(points))
    # The sense counts the first node's corner clockwise from the bottom left; its sign is the handedness.
    level = sense in (1, -2, 3, -4)
    values, steps = (values.T, (along, across)) if level else (values, (across, along))
    values = values[:: -1 if abs(sense) in (3, 4) else 1, :: -1 if abs(sense) in (2, 3) else 1]
    if abs(sense) > 1:
        notes.say("The origin is taken as the bottom left node; some programs mean the first.", doubt=True)
    return _one(FileGrid(values, (x, y), steps, angle), "GXF", notes)


def _one(grid: FileGrid, kind: str, notes: Assumptions) -> Grids:
    describe(grid, kind, notes)
    return [(grid, notes)]
