"""What a steady state costs. Alone, as `steady.py BUILD`, it prints these figures without the rest of `make bench`."""

import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import programs
from programs import EXAMPLES, Record, run_command, stage

import rarefy

CAVITY = EXAMPLES / "cavity_rarefied.toml"
DENSE_CAVITY = EXAMPLES / "cavity.toml"
CYLINDER = EXAMPLES / "cylinder_mach10.toml"
ORIFICE = EXAMPLES / "orifice.toml"
WITH_ERRORS: list[tuple[str, Record]] = [
    ("cavity_rarefied", {"mesh.elements": 24}),
    ("cylinder_mach10", {"mesh.refine": 1}),
    ("coaxial_cylinders", {}),
    ("cavity_rarefied", {}),
    ("micro_channel", {}),
]
SCANS = [
    (name, parameter, [first * 1.25**i for i in range(6)])
    for name, parameter, first in (
        ("nozzle", "chamber", 2000),
        ("sphere", "density", 1e-4),
        ("cavity_rarefied", "kn", 0.1),
    )
]
LARGE = 2.5e7  # unknowns of a triad that no cache holds
SQUARE = """$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n4\n1 1 "bottom"\n1 2 "right"\n1 3 "top"\n1 4 "left"\n$EndPhysicalNames
$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes
$Elements\n5\n1 1 2 1 1 1 2\n2 1 2 2 2 2 3\n3 1 2 3 3 3 4\n4 1 2 4 4 4 1\n5 3 2 5 5 1 2 3 4\n$EndElements
"""


def solve(build: Path, case: Path, settings: Record, output: Path, repeats: int = 1, mode: str = "--force") -> float:
    """Of one search, unless the settings ask for an accuracy."""
    return programs.solve(build, case, {"scheme.accuracy": 0} | settings, output, repeats, mode)


def beside_marching(
    build: Path, case: Path, settings: Record, output: Path, interval: float, patience: float, load: str
) -> Record:
    """Marches until a wall's load is within 1e-3 of the steady one, or for `patience` times as long."""
    seconds = solve(build, case, settings, output, repeats=5)
    steady = rarefy.open(output).attrs[load]
    marching, end, distance, mode = 0.0, 0.0, 1.0, "--force"
    while distance > 1e-3 and marching < patience * seconds:
        end += interval
        marching += solve(build, case, settings | {"time.end": end}, output, mode=mode)
        distance, mode = abs(rarefy.open(output).attrs[load] / steady - 1), "--resume"
    return {"case": case.stem, "seconds": seconds, "marching_seconds": marching, "distance": distance}


def cavity(build: Path, elements: int, output: Path) -> Record:
    """The two precisions take turns."""
    runs: dict[str, list[Record]] = {"double": [], "mixed": []}
    for precision in 5 * list(runs):
        solve(build, CAVITY, {"mesh.elements": elements, "scheme.precision": precision}, output)
        summary = rarefy.read_summary(output)
        kept = {key: summary[key] for key in ("unknowns", "sweeps", "peak_host_bytes")}
        runs[precision].append(kept | {"seconds": summary["solver_seconds"]})
    double, mixed = (min(each, key=lambda run: run["seconds"]) for each in runs.values())
    return double | {"elements": elements, "mixed": mixed}


def variants(build: Path, output: Path) -> Record:
    """An even mesh of 32 elements a side takes turns with the same from a file, and with four times the velocities."""
    (output.parent / "square.msh").write_text(SQUARE)
    drawn = output.parent / "square.toml"
    drawn.write_text(re.sub(r"(?s)\[mesh\].*?\n\n", '[mesh]\nfile = "square.msh"\nrefine = 5\n\n', CAVITY.read_text()))
    common = {"velocity.points": 24, "output.distribution": False}
    even = common | {"mesh.elements": 32, "mesh.spacing": "uniform"}
    rounds = [(solve(build, drawn, common, output), solve(build, CAVITY, even, output)) for _ in range(5)]
    peak = rarefy.read_summary(output)["peak_host_bytes"]
    solve(build, CAVITY, even | {"velocity.points": 48}, output)
    return {
        "from_file": statistics.median(of_file / of_grid for of_file, of_grid in rounds),
        "more_velocities": rarefy.read_summary(output)["peak_host_bytes"] / peak,
    }


