#!/usr/bin/env bash
# Tries Fourway on the two platforms that CI does not have, in a Debian 13 of its own under FOLDER.
#
#   tools/check_platforms.sh [--in FOLDER] [debian13 [ARGUMENTS OF CTEST] | arm64]
#
# debian13  builds and tests there, as a user who is not root.
# arm64     cross-builds for 64-bit ARM, and has that replay this machine's logs under qemu-user.
#
# With neither it does both. It needs root, for debootstrap and chroot. The folder is kept, so that
# the next time is quick; nothing stays mounted in it.
set -euo pipefail
source "$(dirname "$0")/packages.sh"

((EUID == 0)) || exec sudo "$0" "$@"
# The mounts end with this process.
[[ -n ${FOURWAY_HAS_OWN_MOUNTS:-} ]] || FOURWAY_HAS_OWN_MOUNTS=1 exec unshare --mount "$0" "$@"

system=$ROOT/build/debian13
if [[ ${1:-} == --in ]]; then
  system=$(realpath -m "${2:?--in needs a folder}")
  shift 2
fi
case ${1:-} in
  '' | debian13 | arm64) ;;
  *) echo "$0: '$1' is neither debian13 nor arm64" >&2 && exit 2 ;;
esac
checkout=/home/tester/fourway

in_system() { chroot "$system" env LC_ALL=C.UTF-8 PATH=/usr/sbin:/usr/bin "$@"; }
as_tester() { in_system runuser -u tester -- env -C "$checkout" "$@"; }

make_system() {
  install_missing debootstrap debian-archive-keyring git rsync
  if [[ ! -e $system/home/tester ]]; then
    debootstrap --variant=minbase --include=ca-certificates,sudo trixie "$system" >/dev/null
    in_system useradd --create-home tester
  fi
  # Like a desktop's first user, so that tools/test.sh installs what it needs.
  echo 'tester ALL=(ALL) NOPASSWD: ALL' >"$system/etc/sudoers.d/tester"
  printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$system/usr/sbin/policy-rc.d"
  # Packages are then fetched as they are outside.
  cp /etc/{hosts,resolv.conf} "$system/etc"
  cp -r /usr/local/share/ca-certificates "$system/usr/local/share"
  in_system update-ca-certificates >/dev/null
  mount --bind "$system" "$system"
  mount -t proc proc "$system/proc"
  mount --rbind /dev "$system/dev"
  if [[ -d $ROOT/../shared ]]; then
    mkdir -p "$system/home/tester/shared"
    mount --bind -o ro "$ROOT/../shared" "$system/home/tester/shared"
  fi
  rsync -a --delete --exclude=/build --exclude=node_modules "$ROOT/" "$system$checkout"
  in_system chown -R tester: "$checkout"
}

check_debian13() {
  # With arguments, tools/test.sh leaves out the sanitizers and the fuzzer.
  as_tester tools/test.sh "${@:---timeout=900}"
  echo "Passed: Debian $(cat "$system/etc/debian_version"), as a user who is not root"
}

check_arm64() {
  local libraries=() package
  for package in "${CORE_PACKAGES[@]}"; do
    # Packages that hold only headers serve every architecture.
    case $package in
      libasio-dev | libcli11-dev | libeigen3-dev | libosmium2-dev | libprotozero-dev | nlohmann*) libraries+=("$package") ;;
      *-dev) libraries+=("$package:arm64") ;;
    esac
  done
  in_system dpkg --add-architecture arm64
  in_system bash -c 'source "$0" && install_missing "$@"' "$checkout/tools/packages.sh" \
    cmake ninja-build ccache pkg-config g++-aarch64-linux-gnu qemu-user "${libraries[@]}"
  as_tester bash -o pipefail -c 'source tools/packages.sh && build_target build/arm64 fourway "$@"' - \
    --toolchain "$checkout/cmake/arm64.cmake" -DFOURWAY_WITH_WINDOW=OFF
  mount --bind "${TMPDIR:-/tmp}" "$system${TMPDIR:-/tmp}"
  "$ROOT/tools/check_determinism.sh" --against \
    chroot "$system" qemu-aarch64 "$checkout/build/arm64/fourway"
}

make_system
[[ ${1:-} == arm64 ]] || check_debian13 "${@:2}"
[[ ${1:-} == debian13 ]] || check_arm64
