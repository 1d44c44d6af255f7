#!/usr/bin/env bash
# Runs scenarios over many seeds on all cores, and prints the table in docs/results.md.
#
#   tools/sweep.sh [--seeds FIRST..LAST] [--drivers A,B] [--data DIR] [SCENARIO...]
#
# The default is seeds 1 to 30 of the three areas with both drivers, and with --data of DARPA's too.
set -euo pipefail
source "$(dirname "$0")/packages.sh"

seeds=1..30 drivers=default,art2007 data='' scenarios=()
while (($# > 0)); do
  case $1 in
    --seeds) seeds=${2:?--seeds needs FIRST..LAST}; shift ;;
    --drivers) drivers=${2:?--drivers needs names}; shift ;;
    --data) data=${2:?--data needs a folder}; shift ;;
    -*) echo "sweep.sh: unknown option $1" >&2; exit 2 ;;
    *) scenarios+=("$1") ;;
  esac
  shift
done
[[ $seeds =~ ^([0-9]+)\.\.([0-9]+)$ ]] || { echo "sweep.sh: --seeds needs FIRST..LAST" >&2; exit 2; }
first=${BASH_REMATCH[1]} last=${BASH_REMATCH[2]}
if ((${#scenarios[@]} == 0)); then
  for area in area_a area_b area_c; do
    scenarios+=("$area")
    [[ -z $data ]] || scenarios+=("darpa/$area")
  done
fi

install_missing "${BUILD_PACKAGES[@]}"
build_target build fourway
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

run_one() {
  "$FOURWAY" run "$1" --driver "$2" --seed "$4" --data "${DATA:-.}" --report "$3/$4.json" >/dev/null
  # A failed run is a result; anything worse stops xargs.
  (($? <= 1)) || exit 255
}
export -f run_one
export FOURWAY=$ROOT/build/fourway DATA=$data

count() { { grep -l "$1" "$work"/*.json || true; } | wc -l; }
values() { sed -n "s/^  \"$1\": \([0-9.]*\),/\1/p" "$work"/*.json | sort -n; }
median() { awk '{ v[NR] = $1 } END { print (v[int((NR + 1) / 2)] + v[int(NR / 2) + 1]) / 2 }'; }
minutes() { awk '{ printf "%.1f", $1 / 60 }'; }
rules() {
  sed -n 's/.*"rule": "\(.*\)",/\1/p' "$work"/*.json | sort | uniq -c | sort -rn |
    awk '{ printf "%s%s × %s", (NR > 1 ? ", " : ""), $1, $2 }'
}

echo "| Scenario | Driver | Runs | Passed | Clean | Contact | Median laps | Median, longest time (min) | Violations |"
echo "|---|---|--:|--:|--:|--:|--:|--:|---|"
for driver in ${drivers//,/ }; do
  for scenario in "${scenarios[@]}"; do
    rm -f "$work"/*.json
    seq "$first" "$last" | xargs -P "$(nproc)" -n 1 bash -c 'run_one "$@"' run_one "$scenario" "$driver" "$work"
    echo "| \`$scenario\` | \`$driver\` | $(count '"seed"') | $(count '"passed": true')" \
      "| $(count '"clean": true') | $(count '"outcome": "collision"') | $(values laps | median)" \
      "| $(values sim_time_s | median | minutes), $(values sim_time_s | tail -1 | minutes) | $(rules) |"
  done
done
