"""The public functions. They check their arguments and call the module that the method's entry names.

Such a module has:

- `tfr(traces, request, rows) -> Transform`, where `rows` ascend or are None;
- `slices(traces, request, freqs, band, progress) -> (traces, freqs, samples)`, where `freqs` ascend;
- `probe(request, fmin, fmax, bottom)`, which returns an object with the `reach`, `freqs`, `spectra` and
  `amplitude` of `PointSpectrum`. Nothing below `bottom`, if that is given, will be asked of it.

`traces` is always a contiguous float32 array (traces, samples), and may hold NaN.
"""

from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Bools, Complexes, Floats, RawSamples
from tfgui.errors import Refusal
from tfgui.progress import Progress, silent
from tfgui.transforms.grids import LOWEST
from tfgui.transforms.point_slices import squeezed_points
from tfgui.transforms.request import Freqs, Request, check_memory, checked_band
from tfgui.transforms.result import Transform


def _maths(request: Request) -> Any:
    return import_module(f"tfgui.transforms.{request.method.module}")


def as_array(x: ArrayLike) -> np.ndarray:
    array = x.filled(0) if isinstance(x, np.ma.MaskedArray) else np.asarray(x)
    if array.dtype.kind not in "biuf" or array.ndim == 0:
        raise Refusal("The input must be real numbers: one trace, or an array of traces with time last.")
    return array


def _as_traces(array: np.ndarray) -> Floats:
    try:
        with np.errstate(over="raise", under="ignore"):
            return np.ascontiguousarray(array, np.float32).reshape(-1, array.shape[-1])
    except FloatingPointError:
        raise Refusal("Some samples are larger than 3e38; scale the traces down first.") from None


def tfr(
    x: ArrayLike,
    dt: float,
    method: str = "sst",
    *,
    freqs: Freqs | None = None,
    voices_per_row: int = 1,
    **window: float,
) -> Transform:
    """Compute the complex time-frequency values of one trace or many, with an inverse.

    A cosine of amplitude A reads A. Traces count as zero beyond their ends, and so do NaN and infinite
    samples.

    Parameters
    ----------
    x : array (..., samples)
        One trace, or traces with time along the last axis.
    dt : float
        The sample interval in s.
    method : str
        "stft", "cwt", "st", "mst" and "tpst" are linear. "fsst", "sst", "ssst" and "stpst" sharpen them in
        frequency, and "sst2", "gsst" and "dssst" do so where frequency glides. "set" keeps only the
        spectral peaks, and "tsst" sharpens in time.
    freqs : list of float, optional
        The rows in Hz, at any spacing. By default they run from 0 Hz to Nyquist, which makes the inverse
        exact.
    voices_per_row : int
        From 1 to 8. Squeezing leaves a ripple of about a tenth across the rows of a brief event. 3 makes
        that invisible in a picture, and takes three times as long.
    **window : float
        The length of the Gaussian window. "stft", "fsst" and "set" take `sigma`, its standard deviation in
        s (0.03). "mst", "tpst" and "stpst" take `k`, `p` (not "mst") and `m` (Hz), for a sigma of
        1 / (k f^p + m). The others take `cycles`, sigma in periods (1), and "dssst" also a count of `modes`.

    Returns
    -------
    Transform
        `.values` is complex64 (..., freqs, samples) in the unit of `x`, and `.freqs` is in Hz.
        `.inverse(mask)` gives traces again, after weighting the values by a mask from 0 to 1.

    Examples
    --------
    >>> import numpy as np, tfgui
    >>> t = 0.004 * np.arange(500)
    >>> low, high = np.cos(2 * np.pi * 10 * t), np.cos(2 * np.pi * 50 * t)
    >>> result = tfgui.tfr(low + high, 0.004, "sst", cycles=1.5)
    >>> kept = result.inverse((result.freqs < 25)[:, None])
    >>> bool(abs(kept - low)[100:400].max() < 0.01)
    True
    """
    array = as_array(x)
    if voices_per_row not in range(1, 9):
        raise Refusal(f"voices_per_row must be a whole number from 1 to 8, not {voices_per_row!r}.")
    request = replace(Request.of(array.shape[-1], dt, method, window), voices_per_row=int(voices_per_row))
    asked = request.checked(freqs)
    check_memory(8 * array.size * (1 if asked is None else len(asked)))
    if asked is None or (np.diff(asked) > 0).all():
        result: Transform = _maths(request).tfr(_as_traces(array), request, asked)
    else:
        rows, firsts, order = np.unique(asked, return_index=True, return_inverse=True)
        check_memory(8 * array.size * (len(rows) + len(asked)))
        ordered = _maths(request).tfr(_as_traces(array), request, rows)
        synthesis = ordered.synthesis
        result = Transform(
            ordered.values.take(order, axis=1), asked, lambda values: synthesis(values[:, firsts])
        )
    result.values = result.values.reshape(*array.shape[:-1], *result.values.shape[1:])
    return result


