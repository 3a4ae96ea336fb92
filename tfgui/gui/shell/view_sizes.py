"""Sharing the window among the views, so that a map of any shape is large and fills its pane."""

from dataclasses import dataclass
from typing import Literal

from tfgui.gui.core.figure_spec import FigureSpec
from tfgui.interpret.lines import spacing, step
from tfgui.survey import Survey

# Where the map is: below the section and the trace, or beside them as they stand in a column or a row.
# A small window has one side panel, and tabs that leave a pair of views or a single one.
Shape = Literal["below", "column", "row", "pair", "single"]
Sizes = dict[str, tuple[int, int]]  # width and height

_DIVIDER = 5  # pixels
_CONTROLS = 238  # pixels for the widest row of icons, which do not shrink with the text
_FRAME = 9.0, 8.0  # lines of text across and down: a map's axes, legend, title and controls
_NARROWEST, _LOWEST = 27.0, 16.0  # lines of text in which a view can still be read
_SECTION_SHARE = 5 / 8  # of a row


@dataclass(frozen=True)
class Arrangement:
    shape: Shape
    views: Sizes
    panels: dict[str, int]  # their widths


def survey_aspect(survey: Survey) -> float:
    """The width of its map over the height."""
    down, across = (
        metres * step(numbers) * len(numbers)
        for metres, numbers in zip(spacing(survey), (survey.ilines, survey.xlines), strict=True)
    )
    return across / down


def map_aspect(spec: FigureSpec) -> float | None:
    x, y, aspect = spec.pictures[0].x, spec.pictures[0].y, spec.pictures[0].aspect
    return aspect and aspect * (x.high - x.low) / (y.high - y.low)


def arrangement(width: int, height: int, line: float, aspect: float | None) -> Arrangement:
    """For docks that have this room. `line` is the height of text; an `aspect` of None has no map."""
    browser, controls = round(max(12 * line, width // 9)), round(max(17 * line, width // 7, _CONTROLS))
    middle = width - browser - controls - 3 * _DIVIDER
    if middle >= 2 * _NARROWEST * line and height >= 2 * _LOWEST * line:
        shape, views = _roomy(middle, height, line, aspect)
        return Arrangement(shape, views, {"survey": browser, "transform": controls})
    middle = width - controls - 2 * _DIVIDER
    if middle < 1.8 * _NARROWEST * line:
        return Arrangement("single", {"section": (middle, height)}, {"transform": controls})
    views = {"map": (middle // 2, height), "section": (middle // 2, height)}
    return Arrangement("pair", views, {"transform": controls})


def _roomy(width: int, height: int, line: float, aspect: float | None) -> tuple[Shape, Sizes]:
    """Whichever draws the map larger."""
    across, down = (lines * line for lines in _FRAME)
    narrowest, lowest = _NARROWEST * line, _LOWEST * line
    # The height of the map itself, either way.
    below = min((width - across) / (aspect or 1), max(height / 2, 0.62 * height - lowest / 4) - down)
    beside = min((min(width - narrowest, 0.62 * width) - across) / (aspect or 1), height - down)
    if aspect is None or below >= beside:
        tall = round(max(below + down, min(lowest, height / 2)))
        section, upper = round(width * _SECTION_SHARE), height - tall
        return "below", {"map": (width, tall), "section": (section, upper), "trace": (width - section, upper)}
    wide = round(max(beside * aspect + across, narrowest))
    rest = width - wide
    if rest >= 2.2 * narrowest:
        trace = round(max(narrowest, rest * (1 - _SECTION_SHARE)))
        return "row", {"map": (wide, height), "section": (rest - trace, height), "trace": (trace, height)}
    upper = round(0.56 * height)
    return "column", {"map": (wide, height), "section": (rest, upper), "trace": (rest, height - upper)}
