"""Steady cases on meshes that are far too coarse, each with a load that is known by another method."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import meshes
import numpy as np
from cases import gap, inflow, pressure, wall
from free_flight import Channel, discs, strips
from planar import planar_flows
from revolved import FREE_ORIFICE, creeping_drag, free_molecular_drag, shell, sphere, tube

import rarefy

V0, SMALL = np.sqrt(2), 1e-4
VISCOUS_SLIP = 1.016  # of BGK, in units of tau sqrt(2 T): Albertoni, Cercignani and Gotusso, Phys. Fluids 6 (1963)

# Linearised BGK flow between cylinders whose radii are as 1 to 2, from the integral equation along rays. By the
# rarefaction: the shear on the inner one over p U / v0, and its heat flux over p v0 dT / T.
COAXIAL = {0.1: (0.55759, 0.54824), 1: (0.49718, 0.43544), 10: (0.19862, 0.13956)}

# Argon at Mach 10, by the Knudsen number. DSMC with SPARTA, by E. Roohi and A. Shoja-Sani: drag_summary.csv in
# github.com/Ehsan-Roohi/JFM-2026-1283-rarefied-bow-shocks.
CYLINDER_DRAG = {0.1: 1.655, 0.01: 1.359}


class Known(NamedTuple):
    case: dict
    load: str  # as in left.heat
    value: float
    doubt: float = 1e-4  # of that value, relative


def plates(model, delta, is_heated, elements, _):
    stress, _, heat = planar_flows(model, delta)
    left = wall(1 + SMALL) if is_heated else wall(velocity_y=SMALL)
    case = gap(1 / (delta * V0), left, wall(), collisions=model) | {"mesh": {"x": [0, 1], "elements": elements}}
    return Known(case, *(("right.heat", heat * V0 * SMALL) if is_heated else ("right.force_y", stress * SMALL / V0)))


def hot_couette(_):
    viscosity, speed = 1e-5, 1.9365
    case = gap(viscosity, wall(), wall(velocity_y=speed), viscosity_exponent=1)
    shear = viscosity * speed * (1 + speed**2 / 30)  # for mu = knudsen T and Pr = 1
    return Known(case | {"mesh": {"x": [0, 1], "elements": 1}}, "left.force_y", shear)


def coaxial(delta, is_heated, folder):
    case = rarefy.example("coaxial_cylinders")
    case["mesh"] = {"file": meshes.ring(folder / "a.msh", 1, 2, 1, 6, triangles=0.3 * is_heated)}
    case["parameters"] = {"delta": delta, "speed": SMALL * (not is_heated), "warmth": SMALL * is_heated}
    stress, heat = (-2 * np.pi * SMALL * value for value in COAXIAL[delta])
    return Known(case, *(("inner.heat", heat * V0) if is_heated else ("inner.torque", stress / V0)), 3e-4)


def free_tube(length, share, _):
    """Clausing's share, by Cole, J. Inst. Maths Applics 20 (1977) 107."""
    case = tube(1e6, length, [2, 1])
    case["boundary"] |= {"left": inflow(), "right": "vacuum"}
    return Known(case, "right.mass_flow", share * FREE_ORIFICE)


def between_tanks(mesh, **boundary):
    return {
        "gas": {"knudsen": 1e6, "velocity_dimensions": 3},
        "mesh": mesh,
        "initial": {"density": 0.1, "temperature": 1},
        "boundary": boundary,
        "time": {"steady": 1e-5},
    }


def free_channel(legs, folder):
    channel = Channel(*legs)
    case = between_tanks({"file": channel.write(folder / "a.msh", 2, 1)}, tank=inflow(), pump="vacuum", wall=wall())
    return Known(case, "pump.mass_flow", channel.transmission() / np.sqrt(2 * np.pi), 3e-4)


def beam(distance, screen, is_round, _):
    """A hole of width 1 faces a screen."""
    mesh = {"x": [0, distance], "y": [0, 0.5, screen], "elements": 2, "axisymmetric": is_round}
    case = between_tanks(mesh, left=inflow("y < 0.5 ? 1 : 0"), right="vacuum", top="vacuum", bottom="specular")
    flow = np.pi / 4 * discs(0.5, distance, screen) if is_round else strips(1, distance, 0, screen)
    return Known(case, "right.mass_flow", flow / np.sqrt(2 * np.pi))


def free_sphere(speed, folder):
    case = sphere(shell(folder / "a.msh", 3, 1, 4), 1e6, speed)
    return Known(case, "sphere.force_x", free_molecular_drag(speed, True))


