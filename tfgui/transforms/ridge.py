"""The ridges that the demodulated methods follow, for drawing."""

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Bools, Floats
from tfgui.errors import Refusal
from tfgui.transforms.api import as_array
from tfgui.transforms.demodulation import lowest_ridge, normalised
from tfgui.transforms.grids import Windows
from tfgui.transforms.request import Request
from tfgui.transforms.ridge_tracking import FREQUENCY, IMAG, PRESENCE, REAL, dominant_mode
from tfgui.transforms.subbands import CANDIDATES, RidgeField, separate_modes

_FAINT = 0.05  # of the trace's strongest
_ABOVE_NOISE = 2.4  # times the median voice
_LASTING = 0.2  # the share of the strongest ridge's length that makes another one a mode


def ridges(x: ArrayLike, dt: float, method: str = "dssst", **window: float) -> Floats:
    """Frequency in Hz (modes, samples) along the ridges of one trace, the strongest first.

    NaN where a ridge does not stand out. `gsst` has one ridge; `dssst` has `modes`, or as many as
    stand out when that is not given; other methods have none.
    """
    trace = as_array(x).astype(np.float32)
    if trace.ndim != 1:
        raise Refusal("Ridges are found one trace at a time; give a single trace.")
    request = Request.of(len(trace), dt, method, window)
    request.checked(None)
    if not request.method.ridged:
        return np.empty((0, len(trace)), np.float32)
    settings, scaled = request.window, normalised(trace[None])[0]
    cycles, lowest = settings["cycles"], lowest_ridge(Windows.down_to(request, 0))
    count = int(settings.get("modes", 1))
    if "modes" in settings:
        modes, picture = separate_modes(scaled, cycles, lowest, count or CANDIDATES)
        shown = _above_noise(modes[:, FREQUENCY, :, 0], cycles, picture)
    else:
        modes, shown = dominant_mode(scaled, cycles, lowest), np.ones((1, len(trace)), bool)
    modes = modes[..., 0]
    amplitude = np.hypot(modes[:, REAL], modes[:, IMAG])
    shown &= (modes[:, PRESENCE] > 0.5) & (amplitude > _FAINT * amplitude.max())
    frequency = np.where(shown, modes[:, FREQUENCY] / np.float32(dt), np.nan)
    lengths = shown.sum(axis=1)
    return frequency if count else frequency[lengths > _LASTING * lengths.max()]


def _above_noise(frequency: Floats, cycles: float, picture: RidgeField) -> Bools:
    """Tell where the first trace's picture along each ridge, averaged over a few windows, beats its noise."""
    amplitude, times = picture.amplitude[..., 0], np.arange(frequency.shape[1])
    voices = np.rint(np.interp(frequency, picture.freqs, np.arange(len(picture.freqs)))).astype(int)
    running = np.cumsum(amplitude[times // picture.hop, voices], axis=1, dtype=float)
    first, last = (np.clip(times + side * cycles / frequency, 0, times[-1]).astype(int) for side in (-3, 3))
    total = np.take_along_axis(running, last, 1) - np.take_along_axis(running, first, 1)
    return total > _ABOVE_NOISE * np.median(amplitude) * (last - first)
