"""A model read from another program's file, with an account of how."""

from dataclasses import dataclass, replace

from ..model.errors import InputError
from ..model.import_notes import ImportNote
from ..model.model import Model
from ..model.units import UnitSystem, plain, unit


class StoreyNeededError(InputError):
    """The file holds several floors, and none was chosen."""

    def __init__(self, storeys: list[str]) -> None:
        super().__init__(f"choose a storey with --storey: there are floors at {', '.join(storeys)}")
        self.storeys = storeys


@dataclass(frozen=True)
class Imported:
    """Each line is a plain sentence that names its objects."""

    model: Model
    read: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()  # what the file does not say, or says in a form we lack
    skipped: tuple[str, ...] = ()  # what it holds that the model does not
    unchecked: tuple[str, ...] = ()  # those of `skipped` that may leave the design unsafe

    @classmethod
    def of(cls, model: Model) -> "Imported":
        """The account that a model still carries."""

        def lines(*kinds: str) -> tuple[str, ...]:
            return tuple(note.text for note in model.import_notes if note.kind in kinds)

        return cls(model, (), lines("assumed"), lines("skipped", "unchecked"), lines("unchecked"))

    def noted(self) -> "Imported":
        """With the account kept in the model, so that it is saved and every run repeats it."""
        notes = [
            ImportNote(kind="unchecked" if text in self.unchecked else "skipped", text=text)
            for text in self.skipped
        ]
        notes += [ImportNote(kind="assumed", text=text) for text in self.assumed]
        return replace(self, model=replace(self.model, import_notes=tuple(notes)))

    def account(self, units: UnitSystem | None = None) -> dict[str, tuple[str, ...]]:
        """Lines under their headings, ending with each pattern's load."""
        from ..engine.views.model_info import describe

        units = units or self.model.units
        totals = describe(self.model, units, has_results=False)["loads"]
        label = unit("force", units).label
        loads = ", ".join(
            f"{name} {plain(round(total, 3) + 0.0)} {label}" for name, total in totals.items()
        )
        return {
            "Read": self.read,
            "Assumed": self.assumed,
            "Left out": tuple(text for text in self.skipped if text not in self.unchecked),
            "Unchecked": self.unchecked,
            "Loads": (f"{loads} (without self-weight)" if loads else "none",),
        }
