"""Shared file systems and Slurm, by stand-ins for them."""

import os

import pytest
from command import SOD, contents, needs_mpi, program, start
from published import PROGRAM

SHORT = {"time_end": 0.02}


def environment(**variables):
    return {"env": os.environ | variables}


def disk_with(behaviour):
    """See tests/support/stand_ins.cpp."""
    library = os.path.join(os.path.dirname(PROGRAM), "tests/librarefy_stand_ins.so")
    assert os.path.exists(library)
    return environment(LD_PRELOAD=library, RAREFY_STAND_IN=behaviour)


@needs_mpi
def test_a_cached_size_cuts_no_frame_short(tmp_path):
    program("run", SOD, "-o", tmp_path / "local", ranks=2, **SHORT)
    program("run", SOD, "-o", tmp_path / "nfs", ranks=2, options=disk_with("cached sizes"), **SHORT)
    assert contents(tmp_path / "nfs") == contents(tmp_path / "local")
    reserved = (tmp_path / "nfs/frame_00001.h5").stat()
    assert 512 * reserved.st_blocks < reserved.st_size + 500_000


def test_the_lock_holds_across_machines_and_ends_with_its_holder(tmp_path):
    elsewhere = disk_with("another machine")
    process = start("run", SOD, "-o", tmp_path, until=tmp_path / "frame_00000.h5", time_end=1e6, output_every=1e6)
    try:
        for _ in range(2):  # a refused run must leave the lock in place
            assert "another run" in program("run", SOD, "-o", tmp_path, "--force", status=4, options=elsewhere).stderr
    finally:
        process.kill()
        process.communicate()
    program("run", SOD, "-o", tmp_path, "--resume", options=elsewhere, **SHORT)
    assert not list(tmp_path.glob(".*"))


def test_a_disk_without_locks_is_reported(tmp_path):
    assert "no locks" in program("run", SOD, "-o", tmp_path, options=disk_with("no locks"), **SHORT).stderr


def test_a_failed_read_is_no_damage(tmp_path):
    program("run", SOD, "-o", tmp_path, **SHORT)
    before = contents(tmp_path)
    message = program("run", SOD, "-o", tmp_path, "--resume", status=4, options=disk_with("lost server")).stderr
    assert "Stale" in message and "damaged" not in message and "--force" not in message
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    "granted", [{"SLURM_MEM_PER_NODE": "100"}, {"SLURM_MEM_PER_CPU": "25", "SLURM_CPUS_ON_NODE": "4"}], ids=str
)
def test_the_memory_guard_sees_what_slurm_granted(granted):
    program("check", SOD, options=environment(**granted))
    assert "0.105 GB" in program("check", SOD, status=2, options=environment(**granted), mesh_elements=50000).stderr


@pytest.mark.parametrize(
    ("told", "warns"),
    [
        ({"SLURM_STEP_NUM_TASKS": "4", "SLURM_STEP_ID": "0", "SLURM_PROCID": "0"}, True),
        ({"SLURM_PROCID": "3"}, True),
        ({"SLURM_PROCID": "0"}, False),  # the batch script itself
        ({"SLURM_STEP_NUM_TASKS": "1", "SLURM_STEP_ID": "2", "SLURM_PROCID": "0"}, False),
        ({"SLURM_STEP_NUM_TASKS": "1", "SLURM_STEP_ID": "2", "PMIX_RANK": "0"}, False),
        ({"SLURM_STEP_NUM_TASKS": "4", "RAREFY_MPI": "0"}, False),
    ],
    ids=str,
)
def test_slurm_tasks_without_mpi_are_noticed(told, warns, tmp_path):
    done = program("run", SOD, "-o", tmp_path, "--quiet", options=environment(SLURM_NTASKS="4", **told), **SHORT)
    assert ("each solves the whole case alone" in done.stderr) == warns


@needs_mpi
@pytest.mark.parametrize("ranks", [1, 2])
def test_progress_under_mpirun_is_plain_lines(ranks, tmp_path):
    printed = program("run", SOD, "-o", tmp_path, ranks=ranks).stdout
    assert "\x1b" not in printed and "100%  t = 0.14" in printed
