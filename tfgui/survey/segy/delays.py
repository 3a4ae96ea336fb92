"""Where each trace starts on the vertical axis."""

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.survey.domain import Domain
from tfgui.survey.segy.header_fields import DELAY, INTERVAL, LAG, SAMPLE_COUNT, TIME_SCALAR, scaled, varies
from tfgui.survey.segy.header_outliers import cut_off
from tfgui.survey.segy.layout import MAX_SAMPLES, Columns, Layout
from tfgui.survey.segy.vertical_axis import commonest
from tfgui.survey.segy_options import SegyOptions, counted
from tfgui.text.questions import Question, ReadingNotes

_FAR_LENGTHS, _FAR_SAMPLES = 10, 5000  # no slope leaves such a gap between traces
_ABSURD = 10_000  # ms, m or ft between two groups of traces
_SCALARS = (0, 1, 10, 100, 1000, 10_000)


def _witnesses(columns: Columns, live: Bools) -> Bools:
    """The traces whose delay counts: not dead ones, blank padding, or those wrong about the interval."""
    intervals, sound = columns[INTERVAL], live
    if intervals.any():
        if varies(intervals[intervals != 0]):
            sound = live & (intervals == commonest(intervals))
        else:
            sound = live & ((intervals != 0) | (columns[DELAY] != 0) | (columns[SAMPLE_COUNT] != 0))
    return sound if sound.any() else live


def _stated(
    layout: Layout, columns: Columns, sound: Bools, unit: str, options: SegyOptions, notes: ReadingNotes
) -> Floats:
    """Each trace's start in ms, m or ft."""
    # Programs that keep the start in byte 105 disagree on its sign.
    lags = np.abs(columns[LAG].astype(np.int32))
    raw = {None: columns[DELAY], 109: columns[DELAY], 105: lags, 0: np.zeros_like(lags)}[options.delay_byte]
    scalars = columns[TIME_SCALAR]
    if not (layout.revision and np.isin(np.abs(scalars[sound]), _SCALARS).all()):
        if raw[sound].any() and (np.abs(scalars[sound].astype(np.int32)) > 1).any():
            notes.say(
                "The time scalar at byte 215 is ignored for the delay, as it is not valid in this file's "
                "revision of SEG-Y."
            )
        scalars = np.zeros_like(scalars)
    if options.delay_byte is None and not raw[sound].any() and np.median(lags[sound]) > 0:
        tell = notes.say if varies(lags[sound]) else notes.doubt
        tell(
            f"The traces are taken to start at 0, but byte 105, where some programs keep the start, says "
            f"{np.median(scaled(lags, scalars)[sound]):g} {unit}. If that is right, take the start from byte "
            "105 (delay_byte=105 or --delay-byte 105)."
        )
    return scaled(raw, scalars)


def _strays(delays: Floats, far: float) -> Bools:
    """Tell which delays are wrong: a few that are far from the rest, and any that are absurdly far."""
    distinct = np.unique(delays)
    starts = distinct[1:][np.diff(distinct) > max(far, _ABSURD)]
    groups = np.searchsorted(starts, delays, side="right")
    usual = np.searchsorted(starts, np.quantile(delays, 0.5, method="lower"), side="right")
    return cut_off(delays, far) | (groups != usual)


def find_delays(
    layout: Layout,
    columns: Columns,
    live: Bools,
    dt: float,
    domain: Domain,
    options: SegyOptions,
    notes: ReadingNotes,
) -> tuple[float, Ints]:
    """The earliest start, and how many samples after it each trace starts (empty if none is later)."""
    none, unit, step = np.zeros(0, np.int32), domain.z_unit, dt * domain.z_scale
    sound = _witnesses(columns, live)
    delays = _stated(layout, columns, sound, unit, options, notes)[sound]
    far = step * max(_FAR_LENGTHS * layout.n_samples, _FAR_SAMPLES)
    if np.ptp(delays) > far and (strays := _strays(delays, far)).any():
        usual = np.quantile(delays, 0.5, method="lower")
        notes.doubt(
            f"A delay such as {delays[strays][0]:g} {unit} is too far from the others to be true, so "
            f"{counted(int(strays.sum()), 'trace')} with one will start at {usual:g} {unit}."
        )
        delays[strays] = usual
    first, last = float(delays.min()), float(delays.max())
    if first == last:
        return first / domain.z_scale, none
    differ = f"Traces start at different delays, from {first:g} to {last:g} {unit}"
    if (last - first) / step > MAX_SAMPLES - layout.n_samples:
        cause = f"{differ}, and one axis for them would pass the limit of {MAX_SAMPLES:,} samples"
        raise Question.about(cause, "Export a part, or choose 0 to ignore the delays", "delay_byte")
    exact = (delays - first) / step
    shifts = np.zeros(len(sound), np.int32)
    shifts[sound] = np.rint(exact)
    rounded = ", to the nearest sample" if np.abs(exact - shifts[sound]).max() > 1e-6 else ""
    moved = counted(int(np.count_nonzero(shifts)), "later trace")
    placed = f"{differ}. They are placed on one axis{rounded}, with zeros above {moved}."
    if last - first > far and np.median(np.abs(np.diff(exact))) > layout.n_samples:
        notes.doubt(f"{placed} Neighbours do not overlap, so the delays may be junk, which can be ignored.")
    else:
        notes.say(placed)
    return first / domain.z_scale, shifts if shifts.any() else none
