"""Ranks against threads on this machine, and a model of many GPUs that starts from the traffic measured here."""

import math
import os
import shutil
import statistics
import subprocess
from pathlib import Path
from typing import Any

import rarefy

Record = dict[str, Any]

# Open MPI as any user, and on processors that it does not count as cores.
OPEN_MPI = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
MPIRUN = ["mpirun", *(["--oversubscribe", "--bind-to", "none"] if shutil.which("ompi_info") else [])]
SIDE = 48  # elements of the cavity that is measured

UNKNOWN_SECONDS = 0.065e-9  # in a stage on a rectangle, in double precision: measured on an H200 by the self-check

# What the model assumes. None of it was measured.
LINK_BYTES_PER_SECOND = 12.5e9  # 100 Gbit/s for each GPU
MEMORY_BYTES_PER_SECOND = 0.5e12  # in packing and unpacking traces
LATENCY = 5e-6  # of a message
LAUNCH = 10e-6  # of a kernel


def march_cavity(build: Path, output: Path, ranks: int, threads: int, end: float) -> Record:
    launcher = [*MPIRUN, "-n", str(ranks)] if ranks > 1 else []
    case = Path(__file__).parents[1] / "examples/cavity_rarefied.toml"
    command = [*launcher, str(build / "rarefy"), "run", str(case), f"--output={output}", f"--threads={threads}"]
    command += ["--force", "--quiet", f"--set=mesh.elements={SIDE}", "--set=mesh.spacing=uniform"]
    subprocess.run([*command, f"--set=time.end={end}"], check=True, env=OPEN_MPI | dict(os.environ))
    return rarefy.read_summary(output)


def measure(build: Path, output: Path) -> Record:
    """Runs of two ranks and of two threads in turn. Traffic is the difference of a longer run from a shorter one."""
    pairs = [(march_cavity(build, output, 2, 1, 0.003), march_cavity(build, output, 1, 2, 0.003)) for _ in range(7)]
    (shared, alone), short = pairs[-1], march_cavity(build, output, 2, 1, 0.001)
    stages = shared["stages"] - short["stages"]
    speeds = [threads["solver_seconds"] / ranks["solver_seconds"] for ranks, threads in pairs]
    return {
        "unknowns": shared["unknowns"],
        "speed": statistics.median(speeds),
        "speeds": speeds,
        "memory": shared["peak_host_bytes"] / alone["peak_host_bytes"],
        "face_bytes": (shared["message_bytes"] - short["message_bytes"]) / stages / SIDE,
        "messages": (shared["messages"] - short["messages"]) / stages,
        "reductions": (shared["reductions"] - short["reductions"]) / stages,
    }


def stage_seconds(measured: Record, side: float, gpus: int) -> float:
    """On a square mesh, cut into squares. The interior's work hides the transfer, and their rims come after it."""
    own = side**2 / gpus
    element = UNKNOWN_SECONDS * measured["unknowns"] / SIDE**2
    kernels = 5 * LAUNCH
    if gpus == 1:
        return float(own * element + kernels)
    neighbours = 2 if gpus == 4 else 4
    faces = neighbours * math.sqrt(own)
    rims = min(own, faces)
    sent = faces * measured["face_bytes"]
    exchanges = measured["messages"] * (neighbours * LATENCY + 3 * LAUNCH)  # each packs, unpacks, and launches the rim
    packing = 6 * sent / MEMORY_BYTES_PER_SECOND  # three nodes in and a trace out; and the trace in and out
    reductions = measured["reductions"] * 2 * math.log2(gpus) * LATENCY
    hidden = max((own - rims) * element, sent / LINK_BYTES_PER_SECOND)
    return float(hidden + rims * element + kernels + exchanges + packing + reductions)


def print_scaling(measured: Record) -> None:
    print(
        f"\nThe cavity at {measured['unknowns']:.2g} unknowns: 2 ranks have {measured['speed']:.0%} of the speed of 2 "
        f"threads ({min(measured['speeds']):.0%} to {max(measured['speeds']):.0%}), and each has "
        f"{measured['memory']:.0%} of the memory.\nIn a stage a rank sends {measured['messages']:.3g} messages to a "
        f"neighbour, with {measured['face_bytes']:.0f} bytes for each face, and joins {measured['reductions']:.2g} "
        "reductions."
    )
    print("\nA model of many H200 in double precision, not a measurement: ms for a stage, and efficiency")
    print(f"{'GPUs':>6}{'weak, 256^2 each':>20}{'strong, 256^2':>20}{'strong, 2048^2':>20}")
    for gpus in (1, 4, 16, 64, 256, 1024):
        line = f"{gpus:>6}"
        for side in (256 * math.sqrt(gpus), 256, 2048):
            seconds = stage_seconds(measured, side, gpus)
            fits = side**2 / gpus <= 512**2
            efficiency = stage_seconds(measured, side, 1) / gpus / seconds
            line += f"{1e3 * seconds:>14.3g}{efficiency:>6.0%}" if fits else f"{'too large':>20}"
        print(line)
