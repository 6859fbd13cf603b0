"""Follow docs/tutorial.md in the real window, and save its pictures and the README's.

xvfb-run -s "-screen 0 1366x768x24" .venv/bin/python scripts/tutorial.py [FOLDER]
"""

import sys
import tempfile
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths
from PySide6.QtWidgets import QApplication

from slabwright.app.window.main_window import MainWindow
from slabwright.design.checks import KINDS
from slabwright.resources import examples

ROOT = Path(__file__).resolve().parent.parent
sys.path.append(str(ROOT / "tests" / "support"))
from driver import Driver, Key, Modifier  # noqa: E402


def follow(user: Driver, folder: Path) -> None:
    window = user.window

    def picture(name: str) -> None:
        user.settle()
        window.repaint()
        QApplication.processEvents()
        window.screen().grabWindow(window.winId()).save(str(folder / f"{name}.png"))

    user.press(Key.Key_N, Modifier.ControlModifier | Modifier.ShiftModifier)
    user.accept_dialog()
    user.press(Key.Key_R)
    user.set_property("thickness", "260")
    user.type("0,0", "@19,13")
    user.press(Key.Key_F)
    user.press(Key.Key_C)
    user.type("0.5,0.5")
    user.press(Key.Key_Escape)
    user.click(0.5, 0.5)
    user.press(Key.Key_A, Modifier.ShiftModifier)
    user.type("0,0", "@6,6", "4x3")
    user.press(Key.Key_Escape)
    user.press(Key.Key_O)
    user.click(8.5, 8.5)
    user.hover(10.5, 10)
    picture("drawing")
    user.click(10.5, 10)
    user.press(Key.Key_L)
    user.press(Key.Key_Return)
    user.press(Key.Key_Escape)
    user.run()
    picture("results")
    open_kinds = [v.kind for v in user.document.results.verdicts if v.status != "ok"]
    assert (user.document.results.status, open_kinds) == ("incomplete", ["inputs", "service"])

    user.press(Key.Key_L)
    user.set_property("pattern", "Finishes")
    user.set_property("pressure", "1.5")
    user.press(Key.Key_Return)
    user.press(Key.Key_Escape)
    window.tabs.setCurrentWidget(window.data)
    window.data.show_sheet("Deflections")
    window.data.add.click()
    dead = window.data.grid.model().sheet.columns.index("Dead")
    window.data.enter(0, dead, [["1", "1", "0.3"]])  # Dead, Finishes and Live
    window.tabs.setCurrentWidget(window.canvas)
    user.run()
    service = window.verdicts.topLevelItem(KINDS.index("service"))
    service.setExpanded(True)
    window.verdicts.scrollToItem(service.child(5))
    picture("verdicts")
    assert user.document.results.status == "ok", user.document.results.checks[0]

    user.document.undo_stack.setClean()
    window.files.open(next(p for p in examples() if p.stem == "office-floor"), as_example=True)
    user.run()
    user.click(7, 13.5)
    picture("window")
    window.foot.setCurrentWidget(window.chart)
    window.tabs.setCurrentWidget(window.view3d)
    user.wait_until(lambda: window.view3d.plotter)
    picture("3d")


def main() -> None:
    application = QApplication(["slabwright"])
    QStandardPaths.setTestModeEnabled(True)
    with tempfile.TemporaryDirectory() as settings:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, settings)
        window = MainWindow()
        window.setGeometry(0, 0, 1366, 768)
        follow(Driver(window), Path(sys.argv[1]) if sys.argv[1:] else ROOT / "docs" / "images")
        window.close()
    application.quit()


if __name__ == "__main__":
    main()
