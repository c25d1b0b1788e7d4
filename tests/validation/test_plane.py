"""Flows in two space dimensions. Those marked `long` are for `make validate`, which shows the figures they print."""

import functools
import re
from itertools import pairwise

import cavity
import numpy as np
import pytest
import reference
from cases import dotted, long, mean, run_once, solve, tube

import rarefy

SQUARE = {"x": [0, 1], "y": [0, 1]}


def wall(temperature, speed, accommodation=1):
    return {"type": "wall", "temperature": temperature, "velocity_y": speed, "accommodation": accommodation}


SOD = tube((1, 0, 1), (0.125, 0, 0.1), 0.02, 1e-4, 12)
WAVE = {
    "gas": {"knudsen": "0.02 * (1.1 + sin(2 * pi * x))"},
    "mesh": {"x": [0, 0.2, 0.45, 0.6, 1]},
    "initial": {
        "density": "1 + 0.2 * sin(2 * pi * x)",
        "velocity_x": "0.3 * cos(2 * pi * x)",
        "velocity_y": "0.4 * sin(2 * pi * x + 1)",
        "pressure": 1,
        "deviation": "chapman-enskog",
    },
    "time": {"end": 0.02},
}
WALLS = WAVE | {"boundary": {"left": wall(1.2, "0.3 * cos(50 * t)"), "right": wall(0.9, -0.2, 0.6)}}
LINES = {
    "limited tube": (SOD, {}),
    "tube, paper": (SOD, {"scheme_preset": "paper", "scheme_tvb": 1, "boundary_right": "outflow"}),
    "tube, Euler": (SOD, {"scheme_equations": "euler", "boundary_left": "specular"}),
    "wave": (WAVE, {"mesh_nodes": 4, "gas_viscosity_exponent": 0.7}),
    "wave, Scheme I": (WAVE, {"scheme_variant": 1, "scheme_flux": "central"}),
    "wave, two velocities": (WAVE, {"gas_velocity_dimensions": 2, "gas_collisions": "es-bgk", "mesh_nodes": 2}),
    "forces": (WAVE, {"gas_force": [0.5, -0.3], "gas_collisions": "shakhov", "mesh_nodes": 2}),
    "open ends": (WAVE, {"boundary_left": "fixed", "boundary_right": "specular", "scheme_flux": "right-left"}),
    "walls, Shakhov": (WALLS, {"gas_collisions": "shakhov"}),
    "walls, ES-BGK": (WALLS, {"gas_collisions": "es-bgk", "scheme_variant": 1}),
    "walls, Navier-Stokes": (WALLS, {"scheme_equations": "navier-stokes"}),
    "walls, direct": (WALLS, {"scheme_equations": "direct", "scheme_preset": "paper"}),
}


