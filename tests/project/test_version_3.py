"""A stored project of version 3 opens whole. Its data is that of the version 2 study."""

import json
import shutil
from pathlib import Path

import pytest

from tests.released.test_study import missing
from tfgui.gui.features.report.report_builder import ReportBuilder
from tfgui.gui.plots.feature import figure_of
from tfgui.interpret.cache import Cache
from tfgui.project.fault_item import FaultEntry
from tfgui.project.model import find
from tfgui.project.sources import open_data
from tfgui.project.store import load_project, save_project

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture
def path(tmp_path):
    shutil.copytree(SAMPLES / "study-2", tmp_path / "study-2")
    return Path(shutil.copy(SAMPLES / "project-3.tfproj", tmp_path))


def test_it_loses_nothing_when_saved_again(path):
    data = open_data(load_project(path))
    save_project(again := path.with_stem("again"), project := data.project)
    old, new = (json.loads(each.read_text("utf-8")) for each in (path, again))
    assert (old["version"], data.problems, data.notes, missing(old, new)) == (3, {}, [], [])
    assert [each.status for each in project.of_kind(FaultEntry)] == ["accepted", "proposed", "rejected"]
    assert project.of_kind(FaultEntry)[0].sticks[1] == ((23, 106, 0.1), (23, 107.5, 0.4))
    assert find(project.horizons, "kept").guides_layers and project.view.layer_lines
    assert project.bodies[0].view.surface.depends_on >= {"main", "kept"}
    assert project.wells[0].picked_tops == {"Shale": 300, "Base sand": None}
    assert (project.datum, project.view.depth.velocity, project.view.volume.porosity) == (12, 2200, 0.25)
    assert [mark.kind for mark in project.captures[0].marks] == ["arrow", "outline", "label"]


def test_its_captures_are_drawn(path, qapp):
    data = open_data(load_project(path))
    builder = ReportBuilder(data.project, data.opened, Cache())
    figures = {each.name: figure_of(each.pane, builder.context(each)) for each in data.project.captures}
    assert all(figure.pictures for figure in figures.values())
    assert "flattened on all layers" in figures["The stack"].title
    assert any(curve.label.startswith("Main") for curve in figures["One level"].pictures[0].curves)
