"""Releases, settlement, and the shear beside a line of support."""

import numpy as np
import pytest
from floors import E, box, pinned, run, span, summary, tables

from slabwright import InputError

THIN = {"plate": "thin", "mesh_size": 0.25}


def two_spans(**changes):
    return span(
        12, support=pinned(*([[x, 0], [x, 2]] for x in (0, 6, 12))), analysis=THIN, **changes
    )


@pytest.mark.parametrize(("x", "middle"), [(6, 120), (7.5, 60 * 7.5**2 / 2 / 6 / 3 + 45 * 7.5 / 6)])
def test_a_release_carries_shear_but_no_moment(x, middle):
    case = summary(two_spans(release=[{"path": [[x, 0], [x, 2]]}]))["cases"]["Q"]
    assert case["reactions"]["R2"]["force"] == pytest.approx(middle, rel=1e-4)


def test_releases_that_make_a_mechanism_are_refused():
    for kind in ("moment", "all"):
        with pytest.raises(InputError, match="'Deck' is unstable"):
            run(span(release=[{"path": [[3, 0], [3, 2]], "kind": kind}]))


def test_settlement(verify):
    case = summary(two_spans(load=[{"pattern": "Q", "support": "R2", "settlement": 10}]))["cases"][
        "Q"
    ]
    force = 48 * E * 2000 * 200**3 / 12 * 10 / 12_000**3 / 1000
    verify(
        "Settled middle support, reaction, kN",
        "beam theory",
        -force,
        case["reactions"]["R2"]["force"],
        0.001,
    )
    assert case["max_deflection"] == pytest.approx(10, rel=1e-4)


@pytest.mark.parametrize("angle", [0, 3, 30, 45])
def test_shear_at_a_wall_does_not_depend_on_the_bars_direction(angle):
    floor = tables(
        box(0, 0, 8, 16), 180, 0, support=pinned(*([[x, 0], [x, 16]] for x in (0, 4, 8)))
    )
    floor["design"]["angle"] = angle
    stations = run(floor).stations
    per_width = stations.shear / stations.width * np.abs(stations.along[:, 0]) ** stations.is_skew
    # Statics gives 25 kN/m at the wall, and less by the load within d of it.
    assert 0.98 * (25 - 10 * 0.149) < per_width[stations.shear_checked].max() < 25.01
