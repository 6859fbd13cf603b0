"""Ten published examples: seven of Nilson, Darwin and Dolan (13th edition, chapter 13), and three
from course notes on CSA A23.3. Expected values are theirs, recomputed without rounding."""

import math

import numpy as np
import pytest

from slabwright.design.codes import find_code, thickness
from slabwright.design.codes.records import Materials
from slabwright.design.codes.stress_block import Section
from slabwright.design.hand import direct_design as direct
from slabwright.design.hand import edge_supported, sections, shear
from slabwright.design.hand import equivalent_frame as frame
from slabwright.design.section_checks import calculate
from slabwright.model.units import FOOT, INCH, KIP, POUND, PSI

PSF, FT_KIP, IN2 = POUND / FOOT**2, KIP * FOOT, INCH**2
ACI, CSA = find_code("aci-318-14"), find_code("csa-a23.3-14")
GRADE_60 = Materials(4000 * PSI, 60_000 * PSI, 60_000 * PSI, 29e6 * PSI)
C30 = Materials(30, 400, 400, 200_000)


def near(expected, last_digit=0.0):
    return pytest.approx(expected, rel=0.005, abs=last_digit)


def steel(b, h, d, M):
    """In in², from inches and ft-kip: for strength, and the least."""
    section = Section(b * INCH, h * INCH, d * INCH, INCH)
    areas = (
        ACI.flexure(section, GRADE_60, M * FT_KIP).As,
        ACI.minimum_steel("slab", section, GRADE_60),
    )
    return [float(area) / IN2 for area in areas]


def strength(fc):
    return 0.75 * math.sqrt(fc)


def punching(code, position, c, h, d, fc, fy, V, **more):
    given = {"position": position, "cx": c, "cy": c, "h": h, "d": d, "fc": fc, "fy": fy, "V": V}
    return calculate({"code": code, "check": "punching", "input": given | more})


def aci_punching(c, fc, V, **more):
    sizes = (c * INCH, 7.5 * INCH, 6 * INCH, fc * PSI, 60_000 * PSI, V * KIP / 1e3)
    answer = punching("aci-318-14", "interior", *sizes, **more)
    return answer | {"Vc": answer["vc"] * answer["perimeter"] * 6 * INCH / KIP}


def test_13_1_one_way_slab(verify):
    load = (1.2 * 6.5 / 12 * 150 + 1.6 * 100) * PSF
    first, second = edge_supported.one_way(load, [15 * FOOT] * 2, (True, True))
    moments = [abs(each) * FOOT / FT_KIP for each in first.moments]
    verify(
        "One-way slab, interior moment (ft-kip)", "Nilson, example 13.1", 6.438, moments[2], 0.005
    )
    assert moments == near([2.414, 4.138, 6.438])
    assert second.moments == first.moments[::-1]
    assert [steel(12, 6.5, 5.5, M)[0] for M in moments] == near([0.099, 0.171, 0.270], 0.001)
    assert steel(12, 6.5, 5.5, 1)[1] == near(0.140)
    assert (first.shears[1] - load * 5.5 * INCH) * FOOT / POUND == near(2103)
    section = Section(FOOT, 6.5 * INCH, 5.5 * INCH, INCH)
    assert ACI.shear("slab", section, GRADE_60, 0, 0, 0, 0).Vc / POUND == near(6261)


