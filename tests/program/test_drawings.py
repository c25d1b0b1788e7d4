"""Meshes as Gmsh makes them from drawings with the usual slips, and what is reported along and inside them."""

import json
import re
import shutil
import subprocess

import meshio
import numpy as np
import pytest
from cases import dotted, gap, run_once, wall
from command import contents, needs_mpi, program

import rarefy
from rarefy import plots

pytestmark = pytest.mark.skipif(not shutil.which("gmsh"), reason="it needs Gmsh")

CASE = """gas.species = "argon"
mesh = { file = "a.msh", scale = 1e-3, nodes = 2 }
initial = { pressure = 15, temperature = 300 }
time.steady = 1e-6
[boundary]
inlet = { type = "pressure", pressure = 20, temperature = 300 }
outlet = { type = "pressure", pressure = 10, temperature = 300 }
wall = { type = "wall", temperature = 300 }
"""
POINTS = "".join(
    f"Point({i}) = {{{x}, {y}, 0, 1}};" for i, (x, y) in enumerate([(0, 0), (4, 0), (4, 1), (0, 1), (2, 0), (2, 1)], 1)
)
LINES = "Line(1) = {1, 5}; Line(2) = {5, 2}; Line(3) = {2, 3}; Line(4) = {3, 6}; Line(5) = {6, 4}; Line(6) = {4, 1};"
NAMES = 'Physical Curve("inlet") = {6}; Physical Curve("outlet") = {3}; Physical Curve("wall") = {1, 2, 4, 5};'
GAS = 'Physical Surface("gas") = Surface{:};'
CHANNEL = POINTS + LINES + "Curve Loop(1) = {1:6}; Plane Surface(1) = {1};" + NAMES + GAS
GAUGE = 'Line(7) = {6, 5}; Physical Curve("gauge") = {7};'
GAUGED = CHANNEL + GAUGE + "Curve{7} In Surface{1};"
BAFFLE = 'Point(7) = {2, 0.2, 0}; Point(8) = {2, 0.8, 0}; Line(7) = {7, 8}; Physical Curve("wall") += {7};'
RULED = "Transfinite Curve{1, 2, 4, 5} = 3; Transfinite Surface{1} = {1:4}; Recombine Surface{1};"
CAD = 'SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.6; Rectangle(1) = {0, 0, 0, 2, 1};'
UNJOINED = (
    CAD + "Rectangle(2) = {2, 0, 0, 2, 1};" + GAS + 'Physical Curve("inlet") = {4}; Physical Curve("outlet") = {6};'
)


def drawn(folder, drawing, options="", entries=""):
    (folder / "a.geo").write_text(drawing + "\n")
    subprocess.run(["gmsh", "-2", folder / "a.geo", *options.split()], check=True, capture_output=True)
    (folder / "a.toml").write_text(CASE + entries)
    return folder / "a.toml"


@pytest.mark.parametrize(
    ("message", "drawing", "options", "entries"),
    [
        ("overlaps .* at .*BooleanDifference", CAD + "Disk(2) = {1, 0.5, 0, 0.1};", "-order 2", ""),
        ("overlaps", CAD + "Rectangle(2) = {1.9, 0.2, 0, 2, 1};", "", ""),
        ("overlaps", CAD + "Rectangle(2) = {0, 0, 0, 2, 1};", "", ""),
        (r"shares no nodes .* = \(2, .*Coherence", UNJOINED + 'Physical Curve("wall") = {1:3, 5, 7, 8};', "", ""),
        ("shares no nodes", UNJOINED + 'Physical Curve("wall") = {1, 3, 5, 7}; Transfinite Curve{2} = 8;', "", ""),
        ("Mesh.SaveAll", CHANNEL, "-format msh22 -save_all", ""),
        ("gauge.*not embedded.*In Surface", CHANNEL + GAUGE, "", 'gauge = "section"'),
        ("wall.*not embedded", CHANNEL + 'Line(7) = {6, 5}; Physical Curve("wall") += {7};', "", ""),
        ("wall.*not embedded", CHANNEL + BAFFLE + "Transfinite Curve{3, 6} = 3;" + RULED, "", ""),
        ("flat, but .* x-y plane", CHANNEL + "Rotate{{1, 0, 0}, {0, 0, 0}, Pi / 2}{Surface{1};}", "", ""),
        ('gauge.*inside the gas.*"section"', GAUGED, "", 'gauge = "outflow"'),
        ("end.*on the border", CHANNEL + 'Physical Curve("end") = {3};', "", 'end = "section"'),
    ],
    ids=lambda value: value[:20] if len(value) < 50 else "",
)
def test_a_refusal_names_the_true_cause(message, drawing, options, entries, tmp_path):
    errors = program("check", drawn(tmp_path, drawing, options, entries), status=2).stderr
    assert re.search(message, errors) and errors.count("\n") == 1


