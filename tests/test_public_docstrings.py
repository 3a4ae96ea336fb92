"""`help()` on a public function names every argument and the result, and its example runs."""

import doctest
import inspect
import re
import tempfile

import pytest

import tfgui

FUNCTIONS = [name for name in tfgui.__all__ if name.islower()]

# Arguments that are a physical quantity wherever they appear.
MEASURED = {
    "above", "band", "below", "between", "contact", "datum", "dt", "fmax", "freqs", "frequency", "kb",
    "max_shift", "offsets", "phase", "shift", "t0", "velocity", "vmax", "vmin",
}  # fmt: skip
UNIT = re.compile(r"\b(s|seconds|Hz|m|metres|degrees)\b")


def sections(docstring):
    """The text under each underlined heading."""
    _, *parts = re.split(r"^(\w+)\n-{4,}\n", docstring, flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def arguments(section):
    """The description of each argument. Several may share one."""
    entries = re.findall(r"^(\S[^:\n]*).*\n((?: .*\n)*)", section, re.M)
    return {name.strip(" *"): text for names, text in entries for name in names.split(",")}


def faults(function):
    found = sections(inspect.getdoc(function) or "")
    missing = [f"no {name}" for name in ("Parameters", "Returns", "Examples") if not found.get(name)]
    described, taken = arguments(found.get("Parameters", "")), inspect.signature(function).parameters
    missing += [f"{name} is not described" for name in taken if not described.get(name)]
    missing += [f"{name} is not an argument" for name in described if name not in taken]
    measured = sorted(MEASURED & described.keys())
    return missing + [f"{name} has no unit" for name in measured if not UNIT.search(described[name])]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_argument_and_the_result_are_described(name):
    assert faults(getattr(tfgui, name)) == []


@pytest.mark.filterwarnings("error::tfgui.ResultWarning")
@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_example_runs_and_prints_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(getattr(tfgui, name)), {}, name, None, 0)
    assert any(f"tfgui.{name}(" in step.source for step in example.examples)
    assert any(step.want for step in example.examples)
    report = []
    assert not doctest.DocTestRunner(verbose=False).run(example, out=report.append).failed, "".join(report)


def test_a_poor_docstring_would_be_found():
    def poor(dt, traces):
        """Something.

        Parameters
        ----------
        dt, gone : float
            The sample interval.

        Returns
        -------
        float
        """

    expected = ["no Examples", "traces is not described", "gone is not an argument", "dt has no unit"]
    assert faults(poor) == expected
