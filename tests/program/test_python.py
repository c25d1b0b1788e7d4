"""The Python package, and the code of the tutorial."""

import json
import os
import re
import shutil
import signal
import subprocess
from contextlib import chdir
from pathlib import Path

import compare
import numpy as np
import pytest
from cases import run_once
from command import SOD, program
from published import PROGRAM, ROOT

import rarefy

WAVE = {
    "gas": {"knudsen": 0.05},
    "mesh": {"x": np.array([0, 1]), "elements": np.int64(6)},
    "velocity": {"max": 8, "points": 32},
    "initial": {"density": "1 + x * (1 - x)", "pressure": 1},
    "time": {"end": 0.05},
}


def test_a_path_a_dict_and_the_program_agree(tmp_path):
    program("run", SOD, "--output", tmp_path)
    stored = rarefy.open(tmp_path)
    assert stored.density.dims == ("time", "element", "node") and stored.sizes["time"] == 8
    assert stored.equals(run_once(SOD)) and stored.equals(run_once(rarefy.example("sod")))


def test_open_is_lazy(tmp_path):
    result = run_once(SOD, output=tmp_path)
    (tmp_path / "frame_00003.h5").unlink()
    assert result.g.sel(time=0.14).values.shape == result.g.shape[1:]
    assert result.density[4::2, 0, 0].values == pytest.approx([1, 1], abs=1e-5)
    with pytest.raises(rarefy.FileError):
        result.g.load()


def test_functions_and_arrays_are_fields():
    expected = run_once(WAVE).conserved
    x = rarefy.Simulation(WAVE)["x"]
    for density in (lambda x: 1 + x * (1 - x), 1 + x * (1 - x), list((1 + x * (1 - x)).ravel())):
        assert abs(run_once(WAVE, {"initial.density": density}).conserved - expected).max() < 1e-13
    assert abs(run_once(WAVE | {"gas": {"knudsen": lambda x: 0.05}}).conserved - expected).max() == 0
    with pytest.raises(rarefy.InputError, match=r"\(6, 3\)"):
        run_once(WAVE, {"initial.density": np.ones(7)})
    with pytest.raises(ZeroDivisionError):
        run_once(WAVE, {"initial.density": lambda x: 1 // 0})


def test_a_simulation_steps_to_the_same_answer():
    simulation = rarefy.Simulation(WAVE)
    simulation.step(3)
    assert simulation.steps == 3 and 0 < simulation.time < 0.05
    simulation.solve()
    assert np.array_equal(simulation["g"], run_once(WAVE).g[-1])
    with pytest.raises(KeyError, match="density"):
        simulation["colour"]


def test_fields_between_nodes_and_the_distribution():
    state = rarefy.Simulation(WAVE).state()
    x = np.linspace(0, 1, 14)
    assert rarefy.evaluate(state, x).density.values == pytest.approx(1 + x * (1 - x), abs=1e-14)
    with pytest.raises(rarefy.InputError, match="within the mesh"):
        rarefy.evaluate(state, 1.5)
    result = run_once(WAVE, {"gas.velocity_dimensions": 3})
    f = rarefy.distribution(result)
    normal_stress = (f * f.v_weight * (f.v - result.velocity_x) ** 2).sum("velocity")
    assert abs(normal_stress - result.pressure - result.stress_xx).max() < 1e-10
    assert rarefy.distribution(rarefy.evaluate(result, 0.3)).dims == ("time", "velocity")


def test_errors_have_the_programs_message():
    with pytest.raises(rarefy.InputError) as raised:
        run_once(SOD, {"mesh.nodez": 3})
    assert program("check", SOD, status=2, mesh_nodez=3).stderr == f"error: {raised.value}\n"


@pytest.mark.parametrize("stepping", [False, True])
def test_ctrl_c_interrupts(stepping, tmp_path):
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.5)
    with pytest.raises(KeyboardInterrupt):
        rarefy.Simulation(WAVE).advance_to(1e9) if stepping else run_once(WAVE, {"time.end": 1e9}, output=tmp_path)
    signal.signal(signal.SIGALRM, previous)
    assert stepping or rarefy.open(tmp_path).time[-1] > 0


@pytest.mark.skipif(not shutil.which("gmsh"), reason="it needs Gmsh")
def test_the_tutorial_runs(tmp_path):
    blocks = re.findall(r"```(sh|python)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)
    path = {"PATH": f"{Path(PROGRAM).parent}:{os.environ['PATH']}"}
    names = {}
    with chdir(tmp_path):
        for language, code in blocks:
            if language == "sh":
                subprocess.run(["bash", "-e", "-c", code], check=True, env=os.environ | path)
            else:
                exec(code, names)
    assert 1 < names["drag_coefficient"] < 3.4  # between those of the continuum and of free flight
    assert names["litres_a_second"] == pytest.approx(0.41 * 30.96, rel=0.05)  # as a straight tube of its length
    clausing = 0.1093 * np.pi * 1e-6 * np.sqrt(208.2 * 300 / (2 * np.pi))
    assert names["conductances"][0] == pytest.approx(1000 * clausing, rel=0.01)
    assert (tmp_path / "conductance.png").exists()


def test_the_readmes_case_is_the_example(tmp_path):
    (case,) = re.findall(r"```toml\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    (tmp_path / "short.toml").write_text(case)
    with chdir(tmp_path):
        program("init", "cylinder_mach10")
    short, example = (rarefy.Simulation(tmp_path / name) for name in ("short.toml", "cylinder_mach10.toml"))
    assert short["conserved"] == pytest.approx(example["conserved"])
    assert short.boundaries["cylinder"] == pytest.approx(example.boundaries["cylinder"], abs=1e-9)


def test_the_manual_shows_every_example_and_its_links_lead_somewhere():
    gallery = (ROOT / "docs/gallery.md").read_text()
    assert [case.stem for case in (ROOT / "examples").glob("*.toml") if f"/{case.stem}.png" not in gallery] == []
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for path, heading in re.findall(r'(?:\]\(|src=")(?!http)([^)"#]*)#?([^)"]*)', page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            titles = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE) if heading else []
            assert not heading or heading in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles], (
                page.name,
                heading,
            )


def test_the_benchmark_and_its_comparison_notice_another_answer():
    def record(path):
        command = [Path(PROGRAM).parent / "perf/rarefy_bench", "1", "1", f"scheme.kernels={path}"]
        return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout) | {"name": path}

    fused, split = record("fused"), record("split")
    assert {f"rarefy::{kernel}" for kernel in compare.BYTES} <= {*fused["kernel_ns"], *split["kernel_ns"]}
    report = {"backend": "OpenMP", "machine": "any", "stages": [fused], "variations": [split]}
    assert not compare.disagreements([report])
    assert compare.disagreements([report, report | {"stages": [fused | {"answer": fused["answer"] * (1 + 1e-8)}]}])
