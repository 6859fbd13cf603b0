import random

import pytest
from floors import moved, summary
from random_floors import random_floor


@pytest.mark.parametrize("seed", range(12))
def test_equilibrium_invariance_and_no_blanks(seed):
    floor = random_floor(seed)
    here = summary(floor)
    there = summary(moved(floor, random.Random(seed).uniform(0, 360), (3e5, -4e6), mirror=True))
    for case in here["cases"].values():
        assert case["reaction"] == pytest.approx(case["load"], rel=1e-6)
    most = max(each["force"] for each in here["cases"]["U"]["reactions"].values())
    for name, reaction in here["cases"]["U"]["reactions"].items():
        # A mirrored plan has another mesh, so it agrees only as well as two meshes do.
        assert there["cases"]["U"]["reactions"][name]["force"] == pytest.approx(
            reaction["force"], abs=0.01 * most
        )
    assert there["cases"]["U"]["max_deflection"] == pytest.approx(
        here["cases"]["U"]["max_deflection"], rel=0.02
    )
    for number in range(1, len(floor["column"]) + 1):
        ours, theirs = (each["punching"][f"C{number}"] for each in (here, there))
        assert ours["status"] != "unchecked"
        assert ours["ratio"] > 0
        assert theirs["ratio"] == pytest.approx(ours["ratio"], rel=0.06, abs=0.03)
