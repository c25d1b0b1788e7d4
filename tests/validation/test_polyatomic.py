"""Gases with internal energy."""

import alsmeyer
import meshes
import numpy as np
import pytest
import revolved
import riemann
from cases import feed, gap, inflow, long, mean, pressure, run_once, solve, solved, tube, wall

import rarefy

MODELS = {"bgk": 1, "es-bgk": 0.72, "shakhov": 0.72}  # with their Prandtl numbers
DIATOMIC = {"gas_internal_dof": 2}
SOUND = np.sqrt(1.4)
AMPLITUDE = 1e-5
MESHES = {
    "line": {},
    "sheared line": {"initial_velocity_y": 0.4},
    "plane": {"mesh_y": [0, 1], "initial_velocity_y": 0.4},
    "axis": {"mesh_y": [0, 1e3], "mesh_axisymmetric": True, "boundary_top": "specular", "velocity_max": 8},
}


def collisions(model):
    return {"gas_collisions": model, "gas_prandtl": MODELS[model]}


def relaxing(dof=2, collision_number=3):
    return {
        "gas": {"knudsen": 0.5, "internal_dof": dof, "rotational_collisions": collision_number},
        "mesh": {"x": [0, 1], "elements": 1, "nodes": 1},
        "initial": {"density": 2, "velocity_x": 0.3, "temperature": 1, "rotational_temperature": 0.4},
        "time": {"end": 1, "cfl": 0.2},
    }


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("mesh", MESHES)
@pytest.mark.parametrize("scheme", [{}, {"scheme_precision": "mixed"}, {"scheme_equations": "direct"}], ids=str)
def test_the_two_temperatures_relax_at_the_exact_rate(model, mesh, scheme):
    state = solve(relaxing(3), **collisions(model), **MESHES[mesh], **scheme)
    excess = -0.6 * np.exp(-1 / (3 * 0.5))
    assert state.rotational_temperature.values == pytest.approx(1 + excess, abs=5e-5)
    assert state.translational_temperature.values == pytest.approx(1 - excess, abs=5e-5)
    if "scheme_equations" not in scheme:
        assert state.temperature.values == pytest.approx(1, abs=1e-12)


def test_bgk_relaxes_to_a_blend_of_two_maxwellians():
    state = solve(relaxing(), time_cfl=0.05).isel(element=0, node=0)

    def maxwellian(temperature):
        return (
            2
            * np.exp(-((state.v.values[state.reduced == 0] - 0.3) ** 2) / (2 * temperature))
            / np.sqrt(2 * np.pi * temperature)
        )

    points, weights = np.polynomial.legendre.leggauss(20)
    exact = np.exp(-2) * maxwellian(1.4)
    for time, weight in zip((points + 1) / 2, weights, strict=True):
        exact += weight * np.exp(2 * (time - 1)) * (maxwellian(1) + 2 * maxwellian(1 + 0.4 * np.exp(-time / 1.5))) / 3
    assert rarefy.distribution(state).values == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("equations", ["micro-macro", "direct"])
def test_energy_is_conserved_as_it_changes_its_form(model, equations):
    waves = {
        "initial.rotational_temperature": "0.5 + 0.3 * sin(x)",
        "initial.velocity_y": "cos(x)",
        "initial.deviation": "none",
        "time.end": 0.3,
    }
    gas = {"gas.internal_dof": 2, "gas.viscosity_exponent": 0.74, "gas.collisions": model, "gas.knudsen": 0.1}
    case = rarefy.example("smooth") | {"gas": {}}
    result = run_once(case, gas | waves | {"scheme.equations": equations})
    first, last = (result.conserved * result.weight).sum(("element", "node")).values
    assert last == pytest.approx(first, abs=1e-12 * first[-1])
    assert mean(result, result.rotational_temperature[-1]) > 1.1 * mean(result, result.rotational_temperature[0])


