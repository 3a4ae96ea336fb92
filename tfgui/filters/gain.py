"""Gain for display only. Take it from the input and give the same to the result and the removed part."""

from typing import Literal

import numpy as np

from tfgui.arrays import Floats
from tfgui.filters.filter_recipe import Editable, choice, setting
from tfgui.threads import spans

_FLOOR = 1e-4  # of a trace's loudest window: AGC does not blow up silence


class Gain(Editable):
    """A gain for the pictures of a line: none, automatic gain control, or a power of time."""

    kind: Literal["none", "agc", "time"] = choice(
        "none",
        "Gain",
        "Changes the display, never the data",
        {"none": "None", "agc": "AGC", "time": "Time power"},
    )
    window: float = setting(
        0.5, "AGC window", "Amplitudes are evened out over this time", 0.002, 10, 0.05, "s"
    )
    power: float = setting(1.0, "Power", "Amplitudes are multiplied by time to this power", 0, 4, 0.25)

    def factors(self, traces: Floats, dt: float, t0: float = 0.0) -> Floats:
        """Return the finite float32 factors (traces, samples) by which these traces are multiplied."""
        if self.kind == "agc":
            factors = np.empty(traces.shape, np.float32)
            for block in spans(len(traces), 64):
                factors[block] = _agc(traces[block], max(1, round(self.window / dt / 2)))
            return factors
        times = np.abs(t0 + dt * np.arange(traces.shape[-1]))
        curve = (times / max(times.max(), dt)) ** (self.power if self.kind == "time" else 0)
        return np.broadcast_to(curve.astype(np.float32), traces.shape)


def _agc(traces: Floats, half: int) -> Floats:
    """One over the RMS of the live samples within `half` samples; 0 on a dead trace."""
    energy = np.nan_to_num(traces.astype(np.float64), posinf=0, neginf=0) ** 2
    rms = np.sqrt(_running_sum(energy, half) / np.maximum(_running_sum(energy > 0, half), 1))
    rms = np.maximum(rms, _FLOOR * rms.max(axis=1, keepdims=True))
    return np.divide(1, rms, out=np.zeros_like(rms), where=rms > 1e-37)


def _running_sum(values: np.ndarray, half: int) -> Floats:
    total = np.pad(np.cumsum(values, axis=1, dtype=np.float64), ((0, 0), (1, 0)))
    centres = np.arange(values.shape[1])
    return total[:, np.minimum(centres + half + 1, len(centres))] - total[:, np.maximum(centres - half, 0)]
