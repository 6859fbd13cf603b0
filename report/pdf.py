"""The calculation report: what each of its sections holds."""

import datetime
import os
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ..design.checks import Check
from ..design.codes import find_code
from ..design.loading.wood_armer import FIELDS
from ..design.members.results import MemberDesign
from ..design.punching.records import PunchingCheck
from ..engine.results import Results
from ..engine.views.contours import contour, contours_of
from ..engine.views.governing import worked_calculations
from ..engine.views.hand_checks import hand_checks
from ..engine.views.input_tables import defaults_table, fingerprint, input_tables, text_table
from ..engine.views.model_info import floor_shape
from ..engine.views.tables import Table, result_tables
from ..engine.views.verdicts import (
    PerimeterOutcome,
    faults_in,
    governing_checks,
    outcome,
    perimeter_outcome,
    shown_utilisation,
    shown_verdicts,
)
from ..engine.workings import current
from ..files.disk import replacing
from ..model.arrays import Ints
from ..model.errors import InputError, suggestion
from ..model.units import UnitSystem, show
from .plans import bar_plans, perimeter_figure, plans
from .plot import contour_figure, house_style
from .sections import PAPERS, SECTIONS
from .typeset import Pages

_VERDICTS = {
    "ok": "Every check that the floor owes was made, and passes.",
    "incomplete": "INCOMPLETE: nothing fails, but some checks were not made.",
    "fail": "The floor FAILS.",
}
_MOST_ON_THE_VERDICT_PAGE = 8


def write_report(
    results: Results,
    path: str | os.PathLike[str],
    *,
    sections: Sequence[str] | None = None,
    paper: str | None = None,
    units: UnitSystem | None = None,
) -> Path:
    """Write the PDF report. The verdict, and what was not checked, are always in it.

    `paper` is "a4" or "letter", which US units have by default. If another version made the
    results, their model is run again, and the report says so.
    """
    return write_noted_report(results, path, sections=sections, paper=paper, units=units)


def write_noted_report(
    results: Results,
    path: str | os.PathLike[str],
    *,
    sections: Sequence[str] | None = None,
    paper: str | None = None,
    units: UnitSystem | None = None,
    notice: str = "",
) -> Path:
    """As `write_report`, with a `notice` on the first page from a caller that has itself run the
    model again."""
    path, model, units = Path(path), results.model, units or results.model.units
    paper = (paper or ("letter" if units == "US" else "a4")).lower()
    if path.suffix.lower() != ".pdf":
        raise InputError(f"{path}: a report's name must end in .pdf")
    if paper not in PAPERS:
        raise InputError(f"the paper must be a4 or letter, not '{paper}'")
    for name in sections or ():
        if name not in SECTIONS:
            raise InputError(f"a report has no section '{name}'{suggestion(name, list(SECTIONS))}")
    notice, results = results.rerun_notice or notice, current(results)
    writer = _Writer(results, units)
    with house_style():
        writer.chapter("Verdict", writer.verdict)
        for name, title in SECTIONS.items():
            if sections is None or name in sections:
                writer.chapter(title, getattr(writer, name))
        writer.chapter("What was not checked", writer.unchecked)
    title, code, mark = (
        model.title or "Untitled floor",
        find_code(model.code).title,
        fingerprint(model),
    )
    annex = model.design.annex
    facts = {
        "Design code": f"{code}, annex {annex}" if annex else code,
        "Units": units,
        "Printed": datetime.date.today().isoformat(),
        "Program": f"Slabwright {results.made_by}",
        "Model fingerprint": mark,
    }
    front = {"title": title, "short_title": textwrap.shorten(title, 80), "code": code}
    front |= {"paper": PAPERS[paper], "stamp": f"Slabwright {results.made_by}  ·  model {mark}"}
    content = writer.pages.pdf(
        {
            **front,
            "status": results.status,
            "verdict": _VERDICTS[results.status],
            "verdicts": _verdict_rows(results),
            "notice": notice,
            "facts": list(facts.items()),
        }
    )
    with replacing(path) as draft:
        draft.write_bytes(content)
    return path


