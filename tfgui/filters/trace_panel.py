"""The checked traces of one line or gather, as every filter receives them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal
from tfgui.filters.receiver_layout import ReceiverLine, receiver_lines
from tfgui.notes import note
from tfgui.threads import spans

_BLOCK = 256
_MUTE = 8  # zeros in a row
_WILD = 2.0**20  # times the usual peak of a trace: a damaged sample, whose square could overflow
_LITTLE = 0.01  # of a trace's energy: a tenth of its amplitude


@dataclass(frozen=True)
class TracePanel:
    """The traces of one line or gather, with their sampling, offsets (m) and horizon (s).

    `traces` is finite, float32, (traces, samples), and scaled so that its squares cannot overflow.
    """

    traces: Floats
    dt: float
    t0: float
    offsets: Floats | None
    horizon: Floats | None
    alive: Bools
    _given: Floats
    _exponent: int
    _reach: Floats | None = None  # (traces, 2): each receiver's X and Y less the source's

    @classmethod
    def checked(
        cls,
        traces: ArrayLike,
        dt: float,
        t0: float = 0.0,
        offsets: ArrayLike | None = None,
        horizon: ArrayLike | None = None,
    ) -> Self:
        if np.iscomplexobj(traces):
            raise Refusal("The traces are complex numbers. Give their real part.")
        given = np.asarray(traces, np.float32)
        if given.ndim not in (1, 2) or given.shape[-1] == 0:
            raise Refusal(
                f"The traces have shape {given.shape}. Give one line or gather as (traces, samples)."
            )
        if not (0 < dt < np.inf and np.isfinite(t0)):
            raise Refusal(
                f"The sample interval is {dt} and the start {t0}. Give both in seconds, such as 0.004 and 0."
            )
        finite = np.array(given, ndmin=2, order="C")
        peaks = np.zeros(len(finite))
        for block in spans(len(finite), _BLOCK):
            finite[block][~np.isfinite(finite[block])] = 0
            peaks[block] = np.abs(finite[block]).max(axis=1)
        alive = peaks > 0
        # A power of two changes no digit.
        exponent = int(np.frexp(np.quantile(peaks[alive], 0.75, method="lower"))[1]) if alive.any() else 0
        for block in spans(len(finite), _BLOCK):
            finite[block][_bad(finite[block], exponent)] = 0
            np.ldexp(finite[block], -exponent, out=finite[block])
        reach = np.asarray(offsets, np.float64) if np.asarray(offsets).shape == (len(finite), 2) else None
        offsets = _per_trace(offsets if reach is None else np.hypot(*reach.T), "offsets", len(finite))
        horizon = _per_trace(horizon, "horizon times", len(finite))
        return cls(finite, float(dt), float(t0), offsets, horizon, alive, given, exponent, reach)

    @property
    def times(self) -> Floats:
        return self.t0 + self.dt * np.arange(self.traces.shape[1])

    def live_blocks(self) -> list[Ints]:
        """The numbers of the live traces, so few at a time that their whole pictures stay small."""
        numbers = np.flatnonzero(self.alive)
        return [numbers[block] for block in spans(len(numbers), max(1, 6000 // self.traces.shape[1]))]

    def known_offsets(self) -> Floats:
        """Return the offsets (m), or raise a ValueError that asks for the spacing of the receivers."""
        if self.offsets is None or (len(self.offsets) > 1 and not self.offsets.any()):
            raise Refusal(
                "This filter needs offsets, and these traces have none. Give the spacing between receivers."
            )
        if not np.isfinite(self.offsets).all():
            raise Refusal("Some offsets are not numbers. Mend them, or give the spacing between receivers.")
        return self.offsets

    @cached_property
    def lines(self) -> list[ReceiverLine]:
        return receiver_lines(self.known_offsets(), self._reach)

    def check_frequency(self, frequency: float) -> None:
        if frequency >= 0.5 / self.dt:
            raise Refusal(
                f"The corner, {frequency:g} Hz, is not below Nyquist, {0.5 / self.dt:g} Hz. Lower it."
            )

    def restore(self, result: Floats) -> Floats:
        """Return `result` in the caller's scale and shape, with mutes and bad samples as they were given.

        Every filter ends here, so this is where one that took nearly everything is noticed.
        """
        result = result.astype(np.float32, copy=False)
        self._note_loss(result)
        given = np.atleast_2d(self._given)
        for block in spans(len(result), _BLOCK):
            kept = (
                (result[block] == self.traces[block])
                | muted(given[block])
                | _bad(given[block], self._exponent)
            )
            result[block] = np.where(kept, given[block], np.ldexp(result[block], self._exponent))
        return result.reshape(self._given.shape)

    def _note_loss(self, result: Floats) -> None:
        before, after = (np.vecdot(traces, traces)[self.alive] for traces in (self.traces, result))
        if after.sum() < _LITTLE * before.sum():
            note(
                f"The filter took nearly everything: {100 * after.sum() / before.sum():.2g} % of the energy "
                "is left. Look at the removed part, and check the settings."
            )


def _bad(traces: Floats, exponent: int) -> Bools:
    return ~(np.abs(traces) <= min(_WILD * 2.0**exponent, float(np.finfo(np.float32).max)))


def muted(traces: Floats) -> Bools:
    """Tell which samples are muted: zeros at either end of a trace, or in a run too long to be chance."""
    # Padded with zeros, a run at an end is always long enough.
    runs = np.pad(traces == 0, ((0, 0), (_MUTE - 1, _MUTE - 1)), constant_values=True)
    steps = (1, 2, 4)
    for step in steps:
        runs = runs[:, step:] & runs[:, :-step]
    for step in steps:
        runs = runs[:, step:] | runs[:, :-step]
    return runs


def _per_trace(values: ArrayLike | None, name: str, count: int) -> Floats | None:
    if values is None:
        return None
    array = np.atleast_1d(np.asarray(values, np.float64))
    if array.shape != (count,):
        raise Refusal(f"There are {count} traces but the {name} have shape {array.shape}. Give one a trace.")
    return array
