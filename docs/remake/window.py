"""The pictures of the window, and the README's map if the public data is at hand."""

import gc
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QRect
from PySide6.QtWidgets import QApplication, QWidget

from tests.conftest import DATA
from tests.gui.driver import Driver
from tfgui.gui.features.transform.preset_bar import apply_preset
from tfgui.gui.shell.main_window import MainWindow
from tfgui.project.preferences import Preferences
from tfgui.project.presets import PRESETS
from tfgui.synthetic import demo

IMAGES = Path(__file__).parents[1] / "images"
OUTLINE = ((2143, 1126), (2141, 1090), (2152, 1058), (2172, 1052), (2186, 1075), (2182, 1105), (2165, 1127))


def _save(widget: QWidget, name: str, part: QRect | None = None) -> None:
    picture = Image.fromqpixmap(widget.grab(part or widget.rect())).convert("RGB")
    picture.save(IMAGES / f"{name}.jpg", quality=88, subsampling=0)


def _parihaka(user: Driver) -> None:
    user.drop(DATA / "volumes/parihaka-260x270.sgy")
    apply_preset(user.app, PRESETS[0])
    user.state.without_undo(inline=2238, section_shows="amplitude", rgb=(30.0, 45.0, 60.0))
    user.wait()
    user.click("section", 4812, 1296)
    user.app.hovered.emit(None)
    user.window.notice.hide()
    _save(user.window, "parihaka")


def main() -> None:
    application = QApplication(["tfgui"])
    gc.disable()
    window = MainWindow(Preferences(theme="dark", hinted=True), interactive=False)
    user = Driver(window)
    user.command("Open demo survey")
    _save(window, "window")

    user.state.without_undo(inline=demo.GAS_INLINE, section_shows="shadow")
    user.wait()
    _save(user.dock("section"), "gas-shadow")

    user.state.without_undo(inline=demo.INLINE, section_shows="amplitude")
    user.state.without_undo(preferences=user.state.preferences.but(theme="light"))
    user.press("G")
    for corner in OUTLINE:
        user.click("map", *corner)
    user.press("Return")
    user.press("V")
    user.app.hovered.emit(None)
    _save(window, "picking")

    user.press("Ctrl+Z")
    user.app.raised.emit("compare")
    user.state.without_undo(
        compare=user.state.view.compare.but(subject="map", methods=("stft", "cwt", "sst", "tsst"))
    )
    user.wait()
    _save(user.dock("compare"), "compare")

    user.click_tab("Tie")
    _save(user.dock("tie"), "tie")
    user.command("Calibrate thickness")
    user.push(user.dock("calibration").use)
    docks = window.docks.all
    _save(window, "thickness", docks["map"].geometry().united(docks["calibration"].geometry()))
    window.close_anyway()
    if DATA.is_dir():
        window = MainWindow(Preferences(theme="dark", hinted=True), interactive=False)
        _parihaka(Driver(window))
    window.close_anyway()
    application.quit()
