"""The dialog in which the project's coordinate system is found by its name, its area or its EPSG code."""

from functools import partial

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QTreeWidget, QTreeWidgetItem, QVBoxLayout

from tfgui.gis.coordinate_systems import ListedSystem, epsg_code, misfit, search_systems, system
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import configured, label, tip
from tfgui.gui.core.dialogs import present
from tfgui.gui.core.jobs import Task

_LISTED = 200
_PURPOSE = (
    "The system that the survey's X and Y are in. It labels exports and places wells that are given in "
    "longitude and latitude; it does not move the survey. Leave the field empty for none."
)


class SystemDialog(QDialog):
    def __init__(self, app: App) -> None:
        super().__init__(app.window)
        self._app = app
        self.setWindowTitle("Coordinate system")
        self.field = configured(QLineEdit(), placeholderText="A name, a country or a code: ED50 UTM 31")
        self.matches = configured(QTreeWidget(), headerLabels=["EPSG", "Name", "Area"], rootIsDecorated=False)
        for column, letters in enumerate((10, 46)):
            self.matches.setColumnWidth(column, letters * self.fontMetrics().averageCharWidth())
        self._count = label("", "hint")
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column_of_parts = QVBoxLayout(self)
        for widget in (label(_PURPOSE, "hint"), self.field, self.matches, self._count, buttons):
            column_of_parts.addWidget(widget)
        self.resize(760, 460)
        self.field.textChanged.connect(self._search)
        self.matches.itemDoubleClicked.connect(self.accept)
        self.finished.connect(lambda: app.jobs.drop("system search"))
        self.accepted.connect(self._choose)
        self.field.setText(f"EPSG:{app.state.project.epsg}" if app.state.project.epsg else "")

    def _search(self, text: str) -> None:
        self.matches.clear()  # or Return would take a match of the text before
        self._app.jobs.submit("system search", "", lambda _: search_systems(text), self._list)

    def _list(self, found: list[ListedSystem]) -> None:
        for each in found[:_LISTED]:
            item = QTreeWidgetItem(self.matches, [str(each.code), each.name, each.area])
            item.setToolTip(2, tip(each.area))
        if len(found) == 1:  # among several, the user must choose
            self.matches.setCurrentItem(item)
        many = f"The first {_LISTED} of {len(found)}. Add a word to narrow them." * (len(found) > _LISTED)
        self._count.setText(many if found or not self.field.text().strip() else "No system has these words.")

    def _choose(self) -> None:
        app, chosen = self._app, self.matches.selectedItems()
        survey = app.state.survey

        def look_up(text: str, _: Task) -> tuple[int | None, str]:
            if (code := epsg_code(text)) is None:
                return None, "No coordinate system is set, and exports will name none."
            doubt = misfit(code, survey) if survey and survey.geometry else ""
            return code, doubt or f"The coordinate system is EPSG:{code}, {system(code).name}."

        def done(found: tuple[int | None, str]) -> None:
            app.state.without_undo(epsg=found[0])
            app.tell(found[1])

        app.jobs.submit(
            "system", "", partial(look_up, chosen[0].text(0) if chosen else self.field.text()), done
        )


def ask_system(app: App) -> None:
    present(SystemDialog(app))
