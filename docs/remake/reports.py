"""The picture of the report tray, beside the map that its first capture shows."""

import gc
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtWidgets import QApplication

from tfgui.gui.shell.event_loop import settle
from tfgui.gui.shell.file_opening import open_files
from tfgui.gui.shell.main_window import MainWindow
from tfgui.project.demo_project import write_demo_project
from tfgui.project.preferences import Preferences
from tfgui.synthetic.demo import write_demo

PICTURE = Path(__file__).parents[1] / "images" / "report-tray.jpg"


def main() -> None:
    QApplication.instance() or QApplication(["tfgui", "-platform", "offscreen"])
    gc.disable()  # a collection in a job would destroy Qt objects on the wrong thread
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        write_demo(Path(folder))
        window = MainWindow(Preferences(theme="light", hinted=True), interactive=False)
        window.resize(1280, 730)
        window.show()
        open_files(window.app, [write_demo_project(Path(folder))])
        settle(window)
        window.app.laid_out.emit(None)
        window.app.raised.emit("report")
        window.app.state.without_undo(pane="map")
        window.app.enlarged.emit()
        settle(window)
        Image.fromqpixmap(window.grab()).convert("RGB").save(PICTURE, quality=88, subsampling=0)
        window.close()
