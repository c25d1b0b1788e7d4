"""An outflow acts as if the domain went on."""

import meshes
import numpy as np
import pytest
from cases import gap, inflow, mean, solve, solved, wall

import rarefy

SOUND = np.sqrt(5 / 3)
BUMP = "exp(-((x - 0.5) / 0.08)^2)"
GASES = [("euler", 1), ("navier-stokes", 1e-4), ("micro-macro", 1e-6), ("micro-macro", 1e-2), ("direct", 1e-2)]


def line(equations, knudsen, initial, end, margin=0):
    return {
        "gas": {"knudsen": knudsen, "velocity_dimensions": 3},
        "mesh": {"x": [-margin, 1 + margin], "elements": 25 * (1 + 2 * margin)},
        "initial": initial,
        "boundary": {"left": "outflow", "right": "outflow"},
        "scheme": {"equations": equations},
        "time": {"end": end},
    }


def pressure_error(equations, knudsen, initial, end):
    """Against a domain whose ends play no part."""
    short, wide = (solve(line(equations, knudsen, initial, end, margin)).pressure.values for margin in (0, 2))
    return abs(short - wide[50:75]).max()


def plane(initial, end, **gas):
    return {
        "gas": {"knudsen": 1} | gas,
        "mesh": {"x": [-1, 1], "y": [-1, 1], "elements": 16},
        "initial": initial,
        "boundary": dict.fromkeys(("left", "right", "bottom", "top"), "outflow"),
        "scheme": {"equations": "euler"},
        "time": {"end": end},
    }


@pytest.mark.parametrize(("equations", "knudsen"), GASES)
@pytest.mark.parametrize("stream", [0, 0.4])
def test_sound_leaves_through_both_ends(equations, knudsen, stream):
    pulse = {"pressure": f"1 + 2e-3 * {BUMP}", "density": f"1 + 1.2e-3 * {BUMP}", "velocity_x": stream}
    assert pressure_error(equations, knudsen, pulse, 0.8) < 0.01 * 1e-3


@pytest.mark.parametrize(("equations", "knudsen"), GASES)
@pytest.mark.parametrize("stream", [0.5, -0.5])
def test_hot_gas_leaves_the_pressure_alone(equations, knudsen, stream):
    hot = {"pressure": 1, "density": f"1 - 0.75 * {BUMP}", "velocity_x": stream}
    assert pressure_error(equations, knudsen, hot, 1.8) < 0.005


def test_a_shock_leaves_the_exact_pressure_behind():
    tube = {"pressure": "x < 0.5 ? 1 : 0.1", "density": "x < 0.5 ? 1 : 0.125"}
    state = solve(line("euler", 1, tube, 1), mesh_elements=50)
    assert state.pressure.values[-10:] == pytest.approx(0.29395, rel=0.01)  # Sod's tube, for gamma = 5 / 3


@pytest.mark.parametrize("nodes", [2, 3, 4])
def test_a_shock_is_not_reflected_as_it_leaves(nodes):
    tube = {"pressure": "x < 0.5 ? 1 : 0.1", "density": "x < 0.5 ? 1 : 0.125"}
    short, wide = (
        solve(line("euler", 1, tube, 0.4, margin), mesh_nodes=nodes, mesh_elements=50 * (1 + 2 * margin)).pressure
        for margin in (0, 1)
    )
    assert short.values == pytest.approx(wide.values[50:100], rel=0.01)


@pytest.mark.parametrize("stream", [0.5 * SOUND, -0.5 * SOUND])
@pytest.mark.parametrize(("equations", "is_skewed"), [("euler", False), ("navier-stokes", False), ("euler", True)])
def test_a_vortex_leaves(stream, equations, is_skewed, tmp_path):
    swirl = 0.1 * SOUND

    def strength(x, y, t=0):
        return swirl * np.exp((1 - ((x - stream * t) ** 2 + y**2) / 0.04) / 2)

    vortex = {
        "density": lambda x, y: (1 - strength(x, y) ** 2 / 5) ** 1.5,
        "temperature": lambda x, y: 1 - strength(x, y) ** 2 / 5,
        "velocity_x": lambda x, y: stream - 5 * y * strength(x, y),
        "velocity_y": lambda x, y: 5 * x * strength(x, y),
    }
    case = plane(vortex, 3.5, knudsen=1e-6)
    as_it_leaves = 0.012 if is_skewed else 0.01
    if is_skewed:
        file = meshes.write(tmp_path / "a.msh", lambda u, v: 2 * np.array(meshes.wavy(u, v)) - 1, 20, 20, order=2)
        case["mesh"] = {"file": str(file)}
    simulation = rarefy.Simulation(case, {"scheme.equations": equations})
    for t in np.linspace(0.1, 3.5, 35):
        simulation.advance_to(t)
        exact = (1 - strength(simulation["x"], simulation["y"], t) ** 2 / 5) ** 2.5
        assert abs(simulation["pressure"] - exact).max() < (as_it_leaves if t < 3 else 0.003)


