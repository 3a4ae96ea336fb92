"""The denoisers of a line, run in tiles."""

from collections.abc import Callable, Generator, Iterator
from functools import partial
from itertools import product

import numpy as np

from tfgui.arrays import Floats
from tfgui.filters import dip_averaging, fx
from tfgui.filters.trace_panel import TracePanel
from tfgui.progress import Progress, part
from tfgui.threads import CORES, run_blocks, spans

_TILE_TRACES = 256
_TILE_FRAMES, _HALO_FRAMES = 400, 60
_TILES_AT_ONCE = min(CORES, 6)  # bounds the memory

Method = Callable[[Floats], Generator[None, None, Floats]]


def along_the_dip(panel: TracePanel, strength: float, halo: int, progress: Progress) -> Floats:
    """Denoise a line by averaging along the dip, in tiles that overlap by `halo` traces."""
    steer = partial(dip_averaging.steer, dt=panel.dt, strength=strength)
    return _in_tiles(
        panel.traces, steer, dip_averaging.STEPS, halo, dip_averaging.hop_for(panel.dt), progress
    )


def by_prediction(
    panel: TracePanel, length: int, reach: int, window: float, strength: float, progress: Progress
) -> Floats:
    """f-x deconvolution, in windows of `reach` traces each way and `window` seconds."""
    samples = panel.traces.shape[1]
    hop = int(np.clip(round(window / panel.dt / 2), 1, samples))
    predict = partial(fx.deconvolve, length=length, reach=reach, hop=hop, strength=strength)
    return _in_tiles(panel.traces, predict, samples // hop + 3, reach + length, samples, progress)


def _in_tiles(traces: Floats, method: Method, steps: int, halo: int, hop: int, progress: Progress) -> Floats:
    """Run `method` on overlapping tiles. A few advance together in steps, so that a cancel is prompt."""
    result = np.empty_like(traces)

    def run(across: slice, down: slice) -> Iterator[None]:
        first, top = max(across.start - halo, 0), max(down.start - _HALO_FRAMES * hop, 0)
        tile = yield from method(traces[first : across.stop + halo, top : down.stop + _HALO_FRAMES * hop])
        result[across, down] = tile[
            across.start - first : across.stop - first, down.start - top : down.stop - top
        ]

    count, samples = traces.shape
    width = -(-count // -(-count // _TILE_TRACES))
    tiles = [run(*tile) for tile in product(spans(count, width), spans(samples, _TILE_FRAMES * hop))]
    for group in spans(len(tiles), _TILES_AT_ONCE):
        report = part(progress, group.start / len(tiles), group.stop / len(tiles))
        step = 0
        while not all(run_blocks(lambda tile: next(tile, True), tiles[group])):
            step += 1
            report(min(step / steps, 1))
    return result
