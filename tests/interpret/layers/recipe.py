"""The plain least-squares recipe (Lomask 2006) as a slow reference, and the measures of a surface."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import sparse
from scipy.signal import hilbert
from scipy.sparse.linalg import cg


def windows(cube, samples):
    """25 samples of each trace around a surface."""
    rows, columns = np.ogrid[: cube.shape[0], : cube.shape[1]]
    at = np.nan_to_num(samples, nan=-13).clip(-13, cube.shape[2] + 12)
    below = np.floor(at).astype(int)
    frames = sliding_window_view(np.pad(cube, ((0, 0), (0, 0), (26, 27))), 28, axis=2)
    near, u = frames[rows, columns, below + 13], (at - below).astype(np.float32)[..., None]
    cubic = (-u * (1 - u) ** 2, 2 - u**2 * (5 - 3 * u), u * (1 + u * (4 - 3 * u)), -(u**2) * (1 - u))
    return sum(weight / 2 * near[..., k : k + 25] for k, weight in enumerate(cubic))


def unit(traces):
    return traces / (np.linalg.norm(traces, axis=-1, keepdims=True) + 1e-30)


def recipe(survey, seed, rounds=20):
    """Times of the surface through one (inline, crossline, time)."""
    cube = hilbert(survey.read(survey.grid))
    shape, size = survey.grid.shape, survey.grid.size
    held = list(survey.ilines).index(seed[0]), list(survey.xlines).index(seed[1])
    samples = np.full(shape, (seed[2] - survey.t0) / survey.dt)
    for number in range(rounds):
        cut = unit(windows(cube, samples) * np.hanning(27)[1:-1].astype(np.float32))
        frequency = np.angle(np.vecdot(cut[..., :-1], cut[..., 1:])).clip(0.1)
        bands, force = {}, np.zeros(shape)
        for lag in (1,) if number < 10 else (1, 2, 4, 8):
            for near, far, offset in (
                (np.s_[:-lag], np.s_[lag:], lag * shape[1]),
                (np.s_[:, :-lag], np.s_[:, lag:], lag),
            ):
                if not cut[far].size:
                    continue
                product, weight = np.vecdot(cut[far], cut[near]), np.zeros(shape)
                weight[near] = np.abs(product) ** 4 / lag + 1e-4
                pull = weight[near] * 2 * np.angle(product) / (frequency[near] + frequency[far])
                force[far] += pull
                force[near] -= pull
                bands[offset] = bands[-offset] = -weight.ravel()[:-offset]
        ties = sparse.diags_array(list(bands.values()), offsets=list(bands))
        diagonal = 1e-6 - ties @ np.ones(size)
        matrix, jacobi = ties + sparse.diags_array(diagonal), sparse.diags_array(1 / diagonal)
        move = cg(matrix, force.ravel(), rtol=1e-2, maxiter=300, M=jacobi)[0].reshape(shape)
        samples += move - move[held]
    return survey.t0 + survey.dt * samples


def flatness(survey, times):
    """The mean correlation of flattened traces that are 8 apart."""
    cut = unit(windows(survey.read(survey.grid[::2, ::2]), (times[::2, ::2] - survey.t0) / survey.dt))
    return (np.vecdot(cut[4:], cut[:-4]).mean() + np.vecdot(cut[:, 4:], cut[:, :-4]).mean()) / 2


def stepping(times):
    """The share of neighbours that are more than 8 ms apart."""
    return np.mean(np.abs(np.concatenate([np.diff(times, axis=axis).ravel() for axis in (0, 1)])) > 0.008)
