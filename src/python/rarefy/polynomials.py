"""The DG polynomials through the values at each element's Gauss points."""

import functools
from collections.abc import Sequence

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


def count_along_axis(count: int, axes: int) -> int:
    """Of an element's nodes, or of the points of its map."""
    return int(round(count ** (1 / axes)))


def _weights(order: int, local: Sequence[Floats]) -> Floats:
    """(point, node), at these coordinates of (-1, 1). The first axis counts fastest."""
    return functools.reduce(
        lambda fast, slow: (slow[:, :, None] * fast[:, None, :]).reshape(len(fast), -1),
        [lagrange(order, along) for along in local],
    )


def _lattice(coordinates: Sequence[ArrayLike]) -> list[Floats]:
    """Each coordinate of all their combinations, with x as the last dimension."""
    return list(np.meshgrid(*(np.asarray(of, dtype=float) for of in coordinates[::-1]), indexing="ij"))[::-1]


def locate_in_grid(edges: Sequence[Floats], order: int, at: Sequence[ArrayLike]) -> tuple[NDArray[np.intp], Floats]:
    """On the lattice of these x, y and z: the elements (z, y, x), and the weights (z, y, x, node) of their nodes.

    An edge counts to its right.
    """
    points = _lattice(at)
    element, stride, local = np.zeros(points[0].shape, np.intp), 1, []
    for along, x in zip(edges, points, strict=True):
        own = np.clip(np.searchsorted(along, x, side="right") - 1, 0, len(along) - 2)
        local.append((2 * (x - along[own]) / (along[own + 1] - along[own]) - 1).ravel())
        element, stride = element + stride * own, stride * (len(along) - 1)
    return element, _weights(order, local).reshape(*element.shape, -1)


def locate_in_mesh(
    locator: _core.Locator, order: int, at: Sequence[ArrayLike], slack: float = 1e-3
) -> tuple[NDArray[np.intp], Floats]:
    """Likewise in any mesh. The weights are NaN where a point is outside it by more than `slack` of an element."""
    points = _lattice(at)
    element, beyond, *reference = locator.locate([along.ravel() for along in points]).T
    weights = _weights(order, [2 * along for along in reference[: len(at)]])
    weights[(element < 0) | (beyond > slack)] = np.nan
    return np.maximum(element, 0).astype(np.intp).reshape(points[0].shape), weights.reshape(*points[0].shape, -1)


def _along_all_axes(values: Floats, weights: Floats, axes: int) -> Floats:
    result = values.reshape(len(values), *[weights.shape[1]] * axes)
    for _ in range(axes):
        result = np.tensordot(result, weights, (1, 1))
    return result


def sampled(nodal: Floats, count: int, axes: int = 2) -> Floats:
    """Values (element, node), at so many equal steps across each element: (element, eta, xi), or with zeta first."""
    order = count_along_axis(nodal.shape[1], axes)
    return _along_all_axes(nodal, lagrange(order, np.linspace(-1, 1, count, dtype=float)), axes)


def mapped(points: Floats, count: int, axes: int = 2) -> Floats:
    """Likewise mesh_x, mesh_y or mesh_z."""
    degree = count_along_axis(points.shape[1], axes) - 1
    given, wanted = (legendre.legvander(np.linspace(-1, 1, steps), degree) for steps in (degree + 1, count))
    return _along_all_axes(points, np.asarray(wanted @ np.linalg.inv(given)), axes)
