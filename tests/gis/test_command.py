import numpy as np
import pytest

from tests.batch.surveys import volume
from tfgui.cli import main

ROWS, COLUMNS = np.indices((6, 20))
X, Y = 5e5 + 20 * COLUMNS + 15 * ROWS, 6e6 - 15 * COLUMNS + 20 * ROWS


@pytest.fixture
def mapped(tmp_path, monkeypatch):
    """What GDAL reads at each trace of `tfgui map`'s GeoTIFF: (bands, ilines, xlines)."""
    rasterio = pytest.importorskip("rasterio")
    monkeypatch.chdir(tmp_path)
    volume(tmp_path / "cube.sgy")
    picks = np.column_stack([(10 + 2 * ROWS).flat, (100 + COLUMNS).flat, (400 + 4 * COLUMNS + ROWS).flat])
    np.savetxt("top.txt", picks[1:], "%d")

    def run(flags):
        assert main(f"map cube.sgy --horizon top.txt {flags} -o a.tif --crs EPSG:23031".split()) == 0
        assert main(f"map cube.sgy --horizon top.txt {flags} -o a.npz".split()) == 0
        with rasterio.open("a.tif") as file, np.load("a.npz") as saved:
            assert file.crs.to_epsg() == 23031
            return np.array(list(file.sample(zip(X.flat, Y.flat, strict=True)))).T.reshape(-1, 6, 20), saved[
                "values"
            ]

    return run


def test_times_are_in_milliseconds(mapped):
    (times,), _ = mapped("--show time")
    np.testing.assert_allclose(times, np.where(ROWS + COLUMNS, 400 + 4 * COLUMNS + ROWS, np.nan), rtol=1e-6)


def test_frequencies_are_values_and_a_blend_is_their_colours(mapped):
    bands, values = mapped("--show frequency --freqs 20,30,40")
    np.testing.assert_array_equal(bands, values)
    (*colours, alpha), _ = mapped("--freqs 20,30,40")
    np.testing.assert_array_equal(alpha, 255 * np.isfinite(values[0]))
    for colour, channel in zip(colours, values, strict=True):
        unclipped = (alpha > 0) & (colour < 255)
        assert unclipped.mean() > 0.95 and np.corrcoef(colour[unclipped], channel[unclipped])[0, 1] > 0.999


def test_a_missing_code_is_mentioned_and_a_wrong_one_refused(mapped, capsys):
    start = ["map", "cube.sgy", "--time", "400", "--show", "amplitude", "-o", "b.tif"]
    assert main([*start, "--crs", "EPSG:1"]) == 2
    assert main(start) == 0
    assert "names none" in capsys.readouterr().err
