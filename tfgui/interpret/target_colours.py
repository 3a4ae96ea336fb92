"""Choose the three frequencies whose blend best sets a target apart from its surroundings.

Colours are judged as they are shown: each channel from black to its clip level, and with a floor on the
differences that an eye can see. The measure is the Bhattacharyya distance between the two clouds of colours,
which also rewards a target that holds several colours where its surroundings hold one.
"""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.colour_scales import blend_levels
from tfgui.interpret.spectrum import FITTING_CYCLES, Spectrum
from tfgui.progress import Progress, part, silent
from tfgui.transforms import default_band

Rgb = tuple[float, float, float]
# From frequencies (Hz), the half-width of their band and a progress, to amplitudes (freqs, rows, columns).
Slicer = Callable[[tuple[float, ...], float, Progress], Floats]

_CANDIDATES = 14
_WEAKEST = 0.15  # of the spectrum's peak: a weaker frequency is mostly noise
_APART = 1.2  # the least ratio of neighbouring frequencies, or two channels would show the same
_UNSEEN = 0.08  # of a channel's range: a smaller difference is not seen
_BAND_STEP = 1.4
_POINTS, _FEWEST = 4000, 6  # of the target, and of its surroundings
_NEAREST = 12  # points: the least width of the surroundings


class Choice(NamedTuple):
    freqs: Rgb
    gain: float  # how many times further apart the colours lie than with the former frequencies


def target_frequencies(
    slicer: Slicer,
    target: Bools,
    spectrum: Spectrum,
    former: Rgb,
    band: float | None = None,
    progress: Progress = silent,
) -> Choice:
    """Find the red, green and blue frequencies that best set `target` apart, on a map or a section.

    `target` has the shape of one of `slicer`'s slices. `spectrum` is the data's there, and bounds the search.
    The `former` frequencies stay unless others do better. A `band` of None follows their spacing.
    """
    freqs = _candidates(spectrum)
    triples = np.array(
        [
            (a, b, c)
            for a, b, c in combinations(range(len(freqs)), 3)
            if min(freqs[b] / freqs[a], freqs[c] / freqs[b]) >= _APART
        ]
    ).reshape(-1, 3)
    rgbs = [(freqs[a], freqs[b], freqs[c]) for a, b, c in triples]
    # A squeezed method's band follows the spacing. The best of each class of spacing is a finalist.
    bands = np.array([band or default_band(rgb) for rgb in rgbs])
    classes, finalists = np.rint(np.log(bands) / np.log(_BAND_STEP)), [former]
    for number, each in enumerate(kinds := np.unique(classes)):
        members = np.flatnonzero(classes == each)
        share = part(progress, 0.7 * number / len(kinds), 0.7 * (number + 1) / len(kinds))
        slices = slicer(freqs, float(np.median(bands[members])), share)
        finalists.append(rgbs[members[_distances(slices, target, triples[members]).argmax()]])
    distances = []
    for number, rgb in enumerate(finalists):
        share = part(progress, *(0.7 + 0.3 * (number + end) / len(finalists) for end in (0, 1)))
        slices = slicer(rgb, band or default_band(rgb), share)
        distances.append(_distances(slices, target, np.arange(3)[None])[0])
    winner = int(np.argmax(distances))
    return Choice(finalists[winner], float(np.sqrt((distances[winner] + 1e-9) / (distances[0] + 1e-9))))


def _candidates(spectrum: Spectrum) -> tuple[float, ...]:
    """Return round frequencies, evenly spaced in octaves over the band that holds signal."""
    red, green, blue = spectrum.suggest_rgb()
    heard = spectrum.freqs[spectrum.amplitude >= _WEAKEST]
    low = min(max(heard.min(initial=red), 0.5 * red, FITTING_CYCLES / spectrum.duration), red)
    high = max(min(heard.max(initial=blue), 1.4 * blue, 0.9 * spectrum.freqs[-1]), blue)
    digits = max(0, 1 - int(np.floor(np.log10(green))))
    return tuple(np.unique(np.geomspace(low, high, _CANDIDATES).round(digits)).tolist())


def _points(target: Bools, live: Bools) -> tuple[Ints, Ints]:
    """Return the flat indices of an even sample of the target, and of what lies around it."""
    from scipy.ndimage import distance_transform_edt  # kept off the start-up path

    if np.count_nonzero(target & live) < _FEWEST:
        raise Refusal("The target covers too little data to choose colours for. Outline a larger area.")
    distance = distance_transform_edt(~target)
    around = live & (distance > 1) & (distance <= max(_NEAREST, np.sqrt(target.sum()) / 2))
    if np.count_nonzero(around) < _FEWEST:
        raise Refusal("The target covers nearly all the data, so there is nothing to set it apart from.")
    inside, outside = np.flatnonzero(target & live), np.flatnonzero(around)
    return inside[:: len(inside) // _POINTS + 1], outside[:: len(outside) // _POINTS + 1]


def _distances(slices: Floats, target: Bools, triples: Ints) -> Floats:
    """Return the Bhattacharyya distance of the target from its surroundings, for each triple of slices."""
    points = _points(target, np.isfinite(slices.sum(axis=0)))
    levels, flat = np.array(blend_levels(slices))[:, None], slices.reshape(len(slices), -1)
    inside, outside = (np.nan_to_num(flat[:, each] / levels).clip(0, 1) for each in points)
    one, other = (
        np.cov(each)[triples[:, :, None], triples[:, None]] + _UNSEEN**2 * np.eye(3)
        for each in (inside, outside)
    )
    apart, both = (inside.mean(axis=1) - outside.mean(axis=1))[triples], (one + other) / 2
    means = np.vecdot(apart, np.linalg.solve(both, apart[..., None])[..., 0]) / 8
    return means + np.log(np.linalg.det(both) / np.sqrt(np.linalg.det(one) * np.linalg.det(other))) / 2
