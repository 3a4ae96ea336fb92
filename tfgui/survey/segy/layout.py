"""Where the traces lie in a SEG-Y file and how their samples are stored."""

import struct
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from tfgui.arrays import Ints
from tfgui.errors import InputError
from tfgui.survey.options import ChoiceNeeded, Endian, Notes, SegyOptions, counted
from tfgui.survey.segy.samples import FORMATS, IBM, IEEE, likely_float_format
from tfgui.survey.segy.text import TEXT_SIZE, decode_text, readability
from tfgui.survey.source import Bytes, Source

HEAD_SIZE = 3600
HEADER_SIZE = 240
MAX_SAMPLES = 1_000_000
MAX_TRACES = 500_000_000
_MAX_TEXTS = 1000
_MAX_EXTRA_HEADERS = 16
ORDERS: dict[Endian, str] = {"big": ">", "little": "<"}


def number_at(raw: bytes, byte: int, code: str) -> Any:
    """The number at a SEG-Y byte position, which counts from 1; `code` is struct's, such as ">H"."""
    return struct.unpack_from(code, raw, byte - 1)[0]


@dataclass(frozen=True)
class Layout:
    head: bytes  # the text and binary headers, as in the file
    endian: Endian
    format: int
    start: int  # bytes before the first trace
    header_size: int  # of each trace, with the extra headers of revision 2
    n_samples: int
    size: int  # of the file, less any trailer
    rival_format: int | None = None  # the other kind of float, when it is in doubt which the samples are

    @property
    def order(self) -> str:
        return ORDERS[self.endian]

    @property
    def width(self) -> int:
        return FORMATS[self.format].width

    @property
    def stride(self) -> int:
        return self.header_size + self.n_samples * self.width

    @property
    def n_traces(self) -> int:
        return max(0, self.size - self.start) // self.stride

    @property
    def spare(self) -> int:
        """Bytes after the last whole trace."""
        return (self.size - self.start) % self.stride

    @property
    def revision(self) -> int:
        """Writers disagree on which of the two bytes holds the major number."""
        major, minor = self.head[3500:3502]
        return major or minor if max(major, minor) <= 2 else 0

    def binary(self, byte: int, code: str = "H") -> Any:
        return number_at(self.head, byte, self.order + code)

    def positions(self, numbers: Ints) -> Ints:
        """Where these traces' headers start."""
        return self.start + numbers.astype(np.int64) * self.stride

    def headers(self, source: Source, numbers: Ints) -> Bytes:
        return source.gather(self.positions(numbers), HEADER_SIZE)

    def spread(self, count: int) -> Ints:
        """The numbers of up to `count` traces from all over the file, the same each time."""
        if count >= self.n_traces:
            return np.arange(self.n_traces)
        # Steps of the golden ratio cannot keep time with the lines and land on one edge of the survey.
        return np.unique((np.arange(count) * 0.6180339887 % 1 * self.n_traces).astype(np.int64))


