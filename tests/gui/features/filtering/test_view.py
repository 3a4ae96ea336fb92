import numpy as np
import pytest
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QComboBox, QListWidget, QSlider

from tests.gui.features.filtering.bench import AFTER, BEFORE, DT, INPUT, REMOVED, RESULT, SPECTRA, decibels
from tfgui import denoise, open_survey
from tfgui.filters.filter_recipe import BaseRecipe
from tfgui.gui.features.filtering.filter_plot import filter_figure
from tfgui.gui.features.filtering.filter_state import FILTERS
from tfgui.gui.features.surveys.survey_commands import open_segy
from tfgui.project.store import load_project, save_project
from tfgui.survey import SegyOptions
from tfgui.survey.segy.segy_writer import write_segy


def test_a_line_starts_with_the_denoiser_and_its_parts_add_up(processor, noisy_file, clean):
    processor.open(noisy_file)
    given = open_survey(noisy_file).traces()
    assert processor.panel.chooser.currentText() == "Random noise"
    assert np.array_equal(processor.shown(INPUT), given)
    assert decibels(clean, processor.shown(RESULT)) > 7
    assert processor.shown(RESULT) + processor.shown(REMOVED) == pytest.approx(given, abs=1e-5)
    share = 100 * (processor.shown(REMOVED) ** 2).sum() / (given**2).sum()
    assert f"{share:.0f} %" in processor.picture("filter", REMOVED).title


def test_the_preview_follows_the_controls(processor, noisy_file):
    processor.open(noisy_file)
    given = processor.shown(INPUT)
    assert not processor.box("alpha").isVisible()
    processor.choose(processor.box("method"), "SST threshold")
    processor.type(processor.box("alpha"), 0.3)
    processor.type(processor.box("strength"), 0.5)
    assert np.array_equal(processor.shown(RESULT), denoise(given, DT, "threshold", alpha=0.3, strength=0.5))


def test_the_three_parts_share_the_scale_of_the_input(processor, noisy_file):
    processor.open(noisy_file, "High-pass")
    given = processor.pixels(INPUT)
    processor.type(processor.box("corner"), 120)  # next to everything goes
    assert processor.pixels(INPUT) == given
    colours = [np.frombuffer(processor.pixels(part).constBits(), np.uint8).astype(int) for part in range(3)]
    assert (
        np.abs(colours[REMOVED] - colours[INPUT]).mean()
        < 0.5 * np.abs(colours[RESULT] - colours[INPUT]).mean()
    )
    processor.type(processor.box("strength", "denoise"), 0)
    processor.choose(processor.panel.chooser, "Random noise")
    assert processor.pixels(RESULT) == given
    assert processor.pixels(AFTER) == processor.pixels(BEFORE)


def test_spectra_and_pictures_show_what_a_high_pass_took(processor, tones_file):
    processor.open(tones_file, "High-pass")
    processor.type(processor.box("corner"), 28)
    given, kept, removed = (
        np.interp([15, 50], curve.x, curve.y) for curve in processor.picture("filter", SPECTRA).curves[1:]
    )
    assert np.array([removed[0], kept[1]]) == pytest.approx(given, abs=0.1)
    assert kept[0] < given[0] - 40 and removed[1] < given[1] - 40
    before, after = (processor.picture("filter", part) for part in (BEFORE, AFTER))
    low = np.linspace(10, 20, 40)
    assert max(after.read(f, 1000)[0] for f in low) < 0.02 * max(before.read(f, 1000)[0] for f in low)


def test_a_trace_a_gain_or_a_return_does_not_filter_the_line_again(processor, shots_file, monkeypatch):
    processor.open(shots_file)
    result, pixels = processor.shown(RESULT).copy(), processor.pixels(RESULT)
    processor.press("X")
    assert processor.picture("filter").title.endswith("Shot 8")
    monkeypatch.setattr(BaseRecipe, "apply", lambda *_, **__: pytest.fail("filtered again"))
    processor.type(processor.view.number, 7)
    processor.click("filter", 20, 200, plot=RESULT)
    assert processor.picture("filter", BEFORE).title.endswith("Channel 20")
    processor.choose(processor.view.gain["kind"], "Time power")
    assert processor.pixels(RESULT) != pixels
    processor.choose(processor.panel.boost, "10 times")
    assert processor.picture("filter", REMOVED).title.startswith("Removed × 10")
    assert np.array_equal(processor.shown(RESULT), result)


