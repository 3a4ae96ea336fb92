"""Finding the layout that fits a SEG-Y file, whatever its headers claim."""

import struct
from dataclasses import replace
from pathlib import Path

import numpy as np

from tfgui.errors import InputError
from tfgui.survey.segy import header_fields
from tfgui.survey.segy.header_fields import HEADER_SIZE
from tfgui.survey.segy.layout import HEAD_SIZE, MAX_SAMPLES, MAX_TRACES, ORDERS, Layout, number_at
from tfgui.survey.segy.sample_formats import FORMATS, IBM, IEEE, decode, likely_float_format
from tfgui.survey.segy.text_header import TEXT_SIZE, decode_text, readability, trace_starts, without_trailer
from tfgui.survey.segy_options import Endian, SegyOptions, counted
from tfgui.survey.source_file import Source
from tfgui.text.questions import Question, ReadingNotes

_UNUSED = bytes(12)  # every trace header has such a run, and no text has


def unix_layout(source: Source, endian: Endian | None = None) -> Layout | None:
    """Return the layout of a Seismic Unix file: one whose first trace header leads to others like it."""
    first = source.read(0, HEADER_SIZE).tobytes()
    if len(first) < HEADER_SIZE or _UNUSED not in first:
        return None
    claims = (_claim(first, each, source.size) for each in ([endian] if endian else ORDERS))
    fitting = [each for each in claims if each.n_samples and each.n_traces and _fits(source, each)]
    return max(fitting, key=lambda each: (each.spare == 0, _sense(source, each)), default=None)


def _claim(first: bytes, endian: Endian, size: int) -> Layout:
    """Make a layout from a Seismic Unix trace header, with the file headers that SEG-Y would have."""
    order, head = ORDERS[endian], bytearray(HEAD_SIZE)
    count, interval = (number_at(first, byte, order + "H") for byte in (115, 117))
    for byte, value in ((3217, interval), (3221, count), (3225, IEEE)):
        struct.pack_into(order + "H", head, byte - 1, value)
    return Layout(bytes(head), endian, IEEE, 0, HEADER_SIZE, count, size)


def _fits(source: Source, layout: Layout) -> bool:
    if layout.n_traces == 1:
        return layout.spare == 0 and layout.binary(3217) > 0
    return bool(layout.resemble_first(source, np.arange(1, min(9, layout.n_traces))).mean() > 0.7)


def _sense(source: Source, layout: Layout) -> tuple[float, int]:
    """Score a byte order where both fit. Swapped bytes give wild samples and huge numbers."""
    starts = layout.positions(layout.spread(8))
    sizes = np.abs(decode(source.gather(starts + HEADER_SIZE, 4 * layout.n_samples), IEEE, layout.order))
    tame = (sizes == 0) | ((sizes > 1e-20) & (sizes < 1e20))
    numbers = source.gather(starts, 28).view(layout.order + "u4")
    return round(float(tame.mean()), 1), -int(numbers.sum(dtype=np.int64))


_MAX_EXTRA_HEADERS = 16


def _labelled(head: bytes) -> list[Endian]:
    """The byte orders in which the sample format is a known one."""
    return [endian for endian, order in ORDERS.items() if number_at(head, 3225, order + "H") in FORMATS]


