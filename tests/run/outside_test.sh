#!/usr/bin/env bash
# runexp together with other programs: Chromium, a terminal, Open MPI and scripts/reproduce-paper.
# shellcheck source=tests/shell_test.sh
source "$PATHWISE_SOURCE_DIR/tests/shell_test.sh"

runexp=$PATHWISE_BINARY_DIR/bin/runexp
experiments=$PATHWISE_SOURCE_DIR/experiments
export PATHWISE_PLUGIN_PATH=$PATHWISE_BINARY_DIR/tests/run/plugins
cp "$PATHWISE_SOURCE_DIR/tests/run/fixtures/small.toml" .

skip() {
  echo "SKIPPED: $*"
  exit 77
}

# Leaves the text and tags of the report in the file page, as they are once its scripts have run.
open_report() {
  command -v chromium >/dev/null || skip "there is no chromium"
  local as_root=()
  if (($(id -u) == 0)); then as_root=(--no-sandbox); fi
  expect_status 0 chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --user-data-dir="$scratch/profile" \
    "${as_root[@]}" --dump-dom "file://$scratch/$1/report.html"
  sed -n '/<body/,/<\/main>/p' out >page
  expect_text page data-charts
}

expect_charts() {
  local title
  for title in "$@"; do
    expect_text page "aria-label=\"$title\""
  done
  expect_text page "data-charts=\"$(grep -o '<canvas' page | wc -l)\""
}

ReportOfASweepDrawsEveryChartAndKeepsNamesAsText() {
  cat >>small.toml <<'EOF'
[methods."<i>po</i>"]
plugin = "po_cbcd"
[methods.broken]
plugin = "scripted"
act = "throw"
[sweep.cases]
"</script><img src=x><!--" = {}
other = { "simulation.seed" = 2 }
EOF
  expect_status 1 "$runexp" small.toml --out results
  open_report results
  expect_charts "Modes" "Action by price and date: fuel"
  expect_charts "Gaps by case" "Bounds by method" "Convergence by sweep" \
    "Time by method and LP backend" "Stage of abandonment or last action" \
    "Frequency of each action" "Distribution of the discounted cash flow" "Deltas: fuel"
  expect_text page "&lt;/script&gt;&lt;img src=x&gt;&lt;!--"
  expect_text page "<td class=\"\">&lt;i&gt;po&lt;/i&gt;</td>"
  expect_no_text page "<img"
  expect_text page "broken failed: it was told to throw"
  expect_text page "asset.production_cost"
}

ReportOfStorageKeepsPurchasesAndSalesApartFromDeltas() {
  expect_status 0 "$runexp" "$experiments/gas_storage.toml" --out results --only intrinsic \
    --set simulation.evaluation_paths=256
  open_report results
  expect_charts "Deltas: gas" "Expected purchases and sales: gas" "Actions by stage"
}

ReportOfAFittedMarketShowsTheFitAndItsLimits() {
  expect_status 0 "$runexp" "$experiments/storage_history.toml" --out results --only intrinsic \
    --set simulation.evaluation_paths=256
  open_report results
  expect_charts "Volatility: gas" "Correlation with the front contract: gas" \
    "Variance explained by the principal components" "Mean price by month: gas" \
    "Autocorrelation about the mean price: gas"
  expect_text page "Check of the model"
  expect_text page "not the error of the fit"
  expect_text page "factors.gas.short.mean_reversion"
}

ReportStartsWithTheAnswerAndShowsHowToRunADailyStore() {
  expect_status 0 "$runexp" "$experiments/storage_dated.toml" --out results --set title="A store" \
    --set 'units={money="USD", volume="MMBtu"}' --set 'sweep.grid."asset.capacity"=[3e5, 4e5]' \
    --set 'sweep.grid."simulation.end"=[2028-02-29, 2028-03-31]' \
    --set 'simulation={training_paths=200, evaluation_paths=128}'
  local value
  value=$(awk '$1 == "Value" { print $2; exit }' out)
  open_report results
  expect_text page "<h1>A store</h1>"
  expect_text page "<b>$value</b> USD"
  expect_charts "Value by asset.capacity" "Value by simulation.end" "Forward curve: gas" \
    "Action by price and date: gas" "Inventory" "Cash flow so far" "Hedges: gas"
}

