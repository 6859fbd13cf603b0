"""The first page: ways to begin, the examples and the recent files."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QToolButton,
    QWidget,
)

from ...resources import examples
from .widgets.common import column, label, row, sentence


class StartPage(QWidget):
    example_chosen = Signal(Path)
    recent_chosen = Signal(Path)

    def __init__(self, actions: list[QAction]) -> None:
        super().__init__()
        self.buttons = [QToolButton() for _ in actions]
        for button, action in zip(self.buttons, actions, strict=True):
            button.setDefaultAction(action)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            button.setIconSize(QSize(40, 40))
            button.setFixedSize(200, 100)
        self.examples, self.recent = QListWidget(), QListWidget()
        for path in examples():
            self._add(
                self.examples, sentence(path.stem.replace("-", " ")).replace(" us", " (US)"), path
            )
        for listing, signal in (
            (self.examples, self.example_chosen),
            (self.recent, self.recent_chosen),
        ):
            listing.setFixedHeight(220)
            listing.setSpacing(2)
            listing.setCursor(Qt.CursorShape.PointingHandCursor)
            listing.itemClicked.connect(
                lambda item, signal=signal: signal.emit(item.data(Qt.ItemDataRole.UserRole))
            )
        lists = row(
            column(label("Examples", "heading"), self.examples),
            column(label("Recent", "heading"), self.recent),
        )
        page = column(
            None,
            label("Slabwright", "title"),
            label("Finite-element analysis and design of concrete slabs\n", "hint"),
            row(*self.buttons),
            label(),
            lists,
            label("You can also drop a file on this window.", "hint"),
            None,
        )
        page.setFixedWidth(620)
        QHBoxLayout(self).addWidget(page)

    def list_recent(self, paths: list[Path]) -> None:
        self.recent.clear()
        for path in paths:
            self._add(self.recent, f"{path.name}  —  {path.parent}", path)

    @staticmethod
    def _add(listing: QListWidget, text: str, path: Path) -> None:
        QListWidgetItem(text, listing).setData(Qt.ItemDataRole.UserRole, path)
