"""Rows of studs or links around a column, and the rails that they stand on."""

import numpy as np
import shapely

from ...model.arrays import Floats
from ...model.geometry import left_of, lengths, segments_of
from ...model.memoise import remembered
from ..codes.base import Code
from ..codes.perimeter import Perimeter
from ..codes.records import PunchingSteel
from .find_perimeters import SlabColumnConnection
from .records import PerimeterTrial, ShearSteel

MOST_ROWS = 16


def lay_out_steel(
    code: Code,
    connection: SlabColumnConnection,
    trial: PerimeterTrial,
    steel: PunchingSteel,
    centre: Floats,
) -> ShearSteel | None:
    """Add rows until the slab outside them holds."""
    result, d = trial.result, float(trial.slab.d)
    first, spacing = float(result.first.min()), float(result.spacing.min())
    for rows in range(2, MOST_ROWS + 1):
        reach = first + (rows - 1) * spacing
        beyond = code.outer_offset * d
        if code.outer_shape == "same":
            outers = connection.perimeters(reach + beyond, code.perimeter_corners)
        else:
            outers = connection.perimeters(beyond, "square", rails=reach)
        if not outers:  # the steel reaches every edge
            return (
                None
                if rows == 2
                else _laid(code, connection, trial, steel, centre, rows, None, 0.0)
            )
        ratios = [
            float(
                np.max(
                    code.outer_punching(
                        outer, trial.perimeter, trial.slab, trial.materials, trial.load
                    )
                )
            )
            for outer in outers
        ]
        worst = int(np.argmax(ratios))  # a NaN comes first, and is handed on to be reported
        if ratios[worst] <= 1 or np.isnan(ratios[worst]):
            return _laid(code, connection, trial, steel, centre, rows, outers[worst], ratios[worst])
    return None


def _laid(
    code: Code,
    connection: SlabColumnConnection,
    trial: PerimeterTrial,
    steel: PunchingSteel,
    centre: Floats,
    rows: int,
    outer: Perimeter | None,
    outer_ratio: float,
) -> ShearSteel:
    result, perimeter = trial.result, trial.perimeter
    first, spacing = float(result.first.min()), float(result.spacing.min())
    distances = first + spacing * np.arange(rows)
    last_row = (connection.perimeters(distances[-1], "round") or [perimeter])[0]
    count = code.rails(perimeter, last_row, float(trial.slab.d))
    legs = _square_rails(connection, count, distances) if code.outer_shape == "chamfered" else None
    if legs is None:
        legs = _radial_rails(connection, last_row, count, distances)
    return ShearSteel(
        kind=steel,
        Av_s=float(np.maximum(result.Av_s.max(), code.least_row_steel(last_row, trial.materials))),
        first=first,
        spacing=spacing,
        rows=rows,
        rails=len(legs),
        outer_perimeter=outer.length if outer else 0.0,
        outer_ratio=outer_ratio,
        outer_segments=outer.in_plan(centre) if outer else np.empty((0, 2, 2)),
        legs=legs + centre,
    )


def _square_rails(connection: SlabColumnConnection, count: int, distances: Floats) -> Floats | None:
    """Square to each face, from corner to corner, as a chamfered outer perimeter assumes."""
    faces = segments_of(shapely.orient_polygons(connection.column).exterior)
    if len(faces) != 4:
        return None
    outward = -left_of(faces[:, 1] - faces[:, 0]) / lengths(faces[:, 1] - faces[:, 0])[:, None]
    open_to = shapely.contains_xy(
        connection.floor, *(faces.mean(axis=1) + distances[1] * outward).T
    )
    widths = np.where(open_to, lengths(faces[:, 1] - faces[:, 0]), 0.0)
    rails = []
    for (start, end), normal, width in zip(
        faces[open_to], outward[open_to], widths[open_to], strict=True
    ):
        inset = min(30 / width, 0.25)
        shares = np.linspace(inset, 1 - inset, max(round(count * width / widths.sum()), 2))
        rails += [start + share * (end - start) + distances[:, None] * normal for share in shares]
    kept = [rail for rail in rails if shapely.contains_xy(connection.floor, *rail[:2].T).all()]
    return np.array(kept) if kept else None


@remembered
def _radial_rails(
    connection: SlabColumnConnection, last_row: Perimeter, count: int, distances: Floats
) -> Floats:
    """Evenly spaced along the last row, and pointing at the column."""
    segments = last_row.in_plan(np.zeros(2))
    run = np.r_[0, np.cumsum(lengths(segments[:, 1] - segments[:, 0]))]
    at = (np.arange(count) + 0.5) / count * run[-1]
    index = np.searchsorted(run, at) - 1
    share = ((at - run[index]) / np.diff(run)[index])[:, None]
    tips = segments[index, 0] * (1 - share) + segments[index, 1] * share
    roots = shapely.get_coordinates(shapely.shortest_line(connection.column, shapely.points(tips)))[
        ::2
    ]
    heading = (tips - roots) / np.maximum(lengths(tips - roots), 1e-9)[:, None]
    return np.asarray(roots[:, None] + distances[:, None] * heading[:, None])
