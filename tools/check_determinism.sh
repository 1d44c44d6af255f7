#!/usr/bin/env bash
# Checks that the GCC release build gives the same results as a Clang build under ASan and UBSan, and
# as itself on a glibc that may not use FMA. With --all, also as plain debug and release builds.
# With --against COMMAND..., only as that command, which is some other build of fourway.
set -euo pipefail
source "$(dirname "$0")/packages.sh"

install_missing "${BUILD_PACKAGES[@]}"
build_target build fourway
variants=()
[[ ${1:-} != --all ]] || variants=("clang++-$CLANG_VERSION:"{Debug,Release} g++:Debug)

# Between them: traffic, tracking, both sets of observers, both zone planners, a U-turn, a fault,
# people and long vehicles, a storyboard, field conditions, a traffic light and stereo.
RUNS=(
  "area_a --duration 25"
  "behaviours/precedence --driver art2007 --duration 30"
  "zones/oncoming_car --duration 20"
  "zones/dead_end --driver art2007 --duration 25"
  "behaviours/u_turn --duration 20"
  "area_b --duration 12"
  "area_a --conditions field --duration 8"
  "hazards/amber_light --conditions field --duration 5 --set conditions.stereo=true
     --set faults=[{\"kind\":\"silence\",\"device\":\"velodyne\",\"delay_s\":3}]"
  "busy_town --duration 12"
  "hazards/cut_in_fast --duration 25"
  "area_c --duration 12 --set faults=[{\"kind\":\"ghost_returns\",\"share\":0.002}]"
)

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

set -f
for index in "${!RUNS[@]}"; do
  # shellcheck disable=SC2086  # A run is several words.
  "$ROOT/build/fourway" run ${RUNS[index]} --record "$work/$index.mcap" >/dev/null || (($? == 1))
done

# Replays every log with the command that follows the name, which compares each hash of each tick.
same_as_reference() {
  local name=$1 index
  shift
  for index in "${!RUNS[@]}"; do
    "$@" replay "$work/$index.mcap" >"$work/said" ||
      { echo "$name, ${RUNS[index]}: $(tail -1 "$work/said")" >&2; return 1; }
  done
  echo "Same bits: $name"
}

if [[ ${1:-} == --against ]]; then
  same_as_reference "${*:2}" "${@:2}"
  exit
fi
build_sanitized fourway
same_as_reference no-fma env GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX2,-FMA "$ROOT/build/fourway"
same_as_reference sanitized "$ROOT/build/sanitized/fourway"
for variant in "${variants[@]}"; do
  name=${variant%:*}-${variant#*:}
  build_target "build/$name" fourway -DCMAKE_CXX_COMPILER="${variant%:*}" \
    -DCMAKE_BUILD_TYPE="${variant#*:}" -DFOURWAY_WITH_WINDOW=OFF
  same_as_reference "$name" "$ROOT/build/$name/fourway"
done
