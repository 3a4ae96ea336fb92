"""A virtual X screen with a window manager, and a running tfgui on it that is driven from outside.

Needs Xvfb, openbox, xdotool, wmctrl and xprop.
"""

import os
import re
import struct
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

PROGRAMS = ("Xvfb", "openbox", "xdotool", "wmctrl", "xprop")
PATIENCE = 180  # s
_QUITTING = 10  # s
_STEP = 97  # pixels between those that are looked at
_LEAST_BLEND = 0.01  # of the screen


class Failure(Exception):
    """The app did not do what a user would expect."""


def _is_of_a_blend(red: int, green: int, blue: int) -> bool:
    """Tell strong green, yellow, cyan and magenta from the red and blue of seismic and the window's greys."""
    greenish = green > min(red, blue) + 50 and green > 0.8 * max(red, blue)
    return greenish or min(red, blue) > max(green + 50, 150)


@dataclass
class Desktop:
    display: str
    size: tuple[int, int]
    _picture: Path  # the screen's memory, in the XWD format

    def run(self, *command: object) -> str:
        """Run an X client on this screen and return what it printed."""
        words, variables = [str(word) for word in command], os.environ | {"DISPLAY": self.display}
        return subprocess.run(words, env=variables, capture_output=True, text=True, timeout=PATIENCE).stdout

    def blend(self, beyond: float = 0) -> tuple[int, int] | None:
        """Return a point in a blend, if one is shown to the right of this share of the screen's width."""
        memory = self._picture.read_bytes()
        (header,), (colours,) = struct.unpack_from(">I", memory), struct.unpack_from(">I", memory, 76)
        blue, green, red = (memory[header + 12 * colours + channel :: 4 * _STEP] for channel in range(3))
        pixels = enumerate(zip(red, green, blue, strict=True))
        found = [n * _STEP for n, colour in pixels if _is_of_a_blend(*colour)]
        found = [n for n in found if n % self.size[0] >= beyond * self.size[0]]
        if len(found) < _LEAST_BLEND * len(red):
            return None
        y, x = divmod(sorted(found, key=lambda n: n % self.size[0])[len(found) // 2], self.size[0])
        return x, y


@contextmanager
def desktop(width: int = 1920, height: int = 1080) -> Iterator[Desktop]:
    with ExitStack() as stack:

        def serve(*command: str, **variables: str) -> subprocess.Popen[str]:
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
            process = subprocess.Popen(command, env=os.environ | variables, text=True, **pipes)  # type: ignore[call-overload]
            stack.enter_context(process)
            stack.callback(process.terminate)
            return process

        folder = stack.enter_context(tempfile.TemporaryDirectory())
        options = "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-fbdir", folder
        server = serve("Xvfb", "-screen", "0", f"{width}x{height}x24", *options)
        if not (number := server.stdout and server.stdout.readline().strip()):
            raise Failure("Xvfb did not start.")
        screen = Desktop(f":{number}", (width, height), Path(folder) / "Xvfb_screen0")
        manager = serve("openbox", "--sm-disable", DISPLAY=screen.display, HOME=folder)
        wait_for("the window manager", lambda: "Openbox" in screen.run("wmctrl", "-m"), manager)
        yield screen


def wait_for(what: str, condition: Callable[[], object], process: subprocess.Popen[str]) -> None:
    """Wait until `condition` holds, and fail if `process` ends first."""
    began = time.monotonic()
    while not condition():
        if process.poll() is not None:
            raise Failure(
                f"Status {process.returncode} while waiting for {what}.\n{process.communicate()[0]}"
            )
        if time.monotonic() - began > PATIENCE:
            raise Failure(f"Waited in vain for {what}.")
        time.sleep(0.1)


@dataclass
class Window:
    id: str
    box: tuple[int, ...]  # left, top, width, height
    title: str


class RunningApp:
    """A tfgui process, as the window manager sees it."""

    def __init__(self, screen: Desktop, process: subprocess.Popen[str]) -> None:
        self.screen, self.process = screen, process

    def windows(self) -> list[Window]:
        rows = (line.split(None, 8) for line in self.screen.run("wmctrl", "-lpG").splitlines())
        ours = (row for row in rows if int(row[2]) == self.process.pid)
        return [Window(row[0], tuple(map(int, row[3:7])), "".join(row[8:])) for row in ours]

    def _mains(self) -> list[Window]:
        return [window for window in self.windows() if window.title.endswith("tfgui")]

    @property
    def main(self) -> Window:
        self.wait_for("the main window", self._mains)
        return self._mains()[0]

    def wait_for(self, what: str, condition: Callable[[], object]) -> None:
        wait_for(what, condition, self.process)

    def states(self) -> set[str]:
        """Return the main window's states, such as "maximized_vert" and "fullscreen"."""
        listed = self.screen.run("xprop", "-id", self.main.id, "_NET_WM_STATE")
        return {name.lower() for name in re.findall(r"_NET_WM_STATE_(\w+)", listed)}

    def set_state(self, states: str, on: bool = True) -> None:
        self.screen.run("wmctrl", "-ir", self.main.id, "-b", f"{'add' if on else 'remove'},{states}")
        self.wait_for(states, lambda: (states.split(",")[0] in self.states()) == on)

    def press(self, keys: str, window: Window | None = None) -> None:
        self.screen.run("xdotool", "windowactivate", "--sync", (window or self.main).id, "key", keys)

    def save_as(self, path: Path) -> None:
        before = {window.id for window in self.windows()}
        self.press("ctrl+shift+s")
        self.wait_for("the file dialog", lambda: len(self.windows()) > len(before))
        dialog = next(window for window in self.windows() if window.id not in before)
        self.press("ctrl+a", dialog)
        self.screen.run("xdotool", "type", "--delay", 2, f"{path}\r")
        pressed = time.monotonic()

        def has_closed() -> bool:
            """Press Return again if need be: Qt's list of completions can lag behind, and take the first."""
            nonlocal pressed
            is_open = any(window.id == dialog.id for window in self.windows())
            if is_open and time.monotonic() > pressed + 3:
                self.screen.run("xdotool", "key", "Return")
                pressed = time.monotonic()
            return not is_open

        self.wait_for("the file dialog to close", has_closed)
        self.wait_for("the saved project", lambda: path.exists() and self.main.title.startswith(path.stem))
        self.wait_for("nothing to be left unsaved", self._is_saved)

    def _is_saved(self) -> bool:
        """If not, save again: the atlas may have moved the map while the project was being written."""
        if unsaved := "•" in self.main.title:
            self.press("ctrl+s")
        return not unsaved

    def _output_at_end(self) -> str:
        """Press Ctrl+Q until the app ends. It may ask to finish writing first, but nothing else."""
        for _ in range(PATIENCE // _QUITTING):
            windows = {window.title: window for window in self.windows()}
            if "Save your work first?" in windows:
                raise Failure("tfgui asked to save, though nothing had changed.")
            if writing := windows.get("Close before the files are written?"):
                self.press("Escape", writing)
            elif mains := self._mains():
                self.press("ctrl+q", mains[0])
            with suppress(subprocess.TimeoutExpired):
                return self.process.communicate(timeout=_QUITTING)[0]
        raise Failure(f"tfgui did not quit. Its windows are {self.windows()}.")

    def quit(self) -> None:
        output = self._output_at_end()
        if self.process.returncode or "Traceback" in output:
            raise Failure(f"tfgui ended with status {self.process.returncode}.\n{output}")
