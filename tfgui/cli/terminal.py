"""What a command tells its user: results on standard output, all else on standard error."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TextIO

from tfgui.progress import Progress, silent


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:  # an app without a console has no streams
        return
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


class Terminal:
    """Someone watching is warned at once. A script is warned on success, so that a failure is one message."""

    def __init__(self) -> None:
        self._watched = sys.stderr is not None and sys.stderr.isatty()
        self._warnings: dict[str, bool] = {}  # whether each has been shown

    def say(self, *lines: object) -> None:
        for line in lines:
            _write(sys.stdout, str(line))

    def warn(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            self._warnings.setdefault(warning, False)
        if self._watched:
            self.finish()

    def finish(self) -> None:
        for warning, shown in self._warnings.items():
            if not shown:
                _write(sys.stderr, f"Note: {warning}")
                self._warnings[warning] = True

    def fail(self, message: str) -> None:
        _write(sys.stderr, f"tfgui: {message}")

    @contextmanager
    def progress(self, label: str) -> Iterator[Progress]:
        """A bar that appears on a terminal once the work has taken half a second."""
        if not self._watched:
            yield silent
            return
        from tqdm import tqdm

        layout = "{desc} {percentage:3.0f}% |{bar}| {elapsed}, {remaining} to go"
        with tqdm(desc=label, total=1.0, bar_format=layout, delay=0.5, leave=False, miniters=0) as bar:
            yield lambda fraction: bar.update(min(fraction, 1) - bar.n)
