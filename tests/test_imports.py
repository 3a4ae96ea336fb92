from graphlib import CycleError, TopologicalSorter

import grimp
import pytest


def circle(graph):
    needs = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        return error.args[1][::-1]
    return []


@pytest.fixture
def graph():
    """With the imports inside functions, and those that are only for types."""
    return grimp.build_graph("tfgui", cache_dir=None)


def test_no_module_imports_itself_by_way_of_others(graph):
    assert not (found := circle(graph)), " imports ".join(found)


def test_a_circle_would_be_found(graph):
    graph.add_import(importer="tfgui.errors", imported="tfgui.gui.core.app")
    assert {"tfgui.errors", "tfgui.gui.core.app"} <= set(circle(graph))
