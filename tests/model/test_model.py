import dataclasses

import pytest
from floors import box, irregular, span

from slabwright import InputError
from slabwright.model import units
from slabwright.model.objects import Slab
from slabwright.model.tables.serialise import read_model, write_model


@pytest.mark.parametrize(
    ("text", "quantity", "inner"),
    [
        ("250 mm", "section", 250),
        ("25cm", "section", 250),
        ("24'-6\"", "length", 7467.6),
        ("-1' 6 1/2\"", "length", -469.9),
        ("3/4 in", "section", 19.05),
        ("12′", "length", 3657.6),
        ("4 ksi", "stress", 27.579),
        ("30 N/mm²", "stress", 30),
        ("2.5 tonf/m2", "pressure", 0.0245166),
        ("250 kg/m^2", "pressure", 0.00245166),
        ("100 PSF", "pressure", 0.00478803),
        ("150 pcf", "unit_weight", 2.35631e-5),
        ("10 kip-ft", "moment", 1.35582e7),
        ("3 kNm", "moment", 3e6),
        ("0.5 rad", "angle", 28.6479),
    ],
)
def test_strings_with_units(text, quantity, inner):
    assert units.parse(text, quantity, "MKS") == pytest.approx(inner, rel=1e-5)


@pytest.mark.parametrize("text", ["200 kN", "1,5 m", "wide", "2 m**9**9**9", "1e999", True, [1]])
def test_bad_quantities_are_refused(text):
    with pytest.raises(ValueError, match=r"unit|comma|number"):
        units.parse(text, "length", "SI")


def test_mks_is_si_with_tonnes_force():
    assert units.parse(250, "stress", "MKS") == pytest.approx(24.5166, rel=1e-5)
    assert units.parse(2.4, "unit_weight", "MKS") == pytest.approx(23.536e-6, rel=1e-5)
    assert units.parse(1, "moment", "MKS") == pytest.approx(9.80665e6)


@pytest.mark.parametrize("system", units.SYSTEMS)
def test_a_model_survives_being_written_in_any_units(system):
    model = dataclasses.replace(read_model(irregular()), units=system)
    assert read_model(write_model(model)) == model


def test_objects_are_frozen_checked_and_named():
    model = read_model(span())
    assert [support.name for support in model.supports] == ["R1", "R2"]
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.slabs[0].thickness = 1
    with pytest.raises(InputError, match=r"slab 'Deck': thickness is 0\.25 mm.*check its unit"):
        dataclasses.replace(model.slabs[0], thickness=0.25)
    assert Slab(outline=box(0, 0, "6 m", "2 m"), thickness="0.2 m", name="Deck") == model.slabs[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"concrete": [{"fc": 30, "poison": 0.2}]}, "unknown key 'poison'.*'poisson'"),
        ({"concrete": [{"fc": 30_000}]}, "fc is 30000 MPa"),
        ({"slabs": []}, "unknown key 'slabs'.*'slab'"),
        ({"slab": {"thickness": 200}}, r"\[\[slab\]\]"),
        (
            {"slab": [{"outline": [[0, 0], [6, 6], [6, 0], [0, 6]], "thickness": 200}]},
            "'S1'.*crosses",
        ),
        ({"slab": [{"outline": box(0, 0, 6, 2)}]}, "thickness is missing"),
        ({"load": [{"pattern": "q ", "pressure": 1}]}, "no pattern named 'q'.*'Q'"),
        ({"load": [{"pattern": "Q", "pressure": 1, "force": 2}]}, "exactly one of"),
        ({"load": [{"pattern": "Q", "pressure": 1, "at": [1, 1]}]}, "at does not go with pressure"),
        ({"column": [{"at": [0, 0], "size": [400, 400]}]}, "needs a length below"),
        ({"support": [{"at": [0, 0], "kind": "spring"}]}, "needs stiffness"),
        ({"support": [{"at": [0, 0], "kind": "roller"}]}, "kind must be 'pinned'.*'roller'"),
        ({"pattern": [{"name": "U", "kind": "dead"}]}, "more than one pattern or combination"),
        ({"format": 3}, "format 3"),
        ({"units": "imperial"}, "units must be"),
    ],
)
def test_faults_name_the_object_and_the_cause(change, message):
    with pytest.raises(InputError, match=message):
        read_model(span(**change))
