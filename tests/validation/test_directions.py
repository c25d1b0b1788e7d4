"""Rarefied flows whose directions a grid along x and y lacks, against view factors."""

import re
import shutil
import subprocess

import meshes
import numpy as np
import pytest
from cases import inflow, long, pressure, run_once, solved, wall
from command import program
from free_flight import Channel, beam_of_channel, discs, strips
from published import EXAMPLES

import rarefy

ROOT_TWO_PI = np.sqrt(2 * np.pi)


def between_tanks(mesh, knudsen=1e6, **boundary):
    return {
        "gas": {"knudsen": knudsen, "viscosity_exponent": 0.5, "velocity_dimensions": 3},
        "mesh": {"file": str(mesh)},
        "initial": {"density": 0.5, "temperature": 1},
        "boundary": {"tank": inflow(), "pump": "vacuum", "wall": wall()} | boundary,
        "time": {"steady": 1e-5},
    }


def velocities(result):
    return int((result.reduced == 0).sum())


def test_the_view_factors_give_clausings_share():
    assert Channel((10, 25)).transmission() == pytest.approx(0.240557, rel=1e-4)


@pytest.mark.parametrize(
    "legs",
    [
        [(20, 45)],
        [(100, 17)],
        [(33, 10), (33, 55), (33, -25)],
        long([(50, 0), (50, 5)]),
        long([(50, 20), (50, 65)]),
        long([(20, 0), (20, 20), (20, 50), (20, -15), (20, 60)]),
    ],
    ids=str,
)
def test_free_molecules_pass_a_channel_of_any_directions(legs, tmp_path):
    channel = Channel(*legs)
    result = run_once(between_tanks(channel.write(tmp_path / "a.msh", 20, 4)))
    assert result.pump_mass_flow * ROOT_TWO_PI == pytest.approx(channel.transmission(), rel=0.006)
    assert velocities(result) <= 2 * 28**2
    assert result.sweeps <= 16


@pytest.mark.parametrize("knudsen", [long(30), 3, long(0.3), 0.03, long(1e-3)])
def test_a_bent_channel_with_collisions_agrees_with_a_far_finer_grid(knudsen, tmp_path):
    mesh = Channel((30, 15), (30, 50)).write(tmp_path / "a.msh", columns=4, rows=2)
    case = between_tanks(mesh, knudsen, pump=inflow(0.5))
    fine = {"velocity_rule": "polar", "velocity_speeds": 12, "velocity_angles": 192}
    found, expected = (solved(case, **grid).boundaries["pump"]["mass_flow"] for grid in ({}, fine))
    assert found == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("legs", [[(100, 20)], long([(5, 10), (5, 40)])], ids=str)
def test_oblique_mirrors_send_back_next_to_nothing(legs, tmp_path):
    """At a bend of 30 degrees, only what flies within 30 degrees of the normal can turn back: at most 1 - cos(30)."""
    result = run_once(between_tanks(Channel(*legs).write(tmp_path / "a.msh", 6, 2), wall="specular"))
    passed = result.pump_mass_flow * ROOT_TWO_PI
    if len(legs) == 1:
        assert passed == pytest.approx(1, rel=1e-4) and result.sweeps <= 12
    else:
        assert np.cos(np.pi / 6) < passed < 1


def taken_by(result, name, sides):
    """The mass flow into each side of a boundary."""
    taken = (result.surface_mass_flux * result.surface_weight).values[result.surface_boundary.values == name]
    return taken.reshape(sides, -1).sum(1)


def beam(folder, distance, spread, is_round, columns=12, rows=16):
    """A hole of width 1 faces a screen. Returns the share that each side of that takes, and what it should."""
    x = np.append(0, np.geomspace(0.5, distance, columns))
    near = np.append([0, 0.25], np.geomspace(0.5, spread * distance, rows - 1))
    far = np.linspace(0, spread * distance, rows + 1)

    def shape(u, v):
        along = np.interp(u * columns, range(columns + 1), x)
        return along, np.interp(v * rows, range(rows + 1), near + (far - near) * along / distance)

    mesh = meshes.write(folder / "a.msh", shape, columns, rows, names=("tank", "screen", "wall", "pump"))
    case = between_tanks(mesh, 1e7, tank=inflow("y < 0.5 ? 1 : 0"), screen="vacuum", wall="specular")
    result = run_once(case, {"mesh.axisymmetric": is_round, "initial.density": 1e-3}).isel(time=-1)
    exact = np.diff(discs(0.5, distance, far)) if is_round else 2 * strips(1, distance, far[:-1], far[1:])
    return taken_by(result, "screen", rows) / -result.tank_mass_flow, exact


