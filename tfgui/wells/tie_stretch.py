"""Stretching and squeezing a well's times between anchors, and the search for the anchors that match best.

An anchor is a time in the well and the seismic time that it belongs at. The drift, their difference, is
straight between anchors and constant beyond them. Its slope against seismic time is the share by which the
velocity falls, so a bound on the one is a bound on the other.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.wells.synthetic import Reflectivity
from tfgui.wells.tie_search import SURE, standardised, surrogates
from tfgui.wells.well import Well

Anchors = tuple[tuple[float, float], ...]  # well time and seismic time, in s, from the top down

MAX_STRETCH = 0.15  # of the velocity
MOST_ANCHORS = 100
_SPACING = 0.14  # s between the anchors that are sought: several wavelets, so none is fitted on its own
_MOST_SOUGHT = 24
_RANDOM = 200  # traces that set chance
_LAGS = 81  # at most, that a drift is sought among
_USUAL_MATCH = 0.7  # the correlation at which the synthetic's energy is weighed against its product


def checked_anchors(given: object, most: float) -> Anchors:
    """Sort anchors, and refuse any that change the velocity by more than the share `most`."""
    try:
        pairs = np.array(given, float, ndmin=2)
    except (TypeError, ValueError):
        pairs = np.empty(0)
    if pairs.shape[1:] != (2,) or not np.isfinite(pairs).all() or len(pairs) > MOST_ANCHORS:
        raise Refusal(f"A stretch is True, or up to {MOST_ANCHORS} pairs of well time and seismic time.")
    pairs = pairs[np.argsort(pairs[:, 0])]
    if np.abs(np.diff(pairs)).max() > 0.4:
        raise Refusal("An anchor can move a well by at most 0.4 s (400 ms). For more, correct its times.")
    for (first, second), change in zip(pairwise(pairs[:, 0]), velocity_changes(pairs), strict=True):
        if not abs(change) <= most + 1e-4:
            raise Refusal(
                f"The anchors at {1000 * first:.0f} and {1000 * second:.0f} ms change the velocity between "
                f"them by more than {100 * most:g} %. Move them apart, or allow a larger stretch."
            )
    return tuple((well, seismic) for well, seismic in pairs.tolist())


def velocity_changes(anchors: Sequence[Sequence[float]] | Floats) -> Floats:
    """The share by which the velocity rises between each two anchors; NaN where they cross."""
    well, seismic = np.diff(np.reshape(anchors, (-1, 2)), axis=0).T
    return np.divide(well, seismic, out=np.full(len(well), np.nan), where=seismic > 0) - 1


def with_anchor(anchors: Anchors, own: float, seismic: float, most: float) -> Anchors:
    """Tie the well time `own` as near to `seismic` as the bound on velocity allows, keeping the others."""
    others = [each for each in anchors if each[0] != own]
    early, late = own - 0.4, own + 0.4
    for well, moved in others:
        ends = [moved + (own - well) / (1 + change) for change in (most, -most)]
        early, late = max(early, min(ends)), min(late, max(ends))
    return tuple(sorted([*others, (own, min(max(seismic, early), late))]))


def stretched(well: Well, anchors: Anchors) -> Well:
    """The well with its times moved onto the anchors."""
    if not anchors or (curve := well.time_depth) is None:
        return well
    own, seismic = np.transpose(anchors)
    added = curve.depth_at(own)
    depths = np.union1d(curve.depths, added[np.abs(added[:, None] - curve.depths).min(axis=1) > 1e-3])
    times = curve.time_at(depths)
    moved = replace(curve, depths=depths, times=times + np.interp(times, own, seismic - own))
    return replace(well, time_depth=moved)


def spaced_knots(times: Floats) -> Floats:
    """Seismic times for anchors, evenly from the first of `times` to the last."""
    return np.linspace(
        times[0], times[-1], int(np.clip(round(np.ptp(times) / _SPACING), 1, _MOST_SOUGHT)) + 1
    )


@dataclass(frozen=True, eq=False)
class DriftSearch:
    """Dynamic programming for the drifts at `knots` that best match traces (after Hale 2013)."""

    series: Reflectivity
    times: Floats  # of the traces' samples
    knots: Floats  # seismic times
    max_shift: float
    step: float  # s between the drifts that are tried

    @property
    def lags(self) -> Floats:
        return np.linspace(-1, 1, 2 * min(round(self.max_shift / self.step), _LAGS // 2) + 1) * self.max_shift

    def best(
        self, wavelet: Floats, traces: Floats, bounds: Sequence[float], phases: Floats
    ) -> tuple[Floats, Floats]:
        """Correlations (bounds, traces) and drifts (bounds, traces, knots), under each bound on the stretch.

        `traces` are standardised, and the wavelet is turned by the best of `phases` (degrees).
        """
        lags, turns = self.lags, np.exp(1j * np.radians(phases))
        clock, fine = self._synthetic(wavelet)

        def synthetic(times: Floats) -> np.ndarray:
            return fine[np.rint((times - clock[0]) / (clock[1] - clock[0])).astype(int)]

        # How far each sample lies along its segment. Those beyond the knots keep the drift of the nearest.
        place = np.interp(self.times, self.knots, np.arange(len(self.knots)))
        segment = np.minimum(place.astype(int), len(self.knots) - 2)
        reach = np.outer(bounds, np.diff(self.knots)) / (lags[1] - lags[0] if len(lags) > 1 else np.inf)
        reach = np.minimum(reach + 1e-6, len(lags) - 1).astype(int)  # (bounds, segments), in lags
        parts = np.column_stack([turns.real, -turns.imag]).astype(np.float32)
        scores = [np.zeros((len(bounds), len(turns), len(lags), len(traces)), np.float32)]
        tables = []
        for n, most in enumerate(reach.max(axis=0)):
            own, jumps = segment == n, np.arange(-most, most + 1)
            starts = lags[np.clip(np.arange(len(lags)) - jumps[:, None], 0, len(lags) - 1)][..., None]
            pieces = synthetic(self.times[own] - starts - (lags[:, None] - starts) * (place[own] - n))
            products = np.stack([pieces.real, pieces.imag], axis=1) @ traces[:, own].T.astype(np.float32)
            energy = _USUAL_MATCH / 4 * np.square(np.abs(pieces)).sum(axis=-1)
            tables.append((jumps, products, energy))
            scores.append(_step(scores[-1], jumps, products, energy, parts, reach[:, n]))

        drifts, every = np.empty((len(bounds), len(traces), len(self.knots))), np.arange(len(traces))
        for b in range(len(bounds)):
            phase, lag = np.divmod(scores[-1][b].reshape(-1, len(traces)).argmax(axis=0), len(lags))
            drifts[b, :, -1] = lags[lag]
            for n, (jumps, products, energy) in reversed(list(enumerate(tables))):
                before = lag[:, None] - jumps
                allowed = (before >= 0) & (before < len(lags)) & (np.abs(jumps) <= reach[b, n])
                total = np.einsum("tjk,tk->tj", products[:, :, lag, every].transpose(2, 0, 1), parts[phase])
                total += scores[n][b][phase[:, None], before % len(lags), every[:, None]] - energy[:, lag].T
                lag = before[every, np.where(allowed, total, -np.inf).argmax(axis=1)]
                drifts[b, :, n] = lags[lag]
        share = place - segment
        found = synthetic(self.times - drifts[..., segment] * (1 - share) - drifts[..., segment + 1] * share)
        first = standardised(found.real)
        second = standardised(found.imag - (found.imag * first).sum(axis=-1, keepdims=True) * first)
        return np.hypot((first * traces).sum(axis=-1), (second * traces).sum(axis=-1)), drifts

    def _synthetic(self, wavelet: Floats) -> tuple[Floats, np.ndarray]:
        """Fine times, and the complex synthetic at them, whose real part has unit length in the interval."""
        dt, spare = self.series.dt, int(self.max_shift / self.series.dt) + 2
        coarse = self.times[0] + dt * np.arange(-spare, len(self.times) + spare)
        fine = self.series.analytic(wavelet, -dt * np.arange(8) / 8, coarse).T.ravel()
        size = np.sqrt(np.square(np.abs(fine)).mean() * len(self.times) / 2)
        return coarse[0] + dt / 8 * np.arange(len(fine)), (fine / max(size, 1e-30)).astype(np.complex64)


def _step(
    scores: Floats, jumps: np.ndarray, products: Floats, energy: Floats, parts: Floats, reach: np.ndarray
) -> Floats:
    """The best scores (bounds, phases, lags, traces) at the next knot, from those at this one."""
    best, count = np.full_like(scores, -np.inf), scores.shape[2]
    for jump, product, cost in zip(jumps.tolist(), products, energy, strict=True):
        to, start = slice(max(jump, 0), count + min(jump, 0)), slice(max(-jump, 0), count - max(jump, 0))
        gain = np.tensordot(parts, product[:, to], 1) - cost[to, None]
        for b in np.flatnonzero(reach >= abs(jump)):
            np.maximum(best[b, :, to], scores[b, :, start] + gain, out=best[b, :, to])
    return best


@dataclass(frozen=True, eq=False)
class StretchedMatch:
    """The stretch of one trace, and the correlations that random traces reach with the same freedom."""

    series: Reflectivity
    times: Floats
    trace: Floats
    wavelets: list[Floats]
    max_shift: float
    unstretched: Floats  # the correlations of the same random traces after the full search with no stretch

    def sought(self, most: float, phase: float | None) -> tuple[Anchors, Floats]:
        """Find anchors under the bound, up to `most`, at which the match beats chance by most.

        Random traces get the same choice of bounds, so chance is that of the stretch used and of choosing it.
        """
        knots, bounds = spaced_knots(self.times), most * np.array([0, 0.2, 0.5, 1])
        scores, wavelets = self._scores(knots, bounds, self.max_shift)
        chances = np.quantile(scores[:, 1:], SURE, axis=1)
        beyond = scores - chances[:, None]
        chosen = int(beyond[:, 0].argmax())
        random = np.tanh(chances[chosen] + beyond[:, 1:].max(axis=0))
        search = DriftSearch(self.series, self.times, knots, self.max_shift, self.series.dt / 4)
        phases = np.arange(0, 360, 10.0) if phase is None else np.array([phase])
        drifts = search.best(wavelets[chosen], standardised(self.trace[None]), [bounds[chosen]], phases)[1][
            0, 0
        ]
        anchors = tuple(zip((knots - drifts).tolist(), knots.tolist(), strict=True))
        return (anchors if np.ptp(drifts) else ()), random

    def given(self, anchors: Anchors) -> tuple[Anchors, Floats]:
        """Give random traces these anchors too, and as much stretch and shift as these use."""
        knots = np.unique(np.clip(np.array(anchors)[:, 1], *self.times[[0, -1]]))
        used = float(np.abs(velocity_changes(anchors)).max(initial=0))
        if len(knots) < 2:
            return anchors, self.unstretched
        reach = max(self.max_shift, float(np.abs(np.diff(anchors)).max()))
        return anchors, np.tanh(self._scores(knots, np.array([0, used]), reach, True)[0][1, 1:])

    def _scores(
        self, knots: Floats, bounds: Floats, reach: float, round_up: bool = False
    ) -> tuple[Floats, list[Floats]]:
        """Fisher's z (bounds, traces) of the trace and then the random ones, and the best wavelets."""
        traces = standardised(
            np.vstack([self.trace, surrogates(self.trace, len(self.unstretched))[:_RANDOM]])
        )
        search = DriftSearch(self.series, self.times, knots, reach, self.series.dt / 2)
        if round_up and len(lags := search.lags) > 1:  # or less than one step would count as no stretch
            bounds = bounds + (bounds > 0) * (lags[1] - lags[0]) / 2 / np.diff(knots).mean()
        wavelets, phases = self.wavelets[3:-1:4] or self.wavelets, np.arange(0, 360, 30.0)
        found = np.array([search.best(each, traces, bounds.tolist(), phases)[0] for each in wavelets])
        scores = np.arctanh(found.max(axis=0).clip(max=0.9999))
        # This search is coarser than the final fit. What that costs is known where there is no stretch.
        scores += np.mean(np.arctanh(self.unstretched[:_RANDOM].clip(max=0.9999)) - scores[0, 1:])
        return scores, [wavelets[n] for n in found[:, :, 0].argmax(axis=0)]
