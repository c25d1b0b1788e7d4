"""Runs that mpirun shares among several ranks."""

import contextlib
import os
import re
import shlex
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr
from command import SOD, contents, needs_cpu, needs_mpi, program, start, words
from published import EXAMPLES, PROGRAM
from scaling import MPIRUN

import rarefy

pytestmark = needs_mpi

CAVITY = EXAMPLES / "cavity_rarefied.toml"
PLANE = {"mesh_elements": "[5, 7]", "mesh_nodes": 2, "time_end": 0.02, "output_every": 0.01}
TORUS = {
    "mesh_y": "[0, 1]",
    "mesh_nodes": 2,
    "time_end": 0.01,
    "velocity_max": 10,
    "velocity_points": 20,
    "initial_velocity_y": "0.5 * sin(2 * pi * y + x)",
}
TUBE = {"mesh_elements": 47, "gas_knudsen": 1e-5, "time_end": 0.04}
OPEN = {
    "mesh_elements": "[3, 3]",
    "mesh_nodes": 2,
    "boundary_left": '{type="mass-flow", mass_flow=0.1, temperature=1.1}',
    "boundary_right": "outflow",
    "boundary_bottom": '{type="wall", heat_flux=0.01, sticking=0.05}',
    "boundary_top": '{type="pressure", pressure=1.05, temperature=1}',
}
ROUND = {"mesh_axisymmetric": "true", "boundary_bottom": "specular", "mesh_nodes": 2}
MARCHED = {
    "polyatomic": (
        "cavity_rarefied",
        PLANE | ROUND | {"mesh_elements": 3, "time_end": 0.01, "gas_internal_dof": 2},
        (2,),
    ),
    "about an axis": ("cavity_rarefied", PLANE | ROUND | {"mesh_elements": "[3, 4]", "time_end": 0.01}, (3,)),
    "openings": ("cavity_rarefied", PLANE | OPEN, (2, 3)),
    "fluid openings": ("cavity_rarefied", PLANE | OPEN | {"scheme_equations": "navier-stokes"}, (4,)),
    "vacuum": (
        "sod",
        {
            "initial_density": "x < 0.5 ? 1 : 0",
            "initial_pressure": "x < 0.5 ? 1 : 0",
            "scheme_equations": "euler",
            "time_end": 0.01,
        },
        (3,),
    ),
    "limited tube": ("sod", TUBE, (1, 2, 3, 4)),
    "wall flow": ("oscillating_wall", {"mesh_elements": 11, "time_end": 0.125, "gas_collisions": "shakhov"}, (2, 3, 4)),
    "cavity": ("cavity_rarefied", PLANE, (2, 3, 4)),
    "paper": ("sod", TUBE | {"scheme_preset": "paper", "scheme_tvb": 1, "scheme_flux": "central"}, (3,)),
    "steps on f": ("sod", {"initial_pressure": "x < 0.5 ? 1 : 0.005", "gas_knudsen": 1, "time_end": 0.02}, (4,)),
    "an element each": ("smooth", {"mesh_elements": 3, "time_end": 0.05, "scheme_variant": 1}, (2, 3)),
    "varying eps": ("mixed_regime_11", {"mesh_elements": 13, "time_end": 0.01, "scheme_kernels": "split"}, (3,)),
    "torus": ("smooth", TORUS | {"mesh_elements": "[3, 3]", "scheme_variant": 1}, (2, 4)),
    "torus, an element each": ("smooth", TORUS | {"mesh_elements": "[2, 2]", "scheme_kernels": "fused-team"}, (4,)),
    "limited plane": ("four_quadrants", {"mesh_elements": 11, "scheme_equations": "euler", "time_end": 0.05}, (3,)),
    "Navier-Stokes": ("cavity", PLANE | {"scheme_equations": "navier-stokes"}, (3,)),
    "direct": ("cavity_rarefied", PLANE | {"scheme_equations": "direct"}, (3,)),
}


def assert_agree(folder, reference, tolerance=1e-12):
    """In every field of every frame, in the history and in the walls' loads."""
    found, expected = (rarefy.open(each).load() for each in (folder, reference))
    xr.testing.assert_allclose(found, expected, rtol=tolerance, atol=tolerance)
    xr.testing.assert_allclose(*map(rarefy.read_history, (folder, reference)), rtol=tolerance, atol=tolerance)
    walls, expected_walls = (rarefy.read_summary(each)["walls"] for each in (folder, reference))
    assert walls == {side: pytest.approx(load, abs=tolerance) for side, load in expected_walls.items()}