@pytest.mark.parametrize(
    "case",
    [
        (20, 0.5, False, 8, 6),
        long((200, 0.1, False)),
        long((5, 1, True)),
        *map(long, [(50, 0.4, False, 12, 12), (30, 1, True), (50, 0.4, True, 12, 12)]),
    ],
    ids=str,
)
def test_a_beam_lands_as_its_view_factors_say(case, tmp_path):
    found, exact = beam(tmp_path, *case)
    assert found == pytest.approx(exact, rel=0.03)


def test_a_beam_in_the_built_in_rectangle_lands_right_too():
    y = np.append([0, 0.25], np.arange(0.5, 11))
    case = between_tanks("", 1e7) | {
        "mesh": {"x": [0, *np.geomspace(0.5, 20, 10)], "y": list(y)},
        "boundary": {"left": inflow("y < 0.5 ? 1 : 0"), "right": "vacuum", "top": "vacuum", "bottom": "specular"},
    }
    result = run_once(case, {"initial.density": 1e-3}).isel(time=-1)
    assert taken_by(result, "right", len(y) - 1) / -result.left_mass_flow == pytest.approx(
        2 * strips(1, 20, y[:-1], y[1:]), rel=0.03
    )


@pytest.mark.skipif(not shutil.which("gmsh"), reason="it needs Gmsh")
@pytest.mark.parametrize("case", [(10, 1), long((10, 0.7)), long((20, 1))], ids=str)
def test_the_beam_of_a_channel_settles_and_lands_as_test_particles_do(case, tmp_path):
    """The lips cast shadows, in which the moments at a node are those of no gas."""
    distance, size = case
    half = [(-5, 0.5, 0.5), (0, 0.5, 0.5), (0, 5, 4), (distance, 5, 4), (distance, 0.5, 1)]
    corners = [(x, -y, h) for x, y, h in half] + half[::-1]
    (tmp_path / "a.geo").write_text(
        "".join(f"Point({i}) = {{{x}, {y}, 0, {size * h}}};" for i, (x, y, h) in enumerate(corners, 1))
        + "".join(f"Line({i}) = {{{i}, {i % 10 + 1}}};" for i in range(1, 11))
        + """Curve Loop(1) = {1:10}; Plane Surface(1) = {1}; Physical Surface("gas") = {1};
        Physical Curve("tank") = {10}; Physical Curve("wall") = {1, 9}; Physical Curve("target") = {5};
        Physical Curve("pump") = {2:4, 6:8}; Recombine Surface{1}; Mesh.RecombinationAlgorithm = 3;
        """
    )
    subprocess.run(["gmsh", "-2", tmp_path / "a.geo"], check=True, capture_output=True)
    result = run_once(between_tanks(tmp_path / "a.msh", target="vacuum"))
    hits, count = beam_of_channel(5, distance)
    assert result.target_mass_flow * ROOT_TWO_PI == pytest.approx(np.sum(np.abs(hits) < 0.5) / count, rel=0.03)
    assert result.sweeps <= 30


def driven(folder, degrees, steady):
    """Gas in a skew box, which a stream feeds, a wall drags, a force pulls and a hot wall heats."""
    turn = np.exp(1j * np.radians(degrees))

    def shape(u, v):
        at = turn * complex(2 * u, v * (1 + 0.3 * u))
        return at.real, at.imag

    def moving(speed):
        return {"velocity_x": (turn * speed).real, "velocity_y": (turn * speed).imag}

    along = f"({turn.real} * x + {turn.imag} * y)"
    force = turn * 0.02j
    return turn, {
        "gas": {"knudsen": f"0.3 + 0.1 * {along}", "velocity_dimensions": 3, "collisions": "shakhov"}
        | ({} if steady else {"force": [force.real, force.imag]}),
        "mesh": {"file": str(meshes.write(folder / f"{degrees}.msh", shape, 3, 2))},
        "initial": {"density": f"1 + 0.1 * {along}", "temperature": 1} | moving(0.1 + 0.05j),
        "boundary": {
            "left": inflow(**moving(0.3 + 0.1j)),
            "right": pressure(1),
            "bottom": wall(accommodation=0.7, **moving(0.2)),
            "top": {"type": "wall", "heat_flux": 0.02},
        },
        "velocity": {"points": 16, "max": 6.5, "rule": "hermite"} if steady else {"points": 28, "max": 7},
        "time": {"steady": 1e-9} if steady else {"end": 0.03},
    }


