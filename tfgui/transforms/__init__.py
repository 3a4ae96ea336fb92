"""Arrays in, time-frequency values out, and back. Times are in seconds and frequencies in Hz.

A *voice* is a trace filtered by one complex Gaussian window, and a *bank* is a set of voices. The *rows* of a
time-frequency picture are its frequencies: a linear method has one voice a row, and a squeezed method moves
the energy of many voices to the rows of their instantaneous frequency. A *slice* is the amplitude at one
frequency. A *frame* is a short piece of a trace around one time, and a *probe* gives the spectrum at the
centres of frames, which is what a map needs. *Lanes* are the sixteen values of a vector in `simd.py`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tfgui.transforms.methods import METHODS, Field, Method

if TYPE_CHECKING:
    from tfgui.transforms.api import PointSlices, PointSpectrum, slices, tfr
    from tfgui.transforms.request import check_request, default_band
    from tfgui.transforms.result import Transform
    from tfgui.transforms.ridge import ridges
    from tfgui.transforms.search import (
        concentration,
        optimise_window,
        renyi_entropy,
        search_window,
        window_width,
    )
    from tfgui.transforms.warm_transforms import warm_up

__all__ = [
    "METHODS",
    "Field",
    "Method",
    "PointSlices",
    "PointSpectrum",
    "Transform",
    "check_request",
    "concentration",
    "default_band",
    "optimise_window",
    "renyi_entropy",
    "ridges",
    "search_window",
    "slices",
    "tfr",
    "warm_up",
    "window_width",
]

# Imported on first use, so that reading the table does not wait for numba.
_HOMES = {
    "PointSpectrum": "api",
    "PointSlices": "api",
    "Transform": "result",
    "check_request": "request",
    "concentration": "search",
    "default_band": "request",
    "optimise_window": "search",
    "renyi_entropy": "search",
    "ridges": "ridge",
    "search_window": "search",
    "slices": "api",
    "tfr": "api",
    "warm_up": "warm_transforms",
    "window_width": "search",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
