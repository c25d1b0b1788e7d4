"""Inlets, outlets, and walls that are heated or keep gas. Each starts from a uniform gas, on default settings."""

import meshes
import numpy as np
import pytest
from cases import feed, gap, inflow, mean, pressure, solve, solved, wall

import rarefy

ROOT_TWO_PI = np.sqrt(2 * np.pi)
EQUATIONS = ("micro-macro", "direct", "navier-stokes", "euler")

# Linearised BGK flow between plates, by the rarefaction: v0 mean(u) / (a H). From a separate discrete-ordinate program.
FLOW_RATES = {1: 1.5386785, 10: 2.7686449, 20: 4.3974565}
# The share of free molecules that pass a plane channel, by its length in heights. From Clausing's integral equation.
TRANSMISSION = {1: 0.684381, 5: 0.356409, 10: 0.240557}


def channel(knudsen, length, left, right):
    """The lower half of one of height 1."""
    return {
        "gas": {"knudsen": knudsen, "viscosity_exponent": 1},
        "mesh": {"x": [0, length], "y": [0, 0.5], "elements": [12, 4], "spacing": "cosine"},
        "initial": {"density": 1, "temperature": 1},
        "boundary": {"left": left, "right": right, "bottom": wall(), "top": "specular"},
        "time": {"steady": 1e-8},
    }


def pressure_across(simulation, x):
    y, weights = np.polynomial.legendre.leggauss(12)
    return rarefy.evaluate(simulation.state(), [x], (y + 1) / 4).pressure.values.ravel() @ weights / 2


def flow(simulation, name="right"):
    return simulation.boundaries[name]["mass_flow"]


@pytest.mark.parametrize("delta", FLOW_RATES)
def test_a_long_channel_carries_its_flow_rate_and_a_mass_flow_gives_back_the_pressure(delta):
    knudsen, drop = 1 / (delta * np.sqrt(2)), 1e-3
    held = solved(channel(knudsen, 20, pressure(1 + drop), pressure(1)))
    gradient = (pressure_across(held, 9) - pressure_across(held, 11)) / 2
    assert 2 * flow(held) * np.sqrt(2) / gradient == pytest.approx(FLOW_RATES[delta], rel=2e-3)
    assert -flow(held, "left") == pytest.approx(flow(held), rel=1e-6)
    assert [pressure_across(held, x) for x in (0, 20)] == pytest.approx([1 + drop, 1], abs=1e-3 * drop)

    fed = solved(channel(knudsen, 20, feed(flow(held), profile="developed"), pressure(1)))
    assert pressure_across(fed, 0) == pytest.approx(1 + drop, abs=2e-3 * drop)
    assert (-flow(fed, "left"), flow(fed)) == pytest.approx((flow(held),) * 2, rel=1e-6)


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes"])
@pytest.mark.parametrize("sign", [1, -1])
def test_pressures_drive_poiseuille_flow_either_way(equations, sign):
    case = channel(1e-3, 5, *[pressure(1.001), pressure(1)][::sign])
    with_slip = 1 + 6 * 1.016 * np.sqrt(2) * 1e-3
    assert flow(solved(case, scheme_equations=equations)) == pytest.approx(sign * with_slip / 120, rel=3e-3)


def test_a_short_rarefied_channel_holds_its_static_pressure():
    held = solved(channel(1, 1, pressure(1.01), pressure(1)))
    assert [pressure_across(held, x) for x in (0, 1)] == pytest.approx([1.01, 1], abs=5e-3 * 0.01)


@pytest.mark.parametrize("knudsen", [1e3, 1e6])
def test_a_pressure_holds_free_molecules_that_face_a_hot_wall(knudsen):
    state = solve(gap(knudsen, wall(4), pressure(0.5)))
    assert state.density.values == pytest.approx(0.5 / np.sqrt(4), rel=2e-3)  # T is the geometric mean of the two


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes"])
def test_gas_that_streams_out_does_not_feel_the_temperature_there(equations):
    same, hot = (
        flow(solved(channel(3e-3, 1, pressure(1.005), pressure(1, temperature)), scheme_equations=equations))
        for temperature in (1, 2)
    )
    assert hot == pytest.approx(same, rel=2e-3)


