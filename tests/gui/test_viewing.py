from itertools import cycle

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QComboBox, QSlider

from tests.surveys import tone_cube
from tfgui.interpret.map_spectra import MapSpectra
from tfgui.project.view import SEISMIC_COLOURS, SHOWS, SPECTRAL_COLOURS
from tfgui.transforms import METHODS


def test_an_empty_window_says_what_to_do(user):
    assert "Drop a SEG-Y file" in user.dock("section").canvas.message
    assert not user.window.commands["Next line"].isEnabled()
    assert "Open a survey" in user.window.commands["Next line"].toolTip()


def test_the_map_is_red_at_the_low_tone_blue_at_the_high_and_clear_at_a_hole(tones):
    tones.choose(tones.dock("transform").scaling, "Shared")
    assert tones.colour("map", 103, 31) == pytest.approx((247, 0, 0), abs=12)
    assert tones.colour("map", 111, 16) == pytest.approx((0, 0, 127), abs=12)
    assert tones.picture("map").layers[1].image.pixelColor(1, 1).alpha() == 0
    assert tones.picture("map").layers[0].hatch


@pytest.mark.parametrize(("turned", "mirrored"), [(0, False), (30, True), (200, False), (120, True)])
def test_the_map_has_true_aspect_and_is_never_mirrored(user, tmp_path, turned, mirrored):
    user.drop(tone_cube(tmp_path / "a.sgy", turned=turned, mirrored=mirrored))
    geometry, box = user.state.survey.geometry, user.dock("map").canvas.plots[0].box

    def on_screen(east, north):
        inline, crossline = geometry.to_lines(np.array(500_000.0 + east), np.array(6_000_000.0 + north))
        point = box.mapViewToScene(QPointF(float(crossline), float(inline)))
        return point.x() - 1j * point.y()

    east, north = on_screen(100, 0) - on_screen(0, 0), on_screen(0, 100) - on_screen(0, 0)
    assert north / east == pytest.approx(1j, abs=0.01)
    assert north.imag > 0


def test_dragging_a_marker_only_looks_the_map_up(tones, monkeypatch):
    monkeypatch.setattr(MapSpectra, "_compute", None)
    tones.drag(tones.dock("transform").frequencies.plot, (20, 0.5), (39.9, 0.5))
    assert tones.state.view.rgb[0] == pytest.approx(40, abs=0.5)
    assert tones.picture("map").read(112, 30)[0] == pytest.approx(3, rel=0.08)
    spacing = np.diff(np.unique(tones.state.view.rgb)).mean()  # red may have landed on blue
    band = float(tones.spec("map").footnote.split("band ")[1].split()[0])
    assert band == pytest.approx(0.75 * spacing, abs=0.2)
    assert tones.picture("map").legend.labels[0] == f"{tones.state.view.rgb[0]:g} Hz"


def test_lines_step_by_key_number_slider_and_the_line_on_the_map(tones):
    section = tones.dock("section")
    tones.type(section.number, 15)  # there are only even inlines
    assert section.number.value() == 14
    tones.press("X")
    assert tones.spec("section").title.startswith("Inline 16")
    assert tones.picture("section").values.channels.max() == pytest.approx(1.6)
    tones.drag("map", (113, 16), (113, 28))
    assert tones.spec("section").title.startswith("Inline 28")
    section.slider.triggerAction(QSlider.SliderAction.SliderToMinimum)
    assert tones.state.view.inline == 10
    tones.press("I")
    assert tones.picture("section").x.label == "Inline"


@pytest.mark.parametrize(("pane", "x", "y", "tone"), [("section", 103, 300, 20), ("map", 112, 30, 40)])
def test_a_click_shows_that_traces_picture_and_spectrum(tones, pane, x, y, tone):
    tones.press("Q")
    tones.click(pane, x, y)
    wiggle, picture, spectrum = tones.spec("trace").pictures
    assert f"Crossline {x}" in picture.title
    assert wiggle.y.name == picture.y.name
    assert spectrum.curves[0].x[spectrum.curves[0].y.argmax()] == pytest.approx(tone, abs=0.5)


def test_a_click_on_a_hole_says_so(tones):
    tones.press("Q")
    tones.click("map", 101, 12)
    assert "no trace at Inline 12, Crossline 101" in tones.dock("trace").canvas.message


def test_views_share_one_cursor_and_the_status_bar_reads_it(tones):
    tones.hover("section", 103, 500)
    lines = {name: line for (_, name), line in tones.dock("map").guides.lines.items()}
    assert (lines["cursor x"].value(), lines["cursor y"].value()) == (103, 22)
    assert "Inline 22     Crossline 103     X 500075  Y 6000300" in tones.window.status.where.text()


