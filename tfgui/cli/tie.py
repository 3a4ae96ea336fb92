"""`tfgui tie`: how well a well's synthetic matches the seismic, as words, JSON or a figure."""

import json
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

from tfgui.cli.flag_types import check_ending, number, numbers, path, positive
from tfgui.cli.input_flags import add_survey, read_survey, tell_assumptions
from tfgui.cli.terminal import Terminal
from tfgui.cli.well_flags import FILES, add_well_flags, one_well, pair
from tfgui.notes import gathered

if TYPE_CHECKING:
    from tfgui.survey import Survey
    from tfgui.wells import Tie

VERSION = 1  # of the JSON


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE --logs L [--checkshots C] [--between MS,MS] [--json] [-o OUT.png] [options]"
    add_well_flags(parser)
    tie = parser.add_argument_group("the tie (found unless given)")
    tie.add_argument("--between", type=numbers, metavar="MS,MS", help="the interval to match")
    tie.add_argument(
        "--wavelet", choices=("ricker", "statistical", "extracted"), default="ricker", help="default: ricker"
    )
    tie.add_argument("--frequency", type=positive, metavar="HZ", help="of the Ricker wavelet")
    tie.add_argument("--shift", type=number, metavar="MS", help="positive moves the synthetic later")
    tie.add_argument("--phase", type=number, metavar="DEG", help="the wavelet's rotation")
    tie.add_argument("--max-shift", type=number, default=40, metavar="MS", help="to search (default: 40)")
    tie.add_argument("--stretch", action="store_true", help="also stretch and squeeze the well's times")
    tie.add_argument(
        "--max-stretch", type=number, default=15, metavar="PERCENT", help="of the velocity (default: 15)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON, for a script")
    parser.add_argument("-o", "--output", type=path, metavar="OUT.png", help="also save the figure")
    add_survey(parser)


def run(arguments: Namespace, terminal: Terminal) -> None:
    from tfgui.atomic import refuse_overwriting
    from tfgui.wells import tie_well

    if output := arguments.output:
        check_ending(output, ".png")
        refuse_overwriting(output, filter(None, [getattr(arguments, name) for name in ("file", *FILES)]))
    between = pair(arguments.between, "--between", "2460,2980")
    with gathered():  # its doubts are told below, each in full
        well = one_well(arguments)
    survey = read_survey(arguments, terminal)
    tie = tie_well(
        well,
        survey,
        between and (between[0] / 1000, between[1] / 1000),
        wavelet=arguments.wavelet,
        frequency=arguments.frequency,
        shift=_seconds(arguments.shift),
        phase=arguments.phase,
        max_shift=arguments.max_shift / 1000,
        stretch=arguments.stretch,
        max_stretch=arguments.max_stretch / 100,
    )
    if output:
        _save_figure(tie, survey, arguments)
    tell_assumptions(terminal, survey)
    terminal.warn([*well.doubts, *tie.notes])
    terminal.say(json.dumps(_summary(tie), indent=2) if arguments.json else _words(tie))


def _save_figure(tie: "Tie", survey: "Survey", arguments: Namespace) -> None:
    from tfgui.gui.shell.for_cli import save_figure
    from tfgui.interpret.cache import Cache
    from tfgui.interpret.spectrum import survey_spectrum
    from tfgui.project.model import Project
    from tfgui.project.opening_view import first_view
    from tfgui.project.well_item import TieChoice, WellEntry

    between = tie.between if arguments.between else None
    chosen = TieChoice(
        wavelet=tie.wavelet,
        frequency=arguments.frequency,
        between=between,
        max_shift=arguments.max_shift / 1000,
    )
    if arguments.stretch:
        chosen = chosen.but(stretch=True, max_stretch=arguments.max_stretch / 100, phase=arguments.phase)
    else:
        chosen = chosen.but(shift=tie.shift, phase=tie.phase)
    entry = WellEntry(name=tie.well.name, survey=survey.name, well=tie.well, tie=chosen)
    view = first_view(survey, survey_spectrum(survey)).but(survey=survey.name)
    save_figure(Project(view=view).but(wells=(entry,)), survey, Cache(), "tie", arguments.output)


def _seconds(ms: float | None) -> float | None:
    return None if ms is None else ms / 1000


def _words(tie: "Tie") -> str:
    facts = {
        "Correlation": f"{tie.correlation:.2f}",
        "Chance": f"{tie.chance:.2f}",
        "Shift": f"{tie.shift * 1000:+.1f} ms",
        "Phase": f"{round(tie.phase):+d}°",
        "Wavelet": f"{tie.wavelet.capitalize()}, peak at {tie.frequency:.0f} Hz",
        "Interval": f"{tie.between[0] * 1000:.0f} to {tie.between[1] * 1000:.0f} ms",
    }
    if tie.anchors:
        facts["Drift"] = (
            ", ".join(f"{1000 * (to - own):+.0f} at {1000 * to:.0f}" for own, to in tie.anchors) + " ms"
        )
        facts["Stretch"] = f"the velocity changes by up to {100 * tie.velocity_change:.1f} %"
    read = [("Read", text) for text in tie.well.assumed if text not in tie.well.doubts]
    return "\n".join([tie.verdict, *(f"  {label:<13}{text}" for label, text in [*facts.items(), *read])])


def _summary(tie: "Tie") -> dict[str, Any]:
    return {
        "version": VERSION,
        "well": tie.well.name,
        "ties": tie.ties,
        "verdict": tie.verdict,
        "correlation": round(tie.correlation, 4),
        "chance": round(tie.chance, 4),
        "shift_ms": round(tie.shift * 1000, 2),
        "phase_deg": round(tie.phase, 1),
        "wavelet": tie.wavelet,
        "frequency_hz": round(tie.frequency, 1),
        "between_ms": [round(time * 1000, 2) for time in tie.between],
        "anchors_ms": [[round(time * 1000, 2) for time in anchor] for anchor in tie.anchors],
        "velocity_change": round(tie.velocity_change, 4),
        "assumed": list(tie.well.assumed),
        "warnings": [*tie.well.doubts, *tie.notes],
    }
