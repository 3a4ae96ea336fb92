"""Ground roll: removing it inside a cone and below a corner frequency, and nowhere else."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import fft

from tfgui.arrays import Bools, Floats, Ints
from tfgui.filters.coarse_voices import OVERLAP, CoarseStft, band_part
from tfgui.filters.cone import Cone, complete
from tfgui.filters.masks import subtract_masked
from tfgui.filters.receiver_layout import TANGLE, Bounds, arms, doubt_about
from tfgui.filters.separation import Arm, ground_roll_voices
from tfgui.filters.trace_panel import TracePanel
from tfgui.notes import note
from tfgui.progress import Progress, part
from tfgui.threads import run_blocks, spans

_PENALTY = np.float32(1e4)
_MOST_STEPS = 30


def confine(traces: Floats, window: Bools, high: Bools, size: int, allowed: Floats) -> Floats:
    """The nearest traces that are zero outside `window` and weak in the bins `high` of an FFT of `size`.

    `traces` are already zero outside. Each is left alone once its energy there is under its `allowed`.
    """
    result = traces.copy()
    leak = band_part(result, high, size)
    rows = np.arange(len(traces))
    residual = -_PENALTY * leak * window
    direction = residual.copy()
    for _ in range(_MOST_STEPS):
        norm = np.vecdot(residual, residual)
        going = (np.vecdot(leak, result[rows]) > allowed[rows]) & (norm > 1e-20)
        if not going.any():
            break
        rows, leak, residual, direction, norm = (
            part[going] for part in (rows, leak, residual, direction, norm)
        )
        leaking = band_part(direction, high, size)
        change = direction + _PENALTY * leaking * window[rows]
        length = (norm / np.vecdot(direction, change))[:, None]
        result[rows] += length * direction
        leak += length * leaking
        residual -= length * change
        direction = residual + (np.vecdot(residual, residual) / norm)[:, None] * direction
    return result


_HOP_PERIODS = 3  # of the corner; a window then holds about four of the ground roll
_CLEAR_BANDS = 4  # above the corner, where the reflections are measured
_LEAK = 1e-4  # of the energy above the corner


def remove_ground_roll(panel: TracePanel, bounds: Bounds, method: str, progress: Progress) -> Floats:
    """Return the gather without the ground roll within `bounds`, by "separate" or by an SST "mask"."""
    offsets = panel.known_offsets()
    if bounds.fmax == 0:
        return panel.traces
    bounds, progress = complete(bounds, panel, part(progress, 0, 0.2)), part(progress, 0.2, 1)
    doubt = doubt_about(offsets[panel.alive], panel.times[-1])
    if not (bounds.vmin and bounds.vmax and bounds.fmax):
        advice = doubt or "If you see some, set the cone and the corner yourself."
        note(f"No ground roll was found, so nothing was removed. {advice}")
        return panel.traces
    panel.check_frequency(bounds.fmax)
    region = _Region(Cone(bounds.vmin, bounds.vmax, bounds.fmax), *bounds.edges(offsets))
    if not ((region.early < panel.times[-1]) & (region.late > panel.t0))[panel.alive].any():
        advice = doubt or "Check its velocities."
        note(f"The cone lies outside the record, so nothing was removed. {advice}")
        return panel.traces
    if doubt:
        note(doubt)
    if method == "mask":

        def removed(freqs: Floats) -> Callable[[int], Floats]:
            return lambda trace: np.outer(region.below(freqs), region.within(panel.times, trace))

        return subtract_masked(panel, "sst", {}, removed, progress)
    if any(line.tangled for line in panel.lines):
        note(TANGLE)
    result = panel.traces.copy()
    sides = arms(panel.lines, panel.alive)
    for number, side in enumerate(sides):
        _subtract_roll(
            result, panel, side, region, part(progress, number / len(sides), (number + 1) / len(sides))
        )
    return result


@dataclass(frozen=True)
class _Region:
    """The times and frequencies that the filter may change. Its tapers lie inside them."""

    cone: Cone
    early: Floats
    late: Floats

    def within(self, times: Floats, traces: Ints | int) -> Floats:
        early, late = self.early[traces][..., None], self.late[traces][..., None]
        early = np.where(early > 0, early, -np.inf)  # an edge at the shot itself needs no taper
        return _ramp((times - early) * self.cone.fmax) * _ramp((late - times) * self.cone.fmax)

    def below(self, freqs: Floats) -> Floats:
        return _ramp((1 - freqs / self.cone.fmax) / 0.12)


def _ramp(position: Floats) -> Floats:
    return np.sin(np.pi / 2 * np.clip(position, 0, 1), dtype=np.float32) ** 2


def _subtract_roll(
    result: Floats, panel: TracePanel, side: Ints, region: _Region, progress: Progress
) -> None:
    """Take the ground roll off the traces `side`, which are one arm in order of distance."""
    (vmin, vmax, fmax), dt, samples = region.cone, panel.dt, panel.traces.shape[1]
    hop = fft.next_fast_len(int(np.clip(_HOP_PERIODS / (fmax * dt), 2, max(samples, 2))))
    pad = min(hop, samples - 1)
    low = int(fmax * dt * OVERLAP * hop) + 2
    frames = CoarseStft(samples + 2 * pad, hop, low + _CLEAR_BANDS)
    times, reach = panel.t0 + (frames.centres - pad) * dt, OVERLAP / 2 * hop * dt
    inside = (times > region.early[side, None] - reach) & (times < region.late[side, None] + reach)
    if not inside.any():
        return
    extended = _extended(panel.traces[side], pad)
    voices = frames.voices_in_blocks(extended, part(progress, 0, 0.1))
    speed = float(np.sqrt(vmin * vmax))
    distance, slowest = np.abs(panel.known_offsets()[side]), max(3 * speed, 1.5 * vmax)
    arm = Arm(voices, distance, frames.freqs / dt, min(low, frames.bands), inside, speed, slowest)
    rolling = ground_roll_voices(arm, part(progress, 0.1, 0.8))
    size = fft.next_fast_len(frames.samples + frames.length, real=True)
    freqs = fft.rfftfreq(size, dt)
    padded_times = panel.t0 + dt * (np.arange(frames.samples) - pad)

    def subtract(block: slice) -> None:
        within, high = region.within(padded_times, side[block]), freqs > fmax
        roll: Floats = band_part(frames.traces(rolling[block]), region.below(freqs), size) * within
        above = band_part(extended[block], high, size)[:, pad : pad + samples]
        roll = confine(roll, within > 0, high, size, _LEAK * np.vecdot(above, above))
        result[side[block]] -= roll[:, pad : pad + samples]

    run_blocks(subtract, spans(len(side), 16), part(progress, 0.8, 1))


def _extended(traces: Floats, pad: int) -> Floats:
    """Extend traces by `pad` fading samples, as a train that is cut off spreads over all frequencies."""
    extended = np.pad(traces, ((0, 0), (pad, pad)), "reflect", reflect_type="odd")
    fade = _ramp((np.arange(pad) + 0.5) / max(pad, 1))
    extended[:, :pad] *= fade
    extended[:, pad + traces.shape[1] :] *= fade[::-1]
    return extended
