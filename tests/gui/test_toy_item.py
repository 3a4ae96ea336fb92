"""A kind of item, defined here alone, is picked, drawn, undone, saved and exported."""

import numpy as np
import pytest
import shapefile

from tfgui.gui.core.figure_spec import Curve
from tfgui.gui.plots.feature import FEATURES, Feature
from tfgui.gui.plots.item_kind import ItemKind
from tfgui.gui.plots.tool import Tool
from tfgui.project.item import GridItem, MapShape
from tfgui.project.item_set import KINDS, register_kind


class Seep(GridItem):
    at: tuple[int, int]

    def map_shapes(self, survey):
        return [MapShape("point", [[self.at]], {"KIND": "seep"})]


def add_seep(app, gesture):
    at = round(gesture.place.inline), round(gesture.place.crossline)
    app.state.with_undo("Add seep", Seep(name="Seep 1", survey=app.state.view.survey, at=at))


def on_map(context, surface, seep):
    return [Curve(np.array(seep.at[1:]), np.array(seep.at[:1]), seep.colour, 0, dots=9, label=seep.name)]


SEEPS = Feature(
    items={
        Seep: ItemKind(
            "Seeps", lambda _: "water", lambda seep, _: [("Inline", str(seep.at[0]))], on_map=on_map
        )
    },
    tools=(Tool("seep", "Mark seep", "", "water", "Click the map", add_seep, ("map",)),),
)


@pytest.fixture(autouse=True)
def installed():
    register_kind(Seep, "seeps")
    FEATURES.append(SEEPS)
    yield
    FEATURES.remove(SEEPS)
    del KINDS[Seep]


def drawn(user):
    return [(curve.y[0], curve.x[0]) for curve in user.picture("map").curves if curve.label == "Seep 1"]


def test_it_is_picked_drawn_undone_saved_and_exported(interpreter, new_window, tmp_path):
    user, survey = interpreter, interpreter.state.survey
    at = int(survey.ilines[40]), int(survey.xlines[30])
    user.command("Mark seep")
    user.click("map", at[1], at[0])
    assert drawn(user) == [at] and user.row("Seep 1").parent().text(0) == "Seeps"
    user.command("Undo")
    assert drawn(user) == []
    user.command("Redo")
    user.command("Save project as…")
    user.name_file(tmp_path / "study.tfproj")

    later = new_window()
    later.drop(tmp_path / "study.tfproj")
    assert drawn(later) == [at]
    later.command("Export shapefiles…")
    later.name_file(tmp_path / "out.shp")
    (file,) = tmp_path.glob("out*.shp")
    with shapefile.Reader(file) as read:
        assert read.record(0)["KIND"] == "seep"
        assert read.shape(0).points[0] == pytest.approx(survey.geometry.to_xy(*at), abs=0.01)
