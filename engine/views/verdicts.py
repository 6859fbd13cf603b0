"""The checks in the words that every view uses. No view decides for itself what passes."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...design.checks import FLOOR, Check, Kind, Status, worst_first
from ...design.punching.records import PunchingCheck
from ..designed_floor import DesignedFloor

NONE, NOT_RECORDED = "none", "not recorded"
SAME_PLACE = 1.0  # mm
_WORST_FIRST = ("fail", "unchecked", "reinforce", "ok")


class ShownVerdict(NamedTuple):
    """A verdict as people read it: one with no checks is never shown as a pass."""

    kind: Kind
    status: str  # "ok", "incomplete", "fail", NONE or NOT_RECORDED
    checks: tuple[Check, ...]  # the worst first

    @property
    def governing(self) -> Check | None:
        return self.checks[0] if self.checks else None

    @property
    def tally(self) -> str:
        """Such as "2 fail, 1 unchecked, 40 ok"."""
        statuses = [outcome(check) for check in self.checks]
        return ", ".join(f"{statuses.count(s)} {s}" for s in _WORST_FIRST if s in statuses)


class PerimeterOutcome(NamedTuple):
    status: str  # "ok", "reinforce", "unchecked" or "fail"
    reason: str
    other_check: str = ""  # the name of the fault, if it is not punching itself


def records_passes(results: DesignedFloor) -> bool:
    """False for the results of 0.1.0, which kept only its faults."""
    return results.is_current or any(check.status == "ok" for check in results.checks)


def shown_verdicts(results: DesignedFloor) -> list[ShownVerdict]:
    if_empty = NONE if records_passes(results) else NOT_RECORDED
    return [
        ShownVerdict(verdict.kind, verdict.status if verdict.checks else if_empty, verdict.checks)
        for verdict in results.verdicts
    ]


def outcome(check: Check) -> str:
    """Its status, or "reinforce" for a pass that rests on links or studs."""
    return "reinforce" if check.status == "ok" and check.shear_steel else check.status


def worst_of(outcomes: Iterable[str]) -> str:
    """Nothing passes for want of a check, so the worst of none is "unchecked"."""
    return min(outcomes, key=_WORST_FIRST.index, default="unchecked")


def faults_in(checks: Iterable[Check]) -> list[Check]:
    """Those that fail or are unchecked, the worst first."""
    return list(worst_first(check for check in checks if check.status != "ok"))


def placed_faults(results: DesignedFloor) -> list[Check]:
    """Those that a plan marks."""
    return [check for check in faults_in(results.checks) if check.at]


def governing_checks(results: DesignedFloor) -> list[Check]:
    """The worst check of each name and type of object, in the order of the verdicts."""
    worst: dict[tuple[str, str, str], Check] = {}
    for verdict in results.verdicts:
        for check in verdict.checks:
            worst.setdefault((check.kind, check.name, check.object_type), check)
    return list(worst.values())


def ratio_status(utilisation: float, doubt: str = "") -> Status:
    """For a row that is finer than the run's checks, such as one span of a panel. `Check` judges
    it as it judged the worst such row, so the two cannot disagree."""
    return Check("service", "row", FLOOR, FLOOR).measured(utilisation).unless(doubt).status


def shown_utilisation(check: Check) -> str:
    """To two places, but a ratio that is just over 1 is never rounded down to it."""
    if check.utilisation is None:
        return ""
    if check.utilisation > 99:  # as against next to no steel
        return ">99"
    if 1 < check.utilisation < 1.005:
        return f"{max(check.utilisation, 1.001):.3f}"
    return f"{check.utilisation:.2f}"


def perimeter_checks(results: DesignedFloor, perimeter: PunchingCheck) -> Sequence[Check]:
    """The checks of the support or load that a perimeter surrounds, the worst first. Those made
    outside a drop go with that perimeter, and all the others with the inner one."""
    checks: Sequence[Check] = ()
    for object_type in ("support", "load"):  # one of each may have the name
        named = results.checks_of(object_type, perimeter.name)
        if any(c.at and math.dist(c.at, perimeter.at) < SAME_PLACE for c in named):
            checks = named
            break
    is_outer = bool(perimeter.part)
    return worst_first(c for c in checks if c.name.endswith("outside the drop") == is_outer)


def perimeter_outcome(results: DesignedFloor, perimeter: PunchingCheck) -> PerimeterOutcome:
    """What a perimeter's mark, card and row all show."""
    if not records_passes(results):  # that version's own verdict on it
        return PerimeterOutcome(perimeter.status, perimeter.reason)
    checks = perimeter_checks(results, perimeter)
    status = worst_of(map(outcome, checks))
    if not (faults := faults_in(checks)):
        return PerimeterOutcome(status, perimeter.reason)
    worst = faults[0]
    reason = worst.reason.removeprefix(f"punching at {perimeter.title}: ")
    is_punching = worst.name in ("punching", "punching outside the drop")
    return PerimeterOutcome(status, reason, "" if is_punching else worst.name)


def described(check: Check) -> str:
    """One check in a line: its title, its combination, and its reason if it has one."""
    if check.name == check.kind and check.object_type == FLOOR:
        return check.reason  # 0.1.0 kept only the sentence
    reason = check.reason.removeprefix(f"{check.title}: ")
    names_its_object = f"'{check.object}'" in reason or f" at {check.object}:" in reason
    title = check.name if names_its_object else check.title
    if check.combination and f"under {check.combination}" not in reason:
        title += f", under {check.combination}"
    return f"{title}: {reason}" if reason else title
