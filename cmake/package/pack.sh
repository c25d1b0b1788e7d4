#!/usr/bin/env bash
# Usage: pack.sh BUILD REFERENCE ARCHIVE
# Packs the programs of a build folder with their libraries, and with the answers of the program REFERENCE.
set -euo pipefail
source "$(dirname "$0")/../setup/common.sh"

build=$1 reference=$(realpath "$2") archive=$3
scratch=$(mktemp -d "$build/packing-XXXXXX")
trap 'rm -rf "$scratch"' EXIT
package=$scratch/rarefy

# The target's own: the C library, a GPU's driver, and ROCm's runtime, which must suit that driver. So is the C++
# runtime, which a driver may need in a later release, unless it comes with a compiler that is not the system's.
# Usage: is_left_out NAME PATH
is_left_out() {
  case $1 in
    ld-linux* | lib[cm].so.* | libdl.so.* | libpthread.so.* | librt.so.* | libresolv.so.* | libutil.so.* | libmvec.so.*) ;;
    libcuda.so.* | libamdhip64.so.*) ;;
    libstdc++.so.* | libgcc_s.so.*) [[ $2 == /lib* || $2 == /usr/lib* ]] ;;
    *) return 1 ;;
  esac
}

# For the libraries of Debian's packages.
add_licence() {
  local owner
  owner=$(dpkg --search "*/$(basename "$(realpath "$1")")" 2>/dev/null | head -n 1 | cut -d : -f 1) || return 0
  [[ ! -f /usr/share/doc/$owner/copyright ]] || cp "/usr/share/doc/$owner/copyright" "$package/share/licences/$owner"
}

# Usage: add_libraries FILE LISTING      those that it needs, and theirs, from where ldd's listing has them
add_libraries() {
  local name path
  for name in $(patchelf --print-needed "$1"); do
    path=$(sed -nE "s/^\s*${name//+/[+]} => (\/.*) \(0x.*/\1/p" <<<"$2")
    if [[ -f $package/lib/$name ]] || is_left_out "$name" "$path"; then continue; fi
    [[ -n $path ]] || die "$1 needs $name, which ldd does not find. Add its folder to LD_LIBRARY_PATH"
    install "$path" "$package/lib/$name"
    # shellcheck disable=SC2016
    patchelf --force-rpath --set-rpath '$ORIGIN' "$package/lib/$name"
    add_licence "$path"
    add_libraries "$path" "$2"
  done
}

# Usage: add_program FILE PLACE PATH_TO_LIB      An RPATH, unlike a RUNPATH, comes before a cluster's LD_LIBRARY_PATH.
add_program() {
  local rocm=
  [[ $(patchelf --print-needed "$1") != *libamdhip64* ]] || rocm=:/opt/rocm/lib
  add_libraries "$1" "$(ldd "$1")"
  install -D --strip "$1" "$package/$2"
  patchelf --force-rpath --set-rpath "\$ORIGIN/$3$rocm" "$package/$2"
}

# The latest version of a runtime's symbols that any file asks for.
least() {
  find "$package" -type f -executable -exec objdump --private-headers {} + |
    sed -nE "s/^ +0x\w+ 0x\w+ \w+ $1_([0-9.]+)$/\1/p" | sort --version-sort | tail -n 1
}

built_with() { sed -n "s/^$1:[A-Z]*=//p" "$build/CMakeCache.txt"; }

mkdir -p "$package"/{lib,share/{examples,licences,docs}}
add_program "$build/rarefy" bin/rarefy ../lib
add_program "$build/perf/rarefy_bench" libexec/rarefy_bench ../lib
add_program "$build/tests/rarefy_tests" libexec/rarefy_tests ../lib
add_program "$build/tests/self_check/rarefy_self_check" self-check lib
if (($(objdump --disassemble "$package/bin/rarefy" | grep -c '%zmm') > 0)); then
  die "the program has AVX-512 in it, from CXXFLAGS or from its Kokkos, so it would not run on every CPU with AVX2"
fi
cp "$root"/examples/*.{toml,geo,msh} "$package/share/examples"
cp "$root"/docs/*.md "$package/share/docs"
cp "$root/LICENSE" "$package/share/licences/rarefy"
cp "$root/tests/self_check/plan.toml" "$package/share"

target=$(grep -ohE '(arch=sm_[0-9]+|(amdgpu-target|offload-arch)=gfx[0-9a-f]+)' "$build/build.ninja" | sed -n '1s/.*=//p') || true
cat >"$package/README.txt" <<END
rarefy $(built_with CMAKE_PROJECT_VERSION) with the $(built_with RAREFY_SETUP) backend${target:+, for GPUs of the kind $target}

  bin/rarefy --help     the program
  ./self-check DIR      tests and times it on this machine, and writes what it finds into DIR
  share/docs            the manual; begin with package.md

It needs a CPU with the instructions of -march=$(built_with RAREFY_MARCH), glibc $(least GLIBC), and a libstdc++ with GLIBCXX_$(least GLIBCXX).
END

say "solving the self-check's cases with $("$reference" --version)"
logged "$scratch/record.log" "$package/self-check" "$scratch/recorded" --record "$reference" --minutes 120

# The three programs hold the same solver, which a large dictionary stores once.
tar --create --directory "$scratch" --sort=name --owner=0 --group=0 --numeric-owner rarefy |
  xz --lzma2=preset=3,dict=192MiB >"$scratch/archive"
mkdir -p "$(dirname "$archive")"
mv "$scratch/archive" "$archive"
say "wrote $archive, of $((($(stat --format=%s "$archive") + 500000) / 1000000)) MB"
