import numpy as np

from tfgui.interpret.cache import Cache
from tfgui.project.history import History
from tfgui.project.horizon_grid import Grid
from tfgui.project.model import HorizonEntry, Project, Shape
from tfgui.project.view import View
from tfgui.project.view_surfaces import recipe_of, surface_from
from tfgui.survey import ArraySurvey

SURVEY = ArraySurvey(np.ones((3, 4, 100)), 0.004)
TOP, BASE = (
    HorizonEntry(id=key, name=key, survey="s", grid=Grid.of(SURVEY, np.full((3, 4), time)))
    for key, time in (("top", 0.1), ("base", 0.3))
)
FAULT = Shape(
    id="f", name="F", survey="s", shape="polyline", on="map", points=((1, 2, None),) * 2, fault=True
)
PROJECT = Project(horizons=(TOP, BASE), picks=(FAULT,))


def recipe(project=PROJECT, **fields):
    return recipe_of(project.but(view=View(survey="s", **fields)))


def test_settings_that_have_no_effect_make_no_other_key():
    assert {recipe(time=0.2), recipe(time=0.2, shift=0.1, base="base", horizon="gone")} == {recipe(time=0.2)}
    assert recipe(horizon="top") == recipe(horizon="top", time=0.3, through=((1, 1, 0.1),), fraction=0.2)
    assert recipe(horizon="top", base="base", shift=0.01, above=0.02).top() == recipe(horizon="top")


def test_a_recipe_lists_its_items_and_changes_with_them_alone():
    layer = {"follow": True, "through": ((1, 1, 0.1),)}
    assert recipe(**layer, base="base").depends_on == {"f", "base"}
    assert recipe(horizon="top").depends_on == {"top"} and not recipe().depends_on
    assert recipe(PROJECT.but(picks=(FAULT.but(visible=False, name="G"),)), **layer) == recipe(**layer)
    assert recipe(PROJECT.but(picks=()), **layer) != recipe(**layer)
    moved = PROJECT.but(horizons=(TOP.but(grid=BASE.grid),))
    assert recipe(moved, horizon="top") != recipe(horizon="top")


def test_a_pinned_recipe_is_all_that_a_surface_needs():
    surface = surface_from(recipe(horizon="top", base="base", fraction=0.25, below=0.02), SURVEY, Cache())
    np.testing.assert_allclose(surface.span, [np.full((3, 4), 0.15), np.full((3, 4), 0.17)], atol=1e-7)


def test_undo_restores_only_the_part_of_the_recipe_that_its_step_changed():
    history = History(Project())
    history.edit("Click", Project(view=View(through=((1, 1, 0.1),))))
    history.project = history.project.but(view=history.project.view.but(above=0.02))
    history.undo()
    assert history.project.view == View(above=0.02)