def damping(viscosity, wavenumber, collision_number, prandtl):
    """Kirchhoff's, of a diatomic gas."""
    return wavenumber**2 / 2 * viscosity * (4 / 3 + 4 / 15 * collision_number + 0.4 / prandtl)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("collision_number", "scheme"),
    [
        (2.7, {}),
        (12, {"scheme_precision": "mixed"}),
        (1, {"scheme_variant": 1}),
        (12, {"scheme_equations": "navier-stokes"}),
    ],
    ids=str,
)
def test_sound_has_its_speed_and_its_damping(model, collision_number, scheme):
    viscosity, wavenumber, end = 3e-4, 2 * np.pi, 2 / SOUND
    wave = f"{AMPLITUDE} * cos(2 * pi * x)"
    case = {
        "gas": {"knudsen": viscosity, "internal_dof": 2, "rotational_collisions": collision_number},
        "mesh": {"x": [0, 1], "elements": 8, "nodes": 5},
        "initial": {
            "density": f"1 + {wave}",
            "pressure": f"1 + 1.4 * {wave}",
            "velocity_x": f"{SOUND} * {wave}",
            "deviation": "chapman-enskog",
        },
        "time": {"end": end},
    }
    state = solve(case, **collisions(model), **scheme)
    forwards = ((state.pressure - 1) / SOUND + state.velocity_x) / (SOUND * AMPLITUDE)
    cosine, sine = (mean(state, forwards * shape(wavenumber * state.x)) for shape in (np.cos, np.sin))
    assert abs(np.arctan2(sine, cosine)) < 1e-3 * wavenumber * SOUND * end
    assert -np.log(np.hypot(cosine, sine)) / end == pytest.approx(
        damping(viscosity, wavenumber, collision_number, MODELS[model]), rel=0.01
    )
    # Compression heats translation first.
    stretching = -SOUND * AMPLITUDE * wavenumber * np.hypot(cosine, sine) * np.sin(wavenumber * state.x)
    lag = 0.4 * collision_number * viscosity * stretching
    assert abs(state.rotational_temperature - state.temperature - lag).max() < 0.05 * abs(lag).max()


@pytest.mark.parametrize(
    ("model", "scheme"),
    [
        ("shakhov", {"scheme_equations": "navier-stokes"}),
        ("es-bgk", {"scheme_precision": "mixed"}),
        long("shakhov", {}),
        long("bgk", {"scheme_variant": 1}),
    ],
    ids=str,
)
def test_a_radial_sound_wave_feels_the_bulk_viscosity(model, scheme):
    viscosity, wavenumber = 1e-3, revolved.FIRST_MODE
    end = 2 * np.pi / (SOUND * wavenumber)
    case = revolved.tube(viscosity, 100, [1, 3], internal_dof=2, rotational_collisions=5)
    case |= {"boundary": {"top": "specular"}, "time": {"end": end}}
    case["initial"] = {
        "density": lambda x, y: 1 + AMPLITUDE * revolved.bessel(0, wavenumber * y),
        "pressure": lambda x, y: 1 + 1.4 * AMPLITUDE * revolved.bessel(0, wavenumber * y),
    }
    state = solve(case, mesh_nodes=4, **collisions(model), **scheme)
    shape = revolved.bessel(0, wavenumber * state.y)
    left = mean(state, (state.pressure - 1) * shape) / mean(state, shape**2) / (1.4 * AMPLITUDE)
    assert -np.log(left) / end == pytest.approx(damping(viscosity, wavenumber, 5, MODELS[model]), rel=0.02)


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes", "euler"])
def test_sods_tube_converges_to_the_exact_solution(equations):
    left, right, end = (1, 0, 1), (0.125, 0, 0.1), 0.2

    def error(elements):
        state = solve(tube(left, right, end, 1e-8, elements), **DIATOMIC, scheme_equations=equations)
        return mean(state, abs(state.density - riemann.density(left, right, (state.x.values - 0.5) / end, 1.4)))

    coarse, fine = error(40), error(160)
    print(f"Sod's tube, {equations}: {coarse:.2e}, {fine:.2e}")
    assert fine < min(0.4 * coarse, 3e-3)


