#!/usr/bin/env bash
# Usage: python.sh FOLDER GROUP...      with groups from pyproject.toml: build, test, lint
# Makes FOLDER/venv, with the package's dependencies and these groups, and with FOLDER/python on its path.
set -euo pipefail
source "$(dirname "$0")/common.sh"

mkdir -p "$1"
folder=$(cd "$1" && pwd)
shift
python=$folder/venv/bin/python
if [[ ! -x $folder/venv/bin/pip ]]; then
  "$here/packages.sh" python
  use_conda_packages
  python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' || die "python3 is older than 3.11. Put a newer one on the PATH"
  logged "$folder/pip.log" python3 -m venv "$folder/venv"
fi
echo "$folder/python" >"$("$python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')/rarefy.pth"

mapfile -t wanted < <("$python" -c '
import sys, tomllib
project = tomllib.load(open(sys.argv[1], "rb"))
print(*sum((project["dependency-groups"][group] for group in sys.argv[2:]), project["project"]["dependencies"]), sep="\n")
' "$root/pyproject.toml" "$@")
touch "$folder/venv/installed"
if printf '%s\n' "${wanted[@]}" | grep -qvxFf "$folder/venv/installed"; then
  say "installing Python packages into $folder/venv: ${wanted[*]}"
  logged "$folder/pip.log" "$python" -m pip install "${wanted[@]}"
  printf '%s\n' "${wanted[@]}" >>"$folder/venv/installed"
fi
