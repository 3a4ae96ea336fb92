"""`tfgui blend`: `tfgui map --show blend`, whose .npz calls the values `amplitude`."""

from argparse import ArgumentParser, Namespace

from tfgui.cli.flag_types import add_output, check_ending
from tfgui.cli.map import add_shared, write
from tfgui.cli.terminal import Terminal
from tfgui.interpret.attributes import ATTRIBUTES


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE (--horizon H | --time MS | --inline N | --crossline N) -o OUT [options]"
    add_output(parser, "OUT", "a .png for the figure, or a .npz for the amplitudes")
    add_shared(parser)


def run(arguments: Namespace, terminal: Terminal) -> None:
    check_ending(arguments.output, ".png", ".npz")
    write(arguments, ATTRIBUTES["blend"], "amplitude", terminal)
