"""The pages of a report that are not captures: its title page, and the table of bodies."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from tfgui.gis.body_fields import MeasuredBody
from tfgui.gis.coordinate_systems import system
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.report import page
from tfgui.gui.features.report.page import THEME, TITLE, Cover, Page, Tabulation
from tfgui.gui.features.report.paragraph import Paragraph
from tfgui.project.bodies import area_text, volume_text
from tfgui.project.model import Project, find

_ROWS = 8  # bodies on a page
_SWATCH = 14
_MOST_NAMES = 12


def usual_title(project: Project) -> str:
    """For a report that was given none: its first survey."""
    view = project.captures[0].view if project.captures else project.view
    return entry.name if (entry := find(project.surveys, view.survey)) else ""


def _listed(label: str, names: Iterable[str]) -> str:
    found = list(dict.fromkeys(names))
    more = f" and {len(found) - _MOST_NAMES} more" * (len(found) > _MOST_NAMES)
    return f"{label}{'s' * (len(found) > 1)}: {', '.join(found[:_MOST_NAMES])}{more}" if found else ""


def cover(project: Project, contexts: Sequence[RenderContext]) -> Cover:
    """It names what the captures, whose `contexts` these are, were made from."""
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
    return volume_text(each.rock.volume).replace(" (", "\n(") if each.rock.volume else ""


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
    ("Rock volume\n(80 % range)", 1.5, _volume),
)


def body_pages(bodies: Sequence[MeasuredBody]) -> Iterator[Page]:
    columns = [column for column in _COLUMNS if any(map(column[2], bodies))]
    total = sum(share for _, share, _ in columns)
    widths = [_SWATCH, *((TITLE.width() - _SWATCH) * share / total for _, share, _ in columns)]

    def row(texts: Iterable[str], bold: bool = False) -> list[Paragraph]:
        cells = (Paragraph(text[:200], page.CELL_SIZE, THEME.ink, bold) for text in ("", *texts))
        room = (width - 2 * page.PADDING for width in widths)
        return [cell.fitted(width, page.ROW - 2, 5) for cell, width in zip(cells, room, strict=True)]

    for start in range(0, len(bodies), _ROWS):
        some = bodies[start : start + _ROWS]
        rows = [row((name for name, _, _ in columns), bold=True)]
        rows += [row(text(each) or "–" for _, _, text in columns) for each in some]
        doubts = (
            f"{each.entry.name[:60]}: {' '.join(each.rock.doubts)}"
            for each in some
            if each.rock.volume and each.rock.doubts
        )
        table = Tabulation(rows, widths, [each.entry.colour for each in some])
        area = QRectF(TITLE.left(), TITLE.bottom() + 4, TITLE.width(), page.ROW * len(rows))
        below = QRectF(area.bottomLeft() + QPointF(0, 12), page.CAPTION.bottomRight())
        notes = Paragraph("\n".join(doubts), page.CAPTION_SIZE, THEME.ink).fitted(*below.size().toTuple(), 5)
        yield Page(page.heading("Bodies, continued" if start else "Bodies"), table, area, notes, below)
