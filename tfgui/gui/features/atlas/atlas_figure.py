"""The atlas as a figure: every level on one sheet, or for a 2D line its section with the leads outlined."""

import math
from dataclasses import replace

from PySide6.QtGui import QColor, QImage, QPainter

from tfgui.gui.core.figure_spec import FigureSpec, image_figure
from tfgui.gui.core.render_context import Preview, RenderContext, no_preview
from tfgui.gui.core.theme import THEMES
from tfgui.gui.features.atlas.sheet_layout import Sheet, SheetLayout
from tfgui.gui.features.atlas.sheet_painting import SheetPainter
from tfgui.gui.plots.section_plot import section_figure
from tfgui.interpret.atlas.contents import Atlas
from tfgui.progress import Progress, part, silent
from tfgui.project.atlas_slides import NOTHING, time_text
from tfgui.project.view import View
from tfgui.project.view_atlas import AtlasSettings, atlas_for, leads_for
from tfgui.survey import Survey
from tfgui.survey.segy_options import counted

_MOST = 160  # levels on a sheet, besides those that are marked
_DETAIL = 1.5  # pixels of the sheet to one of the room
_LINES = 52  # of text, down the sheet


def starred_levels(view: View, atlas: Atlas) -> set[int]:
    return {index for star in AtlasSettings.of(view).stars if (index := atlas.index_at(star)) is not None}


def scope_text(view: View, survey: Survey) -> str:
    """Say what the atlas is confined to, if anything."""
    scope = view.atlas
    interval = " to ".join(time_text(survey, each) for each in scope.between or ())
    return ", ".join(
        filter(None, (interval, f"within {scope.polygon_name or 'a polygon'}" * bool(scope.polygon)))
    )


def atlas_figure(
    context: RenderContext, progress: Progress = silent, preview: Preview = no_preview
) -> FigureSpec:
    survey, scope = context.survey, scope_text(context.view, context.survey)
    if survey.kind != "3d":
        leads = leads_for(context.project, survey, context.cache, part(progress, 0, 0.8))
        spec = section_figure(context.but(leads=True), part(progress, 0.8, 1))
        title = f"Leads of {context.name}" if leads else f"{NOTHING} in {context.name}"
        return replace(spec, title=", ".join(filter(None, (title, scope))))
    atlas = atlas_for(context.project, survey, context.cache, progress)
    stars, every = starred_levels(context.view, atlas), math.ceil(len(atlas) / _MOST)
    shown = sorted({*range(0, len(atlas), every), *stars, *(find.index for find in atlas.finds)})
    width, height = (round(_DETAIL * each) for each in context.pixels)
    layout = SheetLayout(Sheet.of(atlas, survey), shown, width, height, height / _LINES, least=0.5)
    image, colours = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied), THEMES["dark"]
    image.fill(QColor(colours.paper))
    with QPainter(image) as painter:
        SheetPainter(painter, layout, colours, stars).paint()
    bands = (
        f"{low:g}" + f"–{high:g}" * bool(high > low)
        for low, high in zip(atlas.freqs.min(0), atlas.freqs.max(0), strict=True)
    )
    facts = (
        context.name,
        f"{len(shown)} of {len(atlas)} levels" if len(shown) < len(atlas) else counted(len(atlas), "level"),
        "each on its own scale, with dark edges",
        "red {}, green {}, blue {} ".format(*bands) + survey.domain.f_unit,
        "numbers rank the finds" if atlas.finds else "no level stands out",
    )
    return image_figure(
        ", ".join(filter(None, (f"Atlas of {context.name}", scope))), image, "  ·  ".join(facts)
    )