def test_a_gap_in_the_mesh_is_named_where_it_leaves_no_steady_state(tmp_path):
    drawing = UNJOINED.replace("{2, 0, 0,", "{2.001, 0, 0,") + 'Physical Curve("wall") = {1:3, 5, 7, 8};'
    errors = program("run", drawn(tmp_path, drawing), "-o", tmp_path / "out", status=2, boundary_outlet='"vacuum"')
    assert "one of 2 separate parts" in errors.stderr


def test_a_mesh_too_large_for_memory_is_blamed_on_its_file(tmp_path):
    case = drawn(tmp_path, CHANNEL, "-clscale 0.02")
    errors = program("check", case, status=2, mesh_nodes=6, velocity_points=240).stderr
    assert re.search("mesh.file: .* memory.*more coarsely", errors)


@pytest.mark.parametrize(
    ("drawing", "options"),
    [
        (CHANNEL, "-format msh22 -save_parametric"),
        (CHANNEL, "-format msh22 -save_parametric -bin"),
        (CHANNEL, "-save_parametric -save_all"),
        (CHANNEL.replace('"wall") = {1, 2', '"wall", -7) = {-1, 2'), "-format msh22"),
        (CHANNEL.replace('"wall") = {1, 2', '"wall", -7) = {-1, 2'), ""),
    ],
    ids=range(5),
)
def test_other_ways_to_save_give_the_same_mesh(drawing, options, tmp_path):
    printed = program("check", drawn(tmp_path, drawing, options)).stdout
    lengths = dict(re.findall(r"# (inlet|outlet|wall) +(\S+) m", printed))
    assert lengths == {"inlet": "0.001", "outlet": "0.001", "wall": "0.008"}


def test_a_named_thin_wall_may_have_its_nodes_twice(tmp_path):
    case = drawn(
        tmp_path,
        UNJOINED + 'Physical Curve("wall") = {1, 3, 5, 7}; Physical Curve("foil") = {2, 8};',
        "",
        'foil = "specular"',
    )
    assert re.search(r"# foil +0.002 m", program("check", case).stdout)


@pytest.mark.parametrize("name", ["wall", "all"])
def test_periodic_sides_of_one_name_are_paired(name, tmp_path):
    """A stream through a periodic box stays as it is."""
    drawn(tmp_path, CHANNEL + 'Transfinite Curve{:} = 3; Physical Curve("all") = {1:6};')
    stream = {"density": 1, "temperature": 1, "velocity_x": 0.2 * (name == "all"), "velocity_y": 0.3}
    ends = {"inlet": "specular", "outlet": "specular"} if name == "wall" else {}
    case = {"gas": {"knudsen": 1e-4}, "mesh": {"file": str(tmp_path / "a.msh")}, "initial": stream}
    result = run_once(
        case | {"boundary": {name: "periodic"} | ends, "time": {"end": 0.05}}, {"scheme.equations": "euler"}
    )
    assert abs(result.velocity_y - 0.3).max() < 1e-10 and result.steps > 1


def test_the_partner_of_a_periodic_side_may_have_its_own_entry(tmp_path):
    case = drawn(tmp_path, CHANNEL + "Transfinite Curve{:} = 3;")
    ends = {"boundary.inlet": {"type": "periodic", "with": "outlet"}, "boundary.outlet": "periodic"}
    assert set(run_once(case, ends).surface_boundary.values) == {"wall"}


def test_listed_edges_need_no_count():
    case = gap(1, wall(), wall()) | {"mesh": {"x": [0, 1, 3], "y": [0, 2]}}
    assert rarefy.Simulation(case)["y_edge"].tolist() == [0, 2]
    assert rarefy.Simulation(case, {"mesh.elements": 4})["y_edge"].tolist() == [0, 0.5, 1, 1.5, 2]


@pytest.mark.filterwarnings("ignore::rarefy.RarefyWarning")
@pytest.mark.parametrize("equations", ["micro-macro", "navier-stokes"])
def test_a_section_reports_what_passes_and_changes_nothing(equations, tmp_path):
    case = drawn(tmp_path, GAUGED)
    plain, gauged = (
        run_once(case, {"scheme.equations": equations} | more) for more in ({}, {"boundary.gauge": "section"})
    )
    assert np.array_equal(plain.conserved, gauged.conserved)
    assert gauged.gauge_mass_flow == pytest.approx(gauged.outlet_mass_flow, rel=1e-5)
    assert gauged.gauge_throughput == pytest.approx(gauged.gauge_mass_flow * 8.314463 / 0.03995 * 300, rel=1e-3)
    assert gauged.throughput[-1].sel(boundary="inlet") == gauged.inlet_throughput
    assert "normal is (1, 0)" in program("check", case, **{"boundary.gauge": "section"}).stdout


def marched(folder):
    """On a turned grid."""
    case = drawn(folder, GAUGED + "Rotate{{0, 0, 1}, {0, 0, 0}, 0.4}{Surface{1};}", "", 'gauge = "section"')
    case.write_text(case.read_text().replace("time.steady = 1e-6", "time.end = 4e-7\noutput.every = 2e-7"))
    return case


