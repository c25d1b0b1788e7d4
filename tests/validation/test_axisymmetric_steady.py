"""Steady flow through tubes and orifices, and around spheres."""

import shutil
import subprocess

import numpy as np
import pytest
from cases import feed, inflow, long, mean, pressure, run_once, solve, solved, wall
from known_loads import VISCOUS_SLIP
from published import EXAMPLES
from revolved import FREE_ORIFICE, creeping_drag, free_molecular_drag, shell, sphere, tube

import rarefy


@pytest.mark.parametrize(
    ("model", "delta", "expected"),
    [
        ("bgk", 0.1, 1.40396),  # from the integral equation along rays
        long("bgk", 1, 1.45829),
        ("bgk", 10, 3.56371),
        long("shakhov", 0.1, 1.4101),  # Sharipov, CERN-2007-003, table 1
        ("shakhov", 1, 1.4758),
        long("shakhov", 10, 3.5749),
        long("shakhov", 50, 13.495),
    ],
)
def test_flow_along_a_long_tube(model, delta, expected):
    force = 1e-4
    case = tube(1 / (delta * np.sqrt(2)), 1, [1, 6], collisions=model, force=[force, 0])
    state = solve(case, mesh_y=np.sin(np.linspace(0, np.pi / 2, 7)))
    assert np.sqrt(2) * mean(state, state.velocity_x) / force == pytest.approx(expected, rel=0.003)


@pytest.mark.parametrize(("length", "share"), [(1, 0.671984), long(5, 0.310525), (10, 0.190943)])
def test_free_molecules_pass_a_tube_with_clausings_share(length, share):
    case = tube(1e6, length, [8, 4])
    loads = solved(case, mesh_spacing="cosine", boundary_left=inflow(), boundary_right="vacuum").boundaries
    assert loads["right"]["mass_flow"] == pytest.approx(share * FREE_ORIFICE, rel=0.003)
    assert loads["top"]["area"] == pytest.approx(2 * np.pi * length) and loads["bottom"]["area"] == 0
    assert loads["top"]["force_y"] == loads["top"]["torque"] == 0


@pytest.mark.parametrize(
    ("speed", "is_diffuse", "precision"),
    [(0.01, True, "mixed"), (-1.5, True, "double"), (1, False, "double"), long(3, True, "mixed")],
)
def test_a_sphere_has_the_drag_of_free_molecules(speed, is_diffuse, precision, tmp_path):
    case = sphere(shell(tmp_path / "a.msh", 3, 4 if abs(speed) < 3 else 8, 10), 1e6, speed)
    surface = wall() if is_diffuse else "specular"
    drag = solved(case, boundary_sphere=surface, scheme_precision=precision).boundaries["sphere"]["force_x"]
    assert drag == pytest.approx(np.sign(speed) * free_molecular_drag(abs(speed), is_diffuse), rel=0.01)


@pytest.mark.parametrize(
    ("kn", "settings", "tolerance"),
    [
        (0.02, {}, 0.01),
        (0.02, {"scheme_equations": "navier-stokes"}, 0.005),
        (1e-4, {"gas_collisions": "es-bgk", "time_steady": 1e-4, "mesh_refine": 1}, 0.01),
        long(0.04, {"gas_collisions": "shakhov", "scheme_precision": "mixed"}, 0.02),
    ],
    ids=str,
)
def test_slow_flow_past_a_sphere_has_the_drag_of_stokes_and_basset(kn, settings, tolerance, tmp_path):
    viscosity, speed, radius = kn / np.sqrt(np.pi / 2), 0.02 * kn, 10
    case = sphere(shell(tmp_path / "a.msh", radius, 8, 8), viscosity, speed)
    slip = VISCOUS_SLIP * viscosity * np.sqrt(2)
    assert creeping_drag(1e5, slip) == pytest.approx(6 * np.pi * (1 + 2 * slip) / (1 + 3 * slip), rel=1e-4)
    drag = solved(case, **settings).boundaries["sphere"]["force_x"]
    assert drag == pytest.approx(viscosity * speed * creeping_drag(radius, slip), rel=tolerance)


# Varoutis et al., J. Vac. Sci. Technol. A 26, 228 (2008), table 1: by rarefaction, for the lengths 0 and 1.
DSMC = {1e-6: (1, 0.672), 0.1: (1.014, 0.68), 1: (1.129, 0.754), 10: (1.463, 1.062), 100: (1.533, 1.358)}


