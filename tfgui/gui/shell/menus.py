"""The menus and the toolbar."""

import html
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import starmap

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDockWidget, QMenu

from tfgui import __version__
from tfgui.gui.core import navigation
from tfgui.gui.core.actions import Action, Menu, bind, fill, no_survey, no_volume, plain
from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import ask_number, show_page
from tfgui.gui.features.browser import selection
from tfgui.gui.features.projects import project_commands
from tfgui.gui.features.shapes import shape_tools
from tfgui.gui.features.surveys.survey_commands import flip, no_mate, open_demo
from tfgui.gui.features.transform.preset_bar import all_presets, apply_preset
from tfgui.gui.plots.feature import FEATURES, MenuName, tools
from tfgui.gui.shell.docks import dock_titles
from tfgui.gui.shell.file_opening import choose_files, open_files
from tfgui.gui.shell.pointer import tool_action
from tfgui.gui.shell.toolbar import install_toolbar
from tfgui.project.view import SHOWS

Key, Role = QKeySequence.StandardKey, QAction.MenuRole

_ABOUT = f"""<h3>tfgui {__version__}</h3>
<p>Time-frequency pictures, RGB blends and filters for seismic interpreters.</p>
<p>The methods follow Liu et al. (2016), Liu et al. (2018), Li et al. (2021), Yu et al. (2022) and
Zhou et al. (2023).</p><p>It uses Qt and PySide6 under the GNU Lesser General Public License, version 3. The
notices of the libraries that it uses are in NOTICES.txt, in the folder of the app.</p>"""
_MOUSE = {
    "Click": "Show that trace; on a section, start or correct the layer that the map follows",
    "Shift+click": "Correct that layer, however far off; Ctrl+click starts a new one",
    "Wheel": "Zoom; over an axis, that axis alone",
    "Middle button": "Pan, with any tool",
    "Shift+drag": "Erase, while picking a horizon",
    "Double click": "On a time-frequency picture, set the slice frequency; on a mask, add or remove a corner",
    "Delete": "Delete the selected mask, or the selected pick or capture",
}


def _recent(app: App) -> list[Action]:
    paths = app.state.preferences.recent
    entries = [Action(plain(path.name), partial(open_files, paths=[path]), str(path)) for path in paths]
    return entries or [
        Action("No recent files", choose_files, disabled_reason=lambda _: "Nothing has been opened yet")
    ]


def _presets(app: App) -> list[Action]:
    return [
        Action(plain(each.name), partial(apply_preset, preset=each), each.hint, disabled_reason=no_survey)
        for each in all_presets(app.state)
    ]


def _theme(name: str, text: str) -> Action:
    return Action(
        text,
        lambda app: app.state.without_undo(preferences=app.state.preferences.but(theme=name)),
        checked=lambda s: s.preferences.theme == name,
    )


def _dock(name: str, title: str) -> Action:
    return Action(title, lambda app: app.raised.emit(name), "Bring it to the front")


def _active(app: App) -> QDockWidget:
    dock = app.window.findChild(QDockWidget, app.state.pane)
    assert dock
    return dock


def _float(app: App) -> None:
    dock = _active(app)
    dock.setFloating(not dock.isFloating())


def _show(shows: str, key: str) -> Action:
    def run(app: App) -> None:
        app.state.without_undo(**{"map_shows" if app.state.pane == "map" else "section_shows": shows})

    return Action(
        f"Show {SHOWS[shows].replace('Seismic', 'seismic').replace('One', 'one')}",
        run,
        "In the active view",
        key,
        disabled_reason=no_survey,
    )


def _ask_budget(app: App) -> None:
    prompt, now = "Memory for maps and sections that are kept (MB):", app.state.preferences.cache_mb
    ask_number(
        app.window,
        "Memory budget",
        prompt,
        now,
        (50, 1_000_000),
        lambda mb: app.state.without_undo(preferences=app.state.preferences.but(cache_mb=mb)),
    )


def _actions(menu: Menu) -> Iterator[Action]:
    for entry in () if callable(menu.entries) else menu.entries:
        if isinstance(entry, Menu):
            yield from _actions(entry)
        elif entry:
            yield entry


