#!/usr/bin/env bash
# The Python package as pip installs it, with no index and the system's packages.
# shellcheck source=tests/shell_test.sh
source "$PATHWISE_SOURCE_DIR/tests/shell_test.sh"

mkdir temporary
export TMPDIR=$scratch/temporary PIP_NO_CACHE_DIR=1 PYTHONDONTWRITEBYTECODE=1
"$PATHWISE_PYTHON" -m venv --system-site-packages --without-pip environment
python=$scratch/environment/bin/python
offline=(--no-index --no-build-isolation)

# pip builds inside the sources, so it gets a copy.
copy_sources source

expect_a_valuation_from_elsewhere() {
  mkdir elsewhere
  cp source/experiments/gas_storage.toml elsewhere
  rm -rf source temporary/*
  cd elsewhere
  expect_status 0 "$PATHWISE_BINARY_DIR/bin/runexp" gas_storage.toml --json
  mv out expected.json
  expect_status 0 isolated "$python" -c 'import json, pathwise
result = pathwise.run("gas_storage.toml")
best = json.load(open("expected.json"))["runs"][0]["best"]
assert (result.lower, result.dual) == (best["lower"], best["dual"]), result
print(open("/proc/self/maps").read())'
  expect_text out "site-packages/pathwise/lib/pathwise/plugins/storage.so"
  expect_no_text out "$PATHWISE_SOURCE_DIR/"
  expect_no_text out "$PATHWISE_BINARY_DIR/"
}

AWheelInstallsAndPassesPytest() {
  expect_status 0 "$python" -m pip wheel "${offline[@]}" --no-deps --wheel-dir wheels ./source
  expect_status 0 "$python" -m pip install "${offline[@]}" wheels/pathwise-*.whl
  expect_a_valuation_from_elsewhere
  "$python" -m pytest -q -p no:cacheprovider --basetemp "$scratch/pytest" \
    "$PATHWISE_SOURCE_DIR/tests/python"
}

AGitAddressInstalls() {
  git -C source init --quiet
  git -C source add .
  git -C source -c user.name=test -c user.email= -c commit.gpgsign=false commit --quiet -m Sources
  expect_status 0 "$python" -m pip install "${offline[@]}" "git+file://$scratch/source"
  expect_a_valuation_from_elsewhere
}

"$1"
