"""Deflection against beam theory, and crack width against EN 1992-1-1 7.3.4."""

import math
from dataclasses import replace
from importlib import import_module

import pytest
from check_pairs import ABSENT, amend, checks_of, condition, limit, status
from determinate_floors import OUTER, bars, one_way, uniform
from floors import E, box, run

from slabwright.design.service import cracked_analysis, deflection
from slabwright.design.service.spans import Spans
from slabwright.model.objects import Panel

engine = import_module("slabwright.engine.run")

DEFLECTION = "service / deflection / panel"
CRACKS = "service / crack width / floor"
BAR_STRESS = "service / bar stress / deflection case"
RIGIDITY = E * 1000 * 200**3 / 12  # N·mm², of a metre
THIN = {"plate": "thin", "mesh_size": 0.5}
CASE = {"factors": {"Q": 1}, "creep": 0, "shrinkage": 0, "bars": "drawn"}
WITH_LIVE = [{"name": "Q", "kind": "dead"}, {"name": "L", "kind": "live"}]

# The cracked section of a metre of slab with 12 mm bars at 150.
STEEL, D, MODULAR = math.pi * 12**2 / 4 / 0.15, 200 - OUTER, 200_000 / E
AXIS = MODULAR * STEEL / 1000 * (math.sqrt(1 + 2000 * D / (MODULAR * STEEL)) - 1)


@pytest.fixture(autouse=True)
def creep_may_be_nothing(monkeypatch):
    """So that beam theory gives the answers. test_load_factor_verdicts.py holds the real limit."""
    monkeypatch.setattr("slabwright.design.loading.factors._LEAST_CREEP", 0)


def beside_a_whole_case(floor):
    """Only then is a case with part of the load checked under a name of its own."""
    floor["pattern"] = [{"name": "Q", "kind": "other"}, {"name": "G", "kind": "dead"}]
    floor["load"].append(uniform(0.001, "G"))
    floor["deflection"].append({**CASE, "factors": {"G": 1, "Q": 0.001}})
    return floor


def uncracked(pressure, length=6, case=None, **changes):
    """Too strong to crack, and with too few bars to stiffen it."""
    defaults = {
        "concrete": [{"fc": 30, "E": E, "ft": 30, "poisson": 0}],
        "bars": [bars("bottom", 2000, diameter=6)],
        "deflection": [{**CASE, **(case or {})}],
        "analysis": THIN,
    }
    return one_way(length, pressure=pressure, **{**defaults, **changes})


def sagging(deflection):
    """The pressure that gives a 6 m span that elastic deflection."""
    return deflection * 384 * RIGIDITY / (5 * 6000**4)


def cracked(bar_stress, **case):
    moment = bar_stress * STEEL * (D - AXIS / 3) / 1e6
    return one_way(
        3,
        pressure=8 * moment / 3**2,
        concrete=[{"fc": 30, "E": E, "ft": 2.9, "poisson": 0}],
        bars=[bars("bottom", 150), bars("bottom", 150, "B")],
        deflection=[{**CASE, **case}],
        analysis={"plate": "thin", "mesh_size": 1 / 3},
    )


def stress_for_width(width, kt=0.4):
    """Expressions 7.8, 7.9 and 7.11, solved for the bars' stress."""
    rho = STEEL / (1000 * min(2.5 * OUTER, (200 - AXIS) / 3))
    spacing = 3.4 * 25 + 0.8 * 0.5 * 0.425 * 12 / rho
    mean_stress = 200_000 * width / spacing
    return min(mean_stress + kt * 2.9 / rho * (1 + MODULAR * rho), mean_stress / 0.6)


@pytest.mark.parametrize("sign", [1, -1], ids=["down", "up"])
@limit(DEFLECTION, has_ratio=True)
def test_long_term_deflection(share, sign):
    return uncracked(sign * sagging(share * 6000 / 250 / (1 + 2)), case={"creep": 2})


@pytest.mark.parametrize("sign", [1, -1], ids=["down", "up"])
@limit(DEFLECTION, has_ratio=True)
def test_deflection_of_a_cantilever(share, sign):
    root = {"path": [[0, 0], [0, 1]], "kind": "fixed"}
    return uncracked(sign * share * 3000 / 250 * 8 * RIGIDITY / 3000**4, length=3, support=[root])


@limit("service / deflection after partitions / panel", has_ratio=True)
def test_deflection_after_partitions(share):
    case = {"partitions": {"factors": {"Q": 0.25}}}
    return uncracked(sagging(share * 6000 / 500 / 0.75), case=case)


