"""The headings, rows and remarks of a text table, however it is laid out."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, takewhile

from tfgui.errors import InputError
from tfgui.text.number_cells import is_blank, is_number
from tfgui.text.separators import find_separator, number_and_unit, split
from tfgui.text.text_file import quoted
from tfgui.wells.files.fixed_columns import in_fixed_columns, join_names
from tfgui.wells.files.headings import name_and_unit, role_of
from tfgui.wells.files.labels import is_label, well_title
from tfgui.wells.files.table_headings import (
    find_headings,
    is_units,
    named,
    ways_to_split,
    wide_cells,
)
from tfgui.wells.files.unit_words import unit_of

Line = tuple[int, str]
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?]\s*(?:[,;\t]|$))|!|%|//)+")
_IN_ONE_CELL = re.compile(r'"?(# [^"]*(?=")|\s*[-\d.]+(?: {2,}[-\d.]+)+)"?[\s,;]*')
_OPEN_QUOTE = re.compile(r'(^|[,;\t])"[^"]*$')
_TOTAL = re.compile(r"""[\s,;"]*(grand )?(total|sum)"?(:|\s*[,;\t]|\s+[-\d])""", re.I)
_DEGREES = re.compile(r"""(\d+)[°º\s]\s*(\d+)'\s*([\d.]+)(?:""?|'')?\s?([NSEW])\b""")


@dataclass
class WellTable:
    headings: list[str]  # empty if the file has none
    rows: list[list[str]]  # all of one length
    lines: list[int]  # where each row is in the file
    remarks: str = ""
    separator: str = " "
    left_out: tuple[int, ...] = ()  # lines next to the rows that may be rows too
    other_tables: tuple[int, ...] = ()  # the lines at which they start
    comments: tuple[int, ...] = ()  # lines of words among rows of numbers
    empty: tuple[str, ...] = ()  # the headings of columns that are left out for that

    def column(self, index: int) -> list[str]:
        return [row[index] for row in self.rows]

    def holds_numbers(self, index: int) -> bool:
        cells = [cell for cell in self.column(index)[:: len(self.rows) // 200 + 1] if not is_blank(cell)]
        return 2 * sum(map(is_number, cells)) >= len(cells)


def read_table(
    name: str, lines: list[Line], separator: str | None = None, first_row: int | None = None
) -> WellTable:
    """Find the table among numbered lines. Its separator and first row are found unless given."""
    # Latitudes and longitudes hold spaces and quotation marks of their own.
    lines = [(n, _DEGREES.sub(r"\1:\2:\3\4", text) if "'" in text else text) for n, text in lines]
    lines = [line for line in lines if line[1].strip(' \t,;"')]
    marks = [text.strip(' \t,;"').upper() for _, text in lines[:500]]
    if "BEGIN HEADER" in marks and "END HEADER" in marks:
        return _petrel(name, lines, marks.index("BEGIN HEADER"), marks.index("END HEADER"))

    lines = [line for line in lines if not _TOTAL.match(line[1])]
    bare = [
        _COMMENT.sub(lambda m: " " * len(m[0]), text, 1) if _COMMENT.match(text) else text
        for _, text in lines
    ]
    wanted = [i for i, (number, _) in enumerate(lines) if number >= (first_row or 0)]
    live = [i for i in wanted if not _COMMENT.match(lines[i][1])]
    if not any(re.search(r"\d", lines[i][1]) for i in live):  # some reports start every row with #
        live = wanted
    middle = [bare[i] for i in live[max(len(live) // 2 - 200, 0) :][:400]]
    separator = separator or _separator_of_headings(bare[:100], middle) or find_separator(middle)
    cells = typed = {i: split(bare[i], separator) for i in live}
    if separator != " ":
        cells = {i: [number_and_unit(cell)[0] for cell in row] for i, row in typed.items()}
    body, others = _body(cells, separator, bare)
    if not body:
        raise InputError(f"{name} has no rows of numbers. Export it again as a text table.")

    above = bare[: body[0]]
    # An odd row among the others stays, so that it is refused by its line number and not lost.
    repeated = set(above) - {bare[body[0]]}
    body = [i for i in live if body[0] <= i <= body[-1] and bare[i] not in repeated]
    body = [i for i in body if re.search(r"\w", bare[i])]  # a rule is no row
    # Reports put remarks such as "KOP" between their stations.
    comments = [i for i in body if _is_comment(cells[i], cells[body[0]], separator)]
    body = sorted(set(body) - set(comments))
    rows, texts = [cells[i] for i in body], [bare[i] for i in body]
    if separator == " ":
        rows = join_names(rows, texts, above)
    width = Counter(map(len, rows)).most_common(1)[0][0]
    ways = partial(ways_to_split, separator=separator, width=width)
    headings, start, end = find_headings(above, ways, width, all(map(is_number, rows[0])))
    if separator == " " and (fixed := in_fixed_columns(texts, above, rows, headings)):
        rows, (headings, start, end) = fixed
        width = len(rows[0])

    remarks = above[: start if named(headings) else None] + above[end:] + bare[body[-1] + 1 :]
    if separator != " ":
        remarks = [_remark(text, separator) for text in remarks]
    odd = tuple(
        lines[i][0]
        for outwards in (range(body[0] - 1, end - 1 if headings else -1, -1), range(body[-1] + 1, len(bare)))
        for i in takewhile(lambda i: _like_a_row(cells.get(i, []), rows[0][:width], bare[i]), outwards)
    )
    if named(headings) and not is_number(rows[0][0]):  # a first name without its number
        odd += tuple(lines[i][0] for i in range(end, body[0]) if _is_lone_name(cells.get(i, []), bare[i]))
    table = WellTable(headings, rows, [lines[i][0] for i in body], _paired(remarks), separator, odd)
    table.comments = tuple(lines[i][0] for i in comments)
    table.other_tables = tuple(lines[i][0] for i in others if not body[0] < i < body[-1])
    if separator != " ":
        _take_units(name, table, [typed[i] for i in body])
    return _squared(name, table, width)


def _separator_of_headings(start: list[str], rows: list[str]) -> str | None:
    """Return the mark that cuts a line into headings, and most rows into as many cells."""
    for mark in ";|,":
        widths = {len(cells) for text in start if mark in text and named(cells := split(text, mark)) > 1}
        if any(sum(len(split(row, mark)) == width for row in rows) > 0.8 * len(rows) > 1 for width in widths):
            return mark
    return None


def _paired(remarks: list[str]) -> str:
    """Join the remarks. A line of labels above a line of values becomes a line for each pair."""
    pairs = []
    for labels, values in pairwise(map(wide_cells, remarks[:100])):
        if len(labels) == len(values) and named(labels) > 1 and not any(map(is_number, labels)):
            pairs += [f"{label}: {value}" for label, value in zip(labels, values, strict=True)]
    return "\n".join([*pairs, *(text[:1000].strip() for text in remarks[:2000])])


def unquoted(lines: list[Line]) -> Iterator[Line]:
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


def _like_a_row(cells: list[str], row: list[str], text: str) -> bool:
    """Whether a line beside the table is a row that lacks its number, and no title, rule or line of units."""
    filled = [i for i, cell in enumerate(cells) if re.search(r"\w", cell)]
    if len(cells) < len(row) or not filled or is_units(cells) or is_label(text):
        return False
    return len(filled) > 1 or any(cell and not is_number(cell) for cell in row[filled[0] :][:1])


def _is_comment(cells: list[str], first: list[str], separator: str) -> bool:
    if not cells or not cells[0][:1].isalpha() or not all(map(is_number, first[:3])):
        return False
    return sum(map(is_number, cells)) < len(first) / 2 if separator == " " else not any(cells[1:])


def _remark(text: str, separator: str) -> str:
    """Put tabs between the cells of a line, but leave the comma in 'KB: 1,272 ft'."""
    if separator == ",":
        text = re.sub(
            r"([:=a-zA-Z] ?-?\d{1,3})((?:,\d{3})+)(?!\d)", lambda m: m[1] + m[2].replace(",", ""), text
        )
    return "\t".join(filter(None, split(text, separator)))


def _is_lone_name(cells: list[str], text: str) -> bool:
    return bool(cells and re.match(r"[^\W\d]", cells[0])) and not (
        is_units(cells) or is_label(text) or well_title(text)
    )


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


def _body(cells: dict[int, list[str]], separator: str, texts: list[str]) -> tuple[list[int], list[int]]:
    """Find the lines that are rows of the largest table, and the first row of each other table."""

    def shape(row: list[str]) -> tuple[int, ...]:
        if separator != " ":
            return tuple(i for i, cell in enumerate(row) if is_number(cell))
        return tuple(i for i in (0, -1) if is_number(row[i])) or ((1,) if any(map(is_number, row)) else ())

    shapes = {i: shape(row) for i, row in cells.items() if sum(map(bool, row)) > 1}
    shapes = {i: found for i, found in shapes.items() if found}
    # "KB: 25" is a remark, and so is all that stands above the line of headings with most rows under it.
    remarks = {
        i for i in shapes if not is_number(cells[i][0]) and re.search("[:=]( |$)", " ".join(cells[i][:3]))
    }
    under: dict[tuple[str, ...], list[int]] = {(): []}
    heading: tuple[str, ...] = ()
    for i, row in cells.items():
        if i in shapes and i not in remarks:
            under.setdefault(heading, []).append(i)
        elif i not in shapes and named(row) > 1 and not re.search(r"\w: ", texts[i]):
            heading = tuple(row)
    heading = max(under, key=lambda each: len(under[each]) * (5 * named(list(each)) or 1))
    if not (body := under[heading]):
        return [], []
    others = [
        own[0]
        for each, own in under.items()
        if each and each != heading and (len(own) > 1 or own[0] > body[0])
    ]
    counts = Counter(shapes[i] for i in reversed(body))
    usual = set(counts.most_common(1)[0][0])
    if heading and separator != " ":  # a row may lack just the numbers that most rows have
        usual |= {at for at, cell in enumerate(heading) if cell and at}
    elif heading:
        usual |= {1}
    body = [i for i in body if usual & set(shapes[i])]
    filled = Counter(sum(map(bool, cells[i])) for i in body).most_common(1)[0][0]

    def is_remark(i: int) -> bool:
        short = sum(map(bool, cells[i])) < filled or 0 in usual
        return not is_number(cells[i][0]) and short and bool(is_label(texts[i]) or well_title(texts[i]))

    for end in (0, -1):
        while len(body) > 1 and is_remark(body[end]):
            body.pop(end)
    return body, others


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
    table.empty = tuple(each for i, each in enumerate(table.headings) if i not in filled)
    table.headings = [(table.headings + [""] * width)[i] for i in filled] if table.headings else []
    table.rows = [[row[i] for i in filled] for row in table.rows]
    return table


def _petrel(name: str, lines: list[Line], begin: int, end: int) -> WellTable:
    headings = [text.strip(' \t,;"').split(",")[-1] for _, text in lines[begin + 1 : end]]
    body = [line for line in lines[end + 1 :] if not _COMMENT.match(line[1])]
    if not body:
        raise InputError(f"{name} has no rows after its header. Export it again.")
    rows = [split(text, " ") for _, text in body]
    remarks = "\n".join(text for _, text in lines[:begin])
    return _squared(name, WellTable(headings, rows, [number for number, _ in body], remarks), len(headings))
