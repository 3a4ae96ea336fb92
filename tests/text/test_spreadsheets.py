import numpy as np
import pytest
from xlsxwriter import Workbook

import tfgui
from tests.surveys import ILINES, XLINES, tone_cube
from tfgui.survey.horizons import read_horizons


def workbook(path, **sheets):
    with Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return path


def test_each_sheet_is_a_horizon(tmp_path):
    survey = tfgui.open_survey(tone_cube(tmp_path / "tones.sgy"))
    picks = [(int(il), int(xl), 300.125 + il) for il in ILINES for xl in XLINES]
    top = [["Picked in May"], [], ["Inline", "Crossline", "TWT (ms)"], *picks]
    base = [(il, xl, z + 100) for il, xl, z in picks]
    path = workbook(tmp_path / "a.xlsx", Notes=[["Version 2"]], Top=top, Base=base)
    first, second = read_horizons(path, survey)
    assert (first.name, second.name) == ("Top", "Base") and "sheet Notes is left out" in first.doubts[0]
    np.testing.assert_allclose(first.times[:, 3], (300.125 + ILINES) / 1000)
    np.testing.assert_allclose(second.times - first.times, 0.1)


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory(tmp_path):
    with Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1000000", 1)
    with pytest.raises(tfgui.InputError, match="stray cells"):
        tfgui.read_well(tops=tmp_path / "a.xlsx")
