"""Flexure, shear and torsion of strips and beams, on each side of their limits."""

import pytest
from check_pairs import ABSENT, checks_of, condition, limit, status, utilisation
from determinate_floors import (
    DESIGN,
    FCTM,
    IN_BEAM,
    OUTER,
    STRUT,
    combination,
    crushing_shear,
    greatest_moment,
    lone_beam,
    one_way,
    shear_stress,
)
from floors import run

ONE_WAY_SHEAR = "shear / one-way shear / strip"
TORSION = "shear / torsion / beam"
UP_AND_DOWN = pytest.mark.parametrize("sign", [1, -1], ids=["sagging", "hogging"])


def shear_at_d(shear, thickness, length=2, **changes):
    """A metre of slab with that shear at d from its supports, where the least steel serves."""
    pressure = shear / (length / 2 - (thickness - OUTER) / 1000)
    return one_way(length, thickness=thickness, pressure=pressure, **changes)


def concrete_shear(thickness):
    return shear_stress(thickness - OUTER) * (thickness - OUTER)


def twisted(torque, **beam):
    """A cantilever with a couple at its tip. Its slab is too slight to share the torque."""
    floor = lone_beam(2, thickness=80, beam={"torsion": 1, **beam})
    floor["slab"][0]["stiffness"] = 0.05
    floor["support"] = [{"path": [[0, 0], [0, 0.3]], "kind": "fixed"}]
    floor["load"] = [{"pattern": "Q", "force": 0, "at": [2, 0.15], "moment": [0, torque]}]
    return floor


# The thin-walled tube of 6.3.2(1) in a 300 by 500 beam: its wall, times the area that it encloses.
WALL = 300 * 500 / (2 * (300 + 500))
TUBE = WALL * (300 - WALL) * (500 - WALL) / 1e6


@UP_AND_DOWN
@limit("flexure / flexure / strip", of="A")
def test_flexure_of_a_strip(share, sign):
    return one_way(4, pressure=sign * share * 8 * greatest_moment(1000, 200, OUTER) / 4**2)


@UP_AND_DOWN
@limit("flexure / flexure / beam")
def test_flexure_of_a_beam(share, sign):
    return lone_beam(6, line=sign * share * 8 * greatest_moment(300, 500, IN_BEAM) / 6**2)


@limit("flexure / flexure / strip", of="A")
def test_flexure_under_the_worst_of_several_combinations(share):
    combinations = [
        {**combination("strength", Q=factor), "name": str(factor)} for factor in (0.5, 1, 0.7)
    ]
    pressure = share * 8 * greatest_moment(1000, 200, OUTER) / 4**2
    return one_way(4, pressure=pressure, combination=combinations)


@UP_AND_DOWN
@limit(ONE_WAY_SHEAR, of="A")
def test_shear_in_a_slab_too_thin_for_links(share, sign):
    return shear_at_d(sign * share * concrete_shear(190), 190)


@limit(ONE_WAY_SHEAR, of="A")
def test_shear_under_the_worst_of_several_combinations(share):
    combinations = [
        {**combination("strength", Q=factor), "name": str(factor)} for factor in (0.5, 1, 0.7)
    ]
    return shear_at_d(share * concrete_shear(190), 190, combination=combinations)


@limit(ONE_WAY_SHEAR, of="A")
def test_shear_that_crushes_a_slab_with_links(share):
    return shear_at_d(share * crushing_shear(1000, 250 - OUTER), 250)


@pytest.mark.parametrize("share", [0.98, 1.02])
def test_a_strip_says_when_it_passes_only_with_links(share):
    (check,) = checks_of(run(shear_at_d(share * concrete_shear(250), 250)), ONE_WAY_SHEAR, "A")
    assert (check.status, check.shear_steel) == ("ok", share > 1)
    assert check.utilisation == pytest.approx(min(share, 1), rel=1e-3)


@limit(ONE_WAY_SHEAR, of="A", over="unchecked")
def test_a_deep_member_passes_only_on_its_concrete(share):
    """The span is under 2d, so the shear is read at the supports."""
    return one_way(0.9, thickness=500, pressure=share * concrete_shear(500) / 0.45)


@limit("shear / shear / beam")
def test_shear_that_crushes_a_beam(share):
    d = 500 - IN_BEAM
    return lone_beam(3, line=share * crushing_shear(300, d) / (1.5 - d / 1000))


def test_a_beams_nominal_links_do_not_hide_its_ratio():
    d = 500 - IN_BEAM
    results = run(lone_beam(3, line=0.5 * shear_stress(d) * 0.3 * d / (1.5 - d / 1000)))
    assert utilisation(results, "shear / shear / beam") == pytest.approx(0.5, rel=0.01)


@limit(TORSION, "shear / shear / beam")
def test_torsion_that_crushes_a_beam(share):
    return twisted(share * STRUT * TUBE)


@pytest.mark.parametrize("share", [0.98, 1.02])
def test_torsion_needs_steel_once_it_cracks_the_beam(share):
    (check,) = checks_of(run(twisted(share * 2 * TUBE * 0.7 * FCTM / 1.5)), TORSION)
    assert check.status == "ok"
    assert ("needs no steel" in check.reason) == (share < 1)


@condition(TORSION, unmet="fail")
def test_compatibility_torsion_is_shed(is_met):
    return twisted(1.5 * STRUT * TUBE, compatibility_torsion=is_met)


def test_a_beam_that_fails_in_shear_alone_does_not_fail_in_torsion():
    results = run(lone_beam(3, line=1000))
    assert (status(results, "shear / shear / beam"), status(results, TORSION)) == ("fail", "ok")


@condition("flexure / flexure / beam", "shear / shear / beam", TORSION)
def test_a_beam_inside_a_column_is_not_designed(is_met):
    path = [[1.8, 0.5], [3.5 if is_met else 2.2, 0.5]]
    column = {"at": [2, 0.5], "size": [800, 800], "below": 3}
    return one_way(column=[column], beam=[{"path": path, "width": 300, "depth": 500}])


@condition("flexure / flexure / strip", ONE_WAY_SHEAR, "flexure / flexure / beam")
def test_nothing_is_designed_without_a_strength_combination(is_met):
    return lone_beam(combination=[combination("strength" if is_met else "service", Q=1)])


def test_a_strip_in_a_beams_flange_is_designed_with_the_beam():
    results = run(lone_beam())
    own = [check for check in results.checks if check.object == "A"]
    assert len(own) == 5
    assert all(check.status == "ok" and "flanges" in check.reason for check in own)


@limit("shear / shear strength / concrete", under="unchecked", over=ABSENT)
def test_concrete_under_135_pcf_needs_a_code_that_treats_it(share):
    return one_way(code="is-456-2000", concrete=[{"fc": 30, "unit_weight": 21.2 * share}])


@limit("shear / shear strength / concrete", under=ABSENT, over="unchecked")
def test_concrete_under_8_kn_per_m3_is_weightless_and_not_lightweight(share):
    return one_way(code="is-456-2000", concrete=[{"fc": 30, "unit_weight": 8 * share}])


@condition("shear / shear strength / concrete", met=ABSENT)
def test_eurocode_2_treats_lightweight_concrete(is_met):
    code = "ec2-2004" if is_met else "is-456-2000"
    return one_way(code=code, concrete=[{"fc": 30, "unit_weight": 18}])


@condition("detailing / minimum steel / floor", met=ABSENT)
def test_minimum_steel_must_be_on(is_met):
    return one_way(design={**DESIGN, "minimum_steel": is_met})
