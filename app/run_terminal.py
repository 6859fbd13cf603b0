"""What `slabwright run` prints for people: the verdicts, the faults, then the main figures."""

from collections.abc import Sequence
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..engine.results import Results
from ..engine.views.verdicts import (
    NONE,
    NOT_RECORDED,
    ShownVerdict,
    described,
    outcome,
    perimeter_outcome,
    shown_utilisation,
    shown_verdicts,
)
from ..model.units import UnitSystem, plain, show, unit
from .terminal import plain_console

Summary = dict[str, Any]

_STYLES = {"ok": "green", "fail": "bold red", NONE: "dim", NOT_RECORDED: "dim"}
_MOST_LINES = {"FAIL": 4, "unchecked": 3, "warning": 2}
_MOST_PERIMETERS = 3


def print_run(
    title: str, results: Results, *, everything: bool = False, opened: str | None = None
) -> None:
    """`everything` opens every verdict and lists every member. `opened` is the kind of one
    verdict, whose checks are then listed in place of the faults and the figures."""
    console, summary, verdicts = plain_console(), results.summary(), shown_verdicts(results)
    status = Text(results.status.upper(), f"bold {_style(results.status)}")
    console.print(Text.assemble(status, f"  {title}, to {summary['code']}"))
    if results.version_notice:
        console.print(f"Note: {results.version_notice}", style="yellow")
    console.print(_verdicts(verdicts))
    is_one_verdict = opened is not None and not everything
    if not is_one_verdict:
        _print_messages(console, results, everything=everything)
    for verdict in verdicts:
        if verdict.kind == opened or (everything and verdict.checks):
            _print_checks(console, verdict)
    if not is_one_verdict:
        _print_figures(console, results, summary, everything=everything)
    console.print(f"Never checked: {'; '.join(results.out_of_scope)}.", style="dim")


def _style(status: str) -> str:
    return _STYLES.get(status, "yellow")


def _status(status: str) -> Text:
    return Text(status.replace("fail", "FAIL"), _style(status))


def _table(*headings: str) -> Table:
    table = Table(box=None, pad_edge=False, padding=(0, 1))
    for heading in headings:
        table.add_column(heading, overflow="fold")
    return table


def _verdicts(verdicts: Sequence[ShownVerdict]) -> Table:
    table = _table("Verdict", "status", "checks", "governing check", "object", "utilisation")
    for column in (table.columns[0], table.columns[1], table.columns[2], table.columns[5]):
        column.no_wrap = True
    table.columns[2].justify = table.columns[5].justify = "right"
    for verdict in verdicts:
        cells = []
        if check := verdict.governing:
            cells = [str(len(verdict.checks)), check.name, check.object, shown_utilisation(check)]
        table.add_row(verdict.kind, _status(verdict.status), *cells)
    return table


def _print_checks(console: Console, verdict: ShownVerdict) -> None:
    heading = Text(f"\n{verdict.kind.capitalize()}: ", "bold")
    console.print(Text.assemble(heading, verdict.tally or verdict.status))
    table = Table.grid(padding=(0, 2))
    table.add_column(no_wrap=True)
    table.add_column(no_wrap=True, justify="right")
    table.add_column(overflow="fold")
    for check in verdict.checks:
        table.add_row(_status(outcome(check)), shown_utilisation(check), described(check))
    if table.row_count:
        console.print(table)


def _print_messages(console: Console, results: Results, *, everything: bool) -> None:
    groups = {
        "FAIL": results.failures,
        "unchecked": results.unchecked,
        "warning": [notice.text for notice in results.notices],
    }
    table = Table.grid(padding=(0, 1))
    for label, texts in groups.items():
        if not everything and len(texts) > _MOST_LINES[label]:
            kept = _MOST_LINES[label] - 1
            flags = "--all" if label == "warning" else "--checks KIND, or --all"
            texts = [*texts[:kept], f"… and {len(texts) - kept} more ({flags})"]
        for text in texts:
            table.add_row(Text(label, "red" if label == "FAIL" else "yellow"), text)
    if table.row_count:
        console.print()
        console.print(table)


