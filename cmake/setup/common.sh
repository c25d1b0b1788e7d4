# shellcheck shell=bash
# Shared by the set-up scripts. They talk on standard error, so that standard output can carry a path.

cache="${RAREFY_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/rarefy}"

say() { printf 'rarefy set-up: %s\n' "$*" >&2; }
die() {
  say "$@"
  exit 1
}

is_debian_12() { grep -qx 'ID=debian' /etc/os-release 2>/dev/null && grep -qx 'VERSION_ID="12"' /etc/os-release; }

# Runs a command with its output in a log, and shows the end of the log only if it fails.
logged() {
  local log=$1
  shift
  "$@" >>"$log" 2>&1 || {
    tail -n 40 "$log" >&2
    die "'$*' failed. Its whole output is in $log"
  }
}
