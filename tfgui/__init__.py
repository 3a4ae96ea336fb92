"""Time-frequency analysis for seismic interpreters. Times are in seconds and frequencies in Hz."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tfgui.errors import InputError
from tfgui.notes import ResultWarning

if TYPE_CHECKING:  # but for `scan`, whose package imports this module for its version
    from tfgui.depth.depth_conversion import to_depth
    from tfgui.depth.rock_volumes import rock_volume
    from tfgui.filters import denoise, suppress_ground_roll
    from tfgui.interpret.bed_values import grow_body, thickness
    from tfgui.interpret.layers import follow_layers, layer_stack
    from tfgui.interpret.leads import find_leads
    from tfgui.interpret.map_values import map_values
    from tfgui.interpret.tracking import track_horizon
    from tfgui.survey import open_survey
    from tfgui.survey.faults import read_faults
    from tfgui.survey.horizons import read_horizon
    from tfgui.transforms import optimise_window, slices, tfr
    from tfgui.wells import read_well, tie_well

__version__ = "1.2.0"

__all__ = [
    "InputError",
    "ResultWarning",
    "denoise",
    "find_leads",
    "follow_layers",
    "grow_body",
    "layer_stack",
    "map_values",
    "open_survey",
    "optimise_window",
    "read_faults",
    "read_horizon",
    "read_well",
    "rock_volume",
    "scan",
    "slices",
    "suppress_ground_roll",
    "tfr",
    "thickness",
    "tie_well",
    "to_depth",
    "track_horizon",
]

# Imported on first use, so that `tfgui --help` and the window do not wait for numba.
_HOMES = {
    "denoise": "filters",
    "find_leads": "interpret.leads",
    "follow_layers": "interpret.layers",
    "grow_body": "interpret.bed_values",
    "layer_stack": "interpret.layers",
    "map_values": "interpret.map_values",
    "open_survey": "survey",
    "optimise_window": "transforms",
    "read_faults": "survey.faults",
    "read_horizon": "survey.horizons",
    "read_well": "wells",
    "rock_volume": "depth.rock_volumes",
    "scan": "batch.scanning",
    "slices": "transforms",
    "suppress_ground_roll": "filters",
    "tfr": "transforms",
    "thickness": "interpret.bed_values",
    "tie_well": "wells",
    "to_depth": "depth.depth_conversion",
    "track_horizon": "interpret.tracking",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tfgui' has no attribute {name!r}")
    return getattr(import_module(f"tfgui.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
