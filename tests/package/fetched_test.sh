#!/usr/bin/env bash
# Uses the libraries through FetchContent, from a git repository of the source as it stands.
# shellcheck source=tests/package/consumer.sh
source "$(dirname "$0")/consumer.sh"

git init -q -b main source
cp -r "$root"/{CMakeLists.txt,ann,patchmatch,detector,src} source
git -C source add .
git -C source -c user.name=test -c user.email=test@example.invalid commit -q -m source

check_consumer build -DFROM_GIT="file://$scratch/source" -DCMAKE_DISABLE_FIND_PACKAGE_OpenCV=ON
check_consumer build -U "CMAKE_DISABLE_*" -UCOPYMOVE_DETECTOR