def test_zoom_survives_a_change_of_line_and_method_and_is_shared_with_the_trace(tones):
    tones.press("Q")
    tones.press("B")
    tones.drag("section", (102, 200), (110, 600))
    tones.press("X")
    tones.choose(tones.dock("transform").method.chooser, "Noisy data")
    for pane, plot in (("section", 0), ("trace", 1)):
        assert tones.dock(pane).canvas.plots[plot].box.viewRange()[1] == pytest.approx([200, 600], abs=8)
    tones.press("F")
    assert tones.dock("section").canvas.plots[0].box.viewRange()[1] == pytest.approx([-2, 998])


def unfold(user, panel):
    user.choose(panel.chooser, "More")
    panel.chooser.hidePopup()


def test_every_method_shows_its_own_fields_and_fills_every_view(tones):
    tones.press("Q")
    panel = tones.dock("transform").method
    tones.state.without_undo(section_shows="blend", window={}, ridges=True)
    unfold(tones, panel)
    by_purpose = {"sst": "Channels", "tsst": "Thin beds", "cwt": "Noisy data"}
    for name, method in METHODS.items():
        tones.choose(panel.chooser, by_purpose.get(name, method.label))
        assert {key for key, box in panel.fields.items() if box.isVisible()} == {
            f.name for f in method.fields
        }
        assert all(name.upper() in tones.spec(pane).footnote for pane in ("section", "map", "trace"))
        assert tones.picture("section").read(112, 500)[2] == pytest.approx(2.2, rel=0.03)


def test_every_thing_to_show_and_every_colour_map_can_be_drawn(tones):
    for (shows, text), seismic, spectral in zip(
        SHOWS.items(), cycle(SEISMIC_COLOURS), cycle(SPECTRAL_COLOURS)
    ):
        tones.state.without_undo(
            seismic_colours=seismic, spectral_colours=spectral, balance=shows != "amplitude"
        )
        for pane in ("section", "map"):
            tones.choose(tones.dock(pane).shows, text)
            assert tones.picture(pane).legend
        if shows == "mean-frequency":
            assert tones.picture("section").read(112, 500) == pytest.approx(40, abs=2)
            assert tones.picture("map").read(103, 30) == pytest.approx(20, abs=2)


def test_wiggles_fill_peaks_and_leave_troughs_white(tones):
    tones.choose(tones.dock("section").style_box, "Wiggle")
    tones.state.without_undo(zoom={"time": (150.0, 300.0)}, crossline=115)
    tones.wait()
    assert tones.colour("section", 103.5, 200) == (0, 0, 0)
    assert tones.colour("section", 103.5, 225) == (255, 255, 255)


def test_a_window_longer_than_the_trace_is_explained_and_the_app_carries_on(tones):
    panel = tones.dock("transform").method
    unfold(tones, panel)
    tones.choose(panel.chooser, "STFT")
    tones.type(panel.fields["sigma"], 1000)
    assert "longer than the trace" in tones.dock("map").canvas.message
    tones.type(panel.fields["sigma"], 40)
    assert "sigma 40 ms" in tones.spec("map").footnote


def test_optimise_lengthens_the_window_for_a_tone(tones):
    panel = tones.dock("transform").method
    unfold(tones, panel)
    tones.choose(panel.chooser, "TPST")
    before = np.interp(40, panel.plot.spec.pictures[0].curves[1].x, panel.plot.spec.pictures[0].curves[1].y)
    tones.push(panel.on_section)
    curve = panel.plot.spec.pictures[0].curves[1]
    assert np.interp(40, curve.x, curve.y) > 1.5 * before


def test_a_preset_sets_method_and_display_and_users_keep_their_own(tones):
    bar = tones.dock("transform").presets
    tones.state.without_undo(method="stft", mix="cmy")
    tones.push(bar.save)
    tones.dialog().setTextValue("Mine & <b>")
    tones.dialog().accept()
    tones.choose(bar.chooser, "Gas shadow")
    assert "Shadow zones" in tones.spec("section").title
    tones.choose(bar.chooser, "Mine & <b>")
    assert (tones.state.view.method, tones.picture("map").legend.subtractive) == ("stft", True)
    tones.push(bar.delete)
    assert tones.state.preferences.presets == ()


def test_every_control_has_a_tooltip(tones):
    kinds = (QAbstractButton, QAbstractSpinBox, QComboBox, QSlider)
    parts = [tones.dock(name) for name in tones.window.docks.all] + [p.head for p in tones.app.panes.values()]
    controls = [control for part in parts for kind in kinds for control in part.findChildren(kind)]
    assert len(controls) > 40
    assert [
        control
        for control in controls
        if not control.toolTip() and not control.objectName().startswith("qt_")
    ] == []
