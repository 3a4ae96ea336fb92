"""Cutting a survey into blocks in which every trace is read and written once."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from tfgui.arrays import Ints
from tfgui.filters.patches import HOP
from tfgui.survey import Survey
from tfgui.threads import spans

Cut = Callable[[], Ints]  # its trace numbers, which are too many to hold for all blocks at once


def in_file_order(survey: Survey, samples: int) -> list[Cut]:
    count = max(1, samples // survey.n_samples)
    return [partial(np.arange, span.start, span.stop) for span in spans(survey.n_traces, count)]


def in_squares(survey: Survey, samples: int) -> list[Cut]:
    """For work on a volume that reads each trace's neighbours, of which a square has the fewest."""
    count, grid = max(1, samples // survey.n_samples), survey.grid
    side = HOP * max(1, math.isqrt(count) // HOP)  # on the denoiser's lattice

    def traces_in(box: tuple[slice, slice]) -> Ints:
        return np.sort(grid[box][grid[box] >= 0]).astype(np.int64)

    boxes = ((rows, columns) for rows in spans(len(grid), side) for columns in spans(grid.shape[1], side))
    cuts: list[Cut] = [partial(traces_in, box) for box in boxes if grid[box].max() >= 0]
    placed = np.zeros(survey.n_traces + 1, bool)
    placed[grid] = True
    strays = np.flatnonzero(~placed[:-1])
    return cuts + [strays[span].copy for span in spans(len(strays), count)]
