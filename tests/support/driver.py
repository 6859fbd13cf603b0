"""Drives the real window with mouse and key events, as a user would."""

import time

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

LEFT, Key, Modifier = Qt.MouseButton.LeftButton, Qt.Key, Qt.KeyboardModifier


class Driver:
    """Places are in metres."""

    def __init__(self, window):
        self.window, self.canvas, self.document = window, window.canvas, window.document
        window.show()
        self.activate()

    @property
    def model(self):
        return self.document.model

    @property
    def prompt(self):
        return self.window.status.prompt.text()

    def activate(self):
        self.window.activateWindow()
        QTest.qWaitForWindowActive(self.window)

    def pixel(self, x, y):
        return self.canvas.view.to_screen((x * 1000, y * 1000)).toPoint()

    def hover(self, x, y, off=(0, 0)):
        QTest.mouseMove(
            self.window.windowHandle(),
            self.canvas.mapTo(self.window, self.pixel(x, y) + QPoint(*off)),
        )

    def click(self, x, y, modifier=Modifier.NoModifier, off=(0, 0)):
        QTest.mouseClick(self.canvas, LEFT, modifier, self.pixel(x, y) + QPoint(*off))

    def drag(self, start, end, button=LEFT):
        QTest.mousePress(self.canvas, button, pos=self.pixel(*start))
        target = self.pixel(*end)
        QTest.mouseMove(self.canvas, target)
        QTest.mouseRelease(self.canvas, button, pos=target)

    def press(self, key, modifier=Modifier.NoModifier):
        QTest.keyClick(QApplication.focusWidget() or self.window, key, modifier)
        QApplication.processEvents()

    def type(self, *lines):
        for line in lines:
            for character in line:
                self.press(character)
            self.press(Key.Key_Return)

    def choose(self, box, text):
        box.setCurrentIndex(box.findText(text))
        box.activated.emit(box.currentIndex())

    def set_property(self, name, text):
        editor = self.window.properties.form.editors[name]
        if isinstance(editor, QComboBox):
            self.choose(editor, text)
        else:
            QApplication.processEvents()
            editor.setFocus()
            editor.selectAll()
            self.type(text)
        self.canvas.setFocus()

    def accept_dialog(self):
        QTest.keyClick(QApplication.activeModalWidget(), Key.Key_Return)
        self.activate()

    def wait_until(self, done, seconds=120):
        deadline = time.monotonic() + seconds
        while not done():
            assert time.monotonic() < deadline, "timed out"
            QApplication.processEvents()
            time.sleep(0.005)  # QTest.qWait would keep the GIL from the window's threads

    def settle(self):
        self.canvas.repaint()
        self.wait_until(lambda: not self.window.live.is_due)
        self.wait_until(lambda: not self.window.runner.busy and not self.canvas.overlays.busy)
        QApplication.processEvents()

    def run(self):
        self.press(Key.Key_F5)
        self.settle()