def growth(build: Path, case: Path, equations: str, output: Path) -> Record:
    """Time and memory for each element, on a coarse cavity and on one with 64 times the elements."""
    costs = []
    for elements in (32, 256):
        settings = {"mesh.elements": elements, "scheme.equations": equations, "output.distribution": False}
        seconds = solve(build, case, settings, output)
        costs.append([seconds / elements**2, rarefy.read_summary(output)["peak_host_bytes"] / elements**2])
    return {"equations": equations, "coarse": costs[0], "fine": costs[1]}


def cylinder(build: Path, output: Path) -> Record:
    """A coarse run, beside one with four times the elements along each axis and one more node."""
    solve(build, CYLINDER, {"mesh.refine": 2}, output)
    converged = rarefy.open(output).cylinder_force_x
    seconds = solve(build, CYLINDER, {"mesh.nodes": 2}, output)
    coarse = rarefy.open(output)
    error = abs(coarse.cylinder_force_x / converged - 1)
    return {"error": error, "unknown_sweeps": coarse.unknowns * coarse.sweeps, "seconds": seconds}


def orifice(build: Path, output: Path) -> Record:
    """The example's mesh, refined once, takes turns about the axis and in a plane. That also checks the example."""
    plane = {"mesh.axisymmetric": False, "boundary.unnamed": "specular"}
    costs: dict[str, list[float]] = {"plane": [], "round": []}
    for name in 2 * list(costs):
        solve(build, ORIFICE, {"mesh.refine": 1, "time.steady": 1e-3} | (plane if name == "plane" else {}), output)
        fine = rarefy.open(output).attrs
        costs[name].append(fine["solver_seconds"] / fine["sweeps"] / fine["unknowns"])
    seconds = solve(build, ORIFICE, {"time.steady": 1e-3}, output)
    coarse = rarefy.open(output)
    return {
        "cost_ratio": min(costs["round"]) / min(costs["plane"]),
        "doubles": fine["peak_host_bytes"] / 8 / fine["unknowns"],
        "error": abs(coarse.pump_mass_flow / fine["pump_mass_flow"] - 1),
        "unknown_sweeps": coarse.unknowns * coarse.sweeps,
        "seconds": seconds,
    }


def launches(build: Path, output: Path) -> int:
    command = run_command(
        build, CAVITY, {"scheme.kernels": "fused-team", "scheme.accuracy": 0}, output, "--force", "--profile"
    )
    profile = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return int(re.findall(r"^in kernels +(\d+)", profile, re.MULTILINE)[0])


def with_errors(build: Path, name: str, settings: Record, output: Path) -> Record:
    """An example by default takes turns with one search of it."""
    case, default = EXAMPLES / f"{name}.toml", settings | {"scheme.accuracy": 0.01}
    rounds = [(solve(build, case, settings, output), solve(build, case, default, output)) for _ in range(3)]
    ratio = statistics.median(whole / once for once, whole in rounds)
    return {"case": name, "ratio": ratio, "refinements": rarefy.read_summary(output)["refinements"]}


def scan(build: Path, name: str, parameter: str, values: list[float], output: Path) -> Record:
    """The sweeps of all but the first value: from the initial gas, and each from the run before."""
    case, sweeps = EXAMPLES / f"{name}.toml", []
    for start in ({}, {"initial.from": output}):
        solve(build, case, {f"parameters.{parameter}": values[0]}, output)
        sweeps.append(0)
        for value in values[1:]:
            solve(build, case, start | {f"parameters.{parameter}": value}, output)
            sweeps[-1] += rarefy.read_summary(output)["sweeps"]
    return {"case": name, "cold": sweeps[0], "warm": sweeps[1]}


