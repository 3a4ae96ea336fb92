"""Sharing the window among the views, so that a map of any shape is large and fills its pane."""

from dataclasses import dataclass
from typing import Literal

from tfgui.gui.sheets.sheet import Sheet
from tfgui.interpret.lines import spacing, step
from tfgui.survey import Survey

# Where the map is: below the section and the trace, or beside them as they stand in a column or a row.
Shape = Literal["below", "column", "row"]

_FRAME = 9.0, 6.5  # lines of text across and down: a map's axes, legend, title and controls
_NARROWEST, _LOWEST = 27.0, 16.0  # lines of text in which a view can still be read
_SECTION_SHARE = 5 / 8  # of a row


@dataclass(frozen=True)
class Arrangement:
    shape: Shape
    map: tuple[int, int]  # width and height of each pane
    section: tuple[int, int]
    trace: tuple[int, int]


def survey_aspect(survey: Survey) -> float:
    """The width of its map over the height."""
    down, across = (
        metres * step(numbers) * len(numbers)
        for metres, numbers in zip(spacing(survey), (survey.ilines, survey.xlines), strict=True)
    )
    return across / down


def sheet_aspect(sheet: Sheet) -> float | None:
    x, y, aspect = sheet.pictures[0].x, sheet.pictures[0].y, sheet.pictures[0].aspect
    return aspect and aspect * (x.high - x.low) / (y.high - y.low)


def arrangement(width: int, height: int, line: float, aspect: float | None) -> Arrangement:
    """Whichever draws a map of this `aspect` larger; None has no map. `line` is the height of text."""
    across, down = (lines * line for lines in _FRAME)
    narrowest, lowest = _NARROWEST * line, _LOWEST * line
    # The height of the map itself, either way.
    below = min((width - across) / (aspect or 1), max(height / 2, 0.62 * height - lowest / 4) - down)
    beside = min((min(width - narrowest, 0.62 * width) - across) / (aspect or 1), height - down)
    if aspect is None or below >= beside:
        tall = round(max(below + down, min(lowest, height / 2)))
        section = round(width * _SECTION_SHARE)
        return Arrangement("below", (width, tall), (section, height - tall), (width - section, height - tall))
    wide = round(max(beside * aspect + across, narrowest))
    rest = width - wide
    if rest >= 2.2 * narrowest:
        trace = round(max(narrowest, rest * (1 - _SECTION_SHARE)))
        return Arrangement("row", (wide, height), (rest - trace, height), (trace, height))
    upper = round(0.54 * height)
    return Arrangement("column", (wide, height), (rest, upper), (rest, height - upper))
