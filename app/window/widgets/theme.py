"""Colours and icons, light and dark."""

from dataclasses import dataclass

import qtawesome
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Theme:
    window: str
    base: str
    border: str
    text: str
    faint: str
    accent: str
    paper: str  # of the plan
    rule: str  # its background grid
    slab: str
    support: str
    load: str
    layer_a: str
    layer_b: str
    ok: str
    caution: str
    fail: str

    def status(self, word: str) -> str:
        return {"ok": self.ok, "agrees": self.ok, "fail": self.fail}.get(word, self.caution)


LIGHT = Theme(
    *("#f3f4f6", "#ffffff", "#d3d7de", "#1c1f24", "#6b727d", "#1668d9"),
    *("#fbfbfc", "#e9ebef", "#e4e7ec", "#545b66", "#a2479c", "#0e7f8c", "#b26a00"),
    *("#177d3b", "#b25e00", "#c81e2b"),
)
DARK = Theme(
    *("#24272d", "#1b1d22", "#3b4049", "#e4e7eb", "#9aa1ad", "#5aa2ff"),
    *("#15171b", "#22252b", "#363b44", "#9aa1ad", "#dc8ed6", "#3fc1cf", "#f0a73a"),
    *("#43c46f", "#f5a623", "#ff6470"),
)


def current() -> Theme:
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT


def icon(name: str, colour: str | None = None) -> QIcon:
    theme = current()
    made: QIcon = qtawesome.icon(
        f"mdi6.{name}", color=colour or theme.text, color_disabled=theme.border
    )
    return made


def faded(colour: str, alpha: int) -> QColor:
    result = QColor(colour)
    result.setAlpha(alpha)
    return result


def apply(theme: Theme) -> None:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.window))
    for colour, roles in (
        (theme.window, (role.Window, role.Button, role.AlternateBase)),
        (theme.base, (role.Base, role.ToolTipBase, role.HighlightedText)),
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (theme.faint, (role.PlaceholderText,)),
        (theme.accent, (role.Highlight, role.Link, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded(theme.faint, 150))
    QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)


def style_sheet(theme: Theme) -> str:
    tint = faded(theme.accent, 45).name(QColor.NameFormat.HexArgb)
    return f"""
        QToolBar {{ border: none; spacing: 1px; padding: 2px; background: {theme.window}; }}
        QToolBar QToolButton {{ border: none; border-radius: 4px; padding: 3px; }}
        QToolBar QToolButton:hover {{ background: {theme.border}; }}
        QToolBar QToolButton:checked {{ background: {tint}; }}
        QTabWidget::pane {{ border: none; border-top: 1px solid {theme.border}; }}
        QTabBar::tab {{ border: none; padding: 5px 12px; color: {theme.faint}; }}
        QTabBar::tab:selected {{ color: {theme.text}; border-bottom: 2px solid {theme.accent}; }}
        QStatusBar::item {{ border: none; }}
        QLabel[role="error"] {{ color: {theme.fail}; }}
        QLabel[role="hint"] {{ color: {theme.faint}; }}
        QLabel[role="heading"] {{ font-weight: 600; }}
        QLabel[role="title"] {{ font-size: 26px; font-weight: 600; }}
        QLineEdit[invalid="true"] {{ border: 1px solid {theme.fail}; padding: 2px; }}
    """
