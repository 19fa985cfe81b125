#!/usr/bin/env bash
# Files that are written for other programs, read by those programs: LaTeX and the LP solvers.
# shellcheck source=tests/shell_test.sh
source "$PATHWISE_SOURCE_DIR/tests/shell_test.sh"

runexp=$PATHWISE_BINARY_DIR/bin/runexp
cp "$PATHWISE_SOURCE_DIR/tests/run/fixtures/small.toml" .
PATH=$PATH:$PATHWISE_BINARY_DIR/highs/bin

compile() { expect_status 0 pdflatex -interaction=nonstopmode -halt-on-error -no-shell-escape "$1"; }

TheSummaryCompilesAloneAndInAPaperWhateverItsNames() {
  cat >>small.toml <<'EOF'
[methods.'[1] \input{no} 50% _a&b #$^~ <"|>']
plugin = "hindsight"
[sweep]
replications = 2
baseline = "lsm"
grid.simulation.seed = [1, 2, 3, 4, 5, 6, 7, 8, 9]
[sweep.cases]
"*Müller € 储 ą" = {}
"[other]" = {}
EOF
  expect_status 0 "$runexp" small.toml --out results
  compile results/summary.tex
  expect_no_text summary.log Overfull
  expect_text out "(2 pages"
  expect_text results/summary.tex '{*}Müller \texteuro{} {[U+50A8]}'

  # Every letter that is written as it is must be in the fonts.
  local letters
  letters=$(python3 -c 'print("".join(map(chr, range(0xa0, 0x180))))')
  expect_status 0 "$runexp" small.toml --out letters --set "sweep={cases.'$letters'={}}"
  printf '%s\n' '\documentclass{article}\begin{document}' \
    '\begin{table}\input{letters/summary}\caption{Ours}\end{table}After.\end{document}' >paper.tex
  compile paper.tex
  expect_text out "(1 page"
  expect_text paper.aux Ours
}

# expect_optimum FILE NUMBER: it is the optimum that the file's first line gives.
expect_optimum() {
  awk -v found="$2" '{ exit !(found != "" && (found - $NF) ^ 2 <= 1e-12 * (1 + $NF ^ 2)) }' "$1" ||
    fail "the solver found \"$2\" for $(head -n 1 "$1") in $1"
}

EachSolversProgramFindsTheOptimumOfTheLpsThatAreWritten() {
  cat >>small.toml <<'EOF'
[methods."whole/../lp"]
plugin = "po_lp"
[methods.blocks]
plugin = "po_cbcd"
lp = "glpk"
start = "lsm"
max_sweeps = 1
joint_steps = 2
EOF
  expect_status 0 "$runexp" small.toml --out results
  cp results/results.json plain.json
  expect_status 0 "$runexp" small.toml --out results --write-lp lps
  diff <(grep '"mean"' plain.json) <(grep '"mean"' results/results.json)
  local file solves
  solves=$(awk '/"lp_solves"/ { sub(/.*"lp_solves": /, ""); sum += $1 } END { print sum }' plain.json)
  ((solves > 3 && $(find lps -name '*.mps' | wc -l) == solves)) || fail "not $solves files: $(ls lps)"
  for file in lps/*; do
    expect_optimum "$file" "$(clp "$file" -dualsimplex | awk '/^Optimal objective/ { print $3 }')"
    expect_status 0 glpsol --freemps "$file" --write solution
    expect_optimum "$file" "$(awk '$1 == "s" { print $NF }' solution)"
    if command -v highs >/dev/null; then
      expect_optimum "$file" "$(highs "$file" | awk '/^Objective value/ { print $NF }')"
    fi
  done
  expect_status 0 "$runexp" small.toml --out results --write-lp lps
  expect_text err "Reused 4 of 4"
  rm -r lps
  expect_status 0 "$runexp" small.toml --out results --write-lp lps/
  (($(find lps -name '*.mps' | wc -l) == solves)) || fail "they were not written again"
}

HighsPassesVerifyAndAgreesWithClpAndGlpk() {
  [[ -f $PATHWISE_BINARY_DIR/lib/pathwise/plugins/highs.so ]] || exit 77
  cat >>small.toml <<'EOF'
[methods.whole]
plugin = "po_lp"
[sweep.grid]
"methods.whole.lp" = ["clp", "glpk", "highs"]
EOF
  expect_status 0 "$runexp" small.toml --only whole --verify
  expect_text out highs
  expect_status 0 "$runexp" small.toml --only whole --out results
  awk -F , 'NR == 1 { while ($++column != "objective"); } NR == 2 { first = $column }
    NR > 1 && ($column / first - 1) ^ 2 < 1e-16 { equal++ } END { exit equal != 3 }' \
    results/results.csv || fail "the optima differ in $(cat results/results.csv)"
}

"$1"
