"""The commands that draw."""

import numpy as np
import pytest
from PIL import Image
from pptx import Presentation

pytestmark = pytest.mark.usefixtures("qapp")


def colourful_share(path):
    """The share of pixels that are far from grey."""
    pixels = np.asarray(Image.open(path).convert("RGB"), int)
    return np.mean(np.ptp(pixels, axis=2) > 40)


@pytest.mark.parametrize("where", ["--horizon top.txt", "--time 600", "--crossline 105"])
def test_a_blend_is_saved_as_a_figure(tfgui, where):
    tfgui(f"blend cube.sgy {where} --freqs 20,30,40 -o a.png")
    assert colourful_share("a.png") > 0.05


def test_the_demo_project_exports_three_slides(tfgui, folder):
    written = tfgui("demo -o new").out.splitlines()
    assert [name[4:] for name in written[:2]] == ["demo.sgy", "demo-horizon.txt"]
    tfgui("report new/demo.tfproj -o a.pptx")
    slides = Presentation("a.pptx").slides
    assert sum(any(hasattr(shape, "image") for shape in slide.shapes) for slide in slides) == 3


def test_a_screenshot_shows_the_files_given(tfgui):
    tfgui("cube.sgy --screenshot a.png top.txt")
    assert colourful_share("a.png") > 0.05
