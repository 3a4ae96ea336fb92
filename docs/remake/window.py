"""The pictures of the window in the README, the tutorial and the page on picking."""

import gc
from pathlib import Path

from PIL import Image
from PySide6.QtWidgets import QApplication, QWidget

from tests.gui.driver import Driver
from tfgui.gui.main_window import MainWindow
from tfgui.project.preferences import Preferences
from tfgui.synthetic import demo

IMAGES = Path(__file__).parents[1] / "images"
OUTLINE = ((2143, 1126), (2141, 1090), (2152, 1058), (2172, 1052), (2186, 1075), (2182, 1105), (2165, 1127))


def _save(widget: QWidget, name: str) -> None:
    picture = Image.fromqpixmap(widget.grab()).convert("RGB")
    picture.save(IMAGES / f"{name}.jpg", quality=88, subsampling=0)


def main() -> None:
    application = QApplication(["tfgui"])
    gc.disable()
    window = MainWindow(Preferences(theme="dark", hinted=True), interactive=False)
    user = Driver(window)
    user.command("Open demo survey")
    _save(window, "window")

    user.state.change(inline=demo.GAS_INLINE, section_shows="shadow")
    user.wait()
    _save(user.dock("section"), "gas-shadow")

    user.state.change(inline=demo.INLINE, section_shows="amplitude")
    user.state.prefer(theme="light")
    user.press("G")
    for corner in OUTLINE:
        user.click("map", *corner)
    user.press("Return")
    user.press("V")
    user.app.hovered.emit(None)
    _save(window, "picking")

    user.press("Ctrl+Z")
    user.app.raised.emit("compare")
    user.state.change(
        compare=user.state.view.compare.but(subject="map", methods=("stft", "cwt", "sst", "tsst"))
    )
    user.wait()
    _save(user.dock("compare"), "compare")
    window.close_anyway()
    application.quit()
