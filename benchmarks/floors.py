"""The benchmark floor: 6 × 6 bays of 8 m, with eight load patterns."""

from dataclasses import replace

from slabwright.model.editing.templates import blank, flat_plate
from slabwright.model.model import Model
from slabwright.model.objects import Load, Pattern
from slabwright.model.settings import AnalysisSettings, Concrete


def six_by_six(bays: int = 6, mesh_size: float = 500) -> Model:
    spans = [8000.0] * bays
    model = flat_plate(
        blank("SI", "ec2-2004"),
        spans_x=spans,
        spans_y=spans,
        thickness=280,
        column=500,
        storey=3200,
        finishes=0,
        live=0,
        overhang=250,
    )
    loads = [Load(pattern="Q1", pressure=1e-3)]
    for number in range(2, 9):
        x, y = 8000.0 * (number % bays), sum(spans)
        outline = ((x, 0), (x + 8000, 0), (x + 8000, y), (x, y))
        loads.append(Load(pattern=f"Q{number}", pressure=(number + 0.5) / 1000, outline=outline))
    return replace(
        model,
        concretes=(Concrete(fc=30, E=33_000),),
        design=replace(model.design, bar=12),
        analysis=AnalysisSettings(mesh_size=mesh_size),
        patterns=tuple(
            Pattern(name=f"Q{n}", kind="dead" if n < 4 else "live") for n in range(1, 9)
        ),
        loads=tuple(loads),
    )