def run_unlike(ranks, first, others):
    """One command on rank 0, and another on the rest. Open MPI 5.0.7 crashes on mpirun's own way to say that."""
    script = f"[ $OMPI_COMM_WORLD_RANK = 0 ] && exec {shlex.join(first)}; exec {shlex.join(others)}"
    return subprocess.run([*MPIRUN, "-n", str(ranks), "sh", "-c", script], capture_output=True, text=True, timeout=120)


def one_message(done, text):
    assert done.stderr.count(text) == 1, done.stderr


@pytest.mark.parametrize("name", MARCHED)
def test_any_number_of_ranks_gives_the_answer_of_one_process(name, tmp_path):
    example, settings, counts = MARCHED[name]
    alone = program("run", EXAMPLES / f"{example}.toml", "-o", tmp_path / "alone", **settings)
    for ranks in counts:
        folder = tmp_path / str(ranks)
        shared = program("run", EXAMPLES / f"{example}.toml", "-o", folder, ranks=ranks, **settings)
        assert rarefy.read_summary(folder)["ranks"] == ranks
        assert shared.stderr == alone.stderr and shared.stdout.count("done") == 1
        assert_agree(folder, tmp_path / "alone")


@pytest.mark.parametrize("steady", [False, True])
def test_ranks_agree_in_mixed_precision(steady, tmp_path):
    settings = {"mesh_elements": "[5, 7]", "mesh_nodes": 2} if steady else PLANE
    program("run", CAVITY, "-o", tmp_path / "double", **settings)
    program("run", CAVITY, "-o", tmp_path / "mixed", ranks=3, scheme_precision="mixed", **settings)
    found, expected = (rarefy.open(tmp_path / name).conserved[-1] for name in ("mixed", "double"))
    assert 0 < abs(found - expected).max() < 2e-6


def test_traces_may_go_through_the_host(tmp_path, monkeypatch):
    program("run", CAVITY, "-o", tmp_path / "alone", **PLANE)
    monkeypatch.setenv("RAREFY_GPU_AWARE_MPI", "0")
    program("run", CAVITY, "-o", tmp_path / "shared", ranks=2, **PLANE)
    assert_agree(tmp_path / "shared", tmp_path / "alone")


@pytest.mark.parametrize(
    ("example", "settings", "ranks"),
    [
        ("couette", {"mesh_elements": 11, "parameters_delta": 10}, 3),
        ("fourier", {"mesh_elements": 4}, 4),
        ("cavity", {"mesh_elements": "[4, 5]", "mesh_nodes": 2, "gas_knudsen": 0.01}, 3),
        ("cavity_rarefied", {"mesh_elements": "[3, 3]", "mesh_nodes": 2}, 2),
        ("cavity_rarefied", OPEN, 3),
        ("cavity_rarefied", OPEN | {"mesh_elements": "[13, 11]"}, 3),  # these three by multigrid
        ("cavity", {"mesh_elements": "[15, 9]", "scheme_equations": "navier-stokes"}, 4),
        ("slit", {"mesh_refine": 1, "mesh_nodes": 2}, 3),
        ("cavity_rarefied", ROUND | {"mesh_elements": "[3, 3]"}, 3),
    ],
    ids=str,
)
def test_ranks_find_the_same_steady_state(example, settings, ranks, tmp_path):
    for count in (None, ranks):
        folder = tmp_path / str(count)
        program("run", EXAMPLES / f"{example}.toml", "-o", folder, ranks=count, time_steady=1e-10, **settings)
    alone, shared = (rarefy.open(tmp_path / str(count)) for count in (None, ranks))
    assert abs(shared.conserved[-1] - alone.conserved[-1]).max() < 1e-9
    assert shared.iterations <= alone.iterations + 2


@pytest.mark.parametrize("kn", [1e-3, 0.1, 100])
def test_ranks_add_few_sweeps(kn, tmp_path):
    for count in (None, 4):
        program("run", EXAMPLES / "cavity_rarefied.toml", "-o", tmp_path / str(count), ranks=count, parameters_kn=kn)
    alone, shared = (rarefy.read_summary(tmp_path / str(count))["sweeps"] for count in (None, 4))
    assert shared <= 1.2 * alone


