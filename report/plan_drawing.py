"""The structure in plan, on matplotlib axes whose coordinates are mm."""

import math

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ..engine.views.model_info import floor_shape
from ..model import geometry
from ..model.model import Model
from ..model.units import UnitSystem, unit

INK = "#1c1f24"
BACKING = {"boxstyle": "square,pad=0.08", "fc": "white", "ec": "none", "alpha": 0.75}
_MOST_NAMES = 150


def outline_path(shape: shapely.Geometry) -> Path:
    rings = shapely.get_rings(shapely.orient_polygons(geometry.polygons_in(shape)))
    return Path.make_compound_path(*(Path(shapely.get_coordinates(r), closed=True) for r in rings))


def fit_plan(axes: Axes, model: Model) -> None:
    x0, y0, x1, y1 = shapely.total_bounds(
        [
            floor_shape(model),
            *(beam.shape for beam in model.beams),
            *(shapely.Point(grid.path[0][:2]) for grid in model.grids),
        ]
    )
    margin = 0.04 * max(x1 - x0, y1 - y0)
    box, figure = axes.get_position(), axes.figure.bbox
    aspect = box.width * figure.width / (box.height * figure.height)
    half = max((x1 - x0) / 2 + margin, ((y1 - y0) / 2 + margin) * aspect)
    axes.set_xlim((x0 + x1) / 2 - half, (x0 + x1) / 2 + half)
    axes.set_ylim((y0 + y1) / 2 - half / aspect, (y0 + y1) / 2 + half / aspect)
    axes.set_autoscale_on(False)
    axes.set_axis_off()


def draw_structure(axes: Axes, model: Model) -> None:
    def patch(shape: shapely.Geometry, fill: str, width: float, style: str = "-") -> None:
        if not shape.is_empty:
            axes.add_patch(
                PathPatch(outline_path(shape), fc=fill, ec=INK, lw=width, ls=style, zorder=3)
            )

    def name(text: str, x: float, y: float) -> None:
        if len(model.all_supports) <= _MOST_NAMES:
            axes.annotate(
                text,
                (x, y),
                (2, 2),
                textcoords="offset points",
                size=6,
                color=INK,
                bbox=BACKING,
                zorder=6,
            )

    for grid in model.grids:
        path = geometry.flatten(grid.path)
        axes.plot(*path.T, color="#7a818c", lw=0.4, ls=(0, (10, 3, 2, 3)), zorder=2)
        bubble = {"boxstyle": "circle", "fc": "white", "ec": "#7a818c", "lw": 0.5}
        axes.text(
            path[0, 0],
            path[0, 1],
            grid.name,
            size=6,
            ha="center",
            va="center",
            bbox=bubble,
            clip_on=True,
        )
    patch(floor_shape(model), "none", 1.1)
    for slab in model.slabs[1:]:
        patch(geometry.polygon(slab.outline), "none", 0.6, "--")
    for opening in model.openings:
        for segment in geometry.segments_of(geometry.diagonals(geometry.polygon(opening.outline))):
            axes.plot(*segment.T, color=INK, lw=0.4, zorder=3)
    for beam in model.beams:
        patch(beam.shape, "none", 0.6)
        name(beam.name, *beam.axis.interpolate(0.5, normalized=True).coords[0])
    for release in model.releases:
        axes.plot(*geometry.flatten(release.path).T, color=INK, lw=1, ls=":", zorder=4)
    for column in (each for each in model.columns if each.capital):
        patch(column.head.shape, "white", 0.5, "--")
    for upright in model.walls + model.columns:
        patch(upright.shape, "#5b616b" if upright.below else "white", 0.5)
        name(upright.name, *max(shapely.get_coordinates(upright.shape).tolist(), key=sum))
    for support in model.supports:
        points = shapely.get_coordinates(support.axis)
        style = {"pinned": "-", "fixed": "-", "spring": "--"}[support.kind]
        marker = "" if support.path else {"pinned": "^", "fixed": "s", "spring": "o"}[support.kind]
        width = 3.5 if support.kind == "fixed" else 2.0
        axes.plot(*points.T, color=INK, lw=width, ls=style, marker=marker, ms=6, zorder=4)
        name(support.name, *points[len(points) // 2])


def draw_scale_bar(axes: Axes, system: UnitSystem) -> None:
    label, size = unit("length", system)
    (x0, x1), (y0, y1) = axes.get_xlim(), axes.get_ylim()
    rough = (x1 - x0) / size / 5
    power = 10.0 ** math.floor(math.log10(rough))
    length = max(power * each for each in (1, 2, 5) if power * each <= rough)
    x, y = x0 + (x1 - x0) * 0.01 + np.linspace(0, length * size, 6), y0 - (y1 - y0) * 0.018
    for index in range(5):
        axes.fill_between(
            x[index : index + 2],
            y,
            y + (y1 - y0) * 0.008,
            ec=INK,
            lw=0.5,
            fc="white" if index % 2 else INK,
            clip_on=False,
        )
    for at, text in ((x[0], "0"), (x[-1], f"{length:g} {label}")):
        axes.annotate(
            text,
            (at, y),
            (0, -2),
            textcoords="offset points",
            size=7,
            ha="center",
            va="top",
            annotation_clip=False,
        )
