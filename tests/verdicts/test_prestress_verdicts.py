"""A span with a straight tendon along its centroid, against the limits of ACI 318-14."""

import math
from dataclasses import replace
from importlib import import_module

import pytest
from check_pairs import ABSENT, amend, condition, limit, status
from determinate_floors import (
    DESIGN,
    combination,
    crossing_strips,
    lone_beam,
    one_way,
    post_tensioned,
    straight_tendon,
    strip,
)
from floors import box, pinned, run
from stressed_floors import tendon

engine = import_module("slabwright.engine.run")

PSI = 0.00689476
ROOT = math.sqrt(30 / PSI) * PSI  # √fc, as a stress
FORCE = 400 * 1200  # N
STRESS = "prestress / concrete stress / strip"
SECTIONS = "prestress / design sections / tendon"
SPACING = "detailing / tendon spacing / floor"


def pressure_for(bending_stress):
    return 8 * bending_stress * 1000 * 200**2 / 6 / 1e6 / 6**2


def stressed_beam(line=5, y=0.15, **changes):
    floor = post_tensioned(tendon=[straight_tendon(y=y, height=250)])
    shared = {key: floor[key] for key in ("code", "tendon", "combination")}
    return lone_beam(6, line=line, **{**shared, **changes})


@limit(STRESS, of="A", has_ratio=True)
def test_tension_in_service(share):
    return post_tensioned(pressure=pressure_for(share * 6 * ROOT + FORCE / 200e3))


@limit(STRESS, of="A", has_ratio=True)
def test_sustained_compression(share):
    pressure = pressure_for(share * 0.45 * 30 - 4 * FORCE / 200e3)
    return post_tensioned(pressure=pressure, cable={"strands": 16})


@limit(STRESS, of="A", has_ratio=True)
def test_compression_at_transfer(share):
    concrete = {"fc": 60, "fci": 4 * FORCE / 200e3 / 0.6 / share, "poisson": 0}
    return post_tensioned(pressure=1, cable={"strands": 16}, concrete=[concrete])


@limit("prestress / concrete stress / beam", has_ratio=True)
def test_tension_in_a_beam(share):
    moment = (share * 7.5 * ROOT + FORCE / 150e3) * 300 * 500**2 / 6 / 1e6
    return stressed_beam(line=8 * moment / 6**2)


@condition(STRESS, of="A")
def test_stresses_need_a_combination_that_limits_them(is_met):
    floor = post_tensioned()
    return floor if is_met else {**floor, "combination": floor["combination"][:1]}


def test_a_strip_that_no_tendon_crosses_is_designed_as_reinforced():
    assert status(run(post_tensioned(pressure=20)), STRESS, "B") == "ok"


@limit("prestress / precompression / strip", has_ratio=True)
def test_the_least_precompression(share):
    return post_tensioned(cable={"strand_area": 125 * PSI * 200e3 / (4 * 1200) / share})


@limit("prestress / precompression / beam", has_ratio=True)
def test_the_least_precompression_in_a_beam(share):
    area = 125 * PSI * 150e3 / (4 * 1200) / share
    return stressed_beam(tendon=[straight_tendon(y=0.15, height=250, strand_area=area)])


@limit("prestress / stress at the jack / tendon", has_ratio=True)
def test_stress_at_the_jack(share):
    return post_tensioned(cable={"jacking": share * 0.8 * 1860})


@limit("prestress / stress once anchored / tendon", has_ratio=True)
def test_stress_once_anchored(share):
    losses = {"stressing": 100, "long_term": 100}
    return post_tensioned(cable={"jacking": share * 0.7 * 1860 + 100, "losses": losses})


@limit("prestress / stress once anchored / tendon", has_ratio=True)
def test_the_live_end_governs_once_anchored(share):
    losses = dict.fromkeys(("anchor_set", "elastic", "creep", "shrinkage", "relaxation"), 0)
    losses |= {"friction": 0, "wobble": 0.02}
    return post_tensioned(cable={"jacking": share * 0.7 * 1860, "losses": losses})


