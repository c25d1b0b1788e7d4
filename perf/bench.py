"""Usage: bench.py [BUILD]. Runs the benchmarks on a build folder's backend, and writes BUILD/bench/BACKEND.json."""

import json
import os
import platform
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import compare
import reference
import scaling
import steady
from programs import EXAMPLES, Record, solve, stage

import rarefy

SIZES = (3e4, 2.5e5, 2.5e6, 1e7, 2.6e7)
VARIATION_SIZE = 2.5e6  # beyond the cache, and quick enough for many pairs
PLANE = [
    "mesh.y=[0, 1]",
    "velocity.points=24",
    "initial.density=1 + 0.2 * sin(2 * pi * (x + y))",
    "initial.velocity_y=1",
]
SQUARE_CASE = """
gas.knudsen = 0.1
mesh.file = "square.msh"
initial = { density = "1 + 0.1 * sin(x + y)", pressure = 1 }
boundary.unnamed = "specular"
scheme.equations = "euler"
time.end = 1
"""
VARIATIONS = {
    "split": ["scheme.kernels=split"],
    "Scheme I": ["scheme.variant=1"],
    "preset paper": ["scheme.preset=paper"],
    "3 velocities, BGK": ["gas.velocity_dimensions=3"],
    "3 velocities, ES-BGK, shear": ["gas.velocity_dimensions=3", "initial.velocity_y=1", "gas.collisions=es-bgk"],
    "3 velocities, Shakhov, shear": ["gas.velocity_dimensions=3", "initial.velocity_y=1", "gas.collisions=shakhov"],
    "2D": PLANE,
    "2D, curved": ["--curved", *PLANE],
    "2D, Scheme I": [*PLANE, "scheme.variant=1"],
    "2D, Shakhov": [*PLANE, "gas.collisions=shakhov"],
}


def processor() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return found[1] if found else platform.machine()


def stages(build: Path, cores: int) -> list[Record]:
    counts = sorted({cores, *(2**power for power in range(cores.bit_length()))})
    return [
        stage(build, path, threads, size, [f"scheme.kernels={path}"])
        for threads in counts
        for size in SIZES
        for path in ("fused", "split")
    ] + [stage(build, "fused, 2D", threads, SIZES[-1], PLANE) for threads in counts]


def variation(build: Path, name: str, threads: int, overrides: list[str]) -> Record:
    """A shared machine's speed drifts, so each timing is divided by one of the plain fused stage just before it."""
    ratios = []
    for _ in range(11):
        plain = stage(build, "fused", 1, VARIATION_SIZE, [])
        varied = stage(build, name, threads, VARIATION_SIZE, overrides)
        ratios.append(varied["stage_ns"] / plain["stage_ns"])
    return varied | {"over_fused": statistics.median(ratios)}


def variations(build: Path, cores: int) -> list[Record]:
    threaded = [variation(build, f"{cores} threads", cores, [])] if cores > 1 else []
    return threaded + [variation(build, name, 1, overrides) for name, overrides in VARIATIONS.items()]


def accuracy(build: Path, scratch: Path) -> list[Record]:
    """Refines each mesh until the error is under the goal, or the run takes long."""
    paper = {"scheme.preset": "paper", "velocity.max": 12, "velocity.points": 100}
    records = []
    for problem, goal, nodes in (
        (reference.wave(1e-2), 1e-6, 6),
        (reference.wave(1e-4), 1e-6, 6),
        (reference.tube(), 1e-4, 3),
    ):
        case = scratch / "case.toml"
        case.write_text(
            "\n".join(
                f"{name}.{key} = {json.dumps(value)}"
                for name, table in problem.case.items()
                for key, value in table.items()
            )
        )
        for preset, settings in (("robust", {"mesh.nodes": nodes}), ("paper", paper)):
            for elements in (2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 20, 24, 32, 40, 48, 56, 64, 72, 80, 96, 128, 192, 256):
                if "tube" in problem.name and elements % 8:
                    continue
                seconds = solve(build, case, settings | {"mesh.elements": elements}, scratch / "out", repeats=5)
                result = rarefy.open(scratch / "out")
                error = problem.error(result)
                records.append(
                    {
                        "problem": problem.name,
                        "goal": goal,
                        "preset": preset,
                        "elements": elements,
                        "seconds": seconds,
                        "error": error,
                        "unknown_stages": result.unknowns * result.stages,
                    }
                )
                if error <= goal or seconds > 10:
                    break
    return records


def mesh_checks(build: Path, scratch: Path) -> list[Record]:
    """The time and memory of rarefy check, on Gmsh files of up to a million quadrilaterals."""
    (scratch / "square.toml").write_text(SQUARE_CASE)
    records = []
    for side in (250, 1000):
        row = side + 1
        corners = [j * row + i + 1 for j in range(side) for i in range(side)]
        nodes = "".join(f"{n + 1} {n % row / side} {n // row / side} 0\n" for n in range(row**2))
        cells = "".join(f"{n} 3 0 {n} {n + 1} {n + row + 1} {n + row}\n" for n in corners)
        (scratch / "square.msh").write_text(
            f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{row**2}\n{nodes}$EndNodes\n"
            f"$Elements\n{side**2}\n{cells}$EndElements\n"
        )
        seconds, peak = time_and_memory([str(build / "rarefy"), "check", str(scratch / "square.toml")])
        records.append({"elements": side**2, "seconds": seconds, "peak_host_bytes": peak})
    return records


def time_and_memory(command: list[str]) -> tuple[float, int]:
    """The peak is read while it runs: the kernel's own count of a child starts from its parent's."""
    start, peak = time.perf_counter(), 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
            peak = 1024 * int(found[1]) if found else peak
            time.sleep(0.02)
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, peak


def short_run(build: Path, scratch: Path) -> float:
    seconds = []
    for _ in range(9):
        start = time.perf_counter()
        solve(build, EXAMPLES / "sod.toml", {"time.end": 0.002}, scratch / "out")
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


def main(build: Path) -> None:
    print("Timing stages and kernels", flush=True)
    report = {"machine": f"{processor()}, {os.cpu_count()} cores", **stage(build, "", 1, 1, [])["build"]}
    cores = len(os.sched_getaffinity(0)) if report["backend"] == "OpenMP" else 1
    report |= {"stages": stages(build, cores), "variations": variations(build, cores)}
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        print("Timing whole runs", flush=True)
        report |= {
            "accuracy": accuracy(build, scratch),
            "steady_states": steady.measure(build, scratch / "out"),
            "mesh_checks": mesh_checks(build, scratch),
            "short_run": short_run(build, scratch),
        }
        if (build / "rarefy-mpi").exists() and cores > 1:
            report["ranks"] = scaling.measure(build, scratch / "out")
    file = build / "bench" / f"{report['backend'].lower()}.json"
    file.parent.mkdir(exist_ok=True)
    file.write_text(json.dumps(report, indent=1))
    sys.exit(compare.main([str(file), "--output", str(file.parent)]))


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "build").absolute())
