"""Column loads, as spreadsheets save them."""

import random

import pytest
from floors import flat_plate

import slabwright
from slabwright import InputError
from slabwright.app.cli import main
from slabwright.files.column_loads import add_column_loads, read_column_loads
from slabwright.model.tables.serialise import read_model

PATTERNS = [{"name": "Dead", "kind": "dead"}, {"name": "Live", "kind": "live"}]
FLOOR = flat_plate(
    xs=(0, 6),
    ys=(0, 6),
    edge=1,
    thickness=600,
    column={"size": [400, 600], "angle": 90, "above": 3},
    soil=[{"modulus": 30_000}],
    pattern=PATTERNS,
    load=[],
    combination=[],
)
MODEL = read_model(FLOOR)
CLEAN = "Column,Dead,Live\nA1,1200.5,300\nB2,800,-40\n"
LOADS = {"A1 Dead": 1200.5e3, "A1 Live": 300e3, "B2 Dead": 800e3, "B2 Live": -40e3}


def forces(imported):
    return {load.name: load.force for load in imported.model.loads}


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "sep=;\nCOLUMN;dead;LIVE;\r\na1;1.200,5;300;\r\n;;;\r\n b2 ;800;−40;\r\n",
        'Level 1 loads\n\nMark,DL (kN),LL [kN]\nA1,"1,200.5",300\nB2,800,(40)\nTotal,2000.5,260',
        "Column\tDead\tLive\n\tMN\tN\nA1\t1.2005\t300 000\nB2\t0.8\t-4E+04",
        "Column,Case,Force（kN）\nA1,Dead,1200.5\nA1,L,300 kN\nB2,dead,800\nB2,Live,-40",
        "X (mm),Y (mm),Dead load,Live load\n0,0,1200.5,300\n6010,6000,800,-40",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_every_form_gives_the_same_loads(tmp_path, text, encoding):
    (tmp_path / "loads.csv").write_bytes(text.encode(encoding))
    imported = read_column_loads(tmp_path / "loads.csv", MODEL)
    assert forces(imported) == pytest.approx(LOADS)
    assert imported.read == (
        "Dead: 2000.5 kN in all, from 2 loads.",
        "Live: 260 kN in all, from 2 loads.",
    )
    assert {(e.at, e.size) for e in imported.model.loads} == {
        ((0, 0), (600, 400)),
        ((6000, 6000), (600, 400)),
    }


def test_moments_and_units_are_read_and_the_rest_is_listed():
    text = "Column,Dead (kip),Dead Mx (kip-ft),My Dead,Wind\nA1,100,10,-5,7\nA2,,,,"
    imported = add_column_loads(text, MODEL)
    (load,) = imported.model.loads
    assert (load.force, *load.moment) == pytest.approx((444_822.16, 13_558_179.5, -5e6))
    assert "'Wind'" in imported.skipped[0] and "Line 3" in imported.skipped[1]
    assert "The table has no load for A2, B1, B2." in imported.assumed


def test_a_second_table_replaces_the_first_and_does_not_add_to_it():
    again = add_column_loads("Column,Dead,Live\nA1,900,0", add_column_loads(CLEAN, MODEL).model)
    assert forces(again) == {"A1 Dead": 900e3, "B2 Dead": 800e3, "B2 Live": -40e3}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Column;Dead\nA1;1.200", "line 2: '1.200' could be 1.200 or 1200"),
        ("Column;Dead\nA1;1.5\nA2;2,5", "different decimal marks"),
        ("Column,Dead\nA1,1,200", "line 2: it has more cells"),
        ("Column,Dead\nA11,5", "no column named 'A11' .did you mean 'A1'"),
        ("Column,Dead\nA1,5\na1,6", "line 3: 'A1 Dead' is given twice"),
        ("Column,Dead\nA1,#REF!", "'#REF!' is not a force"),
        ("Column,Dead (kPa)\nA1,5", "no unit of force"),
        ("Column,Dead (kN)\n,kip\nA1,5", "line 2: 'kip' is neither"),
        ("Column,Force\nA1,5", "needs a Pattern"),
        ("Column,X,Y,Dead\nA1,6,0,5", "'A1' is not at"),
        ("Column,Dead\nSt\ufffdtze,5", "not Unicode"),
        ("A1,5,6", "no line has the headings"),
    ],
)
def test_doubtful_tables_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        add_column_loads(text, MODEL)


def test_the_command_loads_a_mat_whose_soil_then_carries_the_total(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    slabwright.save("mat.toml", MODEL)
    (tmp_path / "loads.csv").write_text("Column;Dead\nA1;1.200\nA2;900\nB1;900\nB2;1.000")
    assert main(["loads", "mat.toml", "loads.csv", "--decimal", ",", "-o", "loaded.toml"]) == 0
    summary = slabwright.run(slabwright.load("loaded.toml")).summary()
    assert summary["cases"]["Dead"]["reaction"] == pytest.approx(4000)
    assert set(summary["punching"]) == {"A1", "A2", "B1", "B2"}


def test_damage_gives_loads_or_a_refusal():
    chance, read = random.Random(1), 0
    pieces = [*',;\t\n"().-e0\0 ²', "", "e999", "kN", "(m)", "Dead", "X", "Mx", "Case", "\ufffd"]
    for _ in range(1500):
        text = list(CLEAN)
        for _ in range(chance.randint(1, 4)):
            text[chance.randrange(len(text))] = chance.choice(pieces)
        try:
            read += bool(add_column_loads("".join(text), MODEL).read)
        except InputError as error:
            assert str(error)
    assert 50 < read < 1400
