"""How the set-up gets packages and sources. The machine lacks CMake and Ninja."""

import hashlib
import re
import tarfile
from pathlib import Path

import pytest


def record_calls(machine, name):
    machine.has(name, f'echo "$*" >>{machine.folder}/{name}.calls')
    return machine.folder / f"{name}.calls"


@pytest.mark.parametrize(("system", "version"), [("debian", "12"), ("debian", "13"), ("ubuntu", "24.04")])
def test_apt_installs_what_is_missing(machine, system, version):
    machine.runs(system, version)
    machine.has("sudo", '[[ $1 == -n ]] || exec "$@"')
    calls = record_calls(machine, "apt-get")
    assert "ninja-build" in machine.set_up("packages.sh", "build", RAREFY_INSTALL_PACKAGES="0").stderr
    assert not calls.exists()
    assert machine.set_up("packages.sh", "build").returncode == 0
    assert re.search("install .* cmake ninja-build", calls.read_text())


@pytest.mark.parametrize(("system", "version"), [("fedora", "42"), ("ubuntu", "22.04")])
def test_conda_serves_where_apt_cannot(machine, system, version):
    machine.runs(system, version)
    apt_calls = record_calls(machine, "apt-get")
    machine.has(
        "micromamba", '[[ $6 == */environment.yml ]] && mkdir -p "$4/bin" && cp "$(command -v cat)" "$4/bin/ninja"'
    )
    assert machine.set_up("packages.sh", "build").returncode == 0
    assert not apt_calls.exists()
    assert machine.set_up("with_packages.sh", "ninja", machine.folder / "os-release").stdout.startswith(f"ID={system}")


@pytest.mark.parametrize(
    ("system", "words"),
    [("fedora", "dnf install gcc-c++ cmake ninja-build"), ("arch", "pacman -S gcc cmake ninja"), ("debian", "apt-get")],
)
def test_otherwise_the_packages_are_named_in_the_systems_words(machine, system, words):
    machine.runs(system, "42")
    done = machine.set_up("packages.sh", "build")
    assert done.returncode == 1 and words in done.stderr and "conda" in done.stderr


def test_only_an_archive_with_the_pinned_checksum_is_unpacked(machine):
    archive = machine.folder / "served.tar.gz"
    with tarfile.open(archive, "w:gz") as packed:
        packed.add(machine.folder / "os-release", "project-4.7.04/CMakeLists.txt")
    machine.has("curl", f'cp {archive} "${{@: -2:1}}"')
    refused = machine.set_up("kokkos_source.sh", "4.7.04")
    assert refused.returncode == 1 and "checksum" in refused.stderr
    assert not list(machine.folder.rglob("CMakeLists.txt"))

    table = machine.scripts / "kokkos_releases.txt"
    table.write_text(re.sub("[0-9a-f]{64}", hashlib.sha256(archive.read_bytes()).hexdigest(), table.read_text()))
    source = Path(machine.set_up("kokkos_source.sh", "4.7.04").stdout.strip())
    assert [path.parent.name for path in sorted(source.rglob("CMakeLists.txt"))] == ["kokkos", "kokkos-kernels"]
