"""Meshes solids with Gmsh, and gives the cases in them whose answers are known."""

import math
import subprocess

import meshes
import numpy as np
from cases import inflow, wall

ASKEW = (1, 2, 3), 0.7  # the axis and the angle of a turn
ORIFICE_FLUX = 1 / math.sqrt(2 * math.pi)  # of a gas of unit density and temperature


def rotation(is_askew=True):
    axis, angle = np.array(ASKEW[0]) / np.linalg.norm(ASKEW[0]), ASKEW[1] * is_askew
    cross = np.cross(np.eye(3), axis)
    return np.eye(3) + math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross


def mesh(folder, drawing, *options, is_askew=False):
    """A turn moves the nodes of the finished mesh, so that the drawing can pick its surfaces by boxes."""
    (folder / "solid.geo").write_text(drawing)
    path = folder / "solid.msh"
    command = ["gmsh", "-3", "-format", "msh22", *map(str, options), folder / "solid.geo", "-o", path]
    subprocess.run(command, check=True, capture_output=True)
    head, rest = path.read_text().split("$Nodes\n")
    nodes, tail = rest.split("$EndNodes")
    count, *rows = nodes.splitlines()
    table = np.array([row.split() for row in rows], dtype=float)
    moved = zip(table[:, 0], (table[:, 1:] @ rotation(is_askew).T).tolist(), strict=True)
    rows = [f"{number:.0f} {x!r} {y!r} {z!r}" for number, (x, y, z) in moved]
    path.write_text("\n".join([f"{head}$Nodes", count, *rows, f"$EndNodes{tail}"]))
    return path


def in_plane(axis, at):
    """The surfaces that lie there."""
    low, high = ([at + sign * 1e-6 if own == axis else sign * 1e3 for own in "xyz"] for sign in (-1, 1))
    return f"Surface In BoundingBox{{{', '.join(map(str, low + high))}}}"


def named(rest, **planes):
    """Physical surfaces in planes, such as inlet=("x", 0); and all the other border."""
    text = "rest() = Abs(CombinedBoundary{Volume{:};});\n"
    for name, places in planes.items():
        text += f"own() = {{{', '.join(in_plane(*places[i : i + 2]) for i in range(0, len(places), 2))}}};\n"
        text += f'Physical Surface("{name}") = own();\nrest() -= own();\n'
    return text + f'Physical Surface("{rest}") = rest();\nPhysical Volume("gas") = Volume{{:}};\n'


def drawing(shapes, size):
    return f'SetFactory("OpenCASCADE");\n{shapes}\nMesh.MeshSizeMin = {size};\nMesh.MeshSizeMax = {size};\n'


def in_hexahedra(size):
    """For volumes that are boxes."""
    return f"""
all() = Curve{{:}};
For i In {{0:#all() - 1}}
  box() = BoundingBox Curve{{all(i)}};
  Transfinite Curve{{all(i)}} = 1 + Ceil((box(3) + box(4) + box(5) - box(0) - box(1) - box(2)) / {size} - 0.01);
EndFor
Transfinite Surface{{:}};
Recombine Surface{{:}};
Transfinite Volume{{:}};
"""


def duct(length, width=1, size=1.0, hexahedra=False):
    shapes = drawing(f"Box(1) = {{0, 0, 0, {length}, 1, {width}}};", size)
    return shapes + hexahedra * in_hexahedra(size / 2) + named("wall", inlet=("x", 0), outlet=("x", length))


def tube(length, size=0.5):
    """Of diameter 1."""
    shapes = drawing(f"Cylinder(1) = {{0, 0, 0, {length}, 0, 0, 0.5}};", size)
    return shapes + named("wall", inlet=("x", 0), outlet=("x", length))


def square_elbow(leg, size=1.0, hexahedra=False):
    boxes = f"""Box(1) = {{-0.5, -0.5, -0.5, 1, 1, 1}};
Box(2) = {{{-leg}, -0.5, -0.5, {leg - 0.5}, 1, 1}};
Box(3) = {{-0.5, 0.5, -0.5, 1, {leg - 0.5}, 1}};
BooleanFragments{{Volume{{:}}; Delete;}}{{}}"""
    cells = hexahedra * in_hexahedra(size / 2)
    return drawing(boxes, size) + cells + named("wall", inlet=("x", -leg), outlet=("y", leg))


