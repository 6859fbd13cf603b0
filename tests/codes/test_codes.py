"""The rules of each code, against worked section cases and first principles."""

import json
from pathlib import Path

import numpy as np
import pytest

from slabwright import InputError
from slabwright.design.codes import find_code
from slabwright.design.codes.trace import explain, step
from slabwright.design.section_checks import calculate
from slabwright.model.objects import Pattern

CASES = [
    case
    for path in sorted((Path(__file__).parents[1] / "data" / "sections").glob("*.json"))
    for case in json.loads(path.read_text("utf-8"))
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_section_cases(case):
    answer = calculate(case)
    for key, wanted in case["expect"].items():
        if not isinstance(wanted, str):
            wanted = pytest.approx(wanted, rel=case.get("tolerance", 0.01), abs=1e-6)
        assert answer[key] == wanted, key


def test_a_trace_prints_the_branch_that_ran():
    def rule(d):
        unused = step("unused", d * 9)
        return step("k", np.where(d > 100, (d - 20) / (2 * d), unused), "", "1.2")

    (only,) = explain(rule, d=200.0).steps
    assert only.formula.startswith("(d − 20) / (2 × d)")
    assert only.substituted == "(200 mm − 20) / (2 × 200 mm)"
    assert only.value == 0.45
    assert "d > 100" in str(only)


def strength(code, **kinds):
    patterns = [Pattern(name=name, kind=kind) for name, kind in kinds.items()]
    recipes = find_code(code).combinations(patterns)
    return [{k: round(v, 6) for k, v in f.items()} for kind, f in recipes if kind == "strength"]


def test_aci_combinations():
    found = strength("ACI 318-14", D="dead", L="live", S="snow", W="wind", E="quake")
    for wanted in (
        {"D": 1.4},
        {"D": 1.2, "L": 1.6, "S": 0.5},
        {"D": 1.2, "L": 1.6},
        {"D": 1.2, "S": 1.6, "W": -0.5},
        {"D": 1.2, "W": -1.0, "L": 1.0, "S": 0.5},
        {"D": 1.2, "E": 1.0, "L": 1.0, "S": 0.2},
        {"D": 0.9, "W": -1.0},
    ):
        assert wanted in found
    assert not any("W" in each and "E" in each for each in found)


def test_eurocode_combinations():
    found = strength("EC2", G="dead", Q="live", S="snow", W="wind", E="quake")
    for wanted in (
        {"G": 1.35, "Q": 1.5, "S": 0.75, "W": 0.9},
        {"G": 1.35, "S": 1.5, "Q": 1.05},
        {"G": 1.0, "W": -1.5},
        {"G": 1.0, "E": -1.0, "Q": 0.3},
    ):
        assert wanted in found


def test_default_moduli(verify):
    verify(
        "Ecm of C30/37, MPa",
        "EN 1992-1-1 Table 3.1",
        33_000,
        find_code("ec2").modulus(30, 25e-6),
        0.01,
    )
    modulus = find_code("aci-318-14").modulus(27.579, 23.6e-6)
    verify("Ec of 4000 psi concrete, ksi", "ACI 318-14 19.2.2.1", 3605, modulus / 6.89476, 0.001)


@pytest.mark.parametrize(
    ("change", "message"),
    [({"fc": None}, "fc is missing"), ({"b": -1}, "more than zero"), ({"dcomp": 5}, "'d_comp'")],
)
def test_bad_checks_are_refused(change, message):
    case = next(case for case in CASES if case["check"] == "flexure")
    with pytest.raises(InputError, match=f"{case['id']}.*{message}"):
        calculate({**case, "input": {**case["input"], **change}})


@pytest.mark.parametrize("change", [{"dp": 5000}, {"bf": 2000, "hf": 5000}])
def test_a_tendon_or_flange_outside_the_section_is_refused(change):
    case = next(case for case in CASES if case["check"] == "pt_flexure")
    with pytest.raises(InputError, match="= 5000 is more than h"):
        calculate({**case, "input": {**case["input"], **change}})
