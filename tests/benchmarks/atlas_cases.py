"""Channels, faults and footprint put into cubes, where the atlas should and should not find something."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, spatial

import tfgui
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.survey import ArraySurvey


@dataclass
class Planted:
    times: np.ndarray  # of the sand's middle
    mask: np.ndarray

    def rank_in(self, finds, close=0.016):
        """Counted from 1: the first find whose level runs through the sand, or None."""
        for rank, find in enumerate(finds, 1):
            apart = np.abs(find.times - self.times)[self.mask]
            if (apart <= close).mean() >= 0.5:
                return rank
        return None


def like(survey, cube):
    return ArraySurvey(cube, survey.dt, t0=survey.t0, ilines=survey.ilines, xlines=survey.xlines)


def meander(shape, width, rng, length=None):
    """0 to 1: the thickness of a sinuous channel across the grid, or of a piece of one."""
    along = np.linspace(-0.5, 0.5, 3000) * (length or 1.5 * max(shape))
    phases, angle = rng.uniform(0, 2 * np.pi, 2), rng.uniform(0, np.pi)
    wave = rng.uniform(55, 110) / (2 * np.pi)
    aside = (
        rng.uniform(0.5, 1.1)
        * wave
        * (np.sin(along / wave + phases[0]) + 0.25 * np.sin(2.3 * along / wave + phases[1]))
    )
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    path = np.column_stack([along, aside]) @ turn + rng.uniform(0.35, 0.65, 2) * shape
    apart = spatial.KDTree(path).query(np.indices(shape).reshape(2, -1).T, distance_upper_bound=width)[0]
    return (1 - (2 * apart.reshape(shape) / width) ** 2).clip(0) ** 0.5


def plant_channel(survey, cube, times, rng, width=8, strength=2.0, length=None):
    """Add a sand up to 12 ms thick, whose peak is `strength` times the RMS within 50 ms of `times`."""
    thickness = 0.012 * meander(times.shape, width, rng, length)
    lags = survey.times - times[..., None]
    near = (np.abs(lags) < 0.05) & (cube != 0)
    mask = (thickness > 0) & near[..., 1:-1].any(axis=-1)
    frequency = 0.9 * survey_spectrum(survey, times).suggest_rgb()[1]

    def ricker(lag):
        return (1 - 2 * (np.pi * frequency * lag) ** 2) * np.exp(-((np.pi * frequency * lag) ** 2))

    half = thickness[mask, None] / 2
    sand = ricker(lags[mask] - half) - ricker(lags[mask] + half)
    cube[mask] += (
        strength * np.sqrt(np.mean(cube[near] ** 2.0)) * sand / np.abs(sand).max() * (cube[mask] != 0)
    )
    return Planted(times, mask)


def layer_at(survey, share):
    """A smoothed layer, `share` of the way through the live part of the middle trace."""
    row, column = (count // 2 for count in survey.grid.shape)
    live = survey.times[survey.read(survey.grid[row, column]) != 0]
    time = live[0] + share * (live[-1] - live[0])
    times = tfgui.follow_layers(survey, [(survey.ilines[row], survey.xlines[column], time)]).times
    nearest = ndimage.distance_transform_edt(np.isnan(times), return_distances=False, return_indices=True)
    return ndimage.gaussian_filter(times[tuple(nearest)], 2)


def with_footprint(cube, rng, depth=0.3):
    """Stripes of gain along both directions of the grid, which fade with time."""
    rows, columns = np.indices(cube.shape[:2])
    stripes = (rows % rng.integers(6, 12) < 2) + 0.6 * (columns % rng.integers(8, 16) < 3)
    return cube * (1 - depth * stripes[..., None] * np.linspace(1.3, 0.5, cube.shape[2])).astype(np.float32)
