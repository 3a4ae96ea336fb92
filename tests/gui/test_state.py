from dataclasses import fields

import pytest

from tfgui.gui.core.state import State
from tfgui.project.model import Project
from tfgui.project.shapes import Shape
from tfgui.project.view import View

POINT = Shape(name="Crest", survey="a", shape="point", on="map", points=((1, 2, None),))


def test_a_field_has_one_owner():
    names = [*(each.name for each in fields(State)), *Project.model_fields, *View.model_fields]
    assert len(names) == len(set(names))


def test_a_direct_write_is_refused():
    with pytest.raises(AttributeError, match="with_undo or without_undo"):
        State().tool = "zoom"


def test_undo_reverses_only_what_came_with_undo():
    state = State()
    state.with_undo("Add", POINT, selected=POINT.id, gamma=2.0)
    state.without_undo(tool="zoom", epsg=23031, clip=90.0)
    assert (state.project.picks, state.view.gamma) == ((POINT,), 2)
    state.undo()
    assert (state.project.picks, state.view.gamma, state.history.to_undo) == ((), 1, None)
    assert (state.tool, state.project.epsg, state.view.clip) == ("zoom", 23031, 90)


def test_watchers_see_changes_made_at_once_together():
    state, seen = State(), []
    state.watch(lambda s: (s.tool, s.view.gamma), seen.append)
    with state.at_once():
        state.without_undo(tool="zoom")
        state.without_undo(gamma=2.0)
    assert seen == [("pan", 1), ("zoom", 2)]
