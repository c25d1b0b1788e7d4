"""Cases and measures that several tests share."""

import warnings

import numpy as np
import pytest

import rarefy


def solve(case, **overrides):
    """The last state of a case or an example. Overrides are spelt section_key."""
    case = rarefy.example(case) if isinstance(case, str) else case
    simulation = rarefy.Simulation(case, dotted(overrides))
    simulation.solve()
    return simulation.state()


def dotted(overrides):
    return {key if "." in key else key.replace("_", ".", 1): value for key, value in overrides.items()}


def ignoring_grid_warnings(function, *arguments, **keywords):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*velocity grid misses", rarefy.RarefyWarning)
        return function(*arguments, **keywords)


def tube(left, right, end, knudsen, elements=100):
    """A Riemann problem on [0, 1], of states (density, velocity, pressure). Everything else is left to defaults."""
    names = ("density", "velocity_x", "pressure")
    return {
        "gas": {"knudsen": knudsen},
        "mesh": {"x": [0, 1], "elements": elements},
        "initial": {name: f"x < 0.5 ? {a} : {b}" for name, a, b in zip(names, left, right, strict=True)},
        "boundary": {"left": "fixed", "right": "fixed"},
        "time": {"end": end},
    }


def mean(state, values):
    return float((state.weight.values * np.asarray(values)).sum() / state.weight.values.sum())


def distance(a, b, name="density"):
    """The mean of |a - b|, on the nodes of a."""
    there = rarefy.evaluate(b[[name, "x_edge"]], a.x.values.ravel())[name].values
    return mean(a, np.abs(a[name].values - there.reshape(a.x.shape)))


def long(*values):
    """A test's parameters, for make validate only."""
    return pytest.param(*values, marks=pytest.mark.long)