def _verdict_rows(results: Results) -> list[tuple[str, ...]]:
    """For the first page: each kind, its status and tally, and the check that governs it."""
    rows: list[tuple[str, ...]] = []
    for verdict in shown_verdicts(results):
        governing = ("", "", "")
        if check := verdict.governing:
            governing = (check.name, check.object, shown_utilisation(check))
        rows.append((verdict.kind.capitalize(), verdict.status, verdict.tally, *governing))
    return rows


def _checks_table(name: str, checks: Sequence[Check]) -> Table:
    rows, last_reason = [], ""
    for check in checks:
        reason = check.reason.removeprefix(f"{check.title}: ")
        reason = reason.removeprefix(f"punching at {check.object}: ")
        shown = "as above" if reason and reason == last_reason else reason
        where = check.object
        if check.object_type not in (check.object, "support") and not where.lower().startswith(
            check.object_type
        ):
            where = f"{check.object_type} {where}"
        title = check.name.capitalize()
        rows.append(
            (title, where, outcome(check), shown_utilisation(check), check.combination, shown)
        )
        last_reason = reason
    return text_table(name, ("Check", "Object", "Status", "Utilisation", "Case", "Reason"), rows)


def _telling_stations(design: MemberDesign) -> Ints:
    """The ends of each member, the peaks of its moments and steel, and any that fail."""
    values = np.column_stack([design.moment, design.steel, design.links, design.torsion_steel])
    padded = np.pad(values.round(3), ((1, 1), (0, 0)))
    peaks = ((padded[1:-1] > padded[:-2]) & (padded[1:-1] >= padded[2:])).any(axis=1)
    changes = np.diff(design.member, prepend=-1, append=-1) != 0
    return np.flatnonzero(peaks | changes[:-1] | changes[1:] | design.fails)


