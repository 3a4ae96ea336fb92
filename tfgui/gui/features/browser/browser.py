"""The survey browser: everything in the project as a tree, with the facts of what is selected."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QPoint, QSignalBlocker, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu, QSplitter, QTreeWidget, QTreeWidgetItem

from tfgui.gui.core.actions import fill
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import configured, tip
from tfgui.gui.core.state import State
from tfgui.gui.core.theme import icon
from tfgui.gui.features.browser import selection
from tfgui.gui.features.browser.facts_panel import Facts
from tfgui.gui.features.surveys.survey_commands import open_demo, open_example
from tfgui.gui.plots.feature import item_kinds, put_down
from tfgui.project.item import GridItem
from tfgui.project.model import SurveyEntry, find
from tfgui.project.sources import DEMO
from tfgui.synthetic.examples import EXAMPLES

_SURVEYS = {
    "3d": ("Volumes", "cube-outline"),
    "2d": ("Lines", "reorder-horizontal"),
    "gathers": ("Gathers", "triangle-outline"),
}
_WARNING = "#e08a00"
_ID = Qt.ItemDataRole.UserRole


@dataclass(frozen=True)
class Row:
    group: str
    id: str
    text: str
    icon: str
    colour: str | None = None
    hint: str = ""
    visible: bool | None = None  # None has no tick box
    current: bool = False


def _survey_row(state: State, entry: SurveyEntry) -> Row:
    row = partial(Row, id=entry.id, text=entry.name, current=entry.id == state.view.survey)
    if (opened := state.opened.get(entry.id)) is None:
        return row(
            "Not found", icon="file-question-outline", colour=_WARNING, hint="Right-click to locate its file"
        )
    group, picture = _SURVEYS[opened.survey.kind]
    if warnings := state.warnings.get(entry.id):
        return row(group, icon="alert-outline", colour=_WARNING, hint=" ".join(warnings))
    return row(group, icon=picture, hint=str(entry.path or entry.name))


def _rows(state: State) -> list[Row]:
    project, here = state.project, state.view.survey
    rows = [_survey_row(state, entry) for entry in project.surveys if entry.example not in EXAMPLES]
    for each in project.here(project.drawn):
        kind = item_kinds()[type(each)]
        picture = "file-question-outline" if each.unread else kind.icon(each)
        hint, mapped = getattr(each, "note", "") or each.name, each.id == state.view.surface.horizon
        rows.append(Row(kind.group, each.id, each.name, picture, each.colour, hint, each.visible, mapped))
    if find(project.surveys, DEMO) is None:
        rows.append(
            Row(
                "Examples",
                DEMO,
                "Demo survey",
                "cube-outline",
                hint="A channel and a gas sand in a faulted volume",
            )
        )
    for key, example in EXAMPLES.items():
        hint = f"{example.title}. {example.paper}. {example.summary}"
        rows.append(Row("Examples", key, example.title, "flask-outline", hint=hint, current=key == here))
    return rows


class Browser(QSplitter):
    def __init__(self, app: App) -> None:
        super().__init__(Qt.Orientation.Vertical)
        configured(self, childrenCollapsible=False)
        self._app, self._state = app, app.state
        self.tree = configured(QTreeWidget(), headerHidden=True, indentation=12, uniformRowHeights=True)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.tree.setEditTriggers(QTreeWidget.EditTrigger.EditKeyPressed)
        kinds = (kind.group for kind in item_kinds().values())
        names = dict.fromkeys(("Volumes", "Lines", "Gathers", "Not found", *kinds, "Examples"))
        self.groups = {name: QTreeWidgetItem(self.tree, [name]) for name in names}
        for name, group in self.groups.items():
            group.setFlags(Qt.ItemFlag.ItemIsEnabled)
            group.setExpanded(name != "Examples")
        self.items: dict[str, QTreeWidgetItem] = {}
        self._shown: dict[str, Row] = {}
        self.facts = Facts(app)
        self.addWidget(self.tree)
        self.addWidget(self.facts)
        self.setSizes([300, 300])

        self.tree.itemClicked.connect(self._select)
        self.tree.itemActivated.connect(self._show)
        self.tree.currentItemChanged.connect(self._highlight)
        self.tree.itemChanged.connect(self._edited)
        self.tree.customContextMenuRequested.connect(self._menu)
        delete = QShortcut(
            QKeySequence.StandardKey.Delete, self.tree, context=Qt.ShortcutContext.WidgetShortcut
        )
        delete.activated.connect(lambda: selection.delete(app))
        app.jobs.changed.connect(self._note_warnings)
        self._state.watch(_rows, self._sync)
        self._state.watch(lambda s: s.selected, lambda _: self._mark_selected())

    def _note_warnings(self) -> None:
        """Bring the surveys' warnings up to date, since bad samples are only found as they are read."""
        if self._app.jobs.running:  # counting them at every frame would slow a drag
            return
        warnings = {key: opened.survey.warnings for key, opened in self._state.opened.items()}
        if warnings != self._state.warnings:
            self._state.without_undo(warnings=warnings)

    def _sync(self, rows: list[Row]) -> None:
        """Update the rows in place, so that scrolling and an open editor are left alone."""
        wanted = {row.id: row for row in rows}
        with QSignalBlocker(self.tree):
            for key, old in self._shown.items():
                if key not in wanted or wanted[key].group != old.group:
                    self.groups[old.group].removeChild(self.items.pop(key))
            for name, group in self.groups.items():
                for index, row in enumerate(row for row in rows if row.group == name):
                    if is_new := row.id not in self.items:
                        self.items[row.id] = QTreeWidgetItem()
                        group.insertChild(index, self.items[row.id])
                    if is_new or self._shown[row.id] != row:
                        _dress(self.items[row.id], row)
                group.setHidden(group.childCount() == 0)
        self._shown = wanted
        self._mark_selected()

    def _mark_selected(self) -> None:
        with QSignalBlocker(self.tree):
            if item := self.items.get(self._state.selected or ""):
                self.tree.setCurrentItem(item)
            else:
                self.tree.clearSelection()

    def _highlight(self, item: QTreeWidgetItem | None) -> None:
        self._state.without_undo(selected=item.data(0, _ID) if item else None)

    def _select(self, item: QTreeWidgetItem) -> None:
        key = item.data(0, _ID)
        if key is None:
            item.setExpanded(not item.isExpanded())
            return
        if not find((*self._state.project.surveys_on_grid, *self._state.project.drawn), key):
            put_down(self._app)
        self._highlight(item)
        if entry := find(self._state.project.surveys, key):
            self._state.activate(entry)
        elif key == DEMO:
            open_demo(self._app)
        elif key in EXAMPLES:
            open_example(self._app, key)

    def _show(self, item: QTreeWidgetItem) -> None:
        if isinstance(selection.selected(self._state), GridItem):
            selection.show(self._app)
        elif item.data(0, _ID) and not self._app.jobs.running:
            self._select(item)

    def _edited(self, item: QTreeWidgetItem) -> None:
        row, project = self._shown[item.data(0, _ID)], self._state.project
        found = find((*project.surveys, *project.drawn), row.id)
        visible = item.checkState(0) == Qt.CheckState.Checked
        if isinstance(found, GridItem) and visible != found.visible:
            selection.update(
                self._state, f"{'Show' if visible else 'Hide'} {found.name}", found.id, visible=visible
            )
        elif found and (name := item.text(0).strip()):
            selection.update(self._state, "Rename", found.id, name=name)
        with QSignalBlocker(self.tree):
            _dress(item, self._shown[row.id])

    def _menu(self, position: QPoint) -> None:
        item = self.tree.itemAt(position)
        self._highlight(item)
        if item and (actions := selection.actions_for(self._state, partial(self.tree.editItem, item))):
            menu = QMenu(self)
            menu.aboutToHide.connect(menu.deleteLater)
            fill(menu, self._app, actions)
            menu.popup(self.tree.viewport().mapToGlobal(position))


def _dress(item: QTreeWidgetItem, row: Row) -> None:
    item.setData(0, _ID, row.id)
    item.setText(0, row.text)
    item.setIcon(0, icon(row.icon, None if row.colour == "#ffffff" else row.colour))  # unseen on white
    item.setToolTip(0, tip(row.hint))
    font = item.font(0)
    font.setBold(row.current)
    item.setFont(0, font)
    if row.group != "Examples":
        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
    if row.visible is not None:
        item.setCheckState(0, Qt.CheckState.Checked if row.visible else Qt.CheckState.Unchecked)