def test_13_2_slab_with_beams_by_direct_design(verify):
    rules, load = direct.RULES[ACI.hand_rules], 0.3354
    slabs = [width * 7**3 / 12 for width in (157, 240, 300)]
    beams = [
        sections.tee_inertia(14, 20, sides * sections.flange_reach(20, 7), 7) for sides in (1, 2, 2)
    ]
    assert beams[:2] == near([12607, 14737])
    edge, long, short = np.divide(beams, slabs)
    assert [edge, long, short] == near([2.81, 2.15, 1.72])
    mean = (edge + 2 * long + short) / 4
    assert thickness.aci_with_beams(286, 286 / 226, mean, 60_000 * PSI) == near(6.64)
    C = sections.torsion_constant(14, 20, 13, 1, 7)
    assert [C, C / (2 * slabs[1])] == near([11208, 0.817])

    def shared(M0, share, place, *proportions):
        return [M0 * share * part for part in rules.across(place, direct.Proportions(*proportions))]

    negative, positive, _ = rules.along(1, 3, ("beams", "beams"))
    for width, alpha, static, hogging, sagging in (
        (25, short, 371.8, [138.6, 24.5, 78.5], [74.7, 13.2, 42.3]),
        (157 / 12, edge, 194.6, [72.6, 12.8, 41.1], [39.1, 6.9, 22.1]),
    ):
        M0 = direct.static_moment(load, width, 226 / 12)
        assert near(static) == M0
        assert shared(M0, negative, "interior", 1.25, alpha) == near(hogging, 0.05)
        assert shared(M0, positive, "positive", 1.25, alpha) == near(sagging, 0.05)
    M0 = direct.static_moment(load, 20, 286 / 12)
    places = zip(
        rules.along(0, 3, ("beams", "beams")), ("exterior", "positive", "interior"), strict=True
    )
    moments = [m for share, place in places for m in shared(M0, share, place, 0.8, long, 0.817)]
    assert moments == near([60.8, 10.7, 4.7, 186.9, 33.0, 51.6, 229.6, 40.5, 63.3], 0.05)
    verify("Direct design, beam moment (ft-kip)", "Nilson, example 13.2", 229.6, moments[6], 0.005)
    assert [max(steel(106, 7, 5.5, M)) for M in (11, 33, 40)] == near([1.34, 1.36, 1.66], 0.005)
    assert [max(steel(120, 7, 5.5, M)) for M in (5, 51, 63)] == near([1.51, 2.12, 2.64], 0.005)
    assert [max(steel(180, 7, 6, M)) for M in (78, 42)] == near([2.96, 2.27], 0.005)
    # The text's own reading of its interpolation chart.
    split = rules.across("exterior", direct.Proportions(1.55, 0.6 / 1.55, 1.0))
    assert 1 - split.middle == near(0.86, 0.005)


@pytest.mark.parametrize(
    ("loads", "ends", "middle"),
    [
        ((311, 311, 311), (125.0, 322.9, 295.0, 295.0, 322.9, 125.0), 119.0),
        ((151, 271, 151), (49.9, 200.4, 224.2, 224.2, 200.4, 49.9), 136.5),
        ((271, 271, 151), (106.7, 290.5, 273.9, 207.4, 191.3, 52.2), 120.1),
    ],
)
def test_13_3_flat_plate_by_equivalent_frame(loads, ends, middle, verify):
    given = {"spans": [22 * FOOT] * 3, "width": 22 * FOOT, "h": 8.5 * INCH, "prismatic": True}
    given |= {"cx": 18 * INCH, "cy": 18 * INCH, "above": 12 * FOOT, "below": 12 * FOOT}
    given |= {"Ec_slab": 25_000, "Ec_column": 25_000, "loads": [w * PSF * 1e3 for w in loads]}
    answer = calculate({"code": "aci-318-14", "check": "equivalent_frame", "input": given})
    assert answer["Kec"] * 1e6 / 25_000 / INCH**3 == near(150.6)
    assert [each * 1e6 / FT_KIP for each in answer["negative"]] == near(list(ends))
    case = f"Equivalent frame under {loads} psf, midspan (ft-kip)"
    verify(case, "Nilson, example 13.3", middle, answer["positive"][1] * 1e6 / FT_KIP, 0.005)


def test_13_3_face_moments_and_steel():
    assert ACI.least_thickness(20.5 * FOOT, GRADE_60, False, True) / INCH == near(8.20)
    span = frame.Member(np.array([0.0, 22.0]), np.ones(1))
    load = np.array([[0.311 * 22 * 22]])
    face = span.moments(np.array([21.25]), np.array([[-125.0], [-322.9]]), load).item()
    assert face == near(-261.7)
    split = direct.RULES["aci"].across("interior", direct.Proportions(1.0))
    assert [-face * split.column, -face * split.middle] == near([196, 66], 0.6)
    assert [max(steel(132, 8.5, 7, M)) for M in (196, 82, 66, 55)] == near([6.64, 2.67, 2.14, 2.02])


