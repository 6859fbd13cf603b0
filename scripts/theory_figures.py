"""Draw the figures of docs/theory.md and docs/worked-example.md.

.venv/bin/python scripts/theory_figures.py [FOLDER]
"""

import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Rectangle

DOCS = Path(__file__).resolve().parent.parent / "docs"
INK, CONCRETE, TINT, BLUE, RED = "#222222", "#e4e4e4", "#cfe1f3", "#1f63a8", "#c0392b"
Point = Sequence[float]


def panels(*titles: str, height: float) -> tuple[Figure, Sequence[Axes]]:
    """A row of titled panels, as wide as a page of the manual."""
    figure = Figure(figsize=(8.2, height), layout="constrained")
    row = figure.subplots(1, len(titles))
    for axes, title in zip(row, titles, strict=True):
        axes.set_title(title)
    return figure, row


def as_sketch(axes: Axes, x: tuple[float, float], y: tuple[float, float]) -> None:
    """True to scale between these limits, and without axes."""
    axes.set(xlim=x, ylim=y, aspect="equal", anchor="N")
    axes.set_axis_off()


def arrow(
    axes: Axes, tail: Point, head: Point, colour: str = INK, bend: float = 0.0, style: str = "-|>"
) -> None:
    """A positive `bend` turns it anticlockwise, as for a moment."""
    axes.add_patch(
        FancyArrowPatch(
            tail,
            head,
            arrowstyle=style,
            connectionstyle=f"arc3,rad={bend}",
            mutation_scale=11,
            color=colour,
            shrinkA=0,
            shrinkB=0,
            zorder=5,
        )
    )


def dimension(axes: Axes, start: Point, end: Point) -> None:
    arrow(axes, start, end, style="<->")


def label(axes: Axes, x: float, y: float, text: str, colour: str = INK, ha: str = "center") -> None:
    axes.text(x, y, text, color=colour, ha=ha, va="center", zorder=6)


def box(axes: Axes, x: tuple[float, float], y: tuple[float, float], fill: str = CONCRETE) -> None:
    axes.add_patch(Rectangle((x[0], y[0]), x[1] - x[0], y[1] - y[0], fc=fill, ec=INK, lw=0.8))


def signs() -> Figure:
    figure, (bending, twist, cut) = panels(
        "Moment and shear, in elevation", "Twist, in plan", "A cut, in plan", height=2.7
    )
    as_sketch(bending, x=(-2.3, 2.3), y=(-1.9, 1.9))
    x = np.linspace(-1, 1, 30)
    bending.fill_between(x, 0.15 * x**2 - 0.45, 0.15 * x**2 + 0.3, fc=CONCRETE, ec=INK)
    bending.plot(x, 0.15 * x**2 - 0.32, color=INK, lw=2)
    label(bending, 0, -0.75, "bars along x")
    for at in (-0.6, 0, 0.6):
        arrow(bending, (at, 1.15), (at, 0.45))
    label(bending, 0, 1.4, "load")
    arrow(bending, (-1.25, -0.5), (-1.25, 0.65), RED)
    arrow(bending, (1.25, 0.65), (1.25, -0.5), RED)
    for side in (-1, 1):
        arrow(bending, (1.6 * side, -0.5), (1.6 * side, 0.65), BLUE, bend=0.5 * side)
        label(bending, 1.25 * side, 0.95, "$v_x$", RED)
        label(bending, 1.9 * side, -0.75, "$m_x$", BLUE)
    arrow(bending, (-0.5, -1.4), (0.5, -1.4))
    label(bending, 0.7, -1.4, "x")

    as_sketch(twist, x=(-2.3, 2.3), y=(-1.9, 1.9))
    box(twist, x=(-1.2, 1.2), y=(-1.2, 1.2))
    twist.plot([-1.2, 1.2], [-1.2, 1.2], color=BLUE)
    twist.plot([-1.2, 1.2], [1.2, -1.2], color=INK, ls="--", lw=0.8)
    twist.text(0.45, 0.75, "sags", color=BLUE, rotation=45, ha="center", va="center")
    twist.text(-0.45, 0.75, "hogs", rotation=-45, ha="center", va="center")
    for side in (-1, 1):
        label(twist, 1.2 * side, 1.45 * side, "rises", BLUE)
        label(twist, -1.2 * side, 1.45 * side, "falls")
    label(twist, 0, -0.85, "$m_{xy} > 0$", BLUE)
    arrow(twist, (-2.1, -1.75), (-1.4, -1.75))
    arrow(twist, (-2.1, -1.75), (-2.1, -1.05))
    label(twist, -1.25, -1.78, "x")
    label(twist, -2.1, -0.85, "y")

    as_sketch(cut, x=(-2.3, 2.3), y=(-1.9, 1.9))
    box(cut, x=(-1.8, 0), y=(-1.2, 1.2))
    box(cut, x=(0, 1.8), y=(-1.2, 1.2), fill=TINT)
    arrow(cut, (0, -1.4), (0, 1.6), RED)
    label(cut, 0, -1.6, "path", RED)
    label(cut, -0.9, 0.75, "left")
    label(cut, 0.9, 0.75, "right")
    arrow(cut, (0, 0.1), (1.2, 0.1), BLUE)
    label(cut, 1.45, 0.1, "$n$", BLUE)
    label(cut, 0.9, -0.55, r"$V = \dfrac{dM}{dn}$", BLUE)
    return figure


