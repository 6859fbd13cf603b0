"""TOML as people type it: its limits, its usual slips, and the line that a fault is on."""

import re
import tomllib
from typing import Any

from ..model.errors import InputError
from .disk import UNREADABLE

MOST_MODEL_BYTES = 16 * 2**20
MOST_VALUES = 1_000_000
MOST_NESTING = 16

# Unclosed strings match too, so that no search starts again inside one.
_QUOTED = re.compile(
    r'#[^\n]*+|"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?",
    re.DOTALL,
)
_DEEP_KEY = re.compile(rf"(?:\.[\w\"' \t-]*+){{{MOST_NESTING}}}")
_SLIPS = (
    (r"[“”„‘’]", 'use straight quotes (")'),
    (r"[\xa0\u2000-\u200f\u202f\u3000\ufeff]", "it has an invisible character: type it again"),
    (r"[−–—]", "use a plain hyphen for a minus"),
    (r"=\s*(?!true|false)(?i:true|false|yes|no)\b", "write true or false, in lower case"),
    (r"=\s*-?\d+,\d+\s*$", "write decimals with a point and no separators"),
    (r"[=\[,]\s*-?\.\d|\d\.(?!\d)", "a decimal point needs a digit on each side"),
    (
        r"=\s*(?!true|false)[^\W\d]|=.*\d\s*[a-df-zA-DF-Z']",
        "text and numbers with units go in quotes",
    ),
    (r"[{,]\s*[\w-]*[^\x00-\x7f][\w-]*\s*=", "a name with accents or other scripts goes in quotes"),
)


def read_tables(text: str) -> dict[str, Any]:
    check_size(text)
    try:
        tables = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        _check_unicode(text)
        raise InputError(f"it is not valid TOML: {error}{_slip(error, text)}") from None
    except ValueError:
        line = _line_at(text, re.search(r"\w{100}", _bare(text)))
        raise InputError(f"line {line} holds too long a number") from None
    _check_unicode(text)
    return tables


def check_size(text: str) -> None:
    """Refuse what would take the parser minutes or gigabytes."""
    if len(text.encode(errors="replace")) > MOST_MODEL_BYTES:
        raise InputError(f"the model's text is larger than {MOST_MODEL_BYTES // 2**20} MB")
    # Marks in comments and names count too: finding those first would itself be slow.
    if max(text.count(",") + text.count("="), *map(text.count, "[{.#\n\"'")) > MOST_VALUES:
        raise InputError(f"the model's text has more than {MOST_VALUES} values or lines")
    bare, depth = _bare(text), 0
    deep = _DEEP_KEY.search(bare)
    for bracket in re.finditer(r"[][{}]", bare):
        depth = depth + 1 if bracket[0] in "[{" else max(depth - 1, 0)
        if depth > MOST_NESTING:
            deep = bracket
            break
    if deep:
        raise InputError(f"line {_line_at(text, deep)} is nested more than {MOST_NESTING} deep")


def line_of(text: str, table: str, index: int, key: str) -> int | None:
    """The line of a key in one of the tables of a name, or of the table. The top's name is ""."""
    bare = _bare(text)
    headers = list(re.finditer(r"^[ \t]*+\[\[?[ \t]*+([A-Za-z_][\w-]*+)[ \t]*+\]", bare, re.M))
    of_table = [each for each in headers if each[1].lower() == (table or key).lower()]
    if table and index >= len(of_table):  # it is written inline
        return line_of(text, "", 0, table)
    header = of_table[index] if of_table else None
    start = header.end() if header and table else 0
    end = next((each.start() for each in headers if each.start() >= start), len(bare))
    pattern = re.compile(rf"(?<![\w-]){re.escape(key)}[ \t]*+[=.]", re.I)
    place = (key and pattern.search(bare, start, end)) or header
    return _line_at(text, place) if place else None


def commented_lines(text: str) -> list[str]:
    """The lines that have a comment, without their indents. The text need not be valid."""
    ends = (match.end() for match in _QUOTED.finditer(text) if match[0][0] == "#")
    return [text[text.rfind("\n", 0, end) + 1 : end].strip() for end in ends]


def _bare(text: str) -> str:
    """The text with its comments and the insides of its strings blanked, and nothing moved."""

    def blank(match: re.Match[str]) -> str:
        spaces = "\n".join(" " * len(line) for line in match[0].split("\n"))
        return spaces if match[0][0] == "#" else '"' + spaces[1:]

    return _QUOTED.sub(blank, text)


def _line_at(text: str, match: re.Match[str] | None) -> int:
    return text.count("\n", 0, match.start() if match else 0) + 1


def _check_unicode(text: str) -> None:
    """A code page does no harm in a comment."""
    if UNREADABLE in text:
        kept = _QUOTED.sub(lambda match: "" if match[0][0] == "#" else match[0], text)
        if match := re.search(UNREADABLE, kept):
            raise InputError(
                f"line {_line_at(kept, match)} is not Unicode text: save the file as UTF-8"
            )


def _slip(error: Exception, text: str) -> str:
    stated = re.search(r"at line (\d+)", str(error))
    lines = text.rstrip().split("\n")
    number = min(int(stated[1]), len(lines)) if stated else len(lines)
    line = lines[number - 1][:400]
    advice = next((f"; {cure}" for slip, cure in _SLIPS if re.search(slip, _bare(line))), "")
    return f"{'' if stated else f', line {number}'}: {line.strip()[:80]!r}{advice}"
