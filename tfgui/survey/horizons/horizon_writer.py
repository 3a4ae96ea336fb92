"""Exports of a horizon or of any map, as points and as a ZMAP+ grid."""

import math
import os
import re
from pathlib import Path

import numpy as np

from tfgui.arrays import Floats
from tfgui.atomic import replacing
from tfgui.errors import Refusal
from tfgui.limits import GRID_NODES
from tfgui.progress import Progress, part, silent
from tfgui.survey.horizons.gridded_surface import FileGrid
from tfgui.survey.horizons.lattices import BLOCK, bilinear, nearest
from tfgui.survey.horizons.remarks import LINE_AXES, export_remarks
from tfgui.survey.horizons.targets import Targets
from tfgui.survey.survey import Survey
from tfgui.threads import spans

NULL = -99999.0  # exact in single precision, in which other programs look for it
PER_LINE = 4
FIELD = "%#19.11g"  # always with a point, or ZMAP+ readers would supply their own


def write_points(
    path: str | os.PathLike[str],
    survey: Survey,
    values: Floats,
    name: str,
    *,
    unit: str = "",
    progress: Progress = silent,
) -> None:
    """Write (ilines, xlines) values in shown units, a row a trace: line numbers, X and Y if known, and Z."""
    targets = Targets(survey)
    values = _checked(values, targets)
    picked = np.isfinite(values)
    columns = dict(zip((survey.line_label, survey.trace_label), targets.lines, strict=True))
    if targets.runs_along_inlines:
        columns = dict(reversed(columns.items()))
    row = "%d %d"
    if targets.knows("xy"):
        columns |= {"X": targets.xy[0], "Y": targets.xy[1]}
        row += " %.2f %.2f"
    table = np.column_stack([column[picked] for column in (*columns.values(), values)])
    heading = [*export_remarks(name, unit), " ".join([*columns, "Z"])]
    with replacing(Path(path), [survey.path]) as temporary, temporary.open("w", encoding="ascii") as file:
        file.writelines(f"# {line}\n" for line in heading)
        for block in spans(len(table), 1000):
            file.write(f"{row} %.11g\n" * len(table[block]) % tuple(table[block].ravel().tolist()))
            progress(block.stop / len(table))


def write_zmap(
    path: str | os.PathLike[str],
    survey: Survey,
    values: Floats,
    name: str,
    *,
    unit: str = "",
    progress: Progress = silent,
) -> None:
    """Write (ilines, xlines) values in shown units as a ZMAP+ grid.

    ZMAP+ cannot rotate, so a rotated survey is resampled to a north-up grid. That grid is fine enough for
    each trace to have a nearest node of its own, which holds the trace's exact value.
    """
    if survey.kind != "3d":
        raise Refusal("A ZMAP+ grid needs a 3D survey. Export this one as points instead.")
    targets = Targets(survey)
    values = _checked(values, targets)
    remarks = export_remarks(name, unit)
    if survey.geometry is None:
        remarks.append(f"The survey has no coordinates: {LINE_AXES}")
    grid, limits = _north_up(values, targets, part(progress, 0, 0.3))
    columns, rows = grid.values.shape
    null = NULL
    while (np.abs(grid.values - null) < 1e-6 * abs(null)).any():  # an amplitude can be anything
        null -= 100_000
    header = [
        *(f"! {line}" for line in remarks),
        f"@{re.sub(r'[^A-Za-z0-9_.-]+', '_', name)[:40] or 'grid'} HEADER, GRID, {PER_LINE}",
        f"{len(FIELD % 0)}, {null:.1f}, , 7, 1",
        ", ".join(map(repr, [rows, columns, *limits])),
        "0.0, 0.0, 0.0",
        "@",
    ]
    full, rest = divmod(rows, PER_LINE)
    column_format = (FIELD * PER_LINE + "\n") * full + (FIELD * rest + "\n") * bool(rest)
    with replacing(Path(path), [survey.path]) as temporary, temporary.open("w", encoding="ascii") as file:
        file.writelines(f"{line}\n" for line in header)
        for number, column in enumerate(grid.values, 1):
            file.write(column_format % tuple(np.nan_to_num(column[::-1], nan=null).tolist()))
            progress(0.3 + 0.7 * number / columns)


def _checked(values: Floats, targets: Targets) -> Floats:
    values = np.asarray(values, float)
    if values.shape != targets.shape:
        raise Refusal(f"The values have shape {values.shape}, but the survey's grid is {targets.shape}.")
    if not np.isfinite(values).any():
        raise Refusal("There is nothing to export: the map is empty. Pick or track the horizon first.")
    return np.where(np.isfinite(values), values, np.nan)


def _north_up(values: Floats, targets: Targets, progress: Progress) -> tuple[FileGrid, list[float]]:
    """The grid to write, and its xmin, xmax, ymin, ymax."""
    geometry = targets.survey.geometry
    x, y = targets.lines[::-1] if geometry is None else targets.xy
    own = _own_steps(x, y, targets)
    # Under 1/√2 of the traces' spacing, so that a trace's nearest node lies within its own bin.
    steps = own or (round(targets.spacing * 2 / 3, 6),) * 2
    limits, shape = [], []
    for axis, step in zip((x, y), steps, strict=True):
        low = round(float(axis.min()), 4)
        shape.append(math.ceil((axis.max() - low) / step - 0.25) + 1)
        limits += [low, round(low + step * (shape[-1] - 1), 4)]
    if shape[0] * shape[1] > GRID_NODES / 2:
        raise Refusal("This survey is too large for a ZMAP+ grid. Export it as points instead.")
    grid = FileGrid.between(np.full(shape, np.nan), limits)
    if own is None and geometry is not None:
        axes = targets.survey.ilines, targets.survey.xlines
        for block in spans(shape[0], max(BLOCK // shape[1], 1)):
            i, j = np.mgrid[block, : shape[1]].astype(float)
            lines = geometry.to_lines(*grid.to_xy(i, j))
            at = [
                np.interp(line, [axis[0] - step, *axis, axis[-1] + step], np.arange(-1, len(axis) + 1))
                for line, axis, step in zip(lines, axes, targets.steps, strict=True)
            ]
            smooth = bilinear(values, at[0], at[1], slack=0.99)
            grid.values[block] = np.where(np.isfinite(nearest(values, at[0], at[1])), smooth, np.nan)
            progress(block.stop / shape[0])
    column, row = (np.rint(index).astype(np.intp) for index in grid.to_nodes(x, y))
    grid.values[column, row] = values
    return grid, limits


def _own_steps(x: Floats, y: Floats, targets: Targets) -> tuple[float, float] | None:
    """The traces' spacing in X and in Y, if the survey's lines run along those axes."""
    geometry = targets.survey.geometry
    if geometry is None:
        return float(targets.steps[1]), float(targets.steps[0])
    spacing = [abs(float(each)) * step for each, step in zip(geometry.spacing, targets.steps, strict=True)]
    for east, north in ((0, 1), (1, 0)):  # the axis of the survey's grid that X follows, and Y
        if max(np.ptp(x, axis=north).max(), np.ptp(y, axis=east).max()) < 0.05 * targets.spacing:
            return spacing[east], spacing[north]
    return None
