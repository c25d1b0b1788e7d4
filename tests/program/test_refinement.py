"""A steady run that refines its case, and one that starts from another."""

import re
import signal
import tomllib

import meshes
import numpy as np
import pytest
from cases import gap, run_once, wall
from command import needs_cpu, needs_mpi, program, start
from known_loads import COAXIAL, SMALL, V0
from planar import planar_flows
from published import EXAMPLES

import rarefy

RINGS = EXAMPLES / "coaxial_cylinders.toml"
CAVITY = EXAMPLES / "cavity_rarefied.toml"
TORQUE = -2 * np.pi * SMALL * COAXIAL[10][0] / V0


@pytest.fixture
def rings(tmp_path):
    """The settings of a flow between six curved elements, which needs more."""
    mesh = meshes.ring(tmp_path / "a.msh", 1, 2, 1, 6)
    settings = {"mesh.file": str(mesh), "scheme.accuracy": 0.005}
    return settings | {"parameters.delta": 10, "parameters.speed": SMALL, "parameters.warmth": 0}


def couette():
    return gap(1 / (30 * V0), wall(velocity_y=SMALL), wall()) | {"mesh": {"x": [0, 1], "elements": 1}}


def has_torque_of_rings(folder):
    summary = rarefy.read_summary(folder)
    is_right = summary["boundaries"]["inner"]["torque"] == pytest.approx(TORQUE, rel=0.003)
    return is_right and summary["errors"]["inner"]["torque"] < 0.005 * abs(TORQUE) and summary["refinements"] > 0


def test_each_load_is_printed_and_stored_with_its_error(tmp_path):
    printed = program("run", EXAMPLES / "couette.toml", "-o", tmp_path, refines=True).stdout
    summary = rarefy.read_summary(tmp_path)
    assert {name: set(loads) for name, loads in summary["errors"].items()} == {
        name: set(loads) for name, loads in summary["boundaries"].items()
    }
    value, error = map(float, re.search(r"left force_y +(\S+) \+- (\S+)", printed).groups())
    assert value == pytest.approx(summary["boundaries"]["left"]["force_y"], rel=1e-5)
    assert error == pytest.approx(rarefy.open(tmp_path).left_force_y_error, rel=0.06)
    assert summary["refinements"] == 0
    assert summary["peaks"]["left"]["shear"]["value"] == pytest.approx(abs(value), rel=1e-5)


@pytest.mark.parametrize("accuracy", [1e-3, 1e-4])
def test_a_wall_layer_is_refined_until_the_load_is_as_accurate_as_was_asked(accuracy):
    result = rarefy.run(couette(), {"scheme.accuracy": accuracy})
    exact = planar_flows("bgk", 30)[0] * SMALL / V0
    assert result.right_force_y_error <= accuracy * exact
    assert result.right_force_y == pytest.approx(exact, rel=2 * accuracy)


def test_what_the_case_sets_stays_and_the_mesh_is_refined_at_the_walls_alone():
    given = {"mesh.nodes": 2, "velocity.points": 64, "mesh.elements": 2, "scheme.accuracy": 3e-4}
    result = rarefy.run(couette(), given)
    case = tomllib.loads(result.case)
    assert (case["mesh"]["nodes"], case["velocity"]["points"], result.sizes["node"]) == (2, 64, 2)
    widths = np.diff(result.x_edge)
    assert widths.max() > 1.9 * max(widths[0], widths[-1])


def test_a_grid_that_the_case_sets_too_coarsely_is_named():
    with pytest.warns(rarefy.RarefyWarning, match="from the velocity grid.*The case sets that grid"):
        rarefy.run(couette(), {"gas.knudsen": 1, "velocity.points": 24, "scheme.accuracy": 1e-6})


@pytest.mark.filterwarnings("ignore:not every load")
@pytest.mark.parametrize(
    ("formula", "integral"),
    [("50 * exp(-((x - 0.0125) / 2e-4)^2)", 0.01 * np.sqrt(np.pi)), ("x > 0.0121 && x < 0.0128 ? 50 : 0", 0.035)],
)
def test_a_heater_between_the_nodes_is_found(formula, integral):
    case = {
        "gas": {"species": "argon"},
        "mesh": {"x": [0, 0.04], "y": [0, 0.01], "elements": [4, 2]},
        "initial": {"pressure": 1, "temperature": 273},
        "boundary": {
            "left": "specular",
            "right": "specular",
            "bottom": {"type": "wall", "temperature": 273},
            "top": {"type": "wall", "heat_flux": f"1 + ({formula})"},
        },
        "time": {"steady": 1e-5},
    }
    with pytest.warns(rarefy.RarefyWarning, match="nodes miss .* boundary.top.heat_flux"):
        rarefy.run(case, {"scheme.effort": 1})
    assert rarefy.run(case, {"scheme.effort": 1.1}).bottom_heat == pytest.approx(0.04 + integral, rel=0.01)


def test_accuracy_0_and_a_simulation_keep_the_mesh():
    once = run_once(couette())
    simulation = rarefy.Simulation(couette(), {"scheme.accuracy": 1e-4})
    simulation.solve()
    assert once.sizes["element"] == len(simulation["x"]) == 1
    assert "right_force_y_error" not in once.attrs
    assert once.right_force_y == pytest.approx(simulation.boundaries["right"]["force_y"], rel=1e-9)


