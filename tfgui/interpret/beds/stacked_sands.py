"""Net sand where several beds lie within a wavelength, and one top and one base no longer describe a trace.

The interval under the surface is cut into cells, each of sand or mud. A window is
background + contrast × Σ (the responses of the sand cells) + noise, in which the cells' own variation counts
as noise. Every pattern of cells is weighed, so net sand comes with a range. Like Connolly's (2007) method it
reads net sand from the band-limited impedance, but the scale is learnt from the data instead of from wells:
impedance gathers at two values. The wavelet, the contrast and a Markov chain for the cells are found by
expectation maximisation (Dempster, Laird and Rubin 1977).
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tfgui.arrays import Floats
from tfgui.interpret.beds.bed_estimation import THICKEST, layer_noise, wavelet_parts
from tfgui.interpret.wavelet import Wavelet
from tfgui.progress import Progress

_CELLS = 11
_PATTERNS = (np.arange(2**_CELLS)[:, None] >> np.arange(_CELLS) & 1).astype(np.float32)
_COUNTS = _PATTERNS.sum(axis=1).astype(int)
_SANDS = (np.diff(_PATTERNS, prepend=0) > 0).sum(axis=1)
_VARIATION = 0.22  # of the contrast: how much a cell's impedance varies, partly filled cells included
_SCALE_DOUBT = 0.1  # the relative error of the learnt contrast
_STACKED = 0.15  # the least share of the sandy traces that hold two sands or more
_QUIET = 0.25  # of the contrast: the most that noise and other layers may have
_SAMPLE = 700  # windows that the model is learnt from


@dataclass(frozen=True, eq=False)
class StackModel:
    """What the sand cells under a surface look like, and how often each pattern of them occurs."""

    parts: Floats  # (parts, freqs): smooth pieces of a wavelet's amplitude spectrum
    gains: Floats  # (parts,): they sum the pieces to the wavelet times the contrast's size
    dt: float
    sign: int  # of a sand's top
    lags: Floats  # s from the surface to each sample of a window
    edges: Floats  # (cells + 1,) s from the surface
    background: Floats  # (lags,)
    noise: Floats  # (lags, lags): the covariance of noise and of other layers
    log_prior: Floats  # (patterns,)

    @property
    def wavelet(self) -> Wavelet:
        amplitude = self.gains @ self.parts
        return Wavelet(self.dt, amplitude / amplitude.max())

    @property
    def contrast(self) -> float:
        """The amplitude of the reflection from a thick sand's top, without its sign."""
        return float(self.gains @ self.parts.sum(axis=1) / self.parts.sum())

    @cached_property
    def part_responses(self) -> Floats:
        """(parts, cells, lags): the window of one sand cell under each piece of the wavelet."""
        after = self.lags - self.edges[:, None]
        each = [part.sum() * Wavelet(self.dt, part).at(after) for part in self.parts]
        return -self.sign * np.diff(each, axis=1) / self.parts.sum()

    @cached_property
    def responses(self) -> Floats:
        """(cells, lags)"""
        return np.tensordot(self.gains, self.part_responses, 1)

    @cached_property
    def precision(self) -> Floats:
        """The inverse covariance of a window about its pattern's response."""
        return np.linalg.inv(self.noise + _VARIATION**2 * self.responses.T @ self.responses)

    def weigh(self, windows: Floats) -> Floats:
        """The probability (windows, patterns) of each pattern of cells."""
        centred, filters = windows - self.background, self.responses @ self.precision
        energy = ((_PATTERNS @ (filters @ self.responses.T)) * _PATTERNS).sum(axis=1)
        scores = (centred @ filters.T).astype(np.float32) @ _PATTERNS.T
        scores += (self.log_prior - energy / 2).astype(np.float32)
        scores -= scores.max(axis=1, keepdims=True)
        np.exp(np.maximum(scores, -30, out=scores), out=scores)  # subnormal numbers are slow
        scores /= scores.sum(axis=1, keepdims=True)
        return np.asarray(scores)

    def estimate(self, windows: Floats) -> Floats:
        """(windows, 5): net sand, its P90 and P10 and its base, in s; and the misfit.

        The misfit is what is left unexplained around the interval, as a share of the contrast.
        """
        cell, last = self.edges[1] - self.edges[0], (_PATTERNS * self.edges[1:]).max(axis=1)
        columns = np.column_stack([_COUNTS, _COUNTS**2, _COUNTS > 0, last, _PATTERNS]).astype(np.float32)
        count, square, sandy, base, *cells = (self.weigh(windows) @ columns).T
        variance = square - count**2 + _CELLS * _VARIATION**2 / 2 + (_SCALE_DOUBT * count) ** 2
        net, reach = cell * count * (sandy > 0.5), 1.28 * cell * np.sqrt(variance)
        left = windows - self.background - np.transpose(cells) @ self.responses
        near = np.abs(self.lags - self.edges.mean()) < np.ptp(self.edges) / 2 + self.wavelet.tuning
        misfit = np.sqrt(np.mean(left[:, near] ** 2, axis=1)) / self.contrast
        low, high = np.maximum(net - reach, 0), cell * count + reach
        return np.column_stack([net, low, high, base / np.maximum(sandy, 1e-6) * (net > 0), misfit])


