"""The picture of the SEG-Y import dialog, on the demo survey with a conflicting sample interval."""

import tempfile
import time
from pathlib import Path

from PIL import Image
from PySide6.QtWidgets import QApplication
from segyio import BinField

from tfgui.gui.core import theme
from tfgui.gui.core.jobs import Jobs
from tfgui.gui.features.surveys.segy_import import SegyImportDialog
from tfgui.survey import SegyOptions
from tfgui.synthetic.demo import write_demo

PICTURE = Path(__file__).parents[1] / "images" / "import-dialog.png"


def main() -> None:
    application = QApplication.instance() or QApplication(["tfgui", "-platform", "offscreen"])
    theme.apply(theme.THEMES["light"])
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path, _ = write_demo(Path(folder))
        with path.open("r+b") as file:
            file.seek(BinField.Interval - 1)
            file.write((1000).to_bytes(2, "big"))
        jobs = Jobs()
        dialog = SegyImportDialog(path, SegyOptions(), jobs)
        dialog.open()
        while jobs.running:
            application.processEvents()
            time.sleep(0.01)
        application.processEvents()
        dialog.grab().save(str(PICTURE))
        dialog.reject()
    Image.open(PICTURE).convert("RGB").quantize().save(PICTURE, optimize=True)
