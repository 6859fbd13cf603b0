"""Results as tables, in display units: for the window, spreadsheets and the report."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from ...design.loading.wood_armer import FIELDS
from ...model.units import UnitSystem, plain, unit
from ..designed_floor import DesignedFloor
from ..stages.probes_and_cuts import CUT_VALUES, PROBE_VALUES
from .bars import bar_tables
from .display_units import Converter
from .service import service_tables
from .summary import QUANTITIES, punching_table, summarise

Record = dict[str, Any]
# A key of the summary, its heading, and its quantity.
Column = tuple[str, str, str]


@dataclass(frozen=True)
class Table:
    name: str
    headings: tuple[str, ...]
    rows: tuple[tuple[Any, ...], ...]  # text, numbers and None
    places: tuple[tuple[float, ...], ...]  # of each row in the plan, in mm, or empty


_FACES: list[Column] = [
    column
    for face in ("top", "bottom")
    for column in (
        (f"{face}_moment", f"{face.capitalize()} M", "moment"),
        (f"{face}_steel", f"{face.capitalize()} As", "steel"),
        (f"{face}_combination", f"{face.capitalize()} case", ""),
    )
]
_LINKS: list[Column] = [("links", "Links", "steel_per_width"), ("status", "Status", "")]
_PUNCHING: list[Column] = [
    ("name", "At", ""),
    ("position", "Position", ""),
    ("ratio", "Ratio", ""),
    ("status", "Status", ""),
    ("combination", "Case", ""),
    ("V", "V", "force"),
    ("Mx", "Mx", "moment"),
    ("My", "My", "moment"),
    ("perimeter", "Perimeter", "section"),
    ("d", "d", "section"),
    ("v", "v", "stress"),
    ("vc", "vc", "stress"),
    ("rows", "Rows", ""),
    ("rails", "Rails", ""),
    ("spacing", "Spacing", "section"),
    ("area_per_row", "Steel per row", "steel"),
    ("reason", "Note", ""),
]
_STRESSES: list[Column] = [
    ("name", "Member", ""),
    ("check", "Check", ""),
    ("stress", "Stress", "stress"),
    ("limit", "Limit", "stress"),
    ("ratio", "Ratio", ""),
    ("combination", "Case", ""),
    ("status", "Status", ""),
]
_BALANCE: list[Column] = [
    ("name", "Member", ""),
    ("start", "From", "length"),
    ("end", "To", "length"),
    ("precompression", "Precompression", "stress"),
    ("balanced", "Share of self-weight balanced", ""),
]
_TENDONS: list[Column] = [
    ("name", "Tendon", ""),
    ("strands", "Strands", ""),
    ("length", "Length", "length"),
    ("jacking_force", "Jacking", "force"),
    ("final_force", "Final", "force"),
    ("elongation", "Elongation", "section"),
    ("heights", "Chair heights", "section"),
]


def make_table(
    name: str, columns: list[Column], records: Iterable[Record], units: UnitSystem
) -> Table:
    listed = list(records)
    labels = (unit(quantity, units).label for _, _, quantity in columns)
    return Table(
        name,
        tuple(
            f"{c[1]} ({label})" if label else c[1] for c, label in zip(columns, labels, strict=True)
        ),
        tuple(tuple(record.get(key) for key, _, _ in columns) for record in listed),
        tuple(tuple(record.get("place", ())) for record in listed),
    )


def result_tables(results: DesignedFloor, units: UnitSystem) -> list[Table]:
    """Every table that has rows."""
    summary, model, length = summarise(results, units), results.model, unit("length", units).size
    supports = {item.name: item.axis.centroid.coords[0] for item in model.all_supports}

    cases = {
        f"{name} {word}".strip(): data.get(word, data)
        for name, data in summary["cases"].items()
        for word in ("", "min", "max")
        if not word or word in data
    }

    def per_case(group: str, places: dict[str, Any]) -> list[Record]:
        return [
            {"name": name, "case": case, "place": places.get(name, ()), **values}
            for case, data in cases.items()
            for name, values in data[group].items()
        ]

    def by_case(keys: Iterable[str]) -> list[Column]:
        return [("case", "Case", ""), *((k, k.replace("_", " "), QUANTITIES[k]) for k in keys)]

    def stations(group: str) -> list[Record]:
        return [
            {"name": name, "place": [each * length for each in station["at"]], **station}
            for name, member in summary[group].items()
            for station in member["stations"]
        ]

    def members(group: str) -> Iterator[Record]:
        for name, member in summary[group].items():
            middle = member["stations"][len(member["stations"]) // 2 :][:1]
            yield {"name": name, "place": [x * length for s in middle for x in s["at"]], **member}

    checks = [(check, punching_table(check, Converter(units))) for check in results.punching]
    punching = [
        {"name": c.title, "place": c.at, **data, **data.get("steel", {})} for c, data in checks
    ]
    bands = [
        {"name": c.name, "place": c.at, **band}
        for c, data in checks
        for band in data.get("bands", ())
    ]
    prestressed = {
        k: v for group in ("strips", "beams") for k, v in summary[group].items() if "spans" in v
    }
    stresses = [
        {
            "name": name,
            "check": check.replace("_", " "),
            "place": [x * length for x in data["at"]],
            **data,
        }
        | {"status": "fail" if data["ratio"] > 1 else "ok"}
        for name, member in prestressed.items()
        for check, data in member["stresses"].items()
    ]
    tendons = [
        {"name": tendon.name, "place": tendon.path[0][:2], **data}
        | {"heights": ", ".join(plain(each, 3) for each in data["chairs"]["height"])}
        for tendon, data in zip(model.tendons, summary["tendons"].values(), strict=True)
    ]
    torsion: list[Column] = [("torque", "T", "moment"), ("torsion_steel", "Torsion As", "steel")]
    shear: Column = ("shear", "V", "force")
    soil: list[Column] = [
        ("max_pressure", "Bearing", "pressure"),
        ("contact_area", "Contact", "area"),
    ]
    specifications: list[tuple[str, list[Column], Iterable[Record]]] = [
        ("Punching", _PUNCHING, punching),
        (
            "Strips",
            [
                ("name", "Strip", ""),
                ("layer", "Layer", ""),
                ("kind", "Kind", ""),
                *_FACES,
                shear,
                ("shear_ratio", "V / Vc", ""),
                *_LINKS,
            ],
            members("strips"),
        ),
        (
            "Strip stations",
            [
                ("name", "Strip", ""),
                ("distance", "Distance", "length"),
                ("width", "Width", "length"),
                *_FACES,
                shear,
                ("shear_resistance", "Vc", "force"),
                ("shear_checked", "V checked", ""),
                *_LINKS,
            ],
            stations("strips"),
        ),
        ("Beams", [("name", "Beam", ""), *_FACES, shear, *torsion, *_LINKS], members("beams")),
        (
            "Beam stations",
            [
                ("name", "Beam", ""),
                ("distance", "Distance", "length"),
                *_FACES,
                shear,
                ("shear_resistance", "Vc", "force"),
                *torsion,
                *_LINKS,
            ],
            stations("beams"),
        ),
        (
            "Moment transfer",
            [
                ("name", "Column", ""),
                ("angle", "Bars at", "angle"),
                ("width", "Band", "section"),
                ("moment", "M", "moment"),
                ("steel", "As", "steel"),
                ("extra_steel", "Beyond the strips", "steel"),
            ],
            bands,
        ),
        ("Stresses", _STRESSES, stresses),
        (
            "Balance",
            _BALANCE,
            ({"name": k, **span} for k, v in prestressed.items() for span in v["spans"]),
        ),
        ("Tendons", _TENDONS, tendons),
        (
            "Reactions",
            [
                ("name", "Support", ""),
                ("case", "Case", ""),
                ("force", "Force", "force"),
                ("mx", "mx", "moment"),
                ("my", "my", "moment"),
            ],
            per_case("reactions", supports),
        ),
        (
            "Cases",
            [
                ("name", "Case", ""),
                ("load", "Load", "force"),
                ("reaction", "Reaction", "force"),
                ("max_deflection", "Deflection", "section"),
                *(soil if model.soils else []),
            ],
            ({"name": name, **data, **data.get("soil", {})} for name, data in cases.items()),
        ),
        (
            "Probes",
            [("name", "Probe", ""), *by_case(PROBE_VALUES + FIELDS)],
            per_case("probes", {probe.name: probe.at for probe in model.probes}),
        ),
        (
            "Cuts",
            [("name", "Cut", ""), *by_case(CUT_VALUES)],
            per_case("cuts", {cut.name: cut.path[0][:2] for cut in model.cuts}),
        ),
        *service_tables(summary),
    ]
    specifications += bar_tables(summary, units)
    tables = (make_table(name, columns, rows, units) for name, columns, rows in specifications)
    return [table for table in tables if table.rows]
