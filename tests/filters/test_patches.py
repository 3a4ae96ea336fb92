"""The compiled patches, against the same formulas in float64 with numpy's FFT."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import correlate1d

from tests.filters.cubes import layered_cube
from tfgui.filters.patch_kernels import _EXPONENTS, _LOG_ODDS_AT_NOISE
from tfgui.filters.patches import noise_in


def averaged(values, weights, mode):
    for axis, weight in weights.items():
        total, count = (
            correlate1d(v, [weight, 1, weight], axis, mode=mode) for v in (values, values * 0 + 1)
        )
        values = total / count
    return values


def reference(cube, hop, strength):
    hops = np.array([8, 8, hop])
    a, b, c = (np.sin(np.pi * (np.arange(n) + 0.5) / n) for n in 2 * hops)
    taper = a[:, None, None] * b[:, None] * c * np.exp(-1j * np.pi * np.arange(2 * hop) / (2 * hop))
    patches = sliding_window_view(cube, 2 * hops)[::8, ::8, ::hop]
    spectra = np.fft.fftn(patches * taper, axes=(3, 4, 5), norm="ortho")[..., :hop]
    power = np.abs(spectra) ** 2
    mean = power.mean(axis=(3, 4), keepdims=True)
    corner = np.exp(np.log(power[:, :, :, 5:12, 5:12]).mean(axis=(3, 4), keepdims=True) + np.euler_gamma)
    noise = strength**2 * corner + 0.04 * max(strength - 1, 0) ** 2 * mean
    noise, around = (averaged(each, {0: 0.7, 1: 0.7, 2: 0.5}, "nearest") for each in (noise, power))
    banded = averaged(power, {5: 1}, "constant")
    wide, wide_around = (averaged(each, {3: 0.7, 4: 0.7}, "wrap") for each in (banded, around))
    ratios = np.broadcast_arrays(power, banded, wide, around, wide_around, mean) / noise
    against = np.exp(-np.tensordot(np.log(ratios), _EXPONENTS, (0, 0)) - _LOG_ODDS_AT_NOISE)
    spectra *= 1 - 1 / (1 + against).prod(axis=-1)
    parts = 2 * (np.fft.ifftn(spectra, 2 * hops, (3, 4, 5), "ortho") * taper.conj()).real
    total = np.zeros(cube.shape)
    for corner in np.ndindex(parts.shape[:3]):
        total[tuple(map(slice, corner * hops, (corner + np.array(2)) * hops))] += parts[corner]
    return total[16:-16, 16:-16, 2 * hop : -2 * hop]


@pytest.mark.parametrize(("hop", "strength"), [(16, 1), (16, 2.5), (32, 0.6)])
def test_the_noise_is_that_of_the_formulas(hop, strength):
    cube = layered_cube((48, 56, 6 * hop), throw=0.008)
    cube += 0.5 * np.random.default_rng(hop).standard_normal(cube.shape, np.float32)
    np.testing.assert_allclose(noise_in(cube, hop, strength), reference(cube, hop, strength), atol=1e-4)