def _markov_prior(weights: Floats) -> Floats:
    """The log-probability of each pattern under the chain from cell to cell that these weights suggest."""
    above = np.column_stack([np.zeros(len(_PATTERNS)), _PATTERNS[:, :-1]])
    steps, prior = (2 * above + _PATTERNS).astype(int), np.zeros(len(_PATTERNS))
    for step in steps.T:
        seen = np.bincount(step, weights, 4).reshape(2, 2) + 0.004 * weights.sum()
        prior += np.log(seen / seen.sum(axis=1, keepdims=True)).ravel()[step]
    return prior


def _noise(wavelet: Wavelet, lags: Floats, residuals: Floats) -> Floats:
    """The covariance of white layers under the wavelet plus white noise that best explains `residuals`."""
    vectors, variances, _ = layer_noise(wavelet, lags, residuals)
    return np.asarray((vectors * variances) @ vectors.T)


def _improved(model: StackModel, windows: Floats) -> tuple[StackModel, Floats]:
    """The model after one round of expectation maximisation, and how often it found each pattern."""
    chances = model.weigh(windows)
    weights, cells = chances.mean(axis=0), chances @ _PATTERNS
    moments, parts = _PATTERNS.T @ (weights[:, None] * _PATTERNS), model.part_responses
    filters = parts @ model.precision
    normal = np.einsum("kal,mal->km", filters, moments @ parts)
    right = np.einsum("kal,al->k", filters, cells.T @ (windows - model.background) / len(windows))
    bends = np.diff(np.eye(len(parts)), axis=0)
    gains = np.linalg.solve(normal + 0.003 * np.trace(normal) / len(parts) * bends.T @ bends, right)
    gains = np.maximum(gains, 0.02 * np.abs(gains).max())
    left = windows - model.background - cells @ model.responses
    left -= _VARIATION**2 * left @ model.precision @ model.responses.T @ model.responses
    better = replace(model, gains=gains, log_prior=_markov_prior(weights))
    background = model.background + 0.5 * left.mean(axis=0)
    noise = _noise(better.wavelet, model.lags, 1.1 * (left - left.mean(axis=0)))
    return replace(better, background=background, noise=noise), weights


def learn_stack(
    windows: Floats, lags: Floats, first: Wavelet, sign: int, forced: bool, progress: Progress
) -> StackModel | None:
    """Learn the model from windows with an RMS of about 1. None if they show no stack, unless forced."""
    windows, tuning = windows[:: 1 + len(windows) // _SAMPLE], first.tuning
    parts, even = wavelet_parts(first), _markov_prior(0.4 ** (_SANDS + 0.5 * _COUNTS))
    edges, noise = tuning * np.linspace(0, THICKEST, _CELLS + 1), _noise(first, lags, 0.3 * windows)
    gains = np.full(len(parts), np.quantile(np.abs(windows).max(axis=1), 0.9) / 1.4)
    model = StackModel(parts, gains, first.dt, sign, lags, edges, 0 * lags, noise, even)
    weights = np.exp(even)
    for done, rounds in enumerate((6, 6, 14)):
        progress(done / 3)
        if done:  # spend the cells where there is sand
            filled = weights @ _PATTERNS
            # Generously at the bottom: sand below the last cell would be taken for a stronger contrast.
            top, last = (np.flatnonzero(filled > share * filled.max()) for share in (0.1, 0.02))
            spare = 0.4 * (model.edges[1] - model.edges[0])
            base = min(model.edges[last[-1] + 1] + spare, tuning * THICKEST)
            edges = np.linspace(model.edges[top[0]], base, _CELLS + 1)
            model = replace(model, edges=edges, log_prior=even)
        for _ in range(rounds):
            model, weights = _improved(model, windows)
    several = weights[_SANDS > 1].sum() / max(weights[_SANDS > 0].sum(), 1e-9)
    # So free a model fits any trace. It says something only where the sands outshine all around them.
    around = np.sqrt(np.mean(np.diag(model.noise) + model.background**2)) / model.contrast
    plain = several > _STACKED and around < _QUIET and np.ptp(model.edges) > 1.3 * tuning
    return model if plain or forced else None
