"""`tfgui [FILE...]`: the window."""

from argparse import ArgumentParser, Namespace
from difflib import get_close_matches

from tfgui.cli import COMMANDS
from tfgui.cli.flag_types import check_ending, path
from tfgui.cli.input_flags import add_segy_flags, segy_options
from tfgui.cli.terminal import Terminal
from tfgui.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", type=path, metavar="FILE", help="SEG-Y, horizon or project files")
    parser.add_argument(
        "--screenshot",
        type=path,
        metavar="OUT.png",
        help="save the window once it is filled, and exit; needs no screen",
    )
    add_segy_flags(parser)


def run(arguments: Namespace, terminal: Terminal) -> int:
    for file in arguments.files:
        if not file.exists():
            meant = get_close_matches(str(file), COMMANDS, 1, 0.7)
            advice = (
                f"For the command, start with `tfgui {meant[0]}`" if meant else "Check its name and folder"
            )
            raise InputError(f"{file} does not exist. {advice}.")
    if arguments.screenshot:
        from tfgui.atomic import refuse_overwriting

        check_ending(arguments.screenshot, ".png")
        refuse_overwriting(arguments.screenshot, arguments.files)
    options = segy_options(arguments)
    from tfgui.gui.shell.for_cli import run_window

    return run_window(arguments.files, options, arguments.screenshot)
