"""Wood-Armer moments, summed across the stations of strips."""

import math

import numpy as np
from scipy import sparse

from ...fem.analysis import Solution
from ...fem.cuts import MOMENT
from ...fem.jit import kernel
from ...model.arrays import Floats, Ints
from ..loading.wood_armer import duals
from ..members.cross_sections import Cuts
from ..members.stations import Stations
from ..members.strength_cases import StrengthCases

_CHUNK = 4e6  # sampled values held at once


def strip_moments(
    solution: Solution, stations: Stations, cuts: Cuts, other: Floats, strength: StrengthCases
) -> Floats:
    """(2, stations, trials). `other` is the direction of the crossing bars."""
    fields, crossings, trials = solution.fields, cuts.crossings, strength.flexural
    points, shares = crossings.samples(solution.mesh, fields.points)
    of_sample, lever = np.repeat(cuts.owner[crossings.line], 2), np.repeat(cuts.lever, 2)
    weights, count = np.repeat(crossings.length / 2, 2), len(stations.member)
    axes = np.stack([stations.lines.normal, *duals(stations.along, other)], axis=1)
    exact = np.ascontiguousarray(cuts.actions[:, MOMENT])
    moments = np.zeros((2, count, len(trials.case)))
    blocks = math.ceil(len(weights) * max(trials.fixed.shape) / _CHUNK)
    for rows in np.array_split(np.arange(count), blocks) if count else ():
        low, high = np.searchsorted(of_sample, [rows[0], rows[-1] + 1])
        block = slice(low, high)
        along, across, twist = _along_bars(
            fields.moments,
            fields.membrane,
            points[block],
            shares[block],
            lever[block],
            weights[block],
            of_sample[block],
            axes,
            exact,
            strength.weights,
        )
        starts = np.searchsorted(of_sample[block], np.r_[rows, rows[-1] + 1])
        integrate = sparse.csr_array((weights[block], np.arange(high - low), starts))
        for face, each in enumerate(trials.wood_armer(along, across, twist)):
            moments[face, rows] = integrate @ each
    return moments * stations.projection[:, None]


@kernel
def _along_bars(
    moments: Floats,
    membrane: Floats,
    points: Ints,
    shares: Floats,
    lever: Floats,
    weights: Floats,
    station: Ints,
    axes: Floats,
    exact: Floats,
    in_use: Floats,
) -> Floats:
    """(3, samples, vectors) the aa, bb and ab parts of the moment about each section's centroid.

    What the smoothed field lacks of a station's exact total is first given back to it, in
    proportion to its size, as that is where smoothing loses it. `axes` holds each station's normal
    and the two duals of its bars.
    """
    vectors = moments.shape[2]
    out, size = np.zeros((3, len(station), vectors)), np.full(len(station), 1e-9)
    lacking, total = exact.copy(), np.zeros(len(exact))
    for i in range(len(station)):
        s = station[i]
        for part in range(3):
            for k in range(4):
                at, share = points[i, k], shares[i, k]
                for c in range(vectors):
                    out[part, i, c] += share * moments[at, part, c]
                for c in range(vectors if membrane.shape[1] else 0):
                    out[part, i, c] += share * lever[i] * membrane[at, part, c]
        x, y = axes[s, 0, 0], axes[s, 0, 1]
        for c in range(vectors):
            xx, yy, xy = out[0, i, c], out[1, i, c], out[2, i, c]
            normal = xx * x * x + yy * y * y + 2 * xy * x * y
            size[i] += (abs(normal) + abs((yy - xx) * x * y + xy * (x * x - y * y))) * in_use[c]
            lacking[s, c] -= weights[i] * normal
        total[s] += weights[i] * size[i]
    for i in range(len(station)):
        s = station[i]
        x, y, share = axes[s, 0, 0], axes[s, 0, 1], size[i] / total[s]
        ax, ay, bx, by = axes[s, 1, 0], axes[s, 1, 1], axes[s, 2, 0], axes[s, 2, 1]
        for c in range(vectors):
            more = share * lacking[s, c]
            xx, yy = out[0, i, c] + more * x * x, out[1, i, c] + more * y * y
            xy = out[2, i, c] + more * x * y
            out[0, i, c] = xx * ax * ax + yy * ay * ay + 2 * xy * ax * ay
            out[1, i, c] = xx * bx * bx + yy * by * by + 2 * xy * bx * by
            out[2, i, c] = xx * ax * bx + yy * ay * by + xy * (ax * by + ay * bx)
    return out
