"""Fields between the nodes, and the distribution function."""

import math

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from . import _core
from .polynomials import Floats, locate, locate_in_plane


def is_plane(result: xr.Dataset) -> bool:
    return "y_edge" in result.variables


def _within(name: str, given: ArrayLike | None, edges: Floats) -> Floats:
    points = np.asarray(given, dtype=float)  # None becomes NaN
    if points.ndim > 1 or not np.all((points >= edges[0]) & (points <= edges[-1])):
        raise _core.InputError(f"give {name} as a number or a list within the mesh, from {edges[0]} to {edges[-1]}")
    return points


def evaluate(result: xr.Dataset, x: ArrayLike, y: ArrayLike | None = None) -> xr.Dataset:
    """Every nodal field at these x, or on the grid of these x and y, from its DG polynomials.

    The dimensions y and x take the place of element and node.
    """
    edges = result.x_edge.values
    points = {"x": _within("x", x, edges)}
    if is_plane(result):
        points = {"y": _within("y", y, result.y_edge.values)} | points
        order = math.isqrt(result.sizes["node"])
        element, weights = locate_in_plane(edges, result.y_edge.values, order, points["x"], points["y"])
    elif y is None:
        element, weights = locate(edges, result.sizes["node"], points["x"])
    else:
        raise _core.InputError("this result has one space dimension. Give x alone")
    nodal = result.drop_vars([*points, "weight", *(f"{axis}_edge" for axis in points)]).reset_coords("knudsen")
    chosen = nodal.isel(element=xr.Variable(tuple(points), element))
    values = {
        name: (field * xr.Variable((*points, "node"), weights)).sum("node", skipna=False).assign_attrs(field.attrs)
        for name, field in chosen.data_vars.items()
    }
    coordinates = {axis: (axis, np.atleast_1d(at), result[axis].attrs) for axis, at in points.items()}
    return xr.Dataset(values, coordinates, result.attrs).isel({axis: 0 for axis, at in points.items() if at.ndim == 0})


def distribution(result: xr.Dataset) -> xr.DataArray:
    """f = M + eps g over the velocities that the grid resolves, with any other directions integrated out."""
    if "g" not in result:
        raise _core.InputError("the fluid equations have no distribution. Choose scheme.equations = 'micro-macro'")
    plain = result.isel(velocity=result.reduced.values == 0)
    thermal = plain.pressure / plain.density  # R T
    resolved = {"v": "velocity_x"} | ({"v_y": "velocity_y"} if "v_y" in plain.variables else {})
    maxwellian = plain.density
    for v, u in resolved.items():
        maxwellian = maxwellian * np.exp(-((plain[v] - plain[u]) ** 2) / (2 * thermal)) / np.sqrt(2 * np.pi * thermal)
    f: xr.DataArray = maxwellian + plain.knudsen * plain.g
    f.attrs = {"units": "kg s m-4" if len(resolved) == 1 else "kg s2 m-5"} if "units" in result.density.attrs else {}
    return (plain.f if "f" in plain else f).transpose(..., "velocity").rename("f")
