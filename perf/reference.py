"""The two problems for time to accuracy, and their answers by a method that shares nothing with rarefy."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

import rarefy

Floats = NDArray[np.float64]


def maxwellian(density: Any, velocity: Any, temperature: Any, v: Floats) -> Floats:
    f: Floats = density / np.sqrt(2 * np.pi * temperature) * np.exp(-((v - velocity) ** 2) / (2 * temperature))
    return f


def solve_periodic(f: Floats, v: Floats, length: float, knudsen: float, end: float, dimensions: int = 1) -> Floats:
    """The density of the BGK equation from the Maxwellian f(v, x): Fourier in x, a uniform grid in v, classical RK4.

    With more velocity dimensions, a second distribution holds the squared speed across x.
    """
    cells = f.shape[1]
    wavenumber = 2 * np.pi * np.fft.rfftfreq(cells, length / cells)
    weights = (v[1] - v[0]) * np.vstack([v**0, v, v**2])
    column = v[:, None]

    def equilibrium(plain: Floats, across: Floats | float, shared_by: int) -> Floats:
        density, momentum, second = weights @ plain
        velocity = momentum / density
        temperature = ((second + across) / density - velocity**2) / shared_by
        gas = maxwellian(density, velocity, temperature, column)
        return np.array([gas, (dimensions - 1) * temperature * gas] if dimensions > 1 else [gas])

    def rate(f: Floats) -> Floats:
        collisions = (equilibrium(f[0], weights[0] @ f[1:].sum(axis=0), dimensions) - f) / knudsen
        return collisions - column * np.fft.irfft(1j * wavenumber * np.fft.rfft(f), cells)

    f = equilibrium(f, 0, 1)
    steps = int(end * (np.abs(v).max() * wavenumber[-1] + 1 / knudsen) / 2) + 400
    dt = end / steps
    for _ in range(steps):
        a = rate(f)
        b = rate(f + dt / 2 * a)
        c = rate(f + dt / 2 * b)
        f = f + dt / 6 * (a + 2 * b + 2 * c + rate(f + dt * c))
    density: Floats = weights[0] @ f[0]
    return density


def _interpolate(values: Floats, cells: int) -> Floats:
    return np.fft.irfft(np.fft.rfft(values), cells) * cells / len(values)


@dataclass(frozen=True)
class Problem:
    name: str
    case: dict[str, Any]
    solve: Callable[[], tuple[Floats, Floats]]

    @cached_property
    def reference(self) -> tuple[Floats, Floats]:
        """x, and the density there."""
        return self.solve()

    def error(self, result: xr.Dataset) -> float:
        """The mean of |density - reference| at the end."""
        x, density = self.reference
        found = rarefy.evaluate(result[["density", "x_edge"]].isel(time=-1), x).density.values
        return float(np.abs(found - density).mean())


def wave(knudsen: float) -> Problem:
    def solve() -> tuple[Floats, Floats]:
        density = 1 + 0.2 * np.sin(2 * np.pi * np.arange(48) / 48)
        v = np.linspace(-8, 10, 40)
        final = solve_periodic(maxwellian(density, 1, 1 / density, v[:, None]), v, 1, knudsen, 0.2)
        return np.arange(1021) / 1021, _interpolate(final, 1021)

    case = {
        "gas": {"knudsen": knudsen},
        "mesh": {"x": [0, 1]},
        "initial": {"density": "1 + 0.2 * sin(2 * pi * x)", "velocity_x": 1, "pressure": 1},
        "time": {"end": 0.2},
    }
    return Problem(f"wave at eps = {knudsen:g}", case, solve)


def tube() -> Problem:
    def solve() -> tuple[Floats, Floats]:
        # The tube and its mirror image are periodic. The jumps fall midway between two points.
        cells = 1024
        x = (np.arange(cells) + 0.5) * 2 / cells
        v = np.linspace(-7, 7, 48)
        dense = np.abs(x - 1) > 0.5
        f = maxwellian(np.where(dense, 1, 0.125), 0, np.where(dense, 1, 0.8), v[:, None])
        return x[: cells // 2], solve_periodic(f, v, 2, 1e-2, 0.1)[: cells // 2]

    case = {
        "gas": {"knudsen": 1e-2},
        "mesh": {"x": [0, 1]},
        "initial": {"density": "x < 0.5 ? 1 : 0.125", "pressure": "x < 0.5 ? 1 : 0.1"},
        "boundary": {"left": "fixed", "right": "fixed"},
        "time": {"end": 0.1},
    }
    return Problem("tube at eps = 0.01", case, solve)
