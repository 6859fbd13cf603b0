"""Soil that takes no tension: finds where a whole combination keeps contact."""

import numpy as np

from ..model.errors import InputError
from ..model.model import Model
from .analysis import load_vectors
from .loads import Loading
from .system import System, build_system

_MOST_ITERATIONS = 60
_RUNAWAY = 1e4  # times the deflection with full contact


class OverturnsError(Exception):
    """No contact area can balance the load."""


def settled_system(model: Model, system: System, loading: Loading) -> System:
    """The system with soil only where one load vector presses on it; itself if nothing lifts."""
    mesh, ground = system.mesh, system.ground
    pulls = np.zeros(len(mesh.xy), dtype=bool)
    pulls[mesh.corners[np.array([s.tension for s in model.soils] + [False])[ground.soil]]] = True
    _, loads, pull = load_vectors(system, loading)
    np.add.at(loads, system.springs.node, pull)
    trial, scale = system, 0.0
    for _ in range(_MOST_ITERATIONS):
        w = trial.solve(loads)[0][:, 0, 0]
        scale = scale or float(np.abs(w).max())
        if np.abs(w).max() > _RUNAWAY * scale:
            break
        contact = (system.soil > 0) & (pulls | (w >= -1e-9 * scale))
        if np.array_equal(contact, trial.soil > 0):
            return trial
        try:
            trial = build_system(model, mesh, system.sections, contact)
        except InputError:
            break
    raise OverturnsError
