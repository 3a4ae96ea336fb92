"""Tops as a matrix: a row for each well and a column for each top, or the other way round."""

import re
from dataclasses import replace

import numpy as np

from tfgui.text.number_cells import is_blank, parse_number
from tfgui.wells.files.headings import depth_kind, name_and_unit, role_of
from tfgui.wells.files.labels import stated_depth_kind
from tfgui.wells.files.well_columns import find_roles
from tfgui.wells.files.well_part import DEPTHS, WellSource
from tfgui.wells.files.well_tables import WellTable

_KIND = re.compile(r"[\s_-]*(?<![a-z])(md|tvd(ss)?|depth)(?![a-z])[\s_-]*", re.I)
_NO_TOP = re.compile(
    r"^td\b|total|year|date|^(no|id|index)\b|utm|spud|status|symbol|(?<![a-z])id$|^$|^wlb|npdid", re.I
)
_KEPT = ("x", "y", "longitude", "latitude", "kb", "ground", "elevation", "water")


def pick_columns(source: WellSource, table: WellTable) -> list[int]:
    """List the columns that each hold the depths of one top or well; none if the table is no matrix."""
    if given := source.options.columns:
        return [index for index, role in enumerate(given[: len(table.headings)]) if role == "pick"]
    if source.options.kind not in (None, "tops") or not any(map(role_of, table.headings)):
        return []
    roles = find_roles(source, table)
    keys = [roles[role] for role in ("well", "top", "name", "uwi") if role in roles]
    if not keys or roles.keys() & {*DEPTHS, "time"} or roles.keys() >= {"top", "well"}:
        return []
    picks = [
        index
        for index, heading in enumerate(table.headings)
        if index not in roles.values() and table.holds_numbers(index) and not _NO_TOP.search(heading)
    ]
    if len(picks) < 2 or len(set(table.column(keys[0]))) < 0.8 * len(table.rows):
        return []
    cells = [[row[i] for i in picks] for row in table.rows[:200]]
    mark = "," if any(re.search(r",\d\d?$", cell) for row in cells for cell in row) else "."
    depths = np.array([[parse_number(cell, mark) for cell in row] for row in cells], float)
    # Tops lie in the same order in every well, and at depths of one size.
    steps = np.diff(depths, axis=0 if "top" in roles else 1)
    agree = np.maximum((steps >= 0).sum(axis=int("top" in roles)), (steps <= 0).sum(axis=int("top" in roles)))
    ordered = agree.sum() >= 0.8 * np.isfinite(steps).sum()
    sized = (np.abs(depths) > 50).sum() > 0.8 * np.isfinite(depths).sum() and not (np.abs(depths) > 4e4).any()
    placed = bool(roles.keys() & {"x", "longitude"})
    return picks if source.options.kind or (ordered and sized and (len(picks) > 2 or not placed)) else []


def as_list(source: WellSource, table: WellTable, picks: list[int]) -> tuple[WellSource, WellTable]:
    """Return the matrix as a table with a row for each pick, and the source with which to read that."""
    roles = find_roles(source, table)
    key = next((roles[role] for role in ("well", "top", "name", "uwi") if role in roles), 0)
    kept = [roles[role] for role in _KEPT if role in roles]
    given = [*(source.options.units or ()), *[""] * len(table.headings)]
    by_top = roles.get("top") == key
    kinds = {i: depth_kind(table.headings[i]) or stated_depth_kind(table.remarks) for i in picks}
    units = {i: given[i] or name_and_unit(table.headings[i])[1] for i in picks}
    unit = next(filter(None, units.values()), name_and_unit(table.headings[key])[1])
    cells = [cell for i in picks for cell in table.column(i) if not is_blank(cell)]
    negative = sum(cell.startswith("-") and not cell.startswith("-999") for cell in cells) > len(cells) / 2
    columns = list(
        dict.fromkeys((kinds[i] or ("tvdss" if negative else "md"), units[i] or unit) for i in picks)
    )
    first = columns[0]
    used = [i for i in picks if (kinds[i] or first[0], units[i] or unit) == first]
    if len(used) < len(picks):
        source.say(f"only its columns like {table.headings[used[0]]} are used.", True)

    rows, lines = [], []
    for row, line in zip(table.rows, table.lines, strict=True):
        for i in (i for i in used if not is_blank(row[i]) and not row[i].startswith("-999")):
            name = _KIND.sub(" ", name_and_unit(table.headings[i])[0]).strip()
            rows.append(
                [*([name, row[key]] if by_top else [row[key], name]), row[i], *(row[at] for at in kept)]
            )
            lines.append(line)
    depth = "TVD SRD" if first[0] == "tvdsd" else first[0].upper()
    headings = ["Well", "Top", f"{depth} ({first[1]})"]
    headings += [
        f"{r} ({given[roles[r]] or name_and_unit(table.headings[roles[r]])[1]})" for r in _KEPT if r in roles
    ]
    source.say(f"each column is read as the {'tops of one well' if by_top else 'depths of one top'}.")
    options = source.options.but(kind="tops", columns=None, units=None)
    long = replace(
        table, headings=headings, rows=rows or [["", "", "", *[""] * len(kept)]], lines=lines or [0]
    )
    return replace(source, options=options), long
