import os
from pathlib import Path

import numpy as np
import pytest

from tests.survey.segy_files import CUBE, IL, ILINES, make_cube
from tfgui.folders import cache_folder
from tfgui.survey import open_survey
from tfgui.survey.segy import index_cache

SAMPLE = Path(__file__).parents[2] / "samples" / "header-index-2.npz"


@pytest.fixture
def scans(monkeypatch):
    """Grows by one for each pass over a file's headers."""
    seen, build = [], index_cache.build_index
    monkeypatch.setattr(index_cache, "MIN_TRACES", 1)
    monkeypatch.setattr(index_cache, "build_index", lambda *given: seen.append(1) or build(*given))
    return seen


def stored():
    return list((cache_folder() / "indexes").iterdir())


def test_a_file_opens_again_the_same_without_a_scan(sgy, scans):
    make_cube(sgy, {109: 4 * IL, 29: 1 + (IL == 12)}, lines=(5, 21))
    first, second = open_survey(sgy), open_survey(sgy)
    assert len(scans) == 1
    for name in ("warnings", "geometry", "kind", "dt", "t0", "line_bytes", "doubts"):
        assert getattr(first, name) == getattr(second, name)
    np.testing.assert_array_equal(first.read(first.grid), second.read(second.grid))


def test_the_index_is_rebuilt_when_the_file_changes_though_size_and_time_do_not(sgy, scans):
    before = open_survey(make_cube(sgy)).path.stat()
    make_cube(sgy, {189: IL + 100})
    os.utime(sgy, ns=(before.st_atime_ns, before.st_mtime_ns))
    np.testing.assert_array_equal(open_survey(sgy).ilines, ILINES + 100)
    assert len(stored()) == 1


def test_other_options_have_an_index_of_their_own(sgy, scans):
    open_survey(make_cube(sgy))
    np.testing.assert_array_equal(open_survey(sgy, iline_byte=193, xline_byte=189).xlines, ILINES)


def test_a_damaged_index_is_harmless(sgy, scans):
    open_survey(make_cube(sgy))
    [path] = stored()
    good = path.read_bytes()
    for position in range(0, len(good), 71):
        flipped = good[:position] + bytes([good[position] ^ 0x15]) + good[position + 1 :]
        path.write_bytes(flipped if position % 2 else good[:position])
        survey = open_survey(sgy)
        assert survey.dt == 0.004
        np.testing.assert_array_equal(survey.read(survey.grid), CUBE)


def test_an_index_of_another_version_is_rebuilt(sgy, scans, monkeypatch):
    open_survey(make_cube(sgy))
    monkeypatch.setattr(index_cache, "VERSION", index_cache.VERSION + 1)
    open_survey(sgy)
    assert len(scans) == 2


def test_a_cache_that_cannot_be_written_is_harmless(sgy, scans):
    cache_folder().write_text("a file where the folder should be")
    assert open_survey(make_cube(sgy)).kind == "3d"


def test_the_cache_keeps_to_its_budget(sgy, scans, monkeypatch):
    open_survey(make_cube(sgy))
    monkeypatch.setattr(index_cache, "BUDGET", 2.5 * stored()[0].stat().st_size)
    for name in "abcd":
        open_survey(make_cube(sgy.with_stem(name)))
    assert len(stored()) == 2


def test_an_index_of_the_first_version_is_not_believed():
    """It may hold a misreading that has been mended since."""
    assert index_cache.load_index(SAMPLE.with_name("header-index-1.npz"), "sample") is None


def test_the_sample_index_opens():
    index = index_cache.load_index(SAMPLE, "sample")
    np.testing.assert_array_equal(index.grid, np.arange(48).reshape(6, 8))
    assert index.summary.geometry.spacing == pytest.approx((25, 12.5), rel=1e-3)
