"""The flags that say where a picture lies, and the project that they stand for."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from tfgui.cli.flag_types import flag, line_number, number, numbers, path
from tfgui.cli.input_flags import read_horizon, tell_assumptions
from tfgui.cli.terminal import Terminal
from tfgui.errors import Refusal
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.project.horizon_grid import Grid
from tfgui.project.model import HorizonEntry, Project, Shape
from tfgui.project.opening_view import first_view
from tfgui.survey import Survey

SURFACES = ("horizon", "time", "through")
LINES = ("inline", "crossline", "path")
_OF_A_SURFACE = ("base", "fraction", "shift", "above", "below", "fault", "flatten")


def _click(text: str) -> tuple[int, int, float]:
    if len(words := text.split(",")) != 3:
        raise ArgumentTypeError(f"{text!r} is not an inline, a crossline and a time, such as 2238,4812,1296")
    return line_number(words[0]), line_number(words[1]), number(words[2])


def _corners(text: str) -> tuple[tuple[float, float], ...]:
    values = numbers(",".join(text.replace(";", " ").replace(",", " ").split()))
    if len(values) < 4 or len(values) % 2:
        raise ArgumentTypeError(f"{text!r} is not two corners or more, each an inline and a crossline")
    for value in values:
        line_number(str(round(value)))  # a corner may lie between lines
    return tuple(zip(values[::2], values[1::2], strict=True))


def add_place_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("a map's surface")
    surface = group.add_mutually_exclusive_group()
    surface.add_argument("--horizon", type=path, metavar="H", help="this horizon")
    surface.add_argument("--time", type=number, metavar="MS", help="this time")
    surface.add_argument(
        "--through",
        type=_click,
        action="append",
        metavar="IL,XL,MS",
        help="the layer through this point; give more to correct it",
    )
    group.add_argument(
        "--fault", type=_corners, action="append", metavar="IL,XL,IL,XL", help="a line where it may break"
    )
    group.add_argument("--base", type=path, metavar="B", help="all that lies between it and this horizon")
    group.add_argument("--base-name", metavar="NAME", help="which of that file's horizons")
    group.add_argument(
        "--fraction", type=number, metavar="F", help="the slice from 0, on it, to 1, on --base"
    )
    group.add_argument("--shift", type=number, metavar="MS", help="move it down by this much")
    group.add_argument("--above", type=number, metavar="MS", help="an interval from this far above it")
    group.add_argument("--below", type=number, metavar="MS", help="an interval to this far below it")
    group = parser.add_argument_group("or a section (a 2D line needs none of these)")
    line = group.add_mutually_exclusive_group()
    line.add_argument("--inline", type=line_number, metavar="N", help="this inline, or this shot")
    line.add_argument("--crossline", type=line_number, metavar="N", help="this crossline")
    line.add_argument("--path", type=_corners, metavar="IL,XL,IL,XL", help="the line through these corners")
    group.add_argument("--flatten", action="store_true", default=None, help="a figure on the surface given")


def given(arguments: Namespace, names: tuple[str, ...]) -> str | None:
    """The first of these flags that is on the command line."""
    return next((flag(name) for name in names if getattr(arguments, name) is not None), None)


def check_place(arguments: Namespace) -> None:
    """What can be refused before any file is read."""
    if not given(arguments, SURFACES) and (stray := given(arguments, _OF_A_SURFACE)):
        raise Refusal(f"{stray} needs a surface. Give one with --horizon, --time or --through.")
    if arguments.base is None and (stray := given(arguments, ("fraction", "base_name"))):
        raise Refusal(f"{stray} needs a second horizon. Give it with --base.")
    if arguments.time is not None and (stray := given(arguments, ("base", "flatten"))):
        raise Refusal(f"{stray} goes with --horizon or --through, not with --time.")
    if arguments.time is not None and (stray := given(arguments, ("inline", "crossline", "path"))):
        raise Refusal(f"--time makes a map, so it is not allowed with {stray}.")
    if arguments.fault and not arguments.through:
        raise Refusal("--fault lets a layer break, so it goes with --through.")
    if not 0 <= (arguments.fraction or 0) <= 1:
        raise Refusal(
            f"--fraction runs from 0, on the top, to 1, on the base, so not {arguments.fraction:g}."
        )


def project_at(arguments: Namespace, survey: Survey, terminal: Terminal) -> Project:
    """As the window would hold it, with the surface and the line in its view."""
    scale = survey.domain.z_scale
    shift, above, below = ((getattr(arguments, name) or 0) / scale for name in ("shift", "above", "below"))
    _check_clicks(arguments, survey)
    horizons = _horizons(arguments, survey, terminal)
    fields: dict[str, Any] = {each.id: each.id for each in horizons}
    if arguments.time is not None:
        fields["time"], shift = arguments.time / scale + shift, 0
    view = first_view(survey, survey_spectrum(survey)).but(
        survey=survey.name,
        follow=bool(arguments.through),
        through=tuple(
            (inline, crossline, time / scale) for inline, crossline, time in arguments.through or ()
        ),
        fraction=arguments.fraction,
        shift=shift,
        above=above,
        below=below,
        flatten=bool(arguments.flatten),
        **fields,
        **_line(arguments, survey),
    )
    faults = tuple(
        Shape(
            name="Fault",
            survey=survey.name,
            shape="polyline",
            on="map",
            points=tuple((inline, crossline, None) for inline, crossline in corners),
            fault=True,
        )
        for corners in arguments.fault or ()
    )
    return Project(view=view).but(horizons=horizons, picks=faults)


def _check_clicks(arguments: Namespace, survey: Survey) -> None:
    """Refuse a click above or below the traces, in the unit that the flag takes."""
    unit, slack = survey.domain.z_unit, survey.dt / 2 * survey.domain.z_scale
    first, last = survey.times[[0, -1]] * survey.domain.z_scale
    for inline, crossline, time in arguments.through or ():
        if not first - slack <= time <= last + slack:
            raise Refusal(
                f"--through {inline},{crossline},{time:g} is outside the traces. Give its "
                f"{survey.domain.z_label.lower()} as {first:g} to {last:g} {unit}."
            )


def _horizons(arguments: Namespace, survey: Survey, terminal: Terminal) -> tuple[HorizonEntry, ...]:
    """Each has the id of the view's field that names it. The base is read with the top's flags."""
    of_base = Namespace(**vars(arguments) | {"horizon": arguments.base, "horizon_name": arguments.base_name})
    found = {
        "horizon": None
        if arguments.base and not arguments.horizon
        else read_horizon(arguments, survey, terminal),
        "base": read_horizon(of_base, survey, terminal) if arguments.base else None,
    }
    for horizon in found.values():
        tell_assumptions(terminal, survey, horizon)
    return tuple(
        HorizonEntry(id=field, name=horizon.name, survey=survey.name, grid=Grid.of(survey, horizon.times))
        for field, horizon in found.items()
        if horizon
    )


def _line(arguments: Namespace, survey: Survey) -> dict[str, Any]:
    inline, crossline = arguments.inline, arguments.crossline
    if survey.line_label == "Crossline":  # a 2D line cut from a volume that way
        if inline is not None:
            raise Refusal(f"{survey.name} is crossline {survey.ilines[0]} alone. Leave out --inline.")
        inline, crossline = crossline, None
    if arguments.path:
        return {"direction": "arbitrary", "path": arguments.path}
    if crossline is not None:
        return {"direction": "crossline", "crossline": crossline}
    if inline is not None:
        return {"inline": inline}
    if survey.kind == "3d" and not given(arguments, SURFACES):
        raise Refusal("Say where, with --horizon, --time, --through, --inline, --crossline or --path.")
    if survey.kind != "3d" and len(survey.ilines) > 1:
        raise Refusal(
            f"Say which {survey.line_label.lower()} to show, with --inline and a number from "
            f"{survey.ilines[0]} to {survey.ilines[-1]}."
        )
    return {}
