"""Transport coefficients, shock structure and SI units."""

import numpy as np
import pytest
from cases import mean, run_once, solve, solved, wall

import rarefy

# lambda1 max(d rho / dx) / (rho2 - rho1) for omega = 0.81, from an independent solution by characteristics.
INVERSE_THICKNESS = {
    (2.05, "bgk"): 0.2905,
    (2.05, "shakhov"): 0.2340,
    (2.05, "es-bgk"): 0.2642,
    (8, "bgk"): 0.2689,
    (8, "shakhov"): 0.2136,
    (8, "es-bgk"): 0.2531,
}


@pytest.mark.parametrize(("mach", "model"), INVERSE_THICKNESS)
def test_shock_thickness(mach, model):
    state = solve("normal_shock", parameters_mach=mach, gas_collisions=model)
    # Between the elements' middles the polynomials' own slopes ripple, so difference over a fixed short span.
    x = np.linspace(-20, 20, 2001)
    density = rarefy.evaluate(state[["density", "x_edge"]], x).density.values
    slope = (density[10:] - density[:-10]).max() / (x[10] - x[0])
    assert slope / (4 * mach**2 / (mach**2 + 3) - 1) == pytest.approx(INVERSE_THICKNESS[mach, model], rel=0.01)


@pytest.mark.parametrize(
    "scheme", [{"scheme.variant": 1}, {"scheme.variant": 2}, {"scheme.equations": "navier-stokes"}], ids=str
)
@pytest.mark.parametrize(
    ("model", "prandtl", "dimensions"),
    [
        ("bgk", 1, 2),
        ("bgk", 1, 3),
        ("shakhov", 2 / 3, 3),
        ("shakhov", 0.8, 2),
        ("es-bgk", 2 / 3, 3),
        ("es-bgk", 0.6, 2),
    ],
)
def test_decaying_waves_give_viscosity_and_prandtl_number(model, prandtl, dimensions, scheme):
    knudsen, density, temperature, omega = 1e-3, 2, 1.5, 0.75
    case = {
        "gas": {"knudsen": knudsen, "viscosity_exponent": omega, "velocity_dimensions": dimensions},
        "mesh": {"x": [0, 1], "elements": 8, "nodes": 4},
        "initial": {
            "pressure": density * temperature,
            "temperature": f"{temperature} * (1 + 1e-4 * sin(2 * pi * x))",
            "velocity_y": "1e-4 * sin(2 * pi * x)",
            "deviation": "chapman-enskog",
        },
        "time": {"end": 1},
    }
    result = run_once(case, {"gas.collisions": model, "gas.prandtl": prandtl} | scheme)

    def diffusivity(field):
        first, last = (mean(result, at * np.sin(2 * np.pi * result.x)) for at in field)
        return np.log(first / last) / (2 * np.pi) ** 2

    entropy = dimensions / 2 * np.log(result.temperature) - np.log(result.density)  # sound leaves it alone
    viscosity = knudsen * temperature**omega / density
    assert diffusivity(result.velocity_y) == pytest.approx(viscosity, rel=0.005)
    assert diffusivity(entropy) == pytest.approx(viscosity / prandtl, rel=0.005)


@pytest.mark.parametrize("model", ["bgk", "shakhov", "es-bgk"])
def test_energy_is_conserved_with_a_varying_collision_frequency(model):
    gas = {"gas.viscosity_exponent": 0.5, "gas.velocity_dimensions": 3, "gas.collisions": model, "gas.knudsen": 0.3}
    result = run_once(rarefy.example("smooth"), gas | {"initial.velocity_y": "cos(x)", "time.end": 1})
    first, last = (result.conserved * result.weight).sum(("element", "node")).values
    assert last == pytest.approx(first, abs=1e-12 * first[-1])


