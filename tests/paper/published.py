"""The settings and the tables of Xiong, Jang, Li and Qiu, "High order asymptotic preserving nodal discontinuous
Galerkin IMEX schemes for the BGK equation", section 4."""

import os
from pathlib import Path

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
PROGRAM = os.environ.get("RAREFY_PROGRAM", ROOT / "build/rarefy")


def settings(box, **more):
    """The published scheme on [-box, box], with dotted keys spelt as section_key."""
    base = {"scheme.preset": "paper", "velocity.max": box, "velocity.points": 100}
    return base | {key.replace("_", ".", 1): value for key, value in more.items()}


# The L1 differences of density and of g, between each mesh and one twice as fine.
TABLE_1_MESHES = (10, 20, 40, 80, 160)
TABLE_1 = {  # by nodes and eps
    (1, 1): ((1.97e-2, 1.00e-2, 5.00e-3, 2.50e-3, 1.25e-3), (6.63e-4, 3.30e-4, 1.65e-4, 8.25e-5, 4.13e-5)),
    (1, 1e-2): ((1.97e-2, 1.00e-2, 5.00e-3, 2.50e-3, 1.25e-3), (6.60e-4, 3.30e-4, 1.65e-4, 8.25e-5, 4.13e-5)),
    (1, 1e-6): ((1.97e-2, 1.00e-2, 5.00e-3, 2.50e-3, 1.25e-3), (7.04e-4, 3.54e-4, 1.78e-4, 8.87e-5, 4.44e-5)),
    (2, 1): ((1.52e-3, 3.76e-4, 9.42e-5, 2.38e-5, 6.08e-6), (5.12e-5, 1.32e-5, 3.37e-6, 8.78e-7, 2.39e-7)),
    (2, 1e-2): ((1.52e-3, 3.76e-4, 9.42e-5, 2.38e-5, 6.08e-6), (7.94e-5, 3.27e-5, 1.51e-5, 7.29e-6, 3.48e-6)),
    (2, 1e-6): ((1.52e-3, 3.76e-4, 9.42e-5, 2.38e-5, 6.08e-6), (6.20e-4, 3.20e-4, 1.63e-4, 8.42e-5, 4.43e-5)),
    (3, 1): ((7.76e-5, 1.00e-5, 1.31e-6, 1.79e-7, 2.56e-8), (3.73e-6, 4.75e-7, 6.15e-8, 8.31e-9, 1.23e-9)),
    (3, 1e-2): ((7.76e-5, 1.00e-5, 1.31e-6, 1.79e-7, 2.56e-8), (5.80e-6, 1.08e-6, 2.29e-7, 5.05e-8, 1.09e-8)),
    (3, 1e-6): ((7.76e-5, 1.00e-5, 1.31e-6, 1.79e-7, 2.56e-8), (4.05e-5, 9.50e-6, 2.23e-6, 5.14e-7, 1.18e-7)),
    (4, 1): ((3.79e-6, 2.35e-7, 1.46e-8, 9.16e-10, 5.75e-11), (2.62e-7, 1.77e-8, 1.16e-9, 1.05e-10, 2.49e-11)),
    (4, 1e-2): ((3.79e-6, 2.35e-7, 1.46e-8, 9.16e-10, 5.75e-11), (3.87e-7, 3.79e-8, 4.11e-9, 4.58e-10, 4.86e-11)),
    (4, 1e-6): ((3.79e-6, 2.35e-7, 1.46e-8, 9.16e-10, 5.75e-11), (2.81e-6, 3.63e-7, 4.76e-8, 6.34e-9, 8.48e-10)),
}
TABLE_2_MESHES = (20, 40, 80, 160)
TABLE_2 = ((5.12e-5, 7.30e-6, 1.08e-6, 2.06e-7), (1.44e-3, 2.62e-4, 3.65e-5, 9.03e-6))
