"""Pictures of a solid's boundaries, and of the loads on them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore[import-untyped,unused-ignore]

from .. import _core
from ..polynomials import Floats, count_along_axis, sampled
from .layout import Runs, add_legend, is_positive, is_wall, label, literal

LOADS = ("surface_pressure", "surface_shear", "surface_heat_flux")
EYE = np.array([-0.52, -0.74, 0.42])  # the direction from which a solid is seen
STEPS = 3  # along each edge of a face


def _on_faces(part: xr.Dataset, name: str) -> Floats:
    """A value of the surface at the four corners of the tiles that each face is drawn with: (tile, corner)."""
    points = count_along_axis(part.sizes["node"], 3) ** 2
    at = sampled(part[name].values.reshape(-1, points), STEPS)
    return np.stack([at[:, :-1, :-1], at[:, :-1, 1:], at[:, 1:, 1:], at[:, 1:, :-1]], axis=-1).reshape(-1, 4)


def _part(title: str, state: xr.Dataset, walls_alone: bool) -> xr.Dataset:
    if "surface_weight" not in state.variables:
        raise _core.InputError(f"{title} holds no loads: its boundaries are periodic")
    if state.sizes["node"] == 1:
        raise _core.InputError(f"{title} has one point on each face, which gives it no shape. Export it for ParaView")
    names = state.surface_boundary.values
    walls = np.isin(names, [name for name in set(names) if is_wall(state, name)])
    return state.isel(surface_point=walls) if walls_alone and walls.any() else state


def _draw(axes: Any, part: xr.Dataset, colours: Floats, shows_inside: bool) -> None:
    """With `shows_inside`, the faces that hide the gas from the eye are left out, as in a doll's house."""
    tiles = np.stack([_on_faces(part, f"surface_{axis}") for axis in "xyz"], axis=-1)
    normals = np.stack([_on_faces(part, f"surface_normal_{axis}").mean(axis=1) for axis in "xyz"], axis=-1)

    centres = tiles.mean(axis=1) - tiles.mean(axis=(0, 1))
    is_body = np.sum(centres * normals) <= 1e-9 * np.abs(centres).sum()  # which has the gas outside it
    eye = EYE
    if is_body:  # a part of one is seen from the side of its gas
        facing = normals.mean(axis=0)
        eye = np.where(np.abs(facing) > 0.2, -np.sign(facing) * np.abs(EYE), EYE)
    axes.view_init(elev=np.degrees(np.arcsin(eye[2])), azim=np.degrees(np.arctan2(eye[1], eye[0])))
    shown = normals @ eye < 0 if shows_inside or is_body else np.full(len(tiles), True)
    tiles = tiles - 1e-4 * np.ptp(centres) * normals[:, None]  # so that the two sides of a thin wall lie apart
    lit = colours.copy()
    lit[:, :3] *= 0.8 + 0.2 * np.abs(normals @ eye).clip(0, 1)[:, None]
    axes.add_collection3d(Poly3DCollection(tiles[shown], facecolors=lit[shown], edgecolors=lit[shown], linewidths=0.3))
    low, high = tiles.min(axis=(0, 1)), tiles.max(axis=(0, 1))
    size = np.maximum(high - low, 0.05 * (high - low).max())
    for axis, middle, length in zip("xyz", (low + high) / 2, size, strict=True):
        axes.set(**{f"{axis}lim": (middle - length / 2, middle + length / 2), f"{axis}label": label(part[axis])})
    axes.set_box_aspect(size, zoom=0.9)
    axes.locator_params(nbins=3)


def _panels(rows: int, columns: int) -> tuple[Figure, list[Any]]:
    figure = Figure(figsize=(4.8 * columns, 4.4 * rows), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, i + 1, projection="3d") for i in range(rows * columns)]


def boundaries(states: Runs) -> Figure:
    """Each in its own colour, as seen from within the gas."""
    figure, axes = _panels(1, len(states))
    for each, (title, state) in zip(axes, states.items(), strict=True):
        part = _part(title, state, False)
        names, numbers = np.unique(part.surface_boundary.values, return_inverse=True)
        of_tiles = _on_faces(part.assign(number=("surface_point", numbers)), "number").mean(axis=1).round()
        palette = colormaps["tab10"](np.arange(len(names)) % 10)
        _draw(each, part, palette[of_tiles.astype(int)], True)
        keys = [Line2D([], [], lw=6, color=own, label=literal(name)) for name, own in zip(names, palette, strict=True)]
        add_legend(each, keys)
        each.set_title(title)
    return figure


def loads(states: Runs, log: bool, names: Sequence[str] = LOADS) -> Figure:
    """The pressure, the shear and the heat flux on the walls."""
    figure, axes = _panels(len(states), len(names))
    remaining = iter(axes)
    for title, state in states.items():
        part = _part(title, state, True)
        for name, each in zip(names, remaining, strict=False):
            values = part[name].values
            high = float(np.nanmax(values))
            scale = Normalize(np.nanmin(values), high)
            if log and is_positive(values):
                scale = LogNorm(max(float(np.nanmin(values)), 1e-4 * high), high, clip=True)
            colours = ScalarMappable(scale, "viridis")
            _draw(each, part, colours.to_rgba(_on_faces(part, name).mean(axis=1)), False)
            bar = figure.colorbar(colours, ax=each, label=label(part[name]), shrink=0.8, orientation="horizontal")
            bar.ax.tick_params(labelrotation=30)
            each.set_title(title, fontsize="medium")
    return figure
