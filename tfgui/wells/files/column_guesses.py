"""What columns without headings hold, by their values, and the usual layouts to offer in doubt."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.text.number_cells import is_number
from tfgui.text.questions import Answer
from tfgui.wells.files.well_part import WellSource
from tfgui.wells.files.well_tables import WellTable
from tfgui.wells.well_options import Kind

NAMES = ("well", "uwi", "top", "name")
SPELT = {role: role.upper() for role in ("md", "tvd", "tvdss", "x", "y", "kb")} | {
    "top": "name",
    "skip": "–",
}
_LAYOUTS: dict[Kind, list[str]] = {
    "logs": [],
    "deviation": ["md inclination azimuth", "md azimuth inclination", "x y tvdss md", "x y tvdss", "md tvd"],
    "checkshots": ["md time", "tvdss time", "time md", "time tvdss", "md tvdss time", "md tvd time"],
    "tops": ["top md", "top tvdss", "md top", "top md tvd", "top skip md", "well top md", "md tvd top"],
    "head": ["well x y", "well y x", "well x y kb", "well y x kb"],
}


def roles_by_values(source: WellSource, table: WellTable) -> list[str]:
    """Return the roles of columns without known headings, where their values leave no doubt."""
    numeric = [table.holds_numbers(index) for index in range(len(table.rows[0]))]
    if any(sum(map(is_number, cell.split())) > 2 for cell in table.rows[0]):  # no name, but a stick's row
        return []
    if numeric.count(True) == 1 and len(numeric) in (2, 3):
        names = iter(["well", "top"][3 - len(numeric) :])
        return ["md" if number else next(names) for number in numeric]
    if not all(numeric) or len(table.rows) < 2:
        return []
    values = _values(source, table)
    if values.shape[1] < 2 or np.abs(values).max() > 1e9:
        return []
    if len(values) == 2 and _rise_together(*np.abs(values)):
        return ["time", "depth"] if np.abs(values[0]).max() < 15 else ["depth", "time"]
    if len(values) == 4 and _is_track(values):
        return ["x", "y", "tvdss", "md"]
    if len(values) >= 3:
        md, inclination, azimuth = values[:3, np.argsort(values[0])]
        angles = inclination.min() >= 0 and inclination.max() <= 120 and np.abs(azimuth).max() <= 360
        angles &= not table.headings or np.median(np.diff(md)) > 3  # logs are sampled more finely
        # Where either column could be the inclination, the one that swings more is unlikely to be.
        swings = np.abs(np.diff([inclination, azimuth])).max(axis=1)
        angles &= not (azimuth.min() >= 0 and azimuth.max() <= 120 and swings[0] > max(2 * swings[1], 45))
        if angles and inclination[0] < 20 and np.median(np.diff(md)) > 0 and np.ptp(md) > 3 * len(md) ** 0.5:
            return ["md", "inclination", "azimuth"]
    return []


def _values(source: WellSource, table: WellTable) -> Floats:
    """(columns, rows) of a table of numbers, without the rows that lack one."""
    decimal = source.decimal([cell for row in table.rows for cell in row], table.separator)
    values = np.array(
        [source.numbers(cells, table.lines, decimal) for cells in zip(*table.rows, strict=True)]
    )
    return values[:, np.isfinite(values).all(axis=0)]


def _rise_together(first: Floats, second: Floats) -> bool:
    """True of depths and times; not of the trace numbers and times of a horizon, which hardly change."""
    if not (np.ptp(first) and np.ptp(second)):
        return False
    spans = (np.ptp(first) / first.max()) / (np.ptp(second) / second.max())
    counted = np.isin(np.diff(first), (1, 2)).mean() > 0.9 and spans > 1.5
    return bool(np.corrcoef(first, second)[0, 1] > 0.95 and 0.4 < spans < 2.5 and not counted)


def _is_track(values: Floats) -> bool:
    """Whether the last column is the distance along the points in the first three."""
    steps, along = np.linalg.norm(np.diff(values[:3]), axis=0), np.diff(values[3])
    fits = along.min() >= 0 and (np.abs(np.diff(values[2])) <= 1.01 * along + 0.1).all()
    return bool(fits and np.ptp(values[2]) > 0.1 * along.sum() > 0 and 0.3 < steps.sum() / along.sum() < 3.3)


def check_order(source: WellSource, table: WellTable, roles: dict[str, int]) -> None:
    """Metres and two-way ms are alike in size. If velocity falls with depth, they may be swapped."""
    if roles != {"depth": 0, "time": 1}:
        return
    depths, times = np.abs(_values(source, table))
    depths, times = np.sort(depths), np.sort(times)
    above = np.interp(times[[0, -1]].mean(), times, depths) - depths[0]
    if times[-1] > 15 and depths[-1] - depths[0] - above < 0.95 * above:
        raise source.ask("which column holds the depths?", usual_layouts(table, "checkshots"))


def usual_layouts(table: WellTable, kind: Kind | None) -> list[Answer]:
    """The usual orders of columns that fit the table."""
    numeric = [table.holds_numbers(index) for index in range(len(table.rows[0]))]
    return [
        Answer(f"{each.capitalize()}: {', '.join(SPELT.get(c, c) for c in columns)}", {"columns": columns})
        for each in ([kind] if kind else _LAYOUTS)
        for columns in (tuple(layout.split()) for layout in _LAYOUTS[each])
        if [role not in NAMES for role in columns] == numeric[: len(columns)]
    ]
