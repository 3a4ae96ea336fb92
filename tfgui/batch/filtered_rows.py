"""One row of a survey's grid under a filter. The export and the window's preview both come through here."""

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.batch.offsets import gather_offsets, gather_spread
from tfgui.filters.filter_recipe import BaseRecipe
from tfgui.filters.gather_recipes import GroundRoll
from tfgui.filters.recipes import is_3d
from tfgui.interpret.denoised_survey import volume_of
from tfgui.interpret.row_pieces import pieces, row_extent, with_neighbours
from tfgui.notes import Notes, gathered
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.survey.horizons import Horizon


def filter_piece(
    survey: Survey,
    recipe: BaseRecipe,
    numbers: Ints,
    horizon: Floats | None,
    spacing: float | None,
    progress: Progress,
) -> tuple[Floats, Floats]:
    """Read and filter the traces `numbers`, and return them before and after."""
    traces = survey.read(numbers)
    offsets = gather_spread(survey, numbers, traces, spacing) if recipe.needs_offsets else None
    with gathered() as notes:
        result = recipe.apply(
            traces, survey.dt, t0=survey.t0, offsets=offsets, horizon=horizon, progress=progress
        )
    if found := notes.dump():
        row = np.argwhere(survey.grid == numbers.max())[0, 0]
        places = [int(survey.ilines[row])] if len(survey.ilines) > 1 else []
        Notes((text, survey.line_label, places) for text, _, _ in found).tell()
    return traces, result


def row_cone(survey: Survey, row: int, recipe: GroundRoll, spacing: float | None) -> GroundRoll:
    """Fill the open settings of `recipe` with the estimates that filtering this row would make."""
    numbers = survey.grid[row, row_extent(survey, row)]
    traces = survey.read(numbers)
    return recipe.completed(traces, survey.dt, gather_spread(survey, numbers, traces, spacing), survey.t0)


def row_offsets(survey: Survey, row: int, spacing: float | None) -> Floats | None:
    """The offsets that a recipe is given, at each column of the grid; NaN beyond the gather."""
    extent = row_extent(survey, row)
    numbers = survey.grid[row, extent]
    found = gather_offsets(survey, numbers, survey.read(numbers), spacing) if len(extent) else None
    if found is None:
        return None
    offsets = np.full(len(survey.xlines), np.nan)
    offsets[extent] = found
    return offsets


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
    """What `filter_survey` writes at `columns`, with zeros at holes. Traces left out are still neighbours."""
    if is_3d(recipe):
        line = slice(row, row + 1), slice(0, len(survey.xlines)), slice(0, survey.n_samples)
        return np.nan_to_num(volume_of(survey).denoised(recipe.strength, line, progress)[0, columns])
    result = np.zeros((len(columns), survey.n_samples), np.float32)
    cuts = pieces(survey, row, recipe)
    for index, piece in enumerate(cuts):
        read, own = with_neighbours(survey, piece, recipe)
        times = horizon.times[row, read] if horizon and recipe.needs_horizon else None
        step = part(progress, index / len(cuts), (index + 1) / len(cuts))
        _, filtered = filter_piece(survey, recipe, survey.grid[row, read], times, spacing, step)
        wanted = np.isin(columns, read[own])
        result[wanted] = filtered[columns[wanted] - read[0]]
    return result