@pytest.mark.parametrize(("dof", "accommodation", "precision"), [(2, 1, "double"), (3, 0.6, "mixed")])
def test_free_molecules_carry_their_internal_energy_between_plates(dof, accommodation, precision):
    plates = wall(1, accommodation=accommodation), wall(2, accommodation=accommodation)
    heat = solved(gap(1e7, *plates, internal_dof=dof), scheme_precision=precision).boundaries["left"]["heat"]
    # Each half of the gas is a sum of the plates' Maxwellians, with the same flux of mass in all.
    flux = 2 / np.sqrt(2 * np.pi) / (1 + 1 / np.sqrt(2))
    assert heat == pytest.approx(flux * (2 + dof / 2) * accommodation / (2 - accommodation), rel=1e-5)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes"])
def test_an_adiabatic_wall_in_couette_flow_recovers_with_the_whole_heat_capacity(model, equations):
    case = gap(1e-4, {"type": "wall", "heat_flux": 0}, wall(velocity_y=2), internal_dof=2)
    state = solve(case, **collisions(model), scheme_equations=equations)
    assert float(state.temperature.max()) - 1 == pytest.approx(MODELS[model] * 2**2 / (2 * 3.5), rel=0.005)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("time", [{"end": 0.1}, {"steady": 1e-8}], ids=str)
def test_a_line_and_a_plane_give_the_same_answer(model, time):
    force = [0, 0.2 if "steady" in time else 0]
    case = gap(0.2, wall(accommodation=0.8), wall(2, velocity_y=1), internal_dof=2, force=force) | {"time": time}
    settings = {"mesh_nodes": 2, "velocity_max": 9, "velocity_points": 48 if force[1] else 28, **collisions(model)}
    line = solve(case, mesh_elements=3, **settings)
    plane = solve(case, mesh_elements=[3, 1], mesh_y=[0, 1e4], **settings)
    for name in ["rotational_temperature", "translational_temperature", "heat_flux_x", "stress_xy", "stress_xx"] + [
        "heat_flux_y"
    ] * (model == "shakhov"):
        assert plane[name].values[:, :2] == pytest.approx(line[name].values, abs=5e-5), name


@pytest.mark.parametrize("equations", ["micro-macro", "direct", "navier-stokes", "euler"])
@pytest.mark.parametrize(
    ("left", "right"),
    [(inflow(velocity_x=0.3), "outflow"), (feed(0.3), pressure(1)), ("fixed", "fixed")],
    ids=["inflow", "feed", "fixed"],
)
def test_a_stream_passes_each_opening_unchanged(left, right, equations):
    case = gap(0.1, left, right, internal_dof=2) | {"time": {"end": 0.05}}
    state = solve(case, initial_velocity_x=0.3, mesh_elements=3, scheme_equations=equations)
    for name in ("density", "translational_temperature", "rotational_temperature"):
        assert state[name].values == pytest.approx(1, abs=1e-6)


def test_oblique_mirrors_keep_the_internal_energy(tmp_path):
    case = relaxing(collision_number=1e9) | {"mesh": {"file": meshes.ring(tmp_path / "a.msh", 1, 2, 1, 6), "nodes": 2}}
    case |= {"boundary": {"inner": "specular", "outer": "specular"}, "time": {"end": 0.3}}
    state = solve(case, initial_rotational_temperature="0.6 + 0.1 * x", scheme_equations="direct")
    assert mean(state, state.density * state.rotational_temperature) == pytest.approx(2 * 0.6, rel=1e-4)


@pytest.mark.parametrize("model", ["shakhov", "es-bgk"])
def test_a_shock_in_nitrogen_has_alsmeyers_profile(model):
    state = solve("nitrogen_shock", gas_collisions=model)
    free_path = 16 * 1.657e-5 * (300 / 273.15) ** 0.74 / (5 * 6.67) * np.sqrt(296.8 * 300 / (2 * np.pi))
    assert float(state.x_edge[-1]) == pytest.approx(30 * free_path, rel=1e-3)
    error = abs(alsmeyer.normalised(state, alsmeyer.X)["density"] - alsmeyer.DENSITY).max()
    print(f"The shock in nitrogen, {model}: {error:.4f} from Alsmeyer's")
    assert error < 0.03