def offsets() -> Figure:
    figure, (section, model) = panels("The concrete", "Its model", height=2.2)
    for axes in (section, model):
        as_sketch(axes, x=(-0.2, 10.2), y=(-3.2, 1.4))
    outline = [(0, 0), (10, 0), (10, -1), (4.5, -1), (4.5, -1.8), (1.5, -1.8), (1.5, -1), (0, -1)]
    section.fill(*zip(*outline, strict=True), fc=CONCRETE, ec=INK, lw=0.8)
    box(section, x=(7, 8.2), y=(-2.8, -1), fill=TINT)
    section.plot([7, 7, np.nan, 8.2, 8.2], [0, -1, np.nan, 0, -1], color=INK, ls=":", lw=0.8)
    label(section, 3, -2.25, "drop")
    label(section, 9.1, -1.9, "web")
    label(section, 6, 0.85, "shared concrete is the slab's")
    arrow(section, (7.6, 0.5), (7.6, -0.5))

    model.fill(*zip(*outline, strict=True), fc="none", ec="#bbbbbb", lw=0.8)
    model.add_patch(Rectangle((7, -2.8), 1.2, 1.8, fc="none", ec="#bbbbbb", lw=0.8))
    for start, end, level in ((0, 1.5, -0.5), (1.5, 4.5, -0.9), (4.5, 10, -0.5)):
        model.plot([start, end], [level, level], color=BLUE, lw=2.5)
    for at, level in ((1.5, -0.9), (4.5, -0.9), (7.6, -1.9)):
        model.plot([at, at], [-0.5, level], color=RED, lw=2.5)
    model.plot(7.6, -1.9, "o", color=BLUE, ms=8)
    dimension(model, (8.7, -0.5), (8.7, -1.9))
    label(model, 9.1, -1.35, "$e$")
    label(model, 5, 0.85, "plates at their mid-surfaces", BLUE)
    arrow(model, (6, 0.5), (6, -0.42), BLUE)
    label(model, 2.4, -2.3, "rigid offsets", RED)
    arrow(model, (3.7, -1.95), (4.45, -1.0), RED)
    label(model, 5.3, -2.95, "beam element", BLUE)
    arrow(model, (6.3, -2.6), (7.4, -2.0), BLUE)
    return figure


