"""`tfgui map`: any attribute on any surface or line, as a figure or as numbers."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from tfgui.atomic import refuse_overwriting
from tfgui.cli.depth_flags import add_depth_flags, check_depth, in_depth, tell_depth, with_depth
from tfgui.cli.flag_types import add_output, check_ending, flag, number, numbers, positive
from tfgui.cli.input_flags import add_horizon_flags, add_survey, read_survey, tell_assumptions
from tfgui.cli.surface_flags import LINES, SURFACES, add_place_flags, check_place, given, project_at
from tfgui.cli.terminal import Terminal
from tfgui.cli.transform_flags import add_transform_flags, given_window
from tfgui.errors import Refusal
from tfgui.gis.coordinate_systems import epsg_code
from tfgui.gis.geotiff import TIFFS, check_mappable
from tfgui.gis.map_writer import ENDINGS, write_map, write_npz
from tfgui.interpret.attributes import ATTRIBUTES, ON_SECTIONS, Attribute, Query, Settings, find_attribute
from tfgui.interpret.attributes.bed_attributes import with_bed
from tfgui.interpret.cache import Cache
from tfgui.interpret.colour_scales import blend, blend_levels
from tfgui.interpret.map_values import settings_for
from tfgui.interpret.surfaces import Surface
from tfgui.notes import gathered
from tfgui.progress import Progress
from tfgui.project.bed_settings import Bed
from tfgui.project.depth_maps import depth_of
from tfgui.project.model import Project
from tfgui.project.view import View
from tfgui.project.view_surfaces import line_of, surface_of
from tfgui.survey import Survey

_LOOKS = ("edges", "relief", "contours", "dim", "north_up")  # fields of the view that only a figure shows
_VIEWPOINT = {
    "azimuth": ("DEG", "where you look from, clockwise from north"),
    "elevation": ("DEG", "how high you look from, -90 to 90"),
    "exaggeration": ("TIMES", "how much the vertical is stretched"),
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE (--horizon H | --time MS | --through IL,XL,MS) --show NAME -o OUT [options]"
    parser.add_argument(
        "--show", default="blend", metavar="NAME", help=f"{', '.join(ATTRIBUTES)} (default: blend)"
    )
    add_output(parser, "OUT", "a .png figure, a .tif for a GIS, or the values as .npz, .txt or .zmap")
    add_shared(parser)


def add_shared(parser: ArgumentParser) -> None:
    parser.add_argument("--freqs", type=numbers, metavar="R,G,B", help="in Hz (default: from the data)")
    parser.add_argument("--fmax", type=positive, metavar="HZ", help="the top of an indicator's spectrum")
    parser.add_argument("--balance", action="store_true", help="flatten the survey's average spectrum")
    parser.add_argument(
        "--denoise",
        type=number,
        nargs="?",
        const=1.0,
        metavar="0..3",
        help="clean the data first (default: 1)",
    )
    parser.add_argument("--bed", choices=("soft", "hard"), help="for thickness (default: from the data)")
    hint = "of the bed, for thickness in metres; or at time zero, for depth without wells"
    parser.add_argument("--velocity", type=positive, metavar="M/S", help=hint)
    add_depth_flags(parser)
    parser.add_argument(
        "--crs", metavar="EPSG:CODE", help="the system of the survey's X and Y, for a .tif or wells"
    )
    add_place_flags(parser)
    group = parser.add_argument_group("over the figure of a map")
    for name, hint in {
        "edges": "darken where traces differ",
        "relief": "light and shade its surface",
    }.items():
        group.add_argument(
            flag(name), type=number, nargs="?", const=0.7, default=0, metavar="0..1", help=hint
        )
    group.add_argument("--contours", action="store_true", help="draw the surface's contours")
    group.add_argument("--dim", action="store_true", help="dim where a layer is unsure")
    group.add_argument("--north-up", action="store_true", help="with X and Y as its axes")
    group.add_argument("--view", choices=("map", "3d"), default="map", help="3d drapes it on its surface")
    for name, (unit, hint) in _VIEWPOINT.items():
        group.add_argument(flag(name), type=number, metavar=unit, help=f"for --view 3d: {hint}")
    add_transform_flags(parser)
    add_survey(parser)
    add_horizon_flags(parser)


def run(arguments: Namespace, terminal: Terminal) -> None:
    check_ending(arguments.output, ".png", *ENDINGS)
    write(arguments, find_attribute(arguments.show), "values", terminal)


def write(arguments: Namespace, attribute: Attribute, key: str, terminal: Terminal) -> None:
    """`key` names the values in a .npz."""
    output, ending = arguments.output, arguments.output.suffix.lower()
    inputs = [each for each in (arguments.file, arguments.horizon, arguments.base, *arguments.wells) if each]
    refuse_overwriting(output, inputs)
    _check(arguments, attribute, ending)
    epsg, coloured = epsg_code(arguments.crs or ""), attribute.name == "blend" and ending in TIFFS
    survey = read_survey(arguments, terminal)
    is_map = bool(given(arguments, SURFACES)) and not given(arguments, LINES)
    if is_map and attribute.name == "frequency" and arguments.freqs and ending != ".png":
        attribute = ATTRIBUTES["blend"]  # which gives a channel for each
    if not is_map and ending not in (".png", ".npz"):
        raise Refusal(f"A {ending} file holds a map. Write a section as .png or .npz.")
    if arguments.north_up and survey.geometry is None:
        raise Refusal(f"--north-up needs a volume with coordinates, which {survey.name} is not.")
    if ending in TIFFS:
        check_mappable(survey)
    project, cache, surface = project_at(arguments, survey, terminal), Cache(), None
    project = with_depth(project, arguments, attribute, survey, terminal)
    if given(arguments, SURFACES):
        with terminal.progress("Following the layers") as progress:
            surface = surface_of(project, survey, cache, progress).check_within(survey)
    settings = _settings(arguments, attribute, survey, surface, terminal)
    soft = arguments.bed and arguments.bed == "soft"
    of_bed = None if in_depth(arguments, attribute) else arguments.velocity
    settings = replace(with_bed(settings, survey, attribute, soft, of_bed), feet=arguments.feet)
    to_depth = partial(depth_of, project, survey, cache)
    if surface and in_depth(arguments, attribute):
        with terminal.progress("Converting to depth") as progress:
            tell_depth(to_depth(surface, progress), project.view.depth, terminal)
    attribute, written = attribute.under(settings), [output]
    if ending == ".png":
        _save_figure(arguments, attribute, project, settings, survey, cache, is_map and survey.kind == "3d")
    else:
        query = Query(survey, settings, to_depth=to_depth).cleaned(arguments.denoise)
        with terminal.progress("Computing") as progress:
            if surface and is_map:
                result = attribute.map(query, surface, progress)
                pixels = blend(result.values, blend_levels(result.values)) if coloured else None
                with gathered() as notes:
                    written = write_map(output, result, inputs=inputs, epsg=epsg, colours=pixels, key=key)
                terminal.warn(notes.sentences())
            else:
                _save_section(output, key, attribute, query, project.view, progress)
    tell_assumptions(terminal, survey)
    terminal.say(*written)


def _check(arguments: Namespace, attribute: Attribute, ending: str) -> None:
    check_place(arguments)
    check_depth(arguments, attribute, ending)
    count = len(arguments.freqs or ())
    if attribute.name == "blend" and count not in (0, 3):
        raise Refusal("A blend takes three frequencies: red, green and blue, such as --freqs 20,30,40.")
    if ending == ".png" and count > (1 if attribute.name == "frequency" else 3):
        raise Refusal(
            f"A figure cannot show {count} frequencies as {attribute.name}. Give fewer, or write .npz."
        )
    if arguments.crs and ending not in TIFFS and not arguments.wells:
        raise Refusal("--crs labels a GeoTIFF. Leave it out, or write .tif.")
    if not 0 <= (arguments.denoise or 0) <= 3:
        raise Refusal("--denoise is a strength, from 0 to 3.")
    for name in _LOOKS:
        if not 0 <= getattr(arguments, name) <= 1:
            raise Refusal(f"{flag(name)} runs from 0 to 1.")
    if viewpoint := _viewpoint(arguments):
        if arguments.view != "3d":
            raise Refusal(f"{flag(next(iter(viewpoint)))} belongs to a 3D figure. Add --view 3d.")
        if abs(viewpoint.get("elevation", 0)) > 90:
            raise Refusal("--elevation runs from -90 to 90 degrees.")
        if not 0 < viewpoint.get("exaggeration", 1) <= 1000:
            raise Refusal("--exaggeration is above 0, and at most 1000.")
    if arguments.view == "3d" and ending != ".png":
        raise Refusal("--view 3d makes a figure. Write .png.")
    for name in (*_LOOKS, "flatten"):
        if getattr(arguments, name) and ending != ".png":
            raise Refusal(f"{flag(name)} changes a figure, not the values. Leave it out, or write .png.")


def _viewpoint(arguments: Namespace) -> dict[str, float]:
    return {name: value for name in _VIEWPOINT if (value := getattr(arguments, name)) is not None}


def _settings(
    arguments: Namespace, attribute: Attribute, survey: Survey, surface: Surface | None, terminal: Terminal
) -> Settings:
    window = given_window(arguments, arguments.method, survey.domain, terminal)
    freqs, times = arguments.freqs, surface.times if surface else None
    settings = settings_for(
        survey, times, freqs, arguments.method, window, arguments.band, arguments.balance, arguments.fmax
    )
    if not freqs and (used := attribute.frequencies(settings)):
        listed = ", ".join(f"{freq:g}" for freq in used)
        named = "Red, green and blue are" if attribute.name == "blend" else "It is computed at"
        terminal.warn([f"{named} {listed} {survey.domain.f_unit}, from the data's spectrum."])
    return settings


def _save_figure(
    arguments: Namespace,
    attribute: Attribute,
    project: Project,
    settings: Settings,
    survey: Survey,
    cache: Cache,
    is_map: bool,
) -> None:
    from tfgui.gui.shell.for_cli import save_figure

    if arguments.view == "3d" and not is_map:
        raise Refusal(
            "--view 3d drapes the map of a volume. Give --horizon, --through or --time, and no line."
        )
    if not is_map:
        line_of(project.view, survey)  # raises if there is no such line
        if attribute.name not in ON_SECTIONS:
            raise Refusal(f"{attribute.label} belongs to a surface, so its figure is the map of a volume.")
    view = project.view.but(
        method=settings.analysis.method,
        window=settings.analysis.window,
        band=settings.band,
        balance=settings.balance,
        rgb=(settings.freqs[0], settings.frequency, settings.freqs[-1]),
        frequency=settings.frequency,
        fmax=settings.fmax,
        bed=Bed(soft=settings.soft, velocity=settings.velocity),
        clean=bool(arguments.denoise),
        strength=arguments.denoise or 1.0,
        **{"map_shows" if is_map else "section_shows": attribute.name},
        **{name: getattr(arguments, name) for name in _LOOKS},
        pane_settings={"3d": _viewpoint(arguments) | {"depth": in_depth(arguments, attribute)}},
    )
    save_figure(
        project.but(view=view), survey, cache, arguments.view if is_map else "section", arguments.output
    )


def _save_section(
    output: Path, key: str, attribute: Attribute, query: Query, view: View, progress: Progress
) -> None:
    survey, line = query.survey, line_of(view, query.survey)
    values = attribute.shown(attribute.along(query, line.numbers(survey), progress), survey.domain)
    write_npz(
        output,
        query.settings.freqs,
        query.settings.analysis.method,
        positions=line.positions,
        ilines=survey.ilines[line.rows],
        xlines=survey.xlines[line.columns],
        times_ms=survey.times * survey.domain.z_scale,
        **{key: np.ascontiguousarray(values)},
    )
