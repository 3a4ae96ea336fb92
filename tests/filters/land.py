"""Measures of the ground-roll filter on real shots and in noise, for the tests and the manual's tables."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

import tfgui
from tests.filters.baselines import snr
from tfgui.filters.recipes import FK, GroundRoll, HighPass
from tfgui.synthetic.shots import land_shot

# The file, and the speeds (m/s) between which its ground roll lies, read off its picture.
LAND = {"land-groundroll-288": (500, 1600), "land-split-280": (500, 1600)}
HIGH_PASSES = [[HighPass(corner=hz, order=n) for hz in np.arange(5, 45, 0.25)] for n in (2, 4, 8, 24)]
FANS = [[FK(velocity=v, taper=taper) for v in np.geomspace(500, 2e4, 128)] for taper in (0.1, 0.3, 0.6, 1)]


def read_shot(path, number=0):
    survey = tfgui.open_survey(path)
    numbers = survey.grid[number][survey.grid[number] >= 0]
    return survey.read(numbers), survey.dt, survey.offsets(numbers)


class Planted(NamedTuple):
    """A real shot, known reflections to add to it, and where its ground roll lies."""

    shot: np.ndarray
    reflections: np.ndarray
    cone: np.ndarray
    offsets: np.ndarray
    dt: float

    def default(self):
        """With the cone that it finds on the shot as it was recorded."""
        return GroundRoll().completed(self.shot, self.dt, self.offsets)

    def filtered(self, recipe, traces):
        return recipe.apply(traces, self.dt, offsets=self.offsets)[self.cone]

    def quieting(self, recipe):
        """By how many dB the shot's own energy in the cone falls."""
        return 10 * np.log10(self.shot[self.cone].var() / self.filtered(recipe, self.shot).var())

    def fidelity(self, recipe):
        """The added reflections against the difference that they make to the result, in the cone (dB)."""
        both, alone = (self.filtered(recipe, self.shot + added) for added in (self.reflections, 0))
        return snr(self.reflections[self.cone], both - alone)

    def rival(self, recipes, quieting):
        """The best fidelity among the linear `recipes` that quiet the cone as much; NaN if none does.

        Each list of `recipes` runs from the mildest to the harshest.
        """
        firsts = (bisect_left(row, quieting, key=self.quieting) for row in recipes)
        found = [row[first] for row, first in zip(recipes, firsts, strict=True) if first < len(row)]
        truth = self.reflections[self.cone]
        return max((snr(truth, self.filtered(each, self.reflections)) for each in found), default=np.nan)


def planted(data, name, seed, statics=0.0):
    """Traces are first balanced, as for display. The reflections have half the cone's RMS amplitude."""
    gather, dt, offsets = read_shot(data / "gathers" / f"{name}.sgy")
    gather = gather[:, :1000] / np.maximum(gather[:, :1000].std(axis=1, keepdims=True), 1e-30)
    times, distance = dt * np.arange(1000), np.abs(offsets)[:, None]
    slow, fast = LAND[name]
    cone = (times > distance / fast) & (times < distance / slow) & (gather != 0)
    added = land_shot(offsets, dt=dt, duration=4, frequency=25, statics=statics, seed=seed).reflections
    added = added * (gather != 0)
    added *= 0.5 * gather[cone].std() / added[cone].std()
    return Planted(gather, added, cone, offsets, dt)


def under_noise(offsets, seed):
    """Ground roll and random noise a tenth as strong, with no reflection; and where the ground roll is."""
    shot = land_shot(offsets, dt=0.004, seed=seed)
    noise = 0.1 * shot.ground_roll.std() * np.random.default_rng(seed).standard_normal(shot.gather.shape)
    times, distance = shot.dt * np.arange(noise.shape[1]), np.abs(offsets)[:, None]
    return shot.ground_roll + noise, noise, (times > distance / 800) & (times < distance / 400 + 0.1)


def false_events(offsets, seed, linear=None, reflections=0):
    """Of what is left in the cone below 20 Hz: its correlation from trace to trace, which is 0 for noise and
    1 for flat events, and the power (dB) of its mean over five traces against that of the noise put in.

    A `linear` recipe, in place of the default, is given the noise alone. With `reflections`, it is the
    difference that the noise makes to the result.
    """
    gather, noise, cone = under_noise(offsets, seed)
    recipe = linear or GroundRoll().completed(gather + reflections, 0.004, offsets)
    result = recipe.apply(noise if linear else gather + reflections, 0.004, offsets=offsets)
    if np.any(reflections):
        result = result - recipe.apply(gather - noise + reflections, 0.004, offsets=offsets)
    left, given = (part - HighPass(corner=20, order=12).apply(part, 0.004) for part in (result, noise))
    alike = np.corrcoef(left[1:][cone[1:]], left[:-1][cone[1:]])[0, 1]
    flat = [sum(np.roll(part, shift, 0) for shift in range(-2, 3))[cone].var() for part in (left, given)]
    return alike, 10 * np.log10(flat[0] / flat[1])
