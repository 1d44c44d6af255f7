#!/usr/bin/env bash
# Tours every public map in ../shared that has over 1 km of lanes, among six cars for each kilometre
# of them and thirty at most.
#
#   tools/tours.sh SEEDS DIR [OPTIONS OF BATCH]
set -euo pipefail
source "$(dirname "$0")/packages.sh"

(($# >= 2)) || { echo "usage: tools/tours.sh SEEDS DIR [OPTIONS OF BATCH]" >&2; exit 2; }
fourway=$ROOT/build/fourway
mkdir -p "$2"
for map in "$ROOT"/../shared/formats/{opendrive/*/*.xodr,osm/*.osm*}; do
  what=(--map "$map")
  # netconvert does not write down the side of the road.
  [[ $map != */sumo/au_* && $map != */sumo/uk_* ]] || what+=(--drive-on left)
  cars=$("$fourway" check "${what[@]}" 2>/dev/null |
    awk '$1 == "roads" && $2 > 1 { print ($2 < 5 ? int(6 * $2) : 30) }') ||
    { echo "$0: 'fourway check' refuses $map" >&2; exit 2; }
  [[ -n $cars ]] || continue
  echo "$map" >&2
  "$fourway" batch "${what[@]}" --traffic "$cars" --seeds "$1" --out "$2/${map##*/}" "${@:3}" \
    &>"$2/${map##*/}.txt" || (($? == 1))
done

python3 - "$2" <<'END'
import collections, json, pathlib, sys

runs = [json.loads(path.read_text()) for path in pathlib.Path(sys.argv[1]).glob("*/runs/*/*.json")]
print(len(runs), "tours of", round(sum(run["distance_m"] for run in runs) / 1e3), "km in all")
print("Outcomes:", dict(collections.Counter(run["outcome"] for run in runs)))
print("Preventable contacts:", sum(run.get("preventable", False) for run in runs))
print("Clean:", sum(run["clean"] for run in runs))
print("Under one violation a kilometre:",
      sum(len(run["violations"]) < run["distance_m"] / 1e3 for run in runs))
print("Violations:", dict(collections.Counter(one["rule"] for run in runs for one in run["violations"])))
END
