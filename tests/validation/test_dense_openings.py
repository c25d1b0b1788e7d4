"""Dense and heated gas between openings, tanks, jets, and what a steady search says of them. In SI units."""

import meshes
import numpy as np
import pytest
from cases import feed, long, pressure, run_once, solved, wall

import rarefy

ARGON = 208.24  # J/(kg K)
VISCOSITY = {300: 22.72e-6, 315: 23.65e-6}  # of argon, by CoolProp 8.2
CREEP = 1.175  # Shakhov's model: Siewert and Sharipov, Phys. Fluids 14 (2002) 4123
LENGTH, HEIGHT = 0.01, 0.001


def tank(value, temperature=300):
    return {"type": "inflow", "pressure": value, "temperature": temperature}


def channel(left, right, walls, start=1e5, is_round=False):
    return {
        "gas": {"species": "argon"},
        "mesh": {"x": [0, LENGTH], "y": [0, HEIGHT], "elements": [6, 3], "spacing": "cosine", "axisymmetric": is_round},
        "initial": {"pressure": start, "temperature": 300},
        "boundary": {"left": left, "right": right, "top": walls} | ({} if is_round else {"bottom": walls}),
        "time": {"steady": 1e-5},
    }


def poiseuille(mean_pressure, drop, length=LENGTH):
    """With first-order slip."""
    free_path = VISCOSITY[300] / mean_pressure * np.sqrt(2 * ARGON * 300)
    slip = 1 + 6 * 1.018 * free_path / HEIGHT
    return mean_pressure / (ARGON * 300) * HEIGHT**3 * drop / (12 * VISCOSITY[300] * length) * slip


@pytest.mark.parametrize("inlet", [pressure(100001, 300), tank(100001), feed(4e-4, 300)], ids=lambda of: of["type"])
@pytest.mark.parametrize(("temperature", "rows"), [(350, 3), (350, 6), (220, 4), long(600, 6)])
def test_a_heated_or_cooled_channel_at_1_bar_is_that_of_navier_and_stokes(inlet, temperature, rows):
    case = channel(inlet, pressure(1e5, temperature), wall(temperature))
    found, fluid = (
        run_once(case, {"mesh.elements": [6, rows], "scheme.equations": equations})
        for equations in ("micro-macro", "navier-stokes")
    )
    assert found.sweeps <= 12
    # Near Re = 100, a static pressure barely decides the profile of its inlet, and the mesh moves either answer by 2%.
    bound = 0.02 if inlet["type"] == "pressure" and temperature < 300 else 0.01
    # Gas also creeps from the colder end to the hotter, which the fluid equations lack. At 600 K that is 1.4%.
    mean = (300 + temperature) / 2
    creep = CREEP * VISCOSITY[300] * (mean / 300) ** 0.8 * HEIGHT * (temperature - 300) / (mean * LENGTH)
    gain = 1 if inlet["type"] == "mass-flow" else 1 + creep / fluid.right_mass_flow
    assert found.right_mass_flow == pytest.approx(gain * fluid.right_mass_flow, rel=bound)
    assert found.top_heat == pytest.approx(gain * fluid.top_heat, rel=bound)
    if inlet["type"] == "mass-flow":  # whose corner takes a finer mesh
        return
    assert found.top_force_x == pytest.approx(fluid.top_force_x, rel=bound)


@pytest.mark.parametrize("is_round", [False, True])
@pytest.mark.parametrize(("reynolds", "elements"), [(1, [20, 6]), (8, [10, 3]), (20, [10, 3])], ids=str)
def test_the_walls_of_a_long_duct_give_the_heat_that_the_gas_carries_off(reynolds, elements, is_round):
    """Whatever temperature its outlet is given."""
    flow = reynolds * VISCOSITY[300] * (np.pi * HEIGHT / 2 if is_round else 1)
    case = channel(feed(flow, 300), pressure(1e5, 300), wall(350), is_round=is_round)
    loads = solved(case, mesh_x=[0, 0.05], mesh_elements=elements).boundaries
    assert loads["right"]["heat"] == pytest.approx(flow * 2.5 * ARGON * 350, rel=1e-3)
    heat = loads["top"]["heat"] + loads["bottom"]["heat"]
    assert -heat == pytest.approx(flow * 2.5 * ARGON * 50, rel=0.03)


