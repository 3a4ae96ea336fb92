"""What the SEG-Y import dialog shows for one set of options. Made in a background job."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.errors import InputError
from tfgui.gui.core.coords import Coords
from tfgui.gui.core.figure_spec import Axis, Curve, FigureSpec, PlotSpec
from tfgui.gui.plots.colouring import seismic_bar, through
from tfgui.interpret import lines
from tfgui.progress import Progress, part
from tfgui.survey import SegyOptions, Survey, open_survey
from tfgui.survey.segy.header_listing import Listing, list_headers
from tfgui.survey.segy.sample_formats import FORMATS
from tfgui.survey.segy.segy_survey import SegySurvey
from tfgui.survey.survey_opening import bricked_format
from tfgui.text.questions import Question
from tfgui.threads import spans

_MAP_PIXELS = 200
_SECTION_TRACES, _SECTION_SAMPLES = 600, 2_000_000
_MARK = "#ffb000"
_COLOURS = "Red, white, blue"


@dataclass(frozen=True)
class SegyInspection:
    """What the import dialog shows of a file. A string in place of a picture says why there is none."""

    listing: Listing
    problem: str = ""  # why the file cannot be opened with these options
    wanted: tuple[str, ...] = ()  # the options that may solve the problem
    survey: Survey | None = None  # with a problem, its sample interval is only a stand-in
    outline: FigureSpec | str = "No outline until the file can be read."
    section: FigureSpec | str = "No section until the file can be read."
    bricked: bool = False  # only the vertical axis can be chosen


def _open(path: Path, options: SegyOptions, progress: Progress) -> Survey:
    return open_survey(path, progress=progress, **options.model_dump())


def inspect(path: Path, options: SegyOptions, progress: Progress) -> SegyInspection:
    bricked, reading = bool(bricked_format(path)), part(progress, 0, 0.8)
    listing = Listing("") if bricked else list_headers(path, options)
    problem, survey = "", None
    wanted: tuple[str, ...] = ()
    try:
        survey = _open(path, options, reading)
    except Question as error:
        problem, wanted = error.question, error.options
    except InputError as error:
        problem = str(error)
    if "dt" in wanted:
        # The traces can be shown against sample numbers, which may help the user to tell the interval.
        with suppress(InputError):
            survey = _open(path, options.but(dt=0.001), reading)
    if survey is None:
        return SegyInspection(listing, problem, wanted, bricked=bricked)
    row = _full_and_central((survey.grid >= 0).sum(axis=1))
    line = lines.inline(survey, int(survey.ilines[row]))
    section, liveliest = _sections(survey, line, not problem, part(progress, 0.8, 0.8))
    outline = _outline(survey, row, liveliest, not problem, part(progress, 0.8, 1))
    return SegyInspection(
        Listing(survey.text_header, listing.fields), problem, wanted, survey, outline, section, bricked
    )


def _full_and_central(counts: Ints) -> int:
    """Return the index nearest the middle among those with nearly the highest count."""
    full = np.flatnonzero(counts >= 0.9 * counts.max())
    return int(full[lines.nearest(full, len(counts) // 2)])


def _sections(survey: Survey, line: lines.Line, timed: bool, progress: Progress) -> tuple[FigureSpec, int]:
    """Draw the line, in both kinds of float if in doubt, and find a sample where most traces are live."""
    most = max(1, min(_SECTION_TRACES, _SECTION_SAMPLES // survey.n_samples))
    shown = slice(None, None, -(-len(line.positions) // most))
    numbers = line.numbers(survey)[shown]
    every = -(-survey.n_samples // 8000)  # Qt cannot scale a much taller image
    versions = {"Section" if survey.kind == "2d" else line.title: survey}
    if isinstance(survey, SegySurvey) and (rival := survey.layout.rival_format):
        versions = {
            f"As {FORMATS[survey.layout.format].label} (used)": survey,
            f"As {FORMATS[rival].label}": _open(survey.path, survey.options.but(format=rival), progress),
        }
    x = Axis.over("", line.label, line.positions[shown], whole=True)
    if timed:
        domain = survey.domain
        y = Axis.over("", f"{domain.z_label} ({domain.z_unit})", survey.times * domain.z_scale, reverse=True)
    else:
        y = Axis.over("", "Sample number", np.arange(1.0, survey.n_samples + 1), reverse=True, whole=True)
    pictures = []
    for column, (title, version) in enumerate(versions.items()):
        traces = version.read(numbers, blank=np.nan)
        shown_traces = np.clip(traces[:, ::every].T, -1e30, 1e30)  # a wrong format reaches float32's limit
        image = through(seismic_bar(shown_traces, _COLOURS, 99), shown_traces)
        pictures.append(
            PlotSpec(title, x, y, Coords(), (image.layer,), legend=image.legend, cell=(0, column))
        )
    return FigureSpec(line.title, tuple(pictures)), _full_and_central((np.abs(traces) > 0).sum(axis=0))


def _outline(survey: Survey, row: int, sample: int, timed: bool, progress: Progress) -> FigureSpec | str:
    numbers = survey.grid[row][survey.grid[row] >= 0]
    numbers = numbers[np.unique(np.linspace(0, len(numbers) - 1, 300).round().astype(int))]
    if survey.kind == "3d":
        domain = survey.domain
        at = f"{survey.times[sample] * domain.z_scale:g} {domain.z_unit}" if timed else f"sample {sample + 1}"
        picture = _slice(survey, row, sample, f"Outline, at {at}", progress)
    elif survey.kind == "gathers":
        if (offsets := survey.offsets(numbers)) is None:
            return "These gathers have no offsets to draw."
        channels = np.flatnonzero(np.isin(survey.grid[row], numbers)) + 1.0
        x, y = _around(survey.trace_label, channels), _around("Offset (m)", offsets)
        picture = PlotSpec("Offsets", x, y, Coords(), curves=(Curve(channels, offsets, _MARK, 0, dots=4),))
    else:
        if (points := survey.xy(numbers)) is None:
            return "This line has no coordinates to draw."
        reach = float(np.ptp(points, axis=1).max())
        x, y = (
            _around(f"{name} ({survey.xy_unit})", each, reach)
            for name, each in zip("XY", points, strict=True)
        )
        picture = PlotSpec("Outline", x, y, Coords(), curves=(Curve(*points, _MARK, 2),), aspect=1)
    return FigureSpec(picture.title, (picture,))


def _around(label: str, values: Floats, reach: float = 0.0) -> Axis:
    """Make an axis around `values`, with a margin, at least `reach` long."""
    middle, half = (values.min() + values.max()) / 2, 0.55 * (max(float(np.ptp(values)), reach) or 1)
    return Axis("", label, float(middle - half), float(middle + half))


def _slice(survey: Survey, row: int, sample: int, title: str, progress: Progress) -> PlotSpec:
    """Draw a coarse slice, north up if there are coordinates. Wrong numbering scrambles it."""
    geometry, axes = survey.geometry, (survey.ilines, survey.xlines)

    def placed(ilines: Floats, xlines: Floats) -> tuple[Floats, Floats]:
        return geometry.to_xy(ilines, xlines) if geometry else (xlines, ilines)

    il, xl = (each[[0, -1]] + np.array([-0.5, 0.5]) * lines.step(each) for each in axes)
    corners = placed(il[[0, 0, 1, 1, 0]], xl[[0, 1, 1, 0, 0]])
    labels = [f"{name} ({geometry.unit})" for name in "XY"] if geometry else ["Crossline", "Inline"]
    x, y = (
        Axis("", label, float(each.min()), float(each.max()), whole=not geometry)
        for label, each in zip(labels, corners, strict=True)
    )
    centres = (np.arange(_MAP_PIXELS) + 0.5) / _MAP_PIXELS
    across, up = np.meshgrid(*(axis.low + centres * (axis.high - axis.low) for axis in (x, y)))
    places = geometry.to_lines(across, up) if geometry else (up, across)
    rows, columns = (
        np.rint((place - each[0]) / lines.step(each)).astype(int)
        for place, each in zip(places, axes, strict=True)
    )
    inside = (rows >= 0) & (rows < len(survey.ilines)) & (columns >= 0) & (columns < len(survey.xlines))
    numbers = np.full(inside.shape, -1)
    numbers[inside] = survey.grid[rows[inside], columns[inside]]
    values = np.empty(numbers.shape, np.float32)
    for span in spans(_MAP_PIXELS, 10):
        values[span] = survey.windows(numbers[span], sample, 1, blank=np.nan)[..., 0].clip(-1e30, 1e30)
        progress(span.stop / _MAP_PIXELS)
    image = through(seismic_bar(values, _COLOURS, 99), values)
    curves = Curve(*corners, width=1), Curve(*placed(np.full(2, float(survey.ilines[row])), xl), _MARK, 2)
    return PlotSpec(title, x, y, Coords(), (image.layer,), curves, aspect=1 if geometry else None)
