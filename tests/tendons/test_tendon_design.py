"""Post-tensioned floors as they are drawn in practice, and what must be said about them."""

from dataclasses import replace

import numpy as np
import pytest
from floors import box, flat_plate, moved, run, span, summary
from stressed_floors import FORCE, across, designed, tendon, two_spans

import slabwright
from slabwright import InputError
from slabwright.model.tables.serialise import read_model
from slabwright.tendons.cables import cable_of
from slabwright.tendons.draping import draped

COARSE = {"mesh_size": 0.8}
STAGES = [
    {"name": "U", "kind": "strength", "factors": {"Q": 1, "PT_final": 1}},
    {"name": "S", "kind": "service", "factors": {"PT_final": 1}},
    {"name": "T", "kind": "transfer", "factors": {"PT_transfer": 1}},
]


def said(results, words, level):
    warnings = [notice.text for notice in results.notices]
    texts = {"fail": results.failures, "unchecked": results.unchecked, "warning": warnings}
    return [text for text in texts[level] if words in text]


def strip(name, layer, path, half):
    return {"name": name, "layer": layer, "path": path, "width": [half, half]}


def one_span(*tendons, **changes):
    tendons = list(tendons) or [tendon([[0, 1], [8, 1]], (8, [100, 50, 100]))]
    given = {"strip": [strip("S", "A", [[0, 1], [8, 1]], 1)], "combination": STAGES}
    return span(8, tendon=tendons, **{**given, **changes})


def tee(**changes):
    beam = {"name": "B", "path": [[0, 1], [10, 1]], "width": 400, "depth": 700}
    line = tendon([[0, 1], [10, 1]], (10, [450, 100, 450]))
    return span(10, beam=[beam], tendon=[line], combination=STAGES, **changes)


def grid(xs, ys, along_x, along_y, **changes):
    """Level tendons on the given lines of a flat plate."""

    def level(a, b, bay):
        return tendon([a, b], *[(bay, [125] * 3)] * 2)

    lines = [level([-0.25, y], [xs[-1] + 0.25, y], xs[1] + 0.25) for y in along_x]
    lines += [level([x, -0.25], [x, ys[-1] + 0.25], ys[1] + 0.25) for x in along_y]
    return flat_plate(xs, ys, tendon=lines, combination=STAGES, analysis=COARSE, **changes)


@pytest.mark.parametrize("place", [{}, {"degrees": 33, "shift": (4e5, 5e6), "mirror": True}])
def test_a_tendon_in_a_downstand_stresses_the_whole_tee(place):
    area, y = 600e3, (400e3 * 600 + 200e3 * 250) / 600e3
    inertia = (2000 * 200**3 + 400 * 500**3) / 12 + 400e3 * (600 - y) ** 2 + 200e3 * (250 - y) ** 2
    bottom, top = (1e3 * FORCE * (1 / area + (y - 100) * c / inertia) for c in (y, y - 700))
    found = run(moved(tee(), **place)).beams.prestress.stress.max(axis=0)
    assert found[2:4] == pytest.approx([bottom, -top], rel=0.01)


def test_a_tee_with_offsets_off_is_not_shown_as_checked():
    assert said(run(tee(analysis={"offsets": False})), "offsets off", "unchecked")


def test_a_cracked_class_of_beam_is_not_shown_as_checked():
    floor = tee(code="aci318-14")
    floor["design"]["prestress_class"] = "c"
    assert said(run(floor), "allows cracks", "unchecked")


@pytest.mark.parametrize("offsets", [True, False])
def test_a_level_tendon_gives_no_shear_at_a_drop(offsets):
    floor = one_span(
        tendon([[0, 1], [8, 1]], (8, [60] * 3, "straight")),
        cut=across(2, 2.95, 4),
        analysis={"offsets": offsets},
    )
    floor["slab"].append({"outline": box(3, 0, 5, 2), "thickness": 400})
    cuts = summary(floor)["cases"]["PT_final"]["cuts"]
    assert [cuts[at]["moment"] for at in ("at 2", "at 4")] == pytest.approx(
        [-0.04 * FORCE, 0.06 * FORCE]
    )
    assert [cuts["at 2.95"][key] for key in ("shear", "axial")] == pytest.approx(
        [0, FORCE], abs=1e-3
    )


@pytest.mark.parametrize("jack", ["start", "end", "both"])
def test_a_short_smooth_tendon_loses_one_anchor_set_however_it_is_jacked(jack):
    line = tendon([[0, 1], [6, 1]], (6, [100] * 3), jack=jack, losses={"anchor_set": 6})
    model = read_model(span(tendon=[line]))
    assert cable_of(model, model.tendons[0]).stresses.transfer == pytest.approx(1005, rel=1e-3)


