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
import released
import scaling
import steady
import variations
from programs import EXAMPLES, MIXED, PLANE, Record, solve, stage

import rarefy

SIZES = (3e4, 2.5e5, 2.5e6, 2.6e7)
SQUARE_CASE = """
gas.knudsen = 0.1
mesh.file = "square.msh"
initial = { density = "1 + 0.1 * sin(x + y)", pressure = 1 }
boundary.unnamed = "specular"
scheme.equations = "euler"
time.end = 1
"""
PATHS = {"fused": [], "split": ["scheme.kernels=split"], "fused, mixed": ["scheme.precision=mixed"]}
MESHES = {
    "line": [],
    "line, 24 velocities": ["velocity.points=24"],
    "rectangle": PLANE,
    "curved mesh": ["--curved", *PLANE],
}


def processor() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return found[1] if found else platform.machine()


def stages(build: Path, cores: int) -> list[Record]:
    counts = sorted({cores, *(2**power for power in range(cores.bit_length()))})
    return [
        stage(build, name, threads, size, overrides)
        for threads in counts
        for size in SIZES
        for name, overrides in PATHS.items()
    ]


def precisions(build: Path) -> list[Record]:
    """The best stage of three runs, beside the best triad of them all."""
    cases = [(mesh, precision) for mesh in MESHES for precision in compare.PRECISIONS]
    runs = [
        stage(build, mesh, 1, 2.5e7, [*MESHES[mesh], f"scheme.precision={precision}"]) | {"precision": precision}
        for mesh, precision in 3 * cases
    ]
    triad = {"triad_ns": min(run["triad_ns"] for run in runs)}
    return [min(runs[i :: len(cases)], key=lambda run: run["stage_ns"]) | triad for i in range(len(cases))]


def times_sooner(build: Path, release: Path, case: Path, settings: Record, output: Path) -> float:
    """Than the release, which has only double precision, on the same mesh. The two take turns."""
    as_released = {key: value for key, value in settings.items() if key not in MIXED}
    pairs = [(solve(release, case, as_released, output), solve(build, case, settings, output)) for _ in range(25)]
    return min(then for then, _ in pairs) / min(now for _, now in pairs)


def accuracy(build: Path, release: Path | None, scratch: Path) -> list[Record]:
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
        robust: Record = {"mesh.nodes": nodes}
        for preset, settings in (("robust", robust), ("mixed", robust | MIXED), ("paper", paper)):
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
            if release and preset != "paper":
                last = settings | {"mesh.elements": elements}
                records[-1]["times_sooner"] = times_sooner(build, release, case, last, scratch / "out")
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
    release = released.build_in(build / "released") if report["backend"] == "OpenMP" else None
    report |= {
        "stages": stages(build, cores),
        "precisions": precisions(build),
        "variations": variations.measure(build, cores),
    }
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        print("Timing whole runs", flush=True)
        report |= {
            "accuracy": accuracy(build, release, scratch),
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
