"""Values to colours: robust limits, colour tables and three-frequency blends."""

import numpy as np
from numpy.typing import NDArray

from tfgui.arrays import Floats

Pixels = NDArray[np.uint8]  # (rows, columns, RGBA)

Ranges = tuple[tuple[float, float], tuple[float, float], tuple[float, float]]  # see `blend`

WHOLE_RANGES: Ranges = ((0.0, 1.0), (0.0, 1.0), (0.0, 1.0))
NARROWEST_RANGE, WIDEST_RANGE = 0.05, 1.5

_SAMPLE, _BINS = 16_000, 48


def _sample(values: Floats) -> Floats:
    """Take an even sample of the values that carry data: NaN and muted zeros do not count."""
    flat = values.ravel(order="K")[:: values.size // _SAMPLE | 1]
    return flat[np.isfinite(flat) & (flat != 0)]


def percentile(values: Floats, percent: float, *, magnitude: bool = False) -> float:
    """Estimate a percentile of the values, or of their magnitudes, without NaN and zeros. 0 if none."""
    sample = _sample(values)
    if len(sample) == 0:
        return 0.0
    rank = round(percent / 100 * (len(sample) - 1))
    return float(np.partition(np.abs(sample) if magnitude else sample, rank)[rank])


def clip_level(values: Floats, percent: float) -> float:
    """Return the magnitude that takes the last colour of a scale. It is never 0."""
    return percentile(values, percent, magnitude=True) or 1.0


def _steps(values: Floats, low: float, high: float, gamma: float) -> NDArray[np.uint8]:
    """Scale the values to 0 to 255 between the limits. NaN becomes 0."""
    with np.errstate(over="ignore"):
        scaled = (values - np.float32(low) if low else values) * np.float32(255.999 / (high - low))
    np.fmin(np.fmax(scaled, 0, out=scaled), 255.999, out=scaled)
    if gamma != 1:
        scaled = (scaled / np.float32(255.999)) ** np.float32(gamma) * np.float32(255.999)
    return scaled.astype(np.uint8)


def colour(values: Floats, table: NDArray[np.uint8], low: float, high: float, gamma: float = 1) -> Pixels:
    """Look the values up in a (256, RGBA) table that runs from `low` to `high`. NaN is transparent."""
    packed = np.ascontiguousarray(table).view(np.uint32).ravel().take(_steps(values, low, high, gamma))
    packed[np.isnan(values)] = 0
    return np.ascontiguousarray(packed).view(np.uint8).reshape(*values.shape, 4)


def blend_levels(amplitude: Floats, percent: float = 99, shared: bool = False) -> list[float]:
    """Return the amplitude at which each of the channels (3, ...) is at full strength."""
    levels = [clip_level(channel, percent) for channel in amplitude]
    return [max(levels)] * len(levels) if shared else levels


def blend_histograms(amplitude: Floats, levels: list[float]) -> tuple[tuple[float, ...], ...]:
    """Count each channel's values from 0 to `WIDEST_RANGE` times its level, with 1 for the fullest bin."""
    counts = (
        np.histogram(_sample(channel) / level, _BINS, (0, WIDEST_RANGE))[0]
        for channel, level in zip(amplitude, levels, strict=True)
    )
    return tuple(tuple((each / max(each.max(), 1)).tolist()) for each in counts)


def blend(
    amplitude: Floats,
    levels: list[float],
    gamma: float = 1,
    subtractive: bool = False,
    ranges: Ranges = WHOLE_RANGES,
    saturation: float = 1,
) -> Pixels:
    """Mix (3, rows, columns) as red, green and blue on black, or as cyan, magenta and yellow on white.

    Each channel runs from dark to full over its `ranges`, which are shares of its `levels`. `saturation`
    scales each colour's distance from the grey of the same mean, so 0 is grey and 1 changes nothing.
    """
    pixels = np.empty((*amplitude.shape[1:], 4), np.uint8)
    channels = [
        _steps(channel, low * level, high * level, gamma)
        for channel, level, (low, high) in zip(amplitude, levels, ranges, strict=True)
    ]
    if saturation != 1:
        grey = np.add(channels[0], channels[1], dtype=np.float32) + channels[2]
        grey = grey * np.float32((1 - saturation) / 3) + np.float32(0.5)
        channels = [(grey + np.float32(saturation) * each).clip(0, 255).astype(np.uint8) for each in channels]
    for index, steps in enumerate(channels):
        pixels[..., index] = ~steps if subtractive else steps
    pixels[..., 3] = np.isfinite(amplitude[0]) * np.uint8(255)
    return pixels
