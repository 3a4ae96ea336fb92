"""The command line. Each command is a module with `add_arguments` and `run`, imported only when used."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from tfgui import __version__
from tfgui.cli.terminal import Terminal
from tfgui.errors import EXPECTED, Cancelled, Refusal, explain

BAD_INPUT = 2
INTERRUPTED = 130

COMMANDS = {
    "demo": "write the demo survey, its horizon and a project",
    "info": "describe a SEG-Y file, and a horizon on it",
    "scan": "find channels and bright spots: the atlas as a sheet, slides or a table",
    "map": "any attribute on a surface or a line, as a figure or as numbers",
    "blend": "blend three frequencies on a horizon, a time slice or a section",
    "decompose": "write one SEG-Y file for each frequency or indicator",
    "filter": "remove noise or ground roll, or apply masks",
    "faults": "find a survey's faults, and write their sticks for Petrel, OpenWorks or RMS",
    "tie": "tie a well to the seismic",
    "report": "export a project's captures to PowerPoint or PDF",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Refusal(f"{message[0].upper()}{message[1:].rstrip('.')}. See `{self.prog} --help`.")


def _parser(command: str) -> argparse.ArgumentParser:
    if command in COMMANDS:
        summary = COMMANDS[command]
        return _Parser(
            f"tfgui {command}", description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
        )
    listed = "\n".join(f"  {name:<12}{summary}" for name, summary in COMMANDS.items())
    parser = _Parser(
        "tfgui",
        usage="tfgui [FILE ...] [options]\n       tfgui COMMAND ...",
        description="Time-frequency pictures, RGB blends and filters for seismic interpreters.\n"
        "Without a command it opens the window: on the files given, or on the demo survey.\n\n"
        f"commands (each has its own --help):\n{listed}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"tfgui {__version__}")
    return parser


def _run(words: list[str], terminal: Terminal) -> int:
    command = words.pop(0) if words and words[0] in COMMANDS else "window"
    module = import_module(f"tfgui.cli.{command}")
    parser = _parser(command)
    module.add_arguments(parser)
    try:
        arguments = parser.parse_intermixed_args(words)
    except SystemExit:  # after --help or --version
        return 0
    status: int = module.run(arguments, terminal) or 0
    terminal.finish()
    return status


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    if getattr(sys, "frozen", False):
        import multiprocessing

        multiprocessing.freeze_support()
    if "numba" not in sys.modules:
        os.environ.pop("NUMBA_DISABLE_JIT", None)  # meant for debugging other programs: ours must be compiled
    terminal = Terminal()
    try:
        return _run(list(sys.argv[1:] if argv is None else argv), terminal)
    except BrokenPipeError:  # as in `tfgui info FILE | head`; Python would complain again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except EXPECTED as error:
        terminal.fail(explain(error))
        return BAD_INPUT
    except ValueError as error:
        from tfgui.versioned import refusal_in  # slow to import

        terminal.fail(str(refusal_in(error)))
        return BAD_INPUT
    except (KeyboardInterrupt, Cancelled):
        terminal.fail("Stopped. Nothing unfinished is left behind.")
        return INTERRUPTED
