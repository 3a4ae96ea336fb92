"""From what a bricked file says of itself to a survey's frame, with every guess noted."""

from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.errors import InputError
from tfgui.limits import LINE_NUMBER
from tfgui.survey.bricked.brick_store import UNITS, Description
from tfgui.survey.domain import DOMAINS, Domain
from tfgui.survey.geometry import Geometry
from tfgui.survey.segy.layout import MAX_SAMPLES, MAX_TRACES
from tfgui.survey.segy.vertical_axis import domain_in_text, question_time
from tfgui.survey.segy_options import SegyOptions
from tfgui.survey.source_file import require_memory
from tfgui.survey.survey_frame import SurveyFrame, full_frame
from tfgui.text.questions import Question, ReadingNotes

_IN_SECONDS, _COARSE = 0.02, 10  # a bare step below the first is no ms, and from the second on may be depth
_NOT_SECONDS = 0.25  # no survey is sampled so coarsely
_DEPTH_NAMES = ("depth", "tvd", "tvdss")


def find_frame(name: str, header: Description, options: SegyOptions, notes: ReadingNotes) -> SurveyFrame:
    """Build a survey's frame from a bricked file's description. Its lines always rise."""
    rows, columns, n_samples = header.shape
    if min(*header.shape, *header.brick) < 1:
        raise InputError(f"{name} holds no samples, or is damaged. Export or copy it again.")
    if rows * columns > MAX_TRACES or n_samples > MAX_SAMPLES:
        raise InputError(
            f"{name} claims {rows * columns:,} traces of {n_samples:,} samples, and the limits are "
            f"{MAX_TRACES:,} and {MAX_SAMPLES:,}. Export a part."
        )
    require_memory(20 * rows * columns, f"Indexing the {rows * columns:,} traces of {name}", "Export a part")
    for doubt in header.doubts:
        notes.doubt(doubt)
    ilines, xlines = (_numbers(header, axis, notes) for axis in (0, 1))
    domain, t0, dt = _vertical(name, header, options, notes)
    geometry = _geometry(header, ilines, xlines, notes)
    frame = full_frame(np.sort(ilines), np.sort(xlines), n_samples, dt, t0, geometry, domain)
    if header.present is None or header.present.all():
        return frame
    present = header.present[:: directions(header)[0], :: directions(header)[1]]
    count = int(present.sum())
    notes.say(
        f"Traces are missing at {present.size - count:,} of the grid's {present.size:,} positions, which "
        "stay blank."
    )
    grid = np.where(present, np.cumsum(present, dtype=np.int32).reshape(present.shape) - 1, -1)
    return replace(frame, grid=grid, n_traces=count)


def directions(header: Description) -> tuple[int, int]:
    """Return 1 or -1 for inlines and for crosslines, as their numbers rise or fall in the file."""
    return -1 if header.steps[0] < 0 else 1, -1 if header.steps[1] < 0 else 1


def _numbers(header: Description, axis: int, notes: ReadingNotes) -> Ints:
    """Return the line numbers of one axis in the file's order, or count from 1 if they are not whole."""
    count = header.shape[axis]
    exact = header.firsts[axis] + header.steps[axis] * np.arange(count)
    whole = np.rint(exact)
    if (np.abs(exact) <= LINE_NUMBER).all() and (np.abs(exact - whole) < 0.01).all() and np.diff(whole).all():
        return whole.astype(np.int64)
    notes.say(f"The {('inlines', 'crosslines')[axis]} have no whole numbers, so they are counted from 1.")
    return np.arange(1, count + 1)[:: directions(header)[axis]]


