"""How many operations the engine's matrix products take, counted from a bank's own tables.

A multiply-add counts as two. Only the products count: frames times kernels, and coarse voices times
interpolation weights. Folding, decimation, ω̂, squeezing and the writing of results take time but count
nothing, and neither do a vector's idle lanes.
"""

import numpy as np

from tfgui.transforms import engine
from tfgui.transforms.bank import Bank
from tfgui.transforms.request import Request
from tfgui.transforms.voices import TAPS


def _operations(bank: Bank, samples: int) -> float:
    plan = bank.plan
    voices, shifts, lags = plan.groups[:, 1], plan.groups[:, 2], plan.groups[:, 3] + 1
    products = np.where(shifts, lags / 2.0**shifts + TAPS * plan.channels, lags * plan.channels)
    return float(4 * samples * voices @ products)  # real and imaginary, multiply and add


def of_picture(samples: int, dt: float, method: str, freqs, **window: float) -> float:
    """For `tfr` of one trace."""
    request = Request.of(samples, dt, method, window)
    return _operations(engine.picture(request, np.array(freqs, float).tobytes()).bank, samples)


def of_slices(samples: int, dt: float, method: str, freqs, band: float, **window: float) -> float:
    """For squeezed `slices` of one trace."""
    request = Request.of(samples, dt, method, window)
    return _operations(engine.slicer(request, np.array(freqs, float).tobytes(), band)[0], samples)
