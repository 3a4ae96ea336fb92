"""A filter recipe applied to every line or gather of a survey."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.batch.blocks import Block
from tfgui.batch.export import ExportPlan, Output, export
from tfgui.batch.filtered_rows import filter_piece, row_cone
from tfgui.batch.volume_tiles import denoise_tile, tiles
from tfgui.errors import InputError, Refusal
from tfgui.filters.filter_recipe import BaseRecipe
from tfgui.filters.gather_recipes import GroundRoll
from tfgui.filters.recipes import is_3d
from tfgui.interpret.row_pieces import PIECE_SAMPLES, pieces, with_neighbours
from tfgui.notes import gathered
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.survey.horizons import Horizon
from tfgui.threads import spans

_LISTED_SHOTS = 12  # a text header has 38 lines


@dataclass(frozen=True)
class _Filtering:
    recipe: BaseRecipe
    spacing: float | None
    with_removed: bool

    def __call__(self, survey: Survey, block: Block, progress: Progress) -> list[Floats]:
        if is_3d(self.recipe) and not block.copied:
            return denoise_tile(survey, block.numbers, self.recipe.strength, self.with_removed, progress)
        if block.copied:
            traces = result = survey.read(block.numbers)
        else:
            traces, result = self._filtered(survey, block, progress)
        return [result, traces - result] if self.with_removed else [result]

    def _filtered(self, survey: Survey, block: Block, progress: Progress) -> tuple[Floats, Floats]:
        try:
            return filter_piece(survey, self.recipe, block.numbers, block.horizon, self.spacing, progress)
        except ValueError as error:
            if len(survey.ilines) == 1 or isinstance(error, InputError):
                raise
            row = np.argwhere(survey.grid == block.numbers.max())[0, 0]
            raise Refusal(f"{survey.line_label} {survey.ilines[row]}: {error}") from error


def filter_survey(
    survey: Survey,
    recipe: BaseRecipe,
    output: Path | str,
    *,
    removed: Path | str | None = None,
    horizon: Horizon | None = None,
    spacing: float | None = None,
    lines: Sequence[int] | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> list[Path]:
    """Write the filtered survey, and what was removed if `removed` names a file. The two add up to the input.

    `spacing` (m) is used where the file has no offsets. `lines` are rows of `survey.grid`; only their traces
    are written. Traces that are off the grid, as duplicates are, belong to no line and are copied unchanged.
    """
    _check(survey, recipe, horizon, spacing)
    rows = _rows(survey, lines)
    times = horizon.times if horizon and recipe.needs_horizon else None
    placed = _placed(survey, rows)
    strays = np.flatnonzero(~placed) if lines is None else np.zeros(0, int)
    written = np.arange(survey.n_traces) if lines is None else np.flatnonzero(placed)
    if not len(written):
        raise Refusal(f"The chosen lines of {survey.name} hold no traces. Choose others.")
    if is_3d(recipe):
        cuts = tiles(survey, rows)
    else:
        cuts = [([row], piece) for row in rows for piece in pieces(survey, row, recipe)]
    copies = spans(len(strays), max(1, PIECE_SAMPLES // survey.n_samples))

    def block(index: int) -> Block:
        if index >= len(cuts):
            numbers = strays[copies[index - len(cuts)]]
            return Block(numbers, numbers, copied=True)
        band, piece = cuts[index]
        if is_3d(recipe):
            numbers = survey.grid[band, piece].astype(np.int64)
            return Block(numbers[numbers >= 0], np.searchsorted(written, numbers[numbers >= 0]))
        (row,) = band
        columns, own = with_neighbours(survey, piece, recipe)
        numbers = survey.grid[row, columns].astype(np.int64)
        slots = np.where(own & (numbers >= 0), np.searchsorted(written, numbers), -1)
        return Block(numbers, slots, None if times is None else times[row, columns])

    details = _settings_used(survey, recipe, rows, spacing, part(progress, 0, 0))
    details.append(f"Parameters: {recipe.model_dump_json(exclude_none=True)[:900]}")
    if spacing and recipe.needs_offsets:
        details.append(f"Receiver spacing where there are no offsets: {spacing:g} m")
    if horizon and times is not None:
        details.append(f"Horizon: {horizon.name}")
    if len(strays):
        details.append(f"Traces off the grid, not filtered: {len(strays)}")
    outputs = [Output(Path(output), ["Filtered data", *details])]
    if removed is not None:
        outputs.append(Output(Path(removed), ["What the filter removed", *details]))
    parameters = repr((recipe, spacing, rows)).encode() + (b"" if times is None else times.tobytes())
    operation = _Filtering(recipe, spacing, removed is not None)
    plan = ExportPlan(operation, len(written), len(cuts) + len(copies), block, parameters)
    return export(survey, plan, outputs, scheduler, progress)


def _settings_used(
    survey: Survey, recipe: BaseRecipe, rows: Sequence[int], spacing: float | None, progress: Progress
) -> list[str]:
    """Describe the filter for a text header, with the estimates that it makes for shots across the file."""
    if not isinstance(recipe, GroundRoll) or None not in (recipe.vmin, recipe.vmax, recipe.fmax):
        return [recipe.describe()]
    shots = [row for row in rows if (survey.grid[row] >= 0).any()]
    listed = np.linspace(0, len(shots) - 1, min(len(shots), _LISTED_SHOTS)).round().astype(int)
    which = "" if len(listed) == len(shots) else f"; {len(listed)} of {len(shots)} are listed"
    lines = [f"{recipe.title}, with the cone estimated for each shot{which}"]
    for row in (shots[index] for index in listed):
        progress(0)
        with gathered(), suppress(Refusal):  # filtering that shot will say what is wrong with it
            cone = row_cone(survey, row, recipe, spacing)
            used = f"{cone.describe_cone()}, apex {cone.apex:g} s" if cone.fmax else "none found, not changed"
            lines.append(f"{survey.line_label} {survey.ilines[row]}: {used}")
    return lines


def _check(survey: Survey, recipe: BaseRecipe, horizon: Horizon | None, spacing: float | None) -> None:
    if spacing is not None and not 0 < spacing < math.inf:
        raise Refusal(f"The spacing is {spacing:g} m. Give the distance between receivers, above zero.")
    if is_3d(recipe) and survey.kind != "3d":
        raise Refusal(
            f"Denoising in 3D needs a volume, and {survey.name} is none. Choose along the dip (steered)."
        )
    if recipe.needs_offsets and survey.kind == "3d":
        raise Refusal(f"This filter works on shot gathers, and {survey.name} is a stacked volume.")
    if recipe.needs_offsets and spacing is None and survey.offsets([0]) is None:
        raise Refusal(
            f"This filter needs offsets, and neither the headers nor the coordinates of {survey.name} give "
            "them. Give the spacing between receivers (--spacing)."
        )
    if recipe.needs_horizon and horizon is None:
        raise Refusal("A mask follows a horizon, and none is given. Choose the horizon (--horizon).")
    if horizon and horizon.times.shape != survey.grid.shape:
        raise Refusal(f"{horizon.name} is not on the grid of {survey.name}. Read it again for this survey.")


def _rows(survey: Survey, lines: Sequence[int] | None) -> list[int]:
    count = len(survey.ilines)
    rows = list(range(count)) if lines is None else sorted({int(line) for line in lines})
    if rows and not 0 <= rows[0] <= rows[-1] < count:
        raise Refusal(f"Lines are given as rows of the grid, which run from 0 to {count - 1}.")
    return rows


def _placed(survey: Survey, rows: Sequence[int]) -> Bools:
    """Whether each trace of the file is on one of these rows."""
    placed = np.zeros(survey.n_traces, bool)
    for row in rows:
        numbers: Ints = survey.grid[row]
        placed[numbers[numbers >= 0]] = True
    return placed
