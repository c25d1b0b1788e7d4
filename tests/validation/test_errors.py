"""The errors that a steady run gives, beside its true ones."""

import warnings

import numpy as np
import pytest
from cases import long
from known_loads import KNOWN

import rarefy


def true_and_estimated_errors(name, settings, folder):
    known = KNOWN[name](folder)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = rarefy.run(known.case, settings).attrs
    load = known.load.replace(".", "_")
    true = abs(result[load] / known.value - 1)
    estimate = result[f"{load}_error"] / abs(known.value)
    owns_up = any("not every load is within" in str(warning.message) for warning in caught)
    print(f"{name:<42}{true:9.3%} true,{estimate:9.3%} estimated, after {result['refinements']} refinements")
    return max(true - known.doubt, 0), true, estimate, owns_up


@pytest.mark.parametrize("settings", [{"scheme.effort": 2}, long({})], ids=["with little effort", "by default"])
def test_errors_are_honest_from_meshes_that_are_far_too_coarse(settings, tmp_path):
    least, true, estimate, owns_up = np.array([true_and_estimated_errors(name, settings, tmp_path) for name in KNOWN]).T
    assert len(true) >= 40
    assert np.mean(least < 2 * estimate) >= 0.95
    assert np.mean(estimate < np.maximum(10 * true, 0.01)) >= 0.8
    assert least[owns_up == 0].max() < 0.02


@pytest.mark.long
def test_the_heat_flux_at_a_nose_peaks_on_the_axis_as_fay_and_riddell_have_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    case = rarefy.example("sphere") | {
        "parameters": {},
        "gas": {"species": "nitrogen"},
        "initial": {"density": 1e-3, "temperature": 100, "velocity_x": 1019.2},
    }
    case["mesh"]["scale"] = 0.01
    case["boundary"]["sphere"]["temperature"] = 300
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "not every load")
        result = rarefy.run(case).isel(time=-1)
    heat = result.surface_heat_flux.where(result.surface_boundary == "sphere", drop=True)
    on_axis = float(heat[np.arctan2(heat.surface_y.values, -heat.surface_x.values).argmin()])
    assert on_axis == pytest.approx(float(heat.max()), rel=0.02)
    assert on_axis == pytest.approx(40.8e3, rel=0.05)
