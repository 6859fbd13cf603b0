"""The model's lists and settings seen as cells of text. Nothing here knows Qt."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ....design.codes import CODES, find_code
from ....design.codes.combining import PERMANENT
from ....design.design_basis import with_code
from ....model import units
from ....model.base import Item, Part
from ....model.editing import edits
from ....model.errors import InputError
from ....model.model import LISTINGS, Model
from ....model.objects import Combination, Load, Pattern
from ....model.service import Deflection, Vibration
from ....model.settings import Concrete
from ....model.tables.keys import Key, as_text, from_texts, keys_of
from ..widgets import field_labels as labels
from .form import typed_change


class Cell(NamedTuple):
    text: str
    blank_means: str = ""
    choices: Sequence[str] = ()


def _cell(part: Part, key: Key, model: Model) -> Cell:
    blank = labels.blank_means(key) if labels.applies(part, key.name) else ""
    return Cell(as_text(part, key.name, model.units), blank, labels.choices_for(key, model))


class DataSheet(ABC):
    title: str
    hint = ""
    rows: list[str]
    columns: list[str]

    @abstractmethod
    def cell(self, row: int, column: int) -> Cell: ...

    @abstractmethod
    def entered(self, row: int, column: int, block: list[list[str]]) -> Model:
        """The model with a block of cells typed in. Raises InputError."""


class SettingsSheet(DataSheet):
    """One row for each key of some of the model's single tables."""

    def __init__(self, title: str, fields: tuple[str, ...], model: Model) -> None:
        self.title, self.model, self.columns = title, model, ["Value"]
        top = [(None, keys_of(Model)[name]) for name in fields if not keys_of(Model)[name].part]
        self._keys: list[tuple[str | None, Key]] = [
            *top,
            *(
                (field, key)
                for field in fields
                if (kind := keys_of(Model)[field].part)
                for key in keys_of(kind).values()
            ),
        ]
        self.rows = [labels.title_of(key, model) for _, key in self._keys]

    def cell(self, row: int, column: int) -> Cell:
        field, key = self._keys[row]
        cell = _cell(getattr(self.model, field) if field else self.model, key, self.model)
        if key.name == "factors":
            defaults = vars(find_code(self.model.code)).items()
            return cell._replace(
                blank_means=", ".join(f"{name} = {value:g}" for name, value in defaults)
            )
        return cell._replace(choices=list(CODES)) if key.name == "code" else cell

    def entered(self, row: int, column: int, block: list[list[str]]) -> Model:
        if row + len(block) > len(self.rows):
            raise InputError("the paste has more rows than the table: select its first cell")
        model, typed = self.model, dict[str, dict[str, str]]()
        for (field, key), line in zip(self._keys[row:], block, strict=False):
            value: Any = line[-1]
            if field:
                typed.setdefault(field, {})[key.name] = value
            elif key.name == "code":
                model = with_code(model, value)
            else:
                model = replace(model, **{key.name: value})
        changes: dict[str, Any] = {
            field: from_texts(type(part := getattr(model, field)), part, texts, model.units)
            for field, texts in typed.items()
        }
        return replace(model, **changes)


class VibrationSheet(DataSheet):
    """The table is optional: typing in it adds it, and a blank number of modes removes it."""

    title, hint = "Vibration", "Give a number of modes to find natural frequencies."

    def __init__(self, model: Model) -> None:
        self.model, self._keys, self.columns = model, list(keys_of(Vibration).values()), ["Value"]
        self.rows = [labels.title_of(key, model) for key in self._keys]

    def cell(self, row: int, column: int) -> Cell:
        part = self.model.vibration
        return _cell(part, self._keys[row], self.model) if part else Cell("")

    def entered(self, row: int, column: int, block: list[list[str]]) -> Model:
        model = self.model
        texts = {key.name: line[-1] for key, line in zip(self._keys[row:], block, strict=False)}
        if not texts.get("modes", "kept").strip():
            return replace(model, vibration=None)
        dead = tuple((p.name, 1.0) for p in model.patterns if p.kind in PERMANENT)
        base = model.vibration or Vibration(modes=3, mass=dead)
        return replace(model, vibration=from_texts(Vibration, base, texts, model.units))