@pytest.mark.parametrize("steady", [True, False])
def test_a_turned_drawing_gives_the_turned_answer(steady, tmp_path):
    def invariants(degrees):
        turn, case = driven(tmp_path, degrees, steady)
        of = run_once(case).isel(time=-1)
        vectors = [(of.x, of.y), (of.velocity_x, of.velocity_y), (of.heat_flux_x, of.heat_flux_y)]
        vectors += [(of.surface_normal_x, of.surface_normal_y), (of.top_force_x, of.top_force_y)]
        vectors += [(of.conserved[..., 1], of.conserved[..., 2])]
        f = rarefy.distribution(of)
        vectors += [[(f * f.v_weight * v).sum("velocity") for v in (f.v, f.v_y)]]
        found = [np.asarray(x + 1j * y) / turn for x, y in vectors]
        found.append((of.stress_xx - of.stress_yy + 2j * of.stress_xy).values / turn**2)
        return [*found, of.surface_shear.values, of.surface_temperature.values, of.bottom_torque, of.bottom_heat]

    for straight, turned in zip(invariants(0), invariants(28), strict=True):
        assert turned == pytest.approx(straight, abs=1e-7 if steady else 1e-10)


@pytest.mark.parametrize("more", [{}, {"scheme_precision": "mixed"}, {"scheme_kernels": "fused-team"}], ids=str)
@pytest.mark.parametrize("is_round", [False, True])
def test_a_polar_grid_gives_the_dense_gas_of_a_product_grid(is_round, more):
    case = {
        "gas": {"knudsen": 0.01, "velocity_dimensions": 3, "collisions": "shakhov"},
        "mesh": {"x": [0, 3], "y": [0, 1], "elements": 2, "axisymmetric": is_round},
        "initial": {"pressure": 1, "temperature": 1},
        "boundary": {"left": pressure(1.02), "right": pressure(1), "bottom": "specular", "top": wall(1.1)},
        "time": {"steady": 1e-6},
    }
    product = solved(case).boundaries
    polar = solved(case, velocity_rule="polar", **more).boundaries
    assert polar["right"]["mass_flow"] == pytest.approx(product["right"]["mass_flow"], rel=2e-3)
    assert polar["top"]["heat"] == pytest.approx(product["top"]["heat"], rel=2e-3)


def test_converge_tells_the_error_of_missing_directions(tmp_path):
    channel = Channel((20, 45))
    channel.write(tmp_path / "a.msh", 4, 2)
    (tmp_path / "a.toml").write_text("""gas.knudsen = 1e6
        mesh.file = "a.msh"
        velocity = { turn = 0, points = 28 }
        initial = { density = 0.5, temperature = 1 }
        time.steady = 1e-5
        [boundary]
        tank = { type = "inflow", density = 1, temperature = 1 }
        pump = "vacuum"
        wall = { type = "wall", temperature = 1 }""")
    table = program("converge", tmp_path / "a.toml", "--refine", "0,1").stdout.split("\n\n")[3]
    value, of_mesh, of_velocities = map(float, re.search(r"pump mass_flow(.*)", table)[1].split())
    error = value - channel.transmission() / ROOT_TWO_PI
    assert of_mesh < 0.01 * error < 0.01 * of_velocities < 0.02 * error


@pytest.mark.parametrize("name", sorted(mesh.stem for mesh in EXAMPLES.glob("*.msh")))
def test_the_examples_keep_their_product_grids(name):
    assert "polar" not in program("check", EXAMPLES / f"{name}.toml").stdout
