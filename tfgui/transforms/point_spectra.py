"""The whole spectrum at one time a trace, kept in a form from which any slice is a look-up.

The rows are the voices themselves, the same ones that `slices` uses. A squeezed voice carries its ω̂ in
its last bits, so that a look-up gathers exactly what a slice does, for any frequency and band.
"""

from functools import cache

import numpy as np

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.transforms import filterbank_kernels
from tfgui.transforms.bank import Bank, read_only, scratch
from tfgui.transforms.filterbank_kernels import SINC_REACH, Target
from tfgui.transforms.grids import Windows
from tfgui.transforms.request import Request
from tfgui.transforms.simd import LANES
from tfgui.transforms.voices import ROW, WORK

_FRACTIONS = 256
_NEIGHBOURS = 6


def bands(windows: Windows, voices: Floats, freqs: Floats, band: float) -> Target:
    """Describe to the kernels slices at `freqs` (Hz), each gathered from the `voices` within `band`."""
    dt = windows.request.dt
    reach = windows.reach(voices, freqs - band, freqs + band)
    return Target(filterbank_kernels.BANDS, (freqs * dt).astype(np.float32), band * dt, reach=reach)


def probe(request: Request, fmin: float, fmax: float, bottom: float = -np.inf) -> "VoiceProbe":
    """A probe that is exact from `fmin` to `fmax`, and has no voices that reach only below `bottom`."""
    squeezed = SqueezedProbe if request.method.banded else RetimedProbe
    kind = VoiceProbe if request.method.operator == "linear" else squeezed
    return kind(Windows.down_to(request, fmin), fmax, bottom)


def straddling(voices: Floats, freqs: Floats) -> tuple[Ints, Floats]:
    """The two voices around each frequency, and their weights on a straight line: both (freqs, 2)."""
    place = np.interp(freqs, voices, np.arange(len(voices)))
    below = np.minimum(place.astype(int), len(voices) - 2)
    return below[:, None] + [0, 1], np.stack([below + 1 - place, place - below], axis=1).astype(np.float32)


@cache
def sinc_table() -> Floats:
    """Filters that move a frame by −0.5 to 0.5 samples."""
    distance = np.arange(-SINC_REACH, SINC_REACH + 1) - np.linspace(-0.5, 0.5, _FRACTIONS + 1)[:, None]
    taper = np.i0(6 * np.sqrt(1 - (distance / (SINC_REACH + 0.5)) ** 2)) / np.i0(6)
    return (np.sinc(distance) * taper).round(12).astype(np.float32)


def nearest_shifts(fraction: Floats) -> Ints:
    """Return the row of `sinc_table` that is nearest to each shift, from −0.5 to 0.5 samples."""
    return np.rint((fraction + 0.5) * _FRACTIONS).astype(np.int32)


class VoiceProbe:
    """The probe of linear methods, whose slices are interpolated between the voices."""

    _coarse = False

    def __init__(self, windows: Windows, fmax: float, bottom: float = -np.inf) -> None:
        self._windows = windows
        voices = windows.slice_voices()
        used = self._used(voices, bottom, fmax)
        self.freqs = voices[used]
        weights = (
            windows.weights(voices)[used] if windows.request.method.operator.startswith("squeeze") else None
        )
        self.bank = Bank(windows, self.freqs, weights, self._coarse)
        self.reach = self.bank.half + SINC_REACH
        # The range of ω̂ that is stored, in cycles a sample. What lies outside is beyond any band.
        top = fmax * windows.request.dt * windows.request.method.banded
        self._range = (-2 * top, 3 * top)

    def _used(self, voices: Floats, bottom: float, fmax: float) -> slice:
        first, stop = np.searchsorted(voices, [bottom, fmax]).tolist()
        return slice(
            max(0, min(first - _NEIGHBOURS // 2, len(voices) - _NEIGHBOURS)), stop + _NEIGHBOURS // 2
        )

    def spectra(self, frames: Floats, fraction: Floats) -> Complexes:
        shifts = nearest_shifts(fraction)
        length = (frames.shape[1] // LANES + 3 | 1) * LANES  # an odd number of cache lines
        out = np.empty((len(self.freqs), len(frames)), np.complex64)
        buffers = (scratch(size) for size in (length, length * LANES, length * LANES, LANES, WORK))
        filterbank_kernels.probe(
            read_only(frames),
            shifts,
            sinc_table(),
            self.bank.plan,
            *self._range,
            out.view(np.float32),
            *buffers,
        )
        return out

    def amplitude(self, spectra: Complexes, freqs: Floats, band: float) -> Floats:
        amplitude = np.empty((len(freqs), spectra.shape[1]), np.float32)
        count = min(_NEIGHBOURS, len(self.freqs))
        firsts = (np.searchsorted(self.freqs, freqs) - count // 2).clip(0, len(self.freqs) - count)
        for row, freq, first in zip(amplitude, freqs, firsts, strict=True):
            nodes = self.freqs[first : first + count]
            gaps = nodes[:, None] - nodes + np.eye(count)
            lagrange = np.where(np.eye(count), 1, (freq - nodes) / gaps).prod(axis=1).astype(np.float32)
            pairs = np.einsum("v,vp->p", lagrange, spectra[first : first + count].view(np.float32))
            np.abs(pairs.view(np.complex64), out=row)
        return amplitude


class SqueezedProbe(VoiceProbe):
    """The probe of squeezed methods, which keeps each voice with its instantaneous frequency."""

    def _used(self, voices: Floats, bottom: float, fmax: float) -> slice:
        return slice(*self._windows.reach(voices, np.array([bottom]), np.array([fmax]))[0].tolist())

    def amplitude(self, spectra: Complexes, freqs: Floats, band: float) -> Floats:
        amplitude = np.empty((len(freqs), spectra.shape[1]), np.float32)
        target = bands(self._windows, self.freqs, freqs, band)
        # One type of array, whatever the layout of the caller's, so that one compiled kernel serves.
        floats = np.lib.stride_tricks.as_strided(
            spectra.view(np.float32), (len(spectra), 1), (4, 4), writeable=False
        )
        buffers = scratch(2 * ROW * len(freqs)), scratch(WORK)
        filterbank_kernels.look_up(floats, spectra.strides[0] // 4, *self._range, target, amplitude, *buffers)
        return amplitude


class RetimedProbe(VoiceProbe):
    """The probe for squeezing in time, which needs each voice for several σ around the centre."""

    _coarse = True

    def __init__(self, windows: Windows, fmax: float, bottom: float = -np.inf) -> None:
        super().__init__(windows, fmax, bottom)
        self.reach = min(3 * self.bank.half // 2, windows.request.samples)

    def spectra(self, frames: Floats, fraction: Floats) -> Complexes:
        out = np.empty((len(self.freqs), len(frames)), np.complex64)
        buffers = self.bank.buffers(frames.shape[1])
        filterbank_kernels.probe_retimed(read_only(frames), fraction, self.bank.plan, out, *buffers)
        return out

    def amplitude(self, spectra: Complexes, freqs: Floats, band: float) -> Floats:
        pairs, weights = straddling(self.freqs, freqs)
        return np.einsum("fv,fvp->fp", weights, np.abs(spectra[pairs]))
