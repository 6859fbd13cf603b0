"""Post-tensioning against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from floors import box, irregular, leaves, pinned, run, span, summary, tables
from stressed_floors import FORCE, THIN, designed, regular, tendon, two_spans

import slabwright
from slabwright import InputError
from slabwright.app.cli import main
from slabwright.design.codes import CODES


def test_a_concordant_profile_gives_no_secondary_moment():
    # The eccentricity follows the moments of a uniform load: wL²/16 at midspan, wL²/8 over B.
    cases = summary(two_spans([100, 70, 160]))["cases"]
    assert abs(cases["PT_primary"]["cuts"]["at 8"]["moment"]) == pytest.approx(
        FORCE * 0.06, rel=0.01
    )
    assert abs(cases["PT_secondary"]["cuts"]["at 8"]["moment"]) < 0.005 * FORCE * 0.06


def test_a_straight_tendon_over_two_spans_has_a_secondary_moment_of_one_and_a_half_pe():
    cases = summary(two_spans([60, 60, 60]))["cases"]
    found = cases["PT_secondary"]["cuts"]["at 8"]["moment"]
    assert found == pytest.approx(1.5 * FORCE * 0.04, rel=0.01)
    assert cases["PT_secondary"]["cuts"]["at 4"]["moment"] == pytest.approx(found / 2, rel=0.001)


def test_a_balanced_two_way_slab_stays_flat_under_uniform_precompression():
    side, drape, lines = 8, 60, np.arange(0.25, 8, 0.5).tolist()
    paths = [[[0, y], [side, y]] for y in lines] + [[[x, 0], [x, side]] for x in lines]
    corners = box(0, 0, side, side)
    lift = 2 * 8 * FORCE / 0.5 * drape / 1000 / side**2
    floor = tables(
        corners,
        support=pinned(*([corners[i - 1], corners[i]] for i in range(4))),
        tendon=[tendon(path, (side, [100, 100 - drape, 100])) for path in paths],
        load=[{"pattern": "Q", "pressure": lift}],
        combination=[{"name": "B", "kind": "service", "factors": {"Q": 1, "PT_final": 1}}],
        probe=[{"name": "P", "at": [4, 4]}],
        cut=[{"name": "X", "path": [[4, 3], [4, 5]]}],
    )
    found = summary(floor)
    assert (
        abs(found["cases"]["B"]["probes"]["P"]["w"])
        < 0.01 * found["cases"]["Q"]["probes"]["P"]["w"]
    )
    assert abs(found["cases"]["B"]["cuts"]["X"]["axial"]) == pytest.approx(4 * FORCE, rel=0.01)


def test_a_tendon_swept_in_plan_leaves_no_net_force():
    floor = irregular()
    path = [[0, 2], [4, 2, 0.1], [8, 4, -0.15], [12, 4.5], [17, 3]]
    losses = {"friction": 0.2, "wobble": 0.003, "anchor_set": 6}
    floor["tendon"] = [tendon(path, (9, [120, 40, 200]), (9, [200, 40, 120]), losses=losses)]
    results = run(floor)
    cable = results.tendons[0]
    forces = cable.forces(400 * cable.stresses.final)
    arms = np.column_stack([cable.profile.xy, cable.profile.z])
    assert np.abs(forces.sum(axis=0)).max() < 1e-6
    assert np.abs(np.cross(arms, forces).sum(axis=0)).max() < 1e-2
    assert abs((results.fields.reactions @ results.cases["PT_final"])[:, 0].sum()) < 1e-2


def test_friction_follows_the_angle_in_space():
    floor = tables(box(-1, -1, 11, 11), support=pinned([0, 0], [10, 0], [0, 10]))
    quarter = [[10, 0, math.tan(math.pi / 8)], [0, 10]]
    level = (5 * math.pi, [100] * 3, "straight")
    floor["tendon"] = [tendon(quarter, level, name="T", losses={"friction": 0.2})]
    found = summary(floor)["tendons"]["T"]
    assert found["stress_end"] == pytest.approx(1200 * math.exp(-0.1 * math.pi), rel=0.015)


def test_anchor_set_reaches_the_far_end_of_a_smooth_tendon():
    line = tendon([[0, 1], [6, 1]], (6, [100] * 3), name="T", losses={"anchor_set": 6})
    found = summary(span(tendon=[line]))["tendons"]["T"]
    assert [found["stress_start"], found["stress_end"]] == pytest.approx([1200 - 195] * 2, rel=1e-3)


def test_fibre_stresses_are_p_over_a_and_m_over_z():
    floor = span(8, tendon=[tendon([[0, 1], [8, 1]], (8, [100, 50, 100]))], analysis=THIN)
    floor["strip"] = [{"name": "S", "layer": "A", "path": [[0, 1], [8, 1]], "width": [1, 1]}]
    floor["combination"] += [{"kind": "service", "factors": {"Q": 1, "PT_final": 1}}]
    results = run(floor)
    found = results.summary()["strips"]["S"]["stresses"]
    bending = (20 * 64 / 8 - FORCE * 0.05) * 1e6 / (2000 * 200**2 / 6)
    assert found["service_compression"]["stress"] == pytest.approx(bending + 1.2, rel=0.01)
    assert found["service_tension"]["stress"] == pytest.approx(bending - 1.2, rel=0.01)
    assert any("service limit" in text for text in results.failures)


def test_bad_placement_is_named():
    with pytest.raises(InputError, match=r"tendon 'T'.*leaves the concrete"):
        run(span(tendon=[tendon([[0, 1], [7, 1]], (7, [100] * 3), name="T")]))
    results = run(span(tendon=[tendon([[0, 1], [6, 1]], (6, [100, 15, 100]), name="T")]))
    assert any("bottom cover" in text for text in results.failures)


@pytest.mark.parametrize("floor", [regular, lambda: designed(irregular())])
def test_the_layout_meets_its_targets(floor):
    model, warnings = slabwright.lay_out_tendons(floor(), balanced=(0.6, 0.9))
    results = slabwright.run(model)
    shares = [each.balanced for each in results.balances if each.balanced is not None]
    assert len(shares) >= 12
    assert all(0.58 <= share <= 0.92 for share in shares)
    assert all(0.95 <= each.precompression <= 2.55 for each in results.balances)
    assert not [text for text in results.failures if "cover" in text and "tendon" in text]
    assert not warnings
    edge = shapely.Polygon(model.slabs[0].outline).exterior
    whole = [tendon for tendon in model.tendons if " " not in tendon.name]
    assert all(edge.distance(shapely.Point(t.path[end])) < 1 for t in whole for end in (0, -1))


def test_the_layout_warns_when_it_cannot_balance_enough():
    _, warnings = slabwright.lay_out_tendons(regular(), balanced=(1.5, 2), precompression=(0.5, 1))
    assert "can be balanced" in warnings[0]


def test_the_optimiser_finds_less_strand_that_still_passes():
    laid = slabwright.lay_out_tendons(regular(), balanced=(0.9, 1), precompression=(2, 3))[0]
    best = slabwright.optimise_tendons(laid)
    assert sum(t.strands for t in best.model.tendons) < 0.8 * sum(t.strands for t in laid.tendons)
    assert slabwright.run(best.model).stations.prestress.ratio.max() <= 1


@pytest.mark.parametrize("code", sorted(CODES))
def test_tendons_save_steel_in_every_code(code):
    plain = regular(code=code, analysis={"mesh_size": 0.8})
    model = slabwright.lay_out_tendons(plain)[0]
    stressed = slabwright.run(model)
    assert {"transfer", "service", "strength"} <= {each.kind for each in stressed.combinations}
    bare = slabwright.run(replace(plain, strips=stressed.strips))
    assert stressed.stations.steel_for_strength.sum() < 0.6 * bare.stations.steel_for_strength.sum()
    assert any("anchorage zones" in item for item in stressed.unchecked)


@pytest.mark.parametrize("suffix", [".toml", ".h5"])
def test_tendons_and_their_results_are_saved(tmp_path, suffix):
    results, path = run(two_spans([100, 40, 160])), tmp_path / f"floor{suffix}"
    slabwright.save(path, results.model, results if suffix == ".h5" else None)
    again = (
        slabwright.load_results(path) if suffix == ".h5" else slabwright.run(slabwright.load(path))
    )
    first, second = ({**each.summary(), "timings": 0} for each in (results, again))
    assert leaves(second) == pytest.approx(leaves(first), abs=1e-6)


def test_the_command_lays_out_tendons(tmp_path, capsys):
    given, made = tmp_path / "plain.toml", tmp_path / "stressed.toml"
    slabwright.save(given, regular())
    assert main(["tendons", str(given), "-o", str(made), "--banded", "B"]) == 0
    assert slabwright.load(made).tendons
    assert main(["tendons", str(given), "-o", str(made), "--balanced", "most"]) == 2
    assert "--balanced" in capsys.readouterr().err


def test_prestress_keeps_a_span_uncracked_in_service():
    line = tendon([[0, 1], [8, 1]], (8, [100, 40, 100]), strands=16)
    case = {"name": "D", "factors": {"Q": 1, "PT_final": 1}, "sustained": False}
    floor = span(8, tendon=[line], deflection=[case], analysis=THIN)
    floor["combination"][0]["factors"]["PT_final"] = 1
    found = summary(floor)["cases"]["D"]
    unbalanced = 20 - 8 * 4 * FORCE * 0.06 / 64  # N/mm
    gross = 5 * unbalanced * 8000**4 / (384 * 30_000 * 2000 * 200**3 / 12)
    assert found["deflection"]["cracked_share"] == 0
    assert found["max_deflection"] == pytest.approx(gross, rel=0.05)


def test_a_skipped_pattern_may_have_no_load():
    floor = span(8, tendon=[tendon([[0, 1], [8, 1]], (8, [100, 50, 100]))])
    floor["pattern"] = [*floor["pattern"], {"name": "Spare", "kind": "live", "skip": True}]
    assert summary(floor)["cases"]["Spare"]["load"] == 0
