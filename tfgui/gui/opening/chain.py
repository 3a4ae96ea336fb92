"""Files open one after another, since a horizon needs its survey and either may ask a question."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from tfgui.errors import EXPECTED
from tfgui.gui.app import App

Then = Callable[[], object]

LANE = "open"


def nothing() -> None:
    """What follows the last file."""


def one_by_one(opener: Callable[..., object]) -> Callable[[App, list[Path], Then], None]:
    """From `opener(app, path, then=...)`, what opens several files."""

    def open_all(app: App, paths: list[Path], then: Then) -> None:
        for path in reversed(paths):
            then = partial(opener, app, path, then=then)
        then()

    return open_all


def report_and(app: App, then: Then) -> Callable[[Exception], None]:
    """For a job's `failed`: say what is wrong and go on to the next file, unless the user cancelled."""

    def failed(error: Exception) -> None:
        if isinstance(error, EXPECTED):
            app.complain(error)
            then()

    return failed
