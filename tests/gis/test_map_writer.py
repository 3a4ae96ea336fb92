from dataclasses import replace

import numpy as np
import pytest
import tifffile

import tfgui
from tests.surveys import tone_cube
from tfgui.gis.map_writer import write_map
from tfgui.interpret.attributes import ATTRIBUTES, Query
from tfgui.interpret.map_values import settings_for
from tfgui.interpret.surfaces import as_surface
from tfgui.progress import silent


@pytest.fixture
def survey(tmp_path):
    return tfgui.open_survey(tone_cube(tmp_path / "tones.sgy"))


def mapped(survey, name, freqs=(20, 30, 40)):
    times = np.linspace(0.4, 0.6, survey.grid.size).reshape(survey.grid.shape)
    query = Query(survey, settings_for(survey, times, freqs, "sst", {}))
    return ATTRIBUTES[name].map(query, as_surface(survey, times), silent)


def read_back(path):
    if path.suffix == ".npz":
        return np.load(path)["values"].ravel()
    if path.suffix == ".tif":
        return tifffile.imread(path).ravel()
    return np.loadtxt([line for line in path.read_text().splitlines() if line[0].isdigit()])[:, -1]


@pytest.mark.filterwarnings("ignore::tfgui.ResultWarning")
@pytest.mark.parametrize("ending", [".txt", ".npz", ".tif"])
def test_a_result_and_its_conversion_are_written_in_their_own_units(survey, tmp_path, ending):
    time = mapped(survey, "time")
    depth = replace(time, values=time.values * 1500, unit="metres", title="Depth")
    assert (time.unit_label, depth.unit_label, depth.name) == ("ms", "m", "The surface Depth")
    for result, ends in ((time, (400, 600)), (depth, (600, 900))):
        (file,) = write_map(tmp_path / f"map{ending}", result)
        assert np.sort(read_back(file)) == pytest.approx(np.linspace(*ends, survey.grid.size), abs=0.01)


def test_a_blend_as_text_has_a_file_for_each_colour(survey, tmp_path):
    files = write_map(tmp_path / "blend.zmap", mapped(survey, "blend"))
    assert [file.name for file in files] == ["blend_R_20.zmap", "blend_G_30.zmap", "blend_B_40.zmap"]
    with pytest.raises(ValueError, match="frequencies are the same"):
        write_map(tmp_path / "two.txt", mapped(survey, "blend", (20, 20)))


def test_no_input_is_overwritten(survey, tmp_path):
    (horizon := tmp_path / "top.npz").write_text("mine")
    with pytest.raises((ValueError, tfgui.InputError)):
        write_map(horizon, mapped(survey, "time"), inputs=[horizon])
    assert horizon.read_text() == "mine"
