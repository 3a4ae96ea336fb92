"""Tables whose columns are told by their places on the line, since cells may be empty or hold spaces."""

import re
from collections.abc import Callable
from itertools import pairwise

from tfgui.text.number_cells import is_blank, is_number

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
