"""The line in view with its filter applied, kept so that a new trace or gain does not filter it again."""

from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from tfgui.arrays import Floats
from tfgui.filters.filter_recipe import BaseRecipe
from tfgui.filters.recipes import GroundRoll, fits_3d, is_3d
from tfgui.gui.core.coords import Coords, Place, SectionCoords
from tfgui.gui.core.render_context import RenderContext
from tfgui.interpret.attributes import Query
from tfgui.interpret.lines import nearest, node
from tfgui.interpret.section_slices import read_line
from tfgui.notes import gathered
from tfgui.progress import Progress, silent
from tfgui.project.filter_settings import Setup
from tfgui.project.model import HorizonEntry, Project, find
from tfgui.survey import Survey
from tfgui.survey.horizons import Horizon


@dataclass(frozen=True, eq=False)
class FilterPreview:
    """A line or gather and the filter for it. Arrays have one value for each trace shown."""

    context: RenderContext
    setup: Setup
    recipe: BaseRecipe
    traces: Floats  # NaN where there is no data
    index: int  # of the chosen trace
    offsets: Floats | None  # m
    own_offsets: bool  # they come from the file and not from the spacing
    horizon: Floats | None  # s
    cone: GroundRoll | None = None  # the ground-roll recipe with its estimates filled in
    problem: str = ""  # why there is no result
    notes: tuple[str, ...] = ()  # what the filter wants the user to know about its result
    slight: bool = False  # the denoiser has removed next to nothing

    @property
    def trace(self) -> Floats:
        """The chosen trace, with zeros where there is no data."""
        return np.nan_to_num(self.traces[self.index])

    @property
    def here(self) -> dict[str, float | None]:
        """The offset and the horizon's time at the chosen trace, as masks take them."""
        along = {"offset": self.offsets, "horizon": self.horizon}
        return {name: None if values is None else float(values[self.index]) for name, values in along.items()}

    @property
    def key(self) -> tuple[object, ...]:
        """What the filtered line depends on."""
        return self.work, self.context.line.key

    @property
    def work(self) -> tuple[object, ...]:
        """What the filtered survey depends on."""
        followed = followed_horizon(self.context.project, self.setup) if self.recipe.needs_horizon else None
        spacing = self.setup.spacing if self.recipe.needs_offsets else None
        return self.context.survey, self.recipe, spacing, followed and followed.grid


class FilteredLine(NamedTuple):
    traces: Floats
    notes: tuple[str, ...]

    @property
    def nbytes(self) -> int:
        """For the cache's budget."""
        return self.traces.nbytes


def followed_horizon(project: Project, setup: Setup) -> HorizonEntry | None:
    usable = [each for each in project.here(project.horizons) if each.grid]
    return find(usable, setup.horizon) or next(iter(usable), None)


def batch_arguments(context: RenderContext) -> dict[str, Any]:
    """What the preview and the export both give to `tfgui.batch`, beside the recipe."""
    setup = context.project.filtering.setup(context.view, context.survey)
    return {"horizon": _horizon(context, setup), "spacing": setup.spacing}


def _horizon(context: RenderContext, setup: Setup) -> Horizon | None:
    entry = followed_horizon(context.project, setup)
    return Horizon(entry.name, entry.grid.on(context.survey)) if entry and entry.grid else None


def read_preview(context: RenderContext, progress: Progress = silent) -> FilterPreview:
    """Read the line in view for a preview. It is always a row of the grid, since files are filtered so."""
    from tfgui.batch.filtered_rows import row_offsets
    from tfgui.batch.offsets import has_offsets

    context = context.but(direction="inline")
    survey, view, line, filtering = context.survey, context.view, context.line, context.project.filtering
    setup, (row, column) = filtering.setup(view, survey), node(survey, view.inline, view.crossline)
    traces, horizon = context.traces(progress), _horizon(context, setup)

    def offsets(spacing: float | None) -> Floats | None:
        if survey.kind == "3d":
            return None
        found = context.cache.get(
            ("offsets", survey, row, spacing), lambda: row_offsets(survey, row, spacing)
        )
        return found[line.columns] if found is not None and np.nan_to_num(found).any() else None

    preview = FilterPreview(
        context,
        setup,
        filtering.recipe(view, survey),
        traces,
        nearest(line.columns, column),
        offsets(setup.spacing),
        survey.kind != "3d" and has_offsets(survey, row),
        horizon.times[row, line.columns] if horizon else None,
    )
    return replace(preview, problem=_missing(preview))