def test_a_tendon_in_us_units_jacked_from_its_end():
    floor = span(
        100, 6, units="US", code="aci318-14", rebar={"fy": 60_000}, analysis={"mesh_size": 3}
    )
    floor |= {"concrete": [{"name": "C", "fc": 5000}], "design": {"cover": 1, "bar": 0.5}}
    floor["slab"][0]["thickness"] = 8
    given = {"strand_area": 0.153, "fpu": 270e3, "jacking": 200e3, "Ep": 28.5e6, "jack": "end"}
    floor["tendon"] = [
        tendon([[0, 3], [100, 3]], (100, [4] * 3), name="T", losses={"wobble": 0.001}, **given)
    ]
    found = summary(floor)["tendons"]["T"]
    assert [found["stress_start"], found["stress_end"]] == pytest.approx(
        [200e3 * np.exp(-0.1), 200e3]
    )
    assert found["elongation"] == pytest.approx(200 * 12_000 * (1 - np.exp(-0.1)) / 28_500, 1e-4)
    assert found["along"]["distance"][-1] == pytest.approx(100)


def test_strength_design_takes_the_secondary_moment_with_its_sign():
    floor = two_spans([60, 60, 60]) | {"combination": STAGES}
    floor["strip"] = [strip("S", "A", [[0, 1], [16, 1]], 1)]
    found = run(floor).stations
    assert found.moment[:, 1].max() == pytest.approx((160 - 1.5 * FORCE * 0.04) * 1e6, rel=0.02)


def test_the_push_inside_a_perimeter_follows_the_reverse_curve():
    spans = (8, [100, 40, 160], "reverse"), (8, [160, 40, 100], "reverse")
    model = read_model(span(16, tendon=[tendon([[0, 1], [16, 1]], *spans)]))
    cable = cable_of(model, model.tendons[0])
    push, away = -cable.forces(1 + 0 * cable.profile.s)[:, 2], np.abs(cable.profile.s - 8000)
    curvature = 2 * 120 / (4000 * 800)
    for reach in (310, 390, 410, 490):
        assert push[away < reach].sum() == pytest.approx(2 * reach * curvature, rel=0.06)


def test_a_sleeve_between_two_points_of_a_profile_is_found():
    with pytest.raises(InputError, match="leaves the concrete"):
        run(one_span(opening=[{"outline": box(3.02, 0.9, 3.18, 1.1)}]))


def test_each_kind_of_placement_fault_is_one_line():
    lines = [
        tendon([[0, y], [8, y]], (8, [185, low, 100]), name=name)
        for name, y, low in (("a", 0.5, 25), ("b", 1, 15), ("c", 1.5, 20))
    ]
    results = run(one_span(*lines))
    (bottom,) = said(results, "bottom cover", "fail")
    assert bottom.startswith("tendon 'b'")
    assert "a, c" in bottom
    assert len(said(results, "top cover", "fail")) == 1


def test_the_greatest_drape_keeps_a_beams_own_cover_and_passes_under_a_step():
    floor = tee()
    floor["beam"][0]["cover"] = 60
    model = read_model(floor)
    assert 60 < draped(model, model.tendons[0]).spans[0].heights[1] < 70
    floor = two_spans([100, 40, 120])
    floor["slab"].append({"outline": box(8.05, 0, 16, 2), "thickness": 160, "top": -40})
    model = read_model(floor)
    results = slabwright.run(replace(model, tendons=(draped(model, model.tendons[0]),)))
    assert not said(results, "tendon 'T", "fail")


def test_bands_both_ways_or_one_gap_break_the_spacing_limit():
    bays, spread = (0, 6, 12), np.arange(0, 12.1, 1.2).tolist()
    bands = [at + side for at in bays for side in (-0.1, 0.1)]
    assert said(run(grid(bays, bays, bands, bands)), "apart", "fail")
    assert said(run(grid(bays, bays, bands, spread[:3] + spread[4:])), "apart", "fail")
    assert not said(run(grid(bays, bays, bands, spread)), "apart", "fail")


def test_tendons_with_no_strip_and_strips_with_no_tendon_are_named():
    floor = one_span(
        tendon([[0, 1], [4, 1]], (4, [100] * 3)), tendon([[6, 0], [6, 2]], (2, [100] * 3), name="Y")
    )
    results = run(floor)
    assert said(results, "runs along tendon Y", "unchecked")
    assert said(results, "part of S has no tendon", "warning")


def test_the_optimiser_leaves_alone_what_no_check_sees():
    floor = one_span()
    floor["tendon"].append(tendon([[6, 0], [6, 2]], (2, [100] * 3), name="Y"))
    assert slabwright.optimise_tendons(read_model(floor)).model.tendons[1].strands == 4
    with pytest.raises(InputError, match="no transfer combination"):
        slabwright.optimise_tendons(read_model(one_span(combination=STAGES[:2])))


