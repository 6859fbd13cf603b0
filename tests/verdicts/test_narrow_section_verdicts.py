"""No wide or deep section stands for a narrow or thin one, and no stub passes as a wall."""

import math
from dataclasses import replace

import numpy as np
import pytest
from check_pairs import checks_of, condition, limit, status
from determinate_floors import (
    FCTM,
    MEAN,
    OUTER,
    crushing_shear,
    one_way,
    pad,
    shear_stress,
    uniform,
)
from floors import box, run

from slabwright.design.loading.wood_armer import FIELDS
from slabwright.engine.stages import checks as gathering

SHEAR = "shear / one-way shear / strip"


def on_walls(thickness, pressure, **changes):
    """Spanning 4 m between the faces of two walls."""
    walls = [{"path": [[x, 0], [x, 1]], "thickness": 200, "below": 3} for x in (0, 4.2)]
    return one_way(4.2, thickness=thickness, pressure=pressure, support=[], wall=walls, **changes)


def slots(start, width, shape=box):
    """At both ends, leaving half of `width` on each side."""
    return [{"outline": shape(x, width / 2, x + 0.1, 1 - width / 2)} for x in (start, 4.1 - start)]


def diamond(x0, y0, x1, y1):
    x, y = (x0 + x1) / 2, (y0 + y1) / 2
    return [[x0, y], [x, y0], [x1, y], [x, y1]]


@limit(SHEAR, of="A", margin=0.04)
def test_necks_between_slots_beside_a_wall_crush(share):
    loaded = 2 - 0.02 - 0.1 * 0.9  # m² between the first neck and midspan
    pressure = share * crushing_shear(100, 300 - OUTER) / loaded
    return on_walls(300, pressure, opening=slots(0.12, 0.1))


@pytest.mark.parametrize("shape", [box, diamond])
@pytest.mark.parametrize(("left", "is_checked"), [(0.72, True), (0.78, False)])
def test_a_section_near_a_wall_is_checked_once_a_quarter_is_cut_away(left, is_checked, shape):
    stations = run(on_walls(300, 10, opening=slots(0.12, left, shape))).summary()["strips"]["A"]
    narrowest = min(stations["stations"], key=lambda station: station["width"])
    assert narrowest["width"] == pytest.approx(left, abs=0.002)
    assert narrowest["shear_checked"] == is_checked


@pytest.mark.parametrize(("share", "is_checked"), [(0.88, True), (0.92, False)])
def test_a_nib_is_checked_once_it_loses_a_tenth_of_d(share, is_checked):
    floor = on_walls(400, 10)
    floor["slab"].append({"outline": box(0, 0, 0.2, 1), "thickness": share * (400 - OUTER) + OUTER})
    assert run(floor).summary()["strips"]["A"]["stations"][0]["shear_checked"] == is_checked


def test_a_thin_nib_fails_though_the_slab_at_d_holds():
    pressure = 2 * shear_stress(130 - OUTER, 0.02) * (130 - OUTER) / 2
    floor = on_walls(400, pressure)
    assert status(run(floor), SHEAR, "A") == "ok"
    floor["slab"].append({"outline": box(0, 0, 0.2, 1), "thickness": 130})
    assert status(run(floor), SHEAR, "A") == "fail"


@pytest.mark.parametrize("kind", ["all", "moment"])
@limit("shear / necks / release", under="unchecked", over="ok", margin=0.05)
def test_the_slab_beyond_a_release_must_be_half_a_span_wide(share, kind):
    """Nine tenths of this slab is within 1.8 m of a support, so its typical span is 3.6 m."""
    return one_way(4, 6, release=[{"path": [[2, 0], [2, 6 - 1.8 * share]], "kind": kind}])


@condition("shear / necks / release")
def test_a_release_that_runs_right_across_leaves_no_neck(is_met):
    return one_way(4, 6, release=[{"path": [[0, 3], [4 if is_met else 3.5, 3]], "kind": "all"}])


@condition("flexure / width / strip", of="A")
def test_a_wide_strip_must_be_loaded_evenly(is_met):
    patch = {"pattern": "Q", "pressure": 30, "outline": box(0, 0, 4, 16 if is_met else 4)}
    return one_way(4, 16, load=[uniform(5), patch], analysis={"mesh_size": 0.8})


@limit("flexure / width / strip", of="A", over="unchecked", margin=0.05)
def test_a_strip_of_one_and_a_half_spans_may_be_loaded_unevenly(share):
    patch = {"pattern": "Q", "pressure": 200, "outline": box(0, 0, 4, 0.6)}
    return one_way(4, share * 1.5 * 3.6, load=[patch], analysis={"mesh_size": 0.5})


@condition("shear / punching / wall", of="Stub")
def test_a_short_wall_at_a_corner_is_a_point_support(is_met):
    floor = one_way(4, 4)
    floor["support"][1] = {
        "name": "Stub",
        "path": [[4, 0], [4, 4 if is_met else 0.3]],
        "kind": "pinned",
    }
    return floor


@condition("shear / punching / load")
def test_a_heavy_line_load_acts_one_way_only_if_it_runs_right_across(is_met):
    load = {"pattern": "Q", "line": 150, "path": [[2, 0], [2, 4 if is_met else 2.5]]}
    return one_way(4, 4, load=[load])


@condition("inputs / load from above / support")
def test_a_load_that_passes_over_a_planted_column_is_not_its_own(is_met):
    ends = [[1.9, 2], [2.1, 2]] if is_met else [[0, 2], [4, 2]]
    column = {"at": [2, 2], "size": [300, 300], "above": 3}
    return one_way(4, 4, column=[column], load=[{"pattern": "Q", "line": 3, "path": ends}])


