"""Units as engineers type them. Expected sizes are from the units' definitions."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from floors import span

import slabwright
from slabwright import InputError
from slabwright.files.column_loads import add_column_loads
from slabwright.model.units import parse, parse_range

KGF, LB, FT, IN = 9.80665, 0.45359237 * 9.80665, 304.8, 25.4
TONNE = 1000 * KGF


@pytest.mark.parametrize("system", ["SI", "MKS"])
@pytest.mark.parametrize(
    "ton", ["ton", "tons", "Ton", "TONS", "t", "T", "mt", "MT", "tonne", "tonnes", "tf", "tonf"]
)
def test_a_ton_in_a_metric_model_is_1000_kgf(ton, system):
    for rest, quantity, millimetres in [
        ("", "force", 1),
        ("/m", "line_load", 1e-3),
        ("/m2", "pressure", 1e-6),
        (" / m³", "unit_weight", 1e-9),
        (".m", "moment", 1e3),
        ("-m", "moment", 1e3),
        ("·m/m", "moment_per_width", 1),
    ]:
        assert parse(f"2 {ton}{rest}", quantity, system) == pytest.approx(2 * TONNE * millimetres)


@pytest.mark.parametrize("system", ["SI", "MKS", "US", None])
@pytest.mark.parametrize(
    ("spellings", "quantity", "size"),
    [
        ("kN, KN, kn, Kn, kilonewtons", "force", 1e3),
        ("daN, DAN", "force", 10),
        ("MN, Mn", "force", 1e6),
        ("kg, Kg, KG, kgf, kgs, kilogram_force", "force", KGF),
        ("t, tf, tonf, mt, MT, tonne, metric ton, metric_ton, Mg, Mp", "force", TONNE),
        ("lb, lbs, LBS, lbf, pounds, pound-force, force_pound", "force", LB),
        ("kip, kips, KIPS, klbf", "force", 1000 * LB),
        ("short ton, short_ton, US tons", "force", 2000 * LB),
        ("long ton", "force", 2240 * LB),
        ("kPa, KPa, KPA, kpa, KN/m2, KN/M2, kN/sqm, kN/sq.m., kN per sq m", "pressure", 1e-3),
        ("kN/m^2, kN/m**2, kN m-2, kN·m⁻², kNm-2, kN/m/m, kN/square_meter", "pressure", 1e-3),
        ("T/m2, t/sqm", "pressure", TONNE / 1e6),
        ("pa, Pa, N/m2", "pressure", 1e-6),
        ("psf, PSF, lb/ft2, lbs/sq ft, lb/sft, lb/SF", "pressure", LB / FT**2),
        ("ksf, k/ft2, K/SF", "pressure", 1000 * LB / FT**2),
        ("tsf", "pressure", 2000 * LB / FT**2),
        ("MPa, Mpa, MPA, mpa, mPa, N/MM2, n/mm², MN/m2", "stress", 1),
        ("Kg/cm2, kgf/cm², ksc, kp/cm2, KG/SQCM", "stress", KGF / 100),
        ("psi, PSI, pound_force_per_square_inch", "stress", LB / IN**2),
        ("kNm, KNm, KNM, kN.m, kN-m, kN m, kN*m, m.kN", "moment", 1e6),
        ("Nm, nm, N·m", "moment", 1e3),
        ("tm, Tm, tfm", "moment", TONNE * 1e3),
        ("k-ft, kft, ft-kips, KIP-FT", "moment", 1000 * LB * FT),
        ("pcf, lb/cft, lb/cu ft", "unit_weight", LB / FT**3),
        ("t/m3, g/cm3, gm/cc, Mg/m3, kg/l", "unit_weight", TONNE / 1e9),
        ("m, M, metres, Meter", "section", 1e3),
        ("mm, MM, Mm", "length", 1),
        ("ft, FT, ft., feet, Foot", "length", FT),
        ("in, IN, in., inches", "section", IN),
        ("/m, 1/m, per m, rad/m, m-1", "per_length", 1e-3),
        ("mm2/m, sqmm/m", "steel_per_width", 1e-3),
        ("°, deg, Degrees", "angle", 1),
        ("mm/m, permille", "", 1e-3),
    ],
)
def test_spellings_that_mean_one_thing_everywhere(spellings, quantity, size, system):
    for spelling in spellings.split(", "):
        assert parse(f"3 {spelling}", quantity, system) == pytest.approx(3 * size), spelling


@pytest.mark.parametrize(
    ("text", "quantity", "system", "size"),
    [
        ("1 ton", "force", "US", 2000 * LB),
        ("1 tons/ft2", "pressure", "US", 2000 * LB / FT**2),
        ("1 ton/ft2", "pressure", None, 2000 * LB / FT**2),
        ("1 ton/m2", "pressure", None, TONNE / 1e6),
        ("1 k", "force", "US", 1000 * LB),
        ("1 kp", "force", "MKS", KGF),
        ("24 FT 6 IN", "length", "SI", 24.5 * FT),
        ("24 feet 6 1/2 inches", "length", "SI", 24 * FT + 6.5 * IN),
    ],
)
def test_the_model_or_the_compound_settles_a_word(text, quantity, system, size):
    assert parse(text, quantity, system) == pytest.approx(size)


@pytest.mark.parametrize(
    ("text", "quantity", "system", "choices"),
    [
        ("1 ton/ft2", "pressure", "SI", "tonne, short_ton or long_ton"),
        ("1 ton/m2", "pressure", "US", "tonne, short_ton or long_ton"),
        ("1 ton", "force", None, "tonne, short_ton or long_ton"),
        ("1 T", "force", "US", "tonne, short_ton or long_ton"),
        ("1 t/ft2", "pressure", "US", "tonne, short_ton or long_ton"),
        ("1 tonf/ft", "line_load", "MKS", "tonne, short_ton or long_ton"),
        ("1 mN", "force", "SI", "MN"),
        ("1 mn/m3", "subgrade", "SI", "MN"),
        ("1 mg/m3", "unit_weight", "SI", "Mg"),
        ("1 mPa", "pressure", "SI", "Pa or MPa"),
        ("1 k", "force", "SI", "kip, kN or kgf"),
        ("1 k/m", "line_load", "US", "kip, kN or kgf"),
        ("1 kp", "force", "US", "kgf or kip"),
        ("200 mil", "section", "SI", "mm or thou"),
        ("1 st", "force", "US", "short_ton or lb"),
        ("1 kt", "force", "SI", "tonne or kip"),
    ],
)
def test_an_ambiguous_unit_is_refused_with_its_choices(text, quantity, system, choices):
    with pytest.raises(ValueError, match=f"'{text}' could be .*write {choices}"):
        parse(text, quantity, system)


@pytest.mark.parametrize(
    ("text", "quantity"),
    [
        ("5 nm", "length"),
        ("5 pt", "section"),
        ("5 mt", "length"),
        ("5 ft", "force"),
        ("5 ct", "force"),
        ("5 kN/mt2", "pressure"),
        ("5 deg", ""),
        ("5 percent", "angle"),
        ("5 pi", ""),
        ("10² mm", "section"),
        ("5 ft²", "length"),
        ("5 kN/", "force"),
        ("5 m0", ""),
        ("5 1/2", "length"),
    ],
)
def test_what_no_engineer_means_is_refused(text, quantity):
    with pytest.raises(ValueError, match="unit"):
        parse(text, quantity, "SI")


def test_every_unit_in_the_manual_is_read():
    page = (Path(slabwright.__file__).parent / "docs" / "model-format.md").read_text("utf-8")
    words = re.findall("`(.*?)`", page.split("| kind | units |")[1].split("\n\n")[0])
    quantities = ["", "angle", "length", "area", "volume", "force", "line_load", "moment"]

    def is_read(word, quantity):
        try:
            return parse(f"1 {word}", quantity, None) > 0
        except ValueError:
            return False

    assert len(words) > 80
    for word in words:
        assert sum(is_read(word, each) for each in [*quantities, "stress", "subgrade"]) == 1, word


def test_a_range_of_shares_stays_in_per_cent():
    for text in ("60..80", "60% to 80 %", "60 percent..80 percent"):
        assert parse_range(text, "", "SI", "the share") == (60, 80)


def test_a_refusal_names_the_object():
    with pytest.raises(InputError, match="load 'Load1': pressure '1 ton/ft2' could be in tonnes"):
        slabwright.from_tables(span(load=[{"pattern": "Q", "pressure": "1 ton/ft2"}]))


def test_a_table_of_column_loads_reads_the_same_units():
    column = {"name": "A1", "at": [1, 1], "size": [400, 400], "below": 3}
    model = slabwright.from_tables(span(column=[column]))
    for table in ("Column,Q (Ton)\nA1,10", "Column,Q\n,MT\nA1,10", "Column,Q\nA1,10 T"):
        assert add_column_loads(table, model).model.loads[-1].force == pytest.approx(10 * TONNE)
    with pytest.raises(InputError, match="the unit 'T' could be in tonnes"):
        add_column_loads("Column,Q (T)\nA1,10", replace(model, units="US"))
    with pytest.raises(InputError, match="'10³' is not a force"):
        add_column_loads("Column,Q\nA1,10³", model)
