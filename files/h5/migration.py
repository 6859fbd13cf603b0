"""Reads projects of earlier formats. Each supplies what its files lack, and nothing is re-run."""

from typing import Any

import h5py

from ...engine.results import Results
from .records import Migration, RecordReader


def _results_of_format_1(reader: RecordReader, group: h5py.Group) -> dict[str, Any]:
    summary = reader.json(group, "summary")
    return {
        "made_by": "0.1.0",  # the one release that wrote it
        "out_of_scope": reader.typed(summary["out_of_scope"], tuple[str, ...]),
    }


MIGRATIONS: dict[int, Migration] = {
    1: {Results: _results_of_format_1},
    2: {},
}
