"""Arrays in, time-frequency values out, and back. Times are in seconds and frequencies in Hz."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tfgui.transforms.methods import METHODS, Field, Method

if TYPE_CHECKING:
    from tfgui.transforms.api import Probe, slices, tfr, warm_up
    from tfgui.transforms.request import check_request, default_band
    from tfgui.transforms.result import Transform

__all__ = [
    "METHODS",
    "Field",
    "Method",
    "Probe",
    "Transform",
    "check_request",
    "default_band",
    "slices",
    "tfr",
    "warm_up",
]

# Imported on first use, so that reading the table does not wait for numba.
_HOMES = {
    "Probe": "api",
    "Transform": "result",
    "check_request": "request",
    "default_band": "request",
    "slices": "api",
    "tfr": "api",
    "warm_up": "api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
