"""Serves the three internal modules of the window that `tests/released` imports under their old names.

Those tests are never edited. No manual has shown these modules, so scripts do not depend on them.
"""

import sys
from importlib.machinery import ModuleSpec


def _album():
    from tfgui.gui.features.report.report_builder import ReportBuilder

    return {"Album": type("Album", (ReportBuilder,), {"scene": ReportBuilder.context})}


def _makers():
    from tfgui.gui.plots.feature import panes

    return {"SHEETS": {name: pane.figure for name, pane in panes().items()}}


def _scene():
    from tfgui.gui.core.render_context import no_preview

    return {"no_preview": no_preview}


_MODULES = {
    "tfgui.gui.export": dict,
    "tfgui.gui.export.album": _album,
    "tfgui.gui.sheets": dict,
    "tfgui.gui.sheets.makers": _makers,
    "tfgui.gui.sheets.scene": _scene,
}


class _Importer:
    def find_spec(self, name, path, target=None):
        return ModuleSpec(name, self, is_package=True) if name in _MODULES else None

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        vars(module).update(_MODULES[module.__name__]())


def install():
    sys.meta_path.append(_Importer())
