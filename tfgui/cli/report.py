"""`tfgui report`: a project's captures as slides."""

from argparse import ArgumentParser, Namespace

from tfgui.atomic import refuse_overwriting
from tfgui.cli.flag_types import add_output, check_ending, path
from tfgui.cli.terminal import Terminal
from tfgui.errors import Refusal
from tfgui.notes import gathered


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("project", type=path, metavar="PROJECT", help="a .tfproj file")
    add_output(parser, "OUT", "a .pptx or .pdf file")
    add_template(parser)


def add_template(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--template", type=path, metavar="FILE", help="a company's .pptx or .potx, whose look the slides take"
    )


def check_template(arguments: Namespace) -> None:
    """Refuse a template for any output but PowerPoint, rather than ignore it."""
    if arguments.template and arguments.output.suffix.lower() != ".pptx":
        raise Refusal("--template styles only a .pptx. Write one, and save it as a PDF in PowerPoint.")


def run(arguments: Namespace, terminal: Terminal) -> None:
    check_ending(arguments.output, ".pptx", ".pdf")
    check_template(arguments)
    refuse_overwriting(arguments.output, [arguments.project])
    from tfgui.gui.shell.for_cli import save_report

    with terminal.progress("Drawing the captures") as progress, gathered() as notes:
        save_report(arguments.project, arguments.output, progress, arguments.template)
    terminal.warn(notes.sentences())
    terminal.say(arguments.output)
