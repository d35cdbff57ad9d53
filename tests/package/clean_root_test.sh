#!/usr/bin/env bash
# Proves the package and the set-up in two clean Debian 12 roots. In one, the .deb installs and
# analyses an image. In the other, a fresh clone of HEAD passes `./run` and `./run test`.
# Needs root, debootstrap, dpkg-dev, file and `./run build`, and uses this machine's Debian mirror.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf --one-file-system "$scratch"' EXIT
cd "$scratch"

# The mounts live in a namespace of their own, and end with the command.
inside() {
  # shellcheck disable=SC2016
  unshare --mount bash -c 'mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" &&
    exec chroot "$0" env -i HOME=/root PATH=/usr/sbin:/usr/bin:/sbin:/bin LANG=C.UTF-8 bash -ec "$1"' "$@"
}

# shellcheck disable=SC2016
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Release: bookworm' 'Identifier: Packages' | sed -n 1p)
debootstrap --variant=minbase bookworm package "$mirror" >debootstrap.log
# An installer would write this, and the browser's driver is reached by that name.
echo "127.0.0.1 localhost" >package/etc/hosts
cp -a package clone

cpack --config "$root/build/CPackConfig.cmake" -B packages
cp packages/*.deb "$root/data/sample_copy.png" package/root
inside package 'cd /root && apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends ./*.deb >/dev/null
  copymove sample_copy.png | grep "Found 1 pair"
  { printf "P5 64 64 255 "; head -c 4096 /dev/zero; } >blank.pgm
  copymove blank.pgm | grep "No copied regions"'

git clone -q "$root" clone/root/copymove
inside clone 'cd /root/copymove && ./run | grep "Found 1 pair"'
inside clone 'cd /root/copymove && ./run test'
echo 'Passed: the package and a fresh clone both work in a clean Debian 12.'
