"""`tfgui blend`: three frequencies on a map or a section, as a figure or as numbers."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np

from tfgui import transforms
from tfgui.arrays import Floats
from tfgui.atomic import refuse_overwriting, replacing
from tfgui.cli.reading import add_horizon_flags, add_survey, read_horizon, read_survey, tell_assumptions
from tfgui.cli.terminal import Terminal
from tfgui.cli.transform import add_transform_flags, given_window
from tfgui.cli.values import add_output, check_ending, number, numbers, path
from tfgui.errors import Refusal
from tfgui.interpret import lines
from tfgui.interpret.maps import map_slices, time_slice
from tfgui.interpret.sections import read_line, section_slices
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.progress import Progress, part
from tfgui.project.start import first_view
from tfgui.project.view import View
from tfgui.survey import Survey
from tfgui.survey.horizons import Horizon

VERSION = 1  # of the .npz


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE (--horizon H | --time MS | --inline N | --crossline N) -o OUT [options]"
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--horizon", type=path, metavar="H", help="a map on this horizon")
    where.add_argument("--time", type=number, metavar="MS", help="a map at this time")
    where.add_argument("--inline", type=int, metavar="N", help="this inline, or this shot")
    where.add_argument(
        "--crossline", type=int, metavar="N", help="this crossline; a 2D line needs none of the four"
    )
    parser.add_argument("--shift", type=number, metavar="MS", help="move the horizon down by this much")
    parser.add_argument(
        "--freqs", type=numbers, metavar="R,G,B", help="in Hz (default: from the data's spectrum)"
    )
    add_output(parser, "OUT", "a .png for the figure, or a .npz for the amplitudes")
    add_transform_flags(parser)
    add_survey(parser)
    add_horizon_flags(parser)


def run(arguments: Namespace, terminal: Terminal) -> None:
    output = arguments.output
    ending = check_ending(output, ".png", ".npz")
    refuse_overwriting(output, filter(None, [arguments.file, arguments.horizon]))
    if arguments.freqs and len(arguments.freqs) != 3:
        raise Refusal("A blend takes three frequencies: red, green and blue, such as --freqs 20,30,40.")
    if arguments.shift is not None and not arguments.horizon:
        raise Refusal("--shift moves a horizon. Give one with --horizon.")
    survey = read_survey(arguments, terminal)
    horizon = read_horizon(arguments, survey, terminal)
    surface = _surface(arguments, survey, horizon)
    view = _view(arguments, survey, surface, terminal).but(horizon=horizon.name if horizon else None)
    tell_assumptions(terminal, survey, horizon)
    if ending == ".png":
        from tfgui.gui.for_cli import save_blend_figure

        save_blend_figure(survey, horizon, view, "section" if surface is None else "map", output)
    else:
        with terminal.progress("Blending") as progress:
            _save_numbers(survey, surface, view, output, progress)
    tell_assumptions(terminal, survey)
    terminal.say(output)


def _surface(arguments: Namespace, survey: Survey, horizon: Horizon | None) -> Floats | None:
    """Where the map lies; None for a section."""
    if horizon is None and arguments.time is None:
        return None
    if survey.kind != "3d":
        raise Refusal(f"{survey.name} is not a volume, so it has no maps. Leave out --horizon and --time.")
    scale = survey.domain.z_scale
    if horizon is None:
        return time_slice(survey, arguments.time / scale)
    surface: Floats = horizon.times + (arguments.shift or 0) / scale
    first, last = survey.times[[0, -1]]
    if not ((surface >= first - survey.dt / 2) & (surface <= last + survey.dt / 2)).any():
        raise Refusal(
            f"{horizon.name}, with its shift, lies outside {survey.name}, which runs from {first * scale:g} "
            f"to {last * scale:g} {survey.domain.z_unit}. Use a smaller --shift."
        )
    return surface


def _view(arguments: Namespace, survey: Survey, surface: Floats | None, terminal: Terminal) -> View:
    window: dict[str, Any] = given_window(arguments, arguments.method, survey.domain, terminal)
    view = first_view(survey, survey_spectrum(survey, surface))
    rgb = tuple(arguments.freqs or view.rgb)
    transforms.check_request(survey.n_samples, survey.dt, rgb, arguments.method, **window)
    if not arguments.freqs:
        listed = ", ".join(f"{freq:g}" for freq in rgb)
        terminal.warn([f"Red, green and blue are {listed} {survey.domain.f_unit}, from the data's spectrum."])
    view = view.but(method=arguments.method, window=window, band=arguments.band, rgb=rgb, frequency=rgb[1])
    view = view.but(fmax=max(view.fmax, *rgb))
    if surface is None:
        return _on_line(view.but(section_shows="blend"), arguments, survey)
    scale = survey.domain.z_scale
    time = view.time if arguments.time is None else arguments.time / scale
    return view.but(map_shows="blend", time=time, shift=(arguments.shift or 0) / scale)


def _on_line(view: View, arguments: Namespace, survey: Survey) -> View:
    inline, crossline = arguments.inline, arguments.crossline
    if survey.line_label == "Crossline":  # a 2D line cut from a volume that way
        if inline is not None:
            raise Refusal(f"{survey.name} is crossline {survey.ilines[0]} alone. Leave out --inline.")
        inline, crossline = crossline, None
    if crossline is not None:
        view = view.but(direction="crossline", crossline=crossline)
    elif inline is not None:
        view = view.but(inline=inline)
    elif survey.kind == "3d":
        raise Refusal("Say where to blend, with --horizon, --time, --inline or --crossline.")
    elif len(survey.ilines) > 1:
        raise Refusal(
            f"Say which {survey.line_label.lower()} to blend, with --inline and a number from "
            f"{survey.ilines[0]} to {survey.ilines[-1]}."
        )
    _line(survey, view)  # raises if there is no such line
    return view


def _line(survey: Survey, view: View) -> lines.Line:
    if view.direction == "crossline":
        return lines.crossline(survey, view.crossline)
    return lines.inline(survey, view.inline)


def _save_numbers(
    survey: Survey, surface: Floats | None, view: View, output: Path, progress: Progress
) -> None:
    arrays: dict[str, Any]
    with replacing(output) as temporary, temporary.open("wb") as file:
        if surface is None:
            line = _line(survey, view)
            traces = read_line(survey, line, part(progress, 0, 0.1))
            amplitude = section_slices(
                traces, survey.dt, view.rgb, view.analysis, view.band, part(progress, 0.1, 1)
            )
            arrays = {
                "amplitude": np.ascontiguousarray(amplitude.swapaxes(0, 1)),
                "positions": line.positions,
                "times_ms": survey.times * survey.domain.z_scale,
            }
        else:
            arrays = {
                "amplitude": map_slices(survey, surface, view.rgb, view.analysis, view.band, progress),
                "ilines": survey.ilines,
                "xlines": survey.xlines,
                "times_ms": surface * survey.domain.z_scale,
            }
        np.savez(file, version=VERSION, freqs=view.rgb, method=view.method, **arrays)