def _print_figures(
    console: Console, results: Results, summary: Summary, *, everything: bool
) -> None:
    units = results.model.units
    for table in (
        _punching(results, most=None if everything else _MOST_PERIMETERS),
        _members(summary, "strips", everything=everything),
        _members(summary, "beams", everything=everything),
    ):
        if table.row_count:
            console.print()
            console.print(table)
    patterns = {k: v for k, v in summary["cases"].items() if k not in summary["combinations"]}
    loads = [f"{name} {_labelled(case['load'], 'force', units)}" for name, case in patterns.items()]
    mesh, seconds = summary["mesh"], sum(summary["timings"].values())
    console.print(f"\nLoads: {', '.join(loads)}")
    service = [k for k, v in summary["combinations"].items() if v["kind"] == "service"]
    name = max(service or patterns, key=lambda k: abs(summary["cases"][k]["max_deflection"]))
    deflection = _labelled(summary["cases"][name]["max_deflection"], "section", units)
    console.print(
        f"Elastic deflection {deflection} under {name}. {mesh['nodes']} nodes, {seconds:.1f} s."
    )


def _labelled(value: float, quantity: str, units: UnitSystem) -> str:
    """A figure of the summary, which is already in display units."""
    return f"{plain(value, 3)} {unit(quantity, units).label}"


def _punching(results: Results, most: int | None) -> Table:
    units = results.model.units
    rows = [(each, perimeter_outcome(results, each)) for each in results.punching]
    rows.sort(key=lambda r: (r[1].status != "fail", r[1].status != "unchecked", -r[0].ratio))
    table = _table(f"Punching ({len(rows[:most])} of {len(rows)})", "v/vc", "V", "case", "status")
    for perimeter, shown in rows[:most]:
        status = _status(shown.status)
        if shown.status == "reinforce" and (steel := perimeter.steel):
            area = show(steel.Av_s * steel.spacing, "steel", units, 3)
            status = Text(f"{steel.rows} rows of {steel.kind}, {area} each", _style(shown.status))
        elif shown.other_check:
            status.append(f": {shown.other_check}")
        numbers = ["", "", ""]
        if perimeter.perimeter:
            force = show(perimeter.V, "force", units, 3)
            numbers = [f"{perimeter.ratio:.2f}", force, perimeter.combination]
        label = f"{perimeter.name} {'drop' if perimeter.part else perimeter.position}"
        table.add_row(label, *numbers, status)
    return table


def _members(summary: Summary, group: str, *, everything: bool) -> Table:
    """Of the "strips" or "beams": one that fails, each layer's heaviest, and one with links."""
    members = summary[group]
    chosen = list(members)
    if not everything:
        chosen = [name for name, member in members.items() if member["status"] == "fail"][:1]
        for layer in "AB":
            in_layer = [name for name in members if members[name].get("layer", "A") == layer]
            in_layer.sort(key=lambda n: -members[n]["top_steel"] - members[n]["bottom_steel"])
            chosen += in_layer[:1]
        linked = [name for name, member in members.items() if member["links"]]
        chosen = list(dict.fromkeys(chosen + linked[:1]))
    heading = f"{group.capitalize()} ({len(chosen)} of {len(members)})"
    table = _table(heading, "top M", "top As", "bottom M", "bottom As", "status")
    for name in chosen:
        member = members[name]
        peaks = [
            _labelled(member[f"{face}_{what}"], what, summary["units"])
            for face in ("top", "bottom")
            for what in ("moment", "steel")
        ]
        is_linked_slab = group == "strips" and member["status"] == "ok" and member["links"]
        table.add_row(name, *peaks, _status("links" if is_linked_slab else member["status"]))
    return table
