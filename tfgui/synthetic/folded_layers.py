"""Generated layers that fold, thicken and are faulted, with the true time of every one."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from tfgui.arrays import Floats
from tfgui.synthetic.wavelets import ricker

_FINE = 8  # the layers are drawn this much finer than they are sampled


@dataclass(frozen=True, eq=False)
class Layers:
    """A `cube` (rows, columns, samples) from time 0, with the (row, column) of its `fault`'s ends."""

    cube: Floats
    dt: float
    fault: Floats
    relief: Floats
    stretch: Floats

    def surface(self, row: int, column: int, time: float) -> Floats:
        """The true times of the layer that passes through a point."""
        middle = self.dt * self.cube.shape[-1] / 2
        age = (time - middle - self.relief[row, column]) / self.stretch[row, column]
        return middle + self.relief + age * self.stretch


def folded_layers(
    shape: tuple[int, int, int] = (100, 120, 150),
    dt: float = 0.004,
    *,
    frequency: float = 30.0,
    fold: float = 0.03,
    throw: float = 0.012,
    snr_db: float | Floats = 8.0,
    seed: int = 0,
) -> Layers:
    """Random beds under a Ricker wavelet, with folds up to `fold` s high, that thicken by 30 % sideways.

    The noise has the band of the signal. `snr_db` may be a map.
    """
    rng = np.random.default_rng(seed)
    rows, columns = np.mgrid[: shape[0], : shape[1]].astype(float)
    a, b, c = rng.uniform(0, 2 * np.pi, 3)
    relief = 0.7 * np.sin(rows / 19 + a) * np.cos(columns / 24 + b) + 0.3 * np.sin((rows + columns) / 13 + c)
    top, bottom = rng.uniform(0.35, 0.65, 2) * shape[1]
    fault = np.array([(-1, top), (shape[0], bottom)])
    relief = fold * relief + throw * (columns > np.interp(rows, *fault.T))
    stretch = 0.85 + 0.15 * (rows / shape[0] + columns / shape[1])

    times = dt * (np.arange(shape[2]) - shape[2] / 2)
    reach = 1.2 * (times[-1] + abs(fold) + abs(throw)) + 4 / frequency
    ages = np.arange(-reach, reach, dt / _FINE)
    beds = rng.standard_normal(len(ages))
    trace = np.convolve(beds, _wavelet(dt / _FINE, frequency), "same")
    noise_level = np.broadcast_to(10 ** (-np.asarray(snr_db) / 20), shape[:2])
    cube = np.empty(shape, np.float32)
    for row in range(shape[0]):
        signal = np.interp((times - relief[row, :, None]) / stretch[row, :, None], ages, trace)
        noise = ndimage.convolve1d(rng.standard_normal(shape[1:]), _wavelet(dt, frequency))
        cube[row] = signal / signal.std() + noise_level[row, :, None] * noise / noise.std()
    return Layers(cube, dt, fault, relief, stretch)


def _wavelet(dt: float, frequency: float) -> Floats:
    reach = int(1.5 / (frequency * dt))
    return ricker(dt * np.arange(-reach, reach + 1), frequency)
