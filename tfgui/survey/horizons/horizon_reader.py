"""Reading the horizons of a file of any layout onto a survey."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from tfgui import limits
from tfgui.arrays import Floats, Ints
from tfgui.errors import InputError
from tfgui.progress import Progress, part, silent
from tfgui.survey.horizons import gis_grids, gridded_surface, mapping_grids
from tfgui.survey.horizons.horizon import Assumptions, Horizon, HorizonOptions, Layout
from tfgui.survey.horizons.horizon_columns import Locator, choose_columns
from tfgui.survey.horizons.horizon_placement import Placer
from tfgui.survey.horizons.iesx import IESX, read_iesx
from tfgui.survey.horizons.point_lists import Table, read_table
from tfgui.survey.horizons.remarks import Remarks
from tfgui.survey.horizons.targets import Targets
from tfgui.survey.horizons.vertical import to_times, without_nulls
from tfgui.survey.horizons.zmap_points import ZMAP_POINTS, read_zmap_points
from tfgui.survey.stick_files import LAYOUTS as STICK_LAYOUTS
from tfgui.survey.stick_files import stick_layout
from tfgui.survey.survey import Survey
from tfgui.text.text_file import Text
from tfgui.versioned import options_from

# The line by which a layout is known, and its reader.
_GRIDS: dict[
    Layout, tuple[re.Pattern[str], Callable[..., list[tuple[gridded_surface.FileGrid, Assumptions]]]]
] = {
    "zmap": (mapping_grids.ZMAP, mapping_grids.read_zmap),
    "irap": (mapping_grids.IRAP, mapping_grids.read_irap),
    "cps3": (mapping_grids.CPS3, mapping_grids.read_cps3),
    "surfer": (gis_grids.SURFER, gis_grids.read_surfer),
    "esri": (gis_grids.ESRI, gis_grids.read_esri),
    "grass": (gis_grids.GRASS, gis_grids.read_grass),
    "gxf": (gis_grids.GXF, gis_grids.read_gxf),
}


@dataclass
class _Surface:
    """One horizon of a file, parsed but not yet on the survey."""

    name: str
    remarks: Remarks
    notes: Assumptions
    place: Callable[[Placer], Floats]

    def values(self, targets: Targets, progress: Progress) -> Floats:
        return self.place(Placer(self.name, targets, self.notes, progress))


def read_horizons(
    path: str | os.PathLike[str], survey: Survey, *, progress: Progress = silent, **options: Any
) -> list[Horizon]:
    """Every horizon of a file that lies on `survey`. `options` are the fields of `HorizonOptions`.

    The InputError of a horizon that misses the survey has what was assumed as its notes.
    """
    targets = Targets(survey)
    horizons, errors = [], []
    with np.errstate(all="ignore"):  # damaged numbers overflow, and end up as holes or in a message
        surfaces = _surfaces(Path(path), targets, _checked(options), part(progress, 0, 0.7))
        for number, surface in enumerate(surfaces):
            start, stop = (0.7 + 0.3 * done / len(surfaces) for done in (number, number + 1))
            try:
                z = surface.values(targets, part(progress, start, stop))
                times = to_times(z, surface.name, surface.remarks, survey, surface.notes)
                horizons.append(surface.notes.horizon(surface.name, times))
            except InputError as error:
                for sentence in surface.notes.assumed:
                    error.add_note(sentence)
                errors.append(error)
            progress(stop)
    if not horizons:
        raise errors[0]
    left_out = tuple(f"Left out: {error}" for error in errors)
    return [replace(h, assumed=h.assumed + left_out, doubts=h.doubts + left_out) for h in horizons]


def read_horizon(
    path: str | os.PathLike[str], survey: Survey, *, progress: Progress = silent, **options: Any
) -> Horizon:
    r"""Read a horizon from a table of points or a grid file, and put it on a survey's grid.

    The layout, columns, units and null values are worked out from the file and the survey.

    Parameters
    ----------
    path : str or Path
        A text table, a workbook, an IESX export, or a ZMAP+, Irap, CPS-3, Surfer, Esri, GRASS or GXF grid.
    survey : Survey
        The volume or 2D line. A horizon that misses it raises `InputError`.
    progress : callable, optional
        Called with the fraction done.
    **options
        `name` chooses among several horizons; otherwise the first is read. The rest are for where detection
        is wrong: `z_unit` ("ms", "s", "m" or "ft"), `down` ("positive" or "negative"), `nulls`, `positions`
        ("lines", "xy" or "trace"), `position_columns` and `z_column` (from 1), `duplicates` ("first",
        "last" or "mean"), `interpolate`, `max_gap` (traces), `skip_bad_rows`, `layout`, `grid_order`,
        `encoding`, `separator` and `decimal`.

    Returns
    -------
    Horizon
        `.times` is (ilines, xlines) in s (km in depth), NaN without a pick. `.assumed` says how the file was
        read, and `.doubts` which of that is worth checking.

    Examples
    --------
    >>> import pathlib, tempfile, numpy as np, tfgui
    >>> from tfgui.survey import ArraySurvey
    >>> survey = ArraySurvey(np.ones((2, 2, 100)), 0.004)
    >>> path = pathlib.Path(tempfile.mkdtemp()) / "top.txt"
    >>> _ = path.write_text("inline xline ms\n1 1 200\n1 2 204\n2 1 208\n2 2 212\n")
    >>> tfgui.read_horizon(path, survey).times.round(3).tolist()
    [[0.2, 0.204], [0.208, 0.212]]
    """
    first, *others = read_horizons(path, survey, progress=progress, **options)
    if not others:
        return first
    note = (f"This is the first of {len(others) + 1} horizons; the next: {_listed(others)}.",)
    return replace(first, assumed=first.assumed + note, doubts=first.doubts + note)


def read_map(path: str | os.PathLike[str], survey: Survey, **options: Any) -> Floats:
    """The values of a file as they stand, (ilines, xlines): for maps of anything other than time or depth."""
    targets = Targets(survey)
    with np.errstate(all="ignore"):
        return _surfaces(Path(path), targets, _checked(options), silent)[0].values(targets, silent)


def _checked(options: dict[str, Any]) -> HorizonOptions:
    return options_from(HorizonOptions, options, "horizon option")


def _layout(text: Text) -> Layout:
    if sticks := stick_layout(text):
        raise InputError(
            f"{text.path.name} holds fault sticks ({STICK_LAYOUTS[sticks]}), not a horizon. Open as faults."
        )
    for line in text.head[:1000]:
        if IESX.match(line[:1000]):
            return "iesx"
        if ZMAP_POINTS.match(line[:1000]):
            return "zmap"
        for layout, (opening, _) in _GRIDS.items():
            if opening.match(line[:1000]):
                return layout
    return "table"


def _sheet_surfaces(
    text: Text, stem: str, targets: Targets, options: HorizonOptions, progress: Progress
) -> list[_Surface]:
    """The horizons of a text file or of one sheet. Those that have no name are called `stem`."""
    layout = options.layout or _layout(text)
    used = {"layout": layout, "encoding": text.encoding}
    notes = Assumptions(file=text.path.name, options=options, used=used)
    are_points = layout == "zmap" and any(ZMAP_POINTS.match(line[:1000]) for line in text.head[:1000])
    if layout in _GRIDS and not are_points:
        return [
            _Surface(grid.remarks.name or stem, grid.remarks, own, partial(_place_grid, grid))
            for grid, own in _GRIDS[layout][1](text, notes, progress)
        ]
    reader = read_zmap_points if are_points else read_iesx if layout == "iesx" else read_table
    return list(_table_surfaces(reader(text, notes, progress), stem, targets, notes))


def _surfaces(path: Path, targets: Targets, options: HorizonOptions, progress: Progress) -> list[_Surface]:
    text = Text(path, options.encoding)
    surfaces, errors = [], {}
    for sheet in text.each_sheet():
        stem = sheet.sheet if sheet.sheet and len(text.sheets) > 1 else path.stem
        try:
            surfaces += _sheet_surfaces(sheet, stem, targets, options, progress)
        except InputError as error:
            errors[stem] = error
    if not surfaces:
        raise next(iter(errors.values()))
    for surface, (name, failure) in product(surfaces, errors.items()):
        surface.notes.doubt(f"The sheet {name} is left out: {failure}")
    seen: Counter[str] = Counter()
    for surface in surfaces:
        seen[surface.name] += 1
        if seen[surface.name] > 1:  # a project finds a horizon again by its name
            surface.name += f" ({seen[surface.name]})"
        if text.guessed_code_page and not surface.name.isascii():
            surface.notes.say("Names are read as Western European text (Windows-1252).", encoding="cp1252")
    if options.name is not None:
        chosen = [surface for surface in surfaces if surface.name == options.name]
        if not chosen:
            raise InputError(f"{path.name} has no horizon called {options.name}. It has {_listed(surfaces)}.")
        surfaces = chosen
    if len(surfaces) * targets.shape[0] * targets.shape[1] > limits.HORIZON_PICKS:
        raise InputError(
            f"The {len(surfaces)} horizons of {path.name} are too many to hold on a survey of this size. "
            "Read one by its name, or export fewer to a file."
        )
    return surfaces


def _table_surfaces(table: Table, stem: str, targets: Targets, notes: Assumptions) -> Iterator[_Surface]:
    place, z_columns = choose_columns(table, targets, notes)
    groups = list(_groups(table, place, stem))
    for name, rows in groups:
        for column in z_columns:
            label = table.labels[column] if table.labels else ""
            remarks = table.remarks.for_column(label)
            title = name if len(z_columns) == 1 else label if len(groups) == 1 else f"{name} {label}"
            yield _Surface(title, remarks, notes.fork(), partial(_place_rows, table, rows, place, column))


def _groups(table: Table, place: Locator, stem: str) -> Iterator[tuple[str, Ints | slice]]:
    """The rows of each horizon: by name, or else by titles after which the same positions come again."""
    if len(table.names) > 1:
        for owner, name in enumerate(table.names):
            yield name or stem, np.flatnonzero(table.owners == owner)
        return
    count = len(table.values)
    cuts = [row for row in table.titles if 0 < row < count]
    starts = [0]
    if cuts:
        position = table.values[:, place.columns[0]] * np.pi * 1e3 + table.values[:, place.columns[-1]]
        for start, stop in zip(cuts, [*cuts[1:], count], strict=True):
            some = position[start : stop : max((stop - start) // 20, 1)]
            if np.isin(some, position[starts[-1] : start]).mean() > 0.5:
                starts.append(start)
    if len(starts) == 1:
        yield table.names[0] or stem, slice(None)
        return
    for number, (start, stop) in enumerate(zip(starts, [*starts[1:], count], strict=True), 1):
        yield table.titles.get(start) or f"{table.names[0] or stem} {number}", slice(start, stop)


def _place_rows(table: Table, rows: Ints | slice, place: Locator, z_column: int, placer: Placer) -> Floats:
    cells = [np.ascontiguousarray(table.values[rows, column]) for column in place.columns]
    z = without_nulls(table.values[rows, z_column], table.remarks, placer.notes)
    return placer.points(place.kind, cells, z, complete=table.remarks.ours)


def _place_grid(grid: gridded_surface.FileGrid, placer: Placer) -> Floats:
    return placer.grid(replace(grid, values=without_nulls(grid.values, grid.remarks, placer.notes)))


def _listed(named: list[Horizon] | list[_Surface]) -> str:
    return ", ".join(item.name for item in named[:10]) + ("…" if len(named) > 10 else "")
