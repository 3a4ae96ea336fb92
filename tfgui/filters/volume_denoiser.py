"""The 3D denoiser on a volume: which boxes to filter for the samples that are wanted, and one such box."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, reduce
from itertools import product
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal
from tfgui.filters.patches import HOP, MARGIN, noise_in
from tfgui.filters.trace_panel import muted
from tfgui.progress import Progress, silent
from tfgui.threads import run_blocks, spans

FILL_REACH = 3  # traces
_FILL_SIGMA = 1.4
_FILL_FADE = 0.2  # the share of live neighbours below which the fill fades
_FILL_BLOCK = 24  # traces each way at a time, so that only rims cost anything


def fill(cube: Floats, live: Bools) -> None:
    """Fill holes and mutes in place from the traces around, fading out. A step there would dim their rim."""
    for rows, columns in product(*(spans(count, _FILL_BLOCK) for count in cube.shape[:2])):
        wide = tuple(slice(max(s.start - FILL_REACH, 0), s.stop + FILL_REACH) for s in (rows, columns))
        levels = np.flatnonzero(~live[rows, columns].all(axis=(0, 1)) & live[wide].any(axis=(0, 1)))
        if not len(levels):
            continue
        depth = slice(levels[0], levels[-1] + 1)
        known = live[(*wide, depth)].astype(np.float32)
        mean = _blurred(cube[(*wide, depth)] * known) / np.maximum(_blurred(known), _FILL_FADE)
        own = mean[rows.start - wide[0].start :, columns.start - wide[1].start :][:_FILL_BLOCK, :_FILL_BLOCK]
        np.copyto(cube[rows, columns, depth], own, where=~live[rows, columns, depth])


def _blurred(cube: Floats) -> Floats:
    return _blur(cube.shape[1]) @ (_blur(len(cube)) @ cube.reshape(len(cube), -1)).reshape(cube.shape)


@cache
def _blur(size: int) -> Floats:
    steps = np.arange(size) - np.arange(size)[:, None]
    weights = np.exp(-0.5 * (steps / _FILL_SIGMA) ** 2) * (np.abs(steps) <= FILL_REACH)
    return (weights / (_FILL_SIGMA * np.sqrt(2 * np.pi))).astype(np.float32)


Box = tuple[slice, ...]  # inlines, crosslines and samples

_LARGEST = np.array([18, 18, 10])  # cells of a box: about 150 MB of work
_MUTE_REACH = 8  # samples that tell a mute from a chance zero
_WILD = 2.0**20  # times the usual peak of a trace: a damaged sample, whose square could overflow
_SPIKE = 8  # times the largest sample around
REACH = MARGIN * HOP + FILL_REACH  # traces beyond a box that bear on it


@dataclass(frozen=True)
class Volume:
    """A volume to denoise box by box. `read` gives a box inside `shape`, with NaN or zeros for no data."""

    shape: tuple[int, ...]
    dt: float
    read: Callable[[Box], Floats]

    @classmethod
    def of(cls, cube: ArrayLike, dt: float) -> Self:
        if np.iscomplexobj(cube):
            raise Refusal("The traces are complex numbers. Give their real part.")
        given = np.asarray(cube, np.float32)
        if given.ndim != 3 or not given.size:
            raise Refusal(f"The traces have shape {given.shape}. Give a volume as (ilines, xlines, samples).")
        if not 0 < dt < np.inf:
            raise Refusal(f"The sample interval is {dt}. Give it in seconds, such as 0.004.")
        return cls(given.shape, dt, given.__getitem__)

    @property
    def cell(self) -> Ints:
        """Inlines, crosslines and samples of one step of the patches' lattice."""
        return np.array([HOP, HOP, 16 if self.dt > 0.0022 else 32])

    @property
    def cells(self) -> Ints:
        return -(-np.array(self.shape) // self.cell)

    def boxes(self, cells: Ints) -> list[Box]:
        """Boxes of whole cells that cover `cells` (3, count) cheaply. They may end beyond the volume."""
        return [
            tuple(map(slice, (low * self.cell).tolist(), (high * self.cell).tolist()))
            for low, high in _covering(cells)
        ]

    def padded(self, box: Box) -> Floats:
        """The samples of any box, with zeros beyond the volume."""
        inside = self._inside(box)
        given = np.zeros([span.stop - span.start for span in box], np.float32)
        given[within(inside, box)] = self.read(inside)
        return given

    def _inside(self, box: Box) -> Box:
        return tuple(slice(max(s.start, 0), min(s.stop, n)) for s, n in zip(box, self.shape, strict=True))

    def denoised_box(self, box: Box, strength: float) -> Floats:
        """The cleaned samples of a box of whole cells. Holes, mutes and bad samples stay as they are."""
        depth = int(self.cell[2])
        margins = (REACH, REACH, MARGIN * depth + _MUTE_REACH)
        wide = tuple(slice(s.start - m, s.stop + m) for s, m in zip(box, margins, strict=True))
        # Above and below the traces there is nothing to look at, nor to fill from.
        held = (*wide[:2], slice(max(wide[2].start, 0), min(wide[2].stop, self.cells[2] * depth)))
        given, own = self.padded(held), within(box, held)
        live, exponent = _live(given)
        if strength < 0.01 or not live[own].any():
            return given[own]
        cube = np.zeros([span.stop - span.start for span in wide], np.float32)
        samples = np.multiply(given, np.float32(2.0**-exponent), out=cube[within(held, wide)], where=live)
        fill(samples, _without_spikes(samples, live))
        inner = cube[FILL_REACH:-FILL_REACH, FILL_REACH:-FILL_REACH, _MUTE_REACH:-_MUTE_REACH]
        result = samples[own] - noise_in(inner, depth, strength)
        return np.multiply(result, np.float32(2.0**exponent), out=given[own].copy(), where=live[own])

    def denoised(self, strength: float, region: Box | None = None, progress: Progress = silent) -> Floats:
        """The cleaned samples of `region`, or of the whole volume."""
        whole = region or tuple(slice(0, count) for count in self.shape)
        result = np.empty([span.stop - span.start for span in whole], np.float32)
        cells = [slice(s.start // n, -(-s.stop // n)) for s, n in zip(whole, self.cell, strict=True)]

        def work(box: Box) -> None:
            both = tuple(
                slice(max(a.start, b.start), min(a.stop, b.stop)) for a, b in zip(box, whole, strict=True)
            )
            result[within(both, whole)] = self.denoised_box(box, strength)[within(both, box)]

        run_blocks(work, self.boxes(np.mgrid[tuple(cells)].reshape(3, -1)), progress)
        return result


def within(inner: Box, outer: Box) -> Box:
    """Where `inner` lies in an array that holds `outer`."""
    return tuple(slice(a.start - b.start, a.stop - b.start) for a, b in zip(inner, outer, strict=True))


def _covering(cells: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Yield the corners of boxes that cover `cells`, halved while too large or cheaper in parts."""
    if not cells.size:
        return
    low, high = cells.min(axis=1), cells.max(axis=1) + 1
    parts = -((low - high) // _LARGEST)
    if parts.max() > 1:
        axis = parts.argmax()
        half = cells[axis] < low[axis] + (high - low)[axis] * (parts[axis] // 2) // parts[axis]
    else:
        halves = [cells[axis] < (low[axis] + high[axis]) // 2 for axis in range(3)]
        costs = [_cost(cells[:, half]) + _cost(cells[:, ~half]) if half.any() else np.inf for half in halves]
        if min(costs) >= _cost(cells):
            yield low, high
            return
        half = halves[np.argmin(costs)]
    yield from _covering(cells[:, half])
    yield from _covering(cells[:, ~half])


def _cost(cells: Ints) -> float:
    return float(np.prod(np.ptp(cells, axis=1) + 2.0 * MARGIN))


def _live(given: Floats) -> tuple[Bools, int]:
    """Which samples are data, and the power of two that is their usual peak, which changes no digit."""
    size = np.abs(given)
    peaks = np.fmax.reduce(size, axis=2)
    peaks = peaks[(peaks > 0) & (peaks < np.inf)]
    usual = float(np.quantile(peaks, 0.9, method="lower")) if peaks.size else 1.0
    live = size <= min(_WILD * usual, float(np.finfo(np.float32).max))
    live &= ~muted(given.reshape(-1, given.shape[2])).reshape(given.shape)
    return live, int(np.clip(np.frexp(usual)[1], -120, 120))


def _without_spikes(cube: Floats, live: Bools) -> Bools:
    """Return `live` without samples far above all in the eight traces around, which would pass for noise."""
    size = np.abs(cube).reshape(*cube.shape[:2], -1, _MUTE_REACH)
    peaks = np.pad(reduce(np.maximum, np.moveaxis(size, 3, 0)), ((1, 1), (1, 1), (0, 0)))
    beside = np.maximum(peaks[:, :-2], peaks[:, 2:])
    three = np.maximum(beside, peaks[:, 1:-1])
    around = np.maximum(beside[1:-1], np.maximum(three[:-2], three[2:]))
    spiked = np.nonzero((peaks[1:-1, 1:-1] > _SPIKE * around) & (around > 0))
    sound = live.copy()
    sound.reshape(size.shape)[spiked] &= size[spiked] <= _SPIKE * around[spiked][:, None]
    return sound
