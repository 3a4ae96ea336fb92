"""The traces of one line: reading them, and flattening them."""

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.interpret.denoised_survey import prepare
from tfgui.interpret.lines import Line
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.threads import spans

_READ_SAMPLES = 1_000_000


def read_line(survey: Survey, line: Line, progress: Progress = silent) -> Floats:
    return read_traces(survey, line.numbers(survey), progress)


def read_traces(survey: Survey, numbers: Ints, progress: Progress = silent) -> Floats:
    """Read whole traces as (traces, samples), with NaN at holes, dead traces and bad samples."""
    prepare(survey, numbers, 0, survey.n_samples, part(progress, 0, 0.9))
    traces = np.empty((len(numbers), survey.n_samples), np.float32)
    for span in spans(len(numbers), max(1, _READ_SAMPLES // survey.n_samples)):
        traces[span] = survey.read(numbers[span], blank=np.nan)
        progress(0.9 + 0.1 * span.stop / len(numbers))
    return traces


def moved_up(values: Floats, lifts: Floats) -> Floats:
    """Move each trace of (channels, samples, traces) up by its `lifts`, in samples; NaN beyond its ends."""
    samples = values.shape[1]
    whole = np.floor(np.nan_to_num(lifts, nan=2 * samples)).astype(int)
    u = np.nan_to_num(lifts - whole).astype(np.float32)
    rows, traces = np.arange(samples)[:, None] + whole, np.arange(values.shape[2])
    a, b, c, d = (values[:, (rows + tap).clip(0, samples - 1), traces] for tap in (-1, 0, 1, 2))
    moved = b + 0.5 * u * (c - a + u * (2 * a - 5 * b + 4 * c - d + u * (3 * (b - c) + d - a)))
    return np.where((rows >= 0) & (rows + u <= samples - 1), moved, np.nan)