# DSMC by Roohi and Shoja-Sani with SPARTA, without vibration. Its collision number of 5 is 1.94 here.
@pytest.mark.parametrize(("kn", "drag"), [(0.1, 1.590), long(0.01, 1.363)])
@pytest.mark.parametrize(
    "gas",
    [
        {"scheme.precision": "mixed"},
        long({}),
        long({"gas.rotational_collisions": 1.94, "gas.collisions": "es-bgk", "mesh.refine": 1}),
    ],
    ids=str,
)
def test_drag_of_a_cylinder_in_nitrogen_at_mach_10(kn, drag, gas):
    density, speed = 3.941e18 * 4.65e-26 / kn, 2883.3
    settings = {
        "gas.species": "nitrogen",
        "parameters.speed": speed,
        "parameters.density": f"{density * kn} / kn",
        "parameters.kn": kn,
    }
    with pytest.warns(rarefy.RarefyWarning, match="Above 843 K its molecules would vibrate"):
        result = run_once(rarefy.example("cylinder_mach10"), settings | gas)
    found = result.cylinder_force_x / (0.5 * density * speed**2 * 0.3048)
    print(f"Nitrogen at Kn {kn}, {gas}: drag coefficient {found:.4f} in {result.sweeps} sweeps")
    assert found == pytest.approx(drag, rel=0.02) and result.sweeps <= 40


@pytest.mark.parametrize(("equations", "model"), [("micro-macro", "shakhov"), ("navier-stokes", "es-bgk")])
def test_internal_energy_conducts_heat_between_two_spheres(equations, model, tmp_path):
    viscosity, warming = 1e-4, 1e-3
    case = revolved.sphere(revolved.shell(tmp_path / "a.msh", 2, 3, 4, order=3), viscosity, 0)
    walls = {"boundary_sphere": wall(1 + warming), "boundary_far": wall()}
    loads = solved(case, **DIATOMIC, **collisions(model), **walls, scheme_equations=equations).boundaries
    assert loads["far"]["heat"] == pytest.approx(8 * np.pi * 3.5 / MODELS[model] * viscosity * warming, rel=0.005)


# At 300 K. The viscosity in micropascal seconds is from Huber and Harvey's table in the CRC Handbook of Chemistry and
# Physics, and the conductivity in mW/(m K) from Lemmon and Jacobsen's correlation.
@pytest.mark.parametrize(
    ("gas", "viscosity", "conductivity", "molar_mass"),
    [
        ({"species": "nitrogen"}, 17.9, 25.94, 28.013),
        ({"species": "oxygen"}, 20.7, 26.44, 31.999),
        ({"species": "air"}, 18.5, 26.35, 28.965),
        (
            {
                "molar_mass": 0.028,
                "viscosity": 1.3e-5,
                "reference_temperature": 200,
                "viscosity_exponent": 0.79,
                "internal_dof": 2,
                "prandtl": 0.715,
            },
            17.9,
            25.94,
            28,
        ),
    ],
    ids=str,
)
def test_si_units_give_the_measured_transport(gas, viscosity, conductivity, molar_mass):
    case = gap(1, wall(299.5), wall(300.5, velocity_y=0.1)) | {"gas": gas | {"collisions": "shakhov"}}
    simulation = solved(case, mesh_x=[0, 0.01], initial_density=molar_mass / 24.94, initial_temperature=300)
    state, loads = simulation.state(), simulation.boundaries["left"]
    assert mean(state, state.pressure) == pytest.approx(1e5, rel=1e-3)
    assert loads["force_y"] * 0.1 == pytest.approx(1e-6 * viscosity, rel=0.01)
    assert loads["heat"] * 0.01 == pytest.approx(1e-3 * conductivity, rel=0.015)
    assert state.rotational_temperature.units == "K"
