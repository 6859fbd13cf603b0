"""Seeded sequences of whatever can be done in the window, in no sensible order."""

import contextlib
import random
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

from driver import LEFT, Driver, Key, Modifier
from PySide6.QtCore import QPoint, QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit
from ugly_floors import Sketch

import slabwright
from slabwright.app.window.main_window import MainWindow
from slabwright.app.window.plan.draw_tools import DRAWABLES
from slabwright.app.window.plan.edit_tools import TRANSFORMS
from slabwright.model.editing.edits import ref_to
from slabwright.model.tables.serialise import read_model

LENGTH = 40
_TEXTS = ("", "0", "1", "-1", "0.3", "2", "45", "300", "1e9", "nan", "x", "C1", "2,1", "300, 500")
_POINTS = ("0,0", "@0,0", "@1,0", "@2,2", "3<45", "2", "0", "@0.001,0", "2x2", "3", "1,", "@", "")
_COMMANDS = (
    *("Delete", "Select all", "Generate strips", "Find panels", "Edit the laid-out bars"),
    *("Override punching of the selection", "Lay out tendons…"),
    *("Snap", "Ortho", "Fit", "Zoom in", "Zoom out"),
)


class Fidget:
    """Each public method is one action."""

    def __init__(self, user, rng):
        self.user, self.window, self.document, self.rng = user, user.window, user.document, rng

    def _place(self):
        columns = [[x / 1000 for x in column.at] for column in self.user.model.columns]
        anywhere = [self.rng.uniform(-0.6, 5.5), self.rng.uniform(-0.6, 4.5)]
        return self.rng.choice([anywhere, anywhere, *self.rng.sample(columns, len(columns))[:1]])

    def _give_points(self, count):
        for _ in range(count):
            if self.rng.random() < 0.2:
                self.user.canvas.enter(self.rng.choice(_POINTS))
            else:
                place = self._place()
                self.user.hover(*place)
                self.user.canvas.repaint()
                self.user.click(*place)
            if self.rng.random() < 0.15:
                QTest.keyClick(self.user.canvas, self.rng.choice([Key.Key_A, Key.Key_Backspace]))

    def _trigger(self, name):
        self.window.commands[name].trigger()
        self._answer_dialog()

    def _answer_dialog(self):
        if QApplication.activeModalWidget():
            QTest.keyClick(QApplication.activeModalWidget(), Key.Key_Return)
        if unsatisfied := QApplication.activeModalWidget():
            unsatisfied.close()

    def _pick(self, box):
        if box.isEnabled():
            self.user.choose(box, box.itemText(self.rng.randrange(box.count())))

    def _click_a_cell(self, grid):
        rows, columns = grid.model().rowCount(), grid.model().columnCount()
        if rows and columns:
            index = grid.model().index(self.rng.randrange(rows), self.rng.randrange(columns))
            grid.scrollTo(index)
            for click in (QTest.mouseClick, QTest.mouseDClick):
                click(grid.viewport(), LEFT, pos=grid.visualRect(index).center())

    def draw(self):
        drawable = self.rng.choice(DRAWABLES)
        self._trigger(drawable.name)
        self._give_points(
            {"point": 1, "polygon": 3}.get(drawable.shape, self.rng.choice([2, 2, 3]))
        )
        if self.rng.random() < 0.8:
            self.user.canvas.enter("")

    def transform(self):
        self.select()
        self._trigger(self.rng.choice(TRANSFORMS).name)
        if self.rng.random() < 0.2:
            self.undo()
        self._give_points(2)
        self.user.canvas.enter(self.rng.choice(_POINTS))

    def select(self):
        self._trigger("Select")
        if self.rng.random() < 0.3:
            self.user.drag(self._place(), self._place())
        else:
            modifier = self.rng.choice([Modifier.NoModifier] * 3 + [Modifier.ControlModifier])
            self.user.click(*self._place(), modifier)

    def reshape(self):
        self.select()
        if handles := self.user.canvas.tool.handles:
            start = self.rng.choice(handles).at / 1000
            if self.rng.random() < 0.3:
                self.user.click(*start, Modifier.ControlModifier)
            else:
                self.user.drag(start, self._place())

    def set_property(self):
        if editors := self.window.properties.form.editors:
            editor = self.rng.choice(list(editors.values()))
            if isinstance(editor, QComboBox):
                self._pick(editor)
            elif isinstance(editor, QLineEdit):
                editor.selectAll()
                editor.insert(self.rng.choice(_TEXTS))
                QTest.keyClick(editor, Key.Key_Return)
            else:
                editor.click()
                self._answer_dialog()

    def edit_data(self):
        data = self.window.data
        self.window.tabs.setCurrentWidget(data)
        data.names.setCurrentRow(self.rng.randrange(data.names.count()))
        self._click_a_cell(data.grid)
        cell, button = (
            data.grid.currentIndex(),
            self.rng.choice([data.add, data.remove, None, None]),
        )
        if button and button.isVisible():
            button.click()
        elif cell.isValid():
            data.grid.model().setData(cell, self.rng.choice(_TEXTS))

    def command(self):
        self._trigger(self.rng.choice(_COMMANDS))

    def undo(self):
        for _ in range(self.rng.randint(1, 4)):
            self._trigger(self.rng.choice(["Undo", "Undo", "Undo", "Redo"]))

    def escape(self):
        QTest.keyClick(self.user.canvas, Key.Key_Escape)

    def switch_units(self):
        self._pick(self.window.status.units)

    def switch_tab(self):
        tabs = self.rng.choice([self.window.tabs, self.window.side, self.window.foot])
        tabs.setCurrentIndex(self.rng.randrange(tabs.count()))

    def run(self):
        self._trigger("Run")
        if self.rng.random() < 0.3:  # while it is running
            self.undo()
        self.user.settle()

    def explain(self):
        self._trigger("Explain")
        self.user.click(*self._place())

    def look_at_results(self):
        self.window.tabs.setCurrentWidget(self.user.canvas)
        bar, layers = self.window.result_bar, self.window.layers
        for box in (bar.field, bar.case, bar.diagram):
            self._pick(box)
        layer = layers.item(self.rng.randrange(layers.count())).data(Qt.ItemDataRole.UserRole)
        if layer:
            self.window.display.show_layer(layer, layer in self.window.display.hidden)

    def read_tables(self):
        tables = self.window.tables
        self.window.tabs.setCurrentWidget(tables)
        tables.hand.setChecked(self.rng.random() < 0.3)
        if tables.choice.count():
            self._pick(tables.choice)
            column = self.rng.randrange(tables.grid.model().columnCount())
            tables.grid.sortByColumn(column, Qt.SortOrder.AscendingOrder)
            self._click_a_cell(tables.grid)

    def edit_tendon(self):
        if not self.user.model.tendons:
            return
        self.document.select([ref_to(self.rng.choice(self.user.model.tendons))])
        editor = self.window.tendon_editor
        QApplication.processEvents()
        if self.rng.random() < 0.3 or not editor.shown:
            editor.drape.click()
            return
        start = QPoint(*map(round, self.rng.choice(list(editor.elevation.handle_points()))))
        end = start + QPoint(0, self.rng.choice([-300, -10, 4, 25, 300]))
        QTest.mousePress(editor.elevation, LEFT, pos=start)
        QTest.mouseMove(editor.elevation, end)
        if self.rng.random() < 0.3:  # with the button still down
            self.undo()
            QTest.mouseMove(editor.elevation, start)
        QTest.mouseRelease(editor.elevation, LEFT, pos=end)


