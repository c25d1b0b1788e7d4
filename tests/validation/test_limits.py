"""The limits of the BGK equation, and the agreement of the solvers between them."""

from itertools import pairwise

import numpy as np
import pytest
import reference
import riemann
from cases import distance, ignoring_grid_warnings, long, mean, solve, tube
from published import settings

import rarefy

SOD = ((1, 0, 1), (0.125, 0, 0.1), 0.14)
LAX = ((0.445, 0.698, 3.528), (0.5, 0, 0.571), 0.08)


@pytest.mark.parametrize("preset", ["paper", "robust"])
def test_navier_stokes_limit_is_second_order_in_eps(preset):
    def difference(knudsen):
        case = settings(9, gas_knudsen=knudsen, time_end=0.01, initial_deviation="relaxed", scheme_preset=preset)
        case |= {"scheme.limiter": "none"} if preset == "paper" else {}
        kinetic, fluid = (solve("sod", **case, scheme_equations=name) for name in ("micro-macro", "navier-stokes"))
        assert "g" not in fluid
        return distance(kinetic, fluid)

    for larger, smaller in pairwise([difference(knudsen) for knudsen in (1e-5, 1e-6, 1e-7)]):
        assert larger > 50 * smaller > 0


@pytest.mark.parametrize("equations", ["micro-macro", "euler"])
@pytest.mark.parametrize("preset", ["paper", "robust"])
@pytest.mark.parametrize(("left", "right", "end"), [SOD, LAX], ids=["sod", "lax"])
def test_euler_limit(left, right, end, preset, equations):
    errors = []
    for elements in (40, 80, 160):
        grid = {"velocity_max": 16, "velocity_points": 64} if preset == "paper" else {}
        state = solve(tube(left, right, end, 1e-8, elements), scheme_preset=preset, scheme_equations=equations, **grid)
        errors.append(mean(state, np.abs(state.density - riemann.density(left, right, (state.x.values - 0.5) / end))))
    assert all(coarse > 1.5 * fine for coarse, fine in pairwise(errors))
    assert errors[-1] < 6e-3


def test_eulers_equations_limit_a_shock_whatever_eps_is():
    state = solve(tube(*SOD, 1), scheme_equations="euler")
    assert abs(np.diff(state.density.values.ravel())).sum() == pytest.approx(1 - 0.125, rel=0.02)  # it only falls


@pytest.mark.parametrize(
    "scheme", [{"scheme_variant": 1}, {"scheme_variant": 2}, {"scheme_equations": "direct"}], ids=str
)
def test_free_molecular_limit(scheme):
    state = solve(reference.wave(1e4).case, mesh_elements=32, mesh_nodes=4, **scheme)
    density = 1 + 0.2 * np.sin(2 * np.pi * (state.x - 0.2 * state.v))
    exact = reference.maxwellian(density, 1, 1 / density, state.v)
    assert abs(rarefy.distribution(state) - exact).max() < 2e-5  # collisions still change f by a share t / eps


@pytest.mark.parametrize("equations", ["micro-macro", "direct"])
@pytest.mark.parametrize(("integrator", "order"), [("imex-euler", 1), ("ars222", 2), ("ars443", 3)])
def test_uniform_relaxation_at_the_integrators_order(integrator, order, equations):
    case = {
        "gas": {"knudsen": 0.5},
        "mesh": {"x": [0, 1000], "elements": 1, "nodes": 1},
        "velocity": {"max": 14, "points": 64},
        "initial": {"distribution": "(exp(-(v - 1)^2 / 2) + exp(-(v + 1)^2 / 2)) / sqrt(8 * pi)"},
        "scheme": {"integrator": integrator, "equations": equations},
        "time": {"end": 1},
    }

    def error(steps):
        simulation = rarefy.Simulation(case)
        for step in range(steps):
            simulation.advance_to((step + 1) / steps)
        v = simulation["v"]
        streams = (reference.maxwellian(1, 1, 1, v) + reference.maxwellian(1, -1, 1, v)) / 2
        return np.abs(0.5 * simulation["g"] - (streams - reference.maxwellian(1, 0, 2, v)) * np.exp(-2)).max()

    assert np.log2(error(40) / error(80)) == pytest.approx(order, abs=0.1)


@pytest.mark.parametrize(
    "other",
    [{"scheme_equations": "direct"}, {"scheme_variant": 1}, {"scheme_flux": "right-left"}, {"scheme_flux": "central"}],
    ids=str,
)
def test_mixed_regime_solvers_converge_to_each_other(other):
    def difference(elements):
        case = {"parameters_eps0": 1e-3, "mesh_elements": elements, "time_end": 0.05, "velocity_points": 64}
        return distance(solve("mixed_regime_40", **case), solve("mixed_regime_40", **case, **other))

    differences = [difference(elements) for elements in (40, 80, 160)]
    assert all(coarse > 2.5 * fine > 0 for coarse, fine in pairwise(differences))
    assert differences[-1] < 3e-5


@pytest.mark.parametrize("preset", ["paper", "robust"])
def test_steps_do_not_grow_as_eps_falls(preset):
    steps = [int(solve("sod", gas_knudsen=10.0**-power, scheme_preset=preset).step) for power in range(0, 13, 2)]
    assert max(steps) == steps[0]


@pytest.mark.parametrize("knudsen", [1e-2, 1e-4])
def test_wave_reaches_1e_6_on_a_small_mesh(knudsen):
    problem = reference.wave(knudsen)
    assert problem.error(rarefy.run(problem.case, {"mesh.elements": 10, "mesh.nodes": 5})) < 1e-6


def test_tube_reaches_1e_4_within_1e7_unknown_stages():
    problem = reference.tube()
    result = rarefy.run(problem.case, {"mesh.elements": 64})
    assert problem.error(result) < 1e-4
    assert result.unknowns * result.stages <= 1e7


@pytest.mark.parametrize("equations", ["navier-stokes", long("micro-macro")])
def test_a_blast_near_the_continuum_is_that_of_eulers_equations(equations):
    blast = {
        "gas": {"knudsen": 1e-6},
        "mesh": {"x": [0, 1], "y": [0, 1], "elements": 12},
        "initial": {"density": 1, "pressure": "x^2 + y^2 < 0.04 ? 100 : 1"},
        "boundary": dict.fromkeys(("left", "right", "bottom", "top"), "specular"),
        "time": {"end": 0.05},
    }
    found, euler = (ignoring_grid_warnings(solve, blast, scheme_equations=each) for each in (equations, "euler"))
    for name in ("density", "pressure"):
        assert mean(euler, abs(found[name] - euler[name])) < 0.01 * mean(euler, euler[name])
