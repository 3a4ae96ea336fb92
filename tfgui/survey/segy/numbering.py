"""Telling a volume from a line from gathers, and finding the header bytes that number the traces."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tfgui.arrays import Bools, Ints
from tfgui.survey.segy import trace_grids
from tfgui.survey.segy.coordinates import Coordinates
from tfgui.survey.segy.header_fields import (
    CDP,
    CHANNEL,
    LINES,
    OFFSET,
    RECEIVER_XY,
    RECORD,
    SOURCE_XY,
    Pair,
    varies,
)
from tfgui.survey.segy.header_outliers import stray_lines
from tfgui.survey.segy.layout import Columns
from tfgui.survey.segy.trace_grids import TraceGrid, distinct, joined
from tfgui.survey.segy_options import SegyOptions
from tfgui.text.questions import Question, ReadingNotes

# Inline and crossline bytes: the standard, Petrel's, then other programs' habits.
LINE_PAIRS = (LINES, (5, 21), (9, 21), (17, 13), (221, 21), (181, 185), (9, 13))


@dataclass(frozen=True)
class _Candidate:
    """A pair of bytes whose numbers cover an area."""

    pair: Pair
    unique: bool
    fill: float
    linear: bool  # in X and Y


def _run_length(keys: Ints) -> float:
    """How many traces in a row share a key, on average."""
    return len(keys) / (1 + np.count_nonzero(keys[1:] != keys[:-1]))


def _constant(values: Ints) -> int | None:
    """The number that all traces have, but for strays."""
    kept = values[~stray_lines(values)]
    return None if varies(kept) else int(kept[0])


@dataclass
class Numbering:
    """Works out from the trace headers whether a file is a volume, a line or gathers, and its grid."""

    name: str
    columns: Columns
    coordinates: Coordinates
    live: Bools
    stacked: bool  # according to the binary header
    options: SegyOptions
    notes: ReadingNotes

    def place(self) -> TraceGrid:
        kind = self.options.kind
        if kind == "2d":
            return self._line()
        if kind == "gathers":
            return self._gathers()
        if self._is_prestack():
            if kind == "3d":
                raise Question.about(
                    f"{self.name} is prestack: it has several offsets at each position",
                    "Export a stack to see it as a volume, or open it as gathers",
                    "kind",
                )
            return self._gathers()
        if kind == "3d" or (self._area and self.given):
            return self._volume()
        if not self.given and self._is_shots():
            return self._gathers()
        return self._volume() if self._area else self._line()

    @cached_property
    def given(self) -> Pair | None:
        iline, xline = self.options.iline_byte, self.options.xline_byte
        if not (iline or xline):
            return None
        usual = next((pair for pair in LINE_PAIRS if pair[0] == iline or pair[1] == xline), LINES)
        return iline or usual[0], xline or usual[1]

    @cached_property
    def _area(self) -> _Candidate | None:
        """The pair that numbers a volume best: linear in X and Y if any is, and with unique positions."""
        found = []
        for pair in [self.given] if self.given else LINE_PAIRS:
            if candidate := self._judge(pair):
                found.append(candidate)
                if candidate.linear and (candidate.unique or pair == LINES):
                    break
        return max(found, key=lambda each: (each.linear, each.unique), default=None)

    def _judge(self, pair: Pair) -> _Candidate | None:
        ilines, xlines = (self.columns[byte] for byte in pair)
        if not (varies(ilines) and varies(xlines)):
            return None
        keep = trace_grids.believable(ilines, xlines)
        ilines, xlines = ilines[keep], xlines[keep]
        rows, columns, places = (len(distinct(each)) for each in (ilines, xlines, joined(ilines, xlines)))
        fill = places / (rows * columns)
        # A line that crosses a grid visits fewer places than rows + columns, or a few times that in zigzag.
        if places < (rows + columns) * (1 if fill >= 0.25 else 3):
            return None
        linear = self.coordinates.on_grid(pair) is not None
        if not linear and pair not in (LINES, self.given):
            spread = len(trace_grids.axis(ilines)) * len(trace_grids.axis(xlines))
            if places < 0.9 * len(ilines) or places < 0.2 * spread:
                return None
        return _Candidate(pair, places == len(ilines), fill, linear)

    @cached_property
    def _positions(self) -> Ints:
        area = self._area.pair if self._area and self._area.linear else LINES
        return joined(*(self.columns[byte] for byte in self.given or area))

    @cached_property
    def _sources(self) -> Ints:
        return joined(*(self.columns[byte] for byte in SOURCE_XY))

    def _is_prestack(self) -> bool:
        """Whether traces in one place differ in offset."""
        offsets, area = self.columns[OFFSET], self._area
        if not varies(offsets):
            return False
        if area and area.unique and (area.linear or self.stacked or self.options.kind == "3d"):
            return False
        keys = self._positions if varies(self._positions) else self.columns[CDP]
        if not varies(keys) and (self.stacked or area):
            return False
        order = np.argsort(keys, kind="stable")
        repeated = (np.diff(keys[order]) == 0) & (np.diff(offsets[order]) != 0)
        return bool(repeated.mean() > 0.2)

    def _is_shots(self) -> bool:
        """Whether the traces are field records, though their numbers may mimic a grid or a line."""
        if self.stacked or len(self.live) < 2:
            return False
        records, channels, area = self.columns[RECORD], self.columns[CHANNEL], self._area
        counting = (records[1:] == records[:-1]) & (channels[1:] != channels[:-1])
        recorded = bool(records.any() and counting.mean() >= 0.5)
        if varies(self.columns[OFFSET]):
            if recorded and area and area.pair == LINES:
                self.notes.doubt(
                    "The traces have line numbers like a volume, but offsets and channels like shots."
                )
            return recorded or not (area or varies(self._positions) or varies(self.columns[CDP]))
        if area and (area.linear or area.pair == LINES or (area.fill == 1 and CHANNEL[0] not in area.pair)):
            return False
        receivers = joined(*(self.columns[byte] for byte in RECEIVER_XY))
        if self._sources.any() and _run_length(self._sources) >= 3 and _run_length(receivers) < 1.5:
            return True
        if varies(self._positions) or self.coordinates.along_line(None):
            return False
        # Stacks often call themselves record 1 and count their CDPs as channels.
        lone_stack = not varies(records) and records[0] == 1 and varies(self.columns[CDP])
        return recorded and not lone_stack

    def _volume(self) -> TraceGrid:
        area = self._area
        pair = self.given or (area.pair if area else LINES)
        ilines, xlines = (self.columns[byte] for byte in pair)
        if len(ilines) > 1 and not (varies(ilines) or varies(xlines)):
            raise Question.about(
                f"Bytes {pair[0]} and {pair[1]} of {self.name} are the same in every trace",
                "Choose the bytes that hold the line numbers",
                "iline_byte",
                "xline_byte",
            )
        if area and not self.given and pair != LINES:
            found = (
                f"Inline and crossline numbers are taken from bytes {pair[0]} and {pair[1]}, not 189 and 193"
            )
            if area.linear:
                self.notes.say(f"{found}; they agree with the coordinates.")
            else:
                self.notes.doubt(f"{found}; no coordinates confirm this.")
        return trace_grids.place_volume(self.name, ilines, xlines, self.live, pair, self.notes)

    def _line(self) -> TraceGrid:
        for pair in [self.given] if self.given else (LINES, (9, 21), (5, 21)):
            ilines, xlines = (self.columns[byte] for byte in pair)
            if pair != self.given and not (ilines.any() and xlines.any()):
                continue
            # Away from the standard bytes, a constant 1 is a record number and not a line.
            iline, xline = _constant(ilines), _constant(xlines)
            if iline is not None and (pair in (self.given, LINES) or iline > 1):
                if trace_grids.nearly_numbers_line(xlines):
                    return self._row(iline, xlines, ("Inline", "Crossline"), pair)
            elif (
                pair in (self.given, LINES) and xline is not None and trace_grids.nearly_numbers_line(ilines)
            ):
                return self._row(xline, ilines, ("Crossline", "Inline"), pair)
        if self.given and self.options.kind is None:
            self.notes.doubt(
                f"Bytes {self.given[0]} and {self.given[1]} do not number a grid, so the traces are "
                "shown as a 2D line."
            )
        for byte in (self.options.xline_byte or CDP[0], CDP[0], LINES[1]):
            if self.columns[byte].any() and trace_grids.nearly_numbers_line(self.columns[byte]):
                return self._row(1, self.columns[byte], ("Line", "CDP"))
        count = len(self.live)
        if count > 1:
            tell = self.notes.say if self.options.kind or varies(self._positions) else self.notes.doubt
            tell("No header gives each trace a CDP or a grid position, so they form one line in file order.")
        return self._row(1, np.arange(1, count + 1), ("Line", "Trace"))

    def _row(self, line: int, values: Ints, labels: tuple[str, str], pair: Pair | None = None) -> TraceGrid:
        return trace_grids.place_line(line, values, labels, self.live, self.notes, pair)

    def _gathers(self) -> TraceGrid:
        placing = trace_grids.place_gathers(self.name, *self._gather_keys())
        what = "shot gathers" if placing.labels[0] == "Shot" else "prestack gathers"
        self.notes.say(f"The traces are unstacked {what}. Maps and horizons need a stack.")
        return placing

    def _gather_keys(self) -> tuple[Ints, str, bool]:
        """What the traces of one gather share, what to call a gather, and whether that number names it."""
        records, cdps = self.columns[RECORD], self.columns[CDP]
        one_shot = (
            records.any() and not varies(records) and trace_grids.can_number_line(self.columns[CHANNEL])
        )
        choices = [
            (records, "Shot", True),
            (self._positions, "Gather", False),
            (cdps, "CDP", True),
            (self._sources, "Shot", False),
        ]
        if not one_shot:
            choices = [choice for choice in choices if varies(choice[0])]
            in_runs = [choice for choice in choices if _run_length(choice[0]) >= 1.5]
            repeated = [choice for choice in choices if 1.5 * len(distinct(choice[0])) <= len(records)]
            if in_runs or repeated:
                return (in_runs or repeated)[0]
        return np.full_like(records, records[0] or 1), "Shot", True