def _vertical(
    name: str, header: Description, options: SegyOptions, notes: ReadingNotes
) -> tuple[Domain, float, float]:
    start, step = header.firsts[2], header.steps[2]
    stated = UNITS.get(header.z_unit.strip().lower())
    if stated == UNITS["s"] and step >= _NOT_SECONDS:
        stated = UNITS["ms"]
        notes.say(f"The file's step of {step:g} cannot be in seconds, as it says, so it is read as ms.")
    elif stated == UNITS["ms"] and (own := domain_in_text(header.text)):
        stated = own.name, 1.0  # SEGYImport labels all samples ms unless it is told otherwise
    kind, size = stated or ("time", 1000.0 if 0 < step < _IN_SECONDS else 1.0)
    domain = DOMAINS[options.domain or kind]
    # Both are stored as 4-byte floats, in which 0.004 is 0.0040000002.
    start, step = float(f"{start * size:.7g}") + 0.0, float(f"{step * size:.6g}")
    if not abs(start) < 1e9:
        raise InputError(f"{name} is damaged: its first sample is at {start:g}. Export or copy it again.")
    if not options.dt and not 1e-6 <= step <= 1e4:
        remedy = "Every frequency depends on it, so enter the true sample interval"
        raise Question.about(f"{name} gives a sample interval of {step:g}", remedy, "dt")
    if options.dt and abs(options.dt * domain.z_scale - step) > 1e-6 * abs(step):
        notes.say(
            f"The sample interval is set to {options.dt * domain.z_scale:g} {domain.z_unit}; the file says "
            f"{step:g} {domain.z_unit}."
        )
    if stated and domain.name != kind:
        notes.say(f"The vertical axis is set to {domain.z_unit}; the file says {header.z_unit}.")
    if not options.domain and not domain.is_depth:
        _question_time(header, step, bool(stated), notes)
    return domain, start / domain.z_scale, options.dt or step / domain.z_scale


def _question_time(header: Description, step: float, has_unit: bool, notes: ReadingNotes) -> None:
    """Say so if data that is read as time, at `step` ms a sample, may be in depth."""
    if not has_unit:
        named = f", only “{header.z_unit}”" if _is_named(header.z_unit) else ""
        notes.say(
            f"The file states no known vertical unit{named}, so it is read as time, at {step:g} ms a sample. "
            "If it is in depth, set the domain to m or ft.",
            doubt=bool(named) or step >= _COARSE,
        )
    mark = f"its vertical axis is called {header.z_name}" if header.z_name.lower() in _DEPTH_NAMES else None
    if not domain_in_text(header.text):
        from_segy = has_unit and bool(header.text)
        question_time(header.text, mark, step / 1000 if from_segy else None, notes)


def _is_named(unit: str) -> bool:
    return unit.strip().lower() not in ("", "unitless", "unknown")


def _geometry(header: Description, ilines: Ints, xlines: Ints, notes: ReadingNotes) -> Geometry | None:
    stated = UNITS.get(header.xy_unit.strip().lower())
    is_length = stated is not None and stated[0] != "time"
    unit, size = stated if stated and is_length else UNITS["m"]
    first, across, along = corner = header.corner * size
    sides = np.hypot(*across) * np.hypot(*along)
    spread = np.isfinite(corner).all() and abs(np.linalg.det(corner[1:])) > 0.2 * sides
    if not spread or min(len(ilines), len(xlines)) < 2 or header.xy_unit.lower().startswith("deg"):
        notes.say(
            "No coordinates fit the grid. Maps are drawn in line numbers, and horizons need inline and "
            "crossline columns."
        )
        return None
    if not is_length:
        named = f", only “{header.xy_unit}”" if _is_named(header.xy_unit) else ""
        notes.say(
            f"The file states no known unit of X and Y{named}, so they are read as metres.", bool(named)
        )
    elif header.was_in_feet and unit == "m":
        notes.say("The file was made from a SEG-Y in feet, but its own X and Y are in metres.")
    across, along = across / (ilines[1] - ilines[0]), along / (xlines[1] - xlines[0])
    origin = first - ilines[0] * across - xlines[0] * along
    return Geometry(_pair(origin), _pair(across), _pair(along), "ft" if unit == "ft" else "m")


def _pair(point: Floats) -> tuple[float, float]:
    return float(point[0]), float(point[1])
