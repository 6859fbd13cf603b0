"""What the command line prints for people."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from ..model.units import plain, unit

Data = dict[str, Any]

_STYLES = {"ok": "green", "reinforce": "yellow", "fail": "bold red"}
_MOST_LINES = {"FAIL": 6, "unchecked": 4, "warning": 3}
_MOST_ROWS = 4


def _console() -> Console:
    return Console(markup=False, highlight=False, emoji=False)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Progress on standard error, where that is a terminal."""
    columns = (TextColumn("{task.description:<20}"), BarColumn(), TimeElapsedColumn())
    quiet = not sys.stderr.isatty()
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=quiet) as bar:
        task = bar.add_task("Starting", total=1.0)
        yield lambda label, done: bar.update(task, description=label, completed=done)


def print_summary(title: str, summary: Data, *, everything: bool) -> None:
    console, status = _console(), summary["status"]

    def shown(value: float, quantity: str) -> str:
        return f"{plain(value, 3)} {unit(quantity, summary['units']).label}"

    verdict = (status.upper(), _STYLES.get(status, "bold yellow"))
    console.print(Text.assemble(verdict, f"  {title}, to {summary['code']}"))
    warnings = [text for text in summary["warnings"] if text not in summary["unchecked"]]
    groups = (summary["failures"], summary["unchecked"], warnings)
    notices = Table.grid(padding=(0, 1))
    for (label, most), texts in zip(_MOST_LINES.items(), groups, strict=True):
        kept = texts if everything or len(texts) <= most else texts[: most - 1]
        if len(kept) < len(texts):
            kept = [*kept, f"… and {len(texts) - len(kept)} more (--all)"]
        for text in kept:
            notices.add_row(Text(label, "red" if label == "FAIL" else "yellow"), text)
    if notices.row_count:
        console.print(notices)

    most_rows = None if everything else _MOST_ROWS
    tables = [_members(summary, group, shown, everything) for group in ("strips", "beams")]
    for table in (_punching(summary, shown, most_rows), *tables):
        if table.row_count:
            console.print()
            console.print(table)
    patterns = {k: v for k, v in summary["cases"].items() if k not in summary["combinations"]}
    loads = [f"{name} {shown(case['load'], 'force')}" for name, case in patterns.items()]
    mesh, seconds = summary["mesh"], sum(summary["timings"].values())
    console.print(f"\nLoads, balanced by the reactions: {', '.join(loads)}")
    service = [k for k, v in summary["combinations"].items() if v["kind"] == "service"]
    name = max(service or patterns, key=lambda k: abs(summary["cases"][k]["max_deflection"]))
    deflection = shown(summary["cases"][name]["max_deflection"], "section")
    console.print(
        f"Elastic deflection {deflection} under {name}. {mesh['nodes']} nodes, {seconds:.1f} s."
    )
    console.print(f"Never checked: {'; '.join(summary['out_of_scope'])}.", style="dim")


def _table(*headings: str) -> Table:
    return Table(*headings, box=None, pad_edge=False, padding=(0, 1))


def _punching(summary: Data, shown: Callable[[float, str], str], most: int | None) -> Table:
    checks = summary["punching"]
    order = sorted(
        checks, key=lambda k: (checks[k]["status"] != "fail", -checks[k].get("ratio", 9))
    )
    table = _table(
        f"Punching ({len(order[:most])} of {len(order)})", "ratio", "V", "case", "status"
    )
    for name in order[:most]:
        check, status = checks[name], checks[name]["status"]
        if steel := check.get("steel"):
            area = shown(steel["area_per_row"], "steel")
            status = f"{steel['rows']} rows of {steel['kind']}, {area} each"
        numbers = ["", "", ""]
        if "V" in check:
            numbers = [f"{check['ratio']:.2f}", shown(check["V"], "force"), check["combination"]]
        label = f"{name} {check.get('position', '')}"
        table.add_row(label, *numbers, Text(status, _STYLES.get(check["status"], "yellow")))
    return table


def _members(
    summary: Data, group: str, shown: Callable[[float, str], str], everything: bool
) -> Table:
    strips = summary[group]
    chosen = [name for name, strip in strips.items() if everything or strip["status"] == "fail"]
    chosen = chosen if everything else chosen[:2]
    for layer in "AB":
        in_layer = [name for name in strips if strips[name].get("layer", "A") == layer]
        chosen += sorted(
            in_layer, key=lambda name: -strips[name]["top_steel"] - strips[name]["bottom_steel"]
        )[:1]
    linked = [name for name, strip in strips.items() if strip["links"]]
    chosen = list(dict.fromkeys(chosen + linked[:2]))
    heading = f"{group.capitalize()} ({len(chosen)} of {len(strips)})"
    table = _table(heading, "top M", "top As", "bottom M", "bottom As", "status")
    for name in chosen:
        strip = strips[name]
        peaks = [
            shown(strip[f"{face}_{what}"], what)
            for face in ("top", "bottom")
            for what in ("moment", "steel")
        ]
        linked_slab = group == "strips" and strip["status"] == "ok" and strip["links"]
        status = "links" if linked_slab else strip["status"]
        table.add_row(name, *peaks, Text(status, _STYLES.get(status, "yellow")))
    return table


def print_account(account: dict[str, tuple[str, ...]], table: Table | None = None) -> None:
    table = table or Table.grid(padding=(0, 2))
    for heading, lines in account.items():
        bullet = "- " if len(lines) > 1 else ""
        for index, line in enumerate(lines):
            table.add_row("" if index else heading, bullet + line)
    _console().print(table)


def print_info(name: str, info: Data, account: dict[str, tuple[str, ...]]) -> None:
    area = unit("area", info["units"]).label
    table = Table.grid(padding=(0, 2))
    table.add_row("Model", f"{info['title'] or name}, in {info['units']} units, to {info['code']}")
    table.add_row("Area", f"{plain(info['area'])} {area}")
    table.add_row("Holds", ", ".join(f"{k}: {v}" for k, v in info["counts"].items() if v))
    table.add_row("Results", "saved" if info["has_results"] else "none")
    print_account(account, table)