class ListSheet(DataSheet):
    """One row for each object of a kind."""

    def __init__(self, kind: type[Item], model: Model) -> None:
        listing = edits.listing_of(kind)
        self.kind, self.model, self.title = (
            kind,
            model,
            listing.field.replace("_", " ").capitalize(),
        )
        self.items: tuple[Item, ...] = getattr(model, listing.field)
        self._keys = [k for k in keys_of(kind).values() if k.name != "factors" and not k.part]
        self._factors = [p.name for p in model.patterns] if "factors" in keys_of(kind) else []
        self.rows = [str(number + 1) for number in range(len(self.items))]
        self.columns = [labels.title_of(key, model) for key in self._keys] + self._factors
        if kind is Combination and not self.items:
            self.hint = "With none listed, the code's own combinations are used."

    def cell(self, row: int, column: int) -> Cell:
        item = self.items[row]
        if column < len(self._keys):
            return _cell(item, self._keys[column], self.model)
        factor = dict(getattr(item, "factors", ())).get(self.columns[column])
        return Cell("" if factor is None else f"{factor:g}")

    def entered(self, row: int, column: int, block: list[list[str]]) -> Model:
        changed, added = {}, []
        for index, line in enumerate(block, row):
            if any(text.strip() for text in line[len(self.columns) - column :]):
                raise InputError("the paste has more columns than the table has from that cell")
            old = self.items[index] if index < len(self.items) else None
            try:
                new = self._with_cells(
                    old, dict(enumerate(line[: len(self.columns) - column], column))
                )
            except InputError as error:
                raise InputError(f"row {index + 1}: {error}") from None
            if old is None:
                added.append(new)
            else:
                changed[edits.ref_to(old)] = new
        model = edits.update(self.model, changed)
        for asked, named in zip(added, edits.named(model, added), strict=True):
            if asked.name and asked.name != named.name:
                raise InputError(f"the name '{asked.name}' is already used")
        return edits.add(model, added)

    def _with_cells(self, old: Item | None, cells: dict[int, str]) -> Item:
        count = len(self._keys)
        texts = {self._keys[column].name: text for column, text in cells.items() if column < count}
        base = old or self._new_row(bool(cells))
        if old and len(texts) == 1:
            ((name, text),) = texts.items()
            item: Item = typed_change(name, text, self.model)(old)
        else:
            item = from_texts(self.kind, base, texts, self.model.units)
        if len(texts) == len(cells):
            return item
        factors = dict(getattr(old, "factors", ()))
        for column, text in cells.items():
            if column >= count:
                try:
                    factors[self.columns[column]] = units.parse(text.strip() or 0, "", None)
                except ValueError as error:
                    raise InputError(f"the factor on {self.columns[column]}: {error}") from None
        changes: dict[str, Any] = {"factors": {name: f for name, f in factors.items() if f}}
        return replace(item, **changes)

    def _new_row(self, pasted: bool) -> Item | None:
        """What a new row starts from. Objects with a shape are drawn, or pasted whole."""
        if self.kind is Load and self.model.patterns and self.model.all_supports and not pasted:
            # Other loads are drawn; a settlement has no place of its own on the plan.
            return Load(
                pattern=self.model.patterns[0].name,
                support=self.model.all_supports[0].name,
                settlement=10,
            )
        if self.kind is Pattern:
            return Pattern(kind="live")
        if self.kind in (Combination, Deflection) and self.model.patterns:
            factors = ((self.model.patterns[0].name, 1.0),)
            if self.kind is Combination:
                return Combination(kind="strength", factors=factors)
            return Deflection(factors=factors)
        if self.items and (self.kind is Concrete or not pasted):
            return replace(self.items[-1], name="")
        if not pasted:
            raise InputError("draw the first one on the plan, or paste whole rows")
        return None


SHEETS: list[Callable[[Model], DataSheet]] = [
    partial(SettingsSheet, "Design settings", ("title", "units", "code", "design")),
    partial(SettingsSheet, "Analysis", ("analysis",)),
    partial(SettingsSheet, "Reinforcement", ("rebar",)),
    *(partial(ListSheet, kind) for kind in (Concrete, Pattern, Combination)),
    *(
        partial(ListSheet, x.type)
        for x in LISTINGS
        if x.type not in (Concrete, Pattern, Combination)
    ),
    VibrationSheet,
]
