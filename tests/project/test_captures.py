import numpy as np

from tfgui.interpret.cache import Cache
from tfgui.project.captures import as_captured, capture_of
from tfgui.project.model import Project, Shape, SurveyEntry
from tfgui.project.view import View
from tfgui.project.view_surfaces import surface_of
from tfgui.survey.array_survey import ArraySurvey


def test_a_capture_keeps_a_hidden_fault_and_leaves_out_other_hidden_picks():
    times = np.arange(120) * 0.004 - np.where(np.arange(24) < 12, 0.2, 0.212)[:, None]
    traces = np.cos(2 * np.pi * 30 * times) * np.exp(-((times / 0.06) ** 2))
    survey = ArraySurvey(np.tile(traces, (8, 1, 1)), 0.004)
    line = Shape(
        name="",
        survey="s",
        shape="polyline",
        on="map",
        points=((0, 12.5, None), (9, 12.5, None)),
        visible=False,
    )
    project = Project(
        surveys=(SurveyEntry(id="s", name="", example="demo"),),
        picks=(line.but(id="fault", fault=True), line),
        view=View(survey="s", follow=True, through=((4, 4, 0.2), (4, 20, 0.212))),
    )
    captured = as_captured(project, capture_of(project, "map", "Map"))
    assert [(pick.id, pick.visible) for pick in captured.picks] == [("fault", False)]
    np.testing.assert_array_equal(*(surface_of(each, survey, Cache()).times for each in (project, captured)))
