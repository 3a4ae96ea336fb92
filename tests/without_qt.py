"""A plug-in for a machine that lacks Qt's system libraries: whatever needs Qt is skipped, with the remedy."""

import pytest

from tfgui.gui.shell import for_cli


class WithoutQt:
    def __init__(self, error):
        self.cause = str(error)
        with pytest.raises(ValueError) as refusal:
            for_cli.application(on_screen=False)
        self.advice = str(refusal.value).splitlines()[0]

    def _skip_if_caused(self, report, node):
        if report.failed and self.cause in report.longreprtext:
            report.outcome, report.longrepr = "skipped", (str(node.path), 0, self.advice)
        return report

    @pytest.hookimpl(wrapper=True)
    def pytest_make_collect_report(self, collector):
        return self._skip_if_caused((yield), collector)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self, item):
        return self._skip_if_caused((yield), item)

    def pytest_terminal_summary(self, terminalreporter):
        terminalreporter.write_line(f"The tests that need Qt were skipped. {self.advice}", yellow=True)

    @pytest.fixture
    def qapp(self):
        pytest.skip(self.advice)

    @pytest.fixture
    def qtbot(self, qapp):
        """Stands in for pytest-qt's, which cannot be loaded."""

    @pytest.fixture(autouse=True)
    def commands_that_draw(self, monkeypatch):
        monkeypatch.setattr(for_cli, "application", lambda on_screen: pytest.skip(self.advice))
