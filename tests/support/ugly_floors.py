"""Seeded floors drawn badly on purpose: a small tidy floor, then a few blemishes.

A seed names a floor only while the draws stay in this order, and tests keep seeds that once failed.
"""

import math
import random

from floors import box, moved, tables

# Around the snap distance, the grid that plans are rounded to, and the smallest elements; in m.
GAPS = (0, 0, 1e-6, 1e-4, 0.001, 0.004, 0.009, 0.011, 0.02, 0.026, 0.05, 0.12)
CODES = ("ec2-2004", "aci-318-14", "is-456-2000", "bs-8110-97", "as-3600-09", "csa-a23.3-14")


class Sketch:
    """One or two bays on columns. Each public method adds one kind of blemish."""

    def __init__(self, rng):
        self.rng = rng
        bay = round(rng.uniform(3.5, 5.5), 2)
        self.xs = [0.0, bay, 2 * bay][: rng.choice([2, 2, 3])]
        self.ys = [0.0, round(rng.uniform(3.5, 5.5), 2)]
        edge = rng.choice([0, 0.1, 0.2, 0.2, 0.25, 0.8])
        self.x0, self.y0, self.x1, self.y1 = -edge, -edge, self.xs[-1] + edge, self.ys[-1] + edge
        self.outline = box(self.x0, self.y0, self.x1, self.y1)
        self.thickness = rng.choice([200, 250, 300])
        self.floor = tables(self.outline, self.thickness, code=rng.choice(CODES))
        self.floor["analysis"] = {"mesh_size": rng.choice([0.6, 0.9, 1.3])}
        self.floor["pattern"][0]["self_weight"] = 1
        self.floor["load"][0]["pressure"] = rng.choice([1, 3, 12])
        self.floor["pattern"].append({"name": "L", "kind": "live", "skip": rng.random() < 0.2})
        self._add("load", pattern="L", pressure=2.5)
        self.floor["combination"][0]["factors"] = {"Q": 1.35, "L": 1.5}
        for x in self.xs:
            for y in self.ys:
                self._column([x, y])

    def _add(self, kind, /, **keys):
        self.floor.setdefault(kind, []).append(keys)
        return keys

    def _column(self, at):
        turned = {"size": [450, 250], "angle": self.rng.choice([0.3, 45, self.rng.uniform(0, 90)])}
        shape = self.rng.choice([{"size": [400, 400]}] * 3 + [{"diameter": 400}, turned])
        return self._add("column", at=at, below=3, **shape)

    def _gap(self):
        return self.rng.choice(GAPS) * self.rng.choice([-1, 1])

    def _near(self, point):
        return [point[0] + self._gap(), point[1] + self._gap()]

    def _a_column(self):
        return self.rng.choice(self.floor["column"])

    def _spot(self):
        """By a column, a corner or an edge, or anywhere on the slab or a little off it."""
        x = self.rng.uniform(self.x0 - 0.5, self.x1 + 0.5)
        y = self.rng.uniform(self.y0 - 0.5, self.y1 + 0.5)
        places = [self._a_column()["at"], self.rng.choice(self.outline), [x, self.y0], [self.x1, y]]
        return self._near(self.rng.choice([*places, [x, y], [x, y]]))

    def _area(self):
        (x, y), (a, b) = self._spot(), (self.rng.uniform(0.3, 2.2) for _ in range(2))
        thin = self.rng.choice(GAPS[7:])
        return self.rng.choice(
            [
                box(x, y, x + a, y + b),
                box(x - a, y - b, x, y),
                box(x - a / 2, y - b / 2, x + a / 2, y + b / 2),
                box(x - a, y, x + a, y + thin),
                [[x, y], [x + a, y + thin], [x + self._gap(), y + b]],
                [[x - a, y - b], [x + a, y + b], [x + a, y + b + 2 * thin]],
                [[x - a / 3, y, 1], [x + a / 3, y, 1]],
            ]
        )

    def _path(self):
        """Nearly along a line of columns or an edge, or across; short of the slab or beyond it."""
        over = self.rng.choice([0, 0, 0, -0.7, 0.6, 2])
        y = self.rng.choice([*self.ys, self.y0, self.ys[1] / 2])
        x = self.rng.choice([*self.xs, self.x1, self.xs[1] / 2])
        start, end = self.rng.choice(
            [
                ([self.x0 - over, y], [self.x1 + over, y]),
                ([0, y], [self.xs[-1], y]),
                ([x, self.y0], [x, self.y1 + over]),
                (self._spot(), self._spot()),
            ]
        )
        start, end = self._near(start), self._near(end)
        middle = [(a + b) / 2 for a, b in zip(start, end, strict=True)]
        between = [[], [], [], [middle], [middle, middle], [self._near(middle)], [self._spot()]]
        return [start, *self.rng.choice(between), end]

    def _along_an_edge(self, *steps):
        """Puts vertices into the outline, at (along, outwards) from a place on one edge."""
        index = self.rng.randrange(len(self.outline))
        a, b = (complex(*self.outline[i][:2]) for i in (index - 1, index))
        start, axis = a + (b - a) * self.rng.uniform(0.2, 0.7), (b - a) / (abs(b - a) or 1)
        points = [start + axis * complex(along, -out) for along, out in steps]
        self.outline[index:index] = [[p.real, p.imag] for p in points]

    def repeated_vertex(self):
        index = self.rng.randrange(len(self.outline))
        self.outline.insert(index, [*self.outline[index][:2]])
        if self.rng.random() < 0.5:
            self.outline[index][0] += self._gap()

    def collinear_vertices(self):
        step = self.rng.choice(GAPS)
        self._along_an_edge((0, 0), (step, 0), (0.4, self._gap()))

    def spike_or_slit(self):
        width, reach = self.rng.choice(GAPS[2:]), self.rng.choice([-2, -0.5, 0.03, 0.5, 2])
        tip = [(0, reach), (width, reach)][: self.rng.randint(1, 2)]
        self._along_an_edge((0, 0), *tip, (width, 0))

    def curved_edge(self):
        vertex = self.rng.choice(self.outline)
        vertex[2:] = [self.rng.choice([1e-7, 0.002, -0.01, 0.1])]

    def touching_slab(self):
        x, y = self.x1 + self._gap(), self.rng.choice([self.y0, self.y0, 1, 1, 3]) + self._gap()
        width = self.rng.choice([0.05, 2, 2, self.y1 - self.y0])
        if self.rng.random() < 0.15:  # corner to corner
            y = self.y1 + self._gap()
        outline = box(x, y, x + 1.5, y + width)
        outline[3][0] += self._gap()
        top = self.rng.choice([0, 0, 0, 0, -50, -100, 80, -400])
        self._add("slab", outline=outline, thickness=self.rng.choice([150, 250]), top=top)
        if self.rng.random() < 0.7:
            self._column([x + 1.3, y + width / 2])

    def drop(self):
        self._add("slab", outline=self._area(), thickness=self.rng.choice([120, 400, 600]))

    def opening(self):
        self._add("opening", outline=self._area())

    def opening_at_a_column(self):
        (x, y), face = self._a_column()["at"], self.rng.choice([-0.1, 0, 0.2, 0.2]) + self._gap()
        self._add("opening", outline=box(x + face, y - 0.2 + self._gap(), x + 1.1, y + 0.7))

    def overhanging_column(self):
        out = self.rng.choice([-0.2, -0.19, -0.1, 0, 0, 0.1, 0.17]) + self._gap()
        self._column([self.rng.uniform(self.x0, self.x1), self.y0 - out])

    def crowded_column(self):
        x, y = self._a_column()["at"]
        self._column(self._near([x + self.rng.choice([0.1, 0.4, 0.4, 0.6]), y]))

    def odd_column(self):
        capital = {"capital": {"size": [1200, 1200], "depth": 300}}
        self._a_column().update(self.rng.choice([{"footprint": "point"}, capital, {"above": 3}]))

    def beam(self):
        depth = self.rng.choice([self.thickness, 500, 800])
        self._add("beam", path=self._path(), width=self.rng.choice([200, 400, 1200]), depth=depth)

    def wall(self):
        self._add("wall", path=self._path(), thickness=200, below=3)

    def support(self):
        place = self.rng.choice([{"at": self._spot()}, {"path": self._path()}])
        self._add("support", kind=self.rng.choice(["pinned", "fixed"]), **place)

    def release(self):
        self._add("release", path=self._path())

    def load(self):
        kinds = [
            {"pressure": 5, "outline": self._area()},
            {"line": 8, "path": self._path()},
            {"force": 60, "at": self._spot()},
            {"force": 200, "at": self._spot(), "size": [300, 300]},
        ]
        self._add("load", pattern="L", **self.rng.choice(kinds))

    def strips(self):
        for _ in range(self.rng.randint(1, 3)):
            width = [self.rng.choice([0, 0.02, 0.7, 1.2, 6]), self.rng.choice([0.02, 1, 1.5])]
            self._add("strip", layer=self.rng.choice("AB"), path=self._path(), width=width)

    def tendon(self):
        path = self._path()
        if self.rng.random() < 0.6:  # most of the others leave the slab, and are refused
            y = self.rng.uniform(self.y0, self.y1)
            path = [[self.x0 + self._gap() / 10, y], [self.x1 - abs(self._gap()), y + self._gap()]]
        length, count = sum(map(math.dist, path, path[1:])), self.rng.randint(1, 2)
        heights = [self.thickness / 2, 45, self.thickness / 2]
        self._add(
            "tendon",
            path=path,
            strands=self.rng.choice([1, 6]),
            strand_area=100,
            bonded=self.rng.random() < 0.5,
            fpu=1860,
            jacking=1400,
            spans=[{"length": length / count, "heights": heights}] * count,
            losses={"friction": 0.07, "wobble": 0.003, "anchor_set": 6},
        )
        self.floor["combination"][0]["factors"]["PT_final"] = 1

    def bars(self):
        face, layer = self.rng.choice(["top", "bottom"]), self.rng.choice("AB")
        self._add("bars", face=face, layer=layer, diameter=12, spacing=150, outline=self._area())

    def readings(self):
        self._add("cut", path=self._path())
        if self.rng.random() < 0.2:
            self._add("probe", at=self._spot())


BLEMISHES = [does for name, does in vars(Sketch).items() if not name.startswith("_")]


def ugly_floor(seed):
    """The text format's tables. Many floors are turned, and some lie far from the origin."""
    rng = random.Random(seed)
    sketch = Sketch(rng)
    for blemish in rng.choices(BLEMISHES, k=rng.randint(2, 6)):
        blemish(sketch)
    floor = sketch.floor
    if rng.random() < 0.06:
        floor["deflection"] = [{"name": "Long", "factors": {"Q": 1, "L": 0.3}}]
    if rng.random() < 0.25:
        del floor["combination"]
    degrees = rng.choice([0, 0, 90, rng.uniform(0, 360)])
    return moved(floor, degrees, rng.choice([(0, 0), (0, 0), (3e5, -4e6)]))
