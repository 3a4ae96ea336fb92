"""Files open one after another, since a horizon needs its survey and either may ask a question."""

from collections.abc import Callable

from tfgui.errors import EXPECTED
from tfgui.gui.app import App

Then = Callable[[], object]

LANE = "open"


def nothing() -> None:
    """What follows the last file."""


def report_and(app: App, then: Then) -> Callable[[Exception], None]:
    """For a job's `failed`: say what is wrong and go on to the next file, unless the user cancelled."""

    def failed(error: Exception) -> None:
        if isinstance(error, EXPECTED):
            app.complain(error)
            then()

    return failed
