"""The headings, rows and remarks of a text table, however it is laid out."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from tfgui.errors import InputError
from tfgui.text.number_cells import is_blank, is_number
from tfgui.text.separators import find_separator, number_and_unit, split
from tfgui.text.text_file import quoted
from tfgui.wells.files.headings import name_and_unit, role_of, unit_of

Line = tuple[int, str]
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?]\s*(?:[,;\t]|$))|!|%|//)+")
_IN_ONE_CELL = re.compile(r'"?(# [^"]*(?=")|\s*[-\d.]+(?: {2,}[-\d.]+)+)"?[\s,;]*')
_OPEN_QUOTE = re.compile(r'(^|[,;\t])"[^"]*$')
_TOTAL = re.compile(r"""[\s,;"]*(grand )?(total|sum)"?(:|\s*[,;\t]|\s+[-\d])""", re.I)


@dataclass
class WellTable:
    headings: list[str]  # empty if the file has none
    rows: list[list[str]]  # all of one length
    lines: list[int]  # where each row is in the file
    remarks: str = ""
    separator: str = " "
    left_out: tuple[int, ...] = ()  # lines next to the rows that may be rows too

    def column(self, index: int) -> list[str]:
        return [row[index] for row in self.rows]

    def holds_numbers(self, index: int) -> bool:
        cells = [cell for cell in self.column(index)[:: len(self.rows) // 200 + 1] if not is_blank(cell)]
        return 2 * sum(map(is_number, cells)) >= len(cells)


def read_table(name: str, lines: list[Line]) -> WellTable:
    lines = [line for line in _unquoted(lines) if line[1].strip(' \t,;"')]
    marks = [text.strip(' \t,;"').upper() for _, text in lines[:500]]
    if "BEGIN HEADER" in marks and "END HEADER" in marks:
        return _petrel(name, lines, marks.index("BEGIN HEADER"), marks.index("END HEADER"))

    lines = [line for line in lines if not _TOTAL.match(line[1])]
    bare = [(number, _COMMENT.sub("", text, 1) if _COMMENT.match(text) else text) for number, text in lines]
    live = [i for i, (_, text) in enumerate(lines) if not _COMMENT.match(text)]
    if not any(re.search(r"\d", lines[i][1]) for i in live):  # some reports start every row with #
        live = list(range(len(lines)))
    separator = find_separator([bare[i][1] for i in live])
    cells = {i: split(bare[i][1], separator) for i in live}
    typed = cells
    if separator != " ":
        cells = {i: [number_and_unit(cell)[0] for cell in row] for i, row in typed.items()}
    body = _body(cells, separator)
    if not body:
        raise InputError(f"{name} has no rows of numbers. Export it again as a text table.")

    above = [text for _, text in bare[: body[0]]]
    # An odd row among the others stays, so that it is refused by its line number and not lost.
    body = [i for i in live if body[0] <= i <= body[-1] and bare[i][1] not in above]
    rows, numbers = [cells[i] for i in body], [bare[i][0] for i in body]
    if separator == " ":
        rows = _join_names(rows, [bare[i][1] for i in body], above)
    width = Counter(map(len, rows)).most_common(1)[0][0]
    headings, above = _headings(above, separator, width)
    remarks = above + [text for _, text in bare[body[-1] + 1 :]]
    if separator != " ":
        remarks = [" ".join(split(text, separator)).strip() for text in remarks]
    before = range(body[0] - 1, len(above) if headings else -1, -1)
    odd = tuple(
        bare[i][0]
        for outwards in (before, range(body[-1] + 1, len(bare)))
        for i in takewhile(lambda i: _like_a_row(cells.get(i, []), rows[0][:width]), outwards)
    )
    table = WellTable(headings, rows, numbers, "\n".join(remarks), separator, odd)
    if separator != " ":
        _take_units(name, table, [typed[i] for i in body])
    return _squared(name, table, width)


def _unquoted(lines: list[Line]) -> Iterator[Line]:
    """As before a spreadsheet saved them: without line breaks in a cell, or whole lines in one."""
    at = 0
    while at < len(lines):
        number, text = lines[at]
        if text.count('"') % 2 and _OPEN_QUOTE.search(text):
            end = next((i for i, line in enumerate(lines[at + 1 : at + 20], at + 1) if '"' in line[1]), at)
            if lines[end][1].count('"') % 2:
                text, at = " ".join(line[1] for line in lines[at : end + 1]), end
        yield number, whole[1] if (whole := _IN_ONE_CELL.fullmatch(text)) else text
        at += 1


def _like_a_row(cells: list[str], row: list[str]) -> bool:
    """Whether a line beside the table is a row that lacks its number, and no title, rule or line of units."""
    filled = [i for i, cell in enumerate(cells) if re.search(r"\w", cell)]
    if len(cells) < len(row) or not filled or any(unit_of(cell, "m", "ft", "s", "ms") for cell in cells):
        return False
    return len(filled) > 1 or any(cell and not is_number(cell) for cell in row[filled[0] :][:1])


def _take_units(name: str, table: WellTable, typed: list[list[str]]) -> None:
    """Move units that are typed beside the numbers up to the headings."""
    units: dict[int, str] = {}
    for row, line in zip(typed, table.lines, strict=True):
        for index, cell in enumerate(row):
            if not (unit := number_and_unit(cell)[1]) or not unit_of(unit, "m", "ft", "s", "ms"):
                continue
            if index not in units:
                heading, stated = name_and_unit("".join(table.headings[index : index + 1]))
                units[index] = unit_of(stated, "m", "ft", "s", "ms") or unit
                if heading and not stated:
                    table.headings[index] = f"{heading} ({unit})"
                elif not heading:
                    table.remarks += f"\n{'Time' if 's' in unit else 'Depth'} units: {unit}"
            if unit != units[index]:
                raise InputError(
                    f"{name}, line {line}: {quoted(cell)} is in a column of {units[index]}. Use one unit."
                )


def _body(cells: dict[int, list[str]], separator: str) -> list[int]:
    """The lines that are rows of the table, and not titles or footers that happen to hold a number."""

    def shape(row: list[str]) -> tuple[int, ...]:
        if separator != " ":
            return tuple(i for i, cell in enumerate(row) if is_number(cell))
        return tuple(i for i in (0, -1) if is_number(row[i])) or ((1,) if any(map(is_number, row)) else ())

    shapes = {i: shape(row) for i, row in cells.items() if sum(map(bool, row)) > 1}
    shapes = {i: found for i, found in shapes.items() if found}
    if not shapes:
        return []
    usual = set(Counter(reversed(shapes.values())).most_common(1)[0][0])
    body = [i for i, found in shapes.items() if usual & set(found)]
    # "KB: 25" is a remark, and so is all that stands above a line of headings.
    body = [i for i in body if is_number(cells[i][0]) or not re.search("[:=]( |$)", " ".join(cells[i][:3]))]
    heading = next((i for i, row in cells.items() if i not in shapes and _named(row) > 1), -1)
    return [i for i in body if i > heading] or body


def _named(cells: list[str]) -> int:
    return sum(role_of(cell) is not None for cell in cells)


def _wide(text: str) -> list[str]:
    return [cell.strip(' "') for cell in re.split(r"\s*\t\s*|\s{2,}", text.strip())]


def _words(text: str) -> list[str]:
    """Headings set apart by single spaces, with their units and the words that belong together."""
    words = split(re.sub(r"\s+([(\[])", r"\1", text), " ")
    joined = []
    while words:
        count = next((n for n in (3, 2) if len(words) >= n and role_of(" ".join(words[:n]))), 1)
        joined.append(" ".join(words[:count]))
        words = words[count:]
    return joined


def _join_names(rows: list[list[str]], texts: list[str], above: list[str]) -> list[list[str]]:
    """Put names that hold spaces together again."""
    if all(is_number(cell) or is_blank(cell) for cell in rows[0] + rows[-1]):
        return rows
    wide = [_wide(text) for text in texts]
    if len(set(map(len, wide))) == 1 and len(wide[0]) > 1 and any(map(is_number, wide[0])):
        crammed = any(len(words := cell.split()) > 1 and all(map(is_number, words)) for cell in wide[0])
        if not crammed:
            return wide
    headed = above and len(rows[0]) in (len(_words(above[-1])), len(split(above[-1], " ")))
    if len(set(map(len, rows))) == 1 and (headed or '"' in texts[0]):
        return rows

    def run(row: list[str]) -> int:
        return next((i for i, cell in enumerate(row) if not is_number(cell)), len(row))

    first, last = min(map(run, rows)), min(run(row[::-1]) for row in rows)
    return [[*row[:first], " ".join(row[first : len(row) - last]), *row[len(row) - last :]] for row in rows]


def _headings(above: list[str], separator: str, width: int) -> tuple[list[str], list[str]]:
    """The headings with their units, and the other lines."""
    listed = [found[1] for text in above if (found := re.match(r"\s*col(?:umn)?\s*\d+\W+(.*)", text, re.I))]
    if 1 < len(listed) <= width:
        return listed, above
    for at in range(len(above) - 1, max(len(above) - 5, -1), -1):
        text = above[at]
        ways = [_wide(text), _words(text), split(text, " ")]
        if separator != " ":
            ways.insert(0, split(text, separator))
        fitting = [way for way in ways if len(way) == width] + (ways[:1] if separator != " " else [])
        headings = max(fitting, key=_named, default=[])
        if _named(headings) and len(headings) > 1:
            for below in above[at + 1 :]:
                units = split(below, separator)
                if any(unit_of(unit, "m", "ft", "s", "ms") for unit in units):
                    units += [""] * width
                    headings = [
                        f"{h} ({u.strip('()[]')})" if u else h for h, u in zip(headings, units, strict=False)
                    ]
            return headings, above[:at]
    return [], above


def _squared(name: str, table: WellTable, width: int) -> WellTable:
    """With two stations a row unfolded, short rows filled and empty columns left out."""
    half = len(table.headings) // 2
    roles = [role_of(heading) for heading in table.headings]
    if half > 1 and roles[0] and roles[:2] == roles[half : half + 2] and len(roles) == 2 * half:
        pairs = zip(table.rows, table.lines, strict=True)
        halves = [(row[at : at + half], line) for row, line in pairs for at in (0, half) if any(row[at:])]
        table.headings, width = table.headings[:half], half
        table.rows, table.lines = [row for row, _ in halves], [line for _, line in halves]
    width = max(width, len(table.headings))
    for row, line in zip(table.rows, table.lines, strict=True):
        if any(row[width:]) or (len(row) < width and table.separator == " "):
            raise InputError(
                f"{name}, line {line}: {quoted(' '.join(row))} has {len(row)} values where the other rows "
                f"have {width}. Correct or remove it."
            )
        row += [""] * (width - len(row))
    filled = [i for i in range(width) if any(row[i] for row in table.rows)]
    table.headings = [(table.headings + [""] * width)[i] for i in filled] if table.headings else []
    table.rows = [[row[i] for i in filled] for row in table.rows]
    return table


def _petrel(name: str, lines: list[Line], begin: int, end: int) -> WellTable:
    headings = [text.strip(' \t,;"').split(",")[-1] for _, text in lines[begin + 1 : end]]
    body = [line for line in lines[end + 1 :] if not _COMMENT.match(line[1])]
    if not body:
        raise InputError(f"{name} has no rows after its header. Export it again.")
    # Latitudes and longitudes hold quotation marks of their own.
    rows = [
        split(re.sub(r"""(\d+)[°\s]\s*(\d+)'\s*([\d.]+)"\s?([NSEW])""", r"\1:\2:\3\4", text), " ")
        for _, text in body
    ]
    remarks = "\n".join(text for _, text in lines[:begin])
    return _squared(name, WellTable(headings, rows, [number for number, _ in body], remarks), len(headings))
