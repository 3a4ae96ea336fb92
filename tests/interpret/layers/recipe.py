"""The plain least-squares recipe (Lomask 2006) as a slow reference, and the measures of a surface."""

import numpy as np
from scipy import sparse
from scipy.signal import hilbert
from scipy.sparse.linalg import cg


def windows(cube, samples):
    """25 samples of each trace around a surface."""
    rows, columns, lags = np.ogrid[: cube.shape[0], : cube.shape[1], -12:13]
    at = samples[..., None] + lags
    below = np.floor(at).astype(int)
    a, b, c, d = (cube[rows, columns, (below + k).clip(0, cube.shape[2] - 1)] for k in (-1, 0, 1, 2))
    u = (at - below).astype(np.float32)
    cut = b + 0.5 * u * (c - a + u * (2 * a - 5 * b + 4 * c - d + u * (3 * (b - c) + d - a)))
    return cut * ((at >= 0) & (at <= cube.shape[2] - 1))


def unit(traces):
    return traces / (np.linalg.norm(traces, axis=-1, keepdims=True) + 1e-30)


def recipe(survey, seed, rounds=20):
    """Times of the surface through one (inline, crossline, time)."""
    cube = hilbert(survey.read(survey.grid))
    nodes = np.arange(survey.grid.size).reshape(survey.grid.shape)
    held = nodes[list(survey.ilines).index(seed[0]), list(survey.xlines).index(seed[1])]
    samples = np.full(nodes.shape, (seed[2] - survey.t0) / survey.dt)
    for number in range(rounds):
        cut = unit(windows(cube, samples) * np.hanning(27)[1:-1].astype(np.float32)).reshape(nodes.size, -1)
        frequency = np.angle(np.vecdot(cut[:, :-1], cut[:, 1:])).clip(0.1)
        matrix, force = 1e-6 * sparse.eye_array(nodes.size), np.zeros(nodes.size)
        for lag in (1,) if number < 10 else (1, 2, 4, 8):
            for near, far in ((nodes[:-lag], nodes[lag:]), (nodes[:, :-lag], nodes[:, lag:])):
                near, far = near.ravel(), far.ravel()
                product = np.vecdot(cut[far], cut[near])
                weight = np.abs(product) ** 4 / lag + 1e-4
                shift = 2 * np.angle(product) / (frequency[near] + frequency[far])
                pick = sparse.eye_array(nodes.size, format="csr")
                step = pick[far] - pick[near]
                matrix, force = matrix + step.T @ (step * weight[:, None]), force + step.T @ (weight * shift)
        move, _ = cg(matrix, force, rtol=1e-2, maxiter=300, M=sparse.diags_array(1 / matrix.diagonal()))
        samples += (move - move[held]).reshape(nodes.shape)
    return survey.t0 + survey.dt * samples


def flatness(survey, times):
    """The mean correlation of flattened traces that are 8 apart."""
    cut = unit(windows(survey.read(survey.grid[::2, ::2]), (times[::2, ::2] - survey.t0) / survey.dt))
    return (np.vecdot(cut[4:], cut[:-4]).mean() + np.vecdot(cut[:, 4:], cut[:, :-4]).mean()) / 2


def stepping(times):
    """The share of neighbours that are more than 8 ms apart."""
    return np.mean(np.abs(np.concatenate([np.diff(times, axis=axis).ravel() for axis in (0, 1)])) > 0.008)