def _missing(preview: FilterPreview) -> str:
    recipe, name = preview.recipe, preview.context.name
    needs = "A mask follows offset" if preview.setup.chosen == "masking" else "This filter needs offsets"
    if is_3d(recipe) and preview.context.survey.kind != "3d":
        return f"Denoising in 3D needs a volume, and {name} is none. Choose another method."
    if recipe.needs_offsets and preview.context.survey.kind == "3d":
        return f"{needs}, and {name} is a stacked volume. Open shot gathers, or choose another filter."
    if recipe.needs_offsets and preview.offsets is None:
        return (
            f"{needs}, and neither the headers nor the coordinates of {name} give them. "
            "Enter the spacing of the receivers in the filter settings."
        )
    if recipe.needs_horizon and preview.horizon is None:
        return f"A mask follows a horizon, and {name} has none. Open or pick one, or fix the mask in time."
    return ""


def with_cone(preview: FilterPreview) -> FilterPreview:
    """Add the cone that the filter will use to the preview, if it is the ground-roll filter."""
    if not isinstance(preview.recipe, GroundRoll) or preview.offsets is None:
        return preview
    return replace(preview, cone=estimated_cone(preview, preview.recipe))


def estimated_cone(preview: FilterPreview, recipe: GroundRoll) -> GroundRoll:
    """`recipe` with estimates from the gather in view for the settings that it leaves open."""
    from tfgui.batch.filtered_rows import row_cone

    context = preview.context
    arguments = context.survey, int(context.line.rows[0]), recipe, preview.setup.spacing
    return context.cache.get(("cone", *arguments), lambda: row_cone(*arguments))


def cleaned_volume(preview: FilterPreview) -> Survey | None:
    """The survey under the 3D denoiser, if that is the filter. The Clean switch shares what it has done."""
    context, recipe = preview.context, preview.recipe
    if not is_3d(recipe) or not fits_3d(context.survey.kind, context.survey.grid.shape):
        return None
    return Query(context.survey, context.view.settings, context.cache).cleaned(recipe.strength).survey


def filtered_line(preview: FilterPreview, progress: Progress = silent) -> FilteredLine:
    """The samples that an export would write, with NaN where the input has no data."""
    from tfgui.batch.filtered_rows import filter_row

    context, line = preview.context, preview.context.line

    def compute() -> FilteredLine:
        if volume := cleaned_volume(preview):
            return FilteredLine(read_line(volume, line, progress), ())
        row, arguments = int(line.rows[0]), batch_arguments(context)
        with gathered() as notes:
            result = filter_row(
                context.survey, preview.recipe, row, line.columns, progress=progress, **arguments
            )
        np.copyto(result, np.nan, where=np.isnan(preview.traces))
        return FilteredLine(result, tuple(text for text, _, _ in notes.dump()))

    return context.cache.get(("filtered", preview.key), compute)


def filtered_trace(preview: FilterPreview) -> Floats | None:
    """The chosen trace filtered alone, to show while the line is under way; None if it needs neighbours."""
    if preview.recipe.halo != 0:
        return None
    survey, here = preview.context.survey, preview.here
    offset, horizon = (None if value is None else np.array([value]) for value in here.values())
    if offset is not None and not np.isfinite(offset).all():
        return None
    with gathered():  # the line's notes follow
        return preview.recipe.apply(preview.trace, survey.dt, t0=survey.t0, offsets=offset, horizon=horizon)


Part = Literal["Input", "Result", "Removed"]


@dataclass(frozen=True, eq=False)
class PartCoords(SectionCoords):
    """The coordinates of one of the three pictures of the line."""

    preview: FilterPreview
    part: Part


@dataclass(frozen=True, eq=False)
class FkCoords(Coords):
    """The coordinates of an f-k picture: wavenumber in cycles/km across, and frequency up."""

    preview: FilterPreview
    part: Part

    def place(self, x: float, y: float) -> Place:
        return Place(frequency=y)


@dataclass(frozen=True, eq=False)
class MaskCoords(Coords):
    """The coordinates of a time-frequency picture. They name no trace, so a click is only for the masks."""

    preview: FilterPreview
    part: Part

    @property
    def z_scale(self) -> float:
        return self.preview.context.survey.domain.z_scale

    def place(self, x: float, y: float) -> Place:
        return Place(time=y / self.z_scale, frequency=x)

    def point(self, place: Place) -> tuple[float | None, float | None]:
        return place.frequency, None if place.time is None else place.time * self.z_scale
