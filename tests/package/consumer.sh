# shellcheck shell=bash
# Sourced by the tests here. Makes a scratch folder that holds the consumer project, and enters it.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

first_block() { awk -v fence="\`\`\`$1" '$0 == fence { on = 1; next } on && /^```/ { exit } on' "$2"; }

# Makes a git repository, source/, of the source as it stands.
commit_source() {
  git init -q -b main source
  cp -r "$root"/{CMakeLists.txt,pyproject.toml,LICENSE,README.md,ann,cmake,patchmatch,detector,src,python,docs} source
  git -C source add .
  git -C source -c user.name=test -c user.email=test@example.invalid commit -q -m source
}

mkdir consumer
cp "$root/tests/package/CMakeLists.txt" consumer
first_block cpp "$root/docs/library.md" >consumer/detector_example.cc
first_block cpp "$root/docs/ann.md" >consumer/ann_example.cc

# Builds the consumer in folder $1, with the other arguments for CMake, and runs what it built.
check_consumer() {
  local folder=$1
  shift
  cmake -S consumer -B "$folder" -G Ninja -DCMAKE_CXX_COMPILER_LAUNCHER="env;CCACHE_BASEDIR=$scratch;ccache" "$@"
  cmake --build "$folder"
  [[ $("$folder/ann_example") == 'nearest: 123' ]]
  if [[ $* != *DISABLE_FIND_PACKAGE_OpenCV* ]]; then
    "$folder/detector_example" "$root/data/sample_copy.png" | grep -E 'turned by -?1(4\.9|5)'
  fi
}