def test_a_plane_pulse_leaves_a_duct():
    pulse = {"pressure": "1 + 2e-3 * exp(-25 * x^2)", "density": "1 + 1.2e-3 * exp(-25 * x^2)"}
    state = solve(plane(pulse, 1.5), boundary_bottom="specular", boundary_top="specular", mesh_elements=[16, 2])
    assert abs(state.pressure - 1).max() < 0.01 * 1e-3


def test_waves_along_an_outflow_do_not_feel_it():
    state = solve(plane({"pressure": "y < 0 ? 1 : 0.5", "density": 1}, 0.4), mesh_elements=[3, 16])
    assert abs(state.velocity_x).max() < 1e-10


def test_gas_falls_freely_through_it():
    state = solve(line("micro-macro", 0.1, {"density": 1, "pressure": 1}, 0.5), gas_force=[0.4, 0])
    assert state.velocity_x.values == pytest.approx(0.2, abs=1e-9)


@pytest.mark.parametrize("equations", ["micro-macro", "direct", "navier-stokes"])
def test_the_pressure_beside_a_hot_wall_does_not_drift_on_either_side(equations):
    """A domain 25 long has 1.014 there."""
    found = []
    for order in (1, -1):
        case = gap(0.1, *[wall(1.2), "outflow"][::order]) | {"time": {"end": 10}}
        state = solve(case, scheme_equations=equations, mesh_elements=8, mesh_spacing="uniform")
        found.append(mean(state, state.pressure))
    assert found == pytest.approx([1.014] * 2, rel=0.01)
    assert found[0] == pytest.approx(found[1], abs=2e-4)


def test_a_steady_gas_at_rest_keeps_the_initial_pressure():
    state = solve(gap(0.1, wall(1.2, velocity_y=0.1), "outflow"))
    assert state.density.values == pytest.approx(1 / 1.2, rel=1e-6)


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes"])
def test_a_steady_channel_leaves_with_its_profile_at_the_initial_pressure(equations):
    case = gap(0.02, inflow(velocity_x=0.1), "outflow", viscosity_exponent=1)
    case["mesh"] = {"x": [0, 3], "y": [0, 0.5], "elements": [12, 3]}
    case["boundary"] |= {"bottom": wall(), "top": "specular"}
    simulation = solved(case, scheme_equations=equations)
    y = (np.arange(20) + 0.5) / 40
    inside, end = (rarefy.evaluate(simulation.state(), [x], y) for x in (2, 3))
    assert end.velocity_x.values == pytest.approx(inside.velocity_x.values, abs=0.04 * inside.velocity_x.max().item())
    assert abs(end.pressure.mean() - 1) < 0.02 * (inside.pressure.mean() - 1)


@pytest.mark.parametrize("knudsen", [1e3, 1e6])
@pytest.mark.parametrize("order", [1, -1])
def test_free_molecules_of_the_initial_gas_enter_a_steady_flow(knudsen, order):
    state = solve(gap(knudsen, *[wall(4), "outflow"][::order]))
    assert state.density.values == pytest.approx(0.5 + 0.5 / np.sqrt(4), rel=2e-3)


@pytest.mark.parametrize("knudsen", [0.03, 0.3])
def test_a_vacuum_draws_a_steady_gas_in_as_through_a_throat(knudsen):
    one, other = (solved(gap(knudsen, *["vacuum", "outflow"][::order])) for order in (1, -1))
    assert one.boundaries["left"]["mass_flow"] == pytest.approx(0.75**2 * SOUND, rel=2e-3)
    assert one["density"].ravel() == pytest.approx(other["density"].ravel()[::-1], rel=1e-4)


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes"])
def test_an_outflow_all_around_keeps_the_stream_past_a_cylinder(equations, tmp_path):
    """At Re = 10, against a domain 100 diameters wide."""

    def drag(radius, across, far):
        def grading(u):
            return ((2 * radius) ** u - 1) / (2 * radius - 1)

        file = meshes.ring(tmp_path / f"{far}.msh", 0.5, radius, across, 12, order=2, grading=grading)
        case = gap(0.01, None, None, viscosity_exponent=0.8) | {"mesh": {"file": str(file)}}
        case["boundary"] = {"inner": wall(), "outer": far}
        return solved(case, initial_velocity_x=0.1, scheme_equations=equations).boundaries["inner"]["force_x"]

    assert drag(5, 5, "outflow") == pytest.approx(drag(50, 10, "fixed"), rel=0.1)


def test_a_steady_profile_leaves_a_mesh_of_triangles(tmp_path):
    file = meshes.write(tmp_path / "a.msh", lambda u, v: (3 * u, v / 2), 6, 2, triangles=1)
    case = gap(0.002, inflow(velocity_x=0.1), "outflow", viscosity_exponent=1) | {"mesh": {"file": str(file)}}
    case["boundary"] |= {"bottom": wall(), "top": "specular"}
    speeds = rarefy.evaluate(solve(case, scheme_equations="navier-stokes"), [2, 3], [0.05, 0.25, 0.45]).velocity_x
    inside, end = (speeds.sel(x=x).values for x in (2, 3))
    assert end == pytest.approx(inside, abs=0.02 * inside.max())
