"""The bands and colours of a contour plot, shared by exported plots and the window."""

import math
from dataclasses import dataclass

import numpy as np

from ..engine.views.contours import Contour
from ..model.arrays import Bools, Floats
from ..model.geometry import cross
from ..model.units import UnitSystem, plain, unit

_BANDS = 10
# Both ramps darken steadily, so they still read when printed in grey.
_RISING = ["#ffffd9", "#c7e9b4", "#7fcdbb", "#41b6c4", "#1d91c0", "#225ea8", "#4a1f86", "#5c0a3c"]
_POSITIVE = ["#eef5fa", "#92c5de", "#3783bb", "#0b3d75"]
_NEGATIVE = ["#fdeee4", "#f4a582", "#cf4f45", "#7a0c22"]
_ROUND = np.array([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8])


@dataclass(frozen=True, eq=False)
class Scale:
    """In display units. Band i runs from levels[i] to levels[i + 1]; values below are blank."""

    levels: Floats
    colours: list[str]
    label: str
    values: Floats  # of the contour, at its points
    low: float  # of the part that is drawn
    high: float


def scale_for(contour: Contour, system: UnitSystem) -> Scale:
    label, size = unit(contour.quantity, system)
    values = contour.values / size
    drawn = values[contour.triangles]
    low, high = float(drawn.min()), float(drawn.max())
    if max(high, -low) < 1e-9:
        blank = contour.bar_angle is not None
        return Scale(np.array([1e-9 if blank else -1.0, 1.0]), _RISING[:1], label, values, 0.0, 0.0)
    corners = contour.xy[contour.triangles]
    areas = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    if contour.name == "soil" and low >= 0:  # blank where it has lifted
        step = _round_step(max(high - low, 0.02 * high) / _BANDS)
        inner = step * np.arange(math.floor(low / step) + 1, math.ceil(high / step))
        levels = np.r_[max(low * (1 - 1e-9), 1e-4 * high), inner, high * (1 + 1e-9)]
        return Scale(levels, _ramp(_RISING, len(levels) - 1), label, values, low, high)
    if contour.bar_angle is not None:
        levels = _rising_levels(drawn.max(axis=1), areas, high)
        return Scale(levels, _ramp(_RISING, len(levels) - 1), label, values, low, high)
    # Peaks beside supports would flatten everything else, so they share the end bands.
    bulk = np.quantile(drawn.mean(axis=1), [0.005, 0.995], weights=areas, method="inverted_cdf")
    start, end = (low, high) if contour.name == "w" else bulk
    step = _round_step(max(end - start, 1e-3 * max(high, -low)) / _BANDS)
    inner = step * np.arange(math.floor(start / step), math.ceil(end / step) + 1)
    slack = 1e-3 * step
    inner = inner[(inner > low + slack) & (inner < high - slack)]
    levels = np.r_[low - slack, inner, high + slack]
    below = int((levels[1:] + levels[:-1] < 0).sum())
    colours = _ramp(_NEGATIVE, below)[::-1] + _ramp(_POSITIVE, len(levels) - 1 - below)
    return Scale(levels, colours, label, values, low, high)


def _rising_levels(values: Floats, areas: Floats, high: float) -> Floats:
    """Round levels that widen upwards, so that both the base mat and the peaks can be read."""
    some = values > 1e-3 * high
    least = float(np.quantile(values[some], 0.1, weights=areas[some], method="inverted_cdf"))
    least = min(max(least, high / 30), high / 1.6)
    ladder = np.outer(
        10.0 ** np.arange(math.floor(math.log10(least)), math.log10(high) + 1), _ROUND
    )
    inner = ladder[(ladder > least * 1.001) & (ladder < high * 0.999)]
    if len(inner) > _BANDS + 2:
        inner = np.r_[inner[:7], inner[8::2]]
    return np.asarray(np.r_[1e-4 * high, inner, high * (1 + 1e-9)])


def _round_step(rough: float) -> float:
    power = 10.0 ** math.floor(math.log10(rough))
    return next(power * each for each in (1, 2, 2.5, 5, 10) if power * each >= rough * 0.9)


def _ramp(stops: list[str], count: int) -> list[str]:
    rgb = np.array([list(bytes.fromhex(stop[1:])) for stop in stops])
    at = np.linspace(0, (len(stops) - 1) * min(count / 5, 1), count)
    mixed = np.column_stack([np.interp(at, np.arange(len(stops)), each) for each in rgb.T])
    return ["#" + bytes(row.round().astype(int).tolist()).hex() for row in mixed]


def band_outlines(contour: Contour, scale: Scale) -> list[tuple[Floats, Bools]]:
    """For each band, the points of its rings and which of them start one."""
    from matplotlib.figure import Figure
    from matplotlib.path import Path
    from matplotlib.tri import Triangulation

    grid = Triangulation(contour.xy[:, 0], contour.xy[:, 1], contour.triangles)
    bands = Figure().add_subplot().tricontourf(grid, scale.values, levels=scale.levels)
    return [
        (np.asarray(path.vertices), np.asarray(path.codes if len(path) else []) == Path.MOVETO)
        for path in bands.get_paths()
    ]


def band_labels(scale: Scale) -> list[str]:
    """The number at each level. The end levels are the field's own extremes."""
    rising = scale.levels[0] > scale.low
    ends = (0.0 if rising else scale.low, scale.high)
    tiny = 1e-4 * max(abs(scale.low), abs(scale.high))
    numbers = (ends[0], *scale.levels[1:-1], ends[1])
    return [plain(0.0 if abs(each) < tiny else each, 3).replace("-", "−") for each in numbers]
