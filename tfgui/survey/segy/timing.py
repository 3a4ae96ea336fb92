"""The vertical axis of a file: time or depth, the sample interval, and where each trace starts."""

import re

import numpy as np

from tfgui.arrays import Bools, Ints
from tfgui.survey.domain import DOMAINS, TIME, Domain
from tfgui.survey.options import ChoiceNeeded, Notes, SegyOptions, counted
from tfgui.survey.segy.headers import (
    DELAY,
    INTERVAL,
    SAMPLE_COUNT,
    TIME_SCALAR,
    TRACE_CODE,
    Columns,
    scaled,
    varies,
)
from tfgui.survey.segy.layout import MAX_SAMPLES, Layout
from tfgui.survey.segy.text import TEXT_SIZE, decode_text

_DEPTH_CODE = 25  # revision 2's trace code for depth-domain data
_SIGN_BIT = 32768
_COARSE = 10_000  # 10 ms is rare in time, and 10 m is usual in depth
_DEPTH_WORDS = re.compile(
    r"\b(p(re|o)?sdm|tvd(ss)?|depth[ -](domain|migrat\w*|converted|volume|cube|step|interval|sampl\w*)"
    r"|(domain|type|axis|z)\W{1,20}depth|in depth"
    r"|sample (interval|rate)\W{1,20}[\d.]+ ?(m|ft|feet|met\w+))\b",
    re.IGNORECASE,
)
_TIME_WORDS = re.compile(
    r"\b(twt|two[ -]way|(to|in) time|time domain|(domain|axis)\W{1,20}time)\b", re.IGNORECASE
)


def _commonest(values: Ints) -> int:
    if not varies(values):
        return int(values[0])
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()])


def find_domain(layout: Layout, columns: Columns, options: SegyOptions, notes: Notes) -> Domain:
    """SEG-Y has no dependable flag for depth, so signs of it raise a question and decide nothing."""
    if options.domain:
        return DOMAINS[options.domain]
    text = decode_text(layout.head[:TEXT_SIZE])
    for domain in DOMAINS.values():
        if re.search(rf"{domain.statement}\b", text):
            return domain
    interval = layout.binary(3217) or int(columns[INTERVAL][0])
    if (words := _DEPTH_WORDS.search(text)) and not _TIME_WORDS.search(text):
        sign = f'the text header says "{words[0]}"'
    elif columns[TRACE_CODE][0] == _DEPTH_CODE:
        sign = "the trace headers mark it so"
    elif _COARSE <= interval <= 50_000 and not options.dt:
        sign = f"a sample interval of {interval / 1000:g} ms is unusually long"
    else:
        return TIME
    notes.doubt(
        f"The data is read as time, but may be in depth: {sign}. If it is, set the domain to m or ft."
    )
    return TIME


def find_interval(
    name: str, layout: Layout, columns: Columns, domain: Domain, options: SegyOptions, notes: Notes
) -> float:
    """The sample interval in seconds (km in depth): the user's or the headers', never a default."""

    def shown(interval: float) -> str:
        return f"{interval / 1000:g} {domain.z_unit}"

    binary = layout.binary(3217)
    exact = layout.binary(3273, "d") if layout.revision == 2 else 0
    filled = columns[INTERVAL][columns[INTERVAL] != 0]
    own = _commonest(filled) if len(filled) else 0
    odd = np.count_nonzero(filled != own)
    if odd and _commonest(columns[INTERVAL]) == 0:
        own = 0  # a few stray values among empty fields
    if options.dt:
        given = options.dt * domain.z_scale * 1000
        if (binary or own) and round(given) != (binary or own):
            notes.warn(f"The sample interval is set to {shown(given)}; the file says {shown(binary or own)}.")
        return options.dt
    remedy = "Every frequency depends on it, so enter the true sample interval"
    if 1e-3 <= exact <= 1e7:
        interval = exact
    elif not binary and not own:
        raise ChoiceNeeded(f"{name} gives no sample interval in any of its headers", remedy, "dt")
    elif binary and own and binary != own:
        conflict = f"{shown(binary)} in its binary header and {shown(own)} in its trace headers"
        if (binary >= _SIGN_BIT) == (own >= _SIGN_BIT):
            raise ChoiceNeeded(f"{name} gives a sample interval of {conflict}", remedy, "dt")
        interval = min(binary, own)
        notes.doubt(
            f"The file gives a sample interval of {conflict}. The larger is negative as a signed number, "
            f"so {shown(interval)} is used."
        )
    else:
        interval = binary or own
        if not (binary and own):
            empty, other = (
                ("trace headers", "binary header") if binary else ("binary header", "trace headers")
            )
            notes.warn(f"There is no sample interval in the {empty}; {shown(interval)} is from the {other}.")
    if odd:
        notes.doubt(f"The sample interval differs between trace headers; {shown(interval)} is used for all.")
    return float(interval / (1000 * domain.z_scale))


def _witnesses(columns: Columns, live: Bools) -> Bools:
    """The traces whose delay counts: not dead ones, blank padding, or those wrong about the interval."""
    intervals, sound = columns[INTERVAL], live
    if intervals.any():
        if varies(intervals[intervals != 0]):
            sound = live & (intervals == _commonest(intervals))
        else:
            sound = live & ((intervals != 0) | (columns[DELAY] != 0) | (columns[SAMPLE_COUNT] != 0))
    return sound if sound.any() else live


def find_delays(
    layout: Layout, columns: Columns, live: Bools, dt: float, domain: Domain, notes: Notes
) -> tuple[float, Ints]:
    """The earliest start, and how many samples after it each trace starts (empty if none is later)."""
    none = np.zeros(0, np.int32)
    raw, scalars = columns[DELAY], columns[TIME_SCALAR]
    if not raw.any():
        return 0.0, none
    sound = _witnesses(columns, live)
    if (np.abs(scalars[sound].astype(np.int32)) > 1).any():
        if layout.revision and np.isin(np.abs(scalars[sound]), (0, 1, 10, 100, 1000, 10_000)).all():
            delays = scaled(raw, scalars)
        else:
            delays = raw.astype(np.float64)
            if raw[sound].any():
                notes.warn(
                    "The time scalar at byte 215 is ignored for the delay, as it is not valid in this file's "
                    "revision of SEG-Y."
                )
    else:
        delays = raw.astype(np.float64)
    first, last = float(delays[sound].min()), float(delays[sound].max())
    if first == last:
        return first / domain.z_scale, none
    differ = f"Traces start at different delays, from {first:g} to {last:g} {domain.z_unit}"
    step = dt * domain.z_scale
    if (last - first) / step > min(max(10 * layout.n_samples, 5000), MAX_SAMPLES - layout.n_samples):
        usual = float(np.median(delays[sound]))
        notes.doubt(
            f"{differ}, too far apart to be true. All are taken to start at {usual:g} {domain.z_unit}."
        )
        return usual / domain.z_scale, none
    shifts = np.where(sound, (delays - first) / step, 0)
    whole = np.rint(shifts).astype(np.int32)
    rounded = ", to the nearest sample" if np.abs(shifts - whole).max() > 1e-6 else ""
    moved = counted(int(np.count_nonzero(whole)), "later trace")
    notes.warn(f"{differ}. They are placed on one axis{rounded}, with zeros above {moved}.")
    return first / domain.z_scale, whole if whole.any() else none
