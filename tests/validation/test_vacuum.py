"""Gas next to nothing. A warning fails a test, so these also show that the guards stay quiet."""

import math

import numpy as np
import pytest
from cases import feed, gap, inflow, mean, solve, solved, wall

import rarefy

ROOT_TWO_PI = np.sqrt(2 * np.pi)


def expansion(knudsen, thin, **gas):
    return {
        "gas": {"knudsen": knudsen, "velocity_dimensions": 3} | gas,
        "mesh": {"x": [-1, 2], "elements": 60},
        "initial": {"density": f"x < 0 ? 1 : {thin}", "temperature": 1},
        "boundary": {"left": "fixed", "right": "outflow"},
        "time": {"end": 0.3},
    }


def escaped(state):
    assert all(np.isfinite(state[name]).all() for name in ("velocity_x", "temperature", "heat_flux_x", "stress_xx"))
    return 3 * mean(state, state.density * (state.x > 0))


@pytest.mark.parametrize("equations", ["micro-macro", "direct"])
@pytest.mark.parametrize(("thin", "dimensions"), [(1e-12, 3), (0, 3), (0, 1)])
def test_free_flight_into_a_vacuum(equations, thin, dimensions):
    state = solve(expansion(1e4, thin, velocity_dimensions=dimensions), scheme_equations=equations)
    assert escaped(state) == pytest.approx(0.3 / ROOT_TWO_PI, rel=1e-4)
    assert mean(state, abs(state.density - np.vectorize(math.erfc)(state.x / (0.3 * np.sqrt(2))) / 2)) < 3e-3


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes", "euler"])
@pytest.mark.parametrize("gas", [{}, {"viscosity_exponent": 0.7}], ids=str)
def test_a_dense_gas_expands_as_a_rarefaction(equations, gas):
    state = solve(expansion(1e-5, 0, **gas), scheme_equations=equations)
    assert escaped(state) == pytest.approx(0.3 * 0.75**4 * np.sqrt(5 / 3), rel=0.02)  # the sonic point stands at x = 0


def test_a_vacuum_may_be_given_by_density_and_pressure():
    case = expansion(1e4, 0) | {"initial": dict.fromkeys(("density", "pressure"), "x < 0 ? 1 : 0")}
    assert escaped(solve(case)) == pytest.approx(0.3 / ROOT_TWO_PI, rel=1e-4)


def test_a_case_without_any_gas_is_refused():
    with pytest.raises(rarefy.InputError, match="there is no gas"):
        solve(expansion(1, 0), initial_density=0)


@pytest.mark.parametrize(
    ("left", "right", "density"), [(inflow(), "vacuum", 0), ("fixed", "fixed", "x <= 0 ? 1 : 1e-6")], ids=str
)
def test_effusion_on_the_default_grid(left, right, density):
    case = gap(1e6, left, right) | {"time": {"end": 0.1}}
    loads = solved(case, initial_density=density, mesh_elements=2).boundaries["left"]
    assert -loads["mass_flow"] == pytest.approx(1 / ROOT_TWO_PI, rel=1e-3)


def test_a_cloud_spreads_in_a_plane():
    case = expansion(1e4, 0) | {"time": {"end": 0.1}}
    case["mesh"] = {"x": [0, 2], "y": [0, 2], "elements": 4}
    case["boundary"] = {"left": "specular", "bottom": "specular", "right": "vacuum", "top": "vacuum"}
    state = solve(case, initial_density="x < 1 && y < 1 ? 1 : 0")
    inside = 4 * mean(state, state.density * (state.x < 1) * (state.y < 1))
    assert inside == pytest.approx((1 - 0.1 / ROOT_TWO_PI) ** 2, rel=2e-3)


@pytest.mark.parametrize(("knudsen", "equations"), [(1e-3, "micro-macro"), (1, "euler")])
def test_a_chamber_empties_for_a_long_time(knudsen, equations):
    case = gap(knudsen, wall(), "vacuum", viscosity_exponent=0.7) | {"time": {"end": 40}}
    state = solve(case, scheme_equations=equations, mesh_elements=4, mesh_spacing="uniform")
    assert 0 < state.density.min() <= state.density.max() < 0.01


@pytest.mark.parametrize("start", [0, 1, "x < 0 ? 1 : 0"])
def test_free_molecules_effuse_through_the_slit(start):
    pump = solved("slit", parameters_delta=1e-5, initial_density=start).boundaries["pump"]
    assert pump["mass_flow"] == pytest.approx(0.5 / ROOT_TWO_PI, rel=5e-3)


@pytest.mark.parametrize(("box", "points"), [(7, 32), (7.69, 24)])
def test_the_jet_settles_where_its_nodes_are_about_as_cold(box, points):
    loads = solved("slit", velocity_max=box, velocity_points=points, time_steady=1e-8, time_iterations=10).boundaries
    assert -loads["tank"]["mass_flow"] == pytest.approx(loads["pump"]["mass_flow"], rel=1e-6)


def test_a_mass_flow_fills_the_empty_tank_until_as_much_leaves():
    pump = solved("slit", boundary_tank=feed(0.2), initial_density=0).boundaries["pump"]
    assert pump["mass_flow"] == pytest.approx(0.2, rel=1e-4)


def test_collisions_raise_the_slits_flow_towards_that_of_a_sonic_throat():
    flows = [solved("slit", parameters_delta=delta).boundaries["pump"]["mass_flow"] for delta in (1, 10, 100)]
    assert sorted([0.5 / ROOT_TWO_PI, *flows, 0.5 * 0.75**2 * np.sqrt(5 / 3)])[1:4] == flows


def test_the_trap_pumps_the_chamber_down_at_its_speed():
    state = solve("pump_down", time_end=0.003, mesh_elements=2)
    rate = 0.2 * np.sqrt(208.24 * 300) / ROOT_TWO_PI / 0.06
    assert mean(state, state.density) * 208.24 * 300 == pytest.approx(0.5 * np.exp(-rate * 0.003), rel=0.06)
