"""The DG polynomials through the values at each element's Gauss points."""

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def locate(edges: Floats, nodes: int, x: ArrayLike) -> tuple[NDArray[np.intp], Floats]:
    """The element of each x, and the weights (x, node) of its nodes there. An edge counts to its right."""
    points = np.atleast_1d(np.asarray(x, dtype=float))
    element = np.clip(np.searchsorted(edges, points, side="right") - 1, 0, len(edges) - 2)
    local = 2 * (points - edges[element]) / (edges[element + 1] - edges[element]) - 1
    gauss, weights = legendre.leggauss(nodes)
    # Gauss's rule takes nodal values to Legendre coefficients exactly.
    to_modes = (legendre.legvander(gauss, nodes - 1) * weights[:, None] * (np.arange(nodes) + 0.5)).T
    return element, legendre.legvander(local, nodes - 1) @ to_modes


def locate_in_plane(
    edges: Floats, y_edges: Floats, order: int, x: ArrayLike, y: ArrayLike
) -> tuple[NDArray[np.intp], Floats]:
    """Likewise on the grid of these x and y: elements (y, x), and weights (y, x, node)."""
    column, along_x = locate(edges, order, x)
    row, along_y = locate(y_edges, order, y)
    weights = np.einsum("ja,ib->jiab", along_y, along_x).reshape(len(row), len(column), -1)
    return row[:, None] * (len(edges) - 1) + column, weights
