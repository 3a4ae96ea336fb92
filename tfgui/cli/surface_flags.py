"""The flags that say where a picture lies, and the project that they stand for."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace, _ActionsContainer
from pathlib import Path
from typing import Any

from tfgui.atomic import refuse_overwriting
from tfgui.cli.flag_types import flag, line_number, number, numbers, path
from tfgui.cli.input_flags import read_horizon, tell_assumptions
from tfgui.cli.terminal import Terminal
from tfgui.errors import Refusal
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.notes import gathered
from tfgui.project.fault_item import fault_entries
from tfgui.project.horizon_grid import Grid
from tfgui.project.model import HorizonEntry, Project, Shape
from tfgui.project.opening_view import first_view
from tfgui.project.view import View
from tfgui.survey import Survey
from tfgui.survey.faults import read_faults
from tfgui.survey.horizons import read_horizons

SURFACES = ("horizon", "time", "through")
LINES = ("inline", "crossline", "path")
_OF_A_SURFACE = ("base", "fraction", "shift", "above", "below", "flatten")
_OF_THE_STACK = {
    "all_layers": "a figure with a line along every layer",
    "flatten_all": "a figure in which every layer lies flat",
}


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


def add_layer_flags(clicks: _ActionsContainer, group: _ActionsContainer, about_clicks: str) -> None:
    """Add `--through` to `clicks`, and to `group` the flags for what the layers must honour."""
    clicks.add_argument("--through", type=_click, action="append", metavar="IL,XL,MS", help=about_clicks)
    for name, kind, metavar, hint in (
        ("fault", _corners, "IL,XL,IL,XL", "a line on the map where the layers may break"),
        ("faults", path, "STICKS", "a file of fault sticks, where they may break too"),
        ("guide", path, "H", "a horizon that must be one of the layers"),
    ):
        group.add_argument(flag(name), type=kind, action="append", metavar=metavar, help=hint)


def add_place_flags(parser: ArgumentParser) -> None:
    """Add the flags that choose a map's surface or a section's line."""
    group = parser.add_argument_group("a map's surface")
    surface = group.add_mutually_exclusive_group()
    surface.add_argument("--horizon", type=path, metavar="H", help="this horizon")
    surface.add_argument("--time", type=number, metavar="MS", help="this time")
    add_layer_flags(surface, group, "the layer through this point; give more to correct it")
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
    for name, hint in _OF_THE_STACK.items():
        group.add_argument(flag(name), action="store_true", default=None, help=hint)


def given(arguments: Namespace, names: tuple[str, ...]) -> str | None:
    """Return the first of these flags that is on the command line, or None."""
    return next((flag(name) for name in names if getattr(arguments, name) is not None), None)


def check_place(arguments: Namespace) -> None:
    """Refuse flags that do not go together, before any file is read."""
    if not given(arguments, SURFACES) and (stray := given(arguments, _OF_A_SURFACE)):
        raise Refusal(f"{stray} needs a surface. Give one with --horizon, --time or --through.")
    if arguments.base is None and (stray := given(arguments, ("fraction", "base_name"))):
        raise Refusal(f"{stray} needs a second horizon. Give it with --base.")
    if arguments.time is not None and (stray := given(arguments, ("base", "flatten"))):
        raise Refusal(f"{stray} goes with --horizon or --through, not with --time.")
    if arguments.time is not None and (stray := given(arguments, ("inline", "crossline", "path"))):
        raise Refusal(f"--time makes a map, so it is not allowed with {stray}.")
    of_stack = given(arguments, tuple(_OF_THE_STACK))
    if not (arguments.through or of_stack) and (stray := given(arguments, ("fault", "guide"))):
        raise Refusal(f"{stray} steers the layers, so it goes with --through, --all-layers or --flatten-all.")
    if of_stack and arguments.output.suffix.lower() != ".png":
        raise Refusal(f"{of_stack} changes a figure, not the values. Leave it out, or write .png.")
    if arguments.faults and not arguments.through and arguments.output.suffix.lower() != ".png":
        raise Refusal("--faults changes no values without --through. Leave it out, or draw them in a .png.")
    refuse_overwriting(arguments.output, layer_files(arguments))
    if not 0 <= (arguments.fraction or 0) <= 1:
        raise Refusal(
            f"--fraction runs from 0, on the top, to 1, on the base, so not {arguments.fraction:g}."
        )


def project_at(arguments: Namespace, survey: Survey, terminal: Terminal) -> Project:
    """Build the project that the window would hold, with the surface and the line in its view."""
    scale = survey.domain.z_scale
    shift, above, below = ((getattr(arguments, name) or 0) / scale for name in ("shift", "above", "below"))
    layers = layers_project(arguments, survey, terminal)
    if survey.kind == "3d" and not given(arguments, LINES) and (stray := given(arguments, (*_OF_THE_STACK,))):
        raise Refusal(f"{stray} is drawn on a section. Give --inline, --crossline or --path.")
    horizons = _horizons(arguments, survey, terminal)
    fields: dict[str, Any] = {each.id: each.id for each in horizons}
    if arguments.time is not None:
        fields["time"], shift = arguments.time / scale + shift, 0
    view = first_view(survey, survey_spectrum(survey)).but(
        survey=survey.name,
        follow=bool(arguments.through),
        through=layers.view.through,
        fraction=arguments.fraction,
        shift=shift,
        above=above,
        below=below,
        flatten=bool(arguments.flatten),
        layer_lines=bool(arguments.all_layers),
        flatten_all=bool(arguments.flatten_all),
        **fields,
        **_line(arguments, survey),
    )
    return layers.but(view=view, horizons=(*layers.horizons, *horizons))


def layer_files(arguments: Namespace) -> list[Path]:
    """List the files that the flags of `add_layer_flags` name."""
    return [*(arguments.faults or ()), *(arguments.guide or ())]


def layers_project(arguments: Namespace, survey: Survey, terminal: Terminal) -> Project:
    """Build a project with the clicks, faults and guiding horizons that `add_layer_flags` asks for."""
    _check_clicks(arguments, survey)
    clicks = tuple((*click[:2], click[2] / survey.domain.z_scale) for click in arguments.through or ())
    lines = tuple(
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
    with gathered() as notes:
        read = [fault for file in arguments.faults or () for fault in read_faults(file, survey)]
    terminal.warn(notes.sentences())
    guides = [horizon for file in arguments.guide or () for horizon in read_horizons(file, survey)]
    for horizon in guides:
        tell_assumptions(terminal, survey, horizon)
    return Project(view=View(survey=survey.name).but(follow=bool(clicks), through=clicks)).but(
        picks=lines,
        faults=tuple(fault_entries(read, survey.name, 0)),
        horizons=tuple(
            HorizonEntry(
                name=each.name, survey=survey.name, grid=Grid.of(survey, each.times), guides_layers=True
            )
            for each in guides
        ),
    )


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
    """Read the top and the base, both with the top's flags. Each one's id is the view's field for it."""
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