@pytest.mark.parametrize("level", [3e3, 1e4, 1e5])
@pytest.mark.parametrize(("elements", "is_round"), [([6, 3], False), ([18, 8], False), ([6, 3], True)], ids=str)
def test_creep_between_equal_pressures_follows_the_slip_formula(level, elements, is_round):
    case = channel(pressure(level, 300), pressure(level, 330), wall("300 + 3000 * x"), level, is_round)
    area = np.pi * HEIGHT**2 if is_round else HEIGHT
    found = solved(case, mesh_elements=elements).boundaries["right"]["mass_flow"]
    assert found == pytest.approx(CREEP * VISCOSITY[315] * area * 3000 / 315, rel=0.03)


def test_a_given_grid_that_drives_a_false_flow_is_warned_of():
    case = channel(pressure(1e5, 300), pressure(1e5, 330), wall("300 + 3000 * x"))
    with pytest.warns(rarefy.RarefyWarning, match="velocity.*false flow"):
        rarefy.Simulation(case, {"velocity.max": 1500, "velocity.points": 24})


@pytest.mark.parametrize("outlet", ["tank", "outflow"])
@pytest.mark.parametrize(("level", "length"), [(1e3, LENGTH), (1e5, 10 * LENGTH)])
def test_tanks_drive_poiseuilles_flow_through_a_long_dense_channel(outlet, level, length):
    case = channel(tank(level + 1), tank(level) if outlet == "tank" else outlet, wall(300), level)
    found = solved(case, mesh_x=[0, length]).boundaries["right"]["mass_flow"]
    assert found == pytest.approx(poiseuille(level, 1, length), rel=0.02)


def test_a_tank_feeds_a_throat_isentropically(tmp_path):
    def shape(u, v):
        return 8e-3 * u, 1e-3 * (1 + 0.1 * (8 * u - 4) ** 2) * v

    case = channel(tank(1e4), pressure(9e3, 300), "specular", 9e3)
    case["mesh"] = {"file": str(meshes.write(tmp_path / "a.msh", lambda u, v: shape(u / 2, v), 4, 2, order=2))}
    found = solved(case, scheme_equations="navier-stokes").boundaries["right"]["mass_flow"]
    expected = 1e4 / np.sqrt(ARGON * 300) * np.sqrt(5 * (0.9**1.2 - 0.9**1.6)) * 1e-3
    assert found == pytest.approx(expected, rel=0.06)  # the throat's streamlines are still curved


@pytest.mark.parametrize("level", [long(1), 10, long(100), long(1000)])
def test_a_reducer_between_tanks_carries_what_it_does_with_them_drawn(level, tmp_path):
    """A cone from a radius of 20 mm to one of 8, in 40 mm."""
    columns = np.array([-100, -40, -12, -3, 0, 10, 25, 35, 40, 42, 48, 65, 140]) * 1e-3

    def shape(u, v, first=0, count=12, rows=7):
        x = np.interp(first + count * u, range(13), columns)
        radius = np.interp(x, [0, 0.04], [0.02, 0.008])
        return x, np.interp(rows * v, range(8), [0, *(radius * np.array([0.6, 0.9, 1, 1.15, 1.8])), 0.055, 0.11])

    case = channel(tank(level), tank(0.99 * level), wall(300), level, is_round=True)
    case["mesh"] = {"axisymmetric": True}
    short = meshes.write(tmp_path / "a.msh", lambda u, v: shape(u, v, 4, 4, 3), 4, 3)
    drawn = meshes.write(tmp_path / "b.msh", shape, 12, 7, keep=lambda column, row: row < 3 or not 4 <= column < 8)
    found = solved(case, mesh_file=short).boundaries["right"]["mass_flow"]
    expected = solved(case, mesh_file=drawn, boundary_step=wall(300)).boundaries["right"]["mass_flow"]
    assert found == pytest.approx(expected, rel=0.1)


