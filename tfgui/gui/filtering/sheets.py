"""The sheet of the filter view: input, result and removed part, of the line and of the chosen trace."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.filters.recipes import Denoise
from tfgui.gui.filtering.frames import MaskFrame, PartFrame
from tfgui.gui.filtering.maps import MapParts, filtered_map, input_map, map_pictures
from tfgui.gui.filtering.marks import EDGE, corner, in_force, marks
from tfgui.gui.filtering.preview import Bench, filtered_line, filtered_trace, lay_out, with_cone
from tfgui.gui.filtering.sections import energy, section_pictures
from tfgui.gui.filtering.traces import spectra_picture, time_frequency_pictures, trace_name, wiggle_pictures
from tfgui.gui.sheets.frames import SpectrumFrame
from tfgui.gui.sheets.scene import Preview, Scene, no_preview
from tfgui.gui.sheets.sheet import Curve, Picture, Sheet
from tfgui.interpret.surface_sampling import require_volume
from tfgui.progress import Progress, part, silent

SLIGHT = 0.01  # of the energy: less cannot be seen to have gone


def filter_sheet(scene: Scene, progress: Progress = silent, preview: Preview = no_preview) -> Sheet:
    """For figures: with the cone or the masks drawn in."""
    sheet = bare_sheet(scene, progress, preview)
    bench = bench_of(sheet)
    if bench.problem:
        raise Refusal(bench.problem)

    def marked(picture: Picture) -> Picture:
        curves = marks(picture, bench.recipe)
        if isinstance(picture.frame, SpectrumFrame) and (found := corner(in_force(bench.recipe, bench))):
            curves.append(Curve(np.full(2, found[1]), np.array([picture.y.low, picture.y.high]), EDGE))
        return replace(picture, curves=(*picture.curves, *curves))

    return replace(sheet, pictures=tuple(map(marked, sheet.pictures)))


def bare_sheet(scene: Scene, progress: Progress = silent, preview: Preview = no_preview) -> Sheet:
    """A filter that cannot run still shows the input; its bench then holds the problem."""
    bench, parts = lay_out(scene, part(progress, 0, 0.05)), None
    if bench.setup.shows == "map":
        try:
            require_volume(scene.survey)
            parts = input_map(bench, part(progress, 0.05, 0.05))
        except Refusal as error:
            bench = replace(bench, notes=(str(error),))
    waiting, result, halfway = True, None, 0.2 if parts else 0.95

    def unfinished() -> Sheet:
        nonlocal waiting
        waiting = False
        return _sheet(bench, result, None if parts else filtered_trace(bench), parts)

    def report(fraction: float) -> None:
        if waiting:
            preview(unfinished)
        progress(fraction)

    if bench.problem:
        return _sheet(bench, None, None, parts)
    try:
        bench = with_cone(bench)
        result, notes = filtered_line(bench, part(report, 0.05, halfway))
        bench, waiting = replace(bench, notes=bench.notes + notes, slight=_is_slight(bench, result)), True
        if parts:
            parts = filtered_map(bench, parts, part(report, halfway, 0.95))
    except ValueError as error:
        return _sheet(replace(bench, problem=str(error)), None, None, parts)
    return _sheet(bench, result, result[bench.index], parts)


def _is_slight(bench: Bench, result: Floats) -> bool:
    if not isinstance(bench.recipe, Denoise) or bench.recipe.strength < 1:
        return False
    return bench.scene.cache.get(
        ("slight", bench.key), lambda: energy(bench.traces - result) < SLIGHT * energy(bench.traces)
    )


def bench_of(sheet: Sheet) -> Bench:
    return next(p.frame.bench for p in sheet.pictures if isinstance(p.frame, PartFrame | MaskFrame))


def _sheet(bench: Bench, result: Floats | None, after: Floats | None, parts: MapParts | None) -> Sheet:
    """`after` is the chosen trace of the `result`, which may be there first."""
    scene, shows = bench.scene, bench.setup.shows
    title = f"{scene.line.title}  ·  {bench.recipe.label}"
    footnote = f"{scene.name}  ·  {in_force(bench.recipe, bench).describe()}{_gain_note(bench)}"
    if shows == "line":
        return Sheet(title, _in_row(section_pictures(bench, result), 0), footnote)
    if parts:
        line, maps = section_pictures(bench, result, parts.surface), map_pictures(bench, parts)
        return Sheet(title, (*_in_row(line, 0), *_in_row(maps, 1)), footnote, (1, 1, 1), (4, 5))
    footnote += f"  ·  {scene.parameters()}"
    pair = time_frequency_pictures(bench, after)
    if shows == "trace":
        upper = _in_row([*wiggle_pictures(bench, after), *pair], 0)
        kept = None if after is None else after[None]
        spectra = replace(spectra_picture(bench, trace_name(bench), bench.trace[None], kept), cell=(1, 0))
        return Sheet(title, (*upper, spectra), footnote, (1, 1, 1, 4.5, 4.5), (4, 1), own_columns={1: (1,)})
    upper = _in_row(section_pictures(bench, result), 0)
    subject = "gather" if scene.survey.kind == "gathers" else "line"
    lower = (*_in_row(pair, 1), replace(spectra_picture(bench, subject, bench.traces, result), cell=(1, 2)))
    rows, columns = ((1, 2), (5, 4, 2.6)) if bench.setup.chosen == "masking" else ((5, 3), (1, 1, 1))
    return Sheet(title, (*upper, *lower), footnote, (1, 1, 1), rows, own_columns={1: columns})


def _gain_note(bench: Bench) -> str:
    gain = bench.setup.gain
    notes = {
        "agc": f"AGC over {bench.scene.z_text(gain.window)}",
        "time": f"gain to the power {gain.power:g}",
    }
    return f"  ·  {notes[gain.kind]}" if gain.kind in notes else ""


def _in_row(pictures: Sequence[Picture], row: int) -> tuple[Picture, ...]:
    """Side by side, with one upright axis and one legend."""
    return tuple(
        replace(
            picture,
            cell=(row, column),
            y=replace(picture.y, ticks=column == 0),
            legend=picture.legend if column == len(pictures) - 1 else None,
        )
        for column, picture in enumerate(pictures)
    )
