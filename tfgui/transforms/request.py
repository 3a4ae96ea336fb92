"""What a caller asks of a transform, checked before anything is computed."""

import math
import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from numbers import Real
from pathlib import Path

import numpy as np

from tfgui import limits
from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.transforms.methods import Law, Method, find_method

Freqs = Sequence[float] | Floats

SHORTEST_WINDOW = 0.25  # σ, in samples
_MOST_SAMPLES = 16_000_000  # float32 counts no further
_LONE_BAND = 5.0
_HALF_HEIGHT_WIDTH = 2.355  # of a Gaussian, in σ


@dataclass(frozen=True)
class Request:
    """A method with its window, for traces of one length and sampling. Hashable, so that banks are cached."""

    method: Method
    settings: tuple[tuple[str, float], ...]
    law: Law
    dt: float
    samples: int
    voices_per_row: int = 1

    @classmethod
    def of(cls, samples: int, dt: float, method: str, window: Mapping[str, float]) -> "Request":
        entry = find_method(method)
        if not isinstance(dt, Real) or not 0 < dt < math.inf:
            raise Refusal(f"The sample interval must be a number greater than zero, not {dt!r}.")
        if not 2 <= samples <= _MOST_SAMPLES:
            raise Refusal(f"A transform needs traces of two samples to 16 million, not {samples:,}.")
        return cls(entry, tuple(entry.window(window).items()), entry.law(window), float(dt), int(samples))

    @property
    def window(self) -> dict[str, float]:
        return dict(self.settings)

    @property
    def nyquist(self) -> float:
        return 0.5 / self.dt

    @property
    def duration(self) -> float:
        return self.samples * self.dt

    def checked(self, freqs: Freqs | None) -> Floats | None:
        """Check `freqs` as `checked_freqs` does. None stands for the whole band, and is returned."""
        if freqs is not None:
            return self.checked_freqs(freqs)
        self._check_window(np.linspace(0, self.nyquist, 9))
        return None

    def checked_freqs(self, freqs: Freqs) -> Floats:
        """Return `freqs` (Hz) as an array, or refuse if they or the window do not suit the traces."""
        rows = usable_freqs(freqs, self.dt, self.samples)
        self._check_window(rows)
        return rows

    def _check_window(self, freqs: Floats) -> None:
        """Refuse only when no frequency has a usable window: the lowest rows of a picture seldom do."""
        sigmas = self.law(freqs)
        shortest = int(sigmas.argmin())
        if _HALF_HEIGHT_WIDTH * sigmas[shortest] > self.duration:
            width = _HALF_HEIGHT_WIDTH * sigmas[shortest]
            size = f"{1000 * width:,.0f} ms wide" if math.isfinite(width) else "endless"
            where, other = (
                (f" at {freqs[shortest]:g} Hz", " or a higher frequency") if self.law.k else ("", "")
            )
            raise Refusal(
                f"The window{where} ({size}) is longer than the trace ({1000 * self.duration:g} ms); "
                f"choose a shorter window{other}."
            )
        if self.law(np.append(freqs, self.nyquist / 8)).max() < SHORTEST_WINDOW * self.dt:
            raise Refusal(
                f"The window is shorter than one sample ({1000 * self.dt:g} ms); choose a longer window."
            )


def usable_freqs(freqs: Freqs, dt: float, samples: int) -> Floats:
    """Return `freqs` (Hz) as an array, or refuse those that traces of this sampling cannot hold."""
    nyquist = 0.5 / dt
    rows = _as_freqs(freqs)
    if rows.min() < 0:
        raise Refusal(f"The frequency {rows.min():g} Hz is negative; choose one from 0 to {nyquist:g} Hz.")
    lowest = limits.LOWEST_FREQUENCY / max(samples * dt, 1)
    if (slowest := rows[rows > 0].min(initial=lowest)) < lowest:
        raise Refusal(f"{slowest:g} Hz is too low: the limit is {lowest:.2g} Hz. Choose a higher one.")
    if rows.max() > nyquist * (1 + 1e-6):
        raise Refusal(
            f"{rows.max():g} Hz is above the Nyquist frequency of this data, {nyquist:g} Hz; "
            "choose a lower frequency."
        )
    return np.minimum(rows, nyquist)


def _as_freqs(freqs: Freqs) -> Floats:
    try:
        rows = np.atleast_1d(np.array(freqs, float))
    except (TypeError, ValueError, OverflowError):
        rows = np.empty(0)
    if rows.ndim != 1 or not len(rows) or not np.isfinite(rows).all():
        raise Refusal("The frequencies must be a list of one or more numbers, in Hz.")
    limits.check_count(len(rows), limits.FREQUENCIES, "frequencies")
    return rows


def check_request(n_samples: int, dt: float, freqs: Freqs | None, method: str, **window: float) -> None:
    """Raise the ValueError that `tfr` or `slices` would, without computing anything."""
    Request.of(n_samples, dt, method, window).checked(freqs)


def default_band(freqs: Freqs) -> float:
    """Half-width (Hz) of a squeezed slice: three quarters of the spacing for a blend, 5 Hz for one slice."""
    rows = np.unique(_as_freqs(freqs))
    if len(rows) == 1:
        return _LONE_BAND
    return max(0.75 * float(np.ptp(rows)) / (len(rows) - 1), _narrowest_band(rows))


def _narrowest_band(freqs: Freqs) -> float:
    """Return the least band (Hz) for these slices. A narrower one gathers next to nothing."""
    return limits.NARROWEST_BAND * min(float(np.max(freqs)) / 10 or 1, 1)


def checked_band(band: float | None, freqs: Freqs) -> float:
    """Return the half-width (Hz) of squeezed slices: `band` if it is usable, or the default for None."""
    if band is None:
        return default_band(freqs)
    if not isinstance(band, Real) or not 0 < band < math.inf:
        raise Refusal(f"The band must be a number of Hz greater than zero, not {band!r}.")
    if band < (narrowest := _narrowest_band(freqs)):
        raise Refusal(f"A band of {band:g} Hz is too narrow: the limit is {narrowest:.2g} Hz. Widen it.")
    return float(band)


def check_memory(size: float) -> None:
    """Refuse a result of `size` bytes that this computer cannot hold."""
    if size > 0.8 * _memory():
        raise Refusal(
            f"This transform needs {size / 1e9:,.1f} GB of memory and the computer has "
            f"{_memory() / 1e9:,.1f} GB; ask for fewer traces or fewer frequencies at a time."
        )


@cache
def _memory() -> float:
    """Bytes of memory installed, or allowed to this container."""
    if sys.platform == "win32":
        import ctypes

        kilobytes = ctypes.c_ulonglong()
        known = ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return 1024 * kilobytes.value if known else math.inf
    installed = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    try:
        return min(installed, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    except (OSError, ValueError):
        return installed
