"""The demo's geology: layers over a faulted dome, with a river at one level and a gas sand below it.

A layer is known by its level, the two-way time (s) that it would have without folds and faults.
Maps are (inlines, crosslines), counted in bins.
"""

from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Floats
from tfgui.progress import Progress, part, silent
from tfgui.synthetic.river import river_sand

SHAPE = (200, 280)
RIVER_LEVEL = 0.96
GAS_LEVEL = 1.25
GAS_CONTACT = 1.194  # the flat base of the gas, in s
GAS_SAND = 0.030  # thickness, in s
CREST = (104, 128)

# Crossline bin at the river's level, its drift by inline, crossline bins moved by second, and throw (s).
FAULTS = ((52, 0.22, -42, 0.022), (206, -0.16, 46, 0.030))

# The top and base of each package of layers, how strong its reflections are, and their mean spacing.
PACKAGES = (
    (0.30, 0.56, 0.80, 0.011),
    (0.56, 0.68, 0.50, 0.010),
    (0.68, 0.87, 0.95, 0.013),
    (0.87, 0.93, 0.36, 0.012),
    (1.00, 1.05, 0.36, 0.012),
    (1.05, 1.19, 0.85, 0.014),
    (1.19, 1.23, 0.35, 0.013),
    (1.30, 1.48, 0.72, 0.020),
    (1.48, 1.76, 0.85, 0.019),
)


@dataclass(frozen=True)
class Reflections:
    """The interfaces under one inline; each array is (crosslines, interfaces)."""

    times: Floats
    strengths: Floats
    shadow: Floats  # 0 to 1: how much of its high frequencies the gas above has taken


def _patches(rng: np.random.Generator, count: int, size: float, progress: Progress) -> Floats:
    """`count` random maps of unit variance, with features `size` bins across and finer detail on them."""
    wavenumber = np.hypot(np.fft.fftfreq(SHAPE[0] + 56)[:, None], np.fft.rfftfreq(SHAPE[1] + 40))
    spectrum = (1 + (3 * size * wavenumber) ** 2) ** -1.3
    maps = np.empty((*SHAPE, count), np.float32)
    for index in range(count):
        patch = np.fft.irfft2(spectrum * np.exp(2j * np.pi * rng.random(spectrum.shape)))
        patch = patch[: SHAPE[0], : SHAPE[1]]
        maps[..., index] = (patch - patch.mean()) / patch.std()
        progress((index + 1) / count)
    return maps


def _mixtures(rng: np.random.Generator, levels: Floats, count: int, span: float) -> Floats:
    """Weights (count, levels) that mix `count` maps into one a level, alike within about `span` seconds."""
    knots = np.arange(levels.min() - span, levels.max() + span, span)
    weights = rng.normal(size=(count, len(knots))) @ np.exp(-(((knots[:, None] - levels) / span) ** 2))
    return (weights / np.linalg.norm(weights, axis=0)).astype(np.float32)


