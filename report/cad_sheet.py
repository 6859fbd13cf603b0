"""A DXF drawing that is drawn on in the plan's mm, and written in mm or inches."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ezdxf import filemanagement, zoom
from ezdxf.enums import TextEntityAlignment
from ezdxf.lldxf.const import BOUNDARY_PATH_DEFAULT

from ..model.arrays import Floats
from ..model.units import UnitSystem, unit

Point = Sequence[float] | Floats
Align = TextEntityAlignment


class CadLayer(NamedTuple):
    name: str
    colour: int = 7  # AutoCAD's index
    weight: int = 25  # hundredths of a mm
    linetype: str = "Continuous"
    on: bool = True


# Dashes and gaps, in heights of text.
_LINETYPES = {"DASHED": (1.0, -0.5), "CENTER": (4.0, -0.6, 0.6, -0.6)}


class CadSheet:
    """A DXF drawing in the making. A layer is made when it is first drawn on."""

    def __init__(self, system: UnitSystem, bounds: Iterable[float]) -> None:
        self.system, self._size = system, unit("section", system).size
        self.left, self.bottom, self.right, self.top = bounds
        across = max(self.right - self.left, self.top - self.bottom)
        self.text_height = min(max(25.0 * round(across / 3500), 100.0), 250.0)
        self._document = filemanagement.new("R2010", units=1 if system == "US" else 4)
        self._document.header["$MEASUREMENT"] = int(system != "US")
        self._document.styles.get("Standard").dxf.font = "arial.ttf"
        for name, dashes in _LINETYPES.items():
            pattern = [each * self.text_height / self._size for each in dashes]
            self._document.linetypes.add(name, [sum(map(abs, pattern)), *pattern])
        self._space = self._document.modelspace()

    def polyline(
        self,
        layer: CadLayer,
        vertices: Iterable[Point],
        *,
        closed: bool = False,
        width: float = 0.0,
    ) -> None:
        """A vertex's third number is the bulge of an arc."""
        rows = [(*self._at(v), v[2] if len(v) > 2 else 0.0) for v in vertices]
        style = {**self._on(layer), "const_width": width / self._size, "flags": 128}
        self._space.add_lwpolyline(rows, "xyb", close=closed, dxfattribs=style)

    def circle(self, layer: CadLayer, centre: Point, diameter: float) -> None:
        self._space.add_circle(self._at(centre), diameter / 2 / self._size, self._on(layer))

    def fill(self, layer: CadLayer, rings: Iterable[Floats], colour: str | None = None) -> None:
        """A ring within another is a hole. `colour` is #rrggbb, or else the layer's."""
        hatch = self._space.add_hatch(color=256, dxfattribs=self._on(layer))
        hatch.dxf.hatch_style = 0
        if colour:
            hatch.dxf.true_color = int(colour[1:], 16)
        for ring in rings:
            hatch.paths.add_polyline_path(map(self._at, ring), flags=BOUNDARY_PATH_DEFAULT)

    def text(
        self,
        layer: CadLayer,
        text: str,
        at: Point,
        align: Align = Align.BOTTOM_LEFT,
        *,
        angle: float = 0.0,
        scale: float = 1.0,
    ) -> None:
        """Write one line of text, turned so as to read from the bottom or the right."""
        literal = re.sub("%(?=%)|(?<=%)%", "%%%", text).replace("^", "^ ")  # CAD's control codes
        self._space.add_text(
            literal,
            height=scale * self.text_height / self._size,
            rotation=90 - (90 - round(angle, 6)) % 180,
            dxfattribs=self._on(layer),
        ).set_placement(self._at(at), align=align)

    def save(self, path: Path) -> None:
        margin = 20 * self.text_height
        corners = (
            (self.left - margin, self.bottom - margin),
            (self.right + margin, self.top + margin),
        )
        zoom.window(self._space, *map(self._at, corners))
        self._document.saveas(path)

    def _at(self, point: Point) -> tuple[float, float]:
        return float(point[0]) / self._size, float(point[1]) / self._size

    def _on(self, layer: CadLayer) -> dict[str, Any]:
        if layer.name not in self._document.layers:
            made = self._document.layers.add(
                layer.name, color=layer.colour, linetype=layer.linetype, lineweight=layer.weight
            )
            if not layer.on:
                made.off()
        return {"layer": layer.name}
