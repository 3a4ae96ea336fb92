"""Finding the examples in a page of the manual, and running them."""

import re
import shlex
from pathlib import Path

from tfgui.cli import main

RELEASED_PAGES = sorted((Path(__file__).parent / "released" / "manual").glob("*.md"))


def examples(page):
    """Python blocks, and the `tfgui` lines of shell blocks, in order."""
    for language, code in re.findall(r"^```(python|sh)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        if language == "python":
            yield code
        else:
            lines = code.replace("\\\n", " ").splitlines()
            yield from (shlex.split(line, comments=True)[1:] for line in lines if line.startswith("tfgui "))


def run(chosen):
    names = {}
    for example in chosen:
        if isinstance(example, str):
            exec(compile(example, "example", "exec"), names)
        else:
            assert main(example) == 0, example
