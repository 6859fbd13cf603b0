"""TOML text as it was typed, in pieces that can be changed, moved and joined again.

Every character is in exactly one piece, so what is not changed comes back as it was. The text
must be valid TOML, with plain line feeds and one at its end. A comment belongs to what is on its
line, or else to what is directly below it. One with a blank line below it is a banner: it stays
in its place when the things below it move or go.
"""

import re
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from .toml_model import key_text, pairs_text, value_text

# For each row of a new list, the index of the old row that it was, or None if it is new.
Sources: TypeAlias = Sequence[int | None]

_STRING = (
    r'"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+"{3,5}'
    r"|'''(?:[^']++|'(?!''))*+'{3,5}"
    r'|"(?:[^"\\\n]++|\\.)*+"'
    r"|'[^'\n]*+'"
)
_KEY_PART = re.compile(rf"[\w-]++|{_STRING}")
_KEY = rf"(?:{_KEY_PART.pattern})(?:[ \t]*+\.[ \t]*+(?:{_KEY_PART.pattern}))*+"
_LINE_END = r"[ \t]*+(?:#[^\n]*+)?\n"
_BETWEEN = re.compile(rf"(?P<lines>(?:{_LINE_END})*+)(?P<indent>[ \t]*+)")
_ASSIGNMENT = re.compile(rf"(?P<key>{_KEY})(?P<equals>[ \t]*+=[ \t]*+)")
_HEADER = re.compile(rf"(?P<brackets>\[\[?[ \t]*+(?P<key>{_KEY})[ \t]*+\]\]?){_LINE_END}")
_SCALAR = re.compile(rf"{_STRING}|[^\s,\]}}#]++")
_BRACKET = re.compile(rf"{_STRING}|#[^\n]*+|[\[\]{{}}]")
_AFTER_VALUE = re.compile(rf"(?:(?P<gap>(?:\s|#[^\n]*+)*+)(?P<comma>,))?(?P<end>{_LINE_END})?")
_OPENING = re.compile(rf"[\[{{](?:{_LINE_END})?")
_COMMENT_LINES = re.compile(r"(?:[ \t]*+#[^\n]*+\n)*+")


@dataclass(eq=False, slots=True)
class TypedEntry:
    """A key with its value, or an item of an array. Its text is its fields in their order."""

    banner: str = ""
    above: str = ""  # its own comment lines
    indent: str = ""
    key: str = ""
    equals: str = ""
    value: "str | Brackets" = ""  # split up only when something in it is to change
    gap: str = ""
    comma: str = ""
    end: str = ""  # any comment, and the line feed, if it is the last thing on its line
    path: tuple[str, ...] = ()  # the parts of the key, without quotes

    def text(self) -> str:
        value = self.value if isinstance(self.value, str) else self.value.text()
        before = f"{self.banner}{self.above}{self.indent}{self.key}{self.equals}"
        return f"{before}{value}{self.gap}{self.comma}{self.end}"

    def opened(self) -> "Brackets":
        if isinstance(self.value, str):
            self.value = Brackets(self.value)
        return self.value

    def data(self) -> Any:
        value = self.value if isinstance(self.value, str) else self.value.text()
        return tomllib.loads(f"value = {value}")["value"]

    def write(self, value: Any) -> None:
        """Put a new value in, between the same kind of quotes if it can be."""
        text = value_text(value)
        was_literal = isinstance(self.value, str) and self.value.startswith("'")
        if was_literal and isinstance(value, str) and not re.search(r"['\\]", text):
            text = f"'{value}'"
        self.value = text