class Earth:
    """The layers, faults and sands of the demo, which are the same every time."""

    def __init__(self, progress: Progress = silent) -> None:
        self.sand, self.cleanness = river_sand(SHAPE, 7, part(progress, 0, 0.6))
        rng = np.random.default_rng(7)
        beds = [
            (top + spacing * (index + rng.uniform(0.1, 0.9)), strength * rng.uniform(0.25, 1.3))
            for top, base, strength, spacing in PACKAGES
            for index in range(int((base - top) / spacing))
        ]
        levels, self.strengths = np.array(beds, np.float32).T
        self.strengths[::2] *= -1  # hard and soft beds alternate
        self.levels = np.append(levels, np.array([RIVER_LEVEL, GAS_LEVEL], np.float32))
        self.broad = _patches(rng, 8, 60, part(progress, 0.6, 0.8))
        self.fine = _patches(rng, 10, 16, part(progress, 0.8, 1))
        self.swells = 0.0045 * _mixtures(rng, self.levels, 8, 0.09) + 0.0016 * _mixtures(
            rng, self.levels, 8, 0.015
        )
        self.ripples = 0.0011 * _mixtures(rng, self.levels, 10, 0.05)
        self.facies = _mixtures(rng, levels, 10, 0.008)
        rows, columns = np.indices(SHAPE)
        along, across = columns - CREST[1], rows - CREST[0]
        dome = np.exp(-(((along + 0.25 * across) / 62) ** 2) - (across / 66) ** 2)
        fold = 0.016 * np.sin((columns + 0.5 * rows) / 24 + 2.2)
        self.relief = (-0.085 * dome + fold + 1.2e-4 * along - 0.8e-4 * across).astype(np.float32)

    def _structure(self, row: int) -> tuple[Floats, Floats]:
        """Time of every level, and how well it is imaged (0 to 1), which is poorly beside a fault."""
        growth = np.clip((self.levels - 0.2) / 1.05, 0, None) ** 1.3  # the dome rose as the layers were laid
        times = self.levels + self.relief[row, :, None] * growth + self.broad[row] @ self.swells
        times += self.fine[row] @ self.ripples
        focus = np.ones_like(times)
        columns = np.arange(SHAPE[1], dtype=np.float32)[:, None]
        below = self.levels - RIVER_LEVEL
        for column, drift, slope, throw in FAULTS:
            trace = column + drift * (row - 100) + 3.5 * np.sin(row / 21 + column) + 1.2 * np.sin(row / 8)
            beyond = (columns - float(trace) - slope * below * (1 + 0.3 * below)) * float(np.sign(slope))
            slip = (
                throw
                * float(1 + 0.25 * np.sin(row / 45 + column))
                * np.clip((self.levels - 0.45) / 0.5, 0, 1.3)
            )
            rollover = np.exp(-np.abs(beyond) / 45)
            times += slip * np.where(beyond > 0, 0.3 + 0.4 * rollover, -0.3 * rollover)
            focus *= 1 - np.minimum(slip / 0.02, 0.75) * np.exp(-np.minimum((beyond / 1.1) ** 2, 20))
        return times, focus

    def horizon(self, row: int) -> Floats:
        """Time of the top of the river's level along an inline: a trough."""
        return self._structure(row)[0][:, -2]

    def reservoir(self, row: int) -> Floats:
        """Time of the top of the gas sand along an inline: a trough, which is bright where it holds gas."""
        return self._structure(row)[0][:, -1]

    def reflections(self, row: int) -> Reflections:
        """Every interface under an inline. The last six are those of `sands`, in its order."""
        times, focus = self._structure(row)
        river, reservoir = times[:, -2], times[:, -1]
        beds = self.strengths * (1 + 0.33 * self.fine[row] @ self.facies) * focus[:, :-2]

        # A silt sheet covers the flood plain, so that the trough goes on between the sands.
        silt = (0.48 + 0.045 * self.fine[row, :, 0]) * focus[:, -2]
        silt_base = river + 0.0135 + 0.0022 * self.fine[row, :, 1] + 0.002 * self.broad[row, :, 0]
        clean = self.cleanness[row] * (0.92 + 0.07 * self.fine[row, :, 3])
        sand = 1.15 * clean * focus[:, -2]
        sand_base = river + self.sand[row] * (1 + 0.07 * self.fine[row, :, 2])

        column = np.clip(GAS_CONTACT - reservoir, 0, GAS_SAND)
        gas = 1.5 * np.tanh(column / 0.006)
        brine = 0.35 * focus[:, -1]
        sands = (
            (river, -silt - sand),
            (silt_base, silt * (1 - clean)),
            (sand_base, silt * clean + sand),
            (reservoir, -brine - gas),
            (reservoir + column, gas),
            (reservoir + GAS_SAND, brine),
        )
        times = np.column_stack([times[:, :-2], *(time for time, _ in sands)])
        under = times - (reservoir + GAS_SAND + 0.005)[:, None]
        shadow = np.tanh(column / 0.012)[:, None] * (under > 0) * np.exp(-np.square((under / 0.24) ** 2))
        return Reflections(times, np.column_stack([beds, *(strength for _, strength in sands)]), shadow)