# Leaves the report's cards, tables and the data of its charts in the file shown.json.
read_report() {
  cat >>"$1/report.html" <<'EOF'
<script>
const textsOf = (nodes) => [...nodes].map((node) => node.textContent);
add(document.body, "pre", {id: "shown"}, encodeURIComponent(JSON.stringify({
  cards: Object.fromEntries([...document.querySelectorAll(".card")].map(
      (card) => textsOf(card.children).slice(0, 2))),
  tables: [...document.querySelectorAll("table")].map(
      (table) => [...table.rows].map((row) => textsOf(row.cells))),
  charts: Object.fromEntries(Object.values(Chart.instances).map(
      (chart) => [chart.canvas.ariaLabel, chart.data.datasets]))})));
</script>
EOF
  open_report "$1"
  printf '%b' "$(sed -n 's/.*<pre id="shown">\([^<]*\).*/\1/p' out | sed 's/%/\\x/g')" >shown.json
}

ReportShowsTheNumbersOfTheTerminalAndTheCsvTables() {
  expect_status 0 "$runexp" "$experiments/storage_dated.toml" --out results \
    --set 'units={money="USD", volume="MMBtu"}' --set 'sweep.grid."asset.capacity"=[3e5, 4e5]' \
    --set 'simulation={training_paths=200, evaluation_paths=128}'
  local interval
  interval=$(grep -m 1 '^Certified interval' out | grep -oE '[0-9,.]+ to [0-9,.]+ USD')
  read_report results
  expect_text shown.json "\"Certified interval\":\"$interval\""
  python3 "$PATHWISE_SOURCE_DIR/tests/run/report_numbers.py" results shown.json store
}

ReportOfAComparisonDrawsTheSummary() {
  expect_status 0 "$runexp" "$experiments/suite.toml" --out results --set sweep.replications=3 \
    --set "sweep.instances=['$experiments/suite/max_call.toml', '$experiments/suite/st*.toml']" \
    --set sweep.baseline_case=storage --set methods.po.max_passes=8 \
    --set 'simulation={training_paths=512, evaluation_paths=512, checkpoints=[1e-6]}'
  read_report results
  expect_charts "Gap against time" "Lower bound less that of lsm" "Dual bound less that of storage" \
    "Performance profile of the gap" "Performance profile of the time"
  python3 "$PATHWISE_SOURCE_DIR/tests/run/report_numbers.py" results shown.json comparison
}

ReportOfAnHourlyYearOffersItWeekByWeek() {
  expect_status 0 "$runexp" "$experiments/battery_year.toml" --out results --only intrinsic \
    --set simulation.evaluation_paths=64
  open_report results
  expect_text page "<option>2025-01-08 00:00 to 2025-01-14 23:00</option>"
  expect_text page "Each step is the mean of a week."
}

ProgressShowsOnATerminalUnlessQuiet() {
  expect_status 0 script --quiet --return --command "'$runexp' small.toml" /dev/null </dev/null
  expect_text out "lsm: fitting"
  expect_status 0 script --quiet --return --command "'$runexp' small.toml --quiet" /dev/null </dev/null
  expect_no_text out "lsm: fitting"
}

AClosedPipeLeavesNoCopyOfTheData() {
  mkdir temporary
  TMPDIR=$scratch/temporary "$runexp" "$experiments/storage_dated.toml" --show --json \
    --set 'sweep.grid.simulation.seed=[1,2,3,4,5,6,7,8,9]' | head -c 1 >first || echo $? >status
  expect_text status 141
  rmdir temporary
}

# Open MPI listens on every interface, so the ranks get a network that has only loopback.
need_mpi() {
  [[ -x $runexp-mpi ]] || skip "runexp-mpi was not built"
  local own_network=(unshare --net)
  if (($(id -u) != 0)); then own_network+=(--map-root-user); fi
  PATH=$PATH:/usr/sbin
  "${own_network[@]}" ip link set lo up || skip "a private network cannot be made here"
  mpirun=("${own_network[@]}" sh -c 'ip link set lo up && exec "$@"' sh
    mpirun --allow-run-as-root --oversubscribe --bind-to none --mca plm isolated --mca btl "self,tcp"
    --mca oob_tcp_if_include lo --mca btl_tcp_if_include lo)
}

