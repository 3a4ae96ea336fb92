"""The first start ever against a later one: `xvfb-run python -m tests.benchmarks.start`."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.timing import table


def main():
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"TFGUI_HOME": home, "NUMBA_CACHE_DIR": str(Path(home) / "kernels")}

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
    rows.append(
        ["Functions compiled after that, by every method and filter", first["late"], later["late"], ""]
    )
    print(table(("From the start to", "First start ever", "Later start", "Ratio"), rows))


def late_compilations():
    """How many functions numba compiles while every method, map and filter is used."""
    import numpy as np
    from numba.core import event

    import tfgui
    from tfgui.filters.recipes import Denoise
    from tfgui.survey import ArraySurvey
    from tfgui.transforms import METHODS, ridges

    cube = np.random.default_rng(0).normal(size=(12, 14, 200))
    survey = ArraySurvey(cube, 0.004)
    with event.install_recorder("numba:compile") as recorder:
        for method in METHODS:
            tfgui.tfr(cube[0, 0], 0.004, method).inverse()
            tfgui.slices(cube[0], 0.004, [20, 30], method)
            tfgui.map_values(survey, 0.4, "blend", freqs=[20, 30, 40], method=method)
        for method in ("gsst", "dssst"):
            ridges(cube[0, 0], 0.004, method)
        tfgui.map_values(survey, 0.4, "coherence", denoise=1.0)
        tfgui.denoise(cube[0], 0.004)
        tfgui.denoise(cube, 0.004)
        Denoise(method="fx").apply(cube[0], 0.004)
        tfgui.suppress_ground_roll(cube[0], 0.004, 10.0 * np.arange(14))
    return [each.data["dispatcher"].py_func.__qualname__ for _, each in recorder.buffer if each.is_start]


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
            print(json.dumps(figures | {"late": ", ".join(late_compilations()) or "none"}))
        finally:
            user.window.close_anyway()

    for_cli.application = with_script
    tfgui([])


if __name__ == "__main__":
    _child(float(sys.argv[1])) if len(sys.argv) > 1 else main()
