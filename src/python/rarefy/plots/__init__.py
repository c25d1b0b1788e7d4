"""Pictures of results. Each function but `animate` returns a matplotlib Figure, and none needs a display."""

from .animation import animate
from .layout import NAMES, Runs, label, nearest, panels
from .lines import history, profiles
from .maps import contours, heat_flux_lines, phase_space, streamlines
from .shapes import mesh, surface
from .slices import sliced

__all__ = [
    "NAMES",
    "Runs",
    "animate",
    "contours",
    "heat_flux_lines",
    "history",
    "label",
    "mesh",
    "nearest",
    "panels",
    "phase_space",
    "profiles",
    "sliced",
    "streamlines",
    "surface",
]
