"""Finding the headings among the lines above a table's rows, with their units."""

import re
from collections.abc import Callable

from tfgui.text.number_cells import is_number
from tfgui.text.separators import split
from tfgui.wells.files.headings import role_of
from tfgui.wells.files.unit_words import unit_of

_REACH = 8  # lines above the first row


def named(cells: list[str]) -> int:
    """Count the different roles that these cells would have as headings."""
    return len({role_of(cell) for cell in cells if cell} - {None})


def wide_cells(text: str) -> list[str]:
    """Split a line at tabs and at runs of spaces."""
    return [cell.strip(' "') for cell in re.split(r"\s*\t\s*|\s{2,}", text.strip())]


def word_cells(text: str) -> list[str]:
    """Split headings at single spaces, but keep each with its unit and the words that belong to it."""
    words = split(re.sub(r"\s+([(\[])", r"\1", text[:5000]), " ")
    words = [word.strip() for word in words if re.search(r"[\w°#]", word)]
    joined = []
    while words:
        count = next((n for n in (3, 2) if len(words) >= n and role_of(" ".join(words[:n]))), 1)
        joined.append(" ".join(words[:count]))
        words = words[count:]
    return joined


def ways_to_split(text: str, separator: str, width: int) -> list[list[str]]:
    """Return the ways to cut a line of headings that give one to each column."""
    plain = [word.strip() for word in split(re.sub(r"\s+([(\[])", r"\1", text), " ") if word.strip("' ")]
    ways = [way for way in (wide_cells(text), word_cells(text), plain, split(text, " ")) if len(way) == width]
    if separator == " ":
        return ways
    own = split(text, separator)
    return [own, *ways] if len(own) > 1 else ways


def is_units(cells: list[str]) -> bool:
    return any(unit_of(cell) or unit_of(cell.strip("([").partition(" ")[0], "m", "ft") for cell in cells)


def find_headings(
    above: list[str], ways: Callable[[str], list[list[str]]], width: int, of_numbers: bool = False
) -> tuple[list[str], int, int]:
    """Return the headings, and the range of `above` that they and their units take up."""
    listed = [found[1] for text in above if (found := re.match(r"\s*col(?:umn)?\s*\d+\W+(.*)", text, re.I))]
    if 1 < len(listed) <= width:
        return listed, len(above), len(above)
    first = max(len(above) - _REACH, 0)
    cut = {at: max(ways(above[at]), key=named, default=[]) for at in range(first, len(above))}
    headed = max((at for at, cells in cut.items() if named(cells) > 1), default=0)
    top = max((at for at in cut if at < headed and sum(map(is_number, cut[at])) > 1), default=-1)
    cut = {at: cells for at, cells in cut.items() if at > top}  # what lies above is another table's
    worded = [at for at, cells in cut.items() if re.search(r"[^\W\d_]", "".join(cells))]
    plain = [at for at in worded if not any(map(is_number, cut[at])) and not re.search(": ", above[at])]
    start = max(plain, key=lambda at: (named(cut[at]), at), default=-1)
    if start < 0 or not named(cut[start]):
        start = max(worded, key=lambda at: (named(cut[at]), at), default=-1)
    if start < 0 or not named(cut[start]):
        corner = cut.get(len(above) - 1, [])
        if (
            not of_numbers
            and len(corner) == width > 2
            and not corner[0]
            and all(corner[1:])
            and not is_units(corner)
        ):
            # A matrix of wells and tops, whose names tell which is which.
            of_wells = all(re.search(r"\d", cell) for cell in corner[1:])
            return ["Top" if of_wells else "Well", *corner[1:]], len(above) - 1, len(above)
        # Words that are not understood are still headings, if there is one to each column of numbers.
        full = [at for at in plain if at >= len(above) - 2 and len(cut[at]) == width and all(cut[at][1:])]
        if not of_numbers or not (full := [at for at in full if not all(unit_of(cell) for cell in cut[at])]):
            return [], len(above), len(above)
        start = full[0] if is_units(cut[full[-1]]) else full[-1]
    headings, end = _padded(cut[start], width), start + 1

    # A heading may run over two lines, as "Measured" above "Depth".
    for other in (start - 1, start + 1):
        if other in plain and not is_units(cut[other]):
            pair = [headings, _padded(cut[other], len(headings))][:: 1 if other > start else -1]
            joined = [f"{a} {b}".strip() for a, b in zip(*pair, strict=False)]
            same = other < start and [*map(role_of, joined)] == [*map(role_of, headings)]
            if named(joined) > named(headings) or (same and sum(map(bool, cut[other])) > 1):
                headings, start, end = joined, min(start, other), max(end, other + 1)
    for at in range(end, len(above)):
        if is_units(cut[at]) and not any(map(is_number, cut[at])):
            units = _padded(cut[at], len(headings))
            headings = [f"{h} ({u.strip('()[]')})" if u else h for h, u in zip(headings, units, strict=False)]
            end = at + 1
        elif is_units(words := above[at].split()) and all(unit_of(w) or w[0] in "([" for w in words):
            headings, end = _with_some_units(headings, words), at + 1
    return headings, start, end


def _padded(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))


def _with_some_units(headings: list[str], units: list[str]) -> list[str]:
    """Attach a line of units that has none under the columns of names."""
    numeric = [at for at, each in enumerate(headings) if role_of(each) not in ("well", "uwi", "top", "name")]
    own = dict(zip(numeric, units, strict=False))
    return [f"{each} ({own[at].strip('()[]')})" if at in own else each for at, each in enumerate(headings)]
