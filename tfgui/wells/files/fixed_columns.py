"""Tables that are set apart by spaces, whose cells may be empty or hold spaces themselves."""

import re
from collections.abc import Callable
from itertools import pairwise

from tfgui.text.number_cells import is_blank, is_number
from tfgui.text.separators import split
from tfgui.wells.files.headings import role_of
from tfgui.wells.files.table_headings import find_headings, named, ways_to_split, wide_cells, word_cells

Span = tuple[int, int]


def _overlap(a: Span, b: Span) -> int:
    """Return the number of characters that two spans share; negative for the gap between them."""
    return min(a[1], b[1]) - max(a[0], b[0])


def _numeric(rows: list[str], span: Span) -> list[bool]:
    cells = (row[slice(*span)].strip() for row in rows[:: len(rows) // 200 + 1])
    return [is_number(cell) for cell in cells if not is_blank(cell)]


def ruled_spans(rows: list[str], above: list[str]) -> list[Span]:
    """Return the columns that a line of dashes marks; empty if there is none, or it cuts through a word."""
    rule = next((line for line in above[-3:] if re.fullmatch(r" *[-=_]+( +[-=_]+)+\s*", line)), "")
    starts = [found.start() for found in re.finditer(r"\S+", rule)][1:]
    if not starts or any(
        "\t" in row or re.fullmatch(r"\S\S", row[at - 1 : at + 1]) for row in rows for at in starts
    ):
        return []
    return list(pairwise([0, *starts, 10_000]))


def column_spans(rows: list[str], heading: str) -> list[Span]:
    """Return where each column starts and ends, by the gaps that all rows leave; empty if they leave none."""
    if any("\t" in row or len(row) > 2000 for row in rows):
        return []
    filled = {at for row in rows for word in re.finditer(r"\S+", row) for at in range(*word.span())}
    mask = "".join("x" if at in filled else " " for at in range(max(filled, default=0) + 1))
    phrases = [found.span() for found in re.finditer(r"\S+(?: \S+)*", heading)]
    spans: list[Span] = []
    for span in (found.span() for found in re.finditer("x+", mask)):
        if spans and not all(_numeric(rows, spans[-1])):
            # A name goes on, unless a heading of its own starts above the next word.
            own = any(_overlap(each, span) > 0 >= _overlap(each, spans[-1]) for each in phrases)
            crowded = len(phrases) == 1 and all(_numeric(rows, span))
            if span[0] - spans[-1][1] == 1 and not own and not crowded:
                spans[-1] = spans[-1][0], span[1]
                continue
        spans.append(span)
    cells = (row[slice(*span)].split() for span in spans for row in rows[:200])
    crammed = any(len(words) > 1 and all(map(is_number, words)) for words in cells)
    return spans if len(spans) > 1 and not crammed else []


def cut_row(row: str, spans: list[Span]) -> list[str]:
    return [row[slice(*span)].strip(' "') for span in spans]


def cut_heading(line: str, spans: list[Span], known: Callable[[str], object]) -> list[str]:
    """Give each column the words above it. A heading over an empty column is dropped."""
    pieces: list[tuple[Span, str]] = []
    for phrase in re.finditer(r"\S+(?: \S+)*", line):
        if sum(_overlap(phrase.span(), span) > 0 for span in spans) < 2 or known(phrase[0]):
            pieces.append((phrase.span(), phrase[0]))
        else:
            words = re.finditer(r"\S+(?: [(\[]\S+)?", phrase[0])
            pieces += [((phrase.start() + w.start(), phrase.start() + w.end()), w[0]) for w in words]
    cells = [""] * len(spans)
    nearest = [max(range(len(spans)), key=lambda i: _overlap(place, spans[i])) for place, _ in pieces]
    for (place, text), at in zip(pieces, nearest, strict=True):
        if _overlap(place, spans[at]) > 0:
            cells[at] = f"{cells[at]} {text}".strip()
    for (place, text), at in zip(pieces, nearest, strict=True):
        if not cells[at] and _overlap(place, spans[at]) > -6:
            cells[at] = text
    return cells


def in_fixed_columns(
    texts: list[str], above: list[str], rows: list[list[str]], headings: list[str]
) -> tuple[list[list[str]], tuple[list[str], int, int]] | None:
    """Cut the rows and headings by their places, where cutting at spaces leaves them uneven or unnamed."""
    heading = max(reversed(above[-4:]), key=lambda text: named(word_cells(text)), default="")
    found = named(word_cells(heading))
    if found and (spans := ruled_spans(texts, above)):
        ruled = find_headings(above, lambda text: [cut_row(text, spans)], len(spans))
        if named(ruled[0]) >= max(named(headings), 2):
            return [cut_row(text, spans) for text in texts], ruled
    # Where a cell is empty, joining the words of a name takes in the numbers beside it.
    merged = any(re.search(r" -?\d+\.\d+( |$)|^-?\d+\.\d+ ", cell) for row in rows for cell in row)
    even = len(set(map(len, rows))) == 1 and not merged
    twice = named(headings) < sum(bool(role_of(each)) for each in headings)
    if (
        not found
        or (even and named(headings) >= found and not twice)
        or not (spans := column_spans(texts, heading))
    ):
        return None
    fixed = find_headings(above, lambda text: [cut_heading(text, spans, role_of)], len(spans))
    if named(fixed[0]) < max(named(headings) + even, 2):
        return None
    return [cut_row(text, spans) for text in texts], fixed


def join_names(rows: list[list[str]], texts: list[str], above: list[str]) -> list[list[str]]:
    """Put names that hold spaces together again."""
    if all(is_number(cell) or is_blank(cell) for cell in rows[0] + rows[-1]):
        return rows
    wide = [wide_cells(text) for text in texts]
    if len(set(map(len, wide))) == 1 and len(wide[0]) > 1 and any(map(is_number, wide[0])):
        crammed = any(len(words := cell.split()) > 1 and all(map(is_number, words)) for cell in wide[0])
        if not crammed:
            return wide
    headed = any(len(rows[0]) in (len(word_cells(text)), len(split(text, " "))) for text in above[-1:])
    headed |= any(named(way) > 1 for text in above[-3:] for way in ways_to_split(text, " ", len(rows[0])))
    if len(set(map(len, rows))) == 1 and (headed or '"' in texts[0]):
        return rows

    def run(row: list[str]) -> int:
        return next((i for i, cell in enumerate(row) if not is_number(cell)), len(row))

    first, last = min(map(run, rows)), min(run(row[::-1]) for row in rows)
    headings = word_cells(above[-1]) if above else []
    if not first and all(map(role_of, headings)) and 1 < len(headings) <= last:  # every name ends in a number
        last = len(headings) - 1
    roles = [role_of(word) for word in split(above[-1], " ")[:2]] if above and not first else []
    both = roles in (["well", "top"], ["uwi", "top"])
    names = (row[first : len(row) - last] for row in rows)
    return [
        [*row[:first], *(_well_and_top(own) if both else [" ".join(own)]), *row[len(row) - last :]]
        for row, own in zip(rows, names, strict=True)
    ]


def _well_and_top(words: list[str]) -> list[str]:
    """Split words after the well's name, which ends with its number or the letter of a sidetrack."""
    end = next((at + 1 for at, word in enumerate(words[:-1]) if re.search(r"\d", word)), 1)
    end += len(words) > end + 1 and len(words[end]) == 1
    return [" ".join(words[:end]), " ".join(words[end:])]
