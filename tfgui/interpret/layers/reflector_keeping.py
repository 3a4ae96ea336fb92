"""Keep a clicked layer beside the peak or trough that was clicked.

Where beds converge, a click a sample off a reflector is on a level that elsewhere lies cycles away from it.
"""

import numpy as np
from scipy import ndimage

from tfgui.arrays import Floats, Ints
from tfgui.interpret.layers.analytic_traces import PERIOD
from tfgui.interpret.layers.coarse_stack import CoarseStack, flattened, levels_at

_FINE = np.arange(-12, 13) / 8  # levels around the layer at which the reflector is sought
_MIDDLE = len(_FINE) // 2
_FAINT = 0.4  # of the usual amplitude: a lower crest is no reflector
_ON_CREST = 0.3 * PERIOD  # steps from a crest within which a click means it
_TUNING = 0.06 * PERIOD  # steps by which a crest may move while its bed does not
_THICKENING = 1.2  # by which the distance from the crest may grow


def keep_on_reflector(coarse: CoarseStack, field: Floats, clicked: Ints) -> Floats:
    """The level `field`, moved where it is further from its reflector than at the `clicked` flat nodes."""
    steps, wave = _around(coarse, field)
    own, sign = steps[..., _MIDDLE], np.sign(wave[..., _MIDDLE].flat[clicked].sum())
    place, height = _nearest_crest(sign * wave.reshape(-1, len(_FINE))[clicked])
    offsets = own.flat[clicked] - _at(steps.reshape(-1, len(_FINE))[clicked], place)
    on = (height > _FAINT) & (np.abs(offsets) < _ON_CREST)
    if on.mean() <= 0.5:
        return field
    usual, clicked = np.median(height[on]), clicked[on]
    low, high = _THICKENING * min(offsets[on].min(), 0), _THICKENING * max(offsets[on].max(), 0)

    steps, wave = _around(coarse, coarse.level_field(clicked, field.flat[clicked] + _at(_FINE, place[on])))
    place, height = _nearest_crest(sign * wave)
    away = _at(steps, place) - steps[..., _MIDDLE]
    # Half a cycle away the reflector could lie either way, and one of unlike strength is another.
    alike = np.minimum(height, usual) / np.maximum(height, usual)
    share = (4 - 8 * np.abs(away) / PERIOD).clip(0, 1) * (5 * alike - 2.5).clip(0, 1)
    crest = steps[..., _MIDDLE] + away - away.clip(-_TUNING, _TUNING)
    wanted = own + _smooth(coarse, share * (own.clip(crest + low, crest + high) - own))
    return levels_at(coarse.levels.reshape(wanted.size, -1), wanted.ravel()).reshape(wanted.shape)


def _smooth(coarse: CoarseStack, values: Floats) -> Floats:
    width = 7 if coarse.stride == 1 else 3
    return ndimage.uniform_filter(values, width, mode="nearest", axes=(0, 1))


def _around(coarse: CoarseStack, field: Floats) -> tuple[Floats, Floats]:
    """The steps of fine levels around a field, and the seismic there, averaged with the nodes nearby."""
    steps = coarse.steps_of(field[..., None] + _FINE)
    return steps, _smooth(coarse, flattened(coarse.traces, steps).real)


def _nearest_crest(wave: Floats) -> tuple[Floats, Floats]:
    """The fractional place and the height of the maximum nearest to the middle of the last axis."""
    before, here, after = wave[..., :-2], wave[..., 1:-1], wave[..., 2:]
    crest = (here > before) & (here >= after) & (here > 0)
    apart = np.where(crest, np.abs(np.arange(here.shape[-1]) - here.shape[-1] // 2), 99)
    best = apart.argmin(axis=-1)[..., None]
    a, b, c = (np.take_along_axis(each, best, -1)[..., 0] for each in (before, here, after))
    found = crest.any(axis=-1)
    return 1 + best[..., 0] + np.where(found, 0.5 * (a - c) / np.minimum(a - 2 * b + c, -1e-9), 0), b * found


def _at(values: Floats, places: Floats) -> Floats:
    values = np.broadcast_to(values, (*places.shape, values.shape[-1]))
    whole = places.astype(np.intp).clip(0, values.shape[-1] - 2)[..., None]
    top, bottom = (np.take_along_axis(values, whole + k, -1)[..., 0] for k in (0, 1))
    return np.asarray(top + (places - whole[..., 0]) * (bottom - top))
