"""The 3D denoiser, against the plain Wiener filter and against known cubes."""

from functools import partial

import numpy as np
import pytest

import tfgui
from tests.filters.cubes import (
    DT,
    channel_kept,
    decibels,
    layered_cube,
    real_crop,
    step_kept,
    stripes,
    wiener,
)
from tfgui.filters import volume_denoiser
from tfgui.synthetic.noisy_sections import with_noise

denoise = partial(tfgui.denoise, dt=DT)


def noise_at(level, seed=0):
    clean = layered_cube(seed=seed)
    return with_noise(clean, DT, level, (5, 80), seed) - clean


@pytest.mark.parametrize("name", ["f3-140x180", "nuwara-3d", "parihaka-260x270"])
@pytest.mark.parametrize("level", [0, 6])
def test_real_cubes_come_out_better_than_from_a_wiener_filter_and_without_stripes(data, name, level):
    clean, dt = real_crop(data, name, seed=level, shape=(40, 40, 96))
    noisy = with_noise(clean, dt, level, (5, 80))
    result = tfgui.denoise(noisy, dt)
    assert decibels(clean, result) > decibels(clean, wiener(noisy))
    assert 0.8 < stripes(clean, result) < 1.25


def test_a_thin_channel_and_a_fault_survive():
    assert channel_kept(denoise, noise_at(6)) > 0.6
    assert step_kept(denoise, noise_at(6)) > 0.6


def test_a_clean_cube_comes_back_all_but_unchanged():
    clean = layered_cube(throw=0.008, channel=2)
    assert decibels(clean, denoise(clean)) > 28


def test_holes_mutes_and_edges_leave_no_halo():
    clean = layered_cube()
    live = np.ones(clean.shape, bool)
    live[10:20, 12:24] = live[34, 8] = live[:, 36:, :30] = False
    result = denoise((clean + noise_at(6)) * live)
    assert not result[~live].any()
    for rim in (np.s_[(9, 20), 12:24], np.s_[33:36:2, 7:10], np.s_[:, 35, :30], np.s_[0], np.s_[:, 0]):
        assert np.sum(result[rim] * clean[rim]) / np.sum(clean[rim] ** 2) == pytest.approx(1, abs=0.1)


def test_the_size_of_the_blocks_does_not_show(monkeypatch):
    noisy = layered_cube() + noise_at(0)
    whole = denoise(noisy)
    monkeypatch.setattr(volume_denoiser, "_LARGEST", np.array([2, 3, 2]))
    np.testing.assert_allclose(denoise(noisy), whole, atol=1e-4)
