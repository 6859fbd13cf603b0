"""What the window calls each key, and what it says a blank one means."""

from ....design.codes import find_code
from ....model.base import Part
from ....model.model import Model
from ....model.objects import Column, Load, Support
from ....model.tables.keys import Key

_NAMES = {
    "at": "Position x, y",
    "size": "Size x, y",
    "below": "Length below",
    "above": "Length above",
    "top": "Top level",
    "width": "Width",
    "line": "Line load",
    "moment": "Moment x, y",
    "self_weight": "Self-weight factor",
    "poisson": "Poisson's ratio",
    "bar": "Bar diameter",
    "per_rib": "Bars per rib",
    "outer": "Outer layer",
    "average_width": "Averaging width",
    "snap": "Snap distance",
    "torsion": "Torsion stiffness factor",
    "skip_factor": "Share on patterned panels",
    "allowable": "Allowable pressure",
    "factors": "Factors",
    "age": "Age (days)",
    "final_age": "Final age (days)",
    "humidity": "Humidity (%)",
    "skip": "Pattern by panel",
}
_SYMBOLS = {"d", "fc", "fci", "ft", "fy", "fyv", "E", "Es"}
_BLANKS = {
    **dict.fromkeys(("E", "ft", "Es", "basis"), "the code's"),
    **dict.fromkeys(("cover_top", "cover_bottom"), "as cover"),
    **dict.fromkeys(("cover", "bar"), "design setting"),
    **dict.fromkeys(("mesh_size", "angle", "bar_sizes"), "automatic"),
    "concrete": "the first",
    "outline": "everywhere",
    "top": "flush",
    "inertia": "the section's",
    **dict.fromkeys(("position", "d", "path", "rho", "reinforcement"), "automatic"),
    "prestress_class": "the code's first",
    **dict.fromkeys(("creep", "shrinkage", "creep_model", "partitions"), "automatic"),
    "fyv": "as fy",
    "fci": "0.75 fc",
}


def title_of(key: Key, model: Model, *, with_unit: bool = True) -> str:
    name = key.name
    text = _NAMES.get(name, name if name in _SYMBOLS else name.replace("_", " ").capitalize())
    if name == "stiffness" and not key.unit_label(model.units):
        text += " factor"
    if key.measure and key.measure.shape == "pairs":
        text += " left, right"
    unit = key.unit_label(model.units)
    return f"{text} ({unit})" if unit and with_unit else text


def blank_means(key: Key) -> str:
    return _BLANKS.get(key.name, "none") if key.optional else ""


def choices_for(key: Key, model: Model) -> list[str]:
    """The texts to offer for a key, or none where its value is typed. Blank leaves it unset."""
    listed = {"concrete": model.concretes, "pattern": model.patterns}.get(key.name, ())
    code = find_code(model.code)
    of_code = {"annex": tuple(code.annexes), "prestress_class": code.prestress_classes}
    choices = [
        *key.choices,
        *of_code.get(key.name, ()),
        *(item.name for item in listed),
    ]
    if key.is_flag:
        choices += ["yes", "no"]
    return ["", *choices] if key.optional and choices else choices


def applies(part: Part, name: str) -> bool:
    """Whether a key means anything for this object as it now is."""
    if isinstance(part, Load):
        if getattr(part, name) is not None:
            return True
        if part.pressure is not None:
            return name == "outline"
        return bool(part.at) and name in ("size", "moment")
    if isinstance(part, Support):
        return getattr(part, name) is not None or (name in ("size", "diameter") and bool(part.at))
    return not (isinstance(part, Column) and name == "angle" and part.diameter)
