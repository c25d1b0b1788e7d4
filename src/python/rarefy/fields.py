"""Fields between the nodes, and the distribution function."""

import math
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from xarray.core import indexing

from . import _core
from .polynomials import Floats, locate, locate_in_mesh, locate_in_plane, mapped


def is_grid(result: xr.Dataset) -> bool:
    """Whether its mesh is a line or a rectangle, and so has edges in place of points."""
    return "mesh_x" not in result.variables


def is_plane(result: xr.Dataset) -> bool:
    return "y_edge" in result.variables or not is_grid(result)


def is_axisymmetric(result: xr.Dataset) -> bool:
    return "\naxisymmetric = true" in result.attrs.get("case", "")


def extent(result: xr.Dataset, axis: str) -> tuple[float, float]:
    """The least and the greatest x or y of the mesh."""
    values = result[f"{axis}_edge"].values if is_grid(result) else mapped(result[f"mesh_{axis}"].values, 7)
    return float(values.min()), float(values.max())


def _within(result: xr.Dataset, axis: str, given: ArrayLike | None) -> Floats:
    points = np.asarray(given, dtype=float)  # None becomes NaN
    low, high = extent(result, axis)
    slack = 0 if is_grid(result) else 1e-3 * (high - low)  # a polynomial only comes near its curve
    if points.ndim > 1 or not np.all((points >= low - slack) & (points <= high + slack)):
        raise _core.InputError(f"give {axis} as a number or a list within the mesh, from {low} to {high}")
    return points


class _AtPoints(xr.backends.BackendArray):
    """A nodal field at some points. On those of a picture, g would fill the memory, so it waits until indexed."""

    def __init__(self, field: xr.Variable, element: xr.Variable, weights: xr.Variable) -> None:
        self.field, self.element, self.weights = field, element, weights
        self.dims = [
            dim for own in field.dims if own != "node" for dim in (element.dims if own == "element" else [own])
        ]
        self.shape = tuple({**field.sizes, **element.sizes}[dim] for dim in self.dims)
        self.dtype = np.dtype(float)

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.BASIC, self._weigh)

    def _weigh(self, key: tuple[Any, ...]) -> Floats:
        part = dict(zip(self.dims, key, strict=True))
        field, element, weights = (of.isel(part, "ignore") for of in (self.field, self.element, self.weights))
        return (field.isel(element=element) * weights).sum("node", skipna=False).values

    def variable(self) -> xr.Variable:
        lazy = xr.Variable(self.dims, indexing.LazilyIndexedArray(self), self.field.attrs)
        return lazy if lazy.size > 1e7 else lazy.load()


def evaluate(result: xr.Dataset, x: ArrayLike, y: ArrayLike | None = None) -> xr.Dataset:
    """Every nodal field at these x, or on the grid of these x and y, from its DG polynomials.

    The dimensions y and x take the place of element and node. Where there is no gas, the fields are NaN.
    """
    points = {"x": _within(result, "x", x)}
    if is_plane(result):
        points = {"y": _within(result, "y", y)} | points
        order = math.isqrt(result.sizes["node"])
        if not is_grid(result):
            locator = _core.Locator(result.mesh_x.values, result.mesh_y.values)
            element, weights = locate_in_mesh(locator, order, points["x"], points["y"])
        else:
            edges = result.x_edge.values, result.y_edge.values
            element, weights = locate_in_plane(*edges, order, points["x"], points["y"])
    elif y is None:
        element, weights = locate(result.x_edge.values, result.sizes["node"], points["x"])
    else:
        raise _core.InputError("this result has one space dimension. Give x alone")
    nodal = result.drop_dims(["edge", "row_edge", "mesh_point", "side", "surface_point", "boundary"], errors="ignore")
    nodal = nodal.drop_vars([*points, "weight"]).reset_coords("knudsen")
    places = xr.Variable(tuple(points), element), xr.Variable((*points, "node"), weights)
    values = {name: _AtPoints(field.variable, *places).variable() for name, field in nodal.data_vars.items()}
    others = {name: of for name, of in nodal.coords.items() if "element" not in of.dims}
    coordinates = {axis: (axis, np.atleast_1d(at), result[axis].attrs) for axis, at in points.items()}
    whole = xr.Dataset(values, others | coordinates, result.attrs)
    return whole.isel({axis: 0 for axis, at in points.items() if at.ndim == 0})


def distribution(result: xr.Dataset) -> xr.DataArray:
    """f = M + eps g over the velocities that the grid resolves, with any other directions integrated out."""
    if "g" not in result:
        raise _core.InputError(
            "this result has no distribution. If it is a steady one, resume it with output.distribution = true. "
            "If it is of the fluid equations, choose scheme.equations = 'micro-macro'"
        )
    plain = result.isel(velocity=result.reduced.values == 0)
    thermal = plain.pressure / plain.density  # R T
    means = {"v": plain.velocity_x, "v_y": plain.get("velocity_y"), "v_z": 0}
    resolved = {v: u for v, u in means.items() if v in plain.variables}
    maxwellian = plain.density
    for v, u in resolved.items():
        maxwellian = maxwellian * np.exp(-((plain[v] - u) ** 2) / (2 * thermal)) / np.sqrt(2 * np.pi * thermal)
    f: xr.DataArray = maxwellian + plain.knudsen * plain.g
    units = ("kg s m-4", "kg s2 m-5", "kg s3 m-6")[len(resolved) - 1]
    f.attrs = {"units": units} if "units" in result.density.attrs else {}
    return (plain.f if "f" in plain else f).transpose(..., "velocity").rename("f")
