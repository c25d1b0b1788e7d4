#!/usr/bin/env bash
# Usage: with_packages.sh COMMAND...
# Runs a command with the compiler and libraries that packages.sh took from conda-forge, if it took any.
set -euo pipefail
source "$(dirname "$0")/common.sh"
use_conda_packages
exec "$@"
