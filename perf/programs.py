"""Runs the programs of a build folder."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import rarefy

Record = dict[str, Any]

EXAMPLES = Path(__file__).parents[1] / "examples"
MIXED = {"scheme.precision": "mixed"}
PLANE = [
    "mesh.y=[0, 1]",
    "velocity.points=24",
    "initial.density=1 + 0.2 * sin(2 * pi * (x + y))",
    "initial.velocity_y=1",
]


def timer(build: Path) -> Path:
    program = build / "perf/rarefy_bench"
    if not program.is_file():
        sys.exit(f"{program} is not built. Build it with: cmake --build {build} --target rarefy_bench")
    return program


def stage(build: Path, name: str, threads: int, size: float, overrides: list[str]) -> Record:
    command = [str(timer(build)), str(threads), str(size), *overrides]
    record: Record = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return record | {"name": name}


def run_command(build: Path, case: Path, settings: Record, output: Path, *flags: str) -> list[str]:
    command = [str(build / "rarefy"), "run", str(case), "--output", str(output), "--threads=1", *flags]
    return command + [f"--set={key}={value}" for key, value in settings.items()]


def solve(build: Path, case: Path, settings: Record, output: Path, repeats: int = 1, mode: str = "--force") -> float:
    """The best solver time on one thread."""
    seconds: list[float] = []
    while len(seconds) < repeats and sum(seconds) < 1:
        subprocess.run(run_command(build, case, settings, output, mode, "--quiet"), check=True)
        seconds.append(rarefy.read_summary(output)["solver_seconds"])
    return min(seconds)
