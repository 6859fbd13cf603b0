"""The calculation behind whatever is clicked."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from html import escape
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QTextBrowser, QVBoxLayout, QWidget

from ....design.checks import FLOOR, Check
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
    notes = "<br>".join(map(escape, calculation.notes))
    parts.append(f"<h3>{escape(calculation.title)}</h3><p>{notes}</p>")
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
        if notice := self._document.rerun_notice:
            calculation = replace(calculation, notes=(notice, *calculation.notes))
        self._shown = calculation
        self.text.setHtml(_html(calculation, self._document.is_stale))
        self.show()

    def _go_stale(self) -> None:
        if self._shown and self.isVisible():
            self.text.setHtml(_html(self._shown, is_stale=True))

    def of_station(self, in_beam: bool, row: int) -> None:
        from ....engine.views.calculations import explain_station
        from ....engine.views.explain import explain_member

        if (results := self._document.results) is None:
            return
        design = results.beams if in_beam else results.stations
        if results.is_current:
            self.present(explain_station(results, design, row, self._document.model.units))
        else:  # a new run may number its stations otherwise
            member = (results.model.beams if in_beam else results.strips)[design.member[row]]
            self._present_when_ready(
                partial(explain_member, in_beam=in_beam, name=member.name, at=design.centre[row])
            )

    def of_name(self, name: str, x: float, y: float) -> None:
        """Show the calculation of a table's row, given its name and place, if it has one."""
        from ....engine.views.explain import explain_named

        self._present_when_ready(partial(explain_named, name=name, at=(x, y)))

    def of_check(self, check: Check) -> None:
        """Show a check's calculation, or put away that of another if it has none."""
        from ....engine.views.explain import explain_check

        results = self._document.results
        if results and results.is_current:
            if calculation := explain_check(results, check, self._document.model.units):
                self.present(calculation)
            else:
                self.hide()
        # Going to the place of another version's fault is no reason to replace its results.
        elif check.object_type != FLOOR:
            self._present_when_ready(partial(explain_check, check=check))

    def _present_when_ready(self, explain: Callable[..., "Calculation | None"]) -> None:
        """`explain` takes the results, and `units` by name."""

        def present() -> None:
            results, units = self._document.results, self._document.model.units
            if results and (calculation := explain(results, units=units)):
                self.present(calculation)

        self._document.when_up_to_date(present)
