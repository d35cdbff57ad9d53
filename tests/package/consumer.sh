# shellcheck shell=bash
# Sourced by the tests here. Makes a scratch folder that holds the consumer project, and enters it.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

first_cpp_block() { awk '/^```cpp/ { on = 1; next } on && /^```/ { exit } on' "$1"; }

mkdir consumer
cp "$root/tests/package/CMakeLists.txt" consumer
first_cpp_block "$root/README.md" >consumer/detector_example.cc
first_cpp_block "$root/docs/ann.md" >consumer/ann_example.cc

# Builds the consumer in folder $1, with the other arguments for CMake, and runs what it built.
check_consumer() {
  local folder=$1
  shift
  cmake -S consumer -B "$folder" -G Ninja "$@"
  cmake --build "$folder"
  [[ $("$folder/ann_example") == 'nearest: 123' ]]
  if [[ $* != *DISABLE_FIND_PACKAGE_OpenCV* ]]; then
    "$folder/detector_example" "$root/data/sample_copy.png" | grep -E 'turned by -?1(4\.9|5)'
  fi
}
