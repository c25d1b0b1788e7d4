"""The released Python API and output names. Each must stay as it is here: only add to these lists."""

import inspect

import pytest

import rarefy
import rarefy.plots

# In order. A later release may add optional arguments after these.
ARGUMENTS = {
    rarefy.run: "case overrides output resume force",
    rarefy.open: "path",
    rarefy.read_history: "folder",
    rarefy.read_summary: "folder",
    rarefy.example: "name",
    rarefy.evaluate: "result x y",
    rarefy.distribution: "result",
    rarefy.Simulation: "case overrides",
    rarefy.Simulation.step: "self count",
    rarefy.Simulation.advance_to: "self time",
    rarefy.Simulation.solve: "self",
    rarefy.Simulation.state: "self",
    rarefy.plots.animate: "runs file fields",
    rarefy.plots.contours: "states fields",
    rarefy.plots.heat_flux_lines: "states",
    rarefy.plots.history: "histories time_label",
    rarefy.plots.label: "field",
    rarefy.plots.nearest: "run time",
    rarefy.plots.panels: "count columns",
    rarefy.plots.phase_space: "states",
    rarefy.plots.profiles: "states fields",
    rarefy.plots.streamlines: "states",
}
FRAME = """x y weight x_edge y_edge knudsen density velocity_x velocity_y temperature pressure heat_flux_x heat_flux_y
stress_xx stress_xy stress_yy conserved g v v_y v_weight reduced time step"""
HISTORY = """step time step_size mass momentum_x momentum_y energy eps_mg_mass eps_mg_momentum_x eps_mg_momentum_y
eps_mg_energy"""
SUMMARY = """status version backend threads ranks time steps stages retries direct_steps lowest_f unknowns timed_stages
solver_seconds messages message_bytes reductions peak_host_bytes walls warnings"""


@pytest.mark.parametrize("function", ARGUMENTS, ids=lambda function: function.__qualname__)
def test_a_call_keeps_its_arguments(function):
    released = ARGUMENTS[function].split()
    parameters = list(inspect.signature(function).parameters.values())
    assert [parameter.name for parameter in parameters[: len(released)]] == released
    assert all(parameter.default is not parameter.empty for parameter in parameters[len(released) :])


def test_errors_keep_their_kinds():
    assert issubclass(rarefy.InputError, ValueError) and issubclass(rarefy.SolutionError, RuntimeError)
    assert issubclass(rarefy.FileError, OSError) and issubclass(rarefy.RarefyWarning, UserWarning)
    assert rarefy.__version__ and rarefy.backend and "density" in rarefy.plots.NAMES


def test_outputs_keep_their_names_and_meanings(tmp_path):
    case = {"mesh.x": [0, 2], "mesh.elements": [3, 2], "mesh.nodes": 2, "time.end": 1e-3}
    result = rarefy.run(rarefy.example("cavity_rarefied"), case | {"boundary.top.temperature": 1.2}, output=tmp_path)
    summary = rarefy.read_summary(tmp_path)
    assert set(FRAME.split()) <= set(result.variables) and set(SUMMARY.split()) <= set(summary)
    assert (tmp_path / "history.csv").read_text().split("\n")[0].split(",")[:11] == HISTORY.split()
    assert result.g.dims == ("time", "element", "node", "velocity")
    for name in ("shear", "pressure", "mass_flux"):
        assert result.attrs[f"top_{name}"] == summary["walls"]["top"][name]
    assert result.top_heat / result.top_area == pytest.approx(summary["walls"]["top"]["heat"])  # the upgrade step
    assert rarefy.evaluate(result, [0.5, 1], [0.5]).density.dims == ("time", "y", "x")
