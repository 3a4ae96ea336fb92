"""One table of odd cells, through every reader of tables."""

import math

import numpy as np
import pytest

import tfgui
from tests.surveys import tone_cube
from tfgui.project.shapes_csv import read_picks

pytestmark = pytest.mark.filterwarnings("ignore::tfgui.ResultWarning")

HOLE, REFUSED = "hole", "refused"
CELLS = [
    *((cell, 512.5) for cell in ("512.5", "+512.5", "5.125e2", "5.125D+02", '"512.5"', " 512.5 ", "0512.50")),
    *((cell, 512.5) for cell in ("512,5", "5,125E+02", "５１２.５", "512.5\xa0")),
    *((cell, 1012.5) for cell in ("1,012.5", "1.012,5", "1 012,5", "1\u202f012.5", "1'012.5")),
    *((cell, -12.5) for cell in ("-12.5", "−12.5", "(12.5)", "12.5-", "(12,5)")),
    *((cell, HOLE) for cell in ("", "-", "--", "?", "n/a", "NA", "NaN", "null", "****", "inf")),
    *((cell, HOLE) for cell in ("#DIV/0!", "#N/A", "#VALUE!", "#REF!")),
    *((cell, REFUSED) for cell in ("five", "5_12", "5.1.2", "512.5x", "0x200", "5..1")),
]


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    return tfgui.open_survey(tone_cube(tmp_path_factory.mktemp("cells") / "tones.sgy"))


def as_horizon(path, survey):
    times = tfgui.read_horizon(path, survey, interpolate=False, nulls=(), down="positive").times
    return 1000 * times[0, 3]


def as_well(path, survey):
    return tfgui.read_well(tops=path).tops.get("T103", math.nan)


def as_picks(path, survey):
    time = read_picks(path, survey, "s")[3].points[0][2]
    return math.nan if time is None else 1000 * time


READERS = {
    as_horizon: ("Inline;Crossline;Time (ms)", "10;{0};{1}"),
    as_well: ("Top;MD (m)", "T{0};{1}"),
    as_picks: ("Pick;Name;Shape;On;Inline;Crossline;Time (ms)", "{0};P;point;map;10;{0};{1}"),
}


@pytest.mark.parametrize("read", READERS)
def test_odd_cells_mean_the_same_to_every_reader(survey, tmp_path, read):
    heading, row = READERS[read]
    found = []
    for cell, _ in CELLS:
        rows = [row.format(line, cell if line == 103 else line + 400) for line in range(100, 116)]
        (path := tmp_path / "table.csv").write_text("\n".join([heading, *rows]), encoding="utf-8")
        try:
            value = read(path, survey)
            found.append((cell, HOLE if np.isnan(value) else round(float(value), 6)))
        except tfgui.InputError as error:
            assert "line 5" in str(error).lower(), cell
            found.append((cell, REFUSED))
    assert found == CELLS
