"""A kind of item that is defined here alone is saved, undone, captured and exported."""

import json

import pytest
import shapefile

from tests.survey.horizons.surveys import coordinates, volume
from tfgui.errors import InputError
from tfgui.gis.gis_features import feature_sets
from tfgui.gis.shapefile_export import write_shapefiles
from tfgui.project.captures import as_captured, capture_of
from tfgui.project.history import History
from tfgui.project.item import GridItem, MapShape
from tfgui.project.item_set import KINDS, register_kind
from tfgui.project.model import Project
from tfgui.project.sources import open_data
from tfgui.project.store import load_project, save_project
from tfgui.project.view import View


class Seep(GridItem):
    at: tuple[int, int]
    rate: float = 0

    def map_shapes(self, survey):
        return [MapShape("point", [[self.at]], {"RATE": self.rate})]


SEEP = Seep(name="Seep 1", survey="s", at=(212, 642), rate=2.5)


@pytest.fixture
def project():
    register_kind(Seep, "seeps")
    project = Project(view=View(survey="s"), seeps=(SEEP,))
    yield project.but(captures=(capture_of(project, "map", "Seeps"),))
    KINDS.pop(Seep, None)


def test_a_new_kind_is_saved_and_loaded(project, tmp_path):
    save_project(tmp_path / "a.tfproj", project)
    loaded = load_project(tmp_path / "a.tfproj")
    assert loaded == project and loaded.of_kind(Seep) == (SEEP,)


def test_its_edits_are_undone_and_leave_a_capture_alone(project):
    history = History(project)
    history.edit("Rate", project.but(**project.holding(SEEP.but(rate=9))))
    assert history.unsaved_work and history.project.of_kind(Seep)[0].rate == 9
    assert as_captured(history.project, project.captures[0]).of_kind(Seep) == (SEEP,)
    history.undo()
    assert history.project == project


@pytest.mark.filterwarnings("ignore:No coordinate system")
def test_it_is_exported_to_a_shapefile(project, tmp_path):
    survey = volume(tmp_path, samples=5)
    (path,) = write_shapefiles(tmp_path / "a.shp", feature_sets(project, survey), survey, None)
    with shapefile.Reader(str(path)) as file:
        assert file.record(0).as_dict() == {"NAME": "Seep 1", "RATE": 2.5, "COLOUR": SEEP.colour}
        assert file.shape(0).points[0] == pytest.approx(coordinates(212, 642), abs=0.1)


def test_a_program_that_lacks_the_kind_says_so_and_loses_nothing(project, tmp_path):
    save_project(tmp_path / "a.tfproj", project)
    del KINDS[Seep]
    data = open_data(load_project(tmp_path / "a.tfproj"))
    assert data.project.drawn == () and "cannot show the project's seeps" in data.notes[0]
    save_project(tmp_path / "b.tfproj", data.project.but(title="Edited", picks=()))
    register_kind(Seep, "seeps")
    assert load_project(tmp_path / "b.tfproj") == project.but(title="Edited")


def test_a_damaged_item_is_named(project, tmp_path):
    save_project(path := tmp_path / "a.tfproj", project)
    fields = json.loads(path.read_text())
    fields["items"]["seeps"][0]["rate"] = "fast"
    path.write_text(json.dumps(fields))
    with pytest.raises(InputError, match="at seeps > 0 > rate"):
        load_project(path)


def test_a_name_serves_one_kind(project):
    with pytest.raises(ValueError, match="already registered"):
        register_kind(Seep, "wells")
