"""What `tfgui filter` makes of shots from their headers, and what it says about them."""

import numpy as np
import pytest
import segyio

from tests.filters.baselines import snr
from tfgui import ResultWarning, open_survey
from tfgui.batch import blocks, filter_survey, partial_outputs
from tfgui.filters.recipes import GroundRoll
from tfgui.survey.segy.segy_writer import write_segy
from tfgui.synthetic.shots import land_shot, patch, spread

DT = 0.004
OFFSETS = spread(25, 32)
SHOT = land_shot(OFFSETS, dt=DT, duration=1.6)


@pytest.fixture
def shots(folder):
    """Shots 11 and 13 have no ground roll."""
    traces = np.concatenate([SHOT.reflections, SHOT.gather, SHOT.reflections])
    write_segy("shots.sgy", traces, DT, offsets=np.tile(OFFSETS, 3), records=np.repeat([11, 12, 13], 32))
    return open_survey("shots.sgy")


def test_shots_without_ground_roll_are_named_in_one_line(tfgui, shots):
    said = tfgui("filter shots.sgy --ground-roll -o out.sgy").err
    assert said.count("No ground roll was found") == 1 and "s 11 and 13: No ground roll" in said


def test_they_are_named_from_a_cluster(tfgui, shots):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        said = tfgui("filter shots.sgy --ground-roll -o out.sgy --scheduler", cluster.scheduler_address).err
    assert "s 11 and 13: No ground roll" in said


def test_they_are_named_after_a_resume(tfgui, shots, monkeypatch):
    with monkeypatch.context() as killed:  # every block is done and in the journal, and nothing is tidied
        killed.setattr(
            partial_outputs.PartialOutputs, "finish", lambda self, _: self._save(3, self.notes.dump())
        )
        tfgui("filter shots.sgy --ground-roll -o out.sgy")
    monkeypatch.delattr(blocks.BlockWork, "run")
    assert "s 11 and 13: No ground roll" in tfgui("filter shots.sgy --ground-roll -o out.sgy").err
    assert np.array_equal(open_survey("out.sgy").traces(0, 32), SHOT.reflections)


def test_a_script_that_filters_a_file_is_warned(shots):
    with pytest.warns(ResultWarning, match="11 and 13: No ground roll"):
        filter_survey(shots, GroundRoll(), "out.sgy")


def test_absurd_offsets_are_named_and_the_spacing_replaces_them(tfgui):
    write_segy("far.sgy", SHOT.gather, DT, offsets=OFFSETS + 1.4e6)
    assert "about 1,400 km" in tfgui("filter far.sgy --ground-roll -o same.sgy").err
    assert "come from --spacing" in tfgui("filter far.sgy --ground-roll --spacing 25 -o out.sgy").err
    assert snr(SHOT.reflections, open_survey("out.sgy").traces()) > 12


def test_coordinates_part_lines_that_were_sorted_by_offset(tfgui):
    places = patch([-150, 50, 250], receivers=41)
    places = places[np.argsort(np.hypot(*places.T))]
    shot = land_shot(places, dt=DT, duration=1.6, strength=2)
    write_segy("patch.sgy", shot.gather, DT, offsets=np.hypot(*places.T))
    with segyio.open("patch.sgy", "r+", ignore_geometry=True) as file:
        for header, (x, y) in zip(file.header, (10 * places).astype(int), strict=True):
            header.update({71: -10, 73: 5_000_000, 77: 6_000_000, 81: 5_000_000 + x, 85: 6_000_000 + y})
    assert "receiver lines" not in tfgui("filter patch.sgy --ground-roll -o out.sgy").err
    assert snr(shot.reflections, open_survey("out.sgy").traces()) > 15