def test_zoom_is_linked_and_survives_another_filter(processor, noisy_file):
    processor.open(noisy_file)
    processor.press("B")
    processor.drag("filter", (10, 200), (30, 600), plot=RESULT)
    processor.choose(processor.panel.chooser, "Masks")
    ranges = np.array([plot.box.viewRange() for plot in processor.view.canvas.plots])
    assert ranges[:3, 0] == pytest.approx(np.tile([10, 30], (3, 1)), abs=0.5)
    assert ranges[:5, 1] == pytest.approx(np.tile([200, 600], (5, 1)), abs=6)


def test_a_dead_trace_leaves_the_line_in_view(processor, clean, tmp_path):
    write_segy(tmp_path / "dead.sgy", clean * (np.arange(60) != 9)[:, None], DT)
    processor.open(tmp_path / "dead.sgy")
    processor.type(processor.view.trace, 10)
    assert "no data" in processor.picture("filter", BEFORE).title
    assert not np.nan_to_num(processor.shown(RESULT)[9]).any() and processor.shown(RESULT)[8].any()


def test_a_filter_that_cannot_run_says_why_beside_the_input(processor, tones_file):
    processor.open(tones_file, "f-k")
    assert processor.view.problem.isVisible() and "stacked volume" in processor.view.problem.text()
    assert not processor.panel.apply.isEnabled() and "stacked volume" in processor.panel.apply.toolTip()
    processor.choose(processor.panel.chooser, "High-pass")
    processor.type(processor.box("corner"), 200)
    assert "Nyquist" in processor.view.problem.text() and processor.shown(INPUT).any()
    processor.command("Undo")
    assert not processor.view.problem.isVisible() and processor.panel.apply.isEnabled()


def test_depth_data_is_filtered_in_its_own_units(processor, noisy_file):
    open_segy(processor.app, noisy_file, SegyOptions(domain="m"))
    processor.wait()
    processor.choose(processor.panel.chooser, "Masks")
    processor.draw("box", (20, 200), (40, 600))
    boxes = processor.panel.masks.boxes
    assert (boxes["time_taper"].suffix(), boxes["freq_taper"].suffix()) == (" m", " cycles/km")
    assert boxes["follow"].currentText() == "Fixed in depth"
    assert processor.masks[0].times == pytest.approx((0.2, 0.6), abs=0.005)
    assert processor.panel.minimumSizeHint().width() <= 255


def test_every_filter_fits_a_small_screen_and_has_tooltips(processor, shots_file):
    processor.window.resize(1366, 730)
    processor.open(shots_file)
    for recipe in FILTERS.values():
        processor.choose(processor.panel.chooser, recipe.label)
        if recipe.label == "Masks":
            processor.draw("band", (12, 300), (12, 900))
            processor.choose(processor.panel.masks.boxes["follow"], "Offset")
        assert processor.window.width() == 1366
        assert processor.panel.widget().width() <= processor.panel.viewport().width()
        assert processor.panel.verticalScrollBar().maximum() == 0
    for kind in (QAbstractButton, QAbstractSpinBox, QComboBox, QListWidget, QSlider):
        for widget in (*processor.panel.findChildren(kind), *processor.view.head.findChildren(kind)):
            assert widget.toolTip()


def test_a_saved_project_draws_the_same_figure(processor, shots_file, tmp_path):
    processor.open(shots_file, "Masks")
    processor.draw("box", (5, 300), (18, 900))
    processor.choose(processor.view.gain["kind"], "Time power")
    save_project(tmp_path / "work.tfproj", processor.state.project)
    context = processor.app.context()
    context = type(context)(load_project(tmp_path / "work.tfproj"), context.survey, type(context.cache)())
    figure = filter_figure(context)
    assert [p.layers[0].image for p in figure.pictures[:5]] == [processor.pixels(part) for part in range(5)]
    outline = figure.pictures[BEFORE].curves[-1]
    assert (outline.x.max(), outline.y.min()) == pytest.approx((18, 300), rel=0.03)