@pytest.mark.parametrize("temperature", [0.7, 2])
def test_a_slow_feed_of_another_temperature_does_not_circulate_through_its_inlet(temperature):
    simulation = solved(channel(1e-3, 20, feed(0.005, temperature), pressure(1)), scheme_equations="navier-stokes")
    state = simulation.state(surface=True)
    outwards = (state.surface_weight * state.surface_mass_flux).values[state.surface_boundary == "left"]
    assert outwards.sum() == pytest.approx(-0.005, rel=1e-9)
    assert outwards.clip(min=0).sum() < 0.1 * 0.005


def test_a_fixed_boundary_that_throttles_is_warned_of():
    case = channel(1e-3, 5, "fixed", "fixed")
    with pytest.warns(rarefy.RarefyWarning, match='throttles.*"pressure"'):
        rarefy.Simulation(case, {"initial.density": "1 + 0.001 * (1 - x / 5)"})
    rarefy.Simulation(case, {"initial.density": "1 + 0.001 * (1 - x / 5)", "gas.knudsen": 1})


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes"])
def test_a_turned_channel_of_triangles_carries_what_the_rectangle_does(equations, tmp_path):
    case = channel(0.02, 2, feed(0.02, 1.1), pressure(1))
    case["boundary"]["top"] = {"type": "wall", "heat_flux": 1e-3}
    expected = solved(case, scheme_equations=equations)

    def shape(u, v):
        return 1.6 * u - 0.3 * v, 1.2 * u + 0.4 * v

    case["mesh"] = {"file": str(meshes.write(tmp_path / "a.msh", shape, 6, 3, triangles=0.5, seed=1))}
    found = solved(case, scheme_equations=equations)
    rise = [mean(each.state(), each["pressure"]) - 1 for each in (found, expected)]
    assert rise[0] == pytest.approx(rise[1], rel=0.01)
    assert found.boundaries["top"]["heat"] == pytest.approx(-2e-3, rel=1e-9)


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes"])
def test_marching_reaches_the_steady_channel(equations):
    case = channel(0.05, 1, feed(0.05, 1.1), pressure(1))
    coarse = {"mesh_elements": [2, 2], "mesh_spacing": "uniform", "velocity_points": 20, "scheme_equations": equations}
    steady, marched = solved(case, **coarse), solved(case | {"time": {"end": 13}}, **coarse)
    assert flow(marched, "left") == pytest.approx(-0.05, rel=1e-12)
    assert pressure_across(marched, 0.25) - 1 == pytest.approx(pressure_across(steady, 0.25) - 1, rel=0.02)


def test_a_mass_flow_may_be_given_a_profile():
    state = solved(channel(0.1, 2, feed("0.04 * y"), pressure(1))).state(surface=True)
    inlet = state.where(state.surface_boundary == "left", drop=False)
    error = (inlet.surface_mass_flux + 0.04 * inlet.surface_y / 0.5).dropna("surface_point")
    assert error.size == 12
    assert abs(error).max() < 1e-9


@pytest.mark.parametrize("equations", EQUATIONS)
def test_a_mass_flow_fills_a_tank_as_its_formula_says(equations):
    case = gap(0.02, wall(), feed("0.2 * t", 1.3)) | {"time": {"end": 1}}
    state = solved(case, scheme_equations=equations, mesh_spacing="uniform").state()
    assert mean(state, state.density) == pytest.approx(1.1, rel=1e-6 if equations == "direct" else 1e-12)


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes", "euler"])
def test_a_pressure_that_varies_in_time_sends_in_its_sound(equations):
    case = gap(1e-6, pressure("1 + 1e-3 * sin(2 * pi * t)^3"), "outflow") | {"time": {"end": 2}}
    state = solved(case, scheme_equations=equations, mesh_spacing="uniform", mesh_elements=30).state()
    assert abs(state.pressure - 1 - 1e-3 * np.sin(2 * np.pi * (2 - state.x / np.sqrt(5 / 3))) ** 3).max() < 1e-5


