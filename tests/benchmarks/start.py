"""The first start ever against a later one: `xvfb-run python -m tests.benchmarks.start`."""

import json
import os
import subprocess
import sys
import tempfile
import time


def main():
    from tests.benchmarks.timing import machine, table
    from tfgui.warming import warm_up

    warm_up()  # so that the kernels are on disk, as they are in an installed tfgui
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"TFGUI_HOME": home}

        def start():
            command = [sys.executable, "-m", "tests.benchmarks.start", str(time.time())]
            done = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True)
            return json.loads(done.stdout.splitlines()[-1])

        first, later = start(), start()
    rows = [
        [
            what,
            *(f"{run[key][0]:.1f} s ({run[key][1]:.1f} s CPU)" for run in (first, later)),
            f"{first[key][0] / later[key][0]:.1f}×",
        ]
        for key, what in (("map", "The demo's whole map"), ("ready", "All kernels ready, in the background"))
    ]
    print(table(("From the start to", "First start ever", "Later start", "Ratio"), rows))
    print(f"\nMeasured on {machine()}.")


def _child(spawned):
    from tfgui.cli import main as tfgui
    from tfgui.gui.shell import for_cli

    application = for_cli.application

    def with_script(on_screen):
        qt = application(on_screen)
        from PySide6.QtCore import QTimer

        from tfgui.gui.shell import event_loop

        start = event_loop.start
        event_loop.start = lambda *given: (QTimer.singleShot(0, lambda: script(qt)), start(*given))
        return qt

    def script(qt):
        from tests.benchmarks.scripted_user import ScriptedUser

        user, figures = ScriptedUser(qt, None), {}
        try:
            user.window.commands["Open demo survey"].trigger()
            updater = user.app.panes["map"].updater
            user.until(lambda: user.title("map") and not updater.pending and not user.app.jobs.busy("map"))
            figures["map"] = time.time() - spawned, time.process_time()
            user.pause(1)  # the warming up begins once the window is idle
            while user.app.jobs.busy("warm-up"):
                user.pause(0.2)
            figures["ready"] = time.time() - spawned, time.process_time()
            print(json.dumps(figures))
        finally:
            user.window.close_anyway()

    for_cli.application = with_script
    tfgui([])


if __name__ == "__main__":
    _child(float(sys.argv[1])) if len(sys.argv) > 1 else main()
