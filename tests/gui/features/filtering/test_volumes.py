import numpy as np
import pytest

import tfgui
from tests.batch.surveys import DT, SAMPLES, T0, volume
from tests.filters.cubes import layered_cube
from tests.gui.features.filtering.bench import INPUT, REMOVED, RESULT
from tfgui.synthetic.noisy_sections import with_noise

SHAPE, SAMPLE, MAPS = (10, 20), 60, 3
CLEAN = layered_cube((*SHAPE, SAMPLES))
NOISY = with_noise(CLEAN, DT, 3)
NOISY[2, 3] = 0


def opened(processor, path, cube):
    volume(path, SHAPE, traces=cube.reshape(-1, SAMPLES))
    processor.drop(path)
    processor.state.without_undo(follow=False, time=T0 + SAMPLE * DT)
    processor.command("Filter")
    return processor


@pytest.fixture
def cleaner(processor, tmp_path):
    return opened(processor, tmp_path / "noisy.sgy", NOISY)


def maps(user):
    return [user.picture("filter", MAPS + part).values.channels[0] for part in (INPUT, RESULT, REMOVED)]


def check_maps(user, filtered, sample=SAMPLE):
    given, result, removed = maps(user)
    assert np.argwhere(np.isnan(result)).tolist() == [[2, 3]]
    for shown, cube in ((given, NOISY), (result, filtered), (removed, NOISY - filtered)):
        np.testing.assert_allclose(np.nan_to_num(shown), cube[..., sample], atol=1e-3)


def test_a_volume_opens_in_3d_with_its_three_parts_on_the_map(cleaner, tmp_path):
    filtered = tfgui.denoise(NOISY, DT)
    check_maps(cleaner, filtered)
    row = (cleaner.state.view.inline - 10) // 2
    np.testing.assert_allclose(cleaner.shown(RESULT), filtered[row], atol=1e-3)
    assert not cleaner.view.offer.isVisible()

    cleaner.type(cleaner.view.level, 1000 * (T0 + 90 * DT))
    cleaner.choose(cleaner.panel.boost, "10 times")
    cleaner.state.without_undo(north_up=True)
    cleaner.wait()
    check_maps(cleaner, filtered, 90)
    assert cleaner.picture("filter", MAPS + REMOVED).title.startswith("Removed × 10")

    cleaner.apply(tmp_path / "result.sgy")
    written = tfgui.open_survey(tmp_path / "result.sgy")
    np.testing.assert_allclose(written.read(written.grid), filtered, atol=1e-4)


def test_a_filter_of_lines_shows_on_the_same_map(cleaner):
    cleaner.choose(cleaner.box("method"), "Along the dip")
    check_maps(cleaner, tfgui.denoise(NOISY, DT, "steered"))


def test_masks_bring_back_the_pictures_that_they_are_drawn_on(cleaner):
    cleaner.choose(cleaner.panel.chooser, "Masks")
    assert cleaner.picture("filter", MAPS).title.startswith("Before")


def test_when_next_to_nothing_goes_it_says_so_and_offers_more(processor, tmp_path):
    user = opened(processor, tmp_path / "clean.sgy", CLEAN)
    offer, before = user.view.offer, np.std(user.shown(REMOVED))
    assert offer.text.isVisible() and "Next to nothing" in offer.text.text()
    user.push(offer.more)
    assert user.recipe.strength == 2 and np.std(user.shown(REMOVED)) > 1.5 * before
    user.press("Ctrl+Z")
    assert user.recipe.strength == 1


def test_a_line_is_offered_neither_3d_nor_a_map(processor, noisy_file):
    processor.open(noisy_file)
    assert processor.box("method").findText("In 3D") == processor.view.shows.findText("Line and map") == -1
