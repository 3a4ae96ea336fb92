"""Everything that is learnt from one pass over the trace headers."""

from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Bools, Ints
from tfgui.errors import InputError
from tfgui.progress import Progress, part
from tfgui.survey.geometry import Geometry
from tfgui.survey.options import Kind, Notes, SegyOptions, counted
from tfgui.survey.segy import headers
from tfgui.survey.segy.coordinates import XY_PAIRS, Coordinates, given_pair
from tfgui.survey.segy.grids import Placing
from tfgui.survey.segy.headers import Columns, Pair, varies
from tfgui.survey.segy.layout import Layout, refuse_varying_lengths
from tfgui.survey.segy.numbering import LINE_PAIRS, Numbering
from tfgui.survey.segy.timing import find_delays, find_domain, find_interval
from tfgui.survey.source import Source

_STACKED = 4  # the binary header's sorting code
_FIELDS = (
    headers.TRACE_CODE,
    headers.OFFSET,
    headers.XY_SCALAR,
    headers.XY_UNITS,
    headers.DELAY,
    headers.SAMPLE_COUNT,
    headers.INTERVAL,
    headers.TIME_SCALAR,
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
    geometry: Geometry | None
    offsets_from: str | None  # "header" or "coordinates"
    notes: Notes


@dataclass(frozen=True)
class Index:
    summary: Summary
    ilines: Ints
    xlines: Ints
    grid: Ints
    dead: Bools  # for each trace, whether its header says so
    shifts: Ints  # for each trace, the samples from t0 to its first; empty if all start at t0


def build_index(source: Source, layout: Layout, options: SegyOptions, progress: Progress) -> Index:
    name, notes = source.path.name, Notes()
    pairs = [*LINE_PAIRS, *XY_PAIRS, given_pair(options.x_byte, options.y_byte) or ()]
    positions = {options.iline_byte, options.xline_byte, *(byte for pair in pairs for byte in pair)}
    fields = [*_FIELDS, *((byte, "i4") for byte in positions if byte)]
    columns = Columns(source, layout, fields, part(progress, 0, 0.85))
    _check_lengths(source, layout, columns[headers.SAMPLE_COUNT], notes)
    dead = _find_dead(columns, notes)
    domain = find_domain(layout, columns, options, notes)
    dt = find_interval(name, layout, columns, domain, options, notes)
    t0, shifts = find_delays(layout, columns, ~dead, dt, domain, notes)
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
        geometry=geometry,
        offsets_from=offsets_from or ("header" if varies(columns[headers.OFFSET]) else None),
        notes=notes,
    )
    return Index(summary, placing.ilines, placing.xlines, placing.grid, dead, shifts)


def _check_lengths(source: Source, layout: Layout, counts: Ints, notes: Notes) -> None:
    """Past a trace of another length, or a lost piece of the file, samples would be read as headers."""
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


def _find_dead(columns: Columns, notes: Notes) -> Bools:
    dead: Bools = columns[headers.TRACE_CODE] == headers.DEAD
    if dead.all():
        notes.warn("Every trace is marked as dead, so the mark is ignored.")
        return ~dead
    if dead.any():
        notes.warn(f"Marked as dead and left blank: {counted(int(dead.sum()), 'trace')}.")
    return dead


def _locate(
    placing: Placing, coordinates: Coordinates, options: SegyOptions, notes: Notes
) -> tuple[Pair | None, Geometry | None]:
    """The bytes of X and Y, and a volume's geometry."""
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
        notes.warn(
            "No coordinates fit the grid. Maps are drawn in line numbers, and horizons need inline and "
            "crossline columns."
        )
    if pair is None or not coordinates.are_lengths(pair, notes):
        return None, None
    if not given and pair != headers.CDP_XY and placing.kind != "gathers":
        notes.warn(f"X and Y are taken from bytes {pair[0]} and {pair[1]}, not 181 and 185.")
    return pair, geometry


def _find_offsets(columns: Columns, coordinates: Coordinates, notes: Notes) -> str | None:
    if varies(columns[headers.OFFSET]):
        return "header"
    pairs = zip(headers.SOURCE_XY, headers.RECEIVER_XY, strict=True)
    apart = any(varies(np.subtract(columns[receiver], columns[source])) for source, receiver in pairs)
    moving = any(varies(columns[byte]) for byte in headers.RECEIVER_XY)
    if apart and moving and coordinates.are_lengths(headers.RECEIVER_XY, Notes()):
        notes.warn(
            "The headers hold no offsets, so they are worked out from source and receiver coordinates."
        )
        return "coordinates"
    notes.warn("The headers hold no offsets. The ground-roll filter will need the trace spacing.")
    return None
