"""The window of the manual: its contents or the results of a search, beside the page."""

import html
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, QUrl
from PySide6.QtGui import QColor, QDesktopServices, QImage, QKeySequence, QShortcut, QTextDocument
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QLineEdit,
    QTextBrowser,
    QTextEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
)

from tfgui.gui.core import theme
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import button, configured, tip
from tfgui.gui.features.manual import page_document
from tfgui.gui.features.manual.manual_pages import ManualPage, manual_folder, read_manual, search

_LANE = "manual"
_LINK = Qt.ItemDataRole.UserRole
_SIDE, _PICTURE = 290, 800  # pixels of width
_MOST_RESULTS, _MOST_HIGHLIGHTS = 60, 300


def show_manual(app: App) -> None:
    """Open the manual where it was left. It stays open beside the work."""
    window = app.window.findChild(ManualWindow) or ManualWindow(app)
    window.show()
    window.raise_()
    window.activateWindow()


class ManualWindow(QDialog):
    def __init__(self, app: App) -> None:
        super().__init__(app.window, Qt.WindowType.Window)
        self.setWindowTitle("tfgui manual")
        self._app = app
        self.pages: dict[str, ManualPage] = {}
        self.shown = ""  # the name of the page
        self._visited: list[tuple[str, int]] = []  # earlier pages, and how far each was scrolled
        self.query = configured(
            QLineEdit(), placeholderText="Search", clearButtonEnabled=True, toolTip=tip("Search every page")
        )
        self.back = button("arrow-left", "Back (Alt+Left)", self._go_back)
        self.contents = configured(QTreeWidget(), headerHidden=True, fixedWidth=_SIDE)
        self.results = configured(QTextBrowser(), openLinks=False, fixedWidth=_SIDE, visible=False)
        self.text = configured(QTextBrowser(), openLinks=False)
        self._lay_out()
        self.query.textChanged.connect(self._search)
        self.query.returnPressed.connect(self._open_best)
        self.contents.currentItemChanged.connect(lambda item, _: self.go_to(item.data(0, _LINK)))
        for browser in (self.results, self.text):
            browser.anchorClicked.connect(self._follow)
        QShortcut(QKeySequence.StandardKey.Find, self, self.query.setFocus)
        QShortcut(QKeySequence.StandardKey.Back, self, self._go_back)
        app.state.watch(lambda s: s.preferences.theme, lambda _: self._load(self.shown, self._scrolled()))
        app.jobs.submit(_LANE, "", lambda _: read_manual(manual_folder()), self._list)

    def _lay_out(self) -> None:
        across, side, top = QHBoxLayout(self), QVBoxLayout(), QHBoxLayout()
        top.addWidget(self.back)
        top.addWidget(self.query)
        side.addLayout(top)
        side.addWidget(self.contents)
        side.addWidget(self.results)
        across.addLayout(side)
        across.addWidget(self.text, 1)
        self.back.setEnabled(False)
        self.query.setFocus()
        room = self.screen().availableGeometry()
        self.resize(min(_SIDE + _PICTURE + 90, room.width()), int(0.85 * room.height()))

    def _list(self, pages: dict[str, ManualPage]) -> None:
        self.pages = pages
        for page in pages.values():
            parent = QTreeWidgetItem(self.contents, [page.title])
            parent.setData(0, _LINK, page.name)
            for section in page.sections:
                if section.level == 2:
                    QTreeWidgetItem(parent, [section.heading]).setData(
                        0, _LINK, f"{page.name}#{section.anchor}"
                    )
        self.go_to(next(iter(pages)))
        self._search()

    def go_to(self, link: str) -> None:
        """Go to a link such as "wells.md#ties", or "#ties" on this page."""
        name, _, anchor = link.partition("#")
        if (name := name or self.shown) not in self.pages:
            self._app.tell(f"{name} is not a page of the manual. It is in tfgui's source.")
            return
        if self.shown:
            self._visited.append((self.shown, self._scrolled()))
        self._scroll_to(anchor) if name == self.shown else self._load(name, anchor)
        self.back.setEnabled(bool(self._visited))

    def _scrolled(self) -> int:
        return self.text.verticalScrollBar().value()

    def _follow(self, url: QUrl) -> None:
        if url.scheme() in ("http", "https"):
            QDesktopServices.openUrl(url)
        else:
            self.go_to(url.toString())

    def _go_back(self) -> None:
        if self._visited:
            self._load(*self._visited.pop())
            self.back.setEnabled(bool(self._visited))

    def _load(self, name: str, place: str | int) -> None:
        if page := self.pages.get(name):
            ratio = self.devicePixelRatioF()
            self._app.jobs.submit(
                _LANE,
                "",
                lambda _: page_document.read_pictures(page, manual_folder(), _PICTURE, ratio),
                partial(self._show, page, place),
            )

    def _show(self, page: ManualPage, place: str | int, pictures: dict[str, QImage]) -> None:
        font, document = self.font(), QTextDocument(self.text)
        font.setPointSizeF(1.1 * font.pointSizeF())
        page_document.fill(document, page, pictures, font, theme.current())
        earlier = self.text.document() if self.shown else None
        self.text.setExtraSelections([])
        self.text.setDocument(document)
        if earlier:
            earlier.deleteLater()
        self.shown = page.name
        self._scroll_to(place)
        current = self.contents.currentItem()
        entry = self.contents.topLevelItem(list(self.pages).index(page.name))
        if entry and (not current or current.data(0, _LINK).partition("#")[0] != page.name):
            with QSignalBlocker(self.contents):
                self.contents.setCurrentItem(entry)

    def _scroll_to(self, place: str | int) -> None:
        """Show a heading, by its anchor, or scroll to a position; and highlight the words searched for."""
        document, bar = self.text.document(), self.text.verticalScrollBar()
        layout = document.documentLayout()
        if isinstance(place, str):
            heading = page_document.headings(document).get(place)
            place = round(layout.blockBoundingRect(heading).top()) - 8 if heading else 0
        if place:  # Qt lays a long page out bit by bit, and the bar knows only of what is done
            bar.setMaximum(max(0, round(layout.documentSize().height()) - self.text.viewport().height()))
        bar.setValue(place)
        self._highlight()

    def _highlight(self) -> None:
        document, found = self.text.document(), list[QTextEdit.ExtraSelection]()
        for word in self.query.text().split():
            cursor = document.find(word)
            while len(word) > 2 and not cursor.isNull() and len(found) < _MOST_HIGHLIGHTS:
                found.append(selection := QTextEdit.ExtraSelection())
                selection.cursor = cursor
                selection.format.setBackground(QColor("#ffe066"))
                selection.format.setForeground(QColor("black"))
                cursor = document.find(word, cursor)
        self.text.setExtraSelections(found)

    def _search(self) -> None:
        query, colours = self.query.text().strip(), theme.current()
        self.contents.setVisible(not query)
        self.results.setVisible(bool(query))
        entries = []
        for section, excerpt in search(self.pages.values(), query)[:_MOST_RESULTS]:
            title = " ▸ ".join(dict.fromkeys((self.pages[section.page].title, section.heading)))
            link = f"<a href='{section.page}#{section.anchor}' style='color:{colours.accent}'>"
            entries.append(f"<p>{link}{html.escape(title)}</a><br>{html.escape(excerpt)}</p>")
        self.results.setHtml("".join(entries) or "<p>No section has all of these words.</p>")
        self._highlight()

    def _open_best(self) -> None:
        for section, _ in search(self.pages.values(), self.query.text())[:1]:
            self.go_to(f"{section.page}#{section.anchor}")
