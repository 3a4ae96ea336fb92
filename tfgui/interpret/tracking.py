"""Following an event from seeds, along a line or through a volume, by waveform correlation."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.events import nearest_events, resampled, snap
from tfgui.interpret.seeds import Seeds, place_seeds
from tfgui.progress import Progress, silent
from tfgui.survey import Survey
from tfgui.survey.horizons import Horizon
from tfgui.threads import serial_blas

__all__ = ["THRESHOLD", "snap", "track_horizon"]

THRESHOLD = 0.7

_LEVELS = np.array([0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.94])  # ranks within a level are taken together
_BATCH = 1000  # picks that grow at once: a few ms of work
_TIDY = 20_000  # picks between two clearings of the queue
_MEMORY = 0.8  # share of a pick's waveform that comes from the picks before it
_HOP = 3  # dead or missing traces in a row that are stepped over
_LOYALTY = 0.6  # share of a pick's rank that comes from its likeness to the seeds
_WINDOW = 1.5  # periods each side that are compared
_SEARCH = 0.35  # periods that the event may move from one trace to the next
_PULL = 0.15  # periods from the best correlation within which the event itself is taken
_STEPS = np.array([(0, 1), (0, -1), (1, 0), (-1, 0)])


def track_horizon(
    survey: Survey,
    seeds: Iterable[Sequence[float]],
    *,
    threshold: float = THRESHOLD,
    snap: str = "auto",
    within: Bools | None = None,
    name: str = "Tracked",
    progress: Progress = silent,
) -> Horizon:
    """Grow a horizon from (inline, crossline, time in s) seeds, best matches first.

    It stops where a trace's waveform correlates less than `threshold` with that of the picks behind it.
    `snap` is "peak", "trough", "zero", or "auto" for whichever the seeds lie on. `within` (ilines, xlines)
    confines it, to one line for example. Only a short window of each trace is read.
    """
    if not 0 <= threshold <= 1:
        raise Refusal(f"The threshold is a correlation between 0 and 1, not {threshold:g}.")
    allowed = np.ones(survey.grid.shape, bool) if within is None else np.array(within, bool)
    if allowed.shape != survey.grid.shape:
        raise Refusal(f"`within` has shape {allowed.shape}, but the survey's grid is {survey.grid.shape}.")
    placed = place_seeds(survey, seeds, snap)
    if not allowed[placed.rows, placed.columns].any():
        raise Refusal("No seed lies in the area to be tracked. Pick a seed there.")
    with serial_blas():
        samples = _Tracker(survey, placed, allowed, threshold).run(progress)
    event = placed.event if placed.event in ("peak", "trough") else f"{placed.event} zero crossing"
    count = f"{len(placed.rows):,} seed{'s' * (len(placed.rows) > 1)}"
    how = f"Tracked along a {event} from {count}, down to a correlation of {threshold:g}."
    return Horizon(name, survey.t0 + survey.dt * samples, (how,))


class _Picks(NamedTuple):
    """Picks on offer, each with what it would hand on to its neighbours."""

    row: Ints
    column: Ints
    sample: Floats
    rank: Floats
    waveform: Floats  # (picks, window), centred on the event

    def take(self, which: Bools | Ints | slice) -> "_Picks":
        return _Picks._make(part[which] for part in self)


def _joined(groups: list[_Picks]) -> _Picks:
    return groups[0] if len(groups) == 1 else _Picks._make(map(np.concatenate, zip(*groups, strict=True)))


class _Tracker:
    def __init__(self, survey: Survey, seeds: Seeds, allowed: Bools, threshold: float) -> None:
        self.survey, self.seeds, self.threshold = survey, seeds, threshold
        self.half = max(round(_WINDOW * seeds.period), 4)
        self.search = max(round(_SEARCH * seeds.period), 2)
        self.taper = np.hanning(2 * self.half + 3)[1:-1].astype(np.float32)
        self.samples: Floats = np.full(allowed.shape, np.nan)
        self.allowed = np.pad(allowed, 1)  # so that a step off the grid needs no test of its own
        self.total = max(int((allowed & (survey.grid >= 0)).sum()), 1)
        self.waiting: list[list[_Picks]] = [[] for _ in range(len(_LEVELS) + 1)]

        traces, starts = self._read(seeds.rows, seeds.columns, seeds.samples)
        self.scale = float(np.abs(traces).max()) or 1.0  # or squares of amplitudes could overflow
        waveform = resampled(traces / self.scale, seeds.samples - starts - self.half, len(self.taper))
        some = waveform[:: -(-len(waveform) // 32)]
        self.models = (some * self.taper / np.sqrt(some**2 @ self.taper + 1e-30)[:, None]).T
        picks = _Picks(seeds.rows, seeds.columns, seeds.samples, np.ones(len(starts)), waveform)
        self._offer(picks.take(allowed[seeds.rows, seeds.columns]))

    def run(self, progress: Progress) -> Floats:
        """Fractional samples, (ilines, xlines)."""
        done = 0
        while (best := self._best()) is not None:
            self.samples[best.row, best.column] = best.sample
            if (done + len(best.row)) // _TIDY > done // _TIDY:
                self._forget_overtaken()
            done += len(best.row)
            self._grow(best)
            progress(min(done / self.total, 1.0))
        progress(1.0)
        return self.samples

    def _offer(self, picks: _Picks) -> None:
        levels = np.searchsorted(_LEVELS, picks.rank)
        for level in set(levels.tolist()):
            self.waiting[level].append(picks.take(levels == level))

    def _forget_overtaken(self) -> None:
        """Drop the offers for traces that have been tracked since, or they would grow with the survey."""
        for level in self.waiting:
            left = (picks.take(np.isnan(self.samples[picks.row, picks.column])) for picks in level)
            level[:] = [picks for picks in left if len(picks.row)]

    def _best(self) -> _Picks | None:
        """The best offer for each of some untracked traces, from the highest level that has any."""
        for level in reversed(self.waiting):
            while level:
                groups, count = [], 0
                while level and count < _BATCH:
                    groups.append(level.pop(0))
                    count += len(groups[-1].row)
                picks = _joined(groups)
                free = np.flatnonzero(np.isnan(self.samples[picks.row, picks.column]))
                if free.size:
                    free = free[np.argsort(-picks.rank[free], kind="stable")]
                    node = picks.row[free] * self.samples.shape[1] + picks.column[free]
                    chosen = free[np.unique(node, return_index=True)[1]]
                    if len(chosen) > _BATCH:
                        level.insert(0, picks.take(chosen[_BATCH:]))
                    return picks.take(chosen[:_BATCH])
        return None

    def _grow(self, picks: _Picks) -> None:
        """Offer a pick on each untracked neighbour."""
        parent, step = np.divmod(np.arange(4 * len(picks.row)), 4)
        row, column = picks.row[parent], picks.column[parent]
        for _ in range(_HOP + 1):
            row, column = row + _STEPS[step, 0], column + _STEPS[step, 1]
            free = self.allowed[row + 1, column + 1]
            free[free] = np.isnan(self.samples[row[free], column[free]])
            parent, step, row, column = parent[free], step[free], row[free], column[free]
            if not parent.size:
                return
            expected = picks.sample[parent]
            traces, starts = self._read(row, column, expected)
            waveform = picks.waveform[parent]
            at, score, found = self._match(traces / self.scale, expected - starts, waveform)
            sample = starts + at
            good = (score >= self.threshold) & (sample >= 0) & (sample <= self.survey.n_samples - 1)
            rank = (1 - _LOYALTY) * score + _LOYALTY * self._likeness(found)
            handed_on = _MEMORY * waveform + (1 - _MEMORY) * found
            self._offer(_Picks(row, column, sample, rank, handed_on).take(good))
            dead = ~traces.any(axis=1)
            if not dead.any():
                return
            parent, step, row, column = parent[dead], step[dead], row[dead], column[dead]

    def _likeness(self, waveforms: Floats) -> Floats:
        """The best correlation with a seed. It stays low on a wrong cycle, however smooth that is."""
        return (waveforms @ self.models).max(axis=1) / np.sqrt(waveforms**2 @ self.taper + 1e-30)

    def _read(self, row: Ints, column: Ints, sample: Floats) -> tuple[Floats, Ints]:
        reach = self.half + self.search + 1
        starts = np.rint(sample).astype(np.intp) - reach
        return self.survey.windows(self.survey.grid[row, column], starts, 2 * reach + 1), starts

    def _match(self, traces: Floats, expected: Floats, waveform: Floats) -> tuple[Floats, Floats, Floats]:
        """Where in each trace the event is, how well it matches there, and its waveform."""
        weighted = waveform * self.taper
        energy = np.einsum("ns,ns->n", weighted, waveform)
        frames = sliding_window_view(traces, len(self.taper), axis=1)
        energies = np.einsum("nls,nls,s->nl", frames, frames, self.taper)
        correlation = np.einsum("nls,ns->nl", frames, weighted) / np.sqrt(energies * energy[:, None] + 1e-30)
        lag = 1 + correlation[:, 1:-1].argmax(axis=1)
        a, b, c = correlation[np.arange(len(lag))[:, None], lag[:, None] + (-1, 0, 1)].T
        at = self.half + lag + np.clip(0.5 * (c - a) / np.maximum(2 * b - a - c, 1e-6), -0.5, 0.5)
        # Every pick is put on the event itself, so that small errors cannot add up.
        event = nearest_events(traces, at, self.seeds.event)
        on_event = np.abs(event - at) <= max(_PULL * self.seeds.period, 1)
        at = np.where(on_event, event, at)
        found = resampled(traces, at - self.half, len(self.taper))
        own = found**2 @ self.taper
        score = np.einsum("ns,ns->n", found, weighted) / np.sqrt(own * energy + 1e-30)
        # Correlation alone would go on through faint noise where the event ends, and across faults.
        score *= np.sqrt(2 * np.sqrt(own * energy) / (own + energy + 1e-30))
        score *= 1 - ((at - expected) / self.seeds.period) ** 2
        return at, np.where(own > 0, score * np.where(on_event, 1, 0.9), -1), found
