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
        if word in ("none", "not recorded"):
            return self.faint
        return {"ok": self.ok, "agrees": self.ok, "fail": self.fail}.get(word, self.caution)


LIGHT = Theme(
    window="#f3f4f6",
    base="#ffffff",
    border="#d3d7de",
    text="#1c1f24",
    faint="#6b727d",
    accent="#1668d9",
    paper="#fbfbfc",
    rule="#e9ebef",
    slab="#e4e7ec",
    support="#545b66",
    load="#a2479c",
    layer_a="#0e7f8c",
    layer_b="#b26a00",
    ok="#177d3b",
    caution="#b25e00",
    fail="#c81e2b",
)
DARK = Theme(
    window="#24272d",
    base="#1b1d22",
    border="#3b4049",
    text="#e4e7eb",
    faint="#9aa1ad",
    accent="#5aa2ff",
    paper="#15171b",
    rule="#22252b",
    slab="#363b44",
    support="#9aa1ad",
    load="#dc8ed6",
    layer_a="#3fc1cf",
    layer_b="#f0a73a",
    ok="#43c46f",
    caution="#f5a623",
    fail="#ff6470",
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
