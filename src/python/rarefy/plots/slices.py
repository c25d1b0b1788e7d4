"""The plane of a solid that a picture shows."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from .. import _core
from ..fields import evaluate, extent, is_solid, mesh_arrays


def sliced(result: xr.Dataset, plane: str) -> xr.Dataset:
    """The same result, whose pictures show this plane, such as "y=0.01". An axis alone means half way along it."""
    if not is_solid(result):
        raise _core.InputError("only a result in three dimensions has slices. Remove --slice")
    axis, _, value = (part.strip() for part in plane.lower().partition("="))
    try:
        at = float(value) if value else None
        low, high = extent(result, axis)
    except (ValueError, KeyError):
        raise _core.InputError(f"{plane} is no plane. Give one as in z=0.01") from None
    return result.assign_attrs(slice_axis=axis, slice_at=(low + high) / 2 if at is None else at)


def plane_of(state: xr.Dataset) -> tuple[str, dict[str, float]]:
    """The two axes that a picture shows, and where it lies along any third."""
    if not is_solid(state):
        return "xy", {}
    attributes = (state if "slice_axis" in state.attrs else sliced(state, "z")).attrs
    return "xyz".replace(attributes["slice_axis"], ""), {attributes["slice_axis"]: attributes["slice_at"]}


def on_slice(state: xr.Dataset, fields: Sequence[str], pixels: int) -> xr.Dataset:
    """These fields on an even grid. Its axes are called x and y, and labelled as those of the solid."""
    shown, hidden = plane_of(state)
    lines = {axis: np.linspace(*extent(state, axis), pixels) for axis in shown}
    at = evaluate(state[[*fields, *mesh_arrays(state)]], **lines, **hidden)
    if np.isnan(at[fields[0]].values).all():
        raise _core.InputError("there is no gas in this plane. Choose another, as with --slice z=0.01")
    axes = {own: (own, lines[axis], {**at[axis].attrs, "axis": axis}) for own, axis in zip("xy", shown, strict=True)}
    return xr.Dataset({name: (("y", "x"), at[name].values, at[name].attrs) for name in fields}, axes)
