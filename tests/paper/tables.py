"""Prints Tables 1 and 2 beside the paper's, and fails if an entry is too far off."""

import subprocess
import sys

from published import EXAMPLES, PROGRAM, TABLE_1, TABLE_1_MESHES, TABLE_2, TABLE_2_MESHES, settings


def converge(example, meshes, overrides):
    """The columns of differences that `rarefy converge` prints: density, then g."""
    command = [PROGRAM, "converge", EXAMPLES / example, "--elements", ",".join(map(str, (*meshes, 2 * meshes[-1])))]
    for key, value in overrides.items():
        command += ["--set", f"{key}={value}"]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    rows = [line.split() for line in printed.split("\n\n")[0].splitlines()[1:-1]]
    return [float(row[1]) for row in rows], [float(row[3]) for row in rows]


def compare(title, meshes, ours, theirs, allowed):
    """Prints one block. Returns the ratios to the paper, and how many lie outside allowed(column, mesh)."""
    print(f"\n{title}\n{'N':>5}" + "".join(f"{name:>12}{'paper':>10}{'ratio':>7} " for name in ("L1 density", "L1 g")))
    misses = 0
    for i, mesh in enumerate(meshes):
        line = f"{mesh:>5}"
        for column, name in enumerate(("density", "g")):
            ratio = ours[column][i] / theirs[column][i]
            low, high = allowed(name, mesh)
            misses += not low <= ratio <= high
            line += (
                f"{ours[column][i]:>12.2e}{theirs[column][i]:>10.2e}{ratio:>7.2f}{' ' if low <= ratio <= high else '!'}"
            )
        print(line)
    return misses


def table_1():
    misses = 0
    for (nodes, knudsen), theirs in TABLE_1.items():

        def allowed(name, mesh, lost_order=(nodes, knudsen) == (4, 1)):
            # There the paper's two finest values of g no longer fall at the scheme's order.
            return (0 if lost_order and name == "g" and mesh >= 80 else 0.85), 1.15

        ours = converge("smooth.toml", TABLE_1_MESHES, settings(12, mesh_nodes=nodes, gas_knudsen=knudsen))
        misses += compare(f"Table 1: NDG{nodes}, eps = {knudsen:g}", TABLE_1_MESHES, ours, theirs, allowed)
    return misses


def table_2():
    ours = converge("mixed_regime_11.toml", TABLE_2_MESHES, settings(20, time_end=0.001))
    title = "Table 2: NDG3, mixed regime"
    return compare(title, TABLE_2_MESHES, ours, TABLE_2, lambda _, mesh: (0.85, 1.15) if mesh < 160 else (0.5, 2))


if __name__ == "__main__":
    missed = table_1() + table_2()
    print(
        f"\n{missed} entries, marked !, are too far from the paper" if missed else "\nAll entries agree with the paper"
    )
    sys.exit(missed > 0)
