"""`tfgui demo`: the demo survey as files."""

from argparse import ArgumentParser, Namespace

from tfgui.cli.terminal import Terminal
from tfgui.cli.values import add_output


def add_arguments(parser: ArgumentParser) -> None:
    add_output(parser, "DIR", "the folder for demo.sgy, demo-horizon.txt and demo.tfproj")


def run(arguments: Namespace, terminal: Terminal) -> None:
    from tfgui.project.demo import write_demo_project
    from tfgui.synthetic.demo import write_demo

    with terminal.progress("Making the demo") as progress:
        files = write_demo(arguments.output, progress)
    terminal.say(*files, write_demo_project(arguments.output))
