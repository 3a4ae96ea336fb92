"""`tfgui decompose`: one SEG-Y file for each frequency or indicator."""

from argparse import ArgumentParser, Namespace

from tfgui.batch import decompose
from tfgui.cli.reading import add_survey, read_survey, tell_assumptions
from tfgui.cli.terminal import Terminal
from tfgui.cli.transform import add_transform_flags, given_window
from tfgui.cli.values import add_output, add_scheduler, numbers, positive
from tfgui.errors import Refusal
from tfgui.interpret.attributes import EXPORTED


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE --freqs 20,30,40 -o DIR [options]"
    parser.add_argument("--freqs", type=numbers, default=[], metavar="20,30,40", help="in Hz")
    parser.add_argument(
        "--attributes",
        type=lambda text: text.split(","),
        default=[],
        metavar="A,B",
        help=f"indicators: {', '.join(EXPORTED)}. The shadow compares the lowest and highest --freqs",
    )
    parser.add_argument(
        "--fmax",
        type=positive,
        metavar="HZ",
        help="the top of the other indicators' spectrum (default: from the data)",
    )
    parser.add_argument("--balance", action="store_true", help="flatten the survey's average spectrum")
    add_output(parser, "DIR", "the folder for STEM_METHOD_20Hz.sgy and so on")
    add_scheduler(parser)
    add_transform_flags(parser)
    add_survey(parser)


def run(arguments: Namespace, terminal: Terminal) -> None:
    if not arguments.freqs and not arguments.attributes:
        raise Refusal("Say what to write, with --freqs or --attributes.")
    survey = read_survey(arguments, terminal)
    window = given_window(arguments, arguments.method, survey.domain, terminal)
    tell_assumptions(terminal, survey)
    with terminal.progress("Decomposing") as progress:
        written = decompose(
            survey,
            arguments.output,
            arguments.freqs,
            arguments.method,
            window,
            band=arguments.band,
            attributes=arguments.attributes,
            balance=arguments.balance,
            fmax=arguments.fmax,
            scheduler=arguments.scheduler,
            progress=progress,
        )
    tell_assumptions(terminal, survey)
    terminal.say(*written)