def test_no_rank_holds_or_is_sent_the_whole_of_a_search(tmp_path):
    for count in (None, 4):
        program("run", CAVITY, "-o", tmp_path / str(count), ranks=count, mesh_elements=40, time_steady=1e-2)
    alone, shared = (rarefy.read_summary(tmp_path / str(count)) for count in (None, 4))
    assert shared["peak_host_bytes"] < 0.4 * alone["peak_host_bytes"]
    crossing = 2 * 20 * 3 * 24**2  # as below, in each of a sweep's two exchanges
    assert shared["message_bytes"] / shared["sweeps"] / 8 < 3 * crossing


def test_only_traces_are_sent_and_no_rank_holds_the_whole_state(tmp_path):
    large = {"mesh_elements": 32, "mesh_spacing": "uniform", "time_end": 1e-3, "output_every": 5e-4}
    program("run", CAVITY, "-o", tmp_path / "alone", **large)
    program("run", CAVITY, "-o", tmp_path / "shared", ranks=4, **large)
    alone, shared = (rarefy.read_summary(tmp_path / name) for name in ("alone", "shared"))
    crossing = 2 * 16 * 3 * 24**2  # a quarter has two cuts of 16 faces of 3 points, with half of two distributions
    assert 1 < shared["message_bytes"] / shared["stages"] / 8 / crossing < 1.5
    assert shared["peak_host_bytes"] < 0.4 * alone["peak_host_bytes"]
    assert_agree(tmp_path / "shared", tmp_path / "alone")


LONG = {"mesh_elements": 101, "output_every": 0.01}


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    program("run", SOD, "--output", folder, **LONG)
    return folder


def processes_of(launcher):
    found = []
    for status in Path("/proc").glob("[0-9]*/status"):
        with contextlib.suppress(OSError):  # it has ended since
            if f"\nPPid:\t{launcher.pid}\n" in status.read_text():
                found.append(int(status.parent.name))
    return sorted(found)


def wait_until_ended(processes):
    """Open MPI 5's mpirun may end before its ranks."""
    deadline = time.monotonic() + 60
    for process in processes:
        with contextlib.suppress(OSError):
            while "State:\tZ" not in Path(f"/proc/{process}/status").read_text():
                assert time.monotonic() < deadline
                time.sleep(0.01)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_to_one_of_three_ranks_stops_all_and_two_resume(number, unbroken, tmp_path):
    launcher = start("run", SOD, "-o", tmp_path, until=tmp_path / "frame_00001.h5", ranks=3, **LONG)
    os.kill(processes_of(launcher)[-1], number)
    assert launcher.communicate(timeout=60)[1].count("--resume") == 1 and launcher.returncode == 128 + number
    assert rarefy.open(tmp_path).time[-1] == rarefy.read_summary(tmp_path)["time"] < 0.14
    program("run", SOD, "-o", tmp_path, "--resume", ranks=2, **LONG)
    assert_agree(tmp_path, unbroken)


@pytest.mark.parametrize("victim", ["launcher", "rank"])
def test_a_job_that_is_ended_from_outside_resumes_alone(victim, unbroken, tmp_path):
    launcher = start(
        "run", SOD, "-o", tmp_path, until=tmp_path / "frame_00002.h5", ranks=2, output_checkpoint_seconds=0.01, **LONG
    )
    ranks = processes_of(launcher)
    launcher.terminate() if victim == "launcher" else os.kill(ranks[-1], signal.SIGKILL)
    launcher.communicate(timeout=60)
    wait_until_ended(ranks)
    assert len(contents(tmp_path)) > 3
    program("run", SOD, "-o", tmp_path, "--resume", **LONG)
    assert_agree(tmp_path, unbroken)


def test_a_plane_resumes_on_other_ranks(tmp_path):
    program("run", CAVITY, "-o", tmp_path / "whole", **PLANE)
    program("run", CAVITY, "-o", tmp_path / "parts", ranks=3, **PLANE | {"time_end": 0.01})
    program("run", CAVITY, "-o", tmp_path / "parts", "--resume", ranks=2, **PLANE)
    assert_agree(tmp_path / "parts", tmp_path / "whole")


def test_damage_that_only_one_rank_reads_sends_all_to_an_earlier_frame(tmp_path):
    large = PLANE | {"mesh_elements": "[8, 12]"}
    program("run", CAVITY, "-o", tmp_path / "whole", **large)
    newest = shutil.copytree(tmp_path / "whole", tmp_path / "damaged") / "frame_00002.h5"
    data = bytearray(newest.read_bytes())
    with h5py.File(newest) as frame:
        data[frame["g"].id.get_chunk_info(frame["g"].id.get_num_chunks() - 1).byte_offset + 99] ^= 1
    newest.write_bytes(data)
    one_message(program("run", CAVITY, "-o", newest.parent, "--resume", ranks=3, **large), "falling back")
    assert_agree(newest.parent, tmp_path / "whole")


