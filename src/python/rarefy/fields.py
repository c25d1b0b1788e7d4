"""Fields between the nodes, and the distribution function."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from . import _core
from .polynomials import locate


def evaluate(result: xr.Dataset, x: ArrayLike) -> xr.Dataset:
    """Every nodal field at these x, from its DG polynomials. The dimension x takes the place of element and node."""
    points = np.asarray(x, dtype=float)
    edges = result.x_edge.values
    if points.ndim > 1 or not np.all((points >= edges[0]) & (points <= edges[-1])):
        raise _core.InputError(f"give x as a number or a list within the mesh, from {edges[0]} to {edges[-1]}")
    element, weights = locate(edges, result.sizes["node"], points)
    nodal = result.drop_vars(["x", "weight", "x_edge"]).reset_coords("knudsen")
    chosen = nodal.isel(element=xr.Variable("x", element))
    values = {
        name: (field * xr.Variable(("x", "node"), weights)).sum("node", skipna=False).assign_attrs(field.attrs)
        for name, field in chosen.data_vars.items()
    }
    sampled = xr.Dataset(values, {"x": ("x", np.atleast_1d(points), result.x.attrs)}, result.attrs)
    return sampled.isel(x=0) if points.ndim == 0 else sampled


def distribution(result: xr.Dataset) -> xr.DataArray:
    """f = M + eps g over the velocity along x, with any other directions integrated out."""
    if "g" not in result:
        raise _core.InputError("the fluid equations have no distribution. Choose scheme.equations = 'micro-macro'")
    plain = result.isel(velocity=result.reduced.values == 0)
    thermal = plain.pressure / plain.density  # R T
    gaussian = np.exp(-((plain.v - plain.velocity_x) ** 2) / (2 * thermal))
    f: xr.DataArray = plain.density / np.sqrt(2 * np.pi * thermal) * gaussian + plain.knudsen * plain.g
    f.attrs = {"units": "kg s m-4"} if "units" in result.density.attrs else {}
    return (plain.f if "f" in plain else f).transpose(..., "velocity").rename("f")
