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

# numbers COMMAND... prints a run's JSON, without what depends on the clock or the plugins' files.
numbers() {
  expect_status 0 "$@" --json
  grep -vE '"(fit|evaluate|sha256|path|possible_error)":' out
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

# expect_strip_of_calls PRINT_BOUNDS WIND_FARM_TOML
expect_strip_of_calls() {
  # A free farm that is ready at stage 1 is a strip of calls. Without reversion, interest or a
  # margin, the one of year t is worth output * volatility * sqrt(t / 2 pi).
  expect_status 0 isolated "$@" simulation.stages=4 \
    asset.{building_cost=0,building_stages=1,running_cost=30} \
    prices.{'curve=[30,30,30,30]',mean_reversion=0,interest_rate=0}
  awk '{ exact = 0.1 * 18 * (1 + sqrt(2) + sqrt(3)) / sqrt(8 * atan2(1, 1)) }
    END { exit !(NR == 1 && ($5 / exact - 1) ^ 2 < 1e-4 && ($7 / exact - 1) ^ 2 < 1e-4) }' out ||
    fail "not within 1% of the exact value: $(cat out)"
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

  # With that noise, nested_lsm's narrow interval is the reference for the methods on polynomials.
  expect_status 0 isolated "$runexp" mine/stochastic_volatility.toml --out polynomials \
    --set 'simulation={stages=6, training_paths=1000, evaluation_paths=4000}' \
    --set=methods.{lsm.plugin=lsm,smooth.plugin=po_smooth,cbcd.plugin=po_cbcd} \
    --set=methods.{whole.plugin=po_lp,momentum.plugin=po_momentum}
  awk -F , 'NR == 2 { low = $8 - 4 * $9; high = $12 + 4 * $13 }
    NR > 2 && $8 - 4 * $9 < high && $12 + 4 * $13 > low && $8 > 0.9 * low { valid++ }
    END { exit !(valid == 5 && high < 1.01 * low) }' polynomials/results.csv ||
    fail "other bounds in: $(cat out)"
  expect_status 2 "$runexp" mine/stochastic_volatility.toml --set methods.ridge.plugin=ridge_lsm
  expect_text err "has no expectations in closed form"

  expect_strip_of_calls mine/build/print_bounds mine/wind_farm.toml

  # Without its ridge the variant of LSM is LSM, and the variant of PO tightens LSM's dual bound.
  expect_status 0 isolated "$runexp" "$ethanol" --set simulation.stages=12 \
    --set 'simulation={training_paths=8000, evaluation_paths=20000}' \
    --set 'methods={lsm={plugin="lsm"}, ridge={plugin="ridge_lsm", ridge=0}}' \
    --set 'methods.shrunk={plugin="ridge_lsm", ridge=0.1}' --set methods.po.plugin=po_momentum \
    --out results
  tr -d '"' <results/results.csv | awk -F , '{ dual[$3] = $12 } END { lsm = dual["lsm"]
      exit !(dual["ridge"] == lsm && dual["shrunk"] > lsm && dual["po"] < lsm) }' ||
    fail "other bounds in: $(cat out)"
  for variant in ridge_lsm po_momentum; do
    (($(wc -l <"mine/$variant.cpp") <= 60)) || fail "$variant.cpp has grown too long"
  done

  # On a curve from a file, and shifted by 50, this is Black's put on 46 at 50: 6.1497.
  printf 'Month,Settle\nCal-27,-1\nCal-28,-4\n' >curve.csv
  cat >shifted.toml <<END
simulation = { start = 2027-01-01, stages = 2, step = "year", training_paths = 2000 }
asset = { plugin = "option", payoff = "put", underlyings = ["gas"], strike = 0 }
methods.nested.plugin = "nested_lsm"
[prices]
plugin = "shifted_prices"
commodity = "gas"
curves = "curve.csv"
shift = 50
volatility = 0.2
END
  expect_status 0 isolated "$runexp" shifted.toml --verify
  expect_status 0 isolated "$runexp" shifted.toml
  awk '$1 == "nested" { near = ($2 - 6.1497) ^ 2 < 1e-4 } END { exit !near }' out ||
    fail "another value in: $(cat out)"
}

CopiesOfBuiltInPluginsBuildOutsideAndAgree() {
  install_and_move
  mkdir mine
  cp -r "$prefix"/share/pathwise/plugins/{methods/{lsm,po_smooth},assets/storage,prices/two_factor} mine
  cat >mine/CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.25)
