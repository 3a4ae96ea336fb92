"""Frequency slices of the traces of one line."""

from collections.abc import Sequence

import numpy as np

from tfgui import transforms
from tfgui.arrays import Floats
from tfgui.interpret.analysis import Analysis
from tfgui.interpret.lines import Line
from tfgui.progress import Progress, silent
from tfgui.survey import Survey
from tfgui.threads import spans

_READ_SAMPLES = 1_000_000


def read_line(survey: Survey, line: Line, progress: Progress = silent) -> Floats:
    """Samples (traces, samples); NaN at holes, dead traces and bad samples."""
    numbers = line.numbers(survey)
    traces = np.empty((len(numbers), survey.n_samples), np.float32)
    for span in spans(len(numbers), max(1, _READ_SAMPLES // survey.n_samples)):
        traces[span] = survey.read(numbers[span], blank=np.nan)
        progress(span.stop / len(numbers))
    return traces


def section_slices(
    traces: Floats,
    dt: float,
    freqs: Sequence[float] | Floats,
    analysis: Analysis,
    band: float | None = None,
    progress: Progress = silent,
) -> Floats:
    """Amplitude (traces, freqs, samples); NaN where `traces` is, and nowhere else."""
    blank = np.isnan(traces)
    filled = np.where(blank, np.float32(0), traces)
    amplitude = transforms.slices(
        filled, dt, freqs, analysis.method, band=band, progress=progress, **analysis.window
    )
    if blank.any():
        np.copyto(amplitude, np.nan, where=blank[:, None])
    return amplitude
