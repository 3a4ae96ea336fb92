"""Sharing the window among the views, so that a map of any shape is large and fills its pane."""

from dataclasses import dataclass
from typing import Literal

from tfgui.gui.core.figure_spec import FigureSpec
from tfgui.interpret.lines import spacing, step
from tfgui.survey import Survey

# Where the map is: below the section and the trace, or beside them as they stand in a column or a row.
# A small window has one side panel, and tabs that leave a pair of views or a single one.
# The atlas stands beside the map: both on "top" of the section, or it alone in a "corner" over the section.
Shape = Literal["below", "column", "row", "pair", "single", "top", "corner"]
Sizes = dict[str, tuple[int, int]]  # width and height

_DIVIDER = 5  # pixels
_CONTROLS = 238  # pixels for the widest row of icons, which do not shrink with the text
_FRAME = 9.0, 8.0  # lines of text across and down: a map's axes, legend, title and controls
_NARROWEST, _LOWEST = 27.0, 16.0  # lines of text in which a view can still be read
_SMALLEST_LINE = 14  # pixels: with smaller text, seismic still needs the same room
_PICKING = 42.0  # lines of text across, that a section needs for picking
_SECTION_SHARE = 5 / 8  # of a row


@dataclass(frozen=True)
class Arrangement:
    shape: Shape
    views: Sizes
    panels: dict[str, int]  # their widths

    @property
    def has_browser(self) -> bool:
        """Whether the browser has a place of its own, and is not a tab behind the controls."""
        return "survey" in self.panels


def survey_aspect(survey: Survey) -> float:
    """Return the width of a survey's map over its height."""
    down, across = (
        metres * step(numbers) * len(numbers)
        for metres, numbers in zip(spacing(survey), (survey.ilines, survey.xlines), strict=True)
    )
    return across / down


def map_aspect(spec: FigureSpec) -> float | None:
    x, y, aspect = spec.pictures[0].x, spec.pictures[0].y, spec.pictures[0].aspect
    return aspect and aspect * (x.high - x.low) / (y.high - y.low)


def arrangement(
    width: int, height: int, line: float, aspect: float | None, trace: bool, atlas: bool = False
) -> Arrangement:
    """Share out docks of this `width` and `height`, with or without the `trace` view and the `atlas`.

    `line` is the height of text. `aspect` is the map's, or None if there is no map.
    """
    line = max(line, _SMALLEST_LINE)
    browser, controls = round(max(12 * line, width // 9)), round(max(17 * line, width // 7, _CONTROLS))
    panels = {"survey": browser, "transform": controls}
    middle = width - browser - controls - 3 * _DIVIDER
    if atlas and width - controls >= 1.8 * _NARROWEST * line and height >= 2 * _LOWEST * line:
        if middle < (_NARROWEST + _PICKING) * line:
            middle, panels = width - controls - 2 * _DIVIDER, {"transform": controls}
        return Arrangement(*_with_atlas(middle, height, line, aspect, trace), panels)
    if trace and middle >= 2 * _NARROWEST * line and height >= 2 * _LOWEST * line:
        return Arrangement(*_with_trace(middle, height, line, aspect), panels)
    if trace or middle < (_NARROWEST + _PICKING) * line:
        middle, panels = width - controls - 2 * _DIVIDER, {"transform": controls}
    if middle < 1.8 * _NARROWEST * line:
        return Arrangement("single", {"section": (middle, height)}, panels)
    if trace or aspect is None:
        return Arrangement("pair", {"map": (middle // 2, height), "section": (middle // 2, height)}, panels)
    return Arrangement(*_map_and_section(middle, height, line, aspect), panels)


def _map_and_section(width: int, height: int, line: float, aspect: float) -> tuple[Shape, Sizes]:
    """Give the section at least half the room, and put the map where it is drawn larger in the rest."""
    across, down = (lines * line for lines in _FRAME)
    below = min((width - across) / aspect, height / 2 - down)  # the height of the map itself
    beside = min((width / 2 - across) / aspect, height - down)
    if below >= beside and height >= 2 * _LOWEST * line:
        tall = round(max(below + down, _LOWEST * line))
        return "below", {"map": (width, tall), "section": (width, height - tall)}
    wide = round(min(max(beside * aspect + across, _NARROWEST * line), width / 2))
    return "column", {"map": (wide, height), "section": (width - wide, height)}


def _with_atlas(
    width: int, height: int, line: float, aspect: float | None, trace: bool
) -> tuple[Shape, Sizes]:
    """Give the section the whole width under the atlas and the map, unless that leaves the map small."""
    across, down = (lines * line for lines in _FRAME)
    upper = round(min(0.64 * height, height - 1.25 * _LOWEST * line)) if aspect else round(_LOWEST * line)
    shape: Shape = "top"
    wide, lower = 0, width
    if aspect:
        on_top = min((0.55 * width - across) / aspect, upper - down)  # the height of the map itself
        beside = min((0.45 * width - across) / aspect, height - down)
        if beside > 1.25 * on_top and not trace:
            shape, upper = "corner", round(0.5 * height)
        wide = round(max((beside if shape == "corner" else on_top) * aspect + across, _NARROWEST * line))
        lower -= wide * (shape == "corner")
    section = round(lower * _SECTION_SHARE) if trace else lower
    views = {"atlas": (width - wide, upper), "section": (section, height - upper)}
    views |= {"trace": (lower - section, height - upper)} if trace else {}
    return shape, views | ({"map": (wide, height if shape == "corner" else upper)} if aspect else {})


def _with_trace(width: int, height: int, line: float, aspect: float | None) -> tuple[Shape, Sizes]:
    """Arrange the section, the trace and the map in whichever way draws the map larger."""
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
