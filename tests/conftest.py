"""The `verify` fixture: a check against a reference that also fills the manual's table."""

from pathlib import Path

import pytest

PAGE = Path(__file__).parent.parent / "docs" / "verification.md"
MARKER = "<!-- table -->"
_rows = []


def pytest_addoption(parser):
    parser.addoption("--write-verification", action="store_true", help=f"rewrite {PAGE.name}")


@pytest.fixture
def answers(monkeypatch):
    """Replies waiting for the window's questions and file dialogs; `asked` records them."""

    class Answers(list):
        def __init__(self):
            self.asked = []

        def __call__(self, parent, title, text, *choices):
            self.asked.append(text)
            return self.pop(0) if choices else "OK"

    replies = Answers()
    monkeypatch.setattr("slabwright.app.window.widgets.common.ask", replies)
    for name in ("getSaveFileName", "getOpenFileName"):
        monkeypatch.setattr(
            f"PySide6.QtWidgets.QFileDialog.{name}", lambda *_: (str(replies.pop(0)), "")
        )
    return replies


@pytest.fixture
def open_window(qapp, qtbot, answers, tmp_path, monkeypatch):
    """Opens windows that keep their settings and autosaves in the test's own folder."""
    from driver import Driver
    from PySide6.QtCore import QSettings

    from slabwright.app.window.main_window import MainWindow

    qapp.setOrganizationName("Slabwright")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path))
    monkeypatch.setattr(
        "slabwright.app.window.state.autosave._folder", lambda: tmp_path / "autosave"
    )
    windows = []

    def opened(model=None, live=False):
        QSettings().setValue("live", live)
        windows.append(MainWindow())
        user = Driver(windows[-1])
        if model:
            user.document.open(model)
            qapp.processEvents()
        return user

    yield opened
    for window in windows:
        window.document.undo_stack.setClean()
        window.close()
        window.deleteLater()


@pytest.fixture
def verify(record_property):
    def check(case, source, reference, ours, tolerance):
        record_property("verified", [case, source, float(reference), float(ours), tolerance])
        assert ours == pytest.approx(reference, rel=tolerance), case

    return check


def pytest_runtest_logreport(report):
    if report.when == "call":
        area = report.nodeid.split("::")[0].rsplit("test_", 1)[1].removesuffix(".py")
        _rows.extend((area, *value) for key, value in report.user_properties if key == "verified")


def pytest_sessionfinish(session, exitstatus):
    config = session.config
    if exitstatus or not config.getoption("--write-verification") or hasattr(config, "workerinput"):
        return
    lines, current = [], None
    for area, case, source, reference, ours, tolerance in sorted(_rows):
        if area != current:
            current = area
            lines += ["", f"## {area.replace('_', ' ').capitalize()}", ""]
            lines += ["| case | source | reference | ours | error | allowed |", "|---" * 6 + "|"]
        error = round(100 * (ours / reference - 1), 2) + 0.0
        lines.append(
            f"| {case} | {source} | {reference:.5g} | {ours:.5g} | {error:+.2f} % "
            f"| {100 * tolerance:.2g} % |"
        )
    head = PAGE.read_text("utf-8").split(MARKER)[0]
    PAGE.write_text(head + MARKER + "\n" + "\n".join(lines) + "\n", "utf-8")
