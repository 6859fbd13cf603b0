"""Post-tensioned floors that several tests share."""

from floors import flat_plate, pinned, span

from slabwright.model.tables.serialise import read_model

FORCE = 4 * 100 * 1200 / 1000  # kN
THIN = {"plate": "thin", "mesh_size": 0.25}


def tendon(path, *spans, **changes):
    keys = ("length", "heights", "shape")
    return {
        "path": path,
        "strands": 4,
        "strand_area": 100,
        "bonded": False,
        "fpu": 1860,
        "jacking": 1200,
        "spans": [dict(zip(keys, each, strict=False)) for each in spans],
        "losses": {"stressing": 0, "long_term": 0},
        **changes,
    }


def across(*xs):
    return [{"name": f"at {x}", "path": [[x, -1], [x, 3]]} for x in xs]


def two_spans(heights):
    return span(
        16,
        support=pinned(*([[x, 0], [x, 2]] for x in (0, 8, 16))),
        tendon=[tendon([[0, 1], [16, 1]], (8, heights), (8, heights[::-1]))],
        cut=across(4, 8),
        analysis=THIN,
    )


def designed(floor, **changes):
    """With self-weight, and the code's own combinations."""
    floor = {**floor, **changes}
    floor["pattern"] = [
        {"name": "G", "kind": "dead", "self_weight": 1},
        {"name": "L", "kind": "live"},
    ]
    floor["load"] = [{"pattern": "L", "pressure": 2.5}]
    del floor["combination"]
    return read_model(floor)


def regular(**changes):
    return designed(flat_plate((0, 8, 16, 24), (0, 7, 14), thickness=220), **changes)
