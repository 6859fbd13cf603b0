"""Combinations in the manner of EN 1990, where each variable action leads in turn."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

from ....model.objects import Pattern
from ..combining import Factors, Recipe, action, combine, permanent

# ψ0 and ψ2 from EN 1990 Table A1.1, by category of imposed load and then by other kind of load.
PSI = {
    "residential": (0.7, 0.3),
    "office": (0.7, 0.3),
    "assembly": (0.7, 0.6),
    "shopping": (0.7, 0.6),
    "storage": (1.0, 0.8),
    "parking": (0.7, 0.6),
    "traffic": (0.7, 0.3),
    "roof_live": (0.0, 0.0),
    "snow": (0.5, 0.0),
    "wind": (0.6, 0.0),
}
# Imposed loads of all categories are one action (EN 1991-1-1 3.3.1(2)).
_VARIABLE = ("live", "roof_live", "snow", "wind")
_COMBINATION, _LASTING = range(2)


class EuropeanActions(NamedTuple):
    patterns: Sequence[Pattern]
    psi: Mapping[str, tuple[float, float]] = PSI

    def led(self, always: Factors, gamma: float) -> list[Recipe]:
        """Equation 6.10 or 6.10b."""
        return [
            recipe
            for kind in _VARIABLE
            for recipe in combine(
                "strength",
                always,
                action(self.patterns, kind, gamma),
                self._reduced(_COMBINATION, gamma, but=kind),
            )
        ]

    def unled(self, always: Factors, gamma: float) -> list[Recipe]:
        """Equation 6.10a."""
        return combine("strength", always, [{}], self._reduced(_COMBINATION, gamma))

    def seismic(self) -> list[Recipe]:
        """Equation 6.12b."""
        dead, quakes = permanent(self.patterns, 1.0), action(self.patterns, "quake", 1.0)
        return combine("strength", dead, quakes, self._reduced(_LASTING))

    def service(self) -> list[Recipe]:
        """Equation 6.14b."""
        dead = permanent(self.patterns, 1.0)
        return [
            Recipe("service", _merged(dead, *chosen))
            for kind in _VARIABLE
            for chosen in product(
                action(self.patterns, kind, 1.0), *self._reduced(_COMBINATION, but=kind)
            )
        ] or [Recipe("service", dead)]

    def sustained(self) -> Recipe:
        """Equation 6.16b."""
        lasting = (ways[0] for ways in self._reduced(_LASTING))
        return Recipe("sustained", _merged(permanent(self.patterns, 1.0), *lasting))

    def _reduced(self, which: int, gamma: float = 1.0, but: str = "") -> list[list[Factors]]:
        """For each action that is left with a value by its ψ, the ways that it can act."""
        psi = {
            p.name: self.psi[p.category if p.kind == "live" else p.kind][which]
            for p in self.patterns
            if p.kind in _VARIABLE and p.kind != but
        }
        acting = [p for p in self.patterns if psi.get(p.name)]
        return [
            [{name: factor * psi[name] for name, factor in way.items()} for way in ways]
            for kind in _VARIABLE
            if (ways := action(acting, kind, gamma))
        ]


def _merged(*parts: Factors) -> Factors:
    return {name: factor for part in parts for name, factor in part.items()}
