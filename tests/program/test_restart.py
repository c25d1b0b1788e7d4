"""No run is lost: restarts, signals, and failing disks."""

import os
import random
import resource
import shutil
import signal
import time

import h5py
import numpy as np
import pytest
import xarray as xr
from command import SOD, contents, needs_cpu, program, start
from published import EXAMPLES, ROOT

import rarefy

LONG = {"mesh_elements": 100, "output_every": 0.005}


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    started = time.monotonic()
    program("run", SOD, "--output", folder, **LONG)
    return contents(folder), time.monotonic() - started


@pytest.fixture
def folder(tmp_path):
    program("run", SOD, "--output", tmp_path, time_end=0.06)
    return tmp_path


@pytest.mark.parametrize(
    ("name", "middle", "overrides"),
    [
        ("sod", 0.06, {}),
        ("sod", 0.06, {"scheme_preset": "paper"}),
        ("sod", 0.06, {"scheme_equations": "direct"}),
        ("sod", 0.06, {"scheme_equations": "navier-stokes"}),
        ("sod", 0.02, {"initial_pressure": "x < 0.5 ? 1 : 0.005", "gas_knudsen": 1}),
        ("oscillating_wall", 0.125, {"gas_collisions": "shakhov"}),
        ("oscillating_wall", 0.125, {"gas_collisions": "shakhov", "scheme_precision": "mixed"}),
        ("sod", 0.02, {"initial_pressure": "x < 0.5 ? 1 : 0.005", "gas_knudsen": 1, "scheme_precision": "mixed"}),
    ],
    ids=str,
)
def test_an_extended_run_has_the_bits_of_an_unbroken_one(name, middle, overrides, tmp_path):
    case = EXAMPLES / f"{name}.toml"
    grid = {"velocity_max": 9, "velocity_points": 96}
    program("run", case, "--output", tmp_path / "whole", time_end=2 * middle, **overrides, **grid)
    program("run", case, "--output", tmp_path / "parts", time_end=middle, **overrides, **grid)
    for _ in range(2):  # the second finds nothing left to do
        program("run", case, "--output", tmp_path / "parts", "--resume", time_end=2 * middle, **overrides, **grid)
        assert contents(tmp_path / "parts") == contents(tmp_path / "whole")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_saves_a_frame(number, unbroken, tmp_path):
    process = start("run", SOD, "--output", tmp_path, until=tmp_path / "frame_00002.h5", **LONG)
    process.send_signal(number)
    assert "--resume" in process.communicate()[1] and process.returncode == 128 + number
    assert rarefy.open(tmp_path).time[-1] == rarefy.read_summary(tmp_path)["time"] < 0.14
    program("run", SOD, "--output", tmp_path, "--resume", **LONG)
    assert contents(tmp_path) == unbroken[0]


@pytest.mark.parametrize("seed", range(20))
def test_a_kill_leaves_whole_frames(seed, unbroken, tmp_path):
    expected, seconds = unbroken
    process = start(
        "run", SOD, "--output", tmp_path, until=tmp_path / "history.csv", output_checkpoint_seconds=0.002, **LONG
    )
    time.sleep(random.Random(seed).uniform(0, 0.8 * seconds))
    process.kill()
    process.communicate()
    assert set(contents(tmp_path)) <= set(expected)
    program("run", SOD, "--output", tmp_path, "--resume", **LONG)
    assert contents(tmp_path) == expected


def test_checkpoints_come_by_the_clock_and_two_runs_do_not_share_a_folder(tmp_path):
    endless = {"time_end": 1e6, "output_every": 1e6}
    process = start(
        "run", SOD, "--output", tmp_path, until=tmp_path / "frame_00001.h5", output_checkpoint_seconds=0.05, **endless
    )
    try:
        for mode in ("--force", "--resume"):
            assert "another run" in program("run", SOD, "--output", tmp_path, mode, status=4, **endless).stderr
        assert 0 < rarefy.open(tmp_path).time[-1] < 1e6
    finally:
        process.kill()
        process.communicate()


