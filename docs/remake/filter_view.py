"""The pictures of the filter view: ground roll on a generated shot, and a mask on a generated signal."""

import gc
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtWidgets import QApplication

from tests.gui.driver import Driver
from tests.gui.features.filtering.bench import Processor
from tfgui.gui.features.surveys.survey_commands import open_example
from tfgui.gui.shell.main_window import MainWindow
from tfgui.project.preferences import Preferences
from tfgui.survey.segy.segy_writer import write_segy
from tfgui.synthetic.noisy_sections import with_noise
from tfgui.synthetic.shots import land_shot, spread

IMAGES = Path(__file__).parents[1] / "images"
STROKE = ((3.2, 50), (2.4, 1800), (3.3, 4800), (2.7, 7900), (3.0, 9950))  # Hz and ms, near the lowest mode


def _save(user: Processor, name: str) -> None:
    """The view and its panel."""
    user.app.hovered.emit(None)
    view, panel = (user.window.docks.all[dock].geometry() for dock in ("filter", "filtering"))
    picture = Image.fromqpixmap(user.window.grab(view.united(panel))).convert("RGB")
    picture.save(IMAGES / f"{name}.jpg", quality=88, subsampling=0)


def main() -> None:
    application = QApplication(["tfgui"])
    gc.disable()
    window = MainWindow(Preferences(theme="light", hinted=True), interactive=False)
    window.resize(1366, 730)
    user = Processor(Driver(window))
    user.command("Reset layout")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        shot, path = land_shot(spread(10, 192, split=True), strength=3), Path(folder) / "shot.sgy"
        write_segy(path, with_noise(shot.gather, shot.dt, 30), shot.dt, offsets=shot.offsets)
        user.open(path)
        user.choose(user.view.gain["kind"], "None")
        user.state.without_undo(clip=92.0, crossline=55, fmax=70.0)
        user.wait()
        _save(user, "filter-view")

        open_example(user.app, "zhou-modes")
        user.wait()
        user.command("Filter")
        user.draw("band", *STROKE)
        user.choose(user.panel.masks.boxes["action"], "Keep")
        _save(user, "filter-masks")
        window.close_anyway()
    application.quit()
