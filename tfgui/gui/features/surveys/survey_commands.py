"""Opening SEG-Y files and generated data, and closing them."""

from functools import partial
from pathlib import Path

from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import ask, present
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.open_queue import LANE, Then, add, nothing, report_and, reread
from tfgui.gui.core.state import State
from tfgui.gui.plots.feature import put_down
from tfgui.project.demo_project import channel_horizon, channel_view, own_study
from tfgui.project.item import GridItem
from tfgui.project.model import HorizonEntry, SurveyEntry, drop, find, put
from tfgui.project.opening_view import example_view, first_view
from tfgui.project.sources import DEMO, Opened, demo_files, open_entry, regrouped, what_changed
from tfgui.project.view import View
from tfgui.survey import SegyOptions, choices
from tfgui.survey.segy_options import counted
from tfgui.synthetic.examples import EXAMPLES
from tfgui.text.questions import Question


def add_study(app: App, survey_id: str, opened: Opened) -> None:
    def when_drawn() -> None:
        if not app.jobs.busy("map") and any(pane.spec for pane in app.panes.values()):
            app.jobs.changed.disconnect(when_drawn)
            if is_open():
                app.jobs.submit(
                    "demo", "Drilling the demo's wells", partial(own_study, survey_id, opened), done
                )

    def is_open() -> bool:
        return app.state.opened.get(survey_id) is opened

    def done(items: list[GridItem]) -> None:
        if is_open():
            app.state.without_undo(lambda project: project.but(**project.holding(*items)))

    app.jobs.changed.connect(when_drawn)


_HINT = (
    "This is a channel, blended from three frequencies. Drag the red, green and blue markers on the right, "
    "click a reflector on the section, or drop your own SEG-Y file on the window."
)


def open_segy(
    app: App, path: Path, options: SegyOptions | None = None, then: Then = nothing, *, show: bool = True
) -> None:
    """Open a seismic file, with `options` or else its remembered choices. A doubtful file asks first."""
    known = next((entry for entry in app.state.project.surveys if entry.path == path), None)
    entry = known or SurveyEntry(name=path.stem, path=path)

    def work(task: Task) -> tuple[SurveyEntry, Opened | None]:
        chosen = entry.but(options=options or (known.options if known else choices.remembered(path)))
        asks = app.interactive and options is None and known is None
        try:
            opened = open_entry(chosen, task)
        except Question:
            if not app.interactive:
                raise
            return chosen, None
        return chosen, None if asks and opened.survey.doubtful and not choices.is_confirmed(path) else opened

    def done(result: tuple[SurveyEntry, Opened | None]) -> None:
        chosen, opened = result
        if opened is None:
            ask_import(app, chosen, then)
            return
        if known and chosen.options != known.options:  # it reads differently at the user's own wish
            chosen = chosen.but(fingerprint=None)
        _adopt(app, chosen, opened, show=show)
        _drop_unused_demo(app)
        app.state.without_undo(preferences=app.state.preferences.with_recent(path))
        then()

    app.jobs.submit(LANE, f"Opening {path.name}", work, done, failed=report_and(app, then), policy="queue")


def ask_import(app: App, entry: SurveyEntry, then: Then = nothing) -> None:
    from tfgui.gui.features.surveys.segy_import import SegyImportDialog

    path = entry.path
    assert path
    dialog = SegyImportDialog(path, entry.options, app.jobs, app.window)

    def accepted() -> None:
        options = dialog.options
        app.jobs.submit("choices", "", lambda _: choices.remember(path, options), policy="queue")
        open_segy(app, path, options, then)

    dialog.accepted.connect(accepted)
    present(dialog)


def _adopt(app: App, entry: SurveyEntry, opened: Opened, view: View | None = None, show: bool = True) -> None:
    """Take an opened survey into the project. If it was there before, its items' files are read again."""
    state, survey = app.state, opened.survey
    known, before = find(state.project.surveys, entry.id), state.opened.get(entry.id)
    change = what_changed(state.project, entry, opened)
    if before and (before.survey.dt, before.survey.domain) != (survey.dt, survey.domain):
        view = view or first_view(survey, opened.spectrum).but(survey=entry.id)
    all_open = state.opened | {entry.id: opened}
    surveys = regrouped(state.project.but(surveys=put(state.project.surveys, entry)), all_open).surveys
    if before:
        app.forget_results()
    with state.at_once():
        state.without_undo(lambda project: project.but(surveys=surveys), opened=all_open)
        if shown := entry.id == state.view.survey or (show and not state.draft):
            state.go_to_view(view or state.view_of(entry))
    if shown:
        app.raised.emit("section")
    elif show:
        offer_survey(app, entry, f"Opened {entry.name}.")
    if change:
        announce(app, entry.id, change)
    for item in state.project.on(entry.id, state.project.drawn):
        if item.files and (item.unread or (known and item.survey == entry.id)):
            reread(app, item)