def round_elbow(leg, size=0.5):
    """Two tubes that meet in a sharp mitre."""
    shapes = f"""Cylinder(1) = {{{-leg}, 0, 0, {leg + 1}, 0, 0, 0.5}};
Cylinder(2) = {{0, -1, 0, 0, {leg + 1}, 0, 0.5}};
Box(3) = {{0, -9, -9, 9, 18, 18}};
Box(4) = {{-9, -9, -9, 9, 18, 18}};
Rotate{{{{0, 0, 1}}, {{0, 0, 0}}, Pi / 4}}{{Volume{{3, 4}};}}
BooleanDifference{{Volume{{1}}; Delete;}}{{Volume{{3}}; Delete;}}
BooleanDifference{{Volume{{2}}; Delete;}}{{Volume{{4}}; Delete;}}
BooleanFragments{{Volume{{:}}; Delete;}}{{}}"""
    return drawing(shapes, size) + named("wall", inlet=("x", -leg), outlet=("y", leg))


def around_box(sides, room=0.5, size=1.0):
    """The gas between a box about the origin, and one that is larger all round."""
    inner, outer = ([-side / 2 - gap for side in sides] + [side + 2 * gap for side in sides] for gap in (0, room))
    shapes = "".join(f"Box({i}) = {{{', '.join(map(str, box))}}};\n" for i, box in enumerate((outer, inner), 1))
    shapes += "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}"
    far = [value for i, axis in enumerate("xyz") for sign in (1, -1) for value in (axis, sign * outer[i])]
    return drawing(shapes, size) + named("body", far=far)


def around_sphere(near=0.35, far=1.2):
    """A quarter of the gas about a sphere of diameter 1, between mirrors."""
    return f"""SetFactory("OpenCASCADE");
Sphere(1) = {{0, 0, 0, 2.2}};
Sphere(2) = {{0, 0, 0, 0.5}};
Box(3) = {{-3, 0, 0, 6, 3, 3}};
BooleanDifference{{Volume{{1}}; Delete;}}{{Volume{{2}}; Delete;}}
BooleanIntersection{{Volume{{1}}; Delete;}}{{Volume{{3}}; Delete;}}
Field[1] = MathEval;
Field[1].F = "{near} + {(far - near) / 1.7} * (Sqrt(x * x + y * y + z * z) - 0.5)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
mirrors() = {{{in_plane("y", 0)}, {in_plane("z", 0)}}};
body() = Surface In BoundingBox{{-0.6, -0.6, -0.6, 0.6, 0.6, 0.6}};
far() = Surface{{:}};
far() -= {{mirrors(), body()}};
Physical Surface("mirror") = mirrors();
Physical Surface("body") = body();
Physical Surface("far") = far();
Physical Volume("gas") = Volume{{:}};
"""


def mesh_about_sphere(folder):
    """The same gas in a plane, to be turned about the axis."""

    def shape(u, v):
        radius = 0.5 * 4.4**u
        return radius * math.cos(math.pi * v), radius * math.sin(math.pi * v) if 0 < v < 1 else 0

    return meshes.write(folder / "half.msh", shape, 8, 12, order=3, names=("body", "far", "axis", "axis"))


def transmission(path, knudsen=1e6, outlet="vacuum", **gas):
    """A tank feeds the inlet."""
    return {
        "gas": {"knudsen": knudsen} | gas,
        "mesh": {"file": path},
        "initial": {"density": 1, "temperature": 1},
        "boundary": {"inlet": inflow(), "outlet": outlet, "wall": wall()},
        "time": {"steady": 1e-5},
    }


def share_that_passes(result):
    return result["outlet_mass_flow"] / (ORIFICE_FLUX * result["inlet_area"])


def mach_5_sphere(mesh, **boundary):
    """Argon meets a sphere of 1 m, at a Knudsen number of 0.5."""
    return {
        "gas": {"species": "argon", "molecules": "vhs"},
        "mesh": mesh,
        "initial": {"pressure": 0.01266, "temperature": 273.15, "velocity_x": 1539.5},
        "boundary": {"far": "fixed", **boundary},
        "time": {"steady": 1e-4},
    }


def free_flight_loads(sides, velocity, wall_temperature):
    """The force and the torque on a diffuse box in a gas of unit density and temperature, after Schaaf and Chambré."""
    force, torque = np.zeros(3), np.zeros(3)
    for normal in (*np.eye(3), *-np.eye(3)):  # into the body
        u = velocity @ normal
        share, peak = (1 + math.erf(u / math.sqrt(2))) / 2, ORIFICE_FLUX * math.exp(-u * u / 2)
        flux = peak + u * share
        push = share + flux * math.sqrt(math.pi * wall_temperature / 2)
        own = np.prod(sides) / (np.abs(normal) @ sides) * (flux * velocity + push * normal)
        force, torque = force + own, torque + np.cross(-normal * sides / 2, own)
    return force, torque
