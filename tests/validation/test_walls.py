"""Planar flows between walls a unit apart. R = 1 and T = 1, so v0 = sqrt(2)."""

import numpy as np
import pytest
from cases import mean, run_once, solve
from planar import planar_flows

import rarefy

V0 = np.sqrt(2)
SLIDE = WARMTH = 0.01  # between the walls of the examples
FORCE = 0.001

# u / U at x = 0.1 to 0.5, by 1 / delta. S. Jiang and L.-S. Luo, J. Comput. Phys. 316 (2016) 416.
COUETTE_PROFILES = {
    0.03: (0.094255, 0.188516, 0.282808, 0.377353, 0.480006),
    0.1: (0.083561, 0.167349, 0.251811, 0.338368, 0.441225),
    0.3: (0.066454, 0.133571, 0.202361, 0.275171, 0.367213),
}


def steady(name, delta, more=None):
    return run_once(rarefy.example(name), {"parameters.delta": delta} | (more or {}))


def stress(delta, more=None):
    return steady("couette", delta, more).left_shear * V0 / SLIDE


def flow_rate(delta, more=None):
    state = steady("poiseuille", delta, more).isel(time=-1)
    return V0 * mean(state, state.velocity_y) / FORCE


def heat_flux(delta, more=None):
    return steady("fourier", delta, more).left_heat / (V0 * WARMTH)


def test_the_independent_solution_has_the_published_values():
    """Of BGK: the stress by Jiang and Luo (2016), and the flow rate by Loyalka (1979)."""
    assert planar_flows("bgk", 10)[0] == pytest.approx(0.0831122, rel=1e-5)
    assert planar_flows("bgk", 1)[1] == pytest.approx(1.5387, rel=1e-4)


@pytest.mark.parametrize("delta", [0.1, 1, 10, 20])
@pytest.mark.parametrize("model", ["bgk", "shakhov", "es-bgk"])
def test_planar_flows(model, delta):
    found = [measure(delta, {"gas.collisions": model}) for measure in (stress, flow_rate, heat_flux)]
    assert found == pytest.approx(planar_flows(model, delta), rel=1e-4)


def test_scheme_one_between_walls():
    marching = {"scheme.variant": 1, "gas.collisions": "es-bgk", "time.end": 12, "mesh.elements": 4}
    assert (stress(1, marching), heat_flux(1, marching)) == pytest.approx(planar_flows("es-bgk", 1)[::2], rel=1e-3)


@pytest.mark.parametrize("k", COUETTE_PROFILES)
def test_couette_profiles(k):
    state = steady("couette", 1 / k, {"mesh.elements": 32}).isel(time=-1)
    found = rarefy.evaluate(state, [0.1, 0.2, 0.3, 0.4, 0.5]).velocity_y / SLIDE
    assert found.values == pytest.approx(COUETTE_PROFILES[k], rel=1e-3)


def test_knudsen_minimum():
    thinner, least, denser = (flow_rate(delta) for delta in (0.95, 1.07, 1.2))
    assert thinner > least < denser
    assert least == pytest.approx(1.53808, rel=1e-3)


@pytest.mark.parametrize("accommodation", [1, 0.5])
def test_free_molecular_loads_on_a_moving_wall(accommodation):
    speed, cool, warm = 0.8, 1, 2
    walls = {
        "boundary.left": {"type": "wall", "temperature": cool, "accommodation": accommodation},
        "boundary.right": {"type": "wall", "temperature": warm, "velocity_y": speed, "accommodation": accommodation},
    }
    result = steady("couette", 1e-6, walls)
    # Each way the gas is a mixture of the walls' half-Maxwellians, which carry the same mass flux.
    flux = np.sqrt(2 / np.pi) / (cool**-0.5 + warm**-0.5)
    exchange = flux * accommodation / (2 - accommodation)
    assert (result.left_shear, result.right_shear) == pytest.approx((exchange * speed, -exchange * speed), rel=1e-4)
    assert result.left_heat == pytest.approx(exchange * (2 * (warm - cool) + speed**2 / 2), rel=1e-4)
    assert result.right_heat == pytest.approx(exchange * (2 * (cool - warm) + speed**2 / 2), rel=1e-4)
    assert result.left_pressure == pytest.approx(flux * np.sqrt(np.pi / 2) * (cool**0.5 + warm**0.5), rel=1e-4)


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes"])
def test_slip_and_jump(equations):
    scheme = {"scheme.equations": equations}
    assert stress(1000, scheme) == pytest.approx(1 / (1000 + 2 * 1.016191), rel=1e-3)
    assert heat_flux(1000, scheme) == pytest.approx(1.25 / (1000 + 2 * 1.302716), rel=1e-3)