project(mine LANGUAGES CXX)
find_package(pathwise REQUIRED COMPONENTS toolkit)
foreach(name lsm po_smooth storage two_factor)
  file(GLOB sources ${name}/*.cpp)
  pathwise_add_plugin(${name} ${sources})
  target_link_libraries(${name} PRIVATE pathwise::toolkit)
endforeach()
END
  expect_status 0 isolated cmake -S mine -B mine/build -DCMAKE_PREFIX_PATH="$prefix" \
    -DCMAKE_CXX_FLAGS=-O0
  expect_status 0 isolated cmake --build mine/build

  # A grid and dated terms; a continuous inventory; a history.
  local file run
  for file in storage_dated storage_ratchets storage_history; do
    run=(isolated "$prefix/bin/runexp" "$prefix/share/pathwise/experiments/$file.toml"
      --set 'simulation={training_paths=256, evaluation_paths=128, accuracy="unset"}'
      --set 'methods={lsm={plugin="lsm"}, po={plugin="po_smooth", max_passes=6}}'
      --set methods.lsm.basis.maturities=2 --set methods.po.basis.maturities=2)
    if [[ $file == storage_history ]]; then
      run+=(--set simulation.stages=20
        --set 'prices={plugin="two_factor", history.gas="data/simulated_gas_history.csv"}')
    fi
    numbers "${run[@]}" >"$file.built-in"
    expect_text "$file.built-in" '"objective_by_iteration"'
    mkdir aside
    mv "$prefix"/lib/pathwise/plugins/{lsm,po_smooth,storage,two_factor}.so aside
    numbers "${run[@]}" --plugin-path mine/build | diff - "$file.built-in"
    mv aside/* "$prefix/lib/pathwise/plugins"
    rmdir aside
  done
}

EachPublicHeaderCompilesAlone() {
  install_and_move
  local header count=0
  while read -r header; do
    expect_status 0 isolated g++ -std=c++20 -fsyntax-only -Wall -Wextra -Wpedantic -Wshadow -Werror \
      -I "$prefix/include" -x c++ - <<<"#include <$header>"
    count=$((count + 1))
  done < <(cd "$prefix/include" && find pathwise -type f)
  ((count == $(find "$PATHWISE_SOURCE_DIR/framework/include" -type f | wc -l))) ||
    fail "only $count headers are installed"
}

OnlyTheToolkitNeedsItsLibraries() {
  install_and_move
  mkdir mine nothing
  local hidden=(-Dpathwise_DIR="$prefix/lib/cmake/pathwise" -DCMAKE_FIND_ROOT_PATH="$scratch/nothing"
    -DCMAKE_FIND_ROOT_PATH_MODE_LIBRARY=ONLY)
  expect_status 0 cmake -S "$prefix/share/pathwise/examples" -B examples "${hidden[@]}"
  expect_status 0 cmake --build examples --target help
  expect_text out lookahead
  expect_no_text out ridge_lsm
  printf '%s\n' 'cmake_minimum_required(VERSION 3.25)' 'project(mine LANGUAGES CXX)' \
    'find_package(pathwise REQUIRED COMPONENTS toolkit)' >mine/CMakeLists.txt
  expect_status 1 cmake -S mine -B mine/build "${hidden[@]}"
  expect_text err libzip-dev
}

AllThatScriptsRunBuildsCanBeInstalled() {
  copy_sources source
  cp -r "$PATHWISE_SOURCE_DIR/scripts" source
  # As the tests' own build is, so that the compiler's cache serves.
  (
    # shellcheck source=scripts/setup.sh
    source source/scripts/setup.sh
    configure "$root/build" -DPATHWISE_TESTS=OFF -DPATHWISE_WERROR="$PATHWISE_WERROR"
  )
  expect_status 0 source/scripts/run --version
  expect_status 0 cmake --install source/build --prefix installed
  [[ -f installed/lib/libpathwise_run.so && -f installed/lib/libpathwise_toolkit.a ]] ||
    fail "a library is missing"
  expect_ethanol "$scratch/installed"
}

FetchContentBuildsAPlugin() {
  copy_sources source
  mkdir mine
  cp source/examples/{lookahead,print_bounds}.cpp source/experiments/gas_storage.toml mine
  # The compiler's cache serves only if pathwise is compiled as in the tests' own build: with the
  # same options, and from the folder build of its sources.
  cat >mine/CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.25)
project(mine LANGUAGES CXX)
include(FetchContent)
FetchContent_Declare(pathwise SOURCE_DIR "$scratch/source" BINARY_DIR "$scratch/source/build")
block()
  list(PREPEND CMAKE_CXX_COMPILER_LAUNCHER env -C "$scratch/source/build")
  FetchContent_MakeAvailable(pathwise)
endblock()
pathwise_add_plugin(lookahead lookahead.cpp)
add_executable(print_bounds print_bounds.cpp)
target_link_libraries(print_bounds PRIVATE pathwise::run)
add_custom_target(compare DEPENDS lookahead
  COMMAND pathwise::runexp ../gas_storage.toml --plugin-path . --only adaptive,mine
    --set methods.mine.plugin=lookahead --set methods.mine.horizon=12 --out results)
END
  expect_status 0 cmake -S mine -B mine/build -G Ninja -DPATHWISE_WERROR="$PATHWISE_WERROR"
  grep '"command":.*/pathwise_bounds_objects' mine/build/compile_commands.json >without_a_build_type
  expect_text without_a_build_type " -O3 "
  expect_status 0 cmake mine/build -DCMAKE_BUILD_TYPE=Release
  expect_status 0 cmake --build mine/build --parallel 2 --target print_bounds compare

  # The store is worth 6.5048, by dynamic programming.
  expect_status 0 mine/build/print_bounds mine/gas_storage.toml
  awk '{ near = ($5 - 6.5048) ^ 2 < 1e-6 && ($7 - 6.5048) ^ 2 < 1e-6 } END { exit !near }' out ||
    fail "another value in: $(cat out)"
  # To plan the whole year again at each stage earns most of that value, but no more.
  tr -d '"' <mine/build/results/results.csv |
    awk -F , '$3 == "mine" { near = $8 > 0.9 * 6.5048 && $8 - 4 * $9 < 6.5048 } END { exit !near }' ||
    fail "another value in: $(cat mine/build/results/results.csv)"
}

"$1"
