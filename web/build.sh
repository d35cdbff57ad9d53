#!/usr/bin/env bash
# Writes copymove.html in the build folder given. ./run web calls it.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
build=$1
cache=${XDG_CACHE_HOME:-$HOME/.cache}/copymove
toolchain=$cache/emscripten

emscripten_version() { emcc -dumpversion 2>/dev/null || echo 0; }
is_recent() { [[ $(emscripten_version) =~ ^([4-9]|[1-9][0-9]) ]]; }

is_recent || PATH=$toolchain/bin:$PATH
if ! is_recent && command -v micromamba >/dev/null; then
  echo "Installing Emscripten in $toolchain"
  micromamba create --yes --quiet --prefix "$toolchain" --channel conda-forge emscripten=4.0.9
fi
if ! is_recent; then
  echo "The browser's version needs Emscripten 4 or later. Put its emcc on the PATH, or install" \
    "micromamba, with which ./run web fetches conda-forge's. Debian's own is too old." >&2
  exit 1
fi

libraries=$cache/web-$({ emscripten_version && cat "$here/libraries.sh"; } | sha256sum | cut -c1-12)
"$here/libraries.sh" "$libraries"
cp /usr/share/doc/libeigen3-dev/copyright "$libraries/licences/eigen3"
cp /usr/share/doc/nlohmann-json3-dev/copyright "$libraries/licences/nlohmann-json3"

if command -v ccache >/dev/null; then
  export CCACHE_BASEDIR=${here%/*} EM_COMPILER_WRAPPER=ccache
fi
emcmake cmake -S "$here" -B "$build/web" -G Ninja --log-level=WARNING \
  "-DLIBRARIES=$libraries" "-DPAGE=$build/copymove.html" >/dev/null
cmake --build "$build/web" --parallel "$(nproc)"
echo "Wrote $build/copymove.html"