def _is_segy(head: bytes) -> bool:
    if len(head) < HEAD_SIZE or head[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return False
    if sorted([head[0:400:2].count(0), head[1:400:2].count(0)]) == [0, 200]:  # UTF-16 text
        return False
    if head[TEXT_SIZE:].count(0) < 8:
        return False
    text = decode_text(head[:TEXT_SIZE])
    blank = not text and any(head[TEXT_SIZE:])
    return bool(_labelled(head)) or blank or readability(text) > 0.6


def looks_like_segy(path: str | Path) -> bool:
    """Whether the file starts as SEG-Y or Seismic Unix does, whatever its name."""
    try:
        source = Source(Path(path))
        return _is_segy(source.read(0, HEAD_SIZE).tobytes()) or unix_layout(source) is not None
    except InputError:
        return False


def find_layout(source: Source, options: SegyOptions, notes: ReadingNotes) -> Layout:
    """The reading of the headers that fits the file's size and its successive trace headers."""
    head, name = source.read(0, HEAD_SIZE).tobytes(), source.path.name
    if unix := unix_layout(source):
        return _checked_unix(source, unix, options, notes)
    if len(head) < HEAD_SIZE:
        raise InputError(
            f"{name} is not a SEG-Y file, or is cut short: it has {counted(len(head), 'byte')}, and SEG-Y's "
            "headers alone take 3,600. Export or copy it again."
        )
    if source.path.suffix.lower() == ".su" and not _labelled(head):
        raise InputError(
            f"{name} is not a Seismic Unix file with traces of one length, or is damaged. Write it again."
        )
    if not _is_segy(head):
        raise InputError(f"{name} is not a SEG-Y file: it has no SEG-Y headers. Export the data as SEG-Y.")
    claims = _claims(source, head, options)
    readings = [reading for claim in claims for reading in _readings(source, claim)]
    possible = [each for each in readings if 0 < each.n_samples <= MAX_SAMPLES and each.n_traces > 0]
    if not possible:
        raise _no_traces(name, readings[0])
    layout = max(possible, key=lambda each: (_headers_follow(source, each), each.spare == 0))
    if not _headers_follow(source, layout):
        refuse_varying_lengths(source, layout, 0)
        if layout.spare and (layout.n_traces > 1 or layout.spare >= HEADER_SIZE):
            raise Question.about(
                f"The size of {name} does not fit traces of {counted(layout.n_samples, 'sample')} in "
                f"{FORMATS[layout.format].label} format, so it is damaged or its headers are wrong",
                "Copy it again, or choose another sample format",
                "format",
            )
        if layout.n_traces > 1 and layout.headers(source, np.arange(1)).any():
            notes.doubt(
                "Successive trace headers do not resemble each other, so the sample count or the sample "
                "format may be wrong."
            )
    if layout.n_traces > MAX_TRACES:
        raise InputError(
            f"{name} would hold {layout.n_traces:,} traces, and the limit is {MAX_TRACES:,}. Export a part."
        )
    _note_repairs(source, layout, notes)
    if layout.header_size > HEADER_SIZE:
        label = source.read(layout.start + 2 * HEADER_SIZE - 8, 8).tobytes()
        layout = replace(layout, extended=label in header_fields.NAMES)
    return layout if options.format else _with_true_floats(source, layout, notes)


def _checked_unix(source: Source, found: Layout, options: SegyOptions, notes: ReadingNotes) -> Layout:
    layout = unix_layout(source, options.endian) if options.endian else found
    cause = f"{source.path.name} is a Seismic Unix file of {found.endian}-endian 4-byte samples"
    if layout is None:
        raise Question.about(cause, "Choose that byte order", "endian")
    if options.format and FORMATS[options.format].width != layout.width:
        raise Question.about(cause, "Choose IEEE floats", "format")
    _note_repairs(source, layout, notes)
    return replace(layout, format=options.format or IEEE)


def _claims(source: Source, head: bytes, options: SegyOptions) -> list[Layout]:
    """What the binary header says, in each byte order that can be right."""
    codes = {endian: number_at(head, 3225, order + "H") for endian, order in ORDERS.items()}
    marked = [endian for endian, order in ORDERS.items() if number_at(head, 3297, order + "I") == 0x01020304]
    valid = _labelled(head)
    endians = [options.endian] if options.endian else valid or marked or list(ORDERS)
    if not options.format and codes[endians[0]] not in FORMATS:
        name, code = source.path.name, min(codes.values())
        if valid:
            cause = f"{name} makes no sense as {options.endian}-endian"
            raise Question.about(cause, f"Choose the {valid[0]}-endian byte order", "endian")
        what = "the obsolete fixed point with gain" if code == 4 else "which SEG-Y does not define"
        cause = f"The header of {name} gives sample format {code}, {what}"
        raise Question.about(cause, "Choose the true format, or export the file with float samples", "format")
    return [
        Layout(head, endian, options.format or codes[endian], HEAD_SIZE, HEADER_SIZE, 0, source.size)
        for endian in endians
    ]


def _readings(source: Source, claim: Layout) -> list[Layout]:
    """Every layout that some header speaks for, the most credible first."""
    modern = claim.revision == 2
    extras = [claim.binary(3507, "H"), claim.binary(3507, "I")] if modern else []
    extras = [extra for extra in extras if 0 < extra <= _MAX_EXTRA_HEADERS]
    readings = []
    for start in trace_starts(source, claim):
        counts = [claim.override(3269, "I"), claim.binary(3221), _own_count(source, claim, start)]
        counts = [count for count in counts if count] or [
            _unstated_count(source, replace(claim, start=start))
        ]
        for extra in dict.fromkeys([*extras, 0]):
            for count in dict.fromkeys(counts):
                reading = replace(claim, start=start, header_size=HEADER_SIZE * (1 + extra), n_samples=count)
                readings.append(without_trailer(source, reading))
    return readings


def _unstated_count(source: Source, claim: Layout) -> int:
    """The smallest sample count that fills the file with traces whose headers follow each other, or 0."""
    if np.count_nonzero(source.read(claim.start, HEADER_SIZE)) < 3:
        return 0
    counts = np.arange(1, 65536)
    whole, spare = np.divmod(claim.size - claim.start, HEADER_SIZE + counts * claim.width)
    fitting = (replace(claim, n_samples=int(count)) for count in counts[(spare == 0) & (whole > 2)])
    return next((each.n_samples for each in fitting if _headers_follow(source, each)), 0)


def _own_count(source: Source, layout: Layout, position: int) -> int:
    """The sample count in the trace header at `position`; 0 beyond the file."""
    return int.from_bytes(source.read(position + 114, 2).tobytes(), layout.endian)


def _headers_follow(source: Source, layout: Layout) -> bool:
    """Whether what should be the next few trace headers resemble the first, as samples would not."""
    count = min(9, (layout.size - layout.start - HEADER_SIZE) // layout.stride + 1)
    if count == 1:
        return layout.spare == 0 and _own_count(source, layout, layout.start) in (0, layout.n_samples)
    return bool(layout.resemble_first(source, np.arange(1, count)).mean() > 0.7)


def refuse_varying_lengths(source: Source, layout: Layout, first: int) -> None:
    """Raise if, from trace `first`, each header's own sample count leads to the next, and they differ."""
    position = layout.start + first * layout.stride
    counts = {layout.n_samples} if first else set()
    interval = source.read(layout.start + 116, 2).tobytes()
    for _ in range(500):
        count = _own_count(source, layout, position)
        if count == 0 or source.read(position + 116, 2).tobytes() != interval:
            return
        counts.add(count)
        position += layout.header_size + count * layout.width
        if position == layout.size:
            break
    if len(counts) > 1:
        raise InputError(
            f"The traces of {source.path.name} vary in length, from {min(counts):,} to {max(counts):,} "
            "samples. Export it again with one fixed trace length."
        )


def _no_traces(name: str, claim: Layout) -> InputError:
    if claim.size < claim.start + HEADER_SIZE:
        cause = "has headers but no traces"
    elif claim.n_samples == 0:
        cause = "gives no number of samples, in its binary header or its first trace header"
    elif claim.n_samples > MAX_SAMPLES:
        cause = f"claims {claim.n_samples:,} samples a trace, and the limit is {MAX_SAMPLES:,}"
    else:
        cause = f"claims {claim.n_samples:,} samples a trace, but is too short to hold one such trace"
    return InputError(f"{name} {cause}. Export or copy it again.")


def _note_repairs(source: Source, layout: Layout, notes: ReadingNotes) -> None:
    extended = layout.override(3269, "I")
    stated = {
        "the binary header": extended if extended == layout.n_samples else layout.binary(3221) or extended,
        "the trace headers": _own_count(source, layout, layout.start) or layout.n_samples,
    }
    for where, count in stated.items():
        if count != layout.n_samples:
            notes.say(
                f"The sample count in {where} is {count:,}, but {layout.n_samples:,} fits the file "
                "and is used."
            )
    texts, found = layout.binary(3505, "h"), max(0, layout.start - HEAD_SIZE) // TEXT_SIZE
    if texts not in (-1, found):
        notes.say(f"The header claims {texts:,} extended text headers, but the file has {found}.")
    if layout.spare:
        notes.say(
            f"The file is truncated: its last {counted(layout.spare, 'byte')} are an incomplete trace, which "
            f"is left out. {counted(layout.n_traces, 'complete trace')} can be read."
        )
    elif (count := layout.override(3513, "Q")) and layout.n_traces != count <= MAX_TRACES:
        notes.say(f"The header claims {counted(count, 'trace')}, but the file has {layout.n_traces:,}.")


def _with_true_floats(source: Source, layout: Layout, notes: ReadingNotes) -> Layout:
    if layout.format not in (IBM, IEEE):
        return layout
    numbers = layout.spread(max(2, 50_000 // layout.n_samples))
    raw = source.gather(layout.positions(numbers) + layout.header_size, 4 * layout.n_samples)
    likely = likely_float_format(raw, layout.format, layout.order)
    if likely == layout.format:
        return layout
    rival = IBM if layout.format == IEEE else IEEE
    stated, other = FORMATS[layout.format].label, FORMATS[rival].label
    if likely is None or layout.n_traces == 1:  # one trace is too little to overrule the header
        notes.doubt(
            f"The samples are read as {stated}s, as the header says, but their bit patterns suggest "
            f"{other}s. Compare the two formats."
        )
        return replace(layout, rival_format=rival)
    notes.doubt(
        f"The header says {stated}s, but the samples have the bit patterns of {other}s and are read as "
        "such. Compare the two formats."
    )
    return replace(layout, format=rival, rival_format=layout.format)
