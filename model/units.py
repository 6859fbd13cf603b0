"""Unit systems. Everything inside the program is in N and mm; units exist only at the edges."""

import math
import re
from functools import cache
from typing import Literal, NamedTuple, TypeAlias

from . import unit_names
from .errors import InputError
from .unit_names import (
    ANGLE,
    AREA,
    DENSITY,
    FORCE,
    LENGTH,
    LINE_LOAD,
    MOMENT,
    PLAIN,
    STRESS,
    VOLUME,
    AmbiguousUnitError,
    Dimension,
    Family,
)

UnitSystem: TypeAlias = Literal["SI", "US", "MKS"]
SYSTEMS: tuple[UnitSystem, ...] = ("SI", "US", "MKS")

INCH, FOOT = unit_names.INCH, unit_names.FOOT
POUND, KIP, PSI = unit_names.POUND, unit_names.KIP, unit_names.PSI
KGF, TONF = unit_names.KGF, unit_names.TONF
_FAMILIES: dict[UnitSystem | None, Family] = {"SI": "metric", "MKS": "metric", "US": "US"}


class Unit(NamedTuple):
    label: str
    size: float  # in N and mm


class _Quantity(NamedTuple):
    dimension: Dimension
    SI: Unit
    US: Unit
    MKS: Unit


def _quantity(dimension: Dimension, si: tuple[str, float], us: tuple[str, float]) -> _Quantity:
    label, size = si
    mks = Unit(label.replace("kN", "tonf"), size * TONF / 1000) if "kN" in label else Unit(*si)
    return _Quantity(dimension, Unit(*si), Unit(*us), mks)


_QUANTITIES = {
    "": _quantity(PLAIN, ("", 1), ("", 1)),
    "angle": _quantity(ANGLE, ("°", 1), ("°", 1)),
    "length": _quantity(LENGTH, ("m", 1e3), ("ft", FOOT)),
    "section": _quantity(LENGTH, ("mm", 1), ("in", INCH)),
    "area": _quantity(AREA, ("m²", 1e6), ("ft²", FOOT**2)),
    "volume": _quantity(VOLUME, ("m³", 1e9), ("yd³", 27 * FOOT**3)),
    "mass": _quantity(FORCE, ("kg", 1), ("lb", POUND / KGF)),
    "mass_per_area": _quantity(STRESS, ("kg/m²", 1e-6), ("lb/ft²", POUND / KGF / FOOT**2)),
    "steel": _quantity(AREA, ("mm²", 1), ("in²", INCH**2)),
    "steel_per_width": _quantity(LENGTH, ("mm²/m", 1e-3), ("in²/ft", INCH**2 / FOOT)),
    "per_length": _quantity(Dimension(length=-1), ("/m", 1e-3), ("/ft", 1 / FOOT)),
    "modulus": _quantity(VOLUME, ("mm³", 1), ("in³", INCH**3)),
    "inertia": _quantity(Dimension(length=4), ("mm⁴", 1), ("in⁴", INCH**4)),
    "force": _quantity(FORCE, ("kN", 1e3), ("kip", KIP)),
    "line_load": _quantity(LINE_LOAD, ("kN/m", 1), ("kip/ft", KIP / FOOT)),
    "moment": _quantity(MOMENT, ("kN·m", 1e6), ("kip·ft", KIP * FOOT)),
    "moment_per_width": _quantity(FORCE, ("kN·m/m", 1e3), ("kip·ft/ft", KIP)),
    "unit_weight": _quantity(DENSITY, ("kN/m³", 1e-6), ("pcf", POUND / FOOT**3)),
    "subgrade": _quantity(DENSITY, ("kN/m³", 1e-6), ("lb/in³", POUND / INCH**3)),
    "spring": _quantity(LINE_LOAD, ("kN/m", 1), ("kip/in", KIP / INCH)),
    "line_spring": _quantity(STRESS, ("kN/m/m", 1e-3), ("kip/in/ft", KIP / INCH / FOOT)),
    "pressure": _Quantity(
        STRESS, Unit("kPa", 1e-3), Unit("psf", POUND / FOOT**2), Unit("tonf/m²", TONF / 1e6)
    ),
    "stress": _Quantity(STRESS, Unit("MPa", 1), Unit("psi", PSI), Unit("kgf/cm²", KGF / 100)),
}

# These are not kept in N, mm and radians: angles are in degrees, and masses in kg.
_INNER_SIZES = {"angle": math.pi / 180, "mass": KGF, "mass_per_area": KGF}

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_WITH_UNIT = re.compile(rf"([-+]?{_NUMBER})\s*(.*)")
_FEET_AND_INCHES = re.compile(
    rf"(?P<sign>[-+]?)(?:(?P<feet>{_NUMBER})\s*(?:'|ft\.?|feet|foot)\s*-?\s*)?"
    rf"(?:(?P<inches>{_NUMBER})(?![\d./])[\s-]*)?(?:(?P<over>\d+)/(?P<under>[1-9]\d*)\s*)?"
    r"(?P<mark>\"|''|in\.?|inch|inches)?",
    re.IGNORECASE,
)
_TYPOGRAPHY = str.maketrans(
    {"′": "'", "’": "'", "″": '"', "”": '"', "−": "-", "°": "deg"}
    | {"¹": "^1", "²": "^2", "³": "^3", "⁴": "^4", "⁻": "^-"}
)


def unit(quantity: str, system: UnitSystem) -> Unit:
    in_system: Unit = getattr(_QUANTITIES[quantity], system)
    return in_system


