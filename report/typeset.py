"""A document's parts as plain data, and their typesetting by resources/report.typ."""

import io
import json
import textwrap
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib
import typst
from matplotlib.figure import Figure

from .. import resources
from ..design.codes.trace import Step
from ..engine.views.calculations import Calculation
from ..engine.views.tables import Table
from ..model.units import plain

_NOTE = 60  # characters; in a wide table, longer texts go below it, each printed once
_LONG_TEXT = 34  # characters; a column with more takes up the spare width, and wraps


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return plain(round(value, 5), 4 if abs(value) >= 10 else 3).replace("-", "−")
    return "" if value is None else str(value)


def _broken(heading: str) -> str:
    return "\n".join(textwrap.wrap(heading, 10, break_long_words=False))


def _step_fields(step: Step) -> dict[str, str]:
    """The texts of one line of working. A substitution that tells nothing new is left blank."""
    repeats = step.substituted in (step.formula, step.shown)
    return {
        "name": step.name,
        "formula": step.formula,
        "shown": step.shown,
        "clause": step.clause,
        "substituted": "" if repeats else step.substituted,
    }


class Pages:
    def __init__(self) -> None:
        self.parts: list[dict[str, Any]] = []
        self._pictures: dict[str, bytes] = {}

    def add(self, kind: str, text: str = "", **fields: Any) -> None:
        self.parts.append({"kind": kind, "text": text, **fields})

    def items(self, heading: str, items: list[str]) -> None:
        if items:
            self.add("heading", heading)
            self.add("list", items=[item[:1].upper() + item[1:] for item in items])

    def table(self, table: Table, *, headed: bool = True, footnotes: bool = True) -> None:
        """Columns with nothing in them are left out. With `footnotes`, the long texts of a wide
        table go below it."""
        columns = [
            (heading, values)
            for heading, *values in zip(table.headings, *table.rows, strict=True)
            if any(value not in (None, "") for value in values)
        ]
        if not columns:
            return
        if headed:
            self.add("heading", table.name)
        cells = [[_cell(value) for value in values] for _, values in columns]
        notes: dict[str, int] = {}
        for column in cells if footnotes and len(cells) > 5 else ():
            if max(map(len, column)) > _NOTE:
                column[:] = [x and f"note {notes.setdefault(x, len(notes) + 1)}" for x in column]
        self.add(
            "table",
            notes=list(notes),
            headings=[_broken(heading) if len(columns) > 6 else heading for heading, _ in columns],
            rows=list(zip(*cells, strict=True)),
            numeric=[any(type(v) in (int, float) for v in values) for _, values in columns],
            stretch=[max(map(len, column)) > _LONG_TEXT for column in cells],
        )

    def picture(self, figure: Figure) -> str:
        name, stream = f"figure-{len(self._pictures)}.svg", io.BytesIO()
        figure.savefig(stream, format="svg", dpi=250)
        self._pictures[name] = stream.getvalue()
        return name

    def figure(self, figure: Figure, kind: str = "figure") -> None:
        """A "plate" has a landscape page to itself."""
        self.add(kind, file=self.picture(figure))

    def calculation(self, calculation: Calculation) -> None:
        self.add("heading", calculation.title)
        self.add("text", " ".join(calculation.notes))
        for working in calculation.workings:
            self.add(
                "working",
                title=working.title,
                combination=working.combination,
                given=working.given,
                steps=[_step_fields(step) for step in working.steps],
            )

    def pdf(self, front: dict[str, Any]) -> bytes:
        layout = Path(resources.__file__).with_name("report.typ")
        data = json.dumps({**front, "parts": self.parts}).encode()
        files = {**self._pictures, "report.json": data, layout.name: layout.read_bytes()}
        fonts = Path(matplotlib.get_data_path(), "fonts", "ttf")
        with TemporaryDirectory() as folder:
            for name, content in files.items():
                Path(folder, name).write_bytes(content)
            made = typst.compile(Path(folder, layout.name), font_paths=[fonts], format="pdf")
        assert isinstance(made, bytes)
        return made
