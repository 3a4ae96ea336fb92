"""The whole life of the window: it is arranged, quit and started again, bare and with a project.

The tests run this from source, and `check_linux_app.py` on the installed app.
"""

import json
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from desktop import Desktop, Failure, RunningApp, desktop

MAXIMISED = "maximized_vert,maximized_horz"
_ATLAS = 0.55  # of the window's width, within which the atlas shows small blends


def expect(holds: object, complaint: str) -> None:
    if not holds:
        raise Failure(complaint)


@dataclass
class Restarts:
    launch: Callable[[Desktop, list[Path]], subprocess.Popen[str]]  # starts tfgui there, on those files
    settings: Path  # the folder of its preferences
    project: Path  # where to save the study
    seen: Callable[[Desktop, str], object] = lambda screen, name: None  # may take a picture

    def _marks(self) -> list[Path]:
        return list(self.settings.glob("starting/*.mark"))

    def _stored_layout(self) -> str:
        return json.loads((self.settings / "preferences.json").read_text("utf-8"))["layout"]

    def _has_capture(self, app: RunningApp) -> bool:
        """Whether the saved project has a capture. If not, save again, as it may have come since."""
        if not (captures := json.loads(self.project.read_text("utf-8"))["captures"]):
            app.press("ctrl+s")
        return bool(captures)

    @contextmanager
    def _running(self, screen: Desktop, name: str, *files: Path) -> Iterator[RunningApp]:
        """Start the app, wait until it has drawn the blend of any file, and quit it afterwards."""
        with self.launch(screen, list(files)) as process:
            app = RunningApp(screen, process)
            try:
                app.wait_for("the start to end", lambda: app.main and not self._marks())
                if files:
                    app.wait_for(files[0].name, lambda: app.main.title.startswith(files[0].stem))
                    app.wait_for(f"a blend ({name})", screen.blend)
                yield app
                self.seen(screen, name)
                app.quit()
            finally:
                process.kill()
        for log in self.settings.glob("*.log"):
            raise Failure(f"The window logged an error:\n{log.read_text('utf-8')}")

    def run(self, volume: Path) -> None:
        with desktop(1920, 1080) as screen:
            self._maximised(screen, volume)
            self._rearranged(screen)
        with desktop(1024, 768) as screen:
            self._on_a_smaller_screen(screen)
            self._after_a_start_that_died(screen)

    def _maximised(self, screen: Desktop, volume: Path) -> None:
        with self._running(screen, "study", volume) as app:
            app.set_state(MAXIMISED)
            app.press("c")
            app.save_as(self.project)
            app.wait_for("a saved capture", lambda: self._has_capture(app))
        with self._running(screen, "maximised", self.project) as app:
            expect("maximized_vert" in app.states(), "The window did not come back maximised.")
            app.wait_for("the map's own blend", lambda: screen.blend(beyond=_ATLAS))
        with self._running(screen, "maximised-bare") as app:
            expect("maximized_vert" in app.states(), "The bare window did not come back maximised.")
            app.press("ctrl+w")
            app.set_state("fullscreen")

    def _rearranged(self, screen: Desktop) -> None:
        with self._running(screen, "full-screen", self.project) as app:
            expect("fullscreen" in app.states(), "The window did not come back full screen.")
            screen.run("xdotool", "mousemove", *(screen.blend() or ()), "click", 1)
            app.set_state("fullscreen", on=False)
            app.set_state(MAXIMISED, on=False)
            app.press("ctrl+shift+f")
            app.wait_for("a floating view", lambda: len(app.windows()) == 2)
            floating = next(window for window in app.windows() if window != app.main)
            screen.run("wmctrl", "-ir", floating.id, "-e", "0,1400,800,-1,-1")
            app.save_as(self.project.with_stem("rearranged"))

    def _on_a_smaller_screen(self, screen: Desktop) -> None:
        width, height = screen.size
        with self._running(screen, "smaller-bare") as app:
            expect(app.main.box[2] <= width and app.main.box[3] <= height, "The window exceeds the screen.")
        with self._running(screen, "smaller", self.project.with_stem("rearranged")) as app:
            app.wait_for("the floating view", lambda: len(app.windows()) == 2)
            for window in app.windows():
                expect(window.box[0] < width and window.box[1] < height, f"{window} is off the screen.")

    def _after_a_start_that_died(self, screen: Desktop) -> None:
        expect(self._stored_layout(), "No layout was stored.")
        with self.launch(screen, []) as process:
            try:
                RunningApp(screen, process).wait_for("the start to begin", self._marks)
            finally:
                process.kill()
        with self._running(screen, "after-a-kill", self.project.with_stem("rearranged")) as app:
            expect(len(app.windows()) == 1 and not self._stored_layout(), "A stored layout is still in use.")
