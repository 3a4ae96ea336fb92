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


def not_among(page, others):
    """The examples that the `others` pages lack, and those whose names or files they may use."""
    known = [example for other in others for example in examples(other)]
    new = [example for example in examples(page) if example not in known]

    def is_used(old):
        if isinstance(old, str):
            return any(isinstance(example, str) for example in new)
        return any(old[at + 1] in str(new) for at, word in enumerate(old) if word in ("-o", "--removed"))

    return [example for example in examples(page) if example in new or is_used(example)]


def run(chosen):
    names = {}
    for example in chosen:
        if isinstance(example, str):
            exec(compile(example, "example", "exec"), names)
        else:
            assert main(example) == 0, example
