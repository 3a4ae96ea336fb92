import json
from itertools import permutations

import numpy as np
import pytest

from tests.wells.earth import write_cube, write_well
from tfgui.errors import InputError
from tfgui.project.captures import capture_of
from tfgui.project.model import Project, SurveyEntry, put
from tfgui.project.sources import open_data
from tfgui.project.store import load_project, save_project
from tfgui.project.view import View
from tfgui.project.well_import import import_wells
from tfgui.wells import FileOptions, Question


def dropped(*drops, wells=()):
    for paths in drops:
        found = import_wells(paths, "s", wells)
        assert not found.problems
        for well in found.wells:
            wells = put(wells, well)
    return wells


def test_the_order_of_drops_does_not_matter(tmp_path):
    files = write_well(tmp_path)
    (whole,) = dropped(files)
    for order in permutations(files):
        (entry,) = dropped(*([path] for path in order))
        assert (entry.name, entry.well.tops) == ("A-1", whole.well.tops)
        assert entry.well.position_at(1500) == whole.well.position_at(1500)
        assert entry.well.time_at(1500) == whole.well.time_at(1500)


def test_a_file_of_many_wells_goes_to_each_and_again_replaces_itself(tmp_path):
    files = write_well(tmp_path)[:1] + write_well(tmp_path, "A-2")[:1]
    (tops := tmp_path / "tops.csv").write_text("Well,Top,MD (m)\nA-1,Sand,700\nA-02,Sand,800\nB-7,Sand,900\n")
    wells = dropped(files, [tops], [tops])
    assert [(each.name, each.read().well.tops["Sand"], len(each.files)) for each in wells] == [
        ("A-1", 700, 2),
        ("A-2", 800, 2),
        ("B-7", 900, 1),
    ]


def test_a_file_without_a_name_joins_the_only_well_or_is_asked_about(tmp_path):
    first, second = write_well(tmp_path)[0], write_well(tmp_path, "A-2")[0]
    (tops := tmp_path / "tops.csv").write_text("Top,MD (m)\nSand,700\nShale,800\n")
    assert [(each.name, len(each.well.tops)) for each in dropped([tops], [first], [second])] == [
        ("A-1", 2),
        ("A-2", 0),
    ]
    both = dropped([first, second])
    with pytest.raises(Question, match="which well") as asked:
        import_wells([tops], "s", both)
    (entry,) = import_wells([tops], "s", both, {tops: FileOptions(**asked.value.answers[1].options)}).wells
    assert entry.id == both[1].id and entry.well.tops == {"Sand": 700, "Shale": 800}


def test_a_bad_file_does_not_stop_the_others(tmp_path):
    (bad := tmp_path / "B-2.las").write_text("~V\nVERS. 2 :\n~C\nDEPT.M :\n")
    found = import_wells([bad, *write_well(tmp_path)], "s")
    assert [each.name for each in found.wells] == ["A-1"] and "B-2.las has no data" in found.problems[0]


def test_real_files_sort_themselves_into_their_wells(data):
    files = data / "wells"
    paths = [*files.glob("f3/*[kst].t*"), files / "formats/petrel-well-heads-made.txt"]
    wells = {each.name: each.well for each in dropped(paths)}
    assert list(wells) == ["F02-1", "F03-2", "F03-4", "F06-1"]
    assert (wells["F06-1"].head, wells["F06-1"].kb) == ((607903, 6077213), 28.64)
    assert wells["F02-1"].time_at(wells["F02-1"].tops["MFS11"]) == pytest.approx(0.544)


@pytest.fixture
def saved(tmp_path):
    (folder := tmp_path / "wells").mkdir()
    survey = SurveyEntry(id="s", name="cube", path=write_cube(tmp_path / "cube.sgy"))
    (entry,) = dropped(write_well(folder))
    project = Project(surveys=(survey,), wells=(entry.shifted(0.01),), view=View(survey="s", well=entry.id))
    captures = [capture_of(project, pane, pane) for pane in ("section", "tie")]
    save_project(tmp_path / "study.tfproj", project.but(captures=captures))
    return tmp_path / "study.tfproj", project.wells[0]


def test_a_project_refers_to_the_files_and_its_captures_need_none(saved):
    path, entry = saved
    assert open_data(load_project(path)).project.wells[0].well.time_at(900) == entry.well.time_at(900)
    moved = (path.parent / "wells").rename(path.parent / "moved")
    data = open_data(load_project(path))
    (lost,) = data.project.wells
    assert lost.unread and "A-1" in str(data.problems[lost.id])
    assert lost.located(moved / "A-1-tops.txt").read().well.time_at(900) == entry.well.time_at(900)
    section, tie = (capture.wells[0].well for capture in data.project.captures)
    assert section.position_at(1500) == entry.well.position_at(1500) and section.tops == entry.well.tops
    assert section.time_at(900) == pytest.approx(entry.well.time_at(900), abs=1e-4)
    np.testing.assert_array_equal(tie.velocity.values, entry.well.velocity.values)


@pytest.mark.parametrize("damage", [{"path": "AAAA"}, {"bottom": 1e12}, {"tops": 3}, {"head": [1]}])
def test_a_damaged_capture_is_refused(saved, damage):
    fields = json.loads(saved[0].read_text())
    fields["captures"][0]["wells"][0]["well"] |= damage
    saved[0].write_text(json.dumps(fields))
    with pytest.raises(InputError, match="captured well cannot be read"):
        load_project(saved[0])