def flat(table, prefix=""):
    entries = {}
    for key, value in table.items():
        entries |= flat(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return entries


def swap_axes(text):
    other = {"x": "y", "y": "x", "left": "bottom", "right": "top", "xx": "yy"}
    return re.sub(r"(?<![a-z-])(x|y|xx|left|right)(?![a-z-])", lambda found: other[found[0]], text)


def laid_along(axis, line):
    """The same flow, on two rows of elements that are periodic across it."""
    plane = line | {"mesh.y": [0, 7, 10]}
    counts = [line.get("mesh.elements", len(line["mesh.x"]) - 1), 2]
    if axis == "y":
        plane = {swap_axes(key): swap_axes(value) if isinstance(value, str) else value for key, value in plane.items()}
        plane["gas.force"] = line.get("gas.force", [0, 0])[::-1]
    return plane | {"mesh.elements": counts if axis == "x" else counts[::-1]}


def in_equal_steps(case, step):
    simulation = rarefy.Simulation(case)
    count = round(case["time.end"] / step)
    for number in range(1, count + 1):
        simulation.advance_to(number * step)
    assert simulation.steps == count
    return simulation.state()


@pytest.mark.parametrize("end", [0.003, long(0.05)])
@pytest.mark.parametrize("name", LINES)
def test_a_flow_along_one_axis_is_that_of_one_dimension(name, end):
    case, overrides = LINES[name]
    line = {"gas.velocity_dimensions": 3, "velocity.max": 11, "velocity.points": 44, "velocity.rule": "midpoint"}
    line |= flat(case) | dotted(overrides) | {"time.end": end}
    line = {key + ".type" if re.fullmatch(r"boundary\.\w+", key) else key: value for key, value in line.items()}
    step = 1e-4 if line.get("scheme.equations") == "navier-stokes" else 2.5e-4
    expected = in_equal_steps(line, step)
    x = expected.x.values.ravel()
    worst = 0
    for axis in "xy":
        state = in_equal_steps(laid_along(axis, line), step).drop_dims("velocity", errors="ignore")
        found = rarefy.evaluate(state, x, 3) if axis == "x" else rarefy.evaluate(state, 8, x)
        for field in expected.drop_dims(["velocity", "component"], errors="ignore"):
            there = found[field if axis == "x" else swap_axes(field)].values
            worst = max(worst, np.abs(there - expected[field].values.ravel()).max())
    print(f"\n{name}: {worst:.1e} from one dimension")
    assert worst < 1e-8


@functools.cache
def diagonal_density(knudsen, end):
    """The Fourier coefficients of the density in x + y, from a spectral solution along the diagonal."""
    density = 1 + 0.2 * np.sin(2 * np.pi * np.arange(32) / 32)
    v = np.linspace(-8, 10, 32)
    f = reference.maxwellian(density, np.sqrt(2), 1 / density, v[:, None])
    return np.fft.fft(reference.solve_periodic(f, v, np.sqrt(0.5), knudsen, end, dimensions=3)) / 32


@pytest.mark.parametrize(("fine", "end", "slack"), [(False, 0.02, 0.5), long(True, 0.05, 0.2)])
@pytest.mark.parametrize("knudsen", [1, 1e-2, 1e-6])
@pytest.mark.parametrize("nodes", [2, 3, 4])
def test_a_diagonal_wave_converges_at_the_design_order(nodes, knudsen, fine, end, slack):
    """With 3 nodes the order is nearer 2.6 on coarse meshes, so they take finer ones."""
    refined = {2: (8, 16, 32), 3: (16, 32, 48), 4: (4, 8, 16)}
    meshes = refined[nodes] if fine else (4, 8)
    case = {
        "gas": {"knudsen": knudsen},
        "mesh": SQUARE | {"nodes": nodes},
        "velocity": {"max": 8.4, "points": 20},
        "initial": {"density": "1 + 0.2 * sin(2 * pi * (x + y))", "velocity_x": 1, "velocity_y": 1, "pressure": 1},
        "scheme": {"limiter": "none"},
        "time": {"end": end},
    }
    at = (np.arange(101) + 0.5) / 101
    waves = np.exp(2j * np.pi * np.add.outer(at, at)[..., None] * np.fft.fftfreq(32, 1 / 32))
    exact = (waves @ diagonal_density(knudsen, end)).real
    errors = []
    for elements in meshes:
        state = solve(case, mesh_elements=elements)[["density", "x_edge", "y_edge"]]
        errors.append(np.abs(rarefy.evaluate(state, at, at).density.values - exact).mean())
    orders = [np.log(a / b) / np.log(m / n) for (a, b), (n, m) in zip(pairwise(errors), pairwise(meshes), strict=True)]
    print(f"\n{nodes} nodes, eps = {knudsen:g}: error {errors[-1]:.1e}, orders", *(f"{order:.2f}" for order in orders))
    assert orders[-1] > nodes - slack


@pytest.mark.parametrize(
    ("equations", "knudsen", "elements", "end"),
    [("micro-macro", 2e-3, 4, 0.5), ("navier-stokes", 2e-3, 4, 0.5), long("micro-macro", 1e-3, 8, 3)],
)
def test_a_taylor_green_vortex_decays_at_the_navier_stokes_rate(equations, knudsen, elements, end):
    case = {
        "gas": {"knudsen": knudsen},
        "mesh": SQUARE | {"elements": elements, "nodes": 4},
        "initial": {
            "velocity_x": "0.01 * sin(2 * pi * x) * cos(2 * pi * y)",
            "velocity_y": "-0.01 * cos(2 * pi * x) * sin(2 * pi * y)",
            "pressure": "1 + 0.01^2 / 4 * (cos(4 * pi * x) + cos(4 * pi * y))",
            "temperature": 1,
            "deviation": "chapman-enskog",
        },
        "velocity": {"max": 6, "points": 16},
        "scheme": {"equations": equations},
    }
    first, last = (solve(case, time_end=time) for time in (0, end))
    energy = [mean(state, state.velocity_x**2 + state.velocity_y**2) for state in (first, last)]
    rate = np.log(energy[0] / energy[1]) / (2 * end) / (8 * np.pi**2 * knudsen)
    print(f"\nTaylor-Green, {equations}: {rate:.4f} times the Navier-Stokes rate")
    assert rate == pytest.approx(1, abs=0.01)


def centre_line_error(state, lid, y, u, x, v):
    flow = state[["velocity_x", "velocity_y", "x_edge", "y_edge"]]
    vertical = rarefy.evaluate(flow, 0.5, y).velocity_x.values / lid - u
    return max(np.abs(vertical).max(), np.abs(rarefy.evaluate(flow, x, 0.5).velocity_y.values / lid - v).max())


@pytest.mark.parametrize(("equations", "elements"), [("micro-macro", 9), ("navier-stokes", 9), long("micro-macro", 21)])
def test_the_cavity_at_reynolds_100_matches_ghia(equations, elements):
    lid = 0.05
    state = solve("cavity", parameters_lid=lid, mesh_elements=elements, scheme_equations=equations)
    error = centre_line_error(state, lid, cavity.GHIA_Y, cavity.GHIA_U, cavity.GHIA_X, cavity.GHIA_V)
    widths = np.diff(state.x_edge) / (lid / 100 * np.sqrt(np.pi / 2))
    print(f"\nGhia, {equations}: {error:.4f} of the lid; elements {widths.min():.0f} to {widths.max():.0f} free paths")
    assert error < 0.02
    assert mean(state, state.density) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize(("elements", "points"), [(5, 24), long(13, 32)])
@pytest.mark.parametrize("knudsen", [0.05, 0.2])
def test_the_rarefied_cavity_matches_dsmc(knudsen, elements, points):
    state = solve("cavity_rarefied", parameters_kn=knudsen, mesh_elements=elements, velocity_points=points)
    at = cavity.DSMC_AT
    error = centre_line_error(state, 0.4, at, cavity.DSMC_U[knudsen], at, cavity.DSMC_V[knudsen])
    print(f"\nDSMC at Kn = {knudsen}: {error:.4f} of the lid")
    assert error < 0.02
    assert mean(state, state.density) == pytest.approx(1, abs=1e-12)


def test_the_cavity_in_free_flight_is_solved_as_quickly():
    free = {"parameters.kn": 1e4, "parameters.lid": 0.001, "mesh.elements": 4, "time.iterations": 4}
    result = run_once(rarefy.example("cavity_rarefied"), free)
    assert result.top_shear == pytest.approx(0.001 * cavity.free_flight_lid_shear(), rel=5e-3)


@pytest.mark.parametrize(("elements", "end"), [(3, 0.3), long(4, 8)])
def test_the_marched_cavity_keeps_its_mass(elements, end, tmp_path):
    run_once(rarefy.example("cavity_rarefied") | {"time": {"end": end}}, {"mesh.elements": elements}, output=tmp_path)
    drift = float(abs(rarefy.read_history(tmp_path).mass - 1).max())
    print(f"\nThe cavity's mass drifts by {drift:.1e} up to t = {end}")
    assert drift < 1e-12


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes"])
def test_the_steady_cavity_stays_put_when_it_is_marched(equations, tmp_path):
    """The two solvers have their own fluxes, so they agree to the mesh's error."""
    case, drifts = rarefy.example("cavity"), []
    for elements in (2, 6):
        coarse = {
            "mesh.elements": elements,
            "scheme.equations": equations,
            "gas.knudsen": 0.02,
            "scheme.limiter": "none",
        }
        run_once(case, coarse, output=tmp_path / str(elements))
        result = run_once(case | {"time": {"end": 0.05}}, coarse, output=tmp_path / str(elements), resume=True)
        drifts.append(
            float(abs(result.conserved[-1] - result.conserved[-2]).max("component").weighted(result.weight).mean())
        )
    assert abs(result.velocity_x[-1]).max() > 0.05
    assert drifts[1] < min(drifts[0] / 3, 5e-4)


@pytest.mark.parametrize("across", ["x", "y"])
def test_steady_couette_flow_across_either_axis(across, tmp_path):
    """Against the stress that test_walls.py has for BGK at rarefaction 1."""
    line = flat(rarefy.example("couette")) | {"time.steady": 1e-7, "mesh.elements": 8}
    plane = laid_along(across, line) | {"mesh.spacing": ["cosine", "uniform"][:: 1 if across == "x" else -1]}
    result = run_once(plane, output=tmp_path)
    shear = result.left_shear if across == "x" else result.bottom_shear
    assert shear * np.sqrt(2) / 0.01 == pytest.approx(0.3389252, rel=1e-4)


def test_gas_creeps_along_a_wall_at_the_slip_coefficient():
    """The slip is 1.175 (mu / rho T) dT/dx for Shakhov's model (Sharipov, doi 10.1109/ESIME.2004.1304046)."""
    state = solve(
        "thermal_creep",
        gas_knudsen=0.01,
        parameters_wall_temperature_rise=0.01,
        mesh_x=[-2, 4],
        mesh_elements=[5, 6],
        **{"boundary.left.temperature": 0.985, "boundary.right.temperature": 1.015},
    )
    y = np.linspace(0.15, 0.5, 20)  # outside the Knudsen layer the profile is a parabola
    u = rarefy.evaluate(state[["velocity_x", "x_edge", "y_edge"]], 1, y).velocity_x.values
    parabola = np.polynomial.Polynomial.fit(y, u, 2)
    viscous_slip = 1.018 * 0.01 * np.sqrt(2) * parabola.deriv()(0)
    assert (parabola(0) - viscous_slip) / (0.01 * 0.005) == pytest.approx(1.175, rel=0.03)


@pytest.mark.parametrize(("equations", "elements"), [("euler", 32), ("micro-macro", 12), long("micro-macro", 32)])
def test_four_quadrants_keep_their_symmetry_and_their_shock_speed(equations, elements):
    state = solve("four_quadrants", scheme_equations=equations, mesh_elements=elements)[["density", "x_edge", "y_edge"]]
    at = np.linspace(-0.499, 0.499, 400)
    density = rarefy.evaluate(state, at, at).density.values
    assert np.abs(density - density.T).max() < 1e-6
    ahead = 13 / 22
    shock = 0.2 * np.sqrt(0.6 * (1 / ahead - 1)) / (1 - ahead)  # by Rankine and Hugoniot
    found = at[np.nonzero(density[-1] > (1 + ahead) / 2)[0][-1]]
    assert found == pytest.approx(shock, abs=0.5 / elements)
