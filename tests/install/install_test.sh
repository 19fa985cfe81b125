#!/usr/bin/env bash
# The product as it reaches users: installed and moved, as a Debian package, and by FetchContent.
# shellcheck source=tests/shell_test.sh
source "$PATHWISE_SOURCE_DIR/tests/shell_test.sh"

small=(--set simulation.stages=6 --set simulation.training_paths=2000
  --set simulation.evaluation_paths=2000)

# expect_self_contained PREFIX: no installed program leads back to the source or build tree.
expect_self_contained() {
  readelf --dynamic "$1"/bin/* "$1"/lib/*.so "$1"/lib/pathwise/plugins/* | grep PATH >paths || true
  cat "$1"/lib/cmake/pathwise/* >>paths
  isolated "$1/bin/runexp" --list-plugins >>paths
  expect_text paths "$1/lib/pathwise/plugins/clp.so"
  expect_no_text paths "$PATHWISE_BINARY_DIR/"
  expect_no_text paths "$PATHWISE_SOURCE_DIR/"
}

# expect_ethanol PREFIX: the numbers are those of the build tree's program.
expect_ethanol() {
  local prefix=$1
  expect_status 0 "$PATHWISE_BINARY_DIR/bin/runexp" \
    "$PATHWISE_SOURCE_DIR/experiments/ethanol_jan.toml" "${small[@]}" --json
  grep '"mean"' out >built
  expect_status 0 isolated "$prefix/bin/runexp" \
    "$prefix/share/pathwise/experiments/ethanol_jan.toml" "${small[@]}" --json
  grep '"mean"' out | diff - built
}

install_and_move() {
  cmake --install "$PATHWISE_BINARY_DIR" --component pathwise --prefix "$scratch/first" >/dev/null
  prefix="$scratch/moved here"
  mv first "$prefix"
}

AMovedTreeRunsTheEthanolExperiment() {
  install_and_move
  expect_self_contained "$prefix"
  expect_ethanol "$prefix"
  ln -s "$prefix/bin/runexp" link
  expect_status 0 isolated ./link --describe lsm
}

TheManPageHasEveryFlag() {
  install_and_move
  sed 's/\\-/-/g' "$prefix/share/man/man1/runexp.1" >page
  "$prefix/bin/runexp" --help | grep -oE -- '--[a-z-]+' | sort -u >flags
  expect_text flags --verify
  while read -r flag; do expect_text page "$flag"; done <flags
}

TheUnpackedDebRunsAndNamesItsDependencies() {
  expect_status 0 cpack --config "$PATHWISE_BINARY_DIR/CPackConfig.cmake" -B packages
  dpkg-deb --field packages/pathwise_*.deb Depends >depends
  for package in coinor-libclp1 libglpk40 libtbb12 libopenblas0 libboost-program-options; do
    expect_text depends "$package"
  done
  expect_no_text depends mpi
  dpkg-deb --extract packages/pathwise_*.deb unpacked
  expect_self_contained "$scratch/unpacked/usr"
  expect_ethanol "$scratch/unpacked/usr"
}

ExamplesBuiltOutsideJoinTheComparison() {
  install_and_move
  cp -r "$prefix/share/pathwise/examples" mine
  expect_status 0 isolated cmake -S mine -B mine/build -DCMAKE_PREFIX_PATH="$prefix" \
    -DCMAKE_CXX_FLAGS="-O1 -march=native -Wall -Wextra -Werror"
  expect_status 0 isolated cmake --build mine/build
  local runexp=$prefix/bin/runexp ethanol=$prefix/share/pathwise/experiments/ethanol_jan.toml

  local added=("$ethanol" "${small[@]}" --set methods.mine.plugin=lookahead --only "static,mine")
  expect_status 2 "$runexp" "${added[@]}"
  cp mine/build/lookahead.so "$prefix/lib/pathwise/plugins"
  expect_status 0 isolated "$runexp" "${added[@]}"
  grep -qE '^ *mine .*[0-9]\.[0-9]' out || fail "no row for the new method in: $(cat out)"
  rm "$prefix/lib/pathwise/plugins/lookahead.so"

  export PATHWISE_PLUGIN_PATH=$scratch/mine/build
  expect_status 0 isolated "$runexp" mine/wind_farm.toml --verify
  expect_status 2 "$runexp" "$ethanol" --set methods.lsm.basis=normal_calls
  expect_text err "needs a price model with normal prices"

  # Without noise in the variance, this is the Bermudan put whose value is 4.478.
  expect_status 0 isolated "$runexp" mine/stochastic_volatility.toml "${small[@]}" --verify
  expect_status 0 isolated "$runexp" mine/stochastic_volatility.toml "${small[@]}" \
    --set 'simulation={stages=51, stages_per_year=50}' --set asset.strike=40 \
    --set 'prices={spot=36, volatility=0.2, volatility_of_variance=0, interest_rate=0.06}' \
    --set methods.nested.inner_samples=32
  grep -qE '^nested +4\.4[78]' out || fail "another value in: $(cat out)"

  # A free farm that is ready at stage 1 is a strip of calls. Without reversion, interest or a
  # margin, the one of year t is worth output * volatility * sqrt(t / 2 pi).
  expect_status 0 isolated mine/build/print_bounds mine/wind_farm.toml simulation.stages=4 \
    asset.{building_cost=0,building_stages=1,running_cost=30} \
    prices.{'curve=[30,30,30,30]',mean_reversion=0,interest_rate=0}
  awk '{ exact = 0.1 * 18 * (1 + sqrt(2) + sqrt(3)) / sqrt(8 * atan2(1, 1)) }
    END { exit !(NR == 1 && ($5 / exact - 1) ^ 2 < 1e-4 && ($7 / exact - 1) ^ 2 < 1e-4) }' out ||
    fail "not within 1% of the exact value: $(cat out)"
}

FetchContentBuildsAPlugin() {
  mkdir mine
  cp "$PATHWISE_SOURCE_DIR"/examples/{lookahead,print_bounds}.cpp mine
  cat >mine/CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.25)
project(mine LANGUAGES CXX)
include(FetchContent)
FetchContent_Declare(pathwise SOURCE_DIR "$PATHWISE_SOURCE_DIR")
FetchContent_MakeAvailable(pathwise)
pathwise_add_plugin(lookahead lookahead.cpp)
add_executable(print_bounds print_bounds.cpp)
target_link_libraries(print_bounds PRIVATE pathwise::run)
add_custom_target(compare COMMAND pathwise::runexp --list-plugins)
END
  expect_status 0 cmake -S mine -B mine/build
  expect_status 0 cmake --build mine/build --target lookahead
  expect_status 0 "$PATHWISE_BINARY_DIR/bin/runexp" --plugin-path mine/build --describe lookahead
  expect_text out horizon
}

"$1"
