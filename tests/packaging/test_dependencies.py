import ast
import re
import subprocess
import sys
import tomllib
from importlib import metadata
from importlib.util import find_spec

import pytest
from contents import LEFT_OUT, UNUSED_MODULES
from environments import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
OPTIONAL = {"distributed", "openvds", "openzgy", "zfpy"}


def canonical(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")


@pytest.fixture(scope="module")
def imported():
    """Every module that the source imports, at the top of a file or later, but for its own."""
    names = set()
    for path in (ROOT / "tfgui").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                names.add(node.module)
                if node.module in ("scipy", "PIL", "PySide6", "lxml"):
                    parts = [f"{node.module}.{alias.name}" for alias in node.names]
                    names |= set(filter(find_spec, parts))
    return {name for name in names if name.split(".")[0] not in {"tfgui", *OPTIONAL}}


def test_the_declared_dependencies_are_those_imported(imported):
    packages = metadata.packages_distributions()
    roots = {name.split(".")[0] for name in imported} - sys.stdlib_module_names
    declared = set(map(canonical, PROJECT["dependencies"]))
    providers = {root: set(map(canonical, packages[root])) for root in roots}
    assert [root for root in roots if not providers[root] & declared] == []
    assert declared - set().union(*providers.values()) == set()


def test_nothing_that_is_left_out_of_the_app_is_needed(imported, qapp):
    libraries = sorted(name for name in imported if name.split(".")[0] not in sys.stdlib_module_names)
    block = f"import sys; sys.modules.update(dict.fromkeys({UNUSED_MODULES + LEFT_OUT}))"
    script = f"{block}; import PySide6.QtCore, {', '.join(libraries)}"
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert not imported & set(UNUSED_MODULES)
