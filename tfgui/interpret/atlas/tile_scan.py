"""The work on one tile of a survey: its part of every level's picture, and the pieces that stand out."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.interpret.atlas.contents import CELL
from tfgui.interpret.atlas.level_pictures import level_values, pooled
from tfgui.interpret.atlas.level_voices import level_voices
from tfgui.interpret.atlas.standing_out import FAR, Piece, TileSearch
from tfgui.interpret.layers import LayerStack
from tfgui.progress import Progress, part, silent
from tfgui.threads import run_blocks, spans

HALO = 24  # traces around a tile that are read with it

_AT_ONCE = 2_000_000  # traces times levels
_TRACES = 8192  # in a block


@dataclass(frozen=True, eq=False)
class ScanPlan:
    """What is the same for every tile."""

    numbers: Ints  # of the levels that the atlas shows
    freqs: Floats  # (levels of the stack, 3)
    gain: float  # brings the samples to about 1
    pixel: int  # traces each way in a pixel of the pictures


@dataclass(frozen=True, eq=False)
class Tile:
    """Rows and columns of the grid. They start at multiples of `CELL`."""

    rows: slice
    columns: slice
    wanted: Bools  # with the halo: the traces that lie in the survey, and in the polygon if there is one

    @staticmethod
    def with_halo(rows: slice, columns: slice) -> tuple[slice, slice]:
        return slice(max(rows.start - HALO, 0), rows.stop + HALO), slice(
            max(columns.start - HALO, 0), columns.stop + HALO
        )


@dataclass(frozen=True, eq=False)
class TileResult:
    values: Floats  # float16 (the plan's levels, 5, rows, columns): `level_values`, pooled to pixels
    pieces: list[Piece]


def voices_at(
    stack: LayerStack,
    rows: Ints,
    columns: Ints,
    numbers: Ints,
    freqs: Floats,
    gain: float,
    progress: Progress,
) -> Iterator[tuple[Ints, Floats, Floats, Floats]]:
    """Yield some of `numbers` at a time, with their times, confidence and `level_voices` on a grid."""
    shape, traces = (len(rows), len(columns)), stack.survey.grid[np.ix_(rows, columns)].ravel()
    groups = np.array_split(numbers, min(len(numbers), -(-len(numbers) * len(traces) // _AT_ONCE)))
    for index, some in enumerate(groups):
        times, confidence = stack.along(rows[:, None], columns, some)
        voices = np.empty((len(some), 6, len(traces)), np.float32)

        def read(span: slice, some: Ints = some, times: Floats = times, voices: Floats = voices) -> None:
            voices[..., span] = level_voices(stack.survey, traces[span], times[:, span], freqs[some], gain)

        run_blocks(
            read, spans(len(traces), _TRACES), part(progress, index / len(groups), (index + 1) / len(groups))
        )
        yield some, times.reshape(-1, *shape), confidence.reshape(-1, *shape), voices.reshape(-1, 6, *shape)


def scan_tile(
    stack: LayerStack,
    plan: ScanPlan,
    tile: Tile,
    progress: Progress = silent,
    made: Callable[[Ints, Floats], object] | None = None,
) -> TileResult:
    """Scan a tile. `made` gets the plan's indices of some levels, and their values, once they are ready."""
    top, left = (each.start for each in Tile.with_halo(tile.rows, tile.columns))
    rows, columns = top + np.arange(tile.wanted.shape[0]), left + np.arange(tile.wanted.shape[1])
    core = (
        slice(tile.rows.start - top, tile.rows.stop - top),
        slice(tile.columns.start - left, tile.columns.stop - left),
    )
    numbers = np.arange(max(plan.numbers[0] - FAR - 4, 0), min(plan.numbers[-1] + FAR + 5, len(stack)))
    search, shown = TileSearch(len(numbers), tile.wanted.shape), {n: i for i, n in enumerate(plan.numbers)}
    inside = tile.wanted[core].astype(np.float32)
    values = np.zeros((len(shown), 5, *pooled(inside, plan.pixel).shape), np.float16)
    reached = 0.0

    def advance(fraction: float) -> None:
        nonlocal reached
        progress(reached := max(reached, 0.9 * fraction))

    def measure(some: Ints, voices: Floats, index: int) -> None:
        level = level_values(voices[index])
        search.add(some[index] - numbers[0], level)
        if some[index] in shown:
            values[shown[some[index]]] = pooled(level[:, core[0], core[1]] * inside, plan.pixel)

    for some, _, _, voices in voices_at(stack, rows, columns, numbers, plan.freqs, plan.gain, advance):
        run_blocks(partial(measure, some, voices), range(len(some)), part(advance, 0, 0))
        if made and len(indices := np.flatnonzero(np.isin(plan.numbers, some))):
            made(indices, values[indices])
    own = np.zeros(tile.wanted.shape, bool)
    own[core] = True
    wanted = pooled(tile.wanted.astype(np.float32), CELL) > 0
    pieces = search.pieces(plan.numbers - numbers[0], wanted, own[::CELL, ::CELL], part(progress, 0.9, 1))
    corner = np.array([[top], [left]], np.int32) // CELL
    return TileResult(
        values, [replace(p, level=int(p.level + numbers[0]), cells=p.cells + corner) for p in pieces]
    )
