"""Listed combinations and deflection cases must hold the load that the code asks for."""

import pytest
from check_pairs import ABSENT, condition, limit, status
from determinate_floors import bars, combination, one_way, pad, post_tensioned, uniform
from floors import run

COMBINED = "inputs / strength combination / pattern"
DEFLECTION = "service / deflection / panel"


def with_patterns(kinds, **changes):
    """A short span under the dead load Q, and 1 kPa in each of the other patterns."""
    patterns = [{"name": name, "kind": kind} for name, kind in {"Q": "dead", **kinds}.items()]
    loads = [uniform(5), *(uniform(1, name) for name in kinds)]
    return one_way(2, pattern=patterns, load=loads, **changes)


def sustained(kinds, factors, code="ec2-2004", **case):
    case = {"factors": {"Q": 1, **factors}, "bars": "drawn", **case}
    return with_patterns(kinds, code=code, deflection=[case], bars=[bars("bottom", 200)])


@limit(COMBINED, of="L", under="unchecked", over="ok")
def test_live_load_needs_85_percent_of_the_codes_factor(share):
    combinations = [
        combination("strength", Q=1.2, L=share * 0.85 * 1.6),
        {**combination("strength", Q=1.2, L=0.5), "name": "Light"},
    ]
    return with_patterns({"L": "live"}, code="aci-318-14", combination=combinations)


@condition(COMBINED, of="L")
def test_live_load_in_full_must_meet_all_the_permanent_load(is_met):
    combinations = [
        combination("strength", Q=1, S=1 if is_met else 0.98, L=1.5),
        {**combination("strength", L=1.5), "name": "Alone"},
    ]
    return with_patterns({"S": "superimposed", "L": "live"}, combination=combinations)


@pytest.mark.parametrize("kind", ["wind", "other"])
def test_wind_and_other_load_may_have_any_factor(kind):
    floor = with_patterns({"W": kind}, combination=[combination("strength", Q=0.9, W=0.5)])
    assert status(run(floor), COMBINED, "W") == "ok"


@condition("ground / bearing / soil")
def test_bearing_needs_the_whole_of_each_load(is_met):
    return pad(
        pattern=[{"name": "Q", "kind": "dead"}, {"name": "L", "kind": "live"}],
        load=[uniform(50), uniform(10, "L")],
        combination=[combination("service", Q=1, L=1 if is_met else 0.98)],
    )


@condition("prestress / service stresses / floor", met=ABSENT)
def test_stresses_in_service_need_the_whole_of_each_load(is_met):
    floor = post_tensioned()
    floor["combination"][1]["factors"]["Q"] = 1 if is_met else 0.98
    return floor


@condition(DEFLECTION)
def test_a_sustained_case_needs_the_tendons(is_met):
    return post_tensioned(pressure=1, deflection=[{"factors": {"Q": 1, "PT_final": int(is_met)}}])


@pytest.mark.parametrize(("creep", "expected"), [(0.49, "unchecked"), (0.5, "ok")])
def test_a_sustained_case_needs_a_creep_of_a_half(creep, expected):
    assert status(run(sustained({}, {}, creep=creep)), DEFLECTION) == expected


@condition(DEFLECTION)
def test_eurocode_2_needs_the_quasi_permanent_live_load(is_met):
    return sustained({"L": "live"}, {"L": 0.3 if is_met else 0.294})


@pytest.mark.parametrize(("code", "least"), [("aci-318-14", 1), ("as-3600-09", 0.7)])
@pytest.mark.parametrize("kind", ["live", "snow", "roof_live"])
@condition(DEFLECTION)
def test_other_codes_need_their_share_of_imposed_load_to_pass_over(is_met, kind, code, least):
    full_load = {"factors": {"Q": 1, "L": least if is_met else 0.98 * least}}
    return sustained({"L": kind}, {}, code, full_load=full_load)


def test_snow_and_wind_need_not_come_with_roof_live_load():
    floor = sustained({"R": "roof_live", "S": "snow", "W": "wind"}, {"R": 1}, "aci-318-14")
    assert status(run(floor), DEFLECTION) == "ok"


@condition(DEFLECTION)
def test_load_of_another_kind_must_be_in_the_case(is_met):
    return sustained({"X": "other"}, {"X": 0.1 if is_met else 0})
