"""Punching at a single column, which takes all the load outside its perimeter."""

import math

import pytest
from check_pairs import ABSENT, checks_of, condition, limit, status
from determinate_floors import (
    DESIGN,
    DRAWN_ONLY,
    MEAN,
    STRUT,
    combination,
    greatest_moment,
    mushroom,
    one_way,
    shear_stress,
    uniform,
)
from floors import box, pinned, run

PUNCHING = "shear / punching / support"
CRUSHING = "shear / crushing / support"
RHO = 0.005


def perimeter(column, reach):
    return 4 * column + 2 * math.pi * reach


def punching_pressure(side, thickness, column, rho=RHO):
    """That which puts the basic perimeter of 6.4.2 at its resistance."""
    d = thickness - MEAN
    inside = (column**2 + 4 * column * 2 * d + math.pi * (2 * d) ** 2) / 1e6
    return shear_stress(d, rho) * perimeter(column, 2 * d) * d / 1000 / (side**2 - inside)


def punched(share, side=4, thickness=250, column=400, steel="studs", **changes):
    pressure = share * punching_pressure(side, thickness, column)
    override = {"support": "C1", "rho": RHO, "reinforcement": steel}
    return mushroom(side, thickness, column, pressure, punching=[override], **changes)


def with_drop(share, steel):
    """So wide and light a slab that outside the 1.2 m drop the least resistance governs."""
    slabs = [
        {"outline": box(-6, -6, 6, 6), "thickness": 400},
        {"outline": box(-0.6, -0.6, 0.6, 0.6), "thickness": 800},
    ]
    pressure = share * punching_pressure(12, 400, 1200, rho=0)
    override = {"support": "C1", "reinforcement": steel}
    floor = mushroom(12, pressure=pressure, slab=slabs, punching=[override])
    return {**floor, "design": {**DESIGN, "factors": {"C_Rdc_punching": 0.06}}}


@pytest.mark.parametrize("sign", [1, -1], ids=["down", "up"])
@limit(PUNCHING, has_ratio=True)
def test_punching_with_no_steel_allowed(share, sign):
    return punched(sign * share, steel="none")


@limit(PUNCHING, has_ratio=True)
def test_punching_under_the_worst_of_several_combinations(share):
    combinations = [
        {**combination("strength", Q=factor), "name": str(factor)} for factor in (0.5, 1, -0.7)
    ]
    return punched(share, steel="none", combination=combinations)


@limit(PUNCHING, has_ratio=True)
def test_punching_of_a_slab_too_thin_for_studs(share):
    combinations = [{**combination("strength", Q=k), "name": str(k)} for k in (0.5, 1)]
    return punched(share, thickness=190, combination=combinations)


@limit(PUNCHING, under="fail", over="ok")
def test_studs_need_a_slab_of_200(share):
    return punched(1.2, thickness=200 * share)


@pytest.mark.parametrize("share", [0.98, 1.02])
def test_a_column_says_when_it_passes_only_with_studs(share):
    (check,) = checks_of(run(punched(share)), PUNCHING)
    assert (check.status, check.shear_steel) == ("ok", share > 1)
    assert check.utilisation == pytest.approx(min(share, 1), rel=0.005)


@limit("shear / punching steel / support", under=ABSENT, over="unchecked")
def test_studs_cannot_be_drawn(share):
    return punched(share, design=DRAWN_ONLY)


@limit(CRUSHING, PUNCHING)
def test_studs_add_at_most_half_to_the_resistance(share):
    combinations = [{**combination("strength", Q=k), "name": str(k)} for k in (0.5, 1)]
    return punched(1.5 * share, combination=combinations)


@limit(CRUSHING, has_ratio=True)
def test_crushing_at_the_face_of_a_small_column(share):
    force = share * 0.4 * STRUT * 4 * 120 * (250 - MEAN) / 1000
    return mushroom(4, column=120, pressure=force / (4**2 - 0.12**2))


@pytest.mark.parametrize(("share", "rows"), [(0.98, 2), (1.02, 3)])
def test_rows_are_added_until_the_slab_outside_them_holds(share, rows):
    """Two rows reach 1.25d, and the outer perimeter lies 1.5d beyond them."""
    d = 250 - MEAN
    results = run(punched(share * perimeter(400, 2.75 * d) / perimeter(400, 2 * d), side=6))
    assert results.punching[0].steel.rows == rows


@limit(PUNCHING)
def test_sixteen_rows_of_studs_are_the_most(share):
    d = 250 - MEAN
    gain = perimeter(800, (0.5 + 15 * 0.75 + 1.5) * d) / perimeter(800, 2 * d)
    design = {**DESIGN, "factors": {"k_max": 4.4}}
    return punched(share * gain, side=24, column=800, design=design)