@dataclass(eq=False)
class _Writer:
    results: Results
    units: UnitSystem
    pages: Pages = field(default_factory=Pages)

    @cached_property
    def _tables(self) -> dict[str, Table]:
        return {table.name: table for table in result_tables(self.results, self.units)}

    def chapter(self, title: str, write: Callable[[], None]) -> None:
        """Add what `write` writes under a title. A chapter that turns out empty is left out."""
        parts, start = self.pages.parts, len(self.pages.parts)
        write()
        if len(parts) > start and parts[start]["kind"] == "plate":
            parts[start]["text"] = title
        elif len(parts) > start:
            new_page = (
                start == 0 or parts[start]["kind"] == "figure" or title.startswith(("In", "Wo"))
            )
            parts.insert(start, {"kind": "chapter", "text": title, "new_page": new_page})

    def _print(self, *names: str) -> None:
        for name in names:
            if name in self._tables:
                self.pages.table(self._tables[name], headed=len(names) > 1)

    def _plot(self, *names: str) -> None:
        for name in names:
            if name in contours_of(self.results):
                shown = contour(self.results, name, None, 0.0)
                self.pages.figure(contour_figure(self.results, shown, self.units), "plate")

    def verdict(self) -> None:
        results, pages = self.results, self.pages
        pages.add(
            "text",
            "A utilisation is demand over capacity, with the steel that was designed. "
            "'Reinforce' passes only with the links or studs that were designed.",
        )
        faults = faults_in(results.checks)
        for name, checks in (
            ("The governing check of each name", governing_checks(results)),
            ("Every check that fails", [c for c in faults if c.status == "fail"]),
            ("Every check that was not made", [c for c in faults if c.status == "unchecked"]),
        ):
            pages.table(_checks_table(name, checks), footnotes=False)
        warnings = [notice.text for notice in results.notices]
        rest = len(warnings) - _MOST_ON_THE_VERDICT_PAGE
        more = [f"and {rest} more, in the last section"] if rest > 0 else []
        pages.items("Warnings", warnings[:_MOST_ON_THE_VERDICT_PAGE] + more)

    def inputs(self) -> None:
        for table in (
            defaults_table(self.results, self.units),
            *input_tables(self.results, self.units),
        ):
            self.pages.table(table)

    def plans(self) -> None:
        for figure in plans(self.results, self.units):
            self.pages.figure(figure)

    def loads(self) -> None:
        mesh, size = self.results.mesh, show(self.results.mesh.size, "length", self.units, 3)
        self.pages.add(
            "text",
            f"The mesh has {len(mesh.xy)} nodes and {len(mesh.elements)} elements of about {size}. "
            "Deflections here are downward, and elastic outside deflection cases. Min and max are "
            "over the arrangements of live load.",
        )
        self._print("Cases", "Probes", "Cuts")
        if reactions := self._tables.get("Reactions"):
            patterns = {pattern.name for pattern in self.results.model.patterns} | {"PT_final"}
            rows = [row for row in reactions.rows if row[1] in patterns]
            self.pages.table(text_table("Reactions by pattern", reactions.headings, rows))

    def contours(self) -> None:
        self._plot(*FIELDS, "soil")

    def strips(self) -> None:
        self._print("Strips")

    def beams(self) -> None:
        if every := self._tables.get("Beam stations"):
            rows = tuple(every.rows[row] for row in _telling_stations(self.results.beams))
            self._tables["Beam stations"] = replace(every, rows=rows)
        self._print("Beams", "Beam stations")
        if every:
            self.pages.add(
                "text", "Stations are listed at ends, peaks and failures. An export has them all."
            )

    def punching(self) -> None:
        floor, pages = floor_shape(self.results.model), self.pages
        cards, others = [], []
        for check in self.results.punching:
            shown = perimeter_outcome(self.results, check)
            if check.perimeter:
                lines = self._punching_lines(check, shown)
                file = pages.picture(perimeter_figure(check, floor))
                cards.append(
                    {"title": check.title, "status": shown.status, "lines": lines, "file": file}
                )
            else:
                others.append(f"{check.title} ({shown.status}): {shown.reason}")
        if cards:
            pages.add(
                "text", "The control perimeter is red, and the one outside any steel is blue."
            )
            pages.add("cards", cards=cards)
        pages.items("With no perimeter", others)
        self._print("Moment transfer", "")

    def _punching_lines(self, check: PunchingCheck, verdict: PerimeterOutcome) -> list[str]:
        def shown(quantity: str, **values: float) -> str:
            return ", ".join(f"{k} {show(v, quantity, self.units, 3)}" for k, v in values.items())

        lines = [
            f"{check.position.capitalize()}, under {check.combination}",
            shown("force", V=check.V),
            shown("moment", Mx=check.moment[0], My=check.moment[1]),
            shown("section", u=check.perimeter, d=check.d),
            shown("stress", v=check.v, vc=check.vc),
            f"Ratio {check.ratio:.2f}",
        ]
        if steel := check.steel:
            lines += [
                f"{steel.rows} rows of {steel.kind} on {steel.rails} rails",
                shown("section", first=steel.first, then=steel.spacing),
                shown("steel", **{"Each row": steel.Av_s * steel.spacing}),
            ]
        if reason := verdict.reason:
            lines.append(reason[0].upper() + reason[1:])
        return lines

    def tendons(self) -> None:
        self._print("Stresses", "Balance", "Tendons")

    def deflection(self) -> None:
        self._plot("w", "w_after", "crack_top", "crack_bottom")
        self._print("Cracked deflection", "Span ratios", "Least thickness", "Modes")

    def quantities(self) -> None:
        for figure in bar_plans(self.results, self.units):
            self.pages.figure(figure, "plate")
        self._print("Quantities", "Bars", "Beam links", "Bars provided", "Bar schedule")

    def hand(self) -> None:
        for table in hand_checks(self.results).tables(self.units):
            if table.name == "Hand comparisons":
                status = table.headings.index("Status")
                flagged = [row for row in table.rows if row[status] == "differs"]
                basic = [
                    row
                    for row in table.rows
                    if row[0].lower().startswith(("static", "total", "tributary"))
                ]
                table = text_table(
                    "Totals, and differences beyond their band",
                    table.headings,
                    list(dict.fromkeys(basic + flagged)),
                )
            self.pages.table(table)

    def worked(self) -> None:
        for calculation in worked_calculations(self.results, self.units):
            self.pages.calculation(calculation)

    def unchecked(self) -> None:
        results = self.results
        self.pages.items("Checks that could not be made", results.unchecked)
        self.pages.items("Outside this report", list(results.out_of_scope))
        self.pages.items("Warnings and stand-ins", [notice.text for notice in results.notices])
