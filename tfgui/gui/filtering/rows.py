"""One row of a survey's grid, filtered in memory in the way that `batch.filter_survey` filters it."""

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.batch.filtering import PIECE_SAMPLES
from tfgui.batch.offsets import gather_offsets
from tfgui.filters.base import BaseRecipe
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.survey.horizons import Horizon
from tfgui.threads import spans


def _extent(survey: Survey, row: int) -> Ints:
    """The columns from the row's first trace to its last."""
    present = np.flatnonzero(survey.grid[row] >= 0)
    return np.arange(present[0], present[-1] + 1) if len(present) else present


def row_offsets(survey: Survey, row: int, spacing: float | None) -> Floats | None:
    """Metres at each column: interpolated at holes, NaN beyond the gather."""
    columns = _extent(survey, row)
    numbers = survey.grid[row, columns]
    found = survey.offsets(numbers)
    if spacing and len(columns):
        found = gather_offsets(survey, numbers, survey.read(numbers), spacing)
    if found is None or not (known := np.isfinite(found)).any():
        return None
    return np.interp(np.arange(len(survey.xlines)), columns[known], found[known], np.nan, np.nan)


def filter_row(
    survey: Survey,
    recipe: BaseRecipe,
    row: int,
    columns: Ints,
    *,
    horizon: Horizon | None = None,
    spacing: float | None = None,
    progress: Progress = silent,
) -> Floats:
    """The result at `columns`, which may leave out traces; those still serve as neighbours."""
    extent, halo = _extent(survey, row), recipe.halo or 0
    offsets = row_offsets(survey, row, spacing) if recipe.needs_offsets else None
    result = np.zeros((len(columns), survey.n_samples), np.float32)
    size = len(extent) if recipe.needs_offsets else PIECE_SAMPLES // survey.n_samples
    for piece in spans(len(extent), max(1, size)):
        read = extent[max(piece.start - halo, 0) : piece.stop + halo]
        filtered = recipe.apply(
            survey.read(survey.grid[row, read]),
            survey.dt,
            t0=survey.t0,
            offsets=None if offsets is None else offsets[read],
            horizon=horizon.times[row, read] if horizon and recipe.needs_horizon else None,
            progress=part(progress, piece.start / len(extent), piece.stop / len(extent)),
        )
        own = np.isin(columns, extent[piece])
        result[own] = filtered[columns[own] - read[0]]
    return result
