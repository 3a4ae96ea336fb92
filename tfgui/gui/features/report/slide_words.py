"""The words that tfgui writes on a slide: its default title, its footnote, its warnings and its notes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from tfgui.gui.core.figure_spec import FigureSpec
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.report.page import FOOTNOTE_SIZE, THEME, Page, PageFrame, PlacedText
from tfgui.gui.features.report.paragraph import Paragraph
from tfgui.project.model import find
from tfgui.project.view import PaneName

DOT = "  ·  "
_SMALLEST = 7  # points of a footnote's type
_MOST_WARNINGS = 0.16  # of the height of a page's body
_LISTED_SIZE = 12  # of warnings on a page of their own


def default_title(pane: PaneName, context: RenderContext, spec: FigureSpec) -> str:
    """Say where a view lies and what it shows, as in "Top Åre: RGB blend of 20, 30 and 40 Hz"."""
    view = context.view
    low, middle, high = view.rgb
    blend = f"{view.mix.upper()} blend"
    fuller = {
        blend: f"{blend} of {low:.4g}, {middle:.4g} and {context.hertz(high)}",
        context.hertz(view.frequency): f"Amplitude at {context.hertz(view.frequency)}",
        "3D": "in 3D",
    }
    place, *shown = (part for part in spec.title.split(DOT) if part not in keys_in(spec.title))
    if pane == "compare" and view.compare.subject == "trace" and view.compare.by == "method":
        shown = [f"Spectra of the trace by {', '.join(map(str.upper, view.compare.methods))}"]
    if len(context.project.surveys) > 1 and context.name not in spec.title and pane != "compare":
        place = f"{context.name}, {place}"
    return ": ".join(filter(None, (place, ", ".join(fuller.get(each, each) for each in shown))))


def keys_in(title: str) -> list[str]:
    """List the parts of a view's title that explain a colour, such as "grey: one bed does not fit"."""
    return [part for part in title.split(DOT)[2:] if ": " in part]


def joint_title(first: str, second: str) -> str:
    """Make one title of the default titles of two views, saying once what they share."""
    (place, _, shown), (other_place, _, other_shown) = first.partition(": "), second.partition(": ")
    if first == second:
        return first
    if place == other_place and shown and other_shown:
        return f"{place}: {shown}, beside {other_shown}"
    return f"{place} and {other_place}: {shown}" if shown and shown == other_shown else f"{first}; {second}"


def warnings_of(pane: PaneName, context: RenderContext, spec: FigureSpec) -> list[str]:
    """List what is doubtful in a view, in its survey's file and in the wells that it shows."""
    project = context.project
    tied = find(project.wells, context.view.well) if pane == "tie" else None
    wells = [tied] if tied else [each for each in project.here(project.wells) if each.visible]
    surveys = {context.name: context.survey}
    if pane == "compare" and context.view.compare.by in ("volume", "difference"):
        chosen = context.view.compare.volumes or [each.id for each in project.surveys_on_grid]
        surveys |= {context.on(key).name: context.opened[key] for key in chosen if key in context.opened}
    return [
        *spec.warnings,
        *(f"{name}: {text}" for name, each in surveys.items() for text in (*each.doubts, *each.warnings)),
        *(f"{each.name}: {text}" for each in wells if each.well for text in each.well.doubts),
    ]


def of_both(texts: Sequence[str], between: str) -> str:
    """Join the captions or the footnotes of a slide's views, saying which is whose if they differ."""
    if len(different := [*dict.fromkeys(filter(None, texts))]) < 2:
        return "".join(different)
    return between.join(f"{side}: {text}" for side, text in zip(("First", "Second"), texts, strict=True))


def joint_footnote(footnotes: Sequence[str]) -> str:
    """Join the footnotes of a slide's views. One that has every part of the other serves for both."""
    parts = {part for each in footnotes for part in each.split(DOT) if part}
    return next((each for each in footnotes if parts <= set(each.split(DOT))), of_both(footnotes, ".   "))


def speaker_notes(*texts: str, warnings: Sequence[str]) -> str:
    lines = (*texts, *(f"Warning: {text}" for text in warnings))
    return "\n".join(dict.fromkeys(filter(None, lines)))


@dataclass(frozen=True)
class Foot:
    """The footnote and the warnings at the bottom of a page, and the room that is left above them."""

    footnote: PlacedText | None
    warnings: PlacedText | None
    overflow: tuple[str, ...]
    above: QRectF

    @classmethod
    def of(cls, body: QRectF, footnote: str, warnings: Sequence[str]) -> "Foot":
        width, most = body.width(), _MOST_WARNINGS * body.height()
        for count in range(len(warnings), -1, -1):
            rest = tuple(warnings[count:])
            text = " ".join([*warnings[:count], *[f"See the next page for {len(rest)} more."] * bool(rest)])
            warned = Paragraph(text and f"Warning: {text}", FOOTNOTE_SIZE, THEME.warning)
            if (warned := warned.fitted(width, most, _SMALLEST)).height(width) <= most:
                break
        noted = Paragraph(footnote, FOOTNOTE_SIZE, THEME.muted).fitted(width, most, _SMALLEST)
        above, placed = QRectF(body), []
        for words in (warned, noted):
            above.setBottom(above.bottom() - (height := words.height(width)))
            placed.append(PlacedText(words, QRectF(body.left(), above.bottom(), width, height)))
        lower, upper = (each if each.words.text else None for each in placed)
        return cls(upper, lower, rest, above)


def with_overflow(page: Page, frame: PageFrame) -> Iterator[Page]:
    """Yield the page, and then as many pages as the warnings need that found no room on it."""
    yield page
    body, rest = frame.body, list(page.overflow)
    while rest:
        for count in range(len(rest), 0, -1):
            words = Paragraph("\n".join(rest[:count]), _LISTED_SIZE, THEME.ink)
            if words.height(body.width()) <= body.height():
                break
        yield Page(
            title=frame.heading(f"More warnings for “{page.title.text}”"),
            caption=PlacedText(words.fitted(body.width(), body.height(), 4), body),
        )
        del rest[:count]