def show(value: float, quantity: str, system: UnitSystem, digits: int = 4) -> str:
    """An inner value as text with its unit."""
    label, size = unit(quantity, system)
    return f"{plain(value / size, digits)} {label}".strip().replace(" °", "°")


def show_point(x: float, y: float, system: UnitSystem) -> str:
    label, size = unit("length", system)
    return f"({round(x / size, 2) + 0:.2f}, {round(y / size, 2) + 0:.2f}) {label}"


def plain(value: float, digits: int = 4) -> str:
    """A number to some significant digits, without an exponent at everyday sizes."""
    if 10**digits - 0.5 <= abs(value) < 1e12:
        return f"{value:.0f}"
    return f"{value + 0:.{digits}g}"


def settle(value: float) -> float:
    """Round off conversion noise, so that a value survives being written in any unit."""
    return float(f"{value:.14g}") + 0.0


def written(value: float, quantity: str, system: UnitSystem) -> float:
    """The shortest number in the system's unit that reads back as exactly this value."""
    size = unit(quantity, system).size
    for digits in (6, 9, 12, 14, 15, 16):
        candidate = float(f"{value / size:.{digits}g}")
        if settle(candidate * size) == value:
            return candidate
    return value / size


def parse(value: object, quantity: str, system: UnitSystem | None) -> float:
    """A number, or a string with its unit, in N and mm.

    A bare number is in the unit of `system`, or already in N and mm when that is None.
    Raises ValueError with the cause.
    """
    size = unit(quantity, system).size if system else 1.0
    if isinstance(value, str):
        result = _parse_text(value, quantity, system, size)
    elif isinstance(value, bool) or not hasattr(value, "__float__"):
        raise ValueError(f"must be a number, not {value!r}")
    else:
        try:
            result = float(value) * size
        except (OverflowError, TypeError):
            result = math.nan
    if not math.isfinite(result):
        raise ValueError(f"must be a finite number, not {value!r}")
    return settle(result)


def parse_range(text: str, quantity: str, system: UnitSystem, what: str) -> tuple[float, float]:
    """Such as "60 to 80". A range with no quantity is in per cent. Raises InputError."""
    if not quantity:
        text = re.sub(r"(?i)\s*(%|per ?cent)", "", text)
    try:
        ends = [parse(part, quantity, system) for part in re.split(r"\s+to\s+|\.\.|,", text)]
    except ValueError as error:
        raise InputError(f"{what} {error}") from None
    if len(ends) != 2:
        raise InputError(f"{what} must be a range, such as 1 to 2, not '{text}'")
    return ends[0], ends[1]


def parse_mat(text: str, system: UnitSystem) -> float:
    """Steel per unit width, typed as an area or as bars: 12@200, or #5@12 for a US size."""
    bar, at, spacing = text.strip().partition("@")
    if at:
        number = re.fullmatch(r"#(\d+)\s*", bar)
        diameter = int(number[1]) * INCH / 8 if number else parse(bar, "section", system)
        area = math.pi * diameter**2 / 4 / (parse(spacing, "section", system) or -1)
    else:
        area = parse(text, "steel_per_width", system)
    if area < 0:
        raise ValueError(f"'{text}' is not an amount of steel")
    return area


def _parse_text(text: str, quantity: str, system: UnitSystem | None, bare_size: float) -> float:
    cleaned = text.translate(_TYPOGRAPHY).replace("^-^", "^-").strip()
    if "," in cleaned:
        raise ValueError(f"'{text}' has a comma: write decimals with a point and no separators")
    imperial = _FEET_AND_INCHES.fullmatch(cleaned)
    if imperial and quantity in ("length", "section"):
        has_inches = imperial["inches"] or imperial["over"]
        if imperial["feet"] or (imperial["mark"] and has_inches):
            inches = 12 * float(imperial["feet"] or 0) + float(imperial["inches"] or 0)
            inches += float(imperial["over"] or 0) / float(imperial["under"] or 1)
            return (-INCH if imperial["sign"] == "-" else INCH) * inches
    match = _WITH_UNIT.fullmatch(cleaned)
    if not match:
        raise ValueError(f"'{text}' is not a number with a unit")
    if not match[2]:
        return float(match[1]) * bare_size
    try:
        size = _unit_size(match[2], quantity, system)
    except AmbiguousUnitError as choices:
        raise AmbiguousUnitError(f"'{text}' could be {choices}") from None
    if size is None:
        row = _QUANTITIES[quantity]
        wanted = f"a unit such as {row.SI.label} or {row.US.label}" if quantity else "no unit"
        raise ValueError(
            f"'{text}' has an unknown unit, or the wrong kind of unit: it takes {wanted}"
        )
    return float(match[1]) * size


@cache
def _unit_size(text: str, quantity: str, system: UnitSystem | None) -> float | None:
    """In the quantity's inner unit, or None if it is no unit of that quantity."""
    dimension, family = _QUANTITIES[quantity].dimension, _FAMILIES.get(system)
    size = unit_names.size_of(text, dimension, family)
    if size is None and quantity == "per_length":  # wobble is also given in rad/m
        size = unit_names.size_of(text, dimension._replace(angle=1), family)
    if size is None:
        return None
    # No material's stress is in millipascals, but a load's might be meant so.
    if "mPa" in text and quantity != "stress":
        raise AmbiguousUnitError("in millipascals or megapascals: write Pa or MPa")
    return size / _INNER_SIZES.get(quantity, 1.0)
