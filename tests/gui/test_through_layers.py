"""Maps between, above and below surfaces, and what is drawn over them, on layers known from a formula."""

import numpy as np
import pytest

from tests.surveys import DT, ILINES, TIMES, XLINES
from tfgui.survey import write_segy

DIP = 4  # ms a crossline


def strength(ms):
    """Of the layer that lies at this time on the first crossline."""
    return 1 + ms / 200


def write_layers(path, gain=1.0, noise=0.0):
    """25 Hz, with peaks at 400 and 600 ms on the first crossline, and stronger with depth."""
    ilines, xlines = (grid.ravel() for grid in np.meshgrid(ILINES, XLINES, indexing="ij"))
    age = TIMES - DIP * (xlines[:, None] - 100) / 1000
    traces = gain * strength(1000 * age) * np.cos(2 * np.pi * 25 * age)
    traces += noise * np.random.default_rng(1).normal(size=traces.shape)
    x, y = 500_000 + 25.0 * xlines, 6_000_000 + 25.0 * ilines
    write_segy(path, traces.astype(np.float32), DT, ilines=ilines, xlines=xlines, x=x, y=y)
    return path


def write_horizon(path, ms):
    path.write_text("".join(f"{il} {xl} {ms + DIP * (xl - 100)}\n" for il in ILINES for xl in XLINES))
    return path


@pytest.fixture
def layered(user, tmp_path):
    """On the amplitude of the upper of two horizons."""
    user.drop(write_layers(tmp_path / "layers.sgy"))
    user.drop(write_horizon(tmp_path / "lower.txt", 600))
    user.drop(write_horizon(tmp_path / "upper.txt", 400))
    user.choose(user.dock("map").shows, "Seismic")
    return user


def map_of(user):
    return user.picture("map").values.channels[0]


def test_a_fraction_lies_between_two_horizons_and_keys_step_it(layered):
    layered.choose(layered.dock("transform").surface.base, "lower")
    layered.type(layered.dock("map").fraction, 40)
    assert layered.spec("map").title.startswith("40 % from upper to lower")
    assert map_of(layered) == pytest.approx(strength(480), rel=0.02)
    layered.press("PgDown")
    layered.press("PgDown")
    assert map_of(layered) == pytest.approx(-strength(500), rel=0.02)
    layered.choose(layered.dock("map").shows, "Time thickness")
    assert map_of(layered) == pytest.approx(200, abs=0.01)


def test_an_interval_gives_the_rms_and_is_drawn_on_the_section(layered):
    fields = layered.dock("transform").surface
    layered.type(fields.above, 40)
    layered.type(fields.below, 120)
    assert "RMS" in layered.spec("map").title
    assert map_of(layered) == pytest.approx(strength(440) / np.sqrt(2), rel=0.03)
    starts = [curve.y[0] for curve in layered.picture("section").curves if curve.dashed]
    assert starts == pytest.approx([360, 520], abs=0.01)


def test_all_between_two_horizons_is_an_interval(layered):
    fields = layered.dock("transform").surface
    layered.choose(fields.base, "lower")
    layered.push(fields.whole)
    assert map_of(layered) == pytest.approx(strength(500) / np.sqrt(2), rel=0.03)


def test_contours_lie_at_their_labels_time(layered):
    layered.push(layered.dock("transform").surface.contours)
    drawn = layered.picture("map").curves[0]
    times = np.unique(np.round(400 + DIP * (drawn.x[np.isfinite(drawn.x)] - 100), 3))
    assert len(times) > 8
    assert times % 5 == pytest.approx(0, abs=0.01)
    labels = [curve for curve in layered.picture("map").curves if curve.label]
    assert len(labels) > 3
    x, y = layered.picture("map").x, layered.picture("map").y
    at = np.array(
        [((c.x[0] - x.low) / (x.high - x.low), (c.y[0] - y.low) / (y.high - y.low)) for c in labels]
    )
    assert np.abs(at - 0.5).max() < 0.48  # none is cut by the edge, or lies on another
    assert (np.abs(at[:, None] - at) < (0.08, 0.04)).all(axis=2).sum() == len(labels)
    assert [float(each.label) for each in labels] == pytest.approx(
        [400 + DIP * (c.x[0] - 100) for c in labels]
    )


