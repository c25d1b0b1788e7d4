"""Case files as people write and save them."""

import os

import pytest
from command import SOD, program

CLEAN = SOD.read_text().replace("0.125", "0.5^3") + '\n[scheme]\nflux = "central"\n'

SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "latin-1 comment": ("# détente à 20 °C\n" + CLEAN).encode("latin-1"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    **{
        new: CLEAN.replace(old, new).encode()
        for old, new in [
            ('"central"', '"Central"'),
            ('"fixed"', '"FIXED"'),
            ("= 1e-2", "= 1E-2"),
            ("= 1e-2", "= 1d-2"),
            ("= 1e-2", "= .01"),
            ("= 1e-2", '= "1e-2"'),
            ("= 50", "= 50.0"),
            ("= 50", '= "50"'),
        ]
    },
}


def check(tmp_path, data, **keywords):
    (tmp_path / "case.toml").write_bytes(data)
    return program("check", tmp_path / "case.toml", **keywords)


@pytest.mark.parametrize("name", SAME)
def test_a_variant_reads_as_the_clean_file(name, tmp_path):
    assert SAME[name] != CLEAN.encode()
    assert check(tmp_path, SAME[name]).stdout == check(tmp_path, CLEAN.encode()).stdout


@pytest.mark.parametrize(
    "data", [CLEAN.encode("utf-16"), CLEAN.encode("utf-16-be"), CLEAN.replace('"central"', '"é"').encode("latin-1")]
)
def test_another_encoding_is_refused_with_the_remedy(data, tmp_path):
    assert "save it as UTF-8" in check(tmp_path, data, status=2).stderr


def test_two_stars_are_a_power(tmp_path):
    assert (
        check(tmp_path, CLEAN.replace("^", "**").encode()).stdout.replace("**", "^")
        == check(tmp_path, CLEAN.encode()).stdout
    )


@pytest.mark.parametrize("value", ["0,14", '"0,14"'])
def test_a_decimal_comma_is_named(value, tmp_path):
    assert "decimal comma" in check(tmp_path, CLEAN.replace("0.14", value).encode(), status=2).stderr


def test_locale_and_path_change_nothing(tmp_path):
    home = tmp_path / "мои 结果 é"
    home.mkdir()
    (home / "σ od.toml").write_text(CLEAN)
    for locale in ("C", "de_DE.UTF-8"):
        program("run", home / "σ od.toml", "--output", home / locale, options={"env": os.environ | {"LC_ALL": locale}})
    assert (home / "C/history.csv").read_text() == (home / "de_DE.UTF-8/history.csv").read_text()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (CLEAN.replace("= 50", "= 1e13").encode(), "GB of memory"),
        (CLEAN.encode() + b"#" * 5_000_000, "MiB"),
        (b"a = " + b"[" * 100_000, "nest"),
        (bytes(range(256)) * 100, "text"),
        (b"x = " + b",".join(b"%d" % i for i in range(200_000)), "brackets"),
        (b"x = " + b", ".join(b"0.%d" % i for i in range(200_000)), "brackets"),
    ],
    ids=["mesh", "size", "nesting", "binary", "tight list", "spaced list"],
)
def test_an_absurd_case_is_refused_at_once(data, words, tmp_path):
    before = sum(os.times()[2:4])
    assert words in check(tmp_path, data, status=2).stderr
    assert sum(os.times()[2:4]) - before < 1
