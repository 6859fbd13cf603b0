"""The calculation behind whatever is clicked."""

from html import escape
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QTextBrowser, QVBoxLayout, QWidget

from ..state.document import Document
from ..widgets import theme

if TYPE_CHECKING:
    from ....engine.views.calculations import Calculation


def _html(calculation: "Calculation", is_stale: bool) -> str:
    colours = theme.current()
    faint = f'style="color: {colours.faint}"'
    parts = []
    if is_stale:
        parts.append(f'<h3 style="color: {colours.fail}">The model has changed since.</h3>')
    parts += [f"<h3>{escape(calculation.title)}</h3><p>{escape(' '.join(calculation.notes))}</p>"]
    for working in calculation.workings:
        parts.append(
            f"<h4>{escape(working.title)}</h4><p><span {faint}>{escape(working.combination)}</span>"
            f'<br>{escape(",  ".join(working.given))}</p><table width="100%" cellpadding="3">'
        )
        for index, step in enumerate(working.steps):
            substituted = ""
            if step.substituted not in ("", step.formula, step.shown):
                substituted = f"<br><span {faint}>= {escape(step.substituted)}</span>"
            parts.append(
                f'<tr bgcolor="{colours.base if index % 2 else colours.window}">'
                f"<td><b>{escape(step.name)}</b></td><td>{escape(step.formula)}{substituted}</td>"
                f'<td align="right" style="white-space: pre">{escape(step.shown)}</td>'
                f'<td width="130" {faint}><small>{escape(step.clause)}</small></td></tr>'
            )
        parts.append("</table>")
    return "".join(parts)


class CalculationView(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document, self.text = document, QTextBrowser(openLinks=False)
        self._shown: Calculation | None = None
        self.setWindowTitle("Calculation")
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.resize(720, 600)
        QVBoxLayout(self).addWidget(self.text)
        document.model_changed.connect(self._go_stale)
        document.opened.connect(self.hide)

    def present(self, calculation: "Calculation") -> None:
        self._shown = calculation
        self.text.setHtml(_html(calculation, self._document.is_stale))
        self.show()

    def _go_stale(self) -> None:
        if self._shown and self.isVisible():
            self.text.setHtml(_html(self._shown, is_stale=True))

    def of_station(self, in_beam: bool, row: int) -> None:
        from ....engine.views.calculations import explain_station

        if results := self._document.results:
            design = results.beams if in_beam else results.stations
            self.present(explain_station(results, design, row, self._document.model.units))

    def of_name(self, name: str, x: float, y: float) -> None:
        """Show the calculation of a table's row, given its name and place, if it has one."""
        from ....engine.views.explain import explain_named

        results, units = self._document.results, self._document.model.units
        if results and (calculation := explain_named(results, name, (x, y), units)):
            self.present(calculation)