@pytest.mark.parametrize("face", ["bottom", "top"])
@limit("detailing / cover / tendon", under="fail", over="ok", margin=0.05)
def test_cover_to_a_tendon(share, face):
    """To the outside of a 12.7 mm strand in its 1 mm sheath."""
    inset = share * 60 + 12.7 / 2 + 1
    height = inset if face == "bottom" else 200 - inset
    design = {**DESIGN, "cover": 60}
    return post_tensioned(cable={"height": height, "strands": 1}, design=design)


@limit(SPACING)
def test_tendons_are_at_most_5_ft_apart(share):
    gap = share * 5 * 0.3048
    tendons = [straight_tendon(y=0.5), straight_tendon(y=0.5 + gap)]
    return post_tensioned(width=1 + gap, tendon=tendons)


@limit(SPACING)
def test_tendons_are_at_most_eight_of_the_thinnest_slab_apart(share):
    gap = share * 8 * 0.15
    slabs = [
        {"outline": box(0, 0, 6, 1 + gap), "thickness": 150},
        {"outline": box(0, 0, 6, 0.3), "thickness": 180},
    ]
    tendons = [straight_tendon(y=y, height=75) for y in (0.5, 0.5 + gap)]
    return post_tensioned(width=1 + gap, tendon=tendons, slab=slabs)


@pytest.mark.parametrize(
    "between",
    [
        {"beam": [{"path": [[0, 1.5], [6, 1.5]], "width": 200, "depth": 400}]},
        {"wall": [{"path": [[0, 1.5], [6, 1.5]], "thickness": 200, "below": 3}]},
        {"opening": [{"outline": box(0.5, 1.4, 5.5, 1.6)}]},
    ],
    ids=lambda objects: next(iter(objects)),
)
def test_a_beam_wall_or_opening_does_for_a_tendon(between):
    floor = post_tensioned(width=3, tendon=[straight_tendon(y=y) for y in (0.2, 2.8)], **between)
    assert status(run(floor), SPACING) == "ok"


@limit(SECTIONS, under="unchecked", over="ok")
def test_a_tendon_counts_in_a_strip_from_a_cosine_of_a_quarter(share):
    run_along = math.tan(math.asin(0.25 * share))
    skew = tendon([[3, 0], [3 + run_along, 1]], (math.hypot(1, run_along), [100] * 3, "straight"))
    return post_tensioned(tendon=[straight_tendon(), skew], strip=crossing_strips(0, 0, 6, 1)[:1])


@limit(SECTIONS, under="unchecked", over="ok")
def test_a_tendon_counts_in_a_beam_along_four_of_its_widths(share):
    beams = [
        {"path": [[2, 0.5], [2 + share * 4 * 0.3, 0.5]], "width": 300, "depth": 300},
        {"path": [[5, 0], [5, 1]], "width": 300, "depth": 300},
    ]
    return post_tensioned(beam=beams, strip=[strip("B", (3, 0), (3, 1), 6)])


@condition("prestress / transfer stresses / floor", met=ABSENT)
def test_a_transfer_combination_is_owed(is_met):
    return _unless_met(is_met, "transfer")


@condition("prestress / service stresses / floor", met=ABSENT)
def test_a_service_combination_is_owed(is_met):
    return _unless_met(is_met, "service")


@condition("prestress / sustained stresses / floor", met=ABSENT)
def test_a_sustained_combination_is_owed(is_met):
    return _unless_met(is_met, "sustained")


@condition("prestress / sustained stresses / floor", met=ABSENT)
def test_a_sustained_combination_is_owed_only_if_the_code_limits_it(is_met):
    return {**_unless_met(False, "sustained"), "code": "as-3600-09" if is_met else "aci-318-14"}


def _unless_met(is_met, left_out):
    floor = post_tensioned()
    kept = [each for each in floor["combination"] if is_met or each["kind"] != left_out]
    return {**floor, "combination": kept}


@condition("service / crack width with tendons / floor", met=ABSENT)
def test_a_class_that_allows_cracks_owes_their_width(is_met):
    return stressed_beam(design={**DESIGN, "prestress_class": "t" if is_met else "c"})