class Brackets:
    """An array or an inline table. Once its entries have changed, their commas and lines follow."""

    def __init__(self, text: str) -> None:
        self._opening = _matched(_OPENING, text, 0)[0]
        self.entries: list[TypedEntry] = []
        position = len(self._opening)
        while (between := _matched(_BETWEEN, text, position)).end() < len(text) - 1:
            entry, position = _read_entry(text, between, has_key=text[0] == "{")
            self.entries.append(entry)
        self._closing = text[position:]
        self._typed = list(self.entries)

    def text(self) -> str:
        if self.entries != self._typed:
            self._lay_out()
        return self._opening + "".join(entry.text() for entry in self.entries) + self._closing

    def add_banner(self, banner: str) -> None:
        """Below the last entry."""
        self._closing = banner + self._closing

    def _lay_out(self) -> None:
        typed = self._typed or [TypedEntry()]
        ends = [self._opening, *(entry.end for entry in typed[:-1])]
        indents = {e: e.indent for e, end in zip(typed, ends, strict=True) if end.endswith("\n")}
        usual_indent = next(iter(indents.values()), "  ")
        first_indent, last_comma = typed[0].indent, typed[-1].comma
        closes_below = bool(typed[-1].end) or "#" in self._closing
        one_to_a_line = bool(indents) and all(entry.end for entry in typed[:-1])
        starts_line = self._opening.endswith("\n")
        for index, entry in enumerate(self.entries):
            is_last = index == len(self.entries) - 1
            if (entry.banner or entry.above) and not starts_line:
                entry.banner, starts_line = "\n" + entry.banner, True
            if starts_line:
                entry.indent = indents.get(entry, usual_indent)
            else:
                entry.indent = " " if index else first_indent
            entry.comma = last_comma if is_last else ","
            if "#" not in entry.end:
                breaks = closes_below if is_last else one_to_a_line or bool(entry.end)
                entry.end = "\n" if breaks else ""
            starts_line = bool(entry.end)
        self._typed = list(self.entries)


@dataclass(eq=False, slots=True)
class TypedSection:
    """A header such as [[slab]] with the keys below it. The top of the file has no header."""

    banner: str = ""
    above: str = ""
    header: str = ""  # its whole line
    brackets: str = ""  # the header without its indent or comment
    path: tuple[str, ...] = ()
    entries: list[TypedEntry] = field(default_factory=list)
    below: str = ""  # comment lines that follow its last key, such as a key commented out
    replacement: str | None = None  # of all but the banner

    def body(self) -> str:
        if self.replacement is not None:
            return self.replacement
        lines = [entry.text() for entry in self.entries]
        keys = "".join(line if line.endswith("\n") else line + "\n" for line in lines if line)
        return self.above + self.header + keys + self.below

    def text(self) -> str:
        return self.banner + self.body()

    def remove(self) -> None:
        self.replacement = ""
        self.banner = self.banner.rstrip() + "\n" if "#" in self.banner else ""


