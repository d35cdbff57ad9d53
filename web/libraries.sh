#!/usr/bin/env bash
# Builds Debian's sources of the libraries that the browser's version needs, for WebAssembly, in the
# folder given. What is already there is kept. Emscripten must be on the PATH.
set -euo pipefail

prefix=$1
work=$prefix/work
flags='-msimd128 -fwasm-exceptions -sSUPPORT_LONGJMP=wasm'
# Above -O1 a link runs wasm-opt, and conda-forge's is older than its Emscripten needs.
export LDFLAGS=-O1

# From the release's own suite, through lists of its own, so that the system needs no deb-src lines.
fetch() {
  local apt=(apt-get -qq -o "Dir::Etc::SourceList=$work/sources.list" -o Dir::Etc::SourceParts=/nonexistent
    -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache" -o "APT::Sandbox::User=$(id -un)")
  if [[ ! -f $work/updated ]]; then
    mkdir -p "$work/lists/partial" "$work/cache"
    # shellcheck disable=SC2016
    apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' 'Created-By: Packages' |
      grep -E '(debian|ubuntu)[^ /]*/? [^ -]+ (main|universe)$' | sort -u >"$work/sources.list"
    "${apt[@]}" update
    touch "$work/updated"
  fi
  rm -rf "${work:?}/$1"
  mkdir "$work/$1"
  (cd "$work/$1" && "${apt[@]}" source --only-source --download-only "$1" &&
    dpkg-source --no-check -x ./*.dsc source)
}

with_cmake() {
  emcmake cmake -S source -B build -G Ninja -DCMAKE_BUILD_TYPE=Release -DBUILD_SHARED_LIBS=OFF \
    "-DCMAKE_C_FLAGS=$flags" "-DCMAKE_CXX_FLAGS=$flags" "-DCMAKE_INSTALL_PREFIX=$prefix" \
    "-DCMAKE_FIND_ROOT_PATH=$prefix" -DCMAKE_INSTALL_LIBDIR:PATH=lib "$@"
  cmake --build build --target install
}

with_configure() {
  cd source
  autoreconf --install --force
  emconfigure ./configure --host=wasm32-unknown-none --disable-shared "--prefix=$prefix" "CFLAGS=-O3 $flags"
  make --jobs "$(nproc)" install
}

# Takes the source package, and the command that builds it.
library() {
  [[ ! -f $prefix/licences/$1 ]] || return 0
  echo "Building $1 for WebAssembly."
  mkdir -p "$work" "$prefix/licences"
  log=$work/$1.log
  trap 'tail -n 30 "$log"' EXIT
  (fetch "$1" && cd "$work/$1" && set -e && "${@:2}") >"$log" 2>&1
  trap - EXIT
  cp "$work/$1/source/debian/copyright" "$prefix/licences/$1"
  rm -rf "${work:?}/$1"
}

zlib() {
  cd source
  CFLAGS="-O3 $flags" emconfigure ./configure --static "--prefix=$prefix"
  make libz.a install
}

library zlib zlib
library libjpeg-turbo with_cmake -DENABLE_SHARED=OFF -DWITH_SIMD=OFF -DWITH_TURBOJPEG=OFF
library libpng1.6 with_cmake -DPNG_{SHARED,TESTS,EXECUTABLES,TOOLS,HARDWARE_OPTIMIZATIONS}=OFF
library libwebp with_cmake -DWEBP_{USE_THREAD,ENABLE_SIMD}=OFF \
  -DWEBP_BUILD_{ANIM_UTILS,CWEBP,DWEBP,GIF2WEBP,IMG2WEBP,VWEBP,WEBPINFO,WEBPMUX,EXTRAS}=OFF
library tiff with_cmake -Dtiff-{tools,tests,contrib,docs}=OFF -D{cxx,webp,ld-version-script}=OFF
library libmd with_configure
library pugixml with_cmake
library highway with_cmake -DHWY_ENABLE_{CONTRIB,EXAMPLES,TESTS}=OFF -DBUILD_TESTING=OFF
library opencv with_cmake -DBUILD_LIST=core,imgproc -DCPU_{BASELINE,DISPATCH}= -DCV_ENABLE_INTRINSICS=OFF \
  -DCV_TRACE=OFF -DENABLE_PIC=OFF -DOPENCV_DISABLE_THREAD_SUPPORT=ON -DOPENCV_GENERATE_SETUPVARS=OFF \
  -DBUILD_{TESTS,PERF_TESTS,opencv_apps,JAVA,ZLIB}=OFF \
  -DWITH_{1394,ADE,EIGEN,FFMPEG,GSTREAMER,GTK,IPP,ITT,JASPER,JPEG,LAPACK,OPENCL,OPENEXR}=OFF \
  -DWITH_{OPENJPEG,PNG,PROTOBUF,PTHREADS_PF,QUIRC,TIFF,V4L,VA,VA_INTEL,VTK,WEBP}=OFF
