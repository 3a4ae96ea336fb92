"""RMS wells: a head, a list of logs, then X, Y, depth below sea level and the logs on each row."""

import numpy as np

from tfgui.errors import InputError
from tfgui.text.number_cells import is_number
from tfgui.text.separators import split
from tfgui.wells.files.headings import role_of
from tfgui.wells.files.well_part import Part, RawCurve, WellSource
from tfgui.wells.files.well_tables import Line


def is_rms(lines: list[str]) -> bool:
    top = [line.split() for line in lines[:50] if line.strip() and not line.startswith("#")][:4]
    if len(top) < 4 or top[0] not in (["1.0"], ["1,0"]) or len(top[2]) < 3:
        return False
    return (
        all(map(is_number, top[2][-2:])) and len(top[3]) == 1 and top[3][0].isdecimal() and len(top[3][0]) < 6
    )


def rms_parts(source: WellSource, lines: list[Line]) -> list[Part]:
    rows = [(number, split(text, " ")) for number, text in lines if text.strip() and not text.startswith("#")]
    if len(rows) < 4 or not all(cells for _, cells in rows) or not rows[3][1][0].isdecimal():
        raise InputError(f"{source.name} lacks the header of an RMS well. Export it again.")
    count = int(rows[3][1][0])
    logs, body = [cells for _, cells in rows[4 : 4 + count]], rows[4 + count :]
    if not body:
        raise InputError(f"{source.name} has no rows after its header. Export it again.")
    for number, cells in body:
        if len(cells) != count + 3:
            raise InputError(f"{source.name}, line {number}: there are {len(cells)} values, not {count + 3}.")
    numbers = [number for number, _ in body]
    x, y, z, *values = (
        source.numbers([row[i] for _, row in body], numbers, _mark(body)) for i in range(count + 3)
    )

    words = rows[2][1]
    given = 3 if len(words) > 3 and is_number(words[-3]) else 2
    place = source.numbers(words[-given:], [rows[2][0]] * given, _mark(body))
    # Three numbers are X, Y and the KB, or else the end of the name, X and Y. The first row tells which.
    if given == 3 and np.hypot(place[1] - x[0], place[2] - y[0]) < np.hypot(place[0] - x[0], place[1] - y[0]):
        given, place = 2, place[1:]
    if not np.isfinite(place[:2]).all():
        raise InputError(f"{source.name}, line {rows[2][0]}: the well's head has no X and Y.")
    path = Part(source, "deviation", " ".join(words[:-given]), {"x": x, "y": y, "tvdss": z})
    path.signed = True
    path.head = float(place[0]), float(place[1])
    path.kb = float(place[2]) if given == 3 and np.isfinite(place[2]) else None
    curves, zones = [], []
    for words, curve in zip(logs, values, strict=True):
        if role_of(words[0]) in ("md", "depth") and "md" not in path.columns:
            path.columns["md"] = curve
            continue
        curves.append(RawCurve(words[0], "", curve))
        if words[1:2] == ["DISC"] and "zone" in words[0].lower():
            zones.append((curve, dict(zip(words[2::2], words[3::2], strict=False))))
    if "md" not in path.columns:
        points = np.column_stack([[*path.head, -(path.kb or 0)], [x, y, z]])
        path.columns["md"] = np.cumsum(np.nan_to_num(np.linalg.norm(np.diff(points), axis=0)))
        source.say("it has no measured depth, which is summed along the path from the well head.", True)

    md = path.columns["md"]
    parts = [path, Part(source, "logs", path.well, {"md": md}, curves=curves)]
    for codes, names in zones[:1]:
        known = np.flatnonzero(np.isfinite(codes))
        entered = known[np.diff(codes[known], prepend=np.inf) != 0]
        tops = [names.get(f"{code:.0f}", f"Zone {code:.0f}") for code in codes[entered]]
        parts.append(Part(source, "tops", path.well, {"md": md[entered]}, tops))
    return parts


def _mark(body: list[tuple[int, list[str]]]) -> str:
    return "," if "," in "".join(body[0][1]) else "."