@dataclass(eq=False, slots=True)
class TypedTable:
    """One table's keys, whether they are under a header, between braces, or dotted.

    Keys are asked for in lower case, and found in any.
    """

    entries: list[TypedEntry]  # those among which its own are written
    sections: list[TypedSection] = field(default_factory=list)  # its own, and those of tables in it
    depth: int = 0  # the number of parts in its whole name
    prefix: tuple[str, ...] = ()  # of its keys, where they are dotted
    is_inline: bool = False

    def has(self, key: str) -> bool:
        return bool(self._entries_of(key) or self._sections_of(key))

    def entry(self, key: str) -> TypedEntry:
        return self._entries_of(key)[0]

    def own_entries(self) -> list[TypedEntry]:
        count = len(self.prefix)
        return [e for e in self.entries if len(e.path) > count and e.path[:count] == self.prefix]

    def inner(self, key: str) -> "TypedTable":
        """The table that a key holds."""
        entries, sections, depth = self._entries_of(key), self._sections_of(key), self.depth + 1
        if not entries:
            (headed,) = (section for section in sections if len(section.path) == depth)
            return TypedTable(headed.entries, sections, depth)
        if len(entries[0].path) == len(self.prefix) + 1:
            return TypedTable(entries[0].opened().entries, is_inline=True)
        prefix = entries[0].path[: len(self.prefix) + 1]
        return TypedTable(self.entries, sections, depth, prefix, self.is_inline)

    def rows(self, key: str) -> list["TypedTable"]:
        """The tables that a key lists."""
        if self._entries_of(key):
            items = self.entry(key).opened().entries
            return [TypedTable(item.opened().entries, is_inline=True) for item in items]
        rows: list[TypedTable] = []
        for section in self._sections_of(key):
            if len(section.path) == self.depth + 1:
                rows.append(TypedTable(section.entries, [], self.depth + 1))
            rows[-1].sections.append(section)
        return rows

    def new_entry(self, key: str, value: Any) -> TypedEntry:
        """Spaced like the table's others, but not yet among them."""
        entry = TypedEntry(equals=" = ", value=value_text(value))
        self.rename(entry, key)
        if siblings := self.own_entries():
            entry.indent = siblings[-1].indent
            if siblings[-1].equals == "=":
                entry.equals = "="
        return entry

    def rename(self, entry: TypedEntry, key: str) -> None:
        entry.path = (*self.prefix, key)
        entry.key = ".".join(map(key_text, entry.path))

    def add(self, key: str, value: Any, *, after: TypedEntry | None = None) -> None:
        """A name goes first. Any other key goes last, unless it is to follow a certain entry."""
        entry, siblings = self.new_entry(key, value), self.own_entries()
        if key == "name" or not siblings:
            self.entries.insert(0, entry)
        else:
            self.entries.insert(self.entries.index(after or siblings[-1]) + 1, entry)

    def remove(self, key: str) -> None:
        for section in self._sections_of(key):
            section.remove()
        for entry in self._entries_of(key):
            self.remove_entry(entry)

    def remove_entry(self, entry: TypedEntry) -> None:
        """A line with a comment is commented out, so that the comment keeps its subject."""
        index = self.entries.index(entry)
        lines, entry.banner, entry.above = entry.banner + entry.above, "", ""
        if self.is_inline:
            del self.entries[index]
            return
        if "#" in lines or "#" in re.sub(_STRING, "", entry.text()):
            lines += "".join(f"# {line}\n" for line in entry.text().rstrip("\n").split("\n"))
        self.entries[index] = TypedEntry(banner=lines)

    def rearrange(self, key: str, sources: Sources, fresh: Callable[[int], dict[str, Any]]) -> None:
        """Make a key's rows follow `sources`. `fresh` gives the keys of the new row at an index."""
        if self._entries_of(key):
            rearrange(self.entry(key).opened(), sources, fresh)
            return
        rows = self.rows(key)
        if list(sources) == list(range(len(rows))):
            return
        heads = [row.sections[0] for row in rows]
        texts = [
            head.body() + "".join(section.text() for section in row.sections[1:])
            for head, row in zip(heads, rows, strict=True)
        ]
        blank_line = "\n" if heads[-1].banner else ""
        for row, indices in zip(rows, _places(len(rows), sources), strict=True):
            for section in row.sections[1:]:
                section.banner, section.replacement = "", ""
            bodies = []
            for index in indices:
                source = sources[index]
                if source is None:
                    bodies.append(f"{heads[0].brackets}\n{pairs_text(fresh(index))}\n")
                else:
                    bodies.append(texts[source])
            if bodies:
                row.sections[0].replacement = blank_line.join(bodies)
            else:
                row.sections[0].remove()

    def _entries_of(self, key: str) -> list[TypedEntry]:
        return [e for e in self.own_entries() if e.path[len(self.prefix)].lower() == key]

    def _sections_of(self, key: str) -> list[TypedSection]:
        depth = self.depth
        return [s for s in self.sections if len(s.path) > depth and s.path[depth].lower() == key]


