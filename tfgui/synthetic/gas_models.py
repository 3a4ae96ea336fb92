"""Convolutional sections: the two gas models of Yu et al. (2022), and a wedge.

The paper gives the rocks and the flat model's sizes. The fault's geometry, the faint layering
that gives the shadow something to fall on, and the strength of the absorption are ours.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from tfgui.arrays import Floats
from tfgui.synthetic.wavelets import ricker, ricker_spectrum

DT = 0.002
TRACE_SPACING = 20.0  # m
GAS_WAVELET = 30.0  # Hz
WEDGE_WAVELET = 25.0  # Hz

# Viscous loss, exp(−(f / this)²). Far more than so thin a bed absorbs, but what field shadows look like.
_ABSORBED_ABOVE = 27.0  # Hz
_FULL_COLUMN = 10.0  # m of gas that absorb that much; a thicker column absorbs no more
_LAYERING = 0.035  # reflection coefficient of the faint beds


class Medium(NamedTuple):
    velocity: float  # m/s
    density: float  # g/cm³


_GAS = Medium(1400, 1.20)


@dataclass(frozen=True)
class Model:
    """A section, with the two-way times (s) of the top and base of its bed; NaN where the bed is absent."""

    traces: Floats
    top: Floats
    base: Floats


@cache
def _faint_beds() -> tuple[Floats, Floats]:
    """Depths (m) and reflection coefficients of layering that is too weak to change the velocities."""
    random = np.random.default_rng(7)
    depths = np.cumsum(random.uniform(18, 45, 50))
    return depths, _LAYERING * random.choice([-1, 1], depths.size) * random.uniform(0.8, 1.2, depths.size)


def _column(layers: list[tuple[Medium, float]], lift: float, samples: int) -> tuple[Floats, float, float]:
    """The trace over `layers` of (rock, thickness), and the times of the top and base of its gas.

    The faint beds are raised by `lift` metres, to follow the structure.
    """
    layers = [layer for layer in layers if layer[1] > 0]
    velocity, density = np.array([rock for rock, _ in layers]).T
    thickness = np.array([size for _, size in layers])
    depths = np.cumsum([0, *thickness])
    times = np.cumsum([0, *(2 * thickness / velocity)])
    impedance = velocity * density
    bed_depths, bed_sizes = _faint_beds()
    arrivals = np.concatenate(
        [times[1:-1], np.interp(bed_depths - lift - 100, depths, times, np.inf, np.inf)]
    )
    sizes = np.concatenate([np.diff(impedance) / (impedance[1:] + impedance[:-1]), bed_sizes])
    recorded = arrivals < samples * DT + 0.05
    arrivals, sizes = arrivals[recorded], sizes[recorded]

    top = base = np.nan
    loss = np.zeros_like(arrivals)
    for index, (rock, size) in enumerate(layers):
        if rock == _GAS:
            top, base = times[index : index + 2]
            loss = min(size / _FULL_COLUMN, 1) * (arrivals > base) / _ABSORBED_ABOVE**2

    freqs = np.fft.rfftfreq(2 * samples, DT)
    freqs = freqs[freqs < 4 * GAS_WAVELET]
    spectrum = sizes @ np.exp(-np.outer(loss, freqs**2) - 2j * np.pi * np.outer(arrivals, freqs))
    trace = np.fft.irfft(spectrum * ricker_spectrum(freqs, GAS_WAVELET) / DT, 2 * samples)
    return trace[:samples], top, base


def _section(columns: list[tuple[Floats, float, float]]) -> Model:
    return Model(*(np.array(part) for part in zip(*columns, strict=True)))


@cache
def flat_gas() -> Model:
    """Table 1 of the paper: gas in three stretches, 600, 300 and 200 m wide, of a flat 10 m bed."""
    above = [(Medium(1300, 1.20), 200.0), (Medium(1500, 1.25), 200.0)]
    below = [(Medium(1700, 1.35), 290.0), (Medium(1800, 1.40), 800.0)]
    wet, gas = (_column([*above, (rock, 10.0), *below], 0, 550) for rock in (Medium(1600, 1.30), _GAS))
    stretches = ((400, 1000), (1500, 1800), (2300, 2500))
    positions = np.arange(0, 3000, TRACE_SPACING)
    return _section([gas if any(a <= x < b for a, b in stretches) else wet for x in positions])


@cache
def faulted_gas() -> Model:
    """Table 2 of the paper: a dipping 30 m sand, with gas trapped against a fault at about 300 m."""
    shale, sand, floor = Medium(1300, 1.20), Medium(1600, 1.30), Medium(1800, 1.40)
    fault, throw, dip, contact, thickness = 1800, 90, 0.05, 325, 30.0
    columns = []
    for x in np.arange(0, 3000, TRACE_SPACING):
        lift = dip * (x - fault) - (throw if x >= fault else 0)
        top = 290 - lift
        gas = min(max(contact - top, 0), thickness) if x < fault else 0
        columns.append(_column([(shale, top), (_GAS, gas), (sand, thickness - gas), (floor, 900)], lift, 500))
    return _section(columns)


@cache
def wedge() -> Model:
    """A soft bed that thickens from 2 to 28 ms, nearly twice the tuning thickness of its wavelet."""
    t = np.arange(300) * DT
    top = np.full(105, 0.28)
    base = top + np.linspace(0.002, 0.028, top.size)
    traces = ricker(t - base[:, None], WEDGE_WAVELET) - ricker(t - top[:, None], WEDGE_WAVELET)
    return Model(0.2 * traces, top, base)
