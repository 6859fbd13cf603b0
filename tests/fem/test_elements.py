"""Patch tests and convergence rates of the shell, on distorted meshes."""

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

from slabwright.fem import shell
from slabwright.fem.sections import ShellProperties
from slabwright.fem.system import stiffness_matrix

E, NU = 30_000.0, 0.3
PLANE = np.array([[1, NU, 0], [NU, 1, 0], [0, 0, (1 - NU) / 2]]) * E / (1 - NU**2)
SHAPES = ["quads", "triangles", "mixed"]


def grid(nx, ny, width, height, shape, jitter=0.25):
    x, y = np.meshgrid(np.linspace(0, width, nx + 1), np.linspace(0, height, ny + 1), indexing="ij")
    xy = np.column_stack([x.ravel(), y.ravel()])
    rim = ((xy == 0) | (xy == [width, height])).any(axis=1)
    noise = np.random.default_rng(1).uniform(-jitter, jitter, xy.shape) * [width / nx, height / ny]
    xy += noise * ~rim[:, None]
    elements = []
    for i in range(nx):
        for j in range(ny):
            a, b = i * (ny + 1) + j, (i + 1) * (ny + 1) + j
            if shape == "quads" or (shape == "mixed" and (i + j) % 2):
                elements.append([a, b, b + 1, a + 1])
            else:
                elements += [[a, b, b + 1, -1], [a, b + 1, a + 1, -1]]
    return xy, np.array(elements), rim


def section(count, h, thick, level=0.0):
    compliance = np.eye(2) * thick / (5 / 6 * PLANE[2, 2] * h)
    stacked = (np.tile(each, (count, 1, 1)) for each in (PLANE * h**3 / 12, compliance, PLANE * h))
    return ShellProperties(*stacked, np.full(count, level))


def solve(matrix, held, given, loads=0.0):
    movement, free = np.where(held, given, 0.0).ravel(), ~held.ravel()
    right = np.ravel(loads) - matrix @ movement
    movement[free] = spsolve(matrix[free][:, free].tocsc(), right[free])
    return movement.reshape(held.shape)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("h", "thick"), [(200, False), (200, True), (2000, True), (2, True)])
def test_constant_curvature_and_strain_are_exact_with_an_offset(shape, h, thick):
    xy, elements, rim = grid(4, 3, 2000, 1500, shape)
    x, y = xy.T
    level, curvature, strain = 0.4 * h, np.array([3, -1, 4]) * 1e-7, np.array([2, 5, -3]) * 1e-5
    w = -(curvature[0] * x * x + curvature[1] * y * y + curvature[2] * x * y) / 2
    slope_x = -(curvature[0] * x + curvature[2] * y / 2)
    slope_y = -(curvature[1] * y + curvature[2] * x / 2)
    u, v = strain[0] * x + strain[2] * y / 2, strain[1] * y + strain[2] * x / 2
    exact = np.column_stack([w, slope_x, slope_y, u - level * slope_x, v - level * slope_y, 0 * x])
    properties = section(len(elements), h, thick, level)
    held = np.tile(rim[:, None], 6)
    held[:, 5] = False  # constant stress must need no drilling moments
    movement = solve(stiffness_matrix(xy, elements, properties, 6), held, exact)
    assert movement == pytest.approx(exact, abs=1e-8)

    forces, resultants = np.zeros((2, len(elements), 4, 6, 1))
    shell.recover(xy, elements, *properties, movement[..., None].copy(), forces, resultants)
    expected = np.r_[PLANE @ curvature * h**3 / 12, PLANE @ strain * h]
    assert np.abs(resultants[elements >= 0][..., 0] / expected - 1).max() < 1e-5


@pytest.mark.parametrize("elements", [[[0, 1, 2, 3]], [[0, 1, 2, -1]]])
@pytest.mark.parametrize("thick", [False, True])
def test_one_element_has_exactly_six_free_movements(elements, thick):
    xy = np.array([[0.0, 0], [1.1, 0.1], [0.9, 1.2], [-0.2, 0.8]])[: 3 + (elements[0][3] >= 0)]
    matrix = stiffness_matrix(xy, np.array(elements), section(1, 0.3, thick, 0.1), 6).toarray()
    eigenvalues = np.linalg.eigvalsh(matrix)
    assert matrix == pytest.approx(matrix.T, abs=1e-9)
    assert (eigenvalues < 1e-9 * eigenvalues.max()).sum() == 6
    assert eigenvalues.min() > -1e-9 * eigenvalues.max()


def sine_load_error(count, shape, h, thick):
    """A simply supported square under one sine wave of load, which has a closed form."""
    side = 6000.0
    xy, elements, rim = grid(count, count, side, side, shape)
    wave = np.sin(np.pi * xy / side).prod(axis=1)
    k2 = 2 * (np.pi / side) ** 2
    exact = wave * (1 / (PLANE[0, 0] * h**3 / 12 * k2**2) + thick / (5 / 6 * PLANE[2, 2] * h * k2))
    loads = np.zeros((len(xy), 3))
    for element in elements:
        nodes = element[element >= 0]
        x, y = xy[nodes].T
        area = (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
        loads[nodes, 0] += area / len(nodes) * np.sin(np.pi * xy[nodes].mean(axis=0) / side).prod()
    on_x, on_y = ((xy == 0) | (xy == side)).T
    held = np.column_stack([rim, on_y, on_x])
    matrix = stiffness_matrix(xy, elements, section(len(elements), h, thick), 3)
    w = solve(matrix, held, 0.0, loads)[:, 0]
    return np.linalg.norm(w - exact) / np.linalg.norm(exact)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("h", "thick"), [(200, False), (1200, True), (0.6, True)])
def test_deflection_converges_at_second_order_without_locking(shape, h, thick):
    coarse, fine = (sine_load_error(count, shape, h, thick) for count in (8, 32))
    assert np.log2(coarse / fine) / 2 > 1.8
    assert fine < 0.005


def test_membrane_cantilever(verify):
    length, depth, h, force = 4800.0, 1200.0, 100.0, 1e4
    xy, elements, _ = grid(16, 4, length, depth, "quads", jitter=0.15)
    loads, held = np.zeros((len(xy), 6)), np.zeros((len(xy), 6), dtype=bool)
    held[:, :3] = held[xy[:, 0] == 0] = True
    tip = xy[:, 0] == length
    loads[tip, 4] = force * np.array([1, 2, 2, 2, 1]) / 8
    movement = solve(stiffness_matrix(xy, elements, section(64, h, False), 6), held, 0.0, loads)
    beam = force * length**3 / (E * h * depth**3 / 4) + force * length / (
        5 / 6 * PLANE[2, 2] * h * depth
    )
    verify(
        "In-plane cantilever, tip deflection, mm",
        "Timoshenko beam",
        beam,
        movement[tip, 4].mean(),
        0.02,
    )