def measure(build: Path, output: Path) -> Iterator[Record]:
    """The report so far, after each of its parts."""
    report: Record = {"triad_ns": stage(build, "", 1, LARGE, [])["triad_ns"]}
    yield (report := report | {"cavities": [cavity(build, elements, output) for elements in (16, 48)]})
    yield (report := report | {"launches": launches(build, output), "cylinder": cylinder(build, output)})
    yield (report := report | {"orifice": orifice(build, output), "variants": variants(build, output)})
    grown = [growth(build, CAVITY, "micro-macro", output), growth(build, DENSE_CAVITY, "navier-stokes", output)]
    yield (report := report | {"growth": grown})
    yield (report := report | {"errors": [with_errors(build, *each, output) for each in WITH_ERRORS]})
    yield (report := report | {"scans": [scan(build, *each, output) for each in SCANS]})
    couette = beside_marching(
        build, EXAMPLES / "couette.toml", {"parameters.delta": 100}, output, 5, 5000, "left_shear"
    )
    lid = beside_marching(build, DENSE_CAVITY, {}, output, 0.25, 100, "bottom_shear")
    yield report | {"marching": [couette, lid]}


def print_steady(report: Record) -> None:
    print(f"\n{'steady cavity':<14}{'unknowns':>10}{'sweeps':>8}{'seconds':>9}{'triads':>8}{'MB':>7}")
    for run in report["cavities"]:
        triads = 1e9 * run["seconds"] / run["unknowns"] / report["triad_ns"]
        print(
            f"{run['elements']:>4} a side{run['unknowns']:>13.2g}{run['sweeps']:>8}{run['seconds']:>9.3g}"
            f"{triads:>8.0f}{run['peak_host_bytes'] / 1e6:>7.0f}"
        )
        if mixed := run.get("mixed"):
            print(
                f"{'mixed':>11}{mixed['sweeps']:>21}{mixed['seconds']:>9.3g}   "
                f"{run['seconds'] / mixed['seconds']:.2f} times as fast, "
                f"in {mixed['peak_host_bytes'] / run['peak_host_bytes']:.0%} of the memory"
            )
    if drag := report.get("cylinder"):
        print(f"On 8 elements a side, the GPU form takes {report['launches']} launches")
        print(
            f"The cylinder at Mach 10: its drag is {drag['error']:.2%} from the converged one after "
            f"{drag['unknown_sweeps']:.2g} unknown-sweeps, in {drag['seconds']:.2g} s"
        )
    if hole := report.get("orifice"):
        print(
            f"The orifice: its flow is {hole['error']:.2%} from that on a finer mesh after "
            f"{hole['unknown_sweeps']:.2g} unknown-sweeps, in {hole['seconds']:.2g} s. A sweep about the axis takes "
            f"{hole['cost_ratio']:.2f} times a plane one for each unknown, "
            f"and {hole['doubles']:.2f} doubles"
        )
    if ratios := report.get("variants"):
        print(
            f"The cavity from a file takes {ratios['from_file']:.2f} times as long, "
            f"and with four times the velocities {ratios['more_velocities']:.2f} times the memory"
        )
    for run in report.get("growth", []):
        (early, small), (late, large) = run["coarse"], run["fine"]
        print(
            f"{run['equations']}, for each element at 32 and 256 a side: {1e3 * early:.2f} and {1e3 * late:.2f} ms, "
            f"{small / 1e3:.0f} and {large / 1e3:.0f} kB"
        )
    for run in report.get("errors", []):
        print(f"{run['case']}: with errors and {run['refinements']} refinements, {run['ratio']:.2f} times one search")
    for run in report.get("scans", []):
        print(f"{run['case']}: a scan takes {run['warm']} sweeps by initial.from, and {run['cold']} without")
    for run in report.get("marching", []):
        print(
            f"{run['case']}: steady in {run['seconds']:.3g} s. Marching is {run['distance']:.2%} from that after "
            f"{run['marching_seconds']:.3g} s, or {run['marching_seconds'] / run['seconds']:.0f} times as long"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print_steady(list(measure(Path(sys.argv[1]).absolute(), Path(folder) / "out"))[-1])
