# shellcheck shell=bash disable=SC2034
# Shared by the set-up scripts. They talk on standard error, so that standard output can carry a result.

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=${here%/cmake/setup}
cache="${RAREFY_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/rarefy}"
conda_prefix=$root/build-conda

say() { printf 'rarefy set-up: %s\n' "$*" >&2; }
die() {
  say "$@"
  exit 1
}

has() { command -v "$1" >/dev/null; }

# at_least 12.10 12.2 holds.
at_least() { printf '%s\n' "$2" "$1" | sort --check=quiet --version-sort; }

# An entry of os-release, such as ID.
system_fact() { sed -n "s/^$1=//p" "${RAREFY_OS_RELEASE:-/etc/os-release}" 2>/dev/null | tr -d "\"'" || true; }

# The Debian mirror that apt uses here, if there is one.
debian_mirror() {
  [[ $(system_fact ID) == debian ]] && has apt-get || return 0
  # shellcheck disable=SC2016
  apt-get indextargets --no-release-info --format '$(RELEASE) $(COMPONENT) $(REPO_URI)' |
    awk -v suite="$(system_fact VERSION_CODENAME)" '$1 == suite && $2 == "main" && !seen++ { print $3 }'
}

# Where the sources of a Kokkos release come from, and where they are kept. Those of 3.4 serve only their patches.
github_url() { echo "https://github.com/kokkos/$1/releases/download/$2/$1-$2.tar.gz"; }
trilinos_archive=trilinos_13.2.0.orig.tar.gz
source_folder() {
  local tag=
  [[ $1 != 3.4 ]] || tag=-$(sha256sum <"$here/patch_kokkos_3.sh" | cut -c 1-8)
  echo "$cache/kokkos-source-$1$tag"
}

# The rows of a table beside these scripts, without its comments.
rows() { grep -vE '^(#|$)' "$here/$1"; }

# Runs a command with its output in a log, and shows the end of the log only if it fails.
logged() {
  local log=$1
  shift
  "$@" >>"$log" 2>&1 || {
    tail -n 40 "$log" >&2
    die "'$*' failed. Its whole output is in $log"
  }
}

# Turns on the environment that packages.sh made from environment.yml, if it made one.
use_conda_packages() {
  [[ -f $conda_prefix/complete && ${CONDA_PREFIX:-} != "$conda_prefix" ]] || return 0
  export CONDA_PREFIX=$conda_prefix PATH=$conda_prefix/bin:$PATH
  local script
  set +eu # the packages' own scripts expect a lenient shell
  for script in "$conda_prefix"/etc/conda/activate.d/*.sh; do
    # shellcheck disable=SC1090
    [[ -f $script ]] && source "$script" >/dev/null
  done
  set -eu
  export CMAKE_PREFIX_PATH=${CMAKE_PREFIX_PATH:+$CMAKE_PREFIX_PATH:}$conda_prefix
}
