#!/usr/bin/env bash
# The scripts, in a copy of the project, with stand-ins for apt and CMake and local data sources.
# shellcheck source=tests/shell_test.sh
source "$PATHWISE_SOURCE_DIR/tests/shell_test.sh"

project="$scratch/my project"
mkdir -p "$project" mocks
cp -r "$PATHWISE_SOURCE_DIR/scripts" "$project"
PATH=$scratch/mocks:$PATH

# program FILE BODY
program() {
  mkdir -p "$(dirname "$1")"
  printf '#!/bin/bash\n%s\n' "$2" >"$1"
  chmod +x "$1"
}

for tool in apt-get sudo cmake; do
  program "mocks/$tool" "echo $tool \"\$@\" | tee -a '$scratch/calls'"
done
# shellcheck disable=SC2016  # The stand-ins expand these themselves.
{
  program mocks/dpkg-query 'shift 3; printf "installed %s\n" "$@" | grep -v " ${ABSENT:-none}$"'
  program "$project/build/bin/runexp" 'printf "%s\n" "$PWD" "$PATHWISE_DATA_PATH" "$@"; exit 3'
}

RunPassesOnArgumentsFolderStatusAndOutput() {
  PATHWISE_DATA_PATH=/mine expect_status 3 "$project/scripts/run" "a b.toml" --json
  diff out <(printf '%s\n' "$scratch" "/mine:$project/data/ethanol-2011" "a b.toml" --json)
  expect_no_text calls apt-get
  expect_text calls "--target product"
}

RunInstallsOnlyWhatIsMissingAndSaysSo() {
  program mocks/id 'echo 0'
  ABSENT=libglpk-dev expect_status 3 "$project/scripts/run"
  expect_text err "installing Debian packages: libglpk-dev"
  expect_text calls "--no-install-recommends libglpk-dev"
  expect_no_text calls sudo
  expect_no_text out apt-get
}

RunUsesSudoWhenNotRoot() {
  program mocks/id 'echo 1000'
  ABSENT=g++ expect_status 3 "$project/scripts/run"
  expect_text calls "sudo env DEBIAN_FRONTEND=noninteractive apt-get install"
}

RunStopsWhenTheBuildFails() {
  # shellcheck disable=SC2016
  program mocks/cmake '[[ $1 != --build ]]'
  expect_status 1 "$project/scripts/run"
  expect_text err "the build failed"
  [[ ! -s out ]] || fail "an old program ran"
}

# Made-up files in the layout of the authors' repository, and their sums in place of the real ones.
make_source() {
  mkdir -p source/Ethanol_InputFile
  printf '1 2\r\n' >source/Ethanol_InputFile/a.txt
  printf '3 4\r\n' >source/Ethanol_InputFile/b.txt
  (cd source/Ethanol_InputFile && sha256sum -- *) >"$project/scripts/ethanol-2011.sha256"
}

DataComesFromAFolderACloneOrAnAddress() {
  make_source
  git -C source init --quiet
  git -C source -c core.autocrlf=false add .
  git -C source -c user.name=test -c user.email= -c commit.gpgsign=false commit --quiet -m Data
  git clone --quiet --bare source bare.git
  for origin in source/Ethanol_InputFile source bare.git "file://$scratch/bare.git"; do
    rm -rf "$project/data"
    expect_status 0 "$project/scripts/get-ethanol-data" "$origin"
    diff -r source/Ethanol_InputFile "$project/data/ethanol-2011"
    [[ $(ls -A "$project/data") == ethanol-2011 ]] || fail "something was left behind"
  done
}

WrongDataIsNamedAndTheGoodCopyStays() {
  make_source
  cp -r source/Ethanol_InputFile good
  expect_status 0 "$project/scripts/get-ethanol-data" good
  echo 5 >>source/Ethanol_InputFile/b.txt
  expect_status 1 "$project/scripts/get-ethanol-data" source
  expect_text err "b.txt: FAILED"
  rm source/Ethanol_InputFile/a.txt
  expect_status 1 "$project/scripts/get-ethanol-data" source
  expect_text err "has no a.txt"
  expect_status 1 "$project/scripts/get-ethanol-data" nowhere
  expect_text err "nowhere is not a folder"
  diff -r good "$project/data/ethanol-2011"
}

"$1"
