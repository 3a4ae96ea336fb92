"""A view that is not a 2D canvas, defined here alone, is shown, captured and reported."""

import pytest
from PIL import Image
from pptx import Presentation
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDial

from tfgui.cli import main
from tfgui.gui.core.figure_spec import image_figure
from tfgui.gui.plots.feature import FEATURES, Feature
from tfgui.gui.plots.pane import Pane


def hue_of(view):
    return view.pane_settings.get("dial", {}).get("hue", 0)


def dial_figure(context, progress, preview):
    image = QImage(300, 200, QImage.Format.Format_RGB32)
    image.fill(QColor.fromHsv(hue_of(context.view), 255, 255))
    return image_figure(f"Hue {hue_of(context.view)} of {context.name}", image)


class DialPane(Pane):
    name = "dial"
    title = "Dial"
    figure = staticmethod(dial_figure)

    def __init__(self, app):
        super().__init__(app)
        self.dial = QDial(maximum=359, singleStep=120)
        self.column.addWidget(self.dial)
        self.dial.valueChanged.connect(
            lambda hue: self.state.without_undo(pane_settings={"dial": {"hue": hue}})
        )
        self.state.watch(lambda state: hue_of(state.view), self.dial.setValue)


@pytest.fixture(autouse=True)
def installed():
    FEATURES.append(feature := Feature(panes=(DialPane,)))
    yield
    FEATURES.remove(feature)


def test_it_is_built_when_shown_and_its_capture_keeps_its_setting(tones, tmp_path):
    assert "dial" not in tones.app.panes
    tones.click_tab("Dial")
    dial = tones.app.panes["dial"].dial
    assert dial.isVisible() and tones.state.pane == "dial"
    QTest.keyClick(dial, Qt.Key.Key_Up)
    tones.command("Capture")
    QTest.keyClick(dial, Qt.Key.Key_Up)
    (capture,) = tones.state.project.captures
    assert (capture.name, hue_of(tones.state.view)) == ("Hue 120 of tones", 240)

    tones.command("Save project as…")
    tones.name_file(tmp_path / "study.tfproj")
    assert main(["report", str(tmp_path / "study.tfproj"), "-o", str(tmp_path / "deck.pptx")]) == 0
    (picture,) = (
        shape for shape in Presentation(tmp_path / "deck.pptx").slides[1].shapes if hasattr(shape, "image")
    )
    (tmp_path / "slide.png").write_bytes(picture.image.blob)
    slide = Image.open(tmp_path / "slide.png").convert("RGB")
    assert slide.getpixel((slide.width // 2, slide.height // 2)) == (0, 255, 0)