@pytest.mark.parametrize(
    ("case", "settings", "status", "text"),
    [
        (SOD, {"mesh_elements": 2}, 2, "3 ranks cannot share 2 elements"),
        (SOD, {"initial_density": "x < 0.9 ? 1 : -1"}, 2, "initial.density"),
        (EXAMPLES / "none.toml", {}, 4, "none.toml"),
        (
            EXAMPLES / "oscillating_wall.toml",
            {"boundary.right.temperature": "abs(1e4 * t - 507) < 1e-9 ? -1 : 1", "output_every": 0.0507},
            3,
            "boundary.right",
        ),
        (
            SOD,
            {"scheme_preset": "paper", "scheme_limiter": "none", "scheme_equations": "euler"}
            | {"initial_density": "x < 0.9 ? 1 : 1e-4", "initial_pressure": "x < 0.9 ? 1 : 1e-4"},
            3,
            "stopped being finite",
        ),
        (
            EXAMPLES / "smooth.toml",
            {"gas_force": "[30, 0]", "gas_knudsen": 1, "velocity_max": 8, "time_end": 1, "mesh_elements": 7},
            3,
            "The last good state",
        ),
        (EXAMPLES / "couette.toml", {"time_iterations": 1}, 3, "no steady state"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_error_ends_all_ranks_with_one_message(case, settings, status, text, tmp_path):
    one_message(program("run", case, "-o", tmp_path, ranks=3, status=status, **settings), text)
    assert np.isfinite(rarefy.open(tmp_path).density).all() if status == 3 else not any(tmp_path.iterdir())


@needs_cpu
def test_a_rank_that_runs_out_of_memory_ends_those_that_wait_for_it(tmp_path):
    large = {"mesh_elements": 48, "time_end": 1e-4}
    needed = float(re.search(r"([\d.]+) MB", program("check", CAVITY, **large).stdout)[1]) * 1e6 / 2
    command = words("run", CAVITY, "-o", tmp_path, **large)
    short = ["prlimit", f"--as={1.2 * needed + 3e7:.0f}"]  # enough by the estimate, which leaves out what MPI takes
    done = run_unlike(2, command, [*short, *command])
    assert done.returncode == 2, done.stderr
    one_message(done, "error:")
    assert "out of memory" in done.stderr


def test_a_disk_that_is_nearly_full_or_full_loses_nothing(tmp_path):
    """With too little room to reserve, the ranks write in turn, as they do without parallel HDF5."""

    large = PLANE | {"mesh_elements": "[15, 17]", "mesh_spacing": "uniform"}  # beyond the files of MPI itself

    def limited(size, status):
        command = words("run", CAVITY, "-o", tmp_path / "shared", "--resume", **large)
        launcher = [*MPIRUN, "-n", "3", "prlimit", f"--fsize={size}"]
        done = subprocess.run([*launcher, *command], capture_output=True, text=True, timeout=120)
        assert done.returncode == status, done.stderr
        return done

    program("run", CAVITY, "-o", tmp_path / "alone", **large)
    program("run", CAVITY, "-o", tmp_path / "shared", **large | {"time_end": 0})
    size = (tmp_path / "alone/frame_00001.h5").stat().st_size
    one_message(limited(size * 3 // 4, 4), "Free some space")
    assert set(contents(tmp_path / "shared")) == {"history", "frame_00000.h5"}
    limited(size + 100000, 0)
    assert_agree(tmp_path / "shared", tmp_path / "alone")


def test_ranks_with_other_arguments_are_other_runs(tmp_path):
    first, second = (words("run", SOD, "-o", tmp_path / str(end), time_end=end) for end in (0.01, 0.02))
    run_unlike(3, first, second).check_returncode()
    summaries = [rarefy.read_summary(tmp_path / str(end)) for end in (0.01, 0.02)]
    assert [(summary["time"], summary["ranks"]) for summary in summaries] == [(0.01, 1), (0.02, 2)]


def test_a_plain_run_does_not_load_mpi():
    def libraries(path):
        return subprocess.run(["ldd", path], capture_output=True, text=True, check=True).stdout

    assert "libmpi" in libraries(Path(PROGRAM).with_name("rarefy-mpi"))
    assert "libmpi" not in libraries(PROGRAM) + libraries(rarefy._core.__file__)