@limit("ground / overturning and uplift / soil", over="unchecked")
def test_permanent_uplift_may_be_nine_tenths_of_the_weight(share):
    return pad(load=[uniform(20), {"pattern": "Q", "pressure": -0.9 * 20 * share}])


def test_a_planted_column_does_not_shorten_the_span_that_it_stands_on():
    column = {"at": [2, 0.5], "size": [300, 300], "above": 3}
    results = run(one_way(column=[column], deflection=[{"factors": {"Q": 1}}]))
    spans = results.summary()["cases"]["Deflection1"]["deflection"]["spans"]
    assert spans[0]["length"] == pytest.approx(4, rel=0.04)
    assert checks_of(results, "service / deflection / panel")[0].utilisation > 0


@pytest.mark.parametrize(
    ("yardstick", "face"),
    [("the points", "bottom_a"), ("the minimum", "bottom_a"), ("the minimum", "top_a")],
)
@limit("flexure / width / strip", of="A", over="unchecked")
def test_a_spans_width_may_need_a_quarter_more_steel_than_the_mean(
    share, yardstick, face, monkeypatch
):
    """The mesh-based steel is replaced, by one value over a quarter of the width and one beyond."""
    ratio, check_widths = 1.25 * share, gathering.width_checks
    most, rest = 2 * 0.75 * ratio / (1 - 0.25 * ratio), 2
    if yardstick == "the minimum":
        most, rest = ratio * 0.26 * FCTM / 500 * (200 - OUTER), 0

    def with_uneven_steel(model, plan, solution, strips, design, steel):
        y, area = np.empty(steel.area.shape[1]), np.zeros_like(steel.area)
        y[solution.fields.points] = solution.mesh.xy[solution.mesh.corners][..., 1]
        area[FIELDS.index(face)] = np.where(abs(y - 8250) < 2000, most, rest)
        return check_widths(model, plan, solution, strips, design, replace(steel, area=area))

    monkeypatch.setattr(gathering, "width_checks", with_uneven_steel)
    return one_way(4, 16, analysis={"mesh_size": 0.5})


def test_a_neck_is_found_however_narrow():
    floor = one_way(4, 6, release=[{"path": [[2, 0], [2, 5.9]]}])
    assert status(run(floor), "shear / necks / release") == "unchecked"


@condition("shear / necks / release", of="First")
def test_a_release_may_end_on_another_but_not_just_short_of_it(is_met):
    first = {"name": "First", "path": [[2, 0], [2, 3 if is_met else 2.5]]}
    return one_way(4, 6, release=[first, {"path": [[0, 3], [4, 3]]}])


@pytest.mark.parametrize("share", [0.99, 1.01])
def test_a_wall_must_be_two_thirds_as_long_as_the_arc_of_slab_at_its_end(share):
    """At a corner of the slab, that is a quarter circle 3d beyond the support's face."""
    floor, arc = one_way(4, 4), math.pi / 2 * 3.5 * (200 - MEAN)
    floor["support"][1]["path"] = [[4, 0], [4, share * arc / 1500]]
    checks = checks_of(run(floor), "shear / punching / wall", "R2")
    (corner,) = [check for check in checks if check.at[1] < 1]
    assert corner.status == ("ok" if share > 1 else "unchecked")


@condition("shear / punching / load")
def test_a_line_load_acts_one_way_only_if_it_is_straight(is_met):
    path = [[2, 0], [2 if is_met else 2.1, 2], [2, 4]]
    return one_way(4, 4, load=[{"pattern": "Q", "line": 150, "path": path}])


@pytest.mark.parametrize("sense", [1, -1])
@limit("shear / punching / load", over="unchecked", margin=0.05)
def test_a_line_load_acts_one_way_within_2_degrees_of_the_sections(share, sense):
    path = [[2, 0], [2 + sense * 4 * math.tan(math.radians(2 * share)), 4]]
    return one_way(4, 4, load=[{"pattern": "Q", "line": 150, "path": path}])


@limit("inputs / load from above / support", over="unchecked")
def test_a_planted_columns_load_may_reach_300_beyond_it(share):
    column = {"at": [2, 2], "size": [300, 300], "above": 3}
    load = {"pattern": "Q", "line": 3, "path": [[2, 2], [2.15 + 0.3 * share, 2]]}
    return one_way(4, 4, column=[column], load=[load])


@limit("inputs / load from above / support", under="unchecked", over="ok")
def test_a_longer_line_load_must_run_along_half_of_a_planted_wall(share):
    wall = {"path": [[2, 1], [2, 3]], "thickness": 200, "above": 3}
    load = {"pattern": "Q", "line": 3, "path": [[2, 0], [2, 1 + share]]}
    return one_way(4, 4, wall=[wall], load=[load])


@pytest.mark.parametrize("share", [0.96, 1.04])
def test_a_taper_near_a_wall_is_checked_only_if_an_eighth_of_the_width_goes_at_once(share):
    shoulder = 1 - share / 8
    end = [[0, 0.6], [0.15, 0.6], [0.3, shoulder], [0.3, 1]]
    floor = on_walls(300, 10, opening=[{"outline": box(2, 0.4, 2.2, 0.6)}])
    floor["slab"][0]["outline"] = [[4.2, 0], [0, 0], *end, *([4.2 - x, y] for x, y in end[::-1])]
    stations = run(floor).summary()["strips"]["A"]["stations"]
    assert [stations[end]["shear_checked"] for end in (0, -1)] == [share > 1] * 2
