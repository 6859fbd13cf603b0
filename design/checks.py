"""The one record of a check, from which every status, message and mark is read.

A check starts `unchecked`. It passes only by a ratio, or by a reason that the program has tested.
"""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias, get_args

from ..model.notices import listed

Kind: TypeAlias = Literal[
    "inputs", "accuracy", "flexure", "shear", "prestress", "service", "ground", "detailing"
]
Status: TypeAlias = Literal["ok", "unchecked", "fail"]
FloorStatus: TypeAlias = Literal["ok", "incomplete", "fail"]

KINDS: tuple[Kind, ...] = get_args(Kind)
FLOOR = "floor"  # the type and the name of the object, in a check of the floor as a whole
NO_NUMBER = "the calculation gave no number"
_WORST_FIRST = {"fail": 0, "unchecked": 1, "ok": 2}


@dataclass(frozen=True)
class Check:
    """One check of one object. Name it, then call `measured`, `passed`, `failed` or `not_made`."""

    kind: Kind
    name: str  # in plain words, such as "punching"
    object_type: str  # such as "strip", as a strip and a column may have one name
    object: str
    at: tuple[float, ...] = ()  # in the plan, where it has a place
    combination: str = ""
    status: Status = "unchecked"
    utilisation: float | None = None  # demand over capacity, with the steel that was designed
    reason: str = "it was not checked"  # why it fails, is unchecked, or passes with no ratio
    shear_steel: bool = False  # it passes only with the links or studs that were designed

    def __post_init__(self) -> None:
        """Every check comes through here, however it was made or read."""
        status, utilisation, reason = self.status, self.utilisation, self.reason
        if utilisation is not None and not math.isfinite(utilisation):
            utilisation = None
            if status == "ok":
                status, reason = "unchecked", NO_NUMBER
        if utilisation is not None and utilisation > 1:
            status = "fail"
            reason = reason or f"the demand is {utilisation:.3f} times the capacity"
        if status == "ok" and utilisation is None and not reason:
            status, reason = "unchecked", "it has neither a ratio nor a reason to pass"
        object.__setattr__(self, "status", status)
        object.__setattr__(self, "utilisation", None if utilisation is None else float(utilisation))
        object.__setattr__(self, "reason", reason)
        object.__setattr__(self, "at", tuple(map(float, self.at)))

    def measured(self, utilisation: float, fault: str = "") -> "Check":
        """Passes up to 1. `fault` says what is wrong, and is used only beyond that."""
        reason = fault if utilisation > 1 else ""
        return replace(self, status="ok", utilisation=utilisation, reason=reason)

    def passed(self, reason: str, utilisation: float | None = None) -> "Check":
        """`reason` must be something that the caller has just tested."""
        return replace(self, status="ok", utilisation=utilisation, reason=reason)

    def failed(self, reason: str, utilisation: float | None = None) -> "Check":
        return replace(self, status="fail", utilisation=utilisation, reason=reason)

    def not_made(self, reason: str) -> "Check":
        return replace(self, status="unchecked", utilisation=None, reason=reason)

    def unless(self, doubt: str) -> "Check":
        """Unchecked in place of a pass, where there is a doubt. A failure stays one."""
        return self.not_made(doubt) if doubt and self.status == "ok" else self

    @property
    def title(self) -> str:
        """Such as "flexure of strip 'A1'"."""
        if self.object_type == FLOOR:
            return self.name
        if self.object_type == "support":
            return f"{self.name} at {self.object}"
        return f"{self.name} of {self.object_type} '{self.object}'"


class Verdict(NamedTuple):
    """On all the checks of one kind."""

    kind: Kind
    status: FloorStatus
    checks: tuple[Check, ...]  # the worst first

    @property
    def governing(self) -> Check | None:
        return self.checks[0] if self.checks else None


def worst_first(checks: Iterable[Check]) -> tuple[Check, ...]:
    """Failures, then what is unchecked, then passes; each by falling utilisation."""

    def rank(check: Check) -> tuple[int, float]:
        # Rounded, so that noise does not reorder the equal checks of a symmetrical floor.
        utilisation = -math.inf if check.utilisation is None else round(check.utilisation, 6)
        return _WORST_FIRST[check.status], -utilisation

    return tuple(sorted(checks, key=rank))


def status_of(checks: Iterable[Check]) -> FloorStatus:
    statuses = {check.status for check in checks}
    if "fail" in statuses:
        return "fail"
    return "incomplete" if "unchecked" in statuses else "ok"


def verdicts_on(checks: Sequence[Check]) -> tuple[Verdict, ...]:
    """One for each of the eight kinds, whether or not it has checks."""
    by_kind = {kind: worst_first(c for c in checks if c.kind == kind) for kind in KINDS}
    return tuple(Verdict(kind, status_of(own), own) for kind, own in by_kind.items())


def messages(checks: Iterable[Check], status: Status) -> list[str]:
    """A sentence for each fault. Checks that share a reason share the sentence, which names
    their objects if the reason does not."""
    by_reason: dict[str, list[Check]] = {}
    for check in checks:
        if check.status == status:
            by_reason.setdefault(check.reason, []).append(check)
    sentences = []
    for reason, alike in by_reason.items():
        if any(_is_named(check, reason) for check in alike):
            sentences.append(reason)
            continue
        for name, object_type in dict.fromkeys((c.name, c.object_type) for c in alike):
            same = [c for c in alike if (c.name, c.object_type) == (name, object_type)]
            objects = list(dict.fromkeys(check.object for check in same))
            title = same[0].title if len(objects) == 1 else f"{name} of {listed(objects)}"
            sentences.append(f"{title}: {reason}")
    return sentences


def _is_named(check: Check, reason: str) -> bool:
    """Whether a reason already says what it is about: its object, or its case."""
    if check.object_type == FLOOR:
        return True
    names = filter(None, (check.object, check.combination))
    return any(re.search(rf"(?<!\w){re.escape(name)}(?!\w)", reason) for name in names)
