"""Using the window as a person would: by clicks, drags and keys."""

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QLineEdit, QMessageBox, QTabBar

from tfgui.gui.shell.event_loop import settle

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Driver:
    """Every action waits until the window has finished what it started."""

    def __init__(self, window):
        self.window, self.app, self.state = window, window.app, window.app.state
        self.problems, self.crashes = [], []
        self.app.told.connect(lambda message, problem: problem and self.problems.append(message))
        self.app.jobs.crashed.connect(self.crashes.append)
        window.show()
        self.wait()

    def wait(self):
        settle(self.window)
        if self.crashes:
            raise self.crashes.pop()

    def dock(self, name):
        return self.window.docks.widget(name)

    def spec(self, name):
        canvas = self.dock(name).canvas
        assert canvas.spec, canvas.message
        return canvas.spec

    def picture(self, name, index=0):
        return self.spec(name).pictures[index]

    def drop(self, *paths):
        mime = QMimeData()
        mime.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        self.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, mime, LEFT, NO_KEYS))
        self.wait()

    def press(self, keys):
        self.window.activateWindow()
        QTest.qWaitForWindowActive(self.window)
        QTest.keySequence(self.window, QKeySequence(keys))
        self.wait()

    def key(self, key):
        """To whatever has the keyboard."""
        self.window.activateWindow()
        QTest.qWaitForWindowActive(self.window)
        QTest.keyClick(self.window.windowHandle(), key)
        self.wait()

    def click_tab(self, text):
        for bar in self.window.findChildren(QTabBar):
            for index in range(bar.count()):
                if bar.isVisible() and bar.tabText(index) == text:
                    QTest.mouseClick(bar, LEFT, pos=bar.tabRect(index).center())
                    return self.wait()
        raise AssertionError(f"no tab is called {text}")

    def command(self, text):
        """Choose a menu entry."""
        assert self.window.commands[text].isEnabled(), self.window.commands[text].toolTip()
        self.window.commands[text].trigger()
        self.wait()

    def push(self, widget):
        QTest.mouseClick(widget, LEFT, pos=QPoint(8, widget.height() // 2))
        self.wait()

    def choose(self, box, text):
        index = box.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert index >= 0, text
        # By arrow key from the next entry: without a window manager, an opened list keeps the keyboard.
        box.setCurrentIndex(index - 1)
        QTest.keyClick(box, Qt.Key.Key_Down)
        self.wait()

    def type(self, field, text):
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, str(text))
        QTest.keyClick(field, Qt.Key.Key_Tab)
        if focused := QApplication.focusWidget():
            focused.clearFocus()
        self.wait()

    def _pixel(self, where, x, y, plot):
        canvas = self.dock(where).canvas if isinstance(where, str) else where
        return canvas.viewport(), canvas.mapFromScene(canvas.plots[plot].box.mapViewToScene(QPointF(x, y)))

    def _move(self, widget, point):
        QTest.qWait(20)  # pyqtgraph drops moves that come faster
        QTest.mouseMove(widget, point)

    def hover(self, where, x, y, plot=0):
        """`where` is a pane's name or a canvas; x and y are in the units of its axes."""
        widget, point = self._pixel(where, x, y, plot)
        self._move(widget, point + QPoint(1, 1))
        self._move(widget, point)
        self.wait()

    def click(self, where, x, y, plot=0, double=False):
        widget, point = self._pixel(where, x, y, plot)
        self._move(widget, point)
        self.click_pixel(widget, point, double)

    def click_pixel(self, widget, point, double=False):
        QTest.mouseClick(widget, LEFT, pos=point)
        if double:
            QTest.mouseDClick(widget, LEFT, pos=point)
            QTest.mouseRelease(widget, LEFT, pos=point)  # or Qt holds the button down into later tests
        self.wait()

    def drag(self, where, *points, plot=0):
        widget, _ = self._pixel(where, 0, 0, plot)
        first, *rest = (self._pixel(where, x, y, plot)[1] for x, y in points)
        self._move(widget, first + QPoint(1, 1))
        self._move(widget, first)
        QTest.mousePress(widget, LEFT, pos=first)
        for point in [(first + rest[0]) / 2, *rest]:
            self._move(widget, point)
        QTest.mouseRelease(widget, LEFT, pos=rest[-1])
        self.wait()

    def dialog(self, kind=QDialog):
        (shown,) = (dialog for dialog in self.window.findChildren(kind) if dialog.isVisible())
        return shown

    @property
    def asked(self):
        return any(box.isVisible() for box in self.window.findChildren(QMessageBox))

    def answer(self, text):
        """Press a button of the question that is open."""
        (button,) = (button for button in self.dialog(QMessageBox).buttons() if button.text() == text)
        self.push(button)

    def name_file(self, path):
        """Answer the file dialog that is open."""
        field = self.dialog(QFileDialog).findChild(QLineEdit, "fileNameEdit")
        field.setText(str(path))
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.wait()

    def colour(self, where, x, y, plot=0):
        """Red, green and blue on the screen at a point of a picture."""
        widget, point = self._pixel(where, x, y, plot)
        return widget.grab().toImage().pixelColor(point).getRgb()[:3]

    def row(self, text):
        """The browser's row of this name."""
        (item,) = (item for item in self.dock("survey").items.values() if item.text(0).startswith(text))
        return item

    def click_row(self, text, double=False):
        tree, item = self.dock("survey").tree, self.row(text)
        tree.scrollToItem(item)
        self.click_pixel(tree.viewport(), tree.visualItemRect(item).center(), double)