@pytest.mark.parametrize("equations", EQUATIONS)
@pytest.mark.parametrize("speed", [0.4, 3])
def test_a_uniform_stream_passes_every_opening(equations, speed):
    for left, right in ((inflow(velocity_x=speed), pressure(1)), (pressure(1), "outflow"), (feed(speed), feed(-speed))):
        if speed > 1 and left["type"] != "inflow":
            continue  # the others are choked
        case = gap(0.05, left, right) | {"time": {"end": 0.05}}
        state = solved(case, scheme_equations=equations, initial_velocity_x=speed).state()
        assert abs(state.pressure - 1).max() < 1e-6


@pytest.mark.parametrize("length", TRANSMISSION)
def test_free_molecules_pass_a_channel_with_clausings_share(length):
    passed = flow(solved(channel(1e6, length, inflow(), "vacuum")))
    assert 2 * passed * ROOT_TWO_PI == pytest.approx(TRANSMISSION[length], rel=5e-3)


@pytest.mark.parametrize("time", [{"steady": 1e-8}, {"end": 12}], ids=str)
@pytest.mark.parametrize("accommodation", [1, 0.5])
def test_a_sticking_wall_pumps_at_its_speed(time, accommodation):
    case = gap(1e6, inflow(), wall(2, sticking=0.3, accommodation=accommodation)) | {"time": time}
    trap = solved(case, mesh_elements=2).boundaries["right"]
    assert trap["mass_flow"] == pytest.approx(0.3 / ROOT_TWO_PI, rel=1e-3 if "end" in time else 1e-6)
    assert trap["mass_flow"] == pytest.approx(0.3 * trap["impingement"], rel=1e-3)


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes", "euler"])
def test_a_weak_trap_empties_a_dense_chamber_at_its_speed(equations):
    case = gap(1e-2, wall(), wall(sticking=0.005)) | {"time": {"end": 10}}
    state = solved(case, scheme_equations=equations, mesh_elements=4, mesh_spacing="uniform").state()
    assert 1 - mean(state, state.density) == pytest.approx(1 - np.exp(-0.05 / ROOT_TWO_PI), rel=0.01)


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes"])
@pytest.mark.parametrize("speed", [1, 4])
def test_an_adiabatic_wall_reaches_the_recovery_temperature(equations, speed):
    sides = [{"type": "wall", "heat_flux": 0}, wall(velocity_y=speed)]
    for name, end, order in (("left", 0, 1), ("right", 1, -1)):
        case = gap(1e-4, *sides[::order], collisions="shakhov", viscosity_exponent=0.7)
        simulation = solved(case, scheme_equations=equations)
        rise = rarefy.evaluate(simulation.state(), end).temperature.item() - 1
        assert rise == pytest.approx(2 / 3 * speed**2 / 5, rel=5e-3)  # Pr U^2 / (2 c_p)
        assert abs(simulation.boundaries[name]["heat"]) < 1e-10


def test_free_molecules_warm_an_adiabatic_wall_by_their_speed():
    loads = solved(gap(1e6, {"type": "wall", "heat_flux": 0}, wall(velocity_y=1))).boundaries["left"]
    warm = 1 + 1 / 4
    assert -loads["force_x"] == pytest.approx(np.sqrt(warm), rel=1e-4)  # the geometric mean of the two temperatures


@pytest.mark.parametrize("equations", EQUATIONS)
def test_heated_walls_pass_just_their_heat(equations):
    sides = {"type": "wall", "heat_flux": "0.1 * t"}, {"type": "wall", "heat_flux": 0, "accommodation": 0.5}
    state = solved(gap(0.05, *sides) | {"time": {"end": 1}}, scheme_equations=equations, mesh_spacing="uniform").state()
    assert mean(state, state.conserved[..., -1]) == pytest.approx(1.55, abs=1e-6 if equations == "direct" else 1e-12)


