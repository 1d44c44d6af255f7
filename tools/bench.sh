#!/usr/bin/env bash
# Builds and runs the benchmarks, which take about twelve minutes. Arguments go to Google Benchmark:
# --benchmark_filter=sweep, say.
set -euo pipefail
source "$(dirname "$0")/packages.sh"

install_missing "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}" "${BENCH_PACKAGES[@]}"
build_target build fourway_bench -DFOURWAY_BUILD_TESTS=ON
exec "$ROOT/build/tests/fourway_bench" "$@"
