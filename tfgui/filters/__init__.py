"""Masks, ground roll, random noise, and the conventional filters to compare them with."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tfgui.notes import gathered
from tfgui.progress import Progress, part, silent

if TYPE_CHECKING:
    from tfgui.filters.cone import estimate_cone
    from tfgui.filters.gather_recipes import suppress_ground_roll
    from tfgui.filters.recipes import denoise

__all__ = ["denoise", "estimate_cone", "suppress_ground_roll", "warm_up"]

# Imported on first use: a project holds recipes, and opening one must not wait for numba or scipy.
_HOMES = {"denoise": "recipes", "estimate_cone": "cone", "suppress_ground_roll": "gather_recipes"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tfgui.filters' has no attribute {name!r}")
    return getattr(import_module(f"tfgui.filters.{_HOMES[name]}"), name)


def warm_up(progress: Progress = silent) -> None:
    """Compile, or load from the cache, the kernels of the filters."""
    import numpy as np

    from tfgui.filters.recipes import Denoise, GroundRoll
    from tfgui.filters.volume_denoiser import Volume

    traces = np.random.default_rng(0).standard_normal((12, 128))
    recipes = (Denoise(), Denoise(method="fx"), GroundRoll(vmin=300, vmax=900, fmax=20))
    for number, recipe in enumerate(recipes):
        report = part(progress, number / len(recipes), (number + 1) / len(recipes))
        with gathered():
            recipe.apply(traces, 0.004, offsets=10.0 * np.arange(len(traces)), progress=report)
    Volume.of(traces.reshape(3, 4, -1), 0.004).denoised(1.0)
