"""A shot gather's power against frequency and ray, the velocity of a straight line from the shot."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import fft

from tfgui.arrays import Bools, Complexes, Floats
from tfgui.filters.coarse_voices import CoarseStft, average, blur, power
from tfgui.filters.receiver_layout import along_line, arms
from tfgui.filters.trace_panel import TracePanel
from tfgui.progress import Progress, part
from tfgui.threads import run_blocks, spans

RAYS = np.geomspace(30, 9000, 115)  # m/s, 5 % apart
_WATER = 1400.0  # m/s: no reflection crosses the spread more slowly
_FEWEST_TRACES, _MOST_TRACES = 4, 600
_DIP = 0.3  # the sine of the steepest dip of beds
_SPAN = 0.7  # periods: the least standard deviation of the times at which a ray meets its traces
_BANDS = 24  # the low flank of the spectrum falls on about the third


@dataclass(frozen=True)
class RayMap:
    """A gather's power (rays, bands), in all and without reflections. Rays that few traces reach are 0."""

    total: Floats
    slow: Floats
    freqs: Floats

    @property
    def fastest(self) -> float:
        """The highest velocity (m/s) of ground roll: sound in water, or well behind first breaks."""
        return max(_WATER, 0.6 * _first_breaks(self.total))

    @property
    def floor(self) -> Floats:
        """The slow power of each band away from any cone, which is that of random noise."""
        return np.quantile(self.slow[self.total.any(axis=1)], 0.2, axis=0)


def map_rays(panel: TracePanel, progress: Progress) -> RayMap | None:
    """Measure a gather's power on each ray and in each band. None if the gather is too small for that."""
    offsets, samples = panel.known_offsets(), panel.traces.shape[1]
    sides = [side[:_MOST_TRACES] for side in arms(panel.lines, panel.alive) if len(side) >= _FEWEST_TRACES]
    if not sides or samples < 16:
        return None
    numbers = np.concatenate(sides)
    distance, traces = np.abs(offsets[numbers]), panel.traces[numbers]
    traces -= traces.mean(axis=1, keepdims=True)
    traces /= traces.std(axis=1, keepdims=True) + 1e-20
    period = 1 / _low_flank(traces, panel.dt, part(progress, 0, 0.1))
    frames = CoarseStft(samples, fft.next_fast_len(int(np.clip(0.8 * period / panel.dt, 2, samples))), _BANDS)
    freqs, times = frames.freqs / panel.dt, panel.t0 + frames.centres * panel.dt
    voices = frames.voices_in_blocks(traces, part(progress, 0.1, 0.5))
    energy = power(voices)
    # Close to the shot all rays cross the same wavelet, and tell nothing.
    along = _Sampler(distance, times, max(panel.t0, 1.5 * period), panel.times[-1], period)
    total = along.medians(energy, part(progress, 0.5, 0.7))
    if not total.any():
        return None
    reflected = max(_WATER, 0.75 * _first_breaks(total))
    tangled = any(line.tangled for line in panel.lines)
    for start, stop in pairwise(np.cumsum([0, *map(len, sides)])):
        arm = slice(start, stop)
        fast, likeness = _steps(voices[arm], distance[arm], freqs, np.maximum(times, panel.dt), reflected)
        # Between lines reflections are as unlike as noise, so there only a coherent slow wave counts.
        energy[arm] *= np.where(fast, 0, likeness) if tangled else np.where(fast, 1 - likeness, 1)
    return RayMap(total, along.medians(energy, part(progress, 0.8, 1)), freqs)


def _low_flank(traces: Floats, dt: float, progress: Progress) -> float:
    """The frequency below which a fifth of the energy lies, ignoring drift under 3 Hz."""
    parts = run_blocks(
        lambda block: power(fft.rfft(traces[block])).sum(axis=0), spans(len(traces), 64), progress
    )
    freqs = fft.rfftfreq(traces.shape[1], dt)
    energy = np.cumsum(np.sum(parts, axis=0) * (freqs >= 3))
    return max(float(freqs[np.searchsorted(energy, 0.2 * energy[-1])]), 3)


def _first_breaks(total: Floats) -> float:
    profile = total.sum(axis=1)
    return float(RAYS[np.flatnonzero(profile > 0.2 * profile.max())[-1]])


def _steps(
    voices: Complexes, distance: Floats, freqs: Floats, times: Floats, velocity: float
) -> tuple[Bools, Floats]:
    """Whether each voice steps to the next trace as a reflection could, and how alike the two are, 0 to 1."""
    pairs = voices[1:] * voices[:-1].conj()
    step = blur(np.concatenate([pairs, pairs[-1:]]), 2, 0.5) / (blur(power(voices), 2, 0.5) + 1e-20)
    outward, along = (
        average(np.gradient(metres)[:, None], np.ones((len(distance), 1)), 2, 0)
        for metres in (distance, along_line(distance))
    )
    # The later a reflection, the flatter. Dip shows along the line, even where the offset hardly changes.
    moveout = outward * np.minimum(_DIP + distance[:, None] / times / velocity, 1)
    dip = _DIP * np.maximum(along - outward, 0) / 2
    later, earlier = (
        (metres[..., None] * (2 * np.pi * (freqs + freqs[1]) / velocity)).astype(np.float32)
        for metres in (moveout + dip, 0.4 * moveout + dip)
    )
    fast = (earlier - np.angle(step)) % np.float32(2 * np.pi) < earlier + later
    return fast, np.minimum(np.abs(step), 1)


class _Sampler:
    """Reads (traces, frames, bands) where each ray crosses each trace between `first` and `last` s."""

    def __init__(self, distance: Floats, times: Floats, first: float, last: float, period: float) -> None:
        arrivals = distance[:, None] / RAYS
        self._reached = (arrivals > first) & (arrivals < last)
        # A ray that meets all its traces within a period or two may be running along one reflection.
        met = np.ma.masked_array(arrivals, ~self._reached)
        self._reached &= np.ma.filled(met.std(axis=0) > _SPAN * period, False)
        place = np.clip((arrivals - times[0]) / (times[1] - times[0]), 0, len(times) - 1.001)
        self._frames, self._shares = place.astype(int), (place % 1).astype(np.float32)

    def medians(self, values: Floats, progress: Progress) -> Floats:
        """Return the median (rays, bands) along each ray, which lone events and bad traces do not move."""
        medians = np.zeros((len(RAYS), values.shape[2]))
        for ray in np.flatnonzero(self._reached.sum(axis=0) >= _FEWEST_TRACES):
            rows = np.flatnonzero(self._reached[:, ray])
            frames, share = self._frames[rows, ray], self._shares[rows, ray, None]
            medians[ray] = np.median(
                values[rows, frames] ** (1 - share) * values[rows, frames + 1] ** share, axis=0
            )
            progress(ray / len(RAYS))
        return medians
