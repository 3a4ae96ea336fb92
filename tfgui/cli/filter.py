"""`tfgui filter`: a recipe over a whole file. Its flags are made from the recipes' own settings."""

from argparse import ArgumentParser, Namespace
from typing import Any

import numpy as np

from tfgui.atomic import refuse_overwriting
from tfgui.batch import filter_survey
from tfgui.batch.offsets import has_offsets
from tfgui.cli.flag_types import add_output, add_scheduler, flag, number, numbers, path, spacing
from tfgui.cli.input_flags import add_horizon_flags, add_survey, read_horizon, read_survey, tell_assumptions
from tfgui.cli.terminal import Terminal
from tfgui.cli.transform_flags import add_transform_flags, given_window, window_fields
from tfgui.errors import Refusal
from tfgui.filters.filter_recipe import BaseRecipe
from tfgui.filters.masks import Masking, load_masks
from tfgui.filters.recipes import RECIPES, Denoise
from tfgui.interpret.lines import inline
from tfgui.notes import gathered
from tfgui.survey import Survey

_BY_FLAGS = [recipe for recipe in RECIPES if recipe is not Masking]


def _switch(recipe: type[BaseRecipe]) -> str:
    return flag(recipe.model_fields["kind"].default)


def _extra(recipe: type[BaseRecipe], name: str) -> dict[str, Any]:
    extra = recipe.model_fields[name].json_schema_extra
    return extra if isinstance(extra, dict) else {}


def _numbers_of(recipe: type[BaseRecipe]) -> dict[str, str]:
    """The unit of each setting that is a number."""
    return {name: extra["unit"] for name in recipe.model_fields if "unit" in (extra := _extra(recipe, name))}


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE (--denoise | --ground-roll | --mask M.json | ...) -o OUT [options]"
    which = parser.add_mutually_exclusive_group(required=True)
    for recipe in _BY_FLAGS:
        which.add_argument(
            _switch(recipe), dest="recipe", action="store_const", const=recipe, help=recipe.summary
        )
    which.add_argument("--mask", type=path, metavar="M.json", help="Apply masks saved from the Filter view")
    add_output(parser, "OUT", "the filtered SEG-Y file")
    parser.add_argument("--removed", type=path, metavar="R", help="also write what was removed")
    parser.add_argument("--horizon", type=path, metavar="H", help="for masks that follow a horizon")
    parser.add_argument(
        "--spacing", type=spacing, metavar="M", help="between receivers, if there are no offsets"
    )
    parser.add_argument("--lines", type=numbers, metavar="N,N", help="write only these inlines or shots")
    add_scheduler(parser)
    for recipe in _BY_FLAGS:
        group = parser.add_argument_group(f"with {_switch(recipe)}")
        for name, unit in _numbers_of(recipe).items():
            field = recipe.model_fields[name]
            default = (
                "estimated" if field.default is None else f"{field.default * (1000 if unit == 's' else 1):g}"
            )
            hint = f"{field.description} (default: {default})".replace("%", "%%")
            group.add_argument(
                flag(name), type=number, metavar={"s": "MS", "": "N"}.get(unit, unit.upper()), help=hint
            )
    methods = [
        f"With {_switch(recipe)}: {', '.join(_extra(recipe, 'method')['labels'])}. "
        for recipe in _BY_FLAGS
        if "method" in recipe.model_fields
    ]
    add_transform_flags(parser, None, f"{''.join(methods)}With --mask: a transform in place of the one saved")
    add_survey(parser)
    add_horizon_flags(parser)


def run(arguments: Namespace, terminal: Terminal) -> None:
    for output in filter(None, [arguments.output, arguments.removed]):
        refuse_overwriting(output, filter(None, [arguments.mask, arguments.horizon]))
    survey = read_survey(arguments, terminal)
    recipe = _recipe(arguments, survey, terminal)
    horizon = read_horizon(arguments, survey, terminal)
    tell_assumptions(terminal, survey, horizon)
    terminal.warn(_notes(arguments, survey, recipe))
    with terminal.progress("Filtering") as progress, gathered() as notes:
        written = filter_survey(
            survey,
            recipe,
            arguments.output,
            removed=arguments.removed,
            horizon=horizon,
            spacing=arguments.spacing,
            lines=arguments.lines and [inline(survey, round(line)).rows[0] for line in arguments.lines],
            scheduler=arguments.scheduler,
            progress=progress,
        )
    terminal.warn(notes.sentences())
    tell_assumptions(terminal, survey)
    terminal.say(*written)


def _recipe(arguments: Namespace, survey: Survey, terminal: Terminal) -> BaseRecipe:
    chosen: type[BaseRecipe] = arguments.recipe or Masking
    units = _numbers_of(chosen)
    takes = [
        *units,
        *({"method"} & chosen.model_fields.keys()),
        *([*window_fields(), "kpm"] if arguments.mask else []),
    ]
    for name in [
        *(name for recipe in _BY_FLAGS for name in _numbers_of(recipe)),
        *window_fields(),
        "kpm",
        "method",
        "band",
    ]:
        if getattr(arguments, name) is not None and name not in takes:
            raise Refusal(f"{_switch(chosen)} has no {flag(name)}; it takes {', '.join(map(flag, takes))}.")
    if arguments.mask:
        saved = load_masks(arguments.mask)
        method = arguments.method or saved.method
        window = given_window(arguments, method, survey.domain, terminal)
        return saved.changed(method=method, window=(saved.window if method == saved.method else {}) | window)
    given = {name: value for name in takes if (value := getattr(arguments, name)) is not None}
    given |= {name: value / survey.domain.z_scale for name, value in given.items() if units.get(name) == "s"}
    usual = Denoise().suited_to(survey.kind, survey.grid.shape) if chosen is Denoise else chosen()
    recipe: BaseRecipe = usual.changed(**given)
    if isinstance(recipe, Denoise):
        terminal.warn(
            f"--method {recipe.method} does not use {flag(name)}."
            for name in given
            if name not in recipe.used
        )
    return recipe


def _notes(arguments: Namespace, survey: Survey, recipe: BaseRecipe) -> list[str]:
    notes = []
    if arguments.spacing and recipe.needs_offsets and not has_offsets(survey, 0):
        notes.append("Offsets come from --spacing, with each source placed where energy arrives first.")
    elif arguments.spacing:
        reason = "the file has offsets" if recipe.needs_offsets else "this filter needs no offsets"
        notes.append(f"--spacing is not used: {reason}.")
    if arguments.horizon and not recipe.needs_horizon:
        notes.append("--horizon is not used: nothing in this filter follows a horizon.")
    if not arguments.lines and (strays := survey.n_traces - np.count_nonzero(survey.grid >= 0)):
        notes.append(f"Traces that are off the grid are copied without filtering: {strays:,}.")
    return notes