def test_precompression_is_checked_in_a_strip_with_no_supports_and_lost_to_restraint():
    line = tendon([[0, 1], [8, 1]], (8, [100] * 3))
    inner = {"strip": [strip("S", "A", [[2, 1], [6, 1]], 1)], "code": "aci318-14"}
    assert not said(run(one_span(line, **inner)), "precompression", "fail")
    walls = [{"path": [[0, y], [8, y]], "thickness": 400, "below": 1, "above": 1} for y in (0, 2)]
    assert said(run(one_span(line, wall=walls, **inner)), "precompression in S", "fail")


def test_the_eurocode_limits_the_stress_beyond_the_anchor_set():
    losses = {"wobble": 0.01, "anchor_set": 1}
    line = tendon([[0, 1], [30, 1]], (30, [100] * 3), name="T", jacking=1480, losses=losses)
    results = run(span(30, tendon=[line]))
    found = results.summary()["tendons"]["T"]
    assert max(found["stress_start"], found["stress_end"]) < 0.75 * 1860 < found["stress_peak"]
    assert said(results, "once anchored", "fail")


def test_combinations_that_misuse_prestress_are_named():
    twice = {"name": "X", "kind": "strength", "factors": {"Q": 1, "PT_transfer": 1}}
    bare = {"name": "Y", "kind": "service", "factors": {"Q": 1}}
    results = run(one_span(combination=[*STAGES, twice, bare]))
    assert said(results, "X counts the tendons twice", "unchecked")
    assert said(results, "Y has no PT_final", "warning")
    assert said(results, "sustained stresses", "unchecked")


def test_transfer_leaves_out_superimposed_load_or_says_that_it_has_some():
    floor = one_span(pattern=[{"name": "G", "kind": "dead", "self_weight": 1}])
    del floor["combination"]
    for kind in ("superimposed", "dead"):
        floor["pattern"][1:] = [{"name": "Q", "kind": kind}]
        results = run(floor)
        (factors,) = (dict(c.factors) for c in results.combinations if c.kind == "transfer")
        assert ("Q" in factors) == (kind == "dead")
        assert bool(said(results, "loads of Q", "warning")) == (kind == "dead")


def test_aci_steel_over_a_column_goes_by_the_longer_bay_and_punching_gains():
    xs, ys = (0, 6, 12), (0, 9, 18)
    strips = [strip("X", "A", [[0, 9], [12, 9]], 1.5), strip("Y", "B", [[6, 0], [6, 18]], 1.5)]
    lines = (np.arange(0, end + 0.1, 1.0).tolist() for end in (18, 12))
    floor = grid(xs, ys, *lines, strip=strips, code="aci318-14")
    floor["load"][0]["pressure"] = 3
    results = run(floor)
    over = (results.stations.member == 0) & (np.abs(results.stations.distance - 6000) < 500)
    assert results.stations.steel[over, 1] == pytest.approx(0.00075 * 250 * 9250, rel=0.01)
    vc, plain = results.summary()["punching"]["B2"]["vc"], 0.75 * 0.2906 * 30**0.5
    mean = 19 * FORCE / (18.5 * 250)  # the lesser way; the columns take a little of it
    assert 0.9 * mean < (vc - plain) / 0.75 / 0.3 < mean


def test_the_layout_balances_its_share_across_drop_panels_within_the_stress_limits():
    floor = flat_plate((0, 8, 16), (0, 7, 14), thickness=220, code="aci318-14", analysis=COARSE)
    floor["slab"].append({"outline": box(6.7, 5.8, 9.3, 8.2), "thickness": 380})
    model, warnings = slabwright.lay_out_tendons(designed(floor))
    results = slabwright.run(model)
    assert not warnings
    assert all(0.55 < each.balanced < 0.9 for each in results.balances)
    assert not said(results, "tendon", "fail")


def test_the_layout_says_where_an_opening_breaks_its_tendons():
    floor = flat_plate(opening=[{"outline": box(2.5, 5, 3.5, 7)}])
    assert any("breaks tendons" in each for each in slabwright.lay_out_tendons(designed(floor))[1])


def test_the_layout_weighs_a_downstand_at_its_own_width():
    beams = [{"path": [[0, y], [16, y]], "width": 500, "depth": 600} for y in (0, 7, 14)]
    floor = flat_plate((0, 8, 16), (0, 7, 14), thickness=200, beam=beams)
    model = slabwright.lay_out_tendons(designed(floor))[0]
    band = [t for t in model.tendons if t.name.startswith("A-C2.")]
    force = sum(t.area * cable_of(model, t).stresses.final.mean() for t in band)
    assert 1.0 < force / (7000 * 200 + 500 * 400) < 1.3
