"""SAFE text models, .f2k and .$sf, of versions 12 to 2016 and of 20 onward."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from ...model.errors import InputError
from ..disk import read_legacy_text
from ..imported import Imported
from .build import build
from .source import Level, Source, bare

_PAIR = re.compile(r'\s*("[^"]*"|[^\s="]+)\s*=(?:\s*"([^"]*)"|([^\s"]*))')
_HEADING = re.compile(r'TABLE:\s*"?([^"]*)"?', re.IGNORECASE)
_NAME_KEY = re.compile(
    "name|uniquename|point|area|line|material|slab|wall|beam|column|soil|spring|loadpat|loadcase"
    "|combo|comboname|strip|stripname|tendon|tendonprop|rebarid|coordsys"
)
# The first that matches a table's name gives its topic. Those of "" hold nothing of the floor.
_TOPICS = {
    "area data": "AREA ASSIGNMENTS - SUMMARY",
    "case": "LOAD CASES 0[12]|LOAD CASE DEFINITIONS - (SUMMARY|HYPERSTATIC)|LOAD CASES.*HYPERST",
    "": ".*SUMMARY$|OPTIONS -|PREFERENCES -|MISCELLANEOUS|MATERIAL LIST|GROUP |.*DIMENSION LINE"
    "|.*SAPFIRE|.*RESPONSE RECOVERY|.*NAMED SET|.*AUTO SELECT|.*STEEL (DATA|DESIGN)|COMPOSITE "
    "|.*OUTPUT STATIONS|.*AUTO MESH OPTIONS|.*MESH OPTIONS FOR WALLS|.*EDGE CONSTRAINTS"
    "|.*FLOOR MESHING|.*END LENGTH OFFSETS|.*TOTAL ELONGATION|MASS SOURCE|LINK PROPERTY"
    "|MODAL CASE|FUNCTION|.*CRACKING ANALYSIS|CONCRETE FRAME DESIGN (PREF|LOAD)",
    "settings": "PROGRAM CONTROL|.*MODELING OPTIONS|AUTOMATIC SLAB MESH|.*MESH SETTINGS FOR FLOORS"
    "|DESIGN PREFERENCES 0[124]|CONCRETE (SLAB )?DESIGN PREFERENCES",
    "beam settings": "DESIGN PREFERENCES 03",
    "project": "PROJECT INFORMATION",
    "grid system": "COORDINATE SYSTEMS|GRID DEFINITIONS - GENERAL",
    "grid": "GRID LINES|GRID DEFINITIONS - GRID LINES",
    "point": "OBJECT GEOMETRY - POINT COORD|POINT OBJECT CONN",
    "line": "OBJECT GEOMETRY - LINES 01|(BEAM|COLUMN|BRACE|NULL LINE) OBJECT CONN",
    "area": "OBJECT GEOMETRY - AREAS 01|(FLOOR|WALL|NULL AREA) OBJECT CONN",
    "strip": "OBJECT GEOMETRY - DESIGN STRIPS|STRIP OBJECT CONN",
    "material": "MATERIAL PROPERTIES",
    "bar": "REINFORCING BAR SIZES",
    "slab section": "SLAB PROPERTIES|(SLAB|DECK) PROPERTY DEF",
    "wall section": "WALL PROPERTIES|WALL PROPERTY DEF",
    "beam section": "BEAM PROPERTIES 0[1-46]",
    "column section": "COLUMN PROPERTIES 0[1-5]",
    "frame section": "FRAME SECTION PROPERTY DEF",
    "area spring": "SOIL PROPERTIES|SPRING PROPERTY DEFINITIONS - AREA",
    "line spring": "SPRING PROPERT.* - LINE",
    "point spring": "SPRING PROPERT.* - POINT",
    "tendon section": "TENDON (SECTION )?PROPERTIES",
    "tendon point": ".*TENDON.*DISCRETIZED",
    "tendon": "TENDON OBJECT CONN|OBJECT GEOMETRY - TENDONS",
    "tendon data": "TENDON (PROPERTY |LOAD )?ASSIGN|LOAD ASSIGNMENTS - TENDON",
    "pattern": "LOAD PATTERNS|LOAD PATTERN DEFINITIONS$",
    "case term": "LOAD CASES.*LOADS APPLIED|LOAD CASE DEFINITIONS - (NON)?LINEAR STATIC",
    "combination": "LOAD COMBINATIONS|LOAD COMBINATION DEF",
    "combination use": "CONCRETE (SLAB )?DESIGN LOAD COMBINATION",
    "load set": "SHELL UNIFORM LOAD SETS",
    "area load": "LOAD ASSIGNMENTS - SURFACE LOADS|AREA LOAD ASSIGNMENTS - UNIFORM",
    "line load": "LOAD ASSIGNMENTS - LINE OBJECTS - (DISTRIBUTED|POINT)"
    "|FRAME LOADS? ASSIGNMENTS - (DISTRIBUTED|POINT)",
    "point load": "LOAD ASSIGNMENTS - POINT LOADS|JOINT LOADS? ASSIGNMENTS - FORCE",
    "strip data": ".*OVERWRITES.*STRIP BASED",
    "punching": ".*PUNCHING SHEAR.*GENERAL",
    "area design": ".*OVERWRITES.*FINITE ELEMENT",
    "beam design": "(CONCRETE )?BEAM (DESIGN )?OVERWRITES",
    "point data": "POINT (RESTRAINT|SPRING) ASSIGN|JOINT ASSIGNMENTS - (RESTRAINTS|SPRINGS)",
}
_ASSIGNMENTS = {
    "area data": "(SLAB|WALL|SOIL) PROPERTY (ASSIGN|MODIF)|(SLAB|AREA) LOCAL AXES"
    "|AREA ASSIGNMENTS - (SECTION PROP|AREA SPRINGS|INSERTION|STIFFNESS MOD|LOCAL AXES|OPENING)",
    "line data": "(BEAM|COLUMN) (PROPERTY ASSIGN|PROPERTY MODIF|INSERTION|LOCAL AXES)"
    "|LINE SPRING ASSIGN"
    "|FRAME ASSIGNMENTS - (SECTION PROP|INSERTION|LOCAL AXES|PROPERTY MOD|LINE SPRINGS)",
}
# What an unread table must be about for its absence to be on the safe side.
_HARMLESS = re.compile("RIB LOCATIONS|REBAR|DIAPHRAGM|PREFERENCES|SUPPORT LINE|PANEL|MASS")


def read_safe(path: Path) -> Imported:
    text, assumed = read_legacy_text(path)
    return parse_safe(text, assumed)


def parse_safe(text: str, assumed: tuple[str, ...] = ()) -> Imported:
    source, unread = Source(), Counter[str]()
    for line in assumed:
        source.note("assumed", line)
    topics: dict[str, str | None] = {}
    for table, number, line in _table_lines(text, source):
        if table not in topics:
            patterns = (*_TOPICS.items(), *_ASSIGNMENTS.items())
            topics[table] = next((t for t, names in patterns if re.match(names, table)), None)
        if topic := topics[table]:
            _add(source, topic, table, _pairs(line, number), number)
        elif topic is None:
            unread[table] += 1
    if not topics:
        raise InputError("it has no TABLE: lines, so it is not a SAFE text model")
    for table, count in unread.items():
        level: Level = "skipped" if _HARMLESS.search(table) else "unchecked"
        source.note(
            level, f"the table {table} is not read ({count} {'rows' if count > 1 else 'row'})"
        )

    settings = source.about("settings")
    if (program := settings.text("programname", "SAFE")).upper() != "SAFE":
        raise InputError(f"it was written by {program}, not by SAFE")
    units = re.split("[,;]", settings.text("currunits"))
    if len(units) < 2:
        raise InputError("the table PROGRAM CONTROL gives no CurrUnits, so the units are unknown")
    source.notation.set_units(*units[:2])
    source.notation.find_marks(
        word for _, row in source.all_rows() for k, word in row.values.items() if k != "version"
    )
    source.origin = f"SAFE {settings.text('version')}".strip()
    return build(source)


def _table_lines(text: str, source: Source) -> Iterator[tuple[str, int, str]]:
    """Each row with its table and line number, and its continuations joined on."""
    table, held, ended = "", "", False
    for number, raw in enumerate(text.split("\n"), 1):
        line, held = held + raw.strip(), ""
        if line.endswith((" _", "\t_")):
            held = line[:-1]
        elif heading := _HEADING.match(line):
            table, ended = " ".join(heading[1].upper().replace("–", "-").split()), False
        elif line.upper().split() == ["END", "TABLE", "DATA"]:
            table, ended = "", True
        elif table and line and not line.startswith("$"):
            yield table, number, line
    if not ended:
        source.note("unchecked", "the file has no END TABLE DATA line, so it may be cut short")


def _pairs(line: str, number: int) -> dict[str, str]:
    values, position = {}, 0
    while position < len(line):
        if not (pair := _PAIR.match(line, position)):
            raise InputError(f"line {number}: '{line[position:].strip()[:40]}' is not Key=Value")
        values[bare(pair[1])], position = (pair[2] or pair[3] or "").strip(), pair.end()
    return values


def _add(source: Source, topic: str, table: str, values: dict[str, str], number: int) -> None:
    name = ""
    if topic not in ("settings", "beam settings", "project"):
        key = next((key for key in values if _NAME_KEY.fullmatch(key)), None)
        if key is None or not (name := values.pop(key)):
            raise InputError(f"line {number}: this row of {table} names no object")
    # The newer dialect says by the table's name what the older says by a key.
    if topic in ("line", "area") and "OBJECT CONN" in table:
        values[f"{topic}type"] = table.split()[0]
    elif topic == "frame section" and "REINFORCING" not in table:
        values.setdefault("shape", table.partition(" - ")[2])
    elif topic == "case term":
        values["kind"] = table.partition(" - ")[2]
    source.add(topic, name, values, number)
