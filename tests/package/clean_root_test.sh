#!/usr/bin/env bash
# Proves the set-up and the package in two clean roots of a Debian release, by default bookworm. In
# one, a fresh clone of HEAD passes `./run` and `./run test`, and makes the .deb. In the other, that
# installs and analyses an image. Needs root and debootstrap, and uses this machine's Debian mirror.
#   tests/package/clean_root_test.sh [RELEASE]
# With CCACHE_DIR set, the clone shares that compiler's cache. What this machine compiled from the
# same headers with the same compiler and CMAKE_ARGS is then not compiled again.
set -euo pipefail

release=${1-bookworm}
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf --one-file-system "$scratch"' EXIT
cd "$scratch"

# The mounts live in a namespace of their own, and end with the command.
inside() {
  # shellcheck disable=SC2016
  unshare --mount bash -c 'mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" &&
    if [[ -n ${CCACHE_DIR-} ]]; then mount --mkdir --bind "$CCACHE_DIR" "$0/root/.cache/ccache"; fi &&
    exec chroot "$0" env -i HOME=/root PATH=/usr/sbin:/usr/bin:/sbin:/bin LANG=C.UTF-8 \
      CMAKE_ARGS="${CMAKE_ARGS-}" bash -ec "$1"' "$@"
}

# shellcheck disable=SC2016
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Identifier: Packages' | sed -n 1p)
debootstrap --variant=minbase "$release" package "$mirror" >debootstrap.log
# An installer would write this, and the browser's driver is reached by that name.
echo "127.0.0.1 localhost" >package/etc/hosts
cp -a package clone

git clone -q "$root" clone/root/copymove
# So that each file is compiled once, and not again for the tests and the wheel.
inside clone 'apt-get update -qq && apt-get install -y -qq --no-install-recommends ccache >/dev/null'
inside clone 'cd /root/copymove && ./run | grep "Found 1 pair"'
inside clone 'cd /root/copymove && ./run test'
inside clone 'DEBIAN_FRONTEND=noninteractive apt-get install -y -qq dpkg-dev file >/dev/null
  cpack --config /root/copymove/build/CPackConfig.cmake -B /root/packages'

cp clone/root/packages/*.deb "$root/data/sample_copy.png" package/root
inside package 'cd /root && apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends ./*.deb >/dev/null
  copymove sample_copy.png | grep "Found 1 pair"
  { printf "P5 64 64 255 "; head -c 4096 /dev/zero; } >blank.pgm
  copymove blank.pgm | grep "No copied regions"'

echo "Passed: a fresh clone and its package both work in a clean Debian $release."