@limit("shear / punching outside the drop / support", has_ratio=True)
def test_punching_outside_a_drop(share):
    return with_drop(share, "none")


@limit("shear / crushing outside the drop / support", has_ratio=True)
def test_crushing_outside_a_drop(share):
    return with_drop(1.5 * share, "studs")


@limit("shear / moment transfer / support")
def test_the_band_over_a_column_holds_its_share_of_the_moment(share):
    """Bending takes 0.4 of it (Table 6.1), over the column and h on each side."""
    couple = share * greatest_moment(400 + 2 * 250, 250, MEAN) / 0.4
    edges = [
        {
            "pattern": "Q",
            "line": sign * couple / 3**2,
            "path": [[sign * 1.5, y] for y in (-1.5, 1.5)],
        }
        for sign in (1, -1)
    ]
    return mushroom(load=[uniform(10), *edges])


@limit("shear / punching / load", of="P", has_ratio=True)
def test_punching_under_a_load(share):
    d = 200 - MEAN
    force = share * shear_stress(d, RHO) * perimeter(300, 2 * d) * d / 1000
    load = {"name": "P", "pattern": "Q", "force": force, "at": [2, 2], "size": [300, 300]}
    override = {"support": "P", "rho": RHO, "reinforcement": "none"}
    return one_way(4, 4, load=[load], punching=[override])


@limit("shear / punching / load", of="P", over="unchecked")
def test_a_load_with_no_size_passes_only_as_a_50_mm_square_with_no_steel(share):
    d = 300 - MEAN
    force = share * 0.4 * STRUT * 4 * 50 * d / 1000
    load = {"name": "P", "pattern": "Q", "force": force, "at": [2, 2]}
    return one_way(4, 4, thickness=300, load=[load])


@condition(PUNCHING, of="C1")
def test_a_perimeter_must_not_cross_a_joint(is_met):
    x = 2.9 if is_met else 2.4
    return one_way(
        4,
        3,
        column=[{"at": [2, 1.5], "size": [400, 400], "below": 3}],
        release=[{"path": [[x, 0], [x, 3]], "kind": "all"}],
        support=[{"path": [[x, 0], [x, 3]], "kind": "fixed"} for x in (0, 4)],
    )


@pytest.mark.parametrize("slab_width", [3, 0.9], ids=["with a perimeter", "with none"])
@limit(PUNCHING, of="C1", over="unchecked")
def test_a_beam_wider_than_the_column_and_its_own_depth_could_be_punched(share, slab_width):
    y = slab_width / 2
    beam = {"path": [[0, y], [4, y]], "width": share * (300 + 500), "depth": 500}
    column = {"at": [2, y], "size": [600, 300], "below": 3}
    return one_way(4, slab_width, beam=[beam], column=[column])


@condition(PUNCHING, of="C1")
def test_a_column_with_no_perimeter_needs_a_deeper_beam(is_met):
    beam = {"path": [[0, 0.3], [1, 0.3]], "width": 300, "depth": 510 if is_met else 500}
    slab = {"outline": box(0, 0, 1, 0.6), "thickness": 500}
    column = {"at": [0.5, 0.3], "size": [400, 400], "below": 3}
    return one_way(1, 0.6, slab=[slab], beam=[beam], column=[column], support=[])


@condition(PUNCHING, of="C1")
def test_a_column_with_no_perimeter_may_stand_in_a_wall(is_met):
    wall = {"path": [[0, 0.3], [1, 0.3]], "thickness": 200, "below" if is_met else "above": 3}
    column = {"at": [0.5, 0.3], "size": [400, 400], "below": 3}
    return one_way(1, 0.6, thickness=500, wall=[wall], column=[column], support=[])


@limit(PUNCHING, of="C1", over="unchecked")
def test_a_column_beyond_the_slab_is_left_to_a_narrow_beam(share):
    beam = {"path": [[0, 0.5], [5, 0.5]], "width": share * (300 + 500), "depth": 500}
    column = {"at": [5, 0.5], "size": [300, 300], "below": 3}
    return one_way(beam=[beam], column=[column], support=pinned([[0, 0], [0, 1]]))


def test_a_doubt_does_not_hide_a_failure():
    beam = {"path": [[-2, 0], [2, 0]], "width": 800, "depth": 300}
    assert status(run(punched(6, beam=[beam])), CRUSHING) == "fail"


@condition(PUNCHING)
def test_punching_needs_a_strength_combination(is_met):
    return mushroom(combination=[combination("strength" if is_met else "service", Q=1)])
