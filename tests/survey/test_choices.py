from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.survey.segy_files import make_cube
from tfgui import InputError
from tfgui.folders import settings_folder
from tfgui.survey import SegyOptions, open_survey
from tfgui.survey.choices import choice_path, is_confirmed, read_choice, remember, remembered

CHOSEN = SegyOptions(iline_byte=9, xline_byte=21, dt=0.005, domain="m")


def test_choices_are_remembered_for_that_file_only(sgy, monkeypatch):
    remember(make_cube(sgy), CHOSEN)
    monkeypatch.chdir(sgy.parent)
    assert remembered(sgy.name) == CHOSEN
    assert remembered(make_cube(sgy.with_stem("other"))) == SegyOptions()
    assert open_survey(sgy).dt == 0.004


def test_accepting_what_was_detected_counts_as_an_answer(sgy):
    assert not is_confirmed(make_cube(sgy))
    remember(sgy, SegyOptions())
    assert is_confirmed(sgy)


def test_another_file_under_the_same_name_starts_afresh(sgy):
    remember(make_cube(sgy), CHOSEN)
    assert remembered(make_cube(sgy, code=3)) == SegyOptions()


@given(cut=st.integers(0, 200))
def test_damaged_choices_are_forgotten(sgy, cut):
    remember(sgy if sgy.exists() else make_cube(sgy), CHOSEN)
    choice_path(sgy).write_bytes(choice_path(sgy).read_bytes()[:cut])
    assert remembered(sgy) == SegyOptions()


def test_choices_that_cannot_be_saved_say_so(sgy):
    settings_folder().write_text("a file where the folder should be")
    with pytest.raises(InputError, match="Cannot write"):
        remember(make_cube(sgy), CHOSEN)


@pytest.mark.parametrize(("version", "more"), [(1, {}), (2, {"xy_format": "ieee", "delay_byte": 105})])
def test_the_sample_choices_open(version, more):
    sample = Path(__file__).parents[1] / "samples" / f"import-choice-{version}.json"
    assert read_choice(sample).options == CHOSEN.but(**more)
