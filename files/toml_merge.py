"""Writes a model's changes into the text that it was typed as, and leaves the rest alone."""

import dataclasses
import math
import re
from contextlib import suppress
from functools import cache
from typing import Any

from ..model.base import Part
from ..model.fields import Measure
from ..model.model import LISTINGS, Listing, Model, default_unit_weight
from ..model.tables.keys import Key, keys_of
from ..model.tables.serialise import write_part
from ..model.units import parse
from .toml_layout import TypedEntry, TypedFile, TypedTable, rearrange
from .toml_pairing import needing_no_name, pair_factors, pair_objects, pair_values

_SINGLE_TABLES = ("rebar", "design", "analysis", "vibration")
_NUMBER_AND_UNIT = re.compile(r"[-+]?[\d.]+(\s*[^\W\d].*)")


def merged_text(text: str, old: Model, new: Model) -> str:
    """`text`, which reads as `old`, changed as little as will make it read as `new`."""
    layout = TypedFile(text if text.endswith("\n") else text + "\n")
    _Merger(layout, old, new).merge()
    return layout.text() if text.endswith("\n") else layout.text().removesuffix("\n")


class _Merger:
    def __init__(self, layout: TypedFile, old: Model, new: Model) -> None:
        self._layout, self._top = layout, layout.top
        self._old, self._new = old, new
        self._units = new.units
        # Otherwise every bare number has to be looked at, changed or not.
        self._same_units = old.units == new.units

    def merge(self) -> None:
        for key in ("units", "code", "title"):
            value = getattr(self._new, key)
            if value == getattr(self._old, key):
                continue
            if self._top.has(key):
                self._top.entry(key).write(value)
            else:
                self._top.add(key, value, after=self._top.entry("code"))
        for key in _SINGLE_TABLES:
            self._single_table(key, getattr(self._old, key), getattr(self._new, key))
        for listing in LISTINGS:
            self._listing(listing)

    def _single_table(self, key: str, old: Part | None, new: Part | None) -> None:
        if new is None:
            self._top.remove(key)
        elif old is not None and self._top.has(key):
            self._part(self._top.inner(key), old, new)
        elif new != old:
            self._layout.append(f"[{key}]", write_part(new, self._units))

    def _listing(self, listing: Listing) -> None:
        old, new = getattr(self._old, listing.field), getattr(self._new, listing.field)
        if not self._top.has(listing.key):
            for item in new:
                self._layout.append(f"[[{listing.key}]]", write_part(item, self._units))
            return
        rows = self._top.rows(listing.key)
        typed_names = {item.name for item, row in zip(old, rows, strict=True) if _is_named(row)}
        sources = pair_objects(old, new, typed_names)
        pairs = [(item, at) for item, at in zip(new, sources, strict=True) if at is not None]
        unnamed = needing_no_name(
            [item.name for item, source in pairs if old[source].name not in typed_names],
            listing.prefix,
            taken=self._new.names_in(listing.namespace),
        )
        for item, source in pairs:
            row, was = rows[source], old[source]
            is_typed = was.name in typed_names and was.name == item.name
            if not is_typed and item.name not in unnamed:
                if row.has("name"):
                    row.entry("name").write(item.name)
                else:
                    row.add("name", item.name)
            self._part(row, was, item)
        self._top.rearrange(listing.key, sources, lambda at: write_part(new[at], self._units))

    def _part(self, table: TypedTable, old: Part, new: Part) -> None:
        """Every key but the name."""
        if self._same_units and old == new:
            return
        for name, key in keys_of(type(new)).items():
            was, value = getattr(old, name), getattr(new, name)
            if name == "name" or (self._same_units and was == value):
                continue
            if not table.has(name.lower()):
                if value != self._when_left_out(new, name):
                    table.add(name, write_part(new, self._units)[name])
            elif value is None:
                table.remove(name.lower())
            else:
                self._value(table, key, was, value)

    def _when_left_out(self, part: Part, name: str) -> Any:
        if name == "unit_weight":
            return default_unit_weight(self._units)
        kind: type = type(part)
        return _defaults(kind)[name]

    def _value(self, table: TypedTable, key: Key, old: Any, new: Any) -> None:
        name = key.name.lower()
        if key.measure:
            self._measured(table.entry(name), key.measure, old, new)
        elif key.part and key.is_list:
            rows, sources = table.rows(name), pair_values(old, new)
            for part, source in zip(new, sources, strict=True):
                if source is not None:
                    self._part(rows[source], old[source], part)
            table.rearrange(name, sources, lambda at: write_part(new[at], self._units))
        elif key.part:
            self._part(table.inner(name), old, new)
        elif old == new:
            return
        elif key.is_list:
            self._factors(table.inner(name), old, new)
        else:
            table.entry(name).write(new)

    def _factors(self, table: TypedTable, old: Any, new: Any) -> None:
        """Their order is part of the model, so the text must follow it."""
        typed, sources = table.own_entries(), pair_factors(old, new)
        wanted = []
        for (name, factor), source in zip(new, sources, strict=True):
            if source is None:
                wanted.append(table.new_entry(name, factor))
                continue
            wanted.append(typed[source])
            if name != old[source][0]:
                table.rename(typed[source], name)
            if factor != old[source][1]:
                typed[source].write(factor)
        if wanted == typed:
            return
        start = table.entries.index(typed[0]) if typed else 0
        for entry in typed:
            if entry in wanted:
                table.entries.remove(entry)
            else:
                table.remove_entry(entry)
        table.entries[start:start] = wanted

    def _measured(self, entry: TypedEntry, measure: Measure, old: Any, new: Any) -> None:
        if measure.shape == "one":
            self._number(entry, measure.quantity, new, percent=measure.percent)
        elif measure.shape in ("pair", "triple"):
            for item, number in zip(entry.opened().entries, new, strict=True):
                self._number(item, measure.quantity, number)
        elif measure.shape == "pairs" and not isinstance(entry.data()[0], list):
            if len(new) == 1:  # a lone pair is typed without the outer brackets
                self._point(entry, measure.quantity, new[0])
            else:
                entry.write(measure.write(new, self._units))
        else:
            array, sources = entry.opened(), pair_values(old, new)
            for point, source in zip(new, sources, strict=True):
                if source is not None and not (self._same_units and point == old[source]):
                    self._point(array.entries[source], measure.quantity, point)
            points = Measure(measure.quantity, "vertices")
            rearrange(array, sources, lambda at: points.write([new[at]], self._units)[0])

    def _point(self, entry: TypedEntry, quantity: str, point: tuple[float, ...]) -> None:
        """Two lengths, and perhaps a bulge."""
        items = entry.opened().entries
        self._number(items[0], quantity, point[0])
        self._number(items[1], quantity, point[1])
        if len(items) == 3:
            self._number(items[2], "", point[2] if len(point) == 3 else 0.0)
        elif len(point) == 3:
            items.append(TypedEntry(value=repr(point[2])))

    def _number(
        self, entry: TypedEntry, quantity: str, value: Any, *, percent: bool = False
    ) -> None:
        """Left alone if it reads as the value. It keeps a unit in which the value is round."""
        measure = Measure(quantity, low=-math.inf, high=math.inf, percent=percent)
        typed = entry.data()
        # A unit such as the ton may not be readable in the model's new units.
        with suppress(ValueError):
            if measure.read(typed, self._units) == value:
                return
            with_unit = isinstance(typed, str) and _NUMBER_AND_UNIT.fullmatch(typed.strip())
            if with_unit and not isinstance(value, str):
                size = parse(f"1{with_unit[1]}", quantity, self._units)
                text = f"{value / size:.6g}{with_unit[1]}"
                if measure.read(text, self._units) == value:
                    entry.write(text)
                    return
        entry.write(measure.write(value, self._units))


@cache
def _defaults(kind: type) -> dict[str, Any]:
    return {field.name: field.default for field in dataclasses.fields(kind)}


def _is_named(row: TypedTable) -> bool:
    return row.has("name") and row.entry("name").value not in ('""', "''")
