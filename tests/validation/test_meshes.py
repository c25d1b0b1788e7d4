"""Flows on curved and unstructured meshes, against exact solutions and the built-in rectangle."""

import math

import meshes
import numpy as np
import pytest
from cases import long, run_once

import rarefy

PERIODIC = {"left": {"type": "periodic", "with": "right"}, "bottom": {"type": "periodic", "with": "top"}}
SMALL_GRID = {"max": 7, "points": 20, "rule": "midpoint"}
SCHEMES = [
    {},
    {"scheme.variant": 1, "gas.collisions": "shakhov"},
    {"scheme.kernels": "split", "gas.collisions": "es-bgk"},
    {"scheme.equations": "navier-stokes"},
    {"scheme.equations": "euler"},
    {"scheme.equations": "direct"},
]


def case(file, boundary, knudsen=1, nodes=3, end=1, **initial):
    gas = {"density": 1, "temperature": 1} | initial
    mesh = {"file": file, "nodes": nodes}
    return {"gas": {"knudsen": knudsen}, "mesh": mesh, "initial": gas, "boundary": boundary, "time": {"end": end}}


def total(simulation, component):
    return float((simulation["weight"] * simulation["conserved"][..., component]).sum())


@pytest.mark.parametrize(
    ("knudsen", "more", "nodes"),
    [(1e-6, {}, 3), (1, {}, 3), (1e-6, SCHEMES[1], 2), *((1, more, 2) for more in SCHEMES)],
    ids=str,
)
def test_a_uniform_flow_stays_uniform(knudsen, more, nodes, tmp_path):
    mesh = meshes.write(tmp_path / "a.msh", meshes.wavy, 3, 3, order=3, triangles=0.5, seed=1)
    boundary = {"left": "fixed", "right": "outflow", "bottom": PERIODIC["bottom"]}
    flow = case(mesh, boundary, knudsen, nodes, velocity_x=0.6, velocity_y=-0.3)
    simulation = rarefy.Simulation(flow | {"velocity": {"max": 9, "points": 28}}, more)
    simulation.step(4)
    assert abs(simulation["conserved"] - [1, 0.6, -0.3, 1.5 + 0.225]).max() < 1e-12
    assert abs(simulation["heat_flux_x"]).max() < 1e-12


@pytest.mark.parametrize("more", [*SCHEMES, {"gas.knudsen": 1e-5}, {"scheme.preset": "paper"}], ids=str)
@pytest.mark.parametrize("wall", ["specular", {"type": "wall", "temperature": 1.3, "accommodation": 0.6}], ids=str)
def test_a_closed_vessel_keeps_its_mass_and_with_mirrors_its_energy(wall, more, tmp_path):
    mesh = meshes.ring(tmp_path / "a.msh", 1, 2, 2, 7, triangles=0.3, seed=2)
    jumps = case(mesh, {"inner": wall, "outer": "specular"}, 0.2, density="x + y > 0.3 ? 2 : 1", velocity_x="0.3 * y")
    simulation = rarefy.Simulation(jumps | {"velocity": SMALL_GRID}, more)
    mass, energy, before = total(simulation, 0), total(simulation, 3), simulation["density"]
    simulation.step(5)
    assert abs(simulation["density"] - before).max() > 0.005
    assert total(simulation, 0) == pytest.approx(mass, rel=1e-12)
    assert (total(simulation, 3) == pytest.approx(energy, rel=1e-12)) == (
        wall == "specular" or "euler" in more.values()
    )


@pytest.mark.parametrize(
    "more",
    [*SCHEMES, {"gas.knudsen": 1e-5}, {"scheme.preset": "paper", "scheme.tvb": 1}, {"gas.force": [0.2, -0.1]}],
    ids=str,
)
@pytest.mark.parametrize("closed", [False, True])
def test_a_rectangle_from_a_file_is_the_built_in_one(closed, more, tmp_path):
    mesh = meshes.write(tmp_path / "a.msh", lambda u, v: (1.5 * u, v**2), 4, 3, seed=3)
    lid = {"type": "wall", "temperature": "1.2 + t", "velocity_x": "0.2 * x", "accommodation": 0.7}
    boundary = {"left": "fixed", "right": "outflow", "bottom": "specular", "top": lid} if closed else PERIODIC
    waves = {"density": "1 + 0.2 * sin(4.2 * x + 6 * y)", "velocity_y": "0.3 * cos(4 * x)", "deviation": "relaxed"}
    from_file = case(mesh, boundary, "0.02 + 0.01 * x * y", **waves) | {"velocity": SMALL_GRID}
    built_in = from_file | {"mesh": {"x": np.linspace(0, 1.5, 5), "y": np.linspace(0, 1, 4) ** 2}}
    simulations = [rarefy.Simulation(each, {"scheme.flux": "central"} | more) for each in (from_file, built_in)]
    for simulation in simulations:
        simulation.step(3)
    found, expected = simulations
    assert found.time == pytest.approx(expected.time, rel=1e-12)
    orders = [np.lexsort((each["x"].round(9).ravel(), each["y"].round(9).ravel())) for each in simulations]
    for name in ("density", "velocity_x", "velocity_y", "temperature", "heat_flux_x", "stress_xy"):
        assert abs(found[name].ravel()[orders[0]] - expected[name].ravel()[orders[1]]).max() < 1e-11, name
    assert found.boundaries == {name: pytest.approx(load, abs=1e-11) for name, load in expected.boundaries.items()}


