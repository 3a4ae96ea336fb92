"""The flags of `tfgui map` that bring wells onto a figure, and turn its surface into depth."""

import math
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from tfgui.cli.flag_types import number, path
from tfgui.cli.terminal import Terminal
from tfgui.cli.well_flags import add_reading_flags, many_wells
from tfgui.errors import InputError, Refusal
from tfgui.interpret.attributes import Attribute
from tfgui.project.depth_settings import DepthSettings
from tfgui.project.model import Project
from tfgui.project.view_surfaces import recipe_of
from tfgui.survey import Survey

if TYPE_CHECKING:
    from tfgui.depth.depth_conversion import DepthMap


def add_depth_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("wells and depth")
    hint = "logs, deviations, checkshots, tops and heads, of any number of wells"
    group.add_argument(
        "--wells", type=path, nargs="+", action="extend", default=[], metavar="FILE", help=hint
    )
    group.add_argument("--top", metavar="NAME", help="the well top that the surface stands for")
    group.add_argument(
        "--gradient", type=number, metavar="K", help="of --velocity, in m/s for each m of depth"
    )
    add_reading_flags(group, "shots.txt:time_kind=owt")
    group.add_argument("--feet", action="store_true", help="give depths and thicknesses in feet")
    group.add_argument("--in-depth", action="store_true", help="for --view 3d: a vertical axis in depth")


def in_depth(arguments: Namespace, attribute: Attribute) -> bool:
    """Whether the command converts its surface to depth."""
    return attribute.needs == "depth" or arguments.in_depth


def check_depth(arguments: Namespace, attribute: Attribute, ending: str) -> None:
    """Refuse the flags that would have no effect."""
    if arguments.in_depth and arguments.view != "3d":
        raise Refusal("--in-depth belongs to a 3D figure. Add --view 3d, or use --show depth.")
    if arguments.top is not None and not arguments.wells:
        raise Refusal("--top names a top in the wells. Give their files with --wells.")
    if arguments.gradient is not None and arguments.velocity is None:
        raise Refusal("--gradient needs the --velocity that it starts from.")
    if in_depth(arguments, attribute):
        return
    for name in ("top", "gradient"):
        if getattr(arguments, name) is not None:
            raise Refusal(f"--{name} bears on depth alone. Add --show depth.")
    if arguments.wells and ending != ".png":
        raise Refusal("--wells draws wells on a figure, or makes a depth map. Write .png, or --show depth.")
    if arguments.feet and arguments.velocity is None:
        raise Refusal("--feet bears on a depth map, or on a thickness with --velocity.")


def with_depth(
    project: Project, arguments: Namespace, attribute: Attribute, survey: Survey, terminal: Terminal
) -> Project:
    """Return the project with the wells and the depth settings that the flags give."""
    settings = DepthSettings(feet=arguments.feet)
    if in_depth(arguments, attribute):
        if not (arguments.wells or arguments.velocity or survey.domain.is_depth):
            raise Refusal("Depth needs --wells with their checkshots, sonics or tops, or else --velocity.")
        if arguments.velocity and survey.domain.is_depth:
            raise Refusal(f"{survey.name} is in depth, so it needs no velocity.")
        settings = settings.but(velocity=arguments.velocity, gradient=arguments.gradient or 0.0)
        settings = settings.with_top(recipe_of(project), arguments.top or "")
    found = many_wells(arguments, survey.name)
    if found.problems:
        raise InputError(" ".join(found.problems[:3]))
    terminal.warn([doubt for each in found.wells if each.well for doubt in each.well.doubts])
    return project.but(wells=tuple(found.wells), datum=arguments.datum, view=project.view.but(depth=settings))


def tell_depth(depth: "DepthMap", settings: DepthSettings, terminal: Terminal) -> None:
    """Say where the depths come from, and each well's error when it is left out."""
    said = [f"Depth is {depth.method}."]
    if math.isfinite(depth.error):
        errors = ", ".join(f"{each.name} {settings.text(each.error, '+')}" for each in depth.wells)
        said.append(f"A well that is left out is missed by {settings.text(depth.error)} RMS: {errors}.")
    terminal.warn([*said, *depth.doubts])
