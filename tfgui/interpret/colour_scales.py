"""Values to colours: robust limits, colour tables and three-frequency blends."""

import numpy as np
from numpy.typing import NDArray

from tfgui.arrays import Floats

Pixels = NDArray[np.uint8]  # (rows, columns, RGBA)

_SAMPLE = 16_000


def percentile(values: Floats, percent: float, *, magnitude: bool = False) -> float:
    """Of an even sample of the values that carry data: NaN and muted zeros do not count."""
    flat = values.ravel(order="K")[:: values.size // _SAMPLE | 1]
    sample = flat[np.isfinite(flat) & (flat != 0)]
    if len(sample) == 0:
        return 0.0
    rank = round(percent / 100 * (len(sample) - 1))
    return float(np.partition(np.abs(sample) if magnitude else sample, rank)[rank])


def clip_level(values: Floats, percent: float) -> float:
    """The magnitude that takes the last colour; never 0."""
    return percentile(values, percent, magnitude=True) or 1.0


def _steps(values: Floats, low: float, high: float, gamma: float) -> NDArray[np.uint8]:
    """0 to 255 between the limits; 0 for NaN."""
    with np.errstate(over="ignore"):
        scaled = (values - np.float32(low) if low else values) * np.float32(255.999 / (high - low))
    np.fmin(np.fmax(scaled, 0, out=scaled), 255.999, out=scaled)
    if gamma != 1:
        scaled = (scaled / np.float32(255.999)) ** np.float32(gamma) * np.float32(255.999)
    return scaled.astype(np.uint8)


def colour(values: Floats, table: NDArray[np.uint8], low: float, high: float, gamma: float = 1) -> Pixels:
    """Through a (256, RGBA) table; transparent where NaN."""
    packed = np.ascontiguousarray(table).view(np.uint32).ravel().take(_steps(values, low, high, gamma))
    packed[np.isnan(values)] = 0
    return np.ascontiguousarray(packed).view(np.uint8).reshape(*values.shape, 4)


def blend_levels(amplitude: Floats, percent: float = 99, shared: bool = False) -> list[float]:
    """The amplitude at which each of the channels (3, ...) is at full strength."""
    levels = [clip_level(channel, percent) for channel in amplitude]
    return [max(levels)] * len(levels) if shared else levels


def blend(amplitude: Floats, levels: list[float], gamma: float = 1, subtractive: bool = False) -> Pixels:
    """(3, rows, columns) as red, green and blue on black, or cyan, magenta and yellow on white."""
    pixels = np.empty((*amplitude.shape[1:], 4), np.uint8)
    for index, (channel, level) in enumerate(zip(amplitude, levels, strict=True)):
        steps = _steps(channel, 0, level, gamma)
        pixels[..., index] = ~steps if subtractive else steps
    pixels[..., 3] = np.isfinite(amplitude[0]) * np.uint8(255)
    return pixels
