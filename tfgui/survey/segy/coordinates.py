"""Which header bytes hold a trace's X and Y."""

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.survey.geometry import Geometry, fit_geometry
from tfgui.survey.options import Notes, SegyOptions
from tfgui.survey.segy.headers import (
    CDP_XY,
    LINES,
    RECEIVER_XY,
    SOURCE_XY,
    XY_SCALAR,
    XY_UNITS,
    Columns,
    Pair,
    scaled,
)
from tfgui.survey.segy.layout import Layout

XY_PAIRS = (CDP_XY, SOURCE_XY, RECEIVER_XY, LINES)
# The largest longitude and latitude in seconds of arc, in degrees, and written as DDDMMSS.
_ANGLES = {2: (1_296_000, 324_000), 3: (360, 90), 4: (3_600_000, 900_000)}


def given_pair(first: int | None, second: int | None) -> Pair | None:
    """X and Y bytes of which the user may have named only one; they are neighbours in every convention."""
    if first and second:
        return first, second
    if first:
        return first, min(first + 4, 237)
    return (max(second - 4, 1), second) if second else None


def are_angles(units: int, x: Floats, y: Floats) -> bool:
    """Whether byte 89 marks these as longitude and latitude, and they are small enough to be."""
    limits = _ANGLES.get(units)
    return bool(limits and np.abs(x).max() <= limits[0] and np.abs(y).max() <= limits[1])


class Coordinates:
    """Judges the byte pairs that may be coordinates, on a sample of the traces."""

    def __init__(self, layout: Layout, columns: Columns, options: SegyOptions) -> None:
        self.unit = "ft" if layout.binary(3255) == 2 else "m"
        self._columns = columns
        self._sample = layout.spread(4000)
        self._given = given_pair(options.x_byte, options.y_byte)

    def _points(self, pair: Pair) -> tuple[Ints, Floats, Floats]:
        """The sampled traces that have values there, with their X and Y."""
        x, y = (self._columns[byte][self._sample] for byte in pair)
        filled = (x != 0) | (y != 0)
        numbers = self._sample[filled]
        scalars = self._columns[XY_SCALAR][numbers]
        return numbers, scaled(x[filled], scalars), scaled(y[filled], scalars)

    def _candidates(self, lines: Pair | None) -> list[Pair]:
        if self._given:
            return [self._given]

        def values(pair: Pair) -> Ints:
            return np.stack([self._columns[byte][self._sample] for byte in pair])

        def is_numbering(pair: Pair) -> bool:
            if pair == LINES and np.abs(values(pair)).max() < 100_000:
                return True
            return lines is not None and any(
                np.array_equal(values(pair), values(lines)[::s]) for s in (1, -1)
            )

        return [pair for pair in XY_PAIRS if not is_numbering(pair)]

    def on_grid(self, lines: Pair) -> tuple[Pair, Geometry] | None:
        """The first pair that is linear in these line numbers."""
        for pair in self._candidates(lines):
            numbers, x, y = self._points(pair)
            ilines, xlines = (self._columns[byte][numbers].astype(np.float64) for byte in lines)
            if geometry := fit_geometry(ilines, xlines, x, y, self.unit):
                return pair, geometry
        return None

    def along_line(self, lines: Pair | None) -> Pair | None:
        """The pair that gives most traces a place of their own."""

        def places(pair: Pair) -> int:
            _, x, y = self._points(pair)
            return len(np.unique(x + 1j * y))

        best = max(self._candidates(lines), key=places, default=None)
        return best if best and places(best) > 0.5 * len(self._sample) else None

    def sweep_an_area(self, pair: Pair, order: Ints) -> bool:
        """Whether the traces in this order run to and fro, far more than a crooked line does."""
        x, y = (self._columns[byte][order].astype(np.float64) for byte in pair)
        filled = (x != 0) | (y != 0)
        x, y = x[filled], y[filled]
        return len(x) > 2 and bool(
            np.hypot(np.diff(x), np.diff(y)).sum() > 4 * np.hypot(np.ptp(x), np.ptp(y))
        )

    def are_lengths(self, pair: Pair, notes: Notes) -> bool:
        """False for longitude and latitude, from which no distance or map is made."""
        numbers, x, y = self._points(pair)
        units = int(self._columns[XY_UNITS][numbers[0]]) if len(numbers) else 0
        if units not in _ANGLES:
            return True
        if are_angles(units, x, y):
            notes.warn(
                "The coordinates are marked as longitude and latitude and are not used. Maps are drawn in "
                "line numbers, and horizons need inline and crossline columns."
            )
            return False
        notes.warn(
            f"The coordinates are marked as angles but are too large for that; they are read as {self.unit}."
        )
        return True
