#!/usr/bin/env bash
# Usage: kokkos_source.sh RELEASE      of kokkos_releases.txt
# Fetches and verifies the sources of Kokkos and Kokkos Kernels once, and prints the folder that holds both.
set -euo pipefail
source "$(dirname "$0")/common.sh"

release=$1
read -r _ _ _ _ _ kokkos_sha256 kernels_sha256 < <(rows kokkos_releases.txt | awk -v release="$release" '$1 == release')
folder=$(source_folder "$release")
log=$folder.log

by_curl() { curl --fail --location --silent --show-error --connect-timeout 30 --retry 2 --output "$2" "$1"; }
by_apt() { /usr/lib/apt/apt-helper download-file "$1" "$2"; } # with apt's own proxies; it needs no root

# unpack URL SHA256 DOWNLOADER TAR_OPTION...      An archive that the user has put in the cache is not fetched.
unpack() {
  local url=$1 archive=$cache/${1##*/}
  if [[ ! -f $archive ]]; then
    archive=$PWD/${url##*/}
    say "fetching $url (once)"
    "$3" "$url" "$archive" >>"$log" 2>&1 ||
      die "could not fetch it (see $log). Put that file in $cache, or install Kokkos and Kokkos Kernels and set Kokkos_ROOT. On Debian, KOKKOS=3.4 needs only apt's mirror, but knows no GPU after Hopper or the MI100"
  fi
  sha256sum --check --status <<<"$2  $archive" ||
    die "$archive does not have the checksum of release $release, so it is not used. Remove it, and try again"
  tar --extract --no-same-owner --file "$archive" "${@:4}"
  rm -f "$PWD/${url##*/}"
}

fetch_from_github() {
  local project sha256=$kokkos_sha256
  for project in kokkos kokkos-kernels; do
    mkdir $project
    unpack "$(github_url $project "$release")" "$sha256" by_curl --strip-components=1 --directory $project
    sha256=$kernels_sha256
  done
}

# Debian's binary Kokkos is serial. Its Trilinos source, of 166 MB, has Kokkos 3.4 with every backend.
fetch_from_debian() {
  local mirror archive=$trilinos_archive
  mirror=$(debian_mirror)
  [[ -n $mirror || -f $cache/$archive ]] || die "Kokkos 3.4 comes from Debian, and apt knows no mirror of it. Choose KOKKOS=4"
  unpack "${mirror%/}/pool/main/t/trilinos/$archive" "$kokkos_sha256" by_apt \
    --strip-components=2 --wildcards --no-wildcards-match-slash '*/packages/kokkos' '*/packages/kokkos-kernels'
  (cd kokkos && "$here/patch_kokkos_3.sh")
}

if [[ ! -d $folder ]]; then
  rm -rf "$folder.partial" "$log"
  mkdir -p "$folder.partial"
  cd "$folder.partial"
  if [[ $release == 3.4 ]]; then fetch_from_debian; else fetch_from_github; fi
  mv "$folder.partial" "$folder"
fi
echo "$folder"
