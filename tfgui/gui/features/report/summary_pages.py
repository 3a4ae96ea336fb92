"""The pages of a report that are not captures: its title page, and the table of bodies."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date

import numpy as np

from tfgui.gis.body_fields import MeasuredBody
from tfgui.gis.coordinate_systems import system
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.report import page
from tfgui.gui.features.report.page import THEME, Cover, Page, PageFrame, Tabulation
from tfgui.gui.features.report.paragraph import Paragraph
from tfgui.gui.features.report.slide_words import Foot, speaker_notes
from tfgui.project.bodies import area_text, volume_text
from tfgui.project.model import Project, find

_TABLE_SHARE = 0.75  # of the height of a page's body, which leaves room for warnings
_SWATCH = 14
_MOST_NAMES = 12


def usual_title(project: Project) -> str:
    """Return the title of a report that was given none: the name of its first survey."""
    view = project.captures[0].view if project.captures else project.view
    return entry.name if (entry := find(project.surveys, view.survey)) else ""


def _listed(label: str, names: Iterable[str]) -> str:
    found = list(dict.fromkeys(names))
    more = f" and {len(found) - _MOST_NAMES} more" * (len(found) > _MOST_NAMES)
    return f"{label}{'s' * (len(found) > 1)}: {', '.join(found[:_MOST_NAMES])}{more}" if found else ""


def cover(project: Project, contexts: Sequence[RenderContext]) -> Cover:
    """Make the title page, which names the surveys, horizons and wells in the captures' `contexts`."""
    today = date.today()
    wells = (
        well for context in contexts for well in context.project.here(context.project.wells) if well.visible
    )
    lines = (
        _listed("Survey", (context.name for context in contexts)),
        _listed(
            "Horizon", (h.name for context in contexts for h in (context.horizon, *context.horizons) if h)
        ),
        _listed("Well", (well.name for well in wells)),
        f"Coordinates: {system(project.epsg).name} (EPSG:{project.epsg})" if project.epsg else "",
        f"{today.day} {today:%B %Y}",
    )
    title = Paragraph(project.title.strip() or usual_title(project), page.COVER_SIZE, THEME.ink, bold=True)
    text = Paragraph("\n".join(filter(None, lines)), page.COVER_TEXT_SIZE, THEME.muted)
    return Cover(
        title.fitted(*page.COVER_TITLE.size().toTuple(), 6), text.fitted(*page.COVER_TEXT.size().toTuple(), 6)
    )


def _span(each: MeasuredBody) -> str:
    domain, times = each.body.survey.domain, each.body.times
    ends = dict.fromkeys(f"{end * domain.z_scale:.0f}" for end in (np.nanmin(times), np.nanmax(times)))
    return f"{' to '.join(ends)} {domain.z_unit}"


def _volume(each: MeasuredBody) -> str:
    return (
        volume_text(each.rock.volume).replace(" (", " net" * each.rock.stacked + "\n(")
        if each.rock.volume
        else ""
    )


# Heading, share of the width, and text. A column without any text is left out.
_COLUMNS: tuple[tuple[str, float, Callable[[MeasuredBody], str]], ...] = (
    ("Body", 1.4, lambda each: each.entry.name),
    ("Outlined on", 1.85, lambda each: f"{each.entry.level}\nin {each.source}"),
    ("Lies at", 1.45, _span),
    ("Area", 1.05, lambda each: area_text(each.entry, each.body.survey)),
    (
        "Peak frequency",
        1,
        lambda each: f"{each.peak:.3g} {each.body.survey.domain.f_unit}" if each.peak else "",
    ),
    ("Mean thickness", 1, lambda each: f"{each.thickness:.1f} m" if each.thickness is not None else ""),
    ("Velocity", 0.95, lambda each: f"{each.rock.velocity:,.0f} m/s" if each.rock.velocity else ""),
    ("Fitted bed's volume\n(P90, P10)", 1.7, _volume),
)


def body_pages(bodies: Sequence[MeasuredBody], frame: PageFrame) -> Iterator[Page]:
    """Yield the pages of the table of bodies, each with the doubts about the volumes on it."""
    body = frame.body
    most = max(1, int(_TABLE_SHARE * body.height() / page.ROW) - 1)
    columns = [column for column in _COLUMNS if any(map(column[2], bodies))]
    total = sum(share for _, share, _ in columns)
    widths = [_SWATCH, *((body.width() - _SWATCH) * share / total for _, share, _ in columns)]

    def row(texts: Iterable[str], bold: bool = False) -> list[Paragraph]:
        cells = (Paragraph(text[:200], page.CELL_SIZE, THEME.ink, bold) for text in ("", *texts))
        room = (width - 2 * page.PADDING for width in widths)
        return [cell.fitted(width, page.ROW - 2, 5) for cell, width in zip(cells, room, strict=True)]

    for start in range(0, len(bodies), most):
        some = bodies[start : start + most]
        rows = [row((name for name, _, _ in columns), bold=True)]
        rows += [row(text(each) or "–" for _, _, text in columns) for each in some]
        doubts = [
            f"{each.entry.name[:60]}: {' '.join(each.rock.doubts)}"
            for each in some
            if each.rock.volume and each.rock.doubts
        ]
        foot = Foot.of(body, "", doubts)
        yield Page(
            title=frame.heading("Bodies, continued" if start else "Bodies"),
            table=Tabulation(rows, widths, [each.entry.colour for each in some], body.topLeft()),
            warnings=foot.warnings,
            overflow=foot.overflow,
            notes=speaker_notes(warnings=doubts),
        )
