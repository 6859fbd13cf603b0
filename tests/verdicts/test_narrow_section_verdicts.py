"""No wide or deep section stands for a narrow or thin one, and no stub passes as a wall."""

import pytest
from check_pairs import checks_of, condition, limit, status
from determinate_floors import OUTER, crushing_shear, one_way, pad, shear_stress, uniform
from floors import box, run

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
@limit("shear / necks / release", under="unchecked", over="ok", margin=0.1)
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


@limit("flexure / width / strip", of="A", over="unchecked", margin=0.1)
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
