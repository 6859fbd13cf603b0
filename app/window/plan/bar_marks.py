"""Bars on the plan."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt

from ....model.units import UnitSystem
from ..state.view_settings import shown_bars
from ..widgets.theme import faded
from .viewport import Pencil, path_of, pen

if TYPE_CHECKING:
    from ....engine.results import Results


def bar_marks(
    results: "Results", hidden: frozenset[str], units: UnitSystem
) -> list[Callable[[Pencil], None]]:
    return [_layer(results, face, layer, units) for face, layer in shown_bars(hidden)]


def _layer(
    results: "Results", face: str, layer: str, units: UnitSystem
) -> Callable[[Pencil], None]:
    from ....engine.views.bars import bar_symbols

    symbols = [
        s for s in bar_symbols(results, face, None, units) if (s.group.layer or "A") == layer
    ]
    bars, extents = path_of(s.bar for s in symbols), path_of(s.extent for s in symbols)
    style = Qt.PenStyle.SolidLine if face == "top" else Qt.PenStyle.DashLine

    def draw(pencil: Pencil) -> None:
        theme = pencil.theme
        colour = theme.layer_a if layer == "A" else theme.layer_b
        pencil.path(extents, pen(colour))
        pencil.path(bars, pen(colour, 2.2, style))
        for symbol in symbols:
            pencil.symbol(symbol.at, "circle", colour, theme.base, 2)
            pencil.text(symbol.at, symbol.label, colour, (3, -3), backing=faded(theme.base, 215))

    return draw
