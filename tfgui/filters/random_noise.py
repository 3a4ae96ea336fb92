"""Random noise: the choice of method, and its run over a line in tiles."""

from collections.abc import Callable, Generator, Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from tfgui.arrays import Floats
from tfgui.filters import fx, steered
from tfgui.filters.panel import Panel
from tfgui.filters.recipes import Denoise, DenoiseMethod
from tfgui.filters.threshold import threshold
from tfgui.progress import Progress, part, silent
from tfgui.threads import CORES, run_blocks, spans

_TILE_TRACES = 256
_TILE_FRAMES, _HALO_FRAMES = 400, 60
_TILES_AT_ONCE = min(CORES, 6)  # bounds the memory

Method = Callable[[Floats], Generator[None, None, Floats]]


def denoise(
    section: Floats,
    dt: float,
    method: DenoiseMethod = "steered",
    *,
    progress: Progress = silent,
    **settings: Any,
) -> Floats:
    """`section` (traces, samples) with less random noise, as float32.

    "steered" averages along the dip and stops at faults. "threshold" is the rule of Liu et al. (2016), from
    `alpha` 0 (hard) to 1 (soft); it also serves where there are fewer than three traces to compare. "fx" is
    f-x deconvolution. `strength` (default 1) and the other `settings` are the fields of `recipes.Denoise`.
    """
    return Denoise().changed(method=method, **settings).apply(section, dt, progress=progress)


def remove_noise(panel: Panel, recipe: Denoise, progress: Progress) -> Floats:
    count, samples = panel.traces.shape
    if recipe.strength < 0.01:
        return panel.traces
    if recipe.method == "threshold" or count < 3:
        return threshold(panel, recipe.alpha, recipe.strength, progress)
    if recipe.method == "fx":
        hop = int(np.clip(round(recipe.fx_time / panel.dt / 2), 1, samples))
        predict = partial(
            fx.deconvolve,
            length=recipe.fx_length,
            reach=recipe.fx_traces // 2,
            hop=hop,
            strength=recipe.strength,
        )
        return _in_tiles(panel.traces, predict, samples // hop + 3, recipe.halo, samples, progress)
    steer = partial(steered.steer, dt=panel.dt, strength=recipe.strength)
    return _in_tiles(panel.traces, steer, steered.STEPS, recipe.halo, steered.hop_for(panel.dt), progress)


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