class TypedFile:
    """A whole file."""

    def __init__(self, text: str) -> None:
        sections, position = [TypedSection()], 0
        while True:
            between = _matched(_BETWEEN, text, position)
            header, is_over = _HEADER.match(text, between.end()), between.end() == len(text)
            if not header and not is_over:
                entry, position = _read_entry(text, between, has_key=True)
                sections[-1].entries.append(entry)
                continue
            banner, above = _split(between["lines"]) if header else (between[0], "")
            sections[-1].below = _matched(_COMMENT_LINES, banner, 0)[0]
            banner = banner.removeprefix(sections[-1].below)
            if not header:
                break
            sections.append(
                TypedSection(
                    banner=banner,
                    above=above,
                    header=between["indent"] + header[0],
                    brackets=between["indent"] + header["brackets"],
                    path=_path(header["key"]),
                )
            )
            position = header.end()
        self._sections, self._ending = sections, banner
        self.top = TypedTable(sections[0].entries, sections[1:])

    def append(self, header: str, table: dict[str, Any]) -> None:
        self._sections.append(
            TypedSection(banner="\n", replacement=f"{header}\n{pairs_text(table)}\n")
        )

    def text(self) -> str:
        return "".join(section.text() for section in self._sections) + self._ending


def rearrange(array: Brackets, sources: Sources, fresh: Callable[[int], Any]) -> None:
    """Make an array's items follow `sources`. `fresh` gives the new item at an index."""
    old = list(array.entries)
    if list(sources) == list(range(len(old))):
        return
    banners = [entry.banner for entry in old] or [""]
    array.entries.clear()
    banner = ""
    for typed_banner, indices in zip(banners, _places(len(banners), sources), strict=True):
        if indices or "#" in typed_banner:
            banner += typed_banner
        for index in indices:
            source = sources[index]
            entry = TypedEntry(value=value_text(fresh(index))) if source is None else old[source]
            entry.banner, banner = banner, ""
            array.entries.append(entry)
    array.add_banner(banner)


def _places(count: int, sources: Sources) -> list[list[int]]:
    """For each of the places of the old rows, the indices of the new rows to be written there.

    The rows that stay fill their own places in their new order, so other things between them
    stay too. A new row follows the row before it.
    """
    kept = sorted(source for source in sources if source is not None) or [0]
    places: list[list[int]] = [[] for _ in range(count)]
    filled = 0
    for index, source in enumerate(sources):
        if source is not None:
            filled += 1
        places[kept[max(filled - 1, 0)]].append(index)
    return places


def _read_entry(text: str, between: re.Match[str], *, has_key: bool) -> tuple[TypedEntry, int]:
    """The entry that follows some blank lines and comments, and the position after it."""
    banner, above = _split(between["lines"])
    entry, start = TypedEntry(banner=banner, above=above, indent=between["indent"]), between.end()
    if has_key:
        assignment = _matched(_ASSIGNMENT, text, start)
        entry.key, entry.equals = assignment["key"], assignment["equals"]
        entry.path, start = _path(entry.key), assignment.end()
    after = _matched(_AFTER_VALUE, text, _value_end(text, start))
    entry.value = text[start : after.start()]
    entry.gap, entry.comma, entry.end = after["gap"] or "", after["comma"] or "", after["end"] or ""
    return entry, after.end()


def _value_end(text: str, start: int) -> int:
    if text[start] not in "[{":
        return _matched(_SCALAR, text, start).end()
    depth = 0
    for token in _BRACKET.finditer(text, start):
        if token[0] in "[{":
            depth += 1
        elif token[0] in "]}":
            depth -= 1
            if not depth:
                return token.end()
    raise ValueError("a bracket is not closed")


def _split(lines: str) -> tuple[str, str]:
    """Blank lines and comments as a banner, and the comments that no blank line follows."""
    if "#" not in lines:
        return lines, ""
    cut = max((blank.end() for blank in re.finditer(r"^[ \t]*\n", lines, re.M)), default=0)
    return lines[:cut], lines[cut:]


def _path(key: str) -> tuple[str, ...]:
    if key.isidentifier():
        return (key,)
    parts = _KEY_PART.findall(key)
    return tuple(next(iter(tomllib.loads(f"{part} = 0"))) for part in parts)


def _matched(pattern: re.Pattern[str], text: str, position: int) -> re.Match[str]:
    match = pattern.match(text, position)
    if not match:
        raise ValueError(f"the text is not TOML at character {position}")
    return match
