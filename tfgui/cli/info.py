"""`tfgui info`: what a file holds, and what was assumed in reading it."""

import json
from argparse import ArgumentParser, Namespace
from typing import Any

import numpy as np

from tfgui.arrays import Ints
from tfgui.cli.flag_types import path
from tfgui.cli.input_flags import add_horizon_flags, add_survey, read_horizon, read_survey
from tfgui.cli.terminal import Terminal
from tfgui.survey import Survey
from tfgui.survey.horizons import Horizon

VERSION = 1  # of the JSON


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE [--horizon H] [--json] [options]"
    parser.add_argument("--horizon", type=path, metavar="H", help="also describe this horizon on the survey")
    parser.add_argument("--json", action="store_true", help="print JSON, for a script")
    parser.add_argument("--text-header", action="store_true", help="also print the text header")
    parser.add_argument(
        "--check-samples", action="store_true", help="read all of a large file, to count its NaN samples"
    )
    add_survey(parser)
    add_horizon_flags(parser)


def run(arguments: Namespace, terminal: Terminal) -> None:
    survey = read_survey(arguments, terminal)
    horizon = read_horizon(arguments, survey, terminal)
    if arguments.check_samples:
        with terminal.progress("Checking samples") as progress:
            survey.check_samples(progress)
    if arguments.json:
        text = {"text_header": survey.text_header} if arguments.text_header else {}
        terminal.say(json.dumps(_summary(survey, horizon) | text, indent=2))
        return
    terminal.say(survey.path.name, *_table(survey.facts() + [("Warning", text) for text in survey.warnings]))
    if horizon:
        terminal.say("", horizon.name, *_table(_horizon_facts(survey, horizon)))
    if arguments.text_header:
        terminal.say("", survey.text_header)


def _table(facts: list[tuple[str, str]]) -> list[str]:
    return [f"  {label:<12}{text}" for label, text in facts]


def _shown(value: float, survey: Survey) -> float:
    return float(f"{float(value) * survey.domain.z_scale:.10g}")


def _range(numbers: Ints) -> list[int]:
    return [int(numbers[0]), int(numbers[-1]), int(np.gcd.reduce(np.diff(numbers))) or 1]


def _summary(survey: Survey, horizon: Horizon | None) -> dict[str, Any]:
    """The keys that end in `_ms` are in `z_unit`, which is m or ft in depth."""
    rows, columns = _range(survey.ilines), _range(survey.xlines)
    across = survey.line_label == "Crossline"  # a crossline cut from a volume runs along the inlines
    summary = {
        "version": VERSION,
        "kind": survey.kind,
        "traces": survey.n_traces,
        "samples": survey.n_samples,
        "dt_ms": _shown(survey.dt, survey),
        "t0_ms": _shown(survey.t0, survey),
        "z_unit": survey.domain.z_unit,
        "inlines": columns if across else rows,
        "crosslines": rows if across else columns,
        "warnings": survey.warnings + list(horizon.doubts if horizon else ()),
    }
    return summary | ({"horizon": _horizon_summary(survey, horizon)} if horizon else {})


def _horizon_summary(survey: Survey, horizon: Horizon) -> dict[str, Any]:
    times = horizon.times[np.isfinite(horizon.times)].astype(float)
    return {
        "name": horizon.name,
        "picks": len(times),
        "min_ms": _shown(times.min(), survey),
        "max_ms": _shown(times.max(), survey),
        "mean_ms": _shown(times.mean(), survey),
        "assumed": list(horizon.assumed),
    }


def _horizon_facts(survey: Survey, horizon: Horizon) -> list[tuple[str, str]]:
    found, domain = _horizon_summary(survey, horizon), survey.domain
    return [
        ("Picks", f"{found['picks']:,} of {horizon.times.size:,} positions"),
        (
            domain.z_label,
            f"{found['min_ms']:g} to {found['max_ms']:g} {domain.z_unit}, mean {found['mean_ms']:g}",
        ),
        *(("Check" if text in horizon.doubts else "Assumed", text) for text in horizon.assumed),
    ]
