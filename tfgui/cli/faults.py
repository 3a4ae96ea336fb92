"""`tfgui faults`: find faults, write their sticks, and list a layer's doubtful matches across them."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

import numpy as np

from tfgui.atomic import refuse_overwriting
from tfgui.cli.flag_types import check_ending, path
from tfgui.cli.input_flags import add_survey, read_survey, tell_assumptions
from tfgui.cli.surface_flags import add_layer_flags, layer_files, layers_project
from tfgui.cli.terminal import Terminal
from tfgui.errors import Refusal
from tfgui.interpret.cache import Cache
from tfgui.interpret.surfaces import z_text
from tfgui.project.fault_item import FaultEntry
from tfgui.project.found_faults import doubtful_matches, proposed_faults
from tfgui.project.model import Project
from tfgui.project.view_surfaces import recipe_of
from tfgui.survey import Survey
from tfgui.survey.faults import STICK_ENDINGS, stick_files_for, write_faults


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE [-o OUT] [options]"
    hint = "write the sticks: .txt for Petrel (Charisma), .dat for OpenWorks, .pol for RMS"
    parser.add_argument("-o", "--output", type=path, metavar="OUT", help=hint)
    add_layer_flags(parser, parser, "also list where the layer through this point is in doubt")
    parser.add_argument("--convert", action="store_true", help="take those of --faults, and look for no more")
    add_survey(parser)


def run(arguments: Namespace, terminal: Terminal) -> None:
    output, inputs = arguments.output, [arguments.file, *layer_files(arguments)]
    if output:
        check_ending(output, *STICK_ENDINGS)
        refuse_overwriting(output, inputs)
    if arguments.convert and not arguments.faults:
        raise Refusal("--convert needs a file of fault sticks. Give it with --faults.")
    survey, cache = read_survey(arguments, terminal), Cache()
    project = layers_project(arguments, survey, terminal)
    faults = list(project.of_kind(FaultEntry))
    if not arguments.convert:
        with terminal.progress("Finding faults") as progress:
            faults += proposed_faults(project, survey, cache, progress)
    lines = [_describe(survey, fault) for fault in faults] or ["The layers break at no fault."]
    if arguments.through:
        lines += _doubts(project, survey, cache)
    files = stick_files_for(output, [fault.as_sticks() for fault in faults]) if output else {}
    if output and not faults:
        raise Refusal(f"The layers of {survey.name} break at no fault, so there are no sticks to write.")
    for file in files:
        refuse_overwriting(file, inputs)
    for file, some in files.items():
        write_faults(file, some, survey, STICK_ENDINGS[file.suffix.lower()][1], inputs)
    tell_assumptions(terminal, survey)
    terminal.say(*lines, *files)


def _describe(survey: Survey, fault: FaultEntry) -> str:
    points, domain = np.concatenate(fault.sticks), survey.domain
    low, high = (ends * [1, 1, domain.z_scale] for ends in (points.min(axis=0), points.max(axis=0)))
    spans = [f"{first:.0f} to {last:.0f}" for first, last in zip(low, high, strict=True)]
    parts = [
        f"{len(fault.sticks)} stick{'s' * (len(fault.sticks) > 1)}",
        f"{survey.line_label.lower()} {spans[0]}" * (survey.kind == "3d"),
        f"{survey.trace_label.lower()} {spans[1]}",
        f"{spans[2]} {domain.z_unit}",
        "" if fault.throw is None else f"throw {z_text(domain, round(fault.throw, 3))}",
    ]
    return f"{fault.name}: {', '.join(filter(None, parts))}"


def _doubts(project: Project, survey: Survey, cache: Cache) -> Iterator[str]:
    """List each doubtful match of the layer, and the further click that each candidate stands for."""
    if not (doubts := doubtful_matches(recipe_of(project), survey, cache)):
        yield "No match across a fault is in doubt for this layer."
    for doubt in doubts:
        yield f"The layer is in doubt over {doubt.share:.0%} of the survey. To settle it, add one of:"
        for each in doubt.candidates:
            inline, crossline, time = each.seed
            yield (
                f"  --through {inline},{crossline},{time * survey.domain.z_scale:.1f}    "
                f"throw {z_text(survey.domain, round(each.throw, 3), '+')}, correlation {each.match:.2f}"
            )
