"""Builds the first release from the repository's history, so that one run can time both."""

import subprocess
from pathlib import Path

COMMIT = "c2f7ead"
ROOT = Path(__file__).parents[1]


def build_in(folder: Path) -> Path | None:
    """Its build folder, or None where that history is missing."""
    if not (folder / "Makefile").exists():
        try:
            archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, check=True, capture_output=True).stdout
        except (OSError, subprocess.CalledProcessError):
            print(f"Commit {COMMIT} is not here, so the release is not timed", flush=True)
            return None
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "--extract", "--directory", str(folder)], input=archive, check=True)
    print(f"Building the release {COMMIT}", flush=True)
    flags = "CMAKE_FLAGS=-DRAREFY_TESTS=OFF -DRAREFY_MPI=OFF"
    subprocess.run(["make", "--directory", str(folder), flags], check=True, stdout=subprocess.DEVNULL)
    return folder / "build"
