import pytest

from tfgui.synthetic.examples import EXAMPLES


@pytest.fixture
def comparing(tones):
    tones.app.raised.emit("compare")
    tones.wait()
    return tones


def test_trace_panels_show_that_squeezing_sharpens(comparing):
    titles = [picture.title.split() for picture in comparing.spec("compare").pictures[1:]]
    assert [words[0] for words in titles] == ["CWT", "SST", "SST2"]
    assert float(titles[1][2].removesuffix("×")) > 4


def test_frequency_panels_share_a_scale_a_zoom_and_a_cursor(comparing):
    pane = comparing.dock("compare")
    comparing.choose(pane.subject, "Map")
    comparing.choose(pane.by, "By frequency")
    comparing.type(pane.freqs, "20, 30, 40 Hz")
    assert [picture.title for picture in comparing.spec("compare").pictures] == ["20 Hz", "30 Hz", "40 Hz"]
    assert comparing.colour("compare", 103, 30, plot=0) == comparing.colour("compare", 112, 30, plot=2)
    assert max(comparing.colour("compare", 103, 30, plot=1)) < 30
    comparing.press("B")
    comparing.drag("compare", (102, 14), (108, 22), plot=1)
    first, *others = (plot.box.viewRect() for plot in pane.canvas.plots)
    assert first.width() == pytest.approx(6, abs=0.2)
    assert all(other.height() == pytest.approx(first.height(), abs=0.1) for other in others)
    comparing.hover("compare", 105, 18)
    across = [line.value() for (_, name), line in pane.guides.lines.items() if name == "cursor x"]
    assert across == pytest.approx([105] * 3, abs=0.2)


def test_there_are_two_to_six_panels(comparing):
    pane = comparing.dock("compare")
    comparing.choose(pane.subject, "Section")
    for action in pane.methods.menu().actions():
        if not action.isChecked():
            action.trigger()
    comparing.wait()
    assert len(comparing.spec("compare").pictures) == 6
    for action in pane.methods.menu().actions():
        if action.isChecked():
            action.trigger()
    comparing.wait()
    assert len(comparing.spec("compare").pictures) == 2


def test_each_example_opens_with_its_papers_settings(user):
    user.dock("survey").groups["Examples"].setExpanded(True)
    for example in EXAMPLES.values():
        user.click_row(example.title)
        view = user.state.view
        assert (view.method, view.window, user.state.survey.dt) == (
            example.method,
            example.window,
            example.dt,
        )
        assert user.spec("section" if example.attribute else "compare").pictures


def test_an_examples_noise_is_adjustable(user):
    example = next(example for example in EXAMPLES.values() if example.snr_db is None)
    user.dock("survey").groups["Examples"].setExpanded(True)
    user.click_row(example.title)
    clean, facts = user.state.survey.traces(), user.dock("survey").facts
    user.push(facts.noisy)
    user.type(facts.noise, 0)
    assert ((user.state.survey.traces() - clean) ** 2).sum() == pytest.approx((clean**2).sum(), rel=0.15)