def _show_keys(app: App) -> None:
    def keys(action: Action) -> str:
        sequence = QKeySequence(action.keys.split()[0] if isinstance(action.keys, str) else action.keys)
        return sequence.toString(QKeySequence.SequenceFormat.NativeText)

    groups = {
        menu.title.replace("&", ""): {
            keys(action): action.text.removesuffix("…") for action in _actions(menu) if action.keys
        }
        for menu in _menus(map(tool_action, tools().values()))
    }
    rows = []
    for title, pairs in (groups | {"Mouse": _MOUSE}).items():
        rows.append(f"<tr><td colspan=2 style='padding-top:8px'><b>{title}</b></td></tr>")
        rows += [
            f"<tr><td width=130>{html.escape(key)}</td><td>{text}</td></tr>"
            for key, text in pairs.items()
            if key
        ]
    show_page(app.window, "Keys", f"<table>{''.join(rows)}</table>", (520, 620))


def _step(text: str, keys: str, count: int) -> Action:
    return Action(
        text,
        lambda app: navigation.step_line(app.state, count),
        keys=keys,
        disabled_reason=navigation.no_other_line,
    )


def _travel(app: App, back: bool) -> None:
    """Undo or redo where it can be seen. The state goes to the survey and line; this brings up the dock."""
    state, before = app.state, app.state.project
    if back and shape_tools.is_drawing(state):
        shape_tools.take_back(app)
        return
    what = f"Undid: {state.history.to_undo}." if back else f"Redid: {state.history.to_redo}."
    state.undo() if back else state.redo()
    if state.project.captures != before.captures:
        app.raised.emit("report")
    elif state.project.filtering != before.filtering:
        app.raised.emit("filter")
    elif state.pane == "filter":
        app.raised.emit("section")
    app.tell(what)


OPEN = Action(
    "Open…", choose_files, "SEG-Y, horizon, picks or project files", Key.Open, "folder-open-outline"
)
SAVE = Action(
    "Save project",
    project_commands.save,
    "Picks, masks, captures and settings",
    Key.Save,
    "content-save-outline",
)
UNDO = Action(
    "Undo",
    partial(_travel, back=True),
    keys=Key.Undo,
    icon="undo",
    disabled_reason=lambda s: (
        "" if s.history.to_undo or shape_tools.is_drawing(s) else "There is nothing to undo"
    ),
    detail=lambda s: "corner" if shape_tools.is_drawing(s) else s.history.to_undo,
)
REDO = Action(
    "Redo",
    partial(_travel, back=False),
    keys=Key.Redo,
    icon="redo",
    disabled_reason=lambda s: "" if s.history.to_redo else "There is nothing to redo",
    detail=lambda s: s.history.to_redo,
)
FIT = Action(
    "Zoom out fully", lambda app: app.state.without_undo(zoom={}), "", "F", "fit-to-screen-outline", no_survey
)
TRACE = Action(
    "Trace view",
    lambda app: app.state.without_undo(
        preferences=app.state.preferences.but(trace_view=not app.state.preferences.trace_view)
    ),
    "The time-frequency picture of the trace that you click",
    "Q",
    "sine-wave",
    no_volume,
    checked=lambda s: s.preferences.trace_view,
)
FLOAT = Action("Float active view", _float, "In a window of its own, as for a second screen", "Ctrl+Shift+F")
CLOSE = Action("Close active view", lambda app: _active(app).close(), "View ▸ Docks opens it again", "Ctrl+W")
ENLARGE = Action(
    "Enlarge active view",
    lambda app: app.enlarged.emit(),
    "Again brings the others back",
    "M",
    "arrow-expand-all",
)


def _offered(menu: MenuName, apart: bool = True) -> list[Action | Menu | None]:
    """The entries that features add to a menu, with a separator between features if `apart`."""
    entries: list[Action | Menu | None] = []
    for feature in FEATURES:
        if own := feature.actions.get(menu):
            entries += [None] * (apart and bool(entries)) + [*own]
    return entries