@pytest.mark.parametrize("change", [{"mesh_elements": 60}, {"velocity_points": 64}, {"gas_knudsen": 0.1}], ids=str)
def test_resume_refuses_another_problem(change, folder):
    before = contents(folder)
    (key,) = change
    assert key.replace("_", ".") in program("run", SOD, "--output", folder, "--resume", status=2, **change).stderr
    assert contents(folder) == before


@pytest.mark.parametrize("damage", ["truncated", "empty", "flipped"])
def test_resume_falls_back_from_a_damaged_frame(damage, folder):
    expected = contents(folder)
    newest = folder / "frame_00003.h5"
    data = bytearray(newest.read_bytes())
    with h5py.File(newest) as frame:
        data[frame["g"].id.get_chunk_info(0).byte_offset + 999] ^= 1
    newest.write_bytes({"truncated": data[:5000], "empty": b"", "flipped": data}[damage])
    assert "damaged" in program("export", newest, "--csv", folder / "a.csv", status=4).stderr
    assert "falling back" in program("run", SOD, "--output", folder, "--resume", time_end=0.06).stderr
    assert contents(folder) == expected


def test_xarray_and_rarefy_read_a_frame_at_once(folder):
    before = rarefy.open(folder)
    with xr.open_dataset(folder / "frame_00003.h5") as frame:
        assert np.array_equal(rarefy.open(folder).density[-1], frame.density)
        assert np.array_equal(before.g[-1], frame.g)


def test_python_calls_only_damage_damage(folder):
    result = rarefy.open(folder)
    newest = folder / "frame_00003.h5"
    whole = newest.read_bytes()
    newest.unlink()
    with pytest.raises(rarefy.FileError, match="No such file.*keep it"):
        result.density[-1].load()
    for size in (0, 5000, len(whole) - 1):
        newest.write_bytes(whole[:size])
        with pytest.raises(rarefy.FileError, match="damaged"):
            rarefy.open(folder)


def test_a_full_disk_loses_nothing(folder):
    before = contents(folder)
    full = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40000, 40000))}
    assert "Free some space" in program("run", SOD, "--output", folder, "--resume", status=4, options=full).stderr
    assert {**contents(folder), "history": None} == {**before, "history": None}
    program("run", SOD, "--output", folder, "--resume")
    assert rarefy.open(folder).time[-1] == 0.14


def test_a_folder_that_cannot_be_written(folder):
    assert "cannot write" in program("run", SOD, "--output", folder / "history.csv/below", status=4).stderr
    if os.geteuid() != 0:  # root may write anywhere
        folder.chmod(0o555)
        assert "cannot write" in program("run", SOD, "--output", folder, "--resume", status=4).stderr
        folder.chmod(0o755)


def test_a_newer_format_is_refused_by_name(folder):
    with h5py.File(folder / "frame_00003.h5", "r+") as frame:
        frame.attrs["format_version"] = 99
    assert "format_version 99" in program("run", SOD, "--output", folder, "--resume", status=4).stderr
    with pytest.raises(rarefy.FileError, match="format_version 99"):
        rarefy.open(folder)


@pytest.mark.parametrize("stored", sorted((ROOT / "tests/data").glob("format_*.h5")), ids=lambda path: path.stem)
def test_a_stored_frame_of_each_format_resumes(stored, tmp_path):
    """Each holds a deviation that relaxes in place at tau = 1, at t = 0.5."""
    shutil.copy(stored, tmp_path / "frame_00001.h5")
    (tmp_path / "case.toml").write_text(rarefy.open(stored).attrs["case"])
    program("run", tmp_path / "case.toml", "--output", tmp_path, "--resume", time_end=1)
    result = rarefy.open(tmp_path)
    assert list(result.time) == [0.5, 1]
    assert abs(result.g[1] - np.exp(-0.5) * result.g[0]).max() < 1e-4 * abs(result.g[0]).max()


