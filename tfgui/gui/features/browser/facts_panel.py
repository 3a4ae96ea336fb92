"""The facts of what is selected in the browser, or else of the current survey."""

import html
from functools import partial

from PySide6.QtWidgets import QLineEdit, QTextBrowser, QVBoxLayout, QWidget

from tfgui.gui.core import theme
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, button, configured, enabled_when, number, row, switch, tip
from tfgui.gui.core.dialogs import show_text
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.core.state import State
from tfgui.gui.features.browser import selection
from tfgui.gui.features.surveys.survey_commands import reopen
from tfgui.gui.plots.feature import item_kinds
from tfgui.project.item import GridItem
from tfgui.project.model import Shape, SurveyEntry
from tfgui.project.sources import Opened
from tfgui.synthetic.examples import EXAMPLES

_USUAL_NOISE = 10.0  # dB


def _subject(state: State) -> selection.Listed | None:
    return selection.selected(state) or state.entry


def _is_about(kind: type[GridItem], state: State) -> bool:
    return isinstance(_subject(state), kind)


def _opened(state: State) -> Opened | None:
    subject = _subject(state)
    return state.opened.get(subject.id) if isinstance(subject, SurveyEntry) else state.current


def _example(state: State) -> SurveyEntry | None:
    return state.entry if state.entry and state.entry.example in EXAMPLES else None


def _page(
    subject: selection.Listed | None,
    opened: Opened | None,
    context: RenderContext | None,
    colours: theme.Theme,
) -> str:
    if subject is None or opened is None:
        why = "Its file was not found." if subject else "Nothing is open."
        return f"<p style='color:{colours.muted}'>{why}</p>"
    note_colour = colours.muted
    if isinstance(subject, GridItem):
        assert context
        kind = item_kinds()[type(subject)]
        facts, notes = kind.facts(subject, context), kind.notes(subject)
    elif subject.example in EXAMPLES:
        facts, notes = [], [EXAMPLES[subject.example].paper, EXAMPLES[subject.example].summary]
    else:
        facts, notes, note_colour = opened.survey.facts(), opened.survey.warnings, colours.warning
    start = f"<tr><td style='color:{colours.muted};padding-right:6px'>"
    cells = "".join(
        f"{start}{html.escape(name)}</td><td>{html.escape(text)}</td></tr>" for name, text in facts
    )
    paragraphs = "".join(
        f"<p style='color:{note_colour};margin:4px 0'>{html.escape(note)}</p>" for note in notes
    )
    return f"<b>{html.escape(subject.name)}</b><table>{cells}</table>{paragraphs}"


class Facts(QWidget):
    def __init__(self, app: App) -> None:
        super().__init__()
        self._app, state = app, app.state
        self.page = configured(QTextBrowser(), openLinks=False, minimumWidth=150)
        self.header = button(
            "text-box-outline", "Show the SEG-Y text header", self._show_header, "Text header"
        )
        self.note = configured(
            QLineEdit(),
            placeholderText="Add a note",
            toolTip=tip("A note on this pick; it is exported with it"),
        )
        self.note.textEdited.connect(self._set_note)  # at once, so that saving or closing has it
        self._noted: Shape | None = None

        level = Binding(state, lambda s: _USUAL_NOISE if _noise(s) is None else _noise(s), self._set_noise)
        noisy = Binding(
            state, lambda s: _noise(s) is not None, lambda on: self._set_noise(_USUAL_NOISE if on else None)
        )
        self.noisy = switch(noisy, "Noise", "Add white noise to the example")
        self.noise = number(level, (-10, 60, 1), "Signal-to-noise ratio", "dB", 1)
        enabled_when(state, self.noise, lambda s: "Tick Noise first" if _noise(s) is None else "")
        noise = row(self.noisy, self.noise)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for widget in (self.page, self.note, noise, self.header):
            layout.addWidget(widget)
        for item, kind in item_kinds().items():
            if kind.panel:
                layout.addWidget(panel := kind.panel(app))
                state.watch(partial(_is_about, item), panel.setVisible)
        state.watch(lambda s: _example(s) is not None, noise.setVisible)
        state.watch(
            lambda s: isinstance(_subject(s), SurveyEntry) and _opened(s) is not None, self.header.setVisible
        )
        state.watch(
            lambda s: (_subject(s), _opened(s), s.preferences.theme, (s.warnings, s.horizon)), self._describe
        )
        state.watch(lambda s: each if isinstance(each := _subject(s), Shape) else None, self._show_note)

    def _describe(self, what: tuple[selection.Listed | None, Opened | None, str, object]) -> None:
        subject, opened, name, _ = what
        colours, context = theme.named(name), self._app.context() if self._app.state.survey else None
        self._app.jobs.submit(
            "facts", "", lambda _: _page(subject, opened, context, colours), self.page.setHtml, policy="live"
        )

    def _show_note(self, pick: Shape | None) -> None:
        self._noted = pick
        self.note.setVisible(self._noted is not None)
        if (note := pick.note if pick else "") != self.note.text():
            self.note.setText(note)

    def _set_note(self, note: str) -> None:
        if pick := self._noted:
            selection.update(self._app.state, "Note", pick.id, merge=("note", pick.id), note=note)

    def _set_noise(self, snr_db: float | None) -> None:
        if entry := _example(self._app.state):
            selection.update(self._app.state, "Noise", entry.id, snr_db=snr_db)
            reopen(self._app, entry.but(snr_db=snr_db))

    def _show_header(self) -> None:
        if opened := _opened(self._app.state):
            text = opened.survey.text_header.strip() or "The text header is blank."
            show_text(self._app.window, f"Text header of {opened.survey.name}", text)


def _noise(state: State) -> float | None:
    return state.entry.snr_db if state.entry else None
