"""The steady solver, from a uniform gas and on default settings."""

import random

import meshes
import numpy as np
import pytest
from cases import feed, gap, long, mean, run_once
from known_loads import COAXIAL, CYLINDER_DRAG

import rarefy

V0 = np.sqrt(2)
MODELS = ("bgk", "shakhov", "es-bgk")


def wall(temperature=1, speed=0):
    return {"type": "wall", "temperature": temperature, "velocity_y": speed}


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes"])
def test_compressible_couette_flow(equations):
    viscosity, speed = 1e-4, 1.9365
    result = run_once(gap(viscosity, wall(), wall(1, speed), viscosity_exponent=1), {"scheme.equations": equations})
    shear = viscosity * speed * (1 + speed**2 / 30)  # for mu = knudsen T and Pr = 1
    assert result.left_shear == pytest.approx(shear, rel=2e-3)
    assert (result.left_heat, result.right_heat) == pytest.approx((shear * speed / 2,) * 2, rel=2e-3)
    assert abs(result.velocity_x[-1]).max() < 1e-5


def test_a_hot_wall_gives_what_marching_does():
    case = gap(0.1, wall(), wall(5), viscosity_exponent=0.5)
    result = run_once(case)
    marched = run_once(case, {"time.end": 8, "scheme.equations": "direct"})
    assert result.left_heat == pytest.approx(marched.left_heat, rel=2e-3)
    assert result.left_heat == pytest.approx(-result.right_heat, rel=1e-7)
    assert abs(result.velocity_x[-1]).max() < 1e-3


@pytest.mark.parametrize(
    ("knudsen", "equations"), [(0.3, "micro-macro"), (1, "micro-macro"), (100, "micro-macro"), (0.01, "navier-stokes")]
)
def test_a_gas_rests_under_gravity(knudsen, equations):
    state = run_once(gap(knudsen, wall(), wall(), force=[-1, 0]), {"scheme.equations": equations}).isel(time=-1)
    assert abs(state.density * (1 - np.exp(-1)) / np.exp(-state.x) - 1).max() < 2e-3
    assert abs(state.temperature - 1).max() < 2e-3


@pytest.mark.parametrize(
    ("pressure", "run"),
    [
        (1e5, {"time.steady": 1e-6}),
        (100, {"time.steady": 1e-6}),
        (10, {"time.steady": 1e-6, "gas.species": "nitrogen"}),
        (10, {"time.end": 2e-6, "scheme.equations": "direct", "mesh.elements": [1, 4]}),
    ],
)
def test_a_gas_at_rest_in_a_centrifuge_conducts_no_heat(pressure, run):
    isothermal = {"type": "wall", "temperature": 300}
    case = {
        "gas": {"species": "argon", "force": [0, 5e7]},
        "mesh": {"x": [0, 1e-3], "y": [0, 1e-3], "elements": [1, 8]},
        "initial": {"pressure": f"{pressure} * exp(5e7 * y / (208.13 * 300))", "temperature": 300},
        "boundary": {"top": isothermal | {"velocity_y": 0}, "bottom": isothermal},
    }
    result = run_once(case, run)
    assert abs(result.temperature[-1] - 300).max() < 0.05
    # Less than a tenth of a kelvin between the walls would conduct, for each metre of depth.
    assert abs(result.top_heat) < 0.1 * 0.018


def test_free_molecules_pass_between_two_reservoirs():
    jump = {"initial.density": "x < 0.5 ? 1 : 0.1", "time.steady": 1e-6}
    state = run_once(gap(1000, "fixed", "fixed"), jump).isel(time=-1)
    assert (state.density * state.velocity_x).values == pytest.approx(0.9 / np.sqrt(2 * np.pi), rel=2e-3)


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        (gap(0.1, wall(), "vacuum"), "is a vacuum"),
        (gap(0.1, wall(), wall() | {"sticking": 0.1}), "is a vacuum"),
        (gap(0.1, feed(0.1), wall()), "fills up for ever"),
        (gap(0.1, {"type": "wall", "heat_flux": 0.1}, "specular"), "heats up for ever"),
        (gap(0.1, {"type": "wall", "heat_flux": 0, "velocity_y": 1}, {"type": "wall", "heat_flux": 0}), "heats up"),
        (gap(0.1, "specular", "specular", force=[0, 0.1]), "speeds up for ever"),
    ],
)
def test_a_problem_without_one_steady_state_is_refused(case, cause):
    with pytest.raises(rarefy.InputError, match=cause):
        run_once(case)


