"""One face's bars, on matplotlib axes whose coordinates are mm."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ..engine.results import Results
from ..engine.views.bars import bar_symbols
from ..model import geometry
from ..model.units import UnitSystem
from .plan_drawing import BACKING, INK

COLOURS = {"A": "#0e7f8c", "B": "#b26a00", "": INK}
_TEXT = 5.0  # points


def draw_bars(
    axes: Axes,
    results: Results,
    face: str,
    layer: str | None = None,
    units: UnitSystem | None = None,
) -> None:
    """Each group as a typical bar, its extent and its label. Set the axes' limits first: a label
    with no room gives way to the group's name, which the table of bars explains."""
    symbols = bar_symbols(results, face, layer, units)
    colours = [COLOURS[symbol.group.layer] for symbol in symbols]
    for lines, width in (([s.bar for s in symbols], 1.0), ([s.extent for s in symbols], 0.3)):
        axes.add_collection(LineCollection(lines, colors=colours, lw=width, zorder=4))
    for symbol, colour in zip(symbols, colours, strict=True):
        tick = (2, 0, symbol.angle + 45)
        axes.plot(*symbol.extent.T, ls="none", marker=tick, ms=3, mew=0.5, color=colour, zorder=4)
        axes.plot(*symbol.at, marker="o", ms=1.6, color=colour, zorder=4)

    height = _TEXT * np.ptp(axes.get_xlim()) / (axes.bbox.width * 72 / axes.figure.dpi)
    taken: list[shapely.Polygon] = []
    for symbol, colour in zip(symbols, colours, strict=True):
        up = geometry.left_of(geometry.direction(symbol.angle)) * 0.8 * height
        spots = [symbol.bar.mean(axis=0), symbol.at, *symbol.bar]
        places = [
            (text, spot + side * up)
            for text in (symbol.label, symbol.group.name)
            for spot in spots
            for side in (1, -1)
        ]
        for text, at in places:
            size = (0.62 * height * len(text), 1.2 * height)
            room = shapely.Polygon(geometry.rectangle(at, size, symbol.angle))
            if not shapely.intersects(room, taken).any():
                break
        taken.append(room)
        axes.text(
            at[0],
            at[1],
            text,
            size=_TEXT,
            color=colour,
            rotation=symbol.angle,
            ha="center",
            va="center",
            bbox=BACKING,
            zorder=7,
            clip_on=True,
        )