@pytest.mark.parametrize("equations", ["micro-macro", "direct"])
def test_a_marched_section_measures_a_stream(equations, tmp_path):
    stream = {"velocity_x": 50 * np.cos(0.4), "velocity_y": 50 * np.sin(0.4)}
    more = {f"initial.{key}": value for key, value in stream.items()} | {"scheme.equations": equations, "time.end": 0}
    result = run_once(marched(tmp_path), more)
    assert result.gauge_mass_flow == pytest.approx(float(result.density.mean()) * 50e-3, rel=1e-3)


def test_a_turned_run_with_a_section_resumes_to_the_bit_without_its_mesh(tmp_path):
    case = marched(tmp_path)
    program("run", case, "-o", tmp_path / "whole")
    program("run", case, "-o", tmp_path / "parts", time_end=2e-7)
    (tmp_path / "a.msh").unlink()
    program("run", case, "-o", tmp_path / "parts", "--resume")
    assert contents(tmp_path / "parts") == contents(tmp_path / "whole")


@needs_mpi
def test_ranks_agree_on_a_section(tmp_path):
    loads = []
    for ranks in (None, 2):
        program(
            "run", marched(tmp_path), "-o", tmp_path / "out", "--force", ranks=ranks, initial_pressure="20 - 3e3 * x"
        )
        loads.append(json.loads((tmp_path / "out/summary.json").read_text())["boundaries"]["gauge"])
    assert loads[1] == pytest.approx(loads[0], rel=1e-9)


def test_a_steady_run_shows_its_surface_and_has_no_time(tmp_path):
    case = drawn(tmp_path, GAUGED, "", 'gauge = "section"')
    printed = "".join(program("run", case, "-o", tmp_path / "out", *more).stdout for more in ((), ("--resume",)))
    assert "resuming from iteration" in printed and "t = 0" not in printed
    state = rarefy.open(tmp_path / "out").isel(time=-1)
    assert state.number_density.values == pytest.approx((state.pressure / (1.380649e-23 * state.temperature)).values)
    sound = np.sqrt(5 / 3 * state.pressure / state.density)
    assert state.mach.values == pytest.approx((np.hypot(state.velocity_x, state.velocity_y) / sound).values)

    for name in ("a.vtu", "a.vtk"):
        program("export", tmp_path / "out", "--surface", tmp_path / name)
        lines = meshio.read(tmp_path / name)
        ends = lines.cells_dict["line"]
        lengths = np.linalg.norm(np.diff(lines.points[ends], axis=1)[:, 0], axis=1)
        on_wall = lines.point_data["boundary"].ravel()[ends[:, 0]] == state.boundaries.split("\n").index("wall")
        shear = (lines.point_data["shear"].ravel() * -lines.point_data["normal"][:, 1])[ends].mean(1)
        assert lengths.sum() == pytest.approx(0.011)
        assert (lengths * shear)[on_wall].sum() == pytest.approx(state.wall_force_x)

    axes = plots.surface({"run": state}, log=True).axes
    assert [line.get_label() for line in axes[0].lines] == ["wall"] and axes[0].get_yscale() == "log"
    assert plots.profiles({"run": state}, ["pressure"], log=True).axes[0].get_yscale() == "log"
    bands = (
        plots.contours({"run": state.assign(pressure=state.pressure**9)}, ["pressure"], log=True)
        .axes[0]
        .collections[0]
        .levels
    )
    assert bands[1:] / bands[:-1] == pytest.approx(bands[1] / bands[0])
    program("plot", tmp_path / "out", "--log", "--kind", "distribution")


@pytest.mark.parametrize(
    "more",
    [{}, {"gas_knudsen": 1e-3, "scheme_equations": "navier-stokes"}, {"marched": True}],
    ids=["steady", "fluid", "marched"],
)
def test_a_wall_with_a_heat_flux_reports_the_temperature_that_would_give_that(more):
    case = gap(0.3, wall(1.2, velocity_y=0.2), wall()) | {"mesh": {"x": [0, 1], "elements": 3}}
    case["time"] = {"end": 30} if more.get("marched") else case["time"]
    overrides = dotted({key: value for key, value in more.items() if key != "marched"})
    heat = run_once(case, overrides).left_heat
    case["boundary"]["left"] = {"type": "wall", "heat_flux": -heat, "velocity_y": 0.2}
    assert run_once(case, overrides).surface_temperature[-1].values == pytest.approx([1.2, 1], rel=1e-4)


def test_the_heat_of_a_rectangles_side_is_its_total():
    case = gap(1, wall(), {"type": "wall", "heat_flux": 0.01}) | {"mesh": {"x": [0, 1], "y": [0, 3], "elements": 1}}
    assert run_once(case).right_heat == pytest.approx(-0.03, rel=1e-6)
