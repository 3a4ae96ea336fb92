"""Faults as sticks on a survey's grid, and their exchange with Petrel, OpenWorks and RMS."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from tfgui.arrays import Bools, Floats
from tfgui.atomic import write_text
from tfgui.errors import InputError, Refusal
from tfgui.progress import Progress, silent
from tfgui.survey.domain import FOOT
from tfgui.survey.geometry import nearest_on_line
from tfgui.survey.horizons.horizon import span
from tfgui.survey.horizons.targets import Targets
from tfgui.survey.stick_files import LAYOUTS, NO_LINE, RMS_BREAK, StickFile, look_like_sticks, parse_sticks
from tfgui.survey.survey import Survey
from tfgui.text.questions import ReadingNotes
from tfgui.text.text_file import Text

# By the ending of a file to write, its name in a file dialog and its layout.
STICK_ENDINGS = {
    ".txt": ("Petrel (Charisma) fault sticks", "charisma"),
    ".dat": ("OpenWorks fault sticks", "openworks"),
    ".pol": ("RMS lines, a file for each fault", "rms"),
}
_SCALES = {"ms": 1e-3, "s": 1.0, "m": 1e-3, "ft": FOOT * 1e-3}  # to seconds or km
_NEAR_LINE = 4  # trace spacings within which a stick lies on a 2D line


@dataclass(frozen=True, eq=False)
class Fault:
    """A named fault. Each stick is (points, 3): inline, crossline and seconds (km in depth)."""

    name: str
    sticks: list[Floats]

    def __repr__(self) -> str:
        return f"<Fault {self.name}: {len(self.sticks)} sticks>"


def read_faults(
    path: str | os.PathLike[str],
    survey: Survey,
    *,
    z_unit: Literal["ms", "s", "m", "ft"] | None = None,
    progress: Progress = silent,
) -> list[Fault]:
    """Read the fault sticks of a Petrel (Charisma), OpenWorks or RMS export onto a survey.

    The layout is told from the content. Whatever is worth checking gives a `ResultWarning`.

    Parameters
    ----------
    path
        The text file. A table of X, Y, Z and stick number, with or without fault names, is read too.
    survey
        The volume or 2D line. Faults that miss it are left out, and so are sticks beside a 2D line.
    z_unit
        The unit of the file's Z: "ms", "s", "m" or "ft". By default the file's own, or else the survey's.
    progress
        Called with the share done, from 0 to 1.

    Returns
    -------
    list of Fault
        Each has a `name`, and `sticks`: a list of (points, 3) arrays of inline, crossline and time in
        seconds (km on a survey in depth). An RMS file names no faults, and gives one, named after it.

    Examples
    --------
    >>> import pathlib, tempfile, numpy as np, tfgui
    >>> from tfgui.survey import write_segy
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> ilines, xlines = np.mgrid[1:5, 1:5].reshape(2, -1)
    >>> _ = write_segy(folder / "cube.sgy", np.ones((16, 100), "f4"), 0.004, ilines=ilines, xlines=xlines)
    >>> _ = (folder / "sticks.txt").write_text("INLINE- 2 1 0 0 100 F1 1\\nINLINE- 2 3 0 0 300 F1 1\\n")
    >>> (fault,) = tfgui.read_faults(folder / "sticks.txt", tfgui.open_survey(folder / "cube.sgy"))
    >>> fault.name, fault.sticks[0].tolist()
    ('F1', [[2.0, 1.0, 0.1], [2.0, 3.0, 0.3]])
    """
    if z_unit is not None and z_unit not in _SCALES:
        raise Refusal(f"z_unit={z_unit!r} cannot be used: choose from {', '.join(_SCALES)}.")
    path, notes = Path(path), ReadingNotes()
    file = parse_sticks(Text(path), progress)
    named = [(name or path.stem, stick) for name, sticks in file.faults.items() for stick in sticks]
    points = np.vstack([stick for _, stick in named])
    owners = np.repeat([name for name, _ in named], [len(stick) for _, stick in named])
    lines, inside = _line_numbers(path.name, points, owners[1:] == owners[:-1], file, Targets(survey), notes)
    placed = np.column_stack([lines, _times(path, points[:, 2], z_unit, file, survey, notes)])
    if file.layout in ("rms", "table") and not look_like_sticks([stick for _, stick in named]):
        notes.doubt(f"{path.name}: its lines do not run steeply down. They may be polygons, not sticks.")

    faults: dict[str, list[Floats]] = {}
    touching = set()
    ends = np.cumsum([len(stick) for _, stick in named])[:-1]
    for (name, _), stick, on in zip(named, np.split(placed, ends), np.split(inside, ends), strict=True):
        if on.any():
            touching.add(name)
        if survey.kind == "3d" or on.any():
            faults.setdefault(name, []).append(stick if survey.kind == "3d" else stick[on])
    if missed := [name for name in dict(named) if name not in touching]:
        listed = ", ".join(missed[:10]) + "…" * (len(missed) > 10)
        notes.doubt(f"{path.name}: these faults lie outside {survey.name} and are left out: {listed}.")
    notes.tell()
    return [Fault(name, sticks) for name, sticks in faults.items() if name in touching]


def _line_numbers(
    name: str, points: Floats, joined: Bools, file: StickFile, targets: Targets, notes: ReadingNotes
) -> tuple[Floats, Bools]:
    """Find each point's inline and crossline, and whether it is on the survey. X and Y check stated ones.

    In a volume, so is a point whose fault crosses the survey on its way to the next, to which it is `joined`.
    """
    survey = targets.survey
    stated = points[:, 3:][:, :: -1 if targets.runs_along_inlines else 1]
    numbered = bool((np.abs(stated) < NO_LINE).all())
    by_lines = targets.inside("lines", *stated.T) if numbered else np.zeros(len(points), bool)
    if numbered and survey.kind == "3d":
        by_lines[:-1] |= joined & _crosses(survey, stated)
    if not targets.knows("xy"):
        if by_lines.any():
            return stated, by_lines
        cause = "has no coordinates by which to place" if not numbered else "does not hold the lines of"
        raise InputError(f"{survey.name} {cause} the sticks of {name}. Check that they belong to it.")

    metres = {"m": 1.0, "ft": FOOT}
    xy = points[:, :2] * metres[file.xy_unit or survey.xy_unit] / metres[survey.xy_unit]
    if survey.geometry is not None and survey.kind == "3d":
        lines, by_xy = np.column_stack(survey.geometry.to_lines(*xy.T)), targets.inside("xy", *xy.T)
        by_xy[:-1] |= joined & _crosses(survey, lines)
    else:
        along, apart = nearest_on_line(xy, np.column_stack([axis[0] for axis in targets.xy]))
        traces = np.interp(along, np.arange(len(survey.xlines)), survey.xlines)
        lines = np.column_stack([np.full(len(xy), survey.ilines[0]), traces])
        by_xy = apart <= _NEAR_LINE * targets.spacing
    if by_lines.any():
        apart = np.hypot(*((lines - stated) / targets.steps).T)
        if np.median(apart) <= 1:  # line numbers are rounded, so X and Y are the finer
            return np.where(apart[:, None] < 0.03, stated, lines), by_xy | by_lines
        if points[:, :2].any():
            notes.doubt(
                f"{name}: its X and Y lie about {np.median(apart):,.0f} traces from its line numbers on "
                f"{survey.name}. The {'coordinates' if by_xy.any() else 'line numbers'} are used."
            )
        if not by_xy.any():
            return stated, by_lines
    if not by_xy.any():
        raise InputError(
            f"The sticks of {name} lie outside {survey.name}: {targets.ranges('xy', *xy.T)}. "
            "Check that they belong to this survey."
        )
    return lines, by_xy


def _crosses(survey: Survey, lines: Floats) -> Bools:
    """Mark the steps from one (inline, crossline) to the next that pass over the survey."""
    edges = np.column_stack([survey.ilines[[0, -1]], survey.xlines[[0, -1]]])[:, None]
    steps = np.diff(lines, axis=0)
    enters, leaves = np.sort((edges - lines[:-1]) / np.where(steps == 0, 1e-12, steps), axis=0)
    return np.asarray(enters.max(axis=1).clip(0) <= leaves.min(axis=1).clip(max=1))


def _times(
    path: Path, z: Floats, given: str | None, file: StickFile, survey: Survey, notes: ReadingNotes
) -> Floats:
    """Convert a file's Z to seconds (km in depth), positive downwards."""
    domain = survey.domain
    own, other = ("depth", "time") if domain.is_depth else ("time", "depth")
    unit = given or file.z_unit
    if (not given and file.domain == other) or (unit and (unit in ("m", "ft")) != domain.is_depth):
        raise InputError(
            f"The sticks of {path.name} are in {other}, but {survey.name} is in {own}. Convert them."
        )
    words = re.findall("[a-z]+", path.stem.lower())
    if not (unit or file.domain) and other in words and own not in words:
        notes.doubt(f"{path.name} says {other} in its name, but its Z is read as {own}, like {survey.name}.")
    unit = unit or ("s" if not domain.is_depth and np.abs(z).max() < 20 else domain.z_unit)
    times = z / (1 / _SCALES[unit]) * (-1 if np.median(z) < 0 else 1)
    if times.min() > survey.times[-1] or times.max() < survey.times[0]:
        notes.doubt(
            f"{path.name}: its sticks span {span(times * domain.z_scale)} {domain.z_unit}, outside the "
            f"{span(survey.times * domain.z_scale)} {domain.z_unit} of {survey.name}. Check their unit."
        )
    return times


