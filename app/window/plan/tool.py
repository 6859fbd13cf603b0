"""What the canvas asks of a tool, and what a tool may ask of the canvas."""

import math
from typing import Protocol

import numpy as np
from PySide6.QtCore import Qt

from ....model.arrays import Floats
from ....model.base import Item
from ....model.errors import InputError
from ....model.units import show
from ..state.document import Document
from ..state.view_settings import Display
from .scene import Scene
from .snaps import Snap, typed_point
from .viewport import Pencil, pen


class ToolHost(Protocol):
    """The plan that a tool works on."""

    document: Document
    display: Display
    scene: Scene
    snap: Snap  # where the cursor is, after snapping
    prototypes: dict[str, Item]  # what the drawing tools will draw next, by its noun

    @property
    def reach(self) -> float:
        """How near a click must be to pick something, in mm on the plan."""

    def use(self, tool: "Tool") -> None:
        """Make this the current tool."""

    def say(self, text: str) -> None:
        """Put some news before the next prompt."""

    def reveal(self, item: Item) -> None:
        """Show the layer of something just drawn."""

    def report_click(self, point: Floats) -> None:
        """Tell the other views of a click that selects."""


class Tool:
    """Collects points. Any method may raise InputError, which the canvas shows."""

    name = ""
    snaps = True

    def __init__(self, host: ToolHost) -> None:
        self.host, self.document = host, host.document
        self.points: list[Floats] = []

    @property
    def prompt(self) -> str:
        raise NotImplementedError

    @property
    def square_from(self) -> Floats | None:
        """The point that ortho keeps in line with."""
        return self.points[-1] if self.points else None

    def begin(self) -> None:
        self.points = []

    def press(self, point: Floats, modifiers: Qt.KeyboardModifier) -> None:
        self.take(point)

    def drag(self) -> None:
        pass

    def take(self, point: Floats) -> None:
        raise InputError("pick a tool before typing a point")

    def typed(self, text: str) -> None:
        last = self.points[-1] if self.points else None
        self.take(typed_point(text, last, self.host.snap.point, self.document.model.units))

    def finish(self) -> None:
        """Called on Enter, a right click or a double click."""

    def key(self, key: int) -> bool:
        if key == Qt.Key.Key_Backspace and self.points:
            self.points.pop()
            return True
        return False

    def cancel(self) -> bool:
        """Drop the points so far, and return whether there were any."""
        had = bool(self.points)
        self.begin()
        return had

    def preview(self, pencil: Pencil, cursor: Floats) -> None:
        if self.points:
            pencil.line([*self.points, cursor], pen(pencil.theme.accent, 1.5))
            self.dimension(pencil, self.points[-1], cursor, with_angle=True)

    def dimension(
        self, pencil: Pencil, start: Floats, end: Floats, *, with_angle: bool = False
    ) -> None:
        if length := math.dist(start, end):
            text = show(length, "length", self.document.model.units, 5)
            dx, dy = end - start
            if with_angle:
                text += f"  {math.degrees(math.atan2(dy, dx)):.1f}°"
            theme = pencil.theme
            pencil.text(
                np.mean([start, end], axis=0), text, theme.base, backing=theme.accent, always=True
            )
