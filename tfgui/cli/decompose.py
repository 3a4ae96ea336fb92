"""`tfgui decompose`: one SEG-Y file for each frequency or attribute."""

from argparse import ArgumentParser, Namespace

from tfgui.batch import decompose
from tfgui.cli.flag_types import add_output, add_scheduler, number, numbers, positive
from tfgui.cli.input_flags import add_survey, read_survey, tell_assumptions
from tfgui.cli.terminal import Terminal
from tfgui.cli.transform_flags import add_transform_flags, given_window
from tfgui.errors import Refusal
from tfgui.interpret.attributes import ON_SECTIONS


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE --freqs 20,30,40 -o DIR [options]"
    parser.add_argument("--freqs", type=numbers, default=[], metavar="20,30,40", help="in Hz")
    parser.add_argument(
        "--attributes",
        type=lambda text: [name.strip() for name in text.split(",")],
        default=[],
        metavar="A,B",
        help=f"{', '.join(ON_SECTIONS)}. The shadow and coherence use --freqs",
    )
    parser.add_argument(
        "--fmax",
        type=positive,
        metavar="HZ",
        help="the top of an indicator's spectrum (default: from the data)",
    )
    parser.add_argument("--balance", action="store_true", help="flatten the survey's average spectrum")
    parser.add_argument(
        "--denoise",
        type=number,
        nargs="?",
        const=1.0,
        metavar="0..3",
        help="clean the data first (default: 1)",
    )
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
            denoise=arguments.denoise,
            scheduler=arguments.scheduler,
            progress=progress,
        )
    tell_assumptions(terminal, survey)
    terminal.say(*written)
