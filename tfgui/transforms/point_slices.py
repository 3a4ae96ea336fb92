"""A few slices at one time a trace, for a caller who will not ask for other frequencies."""

import math
from functools import cache, lru_cache

import numpy as np

from tfgui.arrays import Bools, Floats, RawSamples
from tfgui.transforms.bank import Bank, read_only, scratch
from tfgui.transforms.filterbank_kernels import SINC_REACH
from tfgui.transforms.grids import Windows
from tfgui.transforms.point_slice_kernels import GROUP, TAPS, squeeze_spots
from tfgui.transforms.point_spectra import bands, nearest_shifts, sinc_table
from tfgui.transforms.request import Request
from tfgui.transforms.simd import LANES


@cache
def _taps() -> Floats:
    return np.pad(sinc_table(), ((0, 0), (0, GROUP - TAPS))).ravel()


class SqueezedPoints:
    """Squeezed slices at the centres of frames, from only the voices that can reach `freqs`.

    The voices are among those of a `SqueezedProbe`, so that both agree.
    """

    def __init__(self, windows: Windows, freqs: Floats, band: float) -> None:
        voices = windows.slice_voices()
        reach = bands(windows, voices, freqs, band).reach
        used = slice(reach[:, 0].min(), reach[:, 1].max())
        bank = Bank(windows, voices[used], windows.weights(voices)[used], coarse=False)
        plan, width = bank.plan, band * windows.request.dt
        numbers = np.stack([plan.freqs / width, 1 / (2 * math.pi * plan.sigmas * width), plan.weights], 1)
        self._tables = (
            plan.kernels,
            np.ascontiguousarray(plan.groups[:, 3:5]),
            numbers.astype(np.float32),
            (freqs / band).astype(np.float32),
            reach - used.start,
        )
        self._count = len(freqs)
        self.reach = (bank.half | 3) + SINC_REACH

    def amplitude(self, raw: RawSamples, fraction: Floats) -> tuple[Floats, Bools]:
        """Return the amplitude (slices, frames), and which frames were silent or had bad samples."""
        count, length = len(fraction), 2 * self.reach + 1
        places = np.zeros((2, -(-count // GROUP) * GROUP + GROUP), np.int64)
        places[:, :count] = raw.firsts, GROUP * nearest_shifts(fraction)
        if count and not 0 <= places[0].min() <= places[0].max() <= len(raw.data) - length:
            raise IndexError("A frame lies outside its array.")
        ends = np.zeros(places.shape, np.float32)
        ends[0, :count], ends[1, :count] = raw.lows, raw.highs
        out = np.empty((self._count + 1, places.shape[1] - GROUP), np.float32)
        sizes = length * LANES, length * GROUP, 2 * GROUP * self._count, GROUP * (LANES + 1)
        frames = read_only(raw.data), raw.swapped, raw.ibm, length, places, ends
        squeeze_spots(*frames, _taps(), *self._tables, out, *map(scratch, sizes))
        return out[:-1, :count], out[-1, :count] != 0


@lru_cache(8)
def squeezed_points(request: Request, fmin: float, freqs: bytes, band: float) -> SqueezedPoints:
    """Build the tables for these slices, once: a drag through the layers needs them at every frame."""
    return SqueezedPoints(Windows.down_to(request, fmin), np.frombuffer(freqs), band)
