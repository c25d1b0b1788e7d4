"""Writes Gmsh files of mapped squares, so that most tests need no Gmsh."""

import random

import numpy as np

SIDES = ("left", "right", "bottom", "top")
TYPES = {2: (1, 8, 26), 3: (2, 9, 21), 4: (3, 10, 36)}  # Gmsh's, by corners and order


def lattice(corners, order):
    """The points of a line, triangle or quadrilateral in Gmsh's order, between corners that are one step apart."""
    corners = [np.array(corner) for corner in corners]
    pairs = [corners] if len(corners) == 2 else zip(corners, corners[1:] + corners[:1], strict=True)
    points = [order * corner for corner in corners]
    points += [order * a + m * (b - a) for a, b in pairs for m in range(1, order)]
    if len(corners) == 4 and order > 1:
        inner = [order * corner + corners[i - 2] - corner for i, corner in enumerate(corners)]
        points += inner[: (order - 1) ** 2]
    if len(corners) == 3 and order == 3:
        points.append(sum(corners))
    return [tuple(point.tolist()) for point in points]


def write(path, shape, columns, rows, order=1, triangles=0.0, seed=None, names=SIDES, closed=False, keep=None):
    """Meshes the image of the unit square under shape(u, v).

    `triangles` is the share of cells that are cut in two. A seed shuffles, turns and flips the cells, and leaves gaps
    in the numbers. `closed` joins v = 1 to v = 0. keep(column, row) may leave cells out; their border is called "step".
    """
    chance = random.Random(seed or 0)
    kept = {(i, j) for i in range(columns) for j in range(rows) if keep is None or keep(i, j)}
    elements = []
    for i, j in sorted(kept, key=lambda cell: cell[::-1]):
        square = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]
        for corners in [square[:3], square[2:] + square[:1]] if chance.random() < triangles else [square]:
            turn = chance.randrange(len(corners)) if seed else 0
            elements.append((99, (corners[turn:] + corners[:turn])[:: chance.choice((1, -1)) if seed else 1]))
        for side, edge, (a, b) in zip(
            (2, 1, 3, 0), range(4), ((i, j - 1), (i + 1, j), (i, j + 1), (i - 1, j)), strict=True
        ):
            if (a, b % rows if closed else b) not in kept:
                inside = 0 <= a < columns and 0 <= b < rows
                elements.append((5 if inside else side + 1, [square[edge], square[edge - 3]]))
    if seed:
        chance.shuffle(elements)

    numbers, lines = {}, []
    for tag, corners in elements:
        points = [(i, j % (order * rows) if closed else j) for i, j in lattice(corners, order)]
        nodes = [numbers.setdefault(point, len(numbers) * (3 if seed else 1) + 1) for point in points]
        lines.append(" ".join(map(str, [len(lines) + 1, TYPES[len(corners)][order - 1], 2, tag, tag, *nodes])))
    places = {number: shape(i / order / columns, j / order / rows) for (i, j), number in numbers.items()}
    sections = {
        "PhysicalNames": [f'1 {tag} "{name}"' for tag, name in (*enumerate(names, 1), (5, "step"))],
        "Nodes": [f"{number} {float(x)!r} {float(y)!r} 0" for number, (x, y) in places.items()],
        "Elements": lines,
    }
    text = "".join(f"${name}\n{len(rows)}\n" + "\n".join(rows) + f"\n$End{name}\n" for name, rows in sections.items())
    path.write_text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + text)
    return path


def square(u, v):
    return u, v


def wavy(u, v):
    """The unit square, with its sides in place and its inside bent."""
    bend = 0.06 * np.sin(2 * np.pi * u) * np.sin(2 * np.pi * v)
    return u + bend, v + 0.7 * bend


def ring(path, inner, outer, across, around, order=3, grading=lambda u: u, **more):
    def shape(u, v):
        radius = inner + (outer - inner) * grading(u)
        return radius * np.cos(2 * np.pi * v), radius * np.sin(2 * np.pi * v)

    return write(path, shape, across, around, order, names=("inner", "outer"), closed=True, **more)