def test_a_heat_flux_in_watts_gives_fouriers_law():
    case = rarefy.example("micro_gap")
    case["boundary"] = {"left": {"type": "wall", "heat_flux": 100}, "right": wall(273.15)}
    state = solved(case, mesh_x=[0, 1e-4], initial_pressure=1e5).state()
    conductivity = 2.5 * 208.24 * 2.100e-5 / (2 / 3)
    ends = rarefy.evaluate(state, [1e-5, 9e-5]).temperature.values
    assert ends[0] - ends[1] == pytest.approx(100 * 8e-5 / conductivity, rel=3e-3)


def test_the_micro_channel_carries_the_flow_of_slip_theory():
    """Section by section, G = delta / 6 + 1.018 + b / delta, with b from the flow rate at delta = 10."""
    speed, height, viscosity = np.sqrt(2 * 208.24 * 300), 1e-6, 2.272e-5
    pressures = np.linspace(2.5e4, 1e5, 200)
    delta = pressures * height / (viscosity * speed)
    expected = (
        height**2 / (speed * 2e-5) * 7.5e4 * np.mean(delta / 6 + 1.018 + 10 * (FLOW_RATES[10] - 10 / 6 - 1.018) / delta)
    )
    assert 2 * flow(solved("micro_channel")) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(
    ("side", "key"), [(feed(-2), "mass_flow"), ({"type": "wall", "heat_flux": -3}, "heat_flux")], ids=str
)
def test_a_boundary_that_cannot_do_as_asked_says_so(side, key):
    with pytest.warns(rarefy.RarefyWarning) as warned:
        solved(gap(1, wall(), side) | {"time": {"end": 0.002}})
    assert any(f"boundary.right has fallen short of its {key}" in str(each.message) for each in warned)


PULSE = gap(1e4, wall("t > 0.3 && t < 0.34 ? 10 : 1"), "specular") | {"time": {"end": 60}}


@pytest.mark.parametrize("end", [60, 0.1], ids=["foreseen", "chosen again"])
def test_the_grid_holds_a_short_pulse_of_a_wall(end):
    simulation = rarefy.Simulation(PULSE, {"mesh.elements": 4, "mesh.spacing": "uniform", "time.end": end})
    simulation.advance_to(0.4)
    state = simulation.state()
    assert mean(state, state.conserved[..., -1]) - 1.5 == pytest.approx(2 * 9 * 0.04 / ROOT_TWO_PI, rel=0.015)


@pytest.mark.parametrize(
    "pulse", ["t > 0.3 && t < 0.300001 ? 10 : 1", "1 + 9 * exp(-((t - 41.3) / 1e-6)^2)", "sin(t) > 0.9999 ? 10 : 1"]
)
def test_a_pulse_that_the_grid_cannot_hold_is_refused_by_its_miss(pulse):
    with pytest.raises(rarefy.InputError, match=r"boundary.left emits by 0.077"):  # erfc(5.6 / sqrt(20))
        rarefy.Simulation(PULSE, {"boundary.left.temperature": pulse, "velocity.max": 5.6})


def test_a_wall_that_outgrows_a_given_grid_stops_the_run():
    simulation = rarefy.Simulation(PULSE, {"time.end": 0.1, "mesh.elements": 2, "velocity.max": 5.6})
    with pytest.raises(rarefy.SolutionError, match=r"boundary.left emits by 0.077"):
        simulation.advance_to(0.4)


def test_a_choked_line_is_warned_of():
    with pytest.warns(rarefy.RarefyWarning, match="barely determined"):
        rarefy.Simulation(gap(1e-5, pressure(1), "vacuum"))


def test_an_inviscid_inlet_at_a_pressure_is_warned_of():
    with pytest.warns(rarefy.RarefyWarning, match="any profile"):
        rarefy.Simulation(channel(1, 2, pressure(1.1), pressure(1)), {"scheme.equations": "euler"})
