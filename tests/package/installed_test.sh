#!/usr/bin/env bash
# Installs the build in $1, moves it, and uses the program and the libraries from there.
# shellcheck source=tests/package/consumer.sh
source "$(dirname "$0")/consumer.sh"

cmake --install "$1" --prefix "$scratch/first" >/dev/null
mv first prefix
prefix/bin/copymove "$root/data/sample_copy.png" | grep 'Found 1 pair'
grep -q '<script>' copymove-out/sample_copy.png.html
[[ -s prefix/share/man/man1/copymove.1 ]]
grep -qx 'Exec=copymove serve' prefix/share/applications/copymove.desktop
if grep -rE "$root|#include <(tbb|hwy|Eigen)" prefix/include prefix/lib*/cmake; then exit 1; fi

# shellcheck source=src/packaging/completion.bash
source prefix/share/bash-completion/completions/copymove
COMP_WORDS=(copymove batch --sh) COMP_CWORD=2
_copymove prefix/bin/copymove
[[ ${COMPREPLY[*]} == --shard ]]

check_consumer with-opencv -DCMAKE_PREFIX_PATH="$scratch/prefix"
check_consumer without -DCMAKE_PREFIX_PATH="$scratch/prefix" -DCMAKE_DISABLE_FIND_PACKAGE_OpenCV=ON
