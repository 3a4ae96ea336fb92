"""A closed survey lets go of its file, which Windows could otherwise neither move nor delete."""

import weakref

import pytest

from tfgui.gui.plots.plot import Plot


@pytest.mark.parametrize("command", ["Delete selected", "New project"])
def test_closing_frees_the_survey_and_its_plots(tones, command, qtbot):
    for view in ("Filter", "Compare", "Section"):
        tones.command(view)
    tones.press("H")
    tones.drag("section", (101, 345), (106, 355))
    tones.hover("map", 105, 22)
    tones.press("C")
    survey = weakref.ref(tones.state.survey)
    plots = [weakref.ref(plot) for pane in tones.app.panes.values() for plot in pane.canvas.plots]
    assert len(plots) > 8 and isinstance(plots[0](), Plot)
    tones.click_tab("Survey")
    tones.click_row("tones")
    tones.command(command)
    tones.answer("Close" if command == "Delete selected" else "Don't save")
    qtbot.waitUntil(lambda: survey() is None)
    assert not any(plot() for plot in plots)
