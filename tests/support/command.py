"""Runs the program as a user does."""

import os
import subprocess
import time
from pathlib import Path

import h5py
import pytest
from published import EXAMPLES, PROGRAM
from scaling import MPIRUN, OPEN_MPI

SOD = EXAMPLES / "sod.toml"

# With more ranks than cores, on this machine alone, and without Open MPI's own reports.
os.environ.update(
    OPEN_MPI,
    OMPI_MCA_mpi_yield_when_idle="1",
    OMPI_MCA_pml="ob1",
    OMPI_MCA_btl="self,vader",
    OMPI_MCA_btl_sm_segment_size=str(4 << 20),  # as in Open MPI 4, so that it fits a limit on files
    OMPI_MCA_orte_execute_quiet="1",
    PRTE_MCA_prte_execute_quiet="1",
)

needs_mpi = pytest.mark.skipif(not Path(PROGRAM).with_name("rarefy-mpi").exists(), reason="built without MPI")
VERSION = subprocess.run([PROGRAM, "--version"], capture_output=True, text=True).stdout
ON_GPU = any(f"({backend} backend" in VERSION for backend in ("Cuda", "HIP", "SYCL"))
needs_cpu = pytest.mark.skipif(ON_GPU, reason="it is about the host's threads or address space")


def words(*arguments, ranks=None, refines=False, **overrides):
    """Unless it `refines`, a steady run solves once."""
    if arguments[:1] == ("run",) and not refines:
        overrides = {"scheme.accuracy": 0} | overrides
    settings = [f"--set={key if '.' in key else key.replace('_', '.', 1)}={value}" for key, value in overrides.items()]
    launcher = (*MPIRUN, "-n", ranks) if ranks else ()
    return [str(word) for word in (*launcher, PROGRAM, *arguments, *settings)]


def program(*arguments, status=0, options=None, **overrides):
    """Overrides are spelt section_key, `ranks` goes to mpirun, and `options` go to subprocess.run."""
    done = subprocess.run(
        words(*arguments, **overrides), capture_output=True, text=True, timeout=120, **(options or {})
    )
    assert done.returncode == status, done.stderr
    assert "HDF5-DIAG" not in done.stderr
    return done


def start(*arguments, until, **overrides):
    """Starts a run, and returns once the file `until` exists."""
    process = subprocess.Popen(words(*arguments, "--quiet", **overrides), stderr=subprocess.PIPE, text=True)
    deadline = time.monotonic() + 60
    while not until.exists():
        assert process.poll() is None or until.exists(), process.stderr.read()
        assert time.monotonic() < deadline
        time.sleep(0.001)
    return process


def contents(folder):
    """The bits of every frame, and the history. Reading them tests each checksum."""
    found = {"history": (folder / "history.csv").read_bytes()}
    for path in folder.glob("frame_*.h5"):
        with h5py.File(path) as frame:
            arrays = {name: array[()].tobytes() for name, array in frame.items() if name != "restart"}
            found[path.name] = (frame.attrs["time"], frame.attrs["step"], arrays)
    return found