def wave_error(folder, elements, nodes, knudsen, triangles, reference):
    mesh = meshes.write(folder / "wave.msh", meshes.wavy, elements, elements, order=3, triangles=triangles, seed=4)
    simulation = rarefy.Simulation(WAVE | {"mesh": {"file": mesh, "nodes": nodes}}, {"gas.knudsen": knudsen})
    simulation.solve()
    at = (np.arange(101) + 0.5) / 101
    found = rarefy.evaluate(simulation.state().drop_dims("velocity"), at, at).density.values
    return float(abs(found - reference(np.add.outer(at, at))).mean())


WAVE = {
    "gas": {"velocity_dimensions": 2},
    "velocity": {"max": 7, "points": 16},
    "initial": {"density": "1 + 0.1 * sin(2 * pi * (x + y))", "pressure": 1, "velocity_x": 1, "velocity_y": 1},
    "boundary": PERIODIC,
    "scheme": {"limiter": "none"},
    "time": {"end": 0.05},
}


def spectral_wave(knudsen):
    """The density as a function of x + y: the same discrete velocities, by Fourier's method and Runge-Kutta's."""
    s = np.arange(32) / 32
    rates = 2j * np.pi * np.fft.fftfreq(32, 1 / 32)
    if knudsen < 1e-3:  # a contact, which the stream carries along, and which conduction flattens by 0.1 eps k^2 t
        return lambda at: 1 + 0.1 * np.sin(2 * np.pi * (at - 0.1))
    vx, vy = (each.reshape(-1, 1) for each in np.meshgrid(*2 * [(np.arange(16) - 7.5) * 7 / 8]))
    cell = (7 / 8) ** 2

    def maxwellian(density, ux, uy, temperature):
        return density / (2 * np.pi * temperature) * np.exp(-((vx - ux) ** 2 + (vy - uy) ** 2) / (2 * temperature))

    def rate(f):
        density, x, y, energy = (cell * (weight * f).sum(0) for weight in (1, vx, vy, (vx**2 + vy**2) / 2))
        target = maxwellian(density, x / density, y / density, energy / density - (x**2 + y**2) / (2 * density**2))
        return (target - f) / knudsen - (vx + vy) * np.fft.ifft(rates * np.fft.fft(f)).real

    start = 1 + 0.1 * np.sin(2 * np.pi * s)
    f, dt = maxwellian(start, 1, 1, 1 / start), 0.05 / 400
    for _ in range(400):
        a = rate(f)
        b = rate(f + dt / 2 * a)
        c = rate(f + dt / 2 * b)
        f = f + dt / 6 * (a + 2 * b + 2 * c + rate(f + dt * c))
    modes = np.fft.fft(cell * f.sum(0)) / 32
    return lambda at: (np.exp(at[..., None] * rates) @ modes).real


@pytest.mark.parametrize(
    ("nodes", "triangles", "elements", "knudsen"),
    [(2, 0, (6, 12), 1), (2, 1, (4, 8), 1e-6)]
    + [
        long(nodes, triangles, elements, knudsen)
        for nodes, pairs in {2: [(12, 24), (6, 12)], 3: [(32, 48), (16, 24)], 4: [(16, 24), (8, 12)]}.items()
        for triangles, elements in enumerate(pairs)
        for knudsen in (1, 1e-6)
    ],
)
def test_a_wave_converges_at_the_design_order(nodes, triangles, elements, knudsen, tmp_path):
    reference = spectral_wave(knudsen)
    coarse, fine = (wave_error(tmp_path, n, nodes, knudsen, triangles, reference) for n in elements)
    order = math.log(coarse / fine, elements[1] / elements[0])
    print(f"\n{nodes} nodes, triangles {triangles}, eps {knudsen}: {coarse:.3g}, {fine:.3g}, order {order:.2f}")
    assert order == pytest.approx(nodes, abs=0.3)