def test_13_4_bent_bars(verify):
    assert aci_punching(18, 4000, 118.8)["Vc"] == near(109.29)
    given = (118_800, 96, 6, strength(4000), 0.75 * 60_000)
    bars = shear.bent_bars(*given, outer_factor=4)
    assert [bars.concrete, bars.steel / 0.75, bars.most_steel / 0.75] == near(
        [54_640, 85_540, 109_290]
    )
    verify("Bent bars, area (in²)", "Nilson, example 13.4", 2.016, bars.area, 0.005)
    assert [bars.sets, bars.outer_perimeter, bars.outer_resistance] == near([1, 132, 150_270])
    # Since that edition the outer section holds half as much: 75.1 kip beyond one set.
    current = shear.bent_bars(*given)
    assert current.sets > 1
    assert current.outer_resistance / current.outer_perimeter * 132 == near(75_100)
    assert (
        current.outer_resistance
        >= 118_800
        > current.outer_resistance * (1 - 36 / current.outer_perimeter)
    )


def test_13_5_shearhead(verify):
    assert aci_punching(10, 3000, 107)["Vc"] == near(63.10)
    head = shear.shearhead(107_000, 64, 6, strength(3000), 10)
    assert [head.most_shear, head.perimeter] == near([110_400, 108.5])
    verify("Shearhead, arm (in)", "Nilson, example 13.5", 23.9, head.arm, 0.005)
    axis, inertia = shear.cracked_composite(16, 9, [(0.31 * 16 / 5, 6, 0), (2.21, 2.75, 6.0)])
    assert [axis, inertia, 174e6 / (3.1e6 * inertia)] == near([2.293, 244.8, 0.229])
    assert shear.arm_moments(107, 4, 19, 0.25)[0] == near(130.0)
    assert shear.arm_moments(107, 4, 19, 0.23) == near((124.4, 52.6))


def test_13_6_stirrups(verify):
    answer = aci_punching(12, 4000, 120, reinforcement="links")
    assert (answer["Vc"], answer["status"]) == (near(81.97), "reinforce")
    verify(
        "Stirrups, spacing (in)", "Nilson, example 13.6", 3.007, 0.88 * INCH / answer["Av_s"], 0.005
    )
    statuses = [aci_punching(12, 4000, V, reinforcement="links")["status"] for V in (122.5, 123.4)]
    assert statuses == ["reinforce", "fail"]  # either side of 122.95 kip
    outer = [shear.needed_perimeter(120_000, 6, factor * strength(4000)) for factor in (4, 2)]
    assert outer == near([105.4, 211])


def test_13_7_deflection_by_crossing_strips(verify):
    E, load = 3.6e6, 88 / 144
    short, long, column = (sections.tee_inertia(14, 20, b - 14, 7) for b in (300, 240, 120))
    assert [short, long, column] == near([27887, 25844, 20952])
    across = frame.strip_sag(load * 300, 240, E, (short, column, 5145), [0.68] * 3)
    assert across == near((0.0158, 0.0142, 0.0273), 1e-4)
    given = (load * 240, 300, E, (long, column, 3430), (0.93, 0.81, 0.81))
    assert frame.strip_sag(*given) == near((0.0333, 0.0344, 0.0401), 5e-5)
    along = frame.strip_sag(*given, 0.16 * direct.static_moment(load, 240, 300) / (169 * E))
    dead = along.column + across.middle
    verify("Crossing strips, mid-panel (in)", "Nilson, example 13.7", 0.0780, dead, 0.005)
    assert along.middle + across.column == near(0.0706)
    assert dead * (3 + 144 / 88) == near(0.362)


