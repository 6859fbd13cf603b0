"""ETABS text models, .e2k and .$et: one storey, with whatever meets it from above and below."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from ...model.errors import InputError, suggestion
from ..disk import read_legacy_text
from ..imported import Imported, StoreyNeededError
from .build import build
from .source import LENGTH, Row, Source, bare

_WORD = re.compile(r'"([^"]*)"|([^\s"]+)')
# Statements of a name and then keys, which hold for the whole building.
_DEFINITIONS = {
    "material": "material",
    "rebardefinition": "bar",
    "framesection": "frame section",
    "concretesection": "frame section",
    "shellprop": "slab section",
    "tendonsection": "tendon section",
    "pointspring": "point spring",
    "linespring": "line spring",
    "areaspring": "area spring",
    "loadpattern": "pattern",
    "shelluniformloadset": "load set",
    "combo": "combination",
    "coordsystem": "grid system",
    "gridsystem": "grid system",
    "grid": "grid",
    "gengrid": "grid",
    "story": "storey",
}
# Statements of a name, a storey and then keys.
_OF_A_STOREY = {
    "pointload": "point load",
    "lineload": "line load",
    "areaload": "area load",
    "tendonhl": "tendon",
    "tendonvp": "tendon",
    "tendonassign": "tendon data",
    "tendonload": "tendon data",
    "slabstripdesignoverwrites": "strip data",
    "slabfemdesignoverwrites": "area design",
    "punchingshearoverwrites": "punching",
}
_SETTINGS = ("concreteslabpreference", "automeshoptions")
_READ_APART = re.compile(
    "program|units|point|line|area|(point|line|area)assign|loadcase|strip|title[12]|tendon"
    "|concretepreference"
)
_NOT_OF_THE_FLOOR = re.compile(
    ".*preference|rllf|diaphragm|autosection|linkprop|panelzone|piername|spandrelname|activedof"
    "|dynamics|mass.*|modelhinges.*|pdelta|function|dim(ension)?line|dbtable.*|projectinfo|end"
    "|specialseismicdata|group|tower|tendonsp|reference.*|sdsection|steeldata|tableset.*"
)
_LATERAL = ("wind", "seismic", "quake", "respspec", "notional")


@dataclass(frozen=True)
class _Statement:
    line: int
    words: tuple[str, ...]  # after the keyword

    def word(self, index: int) -> str:
        if index >= len(self.words):
            raise InputError(f"line {self.line}: it ends too soon")
        return self.words[index]

    def whole(self, index: int) -> int:
        if not re.fullmatch("[0-9]{1,6}", word := self.word(index)):
            raise InputError(f"line {self.line}: '{word[:40]}' is not a whole number")
        return int(word)

    def keys(self, start: int) -> dict[str, str]:
        words = self.words[start:]
        pairs = list(zip_longest(map(bare, words[::2]), words[1::2], fillvalue=""))
        if pairs and len(words) % 2:  # a load set's name follows its type with no key
            if bare(pairs[0][1]) != "unifloadset":
                return {**dict(pairs[:-1]), pairs[-1][0]: "?"}
            return {"loadset": words[2]}
        return dict(pairs)


def read_etabs(path: Path, storey: str | None = None) -> Imported:
    text, assumed = read_legacy_text(path)
    return parse_etabs(text, storey, assumed)


def parse_etabs(text: str, storey: str | None = None, assumed: tuple[str, ...] = ()) -> Imported:
    source = Source()
    for line in assumed:
        source.note("assumed", line)
    said: dict[str, list[_Statement]] = defaultdict(list)
    for keyword, statement in _statements(text, source):
        said[keyword].append(statement)
    if not said["story"]:
        raise InputError("it has no STORY lines, so it is not an ETABS text model")
    if not said["units"]:
        raise InputError("it has no UNITS line, so the units are unknown")
    if len({each.word(0) for each in said["tower"]}) > 1:
        raise InputError("it has more than one tower: save the one that is wanted by itself")
    source.notation.set_units(said["units"][0].word(0), said["units"][0].word(1))
    source.notation.find_marks(
        word for key, all_ in said.items() if key != "program" for s in all_ for word in s.words
    )
    _add_definitions(source, said)
    floor = _Storey(source, said, storey)
    floor.add_objects()
    version = said["program"][0].keys(1).get("version", "") if said["program"] else ""
    source.origin = f"ETABS {version}".strip() + f", storey {floor.name}"
    source.note(
        "assumed",
        "the storey stands alone: loads from the storeys above, and the building's sway and "
        "shortening, do not act on it",
    )
    known = {*_DEFINITIONS, *_OF_A_STOREY, *_SETTINGS, *_LATERAL}
    for keyword, statements in said.items():
        if keyword in known or _READ_APART.fullmatch(keyword):
            continue
        for each in () if _NOT_OF_THE_FLOOR.fullmatch(keyword) else statements:
            if not floor.is_another(each.words[1] if len(each.words) > 1 else ""):
                name = each.words[0] if each.words else ""
                source.note("unchecked", f"{keyword.upper()[:40]} lines are not read", name)
    return build(source)


def _statements(text: str, source: Source) -> Iterator[tuple[str, _Statement]]:
    in_log = ended = False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        start = bare(line[:30])
        ended = ended or start in ("end", "endofmodelfile")
        in_log = start == "startcomments" or (in_log and start != "endcomments")
        if in_log or not line or line.startswith("$") or start == "endcomments":
            continue
        if line.count('"') % 2 and not start.startswith(("title", "projectinfo")):
            raise InputError(f"line {number}: a quotation mark is not closed")
        words = [(quoted or plain).strip() for quoted, plain in _WORD.findall(line)]
        yield bare(words[0]), _Statement(number, tuple(words[1:]))
    if not ended:
        source.note("unchecked", "the file has no END line, so it may be cut short")


def _add_definitions(source: Source, said: dict[str, list[_Statement]]) -> None:
    for keyword, topic in _DEFINITIONS.items():
        for each in said[keyword]:
            source.add(topic, each.word(0), each.keys(1), each.line)
    for each in said["loadcase"]:
        keys = each.keys(1)
        # Up to version 9 a load case is what later versions call a pattern.
        topic = "pattern" if "selfweight" in keys else "case term" if "loadpat" in keys else "case"
        source.add(topic, each.word(0), keys, each.line)
    for each in said["concretepreference"]:
        if code := each.keys(0).get("code"):
            source.add("settings", "", {"concfrmcode": code}, each.line)
    for each in (each for keyword in _SETTINGS for each in said[keyword]):
        source.add("settings", "", each.keys(0), each.line)
    for each in said["title2"]:
        source.add("project", "", {"modelname": " ".join(each.words)}, each.line)
    for each in (each for keyword in _LATERAL for each in said[keyword]):
        text = "the building's lateral loads are left out, with the moments they put in the floor"
        source.note("unchecked", text, each.word(0))


class _Storey:
    """Puts a storey's objects in space. A point's name gains its storey, if that is another."""

    def __init__(self, source: Source, said: dict[str, list[_Statement]], name: str | None) -> None:
        self._source, self._said = source, said
        rows = list(source.named("storey").values())[::-1]
        self._names = [row.name for row in rows]
        self._numbers = {row.name.casefold(): number for number, row in enumerate(rows)}
        self._levels = [rows[0].number("elev", LENGTH, 0)]
        for row in rows[1:]:
            self._levels.append(self._levels[-1] + row.number("height", LENGTH))
        self._shapes = {
            kind: {each.word(0).casefold(): each for each in said[kind]}
            for kind in ("point", "line", "area")
        }
        self._placed: set[str] = set()
        self._number = chosen = self._chosen(name)
        self.name, source.level = self._names[chosen], self._levels[chosen]
        padded = [self._levels[0], *self._levels, self._levels[-1]]
        source.neighbours = padded[chosen], padded[chosen + 2]

    def is_another(self, name: str) -> bool:
        return self._numbers.get(name.casefold(), self._number) != self._number

    def _chosen(self, name: str | None) -> int:
        floors = {k for k, each in self._shapes["area"].items() if bare(each.word(1)) == "floor"}
        assigned = (each for each in self._said["areaassign"] if each.word(0).casefold() in floors)
        with_floors = [self._names[n] for n in sorted({*map(self._of, assigned)}, reverse=True)]
        if not with_floors:
            raise InputError("no storey has a floor")
        if name is None and len(with_floors) > 1:
            raise StoreyNeededError(with_floors)
        name = (name or with_floors[0]).strip()
        if name.casefold() not in map(str.casefold, with_floors):
            raise InputError(
                f"there is no floor at a storey named '{name}'{suggestion(name, with_floors)}; "
                f"there are floors at {', '.join(with_floors)}"
            )
        return self._numbers[name.casefold()]

    def _of(self, statement: _Statement, index: int = 1) -> int:
        if (name := statement.word(index)).casefold() not in self._numbers:
            raise InputError(f"line {statement.line}: there is no storey named '{name}'")
        return self._numbers[name.casefold()]

    def _label(self, name: str, storey: int) -> str:
        return name if storey == self._number else f"{name} at {self._names[storey]}"

    def _shape(self, kind: str, name: str, user: _Statement) -> _Statement:
        if name.casefold() not in self._shapes[kind]:
            raise InputError(f"line {user.line}: the {kind} '{name}' is not defined")
        return self._shapes[kind][name.casefold()]

    def _point(self, name: str, storey: int, user: _Statement) -> str:
        if storey < 0:
            raise InputError(f"line {user.line}: '{user.word(0)}' reaches below the base")
        label, point = self._label(name, storey), self._shape("point", name, user)
        if label not in self._placed:
            self._placed.add(label)
            notation = self._source.notation
            keys = dict(zip(("x", "y", "drop"), point.words[1:], strict=False))
            drop = Row(name, keys, point.line, notation).number("drop", LENGTH, 0)
            keys.pop("drop", None)
            keys["z"] = f"{(self._levels[storey] - drop) / notation.length:.12e}"
            self._source.add("point", label, keys, point.line)
        return label

    def add_objects(self) -> None:
        source = self._source
        for kind in ("line", "area"):
            added: set[str] = set()
            for each in self._said[f"{kind}assign"]:
                self._add_assigned(kind, each, added)
        for each in self._said["pointassign"]:
            label = self._label(each.word(0), storey := self._of(each))
            if storey == self._number or label in self._placed:
                self._point(each.word(0), storey, each)
                source.add("point data", label, each.keys(2), each.line)
        for keyword, topic in _OF_A_STOREY.items():
            for each in (each for each in self._said[keyword] if self._of(each) == self._number):
                if keyword == "pointload":
                    self._point(each.word(0), self._number, each)
                source.add(topic, each.word(0), each.keys(2), each.line)
        for each in (each for each in self._said["strip"] if self._of(each, 2) == self._number):
            keys = each.keys(3)
            self._point(keys.get("point", ""), self._number, each)
            source.add("strip", each.word(0), keys, each.line)
        for each in (each for each in self._said["tendon"] if self._of(each) == self._number):
            count = each.whole(3)
            source.add("tendon", each.word(0), each.keys(4 + count), each.line)
            for name in each.words[4 : 4 + count]:
                point = self._point(name, self._number, each)
                source.add("tendon", each.word(0), {"pointname": point}, each.line)

    def _add_assigned(self, kind: str, assignment: _Statement, added: set[str]) -> None:
        storey, shape = self._of(assignment), self._shape(kind, assignment.word(0), assignment)
        if kind == "line":
            keys, names, drops = ["pointi", "pointj"], shape.words[2:4], [shape.whole(4), 0]
        else:
            count = shape.whole(2)
            shape.word(2 + count)
            keys, names = [f"point{n + 1}" for n in range(count)], shape.words[3 : 3 + count]
            has_drops = len(shape.words) > 3 + count
            drops = [shape.whole(3 + count + n) if has_drops else 0 for n in range(count)]
        if not storey - max(drops, default=0) <= self._number <= storey:
            return
        label = self._label(shape.word(0), storey)
        self._source.add(f"{kind} data", label, assignment.keys(2), assignment.line)
        if label not in added:
            added.add(label)
            points = (self._point(n, storey - d, shape) for n, d in zip(names, drops, strict=True))
            values = {f"{kind}type": shape.word(1), **dict(zip(keys, points, strict=True))}
            self._source.add(kind, label, values, shape.line)