def creeping_sphere(kn, equations, folder):
    viscosity, speed, radius = kn / np.sqrt(np.pi / 2), 0.02 * kn, 10
    case = sphere(shell(folder / "a.msh", radius, 2, 4), viscosity, speed) | {"scheme": {"equations": equations}}
    drag = viscosity * speed * creeping_drag(radius, VISCOUS_SLIP * viscosity * V0)
    return Known(case, "sphere.force_x", drag, 3e-3)  # the far boundary slips too


def warm_sphere(equations, folder):
    viscosity, radius, warming = 1e-5, 10, 1e-3
    case = sphere(shell(folder / "a.msh", radius, 1, 3, order=3), viscosity, 0) | {"scheme": {"equations": equations}}
    case["boundary"] = {"sphere": wall(1 + warming), "far": wall()}
    return Known(case, "far.heat", 4 * np.pi * 2.5 * viscosity * warming / (1 - 1 / radius), 1e-3)


def dense_tube(nodes, _):
    viscosity, length, drop = 0.005, 50, 1e-4
    case = tube(viscosity, length, [2, 1])
    case["mesh"] |= {"nodes": nodes} if nodes else {}
    case["boundary"] |= {"left": pressure(1 + drop), "right": pressure(1)}
    flow = np.pi * drop / (8 * viscosity * length) * (1 + 4 * VISCOUS_SLIP * viscosity * V0)
    return Known(case, "right.mass_flow", flow, 2e-3)


def hypersonic_cylinder(kn, folder):
    case = rarefy.example("cylinder_mach10")
    case["mesh"]["file"] = meshes.ring(folder / "a.msh", 0.5, 4, 2, 8, order=2, grading=lambda u: u * (0.4 + 0.6 * u))
    case["parameters"]["kn"] = kn
    case["boundary"] = {"inner": case["boundary"]["cylinder"], "outer": "fixed"}
    return Known(case, "inner.force_x", CYLINDER_DRAG[kn] * 0.5 * 2.5565e-7 / kn * 2634.1**2 * 0.3048, 0.01)


def wedge(mach, folder):
    """An inviscid stream turns by 15 degrees through an oblique shock, whose pressure is Rankine and Hugoniot's."""
    gamma, turn = 5 / 3, np.radians(15)
    angles = np.linspace(np.arcsin(1 / mach), 1, 100_001)
    squares = (mach * np.sin(angles)) ** 2
    turns = np.arctan(2 / np.tan(angles) * (squares - 1) / (mach**2 * (gamma + np.cos(2 * angles)) + 2))
    behind = (2 * gamma * np.interp(turn, turns, squares) - gamma + 1) / (gamma + 1)
    mesh = meshes.write(folder / "a.msh", lambda u, v: (u, v + (1 - v) * u * np.tan(turn)), 2, 2)
    case = between_tanks({"file": mesh}, left="fixed", top="fixed", right="outflow", bottom="specular")
    case["initial"] = {"density": 1, "temperature": 1, "velocity_x": mach * np.sqrt(gamma)}
    case["gas"]["knudsen"] = 1e-3
    return Known(case | {"scheme": {"equations": "euler"}}, "bottom.force_y", -behind)


# Each takes a folder for its mesh.
KNOWN: dict[str, Callable[..., Known]] = {
    f"{make.__name__} {' '.join(map(str, values))}".strip(): partial(make, *values)
    for make, rows in {
        plates: [
            (model, delta, is_heated, 1 + is_heated)
            for model, deltas in {"bgk": (0.1, 3, 30), "shakhov": (1, 10, 100), "es-bgk": (5, 50)}.items()
            for delta in deltas
            for is_heated in (False, True)
        ],
        hot_couette: [()],
        coaxial: [(delta, is_heated) for delta in COAXIAL for is_heated in (False, True)],
        free_tube: [(1, 0.671984), (5, 0.310525), (10, 0.190943)],
        free_channel: [([(10, 25)],), ([(5, 0), (5, 40)],), ([(30, 0)],)],
        beam: [(5, 2, False), (20, 3, False), (4, 2, True)],
        free_sphere: [(0.1,), (1.5,)],
        creeping_sphere: [(1e-3, "micro-macro"), (1e-3, "navier-stokes")],
        warm_sphere: [("micro-macro",), ("navier-stokes",)],
        dense_tube: [(None,), (2,)],
        hypersonic_cylinder: [(0.1,), (0.01,)],
        wedge: [(3,), (5,)],
    }.items()
    for values in rows
}