def test_a_refined_mesh_keeps_its_curves_and_is_drawn_and_exported(rings, tmp_path):
    folder = tmp_path / "out"
    program("run", RINGS, "-o", folder, refines=True, **rings)
    assert has_torque_of_rings(folder)
    result, first = rarefy.open(folder), rarefy.Simulation(RINGS, rings).state(surface=True)
    assert result.sizes["element"] > 6
    assert float(result.weight.sum()) == pytest.approx(float(first.weight.sum()), rel=1e-5)
    inner = result.surface_x.where(result.surface_boundary == "inner", drop=True)
    assert np.hypot(inner.surface_x, inner.surface_y).values == pytest.approx(1, abs=2e-3)

    program("export", folder, "--csv", tmp_path / "a.csv")
    assert len((tmp_path / "a.csv").read_text().splitlines()) == 1 + result.x.size
    program("export", folder, "--vtk", tmp_path / "a.pvd")
    for kind in ("mesh", "contours", "surface", "history"):
        program("plot", folder, "--kind", kind, "--output", tmp_path / f"{kind}.png")


def test_a_run_out_of_effort_says_what_misses_and_resumes_with_more(rings, tmp_path):
    folder = tmp_path / "out"
    done = program("run", RINGS, "-o", folder, refines=True, scheme_effort=1, **rings)
    assert re.search(r"torque on \w+ is \S+ \+- .*mesh wants work near .*scheme.effort of 1", done.stderr)
    summary = rarefy.read_summary(folder)
    assert (summary["status"], summary["refinements"]) == ("done", 0)
    assert abs(summary["boundaries"]["inner"]["torque"] - TORQUE) < 2 * summary["errors"]["inner"]["torque"]
    program("run", RINGS, "-o", folder, "--resume", refines=True, scheme_effort=20, **rings)
    assert has_torque_of_rings(folder)


@needs_cpu
def test_a_run_out_of_memory_keeps_its_best_answer(tmp_path, monkeypatch):
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "100")
    assert re.search(r"# refinement .*at most.* 0\.08\d* GB", program("check", CAVITY, mesh_elements=4).stdout)
    done = program("run", CAVITY, "-o", tmp_path, refines=True, mesh_elements=4, scheme_accuracy=1e-5)
    assert re.search("not every load is within.*memory", done.stderr)
    summary = rarefy.read_summary(tmp_path)
    assert 0 < summary["errors"]["top"]["force_x"] < 0.02 * abs(summary["boundaries"]["top"]["force_x"])


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
@pytest.mark.parametrize("frames", [1, 2, 3])
def test_a_refining_run_is_killed_and_resumed(number, frames, rings, tmp_path):
    folder = tmp_path / "out"
    settings = rings | {"output.checkpoint_seconds": 1e-9, "refines": True}
    process = start("run", RINGS, "-o", folder, until=folder / "frame_00001.h5", **settings)
    while process.poll() is None and len((folder / "history.csv").read_text().splitlines()) < 1 + 2 * frames:
        pass
    process.send_signal(number)
    process.communicate()
    program("run", RINGS, "-o", folder, "--resume", **settings)
    assert has_torque_of_rings(folder)
    before = rarefy.open(folder).load()
    program("run", RINGS, "-o", folder, "--resume", **settings)
    assert rarefy.open(folder).inner_torque == pytest.approx(before.inner_torque, rel=1e-4)
    assert rarefy.open(folder).sizes == before.sizes


@needs_mpi
def test_ranks_refine_together(rings, tmp_path):
    program("run", RINGS, "-o", tmp_path / "out", refines=True, ranks=3, **rings)
    assert has_torque_of_rings(tmp_path / "out")


def test_a_search_starts_from_a_run_on_another_mesh_order_and_grid(tmp_path):
    run_once(CAVITY, {"mesh.elements": 5, "mesh.nodes": 4}, output=tmp_path)
    other = {"mesh.elements": 6, "velocity.points": 28}
    cold, warm = run_once(CAVITY, other), run_once(CAVITY, other | {"initial.from": str(tmp_path)})
    assert warm.top_force_x == pytest.approx(cold.top_force_x, rel=1e-4)
    assert warm.sweeps < cold.sweeps


def test_a_march_starts_from_the_gas_of_a_stored_run(tmp_path):
    sod = rarefy.example("sod")
    settings = {"gas.knudsen": 1e-5, "time.end": 0.05}
    rarefy.run(sod, settings | {"mesh.elements": 200}, output=tmp_path)
    later = rarefy.run(sod, settings | {"initial.from": str(tmp_path), "mesh.elements": 150}).isel(time=-1)
    whole = rarefy.run(sod, settings | {"time.end": 0.1, "mesh.elements": 150}).isel(time=-1)
    assert float(abs(later.density - whole.density).mean()) < 2e-3


@pytest.mark.parametrize(
    ("settings", "words"), [({"initial.from": "nowhere"}, "holds no frames"), ({"mesh.x": [5, 6]}, "covers only 0%")]
)
def test_a_start_that_does_not_fit_is_refused(settings, words, tmp_path):
    run_once(couette(), output=tmp_path)
    with pytest.raises(rarefy.InputError, match=words):
        run_once(couette(), {"initial.from": str(tmp_path)} | settings)