def test_a_cracked_beam_does_not_excuse_the_slab_beside_it():
    """A two-way slab stays in class U, with its limit on sustained compression."""
    floor = _unless_met(False, "sustained")
    floor |= {
        "slab": [{"outline": box(0, 0, 6, 3), "thickness": 200}],
        "strip": crossing_strips(0, 0, 6, 3),
        "beam": [{"path": [[0, 0.5], [6, 0.5]], "width": 300, "depth": 400}],
        "tendon": [straight_tendon(y=0.5), straight_tendon(y=2.5)],
        "design": {**DESIGN, "prestress_class": "c"},
    }
    results = run(floor)
    assert status(results, "prestress / sustained stresses / floor") == "unchecked"
    assert status(results, "service / crack width with tendons / floor") == "unchecked"


@pytest.mark.parametrize(
    ("once", "twice"),
    [
        ({"PT_final": 1, "PT_secondary": 0}, {"PT_final": 1, "PT_secondary": 1}),
        ({"PT_secondary": 1}, {"PT_transfer": 1}),
    ],
)
@condition("inputs / tendon factors / combination", met=ABSENT)
def test_a_strength_combination_counts_the_tendons_once(is_met, once, twice):
    return post_tensioned(combination=[combination("strength", Q=1, **(once if is_met else twice))])


@pytest.mark.parametrize("cure", ["offsets", "one depth"])
@condition("prestress / eccentricity / floor", met=ABSENT)
def test_tendons_in_two_depths_need_offsets(is_met, cure):
    analysis = {"mesh_size": 1, "offsets": is_met and cure == "offsets"}
    if is_met and cure == "one depth":
        return post_tensioned(analysis=analysis)
    return stressed_beam(analysis=analysis)


@condition("detailing / tendons in ribs / floor", met=ABSENT)
def test_tendons_in_ribs_are_not_checked(is_met):
    slabs = [{"outline": box(x, 0, x + 3, 1), "thickness": 200} for x in (0, 3)]
    if not is_met:
        slabs[0]["ribs"] = {"topping": 80, "width": 200, "spacing": 500, "along": "x"}
    return post_tensioned(slab=slabs)


@condition(
    "prestress / strength at transfer / floor", "detailing / anchorage zones / floor", met=ABSENT
)
def test_any_tendon_owes_what_has_no_rule_yet(is_met):
    return one_way() if is_met else post_tensioned()


@limit("prestress / precompression / strip", has_ratio=True)
def test_the_span_with_least_precompression_governs(share):
    weak = straight_tendon(12, strand_area=125 * PSI * 200e3 / (4 * 1200) / share)
    return post_tensioned(
        slab=[{"outline": box(0, 0, 12, 1), "thickness": 200}],
        support=pinned(*([[x, 0], [x, 1]] for x in (0, 6, 12))),
        strip=crossing_strips(0, 0, 12, 1),
        tendon=[weak, straight_tendon(5)],
    )


@pytest.mark.parametrize("mean", [0, -1])
def test_a_strip_that_its_tendons_do_not_compress_fails(mean, monkeypatch):
    def uncompressed(design):
        stresses = 0 * design.prestress.precompression + mean
        return replace(design, prestress=replace(design.prestress, precompression=stresses))

    amend(monkeypatch, engine, "design_strips", uncompressed)
    assert status(run(post_tensioned()), "prestress / precompression / strip") == "fail"


def test_a_tendon_may_run_either_way_along_one_strip_and_across_another():
    backwards = {**straight_tendon(), "path": [[6, 0.5], [0, 0.5]]}
    assert status(run(post_tensioned(tendon=[backwards])), SECTIONS) == "ok"


@condition(SPACING, unmet="fail")
def test_only_strips_with_tendons_are_held_to_their_spacing(is_met):
    edge = 1 if is_met else 3
    strips = [
        strip("A", (0, edge / 2), (6, edge / 2), edge),
        strip("Bare", (0, edge + 0.5), (6, edge + 0.5), 1, "A"),
    ]
    if is_met:
        strips[1] = strip("Bare", (0, 2.5), (6, 2.5), 3, "A")
    return post_tensioned(width=4, tendon=[straight_tendon()], strip=strips)