def test_a_fixed_maxwellian_is_an_inflow_with_a_velocity():
    ends = [[tank(value) | more for value in (1001, 1000)] for more in ({"type": "fixed"}, {"velocity_x": 0})]
    fixed, stream = (solved(channel(*pair, wall(300), 1e3)).boundaries["right"]["mass_flow"] for pair in ends)
    assert fixed == stream
    assert fixed < 0.25 * poiseuille(1e3, 1)


@pytest.mark.parametrize("is_round", [False, True])
@pytest.mark.parametrize("profile", ["even", "developed"])
def test_a_mass_flow_has_its_profile(profile, is_round):
    area = np.pi * HEIGHT**2 if is_round else HEIGHT
    inlet = feed(0.1 * area, 300) | ({} if profile == "even" else {"profile": profile})
    state = solved(channel(inlet, pressure(1e5, 300), wall(330), is_round=is_round)).state(surface=True)
    y, flux = (values.values[state.surface_boundary == "left"] for values in (state.surface_y, state.surface_mass_flux))
    parabola = 2 * (1 - (y / HEIGHT) ** 2) if is_round else 6 * y * (HEIGHT - y) / HEIGHT**2
    inner = (y < 0.75 * HEIGHT) & (is_round | (y > 0.25 * HEIGHT))  # of the faces that touch no wall
    if profile == "even":
        assert -flux[inner] / 0.1 == pytest.approx(1, abs=0.03 if is_round else 1e-6)
    else:
        assert -flux / 0.1 == pytest.approx(parabola, abs=2e-3)


@pytest.mark.parametrize("level", [1e3, 1e4, 1e5])
def test_an_even_feed_meets_no_more_drag_than_that_of_its_entrance(level):
    flow = 5 * VISCOSITY[300]
    loads = solved(channel(feed(flow, 300), pressure(level, 300), wall(300), level)).boundaries
    developed = HEIGHT * flow / poiseuille(level, 1) / 2
    assert 0.9 < loads["top"]["force_x"] / developed < 1.15


@pytest.mark.parametrize(("height", "low"), [(1e-7, 1e5), (0.665e-6, 1e3)])
def test_what_enters_a_very_long_channel_leaves_it(height, low):
    case = channel(pressure(2e5, 300), pressure(low, 300), wall(300), low)
    result = run_once(
        case,
        {"mesh.x": [0, 7.5e-3], "mesh.y": [0, height], "mesh.elements": [16, 4], "boundary.top": "specular"}
        | {"time.steady": 1e-4},
    )
    assert -result.left_mass_flow == pytest.approx(result.right_mass_flow, rel=1e-3)
    assert result.sweeps <= 30
    # The flow rate is delta / 6 + 1.018 + 0.8 / delta within 3%, where most of the pressure falls.
    speed = np.sqrt(2 * ARGON * 300)
    delta = np.linspace(max(low, 2e4), 2e5, 100) * 2 * height / (VISCOSITY[300] * speed)
    expected = 2 * height**2 / (speed * 7.5e-3) * (2e5 - low) * np.mean(delta / 6 + 1.018 + 0.8 / delta)
    assert result.right_mass_flow == pytest.approx(expected, rel=0.07)


@pytest.mark.parametrize("level", [1e-3, 1e5])
def test_mirrors_that_face_each_other_give_the_answer_of_periodic_ends(level):
    case = channel("specular", "specular", wall(300), level)
    wire = {"mesh_y": [5e-6, 8e-3], "mesh_elements": [1, 24], "mesh_axisymmetric": True, "boundary_bottom": wall(400)}
    mirrors, periodic = (
        solved(case, boundary_left=ends, boundary_right=ends, **wire).boundaries["top"]["heat"]
        for ends in ("specular", "periodic")
    )
    assert mirrors == pytest.approx(periodic, rel=1e-3)


