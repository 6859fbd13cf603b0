"""Punching over a whole floor: gathers each site's loads and steel."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...fem.analysis import Solution
from ...model import geometry
from ...model.arrays import Floats, Ints
from ...model.errors import InputError, suggestion
from ...model.notices import Notice
from ...model.objects import PunchingOverride, Strip
from ...model.plan.floor import Plan
from ...model.units import show
from ..codes.perimeter import Perimeter
from ..codes.records import PunchedSlab
from ..design_basis import DesignBasis
from ..loading.cases import Cases
from ..members.design import MemberDesign, StrengthCases
from ..members.flexure import BOTTOM, FACES, TOP
from .check import PerimeterTrial, PunchingCheck, check_perimeter, transfer_bands, try_perimeter
from .critical_sections import Candidate, CriticalSection, Surroundings, surroundings_of
from .demand import PunchingDemand
from .find_perimeters import SlabColumnConnection
from .loaded_areas import LoadedArea, loaded_areas_of
from .steel_ratio import Ratios, StripSteel, strip_steel

# Shear gathers at the tip of a wall's end or corner, which an even stress would miss.
_UNEVEN_AT_WALLS = 1.2
_AS_FOUND = PunchingOverride(support="any")


def check_punching(
    basis: DesignBasis,
    plan: Plan,
    solution: Solution,
    cases: Cases,
    strength: StrengthCases,
    strips: tuple[Strip, ...],
    design: MemberDesign,
) -> tuple[tuple[PunchingCheck, ...], list[Notice]]:
    if not basis.strength:
        return (), []
    model = basis.model
    around = surroundings_of(plan, basis.code, model.slabs, model.walls, model.beams)
    actions = PunchingDemand(
        solution,
        cases.parent,
        np.isin(np.arange(len(cases.parent)), range(len(model.patterns), len(model.pattern_names))),
    )
    floor = _Floor(basis, around, actions, strength, strip_steel(strips, design, around.floor))
    h = float(np.median(solution.sections.thickness))
    depth = h - (basis.bar_inset("top", "A") + basis.bar_inset("top", "B")) / 2
    sites = loaded_areas_of(model, plan, depth, basis.code.perimeter_offset * depth)
    names = [site.name for site in sites]
    for override in model.punching_overrides:
        if override.support not in names:
            hint = suggestion(override.support, names)
            raise InputError(
                f"{override.label}: punching is not checked at '{override.support}'{hint}"
            )
    checks = tuple(check for site in sites for check in floor.checks(site))
    notices = [
        Notice(
            "fail" if c.status == "fail" else "unchecked",
            f"punching at {c.title}: {c.reason}",
            c.at,
        )
        for c in checks
        if c.status in ("fail", "unchecked")
    ]
    return checks, notices


@dataclass(frozen=True, eq=False)
class _Floor:
    basis: DesignBasis
    surroundings: Surroundings
    actions: PunchingDemand
    strength: StrengthCases
    steel: StripSteel

    def checks(self, site: LoadedArea) -> Iterator[PunchingCheck]:
        """At the loaded area, and then outside each drop around it."""
        areas = self.surroundings.loaded_areas(site)
        if not areas:
            yield PunchingCheck(site.name, tuple(site.centre), "ok", "it meets only beams")
        given = [each for each in self.basis.model.punching_overrides if each.support == site.name]
        for area in areas:
            if area is areas[0]:
                yield self._check(area, given[-1] if given else _AS_FOUND, "")
            else:
                steel = given[-1].reinforcement if given else None
                yield self._check(area, replace(_AS_FOUND, reinforcement=steel), "drop")

    def _check(self, site: LoadedArea, override: PunchingOverride, part: str) -> PunchingCheck:
        code, model, on_area = self.basis.code, self.basis.model, self.actions.on_area(site)
        force = self.strength.total.high(np.array([on_area[0], -on_area[0]])).max(axis=1)
        faces = [face for face, most in zip((TOP, BOTTOM), force, strict=True) if most > 0] or [TOP]
        given = (self._inset(site, faces), override, bool(part), self._is_on_soil(site))
        section = self.surroundings.section(site, *given)
        if not section.site.shape.equals_exact(site.shape, 0):
            on_area = self.actions.on_area(section.site)
        site, d = section.site, section.d
        if not section.candidates:
            reason = "no perimeter lies in the slab, so its beams or one-way shear govern"
            return PunchingCheck(site.name, tuple(site.centre), "ok", reason, part)

        ratios = {face: self.steel.ratios(site, code.steel_band * d, face, d) for face in faces}
        mean = [math.sqrt(ratios[f].rho.prod()) if f in ratios else 0.0 for f in (BOTTOM, TOP)]
        concretes = [model.concrete_of(slab) for slab in section.slabs]
        materials = self.basis.materials(
            min(c.fc for c in concretes), min(c.unit_weight or 0 for c in concretes)
        )
        steel = (
            model.design.punching_steel
            if override.reinforcement in (None, "none")
            else override.reinforcement
        )
        trials = []
        for candidate in section.candidates:
            perimeter = candidate.perimeter
            actions, factors, case = self._actions(site, candidate, on_area)
            rho = np.where(actions[0] < 0, *mean) if override.rho is None else override.rho
            stress = self._precompression(perimeter, site.centre, section.h) @ factors
            slab = PunchedSlab(max(section.h, d), d, rho, stress)
            trials.append((try_perimeter(code, perimeter, slab, materials, actions, steel), case))
        worst, case = max(trials, key=lambda trial: trial[0].severity)
        names = [self.basis.strength[index].name for index in case]
        allowed = None if override.reinforcement == "none" else steel
        check = check_perimeter(
            code, section.connection, worst, allowed, site.name, site.centre, names
        )
        if site.supports[:1] and site.supports[0] < len(model.columns) and not part:
            face = TOP if force[0] >= force[1] else BOTTOM
            check = self._with_bands(check, worst, section.connection, ratios[face])
        return self._qualified(replace(check, part=part) if part else check, section)

    def _actions(
        self, site: LoadedArea, candidate: Candidate, on_area: Floats
    ) -> tuple[Floats, Floats, Ints]:
        """As `try_perimeter` takes them, with the factors and the combination of each."""
        perimeter, trials = candidate.perimeter, self.strength.total
        in_beams = self.actions.through_beams(site, candidate.inside)
        in_beams -= self.actions.over_beams(site, candidate.in_beams)
        net = on_area + self.actions.around(site, candidate.ring) + in_beams
        if site.kind == "wall":
            net = np.outer([1, *(perimeter.centroid @ perimeter.axes)], _UNEVEN_AT_WALLS * net[0])
        elif len(candidate.in_beams):
            net = _without_plain_bending(perimeter, net)
        factors, case = trials.fixed, trials.case
        if trials.panels.any():
            factors, case = trials.arrangements(_aims(perimeter) @ net)
        return np.vstack([net, on_area[0] + in_beams[0]]) @ factors, factors, case

    def _qualified(self, check: PunchingCheck, section: CriticalSection) -> PunchingCheck:
        """With what the engineer must know about how it was checked."""
        if check.status != "ok" and not section.site.has_size:
            reason = "it fails as a point: give it a size"
            return replace(check, status="unchecked", steel=None, reason=reason)
        if check.status == "fail" and any(slab.ribs for slab in section.slabs):
            reason = f"{check.reason}; it reaches the ribs, so only the topping counts"
            return replace(check, reason=reason)
        if section.beyond_beams and check.control and not check.reason:
            away = show(check.control.offset, "section", self.basis.model.units, 3)
            reason = f"beams take the code's perimeter, so the slab is checked {away} out"
            return replace(check, reason=reason)
        return check

    def _with_bands(
        self,
        check: PunchingCheck,
        trial: PerimeterTrial,
        connection: SlabColumnConnection,
        steel: Ratios,
    ) -> PunchingCheck:
        bands = transfer_bands(self.basis.code, trial, connection, steel.rho, steel.directions)
        if any(band.fails for band in bands) and check.status != "fail":
            check = replace(
                check,
                status="fail",
                reason="the band over it is too thin for the moment that it transfers",
            )
        return replace(check, bands=bands)

    def _is_on_soil(self, site: LoadedArea) -> bool:
        solution = self.actions.solution
        if site.kind != "load" or not self.basis.model.soils:
            return False
        return bool(solution.ground.share[solution.mesh.tree.nearest(site.shape.centroid)] > 0)

    def _inset(self, site: LoadedArea, faces: list[int]) -> float:
        """The mean of the two layers', where the strips over a site put their bars deepest."""
        special = any(strip.cover or strip.bar for strip in self.steel.lines.strips)
        over = self.steel.lines.strips_at(site) if special else []
        insets = [
            max(
                self.basis.bar_inset(FACES[face], layer, strip)
                for face in faces
                for strip in [each for each in over if each.layer == layer] or (None,)
            )
            for layer in "AB"
        ]
        return sum(insets) / 2

    def _precompression(self, perimeter: Perimeter, centre: Floats, h: float) -> Floats:
        """(vectors,) the tendons' mean stress on the perimeter, in the direction that has less."""
        given, solution = self.strength.prestressing, self.actions.solution
        clear = self.basis.code.prestress_clear_of_edges * h
        if given is None or shapely.Point(centre).distance(
            self.surroundings.floor.boundary
        ) < clear + perimeter.column_widths.max() / 2 * bool(clear):
            return np.zeros(len(self.actions.parent))
        segments, fields = perimeter.in_plan(centre), solution.fields
        element = solution.mesh.locate(segments.mean(axis=1), solution.mesh.size)
        forces = (fields.membrane[fields.points[element]] @ given.final).mean(axis=1)
        nx, ny, nxy = np.average(
            forces, axis=0, weights=geometry.lengths(segments[:, 1] - segments[:, 0])
        )
        return np.asarray(given.final * ((nx + ny) / 2 - math.hypot((nx - ny) / 2, nxy)) / h)