@pytest.mark.parametrize(
    ("length", "delta"),
    [(0, 1), *(long(length, delta) for length in (0, 1) for delta in DSMC if (length, delta) != (0, 1))],
)
def test_flow_into_vacuum_through_an_orifice_and_a_short_tube(length, delta, tmp_path):
    settings = {"parameters.delta": delta, "time.steady": 1e-6}
    if length > 0:
        if not shutil.which("gmsh"):
            pytest.skip("it needs Gmsh")
        settings["mesh.file"] = tmp_path / "tube.msh"
        meshing = ["gmsh", "-2", EXAMPLES / "orifice.geo", "-setnumber", "length", "1", "-o", tmp_path / "tube.msh"]
        subprocess.run(meshing, check=True, capture_output=True)
    result = run_once(rarefy.example("orifice"), settings)
    assert result.pump_mass_flow == pytest.approx(DSMC[delta][length] * FREE_ORIFICE, rel=0.025)
    assert result.tank_mass_flow == pytest.approx(-result.pump_mass_flow, rel=1e-5)
    assert result.sweeps <= 100


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes"])
@pytest.mark.parametrize("is_fed", [False, True])
def test_a_dense_gas_in_a_tube_follows_hagen_and_poiseuille(equations, is_fed):
    viscosity, length, drop = 0.005, 20, 1e-4
    flow = np.pi * drop / (8 * viscosity * length) * (1 + 4 * VISCOUS_SLIP * viscosity * np.sqrt(2))
    case = tube(viscosity, length, [4, 3])
    inlet = feed(flow, profile="developed") if is_fed else pressure(1 + drop)
    loads = solved(case, boundary_left=inlet, boundary_right=pressure(1), scheme_equations=equations).boundaries
    assert loads["right"]["mass_flow"] == pytest.approx(flow, rel=0.01)
    assert loads["top"]["force_x"] == pytest.approx(np.pi * drop, rel=0.01)


@pytest.mark.parametrize(("equations", "model"), [("micro-macro", "shakhov"), ("navier-stokes", "es-bgk")])
def test_heat_between_two_spheres(equations, model, tmp_path):
    viscosity, radius, warming = 1e-4, 2, 1e-3
    case = sphere(shell(tmp_path / "a.msh", radius, 3, 4, order=3), viscosity, 0)
    walls = {"boundary_sphere": wall(1 + warming), "boundary_far": wall()}
    heat = solved(case, gas_collisions=model, scheme_equations=equations, **walls).boundaries["far"]["heat"]
    assert heat == pytest.approx(4 * np.pi * 3.75 * viscosity * warming / (1 - 1 / radius), rel=0.005)


@pytest.mark.long
def test_euler_flow_past_a_sphere_has_the_pitot_pressure(tmp_path):
    mach, gamma = 4, 5 / 3
    case = sphere(shell(tmp_path / "a.msh", 2.5, 16, 16), 1, mach * np.sqrt(gamma))
    state = solved(case, scheme_equations="euler", time_steady=1e-3).state(surface=True)
    behind = (2 * gamma * mach**2 - gamma + 1) / (gamma + 1)
    pitot = behind * ((gamma + 1) * mach**2 / (2 * behind)) ** (gamma / (gamma - 1))  # Rayleigh's
    on_sphere = state.surface_pressure.values[state.surface_boundary.values == "sphere"]
    assert on_sphere.max() == pytest.approx(pitot, rel=0.02)


@pytest.mark.long
def test_the_nozzles_thrust_is_the_push_on_its_walls():
    result = run_once(rarefy.example("nozzle"))
    assert result.space_force_x == pytest.approx(-result.chamber_force_x - result.nozzle_force_x, rel=1e-3)
    # Its gas leaves faster than from an orifice in free flight, and slower than if all its enthalpy became speed.
    gas_constant = 1.380649e-23 / 66.3e-27
    exhaust = result.space_force_x / result.space_mass_flow / np.sqrt(gas_constant * 300)
    assert np.sqrt(np.pi / 2) < exhaust < np.sqrt(5)


@pytest.mark.parametrize(("knudsen", "hot"), [(1e-4, 1.03), long(1e-6, 1.03), long(1e-5, 2)])
def test_a_dense_gas_between_spheres_conducts_and_is_not_stirred(knudsen, hot, tmp_path):
    """Fourier's law gives 4 pi / (1 - 1 / 6) times the integral of the conductivity, which is 2.5 eps T for BGK."""
    case = sphere(shell(tmp_path / "shell.msh", 6, 5, 6), knudsen, 0)
    case["gas"]["viscosity_exponent"] = 1
    case["boundary"] = {"sphere": wall(temperature=hot), "far": wall()}
    exact = 4 * np.pi / (1 - 1 / 6) * 2.5 * knudsen * (hot**2 - 1) / 2
    assert -solved(case).boundaries["sphere"]["heat"] == pytest.approx(exact, rel=0.005)
