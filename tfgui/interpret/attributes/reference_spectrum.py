"""What is usual in a survey at each frequency: the measure for balancing and for the shadow."""

from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.interpret.decomposition import Decomposition, SliceJob
from tfgui.progress import Progress, silent
from tfgui.survey import Survey

_SAMPLE_TRACES = 64
_TREND_PERIODS = 6  # of the middle frequency: the trend follows depth, not single reflections
_WATER_LEVEL = 0.1  # of the typical amplitude: weaker frequencies are not raised to the full level


@dataclass(frozen=True)
class Reference:
    """What is usual in a survey, so that every line, map and block is measured against the same."""

    levels: Floats  # (freqs,) RMS amplitude
    trend: Floats  # (freqs, samples) the same, varying slowly with time
    times: Floats  # (samples,) s

    @property
    def balance(self) -> Floats:
        """The weight of each frequency that flattens the average spectrum, 1 at the strongest."""
        strongest = self.levels.max()
        if strongest == 0:
            return np.ones_like(self.levels)
        return (1 + _WATER_LEVEL**2) ** 0.5 / np.hypot(self.levels / strongest, _WATER_LEVEL)


def reference(method: Decomposition, job: SliceJob, progress: Progress = silent) -> Reference:
    """Measure the usual levels of the job's slices, on a sample of live traces that is always the same."""
    from scipy.ndimage import gaussian_filter1d  # kept off the start-up path

    survey, freqs = job.survey, job.freqs
    amplitude = np.nan_to_num(method.along(job, sample_traces(survey), progress), copy=False)
    power = np.mean(np.square(amplitude, dtype=float), axis=0)
    overall = power.mean(axis=1)
    sigma = min(_TREND_PERIODS / float(np.median(freqs)) / survey.dt, survey.n_samples)
    smooth = gaussian_filter1d(np.vstack([power, np.ones(survey.n_samples)]), sigma, mode="constant")
    # Without a floor, the water column and mutes would be raised to the level of the rest.
    trend = np.sqrt(smooth[:-1] / smooth[-1] + _WATER_LEVEL * overall[:, None])
    return Reference(np.sqrt(overall).astype(np.float32), trend.astype(np.float32), np.asarray(survey.times))


def sample_traces(survey: Survey) -> Ints:
    """Choose live traces from all over the survey. Drawn at random, since a stride can follow a crossline."""
    count = min(survey.n_traces, 16 * _SAMPLE_TRACES)
    numbers = np.random.default_rng(0).choice(survey.n_traces, count, replace=False)
    live = numbers[:0]
    for start in range(0, count, _SAMPLE_TRACES):
        some = np.sort(numbers[start : start + _SAMPLE_TRACES])
        live = np.concatenate([live, some[survey.read(some).any(axis=1)]])
        if len(live) >= _SAMPLE_TRACES:
            break
    return live[:_SAMPLE_TRACES] if len(live) else numbers[:1]