def test_a_flattened_section_has_level_layers_and_reads_true_times(layered):
    layered.push(layered.dock("section").flatten)
    picture = layered.picture("section")
    middle = picture.values.channels[0, 40:200]
    assert np.ptp(middle, axis=1).max() < 0.05 * np.abs(middle).max()
    assert picture.coords.place(115, 430).time == pytest.approx(0.460, abs=1e-4)


def test_the_spectrum_is_taken_at_a_horizon_that_is_opened(layered):
    expected = 400 + DIP * (layered.state.view.crossline - 100)
    assert 1000 * layered.state.view.cursor == pytest.approx(expected, abs=0.1)


def test_clean_takes_noise_out_of_map_and_section_and_writes_nothing(user, tmp_path):
    user.drop(write_layers(tmp_path / "noisy.sgy", noise=1.5))
    user.drop(write_horizon(tmp_path / "upper.txt", 400))
    user.choose(user.dock("map").shows, "Seismic")
    age = TIMES[:, None] - DIP * (XLINES - 100) / 1000
    section = strength(1000 * age) * np.cos(2 * np.pi * 25 * age)

    def errors():
        return np.array([np.std(map_of(user)), np.std(user.picture("section").values.channels[0] - section)])

    before = errors()
    user.push(user.dock("transform").clean)
    assert (errors() < before / 3).all()
    assert map_of(user).mean() == pytest.approx(strength(400), rel=0.1)
    assert "cleaned" in user.spec("map").footnote
    assert {path.name for path in tmp_path.iterdir()} == {"noisy.sgy", "upper.txt"}


def test_edges_darken_the_map_only_where_traces_change(tones):
    before = [sum(tones.colour("map", crossline, 30)) for crossline in (103, 108)]
    tones.dock("transform").surface.edges.triggerAction(tones.dock("map").slider.SliderAction.SliderToMaximum)
    tones.wait()
    assert sum(tones.colour("map", 103, 30)) == pytest.approx(before[0], abs=6)
    assert sum(tones.colour("map", 108, 30)) < before[1] / 2


@pytest.mark.parametrize("subject", ["Map", "Section"])
def test_volumes_compare_on_one_scale_and_as_a_difference(layered, tmp_path, subject):
    layered.drop(write_layers(tmp_path / "monitor.sgy", gain=1.25))
    layered.app.raised.emit("compare")
    pane = layered.dock("compare")
    layered.choose(pane.subject, subject)
    layered.choose(pane.by, "By volume")
    layered.choose(pane.shows, "Seismic")
    base, monitor = layered.spec("compare").pictures
    assert (base.title, monitor.title) == ("layers", "monitor")
    assert monitor.values.channels == pytest.approx(1.25 * base.values.channels, abs=1e-3)
    assert len({each.legend.high for each in (base, monitor) if each.legend}) == 1
    layered.choose(pane.by, "Difference")
    change = layered.picture("compare", 1)
    assert change.title == "monitor − layers"
    assert change.values.channels == pytest.approx(0.25 * base.values.channels, abs=1e-3)


def test_the_channels_preset_leaves_the_section_seismic_and_its_edges_stay_off_a_thickness(layered):
    panel = layered.dock("transform")
    layered.choose(panel.presets.chooser, "Channels")
    assert layered.picture("section").legend.label == "Amplitude"
    layered.state.without_undo(relief=0.0)
    layered.wait()
    assert len([layer for layer in layered.picture("map").layers if not layer.hatch]) == 2
    layered.state.without_undo(map_shows="thickness")
    layered.wait()
    assert "thickness" in layered.picture("map").title
    assert len([layer for layer in layered.picture("map").layers if not layer.hatch]) == 1
    assert not panel.surface.edges.isEnabled()
