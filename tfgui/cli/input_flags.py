"""The flags that say how to read a SEG-Y file and a horizon, and the reading itself."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

from tfgui.cli.flag_types import check_rates, flag, path, positive, whole
from tfgui.cli.terminal import Terminal
from tfgui.errors import Refusal

if TYPE_CHECKING:
    from tfgui.survey import SegyOptions, Survey
    from tfgui.survey.horizons import Horizon

# Written out, not read from the options' models, so that --help need not import them.
SEGY_FLAGS: dict[str, dict[str, Any]] = {
    "iline_byte": {
        "type": whole,
        "metavar": "BYTE",
        "help": "where trace headers hold the inline, such as 189",
    },
    "xline_byte": {"type": whole, "metavar": "BYTE", "help": "where they hold the crossline, such as 193"},
    "x_byte": {"type": whole, "metavar": "BYTE", "help": "where they hold X, such as 181"},
    "y_byte": {"type": whole, "metavar": "BYTE", "help": "where they hold Y, such as 185"},
    "dt": {"type": positive, "metavar": "MS", "help": "sample interval (m or ft in depth)"},
    "format": {"type": whole, "metavar": "CODE", "help": "sample format: 1 is IBM, 5 is IEEE"},
    "endian": {"choices": ("big", "little"), "help": "byte order"},
    "domain": {
        "choices": ("time", "m", "ft"),
        "help": "in depth, m or ft replace ms and cycles/km replace Hz",
    },
    "kind": {"choices": ("3d", "2d", "gathers"), "help": "what the traces make up"},
    "xy_format": {"choices": ("integer", "ieee", "ibm"), "help": "how X and Y are stored"},
    "delay_byte": {
        "type": whole,
        "metavar": "BYTE",
        "help": "where trace headers hold the start time: 109, 105, or 0 to start at zero",
    },
}


def _listed(text: str) -> list[str]:
    return [] if text in ("", "none") else text.split(",")


_YES_NO = ("yes", "no")
HORIZON_FLAGS: dict[str, dict[str, Any]] = {
    "name": {"metavar": "NAME", "help": "which of the file's horizons"},
    "layout": {
        "choices": ("table", "iesx", "zmap", "irap", "cps3", "surfer", "esri", "grass", "gxf"),
        "help": "the kind of file",
    },
    "encoding": {"metavar": "NAME", "help": "of its text, such as cp1252"},
    "separator": {"metavar": "SIGN", "help": "between columns: space, tab, ',', ';' or '|'"},
    "decimal": {"metavar": "SIGN", "help": "'.' or ','"},
    "skip_bad_rows": {"choices": _YES_NO, "help": "leave out rows that cannot be read"},
    "positions": {"choices": ("lines", "xy", "trace"), "help": "what places a pick"},
    "position_columns": {"type": _listed, "metavar": "A,B", "help": "among the columns of numbers, from 1"},
    "z_column": {"type": whole, "metavar": "N", "help": "the column of times or depths"},
    "z_unit": {"choices": ("ms", "s", "m", "ft"), "help": "their unit"},
    "down": {"choices": ("positive", "negative"), "help": "their sign"},
    "nulls": {"type": _listed, "metavar": "A,B", "help": "values that mean no pick, or none"},
    "duplicates": {"choices": ("first", "last", "mean"), "help": "which of two picks in one place counts"},
    "interpolate": {"choices": _YES_NO, "help": "fill in between the picks of a coarser grid"},
    "max_gap": {
        "type": positive,
        "metavar": "TRACES",
        "help": "the widest gap to fill between scattered picks",
    },
    "grid_order": {"choices": ("columns", "rows"), "help": "the order of a grid's values"},
}


def add_segy_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading SEG-Y (detected unless given)")
    for name, settings in SEGY_FLAGS.items():
        group.add_argument(flag(name), **settings)


def add_survey(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=path, metavar="FILE", help="a SEG-Y, Seismic Unix, ZGY or VDS file")
    add_segy_flags(parser)


def add_horizon_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading the horizon (detected unless given)")
    for name, settings in HORIZON_FLAGS.items():
        group.add_argument(flag(f"horizon_{name}"), **settings)


def segy_options(arguments: Namespace, domain: str | None = None) -> "SegyOptions":
    """`domain` is the file's own, for the unit of --dt where --domain is not given."""
    from tfgui.survey import DOMAINS
    from tfgui.survey.segy_options import checked_options

    given = {name: getattr(arguments, name) for name in SEGY_FLAGS}
    if given["dt"] is not None:
        given["dt"] /= DOMAINS[given["domain"] or domain or "time"].z_scale
    return checked_options(given)


def read_survey(arguments: Namespace, terminal: Terminal) -> "Survey":
    from tfgui.survey import open_survey

    with terminal.progress("Reading headers") as progress:
        first = segy_options(arguments)
        survey = open_survey(arguments.file, progress=progress, **first.model_dump())
        options = segy_options(arguments, survey.domain.name)
        if options != first:
            survey = open_survey(arguments.file, progress=progress, **options.model_dump())
    check_rates(arguments, survey.dt)
    return survey


def read_horizon(arguments: Namespace, survey: "Survey", terminal: Terminal) -> "Horizon | None":
    given = {name: getattr(arguments, f"horizon_{name}") for name in HORIZON_FLAGS}
    given = {name: value for name, value in given.items() if value is not None}
    if arguments.horizon is None:
        if given:
            raise Refusal(f"{flag('horizon_' + next(iter(given)))} needs a horizon. Give one with --horizon.")
        return None
    from tfgui.survey import horizons

    with terminal.progress("Reading the horizon") as progress:
        return horizons.read_horizon(arguments.horizon, survey, progress=progress, **given)


def tell_assumptions(terminal: Terminal, survey: "Survey", horizon: "Horizon | None" = None) -> None:
    terminal.warn(survey.warnings)
    if horizon:
        terminal.warn(f"{horizon.name}: {assumption}" for assumption in horizon.assumed)
