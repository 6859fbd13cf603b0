"""Lays out tendons, and finds the least strand that keeps stresses within their limits.

Stresses are linear in each group's strands, so one solve per group gives a linear programme. A
full run confirms its answer.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from ..design.checks import messages
from ..design.design_basis import design_basis
from ..design.members.beams import beam_cuts, flanges_of
from ..design.prestress.balance import SpanBalance, precompressed_rows
from ..design.prestress.stresses import STRESS_CHECKS
from ..design.prestress.tendon_coverage import uncounted
from ..design.prestress.tendon_layout import Targets, Trim, laid_out
from ..design.strips.design import strip_cuts
from ..fem.analysis import analyse
from ..fem.cuts import AXIAL, MOMENT
from ..fem.prestress import tendon_loading
from ..model.arrays import Floats, Ints
from ..model.errors import InputError
from ..model.model import Model
from ..model.notices import listed
from ..model.objects import Beam, Strip
from .results import Results
from .run import run
from .stages.reuse import Progress

_MOST_LAYOUTS = 5
_MARGINS = (0.01, 0.04, 0.1)  # on the limits, for what spreading whole strands changes


def lay_out_tendons(
    model: Model,
    *,
    balanced: tuple[float, float] = Targets.balanced,
    precompression: tuple[float, float] = Targets.precompression,
    banded: str = Targets.banded,
    progress: Progress | None = None,
) -> tuple[Model, list[str]]:
    """The model with new tendons along its strips, and a warning for each target that is missed.

    `balanced` is a share of the self-weight and `precompression` is in MPa. `banded` is "A", "B" or
    "" for neither. The model's first tendon, if it has one, gives the strand and the losses.
    """
    targets, trims = Targets(balanced, precompression, banded), dict[str, Trim]()
    tries, results = [], None
    # The layout takes each strip as a beam, and each run corrects it for what the plate does.
    for _ in range(_MOST_LAYOUTS):
        laid, notices = laid_out(model, targets, trims)
        results = run(laid, results, progress)
        missed = _missed(results.balances, targets)
        of_tendons = [
            c for c in results.checks if c.object_type == "tendon" or c.name == "tendon spacing"
        ]
        warnings = [notice.text for notice in notices] + messages(of_tendons, "fail")
        warnings += [
            f"the {what} is out of range in a span of {listed(list(dict.fromkeys(names)))}"
            for what, names in missed.items()
        ]
        tries.append((sum(map(len, missed.values())), laid, warnings))
        if not missed:
            break
        for name in {name for names in missed.values() for name in names}:
            own = [each for each in results.balances if each.member == name]
            trims[name] = trims.get(name, Trim()).after(own, targets)
    return min(tries, key=lambda each: each[0])[1:]


def _missed(balances: Sequence[SpanBalance], targets: Targets) -> dict[str, list[str]]:
    """The member of each span that is outside a range."""
    missed: dict[str, list[str]] = {}
    for each in balances:
        for what, value, (low, high), slack in (
            ("share balanced", each.balanced, targets.balanced, 0.02),
            ("precompression", each.precompression, targets.precompression, 0.05),
        ):
            if value is not None and not low - slack <= value <= high + slack:
                missed.setdefault(what, []).append(each.member)
    return missed


def optimise_tendons(
    model: Model, previous: Results | None = None, progress: Progress | None = None
) -> Results:
    """The results of the model with its strands changed. Profiles stay as they are.

    Tendons whose names agree up to a full stop are a group, and share its strands evenly.
    """
    if not model.tendons:
        raise InputError("there are no tendons to optimise: draw them, or lay them out first")
    start = run(model, previous, progress)
    group = np.unique(
        [tendon.name.rsplit(".", 1)[0] for tendon in model.tendons], return_inverse=True
    )[1]
    counts, lengths = np.bincount(group), np.array([cable.profile.s[-1] for cable in start.tendons])
    cost = np.bincount(group, lengths * [tendon.strand_area for tendon in model.tendons]) / counts
    if missing := {"transfer", "service"} - {each.kind for each in start.combinations}:
        kinds = " or ".join(sorted(missing))
        raise InputError(f"tendons cannot be optimised with no {kinds} combination")
    # No check sees a tendon that no section counts, so nothing says that it can be smaller.
    kept = np.bincount(group, uncounted(model, start.strips)) == counts
    if kept.all():
        raise InputError("no strip or beam runs along the tendons, so they cannot be optimised")
    typed = np.bincount(group, [tendon.strands for tendon in model.tendons])
    bounds = Bounds(np.where(kept, typed, counts), np.where(kept, typed, 1000 * counts))
    influence, room, scale = _constraints(start, group)
    for margin in _MARGINS:
        answer = milp(
            cost,
            constraints=LinearConstraint(influence, ub=room - margin * scale),
            integrality=np.ones(len(cost)),
            bounds=bounds,
            options={"time_limit": 20, "mip_rel_gap": 0.005},
        )
        if answer.x is None:
            break
        results = run(_with_strands(model, group, answer.x.round().astype(int)), start, progress)
        if _passes(results):
            return results
    raise InputError("no number of strands passes the stress checks: change the drapes or the slab")


def _passes(results: Results) -> bool:
    least = design_basis(results.model).code.least_precompression
    return all(
        design.prestress.ratio.max(initial=0) <= 1
        and all(
            design.prestress.precompression[rows].mean() >= least or not least
            for _, rows in precompressed_rows(members, design, results.balances)
        )
        for members, design in zip(
            _members(results), (results.stations, results.beams), strict=True
        )
    )


def _members(results: Results) -> list[Sequence[Strip | Beam]]:
    return [results.strips, results.model.beams]


def _with_strands(model: Model, group: Ints, totals: Ints) -> Model:
    strands = np.zeros(len(group), dtype=int)
    for index, total in enumerate(totals):
        count = int((group == index).sum())
        strands[group == index] = np.diff(np.round(np.arange(count + 1) * total / count))
    return replace(
        model,
        tendons=tuple(
            replace(t, strands=int(n)) for t, n in zip(model.tendons, strands, strict=True)
        ),
    )


def _constraints(start: Results, group: Ints) -> tuple[Floats, Floats, Floats]:
    """Rows of stress per strand in each group, the room that the loads leave, and a scale."""
    basis = design_basis(start.model)
    model, plan, system = (
        basis.model,
        start.stages["Cleaning the plan"].output,
        start.stages["Factoring"].output,
    )
    counts = np.bincount(group)
    forces = [
        [
            tendon.strand_area / counts[own] * each
            for each in (cable.stresses.transfer, cable.stresses.final)
        ]
        for tendon, cable, own in zip(model.tendons, start.tendons, group, strict=True)
    ]
    vectors = np.column_stack([group, group + len(counts)])
    solution = analyse(model, system, tendon_loading(model, system, start.tendons, forces, vectors))
    flanges = flanges_of(basis, plan, solution)
    members = [(start.stations, strip_cuts(basis, plan, solution, start.strips, flanges)[1])]
    members += [(start.beams, beam_cuts(basis, plan, solution, flanges)[1])] if model.beams else []
    prestress = np.column_stack([start.cases["PT_transfer"], start.cases["PT_final"]])
    rows, rooms, scales = [], [], []
    for (design, cuts), owners in zip(members, _members(start), strict=False):
        crossed = design.prestress.Aps > 0
        unit = cuts.concrete.stresses(cuts.actions[:, MOMENT], cuts.actions[:, AXIAL])[:, crossed]
        loaded = cuts.concrete.stresses(design.actions[:, MOMENT], design.actions[:, AXIAL])[
            :, crossed
        ]
        for index, check in enumerate(STRESS_CHECKS):
            stage, sense = check.split("_")
            sign, limit = (
                1 if sense == "compression" else -1,
                design.prestress.limit[crossed, index],
            )
            for name in (each.name for each in model.combinations if each.kind == stage):
                trials, factors = start.cases.trials([name]), start.cases[name] @ prestress
                others = (
                    trials.high(sign * loaded).max(axis=2) - sign * loaded @ prestress @ factors
                )
                rows.append(
                    np.vstack(
                        list(
                            sign
                            * np.tensordot(unit.reshape(*unit.shape[:2], 2, -1), factors, (2, 0))
                        )
                    )
                )
                rooms.append((limit - others).ravel())
                scales.append(np.tile(np.maximum(limit, 1), 2))
        least = basis.code.least_precompression
        for _, mine in precompressed_rows(owners, design, start.balances) if least else ():
            each = cuts.actions[:, AXIAL, len(counts) :] / cuts.concrete.area[:, None]
            rows.append(-(each * crossed[:, None])[mine].mean(axis=0)[None])
            rooms.append(np.array([-least]))
            scales.append(np.array([least]))
    influence, room, scale = np.vstack(rows), np.concatenate(rooms), np.concatenate(scales)
    return influence[np.isfinite(room)], room[np.isfinite(room)], scale[np.isfinite(room)]