def drawn_gap(seed):
    """Walls at temperatures to 10:1 and speeds to Mach 5, and another start with the same mass."""
    chance = random.Random(seed)
    hot, speed = chance.uniform(1, 10), chance.choice((0, 1, 1)) * chance.uniform(0, 5) * np.sqrt(5 / 3)
    walls = [wall(), wall(hot, speed)] if chance.random() < 0.5 else [wall(hot), wall(1, -speed)]
    gas = {"collisions": chance.choice(MODELS), "viscosity_exponent": chance.uniform(0.5, 1)}
    a, b = walls
    start = {
        "initial.density": "1 + 0.5 * cos(pi * x)",
        "initial.temperature": f"{a['temperature']} + x * {b['temperature'] - a['temperature']}",
        "initial.velocity_y": f"x * {b['velocity_y']}",
    }
    return gap(10 ** chance.uniform(-5, 2), *walls, **gas), start


def check_two_starts(case, start):
    first, second = run_once(case), run_once(case, start)
    scale = abs(first.left_heat) + abs(first.right_heat)
    assert first.left_heat == pytest.approx(second.left_heat, abs=2e-3 * scale)
    assert first.left_shear == pytest.approx(second.left_shear, rel=2e-3, abs=1e-10)
    assert first.left_pressure == pytest.approx(second.left_pressure, rel=2e-3)
    work = first.left_shear * case["boundary"]["right"]["velocity_y"]
    assert first.left_heat + first.right_heat == pytest.approx(work, abs=1e-5 * scale)
    assert mean(first, first.density[-1]) == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("seed", [seed if seed < 12 or seed == 56 else long(seed) for seed in range(200)])
def test_planar_flows_converge_from_two_starts(seed):
    check_two_starts(*drawn_gap(seed))


@pytest.mark.parametrize("seed", [*range(6), *map(long, range(6, 200))])
def test_planar_navier_stokes_flows_converge_from_two_starts(seed):
    case, start = drawn_gap(seed)
    case["gas"]["knudsen"] = min(case["gas"]["knudsen"], 0.1)
    check_two_starts(case | {"scheme": {"equations": "navier-stokes"}}, start)


def coaxial_loads(delta, more):
    """The drive is so weak that friction gives no heat to speak of."""
    case, small = rarefy.example("coaxial_cylinders"), 1e-4
    drive = {"parameters.delta": delta, "parameters.speed": small, "parameters.warmth": small}
    result = run_once(case, drive | more)
    return -result.inner_torque * V0 / (2 * np.pi * small), -result.inner_heat / (2 * np.pi * V0 * small)


@pytest.mark.parametrize("delta", COAXIAL)
def test_coaxial_cylinders_on_quadrilaterals(delta, tmp_path):
    mesh = meshes.ring(tmp_path / "a.msh", 1, 2, 6, 16, grading=lambda u: (1 - np.cos(np.pi * u)) / 2)
    assert coaxial_loads(delta, {"mesh.file": str(mesh)}) == pytest.approx(COAXIAL[delta], rel=2e-3)


@pytest.mark.parametrize("delta", [1, long(0.1), long(10)])
def test_coaxial_cylinders_on_triangles(delta):
    assert coaxial_loads(delta, {}) == pytest.approx(COAXIAL[delta], rel=2e-3)


@pytest.mark.parametrize("kn", [1e-3, 1e-2, 0.1, 1, 10, 100])
@pytest.mark.parametrize("elements", [8, long(48)])
def test_the_cavity_takes_few_sweeps_at_any_rarefaction(elements, kn):
    result = run_once(rarefy.example("cavity_rarefied"), {"parameters.kn": kn, "mesh.elements": [elements] * 2})
    assert result.sweeps <= 17
    assert abs(sum(result.attrs[f"{side}_force_x"] for side in meshes.SIDES)) < 1e-4 * abs(result.top_force_x)


def drag_coefficient(result, kn):
    return result.cylinder_force_x / (0.5 * 2.5565e-7 / kn * 2634.1**2 * 0.3048)


@pytest.mark.parametrize(
    ("kn", "mesh"), [(0.1, {"mesh.nodes": 2}), (0.01, {}), long(0.1, {}), long(0.01, {"mesh.refine": 1})], ids=str
)
def test_drag_of_a_cylinder_at_mach_10(kn, mesh):
    result = run_once(rarefy.example("cylinder_mach10"), {"parameters.kn": kn} | mesh)
    drag = drag_coefficient(result, kn)
    print(f"Kn {kn}: drag coefficient {drag:.4f} in {result.sweeps} sweeps")
    assert drag == pytest.approx(CYLINDER_DRAG[kn], rel=0.015)
    assert result.sweeps <= (19 if "mesh.refine" in mesh else 18)


def steady_cylinder(**settings):
    """The example at Mach 2, for its steady state."""
    case = rarefy.example("cylinder")
    del case["output"]
    return run_once(case | {"time": {"steady": 1e-5}}, settings)