def cut_total() -> Figure:
    figure, (plan, body) = panels(
        "The elements that a cut crosses", "One of them, to the right of the cut", height=3.0
    )
    as_sketch(plan, x=(-0.3, 5.3), y=(-0.5, 3.5))
    start, end = (2.15, -0.3), (2.85, 3.3)
    line = shapely.LineString([start, end])
    right = shapely.Polygon([start, end, (6, end[1]), (6, start[1])])
    for x in range(5):
        for y in range(3):
            element = shapely.box(x, y, x + 1, y + 1)
            if not element.intersects(line):
                box(plan, x=(x, x + 1), y=(y, y + 1), fill="white")
                continue
            box(plan, x=(x, x + 1), y=(y, y + 1))
            plan.fill(*element.intersection(right).exterior.xy, fc=TINT, ec=INK, lw=0.8)
            plan.plot([x + 1, x + 1], [y, y + 1], "o", color=BLUE, zorder=4)
    arrow(plan, start, end, RED)
    label(plan, 1.8, -0.3, "cut", RED)
    label(plan, 3, 3.3, "nodes on the right", BLUE, ha="left")

    as_sketch(body, x=(-1.6, 4.6), y=(-1.9, 2.3))
    box(body, x=(0, 3), y=(-0.35, 0.35), fill=TINT)
    for at in np.linspace(0.3, 2.4, 5):
        arrow(body, (at, 1.0), (at, 0.4))
    label(body, 1.35, 1.3, "load $q$")
    body.plot(3, 0, "o", color=BLUE)
    arrow(body, (3, 1.5), (3, 0.12), BLUE)
    label(body, 3, 1.8, "$F_i$", BLUE)
    arrow(body, (3.35, 0.6), (3.35, -0.6), BLUE, bend=-0.5)
    label(body, 4.1, 0, "$C_i$", BLUE)
    arrow(body, (-0.25, -0.6), (-0.25, 0.7), RED)
    label(body, -0.25, 1.0, "$V$", RED)
    arrow(body, (-0.6, -0.6), (-0.6, 0.6), RED, bend=-0.5)
    label(body, -1.25, 0, "$M$", RED)
    dimension(body, (0, -0.9), (3, -0.9))
    label(body, 1.5, -1.2, "$a_i$")
    return figure


def wood_armer() -> Figure:
    figure, row = panels("Both layers need bottom steel", "Only layer A does", height=3.1)
    degrees = np.linspace(-90, 90, 181)
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    m_a, twist = 40, 15
    for axes, m_b in zip(row, (20, -30), strict=True):
        if m_b + twist >= 0:
            design_a, design_b = m_a + twist, m_b + twist
        else:
            design_a, design_b = m_a + twist**2 / abs(m_b), 0
        applied = m_a * cos**2 + m_b * sin**2 + 2 * twist * sin * cos
        resisted = design_a * cos**2 + design_b * sin**2
        actions = f"applied: $m_a$ = {m_a}, $m_b$ = {m_b}, $m_{{ab}}$ = {twist}".replace("-", "−")
        design = rf"resisted: $m_a^\ast$ = {design_a:g}, $m_b^\ast$ = {design_b:g}"
        axes.axhline(0, color="#999999", lw=0.6)
        axes.plot(degrees, resisted, color=BLUE, label=design)
        axes.plot(degrees, applied, color=RED, ls="--", label=actions)
        touch = np.argmin(resisted - applied)
        axes.plot(degrees[touch], applied[touch], "o", color=INK, ms=5)
        axes.set(xlim=(-90, 90), ylim=(-40, 90), xticks=range(-90, 91, 45))
        axes.set_xlabel("direction θ from layer A, degrees")
        axes.legend(loc="upper left", frameon=False, borderpad=0.1, labelspacing=0.2)
    row[0].set_ylabel("moment, kN·m/m")
    return figure


def punching() -> Figure:
    figure, (plan, stress) = panels(
        "A perimeter at d/2, in plan", "The shear stress along it, in elevation", height=2.8
    )
    as_sketch(plan, x=(-3, 3), y=(-2.1, 1.9))
    plan.add_patch(Rectangle((-1.5, -1.3), 3, 2.6, fc=TINT, ec=RED, ls="--", lw=1.5))
    box(plan, x=(-0.8, 0.8), y=(-0.6, 0.6))
    label(plan, 0, 0, "column")
    dimension(plan, (0.8, 0), (1.5, 0))
    label(plan, 1.15, 0.3, "$d/2$")
    dimension(plan, (-1.5, -1.6), (1.5, -1.6))
    label(plan, 0, -1.9, "$b_1$")
    dimension(plan, (-1.85, -1.3), (-1.85, 1.3))
    label(plan, -2.2, 0, "$b_2$")
    label(plan, 0, 1.6, "perimeter, of length $b_0$", RED)

    as_sketch(stress, x=(-3, 3), y=(-2.1, 1.9))
    box(stress, x=(-1.5, 1.5), y=(-0.5, 0), fill=TINT)
    box(stress, x=(-0.8, 0.8), y=(-1.3, -0.5))
    mean, slope = 1.0, 0.4
    x = np.linspace(-1.5, 1.5, 7)
    for at in x:
        arrow(stress, (at, mean + slope * at), (at, 0), RED)
    stress.plot(x, mean + slope * x, color=RED)
    stress.plot([-1.5, 1.5], [mean, mean], color=INK, ls=":", lw=1)
    label(stress, -1.65, mean, r"$\dfrac{V}{b_0 d}$", ha="right")
    label(stress, 1.65, mean + 1.5 * slope, "peak $v$", RED, ha="left")
    dimension(stress, (0, -0.25), (1.5, -0.25))
    label(stress, -0.2, -0.25, "$c$")
    arrow(stress, (0, -2.05), (0, -1.3), BLUE)
    label(stress, 0.25, -2.0, "$V$", BLUE)
    arrow(stress, (-0.9, -1.5), (0.9, -1.5), BLUE, bend=0.3)
    label(stress, 1.45, -1.5, r"$\gamma_v M$", BLUE)
    return figure


