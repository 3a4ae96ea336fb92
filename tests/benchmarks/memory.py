"""The open window's memory over long use, on 401 × 401 traces. Needs a screen, or `xvfb-run`."""

import os
import tempfile

import numpy as np
import psutil

from tests.benchmarks.scale import own_memory
from tests.benchmarks.scripted_user import ScriptedUser
from tests.benchmarks.surveys import SIDE, field_survey
from tests.benchmarks.timing import machine, table
from tfgui.gui.core import navigation
from tfgui.gui.features.surveys.survey_commands import close_survey, open_demo
from tfgui.gui.shell import for_cli
from tfgui.gui.shell.event_loop import is_idle, keep_responsive
from tfgui.gui.shell.file_opening import open_files
from tfgui.gui.shell.main_window import MainWindow
from tfgui.project.preferences import Preferences
from tfgui.warming import warm_up

ROUNDS, STOPS, MOVES = 8, 15, 8  # a stop every ten seconds for twenty minutes


def measure(qt):
    window = MainWindow(preferences := Preferences(atlas_view=False), interactive=False)
    keep_responsive(window.app)
    window.show()
    warm_up()
    user, app, state = ScriptedUser(qt, None), window.app, window.app.state
    process, rng, peaks, closed = psutil.Process(), np.random.default_rng(0), [], []

    def rest():
        def done():
            peaks[-1] = max(peaks[-1], own_memory(process))
            return is_idle(window)

        user.pause(0.02)
        user.until(done)

    empty = own_memory(process)
    for number in range(ROUNDS):
        peaks.append(0)
        open_files(app, list(field_survey())) if number % 2 else open_demo(app)
        rest()
        for level in rng.uniform(-0.1, 0.1, STOPS):
            for move in range(MOVES):
                navigation.go_to_level(state, round(level + 0.002 * move, 3))
                user.pause(0.02)
            navigation.step_line(state, 1)
            rest()
        close_survey(app, state.entry)
        user.pause(1)
        closed.append(own_memory(process))
    window.close_anyway()
    return preferences.cache_mb, empty, np.reshape([peaks, closed], (2, 4, -1)).max(axis=2)


def main():
    with tempfile.TemporaryDirectory() as home:
        os.environ["TFGUI_HOME"] = home
        budget, empty, quarters = measure(for_cli.application(True))
    names = "Peak", "With every survey closed"
    rows = [
        [name, *(f"{each / 1e9:.2f} GB" for each in row)] for name, row in zip(names, quarters, strict=True)
    ]
    print(table(["Memory", "First quarter", "Second", "Third", "Last"], rows))
    print(
        f"\nTwenty minutes' use without pauses or the atlas: "
        f"the demo and a generated cube of {SIDE} × {SIDE} traces are "
        f"opened and closed {ROUNDS} times between them, and the map is scrubbed to {ROUNDS * STOPS} levels. "
        f"The budget is {budget} MB, and the empty window takes {empty / 1e9:.2f} GB. Mapped files are not "
        f"counted. Measured on {machine()}."
    )


if __name__ == "__main__":
    main()
