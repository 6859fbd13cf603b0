"""Says, above every view, when the results are another version's, or have just replaced such."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from ..state.document import Document
from ..widgets import theme
from ..widgets.common import sentence


class VersionBanner(QLabel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setMargin(5)
        document.results_changed.connect(self.refresh)

    def refresh(self) -> None:
        results, colours = self._document.results, theme.current()
        if results and not results.is_current:
            self.setText(f"{sentence(results.version_notice)} with F5.")
            background = colours.caution
        else:
            self.setText(self._document.rerun_notice)
            background = colours.accent
        self.setStyleSheet(f"background: {background}; color: {colours.base}; font-weight: 600")
        self.setVisible(bool(self.text()))
