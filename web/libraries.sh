#!/usr/bin/env bash
# Builds Debian's sources of the libraries that the browser's version needs, for WebAssembly, in the
# folder given. What is already there is kept. Emscripten must be on the PATH.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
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

configure_with_cmake() {
  emcmake cmake -S source -B build -G Ninja -DCMAKE_BUILD_TYPE=Release -DBUILD_SHARED_LIBS=OFF \
    "-DCMAKE_C_FLAGS=$flags" "-DCMAKE_CXX_FLAGS=$flags" "-DCMAKE_INSTALL_PREFIX=$prefix" \
    "-DCMAKE_FIND_ROOT_PATH=$prefix" -DCMAKE_INSTALL_LIBDIR:PATH=lib "$@"
}

with_cmake() {
  configure_with_cmake "$@"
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

giflib() {
  cd source
  make CC=emcc AR=emar "OFLAGS=-O3 $flags" libgif.a
  cp libgif.a "$prefix/lib"
  cp gif_lib.h "$prefix/include"
}

# Its own programs and tests are not needed, and it would look for its libraries on the host.
qpdf() {
  PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig EM_PKG_CONFIG_PATH=$prefix/lib/pkgconfig configure_with_cmake \
    -DUSE_IMPLICIT_CRYPTO=OFF -DREQUIRE_CRYPTO_NATIVE=ON -DRANDOM_DEVICE=/dev/urandom \
    "-DCMAKE_CXX_FLAGS_RELEASE=-Os -DNDEBUG -include $here/standins/byte_traits.h"
  cmake --build build --target libqpdf
  cp build/libqpdf/libqpdf.a "$prefix/lib"
  cp -r source/include/qpdf "$prefix/include"
}

# Debian's is too old, so this is its makers' own package. Emscripten brings npm.
pdfjs() {
  [[ ! -f $prefix/licences/pdf.js ]] || return 0
  mkdir -p "$work" "$prefix/pdfjs" "$prefix/licences"
  local file
  file=$work/$(cd "$work" && npm pack --silent pdfjs-dist@6.5.438)
  sha256sum --check --quiet <<<"7461aefcd27c4ef0dd76f9ca5760f09466eb6b3f934432670c12132e7b3d6faa  $file"
  tar --extract --file "$file" --directory "$prefix/pdfjs" --strip-components 1
  cat "$prefix"/pdfjs/{LICENSE,wasm/LICENSE*_{JBIG2,OPENJPEG},standard_fonts/LICENSE_FOXIT} >"$prefix/licences/pdf.js"
}

pdfjs
library zlib zlib
library libjpeg-turbo with_cmake -DENABLE_SHARED=OFF -DWITH_SIMD=OFF -DWITH_TURBOJPEG=OFF
library libpng1.6 with_cmake -DPNG_{SHARED,TESTS,EXECUTABLES,TOOLS,HARDWARE_OPTIMIZATIONS}=OFF
library libwebp with_cmake -DWEBP_{USE_THREAD,ENABLE_SIMD}=OFF \
  -DWEBP_BUILD_{ANIM_UTILS,CWEBP,DWEBP,GIF2WEBP,IMG2WEBP,VWEBP,WEBPINFO,WEBPMUX,EXTRAS}=OFF
library tiff with_cmake -Dtiff-{tools,tests,contrib,docs}=OFF -D{cxx,webp,ld-version-script}=OFF
library giflib giflib
library openjpeg2 with_cmake -DBUILD_CODEC=OFF -DOPJ_USE_THREAD=OFF
library libzip with_cmake -DBUILD_{TOOLS,REGRESS,EXAMPLES,DOC}=OFF \
  -DENABLE_{COMMONCRYPTO,GNUTLS,MBEDTLS,OPENSSL,BZIP2,LZMA,ZSTD}=OFF
library qpdf qpdf
library libmd with_configure
library pugixml with_cmake
library highway with_cmake -DHWY_ENABLE_{CONTRIB,EXAMPLES,TESTS}=OFF -DBUILD_TESTING=OFF
library opencv with_cmake -DBUILD_LIST=core,imgproc -DCPU_{BASELINE,DISPATCH}= -DCV_ENABLE_INTRINSICS=OFF \
  -DCV_TRACE=OFF -DENABLE_PIC=OFF -DOPENCV_DISABLE_THREAD_SUPPORT=ON -DOPENCV_GENERATE_SETUPVARS=OFF \
  -DBUILD_{TESTS,PERF_TESTS,opencv_apps,JAVA,ZLIB}=OFF \
  -DWITH_{1394,ADE,EIGEN,FFMPEG,GSTREAMER,GTK,IPP,ITT,JASPER,JPEG,LAPACK,OPENCL,OPENEXR}=OFF \
  -DWITH_{OPENJPEG,PNG,PROTOBUF,PTHREADS_PF,QUIRC,TIFF,V4L,VA,VA_INTEL,VTK,WEBP}=OFF
