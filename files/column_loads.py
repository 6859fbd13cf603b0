"""Loads on columns from a spreadsheet, saved as CSV or pasted."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from ..model import units
from ..model.editing import edits
from ..model.errors import InputError, suggestion
from ..model.fields import Pair
from ..model.model import Model
from ..model.notices import listed
from ..model.objects import Column, Load
from ..model.unit_names import AmbiguousUnitError
from .disk import UNREADABLE, naming, read_text
from .imported import Imported

Mark: TypeAlias = Literal[".", ","]

_HEADINGS = {
    "name": r"(column|col|support)( ?(name|id|mark|no|ref|label))?|name|mark|id|label|ref",
    "x": "x",
    "y": "y",
    "pattern": r"(load ?)?(pattern|case)",
    "force": r"force|load|axial( load| force)?|p|n",
    "mx": "mx",
    "my": "my",
}
_QUANTITIES = {"x": "length", "y": "length", "force": "force", "mx": "moment", "my": "moment"}
_KINDS = {
    "dead": r"dl?|dead|gk?",
    "superimposed": r"si?dl?",
    "live": r"ll?|live|qk?|imposed",
}
_UNIT = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")
_NUMBER = re.compile(r"([-+]?[\d.,]*\d[.,]?)([eE][-+]?\d+)?\s*([^\d\s.,].*)?")
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{other}\d\d)*(\{other}\d{{3}})+(\{mark}\d*)?")
    for mark, other in (".,", ",.")
}
_NOT_UNICODE = "is not Unicode: save the file as CSV UTF-8"


class _Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


class _Heading(NamedTuple):
    position: int
    key: str  # of _HEADINGS
    pattern: str  # where it holds one pattern's values
    unit: str


def read_column_loads(path: Path, model: Model, decimal: Mark | None = None) -> Imported:
    with naming(path):
        return add_column_loads(read_text(path), model, decimal)


def add_column_loads(text: str, model: Model, decimal: Mark | None = None) -> Imported:
    """The model with the table's loads. They replace those that an earlier table put there."""
    table = _Table(text, model, decimal)
    loads: dict[str, Load] = {}
    for row in table.rows:
        try:
            for load in table.loads_in(row):
                if loads.setdefault(load.name, load) is not load:
                    raise InputError(f"'{load.name}' is given twice")
        except InputError as error:
            raise InputError(f"line {row.line}: {error}") from None
    if not loads:
        raise InputError("there are no loads below the headings")
    old = [load for load in model.loads if load.name in loads]
    acting = [load for load in loads.values() if load.force or load.moment]
    after = edits.add(edits.remove(model, map(edits.ref_to, old)), acting)
    read = [f"Replaced the loads {listed([load.name for load in old])}."] if old else []
    for pattern in model.patterns:
        if forces := [load.force or 0.0 for load in acting if load.pattern == pattern.name]:
            total = units.show(sum(forces), "force", model.units, 6)
            read.append(f"{pattern.name}: {total} in all, from {len(forces)} loads.")
    assumed = ["Forces are positive downward.", *table.assumed]
    if any(load.moment for load in acting):
        assumed.append("Mx and My are the force times an offset along x and along y.")
    if table.blanks:
        assumed.append(f"An empty force gives no load, on lines {listed(table.blanks)}.")
    loaded = {load.at for load in loads.values()}
    if bare := [column.name for column in model.columns if column.at not in loaded]:
        assumed.append(f"The table has no load for {listed(bare)}.")
    return Imported(after, tuple(read), tuple(assumed), tuple(table.skipped))


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).split())


def _folded(text: str) -> str:
    return _plain(text.replace("_", " ")).casefold()


def _find(text: str, names: Sequence[str]) -> str | None:
    """The name as typed, or else the only one that differs in case and spacing alone."""
    alike = [name for name in names if _folded(name) == _folded(text)]
    return text if text in names else alike[0] if len(alike) == 1 else None


