"""Includes between the folders of the source point one way."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_no_folder_includes_one_that_includes_it():
    needs = {}
    for source in [*ROOT.glob("src/**/*.[ch]pp"), *ROOT.glob("kernels/**/*.hpp")]:
        for name in re.findall(r'#include "(.+/.+)"', source.read_text()):
            folder = (ROOT / ("" if name.startswith("kernels/") else "src") / name).parent
            needs.setdefault(source.parent, set()).update({folder} - {source.parent})
    order = list(TopologicalSorter(needs).static_order())  # it raises an error that names any cycle
    layers = [ROOT / "src" / name for name in ("base", "mesh", "model", "solver", "run", "cli")]
    assert sorted(layers, key=order.index) == layers