def announce(app: App, survey_id: str, change: str) -> None:
    """Warn of a changed source for as long as that is the one in use, and on slides until the next save."""
    app.state.history.file_changes.append(change)
    mark = app.state.opened[survey_id].fingerprint
    app.complain(change, lambda s: survey_id in s.opened and s.opened[survey_id].fingerprint is mark)


def offer_survey(app: App, entry: SurveyEntry, message: str, problem: bool = False) -> None:
    """Announce a new survey with a button that goes to it: finished work never takes the view."""
    app.complain(message, lambda s: s.view.survey != entry.id) if problem else app.tell(message)
    app.offered.emit("Show it", lambda: app.state.activate_by_id(entry.id))


def reopen(app: App, entry: SurveyEntry, then: Then = nothing) -> None:
    """Open a survey again after its file or its noise level has changed."""

    def done(opened: Opened) -> None:
        state = app.state
        if entry.example and entry.id in state.opened:  # only the samples differ, so stay in this view
            state.without_undo(
                lambda project: project.but(surveys=put(project.surveys, entry)),
                opened=state.opened | {entry.id: opened},
            )
        else:
            _adopt(app, entry, opened)
        then()

    work = partial(open_entry, entry)
    app.jobs.submit(f"reopen {entry.id}", f"Opening {entry.name}", work, done, failed=report_and(app, then))


def flip(state: State, step: int) -> None:
    """Go to the next volume on this grid, with everything else in the view as it is."""
    ids = [entry.id for entry in state.project.surveys_on_grid if entry.id in state.opened]
    following = find(state.project.surveys, ids[(ids.index(state.view.survey or "") + step) % len(ids)])
    assert following
    state.activate(following)


def no_mate(state: State) -> str:
    others = any(
        each.id in state.opened and each.id != state.view.survey for each in state.project.surveys_on_grid
    )
    return "" if state.survey and others else "Open another volume on the same grid, such as a filtered copy"


def _drop_unused_demo(app: App) -> None:
    """Close a demo that was only looked at, so that it does not stay in the user's first project."""
    state = app.state
    demo = find(state.project.surveys, DEMO)
    unused = not state.history.unsaved_work and not state.project_path
    if demo and unused and demo not in state.project.surveys_on_grid:
        close_survey(app, demo)


def open_demo(app: App) -> None:
    entry = SurveyEntry(id=DEMO, name="Demo survey", example=DEMO)
    if known := find(app.state.project.surveys, DEMO):
        app.state.activate(known)
        return

    def work(task: Task) -> tuple[Opened, HorizonEntry]:
        opened = open_entry(entry, task)
        return opened, channel_horizon(entry, opened, demo_files()[1])

    def done(result: tuple[Opened, HorizonEntry]) -> None:
        opened, horizon = result
        add(app, horizon.but(generated=True))
        _adopt(app, entry, opened, channel_view(opened, horizon))
        add_study(app, entry.id, opened)
        if app.interactive and not app.state.preferences.hinted:
            app.hinted.emit(_HINT)
            app.state.without_undo(preferences=app.state.preferences.but(hinted=True))

    app.jobs.submit(LANE, "Making the demo survey", work, done, policy="queue")


def open_example(app: App, key: str) -> None:
    example = EXAMPLES[key]
    entry = SurveyEntry(id=key, name=example.title, example=key, snr_db=example.snr_db)

    def done(opened: Opened) -> None:
        view = example_view(first_view(opened.survey, opened.spectrum), example, opened.survey)
        _adopt(app, entry, opened, view.but(survey=key))
        app.raised.emit("section" if example.attribute else "compare")

    if known := find(app.state.project.surveys, key):
        app.state.activate(known)
    else:
        app.jobs.submit(LANE, f"Making {example.title}", partial(open_entry, entry), done, policy="queue")


def close_survey(app: App, entry: SurveyEntry) -> None:
    """Take a survey out of the project, asking first if work of the user's would go with it."""
    state = app.state

    def close() -> None:
        if entry.id == state.view.survey:
            others = drop(state.project.surveys_on_grid, entry.id) or drop(state.project.surveys, entry.id)
            state.activate(others[-1]) if others else state.go_to_view(View())
        app.forget_results()
        still_open = {key: each for key, each in state.opened.items() if key != entry.id}
        with state.at_once():
            state.without_undo(lambda project: project.without(entry.id), opened=still_open)
            state.history.forget_idle_steps()

    put_down(app)
    project, left = state.project, state.project.without(entry.id)
    gone = [item for item in project.drawn if not find(left.drawn, item.id)]
    own = [item for item in gone if item.has_work]
    lost = [item.name for item in own[:3]] + [f"{len(own) - 3} more"] * (len(own) > 3)
    if captures := len(project.captures) - len(left.captures):
        lost.append(counted(captures, "capture"))
    if len(project.surveys_on_grid_of(entry.id)) == 1 and (clicks := len(state.view_of(entry).through)) > 1:
        lost.append(f"{clicks} clicks on a layer")
    if lost:
        detail = f"These leave the project with it: {', '.join(lost)}. This cannot be undone."
        ask(app.window, f"Close {entry.name}?", detail, {"Close": close, "Cancel": None}, warning=True)
    else:
        close()
