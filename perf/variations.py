"""What a variation of the scheme or the gas costs, over the plain fused stage.

Alone, as `variations.py BUILD WORD PAIRS`, it times those with that word in their name, by as many pairs of runs as a
noisy machine needs.
"""

import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

from compare import PRECISIONS
from programs import PLANE, Record, stage

SIZE = 2.5e6  # beyond the cache, and quick enough for many pairs
AXIS = ["mesh.y=[0, 1]", "mesh.axisymmetric=true", "boundary.top=specular", "velocity.points=16"]
SHEAR = ["gas.velocity_dimensions=3", "initial.velocity_y=1"]
POLYATOMIC = ["gas.internal_dof=2"]
# What each is compared with, and what it adds to that.
VARIATIONS = {
    "line: split": ([], ["scheme.kernels=split"]),
    "line: Scheme I": ([], ["scheme.variant=1"]),
    "line: ES-BGK": (SHEAR, ["gas.collisions=es-bgk"]),
    "line: Shakhov": (SHEAR, ["gas.collisions=shakhov"]),
    "rectangle: split": (PLANE, ["scheme.kernels=split"]),
    "rectangle: Scheme I": (PLANE, ["scheme.variant=1"]),
    "rectangle: ES-BGK": (PLANE, ["gas.collisions=es-bgk"]),
    "rectangle: Shakhov": (PLANE, ["gas.collisions=shakhov"]),
    "line: polyatomic": (["gas.velocity_dimensions=3"], POLYATOMIC),
    "line: polyatomic Shakhov": ([*SHEAR, "gas.collisions=shakhov"], POLYATOMIC),
    "rectangle: polyatomic": (PLANE, POLYATOMIC),
    "rectangle: polyatomic Shakhov": ([*PLANE, "gas.collisions=shakhov"], POLYATOMIC),
    "about an axis: polyatomic": (AXIS, POLYATOMIC),
}


def variation(build: Path, name: str, threads: int, base: list[str], more: list[str], pairs: int) -> Record:
    """A shared machine's speed drifts, so each timing is divided by one of the plain fused stage just before it."""
    ratios = []
    for _ in range(pairs):
        plain = stage(build, "fused", 1, SIZE, base)
        varied = stage(build, name, threads, SIZE, base + more)
        ratios.append(varied["stage_ns"] / plain["stage_ns"])
    low, middle, high = statistics.quantiles(ratios, method="inclusive")
    return varied | {"over_fused": middle, "quartiles": [low, high]}


def measure(build: Path, cores: int, word: str = "", pairs: int = 5) -> Iterator[Record]:
    if cores > 1:
        yield variation(build, f"{cores} threads", cores, [], [], pairs)
    for name, (base, more) in VARIATIONS.items():
        for precision in PRECISIONS if word in name else ():
            timed = variation(build, f"{name}, {precision}", 1, [*base, f"scheme.precision={precision}"], more, pairs)
            yield timed | {"precision": precision}


if __name__ == "__main__":
    if len(sys.argv) != 4 or not sys.argv[3].isdigit() or int(sys.argv[3]) < 2:
        sys.exit("usage: variations.py BUILD WORD PAIRS, with at least 2 pairs")
    if not any(sys.argv[2] in name for name in VARIATIONS):
        sys.exit(f"No variation has '{sys.argv[2]}' in its name. They are: {'; '.join(VARIATIONS)}")
    for run in measure(Path(sys.argv[1]).absolute(), 1, sys.argv[2], int(sys.argv[3])):
        low, high = run["quartiles"]
        print(f"{run['name']}: {run['over_fused']:.2f}, and half of the pairs within {low:.2f} to {high:.2f}")
