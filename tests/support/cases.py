"""Cases and measures that several tests share."""

import warnings

import numpy as np
import pytest

import rarefy


def solved(case, **overrides):
    """The simulation of a case or an example, at its end. Overrides are spelt section_key."""
    simulation = rarefy.Simulation(rarefy.example(case) if isinstance(case, str) else case, dotted(overrides))
    simulation.solve()
    return simulation


def solve(case, **overrides):
    return solved(case, **overrides).state()


def run_once(case, overrides=None, **keywords):
    """A whole run, on the mesh and the grid that it starts with."""
    return rarefy.run(case, {"scheme.accuracy": 0} | (overrides or {}), **keywords)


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


def wall(temperature=1, **more):
    return {"type": "wall", "temperature": temperature} | more


def inflow(density=1, temperature=1, **more):
    return {"type": "inflow", "density": density, "temperature": temperature} | more


def pressure(value, temperature=1):
    return {"type": "pressure", "pressure": value, "temperature": temperature}


def feed(mass_flow, temperature=1, **more):
    return {"type": "mass-flow", "mass_flow": mass_flow, "temperature": temperature} | more


def gap(knudsen, left, right, **gas):
    """A uniform gas on [0, 1], whose steady state is asked for."""
    return {
        "gas": {"knudsen": knudsen, "velocity_dimensions": 3} | gas,
        "mesh": {"x": [0, 1], "elements": 12, "spacing": "cosine"},
        "initial": {"density": 1, "temperature": 1},
        "boundary": {"left": left, "right": right},
        "time": {"steady": 1e-8},
    }
