import numpy as np
import pytest

import tfgui
from tests.filters.cubes import DT, layered_cube
from tfgui.errors import Cancelled, Refusal
from tfgui.filters.volume_denoiser import Volume
from tfgui.interpret import denoised_survey
from tfgui.interpret.denoised_survey import DenoisedSurvey
from tfgui.survey import ArraySurvey
from tfgui.threads import run_blocks


@pytest.fixture(scope="module")
def cube():
    noisy = layered_cube((37, 45, 150)) + np.random.default_rng(0).normal(0, 0.5, (37, 45, 150))
    noisy[5:8, 10:14], noisy[20, 20, 70], noisy[30:, :, :25] = 0, np.nan, 0
    return noisy.astype(np.float32)


@pytest.fixture
def boxes(monkeypatch):
    """The boxes that are filtered, in tiles of 24 traces."""
    seen, real = [], Volume.denoised_box
    monkeypatch.setattr(denoised_survey, "_TILE", 3)
    monkeypatch.setattr(Volume, "denoised_box", lambda v, box, s: (seen.append(box), real(v, box, s))[1])
    return seen


@pytest.mark.parametrize("memory", [2**30, 2**15])
def test_any_windows_are_those_of_the_volume_filtered_first(cube, boxes, memory):
    first, rng = ArraySurvey(tfgui.denoise(cube, DT, strength=1.3), DT), np.random.default_rng(1)
    view = DenoisedSurvey(ArraySurvey(cube, DT), 1.3, memory)
    for length, blank in [(1, np.nan), (33, 0.0), (200, np.nan)]:
        numbers = np.r_[-1, view.grid[6, 11], view.grid[20, 20], rng.integers(0, view.n_traces, 60)]
        starts = np.r_[0, -50, 70, rng.integers(-60, 170, 60)]
        ours, expected = (each.windows(numbers, starts, length, blank) for each in (view, first))
        np.testing.assert_allclose(ours, expected, atol=1e-4)
    assert sum(cell.nbytes for cell in view._kept.values()) <= memory


def test_a_map_filters_its_slab_once_however_threads_ask(cube, boxes):
    view = DenoisedSurvey(ArraySurvey(cube, DT))
    run_blocks(lambda numbers: view.windows(numbers, 70, 5), list(view.grid))
    assert len(boxes) == 4
    assert {(box[2].start, box[2].stop) for box in boxes} == {(48, 96)}


def test_a_section_filters_only_the_lines_beside_it(cube, boxes):
    view = DenoisedSurvey(ArraySurvey(cube, DT))
    ours = view.read(view.grid[:, 19], np.nan)
    assert {(box[1].start, box[1].stop) for box in boxes} == {(16, 24)}
    np.testing.assert_allclose(ours, tfgui.denoise(cube, DT)[:, 19], atol=1e-4)


def test_preparing_can_be_cancelled_and_leaves_nothing_to_filter(cube, boxes):
    view = DenoisedSurvey(ArraySurvey(cube, DT))

    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        view.prepare(view.grid, 70, 5, cancel)
    view.prepare(view.grid, 70, 5)
    assert len(boxes) == 4
    view.windows(view.grid, 70, 5)
    assert len(boxes) == 4


def test_a_line_is_cleaned_along_the_dip(cube):
    view = DenoisedSurvey(ArraySurvey(cube[6], DT), 0.8)
    expected = tfgui.denoise(cube[6], DT, strength=0.8)
    np.testing.assert_array_equal(view.traces(), expected)
    np.testing.assert_array_equal(
        view.windows([3, 30], [10, 140], 8), [expected[3, 10:18], expected[30, 140:148]]
    )
    assert np.isnan(view.read([11], np.nan)).all()


@pytest.mark.parametrize("strength", [-1, 4, np.nan, "strong"])
def test_a_senseless_strength_is_refused(cube, strength):
    with pytest.raises(Refusal, match="from 0 to 3"):
        DenoisedSurvey(ArraySurvey(cube, DT), strength)
