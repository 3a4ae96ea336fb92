"""The pictures of the window, and the README's map if the public data is at hand."""

import gc
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QRect
from PySide6.QtWidgets import QApplication, QWidget

from tests.conftest import DATA
from tests.gui.driver import Driver
from tfgui.gui.shell.main_window import MainWindow
from tfgui.project.preferences import Preferences
from tfgui.synthetic import demo

IMAGES = Path(__file__).parents[1] / "images"
OUTLINE = ((2143, 1126), (2141, 1090), (2152, 1058), (2172, 1052), (2186, 1075), (2182, 1105), (2165, 1127))


def _save(widget: QWidget, name: str, part: QRect | None = None) -> None:
    picture = Image.fromqpixmap(widget.grab(part or widget.rect())).convert("RGB")
    picture.save(IMAGES / f"{name}.jpg", quality=88, subsampling=0)


def _parihaka(user: Driver) -> None:
    user.drop(DATA / "volumes/parihaka-260x270.sgy")
    _save(user.window, "parihaka")
    user.press("D")
    user.press("M")
    _save(user.dock("3d"), "parihaka-3d")


def _new_user() -> Driver:
    user = Driver(MainWindow(Preferences(theme="dark", hinted=True), interactive=False))
    user.window.notice.setMaximumSize(0, 0)  # a passing message would cover the picture
    return user


def main() -> None:
    application = QApplication(["tfgui"])
    gc.disable()
    user = _new_user()
    window = user.window
    user.command("Open demo survey")
    _save(window, "window")
    user.press("A")

    user.state.without_undo(inline=demo.GAS_INLINE, section_shows="shadow-zones", pane="section")
    user.press("M")
    _save(user.dock("section"), "gas-shadow")
    user.press("M")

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

    user.command("Closure and volume")
    _save(window, "volume")
    user.state.without_undo(map_shows="blend")
    user.press("D")
    user.press("M")
    user.push(user.dock("3d").in_depth)
    _save(user.dock("3d"), "3d")
    window.close_anyway()
    if DATA.is_dir():
        _parihaka(user := _new_user())
        user.window.close_anyway()
    application.quit()
