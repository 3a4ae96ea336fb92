"""Splitting a file in which each well has a table under a title of its own."""

import re
from itertools import pairwise

from tfgui.wells.files.labels import is_label, well_title
from tfgui.wells.files.table_headings import named, wide_cells, word_cells
from tfgui.wells.files.well_tables import Line

_NUMBER = re.compile(r'(?<![^\s,;|"])[-+]?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?(?![^\s,;|"])')
_PADDING = ' \t,;|"'


def _is_heading(text: str) -> bool:
    cells = re.split(r'"?[,;|\t]"?', text.strip(' #!%"'))
    return not _NUMBER.search(text) and max(map(named, (cells, wide_cells(text), word_cells(text)))) > 1


def _is_row(text: str) -> bool:
    if not _NUMBER.search(text) or text.lstrip(' "').startswith(("#", "!", "%")):
        return False
    return text.lstrip(' "-')[:1].isdigit() or not (is_label(text) or well_title(text))


def _labelled(lines: list[Line]) -> dict[int, str]:
    """Find titles such as 'Well: K-4', by their places among the lines."""
    found = {at: title for at, (_, text) in enumerate(lines) if (title := well_title(text))}
    for label in ("wellbore", "well", "uwi"):
        titles = {at: name for at, (own, name) in found.items() if own == label}
        # Rows such as "Well 7 Sand 900" follow each other, and titles do not.
        if len(set(titles.values())) > 1 and not any(at + 1 in titles for at in titles):
            return titles
    return {}


def _bare(lines: list[Line]) -> dict[int, str]:
    """Find titles that are only a name: each is followed by headings, or by depths that start again."""

    def depth(text: str) -> float:
        return max(
            (abs(value) for each in _NUMBER.findall(text) if abs(value := float(each)) < 5e4), default=0
        )

    titles: dict[int, str] = {}
    for at, (_, text) in enumerate(lines[:-1]):
        name = text.strip(_PADDING + "#![]*:")
        if not 0 < len(name) < 50 or re.search(r"[,;|\t]|\s\s|\d\.\d|: ", name) or not re.search(r"\w", name):
            continue
        after, before = lines[at + 1][1], lines[at - 1][1]
        if len(_NUMBER.findall(name)) >= max(len(_NUMBER.findall(after)), 1) and _is_row(after):
            continue
        if not titles:
            if any(_is_row(text) for _, text in lines[:at]):
                return {}
            fits = _is_row(after) or (_is_heading(after) and at + 2 < len(lines))
        else:
            fits = _is_row(before) and (
                _is_heading(after) or (_is_row(after) and depth(after) < depth(before))
            )
        if fits and not _is_heading(text):
            titles[at] = name

    def shape(at: int) -> tuple[bool, int]:
        row = next((text for _, text in lines[at + 1 : at + 6] if _is_row(text)), "")
        return row.lstrip(' "-')[:1].isdigit(), len(re.findall(r"[^,;|\t]+", row))

    if titles and shape(min(titles)) != shape(max(titles)):  # the last is a footer
        del titles[max(titles)]
    return titles if len(set(titles.values())) > 1 else {}


def split_blocks(lines: list[Line]) -> list[tuple[str | None, list[Line]]]:
    """Return each well's title and lines; or all lines under no title, if they are one table."""
    filled = [line for line in lines if line[1].strip(_PADDING)]
    labelled = _labelled(filled)
    titles = labelled or _bare(filled)
    starts: dict[int, str] = {}
    last = None
    for at, name in titles.items():
        if name != last:  # a report repeats its title on every page
            while at > 0 and at - 1 not in titles and not _is_row(filled[at - 1][1]):
                at -= 1
            starts[at if starts else 0], last = name, name
    if len(starts) < 2:
        return [(None, lines)]

    blocks: list[tuple[str | None, list[Line]]] = []
    headings: list[Line] = []
    for start, end in pairwise([*starts, len(filled)]):
        own = [filled[at] for at in range(start, end) if at not in titles]
        first = next((at for at, (_, text) in enumerate(own) if _is_row(text)), None)
        if first is None:
            continue
        found = next((at for at in range(first) if _is_heading(own[at][1])), None)
        if found is not None:
            headings = [line for line in own[found:first] if not is_label(line[1])]
        elif not any(_is_heading(text) for _, text in own[first : first + 100]):
            own[first:first] = headings
        blocks.append((starts[start], own))
    return blocks or [(None, lines)]
