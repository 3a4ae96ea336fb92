"""The small picture of a level: a blend of its three amplitudes, darkened at its edges."""

import math

import numpy as np

from tfgui.arrays import Floats
from tfgui.interpret.atlas.level_voices import kernel
from tfgui.interpret.colour_scales import Pixels, blend_levels, percentile

# Short windows overlap in frequency, and would give pale colours. Red against blue, and green against both:
_TILT, _ARCH = 1.4, 2.8
_SHADE, _SHADE_RANGE = 0.7, 0.3  # how dark an edge is, and the rise in unlikeness at which it is darkest


def pooled(values: Floats, size: int) -> Floats:
    """Return the means over blocks of `size` along the last two axes. The edges are repeated to fill them."""
    if size == 1:
        return values
    spare = [(0, 0)] * (values.ndim - 2) + [(0, -count % size) for count in values.shape[-2:]]
    values = np.pad(values, spare, mode="edge") if any(after for _, after in spare) else values
    rows = sum((values[..., k::size, :] for k in range(1, size)), values[..., ::size, :])
    return np.asarray(sum((rows[..., k::size] for k in range(1, size)), rows[..., ::size]) / size**2)


def level_values(voices: Floats) -> Floats:
    """Return (5, rows, columns) from `voices` (6, rows, columns), as `picture` takes them.

    They are the three amplitudes, how unlike its neighbours each trace is, and 1 where there is data.
    All are 0 elsewhere, so that they can be pooled.
    """
    out = np.zeros((5, *voices.shape[1:]), np.float32)
    _measure(np.pad(voices, ((0, 0), (1, 1), (1, 1)), mode="edge"), out)
    return out


def picture(values: Floats, edges: bool = True) -> Pixels:
    """Colour `level_values`, pooled or not, on the level's own scale. Holes are transparent."""
    values = values.astype(np.float32)
    values[:4] /= values[4].clip(1e-3)
    gains = 1 / np.array(blend_levels(values[:3], 98.5), np.float32)
    usual = percentile(values[3], 45) + 0.01 if edges else 9.0
    pixels = np.zeros((*values.shape[1:], 4), np.uint8)
    _paint(values.reshape(5, -1), gains, np.float32(usual), pixels.reshape(-1, 4))
    return pixels


@kernel
def _measure(voices: Floats, out: Floats) -> None:
    """Unlikeness is 1 less the semblance of a trace and its four neighbours, over the three frequencies."""
    width = out.shape[2]
    stacked, energy, count = np.empty(width, np.float32), np.empty(width, np.float32), np.float32(5)
    for row in range(out.shape[1]):
        stacked[:], energy[:] = 0, 1e-20
        for part in range(6):
            up, down, own = voices[part, row, 1:], voices[part, row + 2, 1:], out[part % 3, row]
            left, here, right = voices[part, row + 1], voices[part, row + 1, 1:], voices[part, row + 1, 2:]
            for k in range(width):
                a, b, c, d, e = up[k], down[k], left[k], right[k], here[k]
                stacked[k] += (a + b + c + d + e) * (a + b + c + d + e)
                energy[k] += a * a + b * b + c * c + d * d + e * e
                own[k] += e * e
        for k in range(width):
            live = np.float32(out[0, row, k] + out[1, row, k] + out[2, row, k] > 0)
            out[3, row, k], out[4, row, k] = live * (np.float32(1) - stacked[k] / (count * energy[k])), live
            for colour in range(3):
                out[colour, row, k] = math.sqrt(out[colour, row, k])


@kernel
def _paint(values: Floats, gains: Floats, usual: float, out: Pixels) -> None:
    for k in range(len(out)):
        if values[4, k] > 0.3:
            red, green, blue = values[0, k] * gains[0], values[1, k] * gains[1], values[2, k] * gains[2]
            grey = 0.31 * (red + green + blue)
            tilt, arch = _TILT * (red - blue) / 2, _ARCH * (2 * green - red - blue) / 6
            light = 255 * (1 - _SHADE * min(max((values[3, k] - usual) / _SHADE_RANGE, 0), 1))
            for colour, value in enumerate((grey + tilt - arch, grey + 2 * arch, grey - tilt - arch)):
                out[k, colour] = int(light * min(max(value, 0), 1))
            out[k, 3] = 255