@pytest.mark.parametrize("name", ["couette", "fourier"])
def test_iterations_stay_bounded_and_mass_stays(name):
    for delta in 10.0 ** np.arange(-1, 5):
        result = steady(name, delta)
        assert result.iterations <= 6
        assert mean(result, result.density[-1]) == pytest.approx(1, abs=1e-13)


@pytest.mark.parametrize("delta", [0.1, 10, 1000])
def test_steady_solver_takes_strong_driving(delta):
    hot_and_fast = {"type": "wall", "temperature": 5, "velocity_y": 4}
    result = steady(
        "couette", delta, {"boundary.right": hot_and_fast, "gas.viscosity_exponent": 0.8, "time.steady": 1e-9}
    )
    assert result.left_shear == pytest.approx(-result.right_shear, rel=1e-6)
    assert result.left_heat + result.right_heat == pytest.approx(result.left_shear * 4.005, rel=1e-6)


def test_marching_reaches_the_steady_solvers_state():
    case = {"mesh_elements": 4, "parameters_delta": 2, "gas_collisions": "shakhov", "boundary.right.temperature": 1.5}
    marched, solved = solve("couette", **case, time_end=60), solve("couette", **case)
    assert abs(marched.conserved - solved.conserved).max() < 3e-4  # the error of so coarse a mesh


def test_closed_gas_settles_under_gravity_with_its_own_energy():
    mirrors = {"boundary.left": "specular", "boundary.right": "specular", "gas_force": [-0.5, 0]}
    state = solve("fourier", **mirrors, time_steady=1e-8)
    temperature = mean(state, state.temperature)
    barometric = np.exp(-0.5 * state.x / temperature)
    assert abs(state.density - barometric / mean(state, barometric)).max() < 1e-4
    assert mean(state, state.density * (1.5 * state.temperature + 0.5 * state.x)) == pytest.approx(1.5, rel=1e-10)


@pytest.mark.parametrize("model", ["shakhov", "es-bgk"])
def test_direct_solver_between_walls(model):
    marching = {"scheme.equations": "direct", "gas.collisions": model, "time.end": 12, "mesh.elements": 4}
    assert (stress(1, marching), heat_flux(1, marching)) == pytest.approx(planar_flows(model, 1)[::2], rel=1e-3)


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes", "direct"])
def test_no_mass_crosses_a_wall(equations):
    walls = {"boundary.left.temperature": "1 + sin(5 * t) / 2", "boundary.right.accommodation": 0.3}
    state = solve("oscillating_wall", **walls, mesh_elements=6, time_end=1, scheme_equations=equations)
    assert abs(state.density - 1).max() > 0.01
    assert mean(state, state.density) == pytest.approx(1, abs=1e-13)


def test_oscillating_wall_sends_stokes_wave():
    viscosity = 0.001
    case = {"gas_knudsen": viscosity, "mesh_x": [0, 0.15], "mesh_elements": 8, "time_end": 3}
    state = solve("oscillating_wall", **case)
    k = np.sqrt(2j * np.pi / viscosity)
    exact = np.imag(0.1 * np.exp(-k * state.x.values) / (1 + 1.016191 * V0 * viscosity * k))  # with first-order slip
    assert abs(state.velocity_y - exact).max() < 3e-3
