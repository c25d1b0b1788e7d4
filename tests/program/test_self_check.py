"""The package's self-check, on a package that is put together from the build folder. .ci/package tries a real one."""

import json
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import compare
import pytest
from published import EXAMPLES, PROGRAM, ROOT

BUILD = Path(PROGRAM).parent
PLAN = (ROOT / "tests/self_check/plan.toml").read_text()
SHORT_PLAN = (
    PLAN[: PLAN.index("[[answers]]")]
    + """
[[answers]]
example = "sod"
[[answers]]
example = "couette"
is_steady = true
[[sanitized]]
example = "sod"
"""
)
BUILT = {"rarefy": "1", "kokkos": "3.4.1", "backend": "Cuda", "device": "H100", "machine": "a node"}


class Package:
    def __init__(self, folder):
        self.folder, self.results = folder / "un packed", folder / "results"
        (self.folder / "share").mkdir(parents=True)
        shutil.copy(BUILD / "tests/self_check/rarefy_self_check", self.folder / "self-check")
        (self.folder / "share/examples").symlink_to(EXAMPLES)
        (self.folder / "share/plan.toml").write_text(SHORT_PLAN)
        self.solves_with("")
        self.has("libexec/rarefy_bench", f"[ $1 = --short ] && echo 'a figure' || echo '{json.dumps(BUILT)}'")
        self.has("libexec/rarefy_tests", "echo 'All tests passed'")
        self.has("tools/compute-sanitizer", "echo 'ERROR SUMMARY: 0 errors'")
        subprocess.run([self.folder / "self-check", folder / "recorded", "--record", PROGRAM], check=True)

    def has(self, name, script):
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (self.folder / name).chmod(0o755)

    def solves_with(self, option):
        self.has("bin/rarefy", f'[ "$1" != run ] || exec "{PROGRAM}" "$@" {option}')

    def start(self, *options):
        path = {"PATH": f"{self.folder / 'tools'}:{os.environ['PATH']}"}
        command = [self.folder / "self-check", self.results, *options]
        return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, env=os.environ | path)

    def check(self, *options, status):
        process = self.start(*options)
        printed = process.communicate()[0].decode()
        assert process.returncode == status, printed
        return printed

    def report(self):
        file = self.results / "report.txt"
        return file.read_text() if file.exists() else ""

    def failures(self):
        return [line[:34].strip() for line in self.report().splitlines() if "FAILED" in line]


@pytest.fixture
def package(tmp_path):
    return Package(tmp_path)


def test_a_sound_package_passes_and_leaves_only_its_report(package):
    printed = package.check(status=0)
    assert printed == package.report() and "a figure" in printed
    assert printed.endswith("10 passed, 0 failed, 0 skipped\n")
    assert sorted(path.name for path in package.results.iterdir()) == ["log.txt", "report.txt"]
    assert "Give another folder" in package.check(status=2) and package.report() == printed


@pytest.mark.parametrize(("case", "quantity"), [("sod-double", "heat_flux"), ("couette-double", "force")])
def test_one_planted_value_fails_its_case(package, case, quantity):
    stored = package.folder / f"share/answers/{case}.json"
    answer = json.loads(stored.read_text())
    answer["values"][quantity][-1] += 1e-5 * max(answer["least_sizes"][quantity], *map(abs, answer["values"][quantity]))
    stored.write_text(json.dumps(answer))
    assert f"{quantity} differs by 1.0e-05" in package.check(status=1)
    assert package.failures() == [case]


def test_a_program_whose_viscosity_is_a_little_off_fails(package):
    package.solves_with("--set=gas.knudsen=0.0101")
    package.check("--only", "answers", status=1)
    assert package.failures() == ["sod-double", "sod-mixed", "couette-double", "couette-mixed"]


def test_a_program_that_writes_nothing_is_not_judged_by_the_run_before(package):
    package.has("bin/rarefy", f'case "$*" in *mixed*) ;; *) exec "{PROGRAM}" "$@" ;; esac')
    package.check("--only", "answers", status=1)
    assert package.failures() == ["sod-mixed", "couette-mixed"]


@pytest.mark.parametrize(
    ("file", "script", "status", "words"),
    [
        ("bin/rarefy", "[ $1 != run ] || kill -SEGV $$", 1, "Segmentation"),
        ("libexec/rarefy_tests", "echo '1 failed'; exit 1", 1, "1 failed"),
        ("tools/compute-sanitizer", "echo 'ERROR SUMMARY: 1 error'; exit 9", 1, "1 error"),
        ("share/answers/sod-mixed.json", "", 1, "sod-mixed.json is missing or damaged"),
        ("libexec/rarefy_bench", "echo 'error: no GPU here'; exit 2", 2, "no GPU here"),
        ("share/plan.toml", "", 2, "plan.toml is missing or damaged"),
    ],
)
def test_any_part_that_fails_fails_the_whole_and_says_why(package, file, script, status, words):
    package.has(file, script)
    assert words in package.check(status=status)


def test_each_planned_run_has_an_answer_of_its_own(package):
    plan = package.folder / "share/plan.toml"
    plan.write_text(PLAN)
    package.check("--only", "tests", status=0)
    plan.write_text(PLAN + '[[answers]]\nexample = "sod"\n')
    assert "two runs are named sod" in package.check("--only", "tests", status=2)


def test_a_sanitizer_that_refuses_the_device_is_skipped(package):
    package.has("tools/compute-sanitizer", "echo '========= Error: Device not supported.'; exit 9")
    assert package.check("--only", "sanitizer", status=0).endswith("0 failed, 3 skipped\n")


def test_a_hang_takes_only_its_share_of_the_time(package):
    package.has("libexec/rarefy_tests", "sleep 1000")
    assert "ran out of time" in package.check("--only", "tests,sanitizer", "--minutes", "0.2", status=1)
    assert package.failures() == ["unit tests"] and "synccheck" in package.report()


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGKILL, -9), (signal.SIGTERM, 143)])
def test_a_check_that_is_cut_short_has_told_what_it_found(package, stop, status):
    package.has("libexec/rarefy_tests", "exec sleep 1000")
    process = package.start()
    while "unit tests" not in package.report():
        assert process.poll() is None
        time.sleep(0.01)
    process.send_signal(stop)
    process.communicate()
    assert process.returncode == status
    assert package.report().count(" ok ") == 6 and "a figure" in package.report()


def test_a_benchmark_that_was_cut_short_is_read_and_compared(tmp_path, capsys):
    stage = {"name": "line", "precision": "double", "unknowns": 1e7, "stage_ns": 0.02, "bandwidth": 1.71e12}
    files = [tmp_path / "one.json", tmp_path / "other.json"]
    for file, answer in zip(files, (1.0, 1.0 + 1e-8), strict=True):
        so_far = {"compiler": "GNU", "threads": 1, "bandwidth": 3e12, "short_stages": [stage | {"answer": answer}]}
        file.write_text(json.dumps(BUILT | so_far))
    assert compare.main([str(files[0])]) == 0
    printed = capsys.readouterr().out
    assert "cut short" in printed and "57%" in printed
    assert compare.main(list(map(str, files))) == 1
