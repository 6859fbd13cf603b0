"""The units that engineers type, as a written list, and the size of a compound such as kN/m2.

A general registry of units would read `ft` beside a prefix, `mt`, `cft` or `nm` as things that no
engineer means. Here a word that is not listed is refused. Letter case is free, except in the few
words where it alone tells two units apart. A mass stands for its weight.
"""

import math
import re
from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

INCH = 25.4
FOOT = 12 * INCH
POUND = 4.4482216152605
KIP = 1000 * POUND
PSI = POUND / INCH**2
KGF = 9.80665
TONF = 1000 * KGF
SHORT_TON = 2000 * POUND

Family: TypeAlias = Literal["metric", "US"]


class Dimension(NamedTuple):
    """Powers of force, length and angle."""

    force: int = 0
    length: int = 0
    angle: int = 0


class Sized(NamedTuple):
    size: float  # in N, mm and radians
    dimension: Dimension
    family: Family | None = None


class AmbiguousUnitError(ValueError):
    """Its text names the choices, and is written to follow the words "could be"."""


PLAIN, ANGLE = Dimension(), Dimension(angle=1)
LENGTH, AREA, VOLUME = Dimension(0, 1), Dimension(0, 2), Dimension(0, 3)
FORCE, MOMENT, LINE_LOAD = Dimension(1, 0), Dimension(1, 1), Dimension(1, -1)
STRESS, DENSITY = Dimension(1, -2), Dimension(1, -3)

# Each unit's spellings, in lower case and split by spaces, with its size.
_METRIC = {
    LENGTH: {
        "um μm micron micrometre micrometer": 1e-3,
        "mm millimetre millimeter": 1,
        "cm centimetre centimeter": 10,
        "dm decimetre decimeter": 100,
        "m metre meter mtr rm rmt": 1e3,  # the last two are a running metre
        "km kilometre kilometer": 1e6,
    },
    VOLUME: {"cc": 1e3, "l litre liter": 1e6},
    FORCE: {
        "n newton": 1,
        "dan decanewton dekanewton": 10,
        "kn kilonewton": 1e3,
        "meganewton": 1e6,
        "gn giganewton": 1e9,
        "g gf gm gram": KGF / 1000,
        "kg kgf kilogram kilogramme kilopond": KGF,
        "tonne tonnef mt mton metric_ton metric_tonne megagram megapond": TONF,
    },
    STRESS: {
        "pa pascal": 1e-6,
        "hpa hectopascal mbar millibar": 1e-4,
        "kpa kilopascal": 1e-3,
        "mpa megapascal": 1,
        "gpa gigapascal": 1e3,
        "bar": 0.1,
        "kbar kilobar": 100,
        "atm atmosphere": 0.101325,
        "ksc at technical_atmosphere": KGF / 100,
    },
}
_US = {
    LENGTH: {
        "thou": INCH / 1000,
        "in inch inches": INCH,
        "ft foot feet lf rft": FOOT,  # the last two are a linear and a running foot
        "survey_foot": 1200e3 / 3937,
        "yd yard": 3 * FOOT,
        "mi mile": 5280 * FOOT,
    },
    AREA: {"sf sft": FOOT**2},
    VOLUME: {"cf cft": FOOT**3},
    FORCE: {
        "oz ozf ounce": POUND / 16,
        "lb lbf pound": POUND,
        "kip kipf klb klbf kilopound": KIP,
        "short_ton us_ton": SHORT_TON,
        "long_ton uk_ton": 2240 * POUND,
    },
    MOMENT: {"ft_lb foot_pound": POUND * FOOT},
    LINE_LOAD: {"plf": POUND / FOOT, "klf": KIP / FOOT, "pli": POUND / INCH, "kli": KIP / INCH},
    STRESS: {
        "psi": PSI,
        "ksi kpsi": 1000 * PSI,
        "mpsi": 1e6 * PSI,
        "psf": POUND / FOOT**2,
        "ksf kpsf": KIP / FOOT**2,
        "tsf": SHORT_TON / FOOT**2,
    },
    DENSITY: {
        "pcf": POUND / FOOT**3,
        "kcf": KIP / FOOT**3,
        "pci": POUND / INCH**3,
        "kci": KIP / INCH**3,
    },
}
_COMMON = {
    ANGLE: {
        "rad radian": 1,
        "mrad milliradian": 1e-3,
        "deg degree": math.pi / 180,
        "arcmin arcminute": math.pi / 180 / 60,
        "gon grad gradian": math.pi / 200,
        "turn revolution": 2 * math.pi,
    },
    PLAIN: {"strain": 1, "percent": 1e-2, "permille": 1e-3, "ppm microstrain": 1e-6},
}
_FAMILIES: dict[Family | None, dict[Dimension, dict[str, float]]] = {
    "metric": _METRIC,
    "US": _US,
    None: _COMMON,
}
_WORDS = {
    word: Sized(size, dimension, family)
    for family, dimensions in _FAMILIES.items()
    for dimension, sizes in dimensions.items()
    for spellings, size in sizes.items()
    for word in spellings.split()
}
# With a capital M these are mega. With a small one, they may be milli or a slip of the shift key.
_MEGA = {"mn": (1e6, "MN"), "mg": (TONF, "Mg"), "mp": (TONF, "Mp")}
_TONS = ("ton", "t", "tf", "tonf")
_NEVER_CLEAR = {
    "mil": "a millimetre or a thousandth of an inch: write mm or thou",
    "st": "a short ton or a stone: write short_ton or lb",
    "kt": "a thousand tonnes or a thousand US tons: write tonne or kip",
}
# Forces whose size depends on their letter case, on the units beside them or on the model's.
_DOUBTFUL = {*_MEGA, *_TONS, *_NEVER_CLEAR, "k", "kp"}
_WHICH_TON = (
    "in tonnes of 1000 kgf, US tons of 2000 lb or long tons of 2240 lb: "
    "write tonne, short_ton or long_ton"
)
_POWERS = {"sq": 2, "square": 2, "cu": 3, "cubic": 3}
_TERM = re.compile(
    r"\s*(?P<sign>[/*·⋅×.\-]?)\s*(?P<word>[^\W\d]+)(?:(?:\^|\*\*)?(?P<power>-?[1-9])(?!\d))?"
)
_MOST_TERMS = 5


