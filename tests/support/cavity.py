"""The lid-driven cavity: published velocities on its centre lines, over the lid's speed, and its free-flight limit."""

import numpy as np

# fmt: off
# U. Ghia, K. N. Ghia and C. T. Shin, J. Comput. Phys. 48 (1982) 387, at Re = 100: u on x = 1/2, and v on y = 1/2.
# The points on the walls are left out, since a gas slips there.
GHIA_Y = (
    0.9766, 0.9688, 0.9609, 0.9531, 0.8516, 0.7344, 0.6172, 0.5, 0.4531, 0.2813, 0.1719, 0.1016, 0.0703,
    0.0625, 0.0547,
)
GHIA_U = (
    0.84123, 0.78871, 0.73722, 0.68717, 0.23151, 0.00332, -0.13641, -0.20581, -0.2109, -0.15662, -0.1015,
    -0.06434, -0.04775, -0.04192, -0.03717,
)
GHIA_X = (
    0.9688, 0.9609, 0.9531, 0.9453, 0.9063, 0.8594, 0.8047, 0.5, 0.2344, 0.2266, 0.1563, 0.0938, 0.0781,
    0.0703, 0.0625,
)
GHIA_V = (
    -0.05906, -0.07391, -0.08864, -0.10313, -0.16914, -0.22445, -0.24533, 0.05454, 0.17527, 0.17507, 0.16077,
    0.12317, 0.1089, 0.10091, 0.09233,
)

# E. Roohi's DSMC of Maxwell molecules with SPARTA (CC BY 4.0; the Ehsan-Roohi/DSMC_Python repository at 5f56713), by
# Knudsen number. The lid moves at 0.4 sqrt(R T), and the scatter is about 0.002. Both lines have the same positions.
DSMC_AT = (
    0.003125, 0.053125, 0.103125, 0.153125, 0.203125, 0.253125, 0.303125, 0.353125, 0.403125, 0.453125,
    0.503125, 0.553125, 0.603125, 0.653125, 0.703125, 0.753125, 0.803125, 0.853125, 0.903125, 0.953125,
    0.996875,
)
DSMC_U = {
    0.05: (
        -0.02273, -0.05103, -0.06647, -0.08393, -0.09701, -0.10988, -0.1246, -0.13189, -0.14405, -0.15239,
        -0.15212, -0.14633, -0.13303, -0.10453, -0.05904, 0.0076, 0.09654, 0.21963, 0.37349, 0.56542, 0.79387,
    ),
    0.2: (
        -0.04014, -0.06378, -0.07862, -0.08481, -0.09139, -0.09908, -0.10302, -0.10627, -0.1088, -0.10901,
        -0.10365, -0.09574, -0.08128, -0.05777, -0.02481, 0.02371, 0.0908, 0.1774, 0.28101, 0.41994, 0.60208,
    ),
}
DSMC_V = {
    0.05: (
        0.04876, 0.10867, 0.13705, 0.15033, 0.15038, 0.1407, 0.12388, 0.10028, 0.07002, 0.03975, 0.00474,
        -0.02728, -0.06277, -0.09522, -0.12197, -0.1424, -0.15657, -0.1571, -0.14236, -0.10955, -0.05065,
    ),
    0.2: (
        0.08277, 0.1214, 0.13329, 0.13651, 0.13029, 0.11337, 0.09653, 0.07616, 0.05159, 0.02822, 0.00489, -0.0224,
        -0.04588, -0.06959, -0.09064, -0.10963, -0.12516, -0.13498, -0.13305, -0.122, -0.08386,
    ),
}
# fmt: on


def free_flight_lid_shear(panels=100, rays=500):
    """The mean stress on a slow lid, over its speed, by view factors.

    Each panel of the walls emits a density 1 + n, such that it gives off what the rays from the others bring it.
    """
    along = np.tile((np.arange(panels) + 0.5) / panels, 4)
    side = np.repeat(np.arange(4), panels)  # anticlockwise from the bottom, so the lid is side 2
    turn = 1j**side
    start = 0.5 + 0.5j + turn * (along - 0.5 - 0.5j)
    sines = (2 * np.arange(rays) + 1) / rays - 1  # even in the sine: the cosine law
    ray = turn[:, None] * (sines + 1j * np.sqrt(1 - sines**2))
    to_x, to_y = (((d > 0) - at[:, None]) / d for at, d in ((start.real, ray.real), (start.imag, ray.imag)))
    hit = start[:, None] + np.minimum(to_x, to_y) * ray
    hit_side = np.where(to_x < to_y, np.where(ray.real > 0, 1, 3), np.where(ray.imag > 0, 2, 0))
    hit_along = ((hit - 0.5 - 0.5j) / 1j**hit_side).real + 0.5
    source = hit_side * panels + np.clip((hit_along * panels).astype(int), 0, panels - 1)

    view = np.array([np.bincount(row, minlength=4 * panels) for row in source]) / rays
    from_lid = np.sqrt(8 / np.pi) * np.mean(-ray.real * (hit_side == 2), axis=1)
    n = np.linalg.solve(np.eye(4 * panels) - view + 1 / (4 * panels), from_lid)  # of zero mean
    received = 2 / np.pi * np.mean((-ray.real * n[source])[side == 2])
    return received - 1 / np.sqrt(2 * np.pi)