def example_run() -> dict[str, Any]:
    """The names that the worked example's first script defines."""
    page = (DOCS / "worked-example.md").read_text("utf-8")
    names: dict[str, Any] = {}
    exec(re.findall(r"^```python\n(.*?)^```", page, re.M | re.S)[0], names)
    return names


def example() -> Figure:
    run = example_run()
    stations = run["summary"]["strips"]["X"]["stations"]
    figure = Figure(figsize=(8.2, 4.0), layout="constrained")
    named = figure.subplot_mosaic([["plan", "moment"], ["plan", "shear"]], width_ratios=(4, 5))
    plan, moment, shear = named["plan"], named["moment"], named["shear"]

    as_sketch(plan, x=(-5.3, 5.3), y=(-6.8, 6.2))
    box(plan, x=(-5, 5), y=(-5, 5))
    for name, (x, y) in run["bearings"].items():
        box(plan, x=(x - 0.15, x + 0.15), y=(y - 0.15, y + 0.15), fill=INK)
        label(plan, x, y + 0.6, name)
    arrow(plan, (0, -5.2), (0, 5.5), RED)
    label(plan, 0, 5.9, "cut", RED)
    plan.plot(*run["tables"]["probe"][0]["at"], "o", color=BLUE, ms=5)
    label(plan, -1.5, -2.2, "P", BLUE)
    arrow(plan, (1.5, 0), (3.5, 0))
    label(plan, 3.9, 0, "x")
    for start, end in ((-5, -3.5), (-3.5, 3.5), (3.5, 5)):
        dimension(plan, (start, -5.7), (end, -5.7))
        label(plan, (start + end) / 2, -6.3, f"{end - start:g} m")

    x = np.linspace(-5, 5, 2001)
    per_metre = 15.3 * 10
    row_of_bearings = per_metre * 10 / 2
    static_moment, static_shear = -per_metre * (x + 5) ** 2 / 2, -per_metre * (x + 5)
    for at in (-3.5, 3.5):
        static_moment += row_of_bearings * np.maximum(x - at, 0)
        static_shear += np.where(x > at, row_of_bearings, 0)
    places = [station["at"][0] for station in stations]
    moment.plot(x, static_moment, color=INK, lw=1, label="statics")
    bottom = [station["bottom_moment"] for station in stations]
    top = [-station["top_moment"] for station in stations]
    moment.plot(places, bottom, ".", color=BLUE, ms=4, label="strip, bottom")
    moment.plot(places, top, ".", color=RED, ms=4, label="strip, top")
    moment.set(ylabel="moment, kN·m", xticklabels=[])
    moment.legend(loc="center", bbox_to_anchor=(0.5, 0.53), frameon=False, labelspacing=0.1)
    checked = [station for station in stations if station["shear_checked"]]
    shear.plot(x, np.abs(static_shear), color=INK, lw=1, label="statics")
    shear.plot(
        [station["at"][0] for station in checked],
        [station["shear"] for station in checked],
        ".",
        color=BLUE,
        ms=4,
        label="strip, as checked",
    )
    shear.set(xlabel="x, m", ylabel="size of shear, kN", ylim=(0, 640))
    shear.legend(loc="upper center", frameon=False, labelspacing=0.1, borderpad=0)
    return figure


def main() -> None:
    folder = Path(sys.argv[1]) if sys.argv[1:] else DOCS / "images"
    matplotlib.rcParams.update(
        {
            "font.size": 10,
            "axes.titlesize": 10,
            "axes.spines.top": False,
            "axes.spines.right": False,
        }
    )
    for draw in (signs, offsets, cut_total, wood_armer, punching, example):
        name = draw.__name__.replace("_", "-")
        draw().savefig(folder / f"{name}.png", dpi=100, metadata={"Software": None})


if __name__ == "__main__":
    main()