def _rows(text: str, delimiter: str) -> list[_Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [_Row(reader.line_num, [_unwrapped(cell) for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    return [row for row in rows if any(cell.strip("-") for cell in row.cells)]


def _unwrapped(cell: str) -> str:
    """Without what a spreadsheet puts round text to keep it text."""
    return re.sub(r"""^="(.*)"$|^'(.*)""", r"\1\2", cell.replace("\u200b", "").strip())


def _digits(cell: str) -> re.Match[str] | None:
    if re.search(r"\d[⁰¹²³⁴-⁹]", cell):  # 10³ would be normalised to 103
        return None
    text = unicodedata.normalize("NFKC", cell).replace("−", "-")
    text = re.sub(r"^\((.*)\)$", r"-\1", text)  # an accountant's minus
    return _NUMBER.fullmatch(re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text))


def _value(digits: str, mark: str) -> str | None:
    """With a point and no separators, if it can be read with that decimal mark."""
    if _GROUPED[mark].fullmatch(digits) or re.fullmatch(rf"[-+]?\d*\{mark}?\d*", digits):
        return digits.replace("," if mark == "." else ".", "").replace(",", ".")
    return None


class _Table:
    def __init__(self, text: str, model: Model, decimal: Mark | None) -> None:
        self._model = model
        self.assumed: list[str] = []
        self.skipped: list[str] = []
        self.blanks: list[str] = []  # lines with an empty force
        delimiter, rows, start = self._find_headings(text)
        titles, self.rows = rows[start], rows[start + 1 :]
        self._width = len(titles.cells)
        self.skipped += [f"Line {row.line}, above the headings." for row in rows[:start]]
        headings = [self._heading(index, cell) for index, cell in enumerate(titles.cells)]
        self._headings = [heading for heading in headings if heading]
        self._check_headings(titles)
        self._take_units(titles)
        cells = (row.cell(h.position) for row in self.rows for h in self._numeric)
        numbers = [match[1] for match in map(_digits, cells) if match]
        possible = [
            m for m in ".," if all(_value(each, m) or not _either(each) for each in numbers)
        ]
        if decimal or len(possible) == 1:
            self._marks = decimal or possible[0]
        elif not possible:
            point, comma = (
                next(n for n in numbers if _either(n) and not _value(n, m)) for m in ",."
            )
            raise InputError(f"'{point}' and '{comma}' have different decimal marks")
        else:  # where commas part the cells, the decimal mark is the point
            self._marks = "." if delimiter == "," else ".,"

    @property
    def _numeric(self) -> list[_Heading]:
        return [heading for heading in self._headings if heading.key in _QUANTITIES]

    def _find_headings(self, text: str) -> tuple[str, list[_Row], int]:
        for delimiter in "\t;,|":
            rows = _rows(text, delimiter)
            for index, row in enumerate(rows[:30]):
                headings = (self._heading(i, cell) for i, cell in enumerate(row.cells[:200]))
                keys = {heading.key for heading in headings if heading}
                if "force" in keys and ("name" in keys or {"x", "y"} <= keys):
                    return delimiter, rows, index
        patterns = ", ".join(pattern.name for pattern in self._model.patterns)
        advice = f". The text {_NOT_UNICODE}" if UNREADABLE in text else ""
        raise InputError(
            "no line has the headings: they are Column (or X and Y), and then either Pattern and "
            f"Force, or the names of patterns ({patterns}){advice}"
        )

    def _heading(self, index: int, cell: str) -> _Heading | None:
        names = [pattern.name for pattern in self._model.patterns]
        match = None if _find(cell, names) else _UNIT.fullmatch(_plain(cell))
        title, unit = (match[1], match[2].strip()) if match else (cell, "")
        words = _folded(title)
        key = next((key for key, known in _HEADINGS.items() if re.fullmatch(known, words)), "")
        if pattern := _find(title, names) or (not key and self._pattern(title)):
            return _Heading(index, "force", pattern, unit)
        if key:
            return _Heading(index, key, "", unit)
        for key in ("force", "mx", "my"):
            rest, count = re.subn(rf"^({_HEADINGS[key]}) | ({_HEADINGS[key]})$", "", words, count=1)
            if count and (pattern := self._pattern(rest)):
                return _Heading(index, key, pattern, unit)
        return None

    def _pattern(self, text: str) -> str | None:
        """By its name, or by the usual letters for its kind if it is the only one of that kind."""
        patterns = self._model.patterns
        alike = [p.name for p in patterns if re.fullmatch(_KINDS.get(p.kind, "$."), _folded(text))]
        return _find(text, [p.name for p in patterns]) or (alike[0] if len(alike) == 1 else None)

    def _check_headings(self, titles: _Row) -> None:
        seen: dict[tuple[str, str], str] = {}
        for heading in self._headings:
            title, slot = titles.cells[heading.position], (heading.key, heading.pattern)
            if slot in seen:
                raise InputError(f"the headings '{seen[slot]}' and '{title}' mean the same")
            seen[slot] = title
            if heading.pattern and _folded(heading.pattern) not in _folded(title):
                self.assumed.append(f"'{title}' is the pattern {heading.pattern}.")
        for key in ("force", "mx", "my"):
            if (key, "") in seen and ("pattern", "") not in seen:
                raise InputError(f"'{seen[key, '']}' needs a Pattern heading, or a pattern's name")
        used = {heading.position for heading in self._headings}
        for index, title in enumerate(titles.cells):
            if index not in used and any(row.cell(index) for row in self.rows):
                if UNREADABLE in title and any(_digits(row.cell(index)) for row in self.rows):
                    raise InputError(f"the heading '{title}' {_NOT_UNICODE}")
                hint = suggestion(title.split("(")[0].strip(), self._model.pattern_names)
                self.skipped.append(f"The values under '{title}', which names no pattern{hint}.")

    def _take_units(self, titles: _Row) -> None:
        """From the headings, or from a row of units below them."""
        cells = [self.rows[0].cell(h.position).strip("()[]") for h in self._numeric if self.rows]
        below = {}
        if any(cells) and all(not cell or cell[0].isalpha() for cell in cells):
            below = dict(zip(self._numeric, cells, strict=True))
            for heading, unit in below.items():
                sizes = {self._size(heading.key, each) for each in (unit, heading.unit or unit)}
                if None in sizes or (unit and len(sizes) > 1):
                    raise InputError(
                        f"line {self.rows[0].line}: '{unit}' is neither a number nor the unit of "
                        f"'{titles.cells[heading.position]}'"
                    )
            del self.rows[0]
        self._headings = [h._replace(unit=h.unit or below.get(h, "")) for h in self._headings]
        for heading in self._numeric:
            title = titles.cells[heading.position]
            if not self._size(heading.key, heading.unit):
                raise InputError(f"'{title}' has no unit of {_QUANTITIES[heading.key]}")
            if not heading.unit:
                label = units.unit(_QUANTITIES[heading.key], self._model.units).label
                self.assumed.append(f"Bare numbers under '{title}' are in {label}.")

    def _size(self, key: str, unit: str) -> float | None:
        # The dot of kN·m does not survive a code page.
        text = re.sub(f"(?i)(?<=kn)[{UNREADABLE}-]*m$", "·m", unit)
        try:
            return units.parse(f"1 {text}", _QUANTITIES[key], self._model.units)
        except AmbiguousUnitError as error:
            raise InputError(str(error).replace(f"'1 {text}'", f"the unit '{unit}'")) from None
        except ValueError:
            return None

    def loads_in(self, row: _Row) -> Iterator[Load]:
        if any(row.cells[self._width :]):
            raise InputError("it has more cells than there are headings: quote any with a comma")
        texts = {
            h.key: row.cell(h.position) for h in self._headings if h.key in ("name", "pattern")
        }
        name, columns = texts.get("name", ""), {c.name: c for c in self._model.columns}
        column = columns.get(_find(name, list(columns)) or "")
        first = _folded(next(cell for cell in row.cells if cell))
        is_total = not column and re.fullmatch(r"(grand |sub ?)?totals?:?|sum:?", first)
        if is_total or not any(row.cell(heading.position) for heading in self._numeric):
            self.skipped.append(
                f"Line {row.line}, which {'is a total' if is_total else 'has no load'}."
            )
            return
        if any(h.key == "force" and not row.cell(h.position) for h in self._headings):
            self.blanks.append(str(row.line))
        values: dict[str, dict[str, float]] = {}
        place: dict[str, float] = {}
        for heading in (each for each in self._numeric if row.cell(each.position)):
            number = self._number(row.cell(heading.position), heading)
            if heading.key in ("x", "y"):
                place[heading.key] = number
            else:
                pattern = heading.pattern or self._named_pattern(texts["pattern"])
                values.setdefault(pattern, {})[heading.key] = number
        name, at, size = self._place(name, column, place)
        for pattern, actions in values.items():
            moment = (actions.get("mx", 0.0), actions.get("my", 0.0))
            yield Load(
                name=f"{name} {pattern}",
                pattern=pattern,
                force=actions.get("force", 0.0),
                at=at,
                size=size,
                moment=moment if any(moment) else None,
            )

    def _named_pattern(self, text: str) -> str:
        if pattern := self._pattern(text):
            remark = f"'{text}' is the pattern {pattern}."
            if _folded(text) != _folded(pattern) and remark not in self.assumed:
                self.assumed.append(remark)
            return pattern
        raise _unknown("pattern", text, [pattern.name for pattern in self._model.patterns])

    def _place(
        self, name: str, column: Column | None, place: dict[str, float]
    ) -> tuple[str, Pair, Pair | None]:
        if len(place) == 2:
            at = (place["x"], place["y"])
            where = units.show_point(*at, self._model.units)
            under = [c for c in self._model.columns if math.dist(c.at, at) <= min(c.extent) / 2]
            if column and column not in under:
                raise InputError(f"{column.label} is not at {where}")
            if not under:
                self.assumed.append(f"No column stands at {where}, so its load is on a point.")
                return name or where, at, None
            column = column or under[0]
        if column is None:
            raise _unknown("column", name, [each.name for each in self._model.columns])
        if column.size and column.angle % 90 == 0:
            along, across = column.size
            size = (across, along) if column.angle % 180 else (along, across)
            return column.name, column.at, size
        side = max(min(column.extent) / math.sqrt(2), 50.0)  # a load is square to the axes
        return column.name, column.at, (side, side)

    def _number(self, cell: str, heading: _Heading) -> float:
        if cell in ("-", "–", "—"):
            return 0.0
        match = _digits(cell)
        readings = {_value(match[1], mark) for mark in self._marks} - {None} if match else set()
        size = self._size(heading.key, match[3] or heading.unit) if match else None
        if not (match and readings and size):
            fault = _NOT_UNICODE if UNREADABLE in cell else f"is not a {_QUANTITIES[heading.key]}"
            raise InputError(f"'{cell}' {fault}")
        if len(readings) > 1:
            either = " or ".join(sorted(map(str, readings)))
            raise InputError(f"'{cell}' could be {either}: choose the decimal mark")
        return float(f"{readings.pop()}{match[2] or ''}") * size


def _either(digits: str) -> bool:
    return any(_value(digits, mark) for mark in ".,")


def _unknown(kind: str, name: str, known: list[str]) -> InputError:
    if UNREADABLE in name:
        return InputError(f"'{name}' {_NOT_UNICODE}")
    if not name:
        return InputError(f"it names no {kind}")
    return InputError(f"there is no {kind} named {name!r}{suggestion(name, known)}")