@pytest.mark.parametrize(("mach", "refine"), [(2, 1), (5, 0)])
def test_an_inviscid_stream_presses_on_a_cylinder_as_on_a_pitot_tube(mach, refine):
    settings = {"scheme.equations": "euler", "parameters.mach": mach, "mesh.refine": refine, "mesh.nodes": 3 - refine}
    result = steady_cylinder(**settings)
    pitot = (4 / 3 * mach**2) ** 2.5 / (1.25 * mach**2 - 0.25) ** 1.5  # Rayleigh's formula, for gamma = 5/3
    assert result.surface_pressure[-1].where(result.surface_boundary == "cylinder").max() == pytest.approx(
        pitot, rel=0.06 if refine else 0.12
    )
    assert result.energy_imbalance < 1e-4


def test_a_specular_body_in_a_fast_stream_takes_no_energy():
    result = steady_cylinder(**{"boundary.cylinder": "specular", "parameters.kn": 0.1})
    assert abs(result.far_heat) < 1e-3 * result.cylinder_force_x
    assert result.far_force_x == pytest.approx(-result.cylinder_force_x, rel=1e-3)


def test_navier_stokes_nears_the_kinetic_drag_at_mach_10():
    settings = {"parameters.kn": 0.01, "scheme.equations": "navier-stokes", "mesh.nodes": 3}
    result = run_once(rarefy.example("cylinder_mach10"), settings)
    assert drag_coefficient(result, 0.01) == pytest.approx(CYLINDER_DRAG[0.01], rel=0.05)


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes", "euler"])
def test_fixed_ends_hold_the_gas_of_a_given_distribution(equations):
    stream = {"initial": {"distribution": "2 * exp(-(v - 0.3)^2 / 3) / sqrt(3 * pi)"}}
    case = gap(0.01, "fixed", "fixed", velocity_dimensions=1) | stream
    state = run_once(case, {"scheme.equations": equations}).isel(time=-1)
    for name, value in {"density": 2, "velocity_x": 0.3, "temperature": 1.5}.items():
        assert state[name].values == pytest.approx(value, rel=1e-5)


def test_an_inviscid_gas_stays_at_rest():
    result = run_once(gap(0.1, wall(), wall(2)), {"scheme.equations": "euler"})
    assert result.temperature[-1].values == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes"])
def test_marching_on_leaves_a_steady_state_alone(equations, tmp_path):
    case = gap(0.05, wall(), wall(1.5, 0.5)) | {"scheme": {"equations": equations}}
    steady = run_once(case, output=tmp_path)
    marched = run_once(case, {"time.end": 0.5}, output=tmp_path, resume=True)
    assert marched.time[-1] == 0.5
    assert (marched.left_heat, marched.left_shear) == pytest.approx((steady.left_heat, steady.left_shear), rel=2e-3)


@pytest.mark.parametrize("pressure", [0.01, 0.1])
def test_couette_flow_in_a_rectangle_is_that_on_a_line(pressure):
    """No energy passes either wall, since it takes back its work as heat."""
    case = {
        "gas": {"species": "argon"},
        "initial": {"pressure": pressure, "temperature": 300},
        "time": {"steady": 1e-5},
    }

    def solved(mesh, sides, along):
        walls = {
            side: {"type": "wall", "temperature": 300, along: speed}
            for side, speed in zip(sides, (-12, 12), strict=True)
        }
        return run_once(case | {"mesh": mesh, "boundary": walls})

    plane = solved({"x": [0, 0.01], "y": [0, 0.01], "elements": [2, 4]}, ("bottom", "top"), "velocity_x")
    line = solved({"x": [0, 0.01], "elements": 4}, ("left", "right"), "velocity_y")
    assert plane.bottom_shear == pytest.approx(line.left_shear, rel=2e-3)


def test_free_molecules_pass_from_a_tank_into_a_tenth_of_its_pressure():
    """Anderson's acceleration overshoots here. What leaves the tank is the most that can pass."""
    case = {
        "gas": {"species": "argon"},
        "mesh": {"x": [0, 0.005], "y": [0, 0.0005], "elements": [8, 3]},
        "initial": {"pressure": 0.001, "temperature": 300},
        "boundary": {
            "left": {"type": "inflow", "pressure": 0.01, "temperature": 300},
            "right": {"type": "pressure", "pressure": 0.001, "temperature": 300},
            "top": {"type": "wall", "temperature": 300},
            "bottom": "specular",
        },
        "time": {"steady": 1e-5},
    }
    result = run_once(case)
    assert result.right_mass_flow == pytest.approx(-result.left_mass_flow, rel=1e-4)
    assert 0 < result.right_mass_flow < 0.01 * 0.0005 / np.sqrt(2 * np.pi * 208.2 * 300)
    assert result.sweeps <= 30
