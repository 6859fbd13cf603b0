"""Loads the kernels, compiling them if this installation never has."""

from dataclasses import replace

from ..model.editing.templates import blank, flat_plate
from ..model.settings import AnalysisSettings
from .run import run


def warm_up() -> None:
    sizes = {"thickness": 200, "column": 400, "storey": 3000, "finishes": 0, "live": 0}
    model = flat_plate(blank("SI", "ec2-2004"), spans_x=[3000], spans_y=[3000], **sizes)
    run(replace(model, analysis=AnalysisSettings(mesh_size=750)))
