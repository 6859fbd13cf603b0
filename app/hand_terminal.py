"""What `slabwright run --hand` prints for people."""

from collections import Counter
from typing import Any

from rich.console import Console
from rich.table import Table

from ..model.units import plain

_MOST_ROWS = 6


def print_hand(hand: dict[str, Any], *, everything: bool) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    most = None if everything else _MOST_ROWS
    table = Table(
        "Hand method", "compared", "beyond band", "band", "largest", box=None, pad_edge=False
    )
    for row in hand["overview"]:
        largest = "" if row["largest"] is None else f"{row['largest']:+.0f} %"
        table.add_row(
            row["method"], str(row["compared"]), str(row["differ"]), f"{row['band']:.0f} %", largest
        )
    console.print()
    console.print(table)
    flagged = [row for row in hand["comparisons"] if row["status"] == "differs"]
    flagged.sort(key=lambda row: -abs(row["difference"]))
    if flagged:
        console.print(
            f"\nBeyond the band ({len(flagged[:most])} of {len(flagged)}):", style="yellow"
        )
    for row in flagged[:most]:
        console.print(
            f"  {row['method']}, {row['where']}, {row['item']}: {plain(row['hand'], 3)} by hand, "
            f"{plain(row['finite_element'], 3)} {row['unit']} computed. Likely: {row['reason']}."
        )
    limits = Counter((row["method"], row["limit"]) for row in hand["limits"])
    if limits:
        console.print("\nNot used:")
    for (method, limit), count in limits.items():
        places = "places" if count > 1 else "place"
        console.print(f"  {method}, at {count} {places}: {limit}.")
    console.print("\n" + " ".join(hand["notes"]), style="dim")