class _Term(NamedTuple):
    word: str  # as typed
    power: int


def size_of(text: str, wanted: Dimension, family: Family | None) -> float | None:
    """The size in N, mm and radians of a unit's text, or None if it is no unit of that dimension.

    `family` is that of the model's units, if there is a model. Raises AmbiguousUnitError.
    """
    terms = _terms(text)
    if not terms or _dimension(terms) != wanted:
        return None
    beside = _families(term.word for term in terms)
    size = 1.0
    for word, power in terms:
        unit = _listed(word)
        size *= (unit.size if unit else _doubtful_size(word, beside, family)) ** power
    return size


def _listed(word: str) -> Sized | None:
    return _WORDS.get(word.casefold())


def _families(words: Iterable[str]) -> set[Family]:
    families = (unit.family for unit in map(_listed, words) if unit)
    return {family for family in families if family is not None}


def _known(word: str) -> str | None:
    """The word without any plural s, if it is a unit."""
    if _listed(word) or word.lower() in _DOUBTFUL:
        return word
    singular = word[:-1]
    is_plural = len(singular) > 1 and word[-1] in "sS"
    if is_plural and (_listed(singular) or singular.lower() in ("ton", "mil")):
        return singular
    return None


def _dimension_of(word: str) -> Dimension:
    if unit := _listed(word):
        return unit.dimension
    return LENGTH if word.lower() == "mil" else FORCE


def _dimension(terms: list[_Term]) -> Dimension:
    powers = [[power * each for each in _dimension_of(word)] for word, power in terms]
    return Dimension(*map(sum, zip(*powers, strict=True)))


def _terms(text: str) -> list[_Term]:
    """The units that are multiplied, each with its power. Empty if any word is unknown."""
    text = re.sub(r"(?i)_?(?<![a-z])per[\s_]+", "/", text.strip().removesuffix("."))
    text = re.sub(r"^1\s*/", "/", text)
    text = re.sub(r"(?i)\b(metric|short|long|us|uk)[ -](?=ton)", r"\1_", text)
    text = re.sub(r"(?i)(?<=[a-z])[ _-]force|force_", "", text)  # a mass is its weight anyway
    text = re.sub(r"(?i)\b(square|sq|cubic|cu)[ ._]+", r"\1", text)
    terms: list[_Term] = []
    position = 0
    while position < len(text):
        term = _TERM.match(text, position)
        if not term or len(terms) >= _MOST_TERMS or (not terms and term["sign"] not in "/"):
            return []
        parts = _parts(term["word"])
        if not parts:
            return []
        # A power is that of the last unit alone, as in kNm-2. A stroke divides by the whole word.
        parts[-1] = _Term(parts[-1].word, parts[-1].power * int(term["power"] or 1))
        sign = -1 if term["sign"] == "/" else 1
        terms += [_Term(word, sign * power) for word, power in parts]
        position = term.end()
    return terms


def _parts(word: str) -> list[_Term]:
    """The units in one word: kN, or sqm, or a force and a length run together as in kNm."""
    if known := _known(word):
        return [_Term(known, 1)]
    for cut in range(len(word) - 1, 0, -1):
        first, second = _known(word[:cut]), _known(word[cut:])
        power = _POWERS.get(word[:cut].lower())
        if power and second and _dimension_of(second) == LENGTH:
            return [_Term(second, power)]
        if not (first and second) or len(_families([first, second])) > 1:
            continue
        if {_dimension_of(first), _dimension_of(second)} == {FORCE, LENGTH}:
            return [_Term(first, 1), _Term(second, 1)]
    return []


def _doubtful_size(word: str, beside: set[Family], family: Family | None) -> float:
    """`beside` has the families of the other units in the compound, and `family` the model's."""
    lower = word.lower()
    if lower in _NEVER_CLEAR:
        raise AmbiguousUnitError(_NEVER_CLEAR[lower])
    if lower in _MEGA:
        size, spelling = _MEGA[lower]
        if word[0] != "M":
            raise AmbiguousUnitError(f"in milli or mega units: write {spelling} for mega, or use N")
        return size
    # The units beside a word say more of it than the model's do.
    setting: set[Family | None] = {*beside} or {family}
    if lower == "k":
        if setting != {"US"}:
            raise AmbiguousUnitError("in kips, kilonewtons or kilograms: write kip, kN or kgf")
        return KIP
    if lower == "kp":
        if setting != {"metric"}:
            raise AmbiguousUnitError("in kiloponds or kips: write kgf or kip")
        return KGF
    if lower == "ton":
        # Both countries' engineers write this one, so the model and the compound must agree.
        signs = {*beside, family} - {None}
        if len(signs) != 1:
            raise AmbiguousUnitError(_WHICH_TON)
        return TONF if signs == {"metric"} else SHORT_TON
    # t, tf and tonf are the tonne's own symbols, but T is also how US drawings write their ton.
    if "US" in beside or (word == "T" and setting != {"metric"}):
        raise AmbiguousUnitError(_WHICH_TON)
    return TONF
