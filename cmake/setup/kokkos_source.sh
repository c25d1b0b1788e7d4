#!/usr/bin/env bash
# Fetches the sources of Kokkos and Kokkos Kernels once, and prints the folder that holds both.
set -euo pipefail
source "$(dirname "$0")/common.sh"

pinned_release=4.7.01
trilinos_archive=trilinos_13.2.0.orig.tar.gz
trilinos_sha256=0ddb47784ba7b8a6b9a07a4822b33be508feb4ccd54301b2a5d10c9e54524b90

# Debian's binary Kokkos is serial. Its Trilinos source package has Kokkos 3.4 with every backend.
# apt gets a private source list and state, so the system's own set-up stays as it is.
fetch_from_debian() {
  local mirror apt
  mirror=$(apt-get indextargets --no-release-info --format '$(RELEASE) $(COMPONENT) $(REPO_URI)' |
    awk '$1 == "bookworm" && $2 == "main" && !seen++ { print $3 }')
  [[ -n $mirror ]] || die "apt knows no mirror of Debian 12 main. Install Kokkos and Kokkos Kernels, and set Kokkos_ROOT"
  mkdir -p apt/lists/partial apt/cache/archives/partial
  echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror bookworm main" >apt/sources.list
  apt=(apt-get -o "Dir::Etc::SourceList=$PWD/apt/sources.list" -o Dir::Etc::SourceParts=/dev/null
    -o "Dir::State::Lists=$PWD/apt/lists" -o "Dir::Cache=$PWD/apt/cache")
  say "fetching Kokkos and Kokkos Kernels from Debian's Trilinos source (166 MB, once)"
  logged "$log" "${apt[@]}" update
  logged "$log" "${apt[@]}" source --download-only trilinos
  sha256sum --check --quiet <<<"$trilinos_sha256  $trilinos_archive" >&2 || die "$trilinos_archive is damaged. Try again"
  tar --extract --file $trilinos_archive --strip-components=2 --wildcards --no-wildcards-match-slash \
    '*/packages/kokkos' '*/packages/kokkos-kernels'
  rm -rf apt trilinos_*
  adapt_to_cuda_13
}

# CUDA 13 dropped sm_35, clashes with Kokkos 3.4's half type, and changed the prefetch call, which is only a hint.
adapt_to_cuda_13() {
  sed -i 's/^default_arch="sm_35"/default_arch="sm_80"/' kokkos/bin/nvcc_wrapper
  sed -i '0,/^#ifdef KOKKOS_ENABLE_CUDA/s//#if 0/' kokkos/core/src/Cuda/Kokkos_Cuda_Half.hpp
  sed -i '/CUDA_SAFE_CALL(cudaMemPrefetchAsync(/,+1d' kokkos/core/src/Cuda/Kokkos_CudaSpace.cpp
}

fetch_pinned_release() {
  say "fetching Kokkos and Kokkos Kernels $pinned_release (once)"
  for project in kokkos kokkos-kernels; do
    git clone --quiet --depth 1 --branch $pinned_release "https://github.com/kokkos/$project.git" >>"$log" 2>&1 ||
      die "could not fetch $project (see $log). Install Kokkos and Kokkos Kernels, 3.4 or newer, and set Kokkos_ROOT"
  done
}

if is_debian_12; then
  folder=$cache/kokkos-source-3.4 fetch=fetch_from_debian
else
  folder=$cache/kokkos-source-$pinned_release fetch=fetch_pinned_release
fi
log=$folder.log
if [[ ! -d $folder ]]; then
  rm -rf "$folder.partial" "$log"
  mkdir -p "$folder.partial"
  (cd "$folder.partial" && $fetch)
  mv "$folder.partial" "$folder"
fi
echo "$folder"
