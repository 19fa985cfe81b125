# shellcheck shell=bash
# What tests written in bash share. Each function named in CamelCase is a test: CTest runs the
# script with that name, and with PATHWISE_SOURCE_DIR and PATHWISE_BINARY_DIR set.
set -euo pipefail
unset PATHWISE_DATA_PATH PATHWISE_PLUGIN_PATH

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# expect_status STATUS COMMAND... leaves the command's output in the files out and err.
expect_status() {
  local wanted=$1 status=0
  shift
  "$@" >out 2>err || status=$?
  ((status == wanted)) || fail "status $status, not $wanted, from $*"$'\n'"$(cat out err)"
}

# expect_text FILE TEXT
expect_text() { grep -qF -- "$2" "$1" || fail "no \"$2\" in $1:"$'\n'"$(cat "$1")"; }

expect_no_text() { ! grep -qF -- "$2" "$1" || fail "\"$2\" in $1:"$'\n'"$(cat "$1")"; }

# copy_sources FOLDER: all that a build needs. The compiler's cache of the tests' own build serves it.
copy_sources() {
  mkdir "$1"
  cp -r "$PATHWISE_SOURCE_DIR"/{CMakeLists.txt,README.md,pyproject.toml,setup.py} "$1"
  cp -r "$PATHWISE_SOURCE_DIR"/{cmake,docs,examples,experiments,framework,plugins,python} "$1"
  if command -v ccache >/dev/null; then
    export CMAKE_CXX_COMPILER_LAUNCHER=ccache
    export CCACHE_DEPEND=1 CCACHE_DIR=$PATHWISE_BINARY_DIR/ccache CCACHE_BASEDIR=$scratch
  fi
}

# isolated COMMAND... hides the source and build trees from the command, where the system allows.
isolated() {
  if unshare --mount --map-root-user true 2>/dev/null; then
    # shellcheck disable=SC2016  # The inner shell expands these.
    unshare --mount --map-root-user sh -ec 'mount -t tmpfs none "$PATHWISE_BINARY_DIR"
      mount -t tmpfs none "$PATHWISE_SOURCE_DIR"; exec "$@"' sh "$@"
  else
    "$@"
  fi
}
