"""Which header bytes hold a trace's X and Y."""

from typing import get_args

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.survey.domain import FOOT
from tfgui.survey.geometry import Geometry, fit_geometry
from tfgui.survey.segy.header_fields import (
    CDP_XY,
    LINES,
    RECEIVER_XY,
    SOURCE_XY,
    XY_SCALAR,
    XY_UNITS,
    Pair,
    scaled,
)
from tfgui.survey.segy.header_outliers import cut_off, stray_lines
from tfgui.survey.segy.layout import Columns, Layout
from tfgui.survey.segy.sample_formats import IBM, IEEE, decode
from tfgui.survey.segy_options import XY_FORMATS, SegyOptions, XyFormat
from tfgui.text.questions import ReadingNotes

XY_PAIRS = (CDP_XY, SOURCE_XY, RECEIVER_XY, LINES)
# The largest longitude and latitude in seconds of arc, in degrees, and written as DDDMMSS.
_ANGLES = {2: (1_296_000, 324_000), 3: (360, 90), 4: (3_600_000, 900_000)}
_PROJECTED = 2e7  # few map coordinates are larger, unless they await a scalar
_ON_EARTH = 7e7  # m; some grids write the number of the zone before the easting
_FAR = 10_000.0  # from every other trace
_USUAL_STEP, _ODD_STEPS = 20.0, (0.5, 2000.0)  # m between traces


def read_points(words: Ints, scalars: Ints, form: XyFormat) -> Floats:
    """Decode X and Y from header words (2, traces). Floats take the scalar only if too large without."""
    if form == "integer":
        return scaled(words, scalars)
    raw = np.ascontiguousarray(words, ">i4").view(np.uint8)
    points = np.nan_to_num(decode(raw, IBM if form == "ibm" else IEEE, ">")).astype(np.float64)
    return np.where(np.abs(points).max(axis=0) > _PROJECTED, scaled(points, np.minimum(scalars, 0)), points)


def _step(points: Floats) -> float:
    """The usual distance between successive traces that are not in one place; NaN if all are."""
    steps = np.hypot(*np.diff(points))
    return float(np.median(steps[steps > 0])) if steps.any() else np.nan


def given_pair(first: int | None, second: int | None) -> Pair | None:
    """Complete the bytes of X and Y if the user named only one. They are neighbours in every convention."""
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
        self._given_form = options.xy_format
        self._run = np.arange(
            max(0, layout.n_traces // 2 - 200), min(layout.n_traces, layout.n_traces // 2 + 200)
        )

    def _read(self, pair: Pair, numbers: Ints, form: XyFormat | None = None) -> Floats:
        words = np.stack([self._columns[byte][numbers] for byte in pair])
        return read_points(words, self._columns[XY_SCALAR][numbers], form or self.form(pair))

    def _readings(self, pair: Pair) -> list[XyFormat]:
        """The kinds of number as which these bytes are places on Earth. Small integers make no floats."""
        words = np.stack([self._columns[byte][self._sample] for byte in pair])
        found = []
        for form in get_args(XyFormat):
            sizes = np.abs(self._read(pair, self._sample, form))[words != 0]
            if len(sizes) and np.mean((sizes > 0.01) & (sizes < _ON_EARTH / self._metre)) > 0.95:
                found.append(form)
        return found

    @property
    def _metre(self) -> float:
        return FOOT if self.unit == "ft" else 1

    def form(self, pair: Pair) -> XyFormat:
        """Tell how a pair of bytes is stored: the reading with the most usual trace spacing."""

        def oddness(form: XyFormat) -> float:
            return float(np.nan_to_num(abs(np.log(_step(self._read(pair, self._run, form)) / _USUAL_STEP))))

        return self._given_form or min(self._readings(pair), key=oddness, default="integer")

    def _points(self, pair: Pair) -> tuple[Ints, Floats, Floats]:
        """The sampled traces that have values there, with their X and Y."""
        x, y = self._read(pair, self._sample)
        filled = (x != 0) | (y != 0)
        return self._sample[filled], x[filled], y[filled]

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
        """Find the first pair of bytes that is linear in these line numbers, with the grid that it gives."""
        for pair in self._candidates(lines):
            numbers, x, y = self._points(pair)
            ilines, xlines = (self._columns[byte][numbers] for byte in lines)
            keep = ~(stray_lines(ilines) | stray_lines(xlines) | cut_off(x, _FAR) | cut_off(y, _FAR))
            if geometry := fit_geometry(1.0 * ilines[keep], 1.0 * xlines[keep], x[keep], y[keep], self.unit):
                return pair, geometry
        return None

    def along_line(self, lines: Pair | None) -> Pair | None:
        """Find the pair of bytes that gives most traces of a 2D line a place of their own."""

        def places(pair: Pair) -> int:
            _, x, y = self._points(pair)
            return len(np.unique(x + 1j * y))

        best = max(self._candidates(lines), key=places, default=None)
        return best if best and places(best) > 0.5 * len(self._sample) else None

    def sweep_an_area(self, pair: Pair, order: Ints) -> bool:
        """Whether the traces in this order run to and fro, far more than a crooked line does."""
        x, y = self._read(pair, order)
        filled = (x != 0) | (y != 0)
        x, y = x[filled], y[filled]
        return len(x) > 2 and bool(
            np.hypot(np.diff(x), np.diff(y)).sum() > 4 * np.hypot(np.ptp(x), np.ptp(y))
        )

    def note_oddities(self, pair: Pair, steps: tuple[float, ...] | None, notes: ReadingNotes) -> None:
        """Note a doubtful number format, size or spacing. `steps` are a bin's sides, or None on a line."""
        form, where = self.form(pair), f"X and Y at bytes {pair[0]} and {pair[1]}"
        if not self._given_form and (form != "integer" or len(self._readings(pair)) > 1):
            others = [XY_FORMATS[each] for each in self._readings(pair) if each != form]
            read = f"{where} are read as {XY_FORMATS[form]}"
            if others:
                notes.doubt(f"{read}, but could be {' or '.join(others)}. Check the outline.")
            else:
                notes.say(f"{read}; as integers they would lie off the Earth.")
        _, x, y = self._points(pair)
        size = float(np.median(np.maximum(np.abs(x), np.abs(y)))) if len(x) else 0
        odd = [
            step
            for step in steps or (_step(self._read(pair, self._run)),)
            if step * self._metre < _ODD_STEPS[0] or step * self._metre > _ODD_STEPS[1]
        ]
        advice = "Check their bytes, and the coordinate scalar at byte 71."
        if size * self._metre > _ON_EARTH:
            notes.doubt(f"{where} are implausible coordinates: they reach {size:,.0f} {self.unit}. {advice}")
        elif odd:
            notes.say(
                f"{where} are implausible coordinates: traces lie {odd[0]:.3g} {self.unit} apart. {advice}"
            )

    def are_lengths(self, pair: Pair, notes: ReadingNotes) -> bool:
        """Whether a pair holds lengths, and not longitude and latitude, from which no map is made."""
        numbers, x, y = self._points(pair)
        units = int(self._columns[XY_UNITS][numbers[0]]) if len(numbers) else 0
        if units not in _ANGLES:
            return True
        if are_angles(units, x, y):
            notes.say(
                "The coordinates are marked as longitude and latitude and are not used. Maps are drawn in "
                "line numbers, and horizons need inline and crossline columns."
            )
            return False
        notes.say(
            f"The coordinates are marked as angles but are too large for that; they are read as {self.unit}."
        )
        return True