# Five runs. In the first, and in those whose digits are in $1, a method waits for the file "open".
write_gated_sweep() {
  printf '[methods.scripted]\nplugin = "scripted"\nlog = "log"\n[sweep.cases]\n' >>small.toml
  local run
  for run in 1 2 3 4 5; do
    printf 'run%s = { "simulation.seed" = %s' $run $run
    if [[ 1$1 == *$run* ]]; then printf ', "methods.scripted.gate" = "open"'; fi
    echo ' }'
  done >>small.toml
  touch log
}

wait_for_fits() {
  until (($(wc -l <log) >= $1)); do
    ((SECONDS < 100)) || fail "only $(wc -l <log) fits started"
    sleep 0.05
  done
}

expect_same_as_serial() {
  expect_status 0 "$runexp" small.toml --json
  diff <(grep -v '"seconds"' out) <(grep -v '"seconds"' results/results.json)
}

MpiHandsRunsToFreeRanksAndAgreesWithASerialRun() {
  need_mpi
  write_gated_sweep ""
  "${mpirun[@]}" -np 2 "$runexp-mpi" small.toml --out results --json >printed &
  wait_for_fits 5
  touch open
  wait $!
  # One rank was held in the first run, so the other took the four that were left.
  [[ $(sort log | uniq -c | awk '{ print $1 }' | sort | xargs) == "1 4" ]] || fail "$(cat log)"
  cmp printed results/results.json
  expect_same_as_serial
}

MpiPairsRunsThatFinishBeforeTheirBaseline() {
  need_mpi
  write_gated_sweep ""
  printf '[sweep]\nreplications = 2\nbaseline = "lsm"\nbaseline_case = "run1"\n' >>small.toml
  "${mpirun[@]}" -np 3 "$runexp-mpi" small.toml --out results >/dev/null &
  wait_for_fits 10
  touch open
  wait $!
  expect_text results/results.json '"baseline": "run1"'
  expect_same_as_serial
}

MpiSharesOutTheValuationsForModelRisk() {
  need_mpi
  local study=("$PATHWISE_SOURCE_DIR/experiments/storage_history.toml" --json
    --set model_risk.resamples=2 --set simulation.stages=8 --set simulation.accuracy=0.01)
  "${mpirun[@]}" -np 3 "$runexp-mpi" "${study[@]}" >printed
  expect_text printed '"name": "resample 2", "value": '
  expect_status 0 "$runexp" "${study[@]}"
  diff <(grep -v '"seconds"' out) <(grep -v '"seconds"' printed)
}

MpiAndSerialRunsResumeEachOther() {
  need_mpi
  write_gated_sweep 34
  expect_status 0 "$runexp" small.toml --out results --only static
  "${mpirun[@]}" -np 3 "$runexp-mpi" small.toml --out results >/dev/null 2>&1 &
  wait_for_fits 4
  kill -INT $!
  ! wait $! || fail "mpirun reported success"
  touch open
  expect_status 0 "${mpirun[@]}" -np 1 "$runexp-mpi" small.toml --out results
  expect_text err "Reused 10 of 15"
  expect_status 0 "$runexp" small.toml --out results
  expect_text err "Reused 15 of 15"
  expect_same_as_serial
}

MpiGivesTheExitStatusOfRunexpAndEachMessageOnce() {
  need_mpi
  expect_status 2 "${mpirun[@]}" -np 2 "$runexp-mpi" small.toml --set asset.quantiy=1
  (($(grep -c asset.quantiy err) == 1)) || fail "$(cat err)"
  expect_status 1 "${mpirun[@]}" -np 2 "$runexp-mpi" small.toml --set methods.bad.plugin=scripted \
    --set methods.bad.act=throw
  expect_text out "Certified interval"
}

