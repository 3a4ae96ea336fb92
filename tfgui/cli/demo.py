"""`tfgui demo`: the demo survey as files. Those that are already there may have been edited, and are kept."""

import filecmp
from argparse import ArgumentParser, Namespace
from pathlib import Path
from tempfile import TemporaryDirectory

from tfgui.atomic import write_error
from tfgui.cli.flag_types import add_output
from tfgui.cli.terminal import Terminal
from tfgui.progress import part


def add_arguments(parser: ArgumentParser) -> None:
    add_output(parser, "DIR", "the folder for demo.sgy, its two horizons, its wells and demo.tfproj")


def run(arguments: Namespace, terminal: Terminal) -> None:
    from tfgui.project.demo_project import write_demo_project
    from tfgui.synthetic.demo import write_demo, write_study

    folder: Path = arguments.output
    files, kept = [], []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(".part", ".demo-", folder) as scratch:
            with terminal.progress("Making the demo") as progress:
                fresh = [*write_demo(scratch, part(progress, 0, 0.7))]
                fresh += write_study(Path(scratch), part(progress, 0.7, 1))
            for new in fresh:
                files.append(path := folder / new.relative_to(scratch))
                if not path.exists():
                    path.parent.mkdir(exist_ok=True)
                    new.replace(path)
                elif not filecmp.cmp(new, path, shallow=False):
                    kept.append(path)
    except OSError as error:
        raise write_error(folder, error) from error
    project = folder.absolute() / "demo.tfproj"
    if project.exists():
        kept.append(project)
    elif kept:
        terminal.warn([f"{project.name} is not written, since it needs the demo's own files."])
    else:
        write_demo_project(folder)
    terminal.warn(f"{path} was already there and is kept. Remove it to get a fresh one." for path in kept)
    terminal.say(*filter(Path.exists, [*files[:2], project, *files[2:]]))