def stick_files_for(path: Path, faults: Sequence[Fault]) -> dict[Path, Sequence[Fault]]:
    """Share faults out among the files to write. RMS has no names, so there each fault has its own."""
    if path.suffix.lower() != ".pol" or len(faults) == 1:
        return {path: faults}
    files: dict[str, Fault] = {}
    for number, fault in enumerate(faults, 1):
        stem = re.sub(r"[^\w.-]+", "_", fault.name)[:60]
        while stem.casefold() in map(str.casefold, files):
            stem = f"{stem}_{number}"
        files[stem] = fault
    return {path.with_stem(f"{path.stem}_{stem}"): [fault] for stem, fault in files.items()}


def write_faults(
    path: str | os.PathLike[str],
    faults: Sequence[Fault],
    survey: Survey,
    layout: str = "charisma",
    inputs: Iterable[Path] = (),
) -> None:
    """Write sticks as "charisma", "openworks" or "rms". RMS has no names, so give it one fault a file."""
    if layout not in LAYOUTS or layout == "table":
        raise Refusal(f"There is no layout {layout} for fault sticks; choose charisma, openworks or rms.")
    if not any(len(stick) for fault in faults for stick in fault.sticks):
        raise Refusal("There are no fault sticks to export.")
    targets = Targets(survey)
    if layout != "charisma" and not targets.knows("xy"):
        raise Refusal(f"{survey.name} has no coordinates, which {LAYOUTS[layout]} needs. Export for Petrel.")
    rows: list[str] = []
    taken: set[str] = set()
    for fault in faults:
        name = stem = re.sub(r"\s+", "_", fault.name.strip())[:44] or "Fault"  # these layouts split at spaces
        while name in taken:
            name = f"{stem}_{len(taken) + name.count('_')}"
        taken.add(name)
        for number, stick in enumerate((np.asarray(each) for each in fault.sticks if len(each)), 1):
            rows += _stick_rows(layout, name, number, stick, targets)
    write_text(Path(path), "\n".join(rows) + "\n", [survey.path, *inputs])