@limit("service / deflection, short-term / panel", has_ratio=True)
def test_short_term_deflection(share):
    return uncracked(sagging(share * 6000 / 250), case={"sustained": False})


@limit("service / deflection, under part of the load / panel", has_ratio=True)
def test_deflection_under_part_of_the_load(share):
    return beside_a_whole_case(uncracked(sagging(share * 6000 / 250)))


@limit("service / deflection after partitions, under part of the load / panel", has_ratio=True)
def test_deflection_after_partitions_under_part_of_the_load(share):
    case = {"factors": {"Q": 0.5}, "partitions": {"factors": {"Q": 0.1}}}
    return beside_a_whole_case(uncracked(sagging(share * 6000 / 500 / 0.4), case=case))


@pytest.mark.parametrize(
    "lacking",
    [
        {"sustained": False},
        {"factors": {"Q": 0.98, "L": 0.3}},
        {"factors": {"Q": 1}},
        None,
    ],
    ids=["short-term", "part of the dead load", "no live load", "no case"],
)
@condition(DEFLECTION, CRACKS)
def test_only_a_whole_sustained_case_gives_what_is_owed(is_met, lacking):
    whole = {"factors": {"Q": 1, "L": 0.3}}
    floor = uncracked(5, 3, whole, pattern=WITH_LIVE, load=[uniform(5), uniform(2, "L")])
    if is_met:
        return floor
    return {**floor, "deflection": [{**CASE, **whole, **lacking}] if lacking else []}


@pytest.mark.parametrize(
    ("kind", "pressure", "case"),
    [("roof_live", 2, {}), ("wind", 2, {}), ("live", 0, {})],
    ids=["roof load", "wind", "an empty pattern"],
)
def test_what_a_sustained_case_may_leave_out(kind, pressure, case):
    patterns = [WITH_LIVE[0], {"name": "L", "kind": kind}]
    floor = uncracked(5, 3, case, pattern=patterns, load=[uniform(5), uniform(pressure, "L")])
    assert status(run(floor), DEFLECTION) == "ok"


@limit(DEFLECTION, over="unchecked", margin=0.04)
def test_a_panel_within_three_thicknesses_of_its_supports_cannot_sag(share):
    length = share * 2 * 3 * 0.2
    return one_way(length, analysis={"mesh_size": length / 4})


@limit(DEFLECTION, over="unchecked", margin=0.04)
def test_the_tip_of_a_cantilever_must_be_within_three_of_its_least_thickness(share):
    length = share * 3 * 0.2
    slabs = [
        {"outline": box(0, 0, length, 1), "thickness": 200},
        {"outline": box(0, 0, 0.2, 1), "thickness": 300},
    ]
    return one_way(length, slab=slabs, support=[{"path": [[0, 0], [0, 1]], "kind": "fixed"}])


@limit(DEFLECTION, under="unchecked", over="ok", margin=0.005)
def test_a_panel_with_99_percent_on_soil_does_not_span(share):
    soil = {"modulus": 5000, "outline": box(0, 0, 20 * 0.99 * share, 1)}
    return one_way(20, support=[], soil=[soil])


@limit("service / deflection / beam", under=ABSENT, over="unchecked")
def test_a_beam_may_run_three_depths_and_a_width_beyond_the_slab(share):
    beam = {"path": [[0, 0.5], [4 + 0.3 + share * 3 * 0.5, 0.5]], "width": 300, "depth": 500}
    return one_way(beam=[beam])


@limit(CRACKS, has_ratio=True, margin=0.03)
def test_crack_width_against_a_given_limit(share):
    return cracked(stress_for_width(0.25 * share), crack_limit=0.25)


@limit(CRACKS, has_ratio=True, margin=0.03)
def test_a_given_limit_may_be_wider_than_the_usual(share):
    return cracked(stress_for_width(0.35 * share), crack_limit=0.35)


@limit(CRACKS, over="unchecked", margin=0.03)
def test_crack_width_beyond_the_usual_limit_needs_one_to_be_given(share):
    return cracked(stress_for_width(0.3 * share))


@limit("service / crack width, short-term / floor", has_ratio=True, margin=0.03)
def test_short_term_crack_width(share):
    return cracked(stress_for_width(0.25 * share, kt=0.6), crack_limit=0.25, sustained=False)


@limit("service / crack width, under part of the load / floor", has_ratio=True, margin=0.03)
def test_crack_width_under_part_of_the_load(share):
    return beside_a_whole_case(cracked(stress_for_width(0.25 * share), crack_limit=0.25))


@limit(BAR_STRESS, CRACKS, over="unchecked", margin=0.03)
def test_nothing_passes_once_the_bars_yield(share):
    return cracked(500 * share, crack_limit=1)