@pytest.mark.parametrize("equations", ["micro-macro", "direct"])
def test_a_force_accelerates_any_distribution_without_changing_its_shape(equations):
    streams = {"initial_distribution": "(exp(-(v - 1)^2 / 2) + exp(-(v + 1)^2 / 2)) / sqrt(8 * pi)"}
    uniform = {"gas_knudsen": 1, "gas_force": [0.7, 0], "mesh_elements": 2, "velocity_max": 12, "time_end": 1}
    state = solve("mixed_regime_11", **streams, **uniform, scheme_equations=equations)
    c = state.v - 0.7
    unrelaxed = (np.exp(-((c - 1) ** 2) / 2) + np.exp(-((c + 1) ** 2) / 2)) / np.sqrt(8 * np.pi)
    exact = unrelaxed / np.e + (1 - 1 / np.e) * np.exp(-(c**2) / 4) / np.sqrt(4 * np.pi)
    assert abs(rarefy.distribution(state) - exact).max() < 1e-6


# In micropascal seconds. CoolProp 8.2; neon from Perry's Handbook, and krypton and xenon from the VDI Heat Atlas.
TEMPERATURES = (90, 150, 300, 1000, 2000)
VISCOSITIES = {
    "helium": (9.138, 12.49, 19.93, 46.16, 75.54),
    "neon": (13.59, 19.53, 31.52, 71.14, 113.2),
    "argon": (7.349, 12.22, 22.72, 55.68, 87.69),
    "krypton": (8.01, 13.43, 25.57, 64.58, 98.66),
    "xenon": (6.11, 11.38, 23.32, 63.88, 102.8),
    "nitrogen": (6.071, 9.924, 17.83, 41.47, 65.67),
    "oxygen": (6.933, 11.35, 20.63, 49.11, 77.17),
    "air": (6.402, 10.36, 18.52, 43.27, 68.07),
}


def sheared(gas, temperature):
    """The viscosity, and the conductivity over it, between plates that are thousands of free paths apart."""
    case = {
        "gas": gas,
        "mesh": {"x": [0, 0.01], "elements": 4},
        "initial": {"pressure": 1e5, "temperature": temperature},
        "boundary": {"left": wall(0.999 * temperature), "right": wall(1.001 * temperature, velocity_y=0.01)},
        "time": {"steady": 1e-6},
    }
    loads = solved(case).boundaries["left"]
    return loads["force_y"], loads["heat"] * 0.01 / (0.002 * temperature) / loads["force_y"]


@pytest.mark.filterwarnings("ignore:the gas reaches")
@pytest.mark.parametrize("species", VISCOSITIES)
def test_a_species_has_its_measured_viscosity_from_90_to_2000_k(species):
    found = [1e6 * sheared({"species": species}, temperature)[0] for temperature in TEMPERATURES]
    assert found == pytest.approx(VISCOSITIES[species], rel=0.012)


@pytest.mark.parametrize(("key", "exponent"), [({"molecules": "vhs"}, 0.81), ({"viscosity_exponent": 0.5}, 0.5)])
def test_hard_spheres_have_birds_power_law_and_a_real_gas_its_prandtl_number(key, exponent):
    viscosity, conductivity = sheared({"species": "argon"} | key, 2000)
    assert viscosity == pytest.approx(2.117e-5 * (2000 / 273.15) ** exponent, rel=1e-3)
    assert conductivity == pytest.approx(2.5 * 208.24 / (2 / 3), rel=2e-3)


# Viscosity at 300 K in micropascal seconds (CRC Handbook of Chemistry and Physics, unchecked), and the molar mass.
@pytest.mark.parametrize(
    ("species", "viscosity", "molar_mass"),
    [
        ("argon", 22.7, 39.948),
        ("helium", 19.9, 4.0026),
        ("neon", 31.9, 20.180),
        ("krypton", 25.5, 83.798),
        ("xenon", 23.2, 131.29),
    ],
)
def test_si_units_give_the_measured_viscosity(species, viscosity, molar_mass):
    gap = {
        "gas.species": species,
        "mesh.x": [0, 0.01],
        "boundary.left.temperature": 300,
        "boundary.right.temperature": 300,
    }
    result = run_once(rarefy.example("micro_gap"), gap)
    assert result.left_shear * 0.01 / 20 == pytest.approx(1e-6 * viscosity, rel=0.025)
    assert mean(result, result.density[-1]) == pytest.approx(1e4 * molar_mass / (8314.46 * 300), rel=1e-3)
    assert (result.temperature.units, result.heat_flux_x.units, result.x.units, result.time.units) == (
        "K",
        "W m-2",
        "m",
        "s",
    )