def _without_plain_bending(perimeter: Perimeter, net: Floats) -> Floats:
    """What beams leave of a perimeter may be nearly one line. A moment about that line is bending,
    which the strips carry, and no shear stress could balance it."""
    (own, directions), whole = (
        np.linalg.eigh(_covariance(perimeter.segments)),
        _covariance(perimeter.whole),
    )
    kept = np.minimum(2 * own / np.maximum(np.diag(directions.T @ whole @ directions), 1.0), 1)
    directions = perimeter.axes.T @ directions
    of_force = np.outer(perimeter.centroid @ perimeter.axes, net[0])
    return np.vstack([net[0], of_force + (directions * kept) @ directions.T @ (net[1:] - of_force)])


def _covariance(segments: Floats) -> Floats:
    """Of the points along them."""
    along, middle = segments[:, 1] - segments[:, 0], segments.mean(axis=1)
    share = geometry.lengths(along) / geometry.lengths(along).sum()
    arm = middle - share @ middle
    return np.asarray((arm.T * share) @ arm + (along.T * share) @ along / 12)


def _aims(perimeter: Perimeter) -> Floats:
    """Blends of V and its moments, among which the worst arrangement of panels is the greatest."""
    turns = np.radians(np.arange(0, 360, 45))
    ring = (
        np.column_stack([np.cos(turns), np.sin(turns)])
        / np.maximum(perimeter.widths, 1)
        @ perimeter.axes
    )
    slopes = np.vstack([np.zeros(2), *(ring * each for each in (1, 3, 10))])
    centroid = perimeter.centroid @ perimeter.axes
    aims = np.column_stack([1 - slopes @ centroid, slopes])
    return np.vstack([aims, -aims[:9]])
