"""What holds a floor up, down or level must be there, and be factored as the code asks."""

import pytest
from check_pairs import ABSENT, condition, limit, status
from determinate_floors import combination, one_way, pad, uniform
from floors import box, pinned, run

IN_STRENGTH = "inputs / strength combination / pattern"
STEP = "flexure / flexure / step"
DEFLECTION = "service / deflection / panel"


def with_second(kind, pressure=1, **changes):
    patterns = [{"name": "Q", "kind": "dead"}, {"name": "L", "kind": kind}]
    return one_way(pattern=patterns, load=[uniform(4), uniform(pressure, "L")], **changes)


def strength(*factors):
    return [{"kind": "strength", "factors": each} for each in factors]


@pytest.mark.parametrize("tension", [False, True])
@limit(
    "ground / bearing / soil",
    "ground / overturning and uplift / soil",
    over="unchecked",
    margin=0.05,
)
def test_a_planted_column_may_take_back_little_of_a_footings_moment(share, tension):
    """On such soft soil the column takes all of it. The kern of a 2 m pad reaches 1/3 m."""
    load = {"pattern": "Q", "force": 30, "at": [0, 0], "moment": [share * 0.1 * 30 / 3, 0]}
    column = {"at": [0, 0], "size": [600, 600], "above": 1}
    return pad(soil={"modulus": 500, "tension": tension}, column=[column], load=[load])


@limit(IN_STRENGTH, of="L", under="ok", over="unchecked")
def test_wind_must_be_tried_with_the_least_dead_load(share):
    factors = strength({"Q": 1.4}, {"Q": 0.9 * share, "L": 1})
    return with_second("wind", code="aci-318-19", combination=factors)


@limit("inputs / permanent uplift / pattern", under=ABSENT, over="unchecked")
def test_generated_combinations_do_not_serve_a_permanent_uplift(share):
    return with_second("superimposed", pressure=-share * 0.5 * 4, combination=[])


def test_listed_combinations_are_the_engineers_answer_to_an_uplift():
    floor = with_second("superimposed", -3, combination=strength({"Q": 1.35, "L": 1.35}))
    assert status(run(floor), "inputs / permanent uplift / pattern") == ABSENT


@condition("inputs / load from above / support")
def test_a_planted_column_needs_permanent_load(is_met):
    floor = with_second("live", column=[{"at": [2, 0.5], "size": [300, 300], "above": 3}])
    floor["load"].append({"pattern": "Q" if is_met else "L", "force": 5, "at": [2, 0.5]})
    return floor


def set_down(top=-150, start=2, **changes):
    slabs = [
        {"outline": box(0, 0, start, 1), "thickness": 200},
        {"outline": box(start, 0, 4, 1), "thickness": 200, "top": top},
    ]
    return one_way(slab=slabs, **changes)


@pytest.mark.parametrize("remedy", ["hinge", "fixed"])
@condition(STEP)
def test_a_pinned_line_does_not_join_a_step(is_met, remedy):
    line = [[2, 0], [2, 1]]
    floor = set_down(release=[{"path": line}] if is_met and remedy == "hinge" else [])
    floor["support"].append(
        {"path": line, "kind": "fixed" if is_met and remedy == "fixed" else "pinned"}
    )
    return floor


@condition(STEP)
def test_a_slab_sunk_at_a_beams_face_is_joined_by_it(is_met):
    beam = {"path": [[2, 0], [2, 1]], "width": 300, "depth": 600 if is_met else 400, "top": 0}
    return set_down(top=-300, start=2.15, beam=[beam])


@condition("shear / torsion / beam")
def test_a_void_behind_a_balconys_beam_leaves_its_torque_to_carry(is_met):
    beam = {"path": [[0, 4], [5, 4]], "width": 300, "depth": 600, "compatibility_torsion": True}
    return one_way(
        5,
        5.5,
        beam=[beam],
        support=pinned([[0, 0], [5, 0]]),
        column=[{"at": [x, 4], "size": [300, 300], "below": 3} for x in (0, 5)],
        opening=[{"outline": box(0.5, 2, 2.4 if is_met else 3.6, 3.85)}],
        strip=[],
    )


def test_a_generated_strip_over_a_void_between_beams_is_no_fault():
    grid = [[[x, 0], [x, 6]] for x in (0, 3, 9)] + [[[0, y], [9, y]] for y in (0, 6)]
    floor = one_way(
        9,
        6,
        beam=[{"path": path, "width": 350, "depth": 600} for path in grid],
        column=[{"at": [x, y], "size": [350, 350], "below": 3} for x in (0, 3, 9) for y in (0, 6)],
        opening=[{"outline": box(0.175, 0.175, 2.825, 5.825)}],
        support=[],
        strip=[],
    )
    assert status(run(floor), "flexure / flexure / strip") == "ok"


@limit(DEFLECTION, over="unchecked", margin=0.03)
def test_a_panel_with_no_span_may_move_as_a_cantilever_of_its_reach(share, monkeypatch):
    """Its middle is 2 m from the supports, and the elastic sag is trebled by creep."""
    monkeypatch.setattr("slabwright.design.service.spans.Spans.measure", lambda *_: [])
    monkeypatch.setattr(
        "slabwright.design.codes.european.Eurocode2.deflection_limits", lambda _: (250, 1)
    )
    pressure = share * 2000 / 250 / 3 * 384 * 30_000 * 1000 * 200**3 / 12 / (5 * 4000**4)
    return one_way(
        pressure=pressure,
        concrete=[{"fc": 30, "E": 30_000, "ft": 30, "poisson": 0}],
        bars=[{"face": "bottom", "layer": "A", "diameter": 6, "spacing": 2000}],
        deflection=[{"factors": {"Q": 1}, "creep": 2, "shrinkage": 0, "bars": "drawn"}],
        analysis={"plate": "thin", "mesh_size": 0.5},
    )


@pytest.mark.parametrize(("overhang", "is_told"), [(1.9, False), (2.2, True)])
def test_a_support_that_holds_the_floor_down_is_named(overhang, is_told):
    floor = one_way(2 + overhang, combination=[combination("strength", Q=1.35)])
    floor["support"] = pinned([[0, 0], [0, 1]], [[2, 0], [2, 1]])
    warnings = run(floor).summary()["warnings"]
    assert any("R1 must hold the floor down" in text for text in warnings) == is_told
