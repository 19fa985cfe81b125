# shellcheck shell=bash
# The set-up that the other scripts source. Everything here writes to standard error only.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")

# These packages have the same names on Debian 12 and 13.
build_packages=(
  g++ cmake ninja-build pkgconf
  coinor-libclp-dev libboost-dev libboost-program-options-dev libeigen3-dev libfmt-dev libglpk-dev
  libhowardhinnant-date-dev libhwy-dev libicu-dev libjs-chart.js liblbfgspp-dev libopenblas-dev
  libpugixml-dev librandom123-dev libtbb-dev libtoml11-dev libzip-dev nettle-dev nlohmann-json3-dev
  tzdata
)
python_packages=(
  pybind11-dev python3-dev python3-pandas python3-pip python3-setuptools python3-venv python3-wheel
)
test_packages=(
  "${build_packages[@]}" "${python_packages[@]}"
  libgmock-dev libgtest-dev librapidcheck-dev
  chromium dpkg-dev file git iproute2 libopenblas0-openmp libopenblas0-serial libopenmpi-dev
  openmpi-bin
  coinor-clp glpk-utils texlive-latex-base
  ccache python3-ipykernel python3-nbclient python3-pytest
)
bench_packages=("${build_packages[@]}" libbenchmark-dev libquantlib0-dev libstopt-dev)
# Debian 13 has no clang 16. Its 17 formats the code in the same way, which later versions do not.
clang_version=17
if grep -qs '^12\.' /etc/debian_version; then clang_version=16; fi
# shellcheck disable=SC2034  # For scripts/lint.
lint_packages=(
  "${test_packages[@]}" "${bench_packages[@]}"
  {clang{,-format,-tidy},lld}-"$clang_version" {libclang,libclang-rt,llvm}-"$clang_version"-dev
  eslint flake8 mypy node-js-yaml shellcheck
)

# Debian's own, which sees Debian's packages.
# shellcheck disable=SC2034  # For the scripts that need Python.
python=/usr/bin/python3

say() { printf 'pathwise: %s\n' "$*" >&2; }

die() {
  say "$@"
  exit 1
}

# install_packages PACKAGE... installs those that are missing.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    return 0 # Not Debian. CMake names whatever is missing.
  fi
  local installed package missing=() sudo=()
  installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
  for package in "$@"; do
    [[ $installed$'\n' =~ (^|$'\n')"installed $package"$'\n' ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  say "installing Debian packages: ${missing[*]}"
  if (($(id -u) != 0)); then
    command -v sudo >/dev/null ||
      die "there is no sudo here. As root, run: apt-get install ${missing[*]}"
    sudo=(sudo)
  fi
  # One unreachable source fails the update, although the others may have all that is needed.
  "${sudo[@]}" apt-get update -qq >&2 </dev/null || say "apt-get update failed; going on"
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    "${missing[@]}" >&2 </dev/null || die "could not install: ${missing[*]}"
}

# HiGHS is optional. Debian 13 has it. On Debian 12 it comes from conda-forge, if micromamba is there.
highs=$root/build/highs
install_highs() {
  if ! grep -qs '^12\.' /etc/debian_version; then
    install_packages highs libhighs-dev
  elif ! command -v micromamba >/dev/null; then
    say "there is no micromamba to install HiGHS, so that LP backend is left out"
  elif [[ ! -x $highs/bin/highs ]]; then
    say "installing HiGHS from conda-forge"
    # The plugin runs with the system's C++ library, which is new enough for this version.
    micromamba create --yes --quiet --prefix "$highs" --override-channels --channel conda-forge \
      highs=1.15 >&2 </dev/null || die "could not install HiGHS"
  fi
}

# Unless CMake's variable says otherwise, a job per core, as far as there is 1.5 GB of memory for each.
job_count() {
  local cores room
  cores=$(nproc)
  room=$(awk '/^MemAvailable:/ { print int($2 / 1500000) }' /proc/meminfo)
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((room < 1 ? 1 : room < cores ? room : cores))}"
}

# is_configured FOLDER: CMake has run to its end there, and the tree has not moved since.
is_configured() {
  [[ -f $1/build.ninja || -f $1/Makefile ]] &&
    grep -qxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$1/CMakeCache.txt" 2>/dev/null
}

# configure FOLDER [CMAKE_ARGUMENT...]
configure() {
  local folder=$1 first=()
  shift
  if ! is_configured "$folder"; then
    say "configuring $folder"
    first=(--fresh)
    if command -v ninja >/dev/null; then first+=(-G Ninja); fi
  fi
  if [[ -d $highs ]]; then set -- -DPATHWISE_HIGHS_PREFIX="$highs" "$@"; fi
  mkdir -p "$folder"
  flock "$folder" cmake -S "$root" -B "$folder" "${first[@]}" "$@" >/dev/null </dev/null ||
    die "configuring failed"
}

# build FOLDER [TARGET...] is silent when there is nothing to do.
build() {
  local folder=$1
  shift
  flock "$folder" cmake --build "$folder" --parallel "$(job_count)" --target "${@:-all}" \
    2>&1 </dev/null |
    sed -u '/Re-checking globbed directories/d; /^ninja: no work to do/d; /Built target /d' >&2
  ((PIPESTATUS[0] == 0)) || die "the build failed"
}
