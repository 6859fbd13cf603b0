"""Small floors for the tests, written as the text format's tables in SI units."""

import copy
import math

import slabwright
from slabwright.model.tables.serialise import read_model

E = 30_000.0


def box(x0, y0, x1, y1):
    return [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]


def ring(outline):
    return [*outline, outline[0]]


def pinned(*places):
    """Point supports and line supports."""
    keys = ("path" if isinstance(place[0], list | tuple) else "at" for place in places)
    return [{key: place, "kind": "pinned"} for key, place in zip(keys, places, strict=True)]


def tables(outline, thickness=200, poisson=0.2, **changes):
    """One slab under 10 kPa, in pattern Q and combination U."""
    return {
        "format": 1,
        "units": "SI",
        "code": "ec2-2004",
        "concrete": [{"name": "C", "fc": 30, "E": E, "poisson": poisson}],
        "rebar": {"fy": 500},
        "design": {"cover": 25, "bar": 12},
        "slab": [{"name": "Deck", "outline": outline, "thickness": thickness}],
        "pattern": [{"name": "Q", "kind": "dead"}],
        "load": [{"pattern": "Q", "pressure": 10}],
        "combination": [{"name": "U", "kind": "strength", "factors": {"Q": 1}}],
        **changes,
    }


def span(length=6, width=2, **changes):
    """A simply supported one-way slab along x."""
    ends = pinned([[0, 0], [0, width]], [[length, 0], [length, width]])
    return tables(box(0, 0, length, width), **{"poisson": 0, "support": ends, **changes})


def flat_plate(xs=(0, 6, 12), ys=(0, 6, 12), edge=0.25, thickness=250, column=None, **changes):
    shape = column or {"size": [500, 500], "below": 3}
    columns = [
        {"name": f"{letter}{j + 1}", "at": [x, y], **shape}
        for letter, x in zip("ABCDEFGH", xs, strict=False)
        for j, y in enumerate(ys)
    ]
    outline = box(xs[0] - edge, ys[0] - edge, xs[-1] + edge, ys[-1] + edge)
    return tables(outline, thickness, column=columns, **changes)


def run(floor):
    return slabwright.run(read_model(floor))


def summary(floor):
    return run(floor).summary()


def moved(floor, degrees=0.0, shift=(0.0, 0.0), mirror=False, backwards=False):
    """The same floor mirrored about x, then turned and shifted, with outlines perhaps reversed."""
    floor = copy.deepcopy(floor)
    c, s, flip = math.cos(math.radians(degrees)), math.sin(math.radians(degrees)), 1 - 2 * mirror

    def point(x, y, *bulge):
        y *= flip
        return [c * x - s * y + shift[0], s * x + c * y + shift[1], *(flip * b for b in bulge)]

    for kind, rows in floor.items():
        for row in rows if isinstance(rows, list) else ():
            for key in {"outline", "path"} & row.keys():
                row[key] = [point(*vertex) for vertex in row[key]]
            if backwards and "outline" in row:
                row["outline"].reverse()
            if "at" in row:
                row["at"] = point(*row["at"])
            if kind == "column":
                row["angle"] = flip * row.get("angle", 0) + degrees
    floor["design"]["angle"] = flip * floor["design"].get("angle", 0) + degrees
    return floor


def leaves(data, path=""):
    """Every number and word in nested data, by its dotted path."""
    if isinstance(data, dict | list):
        items = data.items() if isinstance(data, dict) else enumerate(data)
        return {k: v for key, item in items for k, v in leaves(item, f"{path}.{key}").items()}
    return {path[1:]: data}


def irregular():
    """A skew floor with turned and round columns, a wall, an opening and every kind of load."""
    column = {"below": 3, "above": 3}
    return tables(
        [[0, 0], [17, 0], [17, 8], [13, 8], [13, 13], [-4, 13]],
        240,
        column=[
            {"name": "C1", "at": [0.3, 0.45], "size": [400, 400], "angle": 17, **column},
            {"name": "C2", "at": [6.2, 0.27], "size": [600, 400], **column},
            {"name": "C3", "at": [11.5, 0.9], "diameter": 450, **column},
            {"name": "C4", "at": [-1.5, 6.4], "size": [300, 600], "angle": 17, **column},
            {"name": "C5", "at": [5.1, 6.9], "size": [450, 450], "angle": 40, **column},
            {"name": "C6", "at": [11.2, 6.1], "diameter": 500, **column},
            {"name": "C7", "at": [-3.1, 12.4], "size": [400, 400], **column},
            {"name": "C8", "at": [12.8, 12.8], "size": [400, 400], **column},
        ],
        wall=[
            {"name": "W1", "path": [[16.8, 0.5], [16.8, 7.5]], "thickness": 250, **column},
            {"name": "W2", "path": [[2, 12], [7, 12], [7, 10.5]], "thickness": 200, **column},
        ],
        opening=[{"outline": box(6.2, 5.2, 7.0, 6.0)}],
        load=[
            {"pattern": "Q", "pressure": 9},
            {"pattern": "Q", "pressure": 3, "outline": [[1, 1], [9, 2], [3, 5]]},
            {"pattern": "Q", "line": 6, "path": [[0, 0], [17, 0], [10, 9]]},
            {"pattern": "Q", "force": 30, "at": [2.3, 9.1]},
        ],
        probe=[{"name": "P", "at": [8.3, 3.4]}],
        cut=[{"name": "X", "path": [[3, -1], [3.5, 11]]}],
    )