@limit(BAR_STRESS, DEFLECTION, over="unchecked", margin=0.05)
def test_nothing_passes_once_concrete_with_no_bars_cracks(share):
    floor = cracked(100)
    floor["load"] = [uniform(share * 8 * 2.9 * 1000 * 200**2 / 6 / 1e6 / 3**2)]
    floor["bars"] = [bars("top", 2000, diameter=6)]
    return floor


@condition("accuracy / convergence / deflection case", DEFLECTION, CRACKS)
def test_nothing_passes_on_an_analysis_that_did_not_converge(is_met, monkeypatch):
    if not is_met:
        monkeypatch.setattr(cracked_analysis, "MOST_PASSES", 1)
    return cracked(250)


def with_bay(monkeypatch, outline, *, alone):
    """Bays are always found over the whole slab, so they are replaced."""

    def replaced(analysis):
        bay = Panel(name="Odd", outline=tuple(map(tuple, outline)))
        return analysis._replace(bays=(bay,) if alone else (*analysis.bays, bay))

    amend(monkeypatch, engine, "analysed", replaced)


@limit(DEFLECTION, has_ratio=True)
def test_a_span_in_no_panel_is_still_held_to_the_limit(share, monkeypatch):
    with_bay(monkeypatch, box(0, 0, 1000, 1000), alone=True)
    return uncracked(sagging(share * 6000 / 250))


def test_a_panel_that_holds_no_slab_passes(monkeypatch):
    with_bay(monkeypatch, box(9000, 0, 10_000, 1000), alone=False)
    assert status(run(one_way()), DEFLECTION, "Odd") == "ok"


@limit(BAR_STRESS, over="unchecked", margin=0.03)
def test_the_bars_must_not_yield_under_the_load_that_passes(share):
    return cracked(500 * share, factors={"Q": 0.5}, full_load={"factors": {"Q": 1}})


@pytest.mark.parametrize(
    ("cells", "which", "expected"),
    [(104, "designed", "ok"), (96, "designed", "unchecked"), (104, "drawn", "unchecked")],
)
def test_designed_bars_may_yield_over_one_percent_of_the_floor(cells, which, expected, monkeypatch):
    def yielding_in_one_cell(stresses):
        assert len(stresses) == cells
        stresses = stresses.copy()
        stresses[0, 0, 0] = 600
        return stresses

    amend(monkeypatch, deflection, "bar_stresses", yielding_in_one_cell)
    analysis = {"mesh_size": 0.25}
    floor = uncracked(5, cells / 32, {"bars": which}, width=2, analysis=analysis)
    assert status(run(floor), BAR_STRESS) == expected


def test_the_figures_of_a_case_are_its_worst():
    case = {"partitions": {"factors": {"Q": 0.25}}}
    (lifted,) = run(uncracked(-sagging(10), case=case)).service.deflections
    assert (sum(lifted.parts), lifted.after_partitions) == pytest.approx((-10, -7.5), rel=0.01)
    (sound,) = run(cracked(300)).service.deflections
    assert sound.bar_stress == pytest.approx(300, rel=0.03)
    assert 0.4 < sound.cracked_share < 0.8
    assert (sound.converged, sound.reliable) == (True, True)


def test_one_state_that_does_not_converge_makes_a_case_unreliable(monkeypatch):
    """The first load is too light to crack the slab, and so settles at once."""
    monkeypatch.setattr(cracked_analysis, "MOST_PASSES", 1)
    (result,) = run(cracked(300, striking={"factors": {"Q": 0.1}})).service.deflections
    assert (result.converged, result.reliable) == (False, False)


@pytest.mark.parametrize("order", [1, -1])
@limit(DEFLECTION, has_ratio=True)
def test_the_worst_span_of_a_panel_governs(share, order, monkeypatch):
    def with_a_stiffer_span(assessment):
        result, *others = assessment
        stiffer = [replace(each, limit=each.limit / 2) for each in result.checks]
        return replace(result, checks=(*result.checks, *stiffer)[::order]), *others

    amend(
        monkeypatch,
        import_module("slabwright.engine.stages.service"),
        "assess",
        with_a_stiffer_span,
    )
    return uncracked(sagging(share * 6000 / 250))


def test_a_panel_in_which_no_span_is_found_is_unchecked(monkeypatch):
    monkeypatch.setattr(Spans, "measure", lambda *_: [])
    (check,) = checks_of(run(uncracked(sagging(20))), DEFLECTION)
    assert (check.status, check.reason[:7]) == ("unchecked", "no span")