def slices(
    x: ArrayLike,
    dt: float,
    freqs: Freqs,
    method: str = "sst",
    *,
    band: float | None = None,
    progress: Progress = silent,
    **window: float,
) -> Floats:
    """Compute the amplitude of traces at a few frequencies: a spectral decomposition.

    Parameters
    ----------
    x : array (..., samples)
        One trace, or traces with time along the last axis.
    dt : float
        The sample interval in s.
    freqs : list of float
        The frequencies in Hz, in any order.
    method : str
        One of the methods of `tfr`.
    band : float, optional
        A squeezed slice gathers what lies within so many Hz of its frequency, under a triangle. By default
        that is three quarters of the spacing of `freqs`, or 5 Hz for one. Linear methods ignore it.
    progress : callable, optional
        Called with the fraction done.
    **window : float
        As for `tfr`, such as `cycles`, or `sigma` in s.

    Returns
    -------
    array (..., freqs, samples)
        float32, in the unit of `x`. A cosine of amplitude A reads A at its own frequency.

    Examples
    --------
    >>> import numpy as np, tfgui
    >>> tone = 3 * np.cos(2 * np.pi * 30 * 0.004 * np.arange(500))
    >>> amplitude = tfgui.slices(tone, 0.004, [15, 30, 45])
    >>> [round(float(value), 1) for value in amplitude[:, 250]]
    [0.0, 3.0, 0.0]
    """
    array = as_array(x)
    request = Request.of(array.shape[-1], dt, method, window)
    rows, order = np.unique(request.checked_freqs(freqs), return_inverse=True)
    band = checked_band(band, rows)
    check_memory(4 * array.size * len(order))
    amplitude: Floats = _maths(request).slices(_as_traces(array), request, rows, band, progress)
    if (order != np.arange(len(order))).any():
        amplitude = amplitude.take(order, axis=1)
    return amplitude.reshape(*array.shape[:-1], *amplitude.shape[1:])


class PointSpectrum:
    """The whole spectrum at one time of each trace: what maps are made of.

    `n_samples` is the length of the whole traces. Slices are exact from `fmin` up to `fmax`, band included.
    Below `fmin`, 6 Hz unless you give a lower one, the window stops growing so that `reach` stays short.
    """

    dtype = np.dtype(np.complex64)

    def __init__(
        self,
        dt: float,
        n_samples: int,
        method: str = "sst",
        *,
        fmin: float | None = None,
        fmax: float | None = None,
        **window: float,
    ) -> None:
        self._request = request = Request.of(n_samples, dt, method, window)
        request.checked(None)
        self.fmin = LOWEST if fmin is None else min(fmin, LOWEST)
        self.fmax = request.nyquist if fmax is None else min(max(fmax, LOWEST), request.nyquist)
        self._probe = _maths(request).probe(request, self.fmin, self.fmax)
        self.reach: int = self._probe.reach  # samples needed on each side of the centre
        self.freqs: Floats = self._probe.freqs  # the rows of `spectra`

    def spectra(self, frames: Floats, fraction: Floats) -> Complexes:
        """Compute spectra (rows, traces) from `frames` (traces, 2·reach + 1), on the caller's thread.

        Each is taken `fraction` (−0.5 to 0.5) samples past its centre. Only `amplitude` can read the result.
        """
        return self._probe.spectra(*_checked_frames(frames, fraction, self.reach))

    def amplitude(self, spectra: Complexes, freqs: Freqs, band: float | None = None) -> Floats:
        """What `slices` gives at the probed times, as (freqs, points), from `spectra` (rows, points)."""
        rows = self._request.checked_freqs(freqs)
        if rows.max() > self.fmax * (1 + 1e-6):
            raise Refusal(f"This spectrum ends at {self.fmax:g} Hz; choose a lower frequency.")
        if spectra.ndim != 2 or len(spectra) != len(self.freqs):
            raise Refusal(f"The spectra must have this probe's {len(self.freqs)} rows.")
        if spectra.dtype != self.dtype or spectra.strides[1] != self.dtype.itemsize:
            spectra = np.array(spectra, self.dtype, order="C")
        return self._probe.amplitude(spectra, rows, checked_band(band, rows))


class PointSlices:
    """Amplitudes at a few `freqs` and one time a trace, much cheaper than a `PointSpectrum`.

    The values, and the meaning of `fmin`, are the same as there.
    """

    def __init__(
        self,
        dt: float,
        n_samples: int,
        freqs: Freqs,
        method: str = "sst",
        *,
        band: float | None = None,
        fmin: float | None = None,
        **window: float,
    ) -> None:
        request = Request.of(n_samples, dt, method, window)
        self._freqs = rows = request.checked_freqs(freqs)
        self._band = band = checked_band(band, rows)
        fmin = min(rows.min() if fmin is None else fmin, LOWEST)
        self.takes_raw_samples = request.method.operator == "squeeze" and request.method.module == "engine"
        if self.takes_raw_samples:
            self._squeezed = squeezed_points(request, float(fmin), rows.astype(float).tobytes(), band)
        else:
            fmax = min(max(rows.max() + band, LOWEST), request.nyquist)
            self._probe = _maths(request).probe(
                request, fmin, fmax, rows.min() - band * request.method.banded
            )
        self.reach: int = (self._squeezed if self.takes_raw_samples else self._probe).reach

    def amplitude(self, frames: Floats, fraction: Floats) -> Floats:
        """Return the amplitude (freqs, traces), `fraction` of a sample past the centre of each frame."""
        frames, fraction = _checked_frames(frames, fraction, self.reach)
        if not self.takes_raw_samples:
            return self._probe.amplitude(self._probe.spectra(frames, fraction), self._freqs, self._band)
        length = frames.shape[1]
        return self.of_raw_samples(
            RawSamples(frames.ravel(), length * np.arange(len(frames)), 0, length), fraction
        )[0]

    def of_raw_samples(self, raw: RawSamples, fraction: Floats) -> tuple[Floats, Bools]:
        """Return `amplitude` without copying the frames, and which were silent or had bad samples."""
        return self._squeezed.amplitude(raw, fraction.clip(-0.5, 0.5))


def _checked_frames(frames: Floats, fraction: Floats, reach: int) -> tuple[Floats, Floats]:
    fraction = np.asarray(fraction, np.float32)
    if fraction.ndim != 1 or frames.shape != (len(fraction), 2 * reach + 1):
        raise Refusal(f"Give one frame of {2 * reach + 1} samples and one fraction for each trace.")
    return _as_traces(frames), np.nan_to_num(fraction).clip(-0.5, 0.5)
