#!/usr/bin/env bash
# Uses the libraries through FetchContent, from a git repository of the source as it stands.
# shellcheck source=tests/package/consumer.sh
source "$(dirname "$0")/consumer.sh"

commit_source
check_consumer build -DFROM_GIT="file://$scratch/source" -DCMAKE_DISABLE_FIND_PACKAGE_OpenCV=ON
check_consumer build -U "CMAKE_DISABLE_*" -UCOPYMOVE_DETECTOR
