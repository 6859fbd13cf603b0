"""Inner values as plain numbers in one unit system."""

from typing import Any

import numpy as np

from ...model.units import UnitSystem, unit


class Converter:
    def __init__(self, system: UnitSystem) -> None:
        self.system = system

    def __call__(self, value: Any, quantity: str = "") -> Any:
        """A number, or nested lists of them."""
        return (np.asarray(value) / unit(quantity, self.system).size + 0.0).tolist()
