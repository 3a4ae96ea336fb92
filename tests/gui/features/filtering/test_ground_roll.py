import numpy as np
import pytest

from tests.gui.features.filtering.bench import DT, INPUT, OFFSETS, REMOVED, RESULT, SPECTRA, decibels
from tfgui import suppress_ground_roll
from tfgui.filters import estimate_cone
from tfgui.filters.recipes import GroundRoll
from tfgui.gui.features.transform.preset_bar import apply_preset
from tfgui.project.presets import PRESETS
from tfgui.survey.segy.segy_writer import write_segy
from tfgui.synthetic.shots import land_shot

CONE = ("vmin", "vmax", "fmax")


def shown_cone(processor):
    return tuple(processor.box(field).value() for field in CONE)


def edge_times(processor):
    """In ms at each channel, as drawn on the input: the fast edge, then the slow one."""
    drawn = processor.view.guides_on(processor.picture("filter", INPUT))
    return [curve.y for curve in drawn if hasattr(curve, "y")]


def test_gathers_start_with_a_cone_estimated_from_each_shot(processor, shots_file, shots):
    processor.open(shots_file)
    cones = []
    for shot in shots:
        cones.append(shown_cone(processor))
        assert cones[-1] == pytest.approx(estimate_cone(shot.gather, DT, OFFSETS), abs=0.5)
        assert np.array_equal(processor.shown(RESULT), suppress_ground_roll(shot.gather, DT, OFFSETS))
        assert (
            decibels(shot.reflections, processor.shown(RESULT)) > decibels(shot.reflections, shot.gather) + 15
        )
        processor.press("X")
    assert cones[1][0] > cones[0][0]


@pytest.mark.parametrize("channel", [18, 46])
def test_an_edge_goes_where_it_is_dragged_on_either_arm(processor, shots_file, channel):
    processor.open(shots_file)
    before = shown_cone(processor)
    fast, slow = (times[channel - 1] for times in edge_times(processor))
    processor.drag("filter", (channel, slow), (channel, slow - 100), (channel, slow - 200))
    assert [times[channel - 1] for times in edge_times(processor)] == pytest.approx(
        [fast, slow - 200], abs=15
    )
    assert processor.recipe.vmin > before[0] and processor.recipe.vmax == before[1]
    late = processor.recipe.edges(OFFSETS)[1]
    assert edge_times(processor)[1] == pytest.approx(1000 * late)
    assert not processor.shown(REMOVED)[DT * np.arange(500) > late[:, None] + 0.1].any()
    processor.command("Undo")
    assert processor.recipe == GroundRoll() and shown_cone(processor) == before


def test_the_edges_cannot_be_dragged_or_typed_past_each_other(processor, shots_file):
    processor.open(shots_file)
    processor.drag("filter", (15, edge_times(processor)[0][14]), (15, 1950))
    dragged = processor.recipe
    assert dragged.vmin < dragged.vmax < 1.1 * dragged.vmin
    processor.type(processor.box("vmin"), 5000)
    assert "must be slower" in processor.problems.pop()
    assert processor.recipe == dragged and processor.box("vmin").value() == dragged.vmin


def test_what_is_set_holds_for_every_shot_until_it_goes_back_to_automatic(processor, shots_file):
    processor.open(shots_file)
    recipes, first = processor.panel.recipes, shown_cone(processor)
    assert not recipes.estimate.isEnabled()
    processor.push(recipes.automatic["vmin"])
    processor.drag("filter", (first[2], -30), (14, -30), plot=SPECTRA)
    processor.press("X")
    assert shown_cone(processor)[::2] == pytest.approx((first[0], 14), abs=0.6)
    assert [recipes.automatic[field].isChecked() for field in CONE] == [False, True, False]
    processor.push(recipes.estimate)
    assert processor.recipe == GroundRoll() and shown_cone(processor)[0] != first[0]


def test_the_edge_of_the_fan_is_dragged_too(processor, shots_file):
    processor.open(shots_file, "f-k")
    offset = abs(OFFSETS[4])
    processor.drag("filter", (5, 1000 * offset / 1500), (5, 1000 * offset / 700))
    assert processor.recipe.velocity == pytest.approx(700, rel=0.02)


def test_a_drag_away_from_the_edges_pans(processor, shots_file):
    processor.open(shots_file)
    processor.state.without_undo(zoom={"time": (1000.0, 1500.0)})
    processor.drag("filter", (32, 1400), (32, 1200))
    assert processor.state.view.zoom["time"][0] > 1100 and processor.recipe == GroundRoll()


def test_the_spacing_is_asked_for_and_stays_with_its_file(processor, shots_file, tmp_path):
    shot = land_shot(10.0 * np.arange(1, 49), dt=DT)
    write_segy(tmp_path / "bare.sgy", shot.gather, DT, records=np.ones(48, int))
    processor.open(tmp_path / "bare.sgy")
    assert "spacing" in processor.view.problem.text() and not processor.panel.apply.isEnabled()
    processor.type(processor.panel.spacing, 10)
    assert processor.panel.apply.isEnabled() and not processor.view.problem.isVisible()
    assert np.array_equal(processor.shown(RESULT), suppress_ground_roll(shot.gather, DT, shot.offsets))
    processor.type(processor.box("fmax"), 16)
    processor.open(shots_file)
    assert processor.recipe == GroundRoll() and not processor.panel.spacing.isVisible()


def test_the_preset_chooses_the_ground_roll_filter(processor, shots_file):
    processor.open(shots_file, "High-pass")
    apply_preset(processor.app, next(preset for preset in PRESETS if preset.name == "Ground roll"))
    processor.wait()
    assert processor.panel.chooser.currentText() == "Ground roll" and processor.view.isVisible()


def test_a_shot_without_ground_roll_says_so_until_the_next_is_shown(processor, shots, tmp_path):
    traces = np.concatenate([shots[0].reflections, shots[0].gather])
    write_segy(tmp_path / "two.sgy", traces, DT, offsets=np.tile(OFFSETS, 2), records=np.repeat([1, 2], 64))
    processor.open(tmp_path / "two.sgy")
    notes = processor.view.notes
    for _ in range(2):  # the second time from the cache
        assert notes.isVisible() and notes.text().startswith("No ground roll was found")
        processor.press("X")
        assert not notes.isVisible()
        processor.press("Z")


def test_absurd_offsets_are_named_and_the_spacing_is_asked_for(processor, shots, tmp_path):
    write_segy(tmp_path / "far.sgy", shots[0].gather, DT, offsets=OFFSETS + 1.4e6)
    processor.open(tmp_path / "far.sgy")
    assert "1,400 km" in processor.view.notes.text()
    processor.type(processor.panel.spacing, "20")
    assert not processor.view.notes.isVisible() and processor.shown(REMOVED).any()
