"""Telling a few spoilt header values from the many true ones."""

import numpy as np

from tfgui.arrays import Bools, Floats, Ints

_FEW = 0.05  # of the traces, at either end
_FAR_STEPS = 20
_ABSURD = 50  # times as far as a stray need be
_OFF_STEP = 0.01  # of the traces


def _bulk(ordered: Ints | Floats) -> tuple[float, float]:
    """The range of sorted values without the few at either end."""
    few = max(1, int(_FEW * len(ordered)))
    return float(ordered[few]), float(ordered[-1 - few])


def cut_off(values: Ints | Floats, gap: float) -> Bools:
    """The few values that are parted from the rest by more than `gap`, and by twice the range of the rest."""
    if len(values) < 4:
        return np.zeros(len(values), bool)
    ordered = np.sort(values).astype(np.float64)
    low, high = _bulk(ordered)
    breaks = np.flatnonzero(np.diff(ordered) > max(gap, 2 * (high - low)))
    below, above = ordered[breaks], ordered[breaks + 1]
    return (values <= below[below < low].max(initial=-np.inf)) | (
        values >= above[above > high].min(initial=np.inf)
    )


def stray_lines(values: Ints) -> Bools:
    """The traces whose line number is far from the others, or between their steps.

    A well filled line is believed unless it is absurdly far away.
    """
    ordered = np.sort(values).astype(np.int64)
    firsts = np.flatnonzero(np.diff(ordered, prepend=ordered[:1] - 1))
    numbers, counts = ordered[firsts], np.diff(firsts, append=len(ordered))
    if len(numbers) < 2 or len(values) < 4:
        return np.zeros(len(values), bool)
    low, high = _bulk(ordered)
    thin = counts <= max(1, np.median(counts) / 2)
    solid = numbers[~thin] if np.count_nonzero(~thin) > 2 else numbers[(numbers >= low) & (numbers <= high)]
    step = int(np.gcd.reduce(np.diff(solid))) or 1
    reach = max(_FAR_STEPS * step, high - low)
    absurd = np.maximum(low - numbers, numbers - high) > _ABSURD * reach
    stray = cut_off(ordered, _FAR_STEPS * step)[firsts] & (thin | absurd)
    between = thin & ~stray & ((numbers - solid[0]) % step != 0)
    if len(solid) > 2 and not thin.all() and counts[between].sum() <= max(1, _OFF_STEP * len(values)):
        stray |= between
    return np.isin(values, numbers[stray])
