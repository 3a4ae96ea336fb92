"""Random noise: the choice of method, and its run over a line in blocks."""

from typing import Any

import numpy as np

from tfgui.arrays import Floats
from tfgui.filters.fx import fx_deconvolve
from tfgui.filters.panel import Panel
from tfgui.filters.recipes import Denoise, DenoiseMethod
from tfgui.progress import Progress, silent
from tfgui.threads import run_blocks, spans


def denoise(
    section: Floats,
    dt: float,
    method: DenoiseMethod = "steered",
    *,
    progress: Progress = silent,
    **settings: Any,
) -> Floats:
    """`section` (traces, samples) with less random noise. `settings` are the fields of `recipes.Denoise`."""
    return Denoise().changed(method=method, **settings).apply(section, dt, progress=progress)


def remove_noise(panel: Panel, recipe: Denoise, progress: Progress) -> Floats:
    result = np.empty_like(panel.traces)

    def work(block: slice) -> None:
        first = max(block.start - recipe.halo, 0)
        traces = panel.traces[first : block.stop + recipe.halo]
        clean = fx_deconvolve(
            traces, recipe.fx_length, recipe.fx_traces // 2, round(recipe.fx_time / panel.dt)
        )
        clean = traces + min(recipe.strength, 1) * (clean - traces)
        result[block] = clean[block.start - first : block.stop - first]

    run_blocks(work, spans(len(result), 128), progress)
    return result