MpiTakesNoResultFromARankWithOtherFiles() {
  need_mpi
  write_gated_sweep 2345
  mkdir other lacking
  sed 's/quantity = 10/quantity = 11/' small.toml >other/small.toml
  ln -s . rank0
  ln -s other rank1
  ln -s lacking rank2
  local status=0
  # Each rank changes folder itself, since Open MPI 5.0.7 crashes on "mpirun A : B".
  # shellcheck disable=SC2016  # The rank's shell expands these.
  "${mpirun[@]}" -np 3 sh -c 'cd -P "rank$OMPI_COMM_WORLD_RANK" && exec "$@"' sh \
    "$runexp-mpi" small.toml --out results >/dev/null 2>messages &
  until grep -qs "differ between machines" messages || ((SECONDS > 100)); do sleep 0.05; done
  touch open
  wait $! || status=$?
  ((status == 1)) || fail "status $status"
  expect_text messages "differ between machines"
  expect_text messages "rank 2 takes no part"
  expect_status 0 "$runexp" small.toml --out results
  expect_same_as_serial
}

MpiRanksKeepTheVersionOfTheDataThatTheyStartedWith() {
  need_mpi
  write_gated_sweep 2
  printf 'fuel\n2\n2\n2\n2\n2\n' >fuel.csv
  "${mpirun[@]}" -np 2 "$runexp-mpi" small.toml --set prices.curves=fuel.csv --out results >/dev/null &
  wait_for_fits 2
  cp fuel.csv old.csv
  sed -i s/2/3/ fuel.csv
  touch open
  wait $!
  mv old.csv fuel.csv
  expect_status 0 "$runexp" small.toml --set prices.curves=fuel.csv --json
  diff <(grep -v '"seconds"' out) <(grep -v '"seconds"' results/results.json)
}

MpiNamesThePluginThatCrashes() {
  need_mpi
  ulimit -c 0
  ! "${mpirun[@]}" -np 2 "$runexp-mpi" small.toml --set 'methods.mine={plugin="crashing", how="overflow"}' \
    --plugin-path "$PATHWISE_BINARY_DIR/tests/crashes/plugins" 2>err || fail "mpirun reported success"
  expect_text err 'the plugin "crashing"'
}

APluginForAnotherAbiIsRefusedBeforeItsCodeRuns() {
  local flag
  for flag in -D_GLIBCXX_DEBUG -D_GLIBCXX_USE_CXX11_ABI=0; do
    g++ -std=c++20 -shared -fPIC -s "$flag" -I "$PATHWISE_SOURCE_DIR/framework/include" \
      "$PATHWISE_SOURCE_DIR/tests/crashes/crashing.cpp" -o crashing.so
    CRASH_WHEN_LOADED=abort expect_status 2 "$runexp" small.toml --plugin-path . \
      --set methods.mine.plugin=crashing
    expect_text err "another C++ ABI, with libstdc++ and $flag"
    expect_text err "rebuild it"
  done
}

RunexpItselfLoadsNeitherMpiNorOpenBlas() {
  ldd "$runexp" >libraries
  expect_no_text libraries libmpi
  expect_no_text libraries libopenblas
}

ReproducePaperPrintsOurBoundsBesideThePapers() {
  local data=$PATHWISE_SOURCE_DIR/data/ethanol-2011
  [[ -d $data ]] || data=$PATHWISE_SOURCE_DIR/../shared/data/ethanol-2011
  [[ -d $data ]] || skip "the published data is absent; scripts/get-ethanol-data fetches it"
  mkdir scripts
  cp "$PATHWISE_SOURCE_DIR/scripts/reproduce-paper" scripts
  ln -s "$experiments" experiments
  ln -s "$runexp" scripts/run
  expect_status 0 scripts/reproduce-paper --out small --data-path "$data" --set simulation.stages=3 \
    --set simulation.training_paths=256 --set simulation.evaluation_paths=256
  local ours
  ours=$(awk -F, '$2 == "\"Dec\"" && $3 == "\"po\"" { printf "%.2f", $12 }' small/results.csv)
  grep -qE "^\| Dec .* 15\.40 .*\| +$ours \(.* 14\.69 " out || fail "$(cat out)"
  # Three stages are far from the paper's 24, and the script must say so.
  expect_text out "LSM within 1.5% of the paper: 0 of 12"
}

"$1"
