"""Seeded floors of every kind, for property tests."""

import math
import random

from floors import box, tables


def random_floor(seed):
    rng = random.Random(seed)
    xs, ys = ([0.0] for _ in range(2))
    for line in (xs, ys):
        for _ in range(rng.randint(1, 2)):
            line.append(line[-1] + round(rng.uniform(4.5, 7.5), 2))
    edge, skew = rng.choice([0.25, 0.33, 0.6, 1.5]), rng.choice([0, 0, 0.8])
    x1, y1 = xs[-1] + edge, ys[-1] + edge
    outline = [[-edge - skew, -edge], [x1, -edge], [x1 + skew, y1], [-edge, y1]]
    floor = tables(
        outline, rng.choice([220, 260, 300]), code=rng.choice(["ec2-2004", "aci-318-14"])
    )
    floor |= {"column": [], "beam": [], "wall": [], "opening": [], "analysis": {"mesh_size": 0.5}}
    for x in xs:
        for y in ys:
            shape = rng.choice(
                [
                    {"size": [500, 500]},
                    {"diameter": 450},
                    {"size": [400, 300], "angle": rng.uniform(0, 90)},
                ]
            )
            floor["column"].append({"at": [x, y], "below": 3, **shape})
    kind = rng.choice(["plate", "drop", "beam", "wall"])
    if kind == "drop":
        floor["slab"].append(
            {"outline": box(xs[1] - 1.2, -edge, min(xs[1] + 1.2, x1), 1.2), "thickness": 420}
        )
    elif kind == "beam":
        floor["beam"] = [{"path": [[0, y], [xs[-1], y]], "width": 300, "depth": 650} for y in ys]
    elif kind == "wall":
        turn = rng.uniform(0, math.pi)
        path = [[2.2 + k * 1.3 * math.cos(turn), 2.2 + k * 1.3 * math.sin(turn)] for k in (-1, 1)]
        floor["wall"] = [{"path": path, "thickness": 200, "below": 3}]
    if kind != "wall" and rng.random() < 0.5:
        floor["opening"] = [{"outline": box(1.4, 1.5, 2.6, 2.3)}]
    floor["pattern"].append({"name": "L", "kind": "live", "skip": rng.random() < 0.3})
    floor["load"] += [
        {"pattern": "L", "pressure": 3},
        {"pattern": "Q", "line": 4, "path": [[0.5, 3.7], [xs[-1], 3.1]]},
    ]
    floor["combination"][0]["factors"]["L"] = 1.5
    return floor
