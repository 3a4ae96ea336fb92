"""The vertical axis of a file: time or depth, and the sample interval."""

import re

import numpy as np

from tfgui.arrays import Ints
from tfgui.survey.domain import DOMAINS, Domain
from tfgui.survey.segy.header_fields import (
    INTERVAL,
    TRACE_CODE,
    varies,
)
from tfgui.survey.segy.layout import Columns, Layout
from tfgui.survey.segy.text_header import TEXT_SIZE, decode_text
from tfgui.survey.segy_options import SegyOptions
from tfgui.text.questions import Question, ReadingNotes

_DEPTH_CODE = 25  # revision 2's trace code for depth-domain data
_SIGN_BIT = 32768
_COARSE = 10_000  # 10 ms is rare in time, and 10 m is usual in depth
_DEPTH_WORDS = re.compile(
    r"\b(p(re|o)?sdm|tvd(ss)?|depth[ -](domain|migrat\w*|converted|volume|cube|step|interval|sampl\w*)"
    r"|(domain|type|axis|z)\W{1,20}depth|in depth"
    r"|(sample (interval|rate)|z (units?|step|inc\w*))\W{1,20}([\d.]+ ?)?(m|ft|feet|met(er|re)s?))\b",
    re.IGNORECASE,
)
# Petrel's range of the cube, or a stated step, which no mention of time elsewhere outweighs.
_DEPTH_AXIS = re.compile(
    r"(?:^|^C ?\d*|[,;:]|  ) *(depth (min|max|inc\w*)\b)(?!.*\b(water|cable|source|streamer|shot|gun))",
    re.IGNORECASE | re.MULTILINE,
)
_TIME_AXIS = re.compile(r"\btime (min|max|inc\w*)\b", re.IGNORECASE)
_TIME_WORDS = re.compile(
    r"\b(twt|two[ -]way|(to|in) time|time domain|(domain|axis)\W{1,20}time)\b", re.IGNORECASE
)


def commonest(values: Ints) -> int:
    if not varies(values):
        return int(values[0])
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()])


def stated_domain(layout: Layout, options: SegyOptions) -> Domain | None:
    """Return the domain that the user gave, or that the text header of one of our own results states."""
    return DOMAINS[options.domain] if options.domain else domain_in_text(decode_text(layout.head[:TEXT_SIZE]))


def domain_in_text(text: str) -> Domain | None:
    """Return the domain that the text header of one of our own results states."""
    return next((each for each in DOMAINS.values() if re.search(rf"{each.statement}\b", text)), None)


def depth_mark(columns: Columns) -> str | None:
    """Say how the trace headers mark the data as depth, if they do."""
    return "the trace headers mark it so" if (columns[TRACE_CODE] == _DEPTH_CODE).any() else None


def question_time(text: str, mark: str | None, dt: float | None, notes: ReadingNotes) -> None:
    """Raise a doubt if there are signs of depth. SEG-Y has no dependable flag, so they decide nothing.

    `text` is the text header, `mark` any other sign in words, and `dt` the interval if it came from the file.
    """
    words = (not _TIME_WORDS.search(text) and _DEPTH_WORDS.search(text)) or _DEPTH_AXIS.search(text)
    if words and not _TIME_AXIS.search(text):
        sign = f'the text header says "{words[1]}"'
    elif mark:
        sign = mark
    elif dt and _COARSE <= round(dt * 1e6) <= 50_000:
        sign = f"a sample interval of {dt * 1000:g} ms is unusually long"
    else:
        return
    notes.doubt(
        f"The data is read as time, but may be in depth: {sign}. If it is, set the domain to m or ft."
    )


def _extended_interval(layout: Layout, others: set[int]) -> float:
    """Revision 2's exact interval; 0 if it is junk, which neither refines the 16-bit ones nor is round."""
    exact = float(layout.override(3273, "d"))
    if not 1e-3 <= exact <= 1e7:
        return 0
    refines = any(abs(exact % 65536 - other) < 1 for other in others)
    marked = layout.binary(3297, "I") == 0x01020304
    return exact if refines or float(f"{exact:.7g}") == exact or (marked and not others) else 0


def find_interval(
    name: str, layout: Layout, columns: Columns, domain: Domain, options: SegyOptions, notes: ReadingNotes
) -> float:
    """The sample interval in seconds (km in depth): the user's or the headers', never a default."""

    def shown(interval: float) -> str:
        return f"{interval / 1000:g} {domain.z_unit}"

    binary = layout.binary(3217)
    filled = columns[INTERVAL][columns[INTERVAL] != 0]
    own = commonest(filled) if len(filled) else 0
    odd = np.count_nonzero(filled != own)
    if odd and commonest(columns[INTERVAL]) == 0:
        own = 0  # a few stray values among empty fields
    exact = _extended_interval(layout, {binary, own} - {0})
    if options.dt:
        given, stated = options.dt * domain.z_scale * 1000, exact or binary or own
        if stated and round(given) not in (round(stated), own):
            notes.say(f"The sample interval is set to {shown(given)}; the file says {shown(stated)}.")
        return options.dt
    remedy = "Every frequency depends on it, so enter the true sample interval"
    if exact:
        interval = exact
        if binary and exact < 65536 and abs(exact - binary) >= 1:
            notes.doubt(
                f"The binary header gives a sample interval of {shown(binary)}, and an extended one of "
                f"{shown(exact)}, which is used."
            )
    elif not binary and not own:
        raise Question.about(f"{name} gives no sample interval in any of its headers", remedy, "dt")
    elif binary and own and binary != own:
        conflict = f"{shown(binary)} in its binary header and {shown(own)} in its trace headers"
        if (binary >= _SIGN_BIT) == (own >= _SIGN_BIT):
            raise Question.about(f"{name} gives a sample interval of {conflict}", remedy, "dt")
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
            notes.say(f"There is no sample interval in the {empty}; {shown(interval)} is from the {other}.")
    if odd:
        notes.doubt(f"The sample interval differs between trace headers; {shown(interval)} is used for all.")
    return float(interval / (1000 * domain.z_scale))
