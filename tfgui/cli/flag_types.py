"""The kinds of value that flags take."""

import argparse
import math
from pathlib import Path

from tfgui import limits
from tfgui.errors import Refusal


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if math.isnan(value):
        raise argparse.ArgumentTypeError(f"{text[:40]!r} is not a number")
    if abs(value) > limits.LARGEST_NUMBER:
        raise argparse.ArgumentTypeError(f"{value:g} is beyond the limit of ±{limits.LARGEST_NUMBER:g}")
    return value


def whole(text: str) -> int:
    if not (value := number(text)).is_integer():
        raise argparse.ArgumentTypeError(f"{value:g} is not a whole number")
    return int(value)


def spacing(text: str) -> float:
    least, most = limits.SPACING
    if not least <= (value := number(text)) <= most:
        raise argparse.ArgumentTypeError(f"{value:g} m is beyond the limits of {least:g} to {most:,} m")
    return value


def check_rates(arguments: argparse.Namespace, dt: float) -> None:
    """Flags that may pass the Nyquist frequency, though not by far."""
    most = limits.NYQUISTS * 0.5 / dt
    for name in ("band", "fmax"):
        if (value := getattr(arguments, name, None) or 0) > most:
            raise Refusal(
                f"{flag(name)} is {value:g}, and the limit is {most:g}: {limits.NYQUISTS} times the Nyquist "
                "frequency."
            )
    if 0 < (getattr(arguments, "fmax", None) or 0) < limits.LOWEST_FREQUENCY:
        raise Refusal(f"--fmax is {arguments.fmax:g}. Give at least {limits.LOWEST_FREQUENCY:g}.")


def line_number(text: str) -> int:
    """An inline, a crossline or a shot."""
    if not (value := number(text)).is_integer() or abs(value) > limits.LINE_NUMBER:
        raise argparse.ArgumentTypeError(
            f"{value:g} is not a line number, which is whole and within ±{limits.LINE_NUMBER:,}"
        )
    return int(value)


def line_numbers(text: str) -> list[int]:
    return [line_number(word) for word in text.split(",")]


def positive(text: str) -> float:
    if (value := number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"{text} is not greater than zero")
    return value


def numbers(text: str) -> list[float]:
    """Separated by commas."""
    return [number(word) for word in text.split(",")]


def path(text: str) -> Path:
    """Windows shells leave `~` to the program."""
    if not text:
        raise argparse.ArgumentTypeError("the name is empty")
    return Path(text).expanduser() if text.startswith(("~/", "~\\")) else Path(text)


def add_output(parser: argparse.ArgumentParser, metavar: str, hint: str) -> None:
    parser.add_argument("-o", "--output", type=path, required=True, metavar=metavar, help=hint)


def check_ending(output: Path, *endings: str) -> str:
    """The ending of `output`, in lower case, if it is one of `endings`."""
    if output.suffix.lower() not in endings:
        raise Refusal(f"Cannot tell what to write as {output}. End its name in {' or '.join(endings)}.")
    return output.suffix.lower()


def add_scheduler(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="run on the Dask cluster there; the files must be on shared storage",
    )