def _stick_rows(layout: str, name: str, number: int, stick: Floats, targets: Targets) -> Iterator[str]:
    survey, domain = targets.survey, targets.survey.domain
    if layout == "openworks" and len(stick) == 1:  # a stick needs a first and a last point
        stick = np.repeat(stick, 2, axis=0)
    xy = np.zeros((2, len(stick)))
    if survey.geometry is not None and survey.kind == "3d":
        xy = np.array(survey.geometry.to_xy(stick[:, 0], stick[:, 1]))
    elif targets.knows("xy"):
        known = np.isfinite(targets.xy[0][0])
        xy = np.array([np.interp(stick[:, 1], survey.xlines[known], axis[0][known]) for axis in targets.xy])
    lines = np.rint(stick[:, :2][:, :: -1 if targets.runs_along_inlines else 1]).astype(int)
    long = {"m": "meters", "ft": "feet"}
    for index, (x, y, z) in enumerate(zip(*xy, stick[:, 2] * domain.z_scale, strict=True)):
        if layout == "charisma":
            inline, crossline = lines[index]
            yield f"INLINE- {inline:7d} {crossline:6d} {x:15.5f} {y:15.5f} {z:15.5f} {name} {number}"
        elif layout == "rms":
            yield f"{x:.6f} {y:.6f} {z:.6f}"
        else:
            mark = 1 if index == 0 else 3 if index == len(stick) - 1 else 2
            yield (
                f"{x:12.3f}{y:12.3f}{z:12.3f}255   0   0  1 {mark}{name:<51}{'UNKNOWN':<20}{'TFG':<5}"
                f"{domain.z_label.upper():<12}{'UNKNOWN':<40}{long[survey.xy_unit]:<20}"
                f"{long.get(domain.z_unit, domain.z_unit):<6}"
            )
    if layout == "rms":
        yield " ".join([f"{RMS_BREAK:.6f}"] * 3)
