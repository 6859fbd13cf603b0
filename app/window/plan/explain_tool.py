"""The tool that finds the calculation behind whatever is clicked."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from ....model.arrays import Floats
from ....model.errors import InputError
from ..state.view_settings import shown_bars
from .tool import Tool, ToolHost

if TYPE_CHECKING:
    from ....engine.views.calculations import Calculation


class ExplainTool(Tool):
    name, snaps = "Explain", False

    def __init__(self, host: ToolHost, present: Callable[["Calculation"], None]) -> None:
        super().__init__(host)
        self._present = present

    @property
    def prompt(self) -> str:
        return "Explain: click a column, a beam, a bar, or a strip of the layer that is shown"

    def take(self, point: Floats) -> None:
        if (results := self.document.results) and not results.is_current:
            self.document.when_up_to_date(partial(self._explain_later, point))
        else:
            self._explain(point)

    def _explain_later(self, point: Floats) -> None:
        # The click is long past, and its prompt still stands, so a miss needs no message.
        with suppress(InputError):
            self._explain(point)

    def _explain(self, point: Floats) -> None:
        from ....engine.views.explain import bars_at, explain_at, explain_bars

        display, results = self.host.display, self.document.results
        if results is None:
            raise InputError("there is nothing to explain yet: press F5 first")
        units = self.document.model.units
        group = bars_at(results, point, self.host.reach, shown_bars(display.hidden))
        if group is not None:
            self._present(explain_bars(results, group, units))
            return
        layer = "B" if (display.diagram or display.field)[-1:].upper() == "B" else "A"
        self._present(explain_at(results, point, layer, units))
