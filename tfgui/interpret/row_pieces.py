"""How a row of a survey's grid is cut for a filter of lines, alike in an export and on screen."""

import math

import numpy as np

from tfgui.arrays import Bools, Ints
from tfgui.errors import Refusal
from tfgui.filters.filter_recipe import BaseRecipe
from tfgui.survey import Survey
from tfgui.threads import spans

PIECE_SAMPLES = 4_000_000  # a longer line is filtered in overlapping pieces
GATHER_SAMPLES = 50_000_000  # the most that a recipe which needs the whole gather is given


def row_extent(survey: Survey, row: int) -> Ints:
    """Return the columns from the row's first trace to its last."""
    present = np.flatnonzero(survey.grid[row] >= 0)
    return np.arange(present[0], present[-1] + 1) if len(present) else present


def pieces(survey: Survey, row: int, recipe: BaseRecipe) -> list[slice]:
    """Cut the columns of a row that hold traces into even pieces that fit in memory."""
    extent = row_extent(survey, row)
    if not len(extent):
        return []
    first, samples = int(extent[0]), len(extent) * survey.n_samples
    size = math.ceil(len(extent) / math.ceil(samples / PIECE_SAMPLES))
    if recipe.halo is None or recipe.needs_offsets:
        if samples > GATHER_SAMPLES:
            raise Refusal(
                f"{survey.line_label} {survey.ilines[row]} has {samples:,} samples, and this filter takes at "
                f"most {GATHER_SAMPLES:,} in one gather. Export it with a record number for each spread."
            )
        size = len(extent)
    cuts = (slice(first + span.start, first + span.stop) for span in spans(len(extent), size))
    return [piece for piece in cuts if (survey.grid[row, piece] >= 0).any()]


def with_neighbours(survey: Survey, piece: slice, recipe: BaseRecipe) -> tuple[Ints, Bools]:
    """Return the columns to read for a piece, and which of them are its own."""
    halo = recipe.halo or 0
    columns = np.arange(max(piece.start - halo, 0), min(piece.stop + halo, len(survey.xlines)))
    return columns, (columns >= piece.start) & (columns < piece.stop)