def jet(behind, ratio):
    """A stream of Mach 1, from a hole of radius 1."""
    stream = tank(f"y < 1 ? 1 : {1 / ratio}", 1) | {"velocity_x": "y < 1 ? 1.3 : 0"}
    around = behind if behind in ("outflow", "vacuum") else {"type": behind, "pressure": 1 / ratio, "temperature": 1}
    return {
        "gas": {"knudsen": 0.01, "viscosity_exponent": 0.8},
        "mesh": {"x": [0, 4], "y": [0, 1, 2, 4], "elements": [3, 3], "axisymmetric": True},
        "initial": {"pressure": 1 / ratio, "temperature": 1},
        "boundary": {"left": stream, "right": around, "top": around},
        "time": {"steady": 1e-4},
    }


@pytest.mark.filterwarnings("ignore:boundary.* is choked")
@pytest.mark.parametrize("behind", ["pressure", "inflow", "outflow"])
@pytest.mark.parametrize("ratio", [1e3, 1e5])
def test_a_jet_into_thin_gas_carries_its_stream(behind, ratio):
    result = run_once(jet(behind, ratio))
    assert result.sweeps <= 20
    assert result.right_mass_flow + result.top_mass_flow == pytest.approx(1.3 * np.pi, rel=0.02)


def test_a_choked_outlet_says_so():
    with pytest.warns(rarefy.RarefyWarning, match=r"boundary.right is choked.*above the 10 that it is given"):
        solved(channel(tank(1000), pressure(10, 300), wall(300), 500))


@pytest.mark.parametrize("time", [{"steady": 1e-5}, {"end": 2e-4}], ids=str)
def test_a_wall_far_hotter_than_was_foreseen_gets_a_grid_that_holds_it(time):
    """In free flight, a wall that barely accommodates is the only way out for the heat."""
    case = {
        "gas": {"species": "argon"},
        "mesh": {"x": [0, 0.001], "elements": 2},
        "initial": {"pressure": 0.01, "temperature": 300},
        "boundary": {"left": {"type": "wall", "heat_flux": 1}, "right": wall(300, accommodation=0.02)},
        "time": time,
    }
    result = run_once(case)
    first = run_once(case | {"time": {"end": 0}})
    assert result.left_heat == pytest.approx(-1, rel=1e-6)
    assert result.v.max() > first.v.max()


@pytest.mark.filterwarnings("error:the gas is too thin")
@pytest.mark.parametrize(("equations", "thin"), [("navier-stokes", 10), ("euler", 50)])
def test_the_fluid_equations_warn_of_a_thin_gas(equations, thin):
    def run(level):
        case = channel("periodic", "periodic", wall(300), level) | {"time": {"end": 1e-9}}
        return solved(case, scheme_equations=equations)

    run(100 * thin)
    with pytest.warns(rarefy.RarefyWarning, match=f'too thin for "{equations}"'):
        run(thin)


def test_a_search_that_stalls_shows_it_and_says_where(capsys):
    case = jet("vacuum", 1e3)
    with pytest.raises(rarefy.SolutionError, match=r"after [12]\d iterations.*largest at \(x, y\).*stopped falling"):
        run_once(case, {"gas.knudsen": 1e-6, "mesh.nodes": 3, "velocity.points": 24, "velocity.speeds": 12})
    assert "iteration 10 " in capsys.readouterr().err


def test_free_molecules_pass_between_mirrors_as_if_those_were_not_there():
    result = run_once(channel(tank(0.011), tank(0.01), "specular", 0.01), {"mesh.elements": [6, 2]})
    assert result.right_mass_flow == pytest.approx(0.001 * HEIGHT / np.sqrt(2 * np.pi * ARGON * 300), rel=0.005)


def test_a_fed_gas_of_uneven_temperature_leaves_without_circulating():
    case = channel(feed(7e-4, 300), pressure(1e5, 300), wall(300))
    found, fluid = (
        solved(case, boundary_bottom=wall(400), scheme_equations=equations)
        for equations in ("micro-macro", "navier-stokes")
    )
    speeds = [each["velocity_x"][each["x"] > LENGTH / 2] for each in (found, fluid)]
    assert speeds[0] == pytest.approx(speeds[1], abs=0.01 * speeds[1].max())
