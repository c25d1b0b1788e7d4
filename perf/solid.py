"""What three dimensions cost, on one core. Alone, as `solid.py BUILD`, it prints these figures. It needs Gmsh."""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from programs import EXAMPLES, MIXED, Record, run_command, solve, stage

import rarefy

CUBE = EXAMPLES / "cavity_cubic.toml"
ELBOW = EXAMPLES / "elbow.toml"
ONCE = {"scheme.accuracy": 0, "output.distribution": False}
WAVE = [
    "mesh.y=[0, 1]",
    "mesh.z=[0, 1]",
    "velocity={max=6.5, points=16}",
    "initial.density=1 + 0.2 * sin(2 * pi * (x + y + z))",
]
SPHERE = """SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 2.2};
Sphere(2) = {0, 0, 0, 0.5};
Box(3) = {-3, 0, 0, 6, 3, 3};
BooleanDifference {Volume {1}; Delete;} {Volume {2}; Delete;}
BooleanIntersection {Volume {1}; Delete;} {Volume {3}; Delete;}
Field[1] = MathEval;
Field[1].F = "0.5 + 0.9 * (Sqrt(x * x + y * y + z * z) - 0.5)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Physical Surface("mirror") = {Surface In BoundingBox {-3, -0.1, -3, 3, 0.1, 3},
                              Surface In BoundingBox {-3, -3, -0.1, 3, 3, 0.1}};
Physical Surface("sphere") = Surface In BoundingBox {-0.6, -0.6, -0.6, 0.6, 0.6, 0.6};
Physical Volume("gas") = Volume {:};
"""
SPHERE_CASE = """gas = { species = "argon", molecules = "vhs" }
mesh.file = "sphere.msh"
initial = { pressure = 0.01266, temperature = 273.15, velocity_x = 1539.5 }
boundary = { sphere = { type = "wall", temperature = 273.15 }, mirror = "specular", unnamed = "fixed" }
time.steady = 1e-3
"""


def mesh(drawing: Path, file: Path, scale: float = 1) -> Path:
    command = ["gmsh", "-3", "-order", "2", "-clscale", str(scale), str(drawing), "-o", str(file)]
    subprocess.run(command, check=True, capture_output=True)
    return file


def sweep_ns(build: Path, case: Path, settings: Record, output: Path) -> float:
    command = run_command(build, case, ONCE | settings, output, "--force", "--profile")
    profile = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    summary = rarefy.read_summary(output)
    seconds = float(re.findall(r"^rarefy::sweep +\d+ +(\S+)", profile, re.MULTILINE)[0])
    return float(1e9 * seconds / summary["sweeps"] / summary["unknowns"])


def kernels(build: Path, output: Path) -> Iterator[Record]:
    """In triads for each unknown."""
    for precision in ("double", "mixed"):
        run = stage(build, "", 1, 2.5e7, [*WAVE, f"scheme.precision={precision}"])
        yield {"name": f"a stage, {precision}", "triads": run["stage_ns"] / run["triad_ns"]}
    on_box = {"mesh.elements": 10, "mesh.nodes": 2, "velocity.points": 12}
    for name, case, settings in (("a box", CUBE, on_box), ("tetrahedra", ELBOW, {"velocity.points": 12})):
        yield {"name": f"a sweep on {name}", "triads": sweep_ns(build, case, settings, output) / run["triad_ns"]}


def timed(name: str, build: Path, case: Path, settings: Record, load: str, output: Path) -> Record:
    seconds = solve(build, case, settings, output)
    result = rarefy.open(output)
    kept = {key: result.attrs[key] for key in ("sweeps", "peak_host_bytes")}
    size = {"elements": result.sizes["element"], "load": result.attrs[load]}
    return {"name": name, "seconds": seconds} | kept | size


def measure(build: Path, scratch: Path) -> Iterator[Record]:
    output = scratch / "out"
    yield from kernels(build, output)
    for rarefaction in (0.01, 1, 10, 100):  # by the bore. The pressure falls by a hundredth
        pressure = 0.18 * rarefaction
        settings = {
            "parameters.pressure": pressure,
            "initial.pressure": pressure,
            "boundary.pump": f"{{type='inflow', pressure={0.99 * pressure}, temperature=293.15}}",
        }
        yield timed(f"the elbow at {rarefaction}", build, ELBOW, settings | ONCE, "pump_mass_flow", output)
    for scale in (0.5, 0.165):  # some 1,200 and 20,000 tetrahedra
        settings = ONCE | MIXED | {"mesh.file": mesh(EXAMPLES / "elbow.geo", scratch / "elbow.msh", scale)}
        yield timed("the elbow, finer", build, ELBOW, settings, "pump_mass_flow", output)
    (scratch / "sphere.geo").write_text(SPHERE)
    (scratch / "sphere.toml").write_text(SPHERE_CASE)
    mesh(scratch / "sphere.geo", scratch / "sphere.msh")
    for knudsen, more in ((0.5, {}), (0.05, {"initial.pressure": 0.1266})):
        name = f"a quarter sphere at Kn {knudsen}"
        yield timed(name, build, scratch / "sphere.toml", ONCE | more, "sphere_force_x", output)


def print_solids(runs: Iterable[Record]) -> None:
    print("\nIn three dimensions")
    for run in runs:
        if "triads" in run:
            print(f"{run['name']}: {run['triads']:.1f} triads for each unknown", flush=True)
            continue
        print(
            f"{run['name']}: {run['load']:.5g} on {run['elements']} elements, after {run['sweeps']} sweeps, "
            f"in {run['seconds']:.3g} s and {run['peak_host_bytes'] / 1e9:.2g} GB",
            flush=True,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print_solids(measure(Path(sys.argv[1]).absolute(), Path(folder)))
