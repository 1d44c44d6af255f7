#!/usr/bin/env bash
# Fuzzes our parsers with libFuzzer, under ASan and UBSan.
#
#   tools/fuzz.sh               a short pass, the same every time, which the tests run
#   tools/fuzz.sh SECONDS       so long on each parser, going on from what earlier runs found
#
# An input that fails is left in build/sanitized/fuzz.
set -euo pipefail
source "$(dirname "$0")/packages.sh"

[[ ${1:-1} =~ ^[0-9]+$ ]] || { echo "usage: tools/fuzz.sh [SECONDS]" >&2; exit 2; }
build_sanitized all
mkdir -p "$ROOT/build/sanitized/fuzz"
cd "$ROOT/build/sanitized/fuzz"
(($# > 0)) || rm -rf corpus
mkdir -p corpus/{rndf,opendrive,osm,mdf,scenario,openscenario,mcap,messages,devices,sweep,picture}

cp "$ROOT"/assets/courses/{area_a,site_visit,proving_ground}.rndf corpus/rndf
cp "$ROOT"/tests/maps/*.xodr corpus/opendrive
cp "$ROOT"/tests/maps/*.osm* corpus/osm
cp "$ROOT"/assets/courses/*.mdf corpus/mdf
cp "$ROOT"/scenarios/{behaviours,zones,faults,lanes}/*.json corpus/scenario
cp "$ROOT"/examples/openscenario/*.xosc corpus/openscenario
sed -i 's/roadId="1"/roadId="main"/; s/"-2"/"-1"/; s/s="10\+"/s="30"/' corpus/openscenario/cut_in.xosc
../fourway run site_visit --duration 1.5 --record corpus/mcap/run >/dev/null || (($? == 1))
echo '{"format_version": 1, "tick": 0, "speed_mps": 1, "curvature_per_m": 0}' >corpus/messages/answer
printf '# 10 000C 0001 0002\r@16 11 20 5\r* 10\r123\r' >corpus/devices/lines
for _ in {1..36}; do printf '\xff\xee%098d' 0; done | sed -E 's/(.{1200})/\1000000/g' >corpus/devices/packets
python3 -c 'import struct, sys
for i in range(400): sys.stdout.buffer.write(struct.pack("<4f", i % 20 * 3 - 30, i // 20 * 3 - 30, i % 3 - 2, 0))' >corpus/sweep/rough
python3 -c 'import struct, sys, zlib
def chunk(data): return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))
chunks = b"IHDR" + struct.pack(">II5B", 5, 4, 8, 2, 0, 0, 0), b"IDAT" + zlib.compress(bytes(64)), b"IEND"
sys.stdout.buffer.write(b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, chunks)))' >corpus/picture/black

fuzz() {
  FOURWAY_FUZZ=$1 ../tests/fuzz/fourway_fuzz "corpus/$1" -timeout=60 -artifact_prefix="$1-" "${@:2}" \
    2>"$1.log" || { tail -n 40 "$1.log" >&2; return 1; }
  echo "Fuzzed $1: $(tail -n 1 "$1.log")"
}
export -f fuzz

for target in rndf:1500 opendrive:1500 osm:1500 scenario:5000 openscenario:3000 mcap:3000 mdf:10000 messages:10000 devices:20000 sweep:200 picture:300; do
  if (($# > 0)); then
    echo "${target%:*} -max_total_time=$1"
  else
    echo "${target%:*} -runs=${target#*:} -seed=1"
  fi
done | xargs -P "$(nproc)" -L 1 bash -c 'fuzz "$@"' fuzz
