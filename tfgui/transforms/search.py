"""How concentrated a picture is, and the MST or TPST window that concentrates it most (Liu et al. 2018).

The measure, ‖A‖₂ / ‖A‖₁, is made of sums over rows, and a row depends only on its own σ. So the rows are
computed once for a ladder of windows, and any (k, p, m) is then judged by interpolation, thousands at a time.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Complexes, Floats
from tfgui.errors import Refusal
from tfgui.progress import Progress, silent
from tfgui.transforms.api import as_array, slices
from tfgui.transforms.methods import K, M, find_method
from tfgui.transforms.request import Freqs, Request, usable_freqs

FLOOR = 0.5  # σ·f at the dominant frequency and above: shorter windows no longer tell frequencies apart

_SAMPLES = 12_000  # of a section, that are searched
_ROWS = 48
_DECIMALS = 2  # that a control shows, so that the window judged is the window used
_RUNGS = 3  # windows an octave
_PLAIN = 0.002  # a slight preference for p = 1, where p makes no difference


@dataclass(frozen=True)
class Search:
    window: dict[str, float]
    at_floor: bool  # the data would have an even shorter window, as wavelets do


def window_width(freqs: Freqs, method: str, **window: float) -> Floats:
    """The standard deviation σ, in seconds, of the window of `method` at `freqs` in Hz."""
    return find_method(method).law(window)(np.asarray(freqs, float))


def optimise_window(x: ArrayLike, dt: float, *, freqs: Freqs | None = None) -> tuple[float, float, float]:
    """Find the window of the three-parameter S-transform that gives the sharpest picture (Liu et al. 2018).

    Sharpness is ‖A‖₂ / ‖A‖₁ of the amplitudes A. On wavelets that favours ever shorter windows, so the
    window's standard deviation is held to at least half a period.

    Parameters
    ----------
    x : array (..., samples)
        A trace, or a section, of which up to 16 live traces are used.
    dt : float
        The sample interval in s.
    freqs : list of float, optional
        The frequencies in Hz at which the picture is judged. By default they cover the band of `x`.

    Returns
    -------
    (k, p, m)
        The window's standard deviation is 1 / (k f^p + m) in s, with f and m in Hz. Pass them to `tfr` or
        `slices` with the method "tpst" or "stpst".

    Examples
    --------
    >>> import numpy as np, tfgui
    >>> tone = np.cos(2 * np.pi * 30 * 0.004 * np.arange(250))
    >>> k, p, m = tfgui.optimise_window(tone, 0.004, freqs=np.arange(10, 60))
    >>> 1 / (k * 30**p + m) > 0.1  # a steady tone is sharpest in a long window
    True
    """
    window = search_window(x, dt, "tpst", freqs=freqs).window
    return window["k"], window["p"], window["m"]


def search_window(
    x: ArrayLike, dt: float, method: str = "tpst", *, freqs: Freqs | None = None, progress: Progress = silent
) -> Search:
    """The window of `method` that maximises ‖A‖₂ / ‖A‖₁ on a trace, or on an even sample of a section.

    On wavelets the measure favours ever shorter windows, so σ·f is held to at least `FLOOR`.
    """
    names = [field.name for field in find_method(method).fields]
    if "k" not in names:
        raise Refusal(f"The method {method} has no window to search for; choose tpst, stpst or mst.")
    array = as_array(x)
    request = Request.of(array.shape[-1], dt, method, {})
    traces = _sample(array)
    spectrum = np.mean(np.abs(np.fft.rfft(traces - traces.mean(axis=1, keepdims=True))) ** 2, axis=0)
    low, flank, dominant, high = _quantiles(spectrum, request, [0.005, 0.05, 0.5, 0.995])
    rows = _rows(request, freqs, low, high)
    table = _Table(traces, request, rows, FLOOR / np.maximum(rows, dominant), progress)
    k, p, m = table.best(flank, dominant, powers="p" in names)
    at_floor = bool((1 / (k * rows**p + m) < 1.05 * table.floor).any())
    return Search(
        {name: value for name, value in {"k": k, "p": p, "m": m}.items() if name in names}, at_floor
    )


def _sample(array: Floats) -> Floats:
    """Live traces spread evenly over `array`, each scaled to the same energy."""
    traces = array.reshape(-1, array.shape[-1])
    live = np.flatnonzero((np.isfinite(traces) & (traces != 0)).any(axis=1))
    if not len(live):
        raise Refusal("There is no signal here to fit a window to; choose a live trace.")
    count = min(len(live), max(4, _SAMPLES // traces.shape[1]), 16)
    chosen = traces[live[((np.arange(count) + 0.5) * len(live) / count).astype(int)]].astype(float)
    chosen[~np.isfinite(chosen)] = 0
    return chosen / np.linalg.norm(chosen, axis=1, keepdims=True)


def _quantiles(spectrum: Floats, request: Request, shares: list[float]) -> Floats:
    """The frequencies below which those shares of the energy lie."""
    energy = np.cumsum(spectrum)
    return np.searchsorted(energy, np.array(shares) * energy[-1]).clip(1) / request.duration


def _rows(request: Request, freqs: Freqs | None, low: float, high: float) -> Floats:
    if freqs is None:
        return np.linspace(low / 2, min(1.3 * high, request.nyquist), _ROWS)
    rows = np.unique(usable_freqs(freqs, request.dt, request.samples))
    if not rows.any():
        raise Refusal("A window cannot be fitted at 0 Hz alone; add higher frequencies.")
    return rows[:: -(-len(rows) // 256)]


class _Table:
    """Σ|W| and Σ|W|² over time, for each row and each of a ladder of windows."""

    def __init__(
        self, traces: Floats, request: Request, rows: Floats, floor: Floats, progress: Progress
    ) -> None:
        self.floor, self._rows = floor, rows
        # At the dominant frequency. A longer window would measure the trace's ends, not its content.
        self._longest = request.duration / 4
        shortest = max(floor.min(), request.dt / 2)
        if floor.max() >= self._longest:
            raise Refusal("The trace is too short to fit a window to; it must hold a few periods.")
        rungs = int(_RUNGS * np.log2(2 * request.duration / shortest)) + 2
        ladder = np.geomspace(shortest, 2 * request.duration, rungs)
        sums = np.empty((2, len(rows), len(ladder)))
        for rung, sigma in enumerate(ladder):
            # Low rows may have windows longer than the trace, which one window for all rows may not.
            padded = np.pad(traces, ((0, 0), (0, max(0, int(2.5 * sigma / request.dt) - request.samples))))
            amplitude = slices(padded, request.dt, rows, "stft", sigma=sigma)[..., : request.samples]
            sums[..., rung] = amplitude.sum(axis=(0, 2), dtype=float), np.square(amplitude).sum(axis=(0, 2))
            progress((rung + 1) / len(ladder))
        self._ladder, self._sums = np.log(ladder), sums

    def _measure(self, k: Floats, p: Floats, m: Floats) -> Floats:
        """The concentration of each candidate; 0 for those that go under the floor."""
        sigmas = 1 / np.maximum(k[:, None] * self._rows ** p[:, None] + m[:, None], 1e-9)
        places = np.log(sigmas).T
        first, second = (
            sum(np.interp(place, self._ladder, row) for place, row in zip(places, sums, strict=True))
            for sums in self._sums
        )
        allowed = (sigmas >= self.floor).all(axis=1)
        return np.where(allowed, np.sqrt(second) / (first + 1e-300), 0)

    def best(self, flank: float, dominant: float, powers: bool) -> tuple[float, float, float]:
        """Search a grid, and then finer grids around its best point.

        The axes are log σ at `dominant`, the share of 1/σ there that m gives, and p: unlike k, p and m
        themselves they are nearly independent.
        """
        bounds = np.array(
            [np.log([FLOOR / dominant, self._longest]), [0, 1], [0.5, 1.5] if powers else [1, 1]]
        )
        box = bounds
        for _ in range(5):
            axes = [
                np.unique(np.linspace(a, b, count)) for (a, b), count in zip(box, (25, 9, 10), strict=True)
            ]
            points = np.array(np.meshgrid(*axes)).reshape(3, -1)
            rate, share, p = np.exp(-points[0]), points[1], points[2].round(_DECIMALS)
            k = (rate * (1 - share) / dominant**p).round(_DECIMALS).clip(max=K.maximum)
            m = (rate * share).round(_DECIMALS).clip(max=M.maximum)
            # A window of many more cycles on the low flank would gain only by dimming what is there.
            sound = (k * flank**p + m) / flank > 0.9 * (k * dominant**p + m) / dominant
            best = (self._measure(k, p, m) * sound * (1 - _PLAIN * np.abs(p - 1))).argmax()
            margin = np.ptp(box, axis=1, keepdims=True) / 4 * [-1, 1]
            box = np.clip(points[:, best, None] + margin, bounds[:, :1], bounds[:, 1:])
        return float(k[best]), float(p[best]), float(m[best])


def _shares(values: Complexes | Floats) -> Floats:
    amplitude = np.abs(values).astype(float).ravel()
    total = amplitude.sum()
    return amplitude / total if 0 < total < np.inf else np.array([np.nan])


def renyi_entropy(values: Complexes | Floats) -> float:
    """Rényi entropy of order 3 in bits: on one grid, a bit less is half the area. NaN if all is zero."""
    shares = _shares(values)
    return float(-0.5 * np.log2(np.sum(shares * shares * shares)))


def concentration(values: Complexes | Floats) -> float:
    """‖A‖₂ / ‖A‖₁ of the amplitude, which the window search maximises. NaN for an empty picture."""
    return float(np.sqrt(np.sum(_shares(values) ** 2)))
