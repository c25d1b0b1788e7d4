"""The choice of a Kokkos release and an architecture. The expected ones are those of Kokkos's and NVIDIA's manuals."""

import pytest


def choose_for_nvidia(machine, capabilities, cuda, driver="590.44", arch="", release=""):
    machine.has("nvcc", f"echo 'Cuda compilation tools, release {cuda}, V{cuda}.88'")
    machine.has("nvidia-smi", f"[[ $1 == *driver* ]] && echo {driver} || printf '%s\\n' {capabilities}")
    return machine.set_up("choose_kokkos.sh", "cuda", arch, release)


def choose_for_amd(machine, agents, rocm, arch="", release="", **variables):
    machine.has("hipcc", f"echo 'HIP version: {rocm}.41134-65d174c3e'")
    machine.has("rocm_agent_enumerator", f"printf '%s\\n' gfx000 {agents}")
    return machine.set_up("choose_kokkos.sh", "hip", arch, release, **variables)


def assert_outcome(done, expected):
    """A choice starts with its release. Anything else is a part of a refusal."""
    if expected[0].isdigit():
        assert (done.returncode, done.stdout.strip()) == (0, expected), done.stderr
    else:
        assert (done.returncode, done.stdout) == (1, "") and expected in done.stderr, done.stderr


@pytest.mark.parametrize(
    ("capabilities", "cuda", "more", "expected"),
    [
        ("7.0", "12.4", {}, "5.1.1 VOLTA70"),
        ("7.5", "13.0", {}, "5.1.1 TURING75"),
        ("8.0", "11.4", {}, "4.7.04 AMPERE80"),
        ("8.6", "12.1", {}, "4.7.04 AMPERE86"),
        ("8.9", "12.10", {}, "5.1.1 ADA89"),
        ("8.9", "11.2", {}, "4.7.04 AMPERE86"),
        ("9.0", "12.2", {}, "5.1.1 HOPPER90"),
        ("10.0", "12.8", {}, "5.1.1 BLACKWELL100"),
        ("10.3", "13.0", {}, "5.1.1 BLACKWELL103"),
        ("12.0", "13.0", {}, "5.1.1 BLACKWELL120"),
        ("12.1", "13.0", {"release": "4"}, "4.7.04 BLACKWELL120"),
        ("12.0 8.6 9.0", "13.0", {}, "5.1.1 AMPERE86"),
        ("", "13.0", {}, "5.1.1 TURING75"),
        ("", "12.4", {"arch": "hopper90"}, "5.1.1 HOPPER90"),
        ("8.9", "13.0", {"release": "3.4"}, "3.4 AMPERE86"),
        ("7.0", "13.0", {}, "Install CUDA 12"),
        ("9.0", "11.4", {}, "needs CUDA 11.8"),
        ("12.0", "12.4", {}, "needs CUDA 12.8"),
        ("8.0", "10.2", {}, "needs CUDA 11.0"),
        ("8.0", "13.0", {"driver": "550.54"}, "driver 580"),
        ("6.1", "12.4", {}, "Volta"),
        ("15.0", "13.0", {}, "Install a Kokkos"),
        ("9.0", "13.0", {"release": "3.4"}, "3.4 HOPPER90"),
        ("12.0", "13.0", {"release": "3"}, "KOKKOS=4.7"),
        ("7.5 8.6", "13.0", {"release": "3.4"}, "one generation"),
        ("8.0", "13.0", {"arch": "AMPERE8"}, "is none of"),
        ("8.0", "13.0", {"release": "2"}, "is none of"),
    ],
    ids=str,
)
def test_nvidia(machine, capabilities, cuda, more, expected):
    assert_outcome(choose_for_nvidia(machine, capabilities, cuda, **more), expected)


@pytest.mark.parametrize(
    ("agents", "rocm", "more", "expected"),
    [
        ("gfx908", "5.2", {}, "4.7.04 AMD_GFX908"),
        ("gfx90a gfx90a", "6.2", {}, "5.1.1 AMD_GFX90A"),
        ("gfx942", "6.1", {}, "4.7.04 AMD_GFX942"),
        ("gfx950", "7.0", {}, "5.1.1 AMD_GFX950"),
        ("gfx1030", "5.7", {}, "4.7.04 AMD_GFX1030"),
        ("gfx1100 gfx1036", "6.4", {}, "5.1.1 AMD_GFX1100"),
        ("gfx1201", "6.4", {}, "5.1.1 AMD_GFX1201"),
        ("gfx1101", "6.4", {"HSA_OVERRIDE_GFX_VERSION": "11.0.0"}, "5.1.1 AMD_GFX1100"),
        ("", "6.4", {"arch": "VEGA90A"}, "5.1.1 AMD_GFX90A"),
        ("gfx908", "5.2", {"release": "3.4"}, "3.4 VEGA908"),
        ("gfx1101", "6.4", {}, "HSA_OVERRIDE_GFX_VERSION=11.0.0"),
        ("gfx942", "5.2", {}, "needs ROCm 6.0"),
        ("gfx1201", "6.1", {}, "needs ROCm 6.4"),
        ("gfx90a", "6.2", {"release": "3.4"}, "KOKKOS=4.7"),
        ("gfx803", "6.2", {}, "Install a Kokkos"),
        ("", "6.2", {}, "ARCH="),
    ],
    ids=str,
)
def test_amd(machine, agents, rocm, more, expected):
    assert_outcome(choose_for_amd(machine, agents, rocm, **more), expected)


@pytest.mark.parametrize(
    ("reaches_github", "cached", "more", "expected"),
    [
        (True, None, {}, "5.1.1 HOPPER90"),
        (False, None, {}, "3.4 HOPPER90"),
        (False, "kokkos-5.1.1.tar.gz", {}, "5.1.1 HOPPER90"),
        (False, None, {"release": "5"}, "5.1.1 HOPPER90"),
        (False, None, {"arch": "BLACKWELL100"}, "kokkos-kernels-5.1.1.tar.gz on another machine"),
    ],
    ids=str,
)
def test_debians_release_stands_in_only_for_one_that_cannot_be_had(machine, reaches_github, cached, more, expected):
    machine.has("apt-get", "echo name main file:/mirror/")
    machine.has("curl", f"exit {0 if reaches_github else 6}")
    if cached:
        (machine.folder / ".cache/rarefy").mkdir(parents=True)
        (machine.folder / ".cache/rarefy" / cached).touch()
    assert_outcome(choose_for_nvidia(machine, "", "13.0", **({"arch": "HOPPER90"} | more)), expected)


def test_an_old_compiler_gets_kokkos_4(machine):
    machine.has("g++", "echo 8.5.0")
    assert_outcome(choose_for_nvidia(machine, "8.0", "12.4"), "4.7.04 AMPERE80")


@pytest.mark.parametrize(("system", "expected"), [("debian", "3.4"), ("ubuntu", "4.7.04"), ("fedora", "4.7.04")])
def test_a_cpu_takes_debians_release_where_there_is_one(machine, system, expected):
    machine.runs(system, "13")
    machine.has("apt-get", "echo name main file:/mirror/")
    assert_outcome(machine.set_up("choose_kokkos.sh", "openmp"), expected)
