from tfgui.project.history import History
from tfgui.project.model import HorizonEntry, Project, Shape


def with_pick(history, name, merge=None):
    pick = Shape(name=name, survey="s", shape="point", on="map", points=((1, 1, None),))
    history.edit(name, history.project.but(picks=(*history.project.picks, pick)), merge)


def test_undo_brings_back_work_and_leaves_the_view():
    history = History(Project())
    with_pick(history, "a")
    history.project = history.project.but(view=history.project.view.but(inline=7))
    history.undo()
    assert (history.project.picks, history.project.view.inline, history.unsaved) == ((), 7, False)
    history.redo()
    assert (history.project.picks[0].name, history.unsaved) == ("a", True)


def test_one_drag_is_one_step():
    history = History(Project())
    for name, drag in (("a", 1), ("b", 2), ("c", 2)):
        with_pick(history, name, drag)
    history.undo()
    assert [pick.name for pick in history.project.picks] == ["a"]


def test_undo_does_not_close_a_horizon_that_was_opened_later():
    history, horizon = History(Project()), HorizonEntry(name="Top", survey="s")
    with_pick(history, "a")
    history.amend(lambda project: project.but(horizons=(horizon,)))
    history.undo()
    assert (history.project.horizons, history.unsaved) == ((horizon,), False)
