"""A bad file costs the user neither their work nor the other files."""

import os
import sys

import pytest

from tests.surveys import ILINES, XLINES
from tfgui.project.model import Shape
from tfgui.project.shapes_csv import write_picks
from tfgui.survey.source_file import Source


def point(state):
    return Shape(name="A", survey=state.view.survey, shape="point", on="map", points=((14, 105, None),))


def test_the_files_dropped_with_bad_ones_still_open(tones, tmp_path):
    good, bad, shapes, top = (tmp_path / name for name in ("good.csv", "bad.csv", "bad.shp", "top.txt"))
    write_picks(good, [point(tones.state)], tones.state.survey, ())
    bad.write_bytes(good.read_bytes().replace(b"105", b"oops"))
    shapes.write_bytes(b"no shapes")
    top.write_text("".join(f"{il} {xl} 400\n" for il in ILINES for xl in XLINES))
    tones.drop(tmp_path / "gone.txt", bad, shapes, good, top)
    assert (len(tones.state.project.picks), len(tones.state.horizons)) == (1, 1)
    assert all(name in " ".join(tones.problems) for name in ("gone.txt", "bad.csv", "bad.shp"))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not let an open source change")
def test_a_source_shortened_during_a_map_is_an_error_in_the_view(tones, monkeypatch):
    state, mapped = tones.state, Source.mapped
    state.with_undo("Add a point", point(state))
    monkeypatch.setattr(Source, "mapped", lambda *args: (mapped(*args), os.truncate(args[0].path, 4000))[0])
    state.without_undo(time=0.8)
    tones.wait()
    assert "tones.sgy was shortened" in tones.dock("map").canvas.message
    assert len(state.project.picks) == 1
