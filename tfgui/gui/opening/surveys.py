"""Opening SEG-Y files and generated data, and closing them."""

from functools import partial
from pathlib import Path

from tfgui.gui.app import App
from tfgui.gui.dialogs.asking import ask, present
from tfgui.gui.jobs import Task
from tfgui.gui.opening.chain import LANE, Then, nothing, report_and
from tfgui.gui.opening.horizons import add_horizon, reread_horizon
from tfgui.project.demo import channel_horizon, channel_view
from tfgui.project.model import HorizonEntry, Project, SurveyEntry, drop, find, put
from tfgui.project.sources import DEMO, Opened, demo_files, open_entry
from tfgui.project.start import example_view, first_view, within
from tfgui.project.view import View
from tfgui.survey import ChoiceNeeded, SegyOptions, choices
from tfgui.synthetic.examples import EXAMPLES

_HINT = (
    "This is a channel, blended from three frequencies. Drag the red, green and blue markers on the right, "
    "click the map to see a trace, or drop your own SEG-Y file on the window."
)


def open_segy(app: App, path: Path, options: SegyOptions | None = None, then: Then = nothing) -> None:
    """With the choices remembered for the file unless `options` are given. A doubtful file asks first."""
    known = next((entry for entry in app.state.project.surveys if entry.path == path), None)
    entry = known or SurveyEntry(name=path.stem, path=path)

    def work(task: Task) -> tuple[SurveyEntry, Opened | None]:
        chosen = entry.but(options=options or (known.options if known else choices.remembered(path)))
        asks = app.interactive and options is None and known is None
        try:
            opened = open_entry(chosen, task)
        except ChoiceNeeded:
            if not app.interactive:
                raise
            return chosen, None
        return chosen, None if asks and opened.survey.doubtful and not choices.is_confirmed(path) else opened

    def done(result: tuple[SurveyEntry, Opened | None]) -> None:
        chosen, opened = result
        if opened is None:
            ask_import(app, chosen, then)
            return
        _adopt(app, chosen, opened)
        app.state.set(preferences=app.state.preferences.with_recent(path))
        then()

    app.jobs.submit(LANE, f"Opening {path.name}", work, done, failed=report_and(app, then), policy="queue")


def ask_import(app: App, entry: SurveyEntry, then: Then = nothing) -> None:
    from tfgui.gui.dialogs.segy_import import SegyImportDialog

    path = entry.path
    assert path
    dialog = SegyImportDialog(path, entry.options, app.jobs, app.window)

    def accepted() -> None:
        options = dialog.options
        app.jobs.submit("choices", "", lambda _: choices.remember(path, options), policy="queue")
        open_segy(app, path, options, then)

    dialog.accepted.connect(accepted)
    present(dialog)


def _adopt(app: App, entry: SurveyEntry, opened: Opened, view: View | None = None) -> None:
    """Make an opened survey the current one. If it was open before, its horizon files are read again."""
    state = app.state
    last = state.view if state.view.survey == entry.id else entry.view
    before = state.opened.get(entry.id)
    fresh = first_view(opened.survey, opened.spectrum).but(survey=entry.id)
    same_axis = before is None or (before.survey.dt, before.survey.domain) == (
        opened.survey.dt,
        opened.survey.domain,
    )
    view = view or (within(last, opened.survey) if last and same_axis else fresh)
    state.opened[entry.id] = opened
    state.history.amend(lambda project: project.but(surveys=put(project.surveys, entry)))
    state.show(view)
    app.raised.emit("section")
    for horizon in state.horizons:
        if horizon.file:
            reread_horizon(app, horizon)


def reopen(app: App, entry: SurveyEntry, then: Then = nothing) -> None:
    """Open a survey again after its file or its noise level has changed."""

    def done(opened: Opened) -> None:
        state = app.state
        if entry.example and entry.id in state.opened:  # only the samples differ, so stay in this view
            state.opened[entry.id] = opened
            state.amend(lambda project: project.but(surveys=put(project.surveys, entry)))
        else:
            _adopt(app, entry, opened)
        then()

    work = partial(open_entry, entry)
    app.jobs.submit(f"reopen {entry.id}", f"Opening {entry.name}", work, done, failed=report_and(app, then))


def activate(app: App, entry: SurveyEntry) -> None:
    """Go to a survey of the project, where the user left it."""
    state = app.state
    if entry.id != state.view.survey:
        opened = state.opened.get(entry.id)
        view = entry.view or (first_view(opened.survey, opened.spectrum) if opened else View())
        state.show(view.but(survey=entry.id))


def open_demo(app: App) -> None:
    entry = SurveyEntry(id=DEMO, name="Demo survey", example=DEMO)
    if known := find(app.state.project.surveys, DEMO):
        activate(app, known)
        return

    def work(task: Task) -> tuple[Opened, HorizonEntry]:
        opened = open_entry(entry, task)
        return opened, channel_horizon(entry, opened, demo_files()[1])

    def done(result: tuple[Opened, HorizonEntry]) -> None:
        opened, horizon = result
        add_horizon(app, horizon)
        _adopt(app, entry, opened, channel_view(opened, horizon))
        if app.interactive and not app.state.preferences.hinted:
            app.hinted.emit(_HINT)
            app.state.prefer(hinted=True)

    app.jobs.submit(LANE, "Making the demo survey", work, done, policy="queue")


def open_example(app: App, key: str) -> None:
    example = EXAMPLES[key]
    entry = SurveyEntry(id=key, name=example.title, example=key, snr_db=example.snr_db)

    def done(opened: Opened) -> None:
        view = example_view(first_view(opened.survey, opened.spectrum), example, opened.survey)
        _adopt(app, entry, opened, view.but(survey=key))
        app.raised.emit("section" if example.attribute else "compare")

    if known := find(app.state.project.surveys, key):
        activate(app, known)
    else:
        app.jobs.submit(LANE, f"Making {example.title}", partial(open_entry, entry), done, policy="queue")


def close_survey(app: App, entry: SurveyEntry) -> None:
    """Its horizons, picks and captures go with it, so ask if the user made any."""
    state = app.state

    def without(project: Project) -> Project:
        return project.but(
            surveys=drop(project.surveys, entry.id),
            horizons=tuple(each for each in project.horizons if each.survey != entry.id),
            picks=tuple(each for each in project.picks if each.survey != entry.id),
            captures=tuple(each for each in project.captures if each.view.survey != entry.id),
        )

    def close() -> None:
        if entry.id == state.view.survey:
            others = drop(state.project.surveys, entry.id)
            activate(app, others[-1]) if others else state.show(View())
        state.opened.pop(entry.id, None)
        app.cache.clear()  # its keys would keep the file open
        state.amend(without)

    project, left = state.project, without(state.project)
    picked = any(each.survey == entry.id and each.seeds for each in project.horizons)
    own = any(each.survey == entry.id and not each.file and entry.id != DEMO for each in project.horizons)
    if picked or own or (left.picks, left.captures) != (project.picks, project.captures):
        detail = "Its horizons, picks and captures leave the project with it. This cannot be undone."
        ask(app.window, f"Close {entry.name}?", detail, {"Close": close, "Cancel": None})
    else:
        close()
