"""How the real window answers, on the 401 × 401 × 1,000 survey. Needs a screen, or `xvfb-run`."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]
SIZE = 1680, 1000


def main():
    from tests.benchmarks.surveys import field_survey
    from tests.benchmarks.timing import machine, table

    files = [str(path) for path in field_survey()]
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"TFGUI_HOME": home, "PYTHONDONTWRITEBYTECODE": ""}  # as when installed

        def start(job):
            command = [sys.executable, "-m", "tests.benchmarks.window", job, str(time.time()), *files]
            done = subprocess.run(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, check=True)
            return json.loads(done.stdout.splitlines()[-1])

        warm = min((start("start") for _ in range(4)), key=lambda run: run["up"])
        use = start("use")

    def ms(seconds):
        return f"{1000 * seconds:.0f} ms"

    rows = [
        ("Window up, warm start", f"{warm['up']:.2f} s"),
        ("First section, from opening", ms(use["section"])),
        (
            "First RGB horizon map, from dropping the horizon",
            f"{use['map']:.2f} s, in {use['steps']} steps",
        ),
        ("Dragging a marker", f"{use['rate']:.0f} frames/s"),
        ("Click to the trace's picture (median, worst)", ", ".join(map(ms, use["click"]))),
        ("Next line's `sst` blend (median, worst)", ", ".join(map(ms, use["line"]))),
        ("Cancel (worst of map, tracking, export)", ms(max(use["cancel"].values()))),
        ("Longest stall in any of these", ms(max(use["stalls"].values()))),
        ("Longest stall while libraries load", ms(warm["stall"])),
    ]
    print(table(("In the window", "Measured"), rows))
    print(f"\nMeasured on {machine()}.")


def _child(job, spawned, files):
    """The app as `tfgui` starts it, with a script in the place of the user."""
    from tfgui.cli import main as tfgui
    from tfgui.gui.shell import for_cli

    application, painted = for_cli.application, []

    def with_script(on_screen):
        qt = application(on_screen)
        from PySide6.QtCore import QTimer

        from tfgui.gui.shell import event_loop

        start = event_loop.start
        event_loop.MainWindow.paintEvent = lambda *_: painted.append(time.time())
        event_loop.start = lambda *given: (QTimer.singleShot(0, lambda: script(qt)), start(*given))
        return qt

    def script(qt):
        from tests.benchmarks.scripted_user import ScriptedUser

        user = ScriptedUser(qt, SIZE)
        try:
            figures = user.start() | {"up": painted[0] - spawned}
            print(json.dumps(figures if job == "start" else user.use(*map(Path, files))))
        finally:
            user.window.close_anyway()

    for_cli.application = with_script
    tfgui([])


if __name__ == "__main__":
    _child(sys.argv[1], float(sys.argv[2]), sys.argv[3:]) if len(sys.argv) > 1 else main()
