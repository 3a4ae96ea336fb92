"""Seismic of stacked sands whose net thickness is known: a layer of Stanford V, or channels drawn by lot."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter

from tests.interpret.beds.channels import wavelet_of
from tfgui.survey import ArraySurvey

DT, TOP, SAND = 0.004, 0.24, 0.22


@dataclass
class Stack:
    survey: ArraySurvey
    top: np.ndarray  # of the whole interval
    first: np.ndarray  # of its first sand
    net: np.ndarray
    sands: np.ndarray  # how many there are at each trace

    def scores(self, bed):
        """The share of the sand that is not grey; there, the share in range, the width and error (ms)."""
        shown = (self.net > 0) & ~bed.poor
        held = (bed.low <= self.net) & (self.net <= bed.high)
        width, error = 1000 * (bed.high - bed.low), 1000 * np.abs(bed.times - self.net)
        return shown.sum() / (self.net > 0).sum(), *(each[shown].mean() for each in (held, width, error))


def stanford(data, layer):
    return np.load(data / "models/stanford-v-porosity.npz")["porosity"][..., 10 * layer :][..., :10] / 1e4


def drawn(seed, shape=(40, 50), cells=14):
    """Porosity of sand bodies that overlap at random."""
    rng = np.random.default_rng(seed)
    field = gaussian_filter(rng.normal(size=(*shape, cells)), (5, 2, 1))
    sand = field > np.quantile(field, rng.uniform(0.5, 0.7))
    return np.where(sand, 0.29, 0.08) + 0.02 * rng.normal(size=sand.shape)


def stack(porosity, seed=0, band=(5, 10, 50, 70), cell=0.003, mud=0.08, white=True, others=0.0, snr=15):
    """Set in mud, with a log impedance of -0.8 times porosity. `others` is the strength of other layers."""
    rng, wavelet, times = np.random.default_rng(seed), wavelet_of(band), DT * np.arange(128)
    steps = -0.4 * np.diff(porosity, prepend=mud, append=mud)
    cube = steps @ wavelet(times - TOP - cell * np.arange(steps.shape[-1])[:, None])
    if others:
        strengths = gaussian_filter(rng.normal(size=(*cube.shape[:2], 24)), (6, 6, 0))
        cube += 0.084 * others * strengths / strengths.std() @ wavelet(times - rng.uniform(0, 0.5, (24, 1)))
    noise = rng.normal(size=cube.shape)
    noise = noise if white else noise @ wavelet(times[:, None] - times)
    cube += noise * cube.std() / noise.std() * 10 ** (-snr / 20)
    sand, top = porosity > SAND, np.full(cube.shape[:2], TOP)
    sands = (np.diff(sand.astype(int), prepend=0) == 1).sum(axis=-1)
    survey = ArraySurvey(cube.astype(np.float32), DT)
    return Stack(survey, top, top + cell * sand.argmax(axis=-1), cell * sand.sum(axis=-1), sands)