def test_a_stored_run_keeps_the_defaults_that_it_began_with(tmp_path):
    """Its case, which is this one, had BGK collisions, hard spheres, a developed feed and a plain Maxwellian."""
    case = {
        "gas": {"species": "argon"},
        "mesh": {"x": [0, 0.002], "y": [0, 0.001], "elements": [2, 1], "nodes": 2},
        "initial": {"pressure": 10, "temperature": 300},
        "boundary": {
            "left": {"type": "mass-flow", "mass_flow": 1e-6, "temperature": 300},
            "right": {"type": "inflow", "pressure": 10, "temperature": 300},
            "top": {"type": "wall", "temperature": 300},
            "bottom": "specular",
        },
        "time": {"end": 2e-7},
    }
    shutil.copy(ROOT / "tests/data/former_defaults.h5", tmp_path / "frame_00001.h5")
    with pytest.raises(rarefy.InputError, match='gas.collisions: it is "shakhov", and the run to resume has "bgk"'):
        rarefy.run(case, {"gas.collisions": "shakhov"}, output=tmp_path, resume=True)
    assert list(rarefy.run(case, output=tmp_path, resume=True).time) == [1e-7, 2e-7]
    continued = rarefy.open(tmp_path / "frame_00002.h5").attrs["case"]
    for line in ('collisions = "bgk"', 'molecules = "vhs"', 'profile = "developed"', "velocity_x = 0", "points = 20"):
        assert line in continued


CAVITY = EXAMPLES / "cavity_rarefied.toml"
SMALL = {"mesh_elements": 4, "time_steady": 1e-8}


def holders_of_g(folder):
    frames = sorted(folder.glob("frame_*.h5"))
    return ["g" in rarefy.open(frame) for frame in frames]


@pytest.mark.parametrize(("asked", "last"), [(None, True), ("true", True), ("false", False)])
def test_a_first_guess_has_no_distribution_and_the_answer_may(asked, last, tmp_path):
    program("run", CAVITY, "-o", tmp_path, **SMALL, **({"output_distribution": asked} if asked else {}))
    assert holders_of_g(tmp_path) == [False, last]
    if last:
        f = rarefy.distribution(rarefy.open(tmp_path).load())
        assert np.isnan(f[0]).all()
        assert np.isfinite(f[1]).all()
    else:
        assert "output.distribution" in program("plot", tmp_path, "--kind", "distribution", status=2).stderr


def test_a_large_answer_leaves_its_distribution_out(tmp_path):
    program("run", CAVITY, "-o", tmp_path, mesh_elements=14, velocity_points=96, time_steady=0.1)
    assert 8 * rarefy.read_summary(tmp_path)["unknowns"] > 256e6
    assert holders_of_g(tmp_path) == [False, False]


@needs_cpu
def test_four_times_the_velocities_take_little_more_memory(tmp_path):
    peaks = []
    for points in (24, 48):
        settings = {"mesh_elements": 32, "velocity_points": points, "time_steady": 0.05, "output_distribution": "false"}
        program("run", CAVITY, "-o", tmp_path / str(points), **settings)
        peaks.append(rarefy.read_summary(tmp_path / str(points))["peak_host_bytes"])
    assert peaks[1] < 1.3 * peaks[0]


@pytest.mark.parametrize(
    "more", [{}, {"parameters_kn": 1e-3}, {"boundary_left": "specular", "parameters_kn": 10}], ids=str
)
def test_a_search_resumes_without_its_distribution(more, tmp_path):
    whole, parts = tmp_path / "whole", tmp_path / "parts"
    program("run", CAVITY, "-o", whole, **SMALL, **more)
    program("run", CAVITY, "-o", parts, **(SMALL | {"time_steady": 1e-3}), **more, output_distribution="false")
    refusal = program("run", CAVITY, "-o", parts, "--resume", mesh_elements=4, **more, time_end=0.01, status=2)
    assert "output.distribution = true" in refusal.stderr
    program("run", CAVITY, "-o", parts, "--resume", **SMALL, **more, output_distribution="true")
    found, expected = rarefy.open(parts), rarefy.open(whole)
    assert abs(found.conserved[-1] - expected.conserved[-1]).max() < 1e-7
    assert abs(found.g[-1] - expected.g[-1]).max() < 1e-5 * abs(expected.g[-1]).max()


def test_a_stopped_search_keeps_its_distribution(tmp_path):
    settings = {"mesh_elements": 24, "time_steady": 1e-13, "output_checkpoint_seconds": 1e-6}
    process = start("run", CAVITY, "-o", tmp_path, until=tmp_path / "frame_00001.h5", **settings)
    process.send_signal(signal.SIGINT)
    process.communicate()
    assert holders_of_g(tmp_path) == [False, True]