def test_csa_flat_slab_with_drops(verify):
    least = [
        thickness.csa(7550, 400),
        thickness.csa(7550, 400, drop_reach=1025, drop_depth=200),
        thickness.csa(7550, 400, aspect=7550 / 5550, alpha=2),
    ]
    assert least == near([251.7, 197.4, 184.7])
    load = 15.231
    for side, h, d, V, v, vc in (
        (450, 400, 355, 721.2, 0.757, 1.298),
        (2500, 200, 155, 623.7, 0.455, 0.884),
    ):
        assert load * (48 - ((side + d) / 1e3) ** 2) == near(V)
        answer = punching("csa-a23.3-14", "interior", side, h, d, 30, 400, V)
        assert shear.preliminary_stress(V * 1e3, answer["perimeter"], d, "interior") == near(v)
        assert answer["vc"] == near(vc)
    torque = CSA.compatibility_torque(Section(700, 400, 350, 50), 40, C30) / 1e6
    assert torque == near(0.67 * 48.21)
    for span, width, moments, edge, positive in (
        (6000, 8000, [469.2, 122.0, 328.4, 305.0, 244.0, 164.2], 68.45, 270.7),
        (8000, 6000, [651.2, 169.3, 455.8, 423.3, 338.6, 227.9], 69.84, 388.3),
    ):
        given = {"spans": [span] * 3, "width": width, "cx": 450, "load": load}
        answer = calculate({"code": "csa-a23.3-14", "check": "direct_design", "input": given})
        M0, negative = answer["M0"][0], answer["negative"]
        assert [M0, *negative[:3], *answer["positive"][:2]] == near(moments)
        assert answer["limits_not_met"] == []
        given["spandrel_torque"] = torque
        answer = calculate({"code": "csa-a23.3-14", "check": "direct_design", "input": given})
        assert [answer["negative"][0], answer["negative"][-1]] == near([edge, edge])
        ours = answer["positive"][0]
        verify(f"Direct design, {span} mm end span (kN·m)", "CSA notes", positive, ours, 0.005)
    for b, h, d, Mr, As in ((3000, 200, 145, 185.4, 4200), (2500, 400, 365, 427.7, 3600)):
        assert CSA.flexure(Section(b, h, d, 35), C30, Mr * 1e6).As == near(As)


def test_csa_edge_strip_with_a_spandrel(verify):
    rectangle = 700 * 400**3 / 12
    assert sections.tee_inertia(700, 400, sections.flange_reach(400, 200), 200) / rectangle == near(
        1.130
    )
    rules = direct.RULES[CSA.hand_rules]
    for width, aspect, alpha, share in ((4350, 8 / 6, 1.442, 0.460), (3350, 6 / 8, 1.872, 0.646)):
        given = direct.Proportions(aspect, 1.12 * rectangle / (width * 200**3 / 12))
        assert given.alpha == near(alpha)
        verify(
            f"Spandrel's share, {width} mm strip",
            "CSA notes",
            share,
            rules.across("positive", given).beam,
            0.005,
        )
        assert rules.across("exterior", given) == (1, 0, 0)


def test_csa_flat_plate_shear(verify):
    dead, live = 1.25 * 7.5, 1.5 * 2.4
    moment = direct.column_moment(dead, live, 6, 5.7, 5.7)
    assert moment == near(24.56)
    slab = (300, 250, 215, 40, 400)
    interior = punching("csa-a23.3-14", "interior", *slab, 463.7, Mx=moment)
    assert [interior["v"], interior["vc"]] == near([1.171, 1.562])
    at_face = direct.RULES["csa"].along(0, 3, ("plate", "plate"))[0] * direct.static_moment(
        dead + live, 6, 5.7
    )
    assert at_face == near(82.20)
    # The notes give 83.11 kN·m about the perimeter's centroid, 124.85 mm inside its inner face.
    edge = punching(
        "csa-a23.3-14", "edge", *slab, 244.06, Mx=83.11 + 244.06 * (257.5 - 124.85) / 1e3
    )
    assert edge["perimeter"] == near(1330)
    verify("Edge column, punching stress (MPa)", "CSA notes", 1.506, edge["v"], 0.005)
    corner = punching("csa-a23.3-14", "corner", *slab, 126.6)
    assert [corner["perimeter"], 126.6e3 / corner["perimeter"] / 215] == near([815, 0.722])
    one_way = CSA.shear("slab", Section(815, 250, 215, 35), C30._replace(fc=40), 126.6e3, 0, 0, 0)
    assert one_way.Vc / (815 * 0.9 * 215) == near(0.863)
