"""The flags that name a well's files, say how to read them, and give the datum of the survey."""

import shlex
from argparse import ArgumentParser, Namespace, _ArgumentGroup
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tfgui.cli.flag_types import flag, number, numbers, path, positive
from tfgui.errors import InputError, Refusal

if TYPE_CHECKING:
    from tfgui.project.well_import import Imported
    from tfgui.wells import Question, Reference, Well

FILES = {
    "logs": "LAS or a table, with a sonic",
    "deviation": "its deviation survey (default: vertical)",
    "checkshots": "depths and times (default: times from the logs)",
    "tops": "names and depths",
}


def add_reading_flags(group: _ArgumentGroup, example: str) -> None:
    """Add the flags that every command with wells has."""
    hint = f"how to read a file, such as {example}; a file that needs it lists the choices"
    group.add_argument("--read", action="append", default=[], metavar="KEY=VALUE", help=hint)
    group.add_argument("--datum", type=number, metavar="M", help="the height of the seismic's time zero")
    group.add_argument(
        "--replacement-velocity", type=positive, metavar="M/S", help="from that datum to the ground"
    )


def add_well_flags(parser: ArgumentParser) -> None:
    """Add the flags of a command that takes one well."""
    well = parser.add_argument_group("the well")
    for name, hint in FILES.items():
        well.add_argument(flag(name), type=path, required=name == "logs", metavar=name[0].upper(), help=hint)
    well.add_argument("--head", metavar="X,Y", help="where it starts, or a file of well heads")
    well.add_argument("--lines", type=numbers, metavar="IL,XL", help="or the line numbers of its head")
    well.add_argument("--lonlat", type=numbers, metavar="LON,LAT", help="or its longitude and latitude")
    well.add_argument("--crs", metavar="EPSG:CODE", help="the survey's system, for longitude and true north")
    well.add_argument("--kb", type=number, metavar="M", help="the kelly bushing's height above sea level")
    well.add_argument("--start", type=number, metavar="MS", help="sum the sonic from this time at its top")
    well.add_argument("--name", help="which well, in files of many")
    well.add_argument("--sonic", metavar="CURVE", help="which curve is the sonic")
    well.add_argument("--density", metavar="CURVE", help="which is the density")
    add_reading_flags(well, "checkshots_time_kind=owt or tops_columns=top,md")


def pair(values: list[float] | None, name: str, example: str) -> tuple[float, float] | None:
    if values and len(values) != 2:
        raise Refusal(f"{name} takes two numbers, such as {name} {example}.")
    return (values[0], values[1]) if values else None


def reference_given(arguments: Namespace) -> "Reference":
    from tfgui.gis.coordinate_systems import epsg_code
    from tfgui.wells.well_options import Reference, checked

    given = {"datum": arguments.datum, "replacement_velocity": arguments.replacement_velocity}
    return checked(Reference, given | {"epsg": epsg_code(arguments.crs or "")})


def _settings(arguments: Namespace, example: str) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for setting in arguments.read:
        key, equals, value = setting.partition("=")
        if not equals:
            raise Refusal(f"--read takes KEY=VALUE, such as {example}, not {setting}.")
        given[key] = tuple(value.split(",")) if key.endswith(("columns", "units")) else value
        if key.endswith("separator"):
            given[key] = {"tab": "\t", "space": " "}.get(value, value)
    return given


def _with_flags(question: "Question", file: str = "") -> InputError:
    """Spell each answer to a question as the flags that give it."""

    def as_flag(key: str, value: Any) -> str:
        if key == "name" and not file:
            return f'--name "{value}"'
        return "--read " + shlex.quote(
            f"{file}{key}={','.join(value) if isinstance(value, tuple) else value}"
        )

    ways = [
        f"{answer.label}: " + " ".join(as_flag(*each) for each in question.keywords(answer).items())
        for answer in question.answers[:50]
    ]
    return InputError("\n  ".join([question.question, *ways]))


def one_well(arguments: Namespace) -> "Well":
    """Read the well that the flags of `add_well_flags` describe."""
    from tfgui.wells import Question, read_well

    given = {name: getattr(arguments, name) for name in (*FILES, "kb", "name", "sonic", "density")}
    given["start"] = None if arguments.start is None else arguments.start / 1000
    given["lines"] = pair(arguments.lines, "--lines", "362,336")
    given["lonlat"] = pair(arguments.lonlat, "--lonlat", "4.6,54.8")
    if arguments.head:
        try:
            values = [float(word) for word in arguments.head.split(",")]
        except ValueError:
            given["head"] = path(arguments.head)
        else:
            given["head"] = pair(values, "--head", "606554,6080126")
    given |= vars(reference_given(arguments)) | _settings(arguments, "checkshots_time_kind=owt")
    try:
        return read_well(**given)
    except Question as question:
        raise _with_flags(question) from None


def many_wells(arguments: Namespace, survey_id: str) -> "Imported":
    """Sort the files of `--wells` into wells. Each `--read` names its file: FILE:KEY=VALUE."""
    from tfgui.project.well_import import import_wells
    from tfgui.text.questions import Question
    from tfgui.wells.well_options import FileOptions, checked

    chosen: dict[Path, dict[str, Any]] = {}
    for key, value in _settings(arguments, "shots.txt:time_kind=owt").items():
        name, _, option = key.rpartition(":")
        if not name or not (files := [file for file in arguments.wells if file.match(name)]):
            raise Refusal(f"--read {key} names none of --wells. Write it as in shots.txt:time_kind=owt.")
        for file in files:
            chosen.setdefault(file, {})[option] = value
    answers = {file: checked(FileOptions, given) for file, given in chosen.items()}
    try:
        return import_wells(arguments.wells, survey_id, (), answers, reference=reference_given(arguments))
    except Question as question:
        raise _with_flags(question, f"{question.path.name}:") from None