def _is_segy(head: bytes) -> bool:
    if len(head) < HEAD_SIZE or head[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return False
    if sorted([head[0:400:2].count(0), head[1:400:2].count(0)]) == [0, 200]:  # UTF-16 text
        return False
    if head[TEXT_SIZE:].count(0) < 8:
        return False
    labelled = any(number_at(head, 3225, order + "H") in FORMATS for order in "><")
    text = decode_text(head[:TEXT_SIZE])
    blank = not text and any(head[TEXT_SIZE:])
    return labelled or blank or readability(text) > 0.6


def looks_like_segy(path: str | Path) -> bool:
    """Whether the file starts as SEG-Y does, whatever its name."""
    try:
        return _is_segy(Source(Path(path)).read(0, HEAD_SIZE).tobytes())
    except InputError:
        return False


def find_layout(source: Source, options: SegyOptions, notes: Notes) -> Layout:
    """The reading of the headers that fits the file's size and its successive trace headers."""
    head, name = source.read(0, HEAD_SIZE).tobytes(), source.path.name
    if len(head) < HEAD_SIZE:
        raise InputError(
            f"{name} is not a SEG-Y file, or is cut short: it has {counted(len(head), 'byte')}, and SEG-Y's "
            "headers alone take 3,600. Export or copy it again."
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
            raise ChoiceNeeded(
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
    return layout if options.format else _with_true_floats(source, layout, notes)


def _claims(source: Source, head: bytes, options: SegyOptions) -> list[Layout]:
    """What the binary header says, in each byte order that can be right."""
    codes = {endian: number_at(head, 3225, order + "H") for endian, order in ORDERS.items()}
    marked = [endian for endian, order in ORDERS.items() if number_at(head, 3297, order + "I") == 0x01020304]
    valid = [endian for endian in ORDERS if codes[endian] in FORMATS]
    endians = [options.endian] if options.endian else valid or marked or list(ORDERS)
    if not options.format and codes[endians[0]] not in FORMATS:
        name, code = source.path.name, min(codes.values())
        if valid:
            cause = f"{name} makes no sense as {options.endian}-endian"
            raise ChoiceNeeded(cause, f"Choose the {valid[0]}-endian byte order", "endian")
        what = "the obsolete fixed point with gain" if code == 4 else "which SEG-Y does not define"
        cause = f"The header of {name} gives sample format {code}, {what}"
        raise ChoiceNeeded(cause, "Choose the true format, or export the file with float samples", "format")
    return [
        Layout(head, endian, options.format or codes[endian], HEAD_SIZE, HEADER_SIZE, 0, source.size)
        for endian in endians
    ]


def _readings(source: Source, claim: Layout) -> list[Layout]:
    """Every layout that some header speaks for, the most credible first."""
    modern = claim.revision == 2
    extras = [claim.binary(3507, "H"), claim.binary(3507, "I")] if modern else []
    extras = [extra for extra in extras if 0 < extra <= _MAX_EXTRA_HEADERS]
    trailers = claim.binary(3529, "i") if modern else 0
    if 0 < trailers <= _MAX_TEXTS and _is_text(
        source.read(max(0, claim.size - TEXT_SIZE), TEXT_SIZE).tobytes()
    ):
        claim = replace(claim, size=max(HEAD_SIZE, claim.size - trailers * TEXT_SIZE))
    readings = []
    for start in _starts(source, claim):
        counts = [claim.binary(3269, "I") * modern, claim.binary(3221), _own_count(source, claim, start)]
        counts = [count for count in counts if count] or [
            _unstated_count(source, replace(claim, start=start))
        ]
        for extra in dict.fromkeys([*extras, 0]):
            for count in dict.fromkeys(counts):
                readings.append(
                    replace(claim, start=start, header_size=HEADER_SIZE * (1 + extra), n_samples=count)
                )
    return readings


def _unstated_count(source: Source, claim: Layout) -> int:
    """The smallest sample count that fills the file with traces whose headers follow each other, or 0."""
    if np.count_nonzero(source.read(claim.start, HEADER_SIZE)) < 3:
        return 0
    counts = np.arange(1, 65536)
    whole, spare = np.divmod(claim.size - claim.start, HEADER_SIZE + counts * claim.width)
    fitting = (replace(claim, n_samples=int(count)) for count in counts[(spare == 0) & (whole > 2)])
    return next((each.n_samples for each in fitting if _headers_follow(source, each)), 0)


def _is_text(raw: bytes) -> bool:
    """Whether this is an extended text header. A trace header is full of zero bytes."""
    return len(raw) == TEXT_SIZE and (
        raw[:HEADER_SIZE].count(0) < 8 or decode_text(raw[:80]).startswith("((")
    )


def _own_count(source: Source, layout: Layout, position: int) -> int:
    """The sample count in the trace header at `position`; 0 beyond the file."""
    return int.from_bytes(source.read(position + 114, 2).tobytes(), layout.endian)


def _starts(source: Source, claim: Layout) -> list[int]:
    """Where the first trace may start, after any extended text headers."""
    stated = claim.binary(3505, "h")
    starts = [claim.binary(3521, "Q")] if claim.revision == 2 else []
    starts += [HEAD_SIZE + TEXT_SIZE * stated] if stated >= 0 else []
    position = HEAD_SIZE
    for _ in range(_MAX_TEXTS):
        raw = source.read(position, TEXT_SIZE).tobytes()
        if not _is_text(raw):
            break
        position += TEXT_SIZE
        if "endtext" in decode_text(raw[:80]).lower():
            break
    starts = [start for start in [*starts, position] if HEAD_SIZE <= start < source.size]
    return list(dict.fromkeys([*starts, HEAD_SIZE]))


def _headers_follow(source: Source, layout: Layout) -> bool:
    """Whether what should be the next few trace headers resemble the first, as samples would not."""
    count = min(9, (layout.size - layout.start - HEADER_SIZE) // layout.stride + 1)
    headers = layout.headers(source, np.arange(count))
    if count == 1:
        return layout.spare == 0 and _own_count(source, layout, layout.start) in (0, layout.n_samples)
    alike = headers[1:] == headers[0]
    filled = headers[0] != 0
    # Muted samples match the empty bytes of a header, so the filled ones must still be filled.
    kept = (headers[1:, filled] != 0).mean(axis=1) > 0.5 if filled.any() else True
    good = (alike.mean(axis=1) > 0.6) & alike[:, 114:116].all(axis=1) & kept
    return bool(good.mean() > 0.7)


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


def _note_repairs(source: Source, layout: Layout, notes: Notes) -> None:
    stated = {
        "the binary header": (layout.revision == 2 and layout.binary(3269, "I")) or layout.binary(3221),
        "the trace headers": _own_count(source, layout, layout.start) or layout.n_samples,
    }
    for where, count in stated.items():
        if count != layout.n_samples:
            notes.warn(
                f"The sample count in {where} is {count:,}, but {layout.n_samples:,} fits the file "
                "and is used."
            )
    texts, found = layout.binary(3505, "h"), (layout.start - HEAD_SIZE) // TEXT_SIZE
    if texts not in (-1, found):
        notes.warn(f"The header claims {texts:,} extended text headers, but the file has {found}.")
    if layout.spare:
        notes.warn(
            f"The file is truncated: its last {counted(layout.spare, 'byte')} are an incomplete trace, which "
            f"is left out. {counted(layout.n_traces, 'complete trace')} can be read."
        )


def _with_true_floats(source: Source, layout: Layout, notes: Notes) -> Layout:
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