ACTIONS = [name for name in vars(Fidget) if not name.startswith("_")]
ACTIONS += ["draw", "draw", "set_property", "set_property", "undo", "look_at_results"]


def try_sequence(user, seed):
    """Raises the first fault. Afterwards the model must survive saving, undoing and redoing."""
    rng, window, stack = random.Random(seed), user.window, user.document.undo_stack
    sketch = Sketch(rng)
    for blemish in rng.sample([sketch.tendon, sketch.beam, sketch.opening], rng.randint(0, 2)):
        blemish()
    start, fidget, raised, refusals = read_model(sketch.floor), Fidget(user, rng), [], []
    user.document.open(start)
    for name, state in (("Snap", True), ("Ortho", False)):
        window.commands[name].setChecked(state)
    hear = window.runner.refused.connect(lambda reason: refusals.append(reason))
    with (
        patch("sys.excepthook", lambda kind, error, trace: raised.append(error)),
        patch("slabwright.app.window.widgets.common.ask", lambda *_: "OK"),
    ):
        try:
            for action in ["run", *rng.choices(ACTIONS, k=LENGTH - 1)]:
                getattr(fidget, action)()
                user.settle()
                if raised:
                    raise raised[0]
                for reason in refusals:
                    assert "has a fault" not in reason and "unexpectedly" not in reason, reason
        finally:
            window.runner.disconnect(hear)
        end, index = user.model, stack.index()
        stack.setIndex(0)
        assert user.model == start, "undoing everything does not give the first model"
        stack.setIndex(index)
        assert user.model == end, "redoing everything does not give the last model"
        if raised:
            raise raised[0]
    with tempfile.TemporaryDirectory() as folder:
        slabwright.save(Path(folder, "floor.h5"), end, user.document.current_results)
        assert slabwright.load(Path(folder, "floor.h5")) == end, "the saved model is another"


@contextlib.contextmanager
def own_window():
    """A window outside pytest, which leaves the user's settings and autosaves alone."""
    application = QApplication(sys.argv[:1])
    with (
        tempfile.TemporaryDirectory() as folder,
        patch("slabwright.app.window.state.autosave._folder", lambda: Path(folder, "autosave")),
    ):
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        window = MainWindow()
        yield Driver(window)
        window.document.undo_stack.setClean()
        window.close()
    application.quit()
