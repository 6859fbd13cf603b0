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


def plain_console() -> Console:
    return Console(markup=False, highlight=False, emoji=False)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Progress on standard error, where that is a terminal."""
    columns = (TextColumn("{task.description:<20}"), BarColumn(), TimeElapsedColumn())
    quiet = not sys.stderr.isatty()
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=quiet) as bar:
        task = bar.add_task("Starting", total=1.0)
        yield lambda label, done: bar.update(task, description=label, completed=done)


def print_account(account: dict[str, tuple[str, ...]], table: Table | None = None) -> None:
    table = table or Table.grid(padding=(0, 2))
    for heading, lines in account.items():
        bullet = "- " if len(lines) > 1 else ""
        for index, line in enumerate(lines):
            table.add_row("" if index else heading, bullet + line)
    plain_console().print(table)


def print_info(name: str, info: Data, account: dict[str, tuple[str, ...]]) -> None:
    area = unit("area", info["units"]).label
    table = Table.grid(padding=(0, 2))
    table.add_row("Model", f"{info['title'] or name}, in {info['units']} units, to {info['code']}")
    table.add_row("Area", f"{plain(info['area'])} {area}")
    table.add_row("Holds", ", ".join(f"{k}: {v}" for k, v in info["counts"].items() if v))
    saved = f"saved by Slabwright {info['made_by']}" if info["made_by"] else "saved"
    table.add_row("Results", saved if info["has_results"] else "none")
    if info["results_notice"]:
        table.add_row("", Text(info["results_notice"], "yellow"))
    print_account(account, table)
