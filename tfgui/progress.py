"""How long work reports its progress and learns that it is cancelled."""

from collections.abc import Callable

# Called with the fraction done, 0 to 1. It raises `Cancelled` to stop the work.
Progress = Callable[[float], None]


def silent(fraction: float) -> None:
    """Ignore progress: the default callback."""


def part(progress: Progress, start: float, stop: float) -> Progress:
    """A callback for the step that covers `start` to `stop` of the whole."""
    return lambda fraction: progress(start + (stop - start) * fraction)
