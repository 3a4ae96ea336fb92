"""Everything that is learnt from one pass over the trace headers."""

from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Bools, Ints
from tfgui.errors import InputError
from tfgui.progress import Progress, part
from tfgui.survey.domain import TIME
from tfgui.survey.geometry import Geometry
from tfgui.survey.segy import header_fields
from tfgui.survey.segy.coordinates import XY_PAIRS, Coordinates, given_pair
from tfgui.survey.segy.delays import find_delays
from tfgui.survey.segy.header_fields import Pair, varies
from tfgui.survey.segy.layout import Columns, Layout
from tfgui.survey.segy.layout_detection import refuse_varying_lengths
from tfgui.survey.segy.numbering import LINE_PAIRS, Numbering
from tfgui.survey.segy.sample_formats import FLOAT_FORMATS
from tfgui.survey.segy.text_header import TEXT_SIZE, decode_text
from tfgui.survey.segy.trace_grids import TraceGrid
from tfgui.survey.segy.vertical_axis import depth_mark, find_interval, question_time, stated_domain
from tfgui.survey.segy_options import Kind, SegyOptions, XyFormat, counted
from tfgui.survey.source_file import Source
from tfgui.text.questions import ReadingNotes

_STACKED = 4  # the binary header's sorting code
_WEIGHTS = (-32, 64)  # beyond these, byte 169 holds something else
_FIELDS = (
    header_fields.TRACE_CODE,
    header_fields.OFFSET,
    header_fields.XY_SCALAR,
    header_fields.XY_UNITS,
    header_fields.LAG,
    header_fields.DELAY,
    header_fields.WEIGHT,
    header_fields.SAMPLE_COUNT,
    header_fields.INTERVAL,
    header_fields.TIME_SCALAR,
)


@dataclass(frozen=True)
class Summary:
    """The part of an index that does not grow with the file."""

    kind: Kind
    labels: tuple[str, str]
    domain: str
    dt: float
    t0: float
    line_bytes: Pair | None
    xy_bytes: Pair | None
    xy_unit: str
    xy_format: XyFormat
    reach_format: XyFormat  # of the source and receiver coordinates
    geometry: Geometry | None
    offsets_from: str | None  # "header" or "coordinates"
    notes: ReadingNotes


@dataclass(frozen=True)
class Index:
    summary: Summary
    ilines: Ints
    xlines: Ints
    grid: Ints
    dead: Bools  # for each trace, whether its header says so
    shifts: Ints  # for each trace, the samples from t0 to its first; empty if all start at t0
    weights: Ints  # for each trace, N of the 2^-N that scales its integers; empty if none is scaled


def build_index(source: Source, layout: Layout, options: SegyOptions, progress: Progress) -> Index:
    """Read every trace header once, and work out the file's kind, grid, sampling and coordinates."""
    name, notes = source.path.name, ReadingNotes()
    pairs = [*LINE_PAIRS, *XY_PAIRS, given_pair(options.x_byte, options.y_byte) or ()]
    positions = {options.iline_byte, options.xline_byte, *(byte for pair in pairs for byte in pair)}
    wanted = [*_FIELDS, *((byte, "i4") for byte in positions if byte)]
    columns = Columns(source, layout, wanted, part(progress, 0, 0.85))
    _check_lengths(source, layout, columns[header_fields.SAMPLE_COUNT], notes)
    dead = _find_dead(columns, notes)
    stated = stated_domain(layout, options)
    domain = stated or TIME
    dt = find_interval(name, layout, columns, domain, options, notes)
    if stated is None:
        text = decode_text(layout.head[:TEXT_SIZE])
        question_time(text, depth_mark(columns), None if options.dt else dt, notes)
    t0, shifts = find_delays(layout, columns, ~dead, dt, domain, options, notes)
    weights = _find_weights(layout, columns, ~dead, options, notes)
    progress(0.9)
    coordinates = Coordinates(layout, columns, options)
    stacked = layout.binary(3229) == _STACKED
    placing = Numbering(name, columns, coordinates, ~dead, stacked, options, notes).place()
    xy_bytes, geometry = _locate(placing, coordinates, options, notes)
    offsets_from = _find_offsets(columns, coordinates, notes) if placing.kind == "gathers" else None
    summary = Summary(
        kind=placing.kind,
        labels=placing.labels,
        domain=domain.name,
        dt=dt,
        t0=t0,
        line_bytes=placing.line_bytes,
        xy_bytes=xy_bytes,
        xy_unit=coordinates.unit,
        xy_format=coordinates.form(xy_bytes or header_fields.CDP_XY),
        reach_format=coordinates.form(header_fields.RECEIVER_XY),
        geometry=geometry,
        offsets_from=offsets_from or ("header" if varies(columns[header_fields.OFFSET]) else None),
        notes=notes,
    )
    return Index(summary, placing.ilines, placing.xlines, placing.grid, dead, shifts, weights)


