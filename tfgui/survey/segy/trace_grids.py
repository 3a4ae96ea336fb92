"""Placing traces in rows and columns: a volume by line numbers, a 2D line as one row, a gather a row."""

from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Bools, Ints
from tfgui.survey.segy.header_fields import Pair
from tfgui.survey.segy.header_outliers import stray_lines
from tfgui.survey.segy_options import Kind, counted
from tfgui.text.questions import Question, ReadingNotes

MAX_CELLS = 1_000_000_000
_CELLS_A_TRACE = 100
_SMALL_GRID = 250_000
_FEW_DUPLICATES = 0.1


@dataclass(frozen=True)
class TraceGrid:
    """The kind of a file, and the row and column of each of its traces."""

    kind: Kind
    ilines: Ints
    xlines: Ints
    grid: Ints  # trace numbers, -1 for a hole
    labels: tuple[str, str]
    line_bytes: Pair | None = None


def distinct(values: Ints) -> Ints:
    """Sorted distinct values. Unlike `np.unique`, quick and free of the GIL for millions of them."""
    ordered = np.sort(values)
    return ordered[np.concatenate([[True], ordered[1:] != ordered[:-1]])]


def joined(first: Ints, second: Ints) -> Ints:
    """Pack each pair of 32-bit numbers into one 64-bit key."""
    return (first.astype(np.int64) << 32) + second


def axis(values: Ints) -> range:
    """Return line numbers from the lowest value to the highest, in the largest step that meets them all."""
    numbers = distinct(values).astype(np.int64)
    return range(int(numbers[0]), int(numbers[-1]) + 1, int(np.gcd.reduce(np.diff(numbers))) or 1)


def _numbers(lines: range) -> Ints:
    return np.arange(lines.start, lines.stop, lines.step, dtype=np.int64)


def _places(values: Ints, lines: range) -> Ints:
    return (values.astype(np.int64) - lines.start) // lines.step


def _is_vast(cells: int, traces: int) -> bool:
    return cells > min(max(_SMALL_GRID, _CELLS_A_TRACE * traces), MAX_CELLS)


def numbered(ilines: Ints, xlines: Ints) -> Bools:
    """Tell which traces are not padding, whose numbers are both zero in a survey that has no line zero."""
    blank = (ilines == 0) & (xlines == 0)
    if blank.all() or ((ilines == 0) != (xlines == 0)).any():
        return np.ones(len(ilines), bool)
    return ~blank


def believable(ilines: Ints, xlines: Ints) -> Bools:
    """Tell which traces are neither padding nor among a few whose numbers are far from the rest."""
    keep = numbered(ilines, xlines)
    keep[keep] = ~(stray_lines(ilines[keep]) | stray_lines(xlines[keep]))
    return keep


def _live_last(numbers: Ints, live: Bools) -> Ints:
    """Order traces so that, of several in one place, the first live one is assigned last and stays."""
    return np.concatenate([numbers[live[numbers]], numbers[~live[numbers]]])[::-1].copy()


def _note_strays(strays: Ints, example: str, notes: ReadingNotes) -> None:
    notes.say(
        f"Left out for numbers that do not fit the rest: {counted(len(strays), 'stray trace')}, such as "
        f"trace {strays[0] + 1:,} of the file, with {example}."
    )


