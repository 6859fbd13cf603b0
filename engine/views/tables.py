"""Results as tables, in display units: for the window, spreadsheets and the report."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...design.checks import Check, worst_first
from ...design.loading.wood_armer import FIELDS
from ...model.units import UnitSystem, plain, unit
from ..designed_floor import DesignedFloor
from ..stages.probes_and_cuts import CUT_VALUES, PROBE_VALUES
from .bars import bar_tables
from .calculations import station_at
from .display_units import Converter
from .service import service_tables
from .summary import QUANTITIES, punching_table, summarise
from .verdicts import faults_in, outcome, perimeter_outcome, ratio_status, shown_verdicts, worst_of

Record = dict[str, Any]
# A key of the summary, its heading, and its quantity.
Column = tuple[str, str, str]


@dataclass(frozen=True)
class Table:
    name: str
    headings: tuple[str, ...]
    rows: tuple[tuple[Any, ...], ...]  # text, numbers and None
    places: tuple[tuple[float, ...], ...]  # of each row in the plan, in mm, or empty
    checks: tuple[Check | None, ...] = ()  # of each row, in a table of checks


_VERDICTS: list[Column] = [
    ("kind", "Verdict", ""),
    ("status", "Status", ""),
    ("count", "Checks", ""),
    ("name", "Governing check", ""),
    ("object", "Object", ""),
    ("utilisation", "Utilisation", ""),
]
_CHECKS: list[Column] = [
    ("kind", "Verdict", ""),
    ("name", "Check", ""),
    ("object_type", "Of", ""),
    ("object", "Object", ""),
    ("status", "Status", ""),
    ("utilisation", "Utilisation", ""),
    ("combination", "Case", ""),
    ("x", "x", "length"),
    ("y", "y", "length"),
    ("reason", "Reason", ""),
]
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
        tuple(record.get("record") for record in listed),
    )


def _check_record(check: Check, units: UnitSystem) -> Record:
    x, y = Converter(units)(np.round(check.at, 3), "length") if check.at else (None, None)
    return {
        "record": check,
        "place": check.at,
        "kind": check.kind,
        "name": check.name,
        "object_type": check.object_type,
        "object": check.object,
        "status": outcome(check),
        "utilisation": check.utilisation,
        "combination": check.combination or None,
        "x": x,
        "y": y,
        "reason": check.reason or None,
    }


def _verdict_records(results: DesignedFloor, units: UnitSystem) -> Iterator[Record]:
    for verdict in shown_verdicts(results):
        governing = _check_record(verdict.governing, units) if verdict.governing else {}
        count = len(verdict.checks) or None
        yield governing | {"kind": verdict.kind, "status": verdict.status, "count": count}


def _station_records(results: DesignedFloor, summary: Record, group: str) -> Iterator[Record]:
    """Each station of the "strips" or "beams", with any fault of its member that lies at it."""
    design = results.stations if group == "strips" else results.beams
    length = unit("length", summary["units"]).size
    for index, (name, member) in enumerate(summary[group].items()):
        rows = np.flatnonzero(design.member == index)
        faults: dict[int, str] = {}
        for check in faults_in(results.checks_of(group.removesuffix("s"), name)):
            if check.at and len(rows):
                faults.setdefault(station_at(design, rows, check.at), check.status)
        for row, station in zip(rows.tolist(), member["stations"], strict=True):
            status = worst_of([station["status"], faults.get(row, "ok")])
            place = [each * length for each in station["at"]]
            yield {"name": name, "place": place, **station, "status": status}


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

    def members(group: str) -> Iterator[Record]:
        for name, member in summary[group].items():
            middle = member["stations"][len(member["stations"]) // 2 :][:1]
            yield {"name": name, "place": [x * length for s in middle for x in s["at"]], **member}

    punching: list[Record] = []
    bands: list[Record] = []
    for perimeter in results.punching:
        data = punching_table(perimeter, Converter(units))
        status, reason, _ = perimeter_outcome(results, perimeter)
        punching.append(
            {"name": perimeter.title, "place": perimeter.at, **data, **data.get("steel", {})}
            | {"status": status, "reason": reason or None}
        )
        for band in data.get("bands", ()):
            bands.append({"name": perimeter.name, "place": perimeter.at, **band})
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
        | {"status": ratio_status(data["ratio"])}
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
        ("Verdicts", _VERDICTS, _verdict_records(results, units)),
        ("Checks", _CHECKS, (_check_record(check, units) for check in worst_first(results.checks))),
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
            _station_records(results, summary, "strips"),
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
            _station_records(results, summary, "beams"),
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
        *service_tables(results, summary),
    ]
    specifications += bar_tables(summary, units)
    tables = (make_table(name, columns, rows, units) for name, columns, rows in specifications)
    return [table for table in tables if table.rows]