def _check_lengths(source: Source, layout: Layout, counts: Ints, notes: ReadingNotes) -> None:
    """Refuse traces of varying length, or a file that lost a piece: samples would be read as headers."""
    if layout.spare and counts[0] == layout.n_samples:
        refuse_varying_lengths(source, layout, layout.n_traces)
    odd = counts != counts[0]
    if not odd.any():
        return
    first = int(odd.argmax())
    refuse_varying_lengths(source, layout, first if counts[0] == layout.n_samples else 0)
    if counts[odd].any() and layout.spare and odd[first:].mean() > 0.9:
        raise InputError(
            f"{source.path.name} is damaged, or its traces vary in length: from trace {first + 1:,} on, the "
            "headers are not where they should be. Export or copy it again."
        )
    if counts[odd].any() and counts[0]:
        notes.doubt(
            f"The sample count differs in {counted(int(odd.sum()), 'trace header')}, which may be damaged. "
            f"All traces are read with {layout.n_samples:,} samples."
        )


def _find_dead(columns: Columns, notes: ReadingNotes) -> Bools:
    """Tell which traces are marked as dead or auxiliary, and note how many."""
    codes = columns[header_fields.TRACE_CODE]
    dead, auxiliary = codes == header_fields.DEAD, np.isin(codes, header_fields.AUXILIARY)
    if (dead | auxiliary).all():
        notes.say(
            f"Every trace is marked as {'dead' if dead.all() else 'auxiliary'}, so the mark is ignored."
        )
        return np.zeros_like(dead) if dead.all() else dead
    if dead.any():
        notes.say(f"Marked as dead and left blank: {counted(int(dead.sum()), 'trace')}.")
    if auxiliary.any():
        notes.say(
            "Marked as auxiliary (dummy, time break, sweep or the like) and left blank: "
            f"{counted(int(auxiliary.sum()), 'trace')}."
        )
    return dead | auxiliary


def _find_weights(
    layout: Layout, columns: Columns, live: Bools, options: SegyOptions, notes: ReadingNotes
) -> Ints:
    """Return each trace's weighting factor, or none for floats, whose writers put other things there."""
    weights, none = np.where(live, columns[header_fields.WEIGHT], 0), np.zeros(0, np.int8)
    if layout.format in FLOAT_FORMATS or not weights.any() or options.names_byte(header_fields.WEIGHT[0]):
        return none
    low, high = weights.min(), weights.max()
    if low < _WEIGHTS[0] or high > _WEIGHTS[1]:
        notes.say(
            f"The weighting factors at byte 169 run from {low} to {high}, which is absurd, so are ignored."
        )
        return none
    notes.say(
        f"Scaled by the weighting factor at byte 169: {counted(int(np.count_nonzero(weights)), 'trace')}."
    )
    return weights.astype(np.int8)


def _locate(
    placing: TraceGrid, coordinates: Coordinates, options: SegyOptions, notes: ReadingNotes
) -> tuple[Pair | None, Geometry | None]:
    """Find the bytes of X and Y, and a volume's geometry."""
    given = given_pair(options.x_byte, options.y_byte)
    pair, geometry = None, None
    if placing.kind == "gathers":
        pair = given or coordinates.along_line(None)
    elif placing.kind == "2d":
        pair = coordinates.along_line(placing.line_bytes)
        if pair and not options.kind and coordinates.sweep_an_area(pair, placing.grid[placing.grid >= 0]):
            notes.doubt(
                "The traces are read as a 2D line, but their coordinates cover an area. If this is a volume, "
                "choose the bytes that hold its inline and crossline numbers."
            )
    elif placing.line_bytes and (found := coordinates.on_grid(placing.line_bytes)):
        pair, geometry = found
    else:
        notes.say(
            "No coordinates fit the grid. Maps are drawn in line numbers, and horizons need inline and "
            "crossline columns."
        )
    if pair is None or not coordinates.are_lengths(pair, notes):
        return None, None
    if placing.kind != "gathers":
        coordinates.note_oddities(
            pair, geometry.bin(placing.ilines, placing.xlines) if geometry else None, notes
        )
    if not given and pair != header_fields.CDP_XY and placing.kind != "gathers":
        notes.say(f"X and Y are taken from bytes {pair[0]} and {pair[1]}, not 181 and 185.")
    return pair, geometry


def _find_offsets(columns: Columns, coordinates: Coordinates, notes: ReadingNotes) -> str | None:
    if varies(columns[header_fields.OFFSET]):
        return "header"
    pairs = zip(header_fields.SOURCE_XY, header_fields.RECEIVER_XY, strict=True)
    apart = any(varies(np.subtract(columns[receiver], columns[source])) for source, receiver in pairs)
    moving = any(varies(columns[byte]) for byte in header_fields.RECEIVER_XY)
    if apart and moving and coordinates.are_lengths(header_fields.RECEIVER_XY, ReadingNotes()):
        notes.say("The headers hold no offsets, so they are worked out from source and receiver coordinates.")
        return "coordinates"
    notes.say("The headers hold no offsets. The ground-roll filter will need the trace spacing.")
    return None
