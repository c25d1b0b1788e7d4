"""A machine made of stand-ins: the set-up scripts see only the programs that a test gives it."""

import shutil
import subprocess

import pytest
from published import ROOT

BASICS = """awk bash cat cp cut dirname echo env find grep gzip head id mkdir mv rm sed sha256sum sort tail tar touch tr
uniq wc xargs"""


class Machine:
    def __init__(self, folder):
        self.folder = folder
        self.programs = folder / "programs"
        self.programs.mkdir()
        for name in BASICS.split():
            (self.programs / name).symlink_to(shutil.which(name))
        self.scripts = shutil.copytree(ROOT / "cmake/setup", folder / "source/cmake/setup")
        self.runs("debian", "12")

    def runs(self, system, version):
        (self.folder / "os-release").write_text(f'ID={system}\nVERSION_ID="{version}"\nVERSION_CODENAME=name\n')

    def has(self, name, script):
        (self.programs / name).write_text(f"#!{shutil.which('bash')}\n{script}\n")
        (self.programs / name).chmod(0o755)

    def set_up(self, script, *arguments, **variables):
        told = {"PATH": self.programs, "HOME": self.folder, "RAREFY_OS_RELEASE": self.folder / "os-release"}
        return subprocess.run(
            [self.scripts / script, *arguments], env=told | variables, capture_output=True, text=True, timeout=60
        )


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)
