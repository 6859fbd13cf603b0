"""Hand moments drawn over a strip's moment diagram."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF
from PySide6.QtWidgets import QApplication, QCheckBox

from ..plan.viewport import pen
from ..state.document import Document
from ..widgets import theme

if TYPE_CHECKING:
    from ....engine.views.hand_checks import Mark

_SIZE = 3.5
# A short name, and the corners of a symbol.
_SYMBOLS = {
    "Direct design": ("direct", ((-1, -1), (1, -1), (1, 1), (-1, 1))),
    "Equivalent frame": ("frame", ((-1.3, 0), (0, -1.3), (1.3, 0), (0, 1.3))),
    "One-way coefficients": ("one-way", ((-1.2, 1), (0, -1.2), (1.2, 1))),
}
LEGEND_HEIGHT = 18


@contextmanager
def waiting() -> Iterator[None]:
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


def untick_for_old_results(box: QCheckBox, document: Document) -> None:
    """Hand methods are never set beside another version's results. Ticking the box again runs
    the model first."""
    if document.results and not document.results.is_current:
        box.setChecked(False)


def draw_marks(
    painter: QPainter, marks: "Sequence[Mark]", places: Sequence[QPointF], legend: QRectF
) -> None:
    colours = theme.current()
    for mark, place in zip(marks, places, strict=True):
        _symbol(painter, mark.method, place, mark.differs)
    entries = [(name, _SYMBOLS[name][0], False) for name in dict.fromkeys(m.method for m in marks)]
    entries += [(mark.method, "differs", True) for mark in marks if mark.differs][:1]
    left = legend.left() + 2 * _SIZE
    for method, text, differs in entries:
        _symbol(painter, method, QPointF(left, legend.center().y()), differs)
        painter.setPen(QColor(colours.faint))
        box = QRectF(left + 8, legend.top(), legend.width(), legend.height())
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
        left += painter.fontMetrics().horizontalAdvance(text) + 22
    if not marks:
        painter.setPen(QColor(colours.faint))
        painter.drawText(legend, Qt.AlignmentFlag.AlignVCenter, "No hand moment: see Hand limits")


def _symbol(painter: QPainter, method: str, at: QPointF, differs: bool) -> None:
    colours = theme.current()
    painter.setPen(pen(colours.caution if differs else colours.text, 1.2))
    painter.setBrush(QColor(colours.caution) if differs else Qt.BrushStyle.NoBrush)
    painter.drawPolygon(QPolygonF([at + QPointF(x, y) * _SIZE for x, y in _SYMBOLS[method][1]]))
