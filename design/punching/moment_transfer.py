"""The bands over a column, in which bending carries part of its unbalanced moment."""

import math

import numpy as np
import shapely

from ...model.arrays import Floats
from ...model.memoise import remembered
from ..codes.base import Code
from ..codes.perimeter import Perimeter
from ..codes.stress_block import Section
from .find_perimeters import SlabColumnConnection
from .records import Band, PerimeterTrial


@remembered
def transfer_bands(
    code: Code, trial: PerimeterTrial, connection: SlabColumnConnection, rho: Floats, bars: Floats
) -> tuple[Band, ...]:
    """One for each of the perimeter's axes. `rho` and `bars` describe the strips' two layers."""
    p, slab, load = trial.perimeter, trial.slab, trial.load
    transfer, bands = code.moment_transfer(p, slab), []
    beside = float(transfer.beside)
    widths = _band_widths(connection, p, beside if math.isfinite(beside) else 0.0)
    shares = ((transfer.share_x, load.Mx), (transfer.share_y, load.My))
    moments = np.array(
        [
            (share * np.abs(M - load.V * c)).max()
            for (share, M), c in zip(shares, p.centroid, strict=True)
        ]
    )
    steel = code.flexure(Section(widths, slab.h, slab.d, slab.h - slab.d), trial.materials, moments)
    for axis, (width, moment) in enumerate(zip(widths.tolist(), moments.tolist(), strict=True)):
        least = np.max(code.least_band_steel(p, slab, trial.materials, load.V, width))
        needed = float(np.maximum(steel.As[axis], least)) if math.isfinite(beside) else math.nan
        extra = max(needed - float(rho @ (bars @ p.axes[axis]) ** 2) * width * slab.d, 0.0)
        angle = round(math.degrees(math.atan2(p.axes[axis, 1], p.axes[axis, 0])) % 180, 6) % 180
        bands.append(Band(angle, width, moment, needed, extra, bool(steel.fails[axis])))
    return tuple(bands)


@remembered
def _band_widths(connection: SlabColumnConnection, p: Perimeter, beside: float) -> Floats:
    column = p.column_widths[::-1]
    half = (column[:, None] / 2 + beside) * p.axes[::-1]
    on_slab = shapely.intersection(
        connection.floor, shapely.linestrings(np.stack([-half, half], axis=1))
    )
    return np.asarray(np.maximum(shapely.length(on_slab), column))
