"""The results of a run, as the public interface gives them."""

from dataclasses import dataclass, field, replace
from typing import Any

from ..model.model import Model
from ..model.units import UnitSystem
from .designed_floor import DesignedFloor
from .stages.reuse import StageRecord
from .views.summary import summarise


@dataclass(frozen=True, eq=False)
class Results(DesignedFloor):
    """The results of one model. They are stale exactly when `model` is no longer yours."""

    # Each stage's inputs and output, for a later run to reuse. It is not saved.
    stages: dict[str, StageRecord] = field(default_factory=dict, repr=False)

    def summary(self, units: UnitSystem | None = None) -> dict[str, Any]:
        """Plain data in the model's units, or in the given ones."""
        return summarise(self, units or self.model.units)

    def carried_to(self, model: Model) -> "Results | None":
        """These results as those of a model that differs only in how it is shown, or else None."""
        shown = {"units": model.units, "title": model.title, "grids": model.grids}
        same = all(
            shown.get(key, value) == getattr(model, key) for key, value in vars(self.model).items()
        )
        return (self if model is self.model else replace(self, model=model)) if same else None