def place_volume(
    name: str, ilines: Ints, xlines: Ints, live: Bools, pair: Pair, notes: ReadingNotes
) -> TraceGrid:
    keep = believable(ilines, xlines)
    numbers: Ints = np.flatnonzero(keep).astype(np.int32)
    strays = np.flatnonzero(numbered(ilines, xlines) & ~keep)
    if len(strays):
        _note_strays(strays, f"inline {ilines[strays[0]]}, crossline {xlines[strays[0]]}", notes)
    if blank := len(ilines) - len(numbers) - len(strays):
        notes.say(f"Left off the map for want of line numbers: {counted(blank, 'trace')}.")
    rows, columns = axis(ilines[numbers]), axis(xlines[numbers])
    if _is_vast(len(rows) * len(columns), len(numbers)):
        raise Question.about(
            f"The line numbers at bytes {pair[0]} and {pair[1]} of {name} (inlines {rows[0]} to {rows[-1]}, "
            f"crosslines {columns[0]} to {columns[-1]}) would spread {counted(len(numbers), 'trace')} over a "
            f"vast, empty grid of {len(rows):,} × {len(columns):,}",
            "Choose the bytes that hold the true line numbers",
            "iline_byte",
            "xline_byte",
        )
    numbers = _live_last(numbers, live)
    cells = _places(ilines[numbers], rows) * len(columns) + _places(xlines[numbers], columns)
    grid = np.full(len(rows) * len(columns), -1, np.int32)
    grid[cells] = numbers
    hidden = numbers[grid[cells] != numbers]
    if len(hidden):
        notes.doubt(
            f"Duplicate positions: {counted(len(hidden), 'trace')} with the line numbers of another, such as "
            f"inline {ilines[hidden[-1]]}, crossline {xlines[hidden[-1]]}. The first live trace is shown."
        )
    if holes := grid.size - len(numbers) + len(hidden):
        notes.say(f"Traces are missing at {holes:,} of the grid's {grid.size:,} positions, which stay blank.")
    shape = len(rows), len(columns)
    return TraceGrid(
        "3d", _numbers(rows), _numbers(columns), grid.reshape(shape), ("Inline", "Crossline"), pair
    )


def can_number_line(values: Ints) -> bool:
    """Whether each trace has a number of its own, with no more gaps than a line may have."""
    return len(distinct(values)) == len(values) and len(axis(values)) <= 4 * len(values)


def _on_line(values: Ints) -> Bools:
    return np.ones(len(values), bool) if len(axis(values)) <= 4 * len(values) else ~stray_lines(values)


def nearly_numbers_line(values: Ints) -> bool:
    """Whether these values could number a 2D line, but for a few strays and duplicates."""
    kept = values[_on_line(values)]
    count = len(distinct(kept))
    few = max(1, _FEW_DUPLICATES * len(kept)) if count > 3 else 0
    return len(kept) - count <= few and len(axis(kept)) <= 4 * count


def place_line(
    line: int,
    values: Ints,
    labels: tuple[str, str],
    live: Bools,
    notes: ReadingNotes,
    pair: Pair | None = None,
) -> TraceGrid:
    keep, label = _on_line(values), labels[1] if labels[1] == "CDP" else labels[1].lower()
    if len(strays := np.flatnonzero(~keep)):
        _note_strays(strays, f"{label} {values[strays[0]]}", notes)
    numbers = _live_last(np.flatnonzero(keep), live)
    columns = axis(values[numbers])
    grid, places = np.full((1, len(columns)), -1, np.int32), _places(values[numbers], columns)
    grid[0, places] = numbers
    if len(hidden := numbers[grid[0, places] != numbers]):
        notes.say(
            f"Duplicate numbers: {counted(len(hidden), 'trace')} with the number of another, such as {label} "
            f"{values[hidden[-1]]}. The first live trace is shown."
        )
    return TraceGrid("2d", np.array([line], np.int64), _numbers(columns), grid, labels, pair)


def place_gathers(name: str, keys: Ints, label: str, keep_keys: bool) -> TraceGrid:
    """Give each value of `keys` a row, in file order. Rows are numbered by it, or else from 1."""
    order = np.argsort(keys, kind="stable")
    ordered = keys[order]
    firsts = np.flatnonzero(np.concatenate([[True], ordered[1:] != ordered[:-1]]))
    folds = np.diff(firsts, append=len(keys))
    if _is_vast(len(folds) * int(folds.max()), len(keys)):
        raise Question.about(
            f"The {len(folds):,} gathers of {name} are too uneven to lay out, with {folds.min():,} to "
            f"{folds.max():,} traces each",
            "Sort it by shot, or open it as a 2D line",
            "kind",
        )
    grid = np.full((len(folds), folds.max()), -1, np.int32)
    grid[np.arange(folds.max()) < folds[:, None]] = order
    rows = ordered[firsts].astype(np.int64) if keep_keys else np.arange(1, len(folds) + 1)
    labels = (label, "Channel" if label == "Shot" else "Trace")
    return TraceGrid("gathers", rows, np.arange(1, folds.max() + 1), grid, labels)
