"""Ranks against threads on this machine, and a model of many GPUs that starts from the traffic measured here."""

import math
import os
import shutil
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import rarefy

Record = dict[str, Any]

# Open MPI as any user, and on processors that it does not count as cores.
OPEN_MPI = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
MPIRUN = ["mpirun", *(["--oversubscribe", "--bind-to", "none"] if shutil.which("ompi_info") else [])]
SIDE = 48  # elements of the cavity that is measured


@dataclass
class Card:
    name: str
    bytes_per_second: float
    doubles_per_second: float  # instructions
    floats_per_second: float

    def limits(self, is_mixed: bool) -> tuple[float, float]:
        """The seconds for one unknown of a stage, by memory and by arithmetic."""
        arithmetic = INSTRUCTIONS / self.doubles_per_second
        if is_mixed:
            arithmetic = INSTRUCTIONS / self.floats_per_second + DOUBLES_IF_MIXED / self.doubles_per_second
        return (17 if is_mixed else 34) / (SHARE_OF_PEAK * self.bytes_per_second), arithmetic / SHARE_OF_PEAK


# Counted in the PTX of the default case on a rectangle, for each unknown: the floating-point instructions of the loops
# that it runs, and by gpu_counts.py those of a node in double precision, which fill only 9 lanes of 32.
INSTRUCTIONS = 60
DOUBLES_IF_MIXED = 0.08 * 32 / 9

# What the model assumes. None of it was measured. The cards' peaks are NVIDIA's, at two operations to an instruction.
CARDS = (Card("RTX 4090", 1.008e12, 0.645e12, 41.3e12), Card("A100, 40 GB", 1.555e12, 4.85e12, 9.75e12))
SHARE_OF_PEAK = 0.5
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
    element = max(CARDS[1].limits(False)) * measured["unknowns"] / SIDE**2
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


def print_cards() -> None:
    print("\nA model of one GPU, not a measurement: ps for an unknown of a stage, by memory and by arithmetic")
    for card in CARDS:
        for precision in ("double", "mixed"):
            memory, arithmetic = card.limits(precision == "mixed")
            print(f"{card.name:<14}{precision:<8}{1e12 * memory:>8.0f}{1e12 * arithmetic:>8.0f}")


def print_scaling(measured: Record) -> None:
    print(
        f"\nThe cavity at {measured['unknowns']:.2g} unknowns: 2 ranks have {measured['speed']:.0%} of the speed of 2 "
        f"threads ({min(measured['speeds']):.0%} to {max(measured['speeds']):.0%}), and each has "
        f"{measured['memory']:.0%} of the memory.\nIn a stage a rank sends {measured['messages']:.3g} messages to a "
        f"neighbour, with {measured['face_bytes']:.0f} bytes for each face, and joins {measured['reductions']:.2g} "
        "reductions."
    )
    print(f"\nA model of many {CARDS[1].name} in double precision, not a measurement: ms for a stage, and efficiency")
    print(f"{'GPUs':>6}{'weak, 256^2 each':>20}{'strong, 256^2':>20}{'strong, 2048^2':>20}")
    for gpus in (1, 4, 16, 64, 256, 1024):
        line = f"{gpus:>6}"
        for side in (256 * math.sqrt(gpus), 256, 2048):
            seconds = stage_seconds(measured, side, gpus)
            fits = side**2 / gpus <= 256**2
            efficiency = stage_seconds(measured, side, 1) / gpus / seconds
            line += f"{1e3 * seconds:>14.3g}{efficiency:>6.0%}" if fits else f"{'too large':>20}"
        print(line)