@pytest.mark.parametrize(("across", "around"), [(1, 6), long(3, 10)])
def test_shear_and_heat_between_coaxial_cylinders(across, around, tmp_path):
    """Linearised BGK at rarefaction 1, for radii as 1 to 2, by an independent solution of the integral equation."""
    mesh = meshes.ring(tmp_path / "a.msh", 1, 2, across, around, grading=lambda u: u ** (1.5 if across > 1 else 1))
    drive = 1e-3
    rotor = {"type": "wall", "temperature": 1 + drive, "velocity_x": f"-{drive} * y", "velocity_y": f"{drive} * x"}
    result = run_once(case(mesh, {"inner": rotor, "outer": {"type": "wall", "temperature": 1}}, 0.5**0.5, end=6))
    shear, heat = -result.inner_torque / (2 * np.pi) * 2**0.5 / drive, -result.inner_heat / (2 * np.pi) / 2**0.5 / drive
    print(f"shear {shear / 0.49718 - 1:+.2%}, heat {heat / 0.43544 - 1:+.2%}")
    assert (shear, heat) == pytest.approx((0.49718, 0.43544), rel=0.005)
    assert result.outer_torque == pytest.approx(-result.inner_torque, rel=0.01)


@pytest.mark.parametrize("wall", ["specular", {"type": "wall", "temperature": 1}], ids=str)
def test_the_drag_of_a_cylinder_in_free_flight(wall, tmp_path):
    """Against the exact force on each piece of a convex wall, summed around it."""
    ratio = 1.0  # the speed over sqrt(2 T)
    angle = (np.arange(2000) + 0.5) * np.pi / 1000
    s = ratio * np.cos(angle)
    facing = 1 + np.vectorize(math.erf)(s)
    hits = (np.exp(-(s**2)) + np.pi**0.5 * s * facing) / (2 * np.pi) ** 0.5
    pressure = s * np.exp(-(s**2)) / np.pi**0.5 + (0.5 + s**2) * facing
    diffuse = (pressure + hits * (np.pi / 2) ** 0.5) * np.cos(angle) + hits * 2**0.5 * ratio * np.sin(angle) ** 2
    exact = np.pi * np.mean(2 * pressure * np.cos(angle) if wall == "specular" else diffuse)

    mesh = meshes.ring(tmp_path / "a.msh", 0.5, 1, 1, 12)
    result = run_once(case(mesh, {"inner": wall, "outer": "fixed"}, 1e6, end=0.5, velocity_x=2**0.5 * ratio))
    print(f"drag {result.inner_force_x / exact - 1:+.2%}")
    assert result.inner_force_x == pytest.approx(exact, rel=0.01)
    assert result.inner_impingement == pytest.approx(np.pi * hits.mean(), rel=0.01)
    assert abs(result.inner_force_y) < 1e-3 * exact and abs(result.inner_mass_flow) < 1e-12


@pytest.mark.parametrize("knudsen", [1e-2, 1e-5])
@pytest.mark.parametrize(("columns", "end"), [(3, 0.02), long(6, 0.6)])
def test_a_mach_3_stream_meets_a_step(knudsen, columns, end, tmp_path):
    def is_gas(column, row):
        return column < min(3, columns - 1) or row > 0

    mesh = meshes.write(tmp_path / "a.msh", lambda u, v: (columns * u / 5, v), columns, 5, seed=5, keep=is_gas)
    boundary = {"left": "fixed", "right": "outflow", "bottom": "specular", "top": "specular", "step": "specular"}
    result = run_once(case(mesh, boundary, knudsen, end=end, velocity_x=3 * (5 / 3) ** 0.5))
    assert result.density.min() > 0 and result.temperature.min() > 0
    # Rayleigh's pitot pressure at Mach 3 is 13.7. Free molecules, as at the start, give 32.
    assert 10 < result.step_force_x / 0.2 < (32 if end < 0.1 else 16)


def test_a_plate_of_no_thickness_has_gas_on_both_sides(tmp_path):
    mesh = meshes.write(tmp_path / "a.msh", meshes.square, 2, 2)
    text = mesh.read_text().replace("$EndElements", "90 1 2 5 5 2 3\n91 1 2 5 5 3 7\n$EndElements")
    mesh.write_text(text.replace("$Elements\n12", "$Elements\n14"))
    box = dict.fromkeys(meshes.SIDES, "specular")
    for boundary, stays in ((box | {"step": "specular"}, True), (box, False)):
        simulation = rarefy.Simulation(case(mesh, boundary, 0.1, density="x < 0.5 ? 3 : 1") | {"velocity": SMALL_GRID})
        simulation.step(5)
        assert (abs(simulation["velocity_x"]).max() < 1e-12) == stays
        if stays:
            assert simulation.boundaries["step"]["area"] == pytest.approx(2)
            assert simulation.boundaries["step"]["force_x"] == pytest.approx(3 - 1)
