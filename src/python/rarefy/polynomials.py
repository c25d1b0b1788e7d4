"""The DG polynomials through the values at each element's Gauss points."""

import math

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike, NDArray

from . import _core

Floats = NDArray[np.float64]


def lagrange(nodes: int, local: Floats) -> Floats:
    """The weights (point, node) of an element's Gauss nodes along one axis, at these points of (-1, 1)."""
    gauss, weights = legendre.leggauss(nodes)
    # Gauss's rule takes nodal values to Legendre coefficients exactly.
    to_modes = (legendre.legvander(gauss, nodes - 1) * weights[:, None] * (np.arange(nodes) + 0.5)).T
    return np.asarray(legendre.legvander(local, nodes - 1) @ to_modes)


def locate(edges: Floats, nodes: int, x: ArrayLike) -> tuple[NDArray[np.intp], Floats]:
    """The element of each x, and the weights (x, node) of its nodes there. An edge counts to its right."""
    points = np.atleast_1d(np.asarray(x, dtype=float))
    element = np.clip(np.searchsorted(edges, points, side="right") - 1, 0, len(edges) - 2)
    local = 2 * (points - edges[element]) / (edges[element + 1] - edges[element]) - 1
    return element, lagrange(nodes, local)


def locate_in_plane(
    edges: Floats, rows: Floats, order: int, x: ArrayLike, y: ArrayLike
) -> tuple[NDArray[np.intp], Floats]:
    """Likewise on the grid of these x and y: elements (y, x), and weights (y, x, node)."""
    column, along_x = locate(edges, order, x)
    row, along_y = locate(rows, order, y)
    weights = np.einsum("ja,ib->jiab", along_y, along_x).reshape(len(row), len(column), -1)
    return row[:, None] * (len(edges) - 1) + column, weights


def locate_in_mesh(
    locator: _core.Locator, order: int, x: ArrayLike, y: ArrayLike, slack: float = 1e-3
) -> tuple[NDArray[np.intp], Floats]:
    """Likewise in any mesh. The weights are NaN where a point is outside it by more than `slack` of an element."""
    across, up = np.meshgrid(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
    element, xi, eta, beyond = locator.locate(across.ravel(), up.ravel()).T
    weights = np.einsum("pa,pb->pab", lagrange(order, 2 * eta), lagrange(order, 2 * xi))
    weights[(element < 0) | (beyond > slack)] = np.nan
    return np.maximum(element, 0).astype(np.intp).reshape(across.shape), weights.reshape(*across.shape, -1)


def _along_both_axes(values: Floats, weights: Floats) -> Floats:
    square = values.reshape(len(values), weights.shape[1], weights.shape[1])
    return np.asarray(weights @ square @ weights.T)


def sampled(nodal: Floats, count: int) -> Floats:
    """Values (element, node), at so many equal steps across each element: (element, eta, xi)."""
    return _along_both_axes(nodal, lagrange(math.isqrt(nodal.shape[1]), np.linspace(-1, 1, count, dtype=float)))


def mapped(points: Floats, count: int) -> Floats:
    """Likewise mesh_x or mesh_y."""
    degree = math.isqrt(points.shape[1]) - 1
    given, wanted = (legendre.legvander(np.linspace(-1, 1, steps), degree) for steps in (degree + 1, count))
    return _along_both_axes(points, np.asarray(wanted @ np.linalg.inv(given)))
