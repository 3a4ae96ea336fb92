"""A volume under the 3D denoiser, in tiles of whole traces."""

import math
from collections.abc import Sequence

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.filters.patches import HOP
from tfgui.filters.volume_denoiser import REACH, Volume
from tfgui.progress import Progress
from tfgui.survey import Survey
from tfgui.threads import spans

TILE_SAMPLES = 28_000_000  # with its neighbours. Each thread holds some three times this


def tiles(survey: Survey, rows: Sequence[int]) -> list[tuple[list[int], slice]]:
    """The rows and the columns of even tiles that cover `rows`. Those without a trace are left out."""
    side = math.sqrt(TILE_SAMPLES / survey.n_samples) - 2 * REACH
    cells = [math.ceil(count / HOP) for count in survey.grid.shape]
    most = int(np.clip(side // HOP, 2, 18))
    height, width = (HOP * math.ceil(count / math.ceil(count / most)) for count in cells)
    bands: dict[int, list[int]] = {}
    for row in rows:
        bands.setdefault(row // height, []).append(row)
    return [
        (band, columns)
        for band in bands.values()
        for columns in spans(len(survey.xlines), width)
        if (survey.grid[band, columns] >= 0).any()
    ]


def denoise_tile(
    survey: Survey, numbers: Ints, strength: float, with_removed: bool, progress: Progress
) -> list[Floats]:
    """Denoise the traces `numbers`, which lie close together. Return them and, if asked, what was removed."""
    places = np.array(survey.places(numbers))
    low, high = places.min(axis=1) // HOP * HOP, (places.max(axis=1) // HOP + 1) * HOP
    first = np.maximum(low - REACH, 0)
    held = _read(survey, survey.grid[tuple(map(slice, first, high + REACH))], progress)
    volume = Volume(
        (*survey.grid.shape, survey.n_samples),
        survey.dt,
        lambda box: held[
            (*(slice(s.start - n, s.stop - n) for s, n in zip(box, first, strict=False)), box[2])
        ],
    )
    region = (*map(slice, low.tolist(), high.tolist()), slice(0, survey.n_samples))
    result = volume.denoised(strength, region, progress)[tuple(places - low[:, None])]
    np.nan_to_num(result, copy=False)
    if not with_removed:
        return [result]
    removed = np.nan_to_num(held[tuple(places - first[:, None])], copy=False)
    removed -= result
    return [result, removed]


def _read(survey: Survey, numbers: Ints, progress: Progress) -> Floats:
    """Read a tile of traces line by line along the file, so that each line is one plain read."""
    held = np.empty((*numbers.shape, survey.n_samples), np.float32)
    steps = [np.abs(np.diff(numbers, axis=axis)) == 1 for axis in (0, 1)]
    axis = int(steps[0].sum() > steps[1].sum())
    for line, target in zip(numbers.swapaxes(0, axis), held.swapaxes(0, axis), strict=True):
        target[:] = survey.read(line, np.nan)
        progress(0)
    return held