def _menus(tool_actions: Iterable[Action]) -> tuple[Menu, ...]:
    return (
        Menu(
            "&File",
            (
                Action("New project", project_commands.new_project, "Close everything", Key.New),
                OPEN,
                Menu("Open recent", _recent),
                Action("Open demo survey", open_demo, "A channel and a gas sand in a faulted volume"),
                None,
                SAVE,
                Action("Save project as…", project_commands.save_as, keys="Ctrl+Shift+S"),
                None,
                *_offered("Import", apart=False),
                None,
                *_offered("Export"),
                None,
                Action("Quit", lambda app: app.window.close(), keys="Ctrl+Q", role=Role.QuitRole),
            ),
        ),
        Menu(
            "&Edit",
            (
                UNDO,
                REDO,
                None,
                Action(
                    "Delete selected",
                    selection.delete,
                    "What is selected in the browser",
                    icon="delete-outline",
                    disabled_reason=lambda s: (
                        "" if selection.selected(s) else "Select something in the browser"
                    ),
                ),
                None,
                Action(
                    "Memory budget…",
                    _ask_budget,
                    "For results that are kept for reuse",
                    role=Role.PreferencesRole,
                ),
            ),
        ),
        Menu(
            "&View",
            (
                _step("Next line", "X", 1),
                _step("Previous line", "Z", -1),
                _step("Ten lines on", "Shift+X", 10),
                _step("Ten lines back", "Shift+Z", -10),
                Action(
                    "Inline or crossline",
                    lambda app: navigation.turn(app.state),
                    keys="I",
                    disabled_reason=no_volume,
                ),
                Action(
                    "Map up",
                    lambda app: navigation.step_level(app.state, -1),
                    keys="PgUp",
                    disabled_reason=no_volume,
                ),
                Action(
                    "Map down",
                    lambda app: navigation.step_level(app.state, 1),
                    keys="PgDown",
                    disabled_reason=no_volume,
                ),
                Action(
                    "Next volume",
                    lambda app: flip(app.state, 1),
                    "On this grid, keeping the view",
                    "W",
                    disabled_reason=no_mate,
                ),
                Action(
                    "Previous volume",
                    lambda app: flip(app.state, -1),
                    keys="Shift+W",
                    disabled_reason=no_mate,
                ),
                None,
                _show("amplitude", "1"),
                _show("frequency", "2"),
                _show("blend", "3"),
                Menu("Presets", _presets),
                None,
                *_offered("View", apart=False),
                TRACE,
                FIT,
                ENLARGE,
                FLOAT,
                CLOSE,
                Action("Refresh", lambda app: app.refreshed.emit(), "Carry on after a cancel", "F5"),
                None,
                Menu(
                    "Docks",
                    (
                        *starmap(_dock, dock_titles().items()),
                        None,
                        Action("Reset layout", lambda app: app.laid_out.emit(None)),
                    ),
                ),
                Menu(
                    "Theme",
                    (_theme("system", "As the system"), _theme("light", "Light"), _theme("dark", "Dark")),
                ),
            ),
        ),
        Menu("&Tools", (*tool_actions, None, *_offered("Tools"))),
        Menu("&Report", _offered("Report")),
        Menu(
            "&Help",
            (
                *_offered("Help", apart=False),
                Action("Keys", _show_keys, "Every shortcut", "Ctrl+/", "keyboard-outline"),
                Action(
                    "About tfgui",
                    lambda app: show_page(app.window, "About", _ABOUT, (440, 260)),
                    role=Role.AboutRole,
                ),
            ),
        ),
    )


def install_menus(app: App) -> dict[str, QAction]:
    """Fill the menu bar and the toolbar. Returns the actions by their text."""
    tool_actions = {tool: tool_action(tool) for tool in tools().values()}
    menus = _menus(tool_actions.values())
    bound = {action: bind(app, action) for menu in menus for action in _actions(menu)}

    def build(made: QMenu, menu: Menu) -> None:
        made.setToolTipsVisible(True)
        if callable(entries := menu.entries):
            made.aboutToShow.connect(lambda: fill(made, app, entries(app)))
            return
        for entry in entries:
            if isinstance(entry, Menu):
                build(made.addMenu(entry.title), entry)
            else:
                made.addAction(bound[entry]) if entry else made.addSeparator()

    for menu in menus:
        build(app.window.menuBar().addMenu(menu.title), menu)
    offered = [action for feature in FEATURES for action in feature.toolbar]
    install_toolbar(app, bound, ((OPEN, SAVE), (UNDO, REDO), (*offered, TRACE, FIT)), tool_actions)
    return {action.text: made for action, made in bound.items()}
