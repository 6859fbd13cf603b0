"""The result tables as a workbook or as CSV."""

import csv
import io
import math
from pathlib import Path

from ..design.codes import find_code
from ..engine.results import Results
from ..engine.views.tables import Table, result_tables
from ..model.units import UnitSystem

_WIDEST_COLUMN = 110  # characters


def _tables(results: Results, system: UnitSystem) -> list[Table]:
    """The status and the notices come first, so that the numbers never travel without them."""
    model = results.model
    rows = (
        ("Title", model.title or None),
        ("Code", find_code(model.code).title),
        ("Program", f"Slabwright {results.made_by}"),
        *(() if results.is_current else [("Notice", results.version_notice)]),
        ("Status", results.status),
        *(("Fail", text) for text in results.failures),
        *(("Unchecked", text) for text in results.unchecked),
        *(("Warning", notice.text) for notice in results.notices),
        *(("Never checked", text) for text in results.out_of_scope),
    )
    return [Table("Summary", ("Item", "Value"), rows, ()), *result_tables(results, system)]


def write_csv(results: Results, path: Path, system: UnitSystem) -> None:
    """Each table is its name, its headings, its rows and an empty line."""
    # Without the byte-order mark, Excel reads the file in the local code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        for table in _tables(results, system):
            rows = ([_csv_cell(cell) for cell in row] for row in table.rows)
            writer.writerows([[table.name], table.headings, *rows, []])


def _csv_cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value + 0:.10g}"
    is_formula = isinstance(value, str) and value.startswith(("=", "+", "-", "@"))
    return f"'{value}" if is_formula else value


def write_xlsx(results: Results, path: Path, system: UnitSystem) -> None:
    import xlsxwriter

    # Built in memory, as XlsxWriter hides a fault of the disk in an exception of its own.
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#e9ebef"})
        decimals = [book.add_format({"num_format": f"{0:.{n}f}"}) for n in range(4)]
        for table in _tables(results, system):
            sheet = book.add_worksheet(table.name[:31])
            sheet.freeze_panes(1, 1)
            sheet.autofilter(0, 0, len(table.rows), len(table.headings) - 1)
            for column, title in enumerate(table.headings):
                cells = [row[column] for row in table.rows]
                longest = max(len(c) for c in (title, *cells) if isinstance(c, str))
                sheet.set_column(column, column, min(max(longest + 4, 10), _WIDEST_COLUMN))
                sheet.write_string(0, column, title, heading)
                style = decimals[_decimals(cells)]
                for row, cell in enumerate(cells, 1):
                    if isinstance(cell, str):
                        sheet.write_string(row, column, cell)
                    elif cell is not None:
                        sheet.write(row, column, cell, style)
    path.write_bytes(data.getvalue())


def _decimals(cells: list[object]) -> int:
    """Enough to show four figures of the largest. The cells keep their full precision."""
    sizes = [abs(cell) for cell in cells if isinstance(cell, float) and math.isfinite(cell)]
    return sum(max(sizes) < limit for limit in (10, 100, 1000)) if sizes else 0
